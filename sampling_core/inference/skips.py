"""Blanks that another column explains, as when only the employed are asked their wage."""

from collections.abc import Collection
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .. import thresholds
from ..numerics.arrays import Bools, Ints
from ..numerics.notation import listing
from ..progress import pulse

if TYPE_CHECKING:
    from ..populations.reading.collected import Collected


class Skip(NamedTuple):
    column: int
    name: str
    skipped: list[str]
    """The column's values that never go with an answer."""
    asked: list[str]
    rows: int

    @property
    def finding(self) -> str:
        values = listing([f"'{value[:30]}'" for value in self.skipped]).replace("' and '", "' or '")
        return f"None of the {self.rows:,} units whose '{self.name}' is {values} has an answer."

    @property
    def warning(self) -> str:
        return (
            f"{self.finding} If they were never asked, reweighting wrongly gives them other units' answers: "
            f"estimate only for those who were asked (domain={ {self.name: self.asked}!r})."
        )


def likely_skip(
    table: "Collected", rows: Ints, blank: Bools, ignored: Collection[int]
) -> Skip | None:
    """The column that explains the most blanks among these rows of the table, if chance would hardly do so."""
    best, blanks = None, int(blank.sum())
    if not thresholds.FEWEST_SKIPPED <= blanks < len(rows):
        return None
    for column in range(len(table.table.columns)):
        pulse()
        first = {row[column] for row in table.table.head}
        if column in ignored or len(first) > thresholds.MOST_VALUES_OF_A_FILTER:
            continue
        names, number_of = table.groups(column, loosely=True)
        counts = np.bincount(number_of[rows], minlength=len(names))
        answers = np.bincount(number_of[rows], ~blank, len(names))
        # A unit that left this column blank as well has simply not answered.
        counts[np.unique(number_of[table.unknown(column)])] = 0
        by_chance = (blanks / len(rows)) ** counts
        telling = (by_chance < thresholds.BY_CHANCE) | (counts > 0.75 * blanks)
        skipped = (answers == 0) & (counts >= thresholds.FEWEST_SKIPPED) & telling
        asked = (counts > 0) & ~skipped
        if asked.any() and counts[skipped].sum() > (best.rows if best else 0):
            values = ([names[k] for k in np.flatnonzero(mask)] for mask in (skipped, asked))
            best = Skip(
                column, table.name(column), next(values), next(values), int(counts[skipped].sum())
            )
    return best
