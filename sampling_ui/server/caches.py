"""Results that are kept in the store: for all visitors, or as one visitor's latest."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import TypeVar

from sampling_core import BadInput

from ..visit.fields import Cached
from ..visit.sources import Source
from ..visit.state import State
from .memory import STORE, Slot
from .time_limits import in_turn, watched

_Result = TypeVar("_Result")


def studied(key: Hashable, work: Callable[[], _Result], source: Source | None = None) -> _Result:
    """For small results, which all visitors share."""
    heavy = source is not None and source.heavy
    with watched():
        return STORE.get((key, source and source.key), partial(in_turn, work, heavy))


Latest = Cached[Slot[_Result | BadInput]]


def latest(
    state: State,
    one: Latest[_Result],
    key: object,
    work: Callable[[], _Result],
    *,
    heavy: bool = True,
) -> _Result:
    """For large results: the visitor's own latest in this field, or the refusal that it met."""

    def guarded() -> _Result | BadInput:
        try:
            return in_turn(work, heavy)
        except BadInput as refusal:
            return refusal.with_traceback(None)

    with watched():
        found = state.cached(one, key, lambda: Slot(family=id(state))).get(guarded)
    if isinstance(found, BadInput):
        raise found.with_traceback(None)
    return found
