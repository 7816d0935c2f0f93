"""What every part of the lines for R needs: literals, and the facts of the design and its file."""

import csv
from collections.abc import Callable, Iterable, Sequence

import numpy as np

import sampling_core as sc
from sampling_core.diagnostics import survey_package
from sampling_core.numerics.arrays import distinct_units
from sampling_core.schemes.base import Scheme
from sampling_core.schemes.pairing import pairing

from ...layout.widgets import csv_bytes

_ON_A_LINE = 8


def r_string(name: str) -> str:
    """An R literal in plain ASCII, so that no name can be anything but text."""
    return (
        '"'
        + "".join(
            c if c.isascii() and (c.isalnum() or c in " _.-()") else f"\\U{{{ord(c):x}}}"
            for c in name
        )
        + '"'
    )


def _vector(items: Iterable[str]) -> str:
    """On several lines, because R's console cuts off a very long one."""
    cells = list(items)
    lines = (", ".join(cells[k : k + _ON_A_LINE]) for k in range(0, len(cells), _ON_A_LINE))
    return "c(" + ",\n  ".join(lines) + ")"


def r_numbers(values: Iterable[float]) -> str:
    written = [f"{value:.12g}" for value in values]
    return written[0] if len(written) == 1 else _vector(written)


class Script:
    """What the parts of the lines need to know about the design and its file."""

    def __init__(
        self, design: sc.Design, key: str, sample: sc.Sample | None, decimal_commas: bool
    ) -> None:
        self.pair = pairing(design.selection, key)
        self.selection, self.estimator = design.selection, self.pair.estimator
        self.decimal_commas, self.knows_sample = decimal_commas, sample is not None
        everyone = np.arange(len(design.population))
        self.units = everyone if sample is None else np.sort(distinct_units(sample.units))
        """Those that the file may hold."""
        any_sample = design.draw(0, steps=False) if sample is None else sample
        self.header = list(design.table(any_sample, estimator=key).columns)
        self.pi = survey_package.tabled_pi(self.selection, self.selection)

    def written(self, cells: Sequence[object]) -> list[str]:
        """As they stand in the file, which guards some text with an apostrophe."""
        line = csv_bytes([cells], decimal_commas=self.decimal_commas).decode("utf-8-sig")
        delimiter = ";" if self.decimal_commas else ","
        return next(csv.reader(line.splitlines(keepends=True), delimiter=delimiter))

    def names(self, keys: Sequence[object]) -> str:
        return _vector(map(r_string, self.written(keys)))

    def looked_up(self, column: str, keys: Sequence[object], values: Sequence[float]) -> str:
        """A constant for each stratum or cluster, by its name."""
        if np.ptp(values) <= 1e-12 * max(values):
            return r_numbers(values[:1])
        return f"{r_numbers(values)}[match(paste(d${column}), {self.names(keys)})]"

    def by_stratum(self, value: Callable[[Scheme], float]) -> str:
        parts = [use.selection for use in self.selection.uses(self.estimator, self.pair.variance)]
        strata = self.selection.strata
        keys = [strata.keys[strata.number_of[p.positions[0]]] for p in parts] if strata else []
        return self.looked_up("stratum", keys, [value(part) for part in parts])

    def in_every_stratum(self, holds: Callable[[Scheme], bool]) -> bool:
        return all(holds(part.selection) for _, part in self.pair.parts)
