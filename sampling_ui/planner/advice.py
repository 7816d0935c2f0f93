"""The needs, and the strategy that `advise` recommends for them."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

import sampling_core as sc
from sampling_core.estimators.totals import ESTIMATORS
from sampling_core.numerics.notation import listing
from sampling_core.planning.strategies import Recipe
from sampling_core.planning.weighing import Candidate

from .. import text
from ..charts.strategies import against_runners_up
from ..layout import widgets
from ..server.caches import LIGHT_UNITS, latest
from ..site_map import PAGE_OF_FAMILY, script
from ..visit.sources import Source
from ..visit.state import current, flag, link_text, remembered
from ..visit.structure import Structure

NEEDS = {
    "fixed-size": "A fixed sample size",
    "unbiased-variance": "An unbiased variance estimate",
    "repeated": "To repeat the survey",
    "by-hand": "To draw by hand",
}


def ask_needs() -> list[str]:
    return [
        need
        for need, label in NEEDS.items()
        if st.checkbox(label, **remembered(f"need {need}", False, link=(need, flag)))
    ]


def advised(source: Source, key: object, **arguments: Any) -> sc.Advice:
    """While it is worked out, the best so far are on show."""
    slot, large = st.empty(), len(source.population) > LIGHT_UNITS

    def report(found: Sequence[Candidate]) -> None:
        best = sorted(found, key=lambda one: one.score)[:3]
        rows = ([one.recipe.name, text.written(one.effect, digits=2)] for one in best)
        slot.html(widgets.table_html(["The best so far", "Design effect"], rows))

    try:
        return latest(
            current(),
            "advice",
            (source.key, key),
            lambda: sc.advise(source.population, report=report if large else None, **arguments),
            heavy=large,
        )
    finally:
        slot.empty()


def in_words(recipe: Recipe, design: sc.Design, estimator: str) -> str:
    where = f" in {recipe.layers.name}" if recipe.layers else ""
    where += f" on {listing(recipe.columns)}" if recipe.columns else ""
    return f"{design.procedure.name}{where}, with {ESTIMATORS[estimator].mention}"


def explain(found: sc.Advice) -> None:
    for reason in found.reasons[: len(found.reasons) - len(found.caveats)]:
        widgets.paragraph(reason)
    if found.caveats:
        st.html(widgets.cautions(found.caveats))


def show_ruled_out(found: sc.Advice) -> None:
    if found.ruled_out:
        rows = ([found.names[strategy], why] for strategy, why in found.ruled_out.items())
        widgets.table(["Ruled out", "Why"], rows, "lab-words lab-compact")


def workbench_link(
    label: str, source: Source, recipe: Recipe, design: sc.Design, estimator: str, step: int
) -> None:
    structure = Structure.of(recipe.layers, design)
    link = {
        "n": design.n,
        "proc": design.procedure.key,
        "tab": "steps",
        "step": step,
        "estimator": estimator,
    }
    parts = {
        **(source.address or {"pop": "private"}),
        **link,
        **structure.changed(),
        **recipe.options,
    }
    st.page_link(
        script(PAGE_OF_FAMILY[design.procedure.family]),
        label=label,
        query_params={name: link_text(value) for name, value in parts.items()},
    )


def show(
    source: Source, n: int, strategies: Sequence[str] | None, *, brief: bool = False
) -> list[str]:
    """Ask for the needs, show what `advise` says, and return the needs."""
    state = current()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html("<b>What do you need?</b>", width="content")
        needs = ask_needs()
    found = advised(
        source,
        (n, strategies and tuple(strategies), tuple(needs)),
        n=n,
        needs=needs,
        strategies=strategies,
    )
    picture, answer = st.columns([2, 3], gap="medium")
    recipe = found.candidates[found.strategy].recipe
    with picture:
        against_runners_up(found).show("advice", 290 if brief else 440)
    with answer:
        st.subheader(text.markdown(f"Use {in_words(recipe, found.design, found.estimator)}"))
        explain(found)
        with st.container(horizontal=True, vertical_alignment="center"):
            workbench_link(
                "**Draw the sample →**", source, recipe, found.design, found.estimator, 1_000_000
            )
            floor = next((remedy.floor for remedy in found.remedies if remedy.floor), None)
            if floor and source is state.source:
                st.button(
                    f"Put a floor of {text.figure(floor)} under the sizes",
                    on_click=lambda: state.use(source.with_floor(floor), n),
                )
    if not brief:
        show_ruled_out(found)
    return needs
