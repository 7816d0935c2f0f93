"""The projector's charts: a mark for each student."""

from collections.abc import Mapping, Sequence

import numpy as np

from sampling_core.numerics.arrays import Bools, Floats

from .. import text
from . import colours
from .figure import Figure, whiskers

_BINS = 70


def dot_rows(title: str, axis: str, rows: Mapping[str, Floats], truth: float | None) -> Figure:
    """Stacked dots, a row for each round, with the latest lit. The axis must not hint at the truth."""
    top = 1.05 * max(1_000.0, *(values.max(initial=0) for values in rows.values()))
    figure, width = Figure(title, axis).named_rows(list(rows)), top / _BINS
    for row, (name, values) in enumerate(rows.items()):
        bins = np.floor(values / width)
        heights = np.tril(bins[:, None] == bins).sum(axis=1) - 1
        tallest = max(heights.max(initial=0), 14 / len(rows))
        colour = colours.SELECTED if row == len(rows) - 1 else colours.ACTUAL
        size = float(np.clip(330 / len(rows) / tallest, 6, 14))
        x, y = (bins + 0.5) * width, row + 0.2 - 0.62 * heights / tallest
        exact = [text.figure(value, 3) for value in values]
        figure.places(name, x, y, colour, exact, size=size, showlegend=False)
        if len(values):
            figure.dots(
                "The class's mean",
                [values.mean()],
                [row + 0.37],
                colours.INK,
                symbol="triangle-up",
                size=15,
                showlegend=not row,
                hovertemplate="%{x:.0f}",
            )
            figure.say(
                f"<b>{values.mean():,.0f}</b>", values.mean(), row + 0.37, xanchor="left", xshift=9
            )
    if truth is not None:
        figure.rule("x", truth, f"The truth: {truth:,.0f}", colours.REJECTED, "solid")
    means = ([name, len(v), float(v.mean()) if len(v) else ""] for name, v in rows.items())
    figure.tabulated(["Round", "Students", "Their mean"], means)
    figure.layout["showlegend"] = True
    return figure.axis("x", range=[0, top], showgrid=True).axis("y", showgrid=False)


def intervals(
    students: Sequence[int], values: Floats, halves: Floats, missed: Bools, truth: float | None
) -> Figure:
    figure = Figure("Each student's 95% interval", "Student's number", "Estimate of the total")
    numbers = np.array(students)
    for name, own, colour, symbol in (
        ("Interval" if truth is None else "Holds the truth", ~missed, colours.ACTUAL, "circle"),
        ("Misses it", missed, colours.REJECTED, "x"),
    ):
        bars = whiskers(halves[own], colour, thickness=4 if len(numbers) < 60 else 2)
        figure.dots(name, numbers[own], values[own], colour, symbol=symbol, size=11, error_y=bars)
    if truth is not None:
        figure.rule("y", truth, f"The truth: {text.figure(truth, 6)}", colours.INK, "solid")
    figure.axis("x", range=[0, numbers.max(initial=10) + 1], tickformat="d")
    return figure.axis("y", exponentformat="none")


def votes(title: str, counts: Mapping[str, int], right: str) -> Figure:
    names, values = list(counts), np.array(list(counts.values()))
    figure = Figure(title, "Students").named_rows(names)
    for name, lit, colour in (
        ("Students", False, colours.ACTUAL),
        ("Right", True, colours.TAKE_ALL),
    ):
        rows = [k for k, one in enumerate(names) if (one == right) == lit]
        marks = [f"<b>{values[k]}{' ✓' if lit else ''}</b>" for k in rows]
        figure.bars(
            name,
            values[rows],
            rows,
            colour,
            orientation="h",
            width=0.7,
            text=marks,
            textposition="outside",
            showlegend=False,
        )
    figure.axis("x", range=[0, 1.25 * max(values.max(initial=0), 4)], tickformat="d", nticks=5)
    return figure.axis("y", showgrid=False).tabulated(["Choice", "Students"], counts.items())


def ranking(errors: Mapping[str, tuple[float, str]], counts: Mapping[str, int]) -> Figure:
    """`errors` has each strategy's error in per cent and how to write it, the least first."""
    names, values = list(errors), np.maximum([value for value, _ in errors.values()], 1e-3)
    figure = Figure(
        "The ranking by error: exact, unless marked ± (simulated) or ≈ (approximate)",
        "Typical error, % of the total (log scale): less is better",
    )
    marks = [f" {words}% · <b>{counts[name]}</b> chose it" for name, (_, words) in errors.items()]
    shares = np.array([counts[name] for name in names]) / max(sum(counts.values()), 1)
    figure.named_rows(names).captioned(
        "Error", values, range(len(names)), colours.SELECTED, marks, size=9 + 22 * np.sqrt(shares)
    )
    low, high = np.log10([values.min(), values.max()])
    span = max(high - low, 0.5)
    table = ((name, value, counts[name]) for name, (value, _) in errors.items())
    figure.tabulated(["Strategy", "Error, %", "Students"], table)
    return figure.log("x").axis("x", range=[low - 0.1 * span, high + 0.6 * span])
