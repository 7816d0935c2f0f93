"""What a lesson is made of, and the live views that lessons borrow from the workbench."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeVar

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core.designs.specification import DesignSpec
from sampling_core.diagnostics.accuracy import accuracy, design_effect
from sampling_core.estimators.totals.catalogue import ESTIMATORS, HT
from sampling_core.numerics.measure import Measure
from sampling_core.numerics.pairs import ratios, zero_count
from sampling_core.planning.strategies import Strategy
from sampling_core.simulation.run import Run
from sampling_core.stepping.steps import Step

from .. import text
from ..browser.recording import recorder
from ..charts import colours, deck, monte_carlo
from ..charts.deck import Cards
from ..charts.figure import Figure, show_in_columns
from ..charts.heatmaps import Layout, heatmap
from ..charts.probabilities import against_target
from ..layout import output, shell, widgets
from ..server.design_cache import CachedDesign
from ..visit import sources
from ..visit.fields import Field
from ..visit.sources import Source
from ..visit.state import current
from ..workbench import live_simulation, small_deck
from .glossary import show_terms
from .state import Controls, Course

SYG = f"{HT}/sen-yates-grundy"
CHOOSE = "Choose an answer to go on. A wrong guess teaches as much as a right one."
AGAIN = "Read the question and its terms again"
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
    """Of the glossary: those that the course explains here, before the question."""
    later_terms: tuple[str, ...] = ()
    """Those that wait for the explanation, because they would give the answer away."""

    @property
    def asking(self) -> str:
        return f"**Predict.** {self.question}"

    @property
    def trying(self) -> str:
        return f"**Try it.** {self.task}"

    def show_situation(self) -> None:
        taken = 200 + 70 * len(self.terms)
        self.situation().show("situation", f"clamp(280px, 100vh - {taken}px, 520px)")
        show_terms(self.terms)

    def explain(self, guess: int) -> None:
        is_right, said = guess == self.answer, text.markdown(self.options[guess])
        verdict = "You were right." if is_right else f"You predicted “{said}”, but:"
        words = text.unbroken(f"{self.question} {verdict}  \n{self.explanation}")
        output.alert("success" if is_right else "info", words)
        show_terms(self.later_terms)


def prepared(population: str | Source, key: str, n: int, **structure: Any) -> CachedDesign:
    source = sources.example(population) if isinstance(population, str) else population
    return CachedDesign(source, DesignSpec(key, n, **structure))


def own_population(population: sc.Population) -> Source:
    """For a lesson alone: no link or code ever has to rebuild it. Make it once, since results are kept by source."""
    return Source("lesson", "", "", population, "", None)


def exact(one: CachedDesign, estimator: str = HT) -> dict[str, float]:
    """A row of a simulation's summary, for its exact_* entries."""
    return sc.simulate(one.design, 2, 0, [estimator]).figures(estimator)


def error_of(one: CachedDesign, estimator: str = HT) -> Measure:
    """The standard error."""
    work = partial(accuracy, one.design.selection, ESTIMATORS[estimator])
    return one.once(("lesson accuracy", estimator), work).variance.root()


def effect_of(one: CachedDesign, estimator: str = HT) -> Measure:
    return design_effect(one.design.selection, error_of(one, estimator).squared())


def stated(measure: Measure, digits: int = 2) -> str:
    """With its method in words."""
    return f"{text.figure(measure.value, digits)} ({measure.method})"


def in_words(strategy: Strategy) -> str:
    """In the course's terms, for the strategies that it teaches."""
    spec = strategy.spec
    words = "Equal chances" if spec.entry.ignores_size else f"Chances by size ({spec.entry.name})"
    if spec.is_stratified:
        by = f"by {str(spec.strata).lower()}"
        words += (
            f" within strata {by}" if spec.strata else f" within {spec.size_strata} strata by size"
        )
    estimator = ESTIMATORS[strategy.estimator or spec.entry.estimator]
    if estimator.has_plain_weights:
        return words
    return f"{words}, with the {'regression' if estimator.fits_a_line else 'ratio'} estimator"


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


def how_many_meet(one: CachedDesign) -> str:
    return f"{zeros(one)} never meet" if zeros(one) else "every pair can meet"


def one_of(label: str, field: Field[str], choices: Mapping[str, _Choice]) -> _Choice:
    return choices[widgets.switch(label, field, {name: name for name in choices})]


def pair_map(one: CachedDesign, *, over_product: bool = False) -> Figure:
    layout, joint = Layout.of(one.design.population, by_size=False), one.joint().values
    shown, title = layout.cut(joint), "Each pair's exact chance πkl"
    if over_product:
        shown, title = ratios(shown, np.diagonal(joint)), f"{title}, divided by πk × πl"
    return heatmap(title, layout, shown, centre=1 if over_product else None, zeros=joint == 0)


def maps(designs: dict[str, CachedDesign], *, over_product: bool = False) -> None:
    chosen = one_of("Show", Controls.design.of(*designs), designs)
    with output.columns([3, 2])[0]:
        pair_map(chosen, over_product=over_product).show("lesson", 340)


def worked(name: str, found: sc.Estimate, *lines: int) -> None:
    """The steps of an estimate that carry out these lines of its outline."""
    steps = [step for step in found.steps if step.line in lines]
    small_deck.show(Cards((name, lines), estimated=steps))


def new_seed(label: str, *context: str) -> int:
    """A button that gives the next one."""
    if recording := recorder():
        with output.controls():
            return Controls.seed.default + recording.next_sample(label, primary=True)
    state, field = current(), Controls.seed.of(*context)
    st.button(label, type="primary", on_click=state.setter(field, state[field] + 1))
    return state[field]


def stepper(one: CachedDesign) -> None:
    def cards(seed: int) -> Cards:
        return Cards((one.key, seed), one.design, one.sample(seed).steps)

    field = Controls.seed.of(one.key)
    if recording := recorder():
        small_deck.record(recording, lambda k: cards(field.default + k), renewable=True)
        return
    state = current()
    small_deck.show(cards(state[field]), state.setter(field, state[field] + 1))


Chart = Callable[[sc.Simulation, str], Figure]
"""Draws a simulation, given its estimator's key."""


def frequencies(result: sc.Simulation, _: str) -> Figure:
    design = result.experiment.design
    return against_target(
        "", design.population, result.frequencies, design.target, ("Share of samples", "Target")
    )


def estimates_between(low: float, high: float) -> Chart:
    def chart(result: sc.Simulation, key: str) -> Figure:
        so_far = text.figure(float(result.trace(key).variance[-1]) ** 0.5, 3)
        figure = monte_carlo.histogram(result, key, with_theory=False)
        for bars in figure.data:  # or a narrow heap would vanish behind the line of the truth
            bars["marker"]["line"] = {"color": colours.ACTUAL, "width": 1.5}
        return figure.axis("x", f"Estimate (standard error so far: {so_far})", range=[low, high])

    return chart


def around_the_truth(one: CachedDesign, estimator: str = HT) -> Chart:
    """On a scale that holds this design's estimates."""
    truth, reach = one.design.selection.true_total, 4 * error_of(one, estimator).value
    return estimates_between(truth - reach, truth + reach)


def sampler(
    designs: Sequence[CachedDesign],
    chart: Chart,
    titles: Sequence[str] = (),
    estimators: Sequence[str] = (HT,),
    enough: int = 10_000,
) -> Callable[[], None]:
    """Buttons that simulate, and a live chart for each design with each estimator. Without `titles`, charts keep their own."""

    def charts(runs: Sequence[live_simulation.KeptRun | Run]) -> None:
        live_simulation.show_count(runs[0].reps)
        figures = [chart(run.result(), key) for run in runs for key in estimators]
        for figure, title in zip(figures, titles, strict=False):
            figure.retitled(title)
        show_in_columns(figures, "lesson", 320)

    def live(runs: list[live_simulation.KeptRun]) -> None:
        with shell.part() as state:
            live_simulation.advance(state, runs)
            charts(runs)

    def show() -> None:
        if recording := recorder():
            charts(live_simulation.replayed(recording, designs, estimators, enough))
            return
        state = current()
        runs = live_simulation.runs_for(state, designs, 1, estimators)
        if state[Course.top_up]:
            state[live_simulation.Live.owed] = max(enough - runs[0].reps, 0)
        with widgets.row():
            live_simulation.buttons(state, runs)
        live_simulation.fragment(state, live)(runs)

    return show
