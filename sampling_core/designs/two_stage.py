"""One design inside another: clusters first, and then units in each cluster that is hit."""

from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np

from ..errors import BadInput
from ..estimators.stages import Subsample, TwoStages, chance_of_unit
from ..estimators.strata import with_a_column
from ..estimators.totals import RHC
from ..laws.base import Batch
from ..lazy import cached_property
from ..numerics.arrays import NO_UNIT, Floats, Ints, compacted, padded, read_only, stacked
from ..numerics.notation import counted
from ..stepping.dice import Dice
from ..stepping.steps import Stage, Subsamples
from . import repeated_clusters
from .base import Design
from .given_samples import impossible
from .part import Drawn
from .probabilities import Request, combined
from .results import Probabilities, Sample
from .side_by_side import SideBySide
from .stratified import Stratified

_CELLS_AT_ONCE = 4_000_000


class TwoStage(Design):
    """`n` counts the clusters. `first` draws among them, and `second` has each of them for a stratum."""

    selection: TwoStages

    def __init__(self, first: SideBySide, second: Stratified, m: int) -> None:
        self.first, self.second, self.m = first, second, m
        self.procedure, self.population, self.n = first.procedure, second.population, first.n
        self.allocation, self.clusters = first.allocation, second.groups
        self.cluster_of = second.groups.number_of
        if first.strata:
            self.strata = first.strata._replace(number_of=first.strata.number_of[self.cluster_of])
        within = [part.selection for part in second.parts]
        self.selection = TwoStages(first.selection, within, second.names, self.cluster_of)
        self.target = read_only(first.target[self.cluster_of] * second.target)

    def __reduce__(self) -> tuple[Any, ...]:
        return TwoStage, (self.first, self.second, self.m)

    def __repr__(self) -> str:
        return (
            f"<Design: {self.n:,} of {len(self.first.population):,} clusters by {self.procedure.title}, "
            f"then {self.m:,} in each by {self.second.procedure.title}>"
        )

    @cached_property
    def expected_size(self) -> float:
        return len(self.selection.certain) + float(self.selection.hit_rates.sum())

    @property
    def _simulation_cost(self) -> int:
        return max(self.first.selection.N, self.selection.N // 10)

    @property
    def stepped_cells(self) -> int:
        return self.first.stepped_cells + self.second.stepped_cells * self.n // len(
            self.second.parts
        )

    def run(self, dice: Dice) -> Sample:
        clusters, second = self.first.run(dice), self.second
        hit = clusters.units.tolist()
        outer = Stage(self.first.population, self.procedure.outline, self.first.selection.certain)
        dice.steps[:] = [replace(step, stage=outer) for step in dice.steps]
        start = len(dice.steps)
        dice.steps.append(self._opening(hit))
        times, seen, drawn = Counter(hit), Counter[int](), []
        for cluster in hit:
            seen[cluster] += 1
            again = f", hit {seen[cluster]} of {times[cluster]}" * (times[cluster] > 1)
            drawn.append(second.run_part(cluster, dice, again))
        inner = Stage(self.population, second.procedure.outline, self.selection.certain)
        dice.steps[start:] = [replace(step, stage=inner) for step in dice.steps[start:]]
        return self._sample_of(clusters, drawn)

    def draw_from_law(self, rng: np.random.Generator) -> Sample:
        clusters = self.first.draw_from_law(rng)
        return self._sample_of(
            clusters, [self.second.parts[hit].draw_from_law(rng) for hit in clusters.units]
        )

    def _sample_of(self, clusters: Sample, drawn: list[Drawn]) -> Sample:
        counts = np.array([len(one.units) for one in drawn], dtype=np.intp)
        return replace(self.second.sample_of(drawn), clusters=clusters, counts=counts)

    def _opening(self, hit: list[int]) -> Subsamples:
        parts = [self.second.parts[cluster] for cluster in hit]
        counts = np.array([len(part.members) for part in parts], dtype=np.intp)
        takes = np.array([part.n for part in parts], dtype=np.intp)
        whole = int(np.count_nonzero(counts < self.m))
        small = f", and {counted(whole, 'cluster')} with fewer will be taken whole" * bool(whole)
        return Subsamples(
            sentence=f"Now the units. The clusters that were drawn hold {int(counts.sum()):,}; {self.m:,} will be drawn in each{small}."
            if hit
            else "No cluster was drawn, so there are no units to draw.",
            formula=r"\pi_k = \pi_{\text{cluster}} \times \pi_{k \mid \text{cluster}}",
            names=[self.first.population.labels[cluster] for cluster in hit],
            counts=counts,
            takes=takes,
        )

    def _table(self, reps: int, rng: np.random.Generator) -> Ints:
        selection, tables = self.selection, []
        lookup, chunk = (
            padded(selection.positions.astype(np.int32), NO_UNIT),
            max(_CELLS_AT_ONCE // max(selection.n, 1), 1),
        )
        for start in range(0, reps, chunk):
            units = lookup[selection.draw(min(chunk, reps - start), rng).units]
            certain = np.tile(selection.certain.astype(np.int32), (len(units), 1))
            tables.append(compacted(np.hstack([certain, units])))
        return stacked(tables)

    def singles(self, request: Request) -> Probabilities:
        within, first = self.second.singles(request), self.first
        if not first.selection.repeats:
            return _product(first.singles(request), self.cluster_of, within)
        hits, copies = first.expected_hits[self.cluster_of], self.selection.copies[self.cluster_of]
        values = chance_of_unit(hits, copies, within.values)
        return combined(values, [within], lambda: hits * within.standard_error)

    def pairs(self, request: Request, units: Ints) -> Probabilities:
        within, clusters = self.second.pairs(request, units), self.cluster_of[units]
        if self.first.selection.repeats:
            return repeated_clusters.joint(self.first, request, units, clusters, within)
        return _product(self.first.pairs(request, clusters), ..., within)

    def batch_of(self, sample: Sample) -> Batch:
        selection = self.selection
        if sample.clusters is None or sample.counts is None:
            sample = self._with_clusters(sample.units)
        assert sample.clusters is not None and sample.counts is not None  # noqa: PT018
        clusters = with_a_column(self.first.batch_of(sample.clusters))
        slots = {cluster: iter(own) for cluster, own in selection.slots_by_cluster(clusters)}
        ends, subsamples = np.cumsum(sample.counts), []
        for cluster, end, count in zip(
            sample.clusters.units.tolist(), ends, sample.counts, strict=True
        ):
            own = slice(end - count, end)
            drawn = self.second.part_of(
                cluster, sample.units[own], None if sample.shares is None else sample.shares[own]
            )
            if cluster in slots:  # else it is taken whole in every sample
                subsamples.append(Subsample(np.array([next(slots[cluster])]), cluster, drawn))
        return selection.laid_out(clusters, subsamples)

    def _with_clusters(self, units: Ints) -> Sample:
        """From the units alone. The subsamples of a cluster that was hit twice follow one another."""
        if not self.second.selection.fixed_size or RHC in self.selection.stage_estimators:
            raise BadInput(
                "Under this design the units alone do not tell how they were drawn. Pass a sample from draw."
            )
        of_unit, hit, taken = self.cluster_of[units], [], []
        waiting: dict[int, list[int]] = {}
        for unit, cluster in zip(units.tolist(), of_unit.tolist(), strict=True):
            if len(waiting.get(cluster, ())) in (0, self.second.parts[cluster].n):
                waiting[cluster] = []
                hit.append(cluster)
                taken.append(waiting[cluster])
            waiting[cluster].append(unit)
        if not self.first.selection.repeats and len(set(hit)) < len(hit):
            name = self.second.names[Counter(hit).most_common(1)[0][0]]
            raise impossible(f"it has too many units in {name}")
        in_order = np.array([unit for own in taken for unit in own], dtype=np.intp)
        counts = np.array(list(map(len, taken)), dtype=np.intp)
        return Sample(
            in_order, [], clusters=Sample(np.array(hit, dtype=np.intp), []), counts=counts
        )


def _product(clusters: Probabilities, which: Any, within: Probabilities) -> Probabilities:
    outer, inner = clusters.values[which], within.values

    def errors() -> Floats:
        return np.asarray(
            np.hypot(clusters.standard_error[which] * inner, outer * within.standard_error)
        )

    return combined(outer * inner, [clusters, within], errors)
