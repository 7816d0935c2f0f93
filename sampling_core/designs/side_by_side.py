"""What designs of one stage share: independent parts, of which a plain design has just one."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..catalogue import find
from ..lazy import cached_property
from ..numerics.arrays import NO_UNIT, Floats, Ints, compacted, padded, read_only
from . import probabilities
from .base import Design
from .part import Part
from .probabilities import Block, Request
from .results import Probabilities


class SideBySide(Design):
    parts: Sequence[Part]
    options: dict[str, Any]
    order: Ints | None
    """The list's, if it is not the frame's."""
    certain_from: float | None
    _arguments: tuple[Any, ...]
    """Those of the constructor, after the procedure."""

    def __reduce__(self) -> tuple[Any, ...]:
        # A plan holds closures, so another process sets the design up again.
        return _rebuilt, (type(self), self.procedure.key, *self._arguments)

    @cached_property
    def target(self) -> Floats:  # type: ignore[override]
        target = np.zeros(len(self.population))
        for part in self.parts:
            target[part.members] = part.target
        return read_only(target)

    @property
    def _blocks(self) -> list[Block]:
        return [part.block for part in self.parts if part.frame.n]

    @property
    def stepped_cells(self) -> int:
        frames, procedure = [part.frame for part in self.parts], self.procedure
        if procedure.one_pass:
            return sum(frame.N for frame in frames)
        return sum(
            frame.N * (frame.N - frame.n if procedure.eliminates else frame.n) for frame in frames
        )

    def singles(self, request: Request) -> Probabilities:
        return probabilities.inclusion_of(
            self._blocks, self.selection.certain, len(self.population), request
        )

    def pairs(self, request: Request, units: Ints) -> Probabilities:
        certain, N = self.selection.certain, len(self.population)
        return probabilities.joint_of(self._blocks, certain, N, request, units)

    def _table(self, reps: int, rng: np.random.Generator) -> Ints:
        certain, open_parts = self.selection.certain, [part for part in self.parts if part.frame.n]
        # With several parts, each fills whole columns, which are quickest to write if they lie together.
        table = np.empty((reps, self.n), dtype=np.int32, order="F" if len(open_parts) > 1 else "C")
        table[:, : len(certain)], left = certain, len(certain)
        for part in open_parts:
            table, left = _filled(table, left, part, rng)
        table = table[:, :left]
        return compacted(table) if len(open_parts) > 1 and not self.selection.fixed_size else table


def _rebuilt(kind: Callable[..., Design], key: str, *arguments: Any) -> Design:
    return kind(find(key), *arguments)


def _filled(table: Ints, left: int, part: Part, rng: np.random.Generator) -> tuple[Ints, int]:
    """Draw a part's samples into the columns from `left` on. Returns the first column that is still free."""
    law, positions, right = part.law, part.frame.positions, left
    in_place = np.array_equal(positions, np.arange(len(positions)))
    lookup = padded(positions.astype(np.int32), NO_UNIT)
    for start in range(0, len(table), law.chunk):
        units = law.draw(min(law.chunk, len(table) - start), rng)
        end, rows = left + units.shape[1], slice(start, start + law.chunk)
        if end > table.shape[1]:
            table = np.pad(table, ((0, 0), (0, end + end // 10 - table.shape[1])))
        table[:start, right:end], right = NO_UNIT, max(right, end)
        table[rows, left:end] = units if in_place else lookup.take(units)
        table[rows, end:right] = NO_UNIT
    return table, right
