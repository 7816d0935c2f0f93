"""Designs with n = 2 whose πkl minimise a convex sum, with each row adding up to its πk.

At the optimum a pair's πkl depends only on the sum of two multipliers, one for each unit. Newton's
method on those N multipliers replaces a search over N² probabilities.
"""

from collections.abc import Callable

import numpy as np

from ... import limits
from ...errors import NotApplicable
from ...numerics.arrays import Bools, Floats

_MOST_UNITS = 500

_Response = Callable[[Floats], tuple[Floats, Floats] | None]
"""From the sums of multipliers: the πkl and how fast they fall, or None outside their range."""


def most_stable_pairs(pi: Floats, gamma: float) -> tuple[Floats, float]:
    """Minimise Σ c(πkπl − πkl)²/πkl, with c = (πk^(2γ−2) + πl^(2γ−2))²."""
    apart = _apart(pi)
    product = np.outer(pi, pi) * apart
    c = np.add.outer(pi ** (2 * gamma - 2), pi ** (2 * gamma - 2)) ** 2

    def response(sums: Floats) -> tuple[Floats, Floats] | None:
        room = np.where(apart, c + sums, c)
        if room.min() <= 0:
            return None
        pairs = product * np.sqrt(c / room)
        return pairs, pairs / (2 * room)

    pairs = _matched(response, pi)
    return pairs, float(((c * (product - pairs) ** 2)[apart] / pairs[apart]).sum() / 2)


def most_even_pairs(pi: Floats) -> tuple[Floats, float]:
    """Minimise Σ(πkπl − πkl)², with no πkl below zero."""
    apart = _apart(pi)
    product = np.outer(pi, pi) * apart

    def response(sums: Floats) -> tuple[Floats, Floats]:
        # The small slope on pairs at zero keeps Newton's equations solvable.
        return np.maximum(product - sums, 0) * apart, np.where(product > sums, 1, 1e-9) * apart

    pairs = _matched(response, pi)
    pairs[pairs < 1e-15 * np.minimum.outer(pi, pi)] = 0
    return pairs, float(((product - pairs) ** 2).sum() / 2)


def _apart(pi: Floats) -> Bools:
    limits.require(len(pi), _MOST_UNITS, "This optimises the πkl of all pairs of {} units")
    return ~np.eye(len(pi), dtype=bool)


def _matched(response: _Response, pi: Floats) -> Floats:
    multipliers = np.zeros(len(pi))
    state = response(np.zeros((len(pi), len(pi))))
    assert state is not None
    for _ in range(200):
        pairs, slopes = state
        excess = pairs.sum(axis=1) - pi
        if (np.abs(excess) <= 2e-15 * pi).all():
            break
        scale = 1 / np.sqrt(slopes.sum(axis=1))
        system = slopes * np.outer(scale, scale) + np.eye(len(pi)) * (1 + 1e-13)
        move = scale * np.linalg.solve(system, scale * excess)
        for length in 0.5 ** np.arange(60):
            moved = multipliers + length * move
            tried = response(np.add.outer(moved, moved))
            # Going far past the best point on this line would show as a reversed slope.
            if tried is not None and (tried[0].sum(axis=1) - pi) @ move >= -0.1 * (excess @ move):
                break
        else:
            break
        settled = np.abs(excess / pi).max() < 1e-12
        multipliers, state = moved, tried
        if settled:
            break
    if (np.abs(state[0].sum(axis=1) - pi) > np.minimum(1e-11, 1e-6 * pi)).any():
        raise NotApplicable(
            "The search for the best πkl did not meet the targets on these sizes. Use more even "
            "sizes, or Procedure 8 (Brewer)."
        )
    return state[0]
