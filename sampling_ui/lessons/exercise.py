"""A lesson's last part: something to work out, on numbers that can be renewed."""

from collections.abc import Callable
from functools import partial

import numpy as np
import streamlit as st

from sampling_core.numerics import streams
from sampling_core.practice.questions import Question
from sampling_core.practice.surveys import Exercise

from .. import text
from ..charts import situations
from ..layout import widgets
from ..practice.worksheet import facts_html
from ..server.caches import studied
from ..visit.state import State
from .state import Controls, Course, Progress

Maker = Callable[[np.random.Generator], Exercise]


def numbers_for(lesson: int, make: Maker, seed: int) -> Exercise:
    return make(streams.seeded([seed, 5, lesson]))


def show(state: State, lesson: int, make: Maker) -> bool:
    """Returns whether the learner has found every answer without being shown one."""
    sets = Controls.seed.of("exercise", lesson, default=0)
    seed = state.seed + state[sets]
    found = studied(("exercise", lesson, seed), partial(numbers_for, lesson, make, seed))
    progress = state.cached(Course.progress.of(lesson), seed, Progress)
    question = found.questions[progress.place]
    left, right = st.columns(2, gap="large")
    with left, st.container(key="exercise"):
        widgets.paragraph(found.lead, "lab-prompt")
        if tables := facts_html(found.setting, 62) + facts_html(question.facts, 62):
            st.html(tables)
        groups = found.groups
        picture = situations.unit_values("", groups, groups.size, found.measure, lit=question.units)
        picture.layout["xaxis"].pop("title")
        picture.show("exercise", 170)
        st.html("<b>How it is done</b>" + widgets.outline_html(found.outline, style="lab-outline"))
    with right:
        st.subheader(f"Work it out: question {progress.place + 1} of {len(found.questions)}")
        for earlier in found.questions[: progress.place]:
            widgets.note(f"{earlier.prompt} {earlier.written_answer}")
        widgets.paragraph(widgets.Html(f"<b>{text.html(question.prompt)}</b>"), "lab-prompt")
        is_over = _ask(question, progress, f"answer {lesson} {seed} {progress.place}")
        is_last = progress.place + 1 == len(found.questions)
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
    progress.place, progress.typed, progress.verdict = place + 1, "", "open"


def _ask(question: Question, progress: Progress, key: str) -> bool:
    """Returns whether the question is over."""
    if progress.verdict in ("right", "shown"):
        say, lead = (st.success, "Right.") if progress.verdict == "right" else (st.info, "")
        say(text.markdown(f"{lead} The answer is {question.written_answer}. {question.solution}"))
        # Two sums side by side do not fit in half the page.
        for line in question.formula.split(r"\quad"):
            st.latex(line)
        return True

    def check() -> None:
        progress.typed = st.session_state[key]
        mark = question.check(progress.typed)
        if mark is None:
            progress.verdict = "unread"
        else:
            progress.verdict = "right" if mark else "wrong"

    def give_up() -> None:
        progress.verdict, progress.helped = "shown", True

    with st.form("answer", border=False), widgets.row("bottom"):
        st.session_state[key] = progress.typed
        st.text_input("Your answer", key=key, width=200, autocomplete="off")
        st.form_submit_button("Check", type="primary", on_click=check)
        st.form_submit_button("Show the working", on_click=give_up)
    is_letter = isinstance(question.answer, str)
    if progress.verdict == "wrong":
        st.warning(text.markdown(f"Not yet. {question.hint}"))
    elif progress.verdict == "unread":
        wanted = (
            "one letter" if is_letter else "one number, such as 0.25, 1/4 or 25%, with no words"
        )
        st.warning(f"That could not be read. Give {wanted}.")
    elif not is_letter:
        widgets.note(
            "Three significant digits will do, as in 0.0123 or 45,600. So will a fraction."
        )
    return False
