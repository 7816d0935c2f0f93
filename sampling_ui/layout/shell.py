"""What surrounds every page. Any page can be the first one opened, so each sets everything up."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from .. import text
from ..browser import mounting
from ..site_map import TITLES
from ..visit import address
from ..visit.state import State, current
from . import sidebar, widgets

_log = logging.getLogger(__name__)


@contextmanager
def page(name: str) -> Iterator[State]:
    state = current()
    state.arriving = state.page != name
    if state.arriving:
        # Only on arrival: during quick clicks the browser's copy of the address lags behind ours.
        state.page = name
        state.choices |= {"playing": False, "running": False}
        if (link := st.query_params.to_dict()) != state.published:
            address.follow(state, link)
    state.stale, presenting = False, state.choices.get("present", False)
    st.set_page_config(
        page_title=f"{TITLES[name]} · Sampling Lab",
        page_icon=str(mounting.asset_path("icon.svg")),
        layout="wide",
        initial_sidebar_state=270,
    )
    style = mounting.asset("style.css") + mounting.asset("presenting.css") * presenting
    st.html(f"<style>{style}</style>")
    sidebar.show(state)
    script = "".join(map(mounting.asset, ("focus.js", "history.js", "leaving.js")))
    st.container(key="scripts").html(f"<script>{script}</script>", unsafe_allow_javascript=True)
    with st.container(key="notices"):
        if presenting:
            st.button(
                "Stop presenting", key="leave", on_click=lambda: state.choices.update(present=False)
            )
        while state.notices:
            st.warning(text.markdown(state.notices.pop(0)))
    with guarded():
        yield state
    address.publish(state)


@contextmanager
def guarded() -> Iterator[None]:
    """Refusals are explained, and our own faults are logged and owned up to, without a traceback."""
    try:
        with widgets.explained():
            yield
    except Exception:
        _log.exception("A view failed")
        st.error(
            "Something went wrong in this view, and the fault is ours. Your population and settings are kept. The server's log has the details."
        )


@contextmanager
def part() -> Iterator[State]:
    """The body of a fragment, which reruns without the page around it."""
    state = current()
    if state.stale:
        st.rerun()
    with guarded():
        yield state
    address.publish(state)
