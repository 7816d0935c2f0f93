"""Step 3: how many to draw."""

import streamlit as st

from sampling_core.planning.advice.search import SCATTER

from ... import text
from ...charts import planning as charts
from ...layout import widgets
from ...visit.state import remembered
from ..state import Survey
from .brief import HEIGHT, Brief
from .needs import ask_goal


def show(brief: Brief) -> None:
    picture, form = st.columns([3, 2], gap="medium")
    with form:
        ask_goal(brief)
        st.slider(
            "Share of the sample that you expect to answer, %",
            5,
            100,
            **remembered(Survey.response),
        )
    with picture:
        found = brief.advice()
        sized = brief.sized(found)
        point = sized.points[sized.answers]
        charts.precision(sized.points, sized.answers, brief.cv).show("size", HEIGHT)
        widgets.labelled(point.method, f"For {found.names[brief.chosen(found)]}. {basis(brief)}")
    with form:
        plan = brief.plan(found)
        widgets.headline(
            {
                "Units to draw": f"{plan.cached.design.n:,}",
                "Answers expected": f"{sized.answers:,}",
                "Typical error": f"{text.figure(100 * point.value, 3)}%",
            }
        )
        if brief.response_rate < 1:
            widgets.note(
                "Drawing more makes up for the number of missing answers, but not for any bias in who answers."
            )
        brief.onward()
        st.html(widgets.cautions(plan.warnings) or "<span></span>")
    goal = brief.cv or float(f"{min(max(point.value, 1e-4), 0.5):.3g}")
    widgets.take_away(
        f"{brief.advice_code}\nn = advice.sample_size(cv={goal!r}, response_rate={brief.response_rate!r})\nprint(n, n.curve)"
    )


def basis(brief: Brief) -> str:
    if not brief.ys:
        return (
            f"With no y, this assumes the worst of the models, with a scatter of {SCATTER:.0%} at the mean size. "
            "If y scatters twice as much, so does the estimate."
        )
    worst = (
        "It is for the variable that fares worst, and holds" if len(brief.ys) > 1 else "It holds"
    )
    return f"{worst} if what you measure behaves like {' and '.join(text.short(name, 30) for name in brief.ys)}."
