"""The Classroom page. With a room's code in its address it is a student's, and otherwise the teacher's."""

import streamlit as st

from ..layout import shell, widgets
from ..visit.state import State, current
from . import phone, projector
from .rooms import CODE_LENGTH
from .state import Classroom


def show() -> None:
    state = current()
    if state.page != "classroom":  # arriving, so the address decides
        code = st.query_params.get("room")
        state[Classroom.seat] = phone.seat_for(state, code) if code else None
    seat = state[Classroom.seat]
    with shell.page("classroom", menu=seat is None):
        if seat is None:
            projector.show(state, lambda: _join_field(state))
            return
        state.linked["room"] = seat.code
        phone.show(seat)
        if seat.room.closed:
            st.button("Join another room", on_click=state.setter(Classroom.seat, None))


def _join_field(state: State) -> None:
    def join() -> None:
        if code := st.session_state["room code"].strip():
            state[Classroom.seat] = phone.seat_for(state, code)

    with st.form("join", border=False, width="content"), widgets.row():
        st.text_input(
            "Room code",
            key="room code",
            placeholder=f"Student? Type the {CODE_LENGTH} letters",
            label_visibility="collapsed",
            width=225,
            autocomplete="off",
        )
        st.form_submit_button("Join", on_click=join)
