"""The public ways to make a design."""

import warnings
from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..catalogue import Named, key_of
from ..errors import BadInput
from ..numerics.checks import whole_number
from ..populations.groups import Column, Columns, groups_of
from ..populations.population import Population, as_population
from ..procedure import Options
from .design import Design
from .size_strata import size_strata


def design(
    procedure: Named,
    population: Population | ArrayLike,
    n: int,
    *,
    strata: Column | None = None,
    allocation: str | Mapping[Any, int] | None = None,
    allocate_by: Column | None = None,
    sort_by: Columns | None = None,
    certain_from: float | None = None,
    **options: Any,
) -> Design:
    """Set a procedure up on a population, or on a list of sizes.

    Parameters
    ----------
    strata
        A column's name, a list of names, a value for each unit, or the result of `size_strata`.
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
    return Design(
        procedure,
        population,
        n,
        options,
        strata=strata,
        allocation=allocation,
        allocate_by=allocate_by,
        sort_by=sort_by,
        certain_from=certain_from,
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
    allocation: str | Mapping[Any, int] | None = None,
    allocate_by: Column | None = None,
    sort_by: Columns | None = None,
    certain_from: float | None = None,
    first_options: Options | None = None,
    second_options: Options | None = None,
    **options: Any,
) -> Design:
    """Draw n clusters by the procedure `first`, and then m units in each by `second`.

    A cluster with fewer than m units is taken whole, and one that is hit twice gets two
    independent subsamples.

    Parameters
    ----------
    clusters
        A column's name, or a value for each unit. If each district numbers its clusters anew, give
        both columns: ["District", "Area"].
    cluster_size
        What is added up over a cluster's units to give its size: a column, a value for each unit,
        or "count". By default, their sizes.
    strata, allocation, allocate_by, sort_by, certain_from
        As in `design`, for the clusters. A cluster must lie in one stratum, so strata from
        `size_strata` that would split one are cut by the clusters' sizes instead.
    first_options, second_options
        The procedures' options. Further keywords go to the first.

    Examples
    --------
    >>> two_stage([1] * 6, list("aabbcc"), "srs", 2, "srs", 1).inclusion().values.round(3)
    array([0.333, 0.333, 0.333, 0.333, 0.333, 0.333])
    """
    if clusters is None:
        raise BadInput(
            "Give the cluster as a column's name, or as a list with a value for each unit."
        )
    for given in (first_options, second_options):
        if not isinstance(given, Mapping | None):
            raise BadInput('Give a stage\'s options as a dictionary, such as {"order": "size"}.')
    if units_cut := getattr(strata, "units_cut", None):
        population, (count, cuts) = as_population(population), units_cut
        by_units = groups_of(population, np.asarray(strata), "stratum")
        if len(groups_of(population, clusters, "cluster").straddling(by_units)):
            strata = size_strata(
                population, count, clusters=clusters, cluster_size=cluster_size, **cuts
            )
    made = Design(
        first,
        population,
        n,
        {**(first_options or {}), **options},
        strata=strata,
        allocation=allocation,
        allocate_by=allocate_by,
        sort_by=sort_by,
        certain_from=certain_from,
        clusters=clusters,
        cluster_size=cluster_size,
        second=key_of(second),
        per_cluster=whole_number(m, "m", least=1),
        second_options=deepcopy(dict(second_options or {})),
    )
    if clash := made.selection.clash:
        warnings.warn(f"{clash.words}. To mend that, {clash.remedy}.", stacklevel=2)
    return made
