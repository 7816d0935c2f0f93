"""Step 1: the list, the share that is expected, and how precise it must be."""

import streamlit as st

from sampling_core.numerics.notation import counted, num

from .... import text
from ....charts import villages as charts
from ....layout import widgets
from ....visit.state import remembered
from ...state import LEAST_SHARE, Survey
from .. import kinds
from ..outline import HEIGHT
from .brief import BY_SIZE, LEAST_POINTS, MOST_POINTS, NO_DISTRICTS, VillageBrief, Villages


def show(brief: VillageBrief) -> None:
    picture, form = st.columns([1, 1], gap="medium")
    with form:
        _the_list(brief)
        _the_goal(brief)
        brief.onward()
    with picture:
        villages, respellings = brief.respelled()
        charts.households(villages, brief.column).show("plan y 0", HEIGHT)
        widgets.note(
            "We draw villages, the large ones more often. Only in those does your team list the households, and pick a fixed number "
            "of them to interview. One such group of interviews is called a cluster."
        )
        if respellings:
            st.html(widgets.cautions(respellings))
    widgets.take_away(f"{brief.plan_script}\nprint(plan)")


def _the_list(brief: VillageBrief) -> None:
    villages = brief.source.population
    size = text.short(villages.roles.get("size", "size"), 24)
    whose = "Your list" if not brief.source.address else "This example"
    widgets.paragraph(
        f"{whose} has {counted(len(villages), 'village')}, with {num(villages.total_size, 7)} households in the column '{size}'."
    )
    if villages.has_own_table and not (brief.names or "label" in villages.roles):
        widgets.note(
            "No column is chosen as the label, so the villages are known only by their row numbers."
        )
    if not kinds.counts_households(brief.state):
        st.html(
            widgets.cautions(
                [
                    f"Check that '{size}' really counts households. If it counts people, the plan and the proportions still hold roughly, but totals will not."
                ]
            )
        )
    with widgets.row():
        widgets.link(
            "population", "Load your own list", {"view": "upload"}, icon=":material/upload:"
        )
        if villages.has_own_table and not brief.source.address:
            widgets.link("population", "Choose other columns", {"view": "columns"})


def _the_goal(brief: VillageBrief) -> None:
    left, right = st.columns(2)
    left.number_input(
        "Households that will say yes, %",
        LEAST_SHARE,
        100 - LEAST_SHARE,
        step=5.0,
        format="%g",
        help="Your guess for the survey's main yes-or-no question, such as whether the household has a bed net. If you have no idea, leave 50, which needs the largest sample.",
        **remembered(Villages.share),
    )
    right.number_input(
        "Margin of error, ± points",
        LEAST_POINTS,
        MOST_POINTS,
        step=0.5,
        format="%g",
        help="How far from the truth the result may fall, in about 19 surveys out of 20.",
        **remembered(Villages.points),
    )
    with left:
        names = {name: text.short(name, 30) for name in brief.columns}
        widgets.select(
            "Column of districts",
            brief.districts_field,
            {NO_DISTRICTS: "No districts", **names, BY_SIZE: "Small, middle and large villages"},
            help="Each district gets a draw of its own, so none can be missed.",
        )
    right.number_input(
        "Response rate, %",
        5,
        100,
        step=5,
        help="The share of the chosen households that you expect to be at home and to answer.",
        **remembered(Survey.response),
    )
    if brief.districts != NO_DISTRICTS:
        st.checkbox(
            text.markdown(f"The margin of error must hold in each {brief.area}"),
            help="Each then needs as many clusters as the whole list would need otherwise.",
            **remembered(Villages.each),
        )
    p, margin = 100 * brief.proportion, 100 * brief.margin
    where = f"in each {brief.area}" if brief.each else "for the whole list together"
    widgets.note(
        f"So a result of {num(p)}% would mean that the truth very likely lies between {num(max(p - margin, 0))}% and {num(min(p + margin, 100))}%, {where}."
    )
