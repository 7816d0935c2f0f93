"""The one path from answers to an estimate.

A design and a table each give weighted rows with a variance rule. Statistics, domains, missing answers,
intervals and the warnings about the answers are written here, on top of that.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..errors import BadInput
from ..estimators.intervals import half_widths
from ..estimators.totals.catalogue import Estimator
from ..estimators.variances.catalogue import VarianceEstimator
from ..numerics.arrays import Bools, Floats, Ints
from ..numerics.checks import require_known
from ..numerics.notation import num
from . import nonresponse

STATISTICS = ("total", "mean", "proportion")


@dataclass(frozen=True, eq=False)
class Estimate:
    """An estimate of the total, the mean or the proportion of y. What is undefined for the sample is NaN, and `warnings` says why."""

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
    """For a mean or a proportion, the number of units, known or estimated."""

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


class Total(NamedTuple):
    """The estimated total of one variable."""

    value: float
    variance: float
    freedom: int
    units: Ints
    terms: Floats


class WeightedRows(ABC):
    """A sample with a row for each distinct unit, and a rule for the variance of its totals."""

    estimator: Estimator
    variance_estimator: VarianceEstimator
    stratum: Ints
    """Each row's, as a place in `strata`."""
    strata: Sequence[str]
    certain: Bools
    """Whether the row is known to be in every sample."""
    population_size: int | None = None
    with_replacement = False
    """Whether the rule already counts the chance in who answers, as it does without a finite population correction."""
    census = False
    no_interval = "There is no interval, because the variance cannot be estimated from this sample."

    @abstractmethod
    def total(self, y: Floats) -> Total: ...

    @abstractmethod
    def filled(self, y: Floats, classes: Ints) -> nonresponse.Filled:
        """y with its missing answers reweighted for, within classes."""

    @abstractmethod
    def lacking(self, rows: Ints) -> str:
        """A sentence that names rows without an answer."""

    @abstractmethod
    def warnings(self, seen: Bools) -> Iterable[str]:
        """About the design. `seen` marks the rows whose answers count."""

    def others_could_differ(self) -> bool:
        """False only if y is known to be the same in every unit that was missed."""
        return True


def check_request(statistic: str, missing: str) -> None:
    require_known("statistic", statistic, STATISTICS, hint="Choose total, mean or proportion.")
    require_known("choice of missing called", missing, ("refuse", "reweight"))


def is_indicator(y: Floats) -> bool:
    """Whether every answer is 0 or 1."""
    return bool(np.isin(y[~np.isnan(y)], (0, 1)).all())


def estimate_from(
    rows: WeightedRows,
    y: Floats,
    statistic: str,
    missing: str,
    notes: Sequence[str] = (),
    domain: Bools | None = None,
) -> Estimate:
    """y has NaN for a missing answer. `notes` are from reading it, and lead the warnings."""
    inside, blank = np.ones(len(y), dtype=bool) if domain is None else domain, np.isnan(y)
    seen, classes = inside & ~blank, None
    if missing == "reweight" and blank.any():
        classes = nonresponse.classes_of(rows.stratum, ~blank, rows.strata)
        notes = [*notes, *classes.notes]
    elif (blank & inside).any():
        raise nonresponse.refusal(" ".join([*notes, rows.lacking(np.flatnonzero(blank & inside))]))
    if domain is not None and not seen.any():
        raise BadInput("No row with an answer and a weight lies in the domain.")
    if statistic == "proportion" and not is_indicator(y[inside]):
        raise BadInput(
            'A proportion needs a y that is 0 or 1, or yes or no. For other numbers, use statistic="mean".'
        )

    def total_of(z: Floats) -> Total:
        z = z if domain is None else np.where(inside, z, 0.0)
        if classes is None:
            return rows.total(z)
        filled = rows.filled(np.where(blank, np.nan, z), classes.number_of)
        found, variance = rows.total(filled.for_total), rows.total(filled.for_variance).variance
        freedom = int(np.count_nonzero(~blank) - classes.number_of.max() - 1)
        return found._replace(
            variance=variance if rows.with_replacement else variance + filled.response_variance,
            freedom=freedom if rows.census else min(found.freedom, freedom),
        )

    total = total_of(y)
    divisor, variance = 1.0, total.variance
    if statistic == "mean" and rows.population_size and domain is None:
        divisor, variance = rows.population_size, variance / rows.population_size**2
    elif statistic != "total":  # Σwy/Σw, with its linearised variance
        divisor = total_of(np.ones(len(y))).value or math.nan
        ratio = total.value / divisor
        variance = total_of((y - ratio) / divisor).variance if math.isfinite(ratio) else math.nan
    found = Estimate(
        total=total.value,
        variance=variance,
        estimator=rows.estimator.key,
        variance_estimator=rows.variance_estimator.key,
        warnings=(),
        degrees_of_freedom=max(total.freedom, 0),
        units=total.units,
        terms=total.terms,
        statistic=statistic,
        divisor=divisor,
    )
    return replace(found, warnings=(*notes, *_warnings(rows, found, y, seen)))


def _warnings(rows: WeightedRows, found: Estimate, y: Floats, seen: Bools) -> list[str]:
    if math.isnan(found.value):
        why = rows.estimator.undefined_if if math.isnan(found.total) else "the weights sum to zero"
        return [f"The estimate is undefined, because {why}.", *rows.warnings(seen)]
    if math.isnan(found.variance) or found.degrees_of_freedom < 1:
        return [rows.no_interval, *rows.warnings(seen)]
    warnings, drawn = list(rows.warnings(seen)), y[seen & ~rows.certain]
    every_y = "Every y drawn by chance" if rows.certain.any() else "Every y in the sample"
    no_width = "so the interval has no width and says nothing about the units that were missed: use a larger n"
    if found.variance < 0:
        warnings.append(
            f"The variance estimate is negative ({num(found.variance)}), so there is no interval."
        )
    elif len(drawn) and np.ptp(drawn) == 0 and found.variance <= (1e-12 * drawn[0]) ** 2:
        if drawn[0] == 0:
            warnings.append(f"{every_y} is zero, {no_width}, or a size that points to where y is.")
        elif rows.others_could_differ():
            warnings.append(f"{every_y} is the same, {no_width}.")
    if found.statistic == "mean" and not 0 <= found.value <= 1 + 1e-9 and is_indicator(y[seen]):
        warnings.append(
            f"Every y is 0 or 1, but their mean comes out as {num(found.value)}, because the weights do not add up to the "
            'number of units: use statistic="proportion", which divides by the sum of the weights.'
        )
    return warnings
