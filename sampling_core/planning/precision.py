"""How far off a strategy's estimate is: exactly, by a formula that sees every unit, or simulated."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..errors import SamplingError
from ..estimators.accuracy import Accuracy, best_formula, roughly
from ..estimators.applying import terms_of
from ..estimators.influence import Influence, influence_of
from ..estimators.theory import srs_variance
from ..estimators.totals import FITTED, REGRESSION
from ..frame import proportional_target
from ..numerics.arrays import padded, quotient
from ..populations.population import Population
from ..progress import tracked
from ..simulation.measure import Measure
from ..simulation.moments import Moments
from .strategies import Strategy

_REPS, _CELLS = 4_000, 40_000_000
_FEWEST_FITTED, _FITTED_CELLS = 200, 500_000
TRUSTED_ERROR = 0.08
"""A simulated variance is used only if its true relative standard error is below this."""


class Precision(NamedTuple):
    bias: Measure
    variance: Measure
    squared_error: Measure


def precision_of(strategy: Strategy, seed: int = 0) -> Precision:
    selection, estimator = strategy.selection, strategy.estimator
    found = best_formula(selection, estimator)
    has_formula = estimator.divisors is not None or estimator.fraction is not None
    fits = has_formula and selection.high_entropy and selection.distinct_and_fixed
    fitted = estimator.key == REGRESSION or (estimator.key in FITTED and strategy.design.blocks)
    if not found.exact and fitted:
        return _linearised_and_corrected(strategy, seed)
    if not (found.exact or fits) and (simulated := _simulated(strategy, seed)):
        return simulated
    return by_formula(strategy, found)


def by_formula(strategy: Strategy, found: Accuracy) -> Precision:
    (mean, variance, exact), selection = found, strategy.selection
    scale = float(np.abs(selection.population_y).sum())
    bias = mean - selection.true_total
    bias, variance = bias * (abs(bias) > 1e-12 * scale), variance * (variance**0.5 > 1e-13 * scale)
    return Precision(
        Measure(bias + 0.0, approximate=not exact and not _surely_unbiased(strategy)),
        Measure(variance, approximate=not exact),
        Measure(variance + bias**2, approximate=not exact),
    )


def _linearised_and_corrected(strategy: Strategy, seed: int) -> Precision:
    """The formula sees every unit, and a simulation adds only what fitting the line costs."""
    selection, estimator = strategy.selection, strategy.estimator
    rough = by_formula(strategy, roughly(selection, estimator))
    reps = min(_REPS, _FITTED_CELLS // max(selection.draw_cost, selection.n))
    if reps < _FEWEST_FITTED or not rough.variance.value:
        return rough
    influence, batch = (
        influence_of(selection, estimator),
        selection.draw(reps, np.random.default_rng(seed)),
    )
    errors = terms_of(selection, estimator, batch).totals - selection.y.sum()
    linear = padded(influence.effects)[batch.units].sum(axis=1) - influence.hits @ influence.effects
    if not np.isfinite(errors).all():
        return Precision(Measure(), Measure(), Measure())
    scale = rough.variance.value
    extra = Measure.mean_of((errors**2 - linear**2) / scale)
    true_error = influence.error_of_simulated_variance(reps)
    bias = Measure.mean_of(errors - linear - selection.unseen_total)
    unseen = rough.squared_error.value - scale
    if true_error > TRUSTED_ERROR or extra.value <= -1:
        squared = Measure(scale * (1 + max(extra.value, 0)) + unseen, approximate=True)
    else:
        squared = Measure(
            scale * (1 + extra.value) + unseen,
            scale * max(extra.error or 0, true_error * abs(extra.value)),
        )
    return Precision(bias, squared._replace(value=max(squared.value - bias.value**2, 0)), squared)


def _surely_unbiased(strategy: Strategy) -> bool:
    selection = strategy.selection
    return selection.quick_pi and strategy.estimator.unbiased(selection)


def _simulated(strategy: Strategy, seed: int) -> Precision | None:
    """None if some unit matters too much for how rarely it would be drawn."""
    selection, estimator = strategy.selection, strategy.estimator
    # Balancing and spreading cost several times what `draw_cost` says, which is kept low for the warnings.
    cost = max(selection.draw_cost * (1 + 3 * selection.is_guided), selection.n)
    reps = min(_REPS // (1 + selection.is_guided), max(_CELLS // cost, 1))
    true_error = influence_of(selection, estimator).error_of_simulated_variance(reps)
    if true_error > TRUSTED_ERROR:
        return None
    batch = selection.draw(reps, np.random.default_rng(seed))
    totals = Moments.of(terms_of(selection, estimator, batch).totals)
    truth = selection.true_total - selection.certain_total
    variance, squared = Measure(*totals.sd()).squared(), Measure(*totals.rms(truth)).squared()
    least = true_error * variance.value
    return Precision(
        Measure(0.0 - selection.unseen_total)
        if _surely_unbiased(strategy)
        else Measure(*totals.mean(truth)),
        Measure(variance.value, max(variance.error or 0, least)),
        Measure(squared.value, max(squared.error or 0, least)),
    )


def design_effect(strategy: Strategy, squared_error: Measure) -> Measure:
    """Over the variance of simple random sampling with the same n."""
    return squared_error.over(srs_variance(strategy.selection.population_y, strategy.design.n))


def size_grid(population: Population, n: int) -> list[int]:
    most = min(int(np.count_nonzero(population.size)) - 1, max(4 * n, 1_000), 2_000)
    return sorted({round(size) for size in np.geomspace(min(2, max(most, 1)), max(most, 1), 12)})


def relative_error(population: Population, n: int, strategy: str, seed: int) -> Measure | None:
    """The root mean squared error over the total, or None where the strategy does not apply."""
    try:
        made = Strategy.on(population, n, strategy)
        error = precision_of(made, seed).squared_error.root()
    except SamplingError:
        return None
    return error.over(abs(made.design.selection.true_total))


def curve(
    population: Population, strategy: str, sizes: Sequence[int], seed: int = 0
) -> dict[int, Measure]:
    """`relative_error` at each n where the strategy applies."""
    points = (
        (n, relative_error(population, n, strategy, seed))
        for n in tracked(sizes, f"Precision of {strategy}")
    )
    return {n: point for n, point in points if point is not None}


def size_needed(
    population: Population, strategy: str, points: Mapping[int, Measure], goal: float, seed: int = 0
) -> int | None:
    """An n that is worked out to reach `goal`, where the curve last crosses it. None if it never does."""
    sizes = list(points)
    if not sizes or not points[sizes[-1]].at_most <= goal:
        return None
    last = max((k for k, n in enumerate(sizes) if not points[n].at_most <= goal), default=None)
    if last is None:
        return sizes[0]

    def reaches(n: int) -> bool:
        point = relative_error(population, n, strategy, seed)
        return bool(point and point.at_most <= goal)

    return crossing(sizes[last], sizes[last + 1], reaches)


def crossing(low: int, high: int, reaches: Callable[[int], bool]) -> int:
    """An n that reaches the goal where n − 1 does not, given that `high` does and `low` does not."""
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if reaches(middle) else (middle, high)
    return high


def worth_of_size(population: Population, n: int) -> float:
    """The approximate mean squared error of πps sampling over the variance of simple random sampling."""
    target, y = proportional_target(population.size, n), population.y
    assert y is not None
    variance = Influence.of_terms(target, quotient(y, target, 0)).variance
    return float(variance + y[target == 0].sum() ** 2) / (srs_variance(y, n) or math.nan)
