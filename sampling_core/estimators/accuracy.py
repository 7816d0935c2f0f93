"""An estimator's true mean and variance under a design, without simulation."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from .. import limits
from ..errors import TooLarge
from ..laws.base import Batch
from ..numerics.arrays import Floats, Ints, quotient
from .applying import terms_of
from .influence import influence_of
from .selection import Selection
from .stages import TwoStages, expected_hits
from .strata import Composed, Strata
from .theory import multinomial_variance
from .totals import ESTIMATORS, FITTED, HH, HT, NOMINAL, REGRESSION, Estimator

_LISTED_WORK, _FEW_UNITS = 30_000_000, 10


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


def _tells_apart(selection: Selection) -> bool:
    """Whether the weights, or the replicates of a variance estimate, hang on more than the units."""
    return selection.repeats or isinstance(selection, TwoStages)


def every_sample(selection: Selection, estimator: Estimator) -> tuple[Batch, Floats] | None:
    """All that the estimator can tell apart, with their probabilities, if they are few enough."""
    try:
        batch, chances = selection.listed(ordered=estimator.ordered or _tells_apart(selection))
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
    if estimator.key == REGRESSION or (isinstance(selection, Composed) and estimator.key in FITTED):
        return Accuracy()
    if isinstance(selection, Composed):
        return added(selection, variance_parts(selection, estimator, by_formula).values())
    y, found = selection.y, Accuracy()
    if estimator.fraction is not None:
        found = _of_ratio(selection, estimator, *estimator.fraction(selection))
    elif estimator.divisors is not None:
        if estimator.key == HH or selection.has_pi:
            found = _of_sum(selection, estimator, quotient(y, estimator.divisors(selection), 0))
    elif (counts := selection.group_counts) is not None:
        found = Accuracy(y.sum(), crowding(counts) * multinomial_variance(y, selection.P, 1))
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
    if isinstance(selection, Composed) and selection.n and estimator.key not in FITTED:
        return added(selection, variance_parts(selection, estimator, best_formula).values())
    found = Accuracy()
    if selection.quick_pi or estimator.fraction is not None or not selection.n:
        found = by_formula(selection, estimator)
    if found.exact and math.isfinite(found.variance):
        return found
    if listed := every_sample(selection, estimator):
        mean, sd = mean_and_sd(terms_of(selection, estimator, listed[0]).totals, listed[1])
        return Accuracy(selection.certain_total + mean, sd**2)
    if math.isfinite(found.variance) or not estimator.tame:
        return found
    return roughly(selection, estimator)


def quick_formula(selection: Selection, estimator: Estimator) -> Accuracy:
    """The same, but with no table of pairs or list of samples unless the units are very few."""
    if isinstance(selection, Composed) and selection.n and estimator.key not in FITTED:
        return added(selection, variance_parts(selection, estimator, quick_formula).values())
    at_once = (
        selection.quick_pi and selection.variance_of(np.zeros(selection.N)) is not None
        if selection.n
        else True
    )
    if at_once or selection.group_counts is not None or selection.N <= _FEW_UNITS:
        return best_formula(selection, estimator)
    return roughly(selection, estimator)


def roughly(selection: Selection, estimator: Estimator) -> Accuracy:
    influence = influence_of(selection, estimator)
    return Accuracy(_rough_mean(selection, estimator, influence.hits), influence.variance, False)


def added(selection: Selection, parts: Iterable[Accuracy]) -> Accuracy:
    means, variances, exact = zip(*parts, strict=True)
    return Accuracy(selection.certain_total + sum(means), sum(variances), all(exact))


def variance_parts(
    selection: Selection, estimator: Estimator, formula: Callable[[Selection, Estimator], Accuracy]
) -> dict[str, Accuracy]:
    """By stratum or by stage, for an estimator that is not fitted across them. No mean counts take-all units."""

    def by_chance(part: Selection, own: Estimator) -> Accuracy:
        found = formula(part, own)
        return found._replace(mean=found.mean - part.certain_total)

    if isinstance(selection, Strata):
        return {
            name: by_chance(part, estimator)
            for name, part in zip(selection.names, selection.parts, strict=True)
        }
    if not isinstance(selection, TwoStages):
        return {"the sample": by_chance(selection, estimator)}
    outer, inner = (ESTIMATORS[key] for key in selection.stage_estimators)
    means, variances, exact = map(
        np.array, zip(*(formula(part, inner) for part in selection.within), strict=True)
    )
    between = formula(selection.first.with_y(np.nan_to_num(means)), outer)
    squares = selection.first.in_population(_squared_weights(selection))
    reached = squares > 0
    mean = between.mean - selection.certain_total if np.isfinite(means[reached]).all() else math.nan
    within = float(squares[reached] @ variances[reached])
    return {
        "between clusters": between._replace(mean=mean),
        "within clusters": Accuracy(
            0.0, within, bool(exact[reached].all()) and outer.key != NOMINAL
        ),
    }


def _squared_weights(selection: TwoStages) -> Floats:
    """For each cluster, the mean of the sum of its hits' squared weights."""
    first, divisors = selection.first, selection.cluster_divisors
    squares = np.ones(first.N)
    for part in first.parts if isinstance(first, Strata) else [first]:
        own = first.numbers_of(part.positions)
        if part.group_counts is not None:
            squares[own] += crowding(part.group_counts) * (1 / part.P - 1)
        else:
            hits = part.pi if selection.stage_estimators[0] == HT else expected_hits(part)
            squares[own] = quotient(hits, divisors[own] ** 2, 0)
    return squares


def crowding(counts: Ints) -> float:
    """The chance that two units share a random group."""
    N = int(counts.sum())
    return (int(counts @ counts) - N) / (N * (N - 1))


def _rough_mean(selection: Selection, estimator: Estimator, hits: Floats) -> float:
    if estimator.fraction is not None:
        a, b = estimator.fraction(selection)
        return selection.certain_total + float(hits @ a / (hits @ b))
    if estimator.divisors is None or estimator.key in (HT, HH):
        return selection.certain_total + float(selection.y[hits > 0].sum())
    chances = selection.pi if selection.quick_pi and selection.has_pi else hits
    return selection.certain_total + float(chances @ (selection.y / estimator.divisors(selection)))
