"""Charts that the laboratories and the lessons share."""

from collections.abc import Sequence

import numpy as np

import sampling_core as sc
from sampling_core.numerics.arrays import Bools, Floats
from sampling_core.studies.ohlsson import Threshold

from . import colours
from .figure import Figure, small_to_large, thinned, thinning_note


def y_against_size(
    population: sc.Population, certain: Sequence[int] = (), title: str = "y against size"
) -> Figure:
    size, y = population.size, population.y
    assert y is not None
    units = small_to_large(size)
    figure = Figure(title + thinning_note(len(units), len(size)), "Size", "y")
    sure = np.isin(units, certain)
    figure.guide("y proportional to size", [0, size.max()], [0, size.max() * y.sum() / size.sum()])
    for name, own, colour, symbol, width in (
        ("Unit", units[~sure], colours.ACTUAL, "circle", 10 if len(units) < 50 else 5),
        ("Take-all", units[sure], colours.TAKE_ALL, "diamond", 10),
    ):
        labels = population.labels_of(own)
        figure.dots(name, size[own], y[own], colour, labels, symbol=symbol, size=width)
    return figure


def threshold_plane(
    title: str,
    design: sc.Design,
    numbers: Floats,
    threshold: Threshold,
    poisson: Threshold | None = None,
) -> Figure:
    frame, population = design.selection, design.population
    figure = Figure(f"{title}: {threshold.below.sum():,} units", "Size", "Random number X")
    figure.axis("y", range=[0, 1.02])
    small = frame.N > 60
    for name, chosen, colour, symbol, size in (
        ("Not taken", ~threshold.below, colours.OUT_OF_PLAY, "x", 4 if small else 9),
        ("Selected", threshold.below, colours.SELECTED, "circle", 7 if small else 12),
    ):
        units = frame.positions[chosen][thinned(int(chosen.sum()))]
        x, labels = population.size[units], population.labels_of(units)
        figure.dots(name, x, numbers[units], colour, labels, symbol=symbol, size=size)
    if poisson is not None:
        figure.line("Poisson's line", poisson.sizes, poisson.heights, colours.INK, "dot", 1.5)
    return figure.line("Threshold", threshold.sizes, threshold.heights, colours.ACTUAL)


def units_by_periods(
    title: str,
    held: Bools,
    labels: Sequence[str],
    alive: Bools | None = None,
    periods: Sequence[str] = (),
) -> Figure:
    """`held` has a row a period and a column a unit."""
    figure = Figure(title, "Unit").named_axis("x", labels, 24)
    figure.named_axis("y", periods or [f"Period {k + 1}" for k in range(len(held))])
    samples = [", ".join(labels[unit] for unit in np.flatnonzero(row).tolist()) for row in held]
    figure.tabulated(["Period", "Units in the sample"], enumerate(samples, 1))
    before = np.vstack([held[:1], held[:-1]])
    size = float(np.clip(min(440 / len(labels), 210 / len(held)), 5, 20))
    absent = np.zeros_like(held) if alive is None else ~alive
    for name, chosen, colour, symbol, width in (
        ("In the sample", held & before, colours.ACTUAL, "square", size),
        ("Newly in", held & ~before, colours.SELECTED, "diamond", size),
        ("Not in the population", absent, colours.OUT_OF_PLAY, "x", 0.7 * size),
    ):
        rows, units = np.nonzero(chosen)
        own = [labels[unit] for unit in units.tolist()]
        figure.places(name, units, rows, colour, own, symbol=symbol, size=width)
    figure.axis("x", range=[-1, len(labels)])
    return figure.axis("y", range=[len(held) - 0.5, -0.5], showgrid=True)
