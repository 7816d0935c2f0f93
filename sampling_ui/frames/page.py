"""The Population page: choose, generate, edit or load one, and see whether size will help."""

import math
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core.frame import take_all_units
from sampling_core.numerics.notation import counted
from sampling_core.planning.strategies import worth_of_size
from sampling_core.populations.examples import EXAMPLES
from sampling_core.populations.examples.generated import RANGES, SHAPES

from .. import text
from ..charts import colours
from ..charts.figure import Figure
from ..charts.maps import coordinates, on_map
from ..charts.studies import y_against_size
from ..layout import widgets
from ..visit import sources
from ..visit.fields import Field
from ..visit.state import State, bound
from . import columns, loading

_MOST_EDITED = 3_000
_RECIPE_LABELS = {
    "skew": "Skew of the sizes",
    "gamma": "γ: how fast the spread of y grows with size",
    "intercept": "Intercept",
    "noise": "Noise",
}


class _Generator:
    recipe = Field(sources.RECIPE)


def show(state: State) -> None:
    views = {
        "examples": ("Examples", _examples),
        "columns": ("Columns and rows", columns.show),
        "generate": ("Generate", _generate),
        "edit": ("Edit", _edit),
        "paste": ("Paste", loading.paste),
        "upload": ("Upload", loading.upload),
    }
    view = widgets.views("Population", {key: name for key, (name, _) in views.items()})
    _, show_view = views[view]
    controls, overview = st.columns([6, 5], gap="large")
    with controls, widgets.explained():
        show_view(state)
    with overview:
        _overview(state)
    widgets.take_away(lambda: state.source.script("print(population)"))


def _examples(state: State) -> None:
    def load(key: str | None) -> None:
        if key:
            state.use(sources.example(key))

    kind = state.source.kind if state.source.kind in EXAMPLES else None
    st.radio(
        "Choose an example",
        list(sources.PICKER),
        index=None,
        format_func=lambda key: f"**{text.markdown(sources.PICKER[key])}**",
        captions=[text.markdown(EXAMPLES[key].good_for) for key in sources.PICKER],
        **bound("example", kind and sources.entry_of(kind), load),
    )
    if kind in sources.STUDY_CASES:
        widgets.study_case(state, "example case")


def _generate(state: State) -> None:
    link = (state.source.address or {}) if state.source.kind == "generated" else {}
    recipe = sources.recipe_in(link) if link else state[_Generator.recipe]

    def store(name: str, value: Any) -> None:
        state[_Generator.recipe] = recipe | {name: value}
        state.use(sources.generated(state[_Generator.recipe]))

    def control(name: str) -> dict[str, Any]:
        return bound(f"recipe {name}", recipe[name], partial(store, name))

    with widgets.row("top"):
        st.number_input("Units", 2, 100_000, step=50, **control("N"))
        st.selectbox("Sizes", list(SHAPES), **control("shape"))
        st.number_input("Its own seed", 0, sources.LARGEST_SEED, step=1, **control("seed"))
    for name, (low, high) in RANGES.items():
        st.slider(_RECIPE_LABELS[name], low, high, step=0.05, **control(name))
    if state.source.kind != "generated":
        st.button("Use this population", type="primary", on_click=store, args=("N", recipe["N"]))
    widgets.note(
        "y is the intercept, plus 3 times the size, plus noise whose spread grows as size to the power γ."
    )


def _edit(state: State) -> None:
    import pandas as pd

    population = state.source.population
    if len(population) > _MOST_EDITED:
        st.info(
            f"Cells can be edited for up to {_MOST_EDITED:,} units. Edit the file, and upload it again."
        )
        return
    cells = {
        "Label": population.labels,
        "Size": population.size,
        "y": np.full(len(population), np.nan) if population.y is None else population.y,
    }
    frame = pd.DataFrame(
        cells | ({} if population.prn is None else {"Random number": population.prn})
    )
    edited = st.data_editor(
        frame, num_rows="dynamic", hide_index=True, height=420, key=f"editor {state.source.secret}"
    )
    if edited.equals(frame):
        widgets.note("Change a cell, add a row at the bottom, or paste a block of cells.")
        return
    labels = [
        label if isinstance(label, str) and label else str(k)
        for k, label in enumerate(edited["Label"], 1)
    ]
    changed = sc.Population(
        edited["Size"],
        None if edited["y"].isna().all() else edited["y"],
        labels,
        prn=edited.get("Random number"),
    )
    st.button(
        "Use these changes",
        type="primary",
        on_click=lambda: state.use(
            sources.entered(changed, modelled=state.source.modelled and changed.y is not None)
        ),
    )


def _overview(state: State) -> None:
    source, population = state.source, state.source.population
    size, n = population.size, min(state.n, population.with_a_size)
    certain = take_all_units(size, n).tolist()
    picture = st.container()
    if coordinates(population) is not None:
        with picture:
            on_map(population).show("map", 380)
    st.html(
        f'<p class="lab-text lab-in-use"><b>In use: {text.html(source.title)}.</b> {text.html(source.about)}</p>'
    )
    name = "Total of modelled y" if source.modelled else "Total of y"
    total = {} if population.y is None else {name: text.figure(math.fsum(population.y), 7)}
    widgets.headline(
        {"Units": f"{len(size):,}", "Total size": text.figure(math.fsum(size), 7)}
        | total
        | {f"Take-all at n = {n:,}": f"{len(certain):,}"}
    )
    if certain:
        widgets.note(f"Taken for certain: {population.name(*certain)}.")
    if zeros := len(size) - population.with_a_size:
        widgets.warn(
            f"Sampling by size can never draw the {counted(zeros, 'unit')} of size zero, so the y there can never be seen."
        )
    if not widgets.needs_y():
        worth = worth_of_size(population, n)
        with picture:
            if coordinates(population) is None:
                y_against_size(population, certain).show("y", 300)
        if worth > 1:
            widgets.warn(
                f"y/size is so uneven that sampling by size would hurt: its error variance would be about {text.figure(worth, 2)} times that of simple random sampling."
            )
        elif math.isfinite(worth):
            widgets.labelled(
                "approximate",
                f"By Hájek's formula, sampling by size has {text.figure(worth, 2)} times the variance of simple random sampling.",
            )
    counts, edges = np.histogram(size, bins=min(40, max(len(size), 5)))
    Figure("The sizes, in bins", "Size", "Units").bars(
        "Units", (edges[1:] + edges[:-1]) / 2, counts, colours.ACTUAL, showlegend=False
    ).show("sizes", 200)
    with widgets.row():
        widgets.link("draw_by_draw", "**Watch a sample being drawn from it →**")
        widgets.link("plan", "**Plan a survey of this population →**")
        widgets.link("compare", "**Compare designs on this population →**")
