"""The needs, and the strategy that `advise` recommends for them."""

from collections.abc import Sequence

import streamlit as st

import sampling_core as sc
from sampling_core.estimators.totals import ESTIMATORS
from sampling_core.planning.strategies import NAMES

from .. import text
from ..charts.strategies import against_runners_up
from ..layout import widgets
from ..server.time_limits import watched
from ..site_map import PAGE_OF_FAMILY, script
from ..visit.sources import Source
from ..visit.state import current, flag, remembered

_NEEDS = {
    "fixed-size": "A fixed sample size",
    "unbiased-variance": "An unbiased variance estimate",
    "repeated": "To repeat the survey",
    "by-hand": "To draw by hand",
}


def show(source: Source, n: int, strategies: Sequence[str], *, brief: bool = False) -> list[str]:
    """Ask for the needs, show what `advise` says, and return the needs."""
    state = current()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.html("<b>What do you need?</b>", width="content")
        needs = [
            need
            for need, label in _NEEDS.items()
            if st.checkbox(label, **remembered(f"need {need}", False, link=(need, flag)))
        ]
    picture, answer = st.columns([2, 3], gap="medium")
    key = (source.key, n, tuple(strategies), tuple(needs))
    if state.kept.get("advice", (None,))[0] != key:
        with watched():
            state.kept["advice"] = (
                key,
                sc.advise(source.population, n, needs=needs, strategies=strategies),
            )
    found: sc.Advice = state.kept["advice"][1]
    procedure = found.design.procedure
    with picture:
        against_runners_up(found).show("advice", 290 if brief else 440)
    with answer:
        estimator = ESTIMATORS[found.estimator].mention
        st.subheader(text.markdown(f"Use {procedure.name}, with {estimator}"))
        for reason in found.reasons[: len(found.reasons) - len(found.caveats)]:
            widgets.paragraph(reason)
        if found.caveats:
            st.html(widgets.cautions(found.caveats))
        with st.container(horizontal=True, vertical_alignment="center"):
            st.page_link(
                script(PAGE_OF_FAMILY[procedure.family]),
                label="**Draw the sample →**",
                query_params={
                    "proc": procedure.key,
                    "tab": "steps",
                    "step": "1000000",
                    "estimator": found.estimator,
                },
            )
            floor = next((remedy.floor for remedy in found.remedies if remedy.floor), None)
            if floor and source is state.source:
                st.button(
                    f"Put a floor of {text.figure(floor)} under the sizes",
                    on_click=lambda: state.use(source.with_floor(floor), n),
                )
    if found.ruled_out and not brief:
        widgets.table(
            ["Ruled out", "Why"],
            ([NAMES[strategy], why] for strategy, why in found.ruled_out.items()),
            "lab-words lab-compact",
        )
    return needs
