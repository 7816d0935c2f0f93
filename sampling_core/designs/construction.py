"""From a design's specification, and a population, to the scheme that carries it out."""

import numpy as np

from ..catalogue import find
from ..errors import BadInput, SamplingError
from ..numerics.arrays import Floats, Ints, distinct_units
from ..numerics.checks import real_number
from ..numerics.notation import num
from ..populations.groups import (
    Clusters,
    Partition,
    cluster_measure,
    column_names_in,
    groups_of,
    numbers_of,
    order_of,
)
from ..populations.nesting import numbered_anew_in
from ..populations.population import Population
from ..schemes.base import NameClash, Scheme
from ..schemes.single_stage import SingleStage
from ..schemes.stratified import Stratified
from ..schemes.take_all import Task, can_repeat, checked_options, drawable, with_variables
from ..schemes.two_stage import TwoStage
from ..schemes.unstratified import Unstratified
from .allocation import allocated
from .specification import DesignSpec


def scheme_of(spec: DesignSpec, population: Population, like: Scheme | None = None) -> Scheme:
    """`like` is the same design at another n, whose strata or second stage need not be worked out again."""
    strata = like.strata if like and spec.clusters is None else spec.strata_on(population)
    order, variable = order_of(population, spec.sort_by), None
    if spec.allocate_by is not None:
        variable = numbers_of(population, spec.allocate_by, "allocate_by value")
    if spec.clusters is None:
        return _single_stage(spec, population, strata, variable, order)
    clusters = groups_of(population, spec.clusters, "cluster")
    frame = Clusters(population, clusters, cluster_measure(population, spec.cluster_size))
    strata = strata and _strata_of_clusters(spec, population, clusters, strata)
    variable = None if variable is None else clusters.totals(variable)
    try:
        # A cluster stands in the list where its first unit does.
        first = _single_stage(
            spec, frame, strata, variable, distinct_units(clusters.number_of[order])
        )
    except SamplingError as refusal:
        raise type(refusal)(f"At the first stage, which draws clusters: {refusal}") from None
    second = getattr(like, "second", None) or _second_stage(spec, population, clusters, order)
    scheme = TwoStage(first, second, spec.per_cluster)
    scheme.clash = like.clash if like else likely_clash(spec, population, clusters)
    return scheme


class ClustersCross(BadInput):
    """`columns`, if there are any, would tell the clusters apart."""

    columns: tuple[str, ...] = ()


def likely_clash(spec: DesignSpec, population: Population, clusters: Partition) -> NameClash | None:
    names = column_names_in(population, spec.clusters)
    if len(names) != 1 or not (outer := numbered_anew_in(population, clusters, names[0])):
        return None
    return NameClash(outer, names[0], len(clusters.keys))


def _single_stage(
    spec: DesignSpec,
    population: Population,
    strata: Partition | None,
    variable: Floats | None,
    order: Ints,
) -> SingleStage:
    procedure, certain_from = spec.entry, spec.certain_from
    if certain_from is not None and real_number(certain_from, "certain_from") <= 0:
        raise BadInput(f"certain_from must be above 0, but it is {num(certain_from)}.")
    if variable is not None and not (
        isinstance(spec.allocation, str) and spec.allocation == "neyman"
    ):
        raise BadInput('allocate_by is for allocation="neyman".')
    if strata is None and spec.allocation is not None:
        raise BadInput("An allocation needs strata. Give them with strata=.")
    options = with_variables(procedure, population, checked_options(procedure, spec.options))
    if strata is None:
        return Unstratified(Task(procedure, population, order, spec.n, options, certain_from))
    shares, how = allocated(spec, population, strata, variable)
    # Even a procedure that draws with replacement has no choice in a stratum of one.
    alone = (strata.totals() == 1) & (shares == 1)
    least = [0.0 if whole else certain_from for whole in alone]
    return Stratified(procedure, population, strata, shares, options, order, least, how)


def _strata_of_clusters(
    spec: DesignSpec, population: Population, clusters: Partition, strata: Partition
) -> Partition:
    of_cluster = clusters.of_groups(strata)
    for unit in clusters.straddling(strata)[:1]:
        cluster = clusters.number_of[unit]
        outer, inner = (column_names_in(population, one) for one in (spec.strata, spec.clusters))
        both = tuple(dict.fromkeys([*outer, *inner])) if outer and inner else ()
        way_out = "if these are different clusters, give them different names"
        if both:
            way_out = (
                f"count its part in each stratum as a cluster of its own (clusters={list(both)!r})"
            )
        refusal = ClustersCross(
            f"Cluster {clusters.labels[cluster]} lies in both {strata.names[strata.number_of[unit]]} and "
            f"{strata.names[of_cluster[cluster]]}. A cluster belongs to one stratum: {way_out}."
        )
        refusal.columns = both
        raise refusal
    return strata._replace(number_of=of_cluster)


def _second_stage(
    spec: DesignSpec, population: Population, clusters: Partition, order: Ints
) -> Stratified:
    procedure, m, counts = find(spec.second), spec.per_cluster, clusters.totals()
    options = with_variables(procedure, population, checked_options(procedure, spec.second_options))
    available = clusters.totals(drawable(procedure, population.size, options)).astype(np.intp)
    repeats = can_repeat(procedure, options)
    whole = (counts < m) | (counts == 1) | ((counts == m) & (not repeats))
    takes = np.where(
        whole, counts, np.where(repeats & (available > 0), m, np.minimum(available, m))
    )
    least = [0.0 if taken else None for taken in whole]
    return Stratified(procedure, population, clusters, takes, options, order, least)
