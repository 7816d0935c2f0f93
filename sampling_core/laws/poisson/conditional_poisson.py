"""The product law, p(s) ∝ Πw: conditional Poisson sampling."""

import math
from collections.abc import Callable

import numpy as np

from ...numerics.arrays import Floats, Ints, normed
from ...numerics.lazy import cached_property
from ...progress import pulse
from ..algorithms.poisson_binomial import (
    SERIES_UNITS,
    Trials,
    centred,
    centred_values,
    never_zero,
    pairs_from,
)
from ..algorithms.ratio_moments import RatioMoments, ratio_moments
from ..algorithms.working_probabilities import GOAL, Solution, misses, solve_working
from ..base import FormulaLaw, cache_sized
from .list_sequential import Tails
from .rejection import Conditioned

_MOMENT_UNITS = 200_000


class ProductLaw(FormulaLaw):
    joins_every_pair = has_joint_among = quick_log_probability = True
    _marks: Floats | None = None
    """If set, p(s) is also multiplied by the sum of these over the sample."""

    def __init__(self, weights: Floats, n: int) -> None:
        super().__init__(len(weights), n)
        self._log_weights = np.log(weights)
        self.draw_cost = 4 * n + self.N * n // 200

    @cached_property
    def _centred(self) -> tuple[Floats, Floats, float]:
        return centred(self._log_weights, self.n)

    @cached_property
    def _trials(self) -> tuple[Trials, Floats | None]:
        p, q, _ = self._centred
        return Trials(p, q, self.n), None if self._marks is None else p * self._marks

    @cached_property
    def log_total(self) -> float:
        """The log of the sum over all samples that p(s) is divided by."""
        trials, mark = self._trials
        shift = self._centred[2]
        log_no_success = -float(np.logaddexp(0, self._log_weights + shift).sum())
        return math.log(trials.total(mark)) - log_no_success - self.n * shift

    @cached_property
    def _tails(self) -> Tails:
        return Tails(self._log_weights, self.n, self._marks)

    @cached_property
    def _conditioned(self) -> Conditioned:
        return Conditioned(*self._centred[:2], self.n, self._marks)

    def _quickest(self, reps: int) -> Callable[[int, np.random.Generator], Ints]:
        if self._tails.kept:
            return self._tails.draw
        free = self._conditioned
        costs = (free.cost_by_points(reps), free.cost_by_trials(reps), self._tails.cost(reps))
        return (free.by_points, free.by_trials, self._tails.draw)[costs.index(min(costs))]

    @cached_property
    def chunk(self) -> int:
        by_table = self._quickest(self._tails.chunk) == self._tails.draw
        return self._tails.chunk if by_table else cache_sized(self.n)

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        return self._quickest(reps)(reps, rng)

    def draw_for_steps(self, rng: np.random.Generator) -> Ints:
        """Always through the table, so that a seed keeps its sample."""
        return np.asarray(self._tails.draw(1, rng)[0])

    def inclusion(self) -> Floats:
        trials, mark = self._trials
        return np.minimum(never_zero(trials.each(mark) / trials.total(mark)), 1)

    def joint_among(self, units: Ints) -> Floats:
        trials, mark = self._trials
        left, right = trials.pair_factors(mark, units)
        return never_zero(pairs_from(left / trials.total(mark), right))

    def variance_of(self, values: Floats) -> float | None:
        if self.N > _MOMENT_UNITS:
            return None
        pi, (trials, mark) = self.inclusion(), self._trials
        values = centred_values(values, pi)
        total, _, second = trials.moments(values, mark, float(pi @ values))
        return second / total

    def ratio_moments(self, a: Floats, b: Floats) -> RatioMoments:
        if self._marks is not None:
            return super().ratio_moments(a, b)
        return ratio_moments(self._log_weights, self.n, a, b, own_odds=True)

    def every_sample_possible(self) -> bool:
        return True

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
    if len(pi) > SERIES_UNITS and (solution := _by_plain_steps(pi, n)):
        return solution
    return solve_working(lambda w: ProductLaw(w, n).inclusion(), pi, normed(pi / (1 - pi)))


def _by_plain_steps(pi: Floats, n: int) -> Solution | None:
    """Scaling the odds by target over achieved shrinks the miss about Σπ(1 − π) times a round.

    On a large frame that is nearly always enough, and far cheaper than `solve_working`.
    """
    found, goal, last = Solution([], []), pi / (1 - pi), np.inf
    odds = goal
    while True:
        pulse()
        q = 1 / (1 + odds)
        trials = Trials(odds * q, q, n)
        achieved = trials.each() / trials.total()
        miss, error = misses(achieved, pi)
        if not miss < last / 10:
            return found if last < 1e-12 else None
        found.history.append(normed(odds))
        found.errors.append(error)
        if miss < GOAL:
            return found
        odds, last = odds * goal * np.maximum(1 - achieved, 1e-15) / achieved, miss
