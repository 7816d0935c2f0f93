"""The sidebar: the population, n and the seed, then the way to every page."""

from collections.abc import Callable
from typing import Any

import streamlit as st

import sampling_core as sc
from sampling_core.populations.examples import EXAMPLES

from .. import text
from ..site_map import SECTIONS, WITH_OWN_EXAMPLES, script
from ..visit import sources
from ..visit.sources import LARGEST_SEED
from ..visit.state import State, bound, remembered
from . import widgets


def show(state: State) -> None:
    with st.sidebar:
        _population(state)
        with st.container(horizontal=True, wrap=False):
            st.number_input(
                "Sample size n",
                1,
                step=1,
                **bound("n", state.n, lambda n: _set(state, "n", n), typed=True),
            )
            st.number_input(
                "Seed",
                0,
                LARGEST_SEED,
                step=1,
                **bound("seed", state.seed, lambda seed: _set(state, "seed", seed), typed=True),
            )
        st.toggle(
            "Presentation",
            help="Larger text and charts, and no sidebar.",
            **remembered("present", False),
        )
        with st.container(key="navigation", gap=None):
            for section, pages in SECTIONS.items():
                st.caption(section)
                for page, title in pages.items():
                    st.page_link(script(page), label=title, width="stretch")


def _set(state: State, name: str, value: Any) -> None:
    if value is not None:
        setattr(state, name, int(value))
        state.restart()


def _population(state: State) -> None:
    source = state.source
    names = {"typed": "Type or paste sizes"}
    names |= {
        kind: title
        for kind, title in (
            ("generated", "Generated"),
            ("upload", "Your file"),
            ("floored", "With a floor"),
        )
        if kind == source.kind or f"source:{kind}" in state.kept
    }
    examples = {key: entry.title for key, entry in EXAMPLES.items()}
    names = dict(list(examples.items())[:4]) | names | examples
    kind = "typed" if state.choices.get("typing") else source.kind
    st.selectbox(
        "Population",
        list(names),
        format_func=names.__getitem__,
        **bound("population", kind, lambda kind: _switch(state, kind)),
    )
    if kind == "typed":
        for key, label in (("typed sizes", "Sizes"), ("typed y", "y values (optional)")):
            st.text_area(
                label,
                height=68,
                **bound(key, state.choices.get(key, ""), _typist(state, key), typed=True),
            )
        if fault := state.choices.get("typing"):
            st.error(text.markdown(f"{fault} The last good population is still in use."))
    y = "no y" if source.population.y is None else "modelled y" if source.modelled else "with y"
    widgets.note(
        "This page has its own examples."
        if state.page in WITH_OWN_EXAMPLES
        else f"{len(source.population):,} units, {y}."
        + ("" if source.address else " A link cannot carry this population.")
    )
    if "own" in state.kept and state.source is state.kept.get("case"):
        st.button("Back to your own population", on_click=lambda: state.use(*state.kept.pop("own")))


def _switch(state: State, kind: str) -> None:
    if kind in EXAMPLES:
        state.use(sources.example(kind))
    elif kind == state.source.kind:
        state.choices.pop("typing", None)
    else:
        state.use(state.kept.get(f"source:{kind}") or sources.typed("3, 5, 8, 12, 20, 22"))


def _typist(state: State, key: str) -> Callable[[str], None]:
    def store(value: str) -> None:
        typed = {name: state.choices.get(name, "") for name in ("typed sizes", "typed y")} | {
            key: value
        }
        try:
            state.use(
                sources.typed(typed["typed sizes"], typed["typed y"], like=state.source.population)
            )
        except sc.SamplingError as error:
            state.choices["typing"] = str(error)
        state.choices |= typed

    return store
