"""Strategies against each other: how precise they are, and how well their intervals cover."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial

import numpy as np

import sampling_core as sc
from sampling_core.numerics.measure import Measure
from sampling_core.numerics.notation import percent
from sampling_core.planning.advice.scores import Candidate
from sampling_core.planning.comparison import Assessed
from sampling_core.planning.forecast import PrecisionGoal
from sampling_core.planning.promise import margin_in_words
from sampling_core.planning.strategies import SRS

from .. import text
from . import colours
from .figure import Figure

_RUNNERS_UP = 4
_SMALLEST = 1e-6
_MARKS = (
    ("Others", colours.ACTUAL, "circle", 13),
    ("Advised", colours.SELECTED, "star", 20),
    ("Your choice", colours.TAKE_ALL, "diamond", 16),
)


def _ranked(
    title: str,
    axis: str,
    figures: Mapping[str, Measure],
    written: Callable[[Measure], str],
    lit: Sequence[str] = (),
) -> Figure:
    """Dots on a log scale, where a bar would have no natural start. The first of `lit` gets a star."""
    names, values = list(figures), np.array([one.value for one in figures.values()])
    x = np.maximum(values, _SMALLEST)
    figure = Figure(title, axis).named_rows(names)
    marks = {name: min(place, 1) + 1 for place, name in reversed(list(enumerate(lit)))}
    for mark, (name, colour, symbol, size) in enumerate(_MARKS):
        rows = [
            k for k, one in enumerate(names) if marks.get(one, 0) == mark and math.isfinite(x[k])
        ]
        words = [f" {written(figures[names[k]])}" for k in rows]
        figure.captioned(name, x[rows], rows, colour, words, symbol=symbol, size=size)
    table = ([name, one.value, one.method] for name, one in figures.items())
    return figure.tabulated(["Strategy", axis.partition(":")[0], "Method"], table)


def _log_range(values: Iterable[float], least_span: float) -> list[float]:
    """With room on the right for the captions."""
    logs = np.log10([max(value, _SMALLEST) for value in values if math.isfinite(value)] or [1])
    span = max(np.ptp(logs), least_span)
    return [logs.min() - 0.1 * span, logs.min() + 1.3 * span]


def _effects(title: str, effects: Mapping[str, Measure], winner: str = "") -> Figure:
    written = partial(text.written, digits=2)
    figure = _ranked(title, "Design effect: less is better", effects, written, [winner])
    figure.decades("x", range=_log_range([1, *(one.value for one in effects.values())], 1))
    return figure.rule("x", 1, "Simple random sampling")


def precision(rows: Mapping[str, Assessed]) -> Figure:
    return _effects("How precise is it?", {name: row.design_effect for name, row in rows.items()})


def yours_and_the_best(effects: Mapping[str, Measure]) -> Figure:
    """The second is the best."""
    return _effects("Your design against the advised one", effects, list(effects)[1])


def against_runners_up(advice: sc.Advice, chosen: tuple[str, Candidate] | None = None) -> Figure:
    """By the figure that they were ranked on, the least first. `chosen` has its name."""
    axis, figure_of, unit = _ranked_on(advice)
    keys = dict.fromkeys([*list(advice.candidates)[: _RUNNERS_UP + 1], SRS])
    rows = {
        _marked(advice, key): advice.candidates[key] for key in keys if key in advice.candidates
    }
    lit = [_marked(advice, advice.strategy)]
    if chosen:
        rows = {name: one for name, one in rows.items() if one is not chosen[1]} | dict([chosen])
        lit.append(chosen[0])
    figures = dict(
        sorted(((name, figure_of(one)) for name, one in rows.items()), key=lambda row: row[1].value)
    )

    def written(one: Measure) -> str:
        return ("" if one.method == "exact" else "≈ ") + unit(one.value)

    title = f"Each design with {advice.design.n:,} units"
    figure = _ranked(title, f"{axis}: less is better", figures, written, lit)
    reach = _log_range((one.value for one in figures.values()), 0.3)
    return figure.axis("x", type="log", range=reach, showticklabels=False, ticks="")


def _marked(advice: sc.Advice, key: str) -> str:
    """Only those that lead the advised one need a reason beside them."""
    leads = advice.candidates[key].loss <= advice.candidates[advice.strategy].loss
    name = ("⚠ " if leads and key in advice.warned else "") + advice.names[key]
    return f"Advised: {name}" if key == advice.strategy else name


def _ranked_on(
    advice: sc.Advice,
) -> tuple[str, Callable[[Candidate], Measure], Callable[[float], str]]:
    """Its name, its value, and how it is written."""
    promise, variables = advice.promise, advice.variables
    goal = promise.goal or PrecisionGoal(1, is_margin=True)
    if not variables:
        return "Worst error, over the least possible", _root_of_loss, _times
    if (len(variables) > 1 and not promise.goal) or not all(one.total for one in variables):
        return "Error, against simple random sampling", lambda one: one.effect.root(), _times
    if not goal.is_margin:
        return "Typical error (CV)", lambda one: goal.figure(one.forecast), percent
    is_share = all(one.share is not None for one in variables)
    return (
        "Margin of error",
        lambda one: goal.figure(one.forecast),
        partial(margin_in_words, is_share=is_share),
    )


def _root_of_loss(candidate: Candidate) -> Measure:
    return Measure(candidate.loss**0.5, approximate=True)


def _times(ratio: float) -> str:
    return f"× {text.figure(ratio, 2 if ratio < 0.1 else 3)}"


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
