"""The part of Options that puts strata, stages or an order round the procedure."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from typing import Any

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core.designs.allocation import usual_rule
from sampling_core.designs.construction import ClustersCross, likely_clash
from sampling_core.designs.specification import DesignSpec
from sampling_core.numerics.arrays import Floats
from sampling_core.populations.groups import COUNT, Column, groups_of

from .. import text
from ..layout import widgets
from ..visit import sources
from ..visit.design_text import MOST_SIZE_STRATA, SIZE_POWERS
from ..visit.state import State, bound

_BY_SIZE = "\x00size"
"""No column is called this."""
_RULES = {
    "size": "By total size",
    "proportional": "By number of units",
    "equal": "Equally",
    "neyman": "Neyman: by number and spread",
}
_EXAMPLES = {
    "Try strata: Sweden's regions": ("mu284", 40, DesignSpec(strata="REG")),
    "Try two stages: schools in districts": (
        "california-schools",
        30,
        DesignSpec(clusters="district", cluster_size=COUNT),
    ),
}


def show(state: State, procedure: sc.Procedure) -> None:
    structure, population = state.structure, state.source.population
    columns = {
        name: text.short(name, 40) for name in population.column_names if population.has_own_table
    }

    def select(label: str, name: str, options: Mapping[Any, str]) -> None:
        value = getattr(structure, name)
        title = " with ".join(map(str, value)) if isinstance(value, tuple) else str(value)
        known = options if value in options else {value: text.short(title, 60), **options}
        _select(label, name, known, value, lambda new: state.restructure(**{name: new}))

    def number(label: str, name: str, most: int) -> None:
        def store(new: int | None) -> None:
            changes: dict[str, Any] = {name: new or getattr(structure, name)}
            # A visitor's own allocation is for the strata that it was made for.
            if isinstance(structure.allocation, tuple) and not structure.strata:
                changes["allocation"] = None
            state.restructure(**changes)

        st.number_input(
            label, 1, most, step=1, **bound(f"structure {name}", getattr(structure, name), store)
        )

    if not structure.changed():
        for label, example in _EXAMPLES.items():
            st.button(label, on_click=_try, args=(state, *example))
    _strata(state, columns)
    if structure.is_stratified:
        if not structure.strata:
            number("Number of strata", _size_field(structure), MOST_SIZE_STRATA)
            select("Cut them", "size_power", SIZE_POWERS)
        own = {structure.allocation: "Your own"} if isinstance(structure.allocation, tuple) else {}
        usual = _RULES[usual_rule(procedure)]
        select("Share the sample out", "allocation", {None: f"{usual} (usual)", **_RULES, **own})
        if structure.allocation == "neyman" and columns:
            select("The spread of", "allocate_by", {None: "The size"} | columns)
    if columns:
        select("Draw clusters first, by", "clusters", {None: "No clusters"} | columns)
    if structure.clusters:
        select(
            "A cluster's size is",
            "cluster_size",
            {None: "Its units' total size", COUNT: "Its number of units"},
        )
        select("Then, in each cluster", "second", widgets.PROCEDURES)
        number("Units in each cluster, m", "per_cluster", 100_000)
    if columns:
        select("Sort the list by", "sort_by", {None: "As it stands"} | columns)
    st.number_input(
        "Always take units of this size or more",
        0.0,
        value=None,
        format="%g",
        placeholder="none",
        **bound(
            "structure certain_from",
            structure.certain_from,
            lambda new: state.restructure(certain_from=new or None),
        ),
    )


def _select(
    label: str, name: str, options: Mapping[Any, str], value: object, store: Callable[[Any], None]
) -> None:
    """Streamlit takes None for no choice at all, so "" stands in for it."""
    names = {"" if option is None else option: title for option, title in options.items()}
    shown = "" if value is None else value
    widgets.choose(
        label, names, f"structure {name}", shown, lambda new: store(None if new == "" else new)
    )


def _size_field(structure: DesignSpec) -> str:
    return "cluster_strata" if structure.clusters else "size_strata"


def _strata(state: State, columns: dict[str, str]) -> None:
    structure = state.structure
    by_size = "The clusters' size" if structure.clusters else "Size"
    options = {"": "No strata", _BY_SIZE: by_size} | columns

    def store(new: str | None) -> None:
        rule = structure.allocation if isinstance(structure.allocation, str) else None
        counts: dict[str, int | None] = {"size_strata": None, "cluster_strata": None}
        if new == _BY_SIZE:
            new, counts[_size_field(structure)] = None, 3
        state.restructure(strata=new, allocation=rule, **counts)

    chosen = structure.strata or (_BY_SIZE if structure.is_stratified else None)
    _select("Strata by", "strata", options, chosen, store)


def _try(state: State, key: str, n: int, structure: DesignSpec) -> None:
    state.try_example(sources.example(key), n, structure)


def _counts(state: State, column: Column | None) -> Floats:
    """The units in each group. Empty if the column makes no groups, and then the page says why."""
    if column is not None:
        with suppress(sc.SamplingError):
            return groups_of(state.source.population, column, "stratum").totals()
    return np.empty(0)


def _numbered_anew(state: State) -> tuple[str, ...]:
    """The merged clusters may be too few for n, and then there is no design to warn of them."""
    population, spec = state.source.population, state.structure
    with suppress(sc.SamplingError):
        if spec.clusters and (
            clash := likely_clash(spec, population, groups_of(population, spec.clusters, "cluster"))
        ):
            return clash.outer, clash.inner
    return ()


def _offer_to_nest(state: State, columns: tuple[str, ...]) -> None:
    outer, inner = (text.short(name, 24) for name in (columns[0], columns[-1]))
    st.button(
        text.markdown(f"Make each {inner} in each {outer} a cluster of its own"),
        type="primary",
        on_click=lambda: state.restructure(clusters=columns),
    )


def warn_of_a_clash(state: State, design: sc.Design) -> None:
    if clash := design.selection.clash:
        with widgets.row(wrap=False):
            widgets.warn(f"{clash.words}.")
            _offer_to_nest(state, (clash.outer, clash.inner))


def ways_out(state: State, procedure: sc.Procedure, refusal: sc.SamplingError) -> None:
    structure = state.structure
    if isinstance(refusal, ClustersCross) and refusal.columns:
        _offer_to_nest(state, refusal.columns)
    elif nested := _numbered_anew(state):
        _offer_to_nest(state, nested)
    two_each = int(np.minimum(_counts(state, structure.strata), 2).sum())
    needs_pairs = (
        procedure.pairs_only and not structure.clusters and structure.allocation != "equal"
    )

    def draw_two_each() -> None:
        state.n = two_each
        state.restructure(allocation="equal" if needs_pairs else structure.allocation)

    if two_each and (needs_pairs or state.n < two_each):
        st.button("Draw two in every stratum", on_click=draw_two_each)
    if state.n > (clusters := len(_counts(state, structure.clusters))) > 3:
        st.button(
            f"Draw {clusters // 2:,} of the {clusters:,} clusters",
            on_click=lambda: setattr(state, "n", clusters // 2),
        )
    if structure.changed():
        st.button(
            "Draw without strata or stages", on_click=state.restructure, kwargs=vars(DesignSpec())
        )
