"""The Steps tab for a sample that is too large to step through: drawn at once, with its estimate and files."""

from functools import partial

import streamlit as st

from ..charts import planning as charts
from ..charts.deck import Cards
from ..layout import shell, widgets
from ..server.caches import latest
from ..server.design_cache import CachedDesign
from . import small_deck, worked_estimate
from .state import Steps

_HEIGHT = "clamp(280px, 100vh - 360px, 520px)"


def view(cached: CachedDesign) -> None:
    with shell.part() as state:
        design, work = cached.design, partial(cached.field_sample, state.seed)
        with widgets.row():
            st.button("New sample", key="new", type="primary", on_click=state.next_seed)
            with st.spinner("Drawing…"):
                sample = latest(
                    state, Steps.whole_sample, (cached.key, state.seed), work, heavy=False
                )
            widgets.paragraph(
                f"{len(sample):,} of {len(design.population):,} units, drawn at once: there are too many steps to show."
            )
        charts.drawn(design, sample.units).show("drawn", _HEIGHT)
        worked_estimate.take_away(cached, sample, cached.field_arguments(state.seed))
        if design.population.y is None:
            worked_estimate.show(cached, None, with_truth=True)
            return
        estimate, key = worked_estimate.of(cached, sample, ("at once", cached.key, state.seed))
        worked_estimate.show(cached, estimate, with_truth=True)
        small_deck.show(Cards(key, estimated=estimate.steps))
