"""Inclusion probabilities against their targets, and the probability tree."""

from typing import Any

import numpy as np

import sampling_core as sc
from sampling_core.frame import Frame
from sampling_core.numerics.arrays import Floats
from sampling_core.numerics.notation import num
from sampling_core.stepping.tree import Branch, Node

from .. import text
from . import colours
from .figure import Figure, small_to_large, thinning_note, whiskers
from .scene import FEW, Scene

_MOST_BRANCHES = 12


def against_target(
    title: str,
    population: sc.Population,
    actual: Floats,
    target: Floats,
    names: tuple[str, str] = ("Actual πk", "Target"),
    errors: Floats | None = None,
) -> Figure:
    """Bars for a few units. For many, points that lie on the diagonal when they are on target."""
    units = small_to_large(target) if len(target) > FEW else np.arange(len(target))
    labels, title = population.labels_of(units), title + thinning_note(len(units), len(target))
    extra: dict[str, Any] = {}
    if errors is not None and errors.any():
        extra["error_y"] = whiskers(2 * errors[units], colours.INK, thickness=1)
    if len(target) > FEW:
        figure, ends = Figure(title, names[1], names[0]), [0, target.max()]
        figure.guide(f"Equal to {names[1][0].lower()}{names[1][1:]}", ends, ends)
        return figure.dots(
            names[0], target[units], actual[units], colours.ACTUAL, labels, size=7, **extra
        )
    figure = Figure(title, "Unit")
    Scene(population).unit_bars(figure, units, actual, names[0], print_values=len(units) <= 10)
    figure.data[0] |= {"textposition": "auto", "insidetextanchor": "start", "textangle": 0} | extra
    top = max(target.max(), actual.max())
    figure.axis("y", range=[0, min(1.05 * max(top, 1), 1.25 * top)])
    return figure.dashes(names[1], target, labels, min(36, 200 / len(units)))


def tree(frame: Frame, path: list[Node]) -> Figure:
    """Each fork on the path, with all its branches. A small tree is drawn whole."""
    figure = Figure("The probability tree, with this sample's path lit")
    whole = sum(1 for _ in path[0].leaves()) <= 16
    edges: dict[bool, list[tuple[float, float]]] = {True: [], False: []}
    rows = iter(range(10**6))

    def join(depth: int, start: float, branch: Branch, node: Node, y: float) -> None:
        x, name, chance = depth + 1, branch.label, branch.probability
        edges[node in path] += [(depth + (0.45 if depth else 0), start), (x, y), (np.nan, np.nan)]
        end = " → again" if node.restart else ""
        if whole and not node.restart and node.sample is not None:
            end = f" → {frame.set_label(node.sample)}"
        words = text.plotly(f"{text.short(name)} ({num(chance, 2)}){text.short(end, 24)}")
        figure.say(
            f"<b>{words}</b>" if node in path else words,
            x,
            y,
            xanchor="left",
            xshift=4,
            bgcolor=colours.faint(colours.SELECTED, 0.3 if node in path else 0),
        )

    def grow(node: Node, depth: int) -> float:
        heights = [grow(child, depth + 1) for _, child in node.children]
        y = float(np.mean(heights)) if heights else next(rows)
        for (branch, child), height in zip(node.children, heights, strict=True):
            join(depth, y, branch, child, height)
        return y

    if whole:
        grow(path[0], 0)
    y = 0.0
    for depth, node in enumerate([] if whole else [node for node in path if node.children][-4:]):
        children = sorted(node.children, key=lambda pair: pair[1] not in path)[:_MOST_BRANCHES]
        children, parent = [pair for pair in node.children if pair in children], y
        for place, (branch, child) in enumerate(children):
            height = place - (len(children) - 1) / 2
            join(depth, parent, branch, child, height)
            y = height if child in path else y
    for lit, name, colour, width in (
        (True, "Path so far", colours.SELECTED, 4),
        (False, "Other branches", colours.OUT_OF_PLAY, 1),
    ):
        xs, ys = np.array(edges[lit]).reshape(-1, 2).T
        figure.line(name, xs, ys, colour, width=width)
    forks = [
        [depth, branch.label, branch.probability, "yes" if child in path else ""]
        for depth, node in enumerate(path, 1)
        for branch, child in node.children
    ]
    figure.tabulated(["Fork", "Branch", "Probability", "Taken"], forks)
    deepest = max((note["x"] for note in figure.layout["annotations"]), default=1)
    figure.axis("x", visible=False, range=[-0.05, deepest * 1.25 + 0.6])
    return figure.axis("y", visible=False, autorange="reversed")
