"""Step 5: the survey file and the answers come back, and give an estimate."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

import sampling_core as sc
from sampling_core import limits
from sampling_core.errors import Ambiguous
from sampling_core.numerics.notation import counted
from sampling_core.populations.reading.collected import Collected
from sampling_core.populations.reading.table import read_table

from .... import text
from ....charts import estimates, planning
from ....layout import widgets
from ....server.caches import latest
from ....visit.files import OpenFile
from ....visit.state import State, bound
from .. import uploads
from ..identity import offer_the_download
from ..outline import HEIGHT, FieldSample, SurveyOutline
from . import estimating, results
from .form import AnswerForm
from .route import Route
from .state import Fieldwork, loaded_survey
from .table_alone import TableAlone
from .with_households import WithHouseholds
from .with_survey import WithSurvey


def show(brief: SurveyOutline, dry_run: Callable[[Any], None] | None = None) -> None:
    state = brief.state
    picture, controls = st.columns([3, 2], gap="medium")
    below = st.container()
    with controls:
        survey = uploads.returned(
            state,
            "survey",
            "The survey file from step 4, if you have one",
            limits.SURVEY_BYTES,
            "Load another survey",
        )
        with st.container():  # always there, so that the next uploader stays in its place
            if not survey:
                offer_the_download(brief)
        noun = "household" if dry_run else "unit"
        collected = uploads.returned(
            state,
            "answers",
            f"The answers, with a row for each {noun}",
            limits.FILE_BYTES,
            "Load other answers",
        )
    with picture, widgets.explained():
        loaded = survey and loaded_survey(state, survey)
        if collected:
            try:
                form = _form(state, collected, controls)
                route: Route = TableAlone(form)
                if survey and loaded:
                    kind = WithHouseholds if loaded[0].spec.interviews else WithSurvey
                    route = kind(form, *loaded, survey)
                estimating.show(state, route, controls, below)
            except Ambiguous as doubt:
                widgets.warn(doubt.question)
                widgets.answer_buttons(doubt, collected)
        elif loaded:
            _waiting_for_answers(*loaded)
        else:
            (dry_run or _dry_run)(brief)


def _waiting_for_answers(design: sc.Design, sample: sc.Sample) -> None:
    planning.drawn(design, sample.units).show("drawn", HEIGHT)
    lead = f"This is sample {design.sample_code(sample)}, with"
    if not design.spec.interviews:
        widgets.note(f"{lead} {len(sample):,} units. Now load the answers.")
        return
    reserves, again = (
        int(design.visits(sample).is_reserve.sum()),
        FieldSample.of(design, sample, None),
    )
    widgets.note(
        f"{lead} {len(sample) - reserves:,} clusters and {counted(reserves, 'reserve')}. Now load the answers, with a row for each household."
    )
    name = f"clusters-{again.code}.csv"
    widgets.download("Its list of clusters", name, lambda: widgets.csv_bytes(again.rows))


def _form(state: State, file: OpenFile, controls: Any) -> AnswerForm:
    work = partial(read_table, file.data, **file.layout)
    table = latest(state, Fieldwork.answers, (file.identity, repr(file.layout)), work)
    if len(table.grid.sheets) > 1:
        field = bound("answers sheet", table.grid.sheet, partial(file.settle, "sheet"))
        controls.selectbox("Sheet", table.grid.sheets, **field)
    return AnswerForm(file, Collected(table, file.answers.get("decimal")))


def _dry_run(brief: SurveyOutline) -> None:
    design, sample, estimator, code, _ = brief.drawn()
    population = design.population
    name, given = next(iter(brief.y.items()), ("a modelled y", None))
    stand_in = f"the column '{name}'" if isinstance(given, str) else name
    y = (population.with_modelled_y() if given is None else population.using(y=given)).y
    assert y is not None
    work = partial(design.estimate, sample, estimator, y=y[sample.units])
    key = (brief.source.key, code, name)
    found = latest(brief.state, Fieldwork.dry_run, key, work, heavy=brief.source.heavy)
    title = f"A dry run: the total of {text.short(name, 30)}"
    estimates.interval(title, found, float(y.sum())).show("estimate", 260)
    widgets.labelled(
        "simulated",
        f"Until you load a survey file and answers here, this is a dry run. Its answers are the values of {stand_in}, so the true total is known. "
        "If you have no survey file, load only the answers: the page then asks how they were drawn.",
    )
    results.figures(found)
    widgets.take_away(
        f"{brief.script}\n"
        f"answers = design.population.size[sample.units]  # put yours here\nprint(design.estimate(sample, {estimator!r}, y=answers))"
    )
