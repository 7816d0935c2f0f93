"""Keeps one visitor's long calculation visible, bounded, and out of the others' way."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from typing import TypeVar

import streamlit as st
from streamlit.delta_generator import DeltaGenerator
from streamlit.runtime.scriptrunner import get_script_run_ctx

import sampling_core as sc
from sampling_core.errors import OutOfTime
from sampling_core.progress import pulse, watched_by

MOST_SECONDS = 45.0
_QUIET_SECONDS = 0.4
_BETWEEN_UPDATES = 0.2

_Result = TypeVar("_Result")
_large_table = threading.RLock()
_outer_slot: ContextVar[DeltaGenerator | None] = ContextVar("outer slot", default=None)


@contextmanager
def watched(most_seconds: float = MOST_SECONDS) -> Iterator[None]:
    """Show progress once the work is noticeable, and stop it at the time limit.

    It takes a place on the page, so enter it even for a result that is kept: otherwise the
    controls below would move between runs. Work inside other work shares that place.
    """
    on_a_page = get_script_run_ctx(suppress_warning=True) is not None
    slot, start = _outer_slot.get() or (st.empty() if on_a_page else None), time.monotonic()
    shown, latest = start + _QUIET_SECONDS - _BETWEEN_UPDATES, ("Working", 0.0)

    def watcher(task: str, done: float) -> None:
        nonlocal shown, latest
        now, latest = time.monotonic(), (task, done) if task else latest
        if now - start > most_seconds:
            raise OutOfTime(
                f"This was stopped after {most_seconds:.0f} seconds, the app's limit for one calculation. "
                "It is quicker with a smaller sample, or a smaller population."
            )
        if slot and now - shown > _BETWEEN_UPDATES:
            shown = now
            slot.progress(latest[1], f"{latest[0]}…")

    token = _outer_slot.set(slot)
    try:
        with watched_by(watcher):
            yield
    finally:
        _outer_slot.reset(token)
        if slot and shown > start + _QUIET_SECONDS - _BETWEEN_UPDATES:
            slot.empty()


@contextmanager
def one_at_a_time() -> Iterator[None]:
    """For work that takes hundreds of megabytes: only one visitor does it at once."""
    # Sooner than `watched` would stop it, so that the message names the real cause.
    give_up = time.monotonic() + MOST_SECONDS - 1
    while not _large_table.acquire(timeout=_BETWEEN_UPDATES):
        if time.monotonic() > give_up:
            raise sc.TooLarge(
                "The server is busy with other large calculations. Try again in a moment."
            )
        pulse()  # lets the visitor's next click end the wait
    try:
        yield
    finally:
        _large_table.release()


def in_turn(work: Callable[[], _Result], heavy: bool) -> _Result:
    with one_at_a_time() if heavy else nullcontext():
        return work()
