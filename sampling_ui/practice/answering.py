"""The box for an answer, with its hints and its solution. Practice and the lessons share it."""

from dataclasses import dataclass
from typing import Literal

import streamlit as st

from sampling_core.practice.exercise import Question

from .. import text
from ..layout import output, widgets
from .tables import facts_html


@dataclass
class Tries:
    """At one question."""

    typed: str = ""
    verdict: Literal["open", "unread", "wrong", "right", "shown"] = "open"
    at_once: bool | None = None
    """Whether the first attempt was right. An answer that cannot be read is no attempt."""

    @property
    def is_over(self) -> bool:
        return self.verdict in ("right", "shown")

    def try_with(self, question: Question, typed: str) -> None:
        if self.is_over:  # a second click that was already on its way
            return
        self.typed, mark = typed, question.check(typed)
        if mark is None:
            self.verdict = "unread"
            return
        self.verdict = "right" if mark else "wrong"
        if self.at_once is None:
            self.at_once = mark

    def give_up(self) -> None:
        if not self.is_over:
            self.verdict, self.at_once = "shown", False


def ask(question: Question, tries: Tries, key: str, give_up: str, characters: int) -> None:
    """`give_up` names the button for the solution, and `characters` is the room for its table."""
    if tries.is_over:
        show_solution(question, characters, right=tries.verdict == "right")
        return
    with st.form("answer", border=False), widgets.row("bottom"):
        st.session_state[key] = tries.typed
        st.text_input("Your answer", key=key, width=220, autocomplete="off")
        st.form_submit_button(
            "Check",
            type="primary",
            on_click=lambda: tries.try_with(question, st.session_state[key]),
        )
        st.form_submit_button(give_up, on_click=tries.give_up)
    if tries.verdict == "wrong":
        st.warning(text.markdown(f"Not yet. {question.help_with(tries.typed)}"))
    elif tries.verdict == "unread":
        st.warning(text.markdown(f"That could not be read. Give {_wanted(question)}."))
    elif isinstance(question.answer[0], float):
        widgets.note(
            "Three significant digits will do, as in 0.0123 or 45,600. So will a fraction."
        )


def _wanted(question: Question) -> str:
    if question.choices:
        return f"one from the table's top row, such as {question.choices[0]}"
    if isinstance(question.answer, str):
        return "one letter"
    count = "one number" if len(question.answer) == 1 else f"{len(question.answer)} numbers"
    return f"{count}, such as 0.25, 1/4 or 25%, with no words"


def show_solution(question: Question, characters: int, *, right: bool = False) -> None:
    words = (
        f"{'Right. ' if right else ''}The answer is {question.written_answer}. {question.solution}"
    )
    output.alert("success" if right else "info", text.markdown(words))
    if question.working:
        output.html(facts_html(question.working, characters))
    # Two sums side by side do not fit in half the page.
    for line in question.formula.split(r"\quad"):
        output.formula(line)
