"""The Practice page: questions from a procedure's real steps."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import streamlit as st

import sampling_core as sc
from sampling_core.catalogue import find
from sampling_core.designs.specification import DesignSpec
from sampling_core.practice.questions import MOST_UNITS, Question, questions, unanswered
from sampling_core.practice.surveys import TOPICS, exercise

from .. import text
from ..charts import situations
from ..charts.figure import PICTURE
from ..charts.scene import Scene
from ..charts.steps import show_step
from ..layout import widgets
from ..layout.widgets import Shared
from ..server.design_cache import CachedDesign
from ..visit import sources
from ..visit.fields import Cached, Field
from ..visit.state import State, in_link, remembered
from .worksheet import Worksheet, facts_html, worksheet

_ROWS_ABOVE_THE_ANSWER = 6


Picture = Callable[[Question, bool], None]
"""Draws a question's picture, before or after it is solved."""


@dataclass
class _Answered:
    """At one set of questions, by their places."""

    answers: dict[int, str] = field(default_factory=dict)
    marks: dict[int, bool | str | None] = field(default_factory=dict)


class Practice:
    topic = Field("", link="topic", valid=("", *TOPICS).__contains__)
    question = Field(1, link="question")
    attempt = Cached[_Answered]()


def show(state: State) -> None:
    in_link(Practice.topic)
    if "proc" in state.asked and state.arriving and "topic" not in st.query_params:
        state[Practice.topic] = ""  # a link to a procedure ends the topic
        state.linked.pop("topic", None)
    topic = state[Practice.topic]
    procedure = find(state.procedures.setdefault("practice", "brewer"))
    titles = {key: title for key, (title, _) in TOPICS.items()} | widgets.PROCEDURES

    def choose(key: str) -> None:
        state[Practice.topic] = key if key in TOPICS else ""
        state.procedures["practice"] = procedure.key if key in TOPICS else key

    with widgets.row():
        st.title("Practice", width="content")
        style = {"label_visibility": "collapsed", "width": 270}
        widgets.choose(
            "Procedure or topic", titles, "practice", topic or procedure.key, choose, **style
        )
        st.button("New questions", on_click=state.next_seed)
        downloads = widgets.row("top", width="content")
    body = st.container()
    sheet, asked, picture, code = (
        _on_topic(topic, state.seed) if topic else _on_procedure(state, procedure)
    )
    for label, key in (("Worksheet", False), ("Answer key", True)):
        name = f"{label.lower().replace(' ', '-')}-{topic or procedure.key}-{state.seed}.html"
        page = worksheet(sheet, asked, state.seed, key=key)
        with downloads:
            widgets.download(label, name, page, "text/html", icon=":material/print:")
    if not asked:
        st.info("Nothing is left to chance here, so there is nothing to ask. Use a smaller n.")
        return

    def afresh() -> _Answered:
        state[Practice.question] = 1
        return _Answered()

    attempt = state.cached(Practice.attempt, (topic, state.seed, code), afresh)
    in_link(Practice.question.of(valid=lambda number: 1 <= number <= len(asked)))
    with body:
        _question(state, attempt, sheet, asked, picture)
    widgets.take_away(code)


def _on_procedure(
    state: State, procedure: sc.Procedure
) -> tuple[Worksheet, list[Question], Picture, str]:
    own = len(state.source.population) <= MOST_UNITS and st.toggle(
        "Use the current population", **remembered(Shared.practise_on_own)
    )
    source, spec, case = state.source, DesignSpec(procedure.key, state.n), procedure.example
    if not own:
        source, spec = sources.of_case(case), DesignSpec(procedure.key, case.n, dict(case.options))
    cached = CachedDesign(source, spec)
    design, sample = cached.design, cached.sample(state.seed)
    code = (
        f"{cached.code}\nfor step in design.draw(rng={state.seed}).steps:\n    print(step.sentence)"
    )
    return (
        Worksheet.of(design),
        questions(design, sample, state.seed),
        partial(_picture, design, sample),
        code,
    )


def _on_topic(topic: str, seed: int) -> tuple[Worksheet, list[Question], Picture, str]:
    lead, setting, outline, groups, measure, asked, code = exercise(topic, seed)

    def picture(question: Question, solved: bool) -> None:
        figure = situations.unit_values(measure, groups, groups.size, measure, lit=question.units)
        figure.axis("x", setting[0][0]).show("step", PICTURE)

    return (
        Worksheet(TOPICS[topic][0], lead, setting, outline),
        asked,
        picture,
        code,
    )


def _question(
    state: State, attempt: _Answered, sheet: Worksheet, asked: list[Question], picture: Picture
) -> None:
    marks, answers = attempt.marks, attempt.answers
    situation, task = st.columns([2, 3], gap="large")
    number = state[Practice.question] - 1
    question, mark = asked[number], marks.get(number, "open")
    with situation:
        with st.container(key="practice-view"):
            picture(question, mark not in (None, "open"))
        st.html(f"<b>{text.html(sheet.lead)}</b>{facts_html(sheet.setting, characters=52)}")
        st.html(widgets.outline_html(sheet.outline))
        widgets.note(sheet.note)
    with task:
        st.subheader(f"Question {number + 1} of {len(asked)}")
        widgets.paragraph(question.prompt, "lab-prompt")
        facts = facts_html(question.facts, characters=80)
        # A long table goes last, so that the answer box stays on the screen.
        short = facts.count("<tr>") <= _ROWS_ABOVE_THE_ANSWER
        if facts and short:
            st.html(facts)

        def check() -> None:
            answers[number] = st.session_state[f"answer {number}"]
            marks[number] = question.check(answers[number])

        with st.form("answer", border=False), widgets.row("bottom"):
            st.session_state[f"answer {number}"] = answers.get(number, "")
            st.text_input("Your answer", key=f"answer {number}", width=260, autocomplete="off")
            st.form_submit_button("Check", type="primary", on_click=check)
            st.form_submit_button(
                "Show the solution", on_click=lambda: marks.update({number: "shown"})
            )
        if mark is None:
            count = 1 if isinstance(question.answer, str) else len(question.answer)
            st.warning(
                f"That could not be read. Give {'one answer' if count == 1 else f'{count} numbers'}, such as 0.25, 0,25, 1/4 or 25%."
            )
        elif mark == "open":
            widgets.note(
                "Three significant digits will do. Fractions, percentages and decimal commas are fine."
            )
        else:
            say, lead = {
                True: (st.success, "Right."),
                False: (st.error, "Not quite."),
                "shown": (st.info, ""),
            }[mark]
            say(
                text.markdown(
                    f"{lead} The answer is {question.written_answer}. {question.solution}"
                )
            )
            st.latex(question.formula)
        with widgets.row("top"):
            for label, to in (("Previous question", number - 1), ("Next question", number + 1)):
                if 0 <= to < len(asked):
                    st.button(label, on_click=state.setter(Practice.question, to + 1))
            if len(marks) == len(asked):
                widgets.note(
                    f"{sum(mark is True for mark in marks.values())} of {len(asked)} right."
                )
        if not short:
            st.html(facts)


def _picture(design: sc.Design, sample: sc.Sample, question: Question, solved: bool) -> None:
    population, place = design.population, question.step
    before = Scene.after(population, sample.steps[: place or 0])
    if solved and place is not None:
        show_step(sample.steps[place], Scene.after(population, sample.steps[: place + 1]))
    elif step := unanswered(question, sample):
        show_step(step, Scene(population))
    else:
        name = "In the sample" if question.kind == "estimate" else "Asked about"
        situations.unit_values(
            "The sizes",
            population,
            population.size,
            "Size",
            lit=question.units,
            lit_name=name,
            gone=before.held,
        ).show("step", PICTURE)
