"""Jessen's tableau as a picture: bars that each row cuts down, and the samples laid end to end."""

from typing import Any

import numpy as np

from sampling_core.numerics.notation import braces
from sampling_core.stepping.steps import Tableau

from .. import text
from . import colours
from .figure import Figure, thinned
from .scene import Scene, strip

_MOST_BARS = 120
_MOST_SAMPLES = 400


def bars(step: Tableau, scene: Scene) -> Figure:
    shown = thinned(len(step.units), _MOST_BARS)
    start, left = step.entries[0, shown], step.entries[step.rows, shown]
    before = step.entries[max(step.rows - 1, 0), shown]
    labels, places = scene.labels(step.units[shown]), np.arange(len(shown))
    figure = Figure("Each row cuts the πk down" if step.rows else "The πk to be shared out")
    figure.named_axis("x", labels, 10).axis("y", domain=[0.42, 1], range=[0, 1.1 * start.max()])
    for name, base, top, colour, ink in (
        ("Owed", 0 * left, left, colours.ACTUAL, "#FFFFFF"),
        ("This row", left, before, colours.SELECTED, "#000000"),
        ("Earlier", before, start, colours.GRID, colours.INK),
    ):
        cut = top - base > 1e-15
        style: dict[str, Any] = {"outlined": name == "This row" and len(shown) <= 12, "width": 0.75}
        if len(shown) <= 9:
            style |= {"texttemplate": "%{text}", "textposition": "inside", "textangle": 0}
            style["text"] = [text.figure(value, 2) for value in (top - base)[cut]]
            style["textfont"] = {"color": ink}
        figure.bars(name, places, top - base, colour, labels, only=cut, base=base[cut], **style)
    figure.axis("y2", domain=[0, 0.18], visible=False, range=[-0.45, 0.45])
    figure.axis("x2", range=[0, 1], showgrid=False, ticks="outside")
    first = max(step.rows - _MOST_SAMPLES, 0)
    edges = np.append(0, np.cumsum(step.decrements[: step.rows]))[first:]
    figure.bars("", [1], [0], colours.GRID, orientation="h", width=0.8, axes="2")
    if step.rows:
        rows = range(first, step.rows)
        lit = np.array(rows) == step.rows - 1
        strip(figure, "", edges, [_tag(step, scene, row) for row in rows], lit, axes="2")
    if edges[-1] < 0.55:
        figure.say("samples go here", (edges[-1] + 1) / 2, 0, axes="2")
    return figure.steady()


def _tag(step: Tableau, scene: Scene, row: int) -> str:
    """A row that is one short sample goes by its units, and any other by its number."""
    taken = step.entries[row] - step.entries[row + 1]
    units = step.units[taken > 0]
    if len(units) <= 4 and np.allclose(taken[taken > 0], step.decrements[row], rtol=1e-9, atol=0):
        return braces(scene.tags(units, 4)).replace(" ", "")
    return f"row {row + 1}"
