"""Solving for working probabilities that give a target."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from ...errors import NotApplicable
from ...numerics.arrays import Floats
from ...numerics.notation import num
from ...progress import tracked

GOAL = 2e-14
_ACCEPTABLE = 1e-10
_MOST_ROUNDS = 400
_MEMORY = 8
_PATIENCE = 25


class Solution(NamedTuple):
    history: list[Floats]
    """The working probabilities of each round. The last is the answer."""
    errors: list[float]

    @property
    def working(self) -> Floats:
        return self.history[-1]


def solve_working(achieved: Callable[[Floats], Floats], target: Floats, start: Floats) -> Solution:
    """Find working probabilities w, summing to 1, with `achieved(w)` equal to `target`.

    Each round multiplies a unit's weight by its target odds over its achieved odds. Anderson
    mixing of the last few rounds removes both the oscillation and the crawl of that simple rule.
    """
    logs, goal = np.log(start), _log_odds(target)
    found = Solution([], [])
    tried: list[tuple[Floats, Floats]] = []
    best, best_miss = 0, np.inf
    for turn in tracked(range(_MOST_ROUNDS), "Solving for the working probabilities"):
        working = np.maximum(softmax(logs), 1e-250)
        result = achieved(working)
        miss, error = misses(result, target)
        found.history.append(working)
        found.errors.append(error)
        if miss < best_miss:
            best, best_miss = turn, miss
        if miss < GOAL or turn - best > (2 if best_miss < 1e-12 else _PATIENCE):
            break
        step = goal - _log_odds(result)
        tried = [*tried[-_MEMORY:], (logs, step)]
        logs = _mixed(tried, np.sqrt(np.minimum(1, 1e4 * (1 - target))))
    if best_miss > _ACCEPTABLE:
        raise NotApplicable(
            f"The working probabilities did not converge: after {len(found.errors)} rounds the "
            f"target was still missed by {num(found.errors[best], 2)}. Use more even sizes, or "
            "Procedure 11 (Rao-Sampford), which needs no iteration."
        )
    return Solution(found.history[: best + 1], found.errors[: best + 1])


def misses(result: Floats, target: Floats) -> tuple[float, float]:
    """The largest miss, with and without weight on tiny targets, whose units would be badly weighted."""
    errors = np.abs(result - target)
    return float((errors / np.minimum(1, 1e4 * target)).max()), float(errors.max())


def _log_odds(p: Floats) -> Floats:
    return np.log(np.maximum(p, 1e-300) / np.maximum(1 - p, 1e-15))


def _mixed(tried: list[tuple[Floats, Floats]], trust: Floats) -> Floats:
    """The next point. `trust` plays down the odds of units so near 1 that they are mostly noise."""
    points, steps = (np.array(part) for part in zip(*tried, strict=True))
    move = 0.8 * steps[-1]
    if len(tried) > 1:
        changes = np.diff(steps, axis=0)
        blend = np.linalg.lstsq((changes * trust).T, steps[-1] * trust, rcond=1e-10)[0]
        move = move - blend @ (np.diff(points, axis=0) + 0.8 * changes)
    return np.asarray(points[-1] + move * min(1, 4 / max(np.abs(move).max(), 1e-300)))
