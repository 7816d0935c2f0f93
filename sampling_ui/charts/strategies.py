"""Strategies against each other: how precise they are, and how well their intervals cover."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import NamedTuple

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
WARNED = "⚠"


class _Mark(NamedTuple):
    colour: str
    symbol: str
    size: int
    caption: str = ""


_PLAIN = _Mark(colours.ACTUAL, "circle", 13)
_STAR = _Mark(colours.SELECTED, "star", 20)
_ADVISED = _STAR._replace(caption=" <b>advised</b>")
_CHOSEN = _Mark(colours.TAKE_ALL, "diamond", 16)


class RankedOn(NamedTuple):
    """The figure that the advice ranks strategies by, as its chart shows it."""

    name: str
    of: Callable[[Candidate], Measure]
    written: Callable[[float], str]
    meaning: str = ""


def _ranked(
    figure: Figure,
    what: str,
    figures: Mapping[str, Measure],
    written: Callable[[Measure], str],
    marks: Mapping[str, _Mark],
) -> Figure:
    """Dots on a log scale, where a bar would have no natural start."""
    names, values = list(figures), np.array([one.value for one in figures.values()])
    x = np.maximum(values, _SMALLEST)
    for mark in dict.fromkeys([_PLAIN, *marks.values()]):
        rows = [
            k
            for k, one in enumerate(names)
            if marks.get(one, _PLAIN) is mark and math.isfinite(x[k])
        ]
        words = [f" {written(figures[names[k]])}{mark.caption}" for k in rows]
        figure.captioned(
            what, x[rows], rows, mark.colour, words, symbol=mark.symbol, size=mark.size
        )
    table = ([name, one.value, one.method] for name, one in figures.items())
    return figure.named_rows(names).tabulated(["Strategy", what, "Method"], table)


def _log_range(values: Iterable[float], least_span: float, room: float = 0.3) -> list[float]:
    """With room on the right for the captions."""
    logs = np.log10([max(value, _SMALLEST) for value in values if math.isfinite(value)] or [1])
    span = max(np.ptp(logs), least_span)
    return [logs.min() - 0.1 * span, logs.min() + (1 + room) * span]


def _effects(title: str, effects: Mapping[str, Measure], winner: str = "") -> Figure:
    written = partial(text.written, digits=2)
    figure = Figure(title, "Design effect: less is better")
    _ranked(figure, "Design effect", effects, written, {winner: _STAR})
    figure.decades("x", range=_log_range([1, *(one.value for one in effects.values())], 1))
    return figure.rule("x", 1, "Simple random sampling")


def precision(rows: Mapping[str, Assessed]) -> Figure:
    return _effects("How precise is it?", {name: row.design_effect for name, row in rows.items()})


def yours_and_the_best(effects: Mapping[str, Measure]) -> Figure:
    """The second is the best."""
    return _effects("Your design against the advised one", effects, list(effects)[1])


def runners_up(advice: sc.Advice) -> dict[str, Candidate]:
    """By their names on the chart. Only a warning that explains the advice is marked."""
    keys = dict.fromkeys([*list(advice.candidates)[: _RUNNERS_UP + 1], SRS])
    rows, best = {}, advice.candidates[advice.strategy]
    for key, one in ((key, advice.candidates[key]) for key in keys if key in advice.candidates):
        is_marked = key in advice.warned and one.loss <= best.loss
        rows[(f"{WARNED} " if is_marked else "") + advice.names[key]] = one
    return rows


def against_runners_up(advice: sc.Advice, chosen: Candidate | None = None) -> Figure:
    """By the figure that they were ranked on, the least first."""
    ranked, rows = ranked_on(advice), runners_up(advice)
    marks = {next(iter(rows)): _ADVISED}
    if chosen:
        rows = {name: one for name, one in rows.items() if one is not chosen}
        rows[yours := f"Yours: {chosen.strategy.name}"], marks[yours] = chosen, _CHOSEN
    figures = {name: ranked.of(one) for name, one in rows.items()}
    figures = dict(sorted(figures.items(), key=lambda row: row[1].value))

    def written(one: Measure) -> str:
        return ("" if one.method == "exact" else "≈ ") + ranked.written(one.value)

    figure = Figure(f"{ranked.name}, with {advice.design.n:,} units", "← More precise")
    reach = _log_range((one.value for one in figures.values()), 0.3, room=0.45)
    figure.axis("x", type="log", range=reach, showticklabels=False, ticks="")
    return _ranked(figure, ranked.name, figures, written, marks).axis("y", showgrid=False)


def ranked_on(advice: sc.Advice) -> RankedOn:
    promise, variables = advice.promise, advice.variables
    goal = promise.goal or PrecisionGoal(1, is_margin=True)
    if not variables:
        meaning = "In the chart, × 1.2 means that at its worst a design has 1.2 times the least error that is possible."
        return RankedOn("Error at its worst", _root_of_loss, _times, meaning)
    if (len(variables) > 1 and not promise.goal) or not all(one.total for one in variables):
        meaning = "In the chart, × 0.5 means half the error of simple random sampling, on the variable where a design gains least."
        return RankedOn(
            "Error against simple random", lambda one: one.effect.root(), _times, meaning
        )

    def worst(one: Candidate) -> Measure:
        return goal.figure(one.forecast)

    if not goal.is_margin:
        meaning = "The typical error is about half the margin of error."
        return RankedOn("Typical error (CV)", worst, percent, meaning)
    is_share = all(one.share is not None for one in variables)
    name = "Largest margin of error" if len(variables) > 1 else "Margin of error"
    return RankedOn(name, worst, partial(margin_in_words, is_share=is_share))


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
        ("Has a warning", warned, colours.faint(colours.SELECTED, 0.65), f"{WARNED} "),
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
