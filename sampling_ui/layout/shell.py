"""What surrounds every page. Any page can be the first one opened, so each sets everything up."""

import logging
import time
from collections.abc import Iterator
from contextlib import contextmanager

import streamlit as st

from ..browser import mounting
from ..server import cookie_check, downloads, hosting, uploads
from ..site_map import TITLES, UNLISTED
from ..visit import address, cookies, keeping
from ..visit.state import Location, State, current
from . import sidebar, widgets

_log = logging.getLogger(__name__)


@contextmanager
def page(name: str, *, menu: bool = True) -> Iterator[State]:
    uploads.keep_in_memory()
    downloads.keep_until_fetched()
    state = current()
    state.arriving = state.page != name
    if state.arriving:
        # Only on arrival: during quick clicks the browser's copy of the address lags behind ours.
        state.page, state.asked = name, {}
        state.playing = state.running = False
        if (link := st.query_params.to_dict()) != state.published:
            address.follow(state, link)
    state.linked = {}
    keeping.keep(state)
    state.stale, presenting = False, state[Location.present]
    title = f"{(TITLES | UNLISTED)[name]} · Sampling Lab"
    st.set_page_config(
        page_title=title,
        page_icon=str(mounting.asset_path("icon.svg")),
        layout="wide",
        initial_sidebar_state=270,
    )
    style = mounting.asset("style.css") + (mounting.asset("presenting.css") if presenting else "")
    st.html(f"<style>{style}</style>")
    if menu:
        sidebar.show(state)
    scripts = st.container(key="scripts")
    code = "".join(map(mounting.asset, ("focus.js", "history.js", "waiting.js", "cookie.js")))
    scripts.html(f"<script>{code}</script>", unsafe_allow_javascript=True)
    with st.container(key="notices"):
        if presenting:
            st.button(
                "Stop presenting", key="leave", on_click=state.setter(Location.present, False)
            )
        if not cookies.parts_of(cookies.PROBE):
            _say_no_cookies()
        if state.lost:
            _say_lost(state)
        while state.notices:
            widgets.warn(state.notices.pop(0))
    with guarded():
        yield state
    address.publish(state)
    # For the scripts: that a whole run has ended, of which page, and what to remember.
    facts = cookies.news(state) | {"attributes": hosting.cookie_attributes()}
    news = "".join(f' data-{name}="{value}"' for name, value in facts.items())
    scripts.html(
        f'<i class="lab-run" data-run="{time.monotonic()}" data-title="{title}"{news}></i>'
    )


def _say_no_cookies() -> None:
    """Unless the server set the probe, only the browser knows whether there was one to send."""
    style = "lab-caution lab-no-cookies" + ("" if cookie_check.is_installed() else " lab-perhaps")
    st.html(
        f'<p class="{style}"><b>This app gets no cookies from your browser, so a reload loses some things:</b> '
        "files that you loaded, a classroom that you opened or joined, and the ticks on finished lessons. If a file will not load, use Paste on the Population page. "
        "To mend it, open the app in a tab of its own and allow cookies for it, or tell whoever runs this server.</p>"
    )


def _say_lost(state: State) -> None:
    st.warning(
        "**Your own population is not here, so this page shows an example.** It is one that a link cannot "
        "carry. It is kept only for the browser that loaded it, for a few hours, and not past a restart of the server."
    )
    with widgets.row():
        widgets.link("population", "**Load it again →**", {"view": "upload"})
        st.button("Go on with the example", on_click=lambda: setattr(state, "lost", False))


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
