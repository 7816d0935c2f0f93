"""Step 1: last year's survey file, and this year's frame."""

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core import limits
from sampling_core.designs.waves import numbers
from sampling_core.designs.waves.carrying import strata_column
from sampling_core.numerics.notation import counted
from sampling_core.populations.examples import EXAMPLES

from .... import text
from ....charts import planning as charts
from ....layout import widgets
from ....server.caches import studied
from ....visit.state import EARLIER
from .. import kinds, uploads
from ..outline import HEIGHT, rows_of
from .brief import EXAMPLE_FRAME, EXAMPLE_SURVEY, WaveBrief, example


def show(brief: WaveBrief) -> None:
    picture, form = st.columns([1, 1], gap="medium")
    with form:
        widgets.paragraph(
            "A repeated survey measures change best if it asks mostly the same units again. It must also take in new units, and let some rest."
        )
        uploads.returned(
            brief.state,
            EARLIER,
            "First, last year's survey file",
            limits.SURVEY_BYTES,
            "Load another survey",
        )
    with picture:
        design, sample = brief.earlier()
        figure = charts.drawn(design, sample.units)
        title = "Last year's sample" if brief.file else "An example of a sample"
        figure.retitled(figure.title.replace("The sample in its frame", title)).show(
            "plan y 0", HEIGHT
        )
        how = design.procedure.name
        if design.strata:
            by = text.short(strata_column(design) or "", 24)
            how += (
                f" in {counted(len(design.strata.keys), 'stratum', 'strata')}{by and ', by '}{by}"
            )
        widgets.note(
            f"Sample {design.sample_code(sample)}: {len(sample):,} of {counted(len(design.population), 'unit')}, by {how}."
        )
    with form:
        if not brief.file:
            _without_a_file(brief)
            return
        try:
            _this_year(brief, design, sample)
        except sc.SamplingError as refusal:
            widgets.refuse(refusal)
            with widgets.row():
                brief.ways_out(refusal)


def _without_a_file(brief: WaveBrief) -> None:
    widgets.note("Then you load this year's list of units. Until then, the steps show an example.")
    brief.onward()
    with widgets.row():
        widgets.paragraph("Is this the survey's first year?")
        st.button("Plan the first year", on_click=kinds.plan_a_first_wave, args=(brief.state,))
    with widgets.on_demand("The example's files, to practise on", "example files") as wanted:
        if wanted:
            last, frame = example()
            widgets.download(
                "Last year's survey file", EXAMPLE_SURVEY, last.survey_file, "application/zip"
            )
            widgets.download(
                "This year's list", EXAMPLE_FRAME, lambda: widgets.csv_bytes(rows_of(frame.columns))
            )


def _this_year(brief: WaveBrief, design: sc.Design, sample: sc.Sample) -> None:
    numbers.require_a_way_on(design)
    if not brief.state[brief.numbers_field] and studied(
        ("needs numbers", brief.files[:1]), lambda: numbers.must_be_asked(design, sample)
    ):
        raise numbers.lacks_numbers(design)
    source, old, roles = brief.source, design.population.roles, brief.frame.roles
    if source.kind in EXAMPLES and (
        not old.get("label") or roles.get("label") != old["label"] or not brief.frame.has_own_table
    ):
        columns = (
            f" Last year, the size was '{text.short(old.get('size', ''), 24)}' and the label '{text.short(old['label'], 24)}'."
            if "label" in old
            else ""
        )
        widgets.paragraph(
            f"Now this year's frame: a list with a row for each unit, its size, and the same label as last year.{columns}"
        )
        widgets.link(
            "population", "**Load this year's frame**", {"view": "upload"}, icon=":material/upload:"
        )
        return
    label = f", and the label is '{text.short(roles['label'], 24)}'" if "label" in roles else ""
    widgets.paragraph(
        f"This year's frame is {source.title}, with {counted(len(brief.frame), 'unit')}. Its size is '{text.short(roles.get('size', 'size'), 24)}'{label}."
    )
    widgets.link("population", "Load another frame", {"view": "upload"}, icon=":material/upload:")
    wave = brief.wave()
    changes, told = wave.changes, list(wave.notes_on_the_frames)
    if changes.old.labels == changes.new.labels and np.array_equal(
        changes.old.size, changes.new.size
    ):
        told.append(
            "This frame is the same as last year's. If there is a newer one, load it, so that new units can be drawn."
        )
    elif (size := old.get("size")) != roles.get("size") and size in brief.frame.column_names:
        told.append(
            f"Last year the size was '{text.short(size or '', 24)}', which this frame has too. If you meant that one, choose it under “Size” in the sidebar."
        )
    if told:
        st.html(widgets.cautions(told))
    brief.onward()
