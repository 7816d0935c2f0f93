"""The public ways to make a design."""

from collections.abc import Mapping
from typing import Any, overload

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..catalogue import find
from ..errors import BadInput, SamplingError
from ..numerics.arrays import Floats, Ints
from ..numerics.checks import real_number, unknown, whole_number
from ..numerics.notation import counted, listing, num
from ..populations.groups import Clusters, Column, Columns, Groups, groups_of, numbers_of, order_of
from ..populations.population import Population
from ..procedure import Options, Procedure
from . import allocation as rules
from .preparation import can_repeat, checked_options, drawable
from .side_by_side import SideBySide
from .single_stage import SingleStage
from .stratified import Stratified
from .two_stage import TwoStage

Named = str | int | Procedure
Allocation = str | Mapping[Any, int] | None


@overload
def design(
    procedure: Named,
    population: Population | ArrayLike,
    n: int,
    *,
    strata: None = None,
    **options: Any,
) -> SingleStage: ...
@overload
def design(
    procedure: Named, population: Population | ArrayLike, n: int, *, strata: Column, **options: Any
) -> Stratified: ...
def design(
    procedure: Named,
    population: Population | ArrayLike,
    n: int,
    *,
    strata: Column | None = None,
    allocation: Allocation = None,
    allocate_by: Column | None = None,
    sort_by: Columns | None = None,
    certain_from: float | None = None,
    **options: Any,
) -> SideBySide:
    """Set a procedure up on a population, or on a list of sizes.

    Parameters
    ----------
    strata
        A column's name, a value for each unit, or the result of `size_strata`.
    allocation
        "size", "proportional", "equal", "neyman", or a dictionary of each stratum's n.
    allocate_by
        The column whose spread Neyman's rule looks at. By default, the size.
    sort_by
        Columns to sort the list by first, which stratifies a systematic or Chromy sample implicitly.
    certain_from
        Every unit of this size or more is taken for certain, and counts towards n.

    Raises
    ------
    BadInput, NotApplicable, TooLarge
        At once, and not at the first draw.

    Examples
    --------
    >>> design("brewer", [1, 2, 3, 4], n=2).target
    array([0.2, 0.4, 0.6, 0.8])
    >>> design("srs", [1] * 9, n=6, strata=list("aaabbbbbb")).allocation
    {'a': 2, 'b': 4}
    """
    entry, units = find(procedure), as_population(population)
    n = whole_number(n, "n", least=1)
    groups = None if strata is None else groups_of(units, strata, "stratum")
    spread = None if allocate_by is None else numbers_of(units, allocate_by, "allocate_by value")
    certain_from = getattr(strata, "certain_from", None) if certain_from is None else certain_from
    return _one_stage(
        entry, units, n, options, groups, allocation, spread, order_of(units, sort_by), certain_from
    )


def as_population(population: Population | ArrayLike) -> Population:
    return population if isinstance(population, Population) else Population(population)


def _one_stage(
    procedure: Procedure,
    population: Population,
    n: int,
    options: Options,
    strata: Groups | None,
    allocation: Allocation,
    spread: Floats | None,
    order: Ints,
    certain_from: float | None,
) -> SideBySide:
    if certain_from is not None and real_number(certain_from, "certain_from") <= 0:
        raise BadInput(f"certain_from must be above 0, but it is {num(certain_from)}.")
    if spread is not None and not (isinstance(allocation, str) and allocation == "neyman"):
        raise BadInput('allocate_by is for allocation="neyman".')
    if strata is None:
        if allocation is not None:
            raise BadInput("An allocation needs strata. Give them with strata=.")
        return SingleStage(procedure, population, n, options, order, certain_from)
    options = checked_options(procedure, options)
    allocation = (
        ("proportional" if procedure.ignores_size else "size") if allocation is None else allocation
    )
    if hasattr(allocation, "items"):
        shares, how = rules.as_given(strata, allocation, n), "as was asked for"  # type: ignore[arg-type]
    elif isinstance(allocation, str) and allocation in rules.RULES:
        shares = _by_rule(
            procedure, population, n, options, strata, allocation, spread, certain_from
        )
        how = rules.RULES[allocation]
    else:
        raise unknown(
            "allocation",
            allocation,
            rules.RULES,
            hint=f"Choose from: {', '.join(rules.RULES)}; or give a dictionary of each stratum's n.",
        )
    # Even a procedure that draws with replacement has no choice in a stratum of one.
    alone = (strata.totals() == 1) & (shares == 1)
    thresholds = [0.0 if whole else certain_from for whole in alone]
    return Stratified(procedure, population, strata, shares, options, order, thresholds, how)


def _by_rule(
    procedure: Procedure,
    population: Population,
    n: int,
    options: Options,
    strata: Groups,
    rule: str,
    spread: Floats | None,
    certain_from: float | None,
) -> Ints:
    size, noun = population.size, population.noun
    forced = size >= (np.inf if certain_from is None else certain_from)
    open_units = drawable(procedure, size, options) & ~forced
    taken, most = (strata.totals(units).astype(np.intp) for units in (forced, open_units))
    if empty := [strata.names[h] for h in np.flatnonzero(taken + most == 0)]:
        raise BadInput(
            f"Every size is zero in {listing(empty)}, so nothing can be drawn there in proportion to size. "
            f"Give those {noun}s a positive size, or use simple random sampling."
        )
    left = n - int(taken.sum())
    if left > most.sum():
        if not (most.any() and can_repeat(procedure, options)):
            raise BadInput(
                f"n is {n:,}, but only {counted(int((taken + most).sum()), noun)} can be drawn. Use a smaller n."
            )
        limits.require(n, limits.HITS, "With more hits than units, n is {}", "Use a smaller n")
        most = np.where(most > 0, left, 0)
    if left < (least := int(np.minimum(most, 2).sum())):
        besides = f", besides the {taken.sum():,} taken for certain," * bool(taken.any())
        raise BadInput(
            f"To draw two {noun}s in each stratum{besides} n must be at least {least + taken.sum():,}, but it is {n:,}. "
            "Use a larger n or fewer strata, or give the allocation as a dictionary."
        )
    return np.asarray(taken) + rules.by_rule(
        rule, strata, left, size, size if spread is None else spread, open_units, most
    )


def two_stage(
    population: Population | ArrayLike,
    clusters: Column,
    first: Named,
    n: int,
    second: Named,
    m: int,
    *,
    cluster_size: Column | None = None,
    strata: Column | None = None,
    allocation: Allocation = None,
    allocate_by: Column | None = None,
    sort_by: Columns | None = None,
    certain_from: float | None = None,
    first_options: Options | None = None,
    second_options: Options | None = None,
    **options: Any,
) -> TwoStage:
    """Draw n clusters by the procedure `first`, and then m units in each by `second`.

    A cluster with fewer than m units is taken whole, and one that is hit twice gets two
    independent subsamples.

    Parameters
    ----------
    clusters
        A column's name, or a value for each unit.
    cluster_size
        What is added up over a cluster's units to give its size: a column, a value for each unit,
        or "count". By default, their sizes.
    strata, allocation, allocate_by, sort_by, certain_from
        As in `design`, for the clusters. A cluster must lie in one stratum.
    first_options, second_options
        The procedures' options. Further keywords go to the first.

    Examples
    --------
    >>> two_stage([1] * 6, list("aabbcc"), "srs", 2, "srs", 1).inclusion().values.round(3)
    array([0.333, 0.333, 0.333, 0.333, 0.333, 0.333])
    """
    outer, inner, units = find(first), find(second), as_population(population)
    n, m = whole_number(n, "n", least=1), whole_number(m, "m", least=1)
    for given in (first_options, second_options):
        if not isinstance(given, Mapping | None):
            raise BadInput('Give a stage\'s options as a dictionary, such as {"order": "size"}.')
    groups, order = groups_of(units, clusters, "cluster"), order_of(units, sort_by)
    frame = Clusters(units, groups, _cluster_measure(units, cluster_size))
    # A cluster stands in the list where its first unit does.
    in_order = groups.number_of[order]
    listed = in_order[np.sort(np.unique(in_order, return_index=True)[1])]
    layers = (
        None if strata is None else _strata_of_clusters(groups, groups_of(units, strata, "stratum"))
    )
    spread = (
        None
        if allocate_by is None
        else groups.totals(numbers_of(units, allocate_by, "allocate_by value"))
    )
    given = {**(first_options or {}), **options}
    try:
        stage = _one_stage(outer, frame, n, given, layers, allocation, spread, listed, certain_from)
    except SamplingError as refusal:
        raise type(refusal)(f"At the first stage, which draws clusters: {refusal}") from None
    return TwoStage(stage, _second_stage(inner, units, groups, m, second_options or {}, order), m)


def _cluster_measure(population: Population, given: Column | None) -> Floats:
    if given is None:
        return population.size
    if isinstance(given, str) and given == "count" and given not in population.table:
        return np.ones(len(population))
    return Population(numbers_of(population, given, "cluster_size value")).size


def _strata_of_clusters(clusters: Groups, strata: Groups) -> Groups:
    of_cluster = np.zeros(len(clusters.keys), dtype=np.intp)
    of_cluster[clusters.number_of] = strata.number_of
    for unit in np.flatnonzero(of_cluster[clusters.number_of] != strata.number_of)[:1]:
        cluster = clusters.number_of[unit]
        raise BadInput(
            f"Cluster {clusters.labels[cluster]} lies in both {strata.names[strata.number_of[unit]]} and "
            f"{strata.names[of_cluster[cluster]]}. A cluster belongs to one stratum: if these are "
            "different clusters, give them different names."
        )
    return strata._replace(number_of=of_cluster)


def _second_stage(
    procedure: Procedure,
    population: Population,
    clusters: Groups,
    m: int,
    options: Options,
    order: Ints,
) -> Stratified:
    options, counts = checked_options(procedure, options), clusters.totals()
    available = clusters.totals(drawable(procedure, population.size, options)).astype(np.intp)
    repeats = can_repeat(procedure, options)
    whole = (counts < m) | (counts == 1) | ((counts == m) & (not repeats))
    takes = np.where(
        whole, counts, np.where(repeats & (available > 0), m, np.minimum(available, m))
    )
    thresholds = [0.0 if taken else None for taken in whole]
    return Stratified(procedure, population, clusters, takes, options, order, thresholds, "")
