"""Pictures of the steps that prepare or close a selection: weights, orders, groups and the result."""

from itertools import pairwise

import numpy as np

from sampling_core.stepping.steps import (
    Convergence,
    Finished,
    Groups,
    Junctions,
    Ordering,
    PairTable,
    TakeAll,
    Weights,
)

from . import colours
from .figure import Figure, thinned, thinning_note
from .heatmaps import Layout, heatmap
from .scene import FEW, Scene, marks_beside, strip, two_kinds

_MOST_BARS = 300


def take_all(step: TakeAll, scene: Scene) -> Figure:
    shown = np.argsort(-step.before, kind="stable")[:40]
    shown = np.sort(shown) if len(step.before) <= 40 else shown
    units = step.units[shown]
    figure = Figure(
        "Target πk after the take-all units are set aside"
        + (" (the 40 largest units)" if len(step.before) > 40 else "")
    )
    kinds = two_kinds("Target", "Take-all", np.isin(units, step.certain), colours.TAKE_ALL)
    scene.unit_bars(figure, units, step.target[shown], kinds)
    places, labels = np.arange(len(units)), scene.labels(units)
    figure.dots("nP before", places, step.before[shown], colours.INK, labels, symbol="diamond-open")
    return figure.rule("y", 1)


def weights(step: Weights, scene: Scene) -> Figure:
    shown = thinned(len(step.units), _MOST_BARS)
    units = step.units[shown]
    figure = Figure(step.name + thinning_note(len(shown), len(step.units)), "Unit")
    scene.unit_bars(figure, units, step.values[shown], step.name)
    return marks_beside(figure, step.reference_name, step.reference[shown], scene.labels(units))


def ordering(step: Ordering, scene: Scene) -> Figure:
    shown = thinned(len(step.units), _MOST_BARS)
    figure = Figure(
        "The units in their new order" + thinning_note(len(shown), len(step.units)), "Unit", "Size"
    )
    kinds = two_kinds("Size", "In the sample", scene.holds(step.units[shown]))
    return scene.unit_bars(figure, step.units[shown], step.sizes[shown], kinds)


def groups(step: Groups, scene: Scene) -> Figure:
    count = min(len(step.units), _MOST_BARS)
    units, ends = step.units[:count], step.ends[step.ends < count]
    figure = Figure("The groups" + thinning_note(count, len(step.units)), "Unit", "Size")
    scene.unit_bars(figure, units, step.sizes[:count], "Size")
    bounds = np.concatenate([[0], ends, [count]]) - 0.5
    for group, (low, high) in enumerate(pairwise(bounds)):
        if group % 2 == 0:
            shade = {"fillcolor": colours.GRID, "line": {"width": 0}, "layer": "below"}
            figure.box(x0=low, x1=high, yref="paper", y0=0, y1=1, **shade)
        if len(ends) < 12:
            figure.say(
                f"<b>Group {group + 1}</b>", (low + high) / 2, 1, yref="paper", yanchor="top"
            )
    return figure.axis("y", range=[0, 1.25 * step.sizes[:count].max()])


def convergence(step: Convergence, scene: Scene) -> Figure:
    figure = Figure("Working probabilities, and the largest miss of the target", "Round")
    rounds = np.arange(1, len(step.errors) + 1)
    figure.axis("x", domain=[0, 0.54], tickformat="d", dtick=max(1, len(rounds) // 6))
    tags, noun = scene.tags(step.units), scene.population.noun
    for number, (tag, history) in enumerate(zip(tags, step.history.T, strict=True)):
        figure.series(
            number, f"{noun.capitalize()} {tag}", rounds, history, marked=True, showlegend=False
        )
    # Label the lines at their ends, as far as they do not overprint.
    last, spread = -np.inf, step.history.max() - step.history.min()
    for k in np.argsort(step.history[-1]):
        if step.history[-1, k] - last > 0.06 * spread:
            last = step.history[-1, k]
            figure.say(f"  {noun} {tags[k]}", rounds[-1], last, xanchor="left")
    figure.axis("x2", "Round", domain=[0.7, 1], showgrid=False, dtick=max(1, len(rounds) // 4))
    figure.axis("y2", type="log")
    return figure.line(
        "Largest miss",
        rounds,
        np.maximum(step.errors, 1e-17),
        colours.REJECTED,
        mode="lines+markers",
        axes="2",
        showlegend=False,
    )


def junctions(step: Junctions, scene: Scene) -> Figure:
    draws = step.draws[:10]
    part = f" (the first 10 of {len(step.draws):,})" if len(step.draws) > 10 else ""
    figure = Figure(
        f"Each draw holds probability 1; junctional units are picked out{part}",
        "Cumulated probability",
    )
    units, times = np.unique(
        np.concatenate([units for units, _ in step.draws[:11]]), return_counts=True
    )
    shares = [
        (row, *pair)
        for row, (members, chances) in enumerate(draws, 1)
        for pair in zip(scene.labels(members[:60]), chances, strict=False)
    ]
    figure.tabulated(["Draw", scene.population.noun.capitalize(), "Probability"], shares)
    for row, (members, chances) in enumerate(draws):
        edges = np.append(0, np.cumsum(chances))
        tags = scene.tags(members)
        split = np.isin(members, units[times > 1])
        if len(members) > 200:
            edges = edges[[0, 1, -2, -1]]
            tags = [tags[0], f"{len(members) - 2:,} {scene.population.noun}s", tags[-1]]
            split = split[[0, 1, -1]]
        strip(figure, f"Draw {row + 1}", edges, tags, split, row=row)
    figure.named_axis("y", [f"Draw {row + 1}" for row in range(len(draws))])
    return figure.axis("y", autorange="reversed").axis("x", range=[0, 1])


def pair_table(step: PairTable, scene: Scene) -> Figure:
    places = thinned(len(step.units), 100)
    layout = Layout(places, scene.labels(step.units[places]), len(step.units))
    values = layout.cut(step.values)
    return heatmap(step.name, layout, values, centre=0 if np.nanmin(values) < 0 else None)


def finished(step: Finished, scene: Scene) -> Figure:
    everyone = len(step.target)
    held = np.unique(np.array(step.units, dtype=np.intp))
    units = np.union1d(thinned(everyone, _MOST_BARS), held[thinned(len(held), _MOST_BARS)])
    figure = Figure(
        "The sample among the population" + thinning_note(len(units), everyone), "Unit", "Target πk"
    )
    target = step.target[units]
    inside, certain = scene.holds(units), target == 1
    kinds = [
        ("Not in the sample", ~inside, colours.OUT_OF_PLAY),
        ("Selected", inside & ~certain, colours.SELECTED),
        ("Take-all", inside & certain, colours.TAKE_ALL),
    ]
    scene.unit_bars(figure, units, target, kinds)
    if len(units) > FEW:
        figure.dots("", range(len(units)), target, colours.SELECTED, only=inside & ~certain, size=7)
    return figure
