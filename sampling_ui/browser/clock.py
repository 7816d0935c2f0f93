"""Reruns a fragment by itself, without getting in the way of the visitor's clicks.

Streamlit's `run_every` will not do. A tick just after a click sends that click a second time, so that
Pause undoes itself. And it ticks on when the server is behind, which drops output and blanks charts.
"""

import time
from collections.abc import Callable

from ..visit.state import current
from . import mounting


def tick_after(seconds: float, on_tick: Callable[[], None] = lambda: None) -> None:
    """Ask for one more run of the fragment that calls this, `seconds` after the last one began."""

    def on_overlap() -> None:
        current().stale = True

    mounting.mount(
        "clock",
        "clock",
        # Streamlit calls the script again only if its data has changed.
        {"seconds": seconds, "sent": time.monotonic()},
        on_tick_change=on_tick,
        on_overlap_change=on_overlap,
    )
