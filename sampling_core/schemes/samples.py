"""What a design returns: a sample, many samples, and probabilities."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from ..errors import BadInput
from ..numerics.arrays import Floats, Ints
from ..numerics.checks import finite_vector
from ..numerics.notation import num
from ..populations.population import Population
from ..stepping.chance import Decision
from ..stepping.steps import Step


@dataclass(frozen=True, eq=False)
class Sample:
    """One sample, and how it came about."""

    units: Ints
    """Positions in the population from 0, in order of selection. Take-all units come first, in each stratum."""
    steps: list[Step] = field(repr=False)
    shares: Floats | None = field(default=None, repr=False)
    trail: tuple[Decision, ...] = field(default=(), repr=False)
    clusters: "Sample | None" = field(default=None, repr=False)
    """With two stages: the first stage's sample."""
    counts: Ints | None = field(default=None, repr=False)
    """And how many of `units` were taken for each of its hits, in order."""
    reserves: Ints | None = field(default=None, repr=False)
    """In a cluster survey: the places in `units` of the reserves, in the order in which to use them."""

    def __len__(self) -> int:
        return len(self.units)


class Samples:
    """Many samples. `samples[i]` is an array of positions, in no promised order."""

    def __init__(self, table: Ints) -> None:
        self.table = table
        """A row a sample. Where the size varies, short rows are padded with −1."""

    def __len__(self) -> int:
        return len(self.table)

    def __getitem__(self, index: int) -> Ints:
        if isinstance(index, slice):
            raise TypeError(
                "Samples are taken one at a time. For several rows, slice samples.table."
            )
        row = self.table[index]
        return np.asarray(row[row >= 0], dtype=np.intp)

    def __iter__(self) -> Iterator[Ints]:
        return map(self.__getitem__, range(len(self)))

    def __repr__(self) -> str:
        return f"<{len(self):,} samples>"


@dataclass(frozen=True, eq=False)
class Probabilities:
    """Inclusion probabilities, and how they were found."""

    values: Floats
    method: Literal["exact", "simulated"]
    standard_error: Floats = field(repr=False)
    """The same shape as `values`, and zero where a value is exact."""
    reps: int | None = None
    """The number of samples behind a simulated result."""
    reason: str = ""
    """Why the exact calculation was out of reach."""


def checked_positions(population: Population, units: ArrayLike) -> Ints:
    given = finite_vector(units, "position", item="sample unit")
    for k in np.flatnonzero((given % 1 != 0) | (given < 0) | (given >= len(population)))[:1]:
        raise BadInput(
            f"The sample holds position {num(given[k])}, but positions are whole numbers from 0 to {len(population) - 1}."
        )
    return given.astype(np.intp)


def impossible(fault: str) -> BadInput:
    return BadInput(f"This sample cannot come from this design: {fault}.")
