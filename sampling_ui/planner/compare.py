"""The Compare page: strategies side by side, and a recommendation."""

import streamlit as st

from sampling_core.planning.strategies import NAMES, SHORTLIST

from ..layout import widgets
from ..visit.state import State, in_link
from . import advice, pairs, precision, side_by_side
from .state import Compare


def show(state: State) -> None:
    view = widgets.views(
        "Compare designs",
        {
            "table": "Side by side",
            "advice": "Which should I use?",
            "precision": "Precision against n",
            "pairs": "Which pairs meet",
        },
    )
    if view == "pairs":
        pairs.show(state)
        return
    if widgets.needs_y():
        return
    count = len(in_link(Compare.strategies))
    with st.popover(f"Choose the strategies ({count} now)"):
        label = "A strategy is a procedure with its own estimator, or with another"
        chosen = widgets.several(label, Compare.strategies, NAMES, width=600)
    if view == "precision":
        precision.show(state, chosen)
        return
    if view == "advice":
        usual = tuple(chosen) == SHORTLIST
        needs = advice.show(state.source, state.n, None if usual else chosen)
        if usual:
            widgets.note(
                "Besides the strategies in the list above, the advice tries splitting the units into groups (strata)."
            )
        own = "" if usual else f", strategies={chosen}"
        widgets.take_away(advice.script_for(state.source, f"n={state.n}, needs={needs}{own}"))
        return
    side_by_side.show(state, chosen)
