"""The tables that can be downloaded."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

import sampling_core as sc
from sampling_core.numerics.arrays import Floats, Ints

from ..layout.widgets import Rows
from ..server.design_cache import CachedDesign
from ..visit.sources import Source

if TYPE_CHECKING:
    import pandas as pd

Row = Sequence[object]
_MOST_PAIRED = 1_000


def sample_files(source: Source, cached: CachedDesign, sample: sc.Sample) -> dict[str, Rows]:
    files: dict[str, Rows] = {"Sample": lambda: sample_rows(source, cached, sample)}
    if sample.steps:
        files["Steps"] = lambda: step_rows(cached, sample)
    if (cached.has_matrix or cached.has_some_pairs) and len(sample) <= _MOST_PAIRED:
        files["πkl of the sample"] = lambda: pair_rows(cached, np.unique(sample.units))
    return files


def probability_files(cached: CachedDesign) -> dict[str, Rows]:
    files: dict[str, Rows] = {"πk of the population": lambda: inclusion_rows(cached)}
    if len(everyone := np.arange(len(cached.design.population))) <= _MOST_PAIRED:
        files["πkl of the population"] = lambda: pair_rows(cached, everyone)
    return files


def sample_rows(source: Source, cached: CachedDesign, sample: sc.Sample) -> Iterator[Row]:
    """A row for each distinct unit, so that the weights 1/πk can be summed as they stand."""
    design, (chances, errors, method) = cached.design, _chances(cached, sample)
    population = design.population
    units = Counter(sample.units.tolist())
    rows = list(units)
    columns: list[tuple[str, list[object]]] = []
    if not source.file:
        columns += [
            ("label", [population.label(unit) for unit in rows]),
            ("size", population.size[rows].tolist()),
        ]
    if population.y is not None and (source.modelled or not source.file):
        columns.append(("modelled y" if source.modelled else "y", population.y[rows].tolist()))
    if population.has_own_table:
        table = [
            (name, cells.tolist() if hasattr(cells, "tolist") else list(cells))
            for name, cells in population.rows(np.array(rows, dtype=np.intp)).items()
        ]
        columns = [*table, *columns] if source.file else [*columns, *table]
    extras = _design_columns(design, rows)
    yield [
        "position",
        *(name for name, _ in columns),
        "times drawn",
        "target",
        "inclusion probability",
        "weight",
        "method",
        "standard error",
        *extras,
    ]
    for place, (unit, times) in enumerate(units.items()):
        pi = float(chances[unit])
        found = [
            float(design.target[unit]),
            pi,
            1 / pi if pi else None,
            method,
            None if errors is None else float(errors[unit]),
        ]
        yield [
            unit + 1,
            *(values[place] for _, values in columns),
            times,
            *found,
            *(values[place] for values in extras.values()),
        ]


def _chances(cached: CachedDesign, sample: sc.Sample) -> tuple[Floats, Floats | None, str]:
    """On a large frame, order sampling's targets are far closer to its πk than a simulation gets."""
    selection = cached.design.selection
    if selection.target_will_do and not (sample.steps and selection.has_pi):
        return cached.design.target, None, "approximate"
    inclusion = cached.inclusion()
    return inclusion.values, inclusion.standard_error, inclusion.method


def _design_columns(design: sc.Design, rows: list[int]) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {
        groups.noun: [groups.keys[number] for number in groups.number_of[rows]]
        for groups in (design.strata, design.clusters)
        if groups
    }
    if design.selection.repeats:
        hits = design.expected_hits[rows]
        columns |= {"expected hits": hits.tolist(), "weight of a hit": (1 / hits).tolist()}
    return columns


def step_rows(cached: CachedDesign, sample: sc.Sample) -> Iterator[Row]:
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
        labels = (step.stage or cached.design).population.labels
        drawn = float(step.lever.values[0]) if step.lever and len(step.lever.values) == 1 else None
        added, dropped = (
            " | ".join(labels[unit] for unit in units) for units in (step.added, step.dropped)
        )
        yield [number, type(step).__name__, step.sentence, drawn, added, dropped, step.formula]


def inclusion_rows(cached: CachedDesign) -> Iterator[Row]:
    design, inclusion = cached.design, cached.inclusion()
    yield ["label", "size", "target", "inclusion probability", "standard error", "method"]
    numbers = np.column_stack(
        [design.population.size, design.target, inclusion.values, inclusion.standard_error]
    ).tolist()
    yield from (
        [label, *row, inclusion.method]
        for label, row in zip(design.population.labels, numbers, strict=True)
    )


def pair_rows(cached: CachedDesign, units: Ints) -> Iterator[Row]:
    """The matrix, and beneath a simulated one the matrix of its standard errors."""
    joint, labels = (
        cached.joint_of(units),
        [cached.design.population.label(unit) for unit in units],
    )
    parts = {f"πkl, {joint.method}": joint.values} | (
        {"standard error": joint.standard_error} if joint.reps else {}
    )
    for name, matrix in parts.items():
        yield [name, *labels]
        yield from ([label, *row] for label, row in zip(labels, matrix.tolist(), strict=True))


def frame_rows(table: "pd.DataFrame") -> Iterator[Row]:
    flat = table.reset_index()
    yield list(flat.columns)
    yield from flat.to_numpy(dtype=object).tolist()
