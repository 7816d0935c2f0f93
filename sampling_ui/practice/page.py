"""The Practice page: questions for a student, or homework for a teacher to set."""

import streamlit as st

from ..layout import widgets
from ..visit.state import Location, State
from . import homework, quiz

_VIEWS = {"": "Questions", "homework": "Set homework"}


def show(state: State) -> None:
    asked = st.query_params
    if state.arriving and "view" not in asked and ("proc" in asked or "topic" in asked):
        state[Location.view.of(state.page)] = ""
    bar = widgets.row()
    if widgets.views("Practice", _VIEWS, bar):
        homework.show(state, bar)
    else:
        quiz.show(state, bar)
