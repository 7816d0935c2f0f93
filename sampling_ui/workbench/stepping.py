"""The Steps tab: one sample and then its estimate, a step at a time."""

from collections.abc import Hashable
from functools import partial

import streamlit as st

import sampling_core as sc
from sampling_core.populations.examples import EXAMPLES
from sampling_core.procedure import NEWER
from sampling_core.stepping.steps import Step

from ..browser import clock
from ..charts import probabilities as charts
from ..charts.deck import Cards, show_counter, show_deck
from ..charts.maps import coordinates
from ..layout import shell, widgets
from ..server.caches import latest
from ..server.design_cache import CachedDesign
from ..server.time_limits import watched
from ..visit.state import State, in_link, remembered
from . import controls, whole_sample, worked_estimate
from .saved_draw import SavedDraw
from .state import Steps

_SPEEDS = {2.5: "Slow", 1.2: "Normal", 0.5: "Fast"}


def show(cached: CachedDesign) -> None:
    skip = not cached.can_be_stepped or (
        not cached.steps_are_quick
        and st.toggle(
            "Skip the steps, which are slow on a frame this large", **remembered(Steps.skip)
        )
    )
    st.fragment(whole_sample.view if skip else _view)(cached)


def _sample_key(state: State, cached: CachedDesign) -> Hashable:
    return (cached.key, state.seed, tuple(state.overrides.items()))


def _sample(state: State, cached: CachedDesign) -> sc.Sample:
    work = partial(cached.sample, state.seed, state.overrides)
    return latest(state, Steps.sample, _sample_key(state, cached), work, heavy=False)


def _view(cached: CachedDesign) -> None:
    with shell.part() as state:
        if state.asked.pop("step", None):  # a link to a step of the draw
            state[Steps.in_estimate] = 0
        elif state[Steps.page] not in ("", state.page) and not state.asked:
            state.restart()  # the place was in another procedure's sample
        state[Steps.page] = state.page
        sample, design = _sample(state, cached), cached.design
        drawn = len(sample.steps) - 1
        state.step = min(state.step, drawn)
        step, has_y = sample.steps[state.step], design.population.y is not None
        cards = Cards(_sample_key(state, cached), design, sample.steps, goes_on=has_y)
        estimate, refusal = None, None
        # It may be slow, so it waits until the draw is over.
        if state.step == drawn and has_y:
            try:
                estimate, key = worked_estimate.of(cached, sample, cards.key)
                cards = cards._replace(key=key, estimated=estimate.steps)
            except sc.SamplingError as error:
                refusal = error
        state[Steps.in_estimate] = min(in_link(Steps.in_estimate), len(cards.estimated))
        place = state.step + in_link(Steps.in_estimate)
        if place == cards.last:
            state.playing = False
        # The newer designs' own pictures are the point, and the local pivotal's is a map already.
        has_map = coordinates(design.population) is not None and design.procedure.family != NEWER
        cards = cards._replace(mapped=_buttons(state, cards, has_map=has_map))
        show_deck(cards, place)
        if state.step == drawn:
            worked_estimate.show(cached, estimate, with_truth=place == cards.last)
            if refusal:
                widgets.refuse(refusal)
        controls.show(state, sample)
        if design.selection.n and design.selection.N <= 10 and not design.blocks:
            with widgets.on_demand(
                "The probability tree, and each unit's chance from here", "tree"
            ) as wanted:
                if wanted:
                    _tree(cached, sample, step)
        own = f", overrides={state.overrides}" if state.overrides else ""
        if cached.uses_permanent_numbers:
            own += ", uniforms=population.prn"
            widgets.note(
                "This sample uses the population's permanent random numbers, so a new seed gives the same units their same numbers."
            )
        offer = partial(_offer_as_a_page, state, cached, sample, mapped=cards.mapped)
        worked_estimate.take_away(cached, sample, f"rng={state.seed}{own}", offer)
        if state.playing:
            clock.tick_after(state[Steps.speed], lambda: _play_on(state, cards))


def _offer_as_a_page(
    state: State, cached: CachedDesign, sample: sc.Sample, *, mapped: bool
) -> None:
    design, source, key = cached.design, cached.source, _sample_key(state, cached)
    saved = SavedDraw.of(design, sample, lambda: worked_estimate.of(cached, sample, key)[0])
    credit = f"The population: {source.title}. {source.about}" if source.kind in EXAMPLES else ""
    widgets.download(
        "These steps, as a web page",
        f"{design.procedure.key}-steps.html",
        lambda: saved._replace(mapped=mapped).page(credit).encode(),
        "text/html",
    )
    widgets.note(
        "One HTML file with the steps of this sample and of its estimate. Put it on a course's website, or open it beside your slides: "
        "it needs no server and no network. Whoever has the file can read the labels, sizes and values that its pictures show."
    )


def _turn(state: State, cards: Cards, by: int) -> None:
    """The draw and the estimate each keep their own count."""
    drawn = len(cards.drawn) - 1
    place = max(state.step + state[Steps.in_estimate] + by, 0)
    state.step, state[Steps.in_estimate] = min(place, drawn), max(place - drawn, 0)


def _play_on(state: State, cards: Cards) -> None:
    if state.playing:  # Pause may have arrived with this tick
        _turn(state, cards, 1)


def _buttons(state: State, cards: Cards, *, has_map: bool) -> bool:
    """Returns whether the steps are to be shown on the map."""
    playing, place = state.playing, state.step + state[Steps.in_estimate]

    def go(to: int | None = None, by: int = 0) -> None:
        _turn(state, cards, by if to is None else to - state.step - state[Steps.in_estimate])
        state.playing = False

    def play_or_pause() -> None:
        if place == cards.last and not playing:
            go(0)
        state.playing = not playing

    with widgets.row():
        st.button("First", key="first", on_click=go, args=(0,))
        st.button("Back", key="back", shortcut="Left", on_click=go, kwargs={"by": -1})
        st.button(
            "Next", key="next", shortcut="Right", type="primary", on_click=go, kwargs={"by": 1}
        )
        st.button("Last", key="last", on_click=go, args=(cards.last,))
        st.button("Pause" if playing else "Play", key="play", on_click=play_or_pause)
        widgets.select("Speed", Steps.speed, _SPEEDS, label_visibility="collapsed", width=125)
        st.button("New sample", key="new", on_click=state.next_seed)
        mapped = has_map and st.toggle("Map", **remembered(Steps.on_map))
        show_counter(cards, place)
    return mapped


def _tree(cached: CachedDesign, sample: sc.Sample, step: Step) -> None:
    with watched():
        tree = cached.tree()
    if tree is None:
        widgets.note(
            "There is no tree to draw: the procedure ranks continuous keys, or has too many paths here. The book's 4 units give a small one."
        )
        return
    design, path = cached.design, tree.path(sample.trail[: step.decisions])
    left, right = st.columns([3, 2])
    with left:
        charts.tree(tree.frame, path).show("tree", 400)
    with right:
        chances = design.selection.in_population(tree.chances(path[-1]))
        names = ("Given the steps so far", "At the start")
        charts.against_target(
            "Exact chance of ending in the sample",
            design.population,
            chances,
            cached.inclusion().values,
            names,
        ).axis("y", range=[0, 1.05]).show("outlook", 400)
