"""Step 5: the survey file and the answers come back, and give an estimate."""

from functools import partial
from typing import Any

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core import limits
from sampling_core.designs.sample_table import FIELD_COLUMNS
from sampling_core.errors import Ambiguous
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from sampling_core.inference import answers
from sampling_core.numerics.arrays import scattered
from sampling_core.populations.reading.collected import Collected
from sampling_core.populations.reading.table import read_table

from ... import text
from ...charts import planning as charts
from ...layout import widgets
from ...server.caches import latest
from ...visit.files import OpenFile
from ...visit.state import State, bound
from . import from_table, results
from .brief import HEIGHT, Brief
from .sample import drawn
from .state import Fieldwork

_FILES = {
    "survey": ("The survey file from step 4", limits.SURVEY_BYTES),
    "answers": ("The answers, with a row for each unit", limits.FILE_BYTES),
}


def show(brief: Brief) -> None:
    state = brief.state
    picture, form = st.columns([3, 2], gap="medium")
    with form:
        survey, collected = (_upload(state, name) for name in _FILES)
    if not (survey or collected):
        with picture:
            _dry_run(brief)
        return
    with picture:
        loaded = survey and latest(
            state, Fieldwork.survey, survey.identity, partial(sc.load, survey.data)
        )
        if not collected:
            assert loaded
            charts.drawn(loaded[0], loaded[1].units).show("drawn", HEIGHT)
            widgets.note(
                f"This sample has {len(loaded[1]):,} units, by {loaded[0].procedure.name}. Now load the answers."
            )
            return
        try:
            key = (collected.identity, repr(collected.layout))
            work = partial(read_table, collected.data, **collected.layout)
            table = latest(state, Fieldwork.answers, key, work)
            if len(table.grid.sheets) > 1:
                field = bound("answers sheet", table.grid.sheet, partial(collected.settle, "sheet"))
                form.selectbox("Sheet", table.grid.sheets, **field)
            own = Collected(table, collected.answers.get("decimal"))
            if loaded:
                _with_design(state, *loaded, collected, own, form)
            else:
                from_table.show(collected, own, form)
        except Ambiguous as doubt:
            widgets.warn(doubt.question)
            widgets.answer_buttons(doubt, collected)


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
        st.button(f"Change the {name}", on_click=remove)
    return state.returned[name]


def _dry_run(brief: Brief) -> None:
    plan = brief.plan(brief.advice())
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
    charts.intervals(
        "A dry run: the estimate of the total", {text.short(name, 30): found}, float(y.sum())
    ).show("estimate", 260)
    widgets.labelled(
        "simulated",
        f"Until you load a survey file and answers here, this is a dry run. Its answers are the values of {stand_in}, so the true total is known. "
        "If you have no survey file, load only the answers, with a column of weights.",
    )
    results.figures(found)
    widgets.take_away(
        f"{plan.cached.code}\nsample = design.draw({plan.cached.field_arguments(brief.state.seed)})\n"
        f"answers = design.population.size[sample.units]  # put yours here\nprint(design.estimate(sample, {plan.estimator!r}, y=answers))"
    )


def _with_design(
    state: State, design: sc.Design, sample: sc.Sample, file: OpenFile, table: Collected, form: Any
) -> None:
    population, names = design.population, table.table.names
    try:
        usual = answers.label_column(population, table)
    except sc.BadInput:
        usual = 0
    known = {*population.table, *FIELD_COLUMNS, "size"}
    numeric = [k for k in table.table.numeric if k != usual]
    new = [k for k in range(len(table.table.columns)) if names[k] not in known and k != usual]
    with form:
        left, right = st.columns(2)
        with left:
            label = results.column(file, table, "label", "Labels are in", usual)
        with right:
            likely = [k for k in new if k in numeric] or new or numeric or [0]
            y = results.column(file, table, "y", "y is in", likely[0])
    matched = answers.in_table(population, sample.units, table, y, label)
    with form:
        statistic = results.statistic_for(matched.y)
        reweight = bool(len(matched.missing)) and results.offer_reweighting(file)
    strata = design.strata
    stratum = (
        strata.number_of[matched.units] if strata else np.zeros(len(matched.units), dtype=np.intp)
    )
    response = charts.response(
        strata.labels if strata else ["The sample"], stratum, ~np.isnan(matched.y)
    )
    if len(matched.missing) and not reweight:
        response.show("response", 300)
        widgets.warn(
            f"There is no answer for {population.name(*matched.missing)}. Leaving them out would bias the "
            "estimate, so there is none until you fill them in or reweight."
        )
        st.html(widgets.cautions(matched.notes) or "<span></span>")
        _list_missing(population, matched)
        return
    arguments: dict[str, Any] = {
        "statistic": statistic,
        "missing": "reweight" if reweight else "refuse",
    }
    by_hit = scattered(matched.y, matched.units, len(population))[sample.units]
    key = (id(design), file.reading_key, label, y, repr(arguments))
    work = partial(design.estimate, sample, y=by_hit, **arguments)
    found = latest(state, Fieldwork.estimate, key, work)
    left, right = st.columns([3, 2])
    with left:
        charts.intervals(f"The {statistic}", {text.short(names[y], 30): found}).show(
            "estimate", 270
        )
    with right:
        response.show("response", 270)
    results.figures(found, matched.notes)
    how = f"By {ESTIMATORS[found.estimator].mention}, for the survey file's {len(population):,} units."
    if statistic == "proportion":
        how += f" The estimated total is divided by the estimated number of units, {text.figure(found.divisor)}."
    widgets.note(how)
    _list_missing(population, matched)
    given = {"y": y, "collected": file.name, "label": label, **arguments}
    given |= file.layout | file.answers
    widgets.take_away(
        f"design, sample = sc.load({text.code(state.returned['survey'].name)})\n"
        f"found = design.estimate(sample, {text.keywords(given)})\n{results.PRINTED}"
    )


def _list_missing(population: sc.Population, matched: answers.Answers) -> None:
    if len(matched.missing):
        rows = ([int(unit) + 1, population.label(unit)] for unit in matched.missing)
        data = widgets.csv_bytes([["position", "label"], *rows])
        widgets.download("The units with no answer", "no-answer.csv", data)
