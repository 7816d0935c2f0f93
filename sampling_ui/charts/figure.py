"""A Plotly figure as plain dictionaries, and the component that shows it without flicker."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any, Self

import numpy as np
import orjson
from numpy.typing import ArrayLike

from sampling_core.numerics.arrays import Bools, Floats, Ints
from sampling_core.numerics.notation import with_noun

from .. import text
from ..browser import mounting
from ..browser.recording import recorder
from ..layout import output
from . import colours

PICTURE = "var(--lab-picture)"
"""The height that leaves room for the controls above and the sentence below."""
MOST_POINTS = 1_500

_AXIS = {
    "automargin": True,
    "gridcolor": colours.GRID,
    "zerolinecolor": colours.GRID,
    "fixedrange": True,
    "exponentformat": "power",
    "separatethousands": True,
}
_ANCHORS = {"x2": "y2", "y2": "x2", "x3": "y3", "y3": "x3"}


class Figure:
    """Titles and names must be our own words, or have passed through `text.plotly`."""

    def __init__(self, title: str = "", x: str = "", y: str = "") -> None:
        self.data: list[dict[str, Any]] = []
        self.layout: dict[str, Any] = {
            "paper_bgcolor": "rgba(0,0,0,0)",
            "plot_bgcolor": "rgba(0,0,0,0)",
            "margin": {"l": 10, "r": 14, "t": 24, "b": 10},
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 0,
                "yref": "container",
                "yanchor": "bottom",
            },
            "barmode": "overlay",
            "hovermode": "closest",
            "dragmode": False,
            "shapes": [],
            "annotations": [],
        }
        self.retitled(title).axis("x", x, showgrid=False).axis("y", y)

    def retitled(self, title: str) -> Self:
        self.title = title
        if title:
            self.layout["title"] = {
                "text": f"<b>{title}</b>",
                "x": 0,
                "xref": "container",
                "y": 1,
                "yanchor": "top",
                "pad": {"t": 6, "l": 2},
            }
        return self

    def about(self, noun: str) -> Self:
        """Call units by this noun, in the title, the axes' titles, the legend and the table's header."""
        axes = (
            axis["title"]
            for name, axis in self.layout.items()
            if "axis" in name and "title" in axis
        )
        for holder, key in (
            *((title, "text") for title in axes),
            *((one, "name") for one in self.data),
        ):
            if key in holder and holder.get("showlegend", True):
                holder[key] = with_noun(holder[key], noun)
        if table := self.layout.get("meta", {}).get("table"):
            table[0][0] = with_noun(table[0][0], noun)
        return self.retitled(with_noun(self.title, noun))

    def axis(self, name: str, title: str = "", **style: Any) -> Self:
        """Axes with the same number, such as "x2" and "y2", belong together."""
        axis = self.layout.setdefault(f"{name[0]}axis{name[1:]}", dict(_AXIS))
        if name in _ANCHORS:
            axis["anchor"] = _ANCHORS[name]
        axis |= style | ({"title": {"text": title, "standoff": 6}} if title else {})
        return self

    def steady(self) -> Self:
        """Fixed margins: the picture keeps still from step to step, and is laid out once and not thrice."""
        self.layout["margin"]["autoexpand"] = False
        for name, axis in self.layout.items():
            if "axis" in name:
                axis["automargin"] = False
        return self

    def level_labels(self, keep: int | None = None) -> Self:
        """The browser keeps as many of the x axis's names as fit side by side, among them the one at `keep`.

        Slanted, they would run into what is below.
        """
        if self.layout["xaxis"].get("ticktext"):
            self.layout.setdefault("meta", {})["level_x"] = {"keep": keep}
            self.axis("x", tickangle=0)
        return self

    def tabulated(self, header: Sequence[str], rows: Iterable[Iterable[object]]) -> Self:
        """The table to offer, where the plotted coordinates would mean nothing."""
        self.layout.setdefault("meta", {})["table"] = [
            [text.plotly(cell) if isinstance(cell, str) else cell for cell in row]
            for row in (header, *rows)
        ]
        return self

    def log(self, name: str) -> Self:
        return self.axis(
            name, type="log", exponentformat="none", dtick="D2", minorloglabels="complete"
        )

    def decades(self, name: str, **style: Any) -> Self:
        """A log scale with a tick at each power of ten."""
        return self.axis(name, type="log", dtick=1, exponentformat="none", **style)

    def named_rows(self, names: Sequence[str], width: int = 30, **style: Any) -> Self:
        """Label rows 0, 1, 2, … from the top."""
        lines = (textwrap.wrap(name, width, max_lines=2, placeholder="…") for name in names)
        ticks = ["<br>".join(map(text.plotly, own)) for own in lines]
        self.axis("y", range=[len(names) - 0.4, -0.6], zeroline=False, **style)
        return self.axis("y", tickvals=list(range(len(names))), ticktext=ticks)

    def named_axis(self, name: str, labels: Sequence[str], most: int = 20) -> Self:
        """Label places 0, 1, 2, … with as many of `labels` as there is room for."""
        places = range(0, len(labels), -(-len(labels) // most) or 1)
        self.layout.setdefault("meta", {})[f"named_{name}"] = True
        return self.axis(
            name,
            tickvals=list(places),
            ticktext=[text.plotly(text.short(labels[k])) for k in places],
            ticklabelstandoff=4,
            zeroline=False,
            showgrid=False,
        )

    def add(
        self,
        kind: str,
        name: str,
        x: ArrayLike,
        y: ArrayLike,
        labels: Sequence[str] | None = None,
        *,
        axes: str = "",
        only: Bools | Ints | None = None,
        **style: Any,
    ) -> Self:
        """Without a name, a trace is left out of the legend, the hover text and the table.

        `axes` is "2" for the second pair, and `only` picks some of the points.
        """
        if only is not None:
            x, y = np.asarray(x)[only], np.asarray(y)[only]
            labels = labels and [labels[k] for k in np.arange(len(labels))[only]]
        style |= {"xaxis": f"x{axes}", "yaxis": f"y{axes}"} if axes else {}
        trace = {"type": kind, "name": name, "x": x, "y": y, "showlegend": bool(name)}
        if not name:
            trace["hoverinfo"] = "skip"
        elif labels is not None:
            value = "x" if style.get("orientation") == "h" else "y"
            trace |= {
                "hovertext": [text.plotly(label) for label in labels],
                "hovertemplate": f"%{{hovertext}}: %{{{value}:.5~g}}",
            }
        if np.size(x):
            self.data.append(trace | style)
        return self

    def bars(
        self,
        name: str,
        x: ArrayLike,
        y: ArrayLike,
        colour: str | list[str],
        labels: Sequence[str] | None = None,
        *,
        outlined: bool = False,
        **style: Any,
    ) -> Self:
        marker = {"color": colour, "line": {"color": colours.INK, "width": 2.5 if outlined else 0}}
        style = {"marker": marker, "cliponaxis": False, **style}
        return self.add("bar", name, x, y, labels, **style)

    def line(
        self,
        name: str,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        dash: str = "solid",
        width: float = 2.5,
        shape: str = "linear",
        **style: Any,
    ) -> Self:
        mode = "lines" if np.size(x) > 1 else "markers"
        line = {"color": colour, "dash": dash, "width": width, "shape": shape}
        style = {"line": line, "mode": mode, **style}
        return self.add("scatter", name, x, y, **style)

    def guide(self, name: str, x: ArrayLike, y: ArrayLike) -> Self:
        """The line on which the points would lie, if all were as it should be."""
        return self.line(name, x, y, colours.TARGET, "dash", 1.5)

    def series(
        self,
        number: int,
        name: str,
        x: ArrayLike,
        y: ArrayLike,
        *,
        marked: bool = False,
        **style: Any,
    ) -> Self:
        """One of several lines, told apart by colour, dash and symbol."""
        k = number % len(colours.SERIES)
        if marked:
            style |= {"mode": "lines+markers", "marker": {"symbol": colours.SYMBOLS[k], "size": 7}}
        return self.line(name, x, y, colours.SERIES[k], colours.DASHES[k], **style)

    def dots(
        self,
        name: str,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        labels: Sequence[str] | None = None,
        *,
        symbol: str = "circle",
        size: Any = 9,
        **style: Any,
    ) -> Self:
        marker = {
            "color": colour,
            "symbol": symbol,
            "size": size,
            "opacity": 1,
            "line": {"color": colour, "width": 2.5 if symbol.startswith("line") else 0},
        }
        style = {"marker": marker, "mode": "markers", "cliponaxis": False, **style}
        return self.add("scatter", name, x, y, labels, **style)

    def places(
        self,
        name: str,
        x: ArrayLike,
        y: ArrayLike,
        colour: str,
        labels: Sequence[str],
        **style: Any,
    ) -> Self:
        """Dots whose coordinates are not worth reading out."""
        return self.dots(name, x, y, colour, labels, hovertemplate="%{hovertext}", **style)

    def captioned(
        self, name: str, x: ArrayLike, y: ArrayLike, colour: str, words: Sequence[str], **style: Any
    ) -> Self:
        """Dots with words on their right, which stand in for the legend and the hover text."""
        style |= {"mode": "markers+text", "text": words, "textposition": "middle right"}
        style |= {"hovertemplate": "%{text}<extra></extra>", "showlegend": False}
        return self.dots(name, x, y, colour, **style)

    def dashes(self, name: str, values: Floats, labels: Sequence[str], size: float) -> Self:
        """A second value for each of the bars at 0, 1, 2, …, as a dash across it."""
        places = np.arange(len(values))
        return self.dots(name, places, values, colours.INK, labels, symbol="line-ew", size=size)

    def area(self, x: ArrayLike, y: ArrayLike, colour: str, **style: Any) -> Self:
        return self.add("scatter", "", x, y, fill="toself", fillcolor=colour, mode="none", **style)

    def band(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, colour: str) -> Self:
        defined = np.isfinite(low)
        xs, lows, highs = (np.asarray(values)[defined] for values in (x, low, high))
        return self.area(
            np.append(xs, xs[::-1]), np.append(lows, highs[::-1]), colours.faint(colour)
        )

    def rule(
        self, axis: str, at: float, name: str = "", colour: str = colours.TARGET, dash: str = "dash"
    ) -> Self:
        """A line right across the chart, at a value of the axis "x" or "y"."""
        other = "y" if axis == "x" else "x"
        self.layout["shapes"].append(
            {
                "type": "line",
                f"{axis}0": at,
                f"{axis}1": at,
                f"{other}ref": f"{other} domain",
                f"{other}0": 0,
                f"{other}1": 1,
                "line": {"color": colour, "dash": dash, "width": 2},
                "name": name,
                "showlegend": bool(name),
            }
        )
        return self

    def texts(
        self, x: ArrayLike, y: ArrayLike, words: Sequence[str], ink: ArrayLike, **style: Any
    ) -> Self:
        return self.add(
            "scatter", "", x, y, mode="text", text=words, textfont={"color": ink}, **style
        )

    def box(self, **style: Any) -> None:
        self.layout["shapes"].append({"type": "rect", **style})

    def say(self, words: str, x: float, y: float, axes: str = "", **style: Any) -> Self:
        style |= {"xref": f"x{axes}", "yref": f"y{axes}"} if axes else {}
        self.layout["annotations"].append(
            {"text": words, "x": x, "y": y, "showarrow": False} | style
        )
        return self

    def to_json(self) -> str:
        """NaN and infinity become null."""
        figure = {"data": self.data, "layout": self.layout}
        return orjson.dumps(figure, _listed, orjson.OPT_SERIALIZE_NUMPY).decode()

    def for_browser(self, height: int | str) -> dict[str, str]:
        return {
            "figure": self.to_json(),
            "height": f"{height / 16}rem" if isinstance(height, int) else height,
            "description": self.title or "Chart",
        }

    def show(self, key: str, height: int | str = 340) -> None:
        if recording := recorder():
            recording.add("chart", **self.for_browser(height))
        else:
            mounting.mount("chart", f"chart {key}", self.for_browser(height), uses=["plot"])

    def pick(self, key: str, height: int | str) -> str | None:
        """Show it, and return the `customdata` of a point that has just been clicked."""
        data = self.for_browser(height)
        shown = mounting.mount(
            "chart", f"chart {key}", data, uses=["plot"], on_picked_change=lambda: None
        )
        picked = shown.get("picked")
        return picked if isinstance(picked, str) else None


def _listed(value: Any) -> Any:
    """What orjson cannot write by itself: ranges, and arrays that are strided or hold text."""
    return list(value) if isinstance(value, range) else value.tolist()


def show_in_columns(
    figures: Sequence[Figure], key: str, height: int | str, widths: Sequence[int] = ()
) -> None:
    for place, column in enumerate(output.columns(widths or [1] * len(figures))):
        with column:
            figures[place].show(f"{key} {place}", height)


def whiskers(lengths: ArrayLike, colour: str, **style: Any) -> dict[str, Any]:
    return {"array": lengths, "color": colour, "width": 0, **style}


def strokes(starts: Floats | Ints, ends: Floats | Ints) -> Floats:
    """One coordinate of separate strokes in a single line, which NaN breaks."""
    return np.column_stack([starts, ends, np.full(len(starts), np.nan)]).ravel()


def thinned(count: int, most: int = MOST_POINTS) -> Ints:
    """Evenly spread places among `count`, with the first and the last."""
    if count <= most:
        return np.arange(count)
    return np.linspace(0, count - 1, most).round().astype(np.intp)


def small_to_large(values: Floats, most: int = MOST_POINTS) -> Ints:
    """Their places in rising order, thinned."""
    return np.argsort(values, kind="stable")[thinned(len(values), most)]


def thinning_note(shown: int, count: int, noun: str = "units") -> str:
    return "" if shown == count else f" ({shown:,} of {count:,} {noun} shown)"
