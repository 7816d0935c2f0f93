"""Strategies against each other: how precise they are, and how well their intervals cover."""

import math
from collections.abc import Mapping

import numpy as np

import sampling_core as sc
from sampling_core.numerics.measure import Measure
from sampling_core.planning.comparison import Assessed
from sampling_core.planning.strategies import SRS

from .. import text
from . import colours
from .figure import Figure

_RUNNERS_UP = 4
_SMALLEST = 1e-6


def _effects(title: str, effects: Mapping[str, Measure], winner: str = "") -> Figure:
    """Dots on a log scale, where a bar would have no natural start."""
    names, values = list(effects), np.array([effect.value for effect in effects.values()])
    x = np.maximum(values, _SMALLEST)
    reach = np.log10([1, *x[np.isfinite(x)]])
    span = max(np.ptp(reach), 1)
    figure = Figure(title, "Design effect: less is better").named_rows(names)
    figure.decades("x", range=[reach.min() - 0.1 * span, reach.max() + 0.3 * span])
    for name, lit, colour in (
        ("Design effect", False, colours.ACTUAL),
        ("Advised", True, colours.SELECTED),
    ):
        rows = [k for k, one in enumerate(names) if (one == winner) == lit and math.isfinite(x[k])]
        words = [f" {text.written(effects[names[k]], digits=2)}" for k in rows]
        symbol, size = ("star", 20) if lit else ("circle", 13)
        figure.captioned(name, x[rows], rows, colour, words, symbol=symbol, size=size)
    table = ([name, effect.value, effect.method] for name, effect in effects.items())
    figure.tabulated(["Strategy", "Design effect", "Method"], table)
    return figure.rule("x", 1, "Simple random sampling")


def precision(rows: Mapping[str, Assessed]) -> Figure:
    return _effects("How precise is it?", {name: row.design_effect for name, row in rows.items()})


def yours_and_the_best(effects: Mapping[str, Measure]) -> Figure:
    """The second is the best."""
    return _effects("Your design against the advised one", effects, list(effects)[1])


def against_runners_up(advice: sc.Advice, chosen: str = "") -> Figure:
    found, chosen = advice.design_effects, chosen or advice.strategy
    keys = dict.fromkeys([*list(found)[: _RUNNERS_UP + 1], chosen, SRS])
    effects = {advice.names[key]: found[key] for key in keys if key in found}
    worst = ", on the variable that fares worst" if len(advice.variables) > 1 else ""
    return _effects(f"Against the runners-up{worst}", effects, advice.names[chosen])


def coverage(rows: Mapping[str, Assessed]) -> Figure:
    names, shares = list(rows), np.array([row.coverage.value for row in rows.values()])
    warned = np.array([bool(row.caveats) for row in rows.values()])
    figure = Figure("Do its intervals cover?", "Coverage").named_rows(names)
    for name, chosen, colour, mark in (
        ("No warning", ~warned, colours.PALE[1], ""),
        ("Has a warning", warned, colours.faint(colours.SELECTED, 0.65), "⚠ "),
    ):
        places = np.flatnonzero(chosen)
        figure.bars(
            name,
            shares[places],
            places,
            colour,
            [names[k] for k in places],
            orientation="h",
            width=0.72,
            text=[f"{mark}{shares[k]:.0%} {text.plotly(text.short(names[k], 26))}" for k in places],
            textposition="auto",
            insidetextanchor="start",
            textfont={"color": colours.INK},
            showlegend=False,
        )
    table = ([name, row.coverage.value, row.coverage.method] for name, row in rows.items())
    figure.tabulated(["Strategy", "Coverage", "Method"], table)
    figure.axis("y", showticklabels=False, showgrid=False).axis("x", range=[0, 1], tickformat=".0%")
    return figure.rule("x", 0.95, "Promised 95%")
