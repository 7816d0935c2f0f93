"""Step 4: the sample, and the files to take to the field."""

import io
from collections.abc import Sequence
from typing import NamedTuple

import streamlit as st

import sampling_core as sc

from ... import text
from ...charts import planning as charts
from ...layout import widgets, workbooks
from ...layout.widgets import Shared
from ...server.caches import Latest, latest
from ...visit.design_text import python_call
from ...workbench.exports import WHICH_WEIGHT
from .. import advice
from .brief import HEIGHT, Brief, SurveyPlan
from .r_lines import r_lines
from .report import report

_ROWS_SHOWN = 5
_FRAME_COLUMNS_SHOWN = 6


class FieldSample(NamedTuple):
    sample: sc.Sample
    rows: list[Sequence[object]]
    """The header first."""


class _Drawing:
    sample = Latest[FieldSample]()


def drawn(brief: Brief, plan: SurveyPlan) -> FieldSample:
    def work() -> FieldSample:
        sample = plan.cached.field_sample(brief.state.seed)
        table = plan.cached.design.table(sample, estimator=plan.estimator)
        cells = table.astype(object).where(table.notna(), None).to_numpy().tolist()
        return FieldSample(sample, [list(table.columns), *cells])

    key = (plan.cached.key, plan.estimator, brief.state.seed)
    return latest(brief.state, _Drawing.sample, key, work, heavy=plan.cached.heavy)


def show(brief: Brief) -> None:
    found = brief.advice()
    plan = brief.plan(found)
    design, (sample, rows) = plan.cached.design, drawn(brief, plan)
    draw = f".draw({plan.cached.field_arguments(brief.state.seed)})"
    picture, files = st.columns([3, 2], gap="medium")
    with picture:
        charts.drawn(design, sample.units).show("drawn", HEIGHT)
        told = f"{len(rows) - 1:,} of {len(design.population):,} units, by {plan.in_words}."
        if not design.selection.distinct_and_fixed:
            told += " The number varies from one draw to the next."
        widgets.note(told)
    with files:
        python = (
            'import sampling_core as sc\ndesign, sample = sc.load("survey.zip")  # holds the sample itself, so it needs no seed\n'
            f"population = design.population\nagain = {python_call(design)}{draw}"
        )

        def survey_file() -> bytes:
            sc.save(stream := io.BytesIO(), design, sample, estimator=plan.estimator)
            return stream.getvalue()

        commas = brief.state[Shared.decimal_commas]

        def page() -> bytes:
            # Made on the click, because the lines for R may need trial samples.
            r = r_lines(design, plan.estimator, sample=sample, decimal_commas=commas)
            return report(brief, found, plan, python, r).encode()

        st.subheader("Take it away")
        widgets.download(
            "Survey file", "survey.zip", survey_file, "application/zip", type="primary"
        )
        widgets.note(
            "Keep this one. It holds the frame, the design and the sample, and step 5 needs it."
        )
        with widgets.row("top"):
            widgets.download(
                "Sample as CSV",
                "sample.csv",
                lambda: widgets.csv_bytes(rows, decimal_commas=commas),
            )
            workbooks.download("Sample for Excel", "sample.xlsx", rows)
            widgets.download("One-page report", "report.html", page, "text/html")
        widgets.decimal_commas()
        if sample.steps:
            advice.workbench_link(
                "**Watch it drawn, step by step →**", brief.source, design, plan.estimator, 1
            )
        brief.onward()
    _preview(rows)
    widgets.note(WHICH_WEIGHT)
    if plan.warnings:
        st.html(widgets.cautions(plan.warnings))
    widgets.take_away(
        f"{plan.cached.code}\nsample = design{draw}\nprint(design.table(sample, estimator={plan.estimator!r}))\n"
        f'# sc.save("survey.zip", design, sample, estimator={plan.estimator!r})'
    )


def _preview(rows: list[Sequence[object]]) -> None:
    ours = rows[0].index("position")
    places = [*range(min(ours, _FRAME_COLUMNS_SHOWN)), *range(ours + 1, len(rows[0]))]

    def shown(cell: object) -> str:
        if isinstance(cell, float):
            return text.figure(cell, 5)
        return "" if cell is None else text.short(str(cell), 22)

    header, *body = ([shown(row[k]) for k in places] for row in rows[: _ROWS_SHOWN + 1])
    widgets.table(header, body, "lab-compact")
