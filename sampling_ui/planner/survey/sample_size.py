"""Step 3: how many to draw."""

from contextlib import suppress

import streamlit as st

from sampling_core.errors import OutOfTime
from sampling_core.numerics.measure import Measure
from sampling_core.planning.forecast import NO_GOAL
from sampling_core.planning.sample_size import PrecisionCurve

from ...charts import planning as charts
from ...layout import widgets
from ...server.caches import studied
from .. import advice
from . import own_design
from .brief import Brief, SurveyPlan
from .needs import ask_goal
from .outline import HEIGHT


def show(brief: Brief) -> None:
    picture, form = st.columns([1, 1], gap="medium")
    with form:
        ask_goal(brief)
    with picture:
        plan = brief.plan()
        points = studied(("curve", brief.key, plan.cached.key), lambda: _points(plan), brief.source)
        charts.precision(points, plan.promise).show("size", HEIGHT)
        widgets.note(advice.WHAT_A_MARGIN_IS)
    with form:
        promise = plan.promise
        advice.heading(plan.strategy, "Your design" if brief.choice else "Our advice")
        advice.lead_with(promise)
        advice.paragraph(
            "What is assumed.", [*promise.on_the_variables(), *promise.on_missing_answers()]
        )
        if told := [
            *promise.on_the_scatter(),
            *promise.on_clusters(),
            *promise.on_take_all_units(),
        ]:
            st.html(widgets.cautions(told))
        own_design.mend_single_draws(brief, plan)
        brief.onward()
    is_advised = not brief.choice
    widgets.take_away(
        lambda: brief.advice_code if is_advised else f"{plan.cached.code}\nprint(design)"
    )


def _points(plan: SurveyPlan) -> dict[int, Measure]:
    promise, design = plan.promise, plan.promise.applied.design
    curve = PrecisionCurve(plan.strategy, promise.forecaster, design)
    with suppress(OutOfTime):  # the points so far will do
        curve.around(design.n)
    points = curve.points(promise.goal or NO_GOAL)
    if promise.forecaster.response_rate < 1 and design.n < len(design.population):
        # Nobody is assumed to answer for sure in a census, so it is no point of the same curve.
        points.pop(len(design.population), None)
    return points
