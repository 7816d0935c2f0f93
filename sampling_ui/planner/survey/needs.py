"""Step 1: what is to be measured, what the design must allow, and how large or precise it should be."""

import streamlit as st

from sampling_core import limits
from sampling_core.planning.study_variables import MOST_VARIABLES, require_no_blanks, variables_of
from sampling_core.populations.groups import number_names

from ... import text
from ...charts import planning as charts
from ...charts import situations
from ...charts.studies import y_against_size
from ...layout import widgets
from ...visit import sources
from ...visit.state import bound, remembered
from .. import advice
from ..state import LEAST_CV, LEAST_SCATTER, LEAST_SHARE, MOST_CV, MOST_SCATTER, Survey
from .brief import Brief
from .outline import HEIGHT

_MOST_PICTURES = 2
_EXAMPLE = "california-schools"
_STARTS = {"n": "A sample size", "margin": "A margin of error", "cv": "A typical error (CV)"}
_PRECISIONS = {
    "margin": (
        "Margin of error, ± %",
        Survey.margin,
        f"{advice.WHAT_A_MARGIN_IS} For a total, 5 means 5% of that total. For a yes-or-no question it means 5 points, such as 25% to 35%.",
    ),
    "cv": (
        "Typical error, %",
        Survey.percent,
        "The coefficient of variation: how far off the estimate typically is, as a share of the true value. The margin of error is about twice that.",
    ),
}
_AUXILIARIES = {
    "balance": (
        "Columns whose totals the sample should match",
        "We then also try a sample whose estimates for these columns come out almost exactly right. That helps if the answers follow them.",
    ),
    "spread": (
        "Map coordinates to spread the sample over",
        "We then also try a sample that seldom takes two neighbours. That helps if neighbours give similar answers.",
    ),
}


def show(brief: Brief) -> None:
    state = brief.state
    picture, form = st.columns([1, 1], gap="medium")
    with form:
        widgets.several(
            "What will you measure? Choose any columns that resemble it, such as last year's figures",
            brief.ys_field,
            {k: text.short(name, 40) for k, name in enumerate(brief.columns)},
            max_selections=MOST_VARIABLES,
            placeholder="No column resembles it",
        )
        st.number_input(
            "For a yes-or-no question that no column resembles, guess the percentage of yes",
            LEAST_SHARE,
            100 - LEAST_SHARE,
            value=None,
            step=5.0,
            format="%g",
            placeholder="No such question",
            help="If you have no idea, say 50, which needs the largest sample. If it is the only question, remove the columns above.",
            **remembered(Survey.share),
        )
        ask_goal(brief)
        with widgets.on_demand(
            "Special needs", "guides", start_open=bool(brief.needs or brief.auxiliaries)
        ):
            _special_needs(brief)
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
        _pictures(brief)
    widgets.take_away(lambda: brief.advice_code)


def _special_needs(brief: Brief) -> None:
    population = brief.source.population
    widgets.note("Most surveys need none of these. Each tick rules some designs out.")
    with widgets.row("top"):
        advice.ask_needs()
    for what, (label, hint) in _AUXILIARIES.items() if population.has_own_table else ():
        st.multiselect(
            label,
            number_names(population),
            max_selections=limits.VARIABLES,
            placeholder="None",
            help=hint,
            **remembered(brief.auxiliary_fields[what]),
        )


def _pictures(brief: Brief) -> None:
    population, shown = brief.source.population, list(brief.y.items())[:_MOST_PICTURES]
    require_no_blanks(population, brief.y.values())
    for place, (name, y) in enumerate(shown):
        short = text.plotly(text.short(name, 30))
        height = HEIGHT if len(shown) == 1 else "clamp(220px, 50vh - 90px, 320px)"
        figure = y_against_size(population.using(y=y), title=f"{short} against size")
        figure.axis("x", text.plotly(text.short(population.roles.get("size", "Size"), 30)))
        figure.axis("y", short, exponentformat="SI").show(f"plan y {place}", height)
    if shown:
        widgets.note(
            "Each dot is a unit. The closer the dots lie to the line, the more a design that uses the size can gain over simple random sampling."
        )
    elif brief.proportions:
        charts.share_of_yes(variables_of(population, [], brief.proportions)).show(
            "plan y 0", HEIGHT
        )
        widgets.note(
            "A share near 50% is the hardest to measure. The nearer it is to 0% or 100%, the fewer answers you need for the same margin of error."
        )
    else:
        situations.sizes(population, "The sizes, which are all that is known").show(
            "plan y 0", HEIGHT
        )
        widgets.note(
            "With nothing like your answers in the frame, we look for a design that is safe however they turn out."
        )


def ask_goal(brief: Brief) -> None:
    state = brief.state
    st.segmented_control(
        "Start from",
        list(_STARTS),
        format_func=_STARTS.__getitem__,
        required=True,
        **bound("plan goal", brief.start, brief.start_from),
    )
    with widgets.row("bottom"):
        if brief.goal:
            label, field, hint = _PRECISIONS[brief.start]
            if brief.goal.is_margin and brief.proportions and not brief.y:
                label = "Margin of error, ± points"
            st.number_input(
                label,
                LEAST_CV,
                MOST_CV,
                step=0.5,
                format="%g",
                width=210,
                help=hint,
                **remembered(field),
            )
        else:
            label = "Answers wanted, n"
            if brief.is_own and brief.own:
                label = "Clusters to draw, n" if brief.own.spec.clusters else "Units to draw, n"
            typed = bound(
                "plan n", state.n, lambda n: setattr(state, "n", n or state.n), typed=True
            )
            st.number_input(label, 1, step=1, width=210, **typed)
        hint = "The share of the sampled units that you expect to answer."
        st.number_input(
            "Response rate, %", 5, 100, step=5, width=210, help=hint, **remembered(Survey.response)
        )
        if not (brief.ys or brief.proportions):
            hint = "Take two units of about average size. If their answers would typically differ by a quarter, say 25. When in doubt, say more."
            st.number_input(
                "Units of one size differ by, %",
                LEAST_SCATTER,
                MOST_SCATTER,
                step=5.0,
                format="%g",
                width=210,
                help=hint,
                **remembered(Survey.scatter),
            )
