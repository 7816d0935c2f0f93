"""The About tab: how a procedure works, when it applies, and where it comes from."""

import inspect

import streamlit as st

import sampling_core as sc
from sampling_core.procedure import Case

from ..layout import output, widgets
from ..visit.state import Location, State
from . import verdicts

CODE = "The code that carries it out"


def yes_no(value: bool) -> str:
    return "yes" if value else "no"


def show(state: State, procedure: sc.Procedure) -> None:
    with describe(procedure):
        example_buttons(state, procedure, "about")
    verdicts.show(procedure, state.source, state.n)
    with widgets.on_demand(CODE, "source") as wanted:
        if wanted:
            st.code(code_of(procedure), language="python")


def code_of(procedure: sc.Procedure) -> str:
    source = inspect.getsource(procedure.plan)
    return source[source.index("def ") :]


def describe(procedure: sc.Procedure) -> output.Place:
    """Returns the place under its reference."""
    words, facts = output.columns([3, 2], gap="large")
    with words:
        output.heading(procedure.title, 2)
        widgets.paragraph(procedure.summary)
        output.heading("How it works", 3)
        output.html(widgets.outline_html(procedure.outline))
        widgets.note(
            "A unit's size is written Z, and its chance of being in the sample πk. P is its share of the total size, unless a step says otherwise. "
            "The target is πk = nP, where n is the number of units to draw."
        )
        output.heading("When it applies", 3)
        widgets.paragraph(procedure.applies)
        if procedure.notes:
            output.heading("Where we correct or complete the source", 3)
            for remark in procedure.notes:
                widgets.paragraph(remark)
    with facts:
        output.heading("Properties", 3)
        rows = {
            "Strictly πps: every πk is on target": yes_no(procedure.strict),
            "Fixed sample size": yes_no(procedure.fixed_size),
            "Without replacement": yes_no(procedure.without_replacement),
            "For n = 2 only": yes_no(procedure.pairs_only),
            "Works for any sizes (generally applicable)": yes_no(procedure.general),
            "Its class in the book. Procedures with the same letter are the same design, carried out in different ways": procedure.equivalence
            or "none",
            "Rotation: how part of the sample can be replaced in a later survey": procedure.rotation
            or "only by drawing afresh",
        }
        widgets.table([], rows.items(), "lab-words")
        output.heading("Reference", 3)
        book = (
            f", as described in Brewer and Hanif (1983), Procedure {procedure.number}"
            if procedure.number
            else ""
        )
        widgets.paragraph(f"{procedure.reference}{book}.")
    return facts


def example_buttons(state: State, procedure: sc.Procedure, where: str) -> None:
    for label, case, tab in (
        ("Try its own example", procedure.example, "steps"),
        ("See it break down", procedure.breakdown, "steps"),
        ("See a pair that never meets", procedure.zero_pair, "probabilities"),
    ):
        if case:
            st.button(
                label, key=f"{where} {label}", on_click=_load, args=(state, procedure, case, tab)
            )


def _load(state: State, procedure: sc.Procedure, case: Case, tab: str) -> None:
    state.try_case(procedure, case)
    state[Location.tab] = tab
