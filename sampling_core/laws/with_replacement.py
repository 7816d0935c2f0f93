"""Laws made of independent rounds, in which a unit may come up more than once."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from .. import limits
from ..numerics.arrays import NO_UNIT, Floats, Ints, distinct, padded, scattered, sorted_rows
from ..progress import tracked
from .algorithms.guide_table import Lottery
from .base import NOTHING_DRAWN, Batch, HitPattern, Law, Space, merged
from .listed import ListedLaw

_JOINT_CELLS = 300_000_000
_JOINED_ROWS = 1_000_000


class Replicate(NamedTuple):
    """One draw among the consecutive units from `first` on. It may select nothing."""

    first: int
    chances: Floats

    @property
    def span(self) -> slice:
        return slice(self.first, self.first + len(self.chances))

    @property
    def spare(self) -> float:
        spare = 1 - float(self.chances.sum())
        return spare if spare > 1e-13 else 0.0

    def spread(self, N: int) -> Floats:
        return scattered(self.chances, self.span, N)

    def units(self) -> Ints:
        return padded(np.arange(self.span.start, self.span.stop), NO_UNIT)


def _combined(samples: Ints, reach: Floats, more: Ints, chances: Floats) -> tuple[Ints, Floats]:
    """Every sample so far, joined with every outcome of one more round."""
    limits.require_listable(len(samples) * len(more), samples.shape[1] + 1, _JOINED_ROWS)
    joined = np.hstack([np.repeat(samples, len(more), axis=0), np.tile(more, (len(samples), 1))])
    return joined, np.outer(reach, chances).ravel()


def _pairs_in_union(N: int, rounds: Iterator[tuple[Floats, Floats | float]]) -> Floats:
    """πkl from each round's πk and πkl. It only ever adds, so impossible pairs stay at zero."""
    both, only_row, neither = np.zeros((N, N)), np.zeros((N, N)), np.ones((N, N))
    for each, together in rounds:
        alone = np.maximum(each[:, None] - together, 0)
        completed = only_row * each
        both += completed + completed.T + neither * together
        only_row += neither * alone - completed
        neither *= np.maximum(1 - alone - each, 0)
    return both


def _require_rounds(N: int, rounds: int) -> None:
    limits.require(rounds * N * N, _JOINT_CELLS, "Exact πkl would need a sum of {} terms")


class UnionLaw(Law):
    """The sample is the set of units that independent draws select at least once."""

    fixed_size = False
    high_entropy = False

    def __init__(self, N: int, n: int, count: int, round_at: Callable[[int], Replicate]) -> None:
        super().__init__(N, n)
        self.count, self.round_at = count, round_at
        self.chunk = max(1, 2**21 // count)

    def _rounds(self) -> Iterator[Replicate]:
        return map(self.round_at, range(self.count))

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        drawn = [
            one.units().take(Lottery(padded(one.chances, one.spare)).draw(rng, reps))
            for one in self._rounds()
        ]
        return _trimmed(np.column_stack(drawn))

    def inclusion(self) -> Floats:
        seen = np.zeros(self.N)
        for one in self._rounds():
            seen[one.span] += (1 - seen[one.span]) * one.chances
        return seen

    def joint(self) -> Floats:
        _require_rounds(self.N, self.count)
        numbers = tracked(range(self.count), "Adding up the draws")
        return _pairs_in_union(self.N, ((self.round_at(r).spread(self.N), 0.0) for r in numbers))

    def _require_listable(self) -> None:
        """Bound the list after each round by its outcomes, and by the sets that are small enough."""
        samples = sets = 1
        for done, one in enumerate(self._rounds(), 1):
            width, joined = min(done, self.N + 1), samples * (len(one.chances) + 1)
            limits.require_listable(joined, width, _JOINED_ROWS)
            sets += limits.ways(self.N, done)
            samples = min(sets, samples * (int(np.count_nonzero(one.chances)) + (one.spare > 0)))
            limits.require_listable(samples, width)

    def _list_samples(self) -> Space:
        self._require_listable()
        space = NOTHING_DRAWN
        for one in self._rounds():
            samples, reach = _combined(*space, one.units()[:, None], padded(one.chances, one.spare))
            space = merged(_trimmed(samples), reach)
        return space


def _trimmed(samples: Ints) -> Ints:
    """Each row's distinct units, in as few columns as hold them."""
    rows = sorted_rows(distinct(samples))
    return rows[:, : np.count_nonzero((rows >= 0).any(axis=0))]


class ReplicatedLaw(Law):
    """Several independent samples from one law, side by side. Repeated units are kept."""

    repeats = True

    def __init__(self, part: Law, copies: int) -> None:
        super().__init__(part.N, part.n * copies)
        self.part, self.copies = part, copies
        self.subsamples, self.high_entropy = copies, part.n == 1
        self.draw_cost = self.n

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        return self.part.draw(reps * self.copies, rng).reshape(reps, self.n)

    def inclusion(self) -> Floats:
        with np.errstate(divide="ignore"):
            return np.asarray(-np.expm1(self.copies * np.log1p(-self.part.inclusion())))

    def joint(self) -> Floats:
        _require_rounds(self.N, self.copies)
        one = self.part.inclusion(), self.part.joint() if self.part.n > 1 else 0.0
        copies = tracked(range(self.copies), "Adding up the subsamples")
        return _pairs_in_union(self.N, (one for _ in copies))

    def hit_pattern(self) -> HitPattern:
        return self.part.hit_pattern()._replace(copies=self.copies)

    def zero_pairs(self) -> int | None:
        return 0 if self.copies > 1 else None

    def variance_of(self, values: Floats) -> float | None:
        if self.part.n == 1:
            chances = self.part.inclusion()
            return self.copies * float(chances @ (values - chances @ values) ** 2)
        each = self.part.variance_of(values)
        return None if each is None else self.copies * each

    def outcomes(self) -> tuple[Batch, Floats]:
        """Every sample, with its subsamples kept apart."""
        if self.part.n == 1:
            return super().outcomes()
        limits.require_listable(self.part.sample_count() ** min(self.copies, 64), self.n)
        samples, reach = self.part.space
        for _ in range(self.copies - 1):
            samples, reach = _combined(samples, reach, *self.part.space)
        return Batch(samples), reach

    def _list_samples(self) -> Space:
        kinds = self.part.sample_count()
        limits.require_listable(limits.ways(kinds + self.copies - 1, self.copies), self.n)
        before_last = limits.ways(kinds + self.copies - 2, self.copies - 1)
        limits.require_listable(before_last * kinds, self.n, _JOINED_ROWS)
        space = self.part.space
        for _ in range(self.copies - 1):
            space = merged(*_combined(*space, *self.part.space))
        return space


def single_draw(P: Floats) -> ListedLaw:
    return ListedLaw(np.arange(len(P))[:, None], P, len(P))
