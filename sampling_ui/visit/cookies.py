"""What a browser remembers for us. Cookies come with the connection, so this visit's own news is in its state."""

from collections.abc import Hashable

import streamlit as st

from .holdings import COOKIE
from .state import State

ROOMS = f"{COOKIE}-rooms"
LESSONS = f"{COOKIE}-lessons"
PROBE = f"{COOKIE}-probe"
"""It holds nothing. It only shows that cookies come back."""


def parts_of(name: str) -> list[str]:
    cookie = st.context.cookies.get(name, "")
    return cookie.split(".")[:20] if cookie and isinstance(cookie, str) else []


def room_keys(state: State) -> list[str]:
    """The secrets of this browser's desks and seats, the latest first."""
    return [*state.room_keys, *parts_of(ROOMS)]


def lessons_done(state: State) -> set[int]:
    return state.lessons_done | {
        int(part)
        for part in parts_of(LESSONS)
        if part.isascii() and part.isdigit() and len(part) < 3
    }


def news(state: State) -> dict[str, str]:
    """For `cookie.js`, which adds each to what its cookie holds."""
    return {
        "secret": state.holding.secret if state.holding else "",
        "rooms": ".".join(state.room_keys[:4]),
        "lessons": ".".join(map(str, sorted(state.lessons_done))),
    }


def address() -> Hashable:
    return st.context.ip_address if isinstance(st.context.ip_address, str) else None
