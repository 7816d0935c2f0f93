"""Pictures of strata and stages: how the sample is shared out, and where its variance comes from."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sampling_core.diagnostics.accuracy import Accuracy
from sampling_core.numerics.arrays import Floats, normed
from sampling_core.stepping.steps import Allocation, Subsamples

from .. import text
from . import colours
from .figure import Figure, thinned, thinning_note
from .scene import Scene, kind_bars, mark_size, two_kinds

_MOST_BARS = 100
_PRINTED = 16


def allocation(step: Allocation, scene: Scene) -> Figure:
    shown = thinned(len(step.names), _MOST_BARS)
    note = thinning_note(len(shown), len(step.names), "strata")
    names, places, n = [step.names[h] for h in shown], np.arange(len(shown)), step.shares.sum()
    figure = Figure(
        f"Each stratum's part of the sample{note}",
        "Stratum",
        f"{scene.population.noun.capitalize()}s to draw",
    )
    printed: dict[str, Any] = {
        "texttemplate": "<b>%{y}</b>",
        "textposition": "auto",
        "insidetextanchor": "start",
        "insidetextfont": {"color": "#000000"},
    }
    style = printed if len(shown) <= _PRINTED else {}
    figure.named_axis("x", names)
    figure.bars("To draw", places, step.shares[shown], colours.SELECTED, names, **style)
    size = mark_size(len(shown))
    figure.dashes("If by total size", n * normed(step.sizes)[shown], names, size)
    by_count = n * normed(step.counts.astype(float))[shown]
    return figure.dots(
        f"If by number of {scene.population.noun}s",
        places,
        by_count,
        colours.ACTUAL,
        names,
        symbol="diamond",
        size=min(size, 12),
    )


def subsamples(step: Subsamples, scene: Scene) -> Figure:
    shown = thinned(len(step.names), _MOST_BARS)
    note = thinning_note(len(shown), len(step.names), "clusters")
    names, places = [step.names[k] for k in shown], np.arange(len(shown))
    counts, takes = step.counts[shown], step.takes[shown]
    figure = Figure(f"The clusters that were drawn{note}", "Cluster", "Units")
    figure.named_axis("x", names or [""], 30)
    figure.bars("In the cluster", places, counts, colours.PALE[1], names)
    few = len(shown) <= _PRINTED
    figure.bars("To draw", places, takes, colours.SELECTED, names, width=0.5, outlined=few)
    if len(counts) and counts.max() > 20 * takes.max():
        span = [-0.3, np.log10(counts.max()) + 0.1]
        figure.axis("y", "Units, on a log scale", type="log", dtick=1, range=span)
    return figure


def by_stratum(title: str, names: Sequence[str], now: Floats, before: Floats, lit: int) -> Figure:
    """A value for each stratum, beside the design's own."""
    shown = np.union1d(thinned(len(names), _MOST_BARS), [lit])
    labels = [names[h] for h in shown]
    figure = Figure(title, "Stratum").named_axis("x", labels, 12)
    kind_bars(
        figure, now[shown], labels, two_kinds("The others", "Moved", shown == lit), width=0.75
    )
    return figure.dashes("As designed", before[shown], labels, min(24, 150 / len(shown)))


def total_curve(axis: str, splits: Mapping[int, Accuracy], now: int, before: int) -> Figure:
    places = sorted(splits)
    errors = [splits[k].variance.root().value for k in places]
    figure = Figure("Standard error of the total", axis).axis("y", rangemode="tozero")
    figure.axis("x", tickformat=",d", dtick=1 if len(places) < 7 else None)
    figure.line("Standard error", places, errors, colours.ACTUAL, showlegend=False)
    figure.dots(
        "Now", [now], [errors[places.index(now)]], colours.SELECTED, symbol="diamond", size=16
    )
    return figure.rule("x", before, "As designed")


def by_stage(splits: Mapping[int, Accuracy], clusters: Mapping[int, int], now: int) -> Figure:
    takes = sorted(splits)
    names = [f"{clusters[m]} × {m}" for m in takes]
    places = np.arange(len(takes))
    below = np.zeros(len(takes))
    figure = Figure("The variance, and where it comes from", "Clusters × units in each")
    figure.named_axis("x", names)
    for name, colour in zip(splits[now].parts, (colours.ACTUAL, colours.SERIES[3]), strict=False):
        own = np.array([splits[m].parts.get(name, 0) for m in takes])
        figure.bars(name.capitalize(), places, own, colour, names, base=below, width=0.75)
        figure.data[-1]["marker"]["line"]["width"] = [3 if m == now else 0 for m in takes]
        figure.data[-1]["marker"]["pattern"] = {
            "shape": "/" if below.any() else "",
            "fillmode": "overlay",
            "solidity": 0.15,
        }
        below = below + own
    return figure.say("<b>Now</b>", takes.index(now), below[takes.index(now)], yanchor="bottom")


def weights(values: Floats, hits: Floats) -> Figure:
    """On a log scale, with the weight that all units would share in a self-weighting sample."""
    even = len(values) / hits.sum()
    steps = np.round(4 * np.log2(values / even)).astype(int)
    low, high = min(steps.min(), -4), max(steps.max(), 4)
    shares = np.bincount(steps - low, hits, high - low + 1) / hits.sum()
    names = [text.figure(even * 2 ** (step / 4), 2) for step in range(low, high + 1)]
    figure = Figure("The weights in a sample", "Weight, on a log scale", "Share of the sample")
    figure.named_axis("x", names, 7).axis("y", tickformat=".0%")
    figure.bars("Share", np.arange(len(shares)), shares, colours.ACTUAL, names, showlegend=False)
    figure.layout["showlegend"] = True
    return figure.rule("x", -low, "Self-weighting")
