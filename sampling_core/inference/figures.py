"""A statistic and its variance, as totals of weighted rows."""

import math
from typing import NamedTuple

import numpy as np

from ..numerics.arrays import Floats
from .nonresponse import Filled, Reweighting
from .question import Domain
from .rows import Total, WeightedRows


class Figures(NamedTuple):
    total: Total
    spread: Total
    """Of the variable whose total varies as the statistic does, times `divisor`."""
    divisor: float
    of_response: float
    """The variance that comes from who answers, on the scale of `spread`."""
    reweighting: Reweighting | None
    is_ratio: bool
    """Whether the divisor is itself an estimate."""


def divides_by_count(rows: WeightedRows, domain: Domain, statistic: str) -> bool:
    """Only a mean of the whole population has a divisor that is known, and not estimated."""
    return statistic == "mean" and bool(rows.population_size) and not domain.conditions


def figures_of(rows: WeightedRows, y: Floats, domain: Domain, statistic: str) -> Figures:
    inside, reweighting = domain.inside, None
    if (np.isnan(y) & domain.possible).any():
        reweighting = Reweighting(rows, y, domain, is_share=statistic == "proportion")

    def filled(z: Floats, *, counting: bool = False) -> Filled:
        if reweighting:
            return reweighting.filled(z, counting=counting)
        z = np.where(inside, z, 0.0)
        return Filled(z, z, np.empty(0))

    own, divisor = filled(y), 1.0
    total = spread = rows.total(own.for_total, inside)
    by_count = divides_by_count(rows, domain, statistic)
    is_ratio = not by_count and statistic != "total"
    if by_count:
        divisor = rows.population_size or 1
    elif is_ratio:  # Σwy/Σw, with its linearised variance
        ones = filled(np.ones(len(y)), counting=True)
        divisor = rows.total(ones.for_total, inside).value or math.nan
        ratio = total.value / divisor if math.isfinite(total.value / divisor) else 0.0
        own = Filled(*(top - ratio * bottom for top, bottom in zip(own, ones, strict=True)))
    if reweighting or is_ratio:
        spread = rows.total(own.for_variance, inside)
    return Figures(total, spread, divisor, float(own.errors @ own.errors), reweighting, is_ratio)
