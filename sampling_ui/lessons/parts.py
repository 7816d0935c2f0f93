"""What a lesson is made of, and the live views that lessons borrow from the workbench."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core.designs.specification import DesignSpec
from sampling_core.diagnostics.accuracy import design_effect
from sampling_core.estimators.totals.catalogue import HT
from sampling_core.numerics.measure import Measure
from sampling_core.numerics.pairs import zero_count
from sampling_core.stepping.steps import Step

from ..charts import deck, monte_carlo
from ..charts.deck import show_counter, show_deck
from ..charts.figure import Figure, show_in_columns
from ..charts.probabilities import against_target
from ..layout import shell, widgets
from ..server.design_cache import CachedDesign
from ..visit import sources
from ..visit.fields import Field
from ..visit.sources import Source
from ..visit.state import current
from ..workbench import live_simulation
from ..workbench.probabilities import show_joint
from .state import Controls

SYG = f"{HT}/sen-yates-grundy"
_Choice = TypeVar("_Choice")
_Step = TypeVar("_Step", bound=Step)


class LessonPart(NamedTuple):
    """Predict, try, explain. Texts are Markdown, and every number in them is computed."""

    setup: str
    question: str
    options: Sequence[str]
    answer: int
    task: str
    try_it: Callable[[], None]
    explanation: str
    situation: Callable[[], Figure]
    """The picture beside the question. It must not give the answer away."""
    terms: tuple[str, ...] = ()


def prepared(population: str | Source, key: str, n: int, **structure: Any) -> CachedDesign:
    source = sources.example(population) if isinstance(population, str) else population
    return CachedDesign(source, DesignSpec(key, n, **structure))


def exact(one: CachedDesign, estimator: str = HT) -> dict[str, float]:
    """A row of a simulation's summary, for its exact_* entries."""
    return sc.simulate(one.design, 2, 0, [estimator]).figures(estimator)


def effect_of(one: CachedDesign) -> Measure:
    """The design effect of the procedure's own estimator, against as many units by simple random sampling."""
    return design_effect(one.design.selection, one.quick_accuracy().variance)


def about(choices: Sequence[float]) -> list[str]:
    return [f"About {one:,g}" for one in choices]


def nearest_ratio(value: float, choices: Sequence[float]) -> int:
    return nearest(np.log(value), np.log(choices).tolist())


def compared(value: float, reference: float, margin: float = 1e-9) -> int:
    """0, 1 or 2 for below, about equal, or above."""
    return 1 + int(value > reference * (1 + margin)) - int(value < reference * (1 - margin))


def nearest(value: float, choices: Sequence[float]) -> int:
    return int(np.abs(np.array(choices) - value).argmin())


def first_step(one: CachedDesign, kind: type[_Step]) -> _Step:
    """The first step of this kind in the sample that `stepper` opens with."""
    return next(step for step in one.sample(1).steps if isinstance(step, kind))


def picture_of(one: CachedDesign, place: int) -> Figure:
    """That of a step of the sample that `stepper` opens with."""
    steps = one.sample(1).steps
    picture = deck.picture_of(one.design, steps, place % len(steps))
    assert isinstance(picture, Figure)
    return picture


def zeros(one: CachedDesign) -> int:
    return zero_count(one.joint().values)


def one_of(label: str, field: Field[str], choices: Mapping[str, _Choice]) -> _Choice:
    return choices[widgets.switch(label, field, {name: name for name in choices})]


def maps(designs: dict[str, CachedDesign], form: str = "joint") -> None:
    chosen = one_of("Design", Controls.design.of(*designs), designs)
    with st.columns([3, 2])[0]:
        show_joint(chosen, form, by_size=False, key="lesson", height=400)


def stepper(one: CachedDesign) -> None:
    state = current()
    place, seed = state[field := Controls.stepper.of(one.key)]
    steps = one.sample(seed).steps
    with widgets.row():
        back, onward = max(place - 1, 0), min(place + 1, len(steps) - 1)
        st.button("Back", key="back", on_click=state.setter(field, (back, seed)))
        st.button(
            "Next step", key="next", type="primary", on_click=state.setter(field, (onward, seed))
        )
        st.button("New sample", on_click=state.setter(field, (0, seed + 1)))
        show_counter(steps, place)
    show_deck(one.design, steps, place, (one.key, seed))


Chart = Callable[[sc.Simulation, str], Figure]
"""Draws a simulation, given its estimator's key."""


def frequencies(result: sc.Simulation, _: str) -> Figure:
    design = result.experiment.design
    return against_target(
        "", design.population, result.frequencies, design.target, ("Share of samples", "Target")
    )


def estimates_between(low: float, high: float) -> Chart:
    return lambda result, key: monte_carlo.histogram(result, key).axis("x", range=[low, high])


def around_the_truth(one: CachedDesign) -> Chart:
    """On a scale that holds this design's estimates."""
    truth, reach = one.design.selection.true_total, 4 * one.quick_accuracy().variance.root().value
    return estimates_between(truth - reach, truth + reach)


def sampler(
    designs: Sequence[CachedDesign], chart: Chart, titles: Sequence[str] = (), estimator: str = HT
) -> Callable[[], None]:
    """Monte Carlo buttons, and a live chart for each design. Without `titles`, charts keep their own."""

    def charts(runs: list[live_simulation.KeptRun]) -> None:
        with shell.part() as state:
            live_simulation.advance(state, runs)
            live_simulation.show_count(runs[0].reps)
            figures = [chart(run.result(), estimator) for run in runs]
            for figure, title in zip(figures, titles, strict=False):
                figure.retitled(title)
            show_in_columns(figures, "lesson", 360)

    def show() -> None:
        state = current()
        runs = live_simulation.runs_for(state, designs, 1, [estimator])
        with widgets.row():
            live_simulation.buttons(state, runs)
        live_simulation.fragment(state, charts)(runs)

    return show
