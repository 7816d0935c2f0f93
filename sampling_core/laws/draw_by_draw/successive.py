"""Laws whose next draw depends only on the *set* of units drawn so far."""

from abc import abstractmethod
from typing import NamedTuple

import numpy as np

from ... import limits
from ...numerics.arrays import Bools, Floats, Ints, membership, normed
from ...numerics.counting import incidence, pair_totals
from ..algorithms.guide_table import pick_in_rows
from ..algorithms.subsets import all_subsets, subset_numbers
from ..algorithms.working_probabilities import Solution, solve_working
from ..base import NOTHING_DRAWN, Space, StrictLaw, cache_sized


class Level(NamedTuple):
    """Every set of units that can have been drawn by some point, and its probability."""

    sets: Ints
    reach: Floats

    def free(self, N: int) -> Bools:
        return ~membership(self.sets, N)

    def after(self, weights: Floats) -> "Level":
        """The next level, when each set draws its next unit in proportion to its row of weights."""
        N = weights.shape[1]
        flow = weights * (self.reach / weights.sum(axis=1))[:, None]
        sets = all_subsets(N, self.sets.shape[1] + 1)
        reach = np.zeros(len(sets))
        for last in range(sets.shape[1]):
            reach += flow[subset_numbers(np.delete(sets, last, axis=1), N), sets[:, last]]
        return Level(sets, reach)


START = Level(*NOTHING_DRAWN)


def require_levels(N: int, n: int) -> None:
    """Refuse if the sets of up to n − 1 units are too many to go through."""
    cells = limits.ways(N, min(n - 1, N // 2)) * N
    sentence = "This needs a table of {} numbers, one for each unit after each set of earlier draws"
    limits.require(cells, limits.TABLE_CELLS, sentence)


def solve_draw(level: Level, wanted: Floats) -> Solution:
    """Working probabilities under which the draw after `level` takes each unit as often as wanted."""
    free = level.free(len(wanted)).astype(float)
    # Given that a unit is still free, its chance runs from 0 to 1, which suits the solver's odds.
    still_free = level.reach @ free
    return solve_working(
        lambda w: w * ((level.reach / (free @ w)) @ free) / still_free,
        wanted / still_free,
        normed(wanted),
    )


class DrawByDrawLaw(StrictLaw):
    def __init__(self, pi: Floats, n: int) -> None:
        super().__init__(pi, n)
        self.chunk = cache_sized(self.N)

    @abstractmethod
    def weights(self, free: Bools, drawn: int) -> Floats:
        """A row of weights for each row of units still free, after `drawn` draws."""

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        free, samples = np.ones((reps, self.N), dtype=bool), np.empty((reps, self.n), dtype=np.intp)
        for drawn in range(self.n):
            samples[:, drawn] = pick_in_rows(self.weights(free, drawn), rng)
            free[np.arange(reps), samples[:, drawn]] = False
        return samples

    def _before_last_draw(self) -> tuple[Level, Floats]:
        require_levels(self.N, self.n)
        level = START
        for drawn in range(self.n - 1):
            level = level.after(self.weights(level.free(self.N), drawn))
        return level, self.weights(level.free(self.N), self.n - 1)

    def joint(self) -> Floats:
        level, weights = self._before_last_draw()
        weights *= (level.reach / weights.sum(axis=1))[:, None]
        with_last = incidence(level.sets, self.N).T @ weights
        return pair_totals(level.sets, self.N, level.reach) + with_last + with_last.T

    def _list_samples(self) -> Space:
        limits.require_subsets(self.N, self.n)
        level, weights = self._before_last_draw()
        sets, reach = level.after(weights)
        return Space(sets[reach > 0], reach[reach > 0])


class WorkingLaw(DrawByDrawLaw):
    """Each draw has its own working probabilities, used among the units not yet drawn."""

    def __init__(self, pi: Floats, working: list[Floats]) -> None:
        super().__init__(pi, len(working))
        self._working = working

    def weights(self, free: Bools, drawn: int) -> Floats:
        return free * self._working[drawn]
