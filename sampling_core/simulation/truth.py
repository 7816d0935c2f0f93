"""What a simulation should converge to, wherever that can be worked out exactly."""

import math
from typing import NamedTuple

import numpy as np

from .. import limits
from ..arrays import Floats
from ..errors import TooLarge
from ..estimators.pairing import Pairing, half_widths
from ..estimators.theory import exact_moments
from ..laws.base import Batch
from .tally import Outcomes

_LISTED_WORK = 30_000_000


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


def listed_outcomes(pair: Pairing) -> tuple[Batch, Floats] | None:
    law = pair.setting.law
    try:
        if not pair.setting.frame.n:
            return Batch(law.space.units), law.space.probabilities
        ordered = pair.estimator.key in ("das", "raj", "rao-hartley-cochran", "hansen-hurwitz")
        batch, chances = (
            law.outcomes() if ordered else (Batch(law.space.units), law.space.probabilities)
        )
        limits.require(batch.units.size * batch.units.shape[1], _LISTED_WORK, "{}")
    except TooLarge:
        return None
    return batch, chances


def truth_of(pair: Pairing, level: float) -> Truth:
    listed = listed_outcomes(pair)
    if listed is None:
        mean, variance = exact_moments(pair.setting, pair.estimator)
        return Truth(mean, variance, variance if pair.variance_bias == "" else math.nan)
    batch, chances = listed
    _, totals, variances, freedom = pair.apply(batch)
    mean, variance = _moments(totals, chances)
    variance_mean, spread = _moments(variances, chances)
    if pair.variance.key == "durbin":  # its coin adds variation that the list does not hold
        return Truth(mean, variance, variance_mean, distribution=(totals, chances))
    covered = Outcomes(totals, variances, half_widths(variances, freedom, level)).covered(
        pair.setting.true_total
    )
    coverage, negative = float(chances @ covered), float(chances @ (variances < 0))
    return Truth(
        mean,
        variance,
        variance_mean,
        math.sqrt(spread),
        min(coverage, 1.0),
        negative,
        (totals, chances),
    )


def _moments(values: Floats, chances: Floats) -> tuple[float, float]:
    defined = np.isfinite(values)
    if not defined.any():
        return math.nan, math.nan
    weights, centre = (
        chances[defined] / chances[defined].sum(),
        float(values[defined][chances[defined].argmax()]),
    )
    offsets = values[defined] - centre
    shift = float(weights @ offsets)
    return centre + shift, float(weights @ (offsets - shift) ** 2)
