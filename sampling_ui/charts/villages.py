"""The pictures of a cluster survey: the list, how alike neighbours are, and clusters against interviews."""

from collections.abc import Mapping

import numpy as np

import sampling_core as sc
from sampling_core.numerics.arrays import Ints
from sampling_core.numerics.notation import counted
from sampling_core.populations.columns import cell_text
from sampling_core.populations.groups import ranked

from .. import text
from . import colours
from .figure import Figure, thinned, thinning_note

_MOST_BARS = 300
_MOST_COLOURS = 6


def households(villages: sc.Population, districts: str | None) -> Figure:
    keys, group = ranked(villages.table[districts]) if districts else ([""], 0 * villages.everyone)
    if len(keys) > _MOST_COLOURS:
        keys, group = [""], 0 * group
    order = np.lexsort((-villages.size, group))[thinned(len(villages), _MOST_BARS)]
    figure = Figure(
        "Households in each village" + thinning_note(len(order), len(villages), "villages"),
        "Villages, from large to small",
        "Households",
    ).axis("x", showticklabels=False)
    figure.layout["bargap"] = 0.15 if len(order) < 80 else 0
    for h, key in enumerate(keys):
        own = np.flatnonzero(group[order] == h)
        name, units = text.plotly(text.short(cell_text(key), 20)) or "Households", order[own]
        labels = villages.labels_of(units)
        figure.bars(
            name, own, villages.size[units], colours.SERIES[h], labels, showlegend=len(keys) > 1
        )
    return figure


def likeness(panels: Mapping[str, Ints], count: int) -> Figure:
    """Each of three panels has how many of `count` households say yes in each village."""
    villages = len(next(iter(panels.values())))
    figure = Figure("Who says yes, at three correlations")
    names = [f"Village {k + 1}" for k in range(villages)]
    rows, places = np.indices((villages, count)).reshape(2, -1)
    for axes, left, (title, counts) in zip(
        ("", "2", "3"), (0, 0.35, 0.7), panels.items(), strict=True
    ):
        figure.axis(f"x{axes}", visible=False, range=[-0.7, count - 0.3], domain=[left, left + 0.3])
        figure.axis(f"y{axes}", range=[villages - 0.4, -1.4], showgrid=False, zeroline=False)
        figure.axis(f"y{axes}", tickvals=[] if axes else list(range(len(names))), ticktext=names)
        figure.say(f"<b>{title}</b>", (count - 1) / 2, -0.95, axes)
        says_yes = places < counts[rows]
        for name, own, colour, symbol, size in (
            ("Says yes", says_yes, colours.SELECTED, "square", 10),
            ("Says no", ~says_yes, colours.OUT_OF_PLAY, "circle", 6),
        ):
            labels = [names[row] for row in rows[own]]
            style = {"symbol": symbol, "size": size, "axes": axes, "showlegend": not axes}
            figure.places(name, places[own], rows[own], colour, labels, **style)
    table = zip(names, *(counts.tolist() for counts in panels.values()), strict=True)
    return figure.tabulated([f"Yeses of {count}", *panels], table)


def trade(plan: sc.ClusterPlan) -> Figure:
    best = plan.cheapest
    reach = max(40, int(1.3 * max(plan.per_cluster, best.per_cluster if best else 0)))
    least = min(4, plan.per_cluster, best.per_cluster if best else 4)
    options = [one for one in plan.options if least <= one.per_cluster <= reach]
    m, k, cost = np.array(options, dtype=float).reshape(-1, 3).T
    lower = "Cost" if plan.costs else "Interviews in all"
    figure = Figure("Fewer clusters, or fewer interviews", "", "Clusters")
    figure.axis("y", domain=[0.55, 1], rangemode="tozero").axis(
        "x", matches="x2", showticklabels=False
    )
    figure.axis(
        "y2", lower, domain=[0, 0.47], rangemode="tozero", exponentformat="SI", minexponent=6
    )
    figure.axis("x2", "Interviews in each cluster", showgrid=False)
    figure.line("Clusters", m, k, colours.ACTUAL, showlegend=False)
    figure.line(lower, m, cost if plan.costs else m * k, colours.ACTUAL, axes="2", showlegend=False)
    own = plan.cost if plan.costs else plan.clusters * plan.per_cluster
    marks = [("Your plan", plan.per_cluster, plan.clusters, own, colours.SELECTED, "diamond", 18)]
    marks += [("Cheapest", *best, colours.TAKE_ALL, "star", 16)] if best else []
    for name, x, clusters, y, colour, symbol, size in marks:
        name = f"{name}: {counted(clusters, 'cluster')} of {x}"
        figure.dots(name, [x], [clusters], colour, symbol=symbol, size=size)
        figure.dots("", [x], [y], colour, symbol=symbol, size=size, axes="2")
    rows = zip(m, k, cost if plan.costs else m * k, strict=True)
    return figure.tabulated(["Interviews in each", "Clusters", lower], rows)


def if_the_guess_is_wrong(plan: sc.ClusterPlan) -> Figure:
    guess = plan.sizing.icc
    truths = np.linspace(0, min(max(3 * guess, 0.1), 1), 31)
    figure = Figure(
        "If neighbours are more alike than you guessed", "True correlation", "Margin, ± points"
    )
    margins = [100 * plan.margin_at(icc) for icc in truths]
    figure.line("Margin of error", truths, margins, colours.ACTUAL, showlegend=False)
    figure.axis("y", rangemode="tozero").rule("y", 100 * plan.sizing.goal, "Your goal")
    figure.dots(
        "Your guess", [guess], [100 * plan.margin], colours.SELECTED, symbol="diamond", size=16
    )
    if 0 < guess <= 0.5:
        worse = [100 * plan.margin_at(2 * guess)]
        figure.dots(
            "Twice that", [2 * guess], worse, colours.REJECTED, symbol="triangle-up", size=15
        )
    return figure
