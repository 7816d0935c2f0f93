"""Laws that are given by a list of samples, or by a table of pairs."""

from collections.abc import Callable

import numpy as np

from .. import limits
from ..numerics.arrays import Floats, Ints
from ..numerics.lazy import cached_property
from .algorithms.guide_table import Lottery
from .base import FormulaLaw, Law, Space, StrictLaw, log_or_minus_infinity, merged


class ListedLaw(Law):
    def __init__(self, samples: Ints, probabilities: Floats, N: int) -> None:
        super().__init__(N, samples.shape[1])
        self._listed = merged(samples, probabilities)
        self.high_entropy = 2 * len(self._listed.units) > limits.ways(N, self.n)

    @cached_property
    def _lottery(self) -> Lottery:
        return Lottery(self._listed.probabilities)

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        return self._listed.units.take(self._lottery.draw(rng, reps), axis=0)

    def _list_samples(self) -> Space:
        return self._listed


class PairLaw(StrictLaw, FormulaLaw):
    """A design with n = 2 and inclusion probabilities `pi`. Its πkl are its p(s).

    The table is made only when it is needed, so that stepping works on any population.
    """

    def __init__(self, pi: Floats, table: Callable[[], Floats]) -> None:
        super().__init__(pi, 2)
        self._make_table = table

    @cached_property
    def _table(self) -> Floats:
        limits.require(self.N, limits.JOINT_UNITS, "This needs a table of all pairs of {} units")
        return np.triu(self._make_table(), 1)

    @cached_property
    def _lottery(self) -> Lottery:
        return Lottery(self._table.ravel())

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        return np.column_stack(np.divmod(self._lottery.draw(rng, reps), self.N))

    def joint(self) -> Floats:
        return self._table + self._table.T

    def log_probability(self, samples: Ints) -> Floats:
        return log_or_minus_infinity(self._table[samples.min(axis=1), samples.max(axis=1)])


def durbin_pairs(P: Floats, n: int = 2) -> Floats:
    """Equation (2.2.9): the πkl that Brewer's, Durbin's and Sampford's procedures share at n = 2.

    For a larger n they are scaled up, which is an approximation.
    """
    boost = 1 / (1 - 2 * P)
    return n * (n - 1) * np.outer(P, P) * np.add.outer(boost, boost) / (1 + P @ boost)
