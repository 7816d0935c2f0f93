"""Whether the t intervals of a simulation miss mostly on one side, and why."""

import math
from typing import NamedTuple

import numpy as np

from .. import thresholds
from ..estimators.intervals import standard_errors
from ..numerics.arrays import Ints, quotient
from ..numerics.measure import Measure
from .result import Simulation
from .sides import Side

_SURE = 3
"""Standard errors. A live run is looked at again and again, so two would often mislead."""
_LOPSIDED = 0.1
"""The gap between the sides, as a share of the misses: 55% on one side and 45% on the other."""
_ENOUGH_MISSES = 100
"""With fewer, an even split could well be luck."""
_ENOUGH_ESTIMATES = 5
_SMALLER_ERROR = 0.9
_GIANT = 3
"""Times the mean y."""


class Misses(NamedTuple):
    """Counts of samples, and what they show."""

    intervals: int
    no_interval: int
    low: int
    high: int
    rescued: int
    """The misses whose robust interval holds the truth."""
    side: Side | None = None
    """The side of most misses, where that is more than luck."""
    even: bool = False
    """Whether enough have missed to say that neither side has many more."""
    biased: bool = False
    """Whether the estimator is biased towards `side`."""
    smaller_errors: bool = False
    """Whether the estimates on that side of the truth have the smaller standard errors."""
    lacking: str = ""
    """The names of a few units that make much of the variance, and without which a sample falls on that side."""
    giants: bool = False
    """Whether those stand out by their y, and not only by their weights or residuals."""


def misses_of(result: Simulation, key: str) -> Misses:
    tally = result.sides[key]
    low, held, high, none = map(int, tally.counts[0])
    found = Misses(low + held + high, none, low, high, int(tally.counts[1, Side.HOLDS]) - held)
    gap, missed = abs(low - high), low + high
    if gap < _LOPSIDED * missed:
        return found._replace(even=missed >= _ENOUGH_MISSES)
    if gap <= _SURE * math.sqrt(missed):
        return found

    side, sign = (Side.TOO_LOW, -1) if low > high else (Side.TOO_HIGH, 1)
    # An unbiased estimator looks biased until its rarest units come up, so exact figures come first.
    row = result.figures(key)
    bias = Measure.best(row["exact_bias"], row["bias"], row["bias_se"])
    sd = Measure.best(row["exact_sd"], row["sd"], row["sd_se"]).value
    biased = sign * bias.value > max(thresholds.NOTICEABLE_BIAS * sd, _SURE * (bias.error or 0))
    found = found._replace(side=side, biased=biased)

    # Misses have small standard errors even in a symmetric case, so all the estimates are compared.
    under, over = quotient(tally.errors, tally.estimates)
    own, other = (under, over) if low > high else (over, under)
    if tally.estimates.min() < _ENOUGH_ESTIMATES or own >= _SMALLER_ERROR * other:
        return found
    lacking, giants = _usually_lacking(result, key, sign)
    return found._replace(smaller_errors=True, lacking=lacking, giants=giants)


def _usually_lacking(result: Simulation, key: str, sign: int) -> tuple[str, bool]:
    """The few units whose absence moves an estimate in the direction of `sign`, and whether they are giants."""
    selection, influence = result.design.selection, result.experiment.influences[key]
    units, share = influence.rarely_seen()
    least = max(
        thresholds.MUCH_OF_THE_VARIANCE, thresholds.TIMES_THEIR_SHARE * len(units) / selection.N
    )
    if share <= least or not _lack_shows(result, key, units, sign):
        return "", False
    giants = selection.y[units].min() > _GIANT * np.abs(selection.population_y).mean()
    return selection.population.name(*selection.positions[units]), bool(giants)


def _lack_shows(result: Simulation, key: str, units: Ints, sign: int) -> bool:
    """Whether the first batch's samples without `units` do err that way, with smaller standard errors.

    The units were picked by a first-order formula, which a small sample need not follow.
    """
    first = result.experiment.first
    totals, variances, halves = first.outcomes[list(result.tallies).index(key)]
    given, holding = np.isfinite(halves), np.isin(first.batch.units, units).any(axis=1)
    lacking, others, errors = given & ~holding, given & holding, standard_errors(variances)
    if min(lacking.sum(), others.sum()) < _ENOUGH_ESTIMATES:
        return False
    errs_that_way = np.mean(sign * (totals[lacking] - result.true_total) > 0) > 0.5
    return bool(errs_that_way and errors[lacking].mean() < _SMALLER_ERROR * errors[others].mean())
