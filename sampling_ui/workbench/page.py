"""The workbench that every family's page shows."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import sampling_core as sc
from sampling_core import limits
from sampling_core.catalogue import find
from sampling_core.designs.specification import DesignSpec
from sampling_core.planning.strategies import Strategy
from sampling_core.populations.groups import number_names
from sampling_core.populations.reading.typed import typed_numbers
from sampling_core.procedure import NEWER, Option
from sampling_core.schemes.take_all import TAKE_ALL

from .. import text
from ..layout import widgets
from ..server.design_cache import CachedDesign
from ..server.time_limits import watched
from ..site_map import FAMILY_PAGES, script
from ..visit import design_text, sources
from ..visit.address import TABS
from ..visit.state import Built, Location, State, bound
from . import (
    about,
    monte_carlo,
    probabilities,
    stepping,
    strata_and_stages,
    trade_off,
    worked_estimate,
)
from .state import Steps

_VIEWS: dict[str, Callable[[CachedDesign], None]] = {
    "steps": stepping.show,
    "probabilities": probabilities.show,
    "monte-carlo": monte_carlo.show,
    "trade-off": trade_off.show,
}


def show(state: State) -> None:
    family = FAMILY_PAGES[state.page]
    titles = {one.key: one.title for one in sc.procedures() if one.family == family}
    procedure = state.procedure(state.page)
    with widgets.row():
        with st.container(key="family-title", width="content"):
            st.title(family, width="content")
        widgets.choose(
            "Procedure",
            titles,
            f"procedure {state.page}",
            procedure.key,
            lambda key: state.choose(find(key)),
            label_visibility="collapsed",
            width=290,
        )
        with st.container(key="family-options", width="content"), st.popover("Options"):
            in_options = st.container()
            own, around = st.tabs(["Procedure", "Strata and stages"])
            with own:
                for option in (*procedure.options, TAKE_ALL):
                    _option(state, procedure, option)
                about.example_buttons(state, procedure, "options")
            with around:
                strata_and_stages.show(state, procedure)
        tab = widgets.switch("View", Location.tab, _tabs(state.structure))
    if family == NEWER:
        _invite(state, procedure)
    if tab == "about":
        about.show(state, procedure)
        return
    try:
        with watched():
            cached = CachedDesign(state.source, state.spec(procedure))
    except sc.SamplingError as error:
        widgets.refuse(error)
        strata_and_stages.ways_out(state, procedure, error)
        st.button(
            "Show an example on which it works",
            type="secondary" if state.structure.changed() else "primary",
            on_click=state.try_case,
            args=(procedure, procedure.example),
        )
        widgets.paragraph(procedure.summary)
        return
    strata_and_stages.warn_of_a_clash(state, cached.design)
    _VIEWS[tab](cached)
    _to_the_field(state, cached, in_options)


def _to_the_field(state: State, cached: CachedDesign, in_options: DeltaGenerator) -> None:
    estimator = cached.estimator(worked_estimate.wanted(cached))
    built = design_text.strategy_text(Strategy.of(cached.design, estimator))
    state[Built.design.of(state.source.key)] = built
    link = {"view": "options", "goal": "n", "strategy": design_text.OWN, "design": built}
    for number, place in enumerate((in_options, st.container())):
        if place.button("Plan a survey with this design →", key=f"to the planner {number}"):
            st.switch_page(script("plan"), query_params=link)


def _invite(state: State, procedure: sc.Procedure) -> None:
    with widgets.row(key="invitations"):
        st.html(
            f'<span class="lab-note">From {procedure.year}, later than Brewer and Hanif\'s book.</span>',
            width="content",
        )
        for label, case in procedure.showcases:
            st.button(
                f"{label} →", type="tertiary", on_click=state.try_case, args=(procedure, case)
            )


def _tabs(structure: DesignSpec) -> dict[str, str]:
    if structure.clusters or structure.is_stratified:
        return TABS | {"trade-off": "Stages" if structure.clusters else "Strata"}
    return {key: name for key, name in TABS.items() if key != "trade-off"}


def _option(state: State, procedure: sc.Procedure, option: Option) -> None:
    options = state.options.setdefault(procedure.key, {})
    value, key = options.get(option.key), f"option {procedure.key} {option.key}"

    def store(new: Any) -> None:
        options[option.key] = None if new == option.default else new
        state.restart()

    if option is TAKE_ALL:
        usual = procedure.aims({o.key: o.checked(options.get(o.key)) for o in procedure.options})
        hint = "A unit with nP ≥ 1 is taken for certain, and the procedure runs on the others."
        shown = usual if value is None else value
        field = bound(key, shown, lambda new: store(None if new == usual else new))
        st.toggle(option.label, help=hint, **field)
    elif option.kind == "flag":
        st.toggle(option.label, **bound(key, bool(value), store))
    elif option.is_columns:
        names, chosen = number_names(state.source.population), list(value or ())
        empty = "The coordinates, or else the size" if option.kind == "places" else "The size alone"
        field = bound(key, chosen, lambda new: store(tuple(new) or None))
        st.multiselect(
            option.label,
            list(dict.fromkeys([*names, *chosen])),
            max_selections=max(limits.VARIABLES, len(chosen)),
            placeholder=empty,
            **field,
        )
    elif option.kind != "choice":
        step: Any = 1 if option.kind == "whole" else 0.05
        shown = option.default if value is None else value
        st.number_input(
            option.label,
            value=None,
            step=step,
            format="%d" if option.kind == "whole" else "%g",
            placeholder="automatic",
            **bound(key, shown, store),
        )
    elif option.one_for_each_unit:
        _q_option(state, option, value, store)
    elif len(option.choices) > 1:
        st.selectbox(option.label, option.choices, **bound(key, value or option.default, store))


def _q_option(state: State, option: Option, value: Any, store: Callable[[Any], None]) -> None:
    N = len(state.source.population)
    names = {
        "proportional": "Proportional to size",
        "equal": "Equal",
        "pips": "πps: πk on target",
    } | ({"own": "Your own"} if N <= 100 or isinstance(value, tuple) else {})
    chosen = "own" if isinstance(value, tuple) else value or option.default
    widgets.choose(
        option.label,
        names,
        "q setting",
        chosen,
        lambda new: store((1 / N,) * N if new == "own" else new),
    )
    if isinstance(value, tuple):
        typed, fault = state[Steps.own_q], state[Steps.q_fault]
        if not fault and (not typed or tuple(typed_numbers(typed, "q")) != value):
            typed = sources.listed(np.array(value))
        st.text_area(
            "q for each unit, summing to 1", **bound("own q", typed, partial(_read_q, state, store))
        )
        if fault:
            st.error(text.markdown(fault))


def _read_q(state: State, store: Callable[[Any], None], typed: str) -> None:
    state[Steps.own_q] = typed
    try:
        store(tuple(typed_numbers(typed, "q")))
        state[Steps.q_fault] = ""
    except sc.BadInput as error:
        state[Steps.q_fault] = str(error)
