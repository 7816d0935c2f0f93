"""Lines through figures that may be simulated."""

from collections.abc import Sequence

from sampling_core.numerics.measure import Measure

from . import colours
from .figure import Figure, whiskers


def curve(
    figure: Figure, number: int, name: str, x: Sequence[float], points: Sequence[Measure]
) -> Figure:
    """A line through measures, with whiskers of two standard errors."""
    errors = [2 * (point.error or 0) for point in points]
    bars = whiskers(errors, colours.SERIES[number % 8], thickness=1.2)
    return figure.series(
        number, name, list(x), [p.value for p in points], marked=True, error_y=bars
    )
