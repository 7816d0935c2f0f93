"""Running simulations live: the buttons, and the fragment that draws a few more samples each tick."""

import copy
import itertools
import time
from collections.abc import Callable, Hashable, Sequence
from functools import partial, wraps
from typing import Any

import streamlit as st

import sampling_core as sc
from sampling_core.numerics.arrays import Floats, Ints
from sampling_core.numerics.notation import counted
from sampling_core.simulation.experiment import Experiment
from sampling_core.simulation.run import Run

from ..browser import clock
from ..browser.recording import Recorder, recorder
from ..layout import widgets
from ..server.design_cache import CachedDesign
from ..server.memory import Slot
from ..server.pacing import FASTEST_TICK, Pace
from ..site_map import FAMILY_PAGES
from ..visit.fields import Cached, Field
from ..visit.state import State

OPENING = 100
MOST_SAMPLES = 1_000_000
_STOPS = (1, 3, 10, 30, OPENING, 300, 1_000, 3_000, 10_000)
# The budget for drawing in one tick keeps a class's runs from crowding out its steps.
_BUDGET_SECONDS = 0.025
_GROWTH_A_SECOND = 2.25
_pace = Pace()


class KeptRun:
    """A visitor's simulation. If memory runs short it is dropped, and drawn again from its seed when needed."""

    def __init__(self, start: Callable[[], Run], family: Hashable, opening: int) -> None:
        self._start, self._family, self._opening = start, family, opening
        self._slot, self.reps = Slot[Run](family), 0
        if opening:
            self.advance(opening)

    def reset(self) -> None:
        """It keeps one sample, if it opened with any, so that there is a picture."""
        self._slot, self.reps = Slot[Run](self._family), min(self._opening, 1)

    @property
    def _run(self) -> Run:
        return self._slot.get(self._again)

    def _again(self) -> Run:
        # If drawing them all again is stopped, the next try begins afresh.
        run, wanted, self.reps = self._start(), self.reps, min(self.reps, OPENING)
        if wanted:
            run.advance(wanted)
        self.reps = wanted
        return run

    @property
    def experiment(self) -> Experiment:
        return self._run.experiment

    def advance(self, reps: int) -> None:
        (run := self._run).advance(reps)
        self.reps = run.reps

    def result(self) -> sc.Simulation:
        return self._run.result()

    def latest(self, key: str) -> tuple[Ints, Floats]:
        return self._run.latest(key)


class Live:
    run = Cached[KeptRun]()
    owed = Field(0)
    """Samples that the buttons have asked for."""
    stop_at = Field(0)
    tick = Field(FASTEST_TICK)


def runs_for(
    state: State,
    designs: Sequence[CachedDesign],
    seed: int,
    estimators: Sequence[str],
    *,
    pairs: bool = False,
    sides: bool = False,
    opening: int = OPENING,
) -> list[KeptRun]:
    """The visitor's runs on this page, each begun again if what it simulates has changed."""

    def afresh(cached: CachedDesign) -> KeptRun:
        state.running, state[Live.owed] = False, 0
        return KeptRun(
            lambda: Run(cached.design, seed, estimators, pairs=pairs, sides=sides),
            id(state),
            opening,
        )

    page = "workbench" if state.page in FAMILY_PAGES else state.page
    return [
        state.cached(Live.run.of(page, place), (one.key, seed, *estimators), partial(afresh, one))
        for place, one in enumerate(designs)
    ]


def replayed(
    recording: Recorder,
    designs: Sequence[CachedDesign],
    estimators: Sequence[str],
    enough: int = _STOPS[-1],
    *,
    in_full: bool = False,
) -> list[Run]:
    """In place of the buttons and the live runs: those of seed 1, as far as the replay has come.

    A lesson's explanation takes it on to `enough` samples.
    """

    def stops(one: CachedDesign) -> list[Run]:
        run, found = Run(one.design, 1, estimators, pairs=in_full, sides=in_full), []
        for count in _STOPS:
            run.advance(count - run.reps)
            found.append(copy.copy(run))
        return found

    names = [f"{count:,}" for count in _STOPS]
    at = recording.control("replay", "samples", "Samples", names, _STOPS.index(OPENING))
    recording.when_finished("samples", _STOPS.index(enough))
    return [recording.once((one.key, *estimators), partial(stops, one))[at] for one in designs]


def show_count(reps: int) -> None:
    replay = ", replayed from a simulation that was run beforehand" if recorder() else ""
    widgets.paragraph(widgets.badge("simulated", counted(reps, "sample") + replay), "lab-count")


def buttons(state: State, runs: Sequence[KeptRun]) -> None:
    """They stand outside the fragment, because what is shown around it depends on them."""

    def toggle() -> None:
        state.running, state[Live.stop_at] = not state.running, runs[0].reps + MOST_SAMPLES

    def add(count: int) -> None:
        state[Live.owed] += count

    def reset() -> None:
        state.running, state[Live.owed] = False, 0
        for run in runs:
            run.reset()

    label = "Resume" if runs[0].reps > OPENING or state[Live.owed] else "Run"
    st.button(
        "Pause" if state.running else label, key="run", type="primary", on_click=toggle, width=95
    )
    for count in (1, 100, 10_000):
        st.button(f"\\+{count:,}", key=f"add {count}", on_click=add, args=(count,))
    st.button("Reset", key="reset", on_click=reset)


def fragment(state: State, view: Callable[..., None]) -> Callable[..., Any]:
    """`view` as a fragment that reruns itself while a run is going."""
    calls = itertools.count()

    @wraps(view)
    def paced(*arguments: Any) -> None:
        if next(calls) and not state.running:
            st.rerun()  # a browser that still ticks may have missed the page that says "paused"
        start = time.thread_time()
        view(*arguments)
        if state.running:
            state[Live.tick] = _pace.after(id(state), time.thread_time() - start, time.monotonic())
            clock.tick_after(state[Live.tick])

    return st.fragment(paced)


def advance(state: State, runs: Sequence[KeptRun]) -> None:
    """Draw what the buttons asked for and, while running, enough to keep the picture moving."""
    have = min(run.reps for run in runs)
    try:
        if owed := state[Live.owed]:
            _reach(runs, have + owed)
            state[Live.owed] = 0
        elif state.running and _tick(runs, have, state[Live.stop_at], state[Live.tick]):
            state.running = False
            st.rerun()
    except sc.SamplingError:
        state[Live.owed], state.running = 0, False
        raise


def _tick(runs: Sequence[KeptRun], have: int, stop: int, seconds: float) -> bool:
    """Returns whether the run has reached `stop`."""
    goal = min(max(have + 5, int(have * _GROWTH_A_SECOND**seconds)), stop)
    deadline = time.monotonic() + _BUDGET_SECONDS
    while have < goal and time.monotonic() < deadline:
        _reach(runs, have := min(goal, have + runs[0].experiment.batch_size))
    return have >= stop


def _reach(runs: Sequence[KeptRun], total: int) -> None:
    for run in runs:
        if run.reps < total:
            run.advance(total - run.reps)
