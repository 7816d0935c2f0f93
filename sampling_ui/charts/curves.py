"""Lines through figures that may be simulated."""

from collections.abc import Sequence
from typing import Any

from sampling_core.numerics.measure import Measure

from . import colours
from .figure import Figure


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
