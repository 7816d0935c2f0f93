"""The Steps tab: one sample, a step at a time."""

from collections.abc import Hashable

import streamlit as st

import sampling_core as sc
from sampling_core.probabilities import in_population
from sampling_core.steps import Finished, Step

from .. import clock, exports, shell, widgets
from ..bench import Bench
from ..charts import probabilities as charts
from ..charts.deck import show_counter, show_deck
from ..sources import LARGEST_SEED
from ..state import State, remembered
from ..work import watched
from . import controls, worked_estimate

_SPEEDS = {2.5: "Slow", 1.2: "Normal", 0.5: "Fast"}


def show(bench: Bench) -> None:
    st.fragment(_view)(bench)


def _sample_key(state: State, bench: Bench) -> Hashable:
    return (bench.key, state.seed, tuple(state.overrides.items()))


def _sample(state: State, bench: Bench) -> sc.Sample:
    key = _sample_key(state, bench)
    with watched():
        if state.kept.get("sample", (None,))[0] != key:
            state.kept["sample"] = (key, bench.sample(state.seed, state.overrides))
    sample: sc.Sample = state.kept["sample"][1]
    return sample


def _view(bench: Bench) -> None:
    with shell.part() as state:
        sample = _sample(state, bench)
        last = len(sample.steps) - 1
        state.step = min(state.step, last)
        if state.step == last:
            state.choices["playing"] = False
        _buttons(state, sample)
        step, design = sample.steps[state.step], bench.design
        show_deck(design, sample.steps, state.step, _sample_key(state, bench))
        if isinstance(step, Finished):
            worked_estimate.show(bench, sample, state.seed)
        controls.show(state, sample)
        if design.frame.n and design.frame.N <= 10:
            with widgets.on_demand(
                "The probability tree, and each unit's chance from here", "tree"
            ) as wanted:
                if wanted:
                    _tree(bench, sample, step)
        own = f", overrides={state.overrides}" if state.overrides else ""
        if bench.uses_permanent_numbers:
            own += ", uniforms=population.prn"
            widgets.note(
                "This sample uses the population's permanent random numbers, so a new seed gives the same units their same numbers."
            )
        code = f"{bench.code}\nsample = design.draw(rng={state.seed}{own})\nprint(sample.units)  # positions from 0"
        widgets.take_away(code, exports.sample_files(state.source, bench, sample))
        if state.choices.get("playing"):
            clock.tick_after(state.choices.get("speed", 1.2), lambda: _play_on(state))


def _play_on(state: State) -> None:
    if state.choices.get("playing"):  # Pause may have arrived with this tick
        state.step += 1


def _buttons(state: State, sample: sc.Sample) -> None:
    playing, last = state.choices.get("playing", False), len(sample.steps) - 1

    def go(to: int | None = None, by: int = 0) -> None:
        state.step = min(max((state.step if to is None else to) + by, 0), last)
        state.choices["playing"] = False

    def play_or_pause() -> None:
        state.choices["playing"] = not playing
        state.step = 0 if state.step == last and not playing else state.step

    def new_sample() -> None:
        state.seed, state.stale = (state.seed + 1) % LARGEST_SEED, True
        state.restart()

    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("First", key="first", on_click=go, args=(0,))
        st.button("Back", key="back", shortcut="Left", on_click=go, kwargs={"by": -1})
        st.button(
            "Next", key="next", shortcut="Right", type="primary", on_click=go, kwargs={"by": 1}
        )
        st.button("Last", key="last", on_click=go, args=(last,))
        st.button("Pause" if playing else "Play", key="play", on_click=play_or_pause)
        st.selectbox(
            "Speed",
            list(_SPEEDS),
            format_func=_SPEEDS.__getitem__,
            label_visibility="collapsed",
            width=125,
            **remembered("speed", 1.2),
        )
        st.button("New sample", key="new", on_click=new_sample)
        show_counter(sample.steps, state.step)


def _tree(bench: Bench, sample: sc.Sample, step: Step) -> None:
    with watched():
        tree = bench.tree()
    if tree is None:
        widgets.note(
            "There is no tree to draw: the procedure ranks continuous keys, or has too many paths here. The book's 4 units give a small one."
        )
        return
    design, path = bench.design, tree.path(sample.trail[: step.decisions])
    left, right = st.columns([3, 2])
    with left:
        charts.tree(design.frame, path).show("tree", 400)
    with right:
        chances = in_population(design.frame, tree.chances(path[-1]))
        names = ("Given the steps so far", "At the start")
        charts.against_target(
            "Exact chance of ending in the sample",
            design.population,
            chances,
            bench.inclusion().values,
            names,
        ).axis("y", range=[0, 1.05]).show("outlook", 400)
