"""The sidebar: the population, n and the seed, then the way to every page."""

from collections.abc import Container
from contextlib import nullcontext
from functools import partial
from typing import Any

import streamlit as st

import sampling_core as sc
from sampling_core.populations.examples import EXAMPLES

from .. import text
from ..server.memory import STORE
from ..site_map import FAMILY_PAGES, FOLDED, SECTIONS, sidebar_controls
from ..visit import keeping, sources
from ..visit.sources import LARGEST_SEED
from ..visit.state import Location, State, bound, remembered
from . import widgets
from .widgets import Shared

_OWN = {"generated": "Generated", "upload": "Your file", "floored": "With a floor"}


def show(state: State) -> None:
    view = state[Location.view.of(state.page)]
    if state.page == "practice" and state[Shared.practise_on_own]:
        view = f"{view} own".strip()
    used = sidebar_controls(state.page, view)
    with st.sidebar:
        _menu(state.page)
        with st.container(key="controls"):
            if "population" in used:
                _population(state)
            if {"n", "seed"} & set(used):
                _numbers(state, used)
        st.toggle(
            "Presentation",
            help="Larger text and charts, and no sidebar.",
            **remembered(Location.present),
        )


def _menu(here: str) -> None:
    with st.container(key="navigation", gap=None):
        for section, pages in SECTIONS.items():
            folded = section in FOLDED
            if section not in FOLDED[1:]:
                st.caption("Go deeper" if folded else section)
            with st.expander(section, expanded=here in pages) if folded else nullcontext():
                for page, title in pages.items():
                    widgets.link(page, title, width="stretch")


def _numbers(state: State, used: Container[str]) -> None:
    with widgets.row("top", wrap=False):
        if "n" in used:
            field = bound("n", state.n, lambda n: _set(state, "n", n), typed=True)
            staged = state.page in FAMILY_PAGES and state.structure.clusters
            st.number_input("Clusters n" if staged else "Sample size n", 1, step=1, **field)
        if "seed" in used:
            field = bound("seed", state.seed, lambda seed: _set(state, "seed", seed), typed=True)
            st.number_input("Seed", 0, LARGEST_SEED, step=1, **field)


def _set(state: State, name: str, value: Any) -> None:
    if value is not None:
        setattr(state, name, int(value))
        state.restart()


def _population(state: State) -> None:
    source = state.source
    names = sources.PICKER | {"typed": "Type or paste sizes"}
    names |= {kind: title for kind, title in _OWN.items() if kind in (source.kind, *state.earlier)}
    kind = "typed" if state.typing_fault else source.kind
    widgets.choose(
        "Population", names, "population", sources.entry_of(kind), partial(_switch, state)
    )
    if kind in sources.STUDY_CASES:
        widgets.study_case(state, "study case")
    if kind == "typed":
        for key, label in (("sizes", "Sizes"), ("y", "y values (optional)")):
            store = partial(_type, state, key)
            field = bound(f"typed {key}", state.typed.get(key, ""), store, typed=True)
            st.text_area(label, height=68, **field)
        if fault := state.typing_fault:
            st.error(text.markdown(f"{fault} The last good population is still in use."))
    y = "modelled y" if source.modelled else "with y"
    if source.population.y is None:
        y = "no y"
    widgets.note(
        f"{len(source.population):,} units, {y}."
        + ("" if source.address else " It cannot be shared by a link.")
    )
    if source.population.has_own_table and "size" in (roles := source.population.roles):
        chosen = f"Size: {text.short(roles['size'])}" + (
            f", y: {text.short(roles['y'])}" if "y" in roles else ""
        )
        widgets.link("population", text.markdown(f"{chosen} ✎"), {"view": "columns"})
    if state.holding:
        if state.too_large_to_keep:
            widgets.note("It is too large to keep: after a reload, you will have to load it again.")
        st.button("Forget my data", on_click=_forget, args=(state,))
    if state.own and state.source is state.case:
        st.button("Back to your own population", on_click=state.use, args=state.own)


def _forget(state: State) -> None:
    for source in (state.source, *state.earlier.values()):
        STORE.forget(source.secret)
    keeping.forget(state)


def _switch(state: State, kind: str) -> None:
    if kind in EXAMPLES:
        state.use(sources.example(kind))
    elif kind == state.source.kind:
        state.typing_fault = ""
    else:
        state.use(state.earlier.get(kind) or sources.typed("3, 5, 8, 12, 20, 22"))


def _type(state: State, key: str, value: str) -> None:
    typed = {"sizes": "", "y": ""} | state.typed | {key: value}
    try:
        state.use(sources.typed(typed["sizes"], typed["y"], like=state.source.population))
    except sc.SamplingError as error:
        state.typing_fault = str(error)
    state.typed = typed
