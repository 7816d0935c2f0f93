"""Confidence intervals: Student's t, one that allows for skewness, and one for a proportion."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv, stdtrit

from ..errors import BadInput
from ..numerics.arrays import Floats, Ints, quotient
from ..numerics.checks import real_number


class Skewness(NamedTuple):
    """Two third moments of an estimate, over the cube of its standard error. Those of strata add up."""

    own: Floats
    """The estimate's third cumulant."""
    with_variance: Floats
    """Its covariance with its variance estimate."""


def skewness_of(
    t: Floats, q: Floats, counts: Floats, sums: Callable[[Floats], Floats], *, centred: bool
) -> Skewness:
    """Each draw's part, from its term in standard errors, q = 1 − π, and the draws in its stratum.

    `sums` gives each draw the sum over its stratum. Terms are `centred` unless the sample size is random.
    """
    factor: Floats = np.ones(1)
    if centred:
        t = t - quotient(sums(q * t), sums(q), 0)
        factor = quotient(counts**2, (counts - 1) * (counts - 2), 0)
    cubes = factor * q * t * t * t
    return Skewness((2 * q - 1) * cubes, q * cubes)


def check_level(level: float) -> None:
    if not 0 < real_number(level, "The confidence level") < 1:
        raise BadInput(
            f"The confidence level must lie between 0 and 1, such as 0.95, but it is {level}."
        )


def _quantiles(freedom: Ints, level: float) -> Floats:
    check_level(level)
    fewest = max(int(freedom.min()), 1)
    quantiles = stdtrit(np.arange(fewest, max(int(freedom.max()), fewest) + 1), (1 + level) / 2)
    return np.where(freedom > 0, quantiles[np.maximum(freedom - fewest, 0)], np.nan)


def reach_of(freedom: float) -> float:
    """The standard errors in a 95% margin of error."""
    return float(stdtrit(min(max(freedom, 1), 1e9), 0.975))


def standard_errors(variances: Floats) -> Floats:
    return np.sqrt(np.where(variances >= 0, variances, np.nan))


def half_widths(variances: Floats, freedom: Ints, level: float) -> Floats:
    """Half of each t interval, and NaN where there is none."""
    return standard_errors(variances) * _quantiles(freedom, level)


def robust_reaches(
    variances: Floats, freedom: Ints, skewness: Skewness, level: float
) -> tuple[Floats, Floats]:
    """How far each interval reaches below its estimate, and above it.

    It is Hall's (1992) interval joined with the t interval, because Hall's alone makes some ratios' worse.
    """
    t = _quantiles(freedom, level)
    a, b = (3 * skewness.with_variance - skewness.own) / 6, skewness.own / 6

    def hall(z: Floats) -> Floats:
        # This is (root − 1)/a, in a form that holds at a = 0.
        root = np.cbrt(1 + 3 * a * (z - b))
        return np.asarray(3 * (z - b) / (root * root + root + 1))

    errors = standard_errors(variances)
    return errors * np.fmax(hall(t), t), errors * np.fmax(-hall(-t), t)


def proportion_limits(
    p: float, variance: float, freedom: int, answers: int, kish: float, level: float
) -> tuple[float, float]:
    """Korn and Graubard's (1998) interval: Clopper and Pearson's, at the effective sample size.

    That size is at most Kish's, which also serves when the variance estimate is zero or has no degrees of freedom.
    """
    simple, own = (_quantiles(np.array([df]), level)[0] for df in (answers - 1, freedom))
    if np.isnan(kish) or not variance >= 0:
        return np.nan, np.nan
    trials = kish
    if variance > 0 and 0 < p < 1:
        trials = np.fmin(p * (1 - p) / variance * (simple / own) ** 2, kish)
    yes, no, tail = p * trials, (1 - p) * trials, (1 - level) / 2
    return (
        float(betaincinv(yes, no + 1, tail)) if p > 0 else 0.0,
        float(betaincinv(yes + 1, no, 1 - tail)) if p < 1 else 1.0,
    )
