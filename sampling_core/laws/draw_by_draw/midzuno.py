"""Laws that make one unequal choice and then draw with equal probabilities."""

import numpy as np
from scipy.special import gammaln

from ...numerics.arrays import Bools, Floats, Ints
from ...numerics.lazy import cached_property
from ..algorithms.guide_table import Lottery
from ..algorithms.subsets import completed_at_random, log_ways, smallest
from ..base import FormulaLaw, cache_sized, log_or_minus_infinity
from ..listed import durbin_pairs
from .brewer import BrewerLaw


class PoolLaw(FormulaLaw):
    """A row is chosen. Its sure units are taken, and the rest come at random from its pool."""

    high_entropy = False

    def __init__(self, chances: Floats, sure: Bools, pool: Bools, n: int) -> None:
        super().__init__(sure.shape[1], n)
        self._chances, self._sure, self._pool = chances, sure, pool
        self._pool_size, self._wanted = pool.sum(axis=1), n - sure.sum(axis=1)
        self._rate = self._wanted / np.maximum(self._pool_size, 1)
        self.chunk = cache_sized(self.N)

    @cached_property
    def _lottery(self) -> Lottery:
        return Lottery(self._chances)

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        rows = self._lottery.draw(rng, reps)
        keys = np.where(self._pool[rows], 1 + rng.random((reps, self.N)), 3.0)
        keys[self._sure[rows]] = 0
        return smallest(keys, self.n)

    def inclusion(self) -> Floats:
        return np.asarray(self._chances @ self._sure + (self._chances * self._rate) @ self._pool)

    def joint(self) -> Floats:
        sure, pool = self._sure.astype(float), self._pool.astype(float)
        both = self._rate * np.maximum(self._wanted - 1, 0) / np.maximum(self._pool_size - 1, 1)
        mixed = (sure.T * self._chances * self._rate) @ pool
        alike = (sure.T * self._chances) @ sure + (pool.T * self._chances * both) @ pool
        return np.asarray(alike + mixed + mixed.T)

    def log_probability(self, samples: Ints) -> Floats:
        each = self._chances * np.exp(-log_ways(self._pool_size, self._wanted))
        total = np.zeros(len(samples))
        for chance, sure, pool, wanted in zip(
            each, self._sure, self._pool, self._wanted, strict=True
        ):
            fits = (sure | pool)[samples].all(axis=1) & (pool[samples].sum(axis=1) == wanted)
            total += chance * fits
        return log_or_minus_infinity(total)


class GroupLaw(FormulaLaw):
    """Stevens' law: groups are drawn with replacement, and units within them without."""

    def __init__(self, P: Floats, order: Ints, ends: Ints, n: int) -> None:
        super().__init__(len(P), n)
        self._order, self._counts = order, np.diff(ends, prepend=0)
        self._starts = ends - self._counts
        self.shares = np.add.reduceat(P[order], self._starts)
        self.group = np.empty(self.N, dtype=np.intp)
        self.group[order] = np.repeat(np.arange(len(ends)), self._counts)
        self._each = (self.shares / self._counts)[self.group]
        self.chunk = 16 * cache_sized(self.N)

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        # Each replicate shuffles its groups as it goes: a drawn unit is replaced by the last one.
        shelf = np.tile(self._order.astype(np.int32), (reps, 1))
        left = np.tile(self._counts, (reps, 1))
        rows, samples = np.arange(reps), np.empty((self.n, reps), dtype=np.intp)
        for column, groups in zip(
            samples, Lottery(self.shares).draw(rng, (self.n, reps)), strict=True
        ):
            start, remaining = self._starts[groups], left[rows, groups]
            place = start + rng.integers(remaining)
            column[:] = shelf[rows, place]
            shelf[rows, place] = shelf[rows, start + remaining - 1]
            left[rows, groups] -= 1
        return samples.T

    def inclusion(self) -> Floats:
        return self.n * self._each

    def joint(self) -> Floats:
        counts = self._counts[self.group]
        crowding = np.where(np.equal.outer(self.group, self.group), counts / (counts - 1), 1)
        return self.n * (self.n - 1) * np.outer(self._each, self._each) * crowding

    def log_probability(self, samples: Ints) -> Floats:
        groups = np.sort(self.group[samples], axis=1)
        logs, earlier = np.full(len(samples), gammaln(self.n + 1)), np.zeros(len(samples))
        for i, group in enumerate(groups.T):
            earlier = np.where(group == groups[:, i - 1], earlier + 1, 0) if i else earlier
            logs += log_or_minus_infinity(self.shares[group] / (self._counts[group] - earlier))
        return logs


class PairThenEqualLaw(FormulaLaw):
    """Chaudhuri's law: a pair by Brewer's procedure, then a simple random sample of the others."""

    def __init__(self, pair_pi: Floats, n: int) -> None:
        super().__init__(len(pair_pi), n)
        self._pair_pi, self._pair = pair_pi, BrewerLaw(pair_pi, 2)

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        return completed_at_random(rng, self._pair.draw(reps, rng), self.N, self.n)

    def inclusion(self) -> Floats:
        return ((self.n - 2) + (self.N - self.n) * self._pair_pi) / (self.N - 2)

    def joint(self) -> Floats:
        neither, one, both = pair_expansion(self.N, self.n)
        singles = np.add.outer(self._pair_pi, self._pair_pi)
        return neither + one * singles + both * durbin_pairs(self._pair_pi / 2)

    def log_probability(self, samples: Ints) -> Floats:
        P = self._pair_pi / 2
        boosted = P / (1 - 2 * P)
        held = P[samples]
        others = held @ (1 - np.eye(self.n))
        pairs = 2 * (boosted[samples] * others).sum(axis=1) / (1 + boosted.sum())
        return log_or_minus_infinity(pairs) - log_ways(self.N - 2, self.n - 2)


def pair_expansion(N: int, n: int) -> tuple[float, float, float]:
    """The constants of (2.2.45): πkl = a + b(πk** + πl**) + c·πkl** when a pair grows to n units."""
    if n == 2:
        return 0, 0, 1
    ways = (N - 2) * (N - 3)
    return (n - 2) * (n - 3) / ways, (N - n) * (n - 2) / ways, (N - n) * (N - n - 1) / ways
