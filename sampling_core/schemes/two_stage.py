"""One scheme inside another: clusters first, and then units in each cluster that is hit."""

import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, Self

import numpy as np

from ..errors import NotApplicable
from ..estimators.intervals import Skewness
from ..estimators.linearisation import Influence, linearised_terms
from ..estimators.selection import Selection
from ..estimators.terms import Terms
from ..estimators.totals.catalogue import ESTIMATORS, HH, HT, NOMINAL, RHC, Estimator
from ..estimators.variances.addends.base import VariancePart
from ..estimators.variances.approximations import crowding
from ..estimators.variances.catalogue import TWO_STAGE, ULTIMATE, VARIANCES, VarianceEstimator
from ..estimators.variances.formulas import Given, VarianceEstimates
from ..laws.base import Batch
from ..numerics.arrays import (
    NO_UNIT,
    Floats,
    Ints,
    compacted,
    joined,
    padded,
    quotient,
    shifted,
    stacked,
)
from ..numerics.lazy import cached_property
from ..numerics.notation import counted, with_noun
from ..stepping.dice import Dice
from ..stepping.steps import Among, Stage, Step, Subsamples
from .base import MeanAndVariance, OfPart, Scheme, Use
from .inclusion import Request, combined
from .repeated_clusters import chance_of_unit, joint_of_units
from .samples import Probabilities, Sample
from .single_stage import SingleStage
from .slots import Slots
from .stratified import Stratified, put_together

_CELLS_AT_ONCE = 4_000_000


class TwoStage(Scheme):
    """`first` draws among the clusters, and `second` has each of them for a stratum."""

    stages = 2

    def __init__(self, first: SingleStage, second: Stratified, m: int) -> None:
        self.first, self.second, self.m = first, second, m
        self.procedure, self.population = first.procedure, second.population
        self.allocation, self.clusters = first.allocation, second.strata
        self.cluster_of = second.strata.number_of
        if first.strata:
            self.strata = first.strata._replace(number_of=first.strata.number_of[self.cluster_of])
        self.slots = Slots(first, second)
        self.positions = self.slots.positions
        self.certain = np.sort(
            joined((second.all_parts[c].certain for c in first.certain), np.intp)
        )
        self.target = self.q = self._product(first.target, second.target)
        self.repeats = first.repeats or second.repeats
        self.aims_at_target = first.aims_at_target and second.aims_at_target
        self.fixed_size = self.high_entropy = False
        self.quick_pi = first.quick_pi and second.quick_pi
        self.n = max(round(float(self.hit_rates.sum())), 1) if len(self.positions) else 0
        self.draw_cost = first.draw_cost + 4 * self.n
        super().__init__()

    def with_y(self, population_y: Floats | None) -> Self:
        other = super().with_y(population_y)
        other.second = self.second.with_y(population_y)
        return other

    def _product(self, of_clusters: Floats, of_units: Floats) -> Floats:
        outer = self.first.in_population(of_clusters)[self.cluster_of[self.positions]]
        return outer * self.second.in_population(of_units)[self.positions]

    @property
    def has_pi(self) -> bool:
        return self.first.has_pi and self.second.has_pi

    @property
    def has_joint(self) -> bool:
        return self.first.has_joint and self.second.has_joint

    @cached_property
    def _copies(self) -> Ints:
        """For each cluster, the number of independent subsamples of the first stage that can hit it."""
        copies = np.ones(len(self.first.population), dtype=np.intp)
        for part in self.first.parts:
            copies[part.positions] = part.subsamples or 1
        return copies

    def _chances(self, of_clusters: Floats, of_units: Floats) -> Floats:
        if not self.first.repeats:
            return self._product(of_clusters, of_units)
        clusters = self.cluster_of[self.positions]
        hits = self.first.in_population(self.first.hit_rates)[clusters]
        return chance_of_unit(
            hits, self._copies[clusters], self.second.in_population(of_units)[self.positions]
        )

    @cached_property
    def pi(self) -> Floats:
        return self._chances(self.first.pi, self.second.pi)

    @cached_property
    def rough_pi(self) -> Floats:
        return self._chances(self.first.rough_pi, self.second.rough_pi)

    @cached_property
    def hit_rates(self) -> Floats:
        return self._product(self.first.rough_hits, self.second.rough_hits)

    @cached_property
    def weighting_chances(self) -> Floats:
        return self.hit_rates

    @property
    def pair_cost(self) -> int:
        return self.first.pair_cost + self.n * max(
            (part.n for part in self.second.parts), default=0
        )

    @property
    def population_target(self) -> Floats:
        return self.first.population_target[self.cluster_of] * self.second.population_target

    @property
    def expected_size(self) -> float:
        return len(self.certain) + float(self.hit_rates.sum())

    @property
    def has_one_size(self) -> bool:
        takes = self.second.shares[self.first.positions]
        return self.first.has_one_size and self.second.has_one_size and len(set(takes.tolist())) < 2

    def usual_freedom(self, response_rate: float) -> float:
        of_units = self.n * response_rate - (1 if self.first.n else len(self.first.certain))
        return min(self.first.usual_freedom(1), of_units) if self.first.n else of_units

    @property
    def integrals(self) -> int:
        return self.first.integrals + self.second.integrals

    @property
    def simulation_cost(self) -> int:
        return max(self.first.N, self.N // 10)

    @property
    def stepped_cells(self) -> int:
        inner = (
            self.second.stepped_cells * int(self.first.expected_size) // len(self.first.population)
        )
        return self.first.stepped_cells + inner

    def run(self, dice: Dice) -> Sample:
        clusters = self.first.run(dice)
        self._speak_of_clusters(dice.steps)
        start, hit = len(dice.steps), clusters.units.tolist()
        times, seen, subsamples = Counter(hit), Counter[int](), []
        numbers = np.array(list(times), dtype=np.intp)
        takes = self.second.shares[numbers] * np.array(list(times.values()), dtype=np.intp)
        among = Among(self.second.strata, numbers, takes)
        dice.steps.append(self._opening(clusters.units, among))
        for cluster in hit:
            seen[cluster] += 1
            again = f", hit {seen[cluster]} of {times[cluster]}" if times[cluster] > 1 else ""
            subsamples.append(self.second.run_part(among._replace(current=cluster), dice, again))
        inner = Stage(self.population, self.second.procedure.outline, self.certain)
        dice.steps[start:] = [replace(step, stage=inner) for step in dice.steps[start:]]
        return _nested(clusters, subsamples)

    def _speak_of_clusters(self, steps: list[Step]) -> None:
        """A procedure is written for units, whatever it is given to draw."""
        clusters = self.first.population
        labels = [*clusters.labels, *(self.strata.labels if self.strata else ())]
        labels = [label for label in labels if "unit" in label.lower()]
        outline = tuple(with_noun(line, clusters.noun) for line in self.procedure.outline)
        stage = Stage(clusters, outline, self.first.certain)
        for place, step in enumerate(steps):
            sentence, formula, rule = (
                with_noun(words, clusters.noun, labels)
                for words in (step.sentence, step.formula, step.rule)
            )
            steps[place] = replace(step, stage=stage, sentence=sentence, formula=formula, rule=rule)

    def _opening(self, hit: Ints, among: Among) -> Subsamples:
        counts, (settled, taken) = self.second.strata.totals(), self.second.settled(hit.tolist())
        sentence = f"Now the units. The clusters that were drawn hold {int(counts[among.numbers].sum()):,}, and we draw {self.m:,} in each, or all if it has fewer. From here on, n means that number."
        if settled:
            names = self.first.population.name(*dict.fromkeys(settled))
            sentence += f" In {names} that leaves nothing to chance, so {counted(len(taken), 'unit')} can be taken at once."
        return Subsamples(
            sentence=sentence
            if len(hit)
            else "No cluster was drawn, so there are no units to draw.",
            formula=r"\pi_k = \pi_{\text{cluster}} \times \pi_{k \mid \text{cluster}}",
            added=taken,
            among=among,
            names=[self.first.population.labels[cluster] for cluster in hit],
            counts=counts[hit],
            takes=self.second.shares[hit],
        )

    def draw_one(self, rng: np.random.Generator) -> Sample:
        clusters = self.first.draw_one(rng)
        return _nested(clusters, [self.second.all_parts[c].draw_one(rng) for c in clusters.units])

    def draw(self, reps: int, rng: np.random.Generator) -> Batch:
        return self.slots.draw(reps, rng)

    def draw_table(self, reps: int, rng: np.random.Generator) -> Ints:
        lookup, tables = padded(self.positions.astype(np.int32), NO_UNIT), []
        chunk = max(_CELLS_AT_ONCE // max(self.n, 1), 1)
        for start in range(0, reps, chunk):
            units = lookup[self.draw(min(chunk, reps - start), rng).units]
            certain = np.tile(self.certain.astype(np.int32), (len(units), 1))
            tables.append(compacted(np.hstack([certain, units])))
        return stacked(tables)

    def listed(self, *, ordered: bool = False) -> tuple[Batch, Floats]:
        return self.slots.listed(self.n, ordered=ordered)

    def batch_of(self, sample: Sample) -> Batch:
        return self.slots.batch_of(sample)

    def inclusion(self, request: Request) -> Probabilities:
        within, first = self.second.inclusion(request), self.first
        if not first.repeats:
            return _times(first.inclusion(request), self.cluster_of, within)
        hits = first.in_population(first.hit_rates)[self.cluster_of]
        values = chance_of_unit(hits, self._copies[self.cluster_of], within.values)
        return combined(values, [within], lambda: hits * within.standard_error)

    def joint_inclusion(self, request: Request, units: Ints) -> Probabilities:
        within, clusters = self.second.joint_inclusion(request, units), self.cluster_of[units]
        if self.first.repeats:
            return joint_of_units(self.first, request, units, clusters, within)
        return _times(self.first.joint_inclusion(request, clusters), ..., within)

    @cached_property
    def weighting(self) -> Estimator:
        """The name that the product of the two stages' weights goes by."""
        stages = (self.first.weighting, self.second.weighting)
        return next(ESTIMATORS[key] for key in (HH, RHC, NOMINAL, HT) if ESTIMATORS[key] in stages)

    @property
    def own_estimator(self) -> Estimator:
        return self.weighting

    def estimator_obstacle(self, estimator: Estimator) -> str:
        fits = estimator.fitted or estimator is self.weighting
        return "" if fits else "it does not weight the hits of both these stages"

    @property
    def can_collapse(self) -> bool:
        return self.first.can_collapse

    def default_variance(
        self, estimator: Estimator, *, with_table: bool = True
    ) -> VarianceEstimator:
        choices = (VARIANCES[TWO_STAGE], VARIANCES[ULTIMATE])
        return min(choices, key=lambda variance: len(self.single_draws(estimator, variance)))

    def _stage_uses(self, variance: VarianceEstimator) -> tuple[Use, Use]:
        """What each stage contributes to the variance estimate."""
        first, second = self.first, self.second
        outer = inner = VARIANCES[HH]
        if variance.by_stage:
            outer, inner = (stage.default_variance(stage.weighting) for stage in (first, second))
        elif variance.collapses:
            outer = variance
        return Use(first, first.weighting, outer), Use(second, second.weighting, inner)

    def _clusters_with_own_term(self, variance: VarianceEstimator) -> list[int]:
        """Where the first stage passes for drawn with replacement, its formula takes in the second's variance."""
        clusters: list[int] = self.slots.sure_clusters.tolist()
        if variance.by_stage and not self.first.repeats:
            clusters += [c for c in self.first.positions.tolist() if self.second.all_parts[c].n]
        return clusters

    def uses(self, estimator: Estimator, variance: VarianceEstimator) -> list[Use]:
        first, second = self._stage_uses(variance)
        outer = self.first.uses(first.estimator, first.variance) if self.first.n else []
        return [use._replace(where=use.where or "the first stage") for use in outer] + [
            second._replace(selection=self.second.all_parts[c], where=self.second.all_names[c])
            for c in self._clusters_with_own_term(variance)
        ]

    def single_draws(self, estimator: Estimator, variance: VarianceEstimator) -> list[str]:
        """Without choosing a formula for either stage, which may be slow."""
        outer = self.first.single_draws(estimator, variance)
        if not outer and self.first.is_single_draw:
            outer = ["the first stage"]
        inner = self._clusters_with_own_term(variance)
        return outer + [
            self.second.all_names[c] for c in inner if self.second.all_parts[c].is_single_draw
        ]

    def _slot_weights(self, clusters: Batch) -> Floats:
        own = padded(_hit_weights(self.first))[clusters.units] * clusters.shares_or_ones
        return np.hstack([np.ones((len(own), len(self.slots.sure_clusters))), own])

    def weights(self, batch: Batch) -> Floats:
        assert batch.clusters is not None
        outer = self._slot_weights(batch.clusters)
        outer = np.repeat(outer, batch.units.shape[1] // outer.shape[1], axis=1)
        inner = self.second.in_population(_hit_weights(self.second))[self.positions]
        return np.asarray(outer * padded(inner)[batch.units] * batch.shares_or_ones)

    def _terms(self, estimator: Estimator, batch: Batch) -> Terms:
        return Terms(batch.units, self.weights(batch) * padded(self.y)[batch.units])

    def cluster_weights(self, batch: Batch) -> Floats:
        assert batch.clusters is not None
        hit, weights = batch.clusters.units[0], np.ones(len(self.first.population))
        own = self._slot_weights(batch.clusters)[0, len(self.slots.sure_clusters) :]
        weights[self.first.positions[hit[hit >= 0]]] = own[hit >= 0]
        return weights

    def _within(
        self, variance: VarianceEstimator, given: Given
    ) -> Iterator[tuple[int, Ints, Given, Floats]]:
        """Each cluster with a term of its own: its slots, their subsamples, and its weight in each."""
        terms, estimator = given.terms, self.second.weighting
        assert terms.clusters is not None
        weights = self._slot_weights(terms.clusters).ravel()
        units, t = terms.units.reshape(len(weights), -1), terms.varying.reshape(len(weights), -1)
        shares = Batch(terms.units, terms.shares).shares_or_ones.reshape(units.shape)
        with_own_term = set(self._clusters_with_own_term(variance))
        for cluster, slots in self.slots.by_cluster(terms.clusters):
            if cluster in with_own_term:
                part, skipped = self.second.all_parts[cluster], len(self.slots.outright[cluster])
                own = slice(skipped, skipped + part.n if part.fixed_size else None)
                drawn = shifted(units[slots, own], -self.slots.starts[cluster] - skipped)
                subsample = Terms(drawn, t[slots, own], shares[slots, own])
                yield cluster, slots, Given(part, estimator, subsample, given.gamma), weights[slots]

    def _between(self, given: Given) -> Given:
        """The first stage, with the clusters' estimated totals for its terms."""
        clusters, sure = given.terms.clusters, len(self.slots.sure_clusters)
        assert clusters is not None
        reps, hits = clusters.units.shape
        totals = given.t.reshape(reps, sure + hits, -1).sum(axis=2)[:, sure:]
        terms = Terms(clusters.units, totals, clusters.shares)
        return Given(self.first, self.first.weighting, terms, given.gamma)

    def variance_estimates(self, variance: VarianceEstimator, given: Given) -> VarianceEstimates:
        """The first stage's formula on the clusters' estimated totals, plus ΣV̂/π (Durbin 1953, Raj 1966)."""
        (first, second), outer = self._stage_uses(variance), self._between(given)
        reps, hits = outer.terms.units.shape
        within = np.zeros(reps * (len(self.slots.sure_clusters) + hits))
        freedom = np.zeros(len(within), dtype=np.intp)
        for cluster, slots, inside, weights in self._within(variance, given):
            part = self.second.all_parts[cluster]
            variances, freedom[slots] = part.variances_as_a_part(second.variance, inside)
            # The terms carry the cluster's weight, so their formula carries its square.
            within[slots] = variances / weights
        within = within.reshape(reps, -1).sum(axis=1)
        if not self.first.n:
            return VarianceEstimates(within, freedom.reshape(reps, -1).sum(axis=1))
        between = self.first.variance_estimates(first.variance, outer)
        values = outer.undefined() if self.first.is_single_draw else between.values + within
        return VarianceEstimates(values, between.freedom)

    def variance_sums(self, variance: VarianceEstimator, given: Given) -> list[VariancePart]:
        first, second = self._stage_uses(variance)
        between = (
            self.first.variance_sums(first.variance, self._between(given)) if self.first.n else []
        )
        return between + [
            found._replace(
                value=found.value / weights[0],
                where=self.second.all_names[cluster],
                kind="cluster",
                divisor=weights[0],
            )
            for cluster, _, inside, weights in self._within(variance, given)
            for found in self.second.all_parts[cluster].variance_sums(second.variance, inside)
        ]

    def first_draws(self, units: Ints) -> tuple[Ints, Ints]:
        """A cluster that is in every sample is a stratum, and its units are the draws."""
        (own, strata), clusters = super().first_draws(units), self.cluster_of[units]
        sure, count = np.isin(clusters, self.first.certain), len(self.first.population)
        return np.where(sure, count + own, clusters), np.where(sure, count + clusters, strata)

    def skewness(self, terms: Terms, estimator: Estimator) -> Skewness:
        """That of the clusters' estimated totals."""
        if not self.first.n:
            return Skewness(*np.zeros((2, len(terms.units))))
        assert terms.clusters is not None
        drawn, sure = terms.clusters.units, len(self.slots.sure_clusters)
        totals = terms.values.reshape(len(drawn), sure + drawn.shape[1], -1).sum(axis=2)
        outer = Terms(drawn, totals[:, sure:], terms.clusters.shares)
        return self.first.skewness(outer, self.first.weighting)

    def influence(self, estimator: Estimator) -> Influence:
        """Each unit bears its own part of the variance within its cluster, and a share of the cluster's."""
        z = self.y
        if estimator.fitted:
            z = linearised_terms(self, estimator) * self.weighting_chances
        z = self.in_population(z, certain=0)
        between, within = (
            stage.in_population(
                stage.influence(stage.weighting).parts() if stage.n else np.zeros(0), 0
            )
            for stage in (self.first.with_y(self.second.strata.totals(z)), self.second.with_y(z))
        )
        cluster_hits = self.first.in_population(self.first.rough_hits)
        parts = quotient(within, cluster_hits[self.cluster_of], 0)[self.positions]
        own, hits = self.cluster_of[self.positions], self.hit_rates
        parts += between[own] / np.bincount(own)[own]
        signs = np.where(z[self.positions] < hits * (z.sum() / hits.sum()), -1, 1)
        return Influence(
            hits, hits, signs * np.sqrt(quotient(parts, hits, 0)), True, corrected=True
        )

    def variance_parts(self, estimator: Estimator, of: OfPart) -> dict[str, MeanAndVariance]:
        outer, inner = self.first.weighting, self.second.weighting
        means, variances, exact = map(
            np.array, zip(*(of(part, inner) for part in self.second.all_parts), strict=True)
        )
        between = of(self.first.with_y(np.nan_to_num(means)), outer)
        squares = self.first.in_population(_squared_weights(self.first))
        reached = squares > 0
        mean = between.mean - self.certain_total if np.isfinite(means[reached]).all() else math.nan
        within = float(squares[reached] @ variances[reached])
        return {
            "between clusters": between._replace(mean=mean),
            "within clusters": MeanAndVariance(
                0.0, within, bool(exact[reached].all()) and not outer.by_target
            ),
        }

    def summed(self, formula: Callable[[Selection], float]) -> float:
        if not self.n:
            return 0.0
        raise NotApplicable(
            "These formulas are for one stage. Use simulate, which gives the exact variance where there is one."
        )


def _nested(clusters: Sample, subsamples: list[Sample]) -> Sample:
    counts = np.array(list(map(len, subsamples)), dtype=np.intp)
    return replace(put_together(subsamples), clusters=clusters, counts=counts)


def _hit_weights(stage: SingleStage) -> Floats:
    """In random groups, these are still to be multiplied by the group's share."""
    divisors = stage.weighting.divisors
    return quotient(np.ones(1), divisors(stage) if divisors else stage.q, 0)


def _squared_weights(stage: SingleStage) -> Floats:
    """For each cluster, the mean of the sum of its hits' squared weights."""
    squares, weights, by_pi = np.ones(stage.N), _hit_weights(stage), stage.weighting.distinct_units
    for part in stage.parts:
        own = stage.numbers_of(part.positions)
        if part.group_counts is not None:
            squares[own] += crowding(part.group_counts) * (1 / part.P - 1)
        else:
            squares[own] = (part.pi if by_pi else part.rough_hits) * weights[own] * weights[own]
    return squares


def _times(clusters: Probabilities, which: Any, within: Probabilities) -> Probabilities:
    outer, inner = clusters.values[which], within.values

    def errors() -> Floats:
        return np.asarray(
            np.hypot(clusters.standard_error[which] * inner, outer * within.standard_error)
        )

    return combined(outer * inner, [clusters, within], errors)
