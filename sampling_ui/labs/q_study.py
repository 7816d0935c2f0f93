"""Bueno's simulation study, filling in as it runs."""

from functools import partial

import streamlit as st

from sampling_core.populations.examples.generated import BUENO_CASES
from sampling_core.studies import bueno

from ..charts.curves import curve
from ..charts.figure import Figure
from ..layout import shell, widgets
from ..server.caches import studied
from ..visit import sources
from ..visit.sources import Source, study_code
from ..visit.state import State
from ..workbench import live_simulation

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
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        case = widgets.select(
            "Study variable",
            "case",
            {number: f"{number}: {case.kind}" for number, case in BUENO_CASES.items()},
            link="case",
            width=220,
        )
        largest = widgets.select(
            "Sample sizes up to",
            "largest",
            {n: str(n) for n in bueno.SAMPLE_SIZES[4:]},
            400,
            link="largest",
            width=150,
        )
        reps = widgets.select(
            "Samples at each",
            "replicates",
            {count: f"{count:,}" for count in (1_000, 2_000, 5_000)},
            5_000,
            link="samples",
            width=130,
        )
        if state.kept.get("study", (None,))[0] != (key := (case, reps, state.seed)):
            state.kept["study"], state.choices["running"] = (key, {}), False
        rows, sizes = state.kept["study"][1], [n for n in bueno.SAMPLE_SIZES if n <= largest]
        running = state.choices.get("running", False)
        label = "Stop" if running else "Continue" if len(rows) > _OPENING else "Run the study"
        st.button(
            label,
            key="run",
            type="primary",
            disabled=set(sizes) <= rows.keys(),
            on_click=lambda: state.choices.update(running=not running),
        )
    source = sources.example(f"bueno-study-{case}")
    live_simulation.fragment(state, _view)(source, sizes, reps, rows)
    widgets.take_away(
        study_code(source, "bueno", f"study_at(population, n=100, reps={reps}, seed={state.seed})")
    )


def _view(source: Source, sizes: list[int], reps: int, rows: Rows) -> None:
    with shell.part() as state:
        waiting = [n for n in sizes if n not in rows]
        for n in waiting[: max(_OPENING - len(rows), bool(state.choices.get("running")))]:
            work = partial(bueno.study_at, source.population, n, reps, state.seed)
            rows[n] = studied(("bueno", n, reps, state.seed), work, source)
        if state.choices.get("running") and set(sizes) <= rows.keys():
            state.choices["running"] = False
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
            widgets.table([f"At n = {usual}", "Why coverage falls short"], doubts, "lab-words")
