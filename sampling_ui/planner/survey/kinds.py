"""The planner's first question: what kind of survey this is."""

import re

import streamlit as st

from sampling_core.populations.columns import words_of
from sampling_core.populations.examples import EXAMPLES

from ... import text
from ...layout import widgets
from ...visit import sources
from ...visit.fields import Field
from ...visit.state import Location, State, bound
from ..state import LIST, VILLAGES, WAVE, Survey, need

_NAMES = {
    LIST: "From a list of all the units",
    VILLAGES: "Households, from a list of villages",
    WAVE: "Next year's sample",
}
_HOUSEHOLDS = re.compile(
    r"\b(households?|hhs?|dwellings?|homes|houses|families|m[ée]nages|hogares|viviendas|domic[íi]lios|haushalte)\b"
)


class _Kinds:
    declined = Field(False, private=True)


def counts_households(state: State) -> bool:
    return bool(_HOUSEHOLDS.search(words_of(state.source.population.roles.get("size", ""))))


def choose(state: State, kind: str) -> None:
    """For a callback. No other example is a list of villages."""
    state[Survey.kind] = kind
    state[Location.view.of("plan")] = "needs"
    if kind == VILLAGES and state.source.kind in EXAMPLES and not counts_households(state):
        state.use(sources.example("villages"))


def plan_a_first_wave(state: State) -> None:
    choose(state, LIST)
    state[need("repeated")] = True


def ask(state: State) -> None:
    with widgets.row():
        st.html("<b>What kind of survey is this?</b>", width="content")
        st.segmented_control(
            "What kind of survey is this?",
            list(_NAMES),
            format_func=_NAMES.__getitem__,
            required=True,
            label_visibility="collapsed",
            **bound("survey kind", state[Survey.kind], lambda kind: choose(state, kind)),
        )


def suggest_villages(state: State) -> None:
    """Otherwise they would be told how many villages to draw, for a total of one answer from each."""
    declined = _Kinds.declined.of(state.source.key)
    if state[Survey.kind] != LIST or state[declined] or not counts_households(state):
        return
    size = text.short(state.source.population.roles["size"], 24)
    with widgets.row(wrap=False):
        widgets.warn(
            f"The column '{size}' suggests a list of villages. This plan is for one answer from each row. Will you interview households?"
        )
        st.button(
            "Yes, plan for households", type="primary", on_click=choose, args=(state, VILLAGES)
        )
        st.button("No", on_click=state.setter(declined, True))
