"""Pictures of an estimate's steps: the pieces of the total, the terms of the variance, and the interval."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from sampling_core.estimators.variances.addends.base import NOBODY, PairMap
from sampling_core.inference.working.kinds import (
    FEW_SHOWN,
    Dots,
    ErrorBar,
    EstimateStep,
    OnThePieces,
    OnTheVariance,
    PiecesAdded,
    Stretch,
    VarianceTerm,
)
from sampling_core.numerics.arrays import Ints

from .. import text
from ..layout.widgets import table_html
from . import colours
from .figure import Figure, strokes, thinning_note
from .heatmaps import Layout, heatmap

_LEFT = 0.56
"""Where the variance's own picture ends, and its running sum begins."""
_BOXED = 45
_UNSEEN = "rgba(0,0,0,0)"
"""For a dot that is there only because Plotly draws no empty axes."""


def picture(step: EstimateStep) -> Figure:
    if isinstance(step, OnThePieces):
        return _pieces(step)
    if isinstance(step, OnTheVariance):
        return _variance(step)
    assert isinstance(step, ErrorBar)
    return _error_bar(step)


def so_far(steps: Sequence[EstimateStep]) -> str:
    """The figures that these steps have reached."""
    figures, last = {}, steps[-1]
    if isinstance(last, Stretch):
        figures["Total so far"] = math.fsum(step.value for step in steps)
    for step in steps:
        if isinstance(step, PiecesAdded):
            figures["Estimate"] = step.value
    if terms := [step.value for step in steps if isinstance(step, VarianceTerm)]:
        figures["Sum of the terms"] = math.fsum(terms)
    if isinstance(last, ErrorBar):
        figures |= {"Standard error": last.error, "Truth": last.truth}
    rows = [
        [name, text.figure(value, 5)] for name, value in figures.items() if math.isfinite(value)
    ]
    return table_html([], rows, "lab-so-far")


def _pieces(step: OnThePieces) -> Figure:
    figure = Figure("Each y is stretched by its weight, and the pieces add up to the total")
    if not step.pieces:
        return figure.axis("x", visible=False).axis("y", visible=False).dots("", [0], [0], _UNSEEN)
    names, y, values, certain = zip(*step.pieces, strict=True)
    rows, ends = np.arange(len(names)), np.cumsum(values)
    starts, reached = ends - values, rows < step.lit.stop
    adding = isinstance(step, Stretch)
    now, sure = reached & (rows >= step.lit.start) & adding, np.array(certain)
    # The first few units of a large sample are seen from close up.
    close = np.abs(ends[: max(step.lit.stop, FEW_SHOWN)]).max() < 0.3 * np.abs(ends).max()
    seen = rows < (max(step.lit.stop, FEW_SHOWN) if close else len(rows))
    marks = np.concatenate([[0], ends[seen], (starts + y)[seen]])
    low, high = marks.min(), marks.max()
    figure.named_rows(names, 24).axis("y", showgrid=False, ticklabelstandoff=6)
    figure.axis(
        "x", "Running total", range=[low, high + 0.2 * (high - low or 1)], exponentformat="none"
    )
    level: dict[str, Any] = {"orientation": "h", "labels": names}
    for name, own, colour in (
        ("This piece: weight × y", now & ~sure, colours.SELECTED),
        ("Piece: weight × y", reached & ~now & ~sure, colours.faint(colours.SELECTED, 0.5)),
        ("Taken for certain", reached & sure, colours.TAKE_ALL),
    ):
        figure.bars(
            name,
            values,
            rows,
            colour,
            only=own,
            base=starts[own],
            width=0.75,
            outlined=bool((own & now).any()),
            **level,
        )
    seen |= (low <= np.array(y)) & (np.array(y) <= high)
    bases = np.where(reached, starts, 0)[seen]
    figure.bars("y itself", y, rows, colours.ACTUAL, only=seen, base=bases, width=0.3, **level)
    for row in rows[reached]:
        words = text.figure(values[row], 5)
        at = max(starts[row], ends[row], starts[row] + y[row])
        figure.say(f" <b>{words}</b>" if now[row] else f" {words}", at, row, xanchor="left")
    if not adding:
        figure.rule("x", ends[-1], f"Estimated total: {text.figure(ends[-1], 6)}")
    return figure.tabulated(
        ["Piece", "y", "Weight × y"], (piece[:3] for piece in step.pieces[: step.lit.stop])
    )


def _variance(step: OnTheVariance) -> Figure:
    where = f" in {text.plotly(text.short(step.where, 30))}" if step.where else ""
    if step.pair_map and step.dots:
        figure = _on_the_map(step.pair_map, step.lit, step.dots.noun, where)
    elif step.dots:
        figure = _as_dots(step.dots, step.lit, where, one_by_one=isinstance(step, VarianceTerm))
    else:
        figure = (
            Figure("The terms of the variance, added up")
            .axis("x", visible=False)
            .axis("y", visible=False)
        )
    _running_sum(figure, step, _LEFT + 0.06 if step.dots else 0)
    figure.layout.setdefault("meta", {})["side_by_side"] = bool(step.dots)
    return figure.axis("x", domain=[0, _LEFT if step.dots else 0.01])


def _on_the_map(found: PairMap, lit: Ints, noun: str, where: str) -> Figure:
    count = len(found.labels)
    layout = Layout(np.arange(count), found.labels, count, noun.capitalize())
    some = "" if count == found.everyone else f" (for {count} drawn {noun}s)"
    title = f"Each pair's chance πkl of being drawn together{where}{some}"
    figure = heatmap(title, layout, found.joint, zeros=found.joint == 0)
    figure.data[0]["showscale"] = False
    for trace in figure.data:
        if "columns" in trace.get("meta", {}):
            trace["meta"]["columns"] /= _LEFT
    figure.axis("x", domain=[0, _LEFT]).level_labels()
    lit = lit[lit.max(axis=1) < len(found.sampled)]
    pairs = found.sampled[lit[lit[:, 1] != NOBODY]]
    cells = [*pairs.tolist(), *pairs[:, ::-1].tolist()]
    cells += [[place, place] for place in found.sampled[lit[lit[:, 1] == NOBODY, 0]]]
    amber = {"color": colours.SELECTED, "width": 4}
    for row, column in cells:
        figure.box(x0=column - 0.5, x1=column + 0.5, y0=row - 0.5, y1=row + 0.5, line=amber)
    return figure


def _as_dots(dots: Dots, lit: Ints, where: str, *, one_by_one: bool) -> Figure:
    note = thinning_note(len(dots.labels), dots.everyone, f"{dots.noun}s")
    title = f"The gaps that are squared{where}{note}"
    figure = Figure(title, dots.noun.capitalize(), dots.symbol).named_axis("x", dots.labels, 10)
    places, values = np.arange(len(dots.values)), dots.values
    figure.axis("x", range=[-0.7, len(places) - 0.3]).axis("y", exponentformat="none")
    first, second = lit[lit[:, 0] != NOBODY].T
    alone = second == NOBODY
    x = strokes(first, np.where(alone, first, second))
    y = strokes(values[first], np.where(alone, dots.centre, values[second]))
    if len(first) <= _BOXED:
        figure.line("", x, y, colours.SELECTED, width=5 if len(first) == 1 else 2)
    chosen = np.isin(places, lit) & one_by_one
    size = 14 if len(places) <= 12 else 9
    figure.dots(
        dots.symbol,
        places,
        values,
        colours.ACTUAL,
        dots.labels,
        only=~chosen,
        size=size,
        showlegend=False,
    )
    figure.dots(
        "In this step",
        places,
        values,
        colours.SELECTED,
        dots.labels,
        only=chosen,
        symbol="diamond",
        size=size + 3,
    )
    if math.isfinite(dots.centre):
        figure.guide("Gaps are measured from here", [-0.7, len(places) - 0.3], [dots.centre] * 2)
    return figure


def _running_sum(figure: Figure, step: OnTheVariance, left: float) -> None:
    """A row for each term, which begins where the one above ends."""
    values = np.array([value for _, value in step.terms])
    rows, ends = np.arange(len(values)), np.cumsum(values)
    low, high = ends.min(initial=0), ends.max(initial=0)
    figure.axis("x2", "Sum of the terms", domain=[left + 0.15, 1], showgrid=False)
    figure.axis(
        "x2",
        range=[low, low + (1.6 if high - low < 1e6 else 2.3) * (high - low or 1)],
        exponentformat="none",
        tickangle=0,
        tickvals=[0, float(f"{max(low, high, key=abs):.1g}")],  # a third would touch its neighbour
    )
    two_lines = len(rows) <= 7
    each = 11 if two_lines else 7
    names = [
        " and ".join(text.short(one, each) for one in name.split(" and ", 1))
        if " and " in name
        else text.short(name, 17)
        for name, _ in step.terms
    ]
    # On one line, a long pair reaches the map and reads like the name of its row.
    ticks = [
        text.plotly(name).replace(" and ", " and<br>")
        if len(name) > 14 and two_lines
        else text.plotly(name)
        for name in names
    ]
    figure.axis("y2", range=[len(rows) - 0.4, -0.6], tickvals=rows, ticktext=ticks)
    figure.axis("y2", showgrid=False, zeroline=False, automargin=False, ticklabelstandoff=6)
    now = (rows == step.done - 1) & isinstance(step, VarianceTerm)
    figure.dots("", [0], [0], _UNSEEN, axes="2")
    for own, colour in (((rows < step.done) & ~now, colours.PALE[1]), (now, colours.SELECTED)):
        style = {"base": (ends - values)[own], "orientation": "h", "width": 0.7, "axes": "2"}
        figure.bars("", values, rows, colour, only=own, outlined=bool((own & now).any()), **style)
    for row in range(step.done):
        words, at = text.figure(values[row]), max(ends[row], ends[row] - values[row])
        figure.say(f" <b>{words}</b>" if now[row] else f" {words}", at, row, "2", xanchor="left")
    if not step.done:
        figure.say(" None yet", 0, 0, "2", xanchor="left")
    if not step.pair_map:
        figure.tabulated(["Term", "Adds"], step.terms[: step.done])


def _error_bar(step: ErrorBar) -> Figure:
    value, (low, high) = step.estimate, step.limits
    room = 0.14 * (step.reach[1] - step.reach[0]) or abs(value) / 10 or 1
    figure = Figure(f"The estimate of the {step.statistic}, and how far off it may be")
    figure.axis("x", range=[step.reach[0] - room, step.reach[1] + room], exponentformat="none")
    figure.axis("y", range=[-1.1, 1.9], visible=False)
    rows: list[tuple[str, float]] = [("Estimate", value)]
    for name, ends, level, colour in (
        (
            "One standard error each way",
            (value - step.error, value + step.error),
            1,
            colours.ACTUAL,
        ),
        ("95% interval", (low, high), 0, colours.PALE[1]),
    ):
        if ends[0] < ends[1]:
            figure.line(name, ends, [level] * 2, colour, width=10 if level else 26)
            for end, anchor in zip(ends, ("right", "left"), strict=True):
                figure.say(f" {text.figure(end, 5)} ", end, level, xanchor=anchor)
            rows += [(f"{name}: from", ends[0]), (f"{name}: to", ends[1])]
    levels = [1, 0] if low < high else [1]
    figure.dots("Estimate", [value] * len(levels), levels, colours.SELECTED, size=22)
    figure.say(f"<b>{text.figure(value, 6)}</b>", value, 1, yshift=28)
    if math.isfinite(step.truth):
        figure.line("The truth", [step.truth] * 2, [-0.6, 0.6], colours.INK, "dash", 3)
        figure.say(f"<b>Truth: {text.figure(step.truth, 6)}</b>", step.truth, -0.6, yanchor="top")
        rows.append(("Truth", step.truth))
    return figure.tabulated(["", "Value"], rows)
