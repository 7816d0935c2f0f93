"""What a caller says about each unit, as a column's name or as values: groups, numbers, and an order."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..errors import BadInput
from ..numerics.arrays import Floats, Ints, read_only
from ..numerics.checks import finite_vector
from .columns import (
    cell_text,
    coordinate_columns,
    distinct_names,
    error_cell,
    find_column,
    is_error,
)
from .population import Population

Column = str | ArrayLike
Columns = str | Sequence[str] | ArrayLike
COUNT = "count"
"""As `cluster_size`: the number of units."""


class Partition(NamedTuple):
    """Strata or clusters, in order of their values."""

    noun: str
    keys: list[Any]
    number_of: Ints
    """Each unit's group, from 0."""

    @property
    def labels(self) -> list[str]:
        return list(map(cell_text, self.keys))

    @property
    def names(self) -> list[str]:
        return [f"{self.noun} {label}" for label in self.labels]

    def values(self) -> list[Any]:
        """Each unit's key."""
        return [self.keys[number] for number in self.number_of.tolist()]

    def totals(self, values: np.ndarray | None = None) -> np.ndarray:
        return np.bincount(self.number_of, values, len(self.keys))

    def of_groups(self, outer: "Partition") -> Ints:
        """Each group's place in `outer`, as its last unit has it."""
        places = np.zeros(len(self.keys), dtype=np.intp)
        places[self.number_of] = outer.number_of
        return places

    def straddling(self, outer: "Partition") -> Ints:
        """The units that lie elsewhere in `outer` than the last of their own group."""
        return np.flatnonzero(self.of_groups(outer)[self.number_of] != outer.number_of)

    def members(self, order: Ints) -> list[Ints]:
        """Each group's units, as they stand in `order`."""
        grouped = order[np.argsort(self.number_of[order], kind="stable")]
        return np.split(grouped, np.cumsum(self.totals())[:-1])


class Clusters(Population):
    """The groups of another population, as units."""

    noun = "cluster"

    def __init__(self, units: Population, groups: Partition, measure: Floats) -> None:
        super().__init__(groups.totals(measure), labels=groups.labels)
        self.units, self.groups = units, groups


class Variables(NamedTuple):
    names: tuple[str, ...]
    values: Floats
    """A row for each unit, and a column for each name."""


def cells_of(population: Population, given: Any, what: str) -> Any:
    if isinstance(given, str):
        names = list(population.table)
        return population.table[names[find_column(given, names)]]
    if (
        isinstance(given, Mapping | set)
        or not hasattr(given, "__len__")
        or getattr(given, "ndim", 1) != 1
    ):
        raise BadInput(
            f"Give the {what} as a column's name, or as a list with a value for each unit."
        )
    if len(given) != len(population):
        raise BadInput(
            f"There are {len(population):,} units but {len(given):,} values for the {what}. "
            "Give one for each unit, or a column's name."
        )
    return given


def cluster_measure(population: Population, given: Column | None) -> Floats:
    """What is added up over a cluster to give its size."""
    if given is None:
        return population.size
    if isinstance(given, str) and given == COUNT and given not in population.table:
        return np.ones(len(population))
    return Population(numbers_of(population, given, "cluster_size value")).size


def ranked(cells: Any) -> tuple[list[Any], Ints]:
    """The distinct values in order, numbers first, and each cell's place among them. A blank is ""."""
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "iu":
        keys, places = np.unique(cells, return_inverse=True)
        return keys.tolist(), places
    values = cells.tolist() if hasattr(cells, "tolist") else list(cells)
    # Among several types, 1 would pass for True.
    if len(set(map(type, values))) == 1 and isinstance(values[0], str | int):
        first = {value: k for k, value in enumerate(dict.fromkeys(values))}
        distinct, places = _ranked_one_by_one(list(first))
        return distinct, places[np.fromiter(map(first.__getitem__, values), np.intp, len(values))]
    return _ranked_one_by_one(values)


def _ranked_one_by_one(values: list[Any]) -> tuple[list[Any], Ints]:
    texts = [cell_text(value).strip() for value in values]
    by_text = {text: _key(value, text) for text, value in zip(texts, values, strict=True)}
    order = sorted(by_text, key=lambda text: _sort_key(by_text[text], text))
    place = {text: k for k, text in enumerate(order)}
    places = np.array([place[text] for text in texts], dtype=np.intp)
    return [by_text[text] for text in order], places


def _key(value: Any, text: str) -> Any:
    value = value.item() if isinstance(value, np.generic) else value
    if not text or not isinstance(value, int | float):
        return text
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _sort_key(key: Any, text: str) -> tuple[int, float, str, str]:
    if not isinstance(key, str):
        return 0, key, "", ""
    if text.isascii() and text.isdigit():
        return 0, float(text), "", text
    return 1 if text else 2, 0, text.casefold(), text


def column_names_in(population: Population, given: Any) -> list[str]:
    """The names, if `given` is one or a list of them. A text for each unit is no such list."""
    if isinstance(given, str):
        return [given]
    if not (isinstance(given, list | tuple) and population.has_own_table):
        return []
    if not 0 < len(given) <= limits.VARIABLES or not all(isinstance(one, str) for one in given):
        return []
    return [] if len(given) == len(population) else list(given)


def groups_of(population: Population, given: Column, noun: str) -> Partition:
    """With several columns, each combination of their values is a group."""
    columns: list[Any] = column_names_in(population, given)
    found, *inner = (_groups_in(population, one, noun) for one in columns or [given])
    for own in inner:
        count, outer, labels = len(own.keys), found.labels, own.labels
        pairs, places = np.unique(found.number_of * count + own.number_of, return_inverse=True)
        _require_few(len(pairs), noun)
        names = (f"{outer[pair // count]} / {labels[pair % count]}" for pair in pairs.tolist())
        # In the order of their names, which is all that a survey file keeps.
        keys, order = ranked(distinct_names(names))
        found = Partition(noun, keys, read_only(order[places]))
    return found


def _require_few(count: int, noun: str) -> None:
    limits.require(
        count, limits.GROUPS, f"The {noun} takes {{}} different values", "Join some of them"
    )


def _groups_in(population: Population, given: Column, noun: str) -> Partition:
    keys, places = ranked(cells_of(population, given, noun))
    for error in filter(is_error, keys):
        what = f"The column '{given}'" if isinstance(given, str) else f"The {noun}"
        units = np.flatnonzero(places == keys.index(error))
        raise error_cell(what, error, population.name(*units))
    if keys[-1] == "":
        blank = np.flatnonzero(places == len(keys) - 1)
        raise BadInput(
            f"The {noun} is blank for {population.name(*blank)}. Every unit needs one: fill it in, "
            "or give those units one of their own."
        )
    _require_few(len(keys), noun)
    return Partition(noun, keys, read_only(places))


def _several(population: Population, given: Columns) -> list[Any]:
    """A list of names means columns, unless it can only be a text for each unit."""
    if isinstance(given, list | tuple) and given and all(isinstance(name, str) for name in given):
        if len(given) != len(population) or all(name in population.table for name in given):
            return list(given)
    elif getattr(given, "ndim", 1) == 2:
        return list(np.asarray(given).T)
    return [given]


def numbers_of(population: Population, given: Column, what: str) -> Floats:
    try:
        return finite_vector(cells_of(population, given, what), what)
    except BadInput as fault:
        if isinstance(given, str) and given in population.table:
            raise BadInput(f"The column '{given}' cannot be used. {fault}") from None
        raise


def number_columns(population: Population, given: Columns, what: str) -> Floats:
    """A row for each unit."""
    return np.column_stack(
        [numbers_of(population, one, what) for one in _several(population, given)]
    )


def variables_in(
    population: Population, given: Columns | None, what: str, *, places: bool
) -> Variables:
    """If no places are given, they are the table's coordinates, or else the size."""
    if isinstance(population, Clusters):
        names, values = variables_in(population.units, given, what, places=places)
        if places and not _is_given(given) and not coordinates_of(population.units):
            return Variables(names, population.size[:, None])
        totals = np.array([population.groups.totals(one) for one in values.T]).reshape(
            -1, len(population)
        )
        return Variables(names, (totals / population.groups.totals() if places else totals).T)
    if given is None or not _is_given(given):
        if places and (found := coordinates_of(population)):
            return variables_in(population, found, what, places=True)
        names = ("size",) if places else ()
        return Variables(names, population.size[:, None][:, : len(names)])
    several = _each_column(population, given)
    sentence = f"There are {{}} columns to {what} on"
    limits.require(len(several), limits.VARIABLES, sentence, "Keep those that matter most")
    values = np.column_stack(
        [numbers_of(population, one, f"value to {what} on") for one in several]
    )
    if np.abs(values).max() > limits.LARGEST_Y:
        raise BadInput(
            f"A value to {what} on is past ±{limits.LARGEST_Y:g}. Give it in larger units."
        )
    return Variables(
        tuple(one if isinstance(one, str) else f"x{k}" for k, one in enumerate(several, 1)), values
    )


def _is_given(given: Any) -> bool:
    return given is not None and not (isinstance(given, list | tuple) and not given)


def _each_column(population: Population, given: Any) -> list[Any]:
    """Lists in a list are rows if there is one for each unit, and otherwise columns."""
    if isinstance(given, list | tuple) and all(hasattr(one, "__len__") for one in given):
        lengths = {None if isinstance(one, str) else len(one) for one in given}
        rows = len(given) == len(population) and len(lengths) == 1 and None not in lengths
        return list(map(list, zip(*given, strict=True))) if rows else list(given)
    return _several(population, given)


def number_names(population: Population) -> list[str]:
    """The columns that hold numbers."""
    if not population.has_own_table:
        return population.column_names[1:]
    return [
        name
        for name, cells in population.table.items()
        if getattr(getattr(cells, "dtype", None), "kind", "O") in "iufb"
    ]


def coordinates_of(population: Population) -> list[str]:
    """The columns for east and north, if the table has a pair."""
    names = population.column_names if population.has_own_table else []
    pair = [names[k] for k in coordinate_columns(names) or ()]
    # A size called x beside a study variable called y is no place.
    if any(
        population.roles.get(role) in pair and len(population.roles[role]) == 1
        for role in ("size", "y")
    ):
        return []
    return (
        pair if all(np.asarray(population.table[name]).dtype.kind in "iuf" for name in pair) else []
    )


def order_of(population: Population, sort_by: Columns | None) -> Ints:
    """Ties keep the frame's order, and blanks go last."""
    if sort_by is None:
        return population.everyone
    ranks = [ranked(cells_of(population, one, "order"))[1] for one in _several(population, sort_by)]
    return np.lexsort(ranks[::-1])
