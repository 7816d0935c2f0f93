"""From the columns of a collected table to a question about the sample's rows."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import thresholds
from ..errors import BadInput
from ..numerics.arrays import Bools, Floats, Ints, padded
from ..populations.columns import cell_text, find_column, folded
from .matching import loosely
from .question import Condition, Domain, Grouping, Heading, Inquiry, Wanted, Where, units_whose
from .skips import likely_skip

if TYPE_CHECKING:
    import pandas as pd

    from ..populations.reading.collected import Collected

_CELLS_SEARCHED = 3_000_000
_NO_GROUP = "(no answer)"


def table_of(
    file: Any,
    wanted: Sequence[Any],
    reading: Mapping[str, Any],
    no_answer: Any,
    *,
    whole: bool = False,
    request: Wanted | None = None,
) -> "Collected":
    """Of a DataFrame, which may be very wide, only the columns that are `wanted` or that the `request` may need."""
    from ..populations.reading.collected import Collected  # slow to import

    if isinstance(file, Collected):
        return file
    if request and hasattr(file, "iloc"):
        wanted = [*wanted, *_also_needed(file, request)]
    whole = whole or isinstance(file, Mapping)
    return Collected.read(file, wanted, reading, whole=whole, no_answer=no_answer)


def _also_needed(frame: "pd.DataFrame", request: Wanted) -> list[Heading]:
    """Before reweighting, a column of few values may show that a blank is a question that was never asked."""
    named = set(map(folded, request.columns))
    own = [name for name in frame.columns if isinstance(name, str)]
    needed: list[Heading] = [name for name in own if folded(name) in named]
    needed += [column for column in request.columns if isinstance(column, int)]
    if request.missing == "reweight" and frame.columns.is_unique:
        values = frame[own].head(300).astype(str).nunique()
        filters = [name for name in own if 1 < values[name] <= thresholds.MOST_VALUES_OF_A_FILTER]
        needed += filters[: _CELLS_SEARCHED // max(len(frame), 10_000)]
    return needed


def columns_of(y: Heading | Where) -> list[Heading]:
    return list(y) if isinstance(y, Mapping) else [y]


def values_in(table: "Collected", y: Heading | Where, rows: Ints) -> Floats:
    """`y` is a column, or a dictionary of the values that count as 1."""
    return (table.indicator(y, rows) if isinstance(y, Mapping) else table.answers(y, rows))[rows]


class TableAnswers:
    """A table's columns, laid out like the sample's rows."""

    def __init__(self, table: "Collected", source: Ints, y: Floats) -> None:
        """`source` is each row's place in the table, or −1 if it has none."""
        self.table, self.source, self._y, self._blank = table, source, y, np.isnan(y)

    def _of(self, mask: Bools, absent: bool) -> Bools:
        return np.asarray(padded(mask, absent)[self.source])

    def require(self, column: Heading, of_the_frame: Sequence[str]) -> None:
        """A name that neither has is refused with the columns of both."""
        try:
            self.table.table.find(column)
        except BadInput:
            find_column(str(column), [*dict.fromkeys([*self.table.table.names, *of_the_frame])])
            raise

    def differing(self, column: Heading, cells: "pd.Series[Any]") -> int:
        """In how many rows the table says something other than these cells. A spreadsheet may have respelled them."""
        try:
            texts = self.table.texts(column).to_numpy()[self.source]
        except BadInput:
            return 0
        said = ~self._of(self.table.unknown(column), True)
        pairs = Counter(zip(texts[said].tolist(), cells[said].tolist(), strict=True))
        return sum(
            n for (text, cell), n in pairs.items() if loosely(text) != loosely(cell_text(cell))
        )

    def condition(self, column: Heading, wanted: Any) -> Condition:
        met = self._of(self.table.matching({column: wanted}), False)
        unsaid = self._of(self.table.unknown(column, wanted), True)
        return Condition(
            met,
            unsaid & self._blank,
            unplaced=unsaid & ~self._blank,
            name=self.table.name(column),
            wanted=wanted,
        )

    def grouping(self, column: Heading) -> Grouping:
        """Units that gave y but not their group are a group of their own, so that none is lost."""
        names, number_of = self.table.groups(column, loosely=True)
        unsaid = self._of(self.table.unknown(column), True)
        own = np.where(unsaid, len(names), padded(number_of)[self.source])
        return Grouping(
            self.table.name(column), [*names, _NO_GROUP], np.where(unsaid & self._blank, -1, own)
        )

    def question(
        self,
        y: Heading | Where,
        conditions: Sequence[Condition],
        grouping: Grouping | None,
        of_the_design: Iterable[Heading],
    ) -> Inquiry:
        """The columns `of_the_design` cannot have decided who was asked."""
        table, domain, skip = self.table, Domain(len(self.source), conditions), None
        declined = np.zeros(len(self.source), dtype=bool)
        if self._blank.any():
            words = np.logical_or.reduce([table.declined(column) for column in columns_of(y)])
            declined = self._of(words, False) & self._blank
            there = domain.possible & (self.source >= 0)
            ignored = {table.table.find(column) for column in [*columns_of(y), *of_the_design]}
            skip = likely_skip(table, self.source[there], self._blank[there], ignored)
        if isinstance(y, Mapping):
            variable = units_whose((table.name(column), own) for column, own in y.items())
        else:
            variable = f"“{table.name(y)}”"
        notes = list(dict.fromkeys(table.notes))
        return Inquiry(self._y, domain, declined, grouping, notes, skip, variable)
