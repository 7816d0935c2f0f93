"""The needs, and the strategy that `advise` recommends for them."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any

import streamlit as st

import sampling_core as sc
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from sampling_core.planning.advice.scores import Candidate
from sampling_core.planning.strategies import Strategy

from .. import text
from ..charts.strategies import against_runners_up
from ..layout import widgets
from ..server.caches import latest
from ..site_map import PAGE_OF_FAMILY
from ..visit.design_text import link_parameters
from ..visit.sources import Source
from ..visit.state import current, remembered
from .state import Needs, need

NEEDS = {
    "fixed-size": "A fixed sample size",
    "unbiased-variance": "An unbiased variance estimate",
    "repeated": "To repeat the survey",
    "by-hand": "To draw by hand",
}


def ask_needs() -> list[str]:
    return [key for key, label in NEEDS.items() if st.checkbox(label, **remembered(need(key)))]


def advised(source: Source, key: object, **arguments: Any) -> sc.Advice:
    """While it is worked out, the best so far are on show."""
    slot, large = st.empty(), source.heavy

    def report(found: Sequence[Candidate]) -> None:
        best = sorted(found, key=lambda one: one.score)[:3]
        rows = ([one.strategy.name, text.written(one.effect, digits=2)] for one in best)
        slot.html(widgets.table_html(["The best so far", "Design effect"], rows))

    work = partial(sc.advise, source.population, report=report if large else None, **arguments)
    try:
        return latest(current(), Needs.advice, (source.key, key), work, heavy=large)
    finally:
        slot.empty()


def in_words(strategy: Strategy, estimator: str) -> str:
    return f"{strategy.spec.entry.name}{strategy.setting}, with {ESTIMATORS[estimator].mention}"


def heading(found: sc.Advice) -> None:
    st.subheader(
        text.markdown(f"Use {in_words(found.candidates[found.strategy].strategy, found.estimator)}")
    )


def script_for(source: Source, arguments: str) -> str:
    return source.script(
        f"advice = sc.advise(population, {arguments})\n"
        "print(advice.design, advice.estimator, advice.design_effect, *advice.reasons, sep='\\n')"
    )


def explain(found: sc.Advice) -> None:
    for reason in found.reasons[: len(found.reasons) - len(found.caveats)]:
        widgets.paragraph(reason)
    if found.caveats:
        st.html(widgets.cautions(found.caveats))


def show_caveats(found: Mapping[str, Sequence[str]]) -> None:
    rows = [[name, " ".join(caveats)] for name, caveats in found.items() if caveats]
    if rows:
        widgets.table(["Take care with", "Why"], rows, "lab-words")


def show_ruled_out(found: sc.Advice) -> None:
    if found.ruled_out:
        rows = ([found.names[strategy], why] for strategy, why in found.ruled_out.items())
        widgets.table(["Ruled out", "Why"], rows, "lab-words lab-compact")


def workbench_link(
    label: str, source: Source, design: sc.Design, estimator: str, step: int
) -> None:
    link = dict(source.address or {"pop": "private"}) | link_parameters(design.spec)
    link |= {"tab": "steps", "step": str(step), "estimator": estimator}
    widgets.link(PAGE_OF_FAMILY[design.procedure.family], label, link)


def show(
    source: Source, n: int, strategies: Sequence[str] | None, *, brief: bool = False
) -> list[str]:
    """Ask for the needs, show what `advise` says, and return the needs."""
    state = current()
    with widgets.row():
        st.html("<b>What do you need?</b>", width="content")
        needs = ask_needs()
    key = (n, strategies and tuple(strategies), tuple(needs))
    found = advised(source, key, n=n, needs=needs, strategies=strategies)
    picture, answer = st.columns([2, 3], gap="medium")
    with picture:
        against_runners_up(found).show("advice", 290 if brief else 440)
    with answer:
        heading(found)
        explain(found)
        with widgets.row():
            workbench_link(
                "**Draw the sample →**", source, found.design, found.estimator, 1_000_000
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
