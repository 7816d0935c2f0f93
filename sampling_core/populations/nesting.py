"""The columns that divide a list into districts, and clusters that each district numbers anew."""

import re
from collections.abc import Iterator

import numpy as np

from ..numerics.arrays import Ints
from .columns import words_of
from .groups import Partition, ranked
from .population import Population

_AREA = re.compile(
    r"\b(districts?|regions?|provinces?|county|states?|zones?|wards?|departments?|governorate"
    r"|municipality|division|prefecture|strat(um|a)|admin ?\d)\b"
)
_PLACE = re.compile(
    r"\b(village|name|settlement|locality|community|town|camp|block|area|ea|psu|cluster)\b"
)
_COLUMNS_SEARCHED = 30
_MOST_DISTRICTS = 1_000


def is_named_as_an_area(name: str) -> bool:
    return bool(_AREA.search(words_of(name)))


def group_columns(population: Population) -> Iterator[str]:
    """Those that could name groups: no role of the frame, and no measure with fractions."""
    taken = {name for role, name in population.roles.items() if role != "label"}
    for name, cells in population.table.items() if population.has_own_table else ():
        is_real = getattr(getattr(cells, "dtype", None), "kind", "O") == "f"
        if name not in taken and not (is_real and (np.asarray(cells) % 1 > 0).any()):
            yield name


def stratum_columns(population: Population) -> list[str]:
    """Those with few enough values to divide the list, with at least two rows to a value on average."""
    most, label = min(len(population) // 2, _MOST_DISTRICTS), population.roles.get("label")
    names = [name for name in group_columns(population) if name != label]
    names.sort(key=lambda name: not is_named_as_an_area(name))
    return [
        name
        for name in names[:_COLUMNS_SEARCHED]
        if 1 < len(ranked(population.table[name])[0]) <= most
    ]


def likely_names(population: Population) -> str | None:
    """For a list without labels, whose names may repeat from district to district: the column that names its places."""
    if "label" in population.roles:
        return None
    names = [name for name in group_columns(population) if _PLACE.search(words_of(name))]
    return max(names, key=lambda name: len(ranked(population.table[name])[0]), default=None)


def _stands_together(number_of: Ints) -> bool:
    return bool(np.count_nonzero(np.diff(number_of)) == number_of.max())


def numbered_anew_in(population: Population, clusters: Partition, own: str) -> str | None:
    """The column in whose groups the names in the column `own` start again, if there is one.

    A column such as sex also divides every cluster. So it must be named as an area, or the list
    must be sorted by it.
    """
    scattered = not _stands_together(clusters.number_of)
    names = [name for name in group_columns(population) if name != own]
    names.sort(key=lambda name: not is_named_as_an_area(name))
    for name in names[:_COLUMNS_SEARCHED]:
        if not ((is_area := is_named_as_an_area(name)) or scattered):
            break
        groups = ranked(population.table[name])[1]
        if (is_area or _stands_together(groups)) and _share_names(groups, clusters):
            return name
    return None


def _share_names(groups: Ints, clusters: Partition) -> bool:
    """Whether half of the groups hold several clusters, and share half of them. A few may really cross a border."""
    count = len(clusters.keys)
    group, cluster = np.divmod(np.unique(groups * count + clusters.number_of), count)
    held, shared = np.bincount(group), np.bincount(group, np.bincount(cluster)[cluster] > 1)
    return bool(np.mean((held > 1) & (2 * shared >= held)) >= 0.5)
