"""What every kind of design does in its own way: drawing, its probabilities, and its sums of estimates."""

import math
from abc import abstractmethod
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np

from ..errors import NotApplicable
from ..estimators.intervals import Skewness
from ..estimators.linearisation import Influence
from ..estimators.selection import Selection, one_law_only
from ..estimators.terms import Terms
from ..estimators.totals.catalogue import ESTIMATORS, HH, HT, NOMINAL, RHC, Estimator
from ..estimators.variances.addends.base import VariancePart
from ..estimators.variances.catalogue import VARIANCES, VarianceEstimator
from ..estimators.variances.formulas import Given, VarianceEstimates
from ..frame import Frame
from ..laws.base import Batch, Law
from ..numerics.arrays import Floats, Ints
from ..numerics.lazy import cached_property
from ..populations.groups import Partition
from ..stepping.dice import Dice
from ..stepping.tree import Tree
from .inclusion import Request
from .samples import Probabilities, Sample


class Use(NamedTuple):
    """A variance estimator at work on one stage, stratum or cluster."""

    selection: "Scheme"
    estimator: Estimator
    variance: VarianceEstimator
    where: str = ""


class MeanAndVariance(NamedTuple):
    """Of an estimator, over the samples that define it. NaN where there is no value."""

    mean: float = math.nan
    variance: float = math.nan
    exact: bool = True


OfPart = Callable[["Scheme", Estimator], MeanAndVariance]


class NameClash(NamedTuple):
    """The clusters in the column `inner` seem to be numbered anew for each value of `outer`."""

    outer: str
    inner: str
    clusters: int

    @property
    def words(self) -> str:
        return (
            f"The same names in '{self.inner}' come up under different values of '{self.outer}', so different places may "
            f"have been taken for one cluster. There are {self.clusters:,} clusters now"
        )

    @property
    def remedy(self) -> str:
        return f"tell them apart by both columns (clusters={[self.outer, self.inner]!r})"


class Scheme(Selection):
    """`Unstratified` and `Stratified` have one stage, and `TwoStage` has one of them for each of two."""

    stages = 1
    strata: Partition | None = None
    clusters: Partition | None = None
    allocation: dict[Any, int] | None = None
    clash: NameClash | None = None

    def stratum_of(self, units: Ints) -> Ints:
        """For positions in the population. Without strata, all are in stratum 0."""
        return self.strata.number_of[units] if self.strata else np.zeros(len(units), dtype=np.intp)

    @property
    def frame(self) -> Frame:
        raise one_law_only()

    @property
    def law(self) -> Law:
        raise one_law_only()

    @property
    @abstractmethod
    def population_target(self) -> Floats: ...

    @property
    def expected_size(self) -> float:
        """The mean number of units in a sample, counting repeats."""
        return len(self.certain) + self.n

    @property
    def has_one_size(self) -> bool:
        """Whether every sample holds as many different units."""
        return self.distinct_and_fixed or not self.n

    @abstractmethod
    def usual_freedom(self, response_rate: float) -> float:
        """The degrees of freedom to expect, if this share of the units left to chance answers."""

    @property
    @abstractmethod
    def integrals(self) -> int:
        """The laws in it whose exact πk and variance are integrals, and so slow."""

    @property
    def simulation_cost(self) -> int:
        return self.N

    @property
    @abstractmethod
    def stepped_cells(self) -> int:
        """Roughly the probabilities that the steps work out."""

    @abstractmethod
    def run(self, dice: Dice) -> Sample:
        """Carry the design out. Its steps are left with the dice."""

    def tree(self, most_paths: int) -> Tree:
        raise NotApplicable("A probability tree is for a design without strata or stages.")

    @abstractmethod
    def draw_one(self, rng: np.random.Generator) -> Sample:
        """Straight from the law."""

    @abstractmethod
    def draw_table(self, reps: int, rng: np.random.Generator) -> Ints:
        """As positions in the population, with the take-all units."""

    @abstractmethod
    def batch_of(self, sample: Sample) -> Batch:
        """The sample as the estimators see it, if the design could have given it."""

    @abstractmethod
    def inclusion(self, request: Request) -> Probabilities: ...

    @abstractmethod
    def joint_inclusion(self, request: Request, units: Ints) -> Probabilities: ...

    @cached_property
    def weighting(self) -> Estimator:
        """The estimator that gives each hit a weight, whatever the y."""
        if self.repeats:
            return ESTIMATORS[HH]
        if RHC in self.procedure.special_estimators:
            return ESTIMATORS[RHC]
        return ESTIMATORS[NOMINAL if self.target_will_do or not self.has_pi else HT]

    @property
    def own_estimator(self) -> Estimator:
        return ESTIMATORS[HH if self.repeats else self.procedure.estimator]

    def estimator_obstacle(self, estimator: Estimator) -> str:
        """Why it cannot be used, or nothing."""
        return estimator.obstacle(self)

    def valid_estimators(self) -> Iterator[Estimator]:
        """The default first."""
        in_order = dict.fromkeys([self.own_estimator, *ESTIMATORS.values()])
        return (estimator for estimator in in_order if not self.estimator_obstacle(estimator))

    @property
    def default_estimator(self) -> Estimator:
        return next(self.valid_estimators())

    @property
    def can_collapse(self) -> bool:
        return False

    def variance_obstacle(self, estimator: Estimator, variance: VarianceEstimator) -> str:
        if estimator.key not in variance.estimators:
            return f"it does not go with the {estimator.name} estimator"
        if variance.collapses:
            obstacle = "it is for several strata, of which some have a single draw"
            return "" if self.can_collapse else obstacle
        if variance.stages != self.stages:
            return f"it is for designs of {'one stage' if variance.stages == 1 else 'two stages'}"
        if estimator.fitted and self.repeats and HH not in variance.estimators:
            return "it counts each unit once, and this estimator counts every hit"
        return self._formula_obstacle(variance)

    def _formula_obstacle(self, variance: VarianceEstimator) -> str:
        return variance.obstacle(self)

    def valid_variances(self, estimator: Estimator) -> list[VarianceEstimator]:
        """The default first."""
        valid = (one for one in VARIANCES.values() if not self.variance_obstacle(estimator, one))
        return list(dict.fromkeys([self.default_variance(estimator), *valid]))

    @abstractmethod
    def default_variance(
        self, estimator: Estimator, *, with_table: bool = True
    ) -> VarianceEstimator:
        """Without `with_table`, the first choice that needs no table of πkl."""

    @abstractmethod
    def uses(self, estimator: Estimator, variance: VarianceEstimator) -> list[Use]:
        """The single-stage, unstratified formulas that a variance estimate is the sum of."""

    def single_draws(self, estimator: Estimator, variance: VarianceEstimator) -> list[str]:
        """The strata and clusters whose one draw leaves the variance estimate undefined."""
        uses = self.uses(estimator, variance)
        return [use.where for use in uses if use.where and use.selection.is_single_draw]

    def terms(self, estimator: Estimator, batch: Batch) -> Terms:
        """What each unit drawn by chance adds to each sample's estimate."""
        batch = batch.with_a_column()
        terms = estimator.terms(self, batch) if estimator.fitted else self._terms(estimator, batch)
        return terms._replace(shares=batch.shares, clusters=batch.clusters)

    @abstractmethod
    def _terms(self, estimator: Estimator, batch: Batch) -> Terms: ...

    def itemised(self, terms: Terms) -> tuple[Ints, Floats]:
        """One sample's units in the population, the take-all ones first, and what each adds to the total."""
        held = terms.units[0] >= 0
        return (
            np.append(self.certain, self.positions[terms.units[0][held]]),
            np.append(self.population_y[self.certain], terms.values[0][held]),
        )

    def unit_weights(self, batch: Batch, estimator: Estimator | None = None) -> Floats:
        """For one sample: each population unit's weight over all its hits, so that Σ weight · y is the estimate.

        Without an estimator, these are the design weights.
        """
        weights = np.zeros(len(self.population))
        if self.n:
            estimator = estimator or self.design_weighting()
            terms = self.with_y(weights + 1).terms(estimator.of_weights(), batch)
            held = terms.units >= 0
            np.add.at(weights, self.positions[terms.units[held]], terms.values[held])
        weights[self.certain] = 1
        return weights

    @property
    def reweights_by_size(self) -> bool:
        """Whether the answers must stand for their stratum's total size, and not for its number of units."""
        return self.aims_at_target and not self.clusters

    def design_weighting(self) -> Estimator:
        """The estimator whose weights are the design weights."""
        if self.weighting.by_target and not self.aims_at_target:
            # Its targets are not even near its πk.
            for key in self.procedure.special_estimators:
                if (own := ESTIMATORS.get(key)) and own.tame and not own.weights:
                    return own
        return self.weighting

    @abstractmethod
    def variance_estimates(
        self, variance: VarianceEstimator, given: Given
    ) -> VarianceEstimates: ...

    @abstractmethod
    def variance_sums(self, variance: VarianceEstimator, given: Given) -> list[VariancePart]:
        """For one sample: the sums over its strata, stages and clusters that make up its variance estimate."""

    def cluster_weights(self, batch: Batch) -> Floats | None:
        """For one sample in two stages: the weight that the first gives to a hit on each cluster."""
        return None

    def first_draws(self, units: Ints) -> tuple[Ints, Ints]:
        """For sampled units of the population: the first draw by chance that led to each, and its stratum."""
        own = np.arange(len(units))
        return own, self.strata.number_of[units] if self.strata else 0 * own

    @abstractmethod
    def skewness(self, terms: Terms, estimator: Estimator) -> Skewness:
        """Of each sample's estimate, where `terms.values` are the varying terms in standard errors."""

    @abstractmethod
    def influence(self, estimator: Estimator) -> Influence: ...

    def variance_parts(self, estimator: Estimator, of: OfPart) -> dict[str, MeanAndVariance]:
        """By stratum or by stage, for an estimator that is not fitted. No mean counts take-all units."""
        return {}

    @abstractmethod
    def summed(self, formula: Callable[[Selection], float]) -> float:
        """A formula for one stratum, added up over all."""
