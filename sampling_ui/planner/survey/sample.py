"""Step 4: the sample, and the files to take to the field."""

from collections.abc import Sequence

import streamlit as st

import sampling_core as sc
from sampling_core.designs.waves.wave import obstacles_to_a_next_wave

from ... import text
from ...charts import planning as charts
from ...charts.figure import thinned
from ...layout import widgets
from ...layout.widgets import Shared
from ...visit.design_text import python_call
from .. import advice
from . import downloads, own_design
from .brief import Brief, SurveyPlan
from .outline import HEIGHT, FieldSample
from .r_lines import r_lines
from .report import report

_ROWS_SHOWN = 5
_ROWS_SEARCHED = 1_000
_FRAME_COLUMNS_SHOWN = 6
_OURS_SHOWN = ("stratum", "cluster", "hits", "pi", "estimate_weight")


def show(brief: Brief) -> None:
    plan = brief.plan()
    design, found = plan.cached.design, brief.drawn()
    draw = f".draw({brief.draw_arguments})"
    with st.container():  # always there, so that a notice moves no control to another place
        if (held := brief.state.returned.get("survey")) and found.code not in held.name:
            widgets.warn(
                f"This sample comes from steps 1 to 3, and not from {text.short(held.name, 32)}, which you loaded in step 5."
            )
    picture, files = st.columns([1, 1], gap="medium")
    with picture:
        charts.drawn(design, found.sample.units).show("drawn", HEIGHT)
        told = f"{len(found.rows) - 1:,} of {len(design.population):,} units, by {advice.in_words(plan.strategy)}."
        if not design.selection.has_one_size:
            told += " Another draw may hold more or fewer units."
        if plan.cached.uses_permanent_numbers:
            told += " The draw uses the frame's permanent random numbers, which a new seed does not change."
        widgets.note(told)
    with files:
        st.subheader(f"Sample {found.code}")
        figures = {"Units drawn": f"{len(found.rows) - 1:,}"}
        widgets.headline(figures | advice.margin_figure(plan.promise))
        advice.label_the_margin(plan.promise)
        if "repeated" in brief.needs:
            _about_next_year(found)
        with st.container(key="downloads"):
            _downloads(brief, plan, found, draw)
        if found.sample.steps:
            own_design.not_offered(brief, plan)
            advice.workbench_link(
                "**Watch it drawn, step by step →**", brief.source, design.spec, plan.estimator, 1
            )
        brief.onward()
    _preview(found.rows, design)
    if "repeated" not in brief.needs and not design.spec.takes_permanent_numbers:
        widgets.note(
            "Will you repeat this survey, and want to keep its units? Then first tick “To repeat the survey” under “Special needs” in step 1."
        )
    widgets.take_away(
        f"{brief.script}\nprint(design.table(sample, estimator={plan.estimator!r}))\n"
        f'# sc.save("survey-{found.code}.zip", design, sample, estimator={plan.estimator!r})'
    )


def _about_next_year(found: FieldSample) -> None:
    if faults := list(obstacles_to_a_next_wave(found.design)):
        st.html(widgets.cautions(faults))
    else:
        label = text.short(found.design.population.roles.get("label", "label"), 24)
        widgets.paragraph(
            "Every unit has a permanent random number, and the survey file keeps them. Next year, choose “Next year's sample” in step 1, and load that file. "
            f"Units are then known again by '{label}', so that should be something that never changes."
        )


def _downloads(brief: Brief, plan: SurveyPlan, found: FieldSample, draw: str) -> None:
    design, sample, code, rows = plan.cached.design, found.sample, found.code, found.rows
    advised, commas = brief.advice_if_any(), brief.state[Shared.decimal_commas]
    survey, table = f"survey-{code}.zip", f"sample-{code}"
    python = (
        f'import sampling_core as sc\ndesign, sample = sc.load("{survey}")  # holds the sample itself, so it needs no seed\n'
        f"population = design.population\nagain = {python_call(design)}{draw}"
    )

    def page() -> bytes:
        # Made on the click, because the lines for R may need trial samples.
        r = r_lines(
            design, plan.estimator, sample=sample, decimal_commas=commas, file=f"{table}.csv"
        )
        return report(brief, advised, plan, code, python, r).encode()

    keep = downloads.survey_file(brief, found)
    with widgets.row("top"):
        downloads.tables(brief, found, "Sample", table, keep)
        widgets.download("One-page report", f"report-{code}.html", page, "text/html", on_taken=keep)
    widgets.decimal_commas()
    if any(widgets.loses_digits(cell) for row in rows[1:_ROWS_SEARCHED] for cell in row):
        widgets.note(
            "In the CSV, a code such as 007 has an apostrophe in front, so that Excel keeps its digits. Step 5 reads it either way."
        )


def _preview(rows: list[Sequence[object]], design: sc.Design) -> None:
    """Rows from all over the sample, since the first are often alike."""
    names, count, repeats = rows[0], len(rows) - 1, design.selection.repeats
    some = [rows[k + 1] for k in thinned(count, _ROWS_SHOWN)]
    ours = names.index("position")
    idle = {"stratum": not design.strata, "hits": not repeats}
    wanted = [name for name in _OURS_SHOWN if not idle.get(name)]
    places = list(range(min(ours, _FRAME_COLUMNS_SHOWN)))
    places += [k for k in range(ours, len(names)) if names[k] in wanted]

    def shown(cell: object) -> str:
        if isinstance(cell, float):
            return text.figure(cell, 5)
        return "" if cell is None else text.short(str(cell), 22)

    header, *body = ([shown(row[k]) for k in places] for row in (names, *some))
    part = f"{len(some)} of the {count:,} rows of the sample" if len(some) < count else "The sample"
    st.html(f"<b>{part}</b>")
    widgets.table(header, body, "lab-compact")
    hits = ", and hits is how often it was drawn" if repeats else ""
    widgets.note(
        f"The column pi is a unit's chance of being in the sample{hits}. If every unit answers, the estimated total "
        "is the sum of answer times estimate_weight. If some do not, let step 5 adjust the weights. "
        "Keep the column sample_code beside your answers, so that step 5 can check that they belong to this sample."
    )
