"""What a picture of a step needs to know besides the step itself."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

import sampling_core as sc
from sampling_core.numerics.arrays import Bools, Floats, Ints
from sampling_core.stepping.steps import Step

from .. import text
from . import colours
from .figure import Figure

FEW = 30
"""Up to this many units, every one is labelled."""


CROWD = 60
"""Beyond this many, bars are drawn as one outline, which the browser paints several times as fast."""
_CHARACTER = 0.008
"""The share of a strip that one character needs, to be read."""
PRINTED_ABOVE = {"texttemplate": "%{y:.3~r}", "textposition": "outside"}


Kind = tuple[str, Bools, str]
"""Some of a chart's bars: their name, which they are, and their colour."""


class Scene(NamedTuple):
    population: sc.Population
    held: Sequence[int] = ()
    """The units in the sample after this step."""

    @classmethod
    def after(cls, population: sc.Population, steps: Sequence[Step]) -> "Scene":
        held: list[int] = []
        for step in steps:
            if step.stage and step.stage.population is not population:
                continue
            held += step.added
            for unit in step.dropped:
                held.remove(unit)
        return cls(population, held)

    def labels(self, units: Iterable[int]) -> list[str]:
        return self.population.labels_of(units)

    def tags(self, units: Iterable[int], most: int = 10) -> list[str]:
        """Labels to print inside a chart."""
        return [text.plotly(text.short(label, most)) for label in self.labels(units)]

    def holds(self, units: Ints) -> Bools:
        return np.isin(units, self.held)

    def unit_bars(
        self,
        figure: Figure,
        units: Ints,
        values: Floats,
        kinds: str | Sequence[Kind],
        *,
        print_values: bool = True,
    ) -> Figure:
        """Bars over the units. All kinds but the first are outlined.

        A name alone is one kind that has every unit.
        """
        if isinstance(kinds, str):
            kinds = [(kinds, np.ones(len(units), dtype=bool), colours.ACTUAL)]
        labels, everywhere = self.labels(units), np.arange(len(units))
        figure.named_axis("x", labels).axis("x", range=[-0.7, len(units) - 0.3])
        style: dict[str, Any] = {"width": 0.75 if len(units) <= 100 else 1}
        if print_values and len(units) <= 14:
            style |= PRINTED_ABOVE
        for number, (name, chosen, colour) in enumerate(kinds):
            if np.count_nonzero(chosen) > CROWD:
                filled: dict[str, Any] = {"shape": "hvh", "fill": "tozeroy", "fillcolor": colour}
                heights = np.where(chosen, values, 0)
                figure.line(name, everywhere, heights, colour, width=0, labels=labels, **filled)
            else:
                outlined = number > 0 and len(units) <= FEW
                figure.bars(
                    name,
                    everywhere,
                    values,
                    colour,
                    labels,
                    only=chosen,
                    outlined=outlined,
                    **style,
                )
        return figure

    def crosses(self, figure: Figure, name: str, units: Ints, out: Bools, *, larger: int) -> None:
        """At the foot of the bars of the units that are `out`."""
        x, size = np.flatnonzero(out), min(11, mark_size(len(units)) + larger)
        figure.dots(
            name, x, 0.0 * x, colours.OUT_OF_PLAY, self.labels(units[out]), symbol="x", size=size
        )


def two_kinds(others: str, name: str, lit: Bools, colour: str = colours.SELECTED) -> list[Kind]:
    return [(others, ~lit, colours.ACTUAL), (name, lit, colour)]


def kind_bars(
    figure: Figure, values: Floats, labels: Sequence[str], kinds: Sequence[Kind], **style: Any
) -> None:
    """Like `unit_bars`, for things that are not units."""
    places = np.arange(len(values))
    for number, (name, own, colour) in enumerate(kinds):
        figure.bars(name, places, values, colour, labels, only=own, outlined=number > 0, **style)


def mark_size(count: int) -> float:
    return float(np.clip(420 / max(count, 1), 3, 26))


def marks_beside(figure: Figure, name: str, values: Floats, labels: Sequence[str]) -> Figure:
    """A second value for each of the units' bars, kept clear of the values that are printed."""
    places = np.arange(len(values))
    for bars in [trace for trace in figure.data if "texttemplate" in trace]:
        del bars["texttemplate"]
        _print_clear_of(figure, bars["x"], bars["y"], values)
    if len(values) > CROWD:
        return figure.line(name, places, values, colours.INK, width=0.6, shape="hvh", labels=labels)
    return figure.dashes(name, values, labels, mark_size(len(values)))


def _print_clear_of(figure: Figure, places: Ints, heights: Floats, all_dashes: Floats) -> None:
    """A value that its dash would strike through goes inside its bar, or above the dash in the bar's colour."""
    dashes, scale = all_dashes[places], all_dashes.max()
    struck = (dashes > heights) & (dashes - heights < 0.2 * scale)
    inside = struck & (heights > 0.18 * scale)
    figure.texts(
        places,
        np.where(struck & ~inside, dashes, heights),
        [text.figure(height, 3) for height in heights],
        np.select([inside, struck], ["#000000", colours.ACTUAL], colours.INK),
        textposition=np.where(inside, "bottom center", "top center"),
        cliponaxis=False,
        meta={"columns": len(all_dashes), "largest": 1},
    )


def strip(
    figure: Figure,
    name: str,
    edges: Floats,
    tags: Sequence[str],
    lit: Bools,
    axes: str = "",
    row: float = 0,
    colour: str = colours.SELECTED,
) -> None:
    """Lengths laid end to end, in alternating shades, with the `lit` ones picked out."""
    lengths = np.diff(edges)
    present = np.flatnonzero(lengths > 0).tolist()
    whole = edges[-1] - edges[0]
    wide = lengths > (0.025 if len(present) > CROWD else 0.012) * whole
    shades = {k: colours.PALE[turn % 2] for turn, k in enumerate(present)}
    if len(present) > CROWD:
        thin = np.array([k for k in present if not (wide[k] or lit[k])], dtype=np.intp)
        for shade in colours.PALE:
            own = thin[[shades[k] == shade for k in thin.tolist()]]
            corners = edges[np.add.outer(own, [0, 0, 1, 1])].ravel()
            heights = np.tile(row + np.array([-0.4, 0.4, 0.4, -0.4]), len(own))
            figure.area(corners, heights, shade, axes=axes)
        present = [k for k in present if wide[k] or lit[k]]
        if not present:
            return
    # Plotly shrinks a tag until it fits, however small that makes it.
    legible = [k for k in present if wide[k] and lengths[k] > _CHARACTER * len(tags[k]) * whole]
    printed = {k: f"<b>{tags[k]}</b>" if lit[k] else tags[k] for k in legible}
    figure.bars(
        name,
        lengths[present],
        np.full(len(present), row),
        [colour if lit[k] else shades[k] for k in present],
        base=edges[present],
        orientation="h",
        width=0.8,
        text=[printed.get(k, "") for k in present],
        hovertext=[tags[k] for k in present],
        hovertemplate="%{hovertext}",
        textposition="inside",
        constraintext="none" if all(len(tags[k]) == 1 for k in legible) else "both",
        insidetextanchor="middle",
        textangle=0,
        # A lit length is just as bright in the dark theme, where the ink is white.
        textfont={"color": ["#000000" if lit[k] else colours.INK for k in present]},
        axes=axes,
        showlegend=False,
    )
    # A hairline keeps neighbours of one colour apart.
    figure.data[-1]["marker"]["line"] = {
        "color": colours.GAP,
        "width": 1.5 if len(shades) <= CROWD else 0,
    }
