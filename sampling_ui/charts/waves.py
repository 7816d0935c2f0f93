"""The pictures of a next wave: how the frame has changed, the shifted windows, and who stays."""

from typing import Any, NamedTuple

import numpy as np

from sampling_core.designs.waves.changes import FrameChanges
from sampling_core.designs.waves.wave import BORN, DEAD, ENTERS, LEAVES, STAYS, Wave
from sampling_core.numerics.arrays import Floats
from sampling_core.numerics.notation import percent

from . import colours
from .figure import Figure, small_to_large

_MOST_DOTS = 600
_MOST_AT_AN_EDGE = 120


class _Fate(NamedTuple):
    name: str
    colour: str
    symbol: str


FATES = {
    STAYS: _Fate("Stay", colours.ACTUAL, "square"),
    ENTERS: _Fate("Enter, not new", colours.SELECTED, "diamond"),
    BORN: _Fate("Enter, just born", colours.SELECTED, "star"),
    LEAVES: _Fate("Leave, still alive", colours.REJECTED, "triangle-down"),
    DEAD: _Fate("Leave, have died", colours.OUT_OF_PLAY, "x"),
}


def _ends(*sizes: Floats) -> tuple[float, float]:
    """Of the positive sizes. On a log scale, zero is drawn at the lower end."""
    return min(float(own[own > 0].min()) for own in sizes), max(float(own.max()) for own in sizes)


def _log_axis(figure: Figure, name: str, low: float, high: float) -> None:
    if high > 1e7 * low:
        figure.axis(name, type="log")
    elif high > 30 * low:
        figure.decades(name)
    else:
        figure.log(name)


def sizes(changes: FrameChanges) -> Figure:
    old, new = changes.old, changes.new
    low, high = _ends(old.size, new.size)
    edge = low / max((high / low) ** 0.1, 1.2)
    figure = Figure("Sizes in the two years", "Size last year, on a log scale", "Size this year")
    figure.guide("No change", [low, high], [low, high])
    both, born, dead = (
        units[small_to_large(frame.size[units], most)]
        for frame, units, most in (
            (new, changes.survivors, _MOST_DOTS),
            (new, changes.births, _MOST_AT_AN_EDGE),
            (old, changes.deaths, _MOST_AT_AN_EDGE),
        )
    )
    if len(both) + len(born) + len(dead) < len(new) + len(changes.deaths):
        figure.retitled("Sizes in the two years (some of the units)")
    before, now = np.maximum(old.size, low), np.maximum(new.size, low)
    figure.dots(
        "In both years",
        before[changes.was[both]],
        now[both],
        colours.ACTUAL,
        new.labels_of(both),
        size=5,
    )
    figure.dots(
        "Birth",
        np.full(len(born), edge),
        now[born],
        colours.SELECTED,
        new.labels_of(born),
        symbol="star",
    )
    figure.places(
        "Death",
        before[dead],
        np.full(len(dead), edge),
        colours.OUT_OF_PLAY,
        old.labels_of(dead),
        symbol="x",
    )
    for name in "xy":
        _log_axis(figure, name, low, high)
    rows = [
        *zip(new.labels_of(born), [""] * len(born), new.size[born], strict=True),
        *zip(old.labels_of(dead), old.size[dead], [""] * len(dead), strict=True),
        *zip(new.labels_of(both), old.size[changes.was[both]], new.size[both], strict=True),
    ]
    return figure.tabulated(["Unit", "Last year", "This year"], rows)


def windows(wave: Wave) -> Figure:
    """For three chances that are typical of the sample, and of units that have not changed."""
    chances = wave.design.target
    now = np.sort(chances[(chances > 0) & (chances < 1)])
    now = now if len(now) else np.ones(1)
    ends = np.cumsum(now)
    width = np.unique(now[np.searchsorted(ends, ends[-1] * np.array([0.1, 0.4, 0.7]))])
    names = [f"Chance this year: {percent(chance)}" for chance in width]
    figure = Figure(
        "The windows of three typical units", "Permanent random number, as it was last year"
    )
    figure.named_rows(names, 14, showgrid=False)
    rows, shift = np.arange(len(width)), wave.shift
    before = np.minimum(width * wave.earlier.n / wave.design.n, 1)
    reach = min(1.1 * max(shift + width.max(), before.max()), 1)
    figure.axis("x", range=[0, reach], showgrid=True)
    past = np.maximum(shift + width - 1, 0)
    for name, start, length, offset, colour in (
        ("Last year's window", 0, before, -0.17, colours.ACTUAL),
        ("This year's window", shift, width - past, 0.17, colours.SELECTED),
        ("", 0, past, 0.17, colours.SELECTED),
    ):
        style: dict[str, Any] = {
            "base": start,
            "orientation": "h",
            "width": 0.3,
            "hoverinfo": "skip",
        }
        figure.bars(name, length, rows + offset, colour, outlined=bool(start), **style)
    table = zip(names, before, [shift] * len(rows), (shift + width - 1e-15) % 1, strict=True)
    return figure.tabulated(["Unit", "Last year from 0 to", "This year from", "to"], table)


def fates(wave: Wave) -> Figure:
    changes = wave.changes
    low, high = _ends(changes.old.size, changes.new.size)
    figure = Figure("Who stays, enters and leaves", "Size, on a log scale")
    names = [f"{FATES[fate].name}: {len(units):,}" for fate, units in wave.fates.items()]
    figure.named_rows(names, 14, showgrid=False).axis("x", showgrid=True)
    for row, (fate, units) in enumerate(wave.fates.items()):
        frame, look = changes.old if fate == DEAD else changes.new, FATES[fate]
        own = units[small_to_large(frame.size[units], 200)]
        jitter = 0.6 * (np.arange(len(own)) * 0.618 % 1 - 0.5)
        x, labels = np.maximum(frame.size[own], low), frame.labels_of(own)
        figure.places(
            look.name, x, row + jitter, look.colour, labels, symbol=look.symbol, showlegend=False
        )
    _log_axis(figure, "x", low, high)
    return figure.tabulated(
        ["Who", "Units"], ([FATES[fate].name, len(units)] for fate, units in wave.fates.items())
    )
