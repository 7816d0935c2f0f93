"""The Practice page: questions from a procedure's real steps."""

import streamlit as st

import sampling_core as sc
from sampling_core.catalogue import find
from sampling_core.practice.questions import MOST_UNITS, Question, questions

from .. import text
from ..charts.scene import Scene
from ..charts.steps import show_step
from ..layout import widgets
from ..server.design_cache import CachedDesign, cached_design
from ..visit import sources
from ..visit.sources import LARGEST_SEED
from ..visit.state import State, bound, remembered
from .worksheet import facts_html, meaning_of_p, setting_of, worksheet


def show(state: State) -> None:
    st.title("Practice")
    procedure = find(state.procedures.setdefault("practice", "brewer"))
    titles = {p.key: p.title for p in sc.procedures()}
    with st.container(horizontal=True, vertical_alignment="center"):
        picker = bound(
            "practice procedure", procedure.key, lambda key: state.procedures.update(practice=key)
        )
        st.selectbox(
            "Procedure",
            list(titles),
            format_func=titles.__getitem__,
            label_visibility="collapsed",
            width=310,
            **picker,
        )
        st.button(
            "New questions",
            on_click=lambda: setattr(state, "seed", (state.seed + 1) % LARGEST_SEED),
        )
        downloads = st.container(horizontal=True, width="content")
        small = len(state.source.population) <= MOST_UNITS
        own = small and st.toggle(
            "Use the current population", **remembered("practise on own", False)
        )
    case = procedure.example
    cached = (
        cached_design(state.source, procedure, state.n)
        if own
        else cached_design(sources.of_case(case), procedure, case.n, case.options)
    )
    sample = cached.sample(state.seed)
    asked = questions(cached.design, sample, state.seed)
    for label, key in (("Worksheet", False), ("Answer key", True)):
        page = worksheet(cached.design, asked, state.seed, key=key)
        downloads.download_button(
            label,
            page,
            f"{label.lower().replace(' ', '-')}-{procedure.key}-{state.seed}.html",
            "text/html",
            on_click="ignore",
            icon=":material/print:",
        )
    if not asked:
        st.info("Nothing is left to chance here, so there is nothing to ask. Use a smaller n.")
        return
    if state.choices.get("practice set") != (cached.key, state.seed):
        state.choices |= {
            "practice set": (cached.key, state.seed),
            "question": 0,
            "marks": {},
            "given answers": {},
        }
    _question(state, cached, sample, asked)
    widgets.take_away(
        f"{cached.code}\nfor step in design.draw(rng={state.seed}).steps:\n    print(step.sentence)"
    )


def _question(state: State, cached: CachedDesign, sample: sc.Sample, asked: list[Question]) -> None:
    marks, answers = state.choices["marks"], state.choices["given answers"]
    left, right = st.columns([3, 2], gap="large")
    with right:
        st.subheader(f"We draw n = {cached.design.n} of these")
        st.html(facts_html(setting_of(cached.design), characters=52))
        st.html(
            "<ol>"
            + "".join(f"<li>{text.html(line)}.</li>" for line in cached.design.procedure.outline)
            + "</ol>"
        )
        widgets.note(meaning_of_p(cached.design))
    with left:
        number = state.choices["question"]
        question = asked[number]
        st.subheader(f"Question {number + 1} of {len(asked)}")
        widgets.paragraph(question.prompt, "lab-prompt")
        if question.facts:
            st.html(facts_html(question.facts))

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
        mark = marks.get(number, "open")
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
        with st.container(horizontal=True):
            for label, to in (("Previous question", number - 1), ("Next question", number + 1)):
                if 0 <= to < len(asked):
                    st.button(label, on_click=state.choices.__setitem__, args=("question", to))
            if len(marks) == len(asked):
                widgets.note(
                    f"{sum(mark is True for mark in marks.values())} of {len(asked)} right."
                )
    if mark not in (None, "open"):
        st.latex(question.formula)
        if question.step is not None:
            with st.container(key="solution-view"):
                show_step(
                    sample.steps[question.step],
                    Scene.after(cached.design.population, sample.steps[: question.step + 1]),
                )
