"""The law of the Rao-Hartley-Cochran procedure: n random groups, and one unit from each."""

import math

import numpy as np

from ... import limits
from ...numerics.arrays import Floats, Ints, members, membership
from ..algorithms.guide_table import pick_in_rows
from ..algorithms.subsets import all_subsets
from ..base import Batch, Law, Space, cache_sized, merged


def even_counts(N: int, groups: int) -> Ints:
    """Group counts as equal as possible, the longer groups first."""
    return N // groups + (np.arange(groups) < N % groups)


class RandomGroupsLaw(Law):
    joins_every_pair = True  # any two units can fall into different groups

    def __init__(self, P: Floats, n: int) -> None:
        super().__init__(len(P), n)
        self._P, self.counts = P, even_counts(len(P), n)
        self.chunk, self.group_counts = cache_sized(self.N), self.counts

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        return self.draw_batch(reps, rng).units

    def draw_batch(self, reps: int, rng: np.random.Generator) -> Batch:
        # Dealing the shuffled units round like cards gives the same groups as cutting the pack.
        longest = int(self.counts[0])
        dealt = np.full((reps, longest * self.n), self.N)
        dealt[:, : self.N] = rng.random((reps, self.N)).argsort(axis=1)
        groups = dealt.reshape(reps, longest, self.n).transpose(0, 2, 1).reshape(-1, longest)
        sizes = np.append(self._P, 0)[groups]
        units = groups[np.arange(len(groups)), pick_in_rows(sizes, rng)]
        return Batch(units.reshape(reps, self.n), sizes.sum(axis=1).reshape(reps, self.n))

    def rough_inclusion(self) -> Floats:
        """As if the rest of every unit's group had the same total size."""
        rest = 1 / self.n - 1 / self.N
        for _ in range(30):
            rest *= (chances := self._P / (self._P + rest)).sum() / self.n
        return np.asarray(chances)

    def outcomes(self) -> tuple[Batch, Floats]:
        """Every way of forming the groups, with every choice from them."""
        left, ways = self.N, 1
        for count in self.counts.tolist()[:64]:
            ways, left = ways * limits.ways(left, count) * count, left - count
        limits.require_listable(ways, self.n, 5 * limits.LISTED_SAMPLES)
        free = np.arange(self.N)[None]
        units, shares = np.empty((1, 0), dtype=np.intp), np.empty((1, 0))
        for count in self.counts.tolist():
            width = free.shape[1]
            places = all_subsets(width, count)
            groups = free[:, places].reshape(-1, count)
            rest = free[:, members(~membership(places, width))].reshape(len(groups), width - count)
            free, copies = np.repeat(rest, count, axis=0), len(places) * count
            units = np.column_stack([np.repeat(units, copies, axis=0), groups.ravel()])
            share = np.repeat(self._P[groups].sum(axis=1), count)
            shares = np.column_stack([np.repeat(shares, copies, axis=0), share])
        groupings = len(units) // math.prod(self.counts.tolist())
        return Batch(units, shares), np.prod(self._P[units] / shares, axis=1) / groupings

    def _list_samples(self) -> Space:
        batch, probabilities = self.outcomes()
        return merged(batch.units, probabilities)
