"""The five steps, and the way from each to the next."""

import streamlit as st

from ...layout import widgets
from ...visit.state import Location, State
from . import needs, options, sample, sample_size
from .answers import step
from .brief import Brief

_STEPS = {
    "needs": ("1. Needs", needs.show),
    "options": ("2. Options", options.show),
    "size": ("3. Size", sample_size.show),
    "draw": ("4. Draw", sample.show),
    "estimate": ("5. Estimate", step.show),
}
_ONWARD = {
    "needs": ("options", "See the options"),
    "options": ("size", "Size the sample"),
    "size": ("draw", "Draw the sample"),
    "draw": ("estimate", "Enter the answers"),
}


def show(state: State) -> None:
    view = widgets.views("Plan a survey", {key: name for key, (name, _) in _STEPS.items()})

    def onward() -> None:
        next_view, label = _ONWARD[view]
        st.button(
            f"{label} →", type="primary", on_click=state.setter(Location.view.of("plan"), next_view)
        )

    _STEPS[view][1](Brief(state, onward))
