"""Step 3: more clusters, or more interviews in each."""

import streamlit as st

import sampling_core as sc
from sampling_core.numerics.notation import counted, listing, num
from sampling_core.planning.clusters.plan import MOST_TRIED
from sampling_core.planning.promise import margin_in_words

from .... import text
from ....charts import villages as charts
from ....layout import widgets
from ....visit.state import remembered
from ..outline import HEIGHT
from .brief import MOST_COST, MOST_RESERVES, NO_DISTRICTS, VillageBrief, Villages


def points(margin: float) -> str:
    return margin_in_words(margin, is_share=True)


def key_figures(plan: sc.ClusterPlan) -> dict[str, str]:
    figures = {
        "Clusters": f"{plan.clusters:,}",
        "Interviews": f"{plan.clusters * plan.per_cluster:,}",
        "Margin of error": points(plan.margin),
    }
    return figures | ({"Cost": num(plan.cost, 6)} if plan.costs else {})


def about_the_margin(brief: VillageBrief, plan: sc.ClusterPlan) -> str:
    strata, shares, m = plan.design.strata, plan.shares, plan.per_cluster
    if not strata or len(shares) == 1:
        return "The margin is for the whole list, and rests on your guesses."
    if brief.each:
        return (
            f"The margin holds in each {brief.area}, with {counted(int(shares[0]), 'cluster')} in each. "
            f"For all together it is {points(plan.sizing.overall(shares, m))}."
        )
    margins = plan.sizing.in_strata(shares, m)
    own = [
        f"{counted(int(k), 'cluster')} and {points(margin) if margin < 0.5 else 'no usable margin'} in {text.short(name, 20)}"
        for name, k, margin in zip(strata.labels, shares, margins, strict=True)
    ]
    return f"The margin is for the whole list. Each {brief.area} alone has less precision: {listing(own, 4)}."


def if_twice_as_alike(brief: VillageBrief, plan: sc.ClusterPlan) -> str:
    if not brief.icc:
        return f"You have assumed that neighbours are not alike at all, which is rare. With a correlation of 0.05, the margin of error would be {points(plan.margin_at(0.05))}."
    twice = min(2 * brief.icc, 1)
    return f"If the correlation turns out to be {twice:g} and not {brief.icc:g}, the margin of error grows to {points(plan.margin_at(twice))}."


def show(brief: VillageBrief) -> None:
    picture, form = st.columns([1, 1], gap="medium")
    with form:
        _ask(brief)
    with picture:
        plan = brief.plan()
        charts.trade(plan).show("size", HEIGHT)
        widgets.note(
            "Every plan on the curve reaches your margin of error. More interviews in each cluster save travel, but add up to more interviews."
        )
    with form:
        widgets.headline(key_figures(plan))
        widgets.labelled("approximate", about_the_margin(brief, plan))
        _the_cheapest(brief, plan)
        widgets.paragraph(if_twice_as_alike(brief, plan))
        if plan.warnings:
            st.html(widgets.cautions(plan.warnings))
        brief.onward()
    with st.columns([1, 1], gap="medium")[0]:
        charts.if_the_guess_is_wrong(plan).show("wrong guess", 300)
    widgets.take_away(f"{brief.plan_script}\nprint(plan, plan.margin, *plan.warnings)")


def _ask(brief: VillageBrief) -> None:
    left, right = st.columns(2)
    left.number_input(
        "Interviews in each cluster",
        1,
        MOST_TRIED,
        help="The households to try in each cluster, including those that will not answer.",
        **remembered(Villages.interviews),
    )
    right.number_input(
        text.markdown(
            "Reserve clusters"
            + ("" if brief.districts == NO_DISTRICTS else f" in each {brief.area}")
        ),
        0,
        MOST_RESERVES,
        help="They are drawn along with the others, and visited only if some of those cannot be reached. They are not counted in the figures below.",
        **remembered(Villages.reserves),
    )
    for place, label, field, hint in (
        (
            left,
            "Cost of getting to a cluster",
            Villages.cluster_cost,
            "Travel, and listing its households. Money or hours will do, if both costs are in the same.",
        ),
        (
            right,
            "Cost of one interview",
            Villages.interview_cost,
            "For each household that is tried, once the team is in the village.",
        ),
    ):
        place.number_input(
            label,
            0.0,
            MOST_COST,
            value=None,
            step=1.0,
            format="%.10g",
            placeholder="Optional",
            help=hint,
            **remembered(field),
        )


def _the_cheapest(brief: VillageBrief, plan: sc.ClusterPlan) -> None:
    if not (best := plan.cheapest):
        widgets.note("Give both costs to see the cheapest plan.")
    elif best.cost >= plan.cost:
        widgets.paragraph("This is the cheapest plan.")
    else:
        st.button(
            f"Take the cheapest plan: {counted(best.clusters, 'cluster')} of {best.per_cluster}, for {num(best.cost, 6)}",
            on_click=brief.state.setter(Villages.interviews, best.per_cluster),
        )
