"""Strategies against each other: how precise they are, and how well their intervals cover."""

import math
from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

import sampling_core as sc
from sampling_core.numerics.measure import Measure
from sampling_core.planning.advice.scores import Candidate
from sampling_core.planning.comparison import Assessed
from sampling_core.planning.strategies import SRS

from .. import text
from . import colours
from .figure import Figure

_RUNNERS_UP = 4
_WITH_ERROR = partial(text.written, digits=2)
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


def effects_of(
    title: str,
    effects: Mapping[str, Measure],
    winner: str = "",
    written: Callable[[Measure], str] = _WITH_ERROR,
) -> Figure:
    figure = Figure(title, "Design effect: less is better")
    _ranked(figure, "Design effect", effects, written, {winner: _STAR})
    figure.decades("x", range=_log_range([1, *(one.value for one in effects.values())], 1))
    return figure.rule("x", 1, "Simple random sampling")


def precision(rows: Mapping[str, Assessed]) -> Figure:
    return effects_of("How precise is it?", {name: row.design_effect for name, row in rows.items()})


def runners_up(advice: sc.Advice) -> dict[str, Candidate]:
    """By their names on the chart. Only a warning that explains the advice is marked."""
    keys = dict.fromkeys([*list(advice.candidates)[: _RUNNERS_UP + 1], SRS])
    rows, best = {}, advice.candidates[advice.strategy]
    for key, one in ((key, advice.candidates[key]) for key in keys if key in advice.candidates):
        matters = advice.strategy in advice.warned or one.figure.value <= best.figure.value
        is_marked = key in advice.warned and matters
        rows[(f"{WARNED} " if is_marked else "") + advice.names[key]] = one
    return rows


def against_runners_up(
    advice: sc.Advice, chosen: Candidate | None = None, units: int = 0
) -> Figure:
    """By the figure that they were ranked on, the least first. The `chosen` one draws this many `units`."""
    ranked, rows = advice.yardstick, runners_up(advice)
    marks = {next(iter(rows)): _ADVISED}
    if chosen:
        rows = {name: one for name, one in rows.items() if one is not chosen}
        lead = "Yours" if units == advice.design.n else f"Yours, with {units:,} units"
        rows[yours := f"{lead}: {chosen.strategy.name}"], marks[yours] = chosen, _CHOSEN
    figures = {name: one.figure for name, one in rows.items()}
    advised = advice.candidates[advice.strategy].figure.value

    def place(row: tuple[str, Measure]) -> float:
        """The advised one comes first, and stays so among those that are written alike."""
        is_alike = ranked.written(row[1].value) == ranked.written(advised)
        return advised if is_alike else row[1].value

    figures = dict(sorted(figures.items(), key=place))

    def written(one: Measure) -> str:
        return ("" if one.method == "exact" else "≈ ") + ranked.written(one.value)

    figure = Figure(f"{ranked.name}, with {advice.design.n:,} units", "← More precise")
    reach = _log_range((one.value for one in figures.values()), 0.3, room=0.45)
    figure.axis("x", type="log", range=reach, showticklabels=False, ticks="")
    return _ranked(figure, ranked.name, figures, written, marks).axis("y", showgrid=False)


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
