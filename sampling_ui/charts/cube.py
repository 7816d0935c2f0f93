"""Pictures of the cube method: the cube itself for three units, and the balance for more."""

from itertools import combinations, product
from typing import Any

import numpy as np

from sampling_core.numerics.arrays import Floats
from sampling_core.numerics.notation import braces
from sampling_core.stepping.steps import Flight

from .. import text
from . import colours
from .figure import Figure, strokes
from .scene import FEW, Scene
from .splitting import SHIFTING, probabilities, two_ways

_CORNERS = np.array(list(product((0, 1), repeat=3)), dtype=float)
_WAYS = (("Forward", "triangle-right"), ("Back", "triangle-left"))
_GAP = np.full(3, np.nan)


def flight(step: Flight, scene: Scene) -> Figure:
    if step.walk.shape[1] == 3:
        return _solid(step, scene)
    figure = Figure("The probabilities head for 0 and 1, while the totals stay right")
    probabilities(figure, step, scene, "Moved").axis("x", domain=[0, 0.66])
    figure.axis("y", domain=[0.36, 1]).axis("y2", domain=[0.36, 1])
    labels, size = scene.labels(step.units[step.moved]), 14 if len(step.units) <= FEW else 9
    before = step.values[step.moved]
    for (name, symbol), ends, side in zip(_WAYS, step.ends, (0.3, -0.3), strict=True):
        x, y = strokes(step.moved, step.moved + side), strokes(before, ends)
        figure.line("", x, y, colours.INK, "dot", 1.5)
        figure.dots(
            name, step.moved + side, ends, colours.INK, labels, symbol=f"{symbol}-open", size=size
        )
        figure.data[-1]["marker"]["line"]["width"] = 2
    figure.dots("Before", step.moved, before, colours.INK, labels, size=0.7 * size)
    for bars in figure.data:  # the marks would cover the printed values
        bars.pop("texttemplate", None)
    rows = np.arange(len(step.variables))
    errors = np.where(np.abs(step.errors) < 1e-9, 0, 100 * step.errors)
    reach = 1.3 * max(np.abs(errors).max(), 1)
    figure.axis("x2", domain=[0.72, 1], range=[-reach, reach], ticksuffix="%", nticks=4)
    figure.axis("x2", zerolinecolor=colours.OUT_OF_PLAY)
    figure.axis("y2", range=[len(rows) - 0.6, -0.8], visible=False)
    names, kept = [text.short(name, 14) for name in step.variables], rows < step.kept
    figure.bars("", errors, rows, colours.REJECTED, orientation="h", width=0.12, axes="2")
    for name, chosen, colour, symbol in (
        ("Balanced", kept, colours.TAKE_ALL, "circle"),
        ("Given up", ~kept, colours.REJECTED, "square"),
    ):
        figure.dots(
            name,
            errors,
            rows,
            colour,
            names,
            only=chosen,
            symbol=symbol,
            size=14,
            hovertemplate="%{hovertext}: %{x:.3g}%",
            showlegend=False,
            axes="2",
        )
    for row, name in enumerate(names):
        verdict = f"{errors[row]:+.2g}%" if errors[row] else "exact"
        figure.say(
            f"{text.plotly(name)}: <b>{verdict}</b>", 0, row, axes="2", yanchor="bottom", yshift=7
        )
    return two_ways(figure, step, ["forward ▷", "◁ back"])


def _solid(step: Flight, scene: Scene) -> Figure:
    """The browser projects the points, so that turning it needs neither the server nor a graphics card."""
    figure = Figure("Each corner is a sample. Drag the cube to turn it")
    tags = scene.tags(step.units)
    n, ends = round(step.values.sum()), np.tile(step.values, (2, 1))
    ends[:, step.moved] = step.ends
    edges = [
        point
        for a, b in combinations(_CORNERS, 2)
        if np.abs(a - b).sum() == 1
        for point in (a, b, _GAP)
    ]
    possible = _CORNERS[_CORNERS.sum(axis=1) == n]

    def names(corners: Floats) -> list[str]:
        return [braces(tags[k] for k in np.flatnonzero(corner)) for corner in corners]

    def add(draw: Any, name: str, points: Any, colour: str, **style: Any) -> None:
        x, y, z = np.array(points).T
        draw(name, x, y, colour, depth=z, hoverinfo="skip", **style)

    add(figure.line, "", edges, colours.OUT_OF_PLAY, width=1.5)
    add(
        figure.line,
        f"Sample size {n}",
        [*possible, possible[0]],
        colours.ACTUAL,
        width=1.5,
        fill="toself",
        fillcolor=colours.faint(colours.ACTUAL),
    )
    others = _CORNERS[_CORNERS.sum(axis=1) != n]
    for corners, colour in ((others, colours.OUT_OF_PLAY), (possible, colours.INK)):
        add(
            figure.dots,
            "",
            corners,
            colour,
            size=7,
            mode="markers+text",
            text=names(corners),
            textposition="top center",
            textfont={"color": colour},
        )
    add(figure.line, "The two ways", ends, colours.REJECTED, dash="dot")
    for (name, symbol), end, chance in zip(
        _WAYS, ends, (step.chance, 1 - step.chance), strict=True
    ):
        own = f"{name}: chance {text.figure(chance, 3)}"
        add(figure.dots, own, [end], colours.REJECTED, symbol=f"{symbol}-open", size=28)
        figure.data[-1]["marker"]["line"]["width"] = 2.5
    add(figure.line, "The walk", [*step.walk, step.after], SHIFTING, width=5)
    add(figure.dots, "The πk", step.walk[:1], colours.INK, size=11)
    name, colour = ("Now", SHIFTING) if (step.after % 1).any() else ("Selected", colours.SELECTED)
    add(figure.dots, name, [step.after], colour, symbol="diamond", size=15)
    figure.axis("x", visible=False, range=[-1.3, 1.3])
    figure.axis("y", visible=False, range=[-0.9, 0.98], scaleanchor="x")
    figure.layout["legend"] |= {"orientation": "v", "y": 0.5, "yref": "paper", "yanchor": "middle"}
    points = {"At the start": step.walk[0], "Before": step.values, "After": step.after}
    rows = ([name, *point.tolist()] for name, point in points.items())
    return figure.tabulated(["Probability of unit", *scene.labels(step.units)], rows)
