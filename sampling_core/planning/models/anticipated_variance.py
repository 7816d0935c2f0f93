"""A strategy's mean squared error, averaged over the y that a scenario allows."""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from ...diagnostics.accuracy import Effort, accuracy
from ...estimators.variances.approximations import crowding
from ...numerics.arrays import Floats, padded, quotient
from ..strategies import AppliedStrategy
from .superpopulations import Scenario

_REPS = 500
_CELLS = 200_000
_Result = TypeVar("_Result")


def once_each(work: Callable[[Floats], _Result], arrays: Sequence[Floats]) -> list[_Result]:
    """Scenarios share their arrays."""
    found = {key: work(array) for key, array in {id(array): array for array in arrays}.items()}
    return [found[id(array)] for array in arrays]


def anticipated(
    applied: AppliedStrategy, scenarios: Sequence[Scenario], *, linear: bool = False
) -> Floats:
    """`linear` leaves out what a fit costs in a small sample, which takes a simulation."""
    selection, estimator = applied.selection, applied.estimator
    if not selection.n:
        unseen = np.setdiff1d(np.arange(len(selection.population)), selection.certain)
        return np.array([s.trend[unseen].sum() ** 2 + s.noise[unseen].sum() for s in scenarios])
    hits = selection.rough_hits
    # The mean of (weight − 1)², where a unit that is missed has the weight 0.
    misses = quotient(np.ones(1) if selection.repeats else 1 - hits, hits, 1)
    if selection.group_counts is not None:
        misses = crowding(selection.group_counts) * (1 / selection.P - 1)
    fitted = estimator.fraction is not None or estimator.fits_a_line
    batch = weights = None
    # In a small sample, a fitted estimator's weights vary more than the design's own.
    if fitted and not linear and _REPS * max(selection.draw_cost, selection.n) <= _CELLS:
        batch = selection.draw(_REPS, np.random.default_rng(0))
        ones = selection.with_y(np.ones(len(selection.population)))
        weights = np.nan_to_num(ones.terms(estimator, batch).values)

    def of_trend(trend: Floats) -> float:
        own = selection.with_y(trend)
        far_from_hajek = selection.procedure.follows_list or selection.group_counts is not None
        error = accuracy(
            own, estimator, Effort.QUICK if far_from_hajek else Effort.ROUGH
        ).squared_error.value
        if batch is None:
            return error
        simulated = (weights * padded(own.y)[batch.units]).sum(axis=1) - own.y.sum()
        effects = own.influence(estimator).effects
        first_order = padded(effects)[batch.units].sum(axis=1) - hits @ effects
        return error + max(float(np.mean(simulated**2 - first_order**2)), 0)

    def of_noise(noise: Floats) -> float:
        error = float(noise @ (selection.in_population(misses - 1, certain=-1) + 1))
        if batch is None or weights is None:
            return error
        own, plain = (
            padded(values)[batch.units]
            for values in (noise[selection.positions], quotient(np.ones(1), hits, 0))
        )
        return error + max(float((own * ((weights - 1) ** 2 - (plain - 1) ** 2)).sum()) / _REPS, 0)

    trends, noises = zip(*scenarios, strict=True)
    return np.add(once_each(of_trend, trends), once_each(of_noise, noises))
