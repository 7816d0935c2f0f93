"""Inverse distribution functions in constant time, through a guide table."""

import numpy as np

from ...numerics.arrays import Floats, Ints
from ...numerics.lazy import cached_property

_CELLS_PER_EDGE = 8
_EDGES_PER_SEARCH = 8
_SEARCHES = 2_000
_MOST_CELLS = 2**22
_CROWDED = -1


class Guide:
    """Finds how many of some ascending edges lie at or below each value.

    The range is cut into equal cells. Where a cell holds at most one edge, one comparison settles
    the answer; the few values in fuller cells get a binary search. The cells are laid out only once
    enough values have been looked up to pay for them.
    """

    def __init__(self, edges: Floats) -> None:
        self._given, self._searches_left = edges, _SEARCHES + len(edges) // _EDGES_PER_SEARCH
        self._low, span = edges[0], edges[-1] - edges[0]
        self._cells = min(_CELLS_PER_EDGE * len(edges), _MOST_CELLS)
        self._scale = self._cells / span if span > 1e-290 else 0.0

    @cached_property
    def _table(self) -> tuple[Ints, Floats]:
        counts = np.bincount(self._cell(self._given), minlength=self._cells + 1)
        return np.where(counts > 1, _CROWDED, np.cumsum(counts) - counts), np.append(
            self._given, np.inf
        )

    def _cell(self, values: Floats) -> Ints:
        scaled = (values - self._low) * self._scale
        return np.asarray(np.clip(scaled, 0, self._cells, out=scaled).astype(np.intp))

    def find(self, values: Floats) -> Ints:
        self._searches_left -= values.size
        if self._searches_left > 0:
            return np.searchsorted(self._given, values, side="right")
        first, edges = self._table
        found = first.take(self._cell(values))
        found += edges.take(found) <= values
        crowded = np.flatnonzero(found == _CROWDED)
        if len(crowded):
            found.flat[crowded] = np.searchsorted(edges, values.flat[crowded], side="right")
        return found


class Lottery:
    """Draws entries with probability proportional to their weights, with replacement."""

    def __init__(self, weights: Floats) -> None:
        ends = np.cumsum(weights)
        self._guide = Guide(ends / ends[-1])

    def draw(self, rng: np.random.Generator, shape: int | tuple[int, ...]) -> Ints:
        return self._guide.find(rng.random(shape))


def pick_in_rows(weights: Floats, rng: np.random.Generator) -> Ints:
    """One column from each row, with probability proportional to that row's weights."""
    ends = np.cumsum(weights, axis=1)
    ends /= ends[:, -1:]
    return np.asarray(np.count_nonzero(ends <= rng.random((len(ends), 1)), axis=1))
