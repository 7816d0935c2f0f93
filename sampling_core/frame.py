"""What a procedure sees: the population without its take-all and zero-size units."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .errors import NotApplicable
from .numerics.arrays import Floats, Ints, blocks, normed, read_only, without
from .numerics.lazy import cached_property
from .numerics.notation import braces, num
from .numerics.whole_numbers import Line, line_of, long_line, whole_sizes
from .populations.population import Population

# Sizes such as 0.1, 0.2, 0.3 give nP = 1 only to within rounding.
CERTAIN = 1 - 2e-14
LONG_LIST = 5_000


class Subpopulation:
    population: Population
    positions: Ints
    """Where each unit stands in the population."""

    @property
    def N(self) -> int:
        return len(self.positions)

    @cached_property
    def size(self) -> Floats:
        return self.population.sizes_at(self.positions)

    @cached_property
    def P(self) -> Floats:
        return read_only(shares_of(self.size))


@dataclass(frozen=True, eq=False)
class Frame(Subpopulation):
    """The units left to chance. A procedure numbers them 0 to N − 1 and draws n of them."""

    population: Population
    positions: Ints
    """In the order of the list."""
    n: int
    certain: Ints
    """The take-all units, as positions in the population."""

    @cached_property
    def pi(self) -> Floats:
        if not self.total:
            return read_only(self.n * self.P)
        pi = np.empty(self.N)
        for block in blocks(self.N):
            np.multiply(self.size[block] / self.total, self.n, out=pi[block])
        return read_only(pi)

    @cached_property
    def total(self) -> float:
        whole = self.positions is self.population.everyone
        return self.population.total_size if whole else float(self.size.sum())

    @cached_property
    def whole(self) -> list[int]:
        return whole_sizes(self.size)

    @cached_property
    def line(self) -> Line:
        return line_of(self.whole, self.n)

    @cached_property
    def quick_line(self) -> Line:
        """For the law. On a long list it is laid out without a Python number for each unit."""
        return (
            long_line(self.size, self.total, self.n) if self.N > LONG_LIST else None
        ) or self.line

    @cached_property
    def ascending(self) -> Ints:
        return read_only(np.argsort(self.size, kind="stable"))

    def at(self, units: Iterable[int]) -> tuple[int, ...]:
        """The positions in the population of units of the frame."""
        return tuple(int(self.positions[unit]) for unit in units)

    def name(self, *units: int) -> str:
        return self.population.name(*self.at(units))

    def label(self, unit: int) -> str:
        return self.population.label(int(self.positions[unit]))

    def set_label(self, units: Iterable[int]) -> str:
        return braces(self.label(unit) for unit in sorted(units))

    def sub(self, *units: int) -> str:
        return "_{" + ",".join(map(self.population.subscript, self.at(units))) + "}"


def shares_of(size: Floats) -> Floats:
    """In a stratum without any size, all units count alike."""
    total = size.sum()
    return np.asarray(size / total) if total else normed(np.ones(len(size)))


def take_all_units(size: Floats, n: int, cutoff: float = 1.0) -> Ints:
    """The units whose nP reaches the cut-off, rescaling the others until none does."""
    found, rest = [np.empty(0, dtype=np.intp)], size
    while n > 0 and len(over := _reaching(rest, n, cutoff * CERTAIN)):
        found.append(over)
        rest = size.copy() if rest is size else rest
        rest[over] = 0
        n -= len(over)
    if n < 0 or (n == 0 and rest.any()):
        raise NotApplicable(
            f"At a take-all cut-off of {num(cutoff)}, the take-all units use up the whole sample "
            "and leave no chance to the others. Raise the cut-off or n, or use more even sizes."
        )
    return np.sort(np.concatenate(found))


def _reaching(size: Floats, n: int, bar: float) -> Ints:
    total = float(size.sum())
    near = np.flatnonzero(size > total * bar / n * (1 - 1e-12))
    if (n * size[near] / total < bar * (1 + 1e-12)).any():  # only a close call needs the exact sum
        total = math.fsum(size)
    return near[n * size[near] / total >= bar]


def proportional_target(size: Floats, n: int, cutoff: float = 1.0) -> Floats:
    """Inclusion probabilities proportional to size, as far as a ceiling of 1 allows."""
    certain = take_all_units(size, n, cutoff)
    rest = without(size, certain.tolist())
    target = (n - len(certain)) * normed(rest) if rest.any() else rest
    target[certain] = 1
    return target
