"""The plainest things that a view writes. Each goes to Streamlit, or to the recorder if one is active."""

from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any, Literal

import streamlit as st

from .. import text
from ..browser.recording import recorder
from ..browser.typesetting import formula_html, markdown_html

Place = AbstractContextManager[Any]
_Tone = Literal["info", "success", "warning", "error"]


def html(markup: str) -> None:
    if recording := recorder():
        recording.add("html", html=str(markup))
    else:
        st.html(markup)


def markdown(words: str) -> None:
    if recorder():
        html(markdown_html(words))
    else:
        st.markdown(words)


def formula(tex: str) -> None:
    if recorder():
        html(formula_html(tex))
    else:
        st.latex(tex)


def heading(words: str, level: Literal[1, 2, 3]) -> None:
    if recorder():
        html(f"<h{level}>{text.html(words)}</h{level}>")
    else:
        {1: st.title, 2: st.header, 3: st.subheader}[level](text.markdown(words))


def alert(tone: _Tone, words: str) -> None:
    """Markdown in a coloured box."""
    if recorder():
        html(f'<div class="lab-alert lab-{tone}">{markdown_html(words)}</div>')
    else:
        getattr(st, tone)(words)


def columns(
    widths: Sequence[int], gap: Literal["small", "medium", "large"] = "small"
) -> Sequence[Place]:
    if recording := recorder():
        with recording.box(f"lab-columns lab-gap-{gap}"):
            return [recording.box("lab-stack", width) for width in widths]
    return st.columns(widths, gap=gap)


def controls() -> Place:
    """A row for them."""
    if recording := recorder():
        return recording.box("lab-bar")
    return st.container(horizontal=True, vertical_alignment="center")
