"""Where a teacher chooses homework, looks at it, and takes it away."""

import secrets
from functools import partial

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sampling_core.numerics.notation import counted
from sampling_core.practice.homework import (
    MOST_TOPICS,
    MOST_VARIANTS,
    Homework,
    Model,
    Section,
    section,
)
from sampling_core.practice.topics import TOPICS

from ..charts import colours
from ..charts.figure import Figure
from ..layout import widgets
from ..server.caches import studied
from ..server.time_limits import watched
from ..visit.fields import Field, column_list
from ..visit.state import State, in_link, remembered
from . import worksheets
from .answering import show_solution
from .canvas import qti_package
from .markup import accepted
from .moodle import moodle_xml
from .setting import SUBJECTS, bars_of, on_own_population, show_prompt, show_setting
from .tables import facts_html

_SECRET_BITS = 63
_FILES = (
    ("Moodle XML", "moodle.xml", moodle_xml, "application/xml"),
    ("Canvas QTI", "canvas.zip", qti_package, "application/zip"),
    ("Worksheets", "worksheets.html", worksheets.worksheets, "text/html"),
    ("Answer key", "key.html", worksheets.key, "text/html"),
)
_HOW = """\
**Moodle.** In your course's question bank, choose **Import**, pick the format **Moodle XML**, and upload the file.
It makes one category for each question. Then add a quiz, and for each category choose **Add**, then **a random question**.

**Canvas.** In your course's **Settings**, choose **Import Course Content**, pick **QTI .zip file**, and upload the file.
It arrives as a finished quiz, which you only have to publish.

Either site gives each student one variant of every question at random, marks the answers, and can show the worked solutions afterwards.
Both files hold the answers, so do not pass them on.

**On paper.** Open **Worksheets** in a browser, print it, and give each student one numbered sheet. **Answer key** has a row for each sheet.
The four letters in the title show that a key and its sheets belong together.
"""


class Assignment:
    topics = Field[list[str]](
        ["weights", "brewer"],
        link="topics",
        read=lambda text: list(column_list(text)),
        valid=lambda keys: len(keys) <= MOST_TOPICS and set(keys) <= SUBJECTS.keys(),
    )
    variants = Field(30, link="variants", valid=lambda count: 1 <= count <= MOST_VARIANTS)
    secret = Field(0, link="set", valid=lambda secret: 0 <= secret < 2**_SECRET_BITS)
    """Nobody's is the usual one, or a student could make the teacher's key."""
    variant = Field(1)
    question = Field(1)
    solved = Field(False)


def _renew(state: State) -> None:
    state[Assignment.secret] = secrets.randbits(_SECRET_BITS)


def show(state: State, bar: DeltaGenerator) -> None:
    if not in_link(Assignment.secret):
        _renew(state)
    secret = in_link(Assignment.secret)
    with bar:
        widgets.note(
            "For teachers: the same questions for the whole class, with other numbers for each student."
        )
    with widgets.row("bottom"):
        keys = widgets.several(
            "Topics and procedures",
            Assignment.topics,
            SUBJECTS,
            max_selections=MOST_TOPICS,
            select_all=False,
        )
        count = st.number_input(
            "Number of variants",
            1,
            MOST_VARIANTS,
            step=1,
            width=170,
            **remembered(Assignment.variants),
        )
        st.button("New numbers", on_click=_renew, args=(state,))
    downloads = widgets.row()
    source, model = state.source, None
    if set(keys) - TOPICS.keys() and on_own_population(
        state,
        "Base the procedures' questions on the current population",
        help="They keep its units' names and its n, and each variant has sizes near its own. The topics keep their farms and villages.",
    ):
        model = Model(source.population, state.n)
    if not keys:
        st.info("Choose at least one topic or procedure.")
        return

    def made(key: str) -> Section:
        work = partial(section, key, count, secret, model)
        return studied(("homework", key, count, secret, model and model.n), work, model and source)

    with watched():
        homework = Homework(secret, [made(key) for key in keys])
    widgets.note(
        f"This is homework {homework.name}. Bookmark this page to get the same set again, "
        "and keep its address from your students, because it leads to the key."
    )
    _preview(homework)
    with downloads:
        for label, ending, write, kind in _FILES:
            widgets.download(
                label, f"homework-{homework.name}-{ending}", partial(write, homework), kind
            )
        with st.popover("How to use these"):
            st.markdown(_HOW)


def _preview(homework: Homework) -> None:
    numbered = {number: (one, place) for number, one, place in homework.numbered()}
    situation, task = st.columns([2, 3], gap="large")
    with task, widgets.row():
        style = {"label_visibility": "collapsed", "width": 175}
        names = {number: f"Question {number} of {len(numbered)}" for number in numbered}
        own, place = numbered[widgets.select("Question", Assignment.question, names, **style)]
        names = {k: f"Variant {k} of {homework.variants}" for k in range(1, homework.variants + 1)}
        exercise = own.variants[widgets.select("Variant", Assignment.variant, names, **style) - 1]
        solved = st.toggle("Show the solution", **remembered(Assignment.solved))
    question = exercise.questions[place]
    with situation:
        _among_the_others(bars_of(exercise, question), own).show("homework", 230)
        show_setting(exercise)
    with task:
        show_prompt(question)
        if question.facts:
            st.html(facts_html(question.facts, characters=80))
        if solved:
            show_solution(question, 80)
            widgets.note(f"Marked as right: {accepted(question)}")


def _among_the_others(figure: Figure, own: Section) -> Figure:
    sizes = np.array([one.groups.size for one in own.variants])
    # To the right of each bar, clear of the value that is printed above it.
    places = np.broadcast_to(np.arange(sizes.shape[1]) + 0.47, sizes.shape)
    figure.dots(
        f"All {counted(len(sizes), 'variant')}",
        places.ravel(),
        sizes.ravel(),
        colours.OUT_OF_PLAY,
        size=4,
    )
    return figure.retitled("This variant's numbers").axis("y", range=[0, 1.15 * sizes.max()])
