"""Pictures of procedures that go over all the units: thresholds, keys, Chromy's path, Singh's circle."""

from functools import partial

import numpy as np

from sampling_core.stepping.steps import Circle, Keys, Path, Thresholds, window

from . import colours
from .figure import Figure, thinned, thinning_note
from .scene import FEW, Scene, two_kinds


def thresholds(step: Thresholds, scene: Scene) -> Figure:
    part = window(len(step.units), len(step.numbers) - 150, width=300)
    units, bars, numbers = step.units[part], step.thresholds[part], step.numbers[part]
    figure = Figure(
        "A unit is taken if its random number falls inside its bar"
        + thinning_note(len(units), len(step.units)),
        "Unit",
    )
    places, below = np.arange(len(numbers)), numbers < bars[: len(numbers)]
    kinds = [("Threshold", np.ones(len(units), dtype=bool), colours.PALE[1])]
    scene.unit_bars(figure, units, bars, kinds, print_values=False)
    size = 15 if len(units) <= FEW else 6
    dots = partial(figure.dots, x=places, y=numbers, labels=scene.labels(units[places]))
    dots("Number above: left", colour=colours.OUT_OF_PLAY, only=~below, symbol="x", size=size)
    dots("Number below: taken", colour=colours.SELECTED, only=below, size=size + 3)
    if len(units) == 1:
        figure.axis("x", range=[-2, 2])
    return figure.axis("y", range=[0, 1.03])


def keys(step: Keys, scene: Scene) -> Figure:
    part = window(len(step.units), step.taken, most=60) if step.ranked else slice(0, 300)
    units, values = step.units[part], step.keys[part]
    title = "Keys in rank order" if step.ranked else "Every unit's key"
    figure = Figure(title + thinning_note(len(units), len(step.units)), "Unit", "Key")
    scene.unit_bars(figure, units, values, two_kinds("Key", "Taken", scene.holds(units)))
    if (
        values.min() > 0
        and values.max() > 300 * values.min()
        and not (step.ranked and len(step.units) > 60)
    ):
        figure.axis("y", "Key (log scale)", type="log", dtick=1)
    return figure


def path(step: Path, scene: Scene) -> Figure:
    done = len(step.counts)
    part = window(len(step.units), done - 10, most=FEW, width=40)
    units, cumulated, counts = step.units[part], step.cumulated[part], step.counts[part]
    figure = Figure(
        "The count follows the cumulated π" + thinning_note(len(units), len(step.units)),
        "Unit, in the order of the walk",
    )
    places, held = np.arange(len(units)), scene.holds(units[: len(counts)])
    labels = scene.labels(units)
    figure.named_axis("x", labels).axis("y", dtick=1)
    figure.band(places, np.floor(cumulated + 1e-12), np.ceil(cumulated - 1e-12), colours.ACTUAL)
    figure.line("Cumulated π", places, cumulated, colours.TARGET, "dash", labels=labels)
    figure.line(
        "Count so far",
        places[: len(counts)],
        counts,
        colours.ACTUAL,
        width=4,
        shape="hv",
        mode="lines+markers",
        labels=labels,
    )
    taken = np.flatnonzero(held)
    return figure.dots("Taken", places, counts, colours.SELECTED, labels, only=taken, size=16)


def circle(step: Circle, scene: Scene) -> Figure:
    count, labels = len(step.units), scene.labels(step.units)
    figure = Figure("The circle, read clockwise")
    angles = 2 * np.pi * np.arange(count) / count
    x, y, round_ = np.sin(angles), np.cos(angles), np.linspace(0, 2 * np.pi, 90)
    figure.line("", np.sin(round_), np.cos(round_), colours.GRID)
    size = float(np.clip(500 / count, 4, 26))
    for name, places, colour, symbol in (
        ("Skipped", np.setdiff1d(np.arange(count), step.taken), colours.OUT_OF_PLAY, "x"),
        ("Candidate", step.taken[1:], colours.ACTUAL, "circle"),
        ("Start", step.taken[:1], colours.SELECTED, "star"),
    ):
        figure.places(name, x, y, colour, labels, only=places, symbol=symbol, size=size)
    figure.tabulated(
        ["Candidate", scene.population.noun.capitalize()],
        enumerate(scene.labels(step.units[step.taken]), 1),
    )
    for place in thinned(count, FEW):
        figure.say(scene.tags([step.units[place]])[0], 1.27 * x[place], 1.27 * y[place])
    figure.axis("x", visible=False, scaleanchor="y")
    return figure.axis("y", visible=False, range=[-1.4, 1.4])
