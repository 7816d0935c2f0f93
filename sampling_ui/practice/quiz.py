"""A set of questions to answer on screen, on a topic or on a procedure's real steps."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import sampling_core as sc
from sampling_core.catalogue import find
from sampling_core.designs.specification import DesignSpec
from sampling_core.numerics.notation import counted
from sampling_core.practice import topics
from sampling_core.practice.exercise import Exercise, Question
from sampling_core.practice.on_steps import unanswered
from sampling_core.practice.questions import on_procedure, sample_for
from sampling_core.stepping.steps import Draw, Shift

from ..charts import situations
from ..charts.figure import Figure
from ..charts.scene import Scene
from ..charts.steps import PICTURES, show_picture
from ..layout import widgets
from ..server.caches import studied
from ..server.design_cache import CachedDesign
from ..visit import sources
from ..visit.fields import Cached, Field
from ..visit.state import State, in_link
from . import answering
from .answering import Tries
from .setting import SUBJECTS, bars_of, on_own_population, show_prompt, show_setting
from .tables import facts_html

_ROWS_ABOVE_THE_ANSWER = 6

Picture = Callable[[Question, bool], Figure | str]
"""A question's picture, before or after it is solved."""


class Practice:
    topic = Field("", link="topic", valid=("", *topics.TOPICS).__contains__)
    question = Field(1, link="question")
    tries = Cached[dict[int, Tries]]()
    """At one set of questions, by their places."""


def show(state: State, bar: DeltaGenerator) -> None:
    in_link(Practice.topic)
    if "proc" in state.asked and state.arriving and "topic" not in st.query_params:
        state[Practice.topic] = ""  # a link to a procedure ends the topic
        state.linked.pop("topic", None)
    topic = state[Practice.topic]
    procedure = find(state.procedures.setdefault("practice", "brewer"))

    def choose(key: str) -> None:
        state[Practice.topic] = key if key in topics.TOPICS else ""
        state.procedures["practice"] = procedure.key if key in topics.TOPICS else key

    with bar:
        style = {"label_visibility": "collapsed", "width": 290}
        widgets.choose(
            "Procedure or topic", SUBJECTS, "practice", topic or procedure.key, choose, **style
        )
        st.button("New questions", on_click=state.next_seed)
    body = st.container()
    exercise, picture = _on_topic(topic, state.seed) if topic else _on_procedure(state, procedure)
    if not exercise.questions:
        st.info("Nothing is left to chance here, so there is nothing to ask. Use a smaller n.")
        return

    def afresh() -> dict[int, Tries]:
        state[Practice.question] = 1
        return defaultdict(Tries)

    tries = state.cached(Practice.tries, (topic, state.seed, exercise.code), afresh)
    in_link(Practice.question.of(valid=lambda number: 1 <= number <= len(exercise.questions)))
    with body:
        _question(state, tries, exercise, picture)
    widgets.take_away(exercise.code)


def _on_procedure(state: State, procedure: sc.Procedure) -> tuple[Exercise, Picture]:
    source, spec, case = state.source, DesignSpec(procedure.key, state.n), procedure.example
    if not on_own_population(state, "Use the current population"):
        source, spec = sources.of_case(case), DesignSpec(procedure.key, case.n, dict(case.options))
    cached, seed = CachedDesign(source, spec), state.seed
    design, sample = cached.design, cached.sample(seed)
    code = f"{cached.code}\nfor step in design.draw(rng={seed}).steps:\n    print(step.sentence)"
    exercise = cached.once(("questions", seed), partial(on_procedure, design, sample, seed))
    return exercise._replace(code=code), partial(picture_of, design, sample, seed)


def _on_topic(topic: str, seed: int) -> tuple[Exercise, Picture]:
    exercise = studied(("topic", topic, seed), partial(topics.exercise, topic, seed))
    return exercise, lambda question, solved: bars_of(exercise, question)


def _question(state: State, tries: dict[int, Tries], exercise: Exercise, picture: Picture) -> None:
    situation, task = st.columns([2, 3], gap="large")
    number, count = state[Practice.question] - 1, len(exercise.questions)
    question = exercise.questions[number]
    with situation:
        with st.container(key="topic-view" if state[Practice.topic] else "practice-view"):
            show_picture(picture(question, tries[number].is_over))
        show_setting(exercise)
    with task:
        with widgets.row():
            st.subheader(f"Question {number + 1} of {count}", width="stretch")
            for label, to in (("Previous question", number - 1), ("Next question", number + 1)):
                if 0 <= to < count:
                    is_due = to > number and tries[number].is_over
                    st.button(
                        label,
                        type="primary" if is_due else "secondary",
                        on_click=state.setter(Practice.question, to + 1),
                    )
        show_prompt(question)
        facts = facts_html(question.facts, characters=80)
        # A long table goes last, so that the answer box stays on the screen.
        short = facts.count("<tr>") <= _ROWS_ABOVE_THE_ANSWER
        if facts and short:
            st.html(facts)
        answering.ask(question, tries[number], f"answer {number}", "Show the solution", 80)
        if tried := [one.at_once for one in tries.values() if one.at_once is not None]:
            so_far = (
                ""
                if len(tried) == count
                else f", with {counted(count - len(tried), 'question')} to go"
            )
            widgets.note(f"Score: {sum(tried)} of {len(tried)} right at the first attempt{so_far}.")
        if not short:
            st.html(facts)


def picture_of(
    design: sc.Design, sample: sc.Sample, seed: int, question: Question, solved: bool
) -> Figure | str:
    """Until it is solved, it holds no number that the question's own tables lack."""
    population, place = design.population, question.step
    steps = sample_for(design, sample, seed, question.spare).steps
    step = None if place is None else steps[place]
    if question.kind == "estimate":
        return _estimate(question, solved)
    if solved and isinstance(step, Shift):  # its own picture needs the width of a page
        ways = ["Forward", "Back"]
        if question.units:
            ways = [f"{label} wins" for label in population.labels_of(question.units)]
        chances = dict(zip(ways, (step.chance, 1 - step.chance), strict=True))
        return situations.named_bars("The two ways that it can go", chances, "Probability")
    if solved and step:
        if isinstance(step, Draw):  # the draw before may be another question's answer
            step = replace(step, previous=None, number=step.number if question.choices else None)
        return PICTURES[type(step)](step, Scene.after(population, [*steps[:place], step]))
    if step and (before := unanswered(question, step)):
        return PICTURES[type(before)](before, Scene(population))
    gone = []
    if isinstance(step, Draw):
        out = step.units[step.probabilities == 0]
        gone = [unit for unit in Scene.after(population, steps[:place]).held if unit in out]
    return situations.unit_values(
        "The sizes", population, population.size, "Size", lit=question.units, gone=gone
    )


def _estimate(question: Question, solved: bool) -> Figure:
    names, (name, *cells) = question.facts[0], question.working[1] if solved else question.facts[1]
    values = [float(cell.replace(",", "")) for cell in cells]
    title = "What each unit adds to the estimate" if solved else "The y of the sample"
    figure = Figure(title, names[0], name)
    units = sc.Population([1] * len(values), labels=names[1:])
    return Scene(units).unit_bars(figure, units.everyone, np.array(values), name)
