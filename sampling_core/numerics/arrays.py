"""Array types, and small array helpers that several modules share."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]
Ints = NDArray[np.signedinteger[Any]]
Bools = NDArray[np.bool_]
Bytes = NDArray[np.uint8]

NO_UNIT = -1
"""Pads the short rows of a table of samples. As an index it reads the spare entry of `padded`."""

_Array = TypeVar("_Array", bound=NDArray[Any])


def read_only(values: _Array) -> _Array:
    """Lock an array that is cached or shared, so that a caller cannot corrupt it."""
    values.flags.writeable = False
    return values


@lru_cache(maxsize=2)
def counting_to(count: int) -> Ints:
    """0, 1, 2 and so on, which all the populations of one length can share."""
    return read_only(np.arange(count))


def blocks(count: int) -> Iterator[slice]:
    """Pieces of a long array. Their temporaries stay in the cache, and need no fresh memory."""
    return (slice(start, min(start + 2**15, count)) for start in range(0, count, 2**15))


def padded(values: NDArray[Any], spare: float = 0) -> NDArray[Any]:
    """Append the entry that `NO_UNIT` will read."""
    return np.append(values, np.array(spare, dtype=values.dtype))


def normed(weights: Floats) -> Floats:
    return np.asarray(np.divide(weights, weights.sum()))


def odds_of(p: Floats) -> Floats:
    odds = np.empty(len(p))
    for block in blocks(len(p)):
        np.divide(p[block], 1 - p[block], out=odds[block])
    return odds


def without(weights: Floats, units: list[int]) -> Floats:
    """A copy of the weights in which `units` have none."""
    rest = weights.copy()
    rest[units] = 0
    return rest


def scattered(values: Floats, units: Ints | slice, N: int) -> Floats:
    """A value for each of N units: these for `units`, and zero for the others."""
    spread = np.zeros(N)
    spread[units] = values
    return spread


def membership(samples: Ints, N: int) -> Bools:
    """A row a sample and a column a unit, true where the sample holds the unit."""
    held = np.zeros((len(samples), N + 1), dtype=bool)
    np.put_along_axis(held, samples, True, axis=1)
    return held[:, :N]


def members(held: Bools) -> Ints:
    """The inverse of `membership`: each row's units in ascending order, then `NO_UNIT`."""
    rows, N = held.shape
    cells = np.flatnonzero(held)
    sizes = np.diff(np.searchsorted(cells, np.arange(rows + 1) * N))
    width = int(sizes.max(initial=0))
    samples = np.full((rows, width), NO_UNIT, dtype=np.intp)
    samples[np.arange(width) < sizes[:, None]] = cells - np.repeat(np.arange(rows) * N, sizes)
    return samples


def sorted_rows(samples: Ints) -> Ints:
    """Each row in ascending order, with `NO_UNIT` last."""
    # As an unsigned number, NO_UNIT is the largest of all.
    return np.sort(samples.astype(np.int64).view(np.uint64), axis=1).view(np.int64)


def distinct(samples: Ints) -> Ints:
    """Each row sorted, with second and later appearances of a unit replaced by `NO_UNIT`."""
    rows = sorted_rows(samples)
    rows[:, 1:][rows[:, 1:] == rows[:, :-1]] = NO_UNIT
    return rows


def compacted(samples: Ints) -> Ints:
    """Each row's units moved to the front, in as few columns as hold them."""
    held = samples >= 0
    counts = held.sum(axis=1)
    table = np.full((len(samples), counts.max(initial=0)), NO_UNIT, dtype=samples.dtype)
    table[np.arange(table.shape[1]) < counts[:, None]] = samples[held]
    return table


def stacked(tables: list[Ints]) -> Ints:
    """Join tables of samples that may differ in width."""
    if len(tables) == 1:
        return tables[0]
    shape = (sum(len(table) for table in tables), max(table.shape[1] for table in tables))
    joined = np.full(shape, NO_UNIT, dtype=tables[0].dtype)
    row = 0
    for table in tables:
        joined[row : row + len(table), : table.shape[1]] = table
        row += len(table)
    return joined


def quotient(top: Floats | Ints, bottom: Floats | Ints, otherwise: float = np.nan) -> Floats:
    """top/bottom, with `otherwise` where the bottom is zero."""
    usable = np.not_equal(bottom, 0)
    if usable.all():  # a division without a mask is up to twice as fast
        return np.asarray(np.divide(top, bottom, order="C"))
    filled = np.full(np.broadcast(top, bottom).shape, float(otherwise))
    return np.asarray(np.divide(top, bottom, out=filled, where=usable))


def joined(arrays: Iterable[NDArray[Any]], kind: type = float) -> NDArray[Any]:
    return np.concatenate([np.empty(0, dtype=kind), *arrays])


def shifted(units: Ints, by: int) -> Ints:
    return np.where(units >= 0, units + by, NO_UNIT)


def distinct_units(units: Ints) -> Ints:
    """In order of first appearance."""
    return units[np.sort(np.unique(units, return_index=True)[1])]
