"""The Lessons page: the map, and in each lesson predict, try, read why, and work something out."""

import streamlit as st

from sampling_core.practice.topics import TOPICS

from .. import text
from ..layout import widgets
from ..visit import cookies
from ..visit.state import Location, State, in_link, remembered
from . import case, course_map, exercise
from .course import CASE, LESSONS, ORDER, heading, parts_of
from .glossary import show_terms
from .parts import AGAIN, CHOOSE, LessonPart
from .state import Course

_MAP = 0


def show(state: State) -> None:
    def go(lesson: int, part: int = 1) -> None:
        state[Location.lesson], state[Course.part.of(lesson)] = lesson, part
        state.running = False

    if "part" in state.asked and "lesson" not in state.asked and state[Location.lesson] == _MAP:
        state[Location.lesson] = ORDER[0]
    if (number := state[Location.lesson]) == _MAP:
        course_map.show(cookies.lessons_done(state) & set(ORDER), go)
        return
    with widgets.row(key="lesson-bar"):
        st.button("All lessons", on_click=go, args=(_MAP,))
        with st.container(key="lesson-title", width="content"):
            st.title(text.markdown(heading(number)), width="content")
        moves = widgets.row(width="content", gap="xsmall")
        widgets.link("glossary", "Glossary")
    if number == CASE:
        state.lessons_done |= {number} if case.show(state) else set()
        return
    lesson, parts = LESSONS[number], parts_of(number)
    last = len(parts) + 1
    part = in_link(Course.part.of(number, valid=lambda part: 1 <= part <= last))
    moves.html(f"<b>Part {part} of {last}</b>", width="content")
    if part < last:
        finished = _show_part(state, parts[part - 1], f"{number}.{part - 1}")
    elif finished := exercise.show(state, number, lesson.exercise):
        state.lessons_done.add(number)
    if part == last:
        st.markdown(lesson.to_remember)
        if finished and lesson.practice:
            query = {"topic" if lesson.practice in TOPICS else "proc": lesson.practice}
            widgets.link("practice", "More questions on this, in Practice →", query)
    onward = (number, part + 1) if part < last else (ORDER[ORDER.index(number) + 1], 1)
    with moves:
        if part > 1:
            st.button("Previous part", on_click=go, args=(number, part - 1))
        label = "Next part" if part < last else "Next lesson"
        st.button(label, type="primary" if finished else "secondary", on_click=go, args=onward)


def _show_part(state: State, part: LessonPart, key: str) -> bool:
    """Show as much as the learner has reached, and return whether that is the explanation."""
    guess, explained = state[Course.guess.of(key)], state[Course.explained.of(key)]

    def explain() -> None:
        state[Course.explained.of(key)], state.running = True, False
        state[Course.top_up] = True

    def ask() -> None:
        st.radio(
            part.asking,
            range(len(part.options)),
            index=None,
            format_func=lambda k: text.markdown(part.options[k]),
            horizontal=True,
            **remembered(Course.guess.of(key)),
        )

    if guess is None:
        left, right = st.columns(2, gap="large")
        with left:
            part.show_situation()
        with right, st.container(key="situation"):
            st.markdown(text.unbroken(part.setup))
            ask()
            widgets.note(CHOOSE)
        return False
    # From here on only what the learner still needs is on show, so that it fits a small projector.
    with st.container():
        if not explained:
            ask()
            task, button = st.columns([9, 1], vertical_alignment="center")
            task.markdown(part.trying)
            with button:
                st.button("Explain", key="explain", type="primary", on_click=explain)
    with st.container(border=True, key="lesson-view"):
        part.try_it()
    state[Course.top_up] = False
    if explained:
        part.explain(guess)
    with st.expander(AGAIN):
        st.markdown(f"{part.setup} **{part.question}**")
        show_terms(part.terms)
    return explained
