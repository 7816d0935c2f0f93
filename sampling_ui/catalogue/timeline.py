"""A map of the procedures by family and year, with those that are the same design joined."""

from collections.abc import Container, Iterator
from functools import cache
from itertools import pairwise

import numpy as np

import sampling_core as sc
from sampling_core.numerics.arrays import Floats
from sampling_core.planning.applicability import try_all
from sampling_core.procedure import FAMILIES

from .. import text
from ..charts import colours
from ..charts.figure import Figure

_YEARS = (1943, 1949, 1980, 1996, 2014)
_PLACES = (-2.5, 0, 31, 33, 38)
"""The quiet decades are squeezed."""
_UNDATED = -4.5
_ROOM = 1.1
_BETWEEN_FAMILIES = 0.45
_Place = tuple[float, float]


def _x(year: int | None) -> float:
    return _UNDATED if year is None else float(np.interp(year, _YEARS, _PLACES))


@cache
def _layout() -> tuple[dict[sc.Procedure, _Place], dict[str, tuple[float, float]]]:
    """Each procedure's place, in the first lane of its family that has room, and each family's lanes."""
    places, bands, top = {}, {}, 0.0
    for family in FAMILIES:
        lanes: list[float] = []
        for p in sorted(
            (p for p in sc.procedures() if p.family == family), key=lambda p: _x(p.year)
        ):
            lane = next((k for k, end in enumerate(lanes) if _x(p.year) - end >= _ROOM), len(lanes))
            lanes[lane : lane + 1] = [_x(p.year)]
            places[p] = (_x(p.year), top + lane)
        bands[family] = (top, top + len(lanes) - 1)
        top += len(lanes) + _BETWEEN_FAMILIES
    return places, bands


@cache
def _classes(n: int) -> list[list[sc.Procedure]]:
    return [members for members in try_all(sc.example("book-9"), n).classes if len(members) > 1]


def _joins(n: int) -> Iterator[tuple[sc.Procedure, sc.Procedure]]:
    for members in _classes(n):
        yield from pairwise(sorted(members, key=_layout()[0].__getitem__))


def _arc(start: _Place, end: _Place) -> Floats:
    """Bowed, so that it does not seem to join the procedures that lie between its ends."""
    a, b = np.array(start), np.array(end)
    along, (dx, dy) = np.linspace(0, 1, 16)[:, None], b - a
    bow = 6 * along * (1 - along) * np.array([-dy, dx]) / np.hypot(dx, dy)
    return np.vstack([a + along * (b - a) + bow * min(1, np.hypot(dx, dy) / 4), [np.nan, np.nan]])


def timeline(shown: Container[sc.Procedure], refused: Container[str]) -> Figure:
    places, bands = _layout()
    figure = Figure("Every procedure, by family and year. Click one to open it")
    for number, (top, bottom) in enumerate(bands.values()):
        if number % 2 == 0:
            band = {"xref": "paper", "x0": 0, "x1": 1, "y0": top - 0.7, "y1": bottom + 0.7}
            fill = {"fillcolor": colours.faint(colours.OUT_OF_PLAY, 0.12), "line": {"width": 0}}
            figure.box(layer="below", **band, **fill)
    always, joined = set(_joins(3)), {p for n in (2, 3) for members in _classes(n) for p in members}
    for name, joins, dash, width in (
        ("Same design if we draw 2 of the book's 9 units", set(_joins(2)) - always, "dot", 1.5),
        ("Same if we draw 3", always, "solid", 3),
    ):
        x, y = np.vstack([_arc(places[a], places[b]) for a, b in sorted(joins, key=repr)]).T
        figure.line(name, x, y, colours.SELECTED, dash, width, hoverinfo="skip")
    for name, applies, colour, symbol in (
        ("Applies here", True, "#1F6FB2", "circle"),
        ("Does not apply here", False, "#6B6B6B", "square"),
    ):
        own = [p for p in places if (p.key not in refused) == applies]
        x, y = np.array([places[p] for p in own]).reshape(-1, 2).T
        figure.dots(
            name,
            x,
            y,
            colour,
            symbol=symbol,
            size=22 if applies else 20,
            mode="markers+text",
            text=[str(p.number or _initials(p.name)) for p in own],
            textfont={"color": "#FFFFFF", "size": 13},
            customdata=[p.key for p in own],
            hovertext=[text.plotly(f"{p.title}: {p.reference}") for p in own],
            hovertemplate="%{hovertext}<extra></extra>",
        )
        if own:
            figure.data[-1]["marker"]["opacity"] = [1 if p in shown else 0.15 for p in own]
            rings = [3 if p in joined else 0 for p in own]
            figure.data[-1]["marker"]["line"] = {"color": colours.SELECTED, "width": rings}
    years = [1943, *range(1950, 1981, 5), 1997, 2014]
    figure.axis(
        "x",
        tickvals=[_x(year) for year in years],
        ticktext=years,
        range=[_UNDATED - 1, _PLACES[-1] + 1],
        zeroline=False,
    )
    figure.axis(
        "y",
        tickvals=[sum(band) / 2 for band in bands.values()],
        ticktext=list(bands),
        range=[max(bands[FAMILIES[-1]]) + 0.8, -0.8],
        showgrid=False,
        zeroline=False,
    )
    rows = ([p.title, p.family, str(p.year or "")] for p in sc.procedures())
    return figure.tabulated(["Procedure", "Family", "Year"], rows)


def _initials(name: str) -> str:
    words = name.removesuffix(" sampling").split()
    return "".join(word[0].upper() for word in words) if len(words) > 1 else words[0][0]
