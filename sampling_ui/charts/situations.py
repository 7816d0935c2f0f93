"""What a question is about, drawn without its answer."""

from collections.abc import Mapping, Sequence

import numpy as np

import sampling_core as sc
from sampling_core.numerics.arrays import Floats

from .. import text
from . import colours
from .figure import Figure, small_to_large, thinned
from .scene import FEW, Scene
from .studies import y_against_size


def unit_values(
    title: str,
    population: sc.Population,
    values: Floats,
    name: str,
    *,
    lit: Sequence[int] = (),
    lit_name: str = "Asked about",
    gone: Sequence[int] = (),
    in_order: bool = False,
) -> Figure:
    """A bar for each unit. Many units stand from small to large, unless their order is the point."""
    ranked = len(values) > FEW and not in_order
    units = small_to_large(values) if ranked else thinned(len(values))
    asked, drawn = np.isin(units, lit), np.isin(units, gone)
    figure = Figure(title, "Units, from small to large" if ranked else "Unit")
    kinds = [
        (name, ~asked & ~drawn, colours.ACTUAL),
        (lit_name, asked, colours.SELECTED),
        ("Already drawn", drawn & ~asked, colours.OUT_OF_PLAY),
    ]
    Scene(population).unit_bars(figure, units, values[units], kinds)
    if len(values) > FEW:
        figure.axis("x", showticklabels=False)
    return figure.axis("y", range=[0, 1.15 * float(values.max())])


def named_bars(title: str, values: Mapping[str, float], name: str, axis: str = "") -> Figure:
    """A bar for each of a few things that are no population's units."""
    things = sc.Population(list(values.values()), labels=list(values))
    figure = unit_values(title, things, things.size, name)
    del figure.layout["xaxis"]["title"]
    return figure.axis("x", axis) if axis else figure


def sizes(population: sc.Population, title: str = "The sizes", *, in_order: bool = False) -> Figure:
    return unit_values(title, population, population.size, "Size", in_order=in_order)


def targets(design: sc.Design, lit: Sequence[int] = ()) -> Figure:
    title = f"The target chances, for a sample of {design.n}"
    return unit_values(title, design.population, design.target, "Target πk", lit=lit)


def with_sample(
    population: sc.Population,
    units: Sequence[int],
    title: str = "y against size",
    name: str = "One sample",
) -> Figure:
    """y against size, with a sample marked."""
    assert population.y is not None
    x, y = population.size[list(units)], population.y[list(units)]
    figure = y_against_size(population, title=title)
    return figure.dots(name, x, y, colours.SELECTED, symbol="square", size=13)


def in_strata(design: sc.Design, title: str) -> Figure:
    """y against size, with a colour and a shape for each stratum."""
    population, strata = design.population, design.strata
    assert strata is not None
    figure = Figure(title, "Size, with the large values squeezed together", "y").log("x")
    for number, name in enumerate(strata.names):
        own, k = strata.number_of == number, number % len(colours.SERIES)
        x, y = population.size[own], design.selection.population_y[own]
        label = text.plotly(name.capitalize())
        figure.dots(label, x, y, colours.SERIES[k], symbol=colours.SYMBOLS[k], size=7)
    return figure


def in_clusters(design: sc.Design, title: str) -> Figure:
    """The y of each unit, in some of the clusters of middling size."""
    clusters = design.clusters
    assert clusters is not None
    shown = np.flatnonzero((clusters.totals() >= 10) & (clusters.totals() <= 30))[:14]
    units = np.flatnonzero(np.isin(clusters.number_of, shown))
    figure = Figure(title, "Cluster", "y").named_axis("x", [clusters.labels[k] for k in shown])
    places = np.searchsorted(shown, clusters.number_of[units])
    return figure.dots(
        "Unit", places, design.selection.population_y[units], colours.PALE[1], showlegend=False
    )


def cluster_sizes(design: sc.Design, title: str) -> Figure:
    assert design.clusters is not None
    counts = sc.Population(design.clusters.totals(), labels=design.clusters.labels)
    figure = sizes(counts, title).axis("x", "Districts, from small to large")
    return figure.decades("y", range=[-0.2, np.log10(counts.size.max()) + 0.1])


def terms(design: sc.Design, lit: int) -> Figure:
    """What each unit adds to the estimate if it is drawn."""
    size, selection = design.population.size, design.selection
    values = selection.population_y / design.target
    figure = Figure("What each unit adds to the estimate when it is drawn", "Size", "y/πk")
    figure.dots("Unit", size, values, colours.PALE[1], size=7).dots(
        f"Unit {lit + 1}", size[[lit]], values[[lit]], colours.REJECTED, symbol="square", size=15
    )
    for axis, span in (("x", [-3.3, 3.3]), ("y", [2.5, 8])):
        figure.decades(axis, range=span)
    return figure.rule("y", selection.true_total, "The whole true total")
