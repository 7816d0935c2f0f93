"""The laboratory for Ohlsson (1998)."""

from functools import partial

import numpy as np
import streamlit as st

from sampling_core.catalogue import find
from sampling_core.designs.specification import DesignSpec
from sampling_core.numerics.arrays import Floats
from sampling_core.numerics.measure import Measure
from sampling_core.numerics.pairs import largest_gap
from sampling_core.studies import ohlsson

from .. import text
from ..charts import colours
from ..charts.figure import Figure, thinned, whiskers
from ..charts.scene import Scene
from ..charts.studies import threshold_plane
from ..layout import widgets
from ..server.caches import studied
from ..server.design_cache import CachedDesign
from ..server.time_limits import watched
from ..text import LEGEND, written
from ..visit.sources import Source
from ..visit.state import State
from .population import lab_population
from .state import SequentialPoisson

_HEIGHT = "clamp(300px, 100vh - 370px, 560px)"
_PLAIN = {
    "N": "Units left to chance, N",
    "n": "Draws, n",
    "No. of iterations": "Samples drawn",
    "Pr(m = 0)": "Chance of an empty Poisson sample",
    "Y": "True total",
    "SD of srswr": "Standard error, equal chances with replacement",
    "SD of ppswr": "The same, by size with replacement",
    "SD of ŶHT from (2.5)": "The same, Poisson with Horvitz-Thompson",
    "σ from (2.10)": "The same for ŶS, by formula",
    **{f"Monte Carlo mean of Ŷ{k}": f"Mean of Ŷ{k}" for k in "RS"},
    **{f"Monte Carlo SD of Ŷ{k}": f"Standard error of Ŷ{k}" for k in "RS"},
    **{f"√(Monte Carlo mean of v(Ŷ{k}))": f"Root of Ŷ{k}'s mean variance estimate" for k in "RS"},
    **{f"Monte Carlo SD of v(Ŷ{k})": f"Spread of Ŷ{k}'s variance estimate" for k in "RS"},
}
"""The paper's names for its rows, in a student's words."""


def show(state: State) -> None:
    view = widgets.views(
        "Sequential Poisson lab",
        {
            "lines": "The same random numbers",
            "gap": "How far off target",
            "scope": "Out-of-scope units",
            "tables": "The paper's tables",
        },
    )
    source, n = lab_population(
        state, least=4 if view == "tables" else 20, most=100_000 if view == "tables" else 3_000
    )
    {"lines": _lines, "gap": _gap, "scope": _scope, "tables": _tables}[view](source, n, state.seed)


def _lines(source: Source, n: int, seed: int) -> None:
    widgets.paragraph(
        "Every unit is a point: its size, and its random number. Poisson sampling takes the points under a fixed line, however many "
        "they are. Sequential Poisson sampling turns that line until exactly n are under it. Pareto sampling bends it as well."
    )
    turn = widgets.slider(
        "Turn the middle line from Poisson's until it holds n",
        SequentialPoisson.turn,
        0,
        100,
        5,
        format="%d%%",
        width=480,
    )
    numbers = ohlsson.numbers_for(source.population, seed)
    design, curves = ohlsson.thresholds(source.population, n, numbers, turn / 100)
    for column, (key, curve) in zip(st.columns(3), curves.items(), strict=True):
        with column:
            title = find(key).name.removesuffix(" sampling")
            threshold_plane(
                title, design, numbers, curve, curves["poisson"] if find(key).fixed_size else None
            ).show(key, _HEIGHT)
    widgets.note(
        f"The aim is {design.selection.n:,} units, besides {len(design.selection.certain):,} take-all units that are not shown. Change the seed for new random numbers."
    )
    given = f"rng={seed}" if source.population.prn is None else "uniforms=population.prn"
    code = f"for key in {tuple(curves)}:\n    print(sc.design(key, population, n={n}).draw({given}).units)"
    widgets.take_away(source.script(code))


def _gap(source: Source, n: int, seed: int) -> None:
    widgets.paragraph(
        "The paper could only simulate πk. Computed exactly, the largest units get a little more than their target. Taking them for certain closes the gap."
    )
    cutoff = widgets.slider(
        "Take-all cut-off: units with nP above it are taken for certain",
        SequentialPoisson.cutoff,
        0.3,
        1.0,
        0.01,
        width=480,
    )
    figure = Figure("Exact πk minus its target", "Target πk")
    figure.rule("y", 0, dash="solid").axis("x", range=[0, 1.02])
    shown = [
        ("sequential-poisson", cutoff, colours.ACTUAL, "circle"),
        ("pareto", cutoff, colours.SELECTED, "square"),
    ]
    if cutoff < 1:
        shown.append(("sequential-poisson", 1.0, colours.OUT_OF_PLAY, "circle-open"))
    gaps = {}
    for key, at, colour, symbol in shown:
        with watched():
            cached = CachedDesign(source, DesignSpec(key, n, {"cutoff": at}))
            actual = studied(
                ("exact", key, n, at), partial(cached.design.inclusion, "exact"), source
            ).values
            target = cached.design.target
        units = np.argsort(target)[thinned(len(target))]
        name = find(key).name + ("" if at == cutoff else ", cut-off 1")
        gap, labels = (actual - target)[units], source.population.labels_of(units)
        figure.dots(name, target[units], gap, colour, labels, symbol=symbol, size=8)
        if at == cutoff:
            gaps[f"Largest gap, {name}"] = text.figure(largest_gap(actual, target)[1], 3)
            certain = len(cached.design.selection.certain)
    widgets.headline({"Take-all units": f"{certain:,}"} | gaps)
    figure.show("gap", _HEIGHT)
    widgets.take_away(
        source.script(
            f"design = sc.design('sequential-poisson', population, n={n}, cutoff={cutoff})\nprint(design.inclusion().values - design.target)"
        )
    )


def _scope(source: Source, n: int, seed: int) -> None:
    widgets.paragraph(
        "Some sampled units turn out not to belong to the survey. Drop them and go on down the ranked list: the net sample keeps its size."
    )
    population, numbers = source.population, ohlsson.numbers_for(source.population, seed)
    ranked = ohlsson.net_sample(population, n, numbers, []).ranked[: 2 * n + 20].tolist()
    labels = text.told_apart(population.labels)
    usual = ranked[n // 3 : n : max(n // 3, 1)][:2]
    field = SequentialPoisson.out_of_scope.of(
        source.key, n, seed, default=usual, valid=lambda units: set(units) <= set(ranked)
    )
    out = widgets.several("Units found to be out of scope", field, {k: labels[k] for k in ranked})
    net = ohlsson.net_sample(population, n, numbers, out)
    widgets.headline(
        {
            "Units contacted": f"{net.reached:,}",
            "Out of scope": f"{net.reached - n:,}",
            "Net sample": f"{len(net.units):,}",
        }
    )
    units = net.ranked[: net.reached + 8][-150:]
    places = np.arange(len(units)) + min(net.reached + 8, len(net.ranked)) - len(units)
    taken, sizes = np.isin(units, net.units), population.size[units]
    dropped = ~taken & (places < net.reached)
    figure = Figure(
        "The ranked list: take-all units first, then by random number over size", "Unit", "Size"
    )
    kinds = [
        ("Not needed", places >= net.reached, colours.OUT_OF_PLAY),
        ("In the first n", taken & (places < n), colours.ACTUAL),
        ("Added to make up", taken & (places >= n), colours.SELECTED),
        ("Out of scope", dropped, colours.REJECTED),
    ]
    Scene(population).unit_bars(figure, units, sizes, kinds)
    figure.dots("", np.flatnonzero(dropped), sizes[dropped], colours.INK, symbol="x", size=11)
    figure.rule("x", n - 0.5 - places[0], "The first n end here").log("y").show(
        "scope", "clamp(280px, 100vh - 400px, 520px)"
    )
    own = (
        f"np.random.default_rng({seed}).random(len(population))"
        if population.prn is None
        else "population.prn"
    )
    widgets.take_away(
        source.script(
            f"numbers, target = {own}, sc.design('sequential-poisson', population, n={n}).target\n"
            "keys = {unit: -1 if pi == 1 else numbers[unit] / pi for unit, pi in enumerate(target) if pi > 0}\n"
            f"print([unit for unit in sorted(keys, key=keys.get) if unit not in {out}][:{n}])  # positions from 0"
        )
    )


def _tables(source: Source, n: int, seed: int) -> None:
    if widgets.needs_y():
        return
    widgets.paragraph(
        f"The paper's own data are not public, so these are its tables on the current population, {source.title}, without its take-all units. "
        "ŶR is the Poisson ratio estimator, and ŶS the sequential Poisson estimator."
    )
    reps = widgets.slider("Samples drawn", SequentialPoisson.reps, 1_000, 20_000, 1_000, width=480)
    found = studied(
        ("ohlsson", n, reps, seed), lambda: ohlsson.study(source.population, n, reps, seed), source
    )
    design = CachedDesign(source, DesignSpec("sequential-poisson", n)).design
    units, estimators = st.columns(2, gap="large")
    with estimators:
        st.subheader("The estimators (Tables 1 and 3)")
        widgets.table(
            [],
            (
                [_PLAIN.get(name, name), written(value, digits=6)]
                for name, value in (found.table_1 | found.table_3).items()
            ),
            "lab-compact lab-words",
        )
        widgets.note(
            f"{LEGEND} The formula for ŶS is an approximation. {found.undefined:,} Poisson samples were too small for a variance estimate."
        )
    with units:
        exact = (
            studied(("exact", "sequential-poisson", n, 1.0), design.inclusion, source).values
            if design.selection.has_pi
            else np.full(len(design.target), np.nan)
        )
        _against_targets(source, design.target, exact, found.frequencies).show("table 2", 330)
        widgets.headline(
            {
                "The worst outlier in y/size (C1)": text.figure(found.c1, 2),
                "The largest target (C2)": text.figure(found.c2, 3),
            }
        )
        widgets.note("Both should be well below 1 for the estimate to be near normal.")
        rows = (
            [
                source.population.label(unit),
                f"{design.target[unit]:.3f}",
                f"{seen.value:.3f}",
                f"± {1.96 * (seen.error or 0):.3f}",
                text.figure(exact[unit]),
            ]
            for unit, seen in found.frequencies.items()
        )
        widgets.table(["Unit", "Target", "Simulated", "95% bounds", "Exact"], rows, "lab-compact")
    widgets.take_away(
        source.script(
            "# The tables use one set of random numbers for both designs, and leave the take-all units out of the total.\n"
            f"for key in ('poisson', 'sequential-poisson'):\n    design = sc.design(key, population, n={n})\n"
            f"    print(sc.simulate(design, reps={reps}, rng={seed}).summary()[['bias', 'sd', 'variance_mean']])\n"
            "print(design.approximate_variance('sequential-poisson') ** 0.5)  # formula (2.10)"
        )
    )


def _against_targets(
    source: Source, target: Floats, exact: Floats, seen: dict[int, Measure]
) -> Figure:
    units, places = list(seen), range(len(seen))
    labels = source.population.labels_of(units)
    figure = Figure("πk minus its target (Table 2)", "Units, from small to large")
    figure.named_axis("x", labels)
    bars = whiskers([1.96 * (m.error or 0) for m in seen.values()], colours.ACTUAL)
    gaps = np.array([m.value for m in seen.values()]) - target[units]
    figure.dots("Simulated, with 95% bounds", places, gaps, colours.ACTUAL, labels, error_y=bars)
    figure.dots(
        "Exact", places, (exact - target)[units], colours.SELECTED, labels, symbol="diamond"
    )
    return figure.rule("y", 0, dash="solid")
