"""Step 4: the comb on the cumulated list, and the clusters to take to the field."""

from dataclasses import replace
from functools import partial

import streamlit as st

import sampling_core as sc
from sampling_core.numerics.notation import num, with_noun
from sampling_core.populations.examples import EXAMPLES
from sampling_core.stepping.steps import Ruler

from .... import text
from ....charts.deck import picture_of
from ....charts.figure import Figure
from ....layout import widgets
from ....layout.widgets import Shared
from ....server.design_cache import MOST_STEPPED
from ....visit.fields import Field
from ... import advice
from .. import downloads
from ..outline import FieldSample
from . import handouts, trade
from .brief import BY_SIZE, SIZE_STRATA, VillageBrief

_HEIGHT = "clamp(280px, 100vh - 390px, 480px)"
_MOST_SHOWN = 300


class _Combing:
    stratum = Field(0)
    tooth = Field(1)


def show(brief: VillageBrief) -> None:
    plan, found = brief.plan(), brief.drawn()
    picture, files = st.columns([11, 9], gap="medium")
    with picture:
        _comb(brief, found)
    with files:
        if brief.source.kind in EXAMPLES:
            widgets.note("This is an example. Load your own list of villages in step 1.")
        st.subheader(f"Sample {found.code}")
        visits = found.design.visits(found.sample)
        asked = f"{visits.interviews[~visits.is_reserve].sum():,}"
        widgets.headline(trade.key_figures(plan) | {"Interviews": asked})
        widgets.labelled("approximate", trade.about_the_margin(brief, plan))
        if small := handouts.about_small_villages(found):
            st.html(widgets.cautions([small]))
        with st.container(key="downloads"):
            _downloads(brief, plan, found)
        brief.onward()
    header, *rows = handouts.listed(brief, found)
    st.html("<b>The list of clusters</b>")
    widgets.note(" ".join(handouts.about_the_list(brief, found)))
    widgets.table(header, rows[:_MOST_SHOWN], "lab-compact lab-words")
    if len(rows) > _MOST_SHOWN:
        widgets.note(f"These are the first {_MOST_SHOWN}. The downloads have all {len(rows):,}.")
    widgets.take_away(
        f"{brief.script}\nprint(design.cluster_list(sample))\n# sc.save('survey-{found.code}.zip', design, sample)"
    )


def _comb(brief: VillageBrief, found: FieldSample) -> None:
    design, steps = found.design, found.sample.steps
    chart, stratum = st.container(), 0
    with widgets.row("bottom", wrap=False):
        if design.strata and len(design.strata.keys) > 1:
            names = {h: text.short(label, 24) for h, label in enumerate(design.strata.labels)}
            field = _Combing.stratum.of(brief.key)
            stratum = widgets.select(
                text.markdown(brief.area.capitalize()), field, names, width=170
            )
        teeth = {
            step.read: (place, step)
            for place, step in enumerate(steps)
            if isinstance(step, Ruler)
            and step.read
            and (not step.among or step.among.current == stratum)
        }
        last = len(teeth)
        field = _Combing.tooth.of(brief.key, stratum, default=last)
        place, step = teeth[
            widgets.slider("Drag to see the teeth fall, one by one", field, 1, last)
        ]
    with chart:
        figure = picture_of(design, steps, place)
        assert isinstance(figure, Figure)
        for name in (name for name in ("x", "x2") if f"xaxis{name[1:]}" in figure.layout):
            figure.axis(name, exponentformat="none", nticks=5)
        figure.axis("x2" if "xaxis2" in figure.layout else "x", "Running total of households")
        name = text.plotly(text.short(design.population.label(step.added[0]), 20))
        side = "right" if step.read > last / 2 else "left"
        figure.say(
            f"<b>{name}</b>",
            step.teeth[step.read - 1],
            -0.5,
            "2" if "xaxis2" in figure.layout else "",
            xanchor=side,
            yanchor="top",
        )
        figure.axis("y2" if "yaxis2" in figure.layout else "y", range=[-1.05, 1.5])
        figure.layout["uniformtext"] = {"minsize": 13, "mode": "hide"}  # hides what would be tiny
        figure.retitled("The comb on the list of villages").about("village").show("comb", _HEIGHT)
    reserves = f" ({brief.reserves} of the {last:,} become reserves)" if brief.reserves else ""
    village = design.population.name(step.added[0])
    widgets.note(
        f"The villages lie end to end, each as long as its number of households. A comb with a tooth every {num(step.skip)} households is dropped "
        f"at random, and each tooth picks a cluster{reserves}. The drawn villages are orange. Tooth {step.read} falls at {num(step.teeth[step.read - 1])}, in {with_noun(village, 'village', design.population.labels_of(step.added))}."
    )
    # The workbench would draw from the list as it was typed, in other strata.
    if design.n <= MOST_STEPPED and not brief.plan().respellings:
        spec = replace(design.spec, interviews=None)
        if brief.districts == BY_SIZE:
            spec = replace(spec, strata=None, size_strata=SIZE_STRATA)
        advice.workbench_link("Play the whole draw, step by step →", brief.source, spec, None, 1)


def _downloads(brief: VillageBrief, plan: sc.ClusterPlan, found: FieldSample) -> None:
    keep, commas = downloads.survey_file(brief, found), brief.state[Shared.decimal_commas]
    with widgets.row("top"):
        page = partial(handouts.printed, brief, plan, found)
        widgets.download(
            "List to print", f"clusters-{found.code}.html", page, "text/html", on_taken=keep
        )
        widgets.download(
            "Empty sheet for the answers",
            f"answers-{found.code}.csv",
            lambda: widgets.csv_bytes(handouts.answer_sheet(brief, found), decimal_commas=commas),
            on_taken=keep,
        )
        downloads.tables(brief, found, "List", f"clusters-{found.code}", keep)
    widgets.decimal_commas()
