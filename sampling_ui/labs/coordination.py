"""The laboratory for permanent random numbers and rotation."""

from collections.abc import Hashable, Sequence

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core.catalogue import find
from sampling_core.numerics.arrays import Floats, membership
from sampling_core.numerics.measure import Measure
from sampling_core.studies import coordination, rotation

from .. import text
from ..charts import colours
from ..charts.curves import curve
from ..charts.figure import Figure, thinned
from ..charts.studies import units_by_periods
from ..layout import widgets
from ..server.caches import studied
from ..text import written
from ..visit.sources import Source
from ..visit.state import State
from . import two_years
from .population import lab_population
from .state import Coordination

_REPS = 400
_UNITS_AT_FULL_REPS = 2_000
_FEWEST_REPS = 10
_MOST_UNITS = 50_000
_PERIODS = 12
_NAMES = {key: find(key).name.removesuffix(" sampling") for key in coordination.KEYS}


def show(state: State) -> None:
    view = widgets.views(
        "Coordination",
        {
            "real": "Two years",
            "changing": "Births, deaths and growth",
            "surveys": "Two surveys",
            "rotation": "Three ways to rotate",
        },
    )
    if view == "surveys":
        _surveys(*lab_population(state, most=_MOST_UNITS), state.seed)
    else:
        {"real": _real, "changing": _changing, "rotation": _rotation}[view](state)


def _reps(units: int, most: int = _REPS) -> int:
    return max(min(most, most * _UNITS_AT_FULL_REPS // units), _FEWEST_REPS)


def _real(state: State) -> None:
    years = two_years.chosen(state, _MOST_UNITS)
    widgets.paragraph(
        f"{years.about} If each {years.noun} keeps its random number, "
        "far more of the sample stays than by chance, and every unit still has the right probability in both years."
    )
    most = min(
        max(120, years.sizes.shape[1] // 20 // 5 * 5), int((years.sizes > 0).sum(axis=1).min()) - 1
    )
    size = (
        Coordination.n
        if most >= Coordination.n.default
        else Coordination.n.of(most, default=max(most // 2, 1))
    )
    n = widgets.slider(
        "Sample size", size, *((10, most, 5) if most >= 120 else (1, most, 1)), width=480
    )
    _overlaps(years.sizes, n, state.seed, years.key, years.names, years.code, years.labels)


def _changing(state: State) -> None:
    source, n = lab_population(state, most=_MOST_UNITS)
    widgets.paragraph(
        f"Starting from {source.title}, units are born, die, grow and shrink at random. A new unit gets a new random number, and the others keep theirs."
    )
    columns = iter(st.columns(4))
    with next(columns):
        periods = widgets.slider("Periods", Coordination.periods, 2, 8)
    rates = {}
    for one, label, most in (
        (Coordination.births, "Births a period", 30),
        (Coordination.deaths, "Deaths a period", 30),
        (Coordination.change, "Typical change of size", 80),
    ):
        with next(columns):
            rates[one.link] = widgets.slider(label, one, 0, most, 5, format="%d%%") / 100
    sizes = coordination.changing_periods(source.population.size, periods, seed=state.seed, **rates)
    code = f"{source.code}\n\n{text.source(coordination.changing_periods)}\nsizes = changing_periods(population.size, {periods}, seed={state.seed}, **{rates})"
    born = (f"new {k + 1}" for k in range(sizes.shape[1] - len(source.population)))
    labels = [*source.population.labels, *born]
    _overlaps(sizes, n, state.seed, (source.key, periods, *rates.values()), [], code, labels)


def _overlaps(
    sizes: Floats,
    n: int,
    seed: int,
    key: Hashable,
    periods: list[str],
    code: str,
    labels: Sequence[str],
) -> None:
    reps = _reps(sizes.shape[1])

    def measure() -> dict[bool, list[Measure]]:
        return {
            permanent: [
                coordination.overlap(
                    coordination.histories(name, sizes, n, reps, seed, permanent=permanent), n
                )
                for name in _NAMES
            ]
            for permanent in (True, False)
        }

    found = studied(("overlap", key, n, seed), measure)
    left, right = st.columns([2, 3], gap="medium")
    with left:
        figure = (
            Figure("Share of the sample that stays")
            .named_axis("x", [name.replace("Sequential", "Seq.") for name in _NAMES.values()])
            .axis("y", tickformat=".0%", range=[0, 1.08])
        )
        for permanent, name, colour in (
            (True, "Permanent numbers", colours.ACTUAL),
            (False, "Independent samples", colours.OUT_OF_PLAY),
        ):
            figure.bars(
                name,
                range(4),
                [m.value for m in found[permanent]],
                colour,
                list(_NAMES.values()),
                outlined=permanent,
                texttemplate="%{y:.0%}",
                textposition="outside",
            )
        figure.layout["barmode"] = "group"
        figure.show("overlap", 370)
        widgets.labelled(
            "simulated",
            f"From {reps} repeats, with standard errors up to {max(m.error or 0 for ms in found.values() for m in ms):.1%}.",
        )
    with right:
        with widgets.row():
            name = widgets.select(
                "Procedure", Coordination.procedure, _NAMES, label_visibility="collapsed", width=200
            )
            permanent = widgets.switch(
                "Numbers", Coordination.permanent, {True: "Permanent numbers", False: "Independent"}
            )
        held = coordination.histories(name, sizes, n, 1, seed, permanent=permanent)[:, 0]
        ever = np.flatnonzero(held.any(axis=0))
        units = ever[thinned(len(ever), 70)]
        title = (
            f"One history ({len(units)} of the {len(ever)} units ever drawn)"
            if len(units) < len(ever)
            else "One history, for every unit ever drawn"
        )
        units_by_periods(
            title, held[:, units], [labels[unit] for unit in units], sizes[:, units] > 0, periods
        ).show("history", 330)
    widgets.take_away(
        f"{code}\nrng = np.random.default_rng({seed})\nnumbers = rng.random(sizes.shape[1] + 1)\nfor size in sizes:  # the one history\n"
        f"    print(np.sort(sc.design({name!r}, size, n={n}).draw(uniforms=numbers).units) + 1)"
        + ("" if permanent else "\n    numbers = rng.random(len(numbers))")
    )


def _surveys(source: Source, n: int, seed: int) -> None:
    widgets.paragraph(
        "Two surveys share the random numbers, but the second starts further round the circle from 0 to 1. That spares most units from being asked twice."
    )
    shift = widgets.slider(
        "Shift of the second survey", Coordination.shift, 0.0, 1.0, 0.05, width=480
    )
    sizes, shifts = source.population.size[None], [k / 20 for k in range(21)]
    found = studied(
        ("shifts", n, seed),
        lambda: {
            key: coordination.shifted_overlaps(key, sizes, n, shifts, _reps(sizes.size, 200), seed)
            for key in _NAMES
        },
        source,
    )
    target = sc.design("poisson", source.population, n).target
    figure = Figure("Share of the sample that is in both surveys (simulated)", "Shift").axis(
        "y", tickformat=".0%", rangemode="tozero"
    )
    for number, (key, points) in enumerate(found.items()):
        curve(figure, number, _NAMES[key], shifts, points)
    widgets.headline(
        {
            f"{_NAMES[key]}, %": written(points[round(20 * shift)], 100)
            for key, points in found.items()
        }
    )
    figure.rule(
        "y", coordination.independent_overlap(target), "Independent Poisson samples (exact)"
    ).rule("x", shift, colour=colours.OUT_OF_PLAY, dash="dot").show("shifts", 370)
    widgets.take_away(
        source.script(
            f"design = sc.design('poisson', population, n={n})\nshares = []\nfor numbers in np.random.default_rng({seed}).random((200, len(population))):\n"
            f"    first, second = (design.draw(uniforms=(numbers - shift) % 1).units for shift in (0, {shift}))\n"
            f"    shares.append(len(np.intersect1d(first, second)) / {n})\nprint(np.mean(shares))"
        )
    )


def _rotation(state: State) -> None:
    ways = {
        "exhaustion": "I. Move along the list",
        "oldest": "II. Replace the oldest draw (Fellegi)",
        "strata": "III. Redraw one stratum",
    }
    way = widgets.switch("Way", Coordination.way, ways)
    size = np.sort(sc.generate_population(16, skew=0.45).size)
    rng = np.random.default_rng(state.seed)
    left, right = st.columns(2)
    with left:
        n = widgets.slider("Sample size", Coordination.rotation_n, 2, 4)
    if way == "exhaustion":
        with right:
            pace = widgets.slider(
                "How far the comb moves each period, in gaps between teeth",
                Coordination.pace,
                0.02,
                0.3,
                0.02,
            )
        samples = rotation.by_exhaustion(size, n, _PERIODS, pace, rng)
        code = (
            f"design, start = sc.design('systematic', size, n={n}), rng.random()\nfor period in range({_PERIODS}):\n"
            f"    print(design.draw(uniforms=[(start + {pace} * period) % 1]).units + 1)"
        )
        words = "The comb of a systematic sample slides along the ruler. A unit stays until its tooth has slid past it, so large units stay longer. Every period's sample is exactly πps."
    elif way == "oldest":
        working = studied(
            ("fellegi", n), lambda: rotation.fellegi_working(size, n, _PERIODS + n - 1)
        )
        samples = rotation.by_oldest_draw(working, n, rng)
        code = (
            "# The library draws a first period. It has no call for the later draws that replace the oldest.\n"
            f"design = sc.design('fellegi', size, n={n})\nprint(design.draw(rng).units + 1, design.inclusion().values)"
        )
        words = f"Every draw is proportional to size, so the latest {n} draws are always a πps sample. A unit stays {n} periods whatever its size, unless it is drawn again as it leaves."
    else:
        samples = rotation.by_strata(size, n, _PERIODS, rng)
        code = (
            f"\n{text.source(rotation.by_strata)}\nprint(by_strata(size, {n}, {_PERIODS}, rng) + 1)"
        )
        words = f"There are {n} strata with one unit from each, and one stratum is drawn afresh each period. It works with any procedure, but the same unit may simply come up again."
    widgets.paragraph(words)
    units_by_periods(
        "Sixteen generated units, from small to large",
        membership(samples, len(size)),
        [str(k + 1) for k in range(len(size))],
    ).show("rotation", 400)
    widgets.take_away(
        f"size = np.sort(sc.generate_population(16, skew=0.45).size)\nrng = np.random.default_rng({state.seed})\n{code}"
    )
