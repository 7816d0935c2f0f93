"""One selection inside another: clusters, and then units in each cluster that is hit."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, Self

import numpy as np

from .. import limits
from ..laws.base import Batch
from ..lazy import cached_property
from ..numerics.arrays import NO_UNIT, Floats, Ints, padded, quotient
from ..progress import pulse
from .selection import Selection
from .strata import (
    Composed,
    Strata,
    every_combination,
    joined,
    shares_or_ones,
    shifted,
    with_a_column,
)
from .totals import HH, HT, NOMINAL, RHC


def weighting_estimator(stage: Selection) -> str:
    """The estimator that gives each hit of a stage a weight, whatever the y."""
    if stage.repeats:
        return HH
    if RHC in stage.procedure.special_estimators:
        return RHC
    return NOMINAL if stage.target_will_do or not stage.has_pi else HT


def _divisors(stage: Selection, key: str) -> Floats:
    """A hit's weight is its share, which is 1 except in random groups, over this."""
    if key == RHC:
        return stage.q
    return stage.hit_rates if key == HH else stage.target if key == NOMINAL else stage.pi


def expected_hits(stage: Selection) -> Floats:
    return stage.hit_rates if stage.repeats else stage.rough_pi


def chance_of_unit(hits: Floats, copies: Ints, given: Floats) -> Floats:
    """Of at least one appearance, if each hit of its cluster takes the unit with the chance `given`."""
    sure, extra = np.divmod(hits / copies, 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        missed = np.where(sure > 0, sure * np.log1p(-given), 0) + np.log1p(-extra * given)
        return np.asarray(-np.expm1(copies * missed))


class Subsample(NamedTuple):
    """What is taken in the cluster of one hit, for some of the hits in a table of samples."""

    slots: Ints
    """Which hits, counted along the rows."""
    cluster: int
    drawn: Batch
    """In the cluster's own numbering."""


class TwoStages(Composed):
    """A sample has a slot for each take-all cluster, and then one for each hit of the first stage.

    Units are numbered cluster by cluster. Within a cluster, and within a slot, the `outright` ones,
    which every subsample of the cluster holds, come first.
    """

    def __init__(
        self, first: Selection, within: Sequence[Selection], names: Sequence[str], cluster_of: Ints
    ) -> None:
        self.first, self.within, self.names, self.cluster_of = (
            first,
            list(within),
            names,
            cluster_of,
        )
        self.second = Strata(within, names)
        self.procedure, self.population = first.procedure, self.second.population
        sure = set(first.certain.tolist())
        self.sure_clusters = np.array([c for c in sorted(sure) if within[c].n], dtype=np.intp)
        """Those in which something is still left to chance."""
        self.certain = np.sort(joined((within[c].certain for c in sure), np.intp))
        reached, nothing = sure | set(first.positions.tolist()), np.empty(0, dtype=np.intp)
        self.outright = [nothing if c in sure else part.certain for c, part in enumerate(within)]
        lists = [
            np.append(self.outright[c], part.positions) if c in reached else nothing
            for c, part in enumerate(within)
        ]
        self.positions, self.starts = joined(lists, np.intp), np.cumsum([0, *map(len, lists)])
        self.target = self.q = self._product(first.target, self.second.target)
        self.repeats = first.repeats or self.second.repeats
        self.aims_at_target = first.aims_at_target and self.second.aims_at_target
        self.fixed_size, self.high_entropy = False, False
        self.quick_pi = first.quick_pi and self.second.quick_pi
        self.n = max(round(float(self.hit_rates.sum())), 1) if len(self.positions) else 0
        self.draw_cost = first.draw_cost + 4 * self.n
        super().__init__()

    def _product(self, of_clusters: Floats, of_units: Floats) -> Floats:
        outer = self.first.in_population(of_clusters)[self.cluster_of[self.positions]]
        return np.asarray(outer * self.second.in_population(of_units)[self.positions])

    @cached_property
    def stage_estimators(self) -> tuple[str, str]:
        return weighting_estimator(self.first), weighting_estimator(self.second)

    @property
    def own_estimator(self) -> str:
        """The name that the product of the two stages' weights goes by."""
        return next(key for key in (HH, RHC, NOMINAL, HT) if key in self.stage_estimators)

    @property
    def has_pi(self) -> bool:
        return self.first.has_pi and self.second.has_pi

    @property
    def has_joint(self) -> bool:
        return self.first.has_joint and self.second.has_joint

    @cached_property
    def copies(self) -> Ints:
        """For each cluster, the number of independent subsamples of the first stage that can hit it."""
        copies = np.ones(len(self.within), dtype=np.intp)
        for part in self.first.parts if isinstance(self.first, Strata) else [self.first]:
            copies[part.positions] = part.subsamples or 1
        return copies

    def _chances(self, of_clusters: Floats, of_units: Floats) -> Floats:
        if not self.first.repeats:
            return self._product(of_clusters, of_units)
        clusters = self.cluster_of[self.positions]
        hits = self.first.in_population(self.first.hit_rates)[clusters]
        return chance_of_unit(
            hits, self.copies[clusters], self.second.in_population(of_units)[self.positions]
        )

    @cached_property
    def pi(self) -> Floats:
        return self._chances(self.first.pi, self.second.pi)

    @cached_property
    def rough_pi(self) -> Floats:
        return self._chances(self.first.rough_pi, self.second.rough_pi)

    @cached_property
    def hit_rates(self) -> Floats:
        return self._product(expected_hits(self.first), expected_hits(self.second))

    @cached_property
    def weighting_chances(self) -> Floats:
        return self.hit_rates

    @property
    def pair_cost(self) -> int:
        return self.first.pair_cost + self.n * max((part.n for part in self.within), default=0)

    @cached_property
    def cluster_divisors(self) -> Floats:
        return _divisors(self.first, self.stage_estimators[0])

    @cached_property
    def _unit_weights(self) -> Floats:
        within = self.second.in_population(_divisors(self.second, self.stage_estimators[1]))
        return padded(quotient(np.ones(1), within[self.positions], 0))

    def slot_clusters(self, clusters: Batch) -> Ints:
        sure = np.tile(self.sure_clusters, (len(clusters.units), 1))
        return np.hstack([sure, padded(self.first.positions, NO_UNIT)[clusters.units]])

    def slot_weights(self, clusters: Batch) -> Floats:
        own = padded(quotient(np.ones(1), self.cluster_divisors, 0))[clusters.units]
        sure = np.ones((len(own), len(self.sure_clusters)))
        return np.hstack([sure, own * shares_or_ones(clusters)])

    def weights(self, batch: Batch) -> Floats:
        assert batch.clusters is not None
        outer = self.slot_weights(batch.clusters)
        outer = np.repeat(outer, batch.units.shape[1] // outer.shape[1], axis=1)
        return np.asarray(outer * self._unit_weights[batch.units] * shares_or_ones(batch))

    def cluster_totals(self, in_population: Floats) -> Floats:
        return np.bincount(self.cluster_of, in_population, len(self.within)).astype(float)

    def with_y(self, population_y: Floats | None) -> Self:
        other = super().with_y(population_y)
        other.second = self.second.with_y(population_y)
        other.within = [part.with_y(population_y) for part in self.within]
        return other

    def slots_by_cluster(self, clusters: Batch) -> Iterator[tuple[int, Ints]]:
        hit = self.slot_clusters(clusters).ravel()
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
        grouped = self.stage_estimators[1] == RHC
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
        clusters = with_a_column(self.first.draw(reps, rng))
        subsamples = [
            Subsample(slots, cluster, self.within[cluster].draw(len(slots), rng))
            for cluster, slots in self.slots_by_cluster(clusters)
        ]
        return self.laid_out(clusters, subsamples)

    def listed(self, *, ordered: bool = False) -> tuple[Batch, Floats]:
        outer, inner = (ordered and key in (HH, RHC) for key in self.stage_estimators)
        clusters, reach = self.first.listed(ordered=outer)
        clusters = with_a_column(clusters)
        slots = self.slot_clusters(clusters)
        lists, counts = {}, np.ones(len(self.within) + 1)
        for cluster in np.unique(slots[slots >= 0]).tolist():
            lists[cluster] = self.within[cluster].listed(ordered=inner)
            counts[cluster] = len(lists[cluster][1])
            total = min(
                float(np.exp(np.minimum(np.log(counts[slots]).sum(axis=1), 200)).sum()), 1e99
            )
            limits.require_listable(round(total), self.n)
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
        return self.laid_out(Batch(clusters.units[rows], shares), subsamples), np.concatenate(
            chances
        )
