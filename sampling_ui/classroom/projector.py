"""The teacher's screen: a real room, or a rehearsal with simulated students."""

from collections.abc import Callable, Iterator
from functools import partial

import streamlit as st

import sampling_core as sc
from sampling_core.numerics.notation import counted

from ..browser import clock
from ..charts.figure import show_in_columns
from ..charts.maps import on_map
from ..layout import shell, widgets
from ..server.time_limits import watched
from ..visit import cookies, sources
from ..visit.state import State, remembered
from . import door, next_round
from .activity import Activity, Round
from .pines import AtRandom, ByEye, BySize
from .rooms import MOST_ROUNDS, ROOMS, Desk, Room
from .state import Classroom, NextRound

SIMULATED_STUDENTS = 30
_TICK_SECONDS = 0.5
_MANY_WORDS = 560  # in characters
_LOWER = "clamp(260px, 100vh - 450px, 600px)"
_HEIGHT = "clamp(300px, 100vh - 330px, 720px)"


def _rehearsal(state: State) -> Desk:
    if (desk := state[Classroom.rehearsal]) is None:
        state[Classroom.rehearsal] = desk = Desk(Room(""))
        # None is revealed, because the class may be watching.
        for seed, activity in enumerate((ByEye(), AtRandom(), BySize())):
            desk.start(activity, SIMULATED_STUDENTS, seed)
    return desk


def show(state: State, join_field: Callable[[], None]) -> None:
    real = ROOMS.desk(cookies.room_keys(state))
    desk = real or _rehearsal(state)
    with widgets.row():
        st.title("Classroom", width="content")
        if real:
            _controls(state, desk)
        else:
            join_field()
            st.button("Open a room", type="primary", on_click=_open, args=(state,))
    if not real:
        with widgets.row():
            _controls(state, desk)
    if real:
        board, entrance = st.columns([4, 1] if desk.room.rounds else [3, 2], gap="medium")
        with board:
            st.fragment(_live)(desk.room, _shown(state, desk.room))
        with entrance:
            typed = state[Classroom.address].strip()
            st.html(
                door.html(door.completed(typed) if typed else door.page_address(), desk.room.code)
            )
    elif (shown := _shown(state, desk.room)) and ROOMS.is_asking(shown.activity):
        # A student who wanders from a room to this page must not find the answer here.
        st.info(
            "A class on this server is answering this question now, so its rehearsal waits until their teacher reveals the answer."
        )
        _pines()
    else:
        _board(state, desk.room, shown)
    if not door.phones_can_reach():
        st.info(door.HOW_TO_OPEN)


def _open(state: State) -> None:
    try:
        if not ROOMS.desk(cookies.room_keys(state)):
            state.room_keys.insert(0, ROOMS.open(cookies.address()).room.key)
            state[NextRound.kind], state[Classroom.shown] = "eye", 0
    except sc.SamplingError as refusal:
        state.notices.append(str(refusal))


def _shown(state: State, room: Room) -> Round | None:
    number = state[Classroom.shown] or len(room.rounds)
    return room.rounds[min(number, len(room.rounds)) - 1] if room.rounds else None


def _controls(state: State, desk: Desk) -> None:
    room, set_up = desk.room, next_round.choose(state)
    st.button(
        "Start" if room.code else "Rehearse",
        type="primary" if room.code else "secondary",
        on_click=state.setter(Classroom.start, True),
    )
    if state[Classroom.start]:
        state[Classroom.start] = False
        _start(state, desk, set_up)
    if shown := _shown(state, room):
        st.button(
            "Reveal",
            type="primary",
            disabled=shown.revealed,
            on_click=_reveal,
            args=(desk, shown),
        )
        titles = {one.number: f"{one.number}. {one.activity.title}" for one in room.rounds}
        store = partial(state.__setitem__, Classroom.shown)
        style = {"label_visibility": "collapsed", "width": 225}
        widgets.choose("Round on show", titles, "class shown", shown.number, store, **style)
    with st.popover("More"):
        commas = widgets.decimal_commas()
        widgets.download(
            "Results",
            "classroom.csv",
            lambda: widgets.csv_bytes(result_rows(room), decimal_commas=commas),
        )
        if room.code:
            st.text_input(
                "Address for the phones, if ours is wrong",
                placeholder=door.page_address(),
                max_chars=200,
                **remembered(Classroom.address),
            )
            widgets.note("Closing deletes the results, so download them first.")
            st.button("Close the room", on_click=desk.close)


def _reveal(desk: Desk, round_: Round) -> None:
    if not (round_.simulated and ROOMS.is_asking(round_.activity)):
        desk.reveal(round_)


def _start(state: State, desk: Desk, set_up: Callable[[], Activity]) -> None:
    rehearsing = not desk.room.code
    if rehearsing and len(desk.room.rounds) == MOST_ROUNDS:
        desk.room.rounds.clear()
    try:
        with watched():
            desk.start(set_up(), SIMULATED_STUDENTS if rehearsing else 0)
        state[Classroom.shown] = 0
    except sc.SamplingError as refusal:
        state.notices.append(str(refusal))
    st.rerun()


def _live(room: Room, round_: Round | None) -> None:
    with shell.part() as state:
        before, state[Classroom.stage] = state[Classroom.stage], room.stage
        if before not in (None, room.stage):  # it was changed in another tab, say
            st.rerun()
        _board(state, room, round_)
        clock.tick_after(_TICK_SECONDS)


def _pines() -> None:
    pines = on_map(sources.example("longleaf").population)
    pines.retitled("584 pines. How thick is a typical one?").show("class 0", _HEIGHT)


def _board(state: State, room: Room, round_: Round | None) -> None:
    if round_ is None:
        st.html(
            f'<p class="lab-text lab-sentence lab-count">Join on your phone. <b>{counted(len(room.members), "student")}</b> so far.</p>'
        )
        _pines()
        return
    key = (room.key, round_.seed, round_.revealed, count := len(round_.results))
    draw = partial(round_.activity.board, round_, room.rounds[: round_.number - 1])
    figures, words, aside = state.cached(Classroom.board, key, draw)
    st.container(key="task").markdown(round_.activity.task)
    if round_.simulated:
        widgets.labelled(
            "simulated", f"A rehearsal with {count} simulated students. {round_.activity.model}"
        )
    else:
        st.html(
            f'<p class="lab-text lab-count"><b>{count} of {len(room.members)}</b> have answered.</p>'
        )
    height = _HEIGHT if len(round_.activity.task + words) < _MANY_WORDS else _LOWER
    if aside:
        left, right = st.columns([4, 5], gap="medium")
        with left:
            figures[0].show("class 0", height)
        right.html(aside)
    else:
        show_in_columns(figures, "class", height)
    if words:
        st.container(key="verdict").markdown(words)


def result_rows(room: Room) -> Iterator[list[object]]:
    yield [
        "round",
        "activity",
        "students",
        "student",
        "what",
        "value",
        "question",
        "procedure",
        "population",
    ]
    for round_ in list(room.rounds):
        activity = round_.activity
        lead = [round_.number, activity.title, "simulated" if round_.simulated else "real"]
        rows: list[tuple[object, ...]] = [
            (student, *cell)
            for student in sorted(round_.results)
            for cell in activity.cells_of(student, round_)
        ]
        rows += [("truth", *cell) for cell in activity.truth()] if round_.revealed else []
        about = [activity.question, activity.procedure, activity.population]
        yield from ([*lead, *row, *about] for row in rows)
