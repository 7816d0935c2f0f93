"""The five steps of each kind of survey, and the way from each to the next."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

import sampling_core as sc
from sampling_core.errors import OutOfTime

from ...layout import widgets
from ...visit.state import Location, State, in_link
from ..state import LIST, VILLAGES, WAVE, Survey
from . import identity, kinds, needs, options, own_design, sample, sample_size
from .answers import step
from .brief import Brief
from .outline import SurveyOutline
from .villages import draw, dry_run, goal, likeness, trade
from .villages.brief import VillageBrief
from .waves import changes, files, renewal, turnover
from .waves.brief import WaveBrief

_VIEWS = ("needs", "options", "size", "draw", "estimate")
"""Every kind has these in its address, whatever it calls them."""


class _PlannerStep(NamedTuple):
    name: str
    show: Callable[[Any], None]
    onward: str = ""
    """The button that leads to the next."""


_KINDS: dict[str, tuple[type[SurveyOutline], list[_PlannerStep]]] = {
    LIST: (
        Brief,
        [
            _PlannerStep("Needs", needs.show, "See the options"),
            _PlannerStep("Options", options.show, "Size the sample"),
            _PlannerStep("Size", sample_size.show, "Draw the sample"),
            _PlannerStep("Draw", sample.show, "Enter the answers"),
            _PlannerStep("Estimate", step.show),
        ],
    ),
    VILLAGES: (
        VillageBrief,
        [
            _PlannerStep("Needs", goal.show, "Say how alike neighbours are"),
            _PlannerStep("Neighbours", likeness.show, "Size the sample"),
            _PlannerStep("Size", trade.show, "Draw the clusters"),
            _PlannerStep("Draw", draw.show, "Enter the answers"),
            _PlannerStep("Estimate", partial(step.show, dry_run=dry_run.show)),
        ],
    ),
    WAVE: (
        WaveBrief,
        [
            _PlannerStep("Files", files.show, "See what has changed"),
            _PlannerStep("Changes", changes.show, "Choose how much to renew"),
            _PlannerStep("Renewal", renewal.show, "Draw the new sample"),
            _PlannerStep("Draw", turnover.show, "Enter the answers"),
            _PlannerStep("Estimate", step.show),
        ],
    ),
}


def show(state: State) -> None:
    with st.container(key="steps"):  # for history.js
        st.html(f'<i class="lab-steps" data-views="{" ".join(_VIEWS)}"></i>')
    outline_of, steps = _KINDS[in_link(Survey.kind)]
    names = {view: f"{k + 1}. {steps[k].name}" for k, view in enumerate(_VIEWS)}
    place, location = _VIEWS.index(widgets.views("Plan a survey", names)), Location.view.of("plan")

    def onward() -> None:
        go = state.setter(location, _VIEWS[place + 1])
        st.button(f"{steps[place].onward} →", type="primary", on_click=go)

    outline = outline_of(state, onward)
    own = outline if isinstance(outline, Brief) else None
    identity.keep_in_link(outline)
    with st.container():  # always there, so that a notice moves no control to another place
        if not place:
            kinds.ask(state)
        if steps[place].onward:
            # Only the advice is too slow to work out on the first step.
            identity.warn_if_changed(outline, has_plan=bool(place) or not own)
            kinds.suggest_villages(state)
            if own:
                own_design.offer(own)
    lost_choice = st.container()
    try:
        steps[place].show(outline)
        if own and place and steps[place].onward and own.has_lost_its_choice():
            lost_choice.warning(
                "The design that you chose is not on offer with these settings, so the advised one is used."
            )
    except sc.SamplingError as refusal:
        if isinstance(refusal, OutOfTime):
            st.warning(
                "The time ran out before this design's figures were worked out. Any of these is quicker."
            )
        else:
            widgets.refuse(refusal)
        with widgets.row():
            outline.ways_out(refusal)
            if place:
                label = "Change what you ask for" if own else "Back to step 1"
                st.button(label, on_click=state.setter(location, _VIEWS[0]))
