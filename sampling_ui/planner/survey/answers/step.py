"""Step 5: the survey file and the answers come back, and give an estimate."""

from functools import partial
from typing import Any

import streamlit as st

import sampling_core as sc
from sampling_core import limits
from sampling_core.errors import Ambiguous
from sampling_core.populations.reading.collected import Collected
from sampling_core.populations.reading.table import read_table

from .... import text
from ....charts import estimates, planning
from ....layout import widgets
from ....server.caches import latest
from ....visit.files import OpenFile
from ....visit.state import State, bound
from ..brief import HEIGHT, Brief
from ..identity import drawn, offer_the_download
from . import estimating, results
from .form import AnswerForm
from .state import Fieldwork
from .table_alone import TableAlone
from .with_survey import WithSurvey

_FILES = {
    "survey": ("The survey file from step 4, if you have one", limits.SURVEY_BYTES),
    "answers": ("The answers, with a row for each unit", limits.FILE_BYTES),
}


def show(brief: Brief) -> None:
    state = brief.state
    picture, controls = st.columns([3, 2], gap="medium")
    below = st.container()
    with controls:
        survey = _upload(state, "survey")
        with st.container():  # always there, so that the next uploader stays in its place
            if not survey:
                offer_the_download(brief)
        collected = _upload(state, "answers")
    with picture, widgets.explained():
        loaded = survey and latest(
            state, Fieldwork.survey, survey.identity, partial(sc.load, survey.data)
        )
        if collected:
            try:
                form = _form(state, collected, controls)
                route = WithSurvey(form, *loaded, survey) if survey and loaded else TableAlone(form)
                estimating.show(state, route, controls, below)
            except Ambiguous as doubt:
                widgets.warn(doubt.question)
                widgets.answer_buttons(doubt, collected)
        elif loaded:
            planning.drawn(loaded[0], loaded[1].units).show("drawn", HEIGHT)
            widgets.note(
                f"This is sample {loaded[0].sample_code(loaded[1])}, with {len(loaded[1]):,} units. Now load the answers."
            )
        else:
            _dry_run(brief)


def _form(state: State, file: OpenFile, controls: Any) -> AnswerForm:
    work = partial(read_table, file.data, **file.layout)
    table = latest(state, Fieldwork.answers, (file.identity, repr(file.layout)), work)
    if len(table.grid.sheets) > 1:
        field = bound("answers sheet", table.grid.sheet, partial(file.settle, "sheet"))
        controls.selectbox("Sheet", table.grid.sheets, **field)
    return AnswerForm(file, Collected(table, file.answers.get("decimal")))


def _upload(state: State, name: str) -> OpenFile | None:
    (label, most), edition = _FILES[name], Fieldwork.uploader.of(name)

    def remove() -> None:
        del state.returned[name]
        state[edition] += 1

    def store() -> None:
        if file := st.session_state.get(key):
            state.returned[name] = OpenFile(file.name, file.getvalue(), file.file_id)

    key = f"{name} uploader {state.uploaders} {state[edition]}"
    if name not in state.returned:
        st.file_uploader(label, max_upload_size=most // 2**20, key=key, on_change=store)
        return None
    with widgets.row():
        widgets.paragraph(f"✓ {text.short(state.returned[name].name, 32)}")
        st.button(
            "Load another survey" if name == "survey" else "Load other answers", on_click=remove
        )
    return state.returned[name]


def _dry_run(brief: Brief) -> None:
    plan = brief.plan()
    design = plan.cached.design
    sample = drawn(brief, plan).sample
    population = brief.source.population
    name, given = next(iter(brief.y.items()), ("a modelled y", None))
    stand_in = f"the column '{name}'" if isinstance(given, str) else name
    y = (population.with_modelled_y() if given is None else population.using(y=given)).y
    assert y is not None
    work = partial(design.estimate, sample, plan.estimator, y=y[sample.units])
    key = (plan.cached.key, brief.state.seed, plan.estimator, name)
    found = latest(brief.state, Fieldwork.dry_run, key, work, heavy=plan.cached.heavy)
    title = f"A dry run: the total of {text.short(name, 30)}"
    estimates.interval(title, found, float(y.sum())).show("estimate", 260)
    widgets.labelled(
        "simulated",
        f"Until you load a survey file and answers here, this is a dry run. Its answers are the values of {stand_in}, so the true total is known. "
        "If you have no survey file, load only the answers: the page then asks how they were drawn.",
    )
    results.figures(found)
    widgets.take_away(
        f"{plan.cached.code}\nsample = design.draw({plan.cached.field_arguments(brief.state.seed)})\n"
        f"answers = design.population.size[sample.units]  # put yours here\nprint(design.estimate(sample, {plan.estimator!r}, y=answers))"
    )
