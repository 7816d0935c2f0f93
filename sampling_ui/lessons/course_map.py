"""The screen that the lessons open on: what is done, and what is next."""

from collections.abc import Callable
from typing import Any

import numpy as np
import streamlit as st

from .. import text
from ..charts import colours
from ..charts.figure import Figure
from ..layout import widgets
from .course import CHAPTERS, KNOWN_AT_THE_START, ORDER, TITLES, chapters, heading
from .glossary import show_terms


def show(done: set[int], go: Callable[[int], None]) -> None:
    coming = next((number for number in ORDER if number not in done), None)
    with widgets.row():
        st.title("Lessons", width="content")
        if coming:
            verb = "Go on with" if done else "Start with"
            label = text.markdown(f"{verb} lesson {heading(coming)}")
            st.button(label, type="primary", on_click=go, args=(coming,))
    route(done, coming).show("route", 112)
    with st.container(key="course-map"):
        columns = st.columns(len(CHAPTERS))
    for column, (name, numbers) in zip(columns, chapters().items(), strict=True):
        column.html(f"<b>{name}</b>")
        for number in numbers:
            column.button(
                text.markdown(("✓ " if number in done else "") + heading(number)),
                type="primary" if number == coming else "secondary",
                width="stretch",
                wrap=True,
                on_click=go,
                args=(number,),
            )
    introduce(
        "It ends with a calculation, and is done when you get that right. In the last, you hand in a plan for a survey."
    )


def introduce(how_a_lesson_ends: str) -> None:
    widgets.paragraph(
        f"In each lesson you guess, try it out, and read why. {how_a_lesson_ends} "
        "A figure marked “exact” is worked out over all possible samples. A “simulated” one comes from many samples that the computer drew, "
        "and an “approximate” one from a formula that is nearly right. You need only these two ideas to begin:"
    )
    show_terms(KNOWN_AT_THE_START)


def route(done: set[int], coming: int | None) -> Figure:
    places, finished = np.arange(len(ORDER)), np.isin(ORDER, list(done))
    figure = Figure(f"{finished.sum()} of {len(ORDER)} done")
    figure.line("", places, 0 * places, colours.GRID, width=5)
    is_next, titles = np.isin(ORDER, [coming or 0]), list(TITLES.values())
    for name, own, colour, symbol in (
        ("Done", finished, colours.TAKE_ALL, "square"),
        ("Next", is_next, colours.SELECTED, "diamond"),
        ("To come", ~finished & ~is_next, "#C8C8C8", "circle"),
    ):
        size = 34 if symbol == "diamond" else 26
        style: dict[str, Any] = {
            "mode": "markers+text",
            "text": [str(place + 1) for place in places[own]],
            "textfont": {"color": "#000000"},
            "customdata": [str(ORDER[place]) for place in places[own]],
        }
        figure.places(
            name, places, 0 * places, colour, titles, only=own, symbol=symbol, size=size, **style
        )
    figure.layout["legend"] |= {"x": 0.25, "y": 1, "yanchor": "top"}
    states = ("Done" if number in done else "To come" for number in ORDER)
    figure.tabulated(["Lesson", "State"], zip(map(heading, ORDER), states, strict=True))
    return figure.axis("x", visible=False, range=[-0.5, len(ORDER) - 0.5]).axis("y", visible=False)
