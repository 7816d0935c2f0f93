"""Pictures of probability being split: eliminations, duels, and the spread that duels between neighbours give."""

from collections.abc import Sequence
from typing import Any

import numpy as np

import sampling_core as sc
from sampling_core.numerics.arrays import Floats
from sampling_core.stepping.steps import Duel, Elimination, Shift
from sampling_core.studies.spread import Contrast

from .. import text
from . import colours
from .figure import Figure, thinned, thinning_note
from .landing import cumulated_line, number_on_strip
from .scene import FEW, Scene

SHIFTING = "#CC79A7"


def elimination(step: Elimination, scene: Scene) -> Figure:
    near = f" ({len(step.units)} of them)" if step.hidden else ""
    figure = Figure(f"The πk of the units still in{near}, and their risks laid end to end")
    places, labels = np.arange(len(step.units)), scene.labels(step.units)
    out, held = places == step.hit, scene.holds(step.units)
    kinds = [
        ("Still in", ~out & ~held, colours.ACTUAL),
        ("Selected", held, colours.SELECTED),
        ("Thrown out", out, colours.REJECTED),
    ]
    scene.unit_bars(figure, step.units, step.after, kinds, print_values=False)
    fall = step.before - step.after
    width = 0.75 if len(places) <= 100 else 1
    shade = colours.faint(colours.REJECTED, 0.3)
    name = "Fall in πk: its share of the bar is the risk"
    figure.bars(name, places, fall, shade, labels, base=step.after, width=width)
    figure.data[-1]["marker"]["pattern"] = {"shape": "/", "fillmode": "overlay", "solidity": 0.2}
    if len(places) <= 14:
        risks = [f"risk {text.figure(risk, 2)}" for risk in np.round(step.probabilities, 12)]
        style = {"textposition": "top center", "meta": {"columns": len(places), "largest": 1}}
        figure.texts(places, step.before, risks, colours.INK, **style)
    figure.dots("", places[out], step.after[out] / 2, colours.INK, symbol="x", size=14)
    cumulated_line(figure, step, scene.tags(step.units), colours.REJECTED)
    return figure.axis("y", range=[0, 1.22], dtick=0.5)


def two_ways(figure: Figure, step: Shift, names: Sequence[str], left: float = 0.0) -> Figure:
    """The strip from 0 to 1 on which the random number chooses between them."""
    figure.axis("x3", range=[0, 1], domain=[left, 1])
    edges = np.array([0, step.chance, 1])
    number_on_strip(figure, edges, names, step.way, step.number, SHIFTING, "3")
    figure.level_labels()
    return figure


def probabilities(figure: Figure, step: Shift, scene: Scene, moving: str) -> Figure:
    """Everyone's probability, with those that have just moved picked out."""
    after, places = step.after, np.arange(len(step.units))
    moved = np.isin(places, step.moved)
    kinds = [
        ("Undecided", ~moved & (after > 0) & (after < 1), colours.ACTUAL),
        (moving, moved & (after > 0) & (after < 1), SHIFTING),
        ("In", after == 1, colours.SELECTED),
    ]
    scene.unit_bars(figure, step.units, after, kinds, print_values=len(places) <= 10)
    scene.crosses(figure, "Out", step.units, after == 0, larger=1)
    if len(places) > FEW:
        above = np.full(len(step.moved), 1.12)
        figure.dots("", step.moved, above, SHIFTING, symbol="triangle-down", size=11)
    return figure.axis("y", range=[0, 1.2], tickvals=[0, 0.5, 1])


def duel(step: Duel, scene: Scene) -> Figure:
    mapped = step.points is not None and step.points.shape[1] == 2
    if step.points is not None and mapped:
        figure = _on_map(step, step.points, scene)
    else:
        figure = Figure("Every unit's probability, and the duel")
        probabilities(figure, step, scene, "Duelling").axis("y", domain=[0.36, 1])
    split = 0.55 if mapped else 0.68
    figure.axis("x", domain=[0, split])
    before = step.values[step.moved]
    after = step.after[step.moved]
    tags = scene.tags(step.units[step.moved])
    figure.axis("x2", domain=[split + 0.06, 1], range=[-0.6, 1.6], showgrid=False, zeroline=False)
    figure.axis("x2", tickvals=[0, 1], ticktext=tags)
    figure.axis("y2", range=[0, 1.45], tickvals=[1], ticktext=["1"], domain=[0.36, 1])
    own: dict[str, Any] = {"axes": "2", "width": 0.6}
    figure.bars("", [0, 1], np.maximum(before, after), "rgba(0,0,0,0)", outlined=True, **own)
    figure.bars("", [0, 1], np.minimum(before, after), SHIFTING, **own)
    for place in (0, 1):
        change = f"{before[place]:.2g} → " if step.way is not None else ""
        top = max(before[place], after[place])
        figure.say(f"{change}<b>{after[place]:.2g}</b>", place, top, axes="2", yanchor="bottom")
    if step.way is not None:
        winner, loser = step.way, 1 - step.way
        poured = after[winner] - before[winner]
        figure.bars(
            "Poured",
            [winner],
            [poured],
            colours.TAKE_ALL,
            [tags[winner]],
            base=[before[winner]],
            **own,
        )
        figure.say(
            "",
            winner + 0.3 * (loser - winner),
            before[winner] + poured / 2,
            axes="2",
            axref="x2",
            ayref="y2",
            ax=loser + 0.3 * (winner - loser),
            ay=after[loser] + poured / 2,
            showarrow=True,
            arrowhead=2,
            arrowwidth=3,
            arrowcolor=colours.TAKE_ALL,
        )
        if max(after.max(), before.max()) < 0.3:  # small probabilities would be too flat to see
            figure.axis("y2", range=[0, 1.5 * after.max()], tickvals=[])
    return two_ways(figure, step, [f"{tag} wins" for tag in tags], split + 0.06 if mapped else 0)


def _on_map(step: Duel, points: Floats, scene: Scene) -> Figure:
    figure, after = Figure("A dot's area is its probability; the ring is the duel"), step.after
    (east, north), labels = points.T, scene.labels(step.units)
    for name, own, colour, symbol in (
        ("Out", after == 0, colours.faint(colours.OUT_OF_PLAY, 0.5), "circle"),
        ("Undecided", (after > 0) & (after < 1), colours.PALE[1], "circle"),
        ("In", after == 1, colours.SELECTED, "diamond"),
    ):
        sizes = 2.5 + (24 if len(after) < 100 else 11) * np.sqrt(after[own])
        figure.places(name, east, north, colour, labels, only=own, symbol=symbol, size=sizes)
    east, north = points[step.moved].T
    figure.line("", east, north, colours.REJECTED, width=3)
    figure.dots(
        "", east, north, colours.REJECTED, symbol="circle-open", size=30 if len(after) < 100 else 20
    )
    figure.data[-1]["marker"]["line"]["width"] = 3
    return _as_a_map(figure, "")


def _as_a_map(figure: Figure, axes: str) -> Figure:
    plain: dict[str, Any] = {
        "constrain": "domain",
        "showgrid": False,
        "zeroline": False,
        "showticklabels": False,
        "showline": True,
        "mirror": True,
        "linecolor": colours.OUT_OF_PLAY,
    }
    figure.axis(f"x{axes}", anchor=f"y{axes}", **plain)
    return figure.axis(f"y{axes}", anchor=f"x{axes}", scaleanchor=f"x{axes}", **plain)


def spread_beside_srs(population: sc.Population, contrast: Contrast) -> Figure:
    everyone = thinned(len(population))
    figure = Figure(
        "Unevenness is 0 if every sampled unit stands for an equal share (exact)"
        + thinning_note(len(everyone), len(population))
    )
    east, north = contrast.points.T
    for (name, (units, unevenness)), axes, domain in zip(
        contrast.samples.items(), ("", "2"), ([0, 0.49], [0.51, 1]), strict=True
    ):
        figure.dots("", east[everyone], north[everyone], colours.PALE[0], size=4, axes=axes)
        units = units[thinned(len(units))]
        labels = population.labels_of(units)
        colour, symbol = (colours.REJECTED, "square") if axes else (colours.SELECTED, "diamond")
        figure.places(
            name,
            east[units],
            north[units],
            colour,
            labels,
            symbol=symbol,
            size=10,
            showlegend=False,
            axes=axes,
        )
        _as_a_map(figure, axes).axis(
            f"x{axes}", f"{name}: <b>{text.figure(unevenness, 2)}</b>", domain=domain
        )
    return figure
