"""A finite population: sizes, and optionally a study variable and labels."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..errors import BadInput
from ..numerics.arrays import Floats, read_only
from ..numerics.checks import finite_vector, unit_interval
from ..numerics.notation import listing, num
from .modelled_y import modelled_y

_LARGEST, _SMALLEST = 1e100, 1e-100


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

    Examples
    --------
    >>> Population(size=[1, 2, 3, 4], y=[3, 5, 10, 12]).labels
    ('1', '2', '3', '4')
    """

    def __init__(
        self,
        size: ArrayLike,
        y: ArrayLike | None = None,
        labels: Iterable[object] | None = None,
        *,
        prn: ArrayLike | None = None,
    ) -> None:
        self._size = read_only(_checked_sizes(size))
        self._y = None if y is None else read_only(_checked_y(y))
        if isinstance(labels, str) or not isinstance(labels, Iterable | None):
            raise BadInput("Give the labels as a list, with one for each unit.")
        self._labels = tuple(map(str, range(1, len(self) + 1) if labels is None else labels))
        self._prn = None if prn is None else read_only(unit_interval(prn))
        for name, column in (
            ("y values", self._y),
            ("labels", self._labels),
            ("random numbers", self._prn),
        ):
            if column is not None and len(column) != len(self):
                raise BadInput(
                    f"There are {len(self):,} sizes but {len(column):,} {name}. "
                    "Give one for each unit."
                )

    @property
    def size(self) -> Floats:
        return self._size

    @property
    def y(self) -> Floats | None:
        return self._y

    @property
    def labels(self) -> tuple[str, ...]:
        return self._labels

    @property
    def prn(self) -> Floats | None:
        return self._prn

    def with_modelled_y(self) -> "Population":
        """The same units, with a made-up y that is roughly three times the size."""
        return Population(self._size, modelled_y(self._size), self._labels, prn=self._prn)

    def __len__(self) -> int:
        return len(self._size)

    def __repr__(self) -> str:
        return f"<Population of {len(self):,} units{'' if self._y is None else ', with y'}>"

    def name(self, *units: int) -> str:
        """Units as a sentence would name them: 'unit 3', 'units 3 and 4' or 'Lund and Kalmar'."""
        labels = [self._labels[unit] for unit in units]
        if not labels:
            return "no unit"
        if all(label.isdigit() or len(label) == 1 for label in labels):
            return f"unit{'s' if len(labels) > 1 else ''} {listing(labels)}"
        return listing(labels)


def _checked_sizes(size: ArrayLike) -> Floats:
    sizes = finite_vector(size, "size")
    if not len(sizes):
        raise BadInput("The population has no units. Give at least one size.")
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
    return sizes


def _checked_y(y: ArrayLike) -> Floats:
    values = finite_vector(y, "y value")
    for k in np.flatnonzero(np.abs(values) > limits.LARGEST_Y)[:1]:
        raise BadInput(
            f"The y value of unit {k + 1} is {values[k]:g}, which is too large to square for a "
            f"variance. Rescale y so that it stays within ±{limits.LARGEST_Y:g}."
        )
    return values
