"""The tables that can be downloaded."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

import sampling_core as sc
from sampling_core import limits
from sampling_core.arrays import Ints

from .bench import Bench
from .sources import Source
from .widgets import Rows

if TYPE_CHECKING:
    import pandas as pd

Row = Sequence[object]
_MOST_PAIRED = 1_000


def sample_files(source: Source, bench: Bench, sample: sc.Sample) -> dict[str, Rows]:
    files: dict[str, Rows] = {
        "Sample": lambda: sample_rows(source, bench, sample),
        "Steps": lambda: step_rows(bench, sample),
    }
    if _has_matrix(bench) and len(sample) <= _MOST_PAIRED:
        files["πkl of the sample"] = lambda: pair_rows(bench, np.unique(sample.units))
    return files


def probability_files(bench: Bench) -> dict[str, Rows]:
    files: dict[str, Rows] = {"πk of the population": lambda: inclusion_rows(bench)}
    if len(everyone := np.arange(len(bench.design.population))) <= _MOST_PAIRED:
        files["πkl of the population"] = lambda: pair_rows(bench, everyone)
    return files


def _has_matrix(bench: Bench) -> bool:
    return (
        bench.design.frame.N <= limits.JOINT_UNITS
        and len(bench.design.population) <= limits.MATRIX_UNITS
    )


def sample_rows(source: Source, bench: Bench, sample: sc.Sample) -> Iterator[Row]:
    """A row for each distinct unit, so that the weights 1/πk can be summed as they stand."""
    design, inclusion = bench.design, bench.inclusion()
    population = design.population
    columns = (
        source.columns()
        if source.columns
        else [("label", list(population.labels)), ("size", population.size.tolist())]
    )
    if population.y is not None and (source.modelled or not source.columns):
        columns.append(("modelled y" if source.modelled else "y", population.y.tolist()))
    yield [
        "position",
        *(name for name, _ in columns),
        "times drawn",
        "target",
        "inclusion probability",
        "weight",
        "method",
        "standard error",
    ]
    for unit, times in Counter(sample.units.tolist()).items():
        pi = float(inclusion.values[unit])
        found = [
            float(design.target[unit]),
            pi,
            1 / pi if pi else None,
            inclusion.method,
            float(inclusion.standard_error[unit]),
        ]
        yield [unit + 1, *(values[unit] for _, values in columns), times, *found]


def step_rows(bench: Bench, sample: sc.Sample) -> Iterator[Row]:
    labels = bench.design.population.labels
    yield [
        "step",
        "kind",
        "what happened",
        "random number",
        "units added",
        "units dropped",
        "formula (LaTeX)",
    ]
    for number, step in enumerate(sample.steps, 1):
        drawn = float(step.lever.values[0]) if step.lever and len(step.lever.values) == 1 else None
        added, dropped = (
            " | ".join(labels[unit] for unit in units) for units in (step.added, step.dropped)
        )
        yield [number, type(step).__name__, step.sentence, drawn, added, dropped, step.formula]


def inclusion_rows(bench: Bench) -> Iterator[Row]:
    design, inclusion = bench.design, bench.inclusion()
    yield ["label", "size", "target", "inclusion probability", "standard error", "method"]
    numbers = np.column_stack(
        [design.population.size, design.target, inclusion.values, inclusion.standard_error]
    ).tolist()
    yield from (
        [label, *row, inclusion.method]
        for label, row in zip(design.population.labels, numbers, strict=True)
    )


def pair_rows(bench: Bench, units: Ints) -> Iterator[Row]:
    """The matrix, and beneath a simulated one the matrix of its standard errors."""
    joint, labels = bench.joint(), [bench.design.population.labels[unit] for unit in units]
    parts = {f"πkl, {joint.method}": joint.values} | (
        {"standard error": joint.standard_error} if joint.reps else {}
    )
    for name, matrix in parts.items():
        yield [name, *labels]
        yield from (
            [label, *matrix[unit, units].tolist()]
            for label, unit in zip(labels, units, strict=True)
        )


def frame_rows(table: "pd.DataFrame") -> Iterator[Row]:
    flat = table.reset_index()
    yield list(flat.columns)
    yield from flat.to_numpy(dtype=object).tolist()
