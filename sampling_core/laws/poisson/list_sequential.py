"""Drawing from the product and Sampford laws in n jumps, without rejection.

Let e_r(j) be the sum, over all sets of r units from position j on, of the product of their weights.
With r units to go from position j, the next unit is at k or later with probability e_r(k)/e_r(j).
So it is found by adding an exponential variate to −log e_r(j) and looking the result up.

Sampford's law multiplies the product by Σ(1 − π) over the sample. That is a sum over which unit is
*marked*, and needs a second table for as long as the mark is still to come.
"""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import expit

from ...numerics.arrays import Floats, Ints
from ...numerics.lazy import cached_property
from ...progress import pulse, tracked
from ..algorithms.guide_table import Guide

_KEPT_CELLS = 500_000

_Row = tuple[Floats, Floats | None]
"""log e_r(j) for j up to N − r, and the same with one unit marked."""


class _StepTable(NamedTuple):
    edges: Floats
    find: Callable[[Floats], Ints]

    def jump(self, start: Ints, distance: Floats) -> Ints:
        return self.find(self.edges.take(start) + distance) - 1


class _Jump(NamedTuple):
    plain: _StepTable
    marked: _StepTable | None
    mark_chance: Floats | None


class Tails:
    def __init__(self, log_weights: Floats, n: int, marks: Floats | None = None) -> None:
        self._log_weights, self._n = log_weights, n
        self._log_marks = None if marks is None else np.log(marks)
        self.kept = len(log_weights) * n <= _KEPT_CELLS

    @property
    def chunk(self) -> int:
        """Tables too large to keep are rebuilt for each chunk, so their chunks are long."""
        return 8192 if self.kept else max(1, 20_000_000 // self._n)

    def cost(self, reps: int) -> int:
        """Of tables that are not kept, in random trials of one unit."""
        return self._n * (30 * len(self._log_weights) + 40 * reps)

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        samples = np.empty((self._n, reps), dtype=np.int32)
        start = np.zeros(reps, dtype=np.intp)
        unmarked = np.arange(reps)
        for column, jump in zip(samples, self._guided if self.kept else self._jumps(), strict=True):
            distance = rng.standard_exponential(reps)
            units = jump.plain.jump(start, distance)
            if jump.marked is not None and jump.mark_chance is not None:
                found = jump.marked.jump(start[unmarked], distance[unmarked])
                units[unmarked] = found
                unmarked = unmarked[rng.random(len(found)) >= jump.mark_chance.take(found)]
            column[:] = units
            start = units + 1
        return samples.T

    @cached_property
    def _guided(self) -> list[_Jump]:
        return list(self._jumps())

    def _jumps(self) -> Iterator[_Jump]:
        """The tables for n, n − 1, ... 1 units to go.

        They can only be computed upwards. Keeping every √n-th row and computing the rest a second
        time holds memory to O(N√n).
        """
        N, stride = len(self._log_weights), math.isqrt(self._n) + 1
        row: _Row = (np.zeros(N + 1), None if self._log_marks is None else np.full(N + 1, -np.inf))
        checkpoints = []
        for r in tracked(range(self._n), "Building the table of tails"):
            if r % stride == 0:
                checkpoints.append((r, row))
            if r < (self._n - 1) // stride * stride:
                row = self._above(row)
        for r, checkpoint in reversed(checkpoints):
            pulse()
            rows = [checkpoint]
            for _ in range(min(stride, self._n - r)):
                rows.append(self._above(rows[-1]))
            while len(rows) > 1:
                yield self._jump(rows.pop(), rows[-1])

    def _above(self, row: _Row) -> _Row:
        plain, marked = row
        weights = self._log_weights[: len(plain) - 1]
        if marked is None or self._log_marks is None:
            return _from_the_end(weights + plain[1:]), None
        either = np.logaddexp(marked[1:], self._log_marks[: len(weights)] + plain[1:])
        return _from_the_end(weights + plain[1:]), _from_the_end(weights + either)

    def _jump(self, row: _Row, below: _Row) -> _Jump:
        if row[1] is None or below[1] is None or self._log_marks is None:
            return _Jump(self._table(row[0]), None, None)
        odds = self._log_marks[: len(row[0])] + below[0][1:] - below[1][1:]
        return _Jump(self._table(row[0]), self._table(row[1]), expit(odds))

    def _table(self, logs: Floats) -> _StepTable:
        edges = -logs
        if self.kept:
            return _StepTable(edges, Guide(edges).find)
        return _StepTable(edges, lambda values: np.searchsorted(edges, values, side="right"))


def _from_the_end(logs: Floats) -> Floats:
    return np.logaddexp.accumulate(logs[::-1])[::-1]
