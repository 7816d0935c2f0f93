"""The five steps, and the way from each to the next."""

import streamlit as st

import sampling_core as sc
from sampling_core.errors import OutOfTime
from sampling_core.numerics.notation import listing
from sampling_core.planning.study_variables import blanks_in

from ... import text
from ...layout import widgets
from ...visit.design_text import OWN
from ...visit.state import Location, State
from . import identity, needs, options, own_design, sample, sample_size
from .answers import step
from .brief import Brief

_STEPS = {
    "needs": ("1. Needs", needs.show),
    "options": ("2. Options", options.show),
    "size": ("3. Size", sample_size.show),
    "draw": ("4. Draw", sample.show),
    "estimate": ("5. Estimate", step.show),
}
_ONWARD = {
    "needs": ("options", "See the options"),
    "options": ("size", "Size the sample"),
    "size": ("draw", "Draw the sample"),
    "draw": ("estimate", "Enter the answers"),
}
_PLANNED = ("options", "size", "draw")


def show(state: State) -> None:
    with st.container(key="steps"):  # for history.js
        st.html(f'<i class="lab-steps" data-views="{" ".join(_STEPS)}"></i>')
    view = widgets.views("Plan a survey", {key: name for key, (name, _) in _STEPS.items()})

    def onward() -> None:
        next_view, label = _ONWARD[view]
        st.button(
            f"{label} →", type="primary", on_click=state.setter(Location.view.of("plan"), next_view)
        )

    brief = Brief(state, onward)
    identity.keep_in_link(brief)
    with st.container():  # always there, so that a notice moves no control to another place
        if view in _ONWARD:
            identity.warn_if_changed(brief, has_plan=view in _PLANNED)
            own_design.offer(brief)
    lost_choice = st.container()
    try:
        _STEPS[view][1](brief)
        if (
            view in _PLANNED
            and not brief.is_own
            and brief.choice not in ("", *brief.advice().tried)
        ):
            lost_choice.warning(
                "The design that you chose is not on offer with these settings, so the advised one is used."
            )
    except OutOfTime:
        st.warning(
            "The time ran out before this design's figures were worked out. Any of these is quicker."
        )
        _ways_out(brief, view)
    except sc.SamplingError as refusal:
        widgets.refuse(refusal)
        _ways_out(brief, view)


def _ways_out(brief: Brief, view: str) -> None:
    state = brief.state
    population = brief.source.population
    if blank := [k for k in state[brief.ys_field] if len(blanks_in(population, brief.columns[k]))]:
        rest = [k for k in state[brief.ys_field] if k not in blank]
        names = listing([text.short(brief.columns[k], 30) for k in blank], 3)
        st.button(
            text.markdown(f"Plan without {names}"), on_click=state.setter(brief.ys_field, rest)
        )
        return
    with widgets.row():
        if brief.choice:
            st.button("Use the advised design", on_click=brief.choose, args=("",))
        if brief.is_own and brief.own and not brief.goal and state.n != brief.own.spec.n:
            st.button(f"Go back to n = {brief.own.spec.n:,}", on_click=brief.choose, args=(OWN,))
        if brief.goal:
            st.button("Start from a sample size", on_click=brief.start_from, args=("n",))
        if view != "needs":
            st.button(
                "Change what you ask for", on_click=state.setter(Location.view.of("plan"), "needs")
            )
