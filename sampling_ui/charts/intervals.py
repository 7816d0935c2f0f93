"""The usual interval beside the skew-aware one, and the side on which each misses."""

import math
from typing import Any

import numpy as np

import sampling_core as sc
from sampling_core.simulation.sides import Intervals, Side

from .. import text
from . import colours
from .figure import Figure, strokes, whiskers
from .monte_carlo import with_truth

_KINDS = ("Usual", "Skew-aware")
_WIDEST = 4
"""How far from the truth the ladder follows an interval, in median half widths."""
_SIDES = {
    Side.TOO_LOW: "Too low",
    Side.HOLDS: "Holds the truth",
    Side.TOO_HIGH: "Too high",
    Side.NO_INTERVAL: "No interval",
}
# From left to right, so that each kind of miss is at its own end of the bar.
_FILLS = {
    Side.TOO_LOW: colours.REJECTED,
    Side.HOLDS: colours.PALE[1],
    Side.NO_INTERVAL: colours.OUT_OF_PLAY,
    Side.TOO_HIGH: colours.REJECTED,
}
_COLUMNS = {Side.TOO_LOW: (0, "left"), Side.HOLDS: (0.5, "center"), Side.TOO_HIGH: (1, "right")}


def ladder_of_both(result: sc.Simulation, key: str) -> Figure:
    """Each usual interval is a thick bar, which the skew-aware interval continues as a thin line."""
    latest = result.sides[key].latest
    totals, _, halves, below, above = latest
    usual, aware = latest.sides(result.true_total)
    numbers = result.reps - len(totals) + 1 + np.arange(len(totals))
    held, undefined = usual == Side.HOLDS, usual == Side.NO_INTERVAL
    rescued, missed = ~held & (aware == Side.HOLDS), ~undefined & (aware != Side.HOLDS)
    which = f"The last {len(totals)} samples" if len(totals) > 1 else "The first sample"
    title = f"{which}: {np.count_nonzero(rescued | missed)} missed"
    if rescued.any():
        title += f", {np.count_nonzero(rescued)} of them rescued"
    figure = Figure(title, "Sample", "Estimate and 95% interval")

    lows, highs = totals - below, totals + above
    x, y = strokes(numbers, numbers), strokes(lows, highs)
    figure.line(_KINDS[1], x, y, colours.INK, width=1.2, legendrank=2, hoverinfo="skip")
    # The bars take the colours of their samples, so the legend needs a line of its own.
    figure.line(_KINDS[0], [np.nan] * 2, [np.nan] * 2, colours.ACTUAL, width=4, legendrank=1)
    for name, chosen, colour, symbol, size in (
        ("Both hold", held, colours.ACTUAL, "circle", 7),
        ("Rescued", rescued, colours.TAKE_ALL, "diamond", 11),
        ("Both miss", missed, colours.REJECTED, "x", 10),
        ("No interval", undefined, colours.OUT_OF_PLAY, "square-open", 9),
    ):
        bars = whiskers(np.nan_to_num(halves[chosen]), colour, thickness=4)
        style: dict[str, Any] = {"error_y": bars, "showlegend": chosen is not held}
        figure.dots(name, numbers, totals, colour, only=chosen, symbol=symbol, size=size, **style)

    limits = np.column_stack([totals, totals - halves, totals + halves, lows, highs]).tolist()
    figure.tabulated(
        ["Sample", "Estimate", "Usual from", "to", "Skew-aware from", "to", *_KINDS],
        (
            [int(number), *row, _SIDES[one], _SIDES[other]]
            for number, row, one, other in zip(numbers, limits, usual, aware, strict=True)
        ),
    )
    figure.axis("x", tickformat=",d", dtick=1 if len(totals) < 10 else None)
    figure.say("True total", 1, result.true_total, xref="paper", xanchor="left")
    figure.layout["margin"]["r"] = 72
    figure.layout["legend"]["xref"] = "container"
    figure.axis("y", range=_span(result.true_total, latest))
    return with_truth(figure, "y", result, name="")


def _span(truth: float, latest: Intervals) -> list[float]:
    """The longest intervals are cut off, because they would flatten the misses, which are short."""
    totals, _, halves, below, above = latest
    # An estimate whose interval holds the truth may be cut off too.
    is_miss = ~(np.abs(totals - truth) <= halves)
    shown = np.append(totals[np.isfinite(totals) & is_miss], truth)
    if (given := np.isfinite(halves)).any():
        reach = _WIDEST * np.median(halves[given])
        limits = np.append((totals - below)[given], (totals + above)[given])
        shown = np.append(shown, limits.clip(truth - reach, truth + reach))
    margin = max(0.05 * float(np.ptp(shown)), 1e-9 * abs(truth)) or 1
    return [shown.min() - margin, shown.max() + margin]


def shares_by_side(result: sc.Simulation, key: str) -> Figure:
    """A bar for the promise and one for each kind of interval, with its figures beneath."""
    level = result.experiment.level
    promised = [(1 - level) / 2, level, (1 - level) / 2, 0]
    names, shares = ["Promised", *_KINDS], [promised]
    cells = [[text.percent(share) for share in promised]]
    for kind in range(len(_KINDS)):
        found = [result.side_share(key, kind, side) for side in Side]
        shares.append([share for share, _, _ in found])
        cells.append([_in_percent(*figures, result.reps) for figures in found])

    figure = Figure("Where all the intervals fell")
    rows, starts = np.arange(len(names)), np.zeros(len(names))
    for side, fill in _FILLS.items():
        widths = np.array(shares)[:, side]
        figure.bars("", widths, rows, fill, base=starts, orientation="h", width=0.24)
        if side is Side.NO_INTERVAL:
            figure.data[-1]["marker"]["pattern"] = {"shape": "/"}
        starts = starts + widths
    for side, (x, anchor) in _COLUMNS.items():
        style = {"xanchor": anchor, "align": anchor}
        figure.say(f"<b>{_SIDES[side]}</b>", x, -0.14, yanchor="bottom", **style)
        for row, own in enumerate(cells):
            figure.say(own[side], x, row + 0.12, yanchor="top", **style)
    if result.sides[key].counts[0, Side.NO_INTERVAL]:
        share = text.figure(100 * shares[1][Side.NO_INTERVAL], 3)
        figure.retitled(f"{figure.title} (hatched: {share}% of samples gave none)")
    figure.named_rows(names, width=8, showgrid=False, ticklabelstandoff=8)
    figure.axis("y", range=[len(names) - 0.25, -0.5]).axis("x", range=[0, 1], visible=False)
    return figure.tabulated(
        ["", *_SIDES.values()],
        (
            [name, *(cell.replace("<br>", ", ") for cell in own)]
            for name, own in zip(names, cells, strict=True)
        ),
    )


def _in_percent(share: float, error: float, exact: float, reps: int) -> str:
    """All to the same decimals, so that they can be compared at a glance."""
    decimals = 1 if reps < 100_000 else 2
    simulated = f"{100 * share:.{decimals}f} ± {text.percent(error, decimals)}"
    if math.isnan(exact):
        return simulated
    return f"{simulated}<br>exact {text.percent(exact, decimals)}"
