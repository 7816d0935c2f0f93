"""The laws of the pivotal method in random order, and of the local pivotal method.

Probabilities are whole-number lengths, of which `interval` is certainty, so a sample has exactly n units.
In a fixed order, the method has the law of Chromy's procedure.
"""

import math
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from ... import limits
from ...numerics.arrays import NO_UNIT, Floats, Ints, members
from ...numerics.lazy import cached_property
from ...numerics.space import Survivors, cells_of_weight, nearest_first, sites_of, squared_distances
from ...progress import pulse
from ..base import LineLaw, Space, merged
from ..draw_by_draw.chromy import ChromyLaw

LISTED_UNITS = 6
_WORTH_A_TABLE = 24
_NEIGHBOURS = 48
_FIRST_LOOK = 4


def duel(first: int, second: int, interval: int) -> tuple[float, int, int]:
    """The chance that the first wins, and what the winner and the loser are left with."""
    high = min(first + second, interval)
    low = first + second - high
    return (first - low) / (high - low), high, low


def require_few(N: int) -> None:
    way_out = (
        "Tillé's procedure and Procedure 11 (Rao-Sampford) have exact πkl on large populations"
    )
    limits.require(
        N,
        LISTED_UNITS,
        "To get exact πkl, we must follow every way that the draw can go. That takes too long with {} units",
        way_out,
    )


class _Duels(LineLaw):
    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        if self._worth_a_table(reps):
            return self._together(reps, rng)
        return np.array([self._alone(rng) for _ in range(reps)])

    def _worth_a_table(self, reps: int) -> bool:
        return reps >= _WORTH_A_TABLE

    @abstractmethod
    def _alone(self, rng: np.random.Generator) -> list[int]: ...

    @abstractmethod
    def _together(self, reps: int, rng: np.random.Generator) -> Ints: ...

    @abstractmethod
    def _pairs(self, undecided: list[int], last: tuple[int, ...]) -> Iterator[tuple[int, int]]:
        """The equally likely next duels, after the one between `last`."""

    def _list_samples(self) -> Space:
        require_few(self.N)
        pending: dict[tuple[tuple[int, ...], tuple[int, ...]], float] = {
            (tuple(self._lengths.tolist()), ()): 1.0
        }
        samples, chances = [], []
        while pending:
            states, pending = pending, defaultdict(float)
            for (values, last), reach in states.items():
                if not (
                    undecided := [k for k, value in enumerate(values) if 0 < value < self._interval]
                ):
                    samples.append(np.flatnonzero(values))
                    chances.append(reach)
                    continue
                for one, other in (pairs := list(self._pairs(undecided, last))):
                    p, high, low = duel(values[one], values[other], self._interval)
                    for winner, loser, chance in ((one, other, p), (other, one, 1 - p)):
                        after = list(values)
                        after[winner], after[loser] = high, low
                        pending[tuple(after), (one, other)] += reach * chance / len(pairs)
        return merged(np.array(samples), np.array(chances))

    def _settle(self, first: Ints, second: Ints, rng: np.random.Generator) -> tuple[Ints, Ints]:
        """`duel` for many samples: what each of the two is left with."""
        both = first + second
        high = np.minimum(both, self._interval)
        low = both - high
        after = np.where(rng.random(len(both)) * (high - low) < first - low, high, low)
        return after, both - after


class RandomPivotalLaw(_Duels):
    def __init__(self, lengths: Ints, interval: int, n: int) -> None:
        super().__init__(lengths, interval, n)
        self.chunk = max(1, min(4096, 2**21 // self.N))
        self.draw_cost = 3 * self.N

    def _alone(self, rng: np.random.Generator) -> list[int]:
        pulse()
        order = rng.permutation(self.N)
        walk = ChromyLaw(self._lengths[order], self._interval, self.n)
        return list(order[walk.draw_one(rng).units[0]].tolist())

    def _worth_a_table(self, reps: int) -> bool:
        return reps * (1_500 + self.N // 4) > 150 * self.N

    def _together(self, reps: int, rng: np.random.Generator) -> Ints:
        orders = rng.permuted(np.tile(np.arange(self.N)[:, None], reps), axis=0)
        holder, held = orders[0], self._lengths[orders[0]]
        samples, filled = np.empty((self.n + 1, reps), dtype=np.intp), np.arange(reps)
        for unit in orders[1:]:
            held, other = self._settle(held, self._lengths[unit], rng)
            stays = (held < self._interval) & ((other == 0) | (other == self._interval))
            # Whoever leaves is written down, and is kept only if it left with everything.
            samples.ravel()[filled] = np.where(stays, unit, holder)
            filled += reps * (np.where(stays, other, held) == self._interval)
            holder, held = np.where(stays, holder, unit), np.where(stays, held, other)
        return samples[:-1].T

    def _pairs(self, undecided: list[int], last: tuple[int, ...]) -> Iterator[tuple[int, int]]:
        holders = [unit for unit in last if unit in undecided] or undecided
        return ((one, other) for one in holders for other in undecided if other != one)


class LocalPivotalLaw(_Duels):
    high_entropy = False

    def __init__(self, lengths: Ints, interval: int, n: int, points: Floats) -> None:
        super().__init__(lengths, interval, n)
        self.points: Floats = points
        self.chunk = max(1, min(2048, 2**21 // self.N))
        self.draw_cost = 5 * self.N

    def in_play(self) -> Survivors:
        left = Survivors(self.points)
        for unit in np.flatnonzero(self._lengths % self._interval == 0).tolist():
            left.remove(unit)
        return left

    def _alone(self, rng: np.random.Generator) -> list[int]:
        pulse()
        left, values, interval = self.in_play(), self._lengths.tolist(), self._interval
        for pick, number in rng.random((self.N, 2)).tolist():
            if not left.units:
                break
            one = left.units[int(pick * len(left.units))]
            other = left.nearest(one)
            p, high, low = duel(values[one], values[other], interval)
            values[one], values[other] = (high, low) if number < p else (low, high)
            for unit in (one, other):
                if not values[unit] % interval:
                    left.remove(unit)
        return list(np.flatnonzero(values).tolist())

    @cached_property
    def _by_site(self) -> Ints:
        """In this order, ties in distance simply go to the earlier unit."""
        return np.argsort(sites_of(self.points)[1], kind="stable")

    @cached_property
    def _near(self) -> Ints:
        """Each unit's neighbours in order, numbered as in `_by_site`."""
        points, everyone = self.points[self._by_site], np.arange(self.N)
        near = nearest_first(points, KDTree(points), everyone, everyone, _NEIGHBOURS)
        others = np.argsort(near == everyone[:, None], axis=1, kind="stable")[:, :-1]
        return np.take_along_axis(near, others, axis=1)

    def _worth_a_table(self, reps: int) -> bool:
        """Where many units share a position, the table of neighbours is of no use."""
        return super()._worth_a_table(reps) and (
            self.N < 500 or bool(np.mean(self._near == NO_UNIT) < 0.5)
        )

    def _together(self, reps: int, rng: np.random.Generator) -> Ints:
        width, lengths = self.N + 1, np.append(self._lengths[self._by_site], 0)
        values, open_ = np.tile(lengths, reps), np.tile(lengths % self._interval > 0, reps)
        # Each sample keeps a list of its undecided units, in which the last fills any gap.
        first = np.argsort(~open_[:width], kind="stable").astype(np.int32)
        listed, slots = np.tile(first, reps), np.tile(np.argsort(first).astype(np.int32), reps)
        starts, counts = width * np.arange(reps), np.full(reps, np.count_nonzero(open_[:width]))
        while (going := counts > 0).any():
            pulse()
            starts, counts = starts[going], counts[going]
            one = listed.take(starts + (rng.random(len(starts)) * counts).astype(np.intp))
            pair = starts + one, starts + self._nearest(one, starts, counts, open_, listed)
            for cells, after in zip(
                pair, self._settle(values[pair[0]], values[pair[1]], rng), strict=True
            ):
                values[cells] = after
                rows = np.flatnonzero((after == 0) | (after == self._interval))
                cells, own = cells[rows], starts[rows]
                open_[cells] = False
                counts[rows] -= 1
                last, gap = listed.take(own + counts[rows]), slots.take(cells)
                listed[own + gap], slots[own + last] = last, gap
        return self._by_site[members(values.reshape(reps, width) > 0)]

    def _nearest(
        self, one: Ints, starts: Ints, counts: Ints, open_: np.ndarray, listed: Ints
    ) -> Ints:
        """Among the closest few, then in the rest of the table, and last among all that are undecided."""
        found = np.empty(len(one), dtype=np.intp)
        rows = np.arange(len(one))
        most = int(counts.max())
        for part in (slice(_FIRST_LOOK), slice(_FIRST_LOOK, 16), slice(16, None)):
            if len(rows) and (table := self._near[:, part]).shape[1] and most > _NEIGHBOURS // 2:
                near = table[one[rows]]
                free = open_.take(starts[rows, None] + near)
                first = free.argmax(axis=1) + free.shape[1] * np.arange(len(rows))
                found[rows] = near.take(first)
                rows = rows[~free.take(first)]
        if len(rows):
            others = listed.take(starts[rows, None] + np.arange(most))
            distances = squared_distances(
                self.points, self._by_site[one[rows], None], self._by_site.take(others, mode="clip")
            )
            distances[(np.arange(most) >= counts[rows, None]) | (others == one[rows, None])] = (
                math.inf
            )
            found[rows] = np.where(
                distances == distances.min(axis=1, keepdims=True), others, self.N
            ).min(axis=1)
        return found

    def _pairs(self, undecided: list[int], last: tuple[int, ...]) -> Iterator[tuple[int, int]]:
        for one in undecided:
            others = np.array([unit for unit in self._by_site if unit in undecided and unit != one])
            yield one, int(others[squared_distances(self.points, np.array(one), others).argmin()])

    @cached_property
    def _cells(self) -> Ints:
        return cells_of_weight(self.points, self.inclusion(), self.n)

    def unexplained(self, values: Floats) -> Floats:
        """The sample is about as precise as one unit from each of n compact strata."""
        pi, cells = self.inclusion(), self._cells
        weights = pi * (1 - pi) + 1e-300
        means = np.bincount(cells, weights * values) / np.bincount(cells, weights)
        counts = np.bincount(cells)[cells]
        return (values - means[cells]) * np.sqrt(counts / np.maximum(counts - 1, 1))
