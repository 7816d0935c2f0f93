"""How far off an estimator is under a design. `accuracy` is the one way to ask."""

import math
from collections.abc import Mapping
from enum import Enum, auto
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from .. import limits, thresholds
from ..errors import TooLarge
from ..estimators.totals.catalogue import Estimator
from ..estimators.variances.approximations import (
    crowding,
    linear_variance,
    multinomial_variance,
    srs_variance,
)
from ..laws.base import Batch
from ..numerics.arrays import Floats, padded, quotient
from ..numerics.measure import Measure
from ..numerics.moments import Moments
from ..schemes.base import MeanAndVariance, Scheme

_LISTED_WORK = 30_000_000
_FEW_UNITS = 10
_REPS = 4_000
_CELLS = 40_000_000
_FEWEST_FITTED = 200
_FITTED_CELLS = 500_000
_FITTED_PAIRS = 20_000_000


class Effort(Enum):
    """How hard to work. The architecture page has the decision table."""

    ROUGH = auto()
    """Hájek's formula."""
    QUICK = auto()
    """Exact where that needs no table of pairs, and otherwise rough."""
    EXACT = auto()
    """Exact however long the formula takes, or else unknown."""
    FULL = auto()
    """The best figure that takes seconds, which may be simulated."""


class Accuracy(NamedTuple):
    """Over the samples that define the estimate. NaN where a figure is unknown."""

    bias: Measure = Measure()
    variance: Measure = Measure()
    squared_error: Measure = Measure()
    parts: Mapping[str, float] = MappingProxyType({})
    """The variance by stratum or by stage, where a formula splits it."""


def accuracy(
    selection: Scheme,
    estimator: Estimator | None = None,
    effort: Effort = Effort.FULL,
    seed: int = 0,
) -> Accuracy:
    """Of the design's default estimator, unless another is given."""
    estimator = estimator or selection.default_estimator
    found, parts = _worked_out(selection, estimator, effort)
    if effort is Effort.FULL and not found.exact:
        if estimator.fits_a_line or (estimator.fitted and (selection.strata or selection.clusters)):
            return _linearised_and_corrected(selection, estimator, seed)
        has_formula = estimator.divisors is not None or estimator.fraction is not None
        fits = has_formula and selection.high_entropy and selection.distinct_and_fixed
        if not fits and (simulated := _simulated(selection, estimator, seed)):
            return simulated
    if effort is Effort.EXACT and not found.exact:
        unbiased = not len(selection.unseen) and estimator.unbiased(selection)
        return Accuracy(Measure(0.0 if unbiased else math.nan))
    bias, variance = found.mean - selection.true_total, found.variance
    scale = float(np.abs(selection.population_y).sum())
    # What is left below these is rounding.
    if abs(bias) <= 1e-12 * scale:
        bias = 0.0
    if variance**0.5 <= 1e-13 * scale:
        variance = 0.0
    return Accuracy(
        bias=Measure(
            bias, approximate=not found.exact and not _surely_unbiased(selection, estimator)
        ),
        variance=Measure(variance, approximate=not found.exact),
        squared_error=Measure(variance + bias**2, approximate=not found.exact),
        parts={name: part.variance for name, part in parts.items()},
    )


def design_effect(selection: Scheme, error: Measure) -> Measure:
    """A variance or a mean squared error, over the variance of as many units by simple random sampling."""
    return error.over(srs_variance(selection.population_y, selection.expected_size))


def _worked_out(
    selection: Scheme, estimator: Estimator, effort: Effort
) -> tuple[MeanAndVariance, dict[str, MeanAndVariance]]:
    """The whole, and its parts."""
    if selection.n == 0:
        return MeanAndVariance(selection.certain_total, 0.0), {}
    if effort is Effort.ROUGH:
        return _linearised(selection, estimator), {}
    if not estimator.fitted and (
        parts := selection.variance_parts(
            estimator, lambda part, own: _worked_out(part, own, effort)[0]
        )
    ):
        means, variances, exact = zip(*parts.values(), strict=True)
        mean = selection.certain_total + sum(means)
        return MeanAndVariance(mean, sum(variances), all(exact)), parts
    return _of_the_whole(selection, estimator, effort), {}


def _of_the_whole(selection: Scheme, estimator: Estimator, effort: Effort) -> MeanAndVariance:
    if effort is Effort.EXACT:
        return _closed_form(selection, estimator)
    if effort is Effort.QUICK and not _is_quick(selection):
        return _linearised(selection, estimator)
    found = MeanAndVariance()
    if selection.quick_pi or estimator.fraction is not None:
        found = _closed_form(selection, estimator)
    if found.exact and math.isfinite(found.variance):
        return found
    if listed := every_sample(selection, estimator):
        mean, sd = mean_and_sd(selection.terms(estimator, listed[0]).totals, listed[1])
        return MeanAndVariance(selection.certain_total + mean, sd**2)
    if math.isfinite(found.variance) or not estimator.tame:
        return found
    return _linearised(selection, estimator)


def _is_quick(selection: Scheme) -> bool:
    if selection.group_counts is not None or selection.N <= _FEW_UNITS:
        return True
    return selection.quick_pi and selection.variance_of(np.zeros(selection.N)) is not None


def every_sample(selection: Scheme, estimator: Estimator) -> tuple[Batch, Floats] | None:
    """All that the estimator can tell apart, with their probabilities, if they are few enough."""
    # Then the weights, or the replicates of a variance estimate, hang on more than the units.
    ordered = estimator.ordered or selection.repeats or selection.stages > 1
    try:
        batch, chances = selection.listed(ordered=ordered)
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


def _closed_form(selection: Scheme, estimator: Estimator) -> MeanAndVariance:
    """For a ratio, an approximation may stand in, and is marked."""
    y, found = selection.y, MeanAndVariance()
    if estimator.fits_a_line or selection.strata or selection.clusters:
        return found
    if estimator.fraction is not None:
        found = _of_ratio(selection, estimator, *estimator.fraction(selection))
    elif estimator.divisors is not None:
        if estimator.by_hits or selection.has_pi:
            found = _of_sum(selection, estimator, quotient(y, estimator.divisors(selection), 0))
    elif (counts := selection.group_counts) is not None:
        found = MeanAndVariance(y.sum(), crowding(counts) * multinomial_variance(y, selection.P, 1))
    elif estimator.unbiased(selection):
        found = MeanAndVariance(y.sum())
    mean = selection.certain_total + float(found.mean)
    return MeanAndVariance(mean, max(float(found.variance), 0.0), found.exact)


def _of_sum(selection: Scheme, estimator: Estimator, t: Floats) -> MeanAndVariance:
    y, distinct_of_many = selection.y, selection.repeats and estimator.distinct_units
    if estimator.by_hits:
        mean = y.sum()
    else:
        mean = y[selection.pi > 0].sum() if estimator.unbiased(selection) else selection.pi @ t
    variance = None if distinct_of_many else selection.variance_of(t)
    if variance is None and (distinct_of_many or not selection.repeats) and selection.has_joint:
        variance = linear_variance(
            t, selection.pi, selection.joint, fixed_size=selection.distinct_and_fixed
        )
    return MeanAndVariance(float(mean), math.nan if variance is None else variance)


def _of_ratio(selection: Scheme, estimator: Estimator, a: Floats, b: Floats) -> MeanAndVariance:
    if selection.repeats:
        return MeanAndVariance()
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
    return MeanAndVariance(centre + first, second - first**2, exact)


def _linearised(selection: Scheme, estimator: Estimator) -> MeanAndVariance:
    influence = selection.influence(estimator)
    hits = influence.hits
    if estimator.fraction is not None:
        a, b = estimator.fraction(selection)
        mean = hits @ a / (hits @ b)
    elif estimator.by_target:
        quick = selection.quick_pi and not selection.integrals
        chances = selection.pi if quick and selection.has_pi else hits
        mean = chances @ (selection.y / selection.target)
    else:
        mean = selection.y[hits > 0].sum()
    return MeanAndVariance(selection.certain_total + float(mean), influence.variance, False)


def _linearised_and_corrected(selection: Scheme, estimator: Estimator, seed: int) -> Accuracy:
    """The formula sees every unit, and a simulation adds only what fitting the line costs."""
    rough = accuracy(selection, estimator, Effort.ROUGH)
    # What the fit costs shrinks with n, and so do the samples that it takes to see it.
    enough = max(_FITTED_PAIRS // max(selection.n, 1) ** 2, _FEWEST_FITTED)
    reps = min(_REPS, enough, _FITTED_CELLS // max(selection.draw_cost, selection.n))
    if reps < _FEWEST_FITTED or not rough.variance.value:
        return rough
    influence = selection.influence(estimator)
    batch = selection.draw(reps, np.random.default_rng(seed))
    errors = selection.terms(estimator, batch).totals - selection.y.sum()
    linear = padded(influence.effects)[batch.units].sum(axis=1) - influence.hits @ influence.effects
    if not np.isfinite(errors).all():
        return Accuracy()
    scale = rough.variance.value
    extra = Measure.mean_of((errors**2 - linear**2) / scale)
    true_error = influence.error_of_simulated_variance(reps)
    bias = Measure.mean_of(errors - linear - selection.unseen_total)
    unseen = rough.squared_error.value - scale
    if true_error > thresholds.TRUSTED_ERROR or extra.value <= -1:
        squared = Measure(scale * (1 + max(extra.value, 0)) + unseen, approximate=True)
    else:
        squared = Measure(
            scale * (1 + extra.value) + unseen,
            scale * max(extra.error or 0, true_error * abs(extra.value)),
        )
    return Accuracy(bias, squared._replace(value=max(squared.value - bias.value**2, 0)), squared)


def _surely_unbiased(selection: Scheme, estimator: Estimator) -> bool:
    if estimator.by_target and selection.integrals:
        return False  # its πk are near their targets, and it takes an integral to see how near
    return selection.quick_pi and estimator.unbiased(selection)


def _simulated(selection: Scheme, estimator: Estimator, seed: int) -> Accuracy | None:
    """None if some unit matters too much for how rarely it would be drawn."""
    reps, cost = _REPS, selection.draw_cost
    if selection.is_balanced_or_spread:  # `draw_cost` is kept low for the warnings' sake
        reps, cost = reps // 2, 4 * cost
    reps = min(reps, max(_CELLS // max(cost, selection.n), 1))
    true_error = selection.influence(estimator).error_of_simulated_variance(reps)
    if true_error > thresholds.TRUSTED_ERROR:
        return None
    batch = selection.draw(reps, np.random.default_rng(seed))
    totals = Moments.of(selection.terms(estimator, batch).totals)
    truth = selection.true_total - selection.certain_total
    variance, squared = Measure(*totals.sd()).squared(), Measure(*totals.rms(truth)).squared()
    least = true_error * variance.value
    return Accuracy(
        Measure(0.0 - selection.unseen_total)
        if _surely_unbiased(selection, estimator)
        else Measure(*totals.mean(truth)),
        Measure(variance.value, max(variance.error or 0, least)),
        Measure(squared.value, max(squared.error or 0, least)),
    )
