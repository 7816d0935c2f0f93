"""Cutting a population into strata by size."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import BadInput
from ..numerics.arrays import Floats, Ints
from ..numerics.checks import checked_gamma, real_number, require_known, whole_number
from ..numerics.notation import counted
from ..populations.groups import Column, cluster_measure, groups_of
from ..populations.population import Population, as_population

METHODS = ("root-frequency", "equal-totals")
_CLASSES_A_STRATUM = 20


class SizeStrata(np.ndarray):
    """Each unit's stratum, from 1 for the smallest units."""

    certain_from: float | None = None
    """Where the take-all stratum begins. `design` takes it from here."""
    units_cut: tuple[int, dict[str, Any]] | None = None
    """The count and the keywords, by which `two_stage` cuts the clusters if these strata would split one."""


def size_strata(
    population: Population | ArrayLike,
    count: int,
    method: str = "root-frequency",
    *,
    gamma: float = 1.0,
    certain_from: float | None = None,
    clusters: Column | None = None,
    cluster_size: Column | None = None,
) -> SizeStrata:
    """`count` strata of consecutive sizes, to pass to `design`. Equal sizes are never parted.

    Parameters
    ----------
    method
        "root-frequency" cuts the cumulated root of the frequency into equal parts (Dalenius and
        Hodges 1959). "equal-totals" gives each stratum the same total of size ** `gamma`, so that
        `gamma=0` gives them equally many units.
    certain_from
        Makes the last of the strata hold the units of this size or more, and be taken whole.
    clusters, cluster_size
        As in `two_stage`. It is then the clusters that are cut by size, and each unit gets its cluster's stratum.

    Examples
    --------
    >>> size_strata([1, 2, 3, 4, 5, 15], 2, "equal-totals").tolist()
    [1, 1, 1, 1, 1, 2]
    """
    population = as_population(population)
    size, groups = population.size, None
    if clusters is not None:
        groups = groups_of(population, clusters, "cluster")
        size = groups.totals(cluster_measure(population, cluster_size))
    count = whole_number(count, "The number of strata", least=1)
    require_known("method", method, METHODS)
    gamma = checked_gamma(gamma)
    top = size >= (np.inf if certain_from is None else real_number(certain_from, "certain_from"))
    values, places, frequencies = np.unique(size[~top], return_inverse=True, return_counts=True)
    wanted = count - bool(top.any())
    if not min(len(values), 1) <= wanted <= len(values):
        below = " below certain_from" if top.any() else ""
        raise BadInput(
            f"{counted(len(values), 'different size')}{below} cannot make {counted(wanted, 'stratum', 'strata')}. "
            f"Use a count from {bool(len(values)) + bool(top.any())} to {len(values) + bool(top.any())}."
        )
    strata = np.full(len(size), count)
    if wanted:
        by_root = method == METHODS[0]
        weights = (
            _root_frequencies(values, frequencies, wanted)
            if by_root
            else frequencies * (values / (values[-1] or 1)) ** gamma
        )
        strata[~top] = 1 + np.searchsorted(_cuts(weights, wanted), places, "right")
    found = (strata[groups.number_of] if groups else strata).view(SizeStrata)
    found.certain_from = certain_from
    if not groups and certain_from is None:
        found.units_cut = count, {"method": method, "gamma": gamma}
    return found


def _root_frequencies(values: Floats, frequencies: Ints, count: int) -> Floats:
    """Each class's √f, shared among its sizes, so that a crowded class can still be cut."""
    classes = _CLASSES_A_STRATUM * count
    places = np.minimum((values - values[0]) / (np.ptp(values) or 1) * classes, classes - 1).astype(
        np.intp
    )
    return np.asarray(frequencies / np.sqrt(np.bincount(places, frequencies)[places]))


def _cuts(weights: Floats, count: int) -> list[int]:
    """Where each stratum after the first begins: as near to equal totals as leaves none empty."""
    middles, cuts = np.cumsum(weights) - weights / 2, [0]
    for h in range(1, count):
        nearest = int(np.searchsorted(middles, weights.sum() * h / count))
        cuts.append(min(max(nearest, cuts[-1] + 1), len(weights) - count + h))
    return cuts[1:]
