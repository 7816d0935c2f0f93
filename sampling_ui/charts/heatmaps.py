"""Heatmaps of a value for every pair of units."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

import sampling_core as sc
from sampling_core.numerics.arrays import Bools, Floats, Ints
from sampling_core.populations.groups import Partition

from .. import text
from . import colours
from .figure import Figure, thinned, thinning_note

_PRINTED = 10
_MOST_BLOCKS = 10
_BLOCK_UNITS = 10
_MANY = 0.03
"""Past this share of the map, the pairs that never meet are only tinted."""


class Layout(NamedTuple):
    """Which units a heatmap shows, and in what order."""

    units: Ints
    labels: list[str]
    everyone: int
    axis: str = "Unit"
    blocks: Sequence[tuple[str, int, int]] = ()
    """The name of each stratum or cluster, and where it starts and ends."""

    @classmethod
    def of(
        cls,
        population: sc.Population,
        *,
        by_size: bool = True,
        most: int = 300,
        blocks: Partition | None = None,
    ) -> "Layout":
        order = (
            np.argsort(population.size, kind="stable") if by_size else np.arange(len(population))
        )
        if blocks:
            return cls._in_blocks(population, blocks, order, most)
        units = order[thinned(len(order), most)]
        axis = "Unit, from small to large" if by_size else "Unit"
        return cls(units, population.labels_of(units), len(order), axis)

    @classmethod
    def _in_blocks(
        cls, population: sc.Population, groups: Partition, order: Ints, most: int
    ) -> "Layout":
        """If there are too many units, a few blocks are shown, each with enough of them to be seen as one."""
        members, numbers = groups.members(order), np.arange(len(groups.keys))
        if len(order) > most:
            ample = np.flatnonzero(groups.totals() >= min(_BLOCK_UNITS // 2, groups.totals().max()))
            numbers = ample[thinned(len(ample), min(_MOST_BLOCKS, most // _BLOCK_UNITS))]
            members = [
                members[h][thinned(len(members[h]), min(most, 120) // len(numbers))]
                for h in numbers
            ]
        units, ends = np.concatenate(members), np.cumsum([len(own) for own in members])
        labels = groups.labels
        blocks = [
            (labels[h], int(end) - len(own), int(end))
            for h, own, end in zip(numbers, members, ends, strict=True)
        ]
        return cls(
            units, population.labels_of(units), len(order), f"Units, by {groups.noun}", blocks
        )

    def cut(self, matrix: Floats) -> Floats:
        """The part of a matrix that is shown, with an empty diagonal."""
        return off_diagonal(matrix[np.ix_(self.units, self.units)])


def off_diagonal(matrix: Floats) -> Floats:
    values = matrix.astype(float)
    np.fill_diagonal(values, np.nan)
    return values


def heatmap(
    title: str,
    layout: Layout,
    values: Floats,
    *,
    centre: float | None = None,
    like: Floats | None = None,
    zeros: Bools | None = None,
    zero_name: str = "Never together (πkl = 0)",
    zero_colour: str = colours.REJECTED,
) -> Figure:
    """`values` come from `layout.cut`. With a `centre` the colours diverge. `like` lends its colour scale."""
    count = len(layout.units)
    figure = Figure(title + thinning_note(count, layout.everyone), layout.axis)
    figure.named_axis("x", layout.labels, 12).named_axis("y", layout.labels, 12)
    figure.axis("x", range=[-0.5, count - 0.5], ticks="")
    figure.axis("y", range=[count - 0.5, -0.5], ticks="")
    model = values if like is None else like
    empty_share = 0.0
    if zeros is not None:  # they have a look of their own, and must not set the scale
        empty = zeros if like is None else like == 0
        values, model = np.where(zeros, np.nan, values), np.where(empty, np.nan, model)
        empty_share = float(empty.mean())
    finite = model[np.isfinite(model)]
    distances = np.abs(finite - (centre or 0))
    reach = float(distances.max(initial=0)) or 1.0
    # Where a few pairs dwarf the rest, the colours change fastest near zero, as the key shows.
    stops = np.linspace(0, 1, 5 if centre is None else 3) ** (
        3 if len(finite) and np.median(distances) < 0.05 * reach else 1
    )
    if centre is not None:
        stops = np.append(0.5 - stops[:0:-1] / 2, 0.5 + stops / 2)
    palette = colours.SEQUENTIAL if centre is None else colours.DIVERGING
    if centre is None and empty_share > _MANY:
        palette = colours.SEQUENTIAL_ON_EMPTY
    low, high = 0 if centre is None else centre - reach, (centre or 0) + reach
    if centre and low < 0:  # a ratio stops at zero, so its lower colours are squeezed in above that
        levels = low + stops * (high - low)
        levels = np.where(levels < centre, centre * (levels - low) / reach, levels)
        low, stops = 0, levels / high
    gap = 2 if count <= 30 else 0
    grid = {"type": "heatmap", "hoverongaps": False, "xgap": gap, "ygap": gap}
    figure.data.append(
        grid
        | {
            "z": _five_digits(values),
            "zmin": low,
            "zmax": high,
            "colorscale": [list(pair) for pair in zip(stops, palette, strict=True)],
            "colorbar": {"thickness": 12, "outlinewidth": 0, "exponentformat": "power"},
            "meta": {axis: [text.plotly(label) for label in layout.labels] for axis in "xy"},
            "hovertemplate": "%{z:.5~g}<extra></extra>",
        }
    )
    if layout.blocks:
        _mark_blocks(figure, layout.blocks)
    if count <= _PRINTED:
        _print_values(figure, values, low + stops * (high - low), palette)
    if zeros is not None and zeros.any():
        _mark_zeros(figure, grid, zeros, zero_name, zero_colour)
    return figure


def _mark_blocks(figure: Figure, blocks: Sequence[tuple[str, int, int]]) -> None:
    for _, start, end in blocks:
        line = {"color": colours.SELECTED, "width": 2 if len(blocks) <= 20 else 1}
        figure.box(x0=start - 0.5, y0=start - 0.5, x1=end - 0.5, y1=end - 0.5, line=line)
    named = [blocks[k] for k in thinned(len(blocks), 12)]
    for axis in "xy":
        figure.axis(
            axis,
            tickvals=[(start + end - 1) / 2 for _, start, end in named],
            ticktext=[text.plotly(text.short(name)) for name, _, _ in named],
        )


def _print_values(figure: Figure, values: Floats, levels: Floats, palette: Sequence[str]) -> None:
    """In black or white. Plotly's own choice is a grey that is lost on the middle colours."""
    rows, columns = np.nonzero(np.isfinite(values))
    shown, digits = values[rows, columns], 2 if len(values) > 6 else 3
    light = np.interp(shown, levels, [colours.brightness(colour) for colour in palette]) > 0.48
    words = [text.figure(value, digits) for value in shown]
    figure.texts(
        columns, rows, words, np.where(light, "#000000", "#FFFFFF"), meta={"columns": len(values)}
    )


def _mark_zeros(
    figure: Figure, grid: dict[str, object], zeros: Bools, name: str, colour: str
) -> None:
    fill = colours.faint(colour, 0.13) if zeros.mean() > _MANY or len(zeros) <= 40 else colour
    cover = {
        "z": np.where(zeros, 1, np.array(None)),
        "colorscale": [[0, fill], [1, fill]],
        "showscale": False,
    }
    figure.data.append(grid | cover | {"hovertemplate": f"{name}<extra></extra>"})
    if len(zeros) <= 40:
        rows, columns = np.nonzero(zeros)
        figure.dots("", columns, rows, colour, symbol="x", size=min(10, 160 / len(zeros)))
        figure.dots(name, [np.nan], [np.nan], colour, symbol="x", size=14)
    else:
        figure.dots(name, [np.nan], [np.nan], fill, symbol="square", size=14)
    figure.layout["showlegend"] = True


def _five_digits(values: Floats) -> Floats:
    """Short numbers make the message to the browser a third of the size."""
    with np.errstate(divide="ignore", invalid="ignore"):
        scale = 10.0 ** np.clip(np.nan_to_num(4 - np.floor(np.log10(np.abs(values)))), 0, 300)
    return np.asarray(np.round(values * scale) / scale)
