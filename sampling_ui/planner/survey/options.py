"""Step 2: the designs, and why one of them is advised."""

import streamlit as st

import sampling_core as sc

from ...charts import planning as charts
from ...charts.strategies import against_runners_up
from ...layout import widgets
from ...visit.design_text import OWN, strategy_from
from .. import advice
from . import own_design
from .brief import Brief, SurveyPlan

_CHART_HEIGHT = "clamp(280px, 100vh - 420px, 520px)"
_MAP_HEIGHT = 380
_LAST_BUILT = "\x00built"
"""No strategy is called this."""


def show(brief: Brief) -> None:
    found, plan = brief.advice_if_any(), brief.plan()
    is_advised = found is not None and brief.chosen(found) == found.strategy
    picture, answer = st.columns([1, 1], gap="medium")
    with picture:
        if found:
            _chart(brief, found, None if is_advised else plan)
        else:
            charts.drawn(plan.cached.design, brief.drawn().sample.units).show(
                "advice", _CHART_HEIGHT
            )
        _choose(brief, found)
    with answer:
        if found and is_advised:
            advice.heading(plan.strategy)
            advice.explain(found)
            advice.offer_a_floor(brief.source, found)
        else:
            _not_advised(brief, found, plan)
    with widgets.on_demand(advice.DETAILS, "details") as wanted:
        if wanted:
            advice.details(plan.promise, found)
            if found:
                _models(found, brief.chosen(found))
    widgets.take_away(lambda: brief.advice_code)


def _chart(brief: Brief, found: sc.Advice, own: SurveyPlan | None) -> None:
    chosen = own_design.beside(found, brief, own) if own else None
    against_runners_up(found, *(chosen or ())).show("advice", _CHART_HEIGHT)
    advice.chart_note(found)
    if own and not chosen:
        widgets.note(
            f"Your design is not in the chart, because it gives no margin of error with about {found.design.n:,} units."
        )
    elif own and chosen and chosen.units != own.promise.units:
        given = (
            f"about {chosen.units:,} units, which is as near to {found.design.n:,} as it can come"
        )
        if chosen.units == found.design.n:
            given = f"{chosen.units:,} units too"
        widgets.note(
            f"To compare like with like, the chart gives yours {given}. The figures on the right are for {own.promise.units:,}."
        )


def _not_advised(brief: Brief, found: sc.Advice | None, plan: SurveyPlan) -> None:
    advice.heading(plan.strategy, "Your design")
    advice.lead_with(plan.promise)
    advice.how_it_works(plan.promise)
    if found:
        advice.paragraph("Compared with our advice.", [own_design.against_the_advice(found, plan)])
    if told := [
        *plan.promise.luck(),
        *plan.promise.on_the_scatter(),
        *plan.promise.on_clusters(),
        *plan.faults,
    ]:
        st.html(widgets.cautions(told))
    own_design.mend_single_draws(brief, plan)


def _models(found: sc.Advice, chosen: str) -> None:
    if not found.map:
        return
    key = chosen if chosen in found.map.losses else found.strategy
    widgets.paragraph(
        "Each cell below is one way in which the answers could follow the size. Going up, even the smallest units have large "
        "answers: each has a fixed amount, whatever its size. Going right, large units differ more and more from one another."
    )
    left, right = st.columns(2, gap="medium")
    figure, letters = charts.winners(found.map, found.names)
    with left:
        figure.show("winners", _MAP_HEIGHT)
        widgets.note(". ".join(letters) + ".")
    with right:
        charts.losses(found.map, key).show("losses", _MAP_HEIGHT)
        widgets.labelled(
            "approximate",
            f"The squared error of {found.names[key]}, over the least that any unbiased design can have. So 1 cannot be beaten.",
        )


def _choose(brief: Brief, found: sc.Advice | None) -> None:
    names, built = {}, own_design.last_built(brief)
    chosen = brief.chosen(found) if found else OWN
    if found:
        names = {key: found.names[key] for key in (*found.candidates, chosen) if key in found.tried}
        names[found.strategy] += " (advised)"
    if brief.own:
        names[OWN] = f"Your design: {brief.own.name}"
    if built:
        names[_LAST_BUILT] = (
            f"From its own page: {strategy_from(built, brief.source.population).name}"
        )

    def store(choice: str) -> None:
        """Whoever takes the advice goes on following it when the brief changes."""
        if choice == _LAST_BUILT:
            brief.choose(OWN, built)
        else:
            brief.choose("" if found and choice == found.strategy else choice)

    widgets.choose("Go on with", names, f"strategy {hash(tuple(names))}", chosen, store)
    brief.onward()
