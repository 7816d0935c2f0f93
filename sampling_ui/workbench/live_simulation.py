"""Running simulations live: the buttons, and the fragment that draws a few more samples each tick."""

import itertools
import time
from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import wraps
from typing import Any

import streamlit as st

import sampling_core as sc
from sampling_core.numerics.arrays import Floats, Ints
from sampling_core.simulation.experiment import Experiment
from sampling_core.simulation.run import Run

from ..browser import clock
from ..server.design_cache import CachedDesign
from ..server.memory import Slot
from ..server.pacing import FASTEST_TICK, Pace
from ..visit.state import State

OPENING, MOST_SAMPLES = 100, 1_000_000
# The budget for drawing in one tick keeps a class's runs from crowding out its steps.
_BUDGET_SECONDS, _GROWTH_A_SECOND = 0.025, 2.25
_pace = Pace()


class KeptRun:
    """A visitor's simulation. If memory runs short it is dropped, and drawn again from its seed when needed."""

    def __init__(self, start: Callable[[], Run], family: Hashable) -> None:
        self._start, self._slot, self.reps = start, Slot[Run](family), 0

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


def started(
    cached: CachedDesign, seed: int, estimators: Iterable[str], *, pairs: bool = True
) -> Run:
    return Run(cached.design, seed, estimators, pairs=pairs)


def run_for(
    state: State, name: str, key: Hashable, start: Callable[[], Run], opening: int = OPENING
) -> KeptRun:
    """The visitor's run of this name, begun again if what it simulates has changed.

    It opens with some samples drawn, so that there is a picture. After Reset it has just one.
    """
    if state.kept.get(name, (None,))[0] != key:
        fresh, was_reset = KeptRun(start, id(state)), state.kept.pop(f"reset {name}", False)
        if opening:
            fresh.advance(1 if was_reset else opening)
        state.kept[name] = (key, fresh)
        state.choices["running"], state.kept["owed"] = False, 0
    run: KeptRun = state.kept[name][1]
    return run


def buttons(state: State, prefix: str, runs: Sequence[KeptRun]) -> None:
    """They stand outside the fragment, because what is shown around it depends on them."""
    running = state.choices.get("running", False)

    def toggle() -> None:
        state.choices["running"], state.kept["stop at"] = (
            not state.choices.get("running"),
            runs[0].reps + MOST_SAMPLES,
        )

    def add(count: int) -> None:
        state.kept["owed"] = state.kept.get("owed", 0) + count

    def reset() -> None:
        for name in [name for name in state.kept if name.startswith(prefix)]:
            del state.kept[name]
            state.kept[f"reset {name}"] = True

    st.button(
        "Pause"
        if running
        else "Resume"
        if runs[0].reps > OPENING or state.kept.get("owed")
        else "Run",
        key="run",
        type="primary",
        on_click=toggle,
        width=95,
    )
    for count in (1, 100, 10_000):
        st.button(f"\\+{count:,}", key=f"add {count}", on_click=add, args=(count,))
    st.button("Reset", key="reset", on_click=reset)


def fragment(state: State, view: Callable[..., None]) -> Callable[..., Any]:
    """`view` as a fragment that reruns itself while a run is going."""
    calls = itertools.count()

    @wraps(view)
    def paced(*arguments: Any) -> None:
        if next(calls) and not state.choices.get("running"):
            st.rerun()  # a browser that still ticks may have missed the page that says "paused"
        start = time.thread_time()
        view(*arguments)
        if state.choices.get("running"):
            state.kept["tick"] = _pace.after(
                id(state), time.thread_time() - start, time.monotonic()
            )
            clock.tick_after(state.kept["tick"])

    return st.fragment(paced)


def advance(state: State, runs: Sequence[KeptRun]) -> None:
    """Draw what the buttons asked for and, while running, enough to keep the picture moving."""
    have = min(run.reps for run in runs)
    try:
        if owed := state.kept.get("owed", 0):
            _reach(runs, have + owed)
            state.kept["owed"] = 0
        elif state.choices.get("running") and _tick(
            runs, have, state.kept["stop at"], state.kept.get("tick", FASTEST_TICK)
        ):
            state.choices["running"] = False
            st.rerun()
    except sc.SamplingError:
        state.kept["owed"], state.choices["running"] = 0, False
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
