"""A student's screen. It is kept light, because a hundred of them ask the server for news at once."""

import streamlit as st

import sampling_core as sc

from ..browser import clock
from ..layout import shell, widgets
from ..visit import cookies
from ..visit.state import State
from .rooms import ROOMS, Room, Seat

_FASTEST_TICK = 1.0
_TICKS_A_SECOND = 25


def seat_for(state: State, code: str) -> Seat | None:
    """The browser's own, or a new one. A refusal becomes a notice."""
    if seat := ROOMS.seat(code, cookies.room_keys(state)):
        return seat
    try:
        seat, secret = ROOMS.join(code, id(state))
    except sc.SamplingError as refusal:
        state.notices.append(str(refusal))
        return None
    state.room_keys.insert(0, secret)
    return seat


def show(seat: Seat) -> None:
    room, stage = seat.room, seat.room.stage
    with st.container(key="seat"):
        round_ = room.rounds[stage[0] - 1] if stage[0] else None
        st.title(round_.activity.title if round_ and not room.closed else "Classroom")
        if room.closed:
            widgets.paragraph("This room has closed. Thank you for sampling.", "lab-sentence")
            return
        if round_ is None:
            widgets.paragraph("You are in. The first round will appear here.", "lab-sentence")
        elif seat.number in round_.results:
            round_.activity.tell(round_.results[seat.number], round_)
            widgets.paragraph(
                "Watch the projector."
                if round_.revealed
                else "Your answer is in. Watch the projector."
            )
        elif round_.revealed:
            widgets.paragraph(
                "This round is over, and its answer is on the projector. The next will appear here.",
                "lab-sentence",
            )
        else:
            st.markdown(round_.activity.task)
            round_.activity.ask(seat, round_)
        widgets.note(f"Room {room.code}. You are no. {seat.number}.")
    st.fragment(_watch)(room, stage)


def _watch(room: Room, stage: tuple[int, bool, bool]) -> None:
    with shell.part():
        if room.stage != stage:
            st.rerun()
        clock.tick_after(max(_FASTEST_TICK, len(room.members) / _TICKS_A_SECOND))
