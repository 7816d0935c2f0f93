"""What a question is about, drawn without its answer."""

from collections.abc import Sequence

import numpy as np

import sampling_core as sc
from sampling_core.numerics.arrays import Floats

from . import colours
from .figure import Figure, thinned
from .scene import FEW, Scene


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
    units = (np.argsort(values, kind="stable") if ranked else np.arange(len(values)))[
        thinned(len(values))
    ]
    asked, drawn = np.isin(units, lit), np.isin(units, gone)
    figure = Figure(title, "Units, from small to large" if ranked else "Unit")
    kinds = [
        (name, ~asked & ~drawn, colours.ACTUAL),
        (lit_name, asked, colours.SELECTED),
        ("Already drawn", drawn & ~asked, colours.OUT_OF_PLAY),
    ]
    Scene(population, []).unit_bars(figure, units, values[units], kinds)
    if len(values) > FEW:
        figure.axis("x", showticklabels=False)
    return figure.axis("y", range=[0, 1.15 * float(values.max())])


def sizes(population: sc.Population, title: str = "The sizes", *, in_order: bool = False) -> Figure:
    return unit_values(title, population, population.size, "Size", in_order=in_order)


def targets(design: sc.Design, lit: Sequence[int] = ()) -> Figure:
    title = f"The target chances, for a sample of {design.n}"
    return unit_values(title, design.population, design.target, "Target πk", lit=lit)


def with_sample(figure: Figure, population: sc.Population, units: Sequence[int]) -> Figure:
    """Marks a sample on a chart of y against size."""
    assert population.y is not None
    x, y = population.size[list(units)], population.y[list(units)]
    return figure.dots("One sample", x, y, colours.SELECTED, symbol="square", size=13)
