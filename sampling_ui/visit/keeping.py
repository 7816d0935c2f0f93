"""Ties a visitor's state to the holdings of their browser."""

from . import cookies, sources
from .files import OpenFile
from .holdings import COOKIE, HOLDINGS, Holding
from .state import State


def _secrets(state: State) -> list[str]:
    """The latest first."""
    return [*([state.holding.secret] if state.holding else []), *cookies.parts_of(COOKIE)]


def recall(state: State, fingerprint: str | None) -> None:
    """Take up what this browser left: the holding with this fingerprint, or its latest."""
    for holding in HOLDINGS.found(_secrets(state)):
        if fingerprint in (None, holding.fingerprint):
            state.holding, state.file = holding, holding.file
            state.returned = dict(holding.returned)
            if holding.source:
                state.earlier[holding.source.kind] = holding.source
            return


def open_file(state: State, file: OpenFile) -> None:
    """A new file gets a holding of its own, since another tab may be using the last one."""
    state.file = file
    state.holding = Holding(source=state.holding.source if state.holding else None)


def keep(state: State) -> None:
    private = None if state.source.address else state.source
    if state.holding is None and private is None and not state.returned:
        return
    holding = state.holding = state.holding or Holding()
    holding.source, holding.file = private or holding.source, state.file
    holding.returned = dict(state.returned)
    state.too_large_to_keep = not HOLDINGS.keep(holding)


def forget(state: State) -> None:
    HOLDINGS.forget(_secrets(state))
    if not state.source.address or state.file:
        state.use(sources.example("book-9"))
    state.holding = state.file = state.case = state.own = None
    state.returned, state.earlier, state.typed = {}, {}, {}
    state.uploaders += 1
    state.drop_private_fields()
