"""The catalogue: every procedure, which of them apply here, and which give the same design."""

import unicodedata
from collections.abc import Callable

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core.planning.applicability import Applicability, try_all
from sampling_core.procedure import FAMILIES

from .. import text
from ..charts import colours
from ..charts.heatmaps import Layout, heatmap
from ..layout import widgets
from ..server.caches import studied
from ..site_map import PAGE_OF_FAMILY, script
from ..visit import sources
from ..visit.fields import Field
from ..visit.state import State, remembered
from .timeline import timeline

_PROPERTIES: dict[str, Callable[[sc.Procedure], bool]] = {
    "Strictly πps": lambda p: p.strict,
    "Fixed size": lambda p: p.fixed_size,
    "Without replacement": lambda p: p.without_replacement,
    "n = 2 only": lambda p: p.pairs_only,
    "Generally applicable": lambda p: p.general,
}
_FILTERS = _PROPERTIES | {
    "Class A": lambda p: p.equivalence.startswith("A"),
    "Class B": lambda p: p.equivalence.startswith("B"),
    "Can rotate": lambda p: bool(p.rotation),
}
_APPLIES = "Applies here"


def _tried(source: sources.Source, n: int) -> Applicability:
    return studied(("applicability", n), lambda: try_all(source.population, n), source)


class Filters:
    search = Field("")
    family = Field("")
    properties = Field[list[str]]([])


def show(state: State) -> None:
    view = widgets.views(
        "Catalogue", {"list": "All procedures", "map": "Which are the same design?"}
    )
    found = _tried(state.source, state.n)
    (_list if view == "list" else _map)(state, found)
    widgets.take_away(
        f"{state.source.code}\nfor procedure in sc.procedures():\n    try:\n"
        f"        print(procedure.key, len(sc.design(procedure, population, n={state.n}).sample_space()), 'samples')\n"
        "    except sc.SamplingError as refusal:\n        print(procedure.key, refusal)"
    )


def _searchable(words: str) -> str:
    return (
        unicodedata.normalize("NFKD", words.casefold()).encode("ascii", "ignore").decode() or words
    )


def _list(state: State, found: Applicability) -> None:
    picture = st.container(key="timeline")
    with widgets.row("bottom"):
        query = st.text_input(
            "Search", placeholder="A name, number or word", width=300, **remembered(Filters.search)
        )
        family = widgets.select(
            "Family", Filters.family, {"": "All"} | {name: name for name in FAMILIES}, width=220
        )
    wanted = st.pills(
        "Only those that are",
        [*_FILTERS, _APPLIES],
        selection_mode="multi",
        **remembered(Filters.properties),
    )

    def matches(p: sc.Procedure) -> bool:
        words = _searchable(f"{p.name} {p.key} {p.summary} {p.reference}")
        asked = all(
            str(p.number) == word if word.isdigit() and len(word) < 3 else word in words
            for word in _searchable(query).split()
        )
        return (
            asked
            and family in ("", p.family)
            and all(
                p.key not in found.refusals if name == _APPLIES else _FILTERS[name](p)
                for name in wanted
            )
        )

    shown = [p for p in sc.procedures() if matches(p)]
    with picture:
        picked = timeline(shown, found.refusals).pick(
            "timeline", "clamp(560px, 100vh - 100px, 760px)"
        )
    for procedure in sc.procedures():
        if procedure.key == picked:
            st.switch_page(script(PAGE_OF_FAMILY[procedure.family]), query_params={"proc": picked})
    widgets.note(
        f"{len(shown)} of {len(sc.procedures())} procedures. “Here” is {state.source.title}, with n = {state.n:,}."
    )
    for procedure in shown:
        with widgets.row("top", key=f"row {procedure.key}"):
            label, query = f"**{text.markdown(procedure.title)}**", {"proc": procedure.key}
            widgets.link(PAGE_OF_FAMILY[procedure.family], label, query, width=290)
            names = [name for name, holds in _PROPERTIES.items() if holds(procedure)]
            tags = [procedure.family, *(name[0].lower() + name[1:] for name in names)]
            if procedure.equivalence:
                tags.append(f"class {procedure.equivalence}")
            if procedure.rotation:
                tags.append(f"rotates by {procedure.rotation}")
            refusal = found.refusals.get(procedure.key)
            verdict = f"✗ {text.html(refusal)}" if refusal else "✓ Applies here."
            st.html(
                f'<p class="lab-text lab-row">{text.html(" · ".join(tags))}<br><small>{verdict}</small></p>'
            )


def _map(state: State, found: Applicability) -> None:
    source, n = state.source, state.n
    if not found.classes:
        source, n = sources.example("book-9"), 3
        found = _tried(source, n)
        widgets.note("This compares complete lists of samples, so it shows a smaller population.")
    widgets.labelled(
        "exact",
        f"Computed from every sample's probability on {source.title}, with n = {n}. Procedures in one row agree to nine decimals.",
    )
    left, right = st.columns([2, 3])
    with left:
        shared = [members for members in found.classes if len(members) > 1]
        widgets.table(
            ["", "Procedures that are the same design"],
            ([k, "; ".join(p.title for p in members)] for k, members in enumerate(shared, 1)),
            "lab-words",
        )
        widgets.note(
            f"{len(found.classes) - len(shared)} others each have a design of their own."
            + (f" {found.unlisted} have too many samples to list." if found.unlisted else "")
        )
    with right:
        names = [str(p.number or p.key) for members in found.classes for p in members]
        layout = Layout(np.arange(len(names)), names, len(names), "Procedure")
        distances = layout.cut(found.distances)
        figure = heatmap(
            "How far apart two designs are, from 0 to 1",
            layout,
            distances,
            zeros=distances < 1e-9,
            zero_name="The same design",
            zero_colour=colours.SELECTED,
        )
        for axis in "xy":
            figure.named_axis(axis, names, 60).axis(axis, tickfont={"size": 10})
        figure.show("map", 600)
