"""Bueno's simulation study, filling in as it runs."""

from functools import partial

import streamlit as st

from sampling_core.estimators.totals.catalogue import HT
from sampling_core.populations.examples.generated import BUENO_CASES
from sampling_core.studies import bueno

from ..charts.curves import curve
from ..charts.figure import Figure
from ..layout import shell, widgets
from ..server.caches import studied
from ..visit import sources
from ..visit.sources import Source
from ..visit.state import State
from ..workbench import live_simulation
from .state import QSampling

_CHARTS = {
    "variance_increase": ("Design effect (Tables 7–12, 17–23)", 1),
    "coverage": ("Coverage (Tables 13–16, 24–32)", 0.95),
    "approximate_over_simulated": (
        "The formula's variance over the simulated one (Tables 3, 4)",
        1,
    ),
    "estimated_over_approximate": ("Mean variance estimate over the formula's (Tables 5, 6)", 1),
}
_OPENING = 3
"""Sample sizes that are simulated at once, so that there is a picture."""
Rows = dict[int, dict[str, bueno.Outcome]]


def show(state: State) -> None:
    with widgets.row("bottom", gap="medium"):
        case = widgets.select(
            "Study variable",
            QSampling.case,
            {number: f"{number}: {case.kind}" for number, case in BUENO_CASES.items()},
            width=220,
        )
        largest = widgets.select(
            "Sample sizes up to",
            QSampling.largest,
            {n: str(n) for n in bueno.SAMPLE_SIZES[4:]},
            width=150,
        )
        reps = widgets.select(
            "Samples at each",
            QSampling.reps,
            {count: f"{count:,}" for count in (1_000, 2_000, 5_000)},
            width=130,
        )

        def afresh() -> Rows:
            state.running = False
            return {}

        rows = state.cached(QSampling.study, (case, reps, state.seed), afresh)
        sizes, running = [n for n in bueno.SAMPLE_SIZES if n <= largest], state.running
        label = "Continue" if len(rows) > _OPENING else "Run the study"
        st.button(
            "Stop" if running else label,
            key="run",
            type="primary",
            disabled=set(sizes) <= rows.keys(),
            on_click=lambda: setattr(state, "running", not running),
        )
    source = sources.example(f"bueno-study-{case}")
    live_simulation.fragment(state, _view)(source, sizes, reps, rows)
    widgets.take_away(script_for(source, 100, reps, state.seed))


def script_for(source: Source, n: int, reps: int, seed: int) -> str:
    wanted = [(key, pair or HT) for key, pair in bueno.STRATEGIES.values()]
    return source.script(
        f"for key, estimator in {wanted}:\n"
        f"    result = sc.simulate(sc.design(key, population, n={n}), reps={reps}, rng={seed}, estimators=[estimator])\n"
        "    print(key, result.summary()[['design_effect', 'exact_design_effect']])"
    )


def _view(source: Source, sizes: list[int], reps: int, rows: Rows) -> None:
    with shell.part() as state:
        waiting = [n for n in sizes if n not in rows]
        for n in waiting[: max(_OPENING - len(rows), state.running)]:
            work = partial(bueno.study_at, source.population, n, reps, state.seed)
            rows[n] = studied(("bueno", n, reps, state.seed), work, source)
        if state.running and set(sizes) <= rows.keys():
            state.running = False
            st.rerun()
        done = [n for n in sizes if n in rows]
        st.progress(
            len(done) / len(sizes),
            f"{len(done)} of {len(sizes)} sample sizes simulated. Whiskers are two standard errors.",
        )
        for column, (field, (title, ideal)) in zip(
            [*st.columns(2), *st.columns(2)], _CHARTS.items(), strict=True
        ):
            figure = Figure(title, "n").axis("x", range=[0, done[-1] * 1.02]).rule("y", ideal)
            # At n = 1 the ratios are far off the scale of the rest, and there is no interval.
            shown = done if field == "variance_increase" else done[1:]
            for number, name in enumerate(
                list(bueno.STRATEGIES)[: 2 if ideal == 1 and "approximate" in field else None]
            ):
                curve(figure, number, name, shown, [getattr(rows[n][name], field) for n in shown])
            with column:
                (figure.log("y") if field == "variance_increase" else figure).show(field, 330)
        widgets.note(
            f"{source.about} So the figures are near the published ones, and not equal to them. As in the thesis, the intervals of systematic sampling use the simulated variance, which flatters its coverage."
        )
        usual = min(done, key=lambda n: abs(n - 100))
        if doubts := [
            [name, widgets.cautions(outcome.warnings)]
            for name, outcome in rows[usual].items()
            if outcome.warnings
        ]:
            widgets.table(
                [
                    "Strategy",
                    f"Why its coverage falls short on the study's population at n = {usual}",
                ],
                doubts,
                "lab-words",
            )
