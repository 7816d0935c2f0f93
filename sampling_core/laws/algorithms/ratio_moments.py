"""The mean and mean square of a ratio A/B of two sums over the sample, without listing samples.

1/B is the integral of exp(−tB) over t > 0, and 1/B² that of t·exp(−tB). Where p(s) is a product
over the units, exp(−tB) only lowers each unit's odds. So at each t the moments of A are those of
independent trials, with or without a given number of successes.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from ...numerics.arrays import Floats
from ...progress import pulse
from .poisson_binomial import Trials, centred

EXACT_UNITS = 3_000
"""With a fixed count, a normal approximation to the trials takes over beyond this."""

_STEP = 0.28
_FIRST_NODE = -3.4
_LOG_NEGLIGIBLE = -60


class RatioMoments(NamedTuple):
    """An empty sample adds nothing to the two moments."""

    first: float
    second: float
    exact: bool
    empty: float = 0.0
    """The probability of an empty sample."""


_Tilted = Callable[[Floats], tuple[float, float, float]]
"""From log odds: the log of the sum over samples of their product, and the two moments of A."""


def _free(a: Floats, log_odds: Floats) -> tuple[float, float, float]:
    p = expit(log_odds)
    mean = float(p @ a)
    return float(np.logaddexp(0, log_odds).sum()), mean, mean**2 + float(p * (1 - p) @ a**2)


def _counted(a: Floats, count: int, exact: bool, log_odds: Floats) -> tuple[float, float, float]:
    # A unit far below the count-th is out either way, and its odds would cost the sum its digits.
    log_odds = np.maximum(log_odds, np.partition(log_odds, -count)[-count] - 600)
    p, q, shift = centred(log_odds, count)
    log_total = float(np.logaddexp(0, log_odds + shift).sum()) - count * shift
    if exact:
        total, first, second = Trials(p, q, count).moments(a)
        return log_total + math.log(total), first / total, second / total
    spread, excess = max(float(p @ q), 1e-300), float(p.sum() - count)
    centre = float(p * q @ a) / spread
    mean = float(p @ a) - excess * centre
    variance = float(p * q @ (a - centre) ** 2) * len(a) / (len(a) - 1)
    # The 1/2π keeps the chance of the count from passing 1 when the trials are all but settled.
    log_chance = -math.log(spread + 1 / (2 * math.pi)) / 2 - excess**2 / (2 * spread + 1)
    return log_total + log_chance, mean, mean**2 + variance


def inverse_moments(
    log_odds: Floats, count: int | None, a: Floats, b: Floats, *, exact: bool
) -> tuple[float, float, float]:
    """The means of A/B, A²/B and A²/B². They are NaN if B can be zero while A is not."""
    tilted: _Tilted = partial(_free, a) if count is None else partial(_counted, a, count, exact)
    typical = float(b @ expit(log_odds)) if count is None else _typical(log_odds, count, b)
    least = float(np.sort(b)[: count or 1].sum())
    last_t = 50 / (least if least > 0 else float(b[b > 0].min()))
    at_zero, sums, node = tilted(log_odds)[0], np.zeros(3), _FIRST_NODE
    # The trapezoid rule in u, with t = exp(u − exp(−u)), converges exponentially.
    while (t := math.exp(node - math.exp(-node)) / typical) < last_t:
        pulse()
        log_total, first, second = tilted(log_odds - t * b)
        weight = _STEP * t * (1 + math.exp(-node)) * math.exp(log_total - at_zero)
        sums += weight * np.array([first, second, t * second])
        if log_total - at_zero + 2 * math.log(last_t * typical) < _LOG_NEGLIGIBLE:
            break
        node += _STEP
    else:
        if least <= 0:
            sums[:] = np.nan
    return float(sums[0]), float(sums[1]), float(sums[2])


def _typical(log_odds: Floats, count: int, b: Floats) -> float:
    """A scale for t: the largest of the values of B that matter."""
    return max(float(np.abs(b) @ centred(log_odds, count)[0]), float(b.max()))


def ratio_moments(
    log_odds: Floats, count: int | None, a: Floats, b: Floats, *, own_odds: bool
) -> RatioMoments:
    """`own_odds` says that the law is these trials, and not merely close to them."""
    exact = own_odds and (count is None or len(a) <= EXACT_UNITS)
    first, _, second = inverse_moments(log_odds, count, a, b, exact=exact)
    empty = math.exp(-np.logaddexp(0, log_odds).sum()) if count is None else 0.0
    return RatioMoments(first, second, exact, empty)
