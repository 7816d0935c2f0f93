"""From the visitor's choices to one call of the library, and from its result or its refusal to the page."""

import math
import re
from collections.abc import Hashable
from typing import Any

import streamlit as st

import sampling_core as sc
from sampling_core.errors import Ambiguous
from sampling_core.inference.households.weighting import MissingClusters
from sampling_core.inference.result import MissingAnswers, Response
from sampling_core.numerics.notation import counted
from sampling_core.populations.reading.collected import Collected

from .... import text
from ....charts import estimates as charts
from ....charts.deck import Cards
from ....layout import widgets
from ....layout.widgets import Shared
from ....server.caches import latest
from ....server.time_limits import watched
from ....visit.state import State
from ....workbench import small_deck
from . import results
from .question import Query
from .route import Arguments, Route
from .state import Fieldwork
from .table_alone import TableAlone

_PRINTED = 'print(found.value, found.interval(method="robust"), *found.warnings)'
_GROUPS_PRINTED = '\nfor name, one in found.groups.items():\n    print(name, one.value, one.interval(method="robust"), one.design_effect)'


def show(state: State, route: Route, controls: Any, below: Any) -> None:
    form = route.form
    with controls:
        left, right = st.columns(2)
        with left:
            hint = "The column with the answers that you want an estimate for."
            column = form.column("y", "Question", route.likely_y(), "Choose a column", help=hint)
        with right:
            route.beside_y()
        of_the_design = route.arguments()
        query = None if column is None else Query(form, route, column)
        late = st.container()
        if query:
            query.more()
    route.require_a_match(state)
    if query is None or query.counted == [] or of_the_design is None:
        _prompt(query)
    elif not query.ask_about_suspects():
        reweight = form.file.roles.get("reweight")
        given = query.arguments() | of_the_design | {"missing": "reweight" if reweight else None}
        _attempt(state, route, query, _without_none(given), late, below)


def _without_none(given: Arguments) -> Arguments:
    return {name: value for name, value in given.items() if value is not None}


def _prompt(query: Query | None) -> None:
    if query is None:
        st.info(
            "Under “Question”, choose the column with the answers that you want an estimate for."
        )
    elif query.counted == []:
        st.info("Under “Answers to count”, choose one or more, such as Yes.")
    else:
        st.info(
            "An estimate needs to know how the sample was drawn. Load the survey file from step 4 too, or under “Weights” choose the "
            "column that says how many units each row stands for. If units were drawn with equal chances, with or without strata, the population size will do instead."
        )


def _attempt(
    state: State, route: Route, query: Query, arguments: Arguments, late: Any, below: Any
) -> None:
    """`late` is the place for the controls that only the result shows the need for, and `below` has the page's whole width."""
    file, reading = route.form.file, _without_none(query.reading())

    def work() -> sc.Estimate:
        table = Collected(route.form.table.table, file.answers.get("decimal"), **reading)
        return route.estimate(table, arguments)

    key = (route.key, file.identity, repr((file.layout, file.answers, arguments, reading)))
    try:
        found = latest(state, Fieldwork.estimate, key, work)
    except MissingAnswers as refusal:
        _refusal(route, query, refusal, late)
        return
    except MissingClusters as refusal:
        route.form.ask(
            f"{refusal.cause} If you have those rows, or those of reserves, add them to the table. Otherwise the other clusters have to stand in.",
            {"Go on without them": {"reweight": True}},
        )
        return
    except Ambiguous as doubt:
        if isinstance(route, TableAlone) and doubt.argument == "blank_weights":
            route.form.ask(doubt.question, {"Count blank weights as zero": route.zero_weights()})
        elif doubt.argument in ("no_answer", "several_choices"):
            widgets.warn(f"{doubt.question} Say so under “These mean ‘no answer’”.")
        else:
            raise
        return
    except sc.BadInput as fault:
        st.error(text.markdown(text.plainly(fault)))
        return
    assert found.response
    if query.ask_about(found.response.skip):
        return
    with late:
        route.after(found)
        if len(found.response.missing):
            _offer_reweighting(route)
        if found.response.replies.any():  # not everyone answered
            charts.response(found.response).show("response", 240)
    _result(route, query, found, arguments)
    with below:
        _follow(found, key)
    _take_away(state, route, query, found, arguments | reading | file.layout | file.answers)


def _follow(found: sc.Estimate, key: Hashable) -> None:
    with widgets.on_demand("Follow the calculation, step by step", "estimate steps") as wanted:
        if wanted:
            with watched():
                cards = Cards(key, estimated=found.steps)
            small_deck.show(cards)
            if found.statistic != "proportion":
                widgets.note(
                    "These steps end with the usual interval of the textbooks. The skew-aware interval above starts from it, and may reach further on one side."
                )


def _offer_reweighting(route: Route) -> None:
    route.form.toggle("reweight", "Reweight for the missing answers")
    widgets.note(
        route.worded(
            "Units that answered get more weight, to stand for those that did not. If the sample was drawn in groups (strata), that is done within each."
        )
    )


def _refusal(route: Route, query: Query, refusal: MissingAnswers, late: Any) -> None:
    response = refusal.response
    if not query.ask_about(response.skip):
        with late:
            _offer_reweighting(route)
        named, rows = route.missing(response)
        widgets.warn(
            f"There is no answer for {named}. Leaving {'it' if len(rows) == 2 else 'them'} out could bias the result, so there is no "
            "estimate yet. Either get the missing answers, or switch on “Reweight for the missing answers”."
        )
    charts.response(response).show("response", 300)
    results.cautions(refusal.notes)
    _list_missing(route, response)


def _result(route: Route, query: Query, found: sc.Estimate, arguments: Arguments) -> None:
    response = found.response
    assert response
    results.figures(found)
    if query.scope:
        widgets.paragraph(query.scope)
    if not (found.groups or math.isnan(found.interval()[0])):
        charts.interval(query.name, found).show("estimate", 200)
    # The visitor has already said whether those units were asked.
    settled = response.skip.warning if response.skip else None
    results.cautions(route.worded(words) for words in found.warnings if words != settled)
    if found.groups:
        results.groups(found, query.name, query.by_name)
    route.about(found)
    results.about_the_interval(found)
    if advice := route.advice(arguments):
        widgets.note(advice)
    with st.expander("How this was worked out, and how precise it is"):
        widgets.note(f"{route.method(found, arguments)} {results.about_the_design_effect(found)}")


def _list_missing(route: Route, response: Response) -> None:
    if len(response.missing):
        rows = route.missing(response)[1]
        label = f"The {counted(len(rows) - 1, 'unit')} with no answer"
        widgets.download(label, "no-answer.csv", lambda: widgets.csv_bytes(rows))


def _take_away(
    state: State, route: Route, query: Query, found: sc.Estimate, given: Arguments
) -> None:
    rows, commas = results.as_rows(found, query.name, query.by_name), state[Shared.decimal_commas]
    name = "-".join(re.findall(r"\w+", f"results {query.name} {query.by_name}".lower())) + ".csv"
    with widgets.row():
        widgets.download(
            "Results as CSV", name, lambda: widgets.csv_bytes(rows, decimal_commas=commas)
        )
        if found.response:
            _list_missing(route, found.response)
        widgets.decimal_commas()
    widgets.take_away(f"{route.code(given)}\n{_PRINTED}{_GROUPS_PRINTED if found.groups else ''}")
