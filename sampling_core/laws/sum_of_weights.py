"""The law p(s) ∝ Σq over the sample: Bueno's q-sampling, and all that it generalises."""

import numpy as np

from ..numerics.arrays import Bools, Floats, Ints, membership, without
from ..numerics.lazy import cached_property
from .algorithms.guide_table import Lottery
from .algorithms.ratio_moments import EXACT_UNITS, RatioMoments, inverse_moments, ratio_moments
from .algorithms.subsets import completed_at_random, log_ways, smallest
from .base import FormulaLaw, log_or_minus_infinity


class SumLaw(FormulaLaw):
    """The q sum to 1. Some may be negative, as long as no n of them have a negative sum."""

    quick_log_probability = joint_is_a_formula = True

    def __init__(self, q: Floats, n: int) -> None:
        super().__init__(len(q), n)
        self.q = self.sum_weights = q
        self.joins_every_pair = bool(np.partition(q, n - 1)[:n].sum() > 0)
        self.draw_cost = n

    @cached_property
    def _lottery(self) -> Lottery:
        return Lottery(np.maximum(self.q, 0))

    def _propose(self, reps: int, rng: np.random.Generator) -> Ints:
        return completed_at_random(rng, self._lottery.draw(rng, (reps, 1)), self.N, self.n)

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        samples = self._propose(reps, rng)
        # A proposal has probability ∝ the sum of its positive q; thin it down to the whole sum.
        pending = np.arange(reps if self.q.min() < 0 else 0)
        while len(pending):
            q = self.q[samples[pending]]
            bar = rng.random(len(pending)) * np.maximum(q, 0).sum(axis=1)
            pending = pending[bar >= q.sum(axis=1)]
            samples[pending] = self._propose(len(pending), rng)
        return samples

    def selected_by(self, numbers: Floats, theta: Floats) -> Bools:
        """This and `numbers_given` are for equal q, where the sample is the n smallest numbers."""
        return membership(smallest(numbers, self.n), self.N)

    def numbers_given(self, held: Bools, rng: np.random.Generator) -> Floats:
        numbers, order = np.empty(self.N), np.lexsort((rng.random(self.N), ~held))
        numbers[order] = np.sort(rng.random(self.N))
        return numbers

    def inclusion(self) -> Floats:
        N, n = self.N, self.n
        return ((N - n) * self.q + (n - 1)) / (N - 1)

    def together(self, units: list[int]) -> float:
        """Bueno's (26): the probability that all these units are in the sample."""
        N, n, r = self.N, self.n, len(units)
        if not 0 < r <= n:
            return float(r == 0)
        ways = np.prod((n - np.arange(1, r)) / (N - np.arange(1, r))) / (N - r)
        return float(ways * ((N - n) * self.q[units].sum() + n - r))

    def given(self, drawn: list[int]) -> Floats:
        """Each other unit's inclusion probability, given that `drawn` are in the sample."""
        left = self.n - len(drawn)
        weights = without((self.N - self.n) * (self.q[drawn].sum() + self.q) + (left - 1), drawn)
        return np.asarray(left * weights / weights.sum())

    def joint(self) -> Floats:
        N, n = self.N, self.n
        return np.asarray(
            ((N - n) * np.add.outer(self.q, self.q) + (n - 2)) * ((n - 1) / (N - 1) / (N - 2))
        )

    def variance_of(self, values: Floats) -> float:
        """πkl is a constant plus a term for each unit, so the double sum needs no matrix."""
        N, n, pi = self.N, self.n, self.inclusion()
        t = values - pi @ values / n
        own = np.zeros(N)
        if n > 1:
            own = ((N - n) * self.q + (n - 2) / 2) * ((n - 1) / (N - 1) / (N - 2))
        return float((pi - 2 * own) @ t**2 + 2 * (own @ t) * t.sum())

    def ratio_moments(self, a: Floats, b: Floats) -> RatioMoments:
        equal = np.zeros(self.N)
        if np.ptp(self.q) == 0:
            return ratio_moments(equal, self.n, a, b, own_odds=True)
        if not np.allclose(b, self.q, rtol=1e-13, atol=0):
            return super().ratio_moments(a, b)
        # p(s) is that of simple random sampling times BN/n, which cancels one B.
        exact = self.N <= EXACT_UNITS
        second = inverse_moments(equal, self.n, a, b, exact=exact)[1]
        return RatioMoments(float(a.sum()), second * self.N / self.n, exact)

    def entropy(self) -> float | None:
        return float(log_ways(self.N, self.n)) if np.ptp(self.q) == 0 else None

    def log_probability(self, samples: Ints) -> Floats:
        sums = self.q[samples].sum(axis=1)
        return log_or_minus_infinity(sums) - log_ways(self.N - 1, self.n - 1)
