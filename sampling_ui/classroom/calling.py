"""A student's screen in "Be the procedure": for each random number, they say what it does."""

from collections.abc import Callable

import streamlit as st

import sampling_core as sc
from sampling_core.practice.calls import calls
from sampling_core.practice.on_steps import unanswered
from sampling_core.stepping.steps import Ruler

from .. import text
from ..charts.scene import Scene
from ..charts.steps import show_step
from ..layout import widgets
from ..practice.tables import facts_html
from .activity import Calling

_STEPS_RETOLD = 2
_CHARACTERS = 54


def show(
    design: sc.Design, sample: sc.Sample, calling: Calling, hand_in: Callable[[], None]
) -> None:
    asked, place = calls(design.population, sample.steps), calling.place
    if place >= len(asked):
        widgets.paragraph("Your random numbers leave nothing for you to decide this time.")
        st.button("Hand in my sample", type="primary", width="stretch", on_click=hand_in)
        return
    question = asked[place]
    assert question.step is not None

    def answer(choice: str) -> None:
        if calling.place != place:  # a second tap that was already on its way
            return
        if choice != question.answer:
            calling.wrong.append(choice)
            return
        calling.at_once += not calling.wrong
        calling.place, calling.wrong = place + 1, []
        if calling.place == len(asked):
            hand_in()

    if calling.wrong:
        st.warning(
            text.markdown(
                f"“{calling.wrong[-1]}” is not right. {question.help_with(calling.wrong[-1])}"
            )
        )
    elif place:
        st.success(text.markdown(f"Right. {asked[place - 1].solution}"))
    since = 1 + (asked[place - 1].step or 0) if place else 0
    for step in sample.steps[since : question.step][-_STEPS_RETOLD:]:
        if not isinstance(step, Ruler):  # a question on the comb says all that again
            widgets.note(step.sentence)
    if held := Scene.after(design.population, sample.steps[: question.step]).held:
        widgets.note(f"In your sample so far: {design.population.name(*held)}.")
    heading = f"<b>Question {place + 1} of {len(asked)}.</b> {text.html(question.prompt)}"
    widgets.paragraph(widgets.Html(heading))
    if len(question.facts) > 1:
        st.html(facts_html(question.facts, _CHARACTERS))
    with widgets.row(key="calls"):
        for number, choice in enumerate(question.choices):
            if choice not in calling.wrong:
                st.button(
                    text.markdown(choice),
                    key=f"call {place} {number}",
                    on_click=answer,
                    args=(choice,),
                )
    step = sample.steps[question.step]
    if before := unanswered(question, step):
        show_step(before, Scene(step.stage.population if step.stage else design.population))
