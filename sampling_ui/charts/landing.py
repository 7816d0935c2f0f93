"""Pictures of a random number landing: on a unit, on an option, or in a list of samples."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from sampling_core.numerics.arrays import Floats
from sampling_core.numerics.notation import num
from sampling_core.stepping.steps import Choice, Draw, Landing, Ruler

from .. import text
from . import colours
from .figure import Figure, thinned
from .scene import FEW, PRINTED_ABOVE, Scene, kind_bars, marks_beside, strip, two_kinds


def cumulated_line(
    figure: Figure, step: Landing, tags: list[str], colour: str = colours.SELECTED
) -> None:
    edges = step.edges
    span = (
        [edges[0], edges[-1]]
        if step.hidden and step.hit is not None
        else [0, max(edges[-1], 1 - bool(step.hidden))]
    )
    figure.axis("y", domain=[0.4, 1], rangemode="tozero").axis("x2", range=span)
    number_on_strip(figure, edges, tags, step.hit, step.number, colour, "2")
    figure.level_labels(keep=step.hit)


def number_on_strip(
    figure: Figure,
    edges: Floats,
    tags: Sequence[str],
    hit: int | None,
    number: float | None,
    colour: str,
    axes: str,
) -> None:
    """At the foot of the figure. The x axis of this pair must have its range."""
    figure.axis(f"y{axes}", domain=[0, 0.2], visible=False, range=[-0.45, 1.1])
    figure.axis(f"x{axes}", showgrid=False, ticks="outside")
    strip(figure, "", edges, tags, np.arange(len(tags)) == hit, axes=axes, colour=colour)
    figure.steady()
    if number is not None:
        figure.line("", [number] * 2, [-0.45, 0.5], colours.INK, axes=axes)
        figure.dots("", [number], [0.6], colours.INK, symbol="triangle-down", size=15, axes=axes)
        on_left = number < sum(figure.layout[f"xaxis{axes}"]["range"]) / 2
        figure.say(
            f"  <b>random number {num(number)}</b>  ",
            number,
            0.8,
            axes=axes,
            xanchor="left" if on_left else "right",
        )


def draw(step: Draw, scene: Scene) -> Figure:
    near = f" (the {len(step.units)} units around it)" if step.hidden else ""
    figure = Figure(f"Exact probabilities at this draw, and the same laid end to end{near}")
    hit, out = np.arange(len(step.units)) == step.hit, step.probabilities == 0
    kinds = [("This draw", ~hit & ~out, colours.ACTUAL), ("Drawn", hit, colours.SELECTED)]
    scene.unit_bars(figure, step.units, step.probabilities, kinds)
    if step.previous is not None and not np.array_equal(step.previous, step.probabilities):
        marks_beside(figure, "The draw before", step.previous, scene.labels(step.units))
    scene.crosses(figure, "Out of play", step.units, out, larger=3)
    if len(step.units) > FEW and step.hit is not None:
        figure.say(
            f"<b>{scene.tags([step.units[step.hit]])[0]}</b>",
            step.hit,
            step.probabilities[step.hit],
            showarrow=True,
            ax=0,
            ay=-34,
            arrowhead=2,
            arrowcolor=colours.SELECTED,
        )
    cumulated_line(figure, step, scene.tags(step.units))
    return figure


def choice(step: Choice, scene: Scene) -> Figure:
    part = f" ({len(step.names)} of {len(step.names) + step.hidden:,} shown)" if step.hidden else ""
    figure = Figure(f"{step.what}: exact probabilities, and the same laid end to end{part}")
    places = np.arange(len(step.names))
    # A sample of many units is too long to print, so it goes by its place in the list.
    names = (
        step.names
        if max(map(len, step.names)) <= 14
        else [f"no. {step.first + k + 1}" for k in places]
    )
    printed = PRINTED_ABOVE if len(places) <= 20 else {}
    labels = [text.short(name, 80) for name in step.names]
    kinds = two_kinds("Probability", "Selected", places == step.hit)
    kind_bars(figure, step.probabilities, labels, kinds, width=0.7, **printed)
    figure.named_axis("x", names)
    cumulated_line(figure, step, [text.plotly(name) for name in names])
    return figure


def ruler(step: Ruler, scene: Scene) -> Figure:
    crowded = len(step.units) > FEW
    figure = Figure(
        f"The ruler of sizes, and {'the comb' if len(step.teeth) else 'the length of one skip'}"
        + (" (above: all of it; below: close up)" if crowded else "")
    )
    places = np.union1d(thinned(len(step.units), 300), step.hits[:300])
    under = np.where(np.isin(places, step.hits), "yes", "")
    spans = (scene.labels(step.units[places]), step.edges[places], step.edges[places + 1], under)
    figure.tabulated(["Unit", "From", "To", "Under a tooth"], zip(*spans, strict=True))
    _comb_on_ruler(figure, step, scene, slice(0, len(step.units)), "")
    if not crowded:
        return figure.axis("x", "Running total of the sizes")
    focus = int(step.hits[max(step.read - 1, 0)]) if len(step.hits) else 0
    start = min(max(focus - 10, 0), len(step.units) - 21)
    _comb_on_ruler(figure, step, scene, slice(start, start + 21), "2")
    figure.axis("y", domain=[0.62, 1]).axis("y2", domain=[0, 0.48]).axis(
        "x2", "Running total of the sizes"
    )
    dotted = {"color": colours.INK, "width": 1.5, "dash": "dot"}
    figure.box(x0=step.edges[start], x1=step.edges[start + 21], y0=-0.48, y1=0.48, line=dotted)
    return figure


def _comb_on_ruler(figure: Figure, step: Ruler, scene: Scene, part: slice, axes: str) -> None:
    edges, units = step.edges[part.start : part.stop + 1], step.units[part]
    figure.axis(f"x{axes}", range=[edges[0], edges[-1]], showgrid=False, ticks="outside")
    figure.axis(f"y{axes}", visible=False, range=[-0.55, 1.5])
    if len(units) > 400:
        strip(
            figure,
            "",
            edges[[0, -1]],
            [f"{len(units):,} {scene.population.noun}s"],
            np.array([False]),
            axes,
        )
    else:
        strip(figure, "" if axes else "Size", edges, scene.tags(units), scene.holds(units), axes)
    line = partial(figure.line, colour=colours.INK, axes=axes)
    if not len(step.teeth):
        line("One skip", [0, 0, step.skip, step.skip], [0.5, 0.7, 0.7, 0.5], showlegend=not axes)
        return
    shown = np.flatnonzero((step.teeth >= edges[0]) & (step.teeth <= edges[-1]))
    shown = shown[thinned(len(shown), 200)]
    teeth, few = step.teeth[shown], len(shown) <= 12
    line("", [max(step.teeth[0], edges[0]), min(step.teeth[-1], edges[-1])], [1.05, 1.05], width=5)
    heights = np.tile([1.05, 0.47, np.nan], len(teeth))
    line("", np.repeat(teeth, 3), heights, width=3 if few else 1.5)
    for name, chosen, colour, symbol in (
        ("Tooth still to come", shown >= step.read, colours.INK, "triangle-down-open"),
        ("Tooth whose unit is taken", shown < step.read, colours.SELECTED, "triangle-down"),
    ):
        figure.dots(
            name,
            teeth[chosen],
            np.full(chosen.sum(), 0.47),
            colour,
            symbol=symbol,
            size=17 if few else 9,
            showlegend=not axes,
            axes=axes,
        )
    for tooth, at in zip(shown if few else [], teeth, strict=False):
        words = f"<b>{num(at)}</b>" if tooth == step.read - 1 else num(at)
        figure.say(words, at, 1.05, axes=axes, yshift=13)
