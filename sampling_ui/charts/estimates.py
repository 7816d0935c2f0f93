"""The pictures of an estimate from the field: its interval, its groups, and who answered."""

import math
from collections.abc import Mapping

import numpy as np

import sampling_core as sc
from sampling_core.inference.result import Reply, Response

from .. import text
from . import colours
from .figure import Figure, thinned, thinning_note, whiskers

MOST_GROUPS = 50
_MOST_STRATA = 40
_REPLIES = {
    Reply.ANSWERED: ("Answered", colours.ACTUAL, ""),
    Reply.BLANK: ("No answer", colours.REJECTED, "/"),
    Reply.DECLINED: ("Refused, or don't know", colours.SERIES[3], "x"),
    Reply.NOT_ASKED: ("Not asked", colours.OUT_OF_PLAY, "."),
}


def _intervals(
    title: str, rows: Mapping[str, tuple[float, float, float]], *, shares: bool
) -> Figure:
    """Each row is an estimate and its two limits."""
    values, lows, highs = np.array(list(rows.values())).T
    figure = Figure(text.plotly(title)).named_rows(list(rows), 14, showgrid=False)
    figure.axis("x", showgrid=True, zeroline=False, exponentformat="none", nticks=5)
    if np.fmax(highs, values).max() >= 1e6:  # in millions, or the ticks would be set aslant
        figure.axis("x", exponentformat="B")
    if shares:
        figure.axis("x", tickformat=".3~%")
    reach = whiskers(
        highs - values,
        colours.ACTUAL,
        thickness=4,
        width=7,
        arrayminus=values - lows,
        symmetric=False,
    )
    figure.dots(
        "Estimate, with its 95% interval",
        values,
        np.arange(len(rows)),
        colours.SELECTED,
        symbol="diamond",
        size=15,
        error_x=reach,
        hovertemplate=f"%{{x:{'.1%' if shares else ',.6~g'}}}<extra></extra>",
    )
    return figure.tabulated(
        ["", "Estimate", "From", "To"], ([name, *row] for name, row in rows.items())
    )


def _row(found: sc.Estimate, method: str = "robust") -> tuple[float, float, float]:
    return found.value, *found.interval(method=method)


def _mark(figure: Figure, value: float, name: str) -> Figure:
    """The dot keeps the line within the axis."""
    return figure.rule("x", value, name).dots("", [value], [0], colours.INK, size=1)


def interval(title: str, found: sc.Estimate, truth: float = math.nan) -> Figure:
    if found.statistic == "proportion":
        return _intervals(title, {" ": _row(found)}, shares=True).axis("x", range=[-0.02, 1.02])
    rows = {"Skew-aware": _row(found), "Usual (t)": _row(found, "t")}
    figure = _intervals(title, rows, shares=False)
    return _mark(figure, truth, "The truth") if math.isfinite(truth) else figure


def by_group(title: str, found: sc.Estimate) -> Figure:
    rows = {name: _row(one) for name, one in list(found.groups.items())[:MOST_GROUPS]}
    title += thinning_note(len(rows), len(found.groups), "groups")
    figure = _intervals(title, rows, shares=found.statistic == "proportion")
    # A total of all the groups would only push them into a corner.
    return (
        figure if found.statistic == "total" else _mark(figure, found.value, "All groups together")
    )


def response(found: Response) -> Figure:
    held = np.unique(found.class_of)
    shown = held[thinned(len(held), _MOST_STRATA)]
    labels = [found.classes[h].removeprefix("stratum ") for h in shown]
    figure = Figure(
        "Who answered, by stratum" if len(found.classes) > 2 else "Who answered", "", "Units"
    )
    if len(held) == len(found.classes) == 2:  # no strata, but some take-all units
        labels = ["by chance", "for certain"]
        figure.axis("x", "Taken into the sample")
    figure.named_axis("x", labels, 8)
    base = np.zeros(len(shown))
    for reply, (name, colour, hatching) in _REPLIES.items():
        counts = np.bincount(found.class_of, found.replies == reply, len(found.classes))[shown]
        if counts.any():
            figure.bars(name, np.arange(len(shown)), counts, colour, labels, base=base)
            pattern = {"shape": hatching, "fillmode": "overlay", "solidity": 0.2}
            figure.data[-1]["marker"]["pattern"] = pattern
            base = base + counts
    return figure
