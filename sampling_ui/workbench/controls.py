"""The learner takes over a step: by typing its random number, or by choosing its outcome."""

import streamlit as st

import sampling_core as sc
from sampling_core.practice.answers import read_answer

from .. import text
from ..layout import widgets
from ..visit.state import State, bound, remembered
from .state import Steps


def show(state: State, sample: sc.Sample) -> None:
    step = sample.steps[state.step]
    lever = step.lever
    if lever is None and not state.overrides:
        return
    population = (step.stage or state.source).population
    labels = text.told_apart(population.labels)
    with widgets.row("bottom"):
        if lever is not None:
            which = 0
            if lever.units is not None and len(lever.units) > 1:
                units = lever.units[:300]
                names = [labels[unit] for unit in units]
                which = st.selectbox(
                    "Whose random number",
                    range(len(units)),
                    format_func=names.__getitem__,
                    width=180,
                    **remembered(Steps.whose_number.of(valid=lambda k: k < len(units))),
                )
            place = int(lever.places[which])
            typo = state[Steps.typo.of(place, state.seed)]
            shown = typo or f"{lever.values[which]:.6g}"
            st.text_input(
                "Type your own random number",
                width=230,
                **bound("own number", shown, lambda typed: _type(state, place, typed), typed=True),
            )
            outcomes = {
                f"{population.noun.capitalize()} {labels[what]}"
                if isinstance(what, int)
                else what: number
                for what, number in step.outcomes()
            }
            if len(outcomes) > 1:
                st.selectbox(
                    "or choose what happens",
                    list(outcomes),
                    index=None,
                    placeholder="Choose…",
                    width=230,
                    **bound(
                        "own outcome",
                        None,
                        lambda name: (
                            _set(state, place, outcomes[name]) if name in outcomes else None
                        ),
                    ),
                )
            if typo:
                st.error(
                    text.markdown(f"'{typo}' is not a number from 0 up to, but not including, 1.")
                )
        if state.overrides:
            st.button("Undo my choices", on_click=state.overrides.clear)


def _type(state: State, place: int, typed: str) -> None:
    number = read_answer(typed)
    if number is not None and 0 <= number < 1:
        _set(state, place, number)
    else:
        state[Steps.typo.of(place, state.seed)] = typed


def _set(state: State, place: int, number: float) -> None:
    state.overrides[place] = number
    state[Steps.typo.of(place, state.seed)] = ""
