"""The Steps tab: one sample, a step at a time."""

import time
from collections.abc import Sequence

import streamlit as st

import sampling_core as sc
from sampling_core.probabilities import in_population
from sampling_core.steps import Finished, Step

from .. import exports, shell, text, widgets
from ..bench import Bench
from ..charts import probabilities as charts
from ..charts.scene import Scene
from ..charts.steps import show_step
from ..charts.written import chips
from ..sources import LARGEST_SEED
from ..state import State, bound, current
from ..work import watched
from . import controls, worked_estimate

_SPEEDS = {2.5: "Slow", 1.2: "Normal", 0.5: "Fast"}


def show(bench: Bench) -> None:
    choices = current().choices
    st.fragment(_view, run_every=choices.get("speed", 1.2) if choices.get("playing") else None)(
        bench
    )


def _sample(state: State, bench: Bench) -> sc.Sample:
    key = (bench.key, state.seed, tuple(state.overrides.items()))
    with watched():
        if state.kept.get("sample", (None,))[0] != key:
            state.kept["sample"] = (key, bench.sample(state.seed, state.overrides))
    sample: sc.Sample = state.kept["sample"][1]
    return sample


def _view(bench: Bench) -> None:
    with shell.part() as state:
        sample = _sample(state, bench)
        last = len(sample.steps) - 1
        _play_on(state, last)
        state.step = min(state.step, last)
        _buttons(state, last)
        step, design = sample.steps[state.step], bench.design
        scene = show_scene(design, sample.steps[: state.step + 1])
        if isinstance(step, Finished):
            worked_estimate.show(bench, sample, state.seed)
        controls.show(state, sample, scene)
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


def show_scene(design: sc.Design, steps: Sequence[Step], key: str = "step") -> Scene:
    """The last of `steps`: its picture beside the outline, then its sentence and formula."""
    step, scene = steps[-1], Scene.after(design.population, steps)
    picture, side = st.columns([2.9, 1])
    with picture:
        show_step(step, scene, key)
    lines = "".join(
        f"<li{' aria-current=step' * (number == step.line)}>{text.html(line)}</li>"
        for number, line in enumerate(design.procedure.outline, 1)
    )
    held = chips(scene, scene.held, set(design.frame.certain.tolist()))
    side.html(
        f'<div class="lab-picture"><ol class="lab-outline">{lines}</ol><div><b>In the sample: {len(scene.held):,}</b><br>{held}</div></div>'
    )
    st.html(f'<p class="lab-text lab-sentence" aria-live="polite">{text.html(step.sentence)}</p>')
    st.latex(step.formula)
    return scene


def _play_on(state: State, last: int) -> None:
    """Clicks rerun this view too, so the clock decides whether it is time for the next step."""
    if not state.choices.get("playing"):
        return
    if time.monotonic() - state.kept["stepped at"] >= 0.7 * state.choices.get("speed", 1.2):
        state.step, state.kept["stepped at"] = state.step + 1, time.monotonic()
    if state.step >= last:
        state.choices["playing"] = False
        st.rerun()


def _buttons(state: State, last: int) -> None:
    playing = state.choices.get("playing", False)

    def go(to: int | None = None, by: int = 0) -> None:
        state.step = min(max((state.step if to is None else to) + by, 0), last)
        state.stale, state.choices["playing"] = state.choices.get("playing", False), False

    def play_or_pause() -> None:
        state.choices["playing"], state.stale = not state.choices.get("playing"), True
        state.step, state.kept["stepped at"] = (
            0 if state.step == last else state.step,
            time.monotonic(),
        )

    def new_sample() -> None:
        state.seed, state.stale = (state.seed + 1) % LARGEST_SEED, True
        state.restart()

    def set_speed(speed: float) -> None:
        state.choices["speed"], state.stale = speed, True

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
            **bound("speed", state.choices.get("speed", 1.2), set_speed),
        )
        st.button("New sample", key="new", on_click=new_sample)
        st.html(f'<b class="lab-counter">Step {state.step + 1} of {last + 1}</b>', width="content")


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
