"""What a design and a table have in common: weighted rows, and a rule for the variance of their totals."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..estimators.totals.catalogue import Estimator
from ..estimators.variances.addends.base import VariancePart
from ..estimators.variances.catalogue import VarianceEstimator
from ..numerics.arrays import Bools, Floats, Ints
from .question import Domain
from .result import Estimate
from .working.variance import ExtraVariance
from .working.weights import RowWeights


class Total(NamedTuple):
    """The estimated total of one variable. A mean needs three, so the costly parts wait until they are called."""

    value: float
    variance: float
    freedom: int
    skewness: Callable[[], tuple[float, float]]
    itemised: Callable[[], tuple[Ints, Floats]]
    """The units, and what each adds to the total."""
    varying: Callable[[], Floats]
    """For each row, the term whose sum varies like the estimate. With a fitted estimator it is a residual."""
    variance_parts: Callable[[], tuple[list[VariancePart], list[ExtraVariance]]]


class Evidence(NamedTuple):
    """What one sample shows, for the warnings."""

    estimate: Estimate
    y: Floats
    seen: Bools
    """The rows whose answers count."""
    weights: Floats
    """After reweighting."""
    varying: Floats
    """Each row's part in the error, before any division by the number of units."""
    domain: Domain


class WeightedRows(ABC):
    estimator: Estimator
    variance_estimator: VarianceEstimator
    units: Ints
    """Each row's position in the frame, or in the table."""
    stratum: Ints
    """Each row's, as a place in `strata`."""
    strata: Sequence[str]
    certain: Bools
    """Whether the row is known to be in every sample."""
    population_size: int | None = None
    is_clustered = False
    has_lonely = False
    counts_units = True
    """Whether the weights add up to the population, and were not scaled down."""

    @property
    def draw_noun(self) -> str:
        return "cluster" if self.is_clustered else "unit"

    @property
    def certain_in_variance(self) -> Bools:
        """The `certain` rows that the variance nevertheless treats as drawn by chance."""
        return np.zeros_like(self.certain)

    @property
    @abstractmethod
    def weights(self) -> Floats: ...

    @property
    def rough_weights(self) -> Floats:
        """Good enough to describe the sample, and at hand even where the design weights are slow or out of reach."""
        return self.weights

    @property
    def size(self) -> Floats:
        return np.ones(len(self.units))

    @property
    def measure(self) -> Floats:
        """What the answers must stand for the whole of, after reweighting."""
        return np.ones(len(self.units))

    @property
    def x(self) -> Floats | None:
        """The columns that the estimator fits y to."""
        return None

    @property
    def uncounted(self) -> Floats:
        """Times the weight, how much of the chance in who answers the variance rule leaves out."""
        return np.ones(len(self.units))

    @abstractmethod
    def total(self, y: Floats, inside: Bools) -> Total:
        """`inside` marks the rows of the domain, which alone give degrees of freedom."""

    @abstractmethod
    def own_weights(self) -> RowWeights:
        """The estimator's, which may differ from the design's."""

    @abstractmethod
    def single_draws(self, inside: Bools) -> list[str]:
        """The strata and clusters whose one draw leaves the variance undefined."""

    def truth(self, domain: Domain, statistic: str) -> float:
        return np.nan

    @abstractmethod
    def draws(self, rows: Ints) -> Ints:
        """A number for each row's cluster, or for the row itself if it was drawn alone."""

    @abstractmethod
    def holds_all(self, domain: Domain) -> bool:
        """Whether every unit of the domain is in every sample."""

    @abstractmethod
    def named(self, rows: Ints) -> str: ...

    def lacking(self, rows: Ints) -> str:
        """A sentence that names rows without an answer."""
        return f"There is no answer for {self.named(rows)}."

    @abstractmethod
    def no_interval(self, evidence: Evidence) -> str:
        """Why there is none, unless the design's warnings say so."""

    @abstractmethod
    def warnings(self, evidence: Evidence) -> Iterable[str]:
        """About the design, and whether its interval can be trusted for these answers."""

    def could_be_wrong(self, evidence: Evidence) -> bool:
        """False only if y is known for the units that were missed, and bears out an interval of no width."""
        return True


def distinct_count(numbers: Ints) -> int:
    return int(np.count_nonzero(np.bincount(numbers)))
