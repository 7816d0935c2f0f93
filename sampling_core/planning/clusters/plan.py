"""`plan_clusters`, and the plan that it returns."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ... import limits, thresholds
from ...designs.design import Design
from ...designs.specification import DesignSpec
from ...errors import BadInput, NotApplicable, TooLarge
from ...inference.households.visits import Interviews
from ...numerics.arrays import Ints
from ...numerics.checks import real_number, whole_number
from ...numerics.lazy import cached_property
from ...numerics.notation import counted, listing, num
from ...populations.groups import Column, Partition, groups_of
from ...populations.population import Population, as_population
from ...populations.spelling import respelled
from ...procedure import MINIMUM_REPLACEMENT
from ..promise import margin_in_words
from .sizing import ClusterSizing, design_effect

USUAL_INTERVIEWS = 10
MOST_TRIED = 200
"""Interviews in a cluster, in the search for the cheapest plan."""
_COMB = "systematic"


class ClusterOption(NamedTuple):
    """One way to reach the goal."""

    per_cluster: int
    clusters: int
    cost: float
    """NaN if no cost was given."""


class Costs(NamedTuple):
    cluster: float
    interview: float

    def of(self, clusters: int, per_cluster: int) -> float:
        return clusters * (self.cluster + per_cluster * self.interview)


def options_of(sizing: ClusterSizing, costs: Costs | None) -> list[ClusterOption]:
    """Those that the villages have enough households for."""
    found = []
    for m in range(1, MOST_TRIED + 1):
        if (shares := sizing.least(m)) is not None and not len(sizing.overfull(shares, m)):
            k = int(shares.sum())
            found.append(ClusterOption(m, k, costs.of(k, m) if costs else np.nan))
    return found


def _cheapest(options: list[ClusterOption]) -> ClusterOption:
    """In a tie, more clusters are safer against a wrong guess at the correlation."""
    return min(options, key=lambda one: (one.cost, one.per_cluster))


@dataclass(frozen=True, eq=False)
class ClusterPlan:
    """Made by `plan_clusters`. Its margins of error are approximate, and in a proportion's own terms."""

    clusters: int
    """Over all strata, without the reserves."""
    per_cluster: int
    design: Design = field(repr=False)
    sizing: ClusterSizing = field(repr=False)
    shares: Ints = field(repr=False)
    costs: Costs | None = field(repr=False)
    respellings: tuple[str, ...] = field(repr=False)

    @property
    def margin(self) -> float:
        return self.margin_at(self.sizing.icc)

    def margin_at(self, icc: float) -> float:
        """What this plan would give if that were the true correlation."""
        return self.sizing.margin(self.shares, self.per_cluster, _share(icc, "icc", "0.05", 0, 1))

    @property
    def design_effect(self) -> float:
        return design_effect(self.sizing.icc, self.per_cluster * self.sizing.response_rate)

    @property
    def cost(self) -> float:
        return self.costs.of(self.clusters, self.per_cluster) if self.costs else np.nan

    @cached_property
    def options(self) -> list[ClusterOption]:
        return options_of(self.sizing, self.costs)

    @property
    def cheapest(self) -> ClusterOption | None:
        return _cheapest(self.options) if self.costs and self.options else None

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return (*self.respellings, *self._about_the_list(), *self._about_few_clusters())

    def _about_the_list(self) -> Iterator[str]:
        villages, m, sizing = self.design.population, self.per_cluster, self.sizing
        size = villages.size
        if len(empty := np.flatnonzero(size == 0)):
            yield (
                f"The list gives no households for {_named(villages, empty)}, so nobody there can be drawn. "
                "If anyone lives there, put your best guess in the list."
            )
        if not len(small := np.flatnonzero((size > 0) & (size < m))):
            return
        words = (
            f"{_named(villages, small)} {'has' if len(small) == 1 else 'have'} fewer than the {m:,} households that a cluster needs. "
            "If such a village is drawn, interview every household in it: the weights allow for that."
        )
        yield words[0].upper() + words[1:] if words.startswith("village") else words
        # A hit there gives fewer answers, and so varies more.
        strata = self.design.selection.stratum_of(small)
        lost = np.bincount(strata, np.maximum(1 - size[small] / m, 0), len(self.shares))
        share = (lost / sizing.households).max() if sizing.each_stratum else lost.sum() / size.sum()
        usual = self.design_effect / m
        wider = float(np.sqrt(1 + (1 - sizing.icc) * share / usual))
        if wider > thresholds.NOTICEABLY_WIDER:
            yield (
                f"So many households live in such villages that the margin of error would be about {margin_in_words(self.margin * wider, is_share=True)}. "
                "To avoid that, take fewer interviews in each cluster, or join each small village to a neighbour in the list."
            )

    def _about_few_clusters(self) -> Iterator[str]:
        each = self.sizing.each_stratum and len(self.shares) > 1
        count = int(self.shares.min()) if each else self.clusters
        if count < thresholds.FEWEST_CLUSTERS_TO_PLAN:
            yield (
                f"With only {counted(count, 'cluster')}{' in each stratum' if each else ''}, the survey can measure its own error only roughly, so the margin "
                "may come out well above or below the plan. Fewer interviews in more clusters are safer."
            )


def _named(villages: Population, units: Ints) -> str:
    shown = villages.labels_of(units[:4].tolist())
    names = listing([*shown, *[""] * (len(units) - len(shown))], 4)
    noun = "villages" if len(units) > 1 else "village"
    return f"{noun} {names}" if shown[0].isdigit() else names


def _share(value: float, name: str, example: str, least: float, most: float) -> float:
    if not least <= real_number(value, name) <= most:
        raise BadInput(
            f"{name} must lie between {least:g} and {most:g}, such as {example}, but it is {num(value)}."
        )
    return float(value)


def _costs(cluster: float | None, interview: float) -> Costs | None:
    if cluster is None:
        return None
    costs = Costs(real_number(cluster, "cluster_cost"), real_number(interview, "interview_cost"))
    if min(costs) < 0 or not 0 < max(costs) < 1e100:
        raise BadInput("The costs must be zero or more, and not both zero.")
    return costs


def _households(villages: Population, strata: Partition | None) -> np.ndarray:
    if not strata:
        return np.array([villages.total_size])
    totals = strata.totals(villages.size)
    if empty := [strata.names[h] for h in np.flatnonzero(totals == 0)]:
        raise BadInput(
            f"The list gives no households at all in {listing(empty)}. Fill in the counts, or leave those rows out."
        )
    return totals


def _shares(sizing: ClusterSizing, m: int, strata: Partition | None) -> Ints:
    if (shares := sizing.least(m)) is None:
        raise TooLarge(
            f"This plan would need more than {limits.GROUPS:,} clusters, which is the limit. Allow a wider margin of error, or use fewer strata."
        )
    for h in sizing.overfull(shares, m)[:1]:
        where = f"{strata.names[h]} has" if strata else "the whole list has"
        raise NotApplicable(
            f"This plan needs {counted(int(shares[h]), 'cluster')} of {counted(m, 'interview')}, but {where} only {num(sizing.households[h], 7)} households. "
            f"Check that {'its name is spelled right, and that ' if strata else ''}the size of each village is its number of households. If so, allow a wider margin of error, take fewer "
            "interviews in each cluster, or interview every household there."
        )
    return shares


def plan_clusters(
    villages: Population | ArrayLike,
    *,
    proportion: float,
    margin: float,
    icc: float,
    per_cluster: int | None = None,
    strata: Column | None = None,
    each_stratum: bool = False,
    response_rate: float = 1.0,
    reserves: int = 0,
    cluster_cost: float | None = None,
    interview_cost: float = 1.0,
) -> ClusterPlan:
    """Find the fewest clusters that measure a proportion to within a margin, and a design that draws them.

    Villages are hit in proportion to their size, by a comb on the cumulated list, and each hit gets
    `per_cluster` interviews.

    Parameters
    ----------
    villages
        Each one's size is its number of households.
    proportion, margin
        The share that is expected to say yes, and half its 95% interval: 0.05 is five points.
    icc
        The intracluster correlation: 0 if neighbours are no more alike than strangers, and 1 if they all answer alike.
    per_cluster
        By default the cheapest if there is a `cluster_cost`, and otherwise 10.
    strata, each_stratum
        Parts of the list that are drawn separately, and whether the margin must hold in each.
    reserves
        Further clusters in each stratum, to use if others cannot be reached.
    cluster_cost, interview_cost
        Of getting to a cluster, and of each household that is tried there.

    References
    ----------
    Kish (1965), Survey Sampling, for the design effect 1 + (m − 1)ρ.

    Examples
    --------
    >>> plan_clusters([120] * 400, proportion=0.5, margin=0.1, icc=1 / 6, per_cluster=7)
    ClusterPlan(clusters=30, per_cluster=7)
    """
    villages, respellings = respelled(as_population(villages), strata)
    costs = _costs(cluster_cost, interview_cost)
    groups = None if strata is None else groups_of(villages, strata, "stratum")
    sizing = ClusterSizing(
        _households(villages, groups),
        _share(proportion, "proportion", "0.3", 0.001, 0.999),
        _share(margin, "margin", "0.05 for five points", 0.0001, 0.5),
        _share(icc, "icc", "0.05", 0, 1),
        _share(response_rate, "response_rate", "0.9", 0.01, 1),
        bool(each_stratum),
    )
    reserves = whole_number(reserves, "reserves", least=0)
    if per_cluster is None:
        options = options_of(sizing, costs) if costs else []
        per_cluster = _cheapest(options).per_cluster if options else USUAL_INTERVIEWS
    m = whole_number(per_cluster, "per_cluster", least=1)
    shares = _shares(sizing, m, groups)
    hits = [count + reserves for count in shares.tolist()]
    limits.require(sum(hits), limits.HITS, "There would be {} clusters", "Use fewer reserves")
    spec = DesignSpec(_COMB, sum(hits), {MINIMUM_REPLACEMENT.key: True})
    if groups:
        spec = replace(spec, strata=strata, allocation=tuple(hits))
    design = Design.of(replace(spec, interviews=Interviews(m, reserves, sizing.icc)), villages)
    return ClusterPlan(int(shares.sum()), m, design, sizing, shares, costs, respellings)
