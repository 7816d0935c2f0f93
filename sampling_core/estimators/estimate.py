"""The estimate from one sample."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ..laws.base import Batch
from ..numerics.arrays import Floats, Ints
from ..numerics.checks import unknown
from ..numerics.notation import num
from .pairing import Pairing, half_widths
from .selection import Selection
from .terms import Terms
from .totals import RATIO, REGRESSION
from .warnings import warnings_for


@dataclass(frozen=True, eq=False)
class Estimate:
    """An estimate of the total or the mean of y. What is undefined for the sample is NaN, and `warnings` says why."""

    total: float
    variance: float
    """Of `value`."""
    estimator: str
    variance_estimator: str
    warnings: tuple[str, ...]
    degrees_of_freedom: int
    units: Ints = field(repr=False)
    terms: Floats = field(repr=False)
    """What each of `units` adds to the total."""
    statistic: str = "total"
    divisor: float = field(default=1.0, repr=False)
    """For a mean, the number of units, known or estimated."""

    @property
    def value(self) -> float:
        """The statistic that was asked for."""
        return self.total / self.divisor

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """The t interval, or NaNs if the variance estimate is negative or undefined."""
        half = float(
            half_widths(np.array([self.variance]), np.array([self.degrees_of_freedom]), level)[0]
        )
        return self.value - half, self.value + half


def is_mean(statistic: str) -> bool:
    if statistic not in ("total", "mean"):
        hint = "Choose total or mean. A proportion is the mean of a y that is 0 or 1."
        raise unknown("statistic", statistic, ("total", "mean"), hint=hint)
    return statistic == "mean"


def estimate_from(
    pair: Pairing, batch: Batch, rng: np.random.Generator, judged: Selection | None = None
) -> Estimate:
    """`batch` holds one sample. The warnings are for `judged`, if y is known for the sample alone."""
    selection, units = pair.selection, batch.units[batch.units >= 0]
    terms, totals, variances, freedom = pair.apply(batch, rng.random(1))
    total, spread = float(totals[0]), float(variances[0])
    of_design = warnings_for(pair._replace(selection=judged or selection))
    if np.isnan(total):
        why = {
            RATIO: "the sample's q sum to zero",
            REGRESSION: "the sample's x vary too little to fit a line",
        }.get(pair.estimator.key, "the sample's sizes sum to zero")
        warnings = (f"The estimate is undefined, because {why}.", *of_design)
    elif np.isnan(spread) or freedom[0] < 1:
        none = "There is no interval, because the variance cannot be estimated from this sample."
        warnings = (none, *of_design)
    else:
        warnings = (*of_design, *_of_sample(selection, selection.y[units], spread))
    return Estimate(
        total,
        spread,
        pair.estimator.key,
        pair.variance.key,
        warnings,
        max(int(freedom[0]), 0),
        *itemised(selection, terms),
    )


def itemised(selection: Selection, terms: Terms) -> tuple[Ints, Floats]:
    """One sample's units in the population, the take-all ones first, and what each adds to the total."""
    held = terms.units[0] >= 0
    return (
        np.append(selection.certain, selection.positions[terms.units[0][held]]),
        np.append(selection.population_y[selection.certain], terms.values[0][held]),
    )


def _of_sample(selection: Selection, y: Floats, variance: float) -> Iterator[str]:
    drawn = "drawn by chance" if len(selection.certain) else "in the sample"
    if variance < 0:
        yield f"The variance estimate is negative ({num(variance)}), so there is no interval."
    elif len(y) and not y.any():
        yield (
            f"Every y {drawn} is zero, so the interval has no width and says nothing about the "
            "units that were missed: use a larger n, or a size that points to where y is."
        )
    elif len(y) and np.ptp(y) == 0 and np.ptp(selection.y) > 0 and variance <= (1e-12 * y[0]) ** 2:
        yield (
            f"Every y {drawn} is the same, so the interval has no width and says nothing about "
            "the units that were missed: use a larger n."
        )
