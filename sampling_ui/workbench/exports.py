"""The tables that can be downloaded."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

import sampling_core as sc
from sampling_core.designs.sample_table import ESTIMATE_WEIGHT, sample_columns
from sampling_core.inference.matching import POSITION
from sampling_core.numerics.arrays import Ints

from ..layout.widgets import Rows
from ..server.design_cache import CachedDesign

if TYPE_CHECKING:
    import pandas as pd

Row = Sequence[object]
_MOST_PAIRED = 1_000
_HEADINGS = {
    "hits": "times drawn",
    "target": "target",
    "pi": "inclusion probability",
    "inverse_pi": "weight",
    "pi_method": "method",
    "pi_error": "standard error",
    "stratum": "stratum",
    "cluster": "cluster",
    "expected_hits": "expected hits",
    "hit_weight": "weight of a hit",
    "estimator": "estimator",
    ESTIMATE_WEIGHT: ESTIMATE_WEIGHT,
}
"""The sample table's columns, under the names that this download was released with."""
WHICH_WEIGHT = (
    f"To get the estimate from the sample's file, multiply each unit's y by the column {ESTIMATE_WEIGHT} and add up. "
    "The column called weight comes from the chances alone, so it gives the same answer only for some estimators."
)


def sample_files(cached: CachedDesign, sample: sc.Sample, wanted: str = "") -> dict[str, Rows]:
    """`wanted` is the estimator that the visitor has chosen, if any."""
    files: dict[str, Rows] = {"Sample": lambda: sample_rows(cached, sample, wanted)}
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


def sample_rows(cached: CachedDesign, sample: sc.Sample, wanted: str) -> Iterator[Row]:
    source, design = cached.source, cached.design
    own = sample_columns(design.selection, sample, cached.estimator(wanted))
    population, rows = design.population, own[POSITION] - 1
    roles: list[tuple[str, Any]] = []
    if not source.file:
        roles += [("label", population.labels_of(rows)), ("size", population.size[rows])]
    if population.y is not None and (source.modelled or not source.file):
        roles.append(("modelled y" if source.modelled else "y", population.y[rows]))
    frame = list(population.rows(rows).items()) if population.has_own_table else []
    columns = [
        (POSITION, own[POSITION]),
        *(frame + roles if source.file else roles + frame),
        *((heading, own[name]) for name, heading in _HEADINGS.items() if name in own),
    ]
    yield [name for name, _ in columns]
    yield from zip(
        *(cells.tolist() if hasattr(cells, "tolist") else cells for _, cells in columns),
        strict=True,
    )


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
    joint = cached.joint_of(units)
    labels = cached.design.population.labels_of(units)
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
