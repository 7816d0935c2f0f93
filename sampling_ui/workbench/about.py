"""The About tab: how a procedure works, when it applies, and where it comes from."""

import inspect

import streamlit as st

import sampling_core as sc
from sampling_core.procedure import Case

from .. import text
from ..layout import widgets
from ..visit.state import Location, State
from . import verdicts


def yes_no(value: bool) -> str:
    return "yes" if value else "no"


def show(state: State, procedure: sc.Procedure) -> None:
    words, facts = st.columns([3, 2], gap="large")
    with words:
        st.header(text.markdown(procedure.title))
        widgets.paragraph(procedure.summary)
        st.subheader("How it works")
        st.html(widgets.outline_html(procedure.outline))
        widgets.note(
            "Z is a unit's size, P its share of the total size, and πk its chance of being in the sample. The target is πk = nP."
        )
        st.subheader("When it applies")
        widgets.paragraph(procedure.applies)
        if procedure.notes:
            st.subheader("Where we correct or complete the source")
            for remark in procedure.notes:
                widgets.paragraph(remark)
    with facts:
        st.subheader("Properties")
        rows = {
            "Strictly πps: every πk is on target": yes_no(procedure.strict),
            "Fixed sample size": yes_no(procedure.fixed_size),
            "Without replacement": yes_no(procedure.without_replacement),
            "For n = 2 only": yes_no(procedure.pairs_only),
            "Works for any sizes (generally applicable)": yes_no(procedure.general),
            "The book's class: procedures in one class give each sample the same chance": procedure.equivalence
            or "none",
            "Rotation": procedure.rotation or "only by drawing afresh",
        }
        widgets.table([], rows.items(), "lab-words")
        st.subheader("Reference")
        book = (
            f", as described in Brewer and Hanif (1983), Procedure {procedure.number}"
            if procedure.number
            else ""
        )
        widgets.paragraph(f"{procedure.reference}{book}.")
        example_buttons(state, procedure, "about")
    verdicts.show(state, procedure)
    with widgets.on_demand("The code that carries it out", "source") as wanted:
        if wanted:
            source = inspect.getsource(procedure.plan)
            st.code(source[source.index("def ") :], language="python")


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
