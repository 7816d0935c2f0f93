"""Pictures of strata and stages: how the sample is shared out, and where its variance comes from."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sampling_core.diagnostics.accuracy import Accuracy
from sampling_core.numerics.arrays import Floats, normed
from sampling_core.stepping.steps import Allocation, Subsamples

from .. import text
from . import colours
from .figure import Figure, thinned
from .scene import Scene, mark_size

_MOST_BARS = 100
_PRINTED = 16


def _shown(count: int, noun: str) -> tuple[np.ndarray, str]:
    shown = thinned(count, _MOST_BARS)
    return shown, f" ({len(shown)} of {count:,} {noun} shown)" if len(shown) < count else ""


def allocation(step: Allocation, scene: Scene) -> Figure:
    shown, note = _shown(len(step.names), "strata")
    names, places, n = [step.names[h] for h in shown], np.arange(len(shown)), step.shares.sum()
    figure = Figure(
        f"Each stratum's part of the sample{note}",
        "Stratum",
        f"{scene.population.noun.capitalize()}s to draw",
    )
    printed: dict[str, Any] = {
        "texttemplate": "<b>%{y}</b>",
        "textposition": "inside",
        "insidetextanchor": "start",
        "textfont": {"color": "#000000"},
    }
    figure.named_axis("x", names).bars(
        "To draw",
        places,
        step.shares[shown],
        colours.SELECTED,
        names,
        **(printed if len(shown) <= _PRINTED else {}),
    )
    size = mark_size(len(shown))
    figure.dots(
        "If by total size",
        places,
        n * normed(step.sizes)[shown],
        colours.INK,
        names,
        symbol="line-ew",
        size=size,
    )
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
    shown, note = _shown(len(step.names), "clusters")
    names, places = [step.names[k] for k in shown], np.arange(len(shown))
    counts, takes = step.counts[shown], step.takes[shown]
    figure = Figure(f"The clusters that were drawn{note}", "Cluster", "Units").named_axis(
        "x", names or [""], 30
    )
    figure.bars("In the cluster", places, counts, colours.PALE[1], names)
    figure.bars(
        "To draw",
        places,
        takes,
        colours.SELECTED,
        names,
        width=0.5,
        outlined=len(shown) <= _PRINTED,
    )
    if len(counts) and counts.max() > 20 * takes.max():
        figure.axis(
            "y",
            "Units, on a log scale",
            type="log",
            dtick=1,
            range=[-0.3, np.log10(counts.max()) + 0.1],
        )
    return figure


def by_stratum(title: str, names: Sequence[str], now: Floats, before: Floats, lit: int) -> Figure:
    """A value for each stratum, beside the design's own."""
    shown = np.union1d(_shown(len(names), "strata")[0], [lit])
    labels, places = [names[h] for h in shown], np.arange(len(shown))
    figure = Figure(title, "Stratum").named_axis("x", labels, 12)
    for name, own, colour in (
        ("The others", shown != lit, colours.ACTUAL),
        ("Moved", shown == lit, colours.SELECTED),
    ):
        figure.bars(
            name, places, now[shown], colour, labels, only=own, outlined=name == "Moved", width=0.75
        )
    return figure.dots(
        "As designed",
        places,
        before[shown],
        colours.INK,
        labels,
        symbol="line-ew",
        size=min(24, 150 / len(shown)),
    )


def total_curve(axis: str, splits: Mapping[int, Accuracy], now: int, before: int) -> Figure:
    places = sorted(splits)
    errors = [splits[k].variance.root().value for k in places]
    figure = (
        Figure("Standard error of the total", axis)
        .axis("y", rangemode="tozero")
        .axis("x", tickformat=",d", dtick=1 if len(places) < 7 else None)
    )
    figure.line("Standard error", places, errors, colours.ACTUAL, showlegend=False).rule(
        "x", before, "As designed"
    )
    return figure.dots(
        "Now",
        [now],
        [splits[now].variance.root().value],
        colours.SELECTED,
        symbol="diamond",
        size=16,
    )


def by_stage(splits: Mapping[int, Accuracy], clusters: Mapping[int, int], now: int) -> Figure:
    takes = sorted(splits)
    names = [f"{clusters[m]} × {m}" for m in takes]
    places = np.arange(len(takes))
    below = np.zeros(len(takes))
    figure = Figure("The variance, and where it comes from", "Clusters × units in each").named_axis(
        "x", names
    )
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
    figure = Figure(
        "The weights in a sample", "Weight, on a log scale", "Share of the sample"
    ).named_axis("x", names, 7)
    figure.axis("y", tickformat=".0%").bars(
        "Share", np.arange(len(shares)), shares, colours.ACTUAL, names, showlegend=False
    )
    figure.layout["showlegend"] = True
    return figure.rule("x", -low, "Self-weighting")
