"""What a design returns: a sample, many samples, and probabilities."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike

from ..errors import BadInput
from ..numerics import display
from ..numerics.arrays import Floats, Ints
from ..numerics.checks import finite_vector
from ..numerics.display import MOST_COLUMNS, MOST_ROWS
from ..numerics.notation import num
from ..populations.population import Population
from ..stepping.chance import Decision
from ..stepping.steps import Step


class _Origin(Protocol):
    """A `Design`, which lies above this file."""

    def sample_html(self, sample: "Sample") -> str: ...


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
    design: _Origin | None = field(default=None, repr=False)
    """The one that drew it, so that a notebook can show labels and weights."""

    def __getstate__(self) -> dict[str, Any]:
        # A copy would otherwise take the whole population along, and set the design up again.
        return vars(self) | {"design": None}

    def _repr_html_(self) -> str:
        if self.design is not None:
            return self.design.sample_html(self)
        shown = self.units[:MOST_ROWS].tolist()
        return display.card(
            f"A sample of {len(self):,}",
            display.table(["Draw", "Position in the population, from 0"], enumerate(shown, 1)),
            display.cut_short(len(shown), len(self), "units", "sample.units"),
        )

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
    first_labels: Sequence[str] = field(default=(), repr=False)
    """Those of as many units as a notebook shows."""

    def _repr_html_(self) -> str:
        count, are_pairs = len(self.values), self.values.ndim == 2
        shown = min(count, MOST_COLUMNS if are_pairs else MOST_ROWS)
        labels = self.first_labels[:shown] or [str(k + 1) for k in range(shown)]
        notes = []
        if are_pairs:
            title, header = "Each pair's chance of being in the sample together, πkl", list(labels)
            cells = self.values[:shown, :shown]
            notes.append("The diagonal has each unit's own chance, πk.")
        else:
            title, header = "Each unit's chance of being in the sample, πk", ["πk"]
            cells = self.values[:shown, None]
        if self.method == "simulated":
            notes.append(
                f"These are shares of {self.reps:,} simulated samples, with standard errors of up to {num(self.standard_error.max(initial=0), 2)}. {self.reason}"
            )
        written = np.reshape(display.figures(cells.ravel()), cells.shape)
        rows = ([label, *row] for label, row in zip(labels, written, strict=True))
        more = display.cut_short(shown, count, "units", ".values")
        table = display.table(["Unit", *header], rows)
        return display.card(f"{title} ({self.method})", table, more, display.sentences(notes))


def checked_positions(population: Population, units: ArrayLike) -> Ints:
    given = finite_vector(units, "position", item="sample unit")
    for k in np.flatnonzero((given % 1 != 0) | (given < 0) | (given >= len(population)))[:1]:
        raise BadInput(
            f"The sample holds position {num(given[k])}, but positions are whole numbers from 0 to {len(population) - 1}."
        )
    return given.astype(np.intp)


def impossible(fault: str) -> BadInput:
    return BadInput(f"This sample cannot come from this design: {fault}.")
