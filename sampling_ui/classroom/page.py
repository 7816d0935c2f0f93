"""The teacher's Classroom page, and the students' Join page. With a room's code in its address, either is a student's."""

import streamlit as st

from ..layout import shell, widgets
from ..visit.state import State, current
from . import phone, projector
from .rooms import CODE_LENGTH, tidied
from .state import Classroom


def show(page: str = "classroom") -> None:
    state = current()
    if state.page != page:  # arriving, so the address decides
        code = state[Classroom.code] = tidied(st.query_params.get("room", ""))
        state[Classroom.seat] = phone.seat_for(state, code) if code else None
    if seat := state[Classroom.seat]:
        state[Classroom.code] = seat.code
    is_a_student = page == "join" or bool(state[Classroom.code])
    with shell.page(page, menu=not is_a_student):
        if state[Classroom.code]:
            state.linked["room"] = state[Classroom.code]
        if seat:
            phone.show(seat)
            if seat.room.closed:
                st.button("Join another room", on_click=state.setter(Classroom.seat, None))
        elif is_a_student:
            st.title("Join the class")
            _join_field(state, f"The {CODE_LENGTH} letters on the projector")
        else:
            projector.show(
                state, lambda: _join_field(state, f"Student? Type the {CODE_LENGTH} letters")
            )


def _join_field(state: State, placeholder: str) -> None:
    def join() -> None:
        if code := st.session_state["room code"].strip():
            state[Classroom.seat] = phone.seat_for(state, code)

    with st.form("join", border=False, width="content"), widgets.row():
        st.text_input(
            "Room code",
            key="room code",
            placeholder=placeholder,
            label_visibility="collapsed",
            width=245,
            autocomplete="off",
        )
        st.form_submit_button("Join", on_click=join)
