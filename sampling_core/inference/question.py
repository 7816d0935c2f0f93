"""What is asked of a sample, row by row: the answers, the domain, and the groups."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import limits
from ..errors import BadInput
from ..numerics.arrays import Bools, Floats, Ints
from ..numerics.checks import require_known
from ..numerics.notation import listing
from ..populations.columns import cell_text, checked_where, one_or_more
from .skips import Skip

Heading = str | int
"""A column's name, or its position from 0."""
Where = Mapping[Any, Any]
STATISTICS = ("total", "mean", "proportion")


class Wanted(NamedTuple):
    """The arguments that both routes take."""

    statistic: str
    missing: str
    domain: Where | None
    by: Heading | None

    def check(self) -> None:
        hint = "Choose total, mean or proportion."
        require_known("statistic", self.statistic, STATISTICS, hint=hint)
        require_known("choice of missing called", self.missing, ("refuse", "reweight"))
        if not isinstance(self.domain, Mapping | None):
            raise BadInput(
                'Give the domain as a dictionary of columns and values, such as {"Region": "North"}.'
            )
        if not isinstance(self.by, str | int | None):
            raise BadInput("Give by as the name of one column.")

    @property
    def columns(self) -> list[Heading]:
        return [*checked_where(self.domain), *([] if self.by is None else [self.by])]


class Condition(NamedTuple):
    """One column's part in a domain."""

    met: Bools
    unknown: Bools
    """The unit gave neither this answer nor y, so it may or may not belong."""
    in_frame: Bools | None = None
    """For a column of the frame: which of all its units meet the condition."""
    unplaced: Bools | None = None
    """The unit gave y but not this answer. It counts as outside, as one that was never asked would."""
    name: str = ""
    wanted: object = None
    """The value that meets it, or several."""

    def without_unknown(self) -> "Condition":
        """Units that did not say count as outside."""
        unplaced = self.unknown if self.unplaced is None else self.unknown | self.unplaced
        return self._replace(unknown=np.zeros(len(self.met), dtype=bool), unplaced=unplaced)


class Domain(NamedTuple):
    """The part of the population that meets every condition."""

    rows: int
    conditions: Sequence[Condition] = ()

    @property
    def inside(self) -> Bools:
        return self._all([condition.met for condition in self.conditions])

    @property
    def possible(self) -> Bools:
        """The rows that are not known to lie outside."""
        return self._all([condition.met | condition.unknown for condition in self.conditions])

    def _all(self, masks: list[Bools]) -> Bools:
        return np.asarray(np.logical_and.reduce([np.ones(self.rows, dtype=bool), *masks]))

    def in_frame(self, units: int) -> Bools:
        """The units of the frame that its own columns do not rule out."""
        known = (one.in_frame for one in self.conditions if one.in_frame is not None)
        return np.asarray(np.logical_and.reduce([np.ones(units, dtype=bool), *known]))


class Grouping(NamedTuple):
    column: str
    names: Sequence[str]
    number_of: Ints
    """Each row's group, or −1 if that is unknown."""
    in_frame: Ints | None = None

    def _held(self, domain: Domain) -> Ints:
        return np.unique(self.number_of[domain.possible & (self.number_of >= 0)])

    def unseen(self, domain: Domain) -> list[str]:
        """The frame's groups that have no sampled unit in the domain."""
        if self.in_frame is None:
            return []
        there = self.in_frame[domain.in_frame(len(self.in_frame))]
        return [self.names[group] for group in np.setdiff1d(there, self._held(domain)).tolist()]

    def within(self, domain: Domain) -> Iterator[tuple[str, Domain]]:
        """Each group that has a sampled unit in the domain."""
        held = self._held(domain)
        way_out = "Choose a column with fewer values"
        limits.require(len(held), limits.RESULT_GROUPS, "The results would have {} groups", way_out)
        unknown = self.number_of < 0
        for group in held.tolist():
            in_frame = None if self.in_frame is None else self.in_frame == group
            own = Condition(
                self.number_of == group,
                unknown,
                in_frame,
                name=self.column,
                wanted=self.names[group],
            )
            yield self.names[group], domain._replace(conditions=[*domain.conditions, own])


class Inquiry(NamedTuple):
    y: Floats
    """NaN where there is no answer."""
    domain: Domain
    declined: Bools | None = None
    """Where a word or a code, and not a blank, stands for no answer."""
    grouping: Grouping | None = None
    notes: Sequence[str] = ()
    """From reading the answers. They lead the warnings."""
    skip: Skip | None = None
    variable: str = ""
    """What y is, in words. It is empty if y came as bare values."""

    def subject(self, domain: Domain) -> str:
        """The words that follow "the total", for this question in its own domain or in a group's."""
        among = units_whose((one.name, one.wanted) for one in domain.conditions)
        return f"of {self.variable or 'y'}" + (f", among {among}" if domain.conditions else "")


def units_whose(where: Iterable[tuple[str, object]]) -> str:
    """In words, the units that have the wanted value, or one of several, in each column."""
    parts = []
    for column, wanted in where:
        values = [f"“{cell_text(value)}”" for value in one_or_more(wanted)]
        parts.append(f"whose “{column}” is {'one of ' if len(values) > 1 else ''}{listing(values)}")
    return f"the units {' and '.join(parts)}"


def is_indicator(y: Floats) -> bool:
    """Whether every answer is 0 or 1."""
    return bool(((y == 0) | (y == 1) | np.isnan(y)).all())
