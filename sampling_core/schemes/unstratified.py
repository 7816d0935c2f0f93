"""One procedure on some units of a population: all of them, a stratum, or a cluster."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np

from ..errors import TooLarge
from ..estimators.intervals import Skewness, skewness_of
from ..estimators.linearisation import (
    Influence,
    counts_every_hit,
    influence_in_one_law,
    linearised_terms,
)
from ..estimators.terms import Terms
from ..estimators.totals.catalogue import Estimator
from ..estimators.variances.addends.base import VariancePart
from ..estimators.variances.addends.catalogue import ADDENDS
from ..estimators.variances.catalogue import VarianceEstimator
from ..estimators.variances.formulas import Given, VarianceEstimates
from ..frame import Frame
from ..laws.algorithms.ratio_moments import RatioMoments
from ..laws.base import Batch, Law
from ..numerics.arrays import Floats, Ints, read_only, scattered
from ..numerics.lazy import cached_property
from ..numerics.measure import Measure
from ..stepping.dice import Dice
from ..stepping.tree import Tree
from . import take_all
from .base import Use
from .inclusion import LawProbabilities, pair_weights
from .samples import Sample, impossible
from .single_stage import SingleStage

_QUICKLY_COUNTED = 200_000


class Unstratified(SingleStage):
    """Take-all units and zero sizes are set aside here, so the procedure sees only the `Frame` that is left."""

    def __init__(self, task: take_all.Task) -> None:
        procedure, options = task.procedure, task.options
        frame, target = take_all.frame_and_target(task)
        self._frame, self._plan = frame, take_all.plan_for(procedure, frame, options)
        self._task, self.members = task, task.members
        self.member_targets = cache(target)
        """Worked out on first use, once for all copies with another y."""
        law = self._plan.law
        strict = procedure.strict and frame.n and not law.repeats
        self._exact = LawProbabilities(frame.positions, law, frame if strict else None)
        self.procedure, self.population, self.n = procedure, task.population, frame.n
        self.positions, self.certain = frame.positions, frame.certain
        self.aims_at_target = procedure.aims(options)
        self.fixed_size, self.repeats = law.fixed_size, law.repeats
        self.high_entropy, self.quick_pi = law.high_entropy, law.quick_inclusion
        self.draw_cost = law.draw_cost
        self.redrawn, self.subsamples = law.redrawn, law.subsamples
        self.list_order, self.group_counts = law.list_order, law.group_counts
        self.balanced, self.points = law.balanced, law.points
        self.ratio_has_own_law = law.sum_weights is not None and np.allclose(
            law.sum_weights, self.q, rtol=1e-13, atol=0
        )
        super().__init__()

    @property
    def frame(self) -> Frame:
        return self._frame

    @property
    def law(self) -> Law:
        return self._plan.law

    @property
    def parts(self) -> Sequence[SingleStage]:
        return [self]

    @property
    def laws(self) -> list[LawProbabilities]:
        return [self._exact] if self.n else []

    @cached_property
    def target(self) -> Floats:  # type: ignore[override]
        if len(self.members) == self.N:
            return self.member_targets()
        return self.member_targets()[np.isin(self.members, self.positions, assume_unique=True)]

    @property
    def population_target(self) -> Floats:
        return scattered(self.member_targets(), self.members, len(self.population))

    @cached_property
    def q(self) -> Floats:  # type: ignore[override]
        return self.frame.P if self._plan.q is None else self._plan.q

    @property
    def pair_weights(self) -> Floats:
        return self._exact.pair_weights

    @property
    def has_pi(self) -> bool:
        return self._exact.has_pi

    @property
    def has_joint(self) -> bool:
        return self._exact.has_joint

    @property
    def pi(self) -> Floats:
        return self._exact.pi

    @property
    def joint(self) -> Floats:
        return self._exact.joint

    @property
    def has_sample_pairs(self) -> bool:
        return self._exact.has_few_pairs

    def pair_weights_among(self, units: Ints) -> Floats:
        return pair_weights(self.pi[units], self._exact.joint_among(units))

    @cached_property
    def rough_pi(self) -> Floats:
        return read_only(np.array(self.law.rough_inclusion()))

    def zero_pairs(self, *, from_table: bool = True) -> int | None:
        if not from_table and self.N > _QUICKLY_COUNTED and not self.law.joins_every_pair:
            return None
        known = self.law.zero_pairs()
        if known is None and from_table and self.has_joint:
            return self._exact.zero_pairs
        return known

    def draw(self, reps: int, rng: np.random.Generator) -> Batch:
        return self.law.draw_many(reps, rng)

    def listed(self, *, ordered: bool = False) -> tuple[Batch, Floats]:
        if ordered and self.n:
            return self.law.outcomes()
        return Batch(self.law.space.units), self.law.space.probabilities

    def log_probability(self, samples: Ints) -> Floats:
        return self.law.log_probability(samples)

    def every_sample_possible(self) -> bool | None:
        return self.law.every_sample_possible()

    def entropy(self, rng: np.random.Generator) -> Measure:
        law = self.law
        if (known := law.entropy()) is not None:
            return Measure(known)
        try:
            return Measure(-float(law.space.probabilities @ np.log(law.space.probabilities)))
        except TooLarge:
            if not law.quick_log_probability:
                return Measure()
        logs = law.log_probability(law.draw_many(min(2_000, 4_000_000 // law.n), rng).units)
        return Measure.mean_of(-logs)

    def variance_of(self, values: Floats) -> float | None:
        return self.law.variance_of(values)

    def unexplained(self, values: Floats) -> Floats:
        return self.law.unexplained(values)

    def ratio_moments(self, a: Floats, b: Floats) -> RatioMoments:
        return self.law.ratio_moments(a, b)

    @property
    def stepped_cells(self) -> int:
        if self.procedure.one_pass or self.procedure.takes_permanent_numbers(self._task.options):
            return self.N
        return self.N * (self.N - self.n if self.procedure.eliminates else self.n)

    def run(self, dice: Dice) -> Sample:
        dice.enter(self.frame)
        dice.steps += take_all.opening_steps(self._task, self.frame, self.member_targets())
        units = [*self.certain, *self.frame.at(self._plan.run(dice))]
        return Sample(np.array(units, dtype=np.intp), [], dice.shares)

    def tree(self, most_paths: int) -> Tree:
        return Tree(self.frame, self._plan.run, most_paths)

    def draw_one(self, rng: np.random.Generator) -> Sample:
        if not self.n:
            return Sample(self.certain.astype(np.intp), [])
        units, shares, _ = self.law.draw_one(rng)
        drawn = np.append(self.certain, self.positions[units[units >= 0]]).astype(np.intp)
        return Sample(drawn, [], None if shares is None else shares[0])

    def batch_of(self, sample: Sample, where: str = "") -> Batch:
        """`where` names the stratum or cluster."""
        population, units, there = self.population, sample.units, f" in {where}" if where else ""
        drawn = units[~np.isin(units, self.certain)]
        if len(missing := np.setdiff1d(self.certain, units)):
            raise impossible(
                f"it lacks {population.name(*missing)}, which every sample{there} holds"
            )
        if len(strangers := np.unique(drawn[~np.isin(drawn, self.positions)])):
            raise impossible(
                f"it holds {population.name(*strangers)}, which can never be drawn{there}"
            )
        if not self.repeats and len(np.unique(units)) < len(units):
            raise impossible(f"it holds a {population.noun} twice{there}")
        if self.fixed_size and len(drawn) != self.n:
            raise impossible(
                f"it has {len(units)} {population.noun}s{there} and not {self.expected_size}"
            )
        return Batch(
            self.numbers_of(drawn)[None], None if sample.shares is None else sample.shares[None]
        )

    def uses(self, estimator: Estimator, variance: VarianceEstimator) -> list[Use]:
        return [Use(self, estimator, variance)]

    def _terms(self, estimator: Estimator, batch: Batch) -> Terms:
        return estimator.terms(self, batch)

    def variance_estimates(self, variance: VarianceEstimator, given: Given) -> VarianceEstimates:
        return VarianceEstimates(variance.compute(given), variance.freedom(given))

    def variance_sums(self, variance: VarianceEstimator, given: Given) -> list[VariancePart]:
        if not given.terms.counts.any():
            return []
        value = float(variance.compute(given)[0])
        return [VariancePart(value, variance.formula, partial(ADDENDS[variance.key], given))]

    def variances_as_a_part(self, variance: VarianceEstimator, given: Given) -> VarianceEstimates:
        """Of a stratum or a cluster, to be added to the others'."""
        if self.is_single_draw:
            return VarianceEstimates(given.undefined(), given.terms.counts - 1)
        return VarianceEstimates(variance.compute(given), np.maximum(variance.freedom(given), 0))

    def skewness(self, terms: Terms, estimator: Estimator) -> Skewness:
        def sums(values: Floats) -> Floats:
            return np.asarray(np.einsum("ij->i", values)[:, None])

        every_hit = counts_every_hit(self, estimator)
        q = terms.of(np.ones(self.N) if every_hit else 1 - self.rough_pi)
        centred = estimator.zero_if_empty or every_hit or self.distinct_and_fixed
        t = terms.values
        if estimator.by_groups and terms.shares is not None:  # a large group is no large y
            t = t - terms.shares * sums(t)
        parts = skewness_of(t, q, terms.counts[:, None] * 1.0, sums, centred=centred)
        return Skewness(*(sums(part)[:, 0] for part in parts))

    def influence(self, estimator: Estimator) -> Influence:
        return influence_in_one_law(self, estimator, linearised_terms(self, estimator))
