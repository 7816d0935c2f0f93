"""The teacher's choice of the next round."""

from collections.abc import Callable
from dataclasses import replace

import streamlit as st

from sampling_core import limits
from sampling_core.catalogue import find
from sampling_core.designs.specification import DesignSpec
from sampling_core.populations.examples import EXAMPLES

from ..layout import widgets
from ..lessons.course import LESSONS, heading, parts_of
from ..server.design_cache import CachedDesign
from ..visit import sources
from ..visit.state import State, remembered
from .activity import Activity
from .choosing import Contest, Poll
from .drawing import BeTheProcedure, YourInterval
from .pines import AtRandom, ByEye, BySize
from .state import NextRound

KINDS: dict[str, type[Activity]] = {
    "eye": ByEye,
    "random": AtRandom,
    "size": BySize,
    "procedure": BeTheProcedure,
    "interval": YourInterval,
    "predict": Poll,
    "contest": Contest,
}
MOST_UNITS = 10_000
_FRAMES = ("book-4", "book-9", "us-states", "mu284", "longleaf", "california-schools")
_OWN = "own"


def choose(state: State) -> Callable[[], Activity]:
    """Shows the controls, and returns what sets the round up."""
    titles = {key: kind.title for key, kind in KINDS.items()}
    key = widgets.select(
        "Next round", NextRound.kind, titles, label_visibility="collapsed", width=215
    )
    if key not in ("procedure", "interval", "predict", "contest"):
        return KINDS[key]
    with st.popover("Settings"):
        return _poll() if key == "predict" else _on_a_frame(state, key)


def _poll() -> Callable[[], Activity]:
    number = widgets.select("Lesson", NextRound.lesson, {k: heading(k) for k in LESSONS})
    parts = parts_of(number)
    place = widgets.select(
        "Question", NextRound.part.of(number), dict(enumerate((part.question for part in parts), 1))
    )
    return lambda: Poll(parts[place - 1], heading(number))


def _on_a_frame(state: State, kind: str) -> Callable[[], Activity]:
    names = {key: EXAMPLES[key].title for key in _FRAMES} | {
        _OWN: f"As on the other pages: {state.source.title}"
    }
    frame = widgets.select(
        "Population",
        NextRound.frame.of(kind, default="book-4" if kind == "procedure" else None),
        names,
    )
    own = frame == _OWN
    source, usual = (state.source, state.n) if own else (sources.example(frame), EXAMPLES[frame].n)
    field = remembered(NextRound.n.of(frame, usual, default=usual))
    n = st.number_input("Sample size n", 1, limits.HITS, step=1, **field)
    key = ""
    if kind != "contest":
        key = widgets.select("Procedure", NextRound.procedure.of(kind), widgets.PROCEDURES)
    if own and key:
        widgets.note(
            "The procedure keeps the options, strata and stages that it has on its own page."
        )

    def set_up() -> Activity:
        limits.require(
            len(source.population),
            MOST_UNITS,
            "A round would be on {} units",
            "Use an example, or filter the rows",
        )
        if not key:
            return Contest(source, n)
        spec = replace(state.spec(find(key)), n=n) if own else DesignSpec(key, n)
        return (BeTheProcedure if kind == "procedure" else YourInterval)(CachedDesign(source, spec))

    return set_up
