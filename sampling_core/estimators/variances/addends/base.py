"""What a variance formula is taken apart into."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....numerics.arrays import Floats, Ints
from ....numerics.notation import num, power_tex, signed_tex, tex
from ..formulas import Given

MOST_PAIRED = 200
"""Pairs are listed among the first so many draws. The formula's own value covers the others."""
NOBODY = -1
ROUNDING = 1e-13
DIGITS = 5
"""One more than usual, because the terms square small differences."""


class Compared(NamedTuple):
    """The values whose differences a formula measures: one for each draw, cluster or subsample."""

    values: Floats
    name: Callable[..., str]
    """Of one or two places in `values`, as a sentence would put it."""
    label: Callable[[int], str]
    noun: str
    symbol: str = "t"
    meaning: str = ""
    """A sentence that says what they are, unless they are the estimate's own terms."""


class PairMap(NamedTuple):
    """The πkl of some units, with an empty diagonal."""

    labels: list[str]
    joint: Floats
    sampled: Ints
    """The place on the map of each of the first draws."""
    everyone: int
    """How many units there are to draw from."""


class Addends(NamedTuple):
    idea: str
    """What the terms measure, in a sentence."""
    compared: Compared
    in_all: int
    values: Floats
    """Every term, unless there are more `in_all`."""
    members: Ints
    """For each of those, two places in `compared`, or `NOBODY`."""
    told: Callable[[int], tuple[str, str]]
    """For one of them: the opening of a sentence, and the arithmetic in LaTeX."""
    centre: float = np.nan
    """What each value is compared with, if not with another."""
    pair_map: PairMap | None = None

    def followed_by(self, others: "Addends") -> "Addends":
        """The first terms must all be listed."""
        own = len(self.values)
        return self._replace(
            in_all=self.in_all + others.in_all,
            values=np.append(self.values, others.values),
            members=np.vstack([self.members, others.members]),
            told=lambda k: self.told(k) if k < own else others.told(k - own),
            pair_map=self.pair_map or others.pair_map,
        )


class VariancePart(NamedTuple):
    """What one formula adds to a variance estimate, in one stratum or cluster or in the whole sample."""

    value: float
    formula: str
    addends: Callable[[], Addends]
    """There may be thousands of parts, and only a few are shown."""
    where: str = ""
    kind: str = ""
    """What `where` names."""
    divisor: float = 1.0
    """Within a cluster: its weight, which the sum of the addends is divided by."""


class Draws(NamedTuple):
    """The draws of one sample, without its padding."""

    given: Given

    def of(self, table: Floats | Ints) -> Floats:
        """From a table that is laid out like the samples."""
        return np.asarray(table[0][self.given.terms.units[0] >= 0])

    @property
    def units(self) -> Ints:
        return np.asarray(self.of(self.given.terms.units), dtype=np.intp)

    @property
    def t(self) -> Compared:
        t, pieces = self.of(self.given.t), self.of(self.given.terms.values)
        return compared(self.given, self.units, beyond_rounding(t, pieces))

    def guesses(self, values: Floats, units: Ints | None = None) -> Compared:
        """The same draws, with their y/P."""
        found = compared(self.given, self.units if units is None else units, values)
        meaning = (
            f"Each {found.noun}'s y over its share P of the size is its own guess at the total."
        )
        return found._replace(symbol="y/P", meaning=meaning)


def compared(given: Given, units: Ints, values: Floats) -> Compared:
    population, positions = given.selection.population, given.selection.positions[units]
    return Compared(
        values,
        lambda *places: population.name(*positions[list(places)]),
        lambda place: population.label(positions[place]),
        population.noun,
    )


def beyond_rounding(values: Floats | float, beside: Floats) -> Floats:
    """With zero for whatever is only left over from rounding numbers as large as those `beside`."""
    return np.where(np.abs(values) <= ROUNDING * np.abs(beside).max(initial=0), 0.0, values)


def single(places: Ints) -> Ints:
    return np.column_stack([places, np.full(len(places), NOBODY)])


def named_terms(idea: str, about: Compared, terms: list[tuple[float, str, str]]) -> Addends:
    """Terms that belong to no one draw: each with its value, its words and its arithmetic."""
    values = np.array([term[0] for term in terms])
    members = single(np.full(len(terms), NOBODY))
    return Addends(idea, about, len(terms), values, members, lambda k: terms[k][1:])


def said(value: float) -> str:
    return num(value, DIGITS)


def operand(value: float, digits: int = DIGITS) -> str:
    return signed_tex(value, digits)


def raised(value: float, power: int = 2) -> str:
    return power_tex(value, power, DIGITS)


def squared_difference(one: float, other: float) -> str:
    return f"({tex(one, DIGITS)} - {operand(other)})^2"
