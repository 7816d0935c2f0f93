"""Precision against the sample size."""

from collections.abc import Mapping
from functools import partial

import streamlit as st

import sampling_core as sc
from sampling_core.planning import precision
from sampling_core.planning.remedies import caveats_of
from sampling_core.planning.strategies import NAMES, Strategy
from sampling_core.simulation.measure import Measure

from ..charts.curves import curve
from ..charts.figure import Figure
from ..layout import widgets
from ..server.caches import studied
from ..visit.sources import study_code
from ..visit.state import State, remembered
from .caveats import show_caveats

_MOST_CURVES = 8


def show(state: State, chosen: list[str]) -> None:
    source, sizes = state.source, precision.size_grid(state.source.population, state.n)
    usual = [
        strategy
        for strategy in (
            "systematic",
            "rao-sampford",
            "poisson",
            "q-sampling",
            "srs",
            "srs:ratio",
            "multinomial",
        )
        if strategy in chosen
    ] or chosen[:_MOST_CURVES]
    with st.container(horizontal=True):
        shown = st.multiselect(
            "Curves",
            chosen,
            format_func=NAMES.__getitem__,
            max_selections=_MOST_CURVES,
            **remembered("curves", usual, lambda old: set(old) <= set(chosen)),
        )
        goal = (
            st.number_input(
                "Target error, %", 0.01, 100.0, step=0.5, width=160, **remembered("goal", 2.0)
            )
            / 100
        )
    curves = {
        s: studied(
            ("precision", s, tuple(sizes), state.seed),
            partial(precision.curve, source.population, s, sizes, state.seed),
            source,
        )
        for s in shown
    }
    left, right = st.columns([5, 2])
    figure = (
        Figure("Typical error, as a share of the total (the CV)", "Sample size n")
        .log("x")
        .log("y")
        .axis("y", tickformat=".3~%")
    )
    for number, (strategy, points) in enumerate(curves.items()):
        curve(figure, number, NAMES[strategy], list(points), list(points.values()))
    with left:
        figure.rule("y", goal, "Target").show("precision", 420)
    with right:
        needed = {
            s: studied(
                ("needed", s, tuple(sizes), goal, state.seed),
                partial(_needed, source.population, s, points, goal, state.seed),
                source,
            )
            for s, points in curves.items()
        }
        widgets.table(["Strategy", "n needed"], ([NAMES[s], n] for s, (n, _) in needed.items()))
        widgets.note(
            "Each n is worked out to reach the target. A point with a whisker is simulated. "
            "An n with ≈ rests on an approximate or simulated variance, and the others on an exact one."
        )
    show_caveats({NAMES[s]: caveats for s, (_, caveats) in needed.items()})
    widgets.take_away(
        study_code(
            source,
            "precision",
            f"curve(population, {next(iter(shown), 'srs')!r}, {sizes}, seed={state.seed})",
            "planning",
        )
    )


def _needed(
    population: sc.Population, strategy: str, points: Mapping[int, Measure], goal: float, seed: int
) -> tuple[str, tuple[str, ...]]:
    """The n that reaches the goal, and what to beware of at that n, or at the largest one tried."""
    if not points:
        return "does not apply", ()
    n = precision.size_needed(population, strategy, points, goal, seed)
    made = Strategy.on(population, n or max(points), strategy)
    error = precision.precision_of(made, seed).squared_error
    mark = "≈ " * (error.method != "exact")
    return f"{mark}{n:,}" if n else f"over {max(points):,}", caveats_of(made, error)
