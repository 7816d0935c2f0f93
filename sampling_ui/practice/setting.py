"""What the questions and the homework's preview both show."""

from typing import Any

import streamlit as st

from sampling_core.practice.exercise import Exercise, Question
from sampling_core.practice.questions import MOST_UNITS
from sampling_core.practice.topics import TOPICS

from .. import text
from ..charts import situations
from ..charts.figure import Figure
from ..layout import widgets
from ..layout.widgets import Shared
from ..visit.state import State, remembered
from .tables import facts_html

SUBJECTS = {key: topic.title for key, topic in TOPICS.items()} | widgets.PROCEDURES


def on_own_population(state: State, label: str, **style: Any) -> bool:
    is_small = len(state.source.population) <= MOST_UNITS
    return is_small and st.toggle(label, **remembered(Shared.practise_on_own), **style)


def bars_of(exercise: Exercise, question: Question) -> Figure:
    groups = exercise.groups
    figure = situations.unit_values("", groups, groups.size, exercise.measure, lit=question.units)
    figure.layout["xaxis"].pop("title")
    return figure.axis("y", exercise.measure)


def show_prompt(question: Question) -> None:
    widgets.paragraph(widgets.Html(text.unbroken_html(question.prompt)), "lab-prompt")


def show_setting(exercise: Exercise) -> None:
    box = st.container(key="exercise")
    box.html(f"<b>{text.html(exercise.lead)}</b>{facts_html(exercise.setting, characters=54)}")
    box.html(widgets.outline_html(exercise.outline, style="lab-outline"))
