"""The pictures on the way from a frame to an estimate."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np

import sampling_core as sc
from sampling_core import thresholds
from sampling_core.numerics.arrays import Bools, Floats, Ints
from sampling_core.numerics.measure import Measure
from sampling_core.numerics.notation import counted
from sampling_core.planning.advice.scores import ModelMap
from sampling_core.planning.forecast import NO_GOAL
from sampling_core.planning.promise import Promise
from sampling_core.planning.study_variables import Variable

from .. import text
from . import colours
from .curves import curve
from .figure import Figure, small_to_large, thinned

_MOST_DRAWN = 60


def _grid(title: str, found: ModelMap, cells: Iterable[Iterable[object]]) -> Figure:
    """`cells` are for its table."""
    figure = Figure(
        title,
        "How fast the scatter of y grows with size (0: not at all; 1: in proportion)",
        "Fixed amount, in mean sizes",
    )
    for axis, values in (("x", found.gammas), ("y", found.intercepts)):
        figure.named_axis(axis, [f"{value:g}" for value in values])
        figure.axis(axis, range=[-0.5, len(values) - 0.5], ticks="")
    rows = ([intercept, *row] for intercept, row in zip(found.intercepts, cells, strict=True))
    return figure.tabulated(
        ["Fixed amount", *(f"Growth {gamma:g}" for gamma in found.gammas)], rows
    )


def _cells(
    figure: Figure, z: Floats, top: float, scale: Sequence[str], words: Sequence[str], light: Bools
) -> Figure:
    stops = np.linspace(0, 1, len(scale))
    figure.data.append(
        {
            "type": "heatmap",
            "z": z,
            "zmin": 0,
            "zmax": top,
            "colorscale": list(map(list, zip(stops, scale, strict=True))),
            "showscale": False,
            "xgap": 3,
            "ygap": 3,
            "hoverinfo": "skip",
        }
    )
    rows, columns = np.indices(z.shape).reshape(2, -1)
    return figure.texts(columns, rows, words, np.where(light.ravel(), "#000000", "#FFFFFF"))


def winners(found: ModelMap, names: Mapping[str, str]) -> tuple[Figure, list[str]]:
    """Also what each letter stands for. A near tie goes to the strategy that does better overall."""
    losses = np.array(list(found.losses.values()))
    best = (losses <= thresholds.TIE * losses.min(axis=0)).argmax(axis=0)
    present, places = np.unique(best, return_inverse=True)
    places, keys = places.reshape(best.shape), list(found.losses)
    letters = [chr(ord("A") + place) for place in range(len(present))]
    palette = [colours.SELECTED, "#8CC0E6", "#7FD1B9", "#E3B5D2", "#F0E442", "#CCCCCC"] * 5
    figure = _cells(
        _grid("Which strategy wins", found, ([names[keys[k]] for k in row] for row in best)),
        places.astype(float),
        max(len(present) - 1, 1),
        palette[: max(len(present), 2)],
        [f"<b>{letters[place]}</b>" for place in places.ravel()],
        np.ones(best.shape, dtype=bool),
    )
    return figure, [
        f"{letter}: {names[keys[k]]}" for letter, k in zip(letters, present, strict=True)
    ]


def losses(found: ModelMap, key: str) -> Figure:
    values = found.losses[key]
    shades = np.log2(np.clip(values, 1, 8))
    figure = _grid("Its squared error, as a multiple of the least possible", found, values.tolist())
    words = [text.figure(value, 3 if value < 10 else 2) for value in values.ravel().tolist()]
    return _cells(figure, shades, 3, colours.SEQUENTIAL, words, shades < 1.7)


def precision(points: Mapping[int, Measure], promise: Promise) -> Figure:
    """`points` hold the goal's figure, or else the margin of error."""
    design, goal = promise.applied.design, promise.goal or NO_GOAL
    n, noun = design.n, "cluster" if design.clusters else "unit"
    shown = {size: point for size, point in points.items() if n / 4 <= size and point.value > 0}
    title = "Margin of error" if goal.is_margin else "Typical error (CV)"
    figure = Figure(f"{title}, by the size of the sample", f"{noun.capitalize()}s drawn")
    figure.axis("y", tickformat=".3~%", rangemode="tozero")
    figure.axis("x", rangemode="tozero", tickformat=",d")
    curve(figure, 0, "This design", list(shown), list(shown.values()))
    if goal.value:
        figure.rule("y", goal.value, "Your goal")
    planned = goal.figure(promise.forecast).value
    figure.dots(
        f"The plan: {counted(n, noun)}", [n], [planned], colours.SELECTED, symbol="diamond", size=18
    )
    if worse := promise.if_take_all_units_fail:
        name = "If units taken for certain fail to answer too"
        at = goal.figure(worse).value
        figure.line("", [n, n], [planned, at], colours.REJECTED, "dot", 1.5)
        figure.dots(name, [n], [at], colours.REJECTED, symbol="triangle-up", size=15)
    return figure


def share_of_yes(variables: Sequence[Variable]) -> Figure:
    """The margin of error of a share is in proportion to the root of p(1 − p), and so the sample to p(1 − p)."""
    figure = Figure(
        "How hard a share is to measure",
        "Share who say yes",
        "Answers needed, as % of the most",
    )
    figure.axis("x", tickformat=".0%", range=[0, 1]).axis("y", range=[0, 108])
    every, own = np.linspace(0, 1, 101), np.array([one.share for one in variables], dtype=float)
    figure.line("Any share", every, 400 * every * (1 - every), colours.ACTUAL)
    names = [one.name for one in variables]
    return figure.dots(
        "Yours",
        own,
        400 * own * (1 - own),
        colours.SELECTED,
        names,
        symbol="diamond",
        size=18,
    )


def drawn(design: sc.Design, units: Ints) -> Figure:
    population, selection = design.population, design.selection
    hits = selection.in_population(selection.rough_hits if selection.n else np.zeros(selection.N))
    units = np.unique(units)
    # Both are thinned alike, so that a large sample does not hide the rest.
    everyone = small_to_large(
        population.size, min(600, len(population) * _MOST_DRAWN // max(len(units), 1))
    )
    others, units = np.setdiff1d(everyone, units), units[thinned(len(units), _MOST_DRAWN)]
    title = "The sample in its frame" + (
        " (some of the units)" if len(everyone) < len(population) else ""
    )
    figure = Figure(
        title, "Size", "Times drawn, on average" if selection.repeats else "Chance of being drawn"
    )
    for name, own, colour, symbol, size in (
        ("Not drawn", others, colours.OUT_OF_PLAY, "circle", 5),
        ("Drawn", units, colours.SELECTED, "diamond", 9),
    ):
        labels = population.labels_of(own)
        figure.dots(name, population.size[own], hits[own], colour, labels, symbol=symbol, size=size)
    if population.size.max() > 30 * population.size.min() > 0:
        wide = population.size.max() > 1e7 * population.size.min()
        ticks = {} if wide else {"dtick": 1, "exponentformat": "none"}
        figure.axis("x", "Size, on a log scale", type="log", **ticks)
    return figure.axis("y", rangemode="tozero")
