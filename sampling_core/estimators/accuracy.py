"""An estimator's true mean and variance under a design, without simulation."""

import math
from typing import NamedTuple

import numpy as np

from .. import limits
from ..errors import TooLarge
from ..laws.base import Batch
from ..numerics.arrays import Floats, quotient
from .influence import influence_of
from .selection import Selection
from .theory import multinomial_variance
from .totals import HH, HT, Estimator

_LISTED_WORK = 30_000_000


class Accuracy(NamedTuple):
    """NaN where there is no value. Moments are over the samples that define the estimate."""

    mean: float = math.nan
    variance: float = math.nan
    exact: bool = True


def linear_variance(t: Floats, pi: Floats, joint: Floats, *, fixed_size: bool) -> float:
    """The variance of Σt over the sample's distinct units."""
    if fixed_size:  # a common shift of t then changes nothing, and removing it saves digits
        t = t - pi @ t / pi.sum()
    return float(t @ (joint - np.outer(pi, pi)) @ t)


def every_sample(selection: Selection, estimator: Estimator) -> tuple[Batch, Floats] | None:
    """All that the estimator can tell apart, with their probabilities, if they are few enough."""
    try:
        batch, chances = selection.listed(ordered=estimator.ordered)
        limits.require(batch.units.size * batch.units.shape[1], _LISTED_WORK, "{}")
    except TooLarge:
        return None
    return batch, chances


def mean_and_sd(values: Floats, chances: Floats) -> tuple[float, float]:
    """Of the finite values. `hypot` cannot overflow, as a square of variances would."""
    defined = np.isfinite(values)
    if not defined.any():
        return math.nan, math.nan
    weights = chances[defined] / chances[defined].sum()
    centre = float(values[defined][chances[defined].argmax()])
    offsets = values[defined] - centre
    shift = float(weights @ offsets)
    return centre + shift, math.hypot(*(np.sqrt(weights) * (offsets - shift)).tolist())


def by_formula(selection: Selection, estimator: Estimator) -> Accuracy:
    """Exact where a formula is. For a ratio, an approximation may stand in, and is marked."""
    if selection.n == 0:
        return Accuracy(selection.certain_total, 0.0)
    y, found = selection.y, Accuracy()
    if estimator.fraction is not None:
        found = _of_ratio(selection, estimator, *estimator.fraction(selection))
    elif estimator.divisors is not None:
        if estimator.key == HH or selection.has_pi:
            found = _of_sum(selection, estimator, quotient(y, estimator.divisors(selection), 0))
    elif (counts := selection.group_counts) is not None:
        crowding = (int(counts @ counts) - selection.N) / (selection.N * (selection.N - 1))
        found = Accuracy(y.sum(), crowding * multinomial_variance(y, selection.P, 1))
    elif estimator.unbiased(selection):
        found = Accuracy(y.sum())
    mean = selection.certain_total + float(found.mean)
    return Accuracy(mean, max(float(found.variance), 0.0), found.exact)


def _of_sum(selection: Selection, estimator: Estimator, t: Floats) -> Accuracy:
    y, distinct_of_many = selection.y, selection.repeats and estimator.key == HT
    if estimator.key == HH:
        mean = y.sum()
    else:
        mean = y[selection.pi > 0].sum() if estimator.unbiased(selection) else selection.pi @ t
    variance = None if distinct_of_many else selection.variance_of(t)
    if variance is None and (distinct_of_many or not selection.repeats) and selection.has_joint:
        variance = linear_variance(
            t, selection.pi, selection.joint, fixed_size=selection.distinct_and_fixed
        )
    return Accuracy(float(mean), math.nan if variance is None else variance)


def _of_ratio(selection: Selection, estimator: Estimator, a: Floats, b: Floats) -> Accuracy:
    if selection.repeats:
        return Accuracy()
    # Residuals about the ratio's own centre lose no digits, and their scale keeps squares in range.
    unbiased = estimator.unbiased(selection)
    weights = np.ones(selection.N) if unbiased else selection.rough_pi
    centre = float(weights @ a / (weights @ b))
    residuals = a - centre * b
    scale = float(np.abs(residuals).max()) or 1.0
    first, second, exact, empty = selection.ratio_moments(residuals / scale, b)
    first, second = first * scale, second * scale**2
    if estimator.zero_if_empty:
        first, second = first - empty * centre, second + empty * centre**2
    else:
        first, second = first / (1 - empty), second / (1 - empty)
    return Accuracy(centre + first, second - first**2, exact)


def best_formula(selection: Selection, estimator: Estimator) -> Accuracy:
    """Exact where that is quick, and otherwise an approximation that sees every unit."""
    found = Accuracy()
    if selection.quick_pi or estimator.fraction is not None or not selection.n:
        found = by_formula(selection, estimator)
    if found.exact and math.isfinite(found.variance):
        return found
    if listed := every_sample(selection, estimator):
        mean, sd = mean_and_sd(estimator.terms(selection, listed[0]).totals, listed[1])
        return Accuracy(selection.certain_total + mean, sd**2)
    if math.isfinite(found.variance) or not estimator.tame:
        return found
    influence = influence_of(selection, estimator)
    return Accuracy(_rough_mean(selection, estimator, influence.hits), influence.variance, False)


def _rough_mean(selection: Selection, estimator: Estimator, hits: Floats) -> float:
    if estimator.fraction is not None:
        a, b = estimator.fraction(selection)
        return selection.certain_total + float(hits @ a / (hits @ b))
    if estimator.divisors is None or estimator.key in (HT, HH):
        return selection.certain_total + float(selection.y[hits > 0].sum())
    chances = selection.pi if selection.quick_pi and selection.has_pi else hits
    return selection.certain_total + float(chances @ (selection.y / estimator.divisors(selection)))
