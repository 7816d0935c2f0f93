"""How the samples of a two-stage design lie in a table."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from .. import limits
from ..errors import BadInput
from ..laws.base import Batch, every_combination
from ..numerics.arrays import NO_UNIT, Floats, Ints, joined, padded, shifted
from ..progress import pulse
from .samples import Sample, impossible
from .single_stage import SingleStage
from .stratified import Stratified


class Subsample(NamedTuple):
    """What is taken in the cluster of one hit, for some of the hits in a table of samples."""

    slots: Ints
    """Which hits, counted along the rows."""
    cluster: int
    drawn: Batch
    """In the cluster's own numbering."""


class Slots:
    """A sample has a slot for each take-all cluster, and then one for each hit of the first stage.

    Units are numbered cluster by cluster. Within a cluster, and within a slot, the `outright` ones,
    which every subsample of the cluster holds, come first.
    """

    def __init__(self, first: SingleStage, second: Stratified) -> None:
        self.first, self.second = first, second
        self.within = within = second.all_parts
        sure = set(first.certain.tolist())
        self.sure_clusters = np.array([c for c in sorted(sure) if within[c].n], dtype=np.intp)
        """Those in which something is still left to chance."""
        reached, nothing = sure | set(first.positions.tolist()), np.empty(0, dtype=np.intp)
        self.outright = [nothing if c in sure else part.certain for c, part in enumerate(within)]
        lists = [
            np.append(self.outright[c], part.positions) if c in reached else nothing
            for c, part in enumerate(within)
        ]
        self.positions, self.starts = joined(lists, np.intp), np.cumsum([0, *map(len, lists)])

    def _clusters_in(self, clusters: Batch) -> Ints:
        sure = np.tile(self.sure_clusters, (len(clusters.units), 1))
        return np.hstack([sure, padded(self.first.positions, NO_UNIT)[clusters.units]])

    def by_cluster(self, clusters: Batch) -> Iterator[tuple[int, Ints]]:
        hit = self._clusters_in(clusters).ravel()
        order = np.argsort(hit, kind="stable")
        found, firsts = np.unique(hit[order], return_index=True)
        for cluster, slots in zip(found.tolist(), np.split(order, firsts[1:]), strict=False):
            if cluster != NO_UNIT:
                pulse()
                yield cluster, slots

    def laid_out(self, clusters: Batch, subsamples: Sequence[Subsample]) -> Batch:
        reps = len(clusters.units)
        count = len(self.sure_clusters) + clusters.units.shape[1]
        widths = (len(self.outright[one.cluster]) + one.drawn.units.shape[1] for one in subsamples)
        units = np.full((reps * count, max([1, *widths])), NO_UNIT)
        grouped = self.second.weighting.by_groups
        shares = np.ones(units.shape if grouped else (0, 0))
        for slots, cluster, drawn in subsamples:
            start, first = self.starts[cluster], len(self.outright[cluster])
            own = slice(first, first + drawn.units.shape[1])
            units[slots, :first] = start + np.arange(first)
            units[slots, own] = shifted(drawn.units, start + first)
            if drawn.shares is not None:
                shares[slots, own] = drawn.shares
        return Batch(
            units.reshape(reps, -1), shares.reshape(reps, -1) if grouped else None, clusters
        )

    def draw(self, reps: int, rng: np.random.Generator) -> Batch:
        clusters = self.first.draw(reps, rng).with_a_column()
        subsamples = [
            Subsample(slots, cluster, self.within[cluster].draw(len(slots), rng))
            for cluster, slots in self.by_cluster(clusters)
        ]
        return self.laid_out(clusters, subsamples)

    def listed(self, n: int, *, ordered: bool) -> tuple[Batch, Floats]:
        outer, inner = (ordered and stage.weighting.ordered for stage in (self.first, self.second))
        clusters, reach = self.first.listed(ordered=outer)
        clusters = clusters.with_a_column()
        slots = self._clusters_in(clusters)
        lists, counts = {}, np.ones(len(self.within) + 1)
        for cluster in np.unique(slots[slots >= 0]).tolist():
            lists[cluster] = self.within[cluster].listed(ordered=inner)
            counts[cluster] = len(lists[cluster][1])
            total = min(
                float(np.exp(np.minimum(np.log(counts[slots]).sum(axis=1), 200)).sum()), 1e99
            )
            limits.require_listable(round(total), n)
        limits.require_listable(slots.size, 1)
        subsamples, chances, done = [], [], 0
        for row, chance in zip(slots, reach, strict=True):
            held = np.flatnonzero(row >= 0)
            batches, own = every_combination(lists[cluster] for cluster in row[held])
            firsts = (done + np.arange(len(own))) * len(row)
            subsamples += [
                Subsample(firsts + slot, row[slot], batch)
                for slot, batch in zip(held, batches, strict=True)
            ]
            chances.append(chance * own)
            done += len(own)
        rows = np.repeat(np.arange(len(slots)), [len(own) for own in chances])
        shares = None if clusters.shares is None else clusters.shares[rows]
        repeated = Batch(clusters.units[rows], shares)
        return self.laid_out(repeated, subsamples), np.concatenate(chances)

    def batch_of(self, sample: Sample) -> Batch:
        if sample.clusters is None or sample.counts is None:
            return self.batch_of(self._with_clusters(sample.units))
        clusters = self.first.batch_of(sample.clusters).with_a_column()
        slots = {cluster: iter(own) for cluster, own in self.by_cluster(clusters)}
        subsamples, start = [], 0
        for cluster, count in zip(sample.clusters.units.tolist(), sample.counts, strict=True):
            drawn = self.second.batch_in(cluster, sample, slice(start, start + count))
            start += count
            if cluster in slots:  # else it is taken whole in every sample
                subsamples.append(Subsample(np.array([next(slots[cluster])]), cluster, drawn))
        return self.laid_out(clusters, subsamples)

    def _with_clusters(self, units: Ints) -> Sample:
        """From the units alone. The subsamples of a cluster that was hit twice follow one another."""
        stages = self.first, self.second
        if not self.second.fixed_size or any(stage.weighting.by_groups for stage in stages):
            raise BadInput(
                "Under this design the units alone do not tell how they were drawn. Pass a sample from draw."
            )
        of_unit, hit, taken = self.second.strata.number_of[units], [], []
        waiting: dict[int, list[int]] = {}
        for unit, cluster in zip(units.tolist(), of_unit.tolist(), strict=True):
            if len(waiting.get(cluster, ())) in (0, self.second.shares[cluster]):
                waiting[cluster] = []
                hit.append(cluster)
                taken.append(waiting[cluster])
            waiting[cluster].append(unit)
        if not self.first.repeats and len(set(hit)) < len(hit):
            name = self.second.all_names[Counter(hit).most_common(1)[0][0]]
            raise impossible(f"it has too many units in {name}")
        in_order = np.array([unit for own in taken for unit in own], dtype=np.intp)
        counts = np.array(list(map(len, taken)), dtype=np.intp)
        return Sample(
            in_order, [], clusters=Sample(np.array(hit, dtype=np.intp), []), counts=counts
        )
