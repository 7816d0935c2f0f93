"""A finite population: sizes, and optionally a study variable and labels."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..errors import BadInput
from ..numerics.arrays import Floats, Ints, counting_to, read_only
from ..numerics.checks import Seed, finite_vector, generator, unit_interval
from ..numerics.lazy import cached_property
from ..numerics.notation import listing, num
from .columns import (
    cell_text,
    checked_where,
    distinct_names,
    error_cell,
    error_cells,
    find_column,
    rows_where,
)
from .modelled_y import modelled_y

if TYPE_CHECKING:
    import pandas as pd

_LARGEST = 1e100
_SMALLEST = 1e-100
_SAME: Any = ...
"""Leaves a role as it is."""


class Population:
    """The units to sample from.

    Parameters
    ----------
    size
        The measure of size of each unit: finite, not negative, and not all zero.
    y
        The study variable, needed only for estimation.
    labels
        A name for each unit. By default the units are numbered from 1.
    prn
        A permanent random number in [0, 1) for each unit, to pass to `draw` as `uniforms`.
    columns
        The whole table, as a DataFrame or a dictionary, with a row for each unit. With it, each of
        the arguments above may be the name of a column.
    roles
        The names of the columns that the size, y, label and prn were taken from.

    Examples
    --------
    >>> Population(size=[1, 2, 3, 4], y=[3, 5, 10, 12]).labels
    ('1', '2', '3', '4')
    """

    noun = "unit"

    def __init__(
        self,
        size: ArrayLike,
        y: ArrayLike | None = None,
        labels: Iterable[object] | None = None,
        *,
        prn: ArrayLike | None = None,
        columns: "pd.DataFrame | Mapping[str, Any] | None" = None,
        roles: Mapping[str, str] | None = None,
    ) -> None:
        if hasattr(size, "columns"):
            raise BadInput(
                'Say which column holds the sizes, as in Population("Staff", columns=table).'
            )
        self._table, self._roles = _own_copy(columns), dict(roles or {})
        size, y, prn = (
            self._taken(role, given) for role, given in (("size", size), ("y", y), ("prn", prn))
        )
        if isinstance(labels, str) and self._table:
            labels = [cell_text(value) for value in self._taken("label", labels)]
        self._size, self.size_range = _checked_sizes(size)
        self._y = None if y is None else read_only(_checked_y(y))
        if isinstance(labels, str) or not isinstance(labels, Iterable | None):
            raise BadInput("Give the labels as a list, with one for each unit.")
        self._labels = None if labels is None else tuple(map(str, labels))
        self._prn = None if prn is None else read_only(unit_interval(prn))
        for name, column in (
            ("y values", self._y),
            ("labels", self._labels),
            ("random numbers", self._prn),
            *((f"rows in the column '{name}'", cells) for name, cells in self._table.items()),
        ):
            if column is not None and len(column) != len(self):
                raise BadInput(
                    f"There are {len(self):,} sizes but {len(column):,} {name}. "
                    "Give one for each unit."
                )

    def _taken(self, role: str, given: Any) -> Any:
        """The column that `given` names, or `given` itself."""
        if not (isinstance(given, str) and self._table):
            return given
        names = list(self._table)
        self._roles[role] = name = names[find_column(given, names)]
        cells = self._table[name]
        if role == "label":
            return cells
        try:
            return finite_vector(cells, "value")
        except BadInput as fault:
            raise BadInput(f"The column '{name}' cannot be the {role}. {fault}") from None

    @property
    def columns(self) -> "pd.DataFrame":
        """A copy of the whole table, with a row for each unit."""
        import pandas as pd  # slow to import, and most of the library does without it

        return pd.DataFrame(self.table, copy=True)

    @property
    def table(self) -> Mapping[str, Any]:
        """The same without pandas, and not to be changed."""
        if self._table:
            return self._table
        return {"label": self.labels, **self._measures}

    @property
    def _measures(self) -> dict[str, Floats]:
        """The size, and the y and prn if there are any."""
        own = {"size": self._size, "y": self._y, "prn": self._prn}
        return {name: cells for name, cells in own.items() if cells is not None}

    @property
    def has_own_table(self) -> bool:
        return bool(self._table)

    @property
    def has_own_labels(self) -> bool:
        return self._labels is not None

    @property
    def roles(self) -> dict[str, str]:
        """The column behind the size, y, label and prn, for those that come from one."""
        return dict(self._roles) if self._table else {name: name for name in self.column_names}

    @property
    def column_names(self) -> list[str]:
        return list(self._table) or ["label", *self._measures]

    def using(
        self,
        size: ArrayLike = _SAME,
        y: ArrayLike | None = _SAME,
        label: Iterable[object] | None = _SAME,
        *,
        prn: ArrayLike | None = _SAME,
        where: Mapping[str, Any] | None = None,
    ) -> "Population":
        """The same units with other roles: each a column's name, a value for each unit, or None.

        `where` keeps only the rows with this value, or one of these values, in each of its columns.

        Examples
        --------
        >>> from sampling_core import example
        >>> north = example("mu284").using(size="P85", y="REV84", where={"REG": [7, 8]})
        >>> len(north), north.roles["size"]
        (44, 'P85')
        """
        own = {"size": self._size, "y": self._y, "label": self._labels, "prn": self._prn}
        given = {"size": size, "y": y, "label": label, "prn": prn}
        roles = {role: name for role, name in self._roles.items() if given[role] is _SAME}
        new: dict[str, Any] = {
            role: own[role] if value is _SAME else value for role, value in given.items()
        }
        needs_table = where or any(isinstance(value, str) for value in given.values())
        table = self.table if needs_table else self._table
        if checked_where(where):
            rows = self.rows_where(where or {})
            new["label"] = self.labels if label is _SAME else label  # units keep their numbers
            table = {name: _rows_of(cells, rows, len(self)) for name, cells in table.items()}
            new = {role: _rows_of(value, rows, len(self)) for role, value in new.items()}
        return Population(
            new["size"], new["y"], new["label"], prn=new["prn"], columns=table, roles=roles
        )

    def with_table(self, table: Mapping[str, Any]) -> "Population":
        """The same units, sizes and labels, with other columns beside them."""
        return Population(
            self._size, self._y, self._labels, prn=self._prn, columns=table, roles=self._roles
        )

    def rows(self, units: Ints) -> dict[str, Any]:
        """These rows of the table, counted anew from 0."""
        if self._table:
            return _own_copy(
                {name: _rows_of(cells, units, len(self)) for name, cells in self._table.items()}
            )
        numbers = {name: cells[units] for name, cells in self._measures.items()}
        return _own_copy({"label": self.labels_of(units.tolist()), **numbers})

    def rows_where(self, where: Mapping[str, Any]) -> Ints:
        table, rows = self.columns, np.arange(len(self))
        undecided = {}
        for wanted, values in where.items():
            name = table.columns[find_column(str(wanted), list(table.columns))]
            cells = table[name].iloc[rows]
            kept = rows_where(cells, values, name)
            errors = error_cells(cells) & ~kept
            undecided[name], rows = rows[errors], rows[kept | errors]
        # An error does no harm in a row that another filter rules out.
        for name, units in undecided.items():
            for unit in np.intersect1d(units, rows)[:1].tolist():
                raise error_cell(f"The column '{name}'", table[name].iloc[unit], self.name(unit))
        return rows

    @property
    def size(self) -> Floats:
        return self._size

    @property
    def y(self) -> Floats | None:
        return self._y

    @property
    def labels(self) -> tuple[str, ...]:
        return self._numbers if self._labels is None else self._labels

    @cached_property
    def _numbers(self) -> tuple[str, ...]:
        return tuple(map(str, range(1, len(self) + 1)))

    def label(self, unit: int) -> str:
        """The same as `labels[unit]`, without writing out a million numbers."""
        return str(unit + 1) if self._labels is None else self._labels[unit]

    @cached_property
    def everyone(self) -> Ints:
        """Every position, in order."""
        return counting_to(len(self))

    @cached_property
    def total_size(self) -> float:
        return float(self._size.sum())

    @property
    def with_a_size(self) -> int:
        """How many units have a size above zero."""
        return int(np.count_nonzero(self._size))

    def sizes_at(self, positions: Ints) -> Floats:
        return self._size if positions is self.everyone else read_only(self._size[positions])

    @property
    def prn(self) -> Floats | None:
        return self._prn

    def with_modelled_y(self) -> "Population":
        """The same units, with a made-up y that is roughly three times the size."""
        return self.using(y=modelled_y(self._size))

    def with_permanent_numbers(self, rng: Seed = None) -> "Population":
        """The same units, each with a random number to keep for life. Any that they have already are kept."""
        return self if self._prn is not None else self.using(prn=generator(rng).random(len(self)))

    def __len__(self) -> int:
        return len(self._size)

    def __repr__(self) -> str:
        return f"<Population of {len(self):,} units{'' if self._y is None else ', with y'}>"

    @cached_property
    def _numbered(self) -> bool:
        return all(
            label.isascii() and label.isdigit() and len(label) < 7 for label in self._labels or ()
        )

    def subscript(self, unit: int) -> str:
        """For LaTeX: the label where all are short numbers, and otherwise the place from 1."""
        return self.label(unit) if self._numbered else str(unit + 1)

    def labels_of(self, units: Iterable[int]) -> list[str]:
        return [self.label(unit) for unit in units]

    def name(self, *units: int) -> str:
        """Units as a sentence would name them: 'unit 3', 'units 3 and 4' or 'Lund and Kalmar'."""
        labels = self.labels_of(units)
        if not labels:
            return f"no {self.noun}"
        if all(label.isdigit() or len(label) == 1 for label in labels):
            return f"{self.noun}{'s' if len(labels) > 1 else ''} {listing(labels)}"
        return listing(labels)


def _own_copy(columns: Any) -> dict[str, Any]:
    """Columns that nobody else can change, and that count their rows from 0."""
    if columns is None:
        return {}
    if not hasattr(columns, "items") or getattr(columns, "ndim", 2) != 2:
        raise BadInput("Give columns as a pandas DataFrame, or as a dictionary of columns.")
    pairs, copies = list(columns.items()), []
    for name, cells in pairs:
        if isinstance(cells, str) or not hasattr(cells, "__len__"):
            raise BadInput(f"The column '{name}' needs a value for each unit.")
        if hasattr(cells, "reset_index"):
            copies.append(cells.reset_index(drop=True).copy())
        elif isinstance(cells, np.ndarray):
            copies.append(read_only(cells.copy()) if cells.flags.writeable else cells)
        else:
            copies.append(tuple(cells))
    return dict(zip(distinct_names(name for name, _ in pairs), copies, strict=True))


def _rows_of(cells: Any, rows: Ints, count: int) -> Any:
    if cells is None or isinstance(cells, str):
        return cells
    if len(cells) != count:
        raise BadInput(
            f"There are {count:,} units but {len(cells):,} values. Give one for each unit."
        )
    return cells.take(rows) if hasattr(cells, "take") else [cells[row] for row in rows.tolist()]


def _checked_sizes(size: ArrayLike) -> tuple[Floats, tuple[float, float]]:
    """Also the least and the largest. Those two clear a plain array, since a NaN would spoil both."""
    plain = type(size) is np.ndarray and size.ndim == 1 and size.dtype.kind in "iuf"
    sizes = read_only(np.array(size, dtype=float) if plain else finite_vector(size, "size"))
    if not len(sizes):
        raise BadInput("The population has no units. Give at least one size.")
    least, largest = float(sizes.min()), float(sizes.max())
    if not _SMALLEST <= least <= largest <= _LARGEST:
        _require_usable(finite_vector(sizes, "size"))
    return sizes, (least, largest)


def _require_usable(sizes: Floats) -> None:
    for k in np.flatnonzero(sizes < 0)[:1]:
        raise BadInput(
            f"The size of unit {k + 1} is negative ({num(sizes[k])}). Sizes must be zero or more."
        )
    if not sizes.any():
        raise BadInput("Every size is zero. At least one must be positive.")
    for k in np.flatnonzero((sizes > _LARGEST) | ((sizes > 0) & (sizes < _SMALLEST)))[:1]:
        raise BadInput(
            f"The size of unit {k + 1} is {sizes[k]:g}. Rescale the sizes so that the positive "
            f"ones lie between {_SMALLEST:g} and {_LARGEST:g}."
        )


def _checked_y(y: ArrayLike) -> Floats:
    values = finite_vector(y, "y value")
    for k in np.flatnonzero(np.abs(values) > limits.LARGEST_Y)[:1]:
        raise BadInput(
            f"The y value of unit {k + 1} is {values[k]:g}, which is too large to square for a "
            f"variance. Rescale y so that it stays within ±{limits.LARGEST_Y:g}."
        )
    return values


def as_population(population: Population | ArrayLike) -> Population:
    return population if isinstance(population, Population) else Population(population)
