"""The live charts of a simulation. `names` maps each estimator's key to what the legend calls it."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

import sampling_core as sc
from sampling_core.numerics.arrays import Bools, Floats, Ints

from .. import text
from . import colours
from .figure import Figure, thinned, whiskers

Names = Mapping[str, str]
_MOST_DOTS = 300
_MOST_TERMS = 200


def _over_time(title: str, result: sc.Simulation) -> Figure:
    figure = Figure(title, "Samples drawn")
    # The last tick's label needs room to its right.
    return figure.decades("x", range=[0, 1.04 * np.log10(max(result.reps, 10))])


def _settled(reps: ArrayLike) -> Bools:
    """The first few samples would set a scale on which the rest is flat."""
    counts = np.asarray(reps)
    return counts >= min(20, counts[-1] // 4)


def with_truth(
    figure: Figure, axis: str, result: sc.Simulation, name: str = "True total"
) -> Figure:
    return figure.axis(axis, exponentformat="none").rule(axis, result.true_total, name)


def running_mean(result: sc.Simulation, names: Names) -> Figure:
    figure = _over_time("The dots' mean ± 2 standard errors", result)
    truth = result.true_total
    reach = 0.0
    for number, (key, name) in enumerate(names.items()):
        trace = result.trace(key)
        half = 2 * trace.standard_error
        figure.band(trace.reps, trace.mean - half, trace.mean + half, colours.SERIES[number % 8])
        figure.series(number, name, trace.reps, trace.mean, showlegend=len(names) > 1)
        later = (np.abs(trace.mean - truth) + np.nan_to_num(half))[_settled(trace.reps)]
        reach = max(reach, float(np.nanmax(later, initial=0)))
    reach = 1.1 * max(reach, 1e-9 * abs(truth)) or 1
    return with_truth(figure.axis("y", range=[truth - reach, truth + reach]), "y", result)


def one_sample(result: sc.Simulation, units: Ints, terms: Floats) -> Figure:
    """The latest sample's terms, piled up to its estimate."""
    figure = Figure(f"Sample {result.reps:,} adds up to one estimate", "Its units, each y × weight")
    if np.isfinite(terms).all() and len(terms):
        shown = thinned(len(terms), _MOST_TERMS)
        tops = np.cumsum(terms)[shown]
        bases, places = np.append(0, tops[:-1]), np.arange(len(shown))
        labels = result.design.population.labels_of(units[shown])
        sure = shown < len(result.design.selection.certain)
        figure.named_axis("x", labels, 6)
        for name, own, colour in (
            ("Take-all", sure, colours.TAKE_ALL),
            ("Drawn", ~sure, colours.ACTUAL),
        ):
            figure.bars(
                name, places, tops - bases, colour, labels, only=own, base=bases[own], width=0.9
            )
        end = len(shown) - 0.5 + 0.08 * len(shown)
        figure.dots("Estimate", [end], [tops[-1]], colours.SELECTED, size=16)
        figure.say(
            f"<b>{text.figure(tops[-1], 5)}</b>",
            end,
            tops[-1],
            xanchor="right",
            yshift=16,
            xshift=8,
        )
    figure.layout["showlegend"] = False
    figure.say("True total", 0, result.true_total, xref="paper", xanchor="left", yshift=11)
    return with_truth(figure, "y", result, name="")


def dots(result: sc.Simulation, key: str) -> Figure:
    """A dot for each estimate, stacked in bins. When there are too many, the stacks become bars."""
    latest, shape = result.tallies[key].ladder[-1, 0], result.distribution(key)
    if result.reps > min(_MOST_DOTS, result.experiment.batch_size):
        figure = histogram(result, key)
        return figure.dots("Latest", [latest], [0], colours.SELECTED, size=16, showlegend=False)
    totals = result.experiment.first.outcomes[list(result.tallies).index(key)].totals[: result.reps]
    totals, width = totals[np.isfinite(totals)], shape.edges[1] - shape.edges[0]
    bins = np.floor((totals - shape.edges[0]) / width)
    x = shape.edges[0] + (bins + 0.5) * width
    heights = np.tril(bins[:, None] == bins).sum(axis=1)
    tallest = max(int(heights.max(initial=0)), 8)
    figure = Figure("Each sample is one dot", "Estimate", "Samples")
    figure.dots(
        "Earlier", x[:-1], heights[:-1], colours.ACTUAL, size=float(np.clip(170 / tallest, 4, 9))
    )
    if np.isfinite(latest):
        figure.dots("Latest", x[-1:], heights[-1:], colours.SELECTED, size=16)
    span = [
        min(shape.edges[0], x.min(initial=np.inf)),
        max(shape.edges[-1], x.max(initial=-np.inf)),
    ]
    figure.axis("y", range=[0, tallest + 1]).axis("x", range=span)
    figure.layout["showlegend"] = False
    return with_truth(figure, "x", result, name="")


def histogram(result: sc.Simulation, key: str, *, with_theory: bool = True) -> Figure:
    shape = result.distribution(key)
    outside = f" ({shape.outside:,} off the scale)" if shape.outside else ""
    figure = Figure(f"The estimates{outside}", "Estimate", "Share of samples")
    middles = (shape.edges[1:] + shape.edges[:-1]) / 2
    width = float(shape.edges[1] - shape.edges[0])
    figure.bars("Simulated", middles, shape.shares, colours.PALE[1], width=width)
    if with_theory and shape.normal is not None:
        figure.line("Normal curve", middles, shape.normal, colours.TAKE_ALL, shape="spline")
    if with_theory and shape.exact is not None:
        exact = shape.exact
        figure.dots(
            "Exact", middles, exact, colours.SELECTED, only=exact > 0, symbol="diamond", size=6
        )
    return with_truth(figure, "x", result)


def ladder(result: sc.Simulation, key: str) -> Figure:
    totals, halves = result.tallies[key].ladder.T
    first = result.reps - len(totals) + 1
    figure = intervals_in_turn(totals, halves, result.latest_covered(key), first)
    return with_truth(figure, "y", result)


def intervals_in_turn(totals: Floats, halves: Floats, covered: Bools, first: int = 1) -> Figure:
    numbers = first + np.arange(len(totals))
    title = f"The last {len(totals)} intervals: {np.count_nonzero(~covered)} missed"
    figure = Figure(title, "Sample", "Estimate and 95% interval")
    for name, chosen, colour, symbol in (
        ("Covers", covered, colours.ACTUAL, "circle"),
        ("Misses", ~covered & np.isfinite(halves), colours.REJECTED, "x"),
        ("No interval", ~np.isfinite(halves), colours.OUT_OF_PLAY, "square-open"),
    ):
        thickness, size = (1.5, 4) if name == "Covers" else (3, 10)
        bars = whiskers(np.nan_to_num(halves[chosen]), colour, thickness=thickness)
        figure.dots(
            name, numbers, totals, colour, only=chosen, symbol=symbol, size=size, error_y=bars
        )
    return figure.axis("x", tickformat=",d")


def running_coverage(result: sc.Simulation, names: Names) -> Figure:
    figure, lowest = _over_time("Share of usual intervals that hold the true total", result), 0.9
    for number, (key, name) in enumerate(names.items()):
        trace = result.trace(key)
        figure.series(number, name, trace.reps, trace.coverage)
        lowest = min(lowest, float(trace.coverage[_settled(trace.reps)].min()))
    figure.axis("y", tickformat=".0%", range=[lowest - 0.02, 1.005])
    return figure.rule("y", 0.95, "Promised 95%")


def running_variance(result: sc.Simulation, key: str) -> Figure:
    trace, exact = result.trace(key), result.experiment.truths[key].variance
    figure = _over_time("The variance estimator's mean, against the true variance", result)
    figure.series(0, "Mean variance estimate", trace.reps, trace.variance_mean)
    figure.series(1, "Variance of the estimates (simulated)", trace.reps, trace.variance)
    if np.isfinite(exact):
        figure.dots("", [1], [exact], colours.INK, size=0).rule("y", exact, "True variance (exact)")
    return figure.axis("y", rangemode="tozero")


def sample_sizes(sizes: Mapping[int, int], expected: float) -> Figure:
    shares: Floats = np.array(list(sizes.values())) / sum(sizes.values())
    figure = Figure("The size of the sample", "Distinct units", "Share of samples")
    figure.bars("Simulated", list(sizes), shares, colours.ACTUAL, width=0.8)
    figure.axis("x", tickformat="d", dtick=max(1, (max(sizes) - min(sizes)) // 10))
    return figure.rule("x", expected, "n")
