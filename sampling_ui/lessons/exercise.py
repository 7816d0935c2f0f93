"""A lesson's last part: something to work out, on numbers that can be renewed."""

from functools import partial

import streamlit as st

from sampling_core.numerics import streams
from sampling_core.practice.exercise import Exercise
from sampling_core.practice.topics import Maker

from .. import text
from ..layout import output, widgets
from ..practice import answering
from ..practice.setting import bars_of
from ..practice.tables import facts_html
from ..server.caches import studied
from ..visit.state import State
from .state import Controls, Course, Progress

CHARACTERS = 62
"""The room for a table in half the page."""


def numbers_for(lesson: int, make: Maker, seed: int) -> Exercise:
    return make(streams.seeded([seed, 5, lesson]))


def show_given(found: Exercise, place: int) -> None:
    question = found.questions[place]
    widgets.paragraph(found.lead, "lab-prompt")
    if tables := facts_html(found.setting, CHARACTERS) + facts_html(question.facts, CHARACTERS):
        output.html(tables)
    bars_of(found, question).show("exercise", 170)
    output.html("<b>How it is done</b>" + widgets.outline_html(found.outline, style="lab-outline"))


def show_asked(found: Exercise, place: int) -> None:
    output.heading(f"Work it out: question {place + 1} of {len(found.questions)}", 3)
    for earlier in found.questions[:place]:
        widgets.note(f"{earlier.prompt} {earlier.written_answer}")
    prompt = text.html(found.questions[place].prompt)
    widgets.paragraph(widgets.Html(f"<b>{prompt}</b>"), "lab-prompt")


def show(state: State, lesson: int, make: Maker) -> bool:
    """Returns whether the learner has found every answer without being shown one."""
    sets = Controls.seed.of("exercise", lesson, default=0)
    seed = state.seed + state[sets]
    found = studied(("exercise", lesson, seed), partial(numbers_for, lesson, make, seed))
    progress = state.cached(Course.progress.of(lesson), seed, Progress)
    question = found.questions[progress.place]
    left, right = st.columns(2, gap="large")
    with left, st.container(key="exercise"):
        show_given(found, progress.place)
    with right:
        show_asked(found, progress.place)
        tries, key = progress.tries[progress.place], f"answer {lesson} {seed} {progress.place}"
        answering.ask(question, tries, key, "Show the working", CHARACTERS)
        is_over, is_last = tries.is_over, progress.place + 1 == len(found.questions)
        if is_over and is_last:
            widgets.paragraph(
                "You saw some of the working first. To mark the lesson as done, try it on new numbers."
                if progress.helped
                else "✓ This lesson is done.",
                "lab-prompt",
            )
        with widgets.row():
            if is_over and not is_last:
                st.button(
                    "Next question",
                    type="primary",
                    on_click=_move_on,
                    args=(progress, progress.place),
                )
            st.button("New numbers", on_click=state.setter(sets, state[sets] + 1))
    return is_over and is_last and not progress.helped


def _move_on(progress: Progress, place: int) -> None:
    progress.place = place + 1
