"""The product law, p(s) ∝ Πw: conditional Poisson sampling."""

import math

import numpy as np

from ..lazy import cached_property
from ..numerics.arrays import Floats, Ints, normed
from .base import FormulaLaw
from .ratios import RatioMoments, ratio_moments
from .tails import Tails
from .trials import Trials, centred, centred_values, never_zero, pairs_from
from .working import Solution, solve_working

_MOMENT_UNITS = 200_000


class ProductLaw(FormulaLaw):
    joins_every_pair = True  # every sample has a positive probability
    _marks: Floats | None = None
    """If set, p(s) is also multiplied by the sum of these over the sample."""

    def __init__(self, weights: Floats, n: int) -> None:
        super().__init__(len(weights), n)
        self._log_weights = np.log(weights)

    @cached_property
    def _centred(self) -> tuple[Floats, Floats, float]:
        return centred(self._log_weights, self.n)

    def _trials(self) -> tuple[Trials, Floats | None]:
        p, q, _ = self._centred
        return Trials(p, q, self.n), None if self._marks is None else p * self._marks

    @cached_property
    def log_total(self) -> float:
        """The log of the sum over all samples that p(s) is divided by."""
        trials, mark = self._trials()
        shift = self._centred[2]
        log_no_success = -float(np.logaddexp(0, self._log_weights + shift).sum())
        return math.log(trials.total(mark)) - log_no_success - self.n * shift

    @cached_property
    def _tails(self) -> Tails:
        return Tails(self._log_weights, self.n, self._marks)

    @property
    def chunk(self) -> int:
        return self._tails.chunk

    @property
    def draw_cost(self) -> int:
        return 4 * self.n + self.N * self.n // 200

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        return self._tails.draw(reps, rng)

    def inclusion(self) -> Floats:
        trials, mark = self._trials()
        return np.minimum(never_zero(trials.each(mark) / trials.total(mark)), 1)

    def joint(self) -> Floats:
        trials, mark = self._trials()
        left, right = trials.pair_factors(mark)
        return never_zero(pairs_from(left / trials.total(mark), right))

    def variance_of(self, values: Floats) -> float | None:
        if self.N > _MOMENT_UNITS:
            return None
        pi, (trials, mark) = self.inclusion(), self._trials()
        values = centred_values(values, pi)
        total, _, second = trials.moments(values, mark, float(pi @ values))
        return second / total

    def ratio_moments(self, a: Floats, b: Floats) -> RatioMoments:
        if self._marks is not None:
            return super().ratio_moments(a, b)
        return ratio_moments(self._log_weights, self.n, a, b, own_odds=True)

    def entropy(self) -> float | None:
        if self._marks is not None:
            return None
        return self.log_total - float(self.inclusion() @ self._log_weights)

    def log_probability(self, samples: Ints) -> Floats:
        logs = self._log_weights[samples].sum(axis=1) - self.log_total
        if self._marks is not None:
            logs += np.log(self._marks[samples].sum(axis=1))
        return np.asarray(logs)


def conditional_poisson_weights(pi: Floats, n: int) -> Solution:
    """The weights under which the product law has inclusion probabilities `pi`."""
    return solve_working(lambda w: ProductLaw(w, n).inclusion(), pi, normed(pi / (1 - pi)))
