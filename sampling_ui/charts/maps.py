"""Units on a map, where the table has their coordinates."""

from collections.abc import Sequence

import numpy as np

import sampling_core as sc
from sampling_core.numerics.arrays import Floats
from sampling_core.populations.columns import words_of
from sampling_core.populations.groups import coordinates_of

from .. import text
from . import colours
from .figure import Figure, thinned, thinning_note


def coordinates(population: sc.Population) -> dict[str, Floats] | None:
    """East and north, by the names of their columns."""
    found = {name: np.asarray(population.table[name]) for name in coordinates_of(population)}
    return found if found and all(np.isfinite(values).any() for values in found.values()) else None


def on_map(
    population: sc.Population, held: Sequence[int] = (), latest: Sequence[int] = ()
) -> Figure:
    """A dot's area shows the unit's size."""
    found = coordinates(population)
    assert found is not None
    (across, east), (up, north) = found.items()
    units = thinned(len(population))
    title = "The sample on the map" if len(held) else "The units on the map, by size"
    figure = Figure(
        title + thinning_note(len(units), len(population)), text.plotly(across), text.plotly(up)
    )
    widths = 3 + (24 if len(units) < 100 else 11) * np.sqrt(population.size / population.size.max())
    drawn, newest = np.array(held, dtype=np.intp), np.array(latest, dtype=np.intp)
    for name, own, colour, symbol, extra in (
        ("Unit", np.setdiff1d(units, drawn), colours.PALE[1], "circle", 0),
        ("In the sample", np.setdiff1d(drawn, newest), colours.SELECTED, "diamond", 3),
        ("Just drawn", newest, colours.REJECTED, "star", 9),
    ):
        labels = population.labels_of(own)
        figure.places(
            name, east[own], north[own], colour, labels, symbol=symbol, size=widths[own] + extra
        )
    # A degree of longitude shrinks towards the poles.
    stretch = 1 / max(np.cos(np.radians(np.nanmean(north))), 0.1) if "lat" in words_of(up) else 1
    figure.axis("x", constrain="domain", showgrid=True, zeroline=False)
    return figure.axis("y", scaleanchor="x", scaleratio=stretch, constrain="domain", zeroline=False)
