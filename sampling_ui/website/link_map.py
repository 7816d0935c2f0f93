"""A figure of lines and dots as plain SVG, in which each dot is a link.

The site opens on one. It appears at once, where Plotly can take over a second to start on a slow
computer, and a keyboard can reach its links.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import orjson

from ..charts.figure import Figure

_Part = dict[str, Any]
_DASHES = {"solid": "none", "dot": "3 3"}


def _share(axis: _Part, value: float) -> float:
    """In per cent, from the start of the axis."""
    start, end = axis.get("range", (-1, 1))
    return float(round(100 * (value - start) / (end - start), 2))


def _stroke(trace: _Part) -> str:
    line = trace["line"]
    return f'stroke="{line["color"]}" stroke-width="{line["width"]}" stroke-dasharray="{_DASHES[line["dash"]]}"'


class _Drawing:
    """Places are percentages, so it fills any box while its dots and letters keep their size."""

    def __init__(self, layout: _Part) -> None:
        self._layout = layout

    def x(self, value: float) -> float:
        return _share(self._layout["xaxis"], value)

    def y(self, value: float) -> float:
        return round(100 - _share(self._layout["yaxis"], value), 2)

    def background(self) -> Iterator[str]:
        for band in self._layout["shapes"]:
            top, bottom = sorted(map(self.y, (band["y0"], band["y1"])))
            yield f'<rect y="{top}%" width="100%" height="{bottom - top:.2f}%" fill="{band["fillcolor"]}"/>'
        for at, name in self._ticks("xaxis"):
            yield f'<text x="{self.x(at)}%" y="100%" dy="1em">{name}</text>'
        for at, name in self._ticks("yaxis"):
            yield f'<text y="{self.y(at)}%" dx="-.4em" class="lab-at-left">{name}</text>'

    def _ticks(self, name: str) -> Iterator[tuple[float, object]]:
        axis = self._layout[name]
        return zip(axis.get("tickvals", ()), axis.get("ticktext", ()), strict=True)

    def line(self, trace: _Part) -> str:
        moves, pen = [], "M"
        for x, y in zip(trace["x"], trace["y"], strict=True):
            if x is not None:
                moves.append(f"{pen}{self.x(x)} {self.y(y)}")
            pen = "M" if x is None else "L"
        path = f'<path d="{"".join(moves)}" {_stroke(trace)}/>'
        return f'<svg viewBox="0 0 100 100" preserveAspectRatio="none">{path}</svg>'

    def dots(self, trace: _Part, links: Mapping[str, str]) -> Iterator[str]:
        marker = trace["marker"]
        rings = np.broadcast_to(marker["line"]["width"], len(trace["x"]))
        for k, key in enumerate(trace["customdata"]):
            x, y = f"{self.x(trace['x'][k])}%", f"{self.y(trace['y'][k])}%"
            name = trace["text"][k]
            yield (
                f'<a href="{links[key]}"><title>{trace["hovertext"][k]}</title>'
                f'<circle cx="{x}" cy="{y}" r="{marker["size"] / 2}" fill="{marker["color"]}" stroke="{marker["line"]["color"]}" stroke-width="{rings[k]}"/>'
                f'<text x="{x}" y="{y}" fill="{trace["textfont"]["color"]}" font-size="{13 if len(name) < 3 else 10}">{name}</text></a>'
            )


def link_map(figure: Figure, height: str, links: Mapping[str, str]) -> str:
    """`links` has a page for each dot's `customdata`. The figure's texts are escaped already."""
    plain = orjson.loads(figure.to_json())
    drawing = _Drawing(plain["layout"])
    lines = [trace for trace in plain["data"] if trace["mode"] == "lines"]
    parts = [*drawing.background(), *map(drawing.line, lines)]
    for trace in plain["data"]:
        if "customdata" in trace:
            parts += drawing.dots(trace, links)
    legend = "".join(
        f'<span><svg width="34" height="10"><path d="M0 5H30" {_stroke(trace)}/></svg>{trace["name"]}</span>'
        for trace in lines
        if trace["name"]
    )
    style = "lab-map lab-with-axes" if "ticktext" in plain["layout"]["yaxis"] else "lab-map"
    return (
        f'<b>{figure.title}</b><span class="lab-note lab-narrow-only">Swipe sideways to see all of it.</span>'
        f'<div class="lab-sideways"><div class="{style}" style="height:{height}"><svg>{"".join(parts)}</svg></div></div>'
        f'<div class="lab-bar lab-note">{legend}</div>'
    )
