"""Systematic laws: a comb of evenly spaced teeth falls on units that lie end to end.

All lengths are whole numbers, so a sample has exactly n units and a zero πkl is exactly zero.
"""

import math

import numpy as np

from .. import limits
from ..numerics.arrays import Floats, Ints, blocks, counting_to
from ..numerics.lazy import cached_property
from ..numerics.whole_numbers import located
from ..progress import tracked
from .algorithms.guide_table import Guide
from .algorithms.poisson_binomial import centred_values
from .algorithms.subsets import all_orders
from .base import Batch, Law, Space, cache_sized, merged, space_from_codes

CONNOR_UNITS = 16
ORDERED_UNITS = 9


class SystematicLaw(Law):
    """The units lie in `order`, and their `lengths` total n skips."""

    high_entropy = False
    has_joint_among = True

    def __init__(self, lengths: Ints, order: Ints, skip: int, n: int) -> None:
        super().__init__(len(lengths), n)
        self.list_order: Ints = order
        self._lengths, self._skip = lengths, skip
        self._laid = lengths if order is counting_to(self.N) else lengths[order]
        self.draw_cost = n

    @cached_property
    def _ends(self) -> Ints:
        return np.cumsum(self._laid)

    @cached_property
    def _starts(self) -> Ints:
        """The sample changes only where the start passes one of these."""
        starts = np.sort(self._ends % self._skip)
        return np.asarray(starts[np.append(True, starts[1:] > starts[:-1])])

    @cached_property
    def _ruler(self) -> Guide:
        return Guide(self._ends.astype(float))

    def _samples_from(self, starts: Ints) -> Ints:
        teeth = starts[:, None] + float(self._skip) * np.arange(self.n)
        return self.list_order.take(self._ruler.find(teeth))

    @cached_property
    def _table(self) -> tuple[Ints, Guide]:
        return self._samples_from(self._starts), Guide(self._starts[1:].astype(float))

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        starts = rng.integers(self._skip, size=reps)
        if not 1 < len(self._starts) <= 2**20 // self.n:
            return self._samples_from(starts)
        samples, guide = self._table
        return samples.take(guide.find(starts.astype(float)), axis=0)

    def draw_one(self, rng: np.random.Generator) -> Batch:
        teeth = rng.integers(self._skip) + self._skip * np.arange(self.n)
        return Batch(self.list_order[located(self._laid, teeth)][None])

    def _chances(self) -> Floats:
        return np.diff(self._starts, append=self._skip) / self._skip

    def inclusion(self) -> Floats:
        return self._lengths / self._skip

    def joint_among(self, units: Ints) -> Floats:
        """Wound round a circle one skip long, each unit is an arc, and πkl is their overlap."""
        start = np.empty(self.N, dtype=np.int64)
        start[self.list_order] = (self._ends - self._laid) % self._skip
        gap = (start[units] - start[units, None]) % self._skip
        own, other = self._lengths[units, None], self._lengths[units]
        return (_overlap(own, gap, other) + _overlap(own, gap - self._skip, other)) / self._skip

    def zero_pairs(self) -> int:
        return self._zero_pairs

    @cached_property
    def _zero_pairs(self) -> int:
        """Arcs that do not overlap, counted by sorting. Those that pass the circle's zero all do."""
        lengths, starts = self._laid, (self._ends - self._laid) % self._skip
        ends = starts + lengths
        wraps = ends > self._skip
        low, high, plain = ends[wraps] - self._skip, starts[wraps], ~wraps & (lengths > 0)
        long = plain & (lengths > (high - low).min(initial=self._skip))
        first, last = starts[plain], ends[plain]
        first.sort()
        last.sort()
        apart = sum(
            int(np.searchsorted(last, first[some], "right").sum()) for some in blocks(len(first))
        )
        # A wrapping arc misses the arcs that lie within its gap.
        apart += int(np.searchsorted(last, high, "right").sum() - np.searchsorted(first, low).sum())
        # That subtracts too much for an arc that spans the gap, which must be longer than it.
        by_length = np.argsort(lengths[long])
        first, last = starts[long][by_length], ends[long][by_length]
        longer = np.searchsorted(last - first, high - low, "right")
        for gap in np.flatnonzero(longer < len(first)):
            since, gap_start, gap_end = longer[gap], low[gap], high[gap]
            apart += int(np.count_nonzero((first[since:] < gap_start) & (last[since:] > gap_end)))
        return apart

    def variance_of(self, values: Floats) -> float:
        """As the start moves on, the sum changes only where a tooth leaves a unit for the next."""
        laid = centred_values(values, self.inclusion())[self.list_order]
        places = np.searchsorted(self._starts, self._ends[:-1] % self._skip)
        changes = np.bincount(places, np.diff(laid), len(self._starts))
        sums, chances = np.cumsum(np.append(0, changes[1:])), self._chances()
        return float(chances @ (sums - chances @ sums) ** 2)

    def sample_count(self) -> int:
        return len(self._starts)

    def _list_samples(self) -> Space:
        limits.require_listable(self.sample_count(), self.n)
        return merged(self._samples_from(self._starts), self._chances())


def _overlap(own: Ints, start: Ints, other: Ints) -> Ints:
    """The length that [0, own) shares with [start, start + other)."""
    return np.asarray(np.maximum(np.minimum(own, start + other) - np.maximum(start, 0), 0))


class RandomSystematicLaw(Law):
    """The units lie round a circle in random order, and the comb falls anywhere on it.

    A comb that spans the circle is Goodman and Kish's procedure; a shorter one is Grundy's.
    """

    def __init__(self, lengths: Ints, skip: int, n: int) -> None:
        super().__init__(len(lengths), n)
        self._lengths, self._skip, self._circle = lengths, skip, int(lengths.sum())
        # One search serves a whole chunk laid end to end, which has to fit in 63 bits.
        self.chunk = min(cache_sized(self.N), 2**62 // self._circle)

    def _samples_from(self, orders: Ints, starts: Ints) -> Ints:
        teeth = (starts[..., None] + self._skip * np.arange(self.n)) % self._circle
        ends = np.cumsum(self._lengths[orders].ravel())
        offsets = self._circle * np.arange(len(orders))[:, None, None]
        return orders.ravel()[np.searchsorted(ends, teeth + offsets, "right")].reshape(-1, self.n)

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        orders = rng.random((reps, self.N)).argsort(axis=1)
        return self._samples_from(orders, rng.integers(self._circle, size=(reps, 1)))

    def inclusion(self) -> Floats:
        return self._lengths * (self.n / self._circle)

    def joint(self) -> Floats:
        """Connor's method: average over the set of units that lie between the two."""
        limits.require(
            self.N,
            CONNOR_UNITS,
            "Exact πkl goes through every subset of {} units",
            "Procedure 11 (Rao-Sampford) has exact πkl on large populations",
        )
        N, joint = self.N, np.zeros((self.N, self.N))
        subsets = (np.arange(2 ** (N - 2))[:, None] >> np.arange(N - 2)) & 1
        ways = np.array([math.comb(N - 2, between) for between in range(N - 1)])
        chances = 1 / ((N - 1) * ways[subsets.sum(axis=1)])
        teeth_apart = np.arange(1, self.n)[:, None]
        for k, j in zip(*np.triu_indices(N, 1), strict=True):
            start = self._lengths[k] + subsets @ np.delete(self._lengths, [k, j])
            shared = _overlap(self._lengths[k], start - teeth_apart * self._skip, self._lengths[j])
            joint[k, j] = ((self.n - teeth_apart) * shared).sum(axis=0) @ chances
        return (joint + joint.T) * (2 / self._circle)

    def _list_samples(self) -> Space:
        limits.require(self.N, ORDERED_UNITS, "Listing the samples needs every order of {} units")
        # On a circle, one unit may as well come first.
        rest = all_orders(self.N - 1).astype(np.intp) + 1
        orders = np.column_stack([np.zeros(len(rest), dtype=np.intp), rest])
        totals = np.zeros(2**self.N)
        for first in tracked(range(0, len(orders), self.chunk), "Going through every order"):
            some = orders[first : first + self.chunk]
            ends = np.cumsum(self._lengths[some], axis=1)
            breaks = (ends[:, :, None] - self._skip * np.arange(self.n)) % self._circle
            starts = np.sort(breaks.reshape(len(some), -1), axis=1)
            widths = np.diff(starts, axis=1, append=self._circle).ravel()
            codes = (1 << self._samples_from(some, starts)).sum(axis=1)
            totals += np.bincount(codes, widths / self._circle, len(totals))
        return space_from_codes(totals / len(orders), self.N)
