"""Independent selections side by side: strata, or the subsamples of clusters."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from .. import limits
from ..errors import NotApplicable
from ..laws.base import Batch
from ..laws.ratios import RatioMoments
from ..lazy import cached_property
from ..numerics.arrays import NO_UNIT, Bools, Floats, Ints, padded
from ..progress import pulse
from .selection import Selection


class Composed(Selection):
    """What only a single law can answer is asked of the parts, and never of the whole."""

    def _of_parts_only(self) -> NotApplicable:
        return NotApplicable("This is worked out for one stratum or stage at a time.")

    @property
    def joint(self) -> Floats:
        raise self._of_parts_only()

    def log_probability(self, samples: Ints) -> Floats:
        raise self._of_parts_only()

    def ratio_moments(self, a: Floats, b: Floats) -> RatioMoments:
        raise self._of_parts_only()

    def every_sample_possible(self) -> bool | None:
        return None

    def entropy(self, rng: np.random.Generator) -> tuple[float, float | None]:
        return math.nan, None

    def variance_of(self, values: Floats) -> float | None:
        return None

    def zero_pairs(self, *, from_table: bool = True) -> int | None:
        return None


class Cells(NamedTuple):
    """Where one stratum's units stand in a table of samples."""

    columns: slice | Ints
    held: Bools | None = None

    def of(self, table: NDArray[Any], spare: int = 0) -> NDArray[Any]:
        if isinstance(self.columns, slice) or self.held is None:
            return table[:, self.columns]
        return np.where(self.held, np.take_along_axis(table, self.columns, axis=1), spare)


def joined(arrays: Iterable[NDArray[Any]], kind: type = float) -> NDArray[Any]:
    return np.concatenate([np.empty(0, dtype=kind), *arrays])


def shifted(units: Ints, by: int) -> Ints:
    return np.where(units >= 0, units + by, NO_UNIT)


def shares_or_ones(batch: Batch) -> Floats:
    return np.ones(batch.units.shape) if batch.shares is None else batch.shares


def with_a_column(batch: Batch) -> Batch:
    """Even if every sample is empty, so that there is a cell for an undefined estimate."""
    return batch if batch.units.shape[1] else Batch(np.full((len(batch.units), 1), NO_UNIT))


def every_combination(lists: Iterable[tuple[Batch, Floats]]) -> tuple[list[Batch], Floats]:
    """Of one sample from each list. It refuses as soon as there are too many."""
    batches, chances, width = [], np.ones(1), 0
    for batch, own in lists:
        width += batch.units.shape[1]
        limits.require_listable(len(chances) * len(own), width)
        batches.append(batch)
        chances = np.outer(chances, own).ravel()
    rows, combined = np.arange(len(chances)), []
    for batch in reversed(batches):
        rows, picked = np.divmod(rows, len(batch.units))
        shares = None if batch.shares is None else batch.shares[picked]
        combined.append(Batch(batch.units[picked], shares))
    return combined[::-1], chances


class Strata(Composed):
    """Its units are numbered stratum by stratum. `parts` leaves out the strata that are taken whole."""

    def __init__(self, every_part: Sequence[Selection], names: Sequence[str]) -> None:
        self.names = [name for name, part in zip(names, every_part, strict=True) if part.n]
        self.parts = parts = [part for part in every_part if part.n]
        self.procedure, self.population = every_part[0].procedure, every_part[0].population
        self.certain = np.sort(joined((part.certain for part in every_part), np.intp))
        self.positions = joined((part.positions for part in parts), np.intp)
        self.starts = np.cumsum([0, *(part.N for part in parts)])
        self.n, self.draw_cost = sum(p.n for p in parts), sum(p.draw_cost for p in parts)
        self.target, self.q = joined(p.target for p in parts), joined(p.q for p in parts)
        self.repeats = any(part.repeats for part in parts)
        self.aims_at_target = all(part.aims_at_target for part in parts)
        self.fixed_size = all(part.fixed_size for part in parts)
        self.high_entropy = all(part.high_entropy for part in parts)
        self.quick_pi = all(part.quick_pi for part in parts)
        self.ratio_has_own_law = all(part.ratio_has_own_law for part in parts)
        self.redrawn = 0.0 if parts and all(p.redrawn is not None for p in parts) else None
        super().__init__()

    @cached_property
    def largest_first(self) -> list[int]:
        """If anything is out of reach, this order finds it before working out the rest."""
        return sorted(range(len(self.parts)), key=lambda h: -self.parts[h].N)

    @property
    def has_pi(self) -> bool:
        return all(self.parts[h].has_pi for h in self.largest_first)

    @property
    def has_joint(self) -> bool:
        return all(self.parts[h].has_joint for h in self.largest_first)

    @cached_property
    def pi(self) -> Floats:
        return joined(part.pi for part in self.parts)

    @cached_property
    def rough_pi(self) -> Floats:
        return joined(part.rough_pi for part in self.parts)

    @cached_property
    def hit_rates(self) -> Floats:
        return joined(part.hit_rates for part in self.parts)

    @cached_property
    def weighting_chances(self) -> Floats:
        return joined(part.weighting_chances for part in self.parts)

    @cached_property
    def every_sum_positive(self) -> bool:
        return all(part.every_sum_positive for part in self.parts)

    @property
    def pair_cost(self) -> int:
        return sum(part.pair_cost for part in self.parts)

    def with_y(self, population_y: Floats | None) -> Self:
        other = super().with_y(population_y)
        other.parts = [part.with_y(population_y) for part in self.parts]
        return other

    def each(self, values: Floats) -> list[Floats]:
        """A value of each unit, by stratum."""
        return np.split(values, self.starts[1:-1]) if self.parts else []

    def side_by_side(self, batches: Sequence[Batch], reps: int) -> Batch:
        none = np.empty((reps, 0), dtype=np.intp)
        tables = (shifted(b.units, start) for b, start in zip(batches, self.starts, strict=False))
        grouped = any(batch.shares is not None for batch in batches)
        return Batch(
            np.hstack([none, *tables]),
            np.hstack([shares_or_ones(batch) for batch in batches]) if grouped else None,
        )

    def draw(self, reps: int, rng: np.random.Generator) -> Batch:
        return self.side_by_side([part.draw(reps, rng) for part in self.parts], reps)

    def listed(self, *, ordered: bool = False) -> tuple[Batch, Floats]:
        batches, chances = every_combination(part.listed(ordered=ordered) for part in self.parts)
        return self.side_by_side(batches, len(chances)), chances

    def pieces(self, units: Ints) -> Iterator[tuple[Ints, Cells]]:
        """Each stratum's samples in its own numbering. At a fixed size, they must stand in order."""
        ends = np.cumsum([0, *(part.n for part in self.parts)])
        fixed = (Cells(slice(start, end)) for start, end in pairwise(ends))
        for start, cells in zip(
            self.starts, fixed if self.fixed_size else self._found(units), strict=False
        ):
            pulse()
            yield shifted(cells.of(units, NO_UNIT), -start), cells

    def _found(self, units: Ints) -> Iterator[Cells]:
        count, rows = len(self.parts), np.arange(len(units))[:, None]
        stratum = padded(np.repeat(np.arange(count), np.diff(self.starts)), count)[units]
        order = np.argsort(stratum, axis=1, kind="stable")
        counts = np.bincount(
            (stratum + rows * (count + 1)).ravel(), minlength=len(units) * (count + 1)
        )
        counts = counts.reshape(len(units), -1)
        firsts = np.cumsum(counts, axis=1) - counts
        for h in range(count):
            places = np.arange(max(counts[:, h].max(), 1))
            held = places < counts[:, h, None]
            yield Cells(order[rows, np.where(held, firsts[:, h, None] + places, 0)], held)
