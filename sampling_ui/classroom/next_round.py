"""The teacher's choice of the next round."""

from collections.abc import Callable

import streamlit as st

import sampling_core as sc
from sampling_core import limits
from sampling_core.catalogue import find
from sampling_core.populations.examples import EXAMPLES

from ..layout import widgets
from ..lessons.course import LESSONS, parts_of
from ..server.design_cache import cached_design
from ..visit import sources
from ..visit.state import State, remembered
from ..visit.structure import Structure
from .activity import Activity
from .choosing import Contest, Poll
from .drawing import BeTheProcedure, YourInterval
from .pines import AtRandom, ByEye, BySize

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
_FRAMES, _OWN = ("book-4", "book-9", "us-states", "mu284", "longleaf", "california-schools"), "own"


def choose(state: State) -> Callable[[], Activity]:
    """Shows the controls, and returns what sets the round up."""
    titles = {key: kind.title for key, kind in KINDS.items()}
    key = widgets.select(
        "Next round", "class round", titles, link="round", label_visibility="collapsed", width=215
    )
    if key not in ("procedure", "interval", "predict", "contest"):
        return KINDS[key]
    with st.popover("Settings"):
        return _poll() if key == "predict" else _on_a_frame(state, key)


def _poll() -> Callable[[], Activity]:
    number = widgets.select(
        "Lesson",
        "class lesson",
        {k: f"{k}. {one.title}" for k, one in LESSONS.items()},
        link="poll",
    )
    parts = parts_of(number)
    place = widgets.select(
        "Question",
        f"class question {number}",
        dict(enumerate((part.question for part in parts), 1)),
        link="poll_part",
    )
    return lambda: Poll(parts[place - 1])


def _on_a_frame(state: State, kind: str) -> Callable[[], Activity]:
    names = {key: EXAMPLES[key].title for key in _FRAMES} | {
        _OWN: f"As on the other pages: {state.source.title}"
    }
    frame = widgets.select(
        "Population",
        f"class frame {kind}",
        names,
        "book-4" if kind == "procedure" else "mu284",
        link="frame",
    )
    own = frame == _OWN
    source, usual = (state.source, state.n) if own else (sources.example(frame), EXAMPLES[frame].n)
    field = remembered(
        f"class n {frame} {usual}", usual, lambda n: 1 <= n <= limits.HITS, ("draws", int)
    )
    n = st.number_input("Sample size n", 1, limits.HITS, step=1, **field)
    key = (
        ""
        if kind == "contest"
        else widgets.select(
            "Procedure",
            "class procedure",
            {p.key: p.title for p in sc.procedures()},
            "brewer",
            link="by",
        )
    )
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
            return Contest(source.population, n)
        around = (state.options.get(key), state.structure) if own else (None, Structure())
        return (BeTheProcedure if kind == "procedure" else YourInterval)(
            cached_design(source, find(key), n, *around)
        )

    return set_up
