"""Step 1: what is to be measured, what the design must allow, and how large or precise it should be."""

import streamlit as st

from sampling_core import limits
from sampling_core.planning.study_variables import MOST_VARIABLES
from sampling_core.populations.groups import number_names

from ... import text
from ...charts import situations
from ...charts.studies import y_against_size
from ...layout import widgets
from ...visit import sources
from ...visit.state import bound, remembered
from .. import advice
from ..state import LEAST_CV, MOST_CV, Survey
from .brief import HEIGHT, Brief

_MOST_PICTURES = 2
_EXAMPLE = "california-schools"


def show(brief: Brief) -> None:
    state, population = brief.state, brief.source.population
    picture, form = st.columns([1, 1], gap="medium")
    with form:
        widgets.several(
            "What will you measure? Choose any columns that resemble it",
            brief.ys_field,
            {k: text.short(name, 40) for k, name in enumerate(brief.columns)},
            max_selections=MOST_VARIABLES,
            placeholder="Nothing like it is known yet",
        )
        st.html("<b>What else do you need?</b>")
        with widgets.row("top"):
            advice.ask_needs()
        ask_goal(brief)
        if population.has_own_table:
            with widgets.on_demand(
                "Balance the sample, or spread it over a map",
                "guides",
                start_open=bool(brief.auxiliaries),
            ):
                for what, label in (
                    ("balance", "Known columns that y may follow"),
                    ("spread", "Coordinates"),
                ):
                    st.multiselect(
                        label,
                        number_names(population),
                        max_selections=limits.VARIABLES,
                        placeholder="None",
                        **remembered(brief.auxiliary_fields[what]),
                    )
        brief.onward()
        with widgets.row():
            widgets.link(
                "population", "Load your own frame", {"view": "upload"}, icon=":material/upload:"
            )
            if brief.source.address and brief.source.kind != _EXAMPLE:
                st.button(
                    "Try California's schools",
                    on_click=lambda: state.use(sources.example(_EXAMPLE)),
                )
    with picture:
        shown = list(brief.y.items())[:_MOST_PICTURES]
        for place, (name, y) in enumerate(shown):
            title = f"{text.plotly(text.short(name, 30))} against size"
            height = HEIGHT if len(shown) == 1 else "clamp(220px, 50vh - 90px, 320px)"
            y_against_size(population.using(y=y), title=title).show(f"plan y {place}", height)
        if not shown:
            situations.sizes(population, "The sizes, which are all that is known").show(
                "plan y 0", HEIGHT
            )
        widgets.note(
            "The closer y follows the size, the more a good design gains over simple random sampling."
        )
    widgets.take_away(brief.advice_code)


def ask_goal(brief: Brief) -> None:
    state, goals = brief.state, {"n": "A sample size", "cv": "A precision"}
    with widgets.row("bottom"):
        st.segmented_control(
            "Start from",
            list(goals),
            format_func=goals.__getitem__,
            required=True,
            **remembered(Survey.goal),
        )
        if brief.cv:
            hint = "The CV: the typical error as a share of the total. A 95% interval is about twice that either way."
            st.number_input(
                "Typical error, %",
                LEAST_CV,
                MOST_CV,
                step=0.5,
                format="%g",
                width=170,
                help=hint,
                **remembered(Survey.percent),
            )
        else:
            field = bound(
                "plan n", state.n, lambda n: setattr(state, "n", n or state.n), typed=True
            )
            st.number_input("Answers wanted, n", 1, step=1, width=170, **field)
