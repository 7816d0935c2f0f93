"""Showing figures that may be exact or simulated, and keeping the slow ones."""

import math
from collections.abc import Callable, Hashable, Sequence
from contextlib import nullcontext
from typing import Any, TypeVar

from sampling_core.simulation.measure import Measure

from . import sources, text, widgets
from .bench import LIGHT_UNITS
from .charts import colours
from .charts.figure import Figure
from .sources import Source
from .state import State
from .work import Recent, one_at_a_time, watched

_Result = TypeVar("_Result")
_results = Recent(200)
LEGEND = "A figure with ± is simulated, and that is its standard error. One with ≈ is approximate. The others are exact."


def studied(key: Hashable, work: Callable[[], _Result], source: Source | None = None) -> _Result:
    """For small results only: they stay in a cache that all visitors share."""

    def guarded() -> _Result:
        with (
            watched(),
            one_at_a_time() if source and len(source.population) > LIGHT_UNITS else nullcontext(),
        ):
            return work()

    return _results.get((key, source and source.key), guarded)


def written(measure: Measure, scale: float = 1, digits: int = 4) -> str:
    if measure.error is None or not math.isfinite(measure.value):
        rough = measure.approximate and math.isfinite(measure.value)
        return "≈ " * rough + text.figure(scale * measure.value, digits)
    return text.with_error(scale * measure.value, scale * measure.error)


def curve(
    figure: Figure, number: int, name: str, x: Sequence[float], points: Sequence[Measure]
) -> Figure:
    """A line through measures, with whiskers of two standard errors."""
    whiskers: dict[str, Any] = {
        "array": [2 * (point.error or 0) for point in points],
        "width": 0,
        "thickness": 1.2,
        "color": colours.SERIES[number % 8],
    }
    return figure.series(
        number, name, list(x), [point.value for point in points], marked=True, error_y=whiskers
    )


def lab_population(state: State, least: int = 20, most: int = 3_000) -> tuple[Source, int]:
    """The current population if it suits a laboratory, and otherwise MU284 with a word on why."""
    size = len(state.source.population)
    if least <= size <= most:
        return state.source, state.n
    widgets.note(
        f"This view needs {least} to {most:,} units and the current population has {size:,}, so it shows MU284 with n = 40."
    )
    return sources.example("mu284"), 40


def study_code(source: Source, module: str, call: str, package: str = "studies") -> str:
    return f"import sampling_core as sc\nfrom sampling_core.{package} import {module}\n\n{source.code}\nprint({module}.{call})"
