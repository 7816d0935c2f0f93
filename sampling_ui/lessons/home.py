"""The home page: drawing in proportion to size does not give probabilities proportional to size."""

import streamlit as st

import sampling_core as sc
from sampling_core.designs.specification import DesignSpec

from .. import text
from ..charts.probabilities import against_target
from ..layout import shell, widgets
from ..server.design_cache import CachedDesign
from ..visit import sources
from ..visit.state import State
from ..workbench import live_simulation
from .state import Course

_RIVALS = {"yates-grundy": "One after another, by size", "brewer": "Brewer's procedure"}
_OPENING_SAMPLES = 20_000


def show(state: State) -> None:
    st.title("Drawing in proportion to size is not enough")
    st.markdown(
        "Four units have sizes 1, 2, 3 and 4, and we want two of them, each with a chance proportional to its size: "
        "**0.2, 0.4, 0.6 and 0.8**. Drawing them one after another in proportion to size, as "
        "`numpy.random.choice(replace=False, p=...)` does, misses those targets. Brewer's procedure hits them."
    )
    designs = [CachedDesign(sources.example("book-4"), DesignSpec(key, 2)) for key in _RIVALS]
    runs = live_simulation.runs_for(state, designs, state.seed, [], opening=0)
    if not state[Course.welcomed]:
        state[Course.welcomed] = state.running = True
        state[live_simulation.Live.stop_at] = _OPENING_SAMPLES
    with widgets.row():
        live_simulation.buttons(state, runs)
    live_simulation.fragment(state, _race)(designs, runs)
    with widgets.row("top"):
        first_steps = {"proc": "brewer", "tab": "steps"}
        widgets.link("draw_by_draw", "**Watch Brewer draw a sample →**", first_steps)
        widgets.link("lessons", "**Start the lessons →**")
        widgets.link("catalogue", f"**Browse all {len(sc.procedures())} procedures →**")
        widgets.link("population", "**Bring your own data →**")
    widgets.take_away(
        "for key in ('yates-grundy', 'brewer'):\n    design = sc.design(key, [1, 2, 3, 4], n=2)\n"
        f"    print(design.inclusion().values, sc.simulate(design, {runs[0].reps or _OPENING_SAMPLES}, rng={state.seed}).frequencies)"
    )


def _race(designs: list[CachedDesign], runs: list[live_simulation.KeptRun]) -> None:
    with shell.part() as state:
        live_simulation.advance(state, runs)
        for column, (key, title), cached, run in zip(
            st.columns(2, gap="large"), _RIVALS.items(), designs, runs, strict=True
        ):
            design: sc.Design = cached.design
            seen = run.result().frequencies if run.reps else 0 * design.target
            exact = cached.inclusion().values
            with column:
                names = (f"Share of {run.reps:,} simulated samples", "Target")
                chart = against_target(title, design.population, seen, design.target, names)
                chart.axis("y", range=[0, 1]).axis("x", "Unit (and its size)").show(
                    key, "clamp(260px, 100vh - 390px, 560px)"
                )
                verdict = (
                    "on target"
                    if design.procedure.strict
                    else "too much for the small units, too little for the largest"
                )
                widgets.labelled(
                    "exact",
                    f"In the long run: {', '.join(text.figure(p, 3) for p in exact)}: {verdict}.",
                )
