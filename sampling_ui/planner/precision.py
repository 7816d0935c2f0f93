"""Precision against the sample size."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core.errors import OutOfTime
from sampling_core.numerics.measure import Measure
from sampling_core.planning.forecast import Forecaster, PrecisionGoal
from sampling_core.planning.remedies import caveats_of
from sampling_core.planning.sample_size import PrecisionCurve
from sampling_core.planning.strategies import NAMES, SRS, Strategy
from sampling_core.planning.study_variables import variables_of
from sampling_core.progress import tracked

from ..charts.curves import curve
from ..charts.figure import Figure
from ..layout import widgets
from ..server.caches import studied
from ..visit.state import State, remembered
from .advice import TOO_SLOW, show_caveats
from .state import LEAST_CV, MOST_CV, Compare

_MOST_CURVES = 8
_USUAL = ("systematic", "rao-sampford", "poisson", "q-sampling", "srs", "srs:ratio", "multinomial")
_ON_POISSON = (
    " The estimate of Poisson sampling is corrected for how many units happened to be drawn."
)


class _Needed(NamedTuple):
    n: int | None
    point: Measure | None
    """The CV at that n."""
    caveats: tuple[str, ...]
    why_none: str = "out of reach"

    @property
    def shown(self) -> str:
        if self.point is None:
            return self.why_none
        return f"{self.n:,}" if self.point.method == "exact" else f"≈ {self.n:,}"


def show(state: State, chosen: list[str]) -> None:
    source = state.source
    usual = chosen
    if len(chosen) > _MOST_CURVES:
        usual = [strategy for strategy in _USUAL if strategy in chosen] or chosen[:_MOST_CURVES]
    with widgets.row("top"):
        curves = Compare.curves.of(
            default=usual, valid=lambda old: set(old) <= set(chosen) and len(old) <= _MOST_CURVES
        )
        names = {key: NAMES[key] for key in chosen}
        shown = widgets.several(
            "Strategies to show in the chart", curves, names, max_selections=_MOST_CURVES, wrap=True
        )
        field = remembered(Compare.percent)
        goal = (
            st.number_input("Typical error, %", LEAST_CV, MOST_CV, step=0.5, width=160, **field)
            / 100
        )
    left, right = st.columns([5, 2])
    figure = Figure("Typical error, as a share of the total (the CV)", "Sample size n")
    figure.log("x").log("y").axis("y", tickformat=".3~%")
    sizes = _sizes(source.population, state.n)
    needed = {}
    for number, key in enumerate(shown):
        work = partial(_needed, source.population, key, goal)
        trace = partial(_points, source.population, key, sizes)
        try:
            one = studied(("needed", key, goal), work, source)
            points = studied(("precision", key, sizes), trace, source)
        except OutOfTime:
            one, points = _Needed(None, None, (TOO_SLOW,), "not known"), {}
        needed[key] = one
        if one.n and one.point:
            points = dict(sorted((points | {one.n: one.point}).items()))
        curve(figure, number, NAMES[key], list(points), list(points.values()))
    with left:
        figure.rule("y", goal, "Target").show("precision", 420)
    with right:
        widgets.table(
            ["Strategy", "n needed"], ([NAMES[key], one.shown] for key, one in needed.items())
        )
        widgets.note(
            "Each n is the smallest sample that reaches the target. We do not count on a lucky order of the list. "
            "≈ marks an n that is not exact, and a short vertical line marks a point that is simulated."
            + (_ON_POISSON if "poisson" in shown else "")
        )
    show_caveats(
        {
            NAMES[key] + (f", at n = {one.n:,}" if one.n else ""): one.caveats
            for key, one in needed.items()
        }
    )
    widgets.take_away(
        source.script(
            f"for strategy in {[key for key, one in needed.items() if one.n] or [SRS]}:\n"
            f"    n = sc.sample_size(strategy, population, cv={goal:g})\n    print(strategy, n, n.curve)"
        )
    )


def _sizes(population: sc.Population, n: int) -> tuple[int, ...]:
    most = max(min(population.with_a_size - 1, max(4 * n, 1_000), 2_000), 1)
    return tuple(sorted({round(size) for size in np.geomspace(min(2, most), most, 12)}))


def _curve(population: sc.Population, key: str) -> PrecisionCurve:
    return PrecisionCurve(
        Strategy.named(key), Forecaster(population, variables_of(population, None))
    )


def _points(population: sc.Population, key: str, sizes: Sequence[int]) -> dict[int, Measure]:
    found = _curve(population, key)
    return {
        n: point.cvs[0] for n in tracked(sizes, f"Precision of {key}") if (point := found.at(n))
    }


def _needed(population: sc.Population, key: str, goal: float) -> _Needed:
    """With what to beware of at that n."""
    found = _curve(population, key)
    try:
        n = found.least(PrecisionGoal(goal))
    except OutOfTime:
        raise
    except sc.SamplingError as refusal:
        return _Needed(None, None, (str(refusal),))
    promise = found.promise(found.applied(n), None)
    caveats = (*promise.luck(), *caveats_of(promise.applied, promise.forecast.given[0]))
    return _Needed(n, promise.forecast.cvs[0], caveats)
