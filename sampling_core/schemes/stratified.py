"""One procedure, carried out independently in each stratum."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..errors import SamplingError
from ..estimators.intervals import Skewness
from ..estimators.linearisation import (
    Influence,
    influence_in_one_law,
    influence_in_strata,
    linearised_terms,
)
from ..estimators.terms import Terms
from ..estimators.totals.catalogue import ESTIMATORS, WEIGHTED_RATIO, Estimator
from ..estimators.variances.addends.base import VariancePart
from ..estimators.variances.addends.deviations import independent
from ..estimators.variances.catalogue import VarianceEstimator
from ..estimators.variances.formulas import Given, VarianceEstimates, as_independent
from ..laws.base import Batch, every_combination
from ..numerics.arrays import NO_UNIT, Bools, Floats, Ints, joined, padded, shifted
from ..numerics.lazy import cached_property
from ..numerics.notation import capital, counted, first_of, listing
from ..populations.groups import Partition
from ..populations.population import Population
from ..procedure import Options, Procedure
from ..progress import pulse
from ..stepping.dice import Dice
from ..stepping.steps import Allocation, Among
from .base import MeanAndVariance, OfPart, Use
from .inclusion import LawProbabilities
from .samples import Sample
from .single_stage import SingleStage
from .take_all import Task
from .unstratified import Unstratified


class Cells(NamedTuple):
    """Where one stratum's units stand in a table of samples."""

    columns: slice | Ints
    held: Bools | None = None

    def of(self, table: NDArray[Any], spare: int = 0) -> NDArray[Any]:
        if isinstance(self.columns, slice) or self.held is None:
            return table[:, self.columns]
        return np.where(self.held, np.take_along_axis(table, self.columns, axis=1), spare)

    def shares_in(self, shares: Floats | None) -> Floats | None:
        return None if shares is None else self.of(shares)


class Stratified(SingleStage):
    """Its units are numbered stratum by stratum. It is also a second stage, with the clusters for strata."""

    strata: Partition

    def __init__(
        self,
        procedure: Procedure,
        population: Population,
        groups: Partition,
        shares: Ints,
        options: Options,
        order: Ints,
        certain_from: Sequence[float | None],
        how: str = "",
    ) -> None:
        """`certain_from` is each group's own. `how` ends the sentence "The draws are shared out …"."""
        self.procedure, self.population, self.strata = procedure, population, groups
        self.shares, self.all_names, self._how = shares, groups.names, how
        self.allocation = dict(zip(groups.keys, shares.tolist(), strict=True))
        self.all_parts: list[Unstratified] = []
        """With those that are taken whole, which `parts` and `names` leave out."""
        for h, members in enumerate(groups.members(order)):
            pulse()
            task = Task(procedure, population, members, int(shares[h]), options, certain_from[h])
            try:
                self.all_parts.append(Unstratified(task))
            except SamplingError as refusal:
                raise self._naming(h, refusal) from None
        self._parts = parts = [part for part in self.all_parts if part.n]
        self.names = [self.all_names[h] for h, part in enumerate(self.all_parts) if part.n]
        self.certain = np.sort(joined((part.certain for part in self.all_parts), np.intp))
        self.positions = joined((part.positions for part in parts), np.intp)
        self.starts = np.cumsum([0, *(part.N for part in parts)])
        self.n, self.draw_cost = sum(p.n for p in parts), sum(p.draw_cost for p in parts)
        self.target, self.q = joined(p.target for p in parts), joined(p.q for p in parts)
        self.repeats = any(part.repeats for part in parts)
        self.aims_at_target = all(part.aims_at_target for part in parts)
        self.fixed_size = all(part.fixed_size for part in parts)
        self.high_entropy = all(part.high_entropy for part in parts)
        self.quick_pi = all(part.quick_pi for part in parts)
        self.ratio_has_own_law = all(part.ratio_has_own_law for part in parts)
        self.redrawn = 0.0 if parts and all(p.redrawn is not None for p in parts) else None
        super().__init__()

    def _naming(self, h: int, refusal: SamplingError) -> SamplingError:
        counts = self.strata.totals()
        if self.strata.noun != "stratum":
            way_out = (
                "Here n is m, the number to take in a cluster; simple random sampling works in any."
            )
        elif self.procedure.pairs_only:
            way_out = f'For two in every stratum, use allocation="equal" with n = {np.minimum(counts, 2).sum():,}.'
        else:
            way_out = "Or change the allocation, or join this stratum to another."
        cause = str(refusal).replace("the population has", "it has")
        return type(refusal)(
            f"In {self.all_names[h]}, with {self.shares[h]:,} to draw from {counted(counts[h], self.population.noun)}: {cause} {way_out}"
        )

    @property
    def parts(self) -> list[Unstratified]:
        return self._parts

    @property
    def laws(self) -> list[LawProbabilities]:
        return [law for part in self.parts for law in part.laws]

    @property
    def population_target(self) -> Floats:
        target = np.zeros(len(self.population))
        for part in self.all_parts:
            target[part.members] = part.member_targets()
        return target

    @cached_property
    def largest_first(self) -> list[int]:
        """If anything is out of reach, this order finds it before working out the rest."""
        return sorted(range(len(self.parts)), key=lambda h: -self.parts[h].N)

    @property
    def has_pi(self) -> bool:
        return all(self.parts[h].has_pi for h in self.largest_first)

    @property
    def has_joint(self) -> bool:
        return all(self.parts[h].has_joint for h in self.largest_first)

    @cached_property
    def pi(self) -> Floats:
        return joined(part.pi for part in self.parts)

    @cached_property
    def rough_pi(self) -> Floats:
        return joined(part.rough_pi for part in self.parts)

    @cached_property
    def hit_rates(self) -> Floats:
        return joined(part.hit_rates for part in self.parts)

    @cached_property
    def weighting_chances(self) -> Floats:
        return joined(part.weighting_chances for part in self.parts)

    @cached_property
    def every_sum_positive(self) -> bool:
        return all(part.every_sum_positive for part in self.parts)

    @property
    def pair_cost(self) -> int:
        return sum(part.pair_cost for part in self.parts)

    def with_y(self, population_y: Floats | None) -> Self:
        other = super().with_y(population_y)
        other.all_parts = [part.with_y(population_y) for part in self.all_parts]
        other._parts = [part for part in other.all_parts if part.n]
        return other

    @property
    def stepped_cells(self) -> int:
        return sum(part.stepped_cells for part in self.parts)

    def run(self, dice: Dice) -> Sample:
        shares = self.shares
        shown = first_of(shares.tolist(), 12, " + ", str)
        among, everyone = Among(self.strata, np.arange(len(shares)), shares), range(len(shares))
        settled, taken = self.settled(everyone)
        at_once = ""
        if taken:
            names = listing([self.all_names[h] for h in settled], 3)
            at_once = f" In {names} nothing is left to chance, so {counted(len(taken), self.population.noun)} can be taken at once."
        dice.steps.append(
            Allocation(
                sentence=f"The {shares.sum():,} draws are shared out among {counted(len(shares), 'stratum', 'strata')} {self._how}.{at_once}",
                formula=f"n = {shown} = {shares.sum()}",
                added=taken,
                among=among,
                names=self.strata.labels,
                counts=self.strata.totals(),
                sizes=self.strata.totals(self.population.size),
                shares=shares,
            )
        )
        return put_together([self.run_part(among._replace(current=h), dice) for h in everyone])

    def settled(self, groups: Iterable[int]) -> tuple[list[int], tuple[int, ...]]:
        """Those in which nothing is left to chance, and the units that they give. They get no steps of their own."""
        found = [h for h in groups if not self.all_parts[h].n and len(self.all_parts[h].certain)]
        return found, tuple(unit for h in found for unit in self.all_parts[h].certain.tolist())

    def run_part(self, among: Among, dice: Dice, suffix: str = "") -> Sample:
        assert among.current is not None
        start, part = len(dice.steps), self.all_parts[among.current]
        sample, lead = part.run(dice), f"{capital(self.all_names[among.current])}{suffix}."
        dice.steps[start:] = [
            replace(step, sentence=f"{lead} {step.sentence}", among=among)
            for step in dice.steps[start:]
            if part.n
        ]
        return sample

    def draw_one(self, rng: np.random.Generator) -> Sample:
        return put_together([part.draw_one(rng) for part in self.all_parts])

    def draw(self, reps: int, rng: np.random.Generator) -> Batch:
        return self._side_by_side([part.draw(reps, rng) for part in self.parts], reps)

    def listed(self, *, ordered: bool = False) -> tuple[Batch, Floats]:
        batches, chances = every_combination(part.listed(ordered=ordered) for part in self.parts)
        return self._side_by_side(batches, len(chances)), chances

    def batch_in(self, h: int, sample: Sample, own: Ints | slice) -> Batch:
        """The units at the places `own`, as the sample of one stratum or cluster."""
        part, units = self.all_parts[h], sample.units[own]
        shares = (
            None if sample.shares is None else sample.shares[own][~np.isin(units, part.certain)]
        )
        return part.batch_of(Sample(units, [], shares), self.all_names[h])

    def batch_of(self, sample: Sample) -> Batch:
        stratum = self.strata.number_of[sample.units]
        places = self.strata._replace(number_of=stratum).members(np.arange(len(stratum)))
        batches = [self.batch_in(h, sample, own) for h, own in enumerate(places)]
        return self._side_by_side(
            [batches[h] for h, part in enumerate(self.all_parts) if part.n], 1
        )

    def _side_by_side(self, batches: Sequence[Batch], reps: int) -> Batch:
        tables = (shifted(b.units, start) for b, start in zip(batches, self.starts, strict=False))
        units = np.hstack([np.empty((reps, 0), dtype=np.intp), *tables])
        if all(batch.shares is None for batch in batches):
            return Batch(units)
        return Batch(units, np.hstack([batch.shares_or_ones for batch in batches]))

    def _pieces(self, units: Ints) -> Iterator[tuple[Ints, Cells]]:
        """Each stratum's samples in its own numbering. At a fixed size, they must stand in order."""
        ends = np.cumsum([0, *(part.n for part in self.parts)])
        fixed = (Cells(slice(start, end)) for start, end in pairwise(ends))
        found = fixed if self.fixed_size else self._found(units)
        for start, cells in zip(self.starts, found, strict=False):
            pulse()
            yield shifted(cells.of(units, NO_UNIT), -start), cells

    def _found(self, units: Ints) -> Iterator[Cells]:
        count, rows = len(self.parts), np.arange(len(units))[:, None]
        stratum = padded(np.repeat(np.arange(count), np.diff(self.starts)), count)[units]
        order = np.argsort(stratum, axis=1, kind="stable")
        counts = np.bincount(
            (stratum + rows * (count + 1)).ravel(), minlength=len(units) * (count + 1)
        )
        counts = counts.reshape(len(units), -1)
        firsts = np.cumsum(counts, axis=1) - counts
        for h in range(count):
            places = np.arange(max(counts[:, h].max(), 1))
            held = places < counts[:, h, None]
            yield Cells(order[rows, np.where(held, firsts[:, h, None] + places, 0)], held)

    @property
    def own_estimator(self) -> Estimator:
        # A stratum may get one unit or none by chance, so a ratio within it often has no variance.
        own = super().own_estimator
        return ESTIMATORS[WEIGHTED_RATIO] if own.zero_if_empty and len(self.parts) > 1 else own

    @property
    def can_collapse(self) -> bool:
        return len(self.parts) > 1 and any(part.is_single_draw for part in self.parts)

    def _collapsed(self) -> list[list[int]]:
        """Strata with a single draw go two by two, in order. An odd one joins the last pair, or its neighbour."""
        single = [h for h, part in enumerate(self.parts) if part.is_single_draw]
        others = [[h] for h, part in enumerate(self.parts) if not part.is_single_draw]
        pairs = [single[k : k + 2] for k in range(0, len(single) - 1, 2)]
        if len(single) % 2:
            (pairs[-1] if pairs else others[max(single[0] - 1, 0)]).append(single[-1])
        return others + pairs

    def _formula_obstacle(self, variance: VarianceEstimator) -> str:
        for h in self.largest_first:
            counts = not self.parts[h].is_single_draw or self.n == len(self.parts)
            if counts and (obstacle := variance.obstacle(self.parts[h])):
                return f"in {self.names[h]} {obstacle}"
        return ""

    def uses(self, estimator: Estimator, variance: VarianceEstimator) -> list[Use]:
        if variance.collapses:
            return []
        return [Use(part, estimator, variance, self.names[h]) for h, part in enumerate(self.parts)]

    def _terms(self, estimator: Estimator, batch: Batch) -> Terms:
        strata = [
            estimator.terms(part, Batch(units, cells.shares_in(batch.shares)))
            for part, (units, cells) in zip(self.parts, self._pieces(batch.units), strict=True)
        ]
        units = self._side_by_side([Batch(terms.units) for terms in strata], len(batch.units)).units
        values, residuals = np.hstack([terms.values for terms in strata]), None
        if any(terms.residuals is not None for terms in strata):
            residuals = np.hstack([terms.varying for terms in strata])
        return Terms(units, values, residuals=residuals, strata=strata)

    def _terms_by_stratum(self, terms: Terms) -> list[Terms]:
        return terms.strata or [
            Terms(units, cells.of(terms.varying), cells.shares_in(terms.shares))
            for units, cells in self._pieces(terms.units)
        ]

    def _pooled(self, terms: Terms) -> Iterator[tuple[list[int], Terms]]:
        """For collapsed strata: each group's draws pass for those of one stratum."""
        strata = self._terms_by_stratum(terms)
        for group in self._collapsed():
            units = np.hstack([shifted(strata[h].units, self.starts[h]) for h in group])
            yield group, Terms(units, np.hstack([strata[h].varying for h in group]))

    def _given_by_stratum(
        self, variance: VarianceEstimator, given: Given
    ) -> Iterator[tuple[Unstratified, Given]]:
        tosser = None
        if variance.randomised and given.coins is not None:  # each stratum tosses its own coin
            tosser = np.random.default_rng(int(given.coins[0] * 2**53))
        for part, own in zip(self.parts, self._terms_by_stratum(given.terms), strict=True):
            coins = tosser.random(len(own.units)) if tosser else None
            yield part, given._replace(selection=part, terms=own, coins=coins)

    def variance_estimates(self, variance: VarianceEstimator, given: Given) -> VarianceEstimates:
        if variance.collapses:
            found = [
                VarianceEstimates(as_independent(own), np.maximum(own.counts - 1, 0))
                for _, own in self._pooled(given.terms)
            ]
        else:
            found = [
                part.variances_as_a_part(variance, inside)
                for part, inside in self._given_by_stratum(variance, given)
            ]
        return VarianceEstimates(*(np.sum(column, axis=0) for column in zip(*found, strict=True)))

    def variance_sums(self, variance: VarianceEstimator, given: Given) -> list[VariancePart]:
        if variance.collapses:
            return [
                VariancePart(
                    float(as_independent(own)[0]),
                    variance.formula,
                    partial(independent, given._replace(terms=own)),
                    listing([self.names[h] for h in group]),
                    "group of strata",
                )
                for group, own in self._pooled(given.terms)
            ]
        return [
            found._replace(where=name, kind="stratum")
            for name, (part, inside) in zip(
                self.names, self._given_by_stratum(variance, given), strict=True
            )
            for found in part.variance_sums(variance, inside)
        ]

    def skewness(self, terms: Terms, estimator: Estimator) -> Skewness:
        found = [
            part.skewness(
                Terms(units, cells.of(terms.values), cells.shares_in(terms.shares)), estimator
            )
            for part, (units, cells) in zip(self.parts, self._pieces(terms.units), strict=True)
        ]
        return Skewness(*np.sum(found, axis=0))

    def influence(self, estimator: Estimator) -> Influence:
        if not estimator.fitted:
            return influence_in_strata([part.influence(estimator) for part in self.parts])
        terms = np.split(linearised_terms(self, estimator), self.starts[1:-1])
        return influence_in_strata(
            [influence_in_one_law(part, estimator, terms[h]) for h, part in enumerate(self.parts)]
        )

    def variance_parts(self, estimator: Estimator, of: OfPart) -> dict[str, MeanAndVariance]:
        parts = {}
        for name, part in zip(self.names, self.parts, strict=True):
            found = of(part, estimator)
            parts[name] = found._replace(mean=found.mean - part.certain_total)
        return parts


def put_together(samples: Sequence[Sample]) -> Sample:
    """Its shares stand beside its units, so that they stay together in any order."""
    units = joined((one.units for one in samples), np.intp)
    if all(one.shares is None for one in samples):
        return Sample(units, [])
    shares = [np.ones(len(one)) for one in samples]
    for own, one in zip(shares, samples, strict=True):
        if one.shares is not None:
            own[len(own) - len(one.shares) :] = one.shares
    return Sample(units, [], joined(shares))
