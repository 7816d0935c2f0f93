"""What a simulation should converge to, wherever that can be worked out exactly."""

import math
from typing import NamedTuple

from ..diagnostics.accuracy import Effort, accuracy, every_sample, mean_and_sd
from ..numerics.arrays import Floats
from ..schemes.pairing import Pairing
from .sides import Intervals, side_totals


class Truth(NamedTuple):
    """NaN where there is no exact value. Moments are over the samples that define the estimate."""

    mean: float
    variance: float
    variance_mean: float = math.nan
    variance_sd: float = math.nan
    coverage: float = math.nan
    negative: float = math.nan
    distribution: tuple[Floats, Floats] | None = None
    """Every possible estimate, and its probability."""
    sides: Floats | None = None
    """The chance of each `Side`, with a row for each kind of interval."""


def truth_of(pair: Pairing, level: float, *, sides: bool) -> Truth:
    listed = every_sample(pair.selection, pair.estimator)
    if listed is None:
        found = accuracy(pair.selection, pair.estimator, Effort.EXACT)
        mean, variance = pair.selection.true_total + found.bias.value, found.variance.value
        return Truth(mean, variance, variance if pair.variance_bias == "" else math.nan)
    batch, chances = listed
    estimates = pair.apply(batch)
    outcomes = estimates.outcomes(level)
    totals, variances, _ = outcomes
    mean, sd = mean_and_sd(totals, chances)
    variance_mean, spread = mean_and_sd(variances, chances)
    truth = Truth(mean, sd**2, variance_mean, distribution=(totals, chances))
    if pair.variance.randomised:  # its coin adds variation that the list does not hold
        return truth
    if sides:
        each = Intervals.of(pair, estimates, level).sides(pair.selection.true_total)
        truth = truth._replace(sides=side_totals(each, chances).clip(max=1))
    return truth._replace(
        variance_sd=spread,
        coverage=min(float(chances @ outcomes.covered(pair.selection.true_total)), 1.0),
        negative=float(chances @ (variances < 0)),
    )
