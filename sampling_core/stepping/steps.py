"""The kinds of step that a procedure can record. The app has one picture for each kind.

Units in a step are positions in the population, or in that of its `stage`. Large arrays are shared between the steps
of a sample, and a `Draw` keeps only the neighbourhood of its unit, so memory stays near O(N + n).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, dataclass_transform

import numpy as np

from ..numerics.arrays import Floats, Ints
from ..populations.groups import Partition
from ..populations.population import Population

MOST_SHOWN = 300
"""A picture shows every unit up to this many, and beyond that a window of `WINDOW` of them."""
WINDOW = 60


def window(length: int, focus: int, *, most: int = MOST_SHOWN, width: int = WINDOW) -> slice:
    if length <= most:
        return slice(0, length)
    start = min(max(focus - width // 2, 0), length - width)
    return slice(start, start + width)


class Lever(NamedTuple):
    """The random numbers that a step used, so that a learner can replace them."""

    places: Ints
    """Where each stands in the sample's stream of random numbers."""
    values: Floats
    units: Ints | None = None
    """Whose number each is, if every unit has its own."""


class Stage(NamedTuple):
    """One stage of a design that has two."""

    population: Population
    """At the first stage, its units are the clusters."""
    outline: tuple[str, ...]
    certain: Ints


class Among(NamedTuple):
    """The strata, or the clusters that were drawn, among which a step takes place."""

    groups: Partition
    numbers: Ints
    """Those of `groups` that are in play, in the order in which they are taken up."""
    takes: Ints
    """How many draws each of them gets."""
    current: int | None = None


class ByHand(NamedTuple):
    """How a learner who follows a draw's rule gets to its probability."""

    rows: Mapping[str, Floats] | None = None
    """What has to be worked out for each unit on the way, by name."""
    working: str = ""
    """The LaTeX that gives the drawn unit's weight, if the rule takes another road than the step's formula."""
    weight: float = 0.0
    """What that comes to."""


Outcomes = list[tuple[int | str, float]]
"""What a step could have selected (a unit, or a name), each with a random number that does so."""


@dataclass_transform(frozen_default=True, kw_only_default=True, eq_default=False)
class _Record:
    """Makes every subclass a frozen, keyword-only dataclass."""

    def __init_subclass__(cls) -> None:
        dataclass(frozen=True, kw_only=True, eq=False, repr=False)(cls)


class Step(_Record):
    """One thing that happened while a sample was drawn."""

    sentence: str
    """What happened, in plain text."""
    formula: str = ""
    """The rule with this step's numbers in it, in LaTeX."""
    rule: str = ""
    """What a learner needs, besides the sizes and the outline, to work this step out."""
    line: int | None = None
    """The line of the procedure's outline that is being carried out, from 1."""
    added: tuple[int, ...] = ()
    dropped: tuple[int, ...] = ()
    lever: Lever | None = None
    decisions: int = 0
    """How far down the probability tree the sample is after this step."""
    stage: Stage | None = None
    among: Among | None = None

    def outcomes(self) -> Outcomes:
        return []

    def __repr__(self) -> str:
        return f"<{type(self).__name__}: {self.sentence}>"


class Landing(Step):
    """A random number lands on cumulated probabilities."""

    probabilities: Floats
    below: float = 0.0
    """The probability of whatever comes before the entries kept here."""
    hidden: int = 0
    """How many entries were left out."""
    hit: int | None
    """The entry that it landed on, or None if it fell past them all."""
    number: float | None

    @property
    def edges(self) -> Floats:
        return np.asarray(self.below + np.concatenate([[0], np.cumsum(self.probabilities)]))

    def _aimed_at(self, names: list[int] | list[str]) -> Outcomes:
        middles = self.edges[:-1] + self.probabilities / 2
        return [(names[k], float(middles[k])) for k in np.flatnonzero(self.probabilities > 0)]


class Draw(Landing):
    """One unit is drawn with these conditional probabilities."""

    units: Ints
    previous: Floats | None
    """The same units' probabilities at the draw before."""
    total: float
    """What the weights were divided by."""
    by_hand: ByHand

    def outcomes(self) -> Outcomes:
        return self._aimed_at(self.units.tolist())


class Choice(Landing):
    """Something other than a unit is drawn: a group, a branch, or the verdict of a trial."""

    names: list[str]
    what: str
    first: int = 0
    """The place of the first name in the whole list."""

    def outcomes(self) -> Outcomes:
        return self._aimed_at(self.names)


class SampleList(Choice):
    """The list of whole samples, before or after the random number lands in it."""


class TakeAll(Step):
    """Units with nP ≥ 1 are set aside, and units of size zero are ruled out."""

    units: Ints
    before: Floats
    target: Floats
    certain: Ints


class Allocation(Step):
    """The sample is shared out among the strata."""

    names: list[str]
    counts: Ints
    sizes: Floats
    """The strata's total sizes."""
    shares: Ints
    """Each one's n."""


class Subsamples(Step):
    """The clusters that were drawn are opened, and it is settled how many units to take in each."""

    names: list[str]
    counts: Ints
    takes: Ints


class Weights(Step):
    """A value is worked out for each unit, and shown beside the one that it replaces."""

    units: Ints
    values: Floats
    name: str
    reference: Floats
    reference_name: str = "Share of size"


class Ordering(Step):
    """The units are put in a new order."""

    units: Ints
    sizes: Floats


class Ruler(Step):
    """The units lie end to end, and a comb with evenly spaced teeth is laid along them."""

    units: Ints
    edges: Floats
    skip: float
    teeth: Floats
    hits: Ints
    """The place on the ruler of the unit under each tooth."""
    read: int = 0
    """How many teeth have been read off."""

    def outcomes(self) -> Outcomes:
        ends = np.minimum(self.edges[: MOST_SHOWN + 1] / self.skip, 1)
        reached = np.flatnonzero(np.diff(ends) > 0)
        return [(int(self.units[k]), float(ends[k] + ends[k + 1]) / 2) for k in reached]


class Tableau(Step):
    """A Jessen tableau, written down as far as `rows`."""

    units: Ints
    entries: Floats
    """Row r holds the entries before decrement r; there is one more row than decrements."""
    unallocated: Floats
    decrements: Floats
    """What each row takes from the unallocated probability."""
    rows: int
    deciding: int | None
    """The column whose entry decided the last row shown."""
    has_unallocated: bool = True


class Attempt(Step):
    """An attempt is accepted or rejected."""

    attempts: list[tuple[int, ...]]
    """The units of the latest attempts, this one last."""
    number: int
    accepted: bool
    from_law: bool
    """Whether the wait for an accepted attempt was skipped."""
    acceptance: float
    """The exact probability that such an attempt is accepted."""


class Groups(Step):
    """The units, in this order, are cut into groups that end at `ends`."""

    units: Ints
    sizes: Floats
    ends: Ints


class Convergence(Step):
    """Working probabilities are improved until they give the target."""

    units: Ints
    history: Floats
    """A row a round, a column a unit."""
    errors: Floats
    """The largest miss of the target in each round."""


class Junctions(Step):
    """The units are poured into draws that each hold probability 1."""

    draws: list[tuple[Ints, Floats]]


class Path(Step):
    """The count of selected units follows the cumulated π along the list."""

    units: Ints
    cumulated: Floats
    counts: Ints
    """The count after each unit considered so far."""
    chance: float
    """The probability that the last of them took the count to the higher of its two values."""

    def outcomes(self) -> Outcomes:
        both = [("the higher count", self.chance / 2), ("the lower count", (1 + self.chance) / 2)]
        return list(both) if 0 < self.chance < 1 else []


class Circle(Step):
    """The units stand in a circle, and those at `taken` are picked out, the start first."""

    units: Ints
    taken: Ints


class Thresholds(Step):
    """Each unit's random number is compared with its threshold, as far as `numbers` goes."""

    units: Ints
    thresholds: Floats
    numbers: Floats

    def outcomes(self) -> Outcomes:
        if self.lever is None or self.lever.units is None or len(self.lever.units) != 1:
            return []
        threshold = float(self.thresholds[len(self.numbers) - 1])
        return [("take it", threshold / 2), ("leave it", (1 + threshold) / 2)]


class Keys(Step):
    """Every unit has a key. Once `ranked`, the units are in order of key and `taken` are in."""

    units: Ints
    keys: Floats
    numbers: Floats
    ranked: bool
    taken: int = 0


class Elimination(Landing):
    """One of the units that are still in is thrown out, with these probabilities."""

    units: Ints
    before: Floats
    after: Floats
    """Their πk in a sample of the size before this step, and of one less."""

    def outcomes(self) -> Outcomes:
        return self._aimed_at(self.units.tolist())


class Shift(Step):
    """Probability moves among a few units, in one of two ways, and on average not at all."""

    units: Ints
    values: Floats
    """Before the move."""
    moved: Ints
    """Places in `units`."""
    ends: Floats
    """What those would have after each of the two ways."""
    chance: float
    """Of the first way."""
    way: int | None
    number: float
    """The random number that chose the way."""

    @property
    def after(self) -> Floats:
        values = self.values.copy()
        if self.way is not None:
            values[self.moved] = self.ends[self.way]
        return values


class Duel(Shift):
    """Two units: in the first way the first wins."""

    points: Floats | None = None
    """Where the units lie, if neighbours duel."""

    def outcomes(self) -> Outcomes:
        one, other = self.units[self.moved].tolist()
        return [(one, self.chance / 2), (other, (1 + self.chance) / 2)]


class Flight(Shift):
    """A move of the cube method, forward or back."""

    reach: tuple[float, float]
    """How far the probability of the unit that moves most goes, each way."""
    variables: tuple[str, ...]
    errors: Floats
    """After the move: how far each balancing total is from the truth, over the total of its sizes."""
    kept: int
    """How many of them are still balanced."""
    walk: Floats
    """For three units: every point so far, before this move."""

    def outcomes(self) -> Outcomes:
        return [("forward", self.chance / 2), ("back", (1 + self.chance) / 2)]


class PairTable(Step):
    """A value is worked out for each pair of units."""

    units: Ints
    values: Floats
    name: str


class Finished(Step):
    """The sample is complete."""

    units: tuple[int, ...]
    target: Floats
