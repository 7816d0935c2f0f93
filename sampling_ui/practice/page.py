"""The Practice page: questions from a procedure's real steps."""

from collections.abc import Callable
from functools import partial

import streamlit as st

import sampling_core as sc
from sampling_core.catalogue import find
from sampling_core.practice.questions import MOST_UNITS, Question, questions, unanswered
from sampling_core.practice.surveys import TOPICS, exercise

from .. import text
from ..charts import situations
from ..charts.figure import PICTURE
from ..charts.scene import Scene
from ..charts.steps import show_step
from ..layout import widgets
from ..server.design_cache import cached_design
from ..visit import sources
from ..visit.state import State, bound, flag, in_link, remembered
from .worksheet import Sheet, facts_html, worksheet

_ROWS_ABOVE_THE_ANSWER = 6


Picture = Callable[[Question, bool], None]
"""Draws a question's picture, before or after it is solved."""


def show(state: State) -> None:
    in_link("topic", "practice topic", "", str, ("", *TOPICS).__contains__)
    if "proc" in state.asked and state.arriving and "topic" not in st.query_params:
        state.choices["practice topic"] = ""  # a link to a procedure ends the topic
        state.linked.pop("topic", None)
    topic, procedure = (
        state.choices.get("practice topic", ""),
        find(state.procedures.setdefault("practice", "brewer")),
    )
    titles = {key: title for key, (title, _) in TOPICS.items()} | {
        p.key: p.title for p in sc.procedures()
    }

    def choose(key: str) -> None:
        state.choices["practice topic"] = key if key in TOPICS else ""
        state.procedures["practice"] = procedure.key if key in TOPICS else key

    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("Practice", width="content")
        picker = bound("practice procedure", topic or procedure.key, choose)
        st.selectbox(
            "Procedure or topic",
            list(titles),
            format_func=titles.__getitem__,
            label_visibility="collapsed",
            width=270,
            **picker,
        )
        st.button("New questions", on_click=state.next_seed)
        downloads = st.container(horizontal=True, width="content")
    body = st.container()
    sheet, asked, picture, code = (
        _on_topic(topic, state.seed) if topic else _on_procedure(state, procedure)
    )
    for label, key in (("Worksheet", False), ("Answer key", True)):
        downloads.download_button(
            label,
            worksheet(sheet, asked, state.seed, key=key),
            f"{label.lower().replace(' ', '-')}-{topic or procedure.key}-{state.seed}.html",
            "text/html",
            on_click="ignore",
            icon=":material/print:",
        )
    if not asked:
        st.info("Nothing is left to chance here, so there is nothing to ask. Use a smaller n.")
        return
    if state.choices.get("practice set") != code:
        state.choices |= {"practice set": code, "question": 1, "marks": {}, "given answers": {}}
    in_link("question", "question", 1, int, lambda number: 1 <= number <= len(asked))
    with body:
        _question(state, sheet, asked, picture)
    widgets.take_away(code)


def _on_procedure(
    state: State, procedure: sc.Procedure
) -> tuple[Sheet, list[Question], Picture, str]:
    own = len(state.source.population) <= MOST_UNITS and st.toggle(
        "Use the current population", **remembered("practise on own", False, link=("own", flag))
    )
    case = procedure.example
    cached = (
        cached_design(state.source, procedure, state.n)
        if own
        else cached_design(sources.of_case(case), procedure, case.n, case.options)
    )
    design, sample = cached.design, cached.sample(state.seed)
    code = (
        f"{cached.code}\nfor step in design.draw(rng={state.seed}).steps:\n    print(step.sentence)"
    )
    return (
        Sheet.of(design),
        questions(design, sample, state.seed),
        partial(_picture, design, sample),
        code,
    )


def _on_topic(topic: str, seed: int) -> tuple[Sheet, list[Question], Picture, str]:
    lead, setting, outline, groups, measure, asked = exercise(topic, seed)

    def picture(question: Question, solved: bool) -> None:
        figure = situations.unit_values(measure, groups, groups.size, measure, lit=question.units)
        figure.axis("x", setting[0][0]).show("step", PICTURE)

    code = f"from sampling_core.practice.surveys import exercise\n\nfor question in exercise({topic!r}, {seed}).questions:\n    print(question.prompt, question.written_answer)"
    return Sheet(TOPICS[topic][0], lead, setting, outline), asked, picture, code


def _question(state: State, sheet: Sheet, asked: list[Question], picture: Picture) -> None:
    marks, answers = state.choices["marks"], state.choices["given answers"]
    situation, task = st.columns([2, 3], gap="large")
    number = state.choices["question"] - 1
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

        with (
            st.form("answer", border=False),
            st.container(horizontal=True, vertical_alignment="bottom"),
        ):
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
            say = st.success if mark is True else st.info if mark == "shown" else st.error
            say(
                text.markdown(
                    f"{'Right.' if mark is True else '' if mark == 'shown' else 'Not quite.'} The answer is {question.written_answer}. {question.solution}"
                )
            )
            st.latex(question.formula)
        with st.container(horizontal=True):
            for label, to in (("Previous question", number - 1), ("Next question", number + 1)):
                if 0 <= to < len(asked):
                    st.button(label, on_click=state.choices.__setitem__, args=("question", to + 1))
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
        show_step(step, Scene(population, []))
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
