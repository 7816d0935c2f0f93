"""Bounded caches that all visitors share."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from contextlib import nullcontext
from typing import Any, TypeVar
from weakref import WeakSet

from sampling_core import BadInput

from ..visit.fields import Cached
from ..visit.sources import Source
from ..visit.state import State
from .memory import STORE, Slot
from .time_limits import one_at_a_time, watched

LIGHT_UNITS = 400
"""Work on a larger population takes turns with other visitors'."""
_Result = TypeVar("_Result")
_ALL: "WeakSet[Recent]" = WeakSet()


class Recent:
    """The latest few results. Unlike a lock round the work, a slow entry holds up no other."""

    def __init__(self, most: int) -> None:
        self._most, self._lock = most, threading.Lock()
        self._results: OrderedDict[Hashable, Any] = OrderedDict()
        _ALL.add(self)

    def __len__(self) -> int:
        return len(self._results)

    def forget(self, secret: str) -> None:
        """Drop whatever was worked out for the population with this secret."""
        with self._lock:
            for key in [key for key in self._results if secret in repr(key)]:
                del self._results[key]

    def get(self, key: Hashable, work: Callable[[], _Result]) -> _Result:
        with self._lock:
            if key in self._results:
                self._results.move_to_end(key)
                found: _Result = self._results[key]
                return found
        result = work()
        with self._lock:
            self._results[key] = result
            while len(self._results) > self._most:
                self._results.popitem(last=False)
        return result


_results = Recent(200)


def studied(key: Hashable, work: Callable[[], _Result], source: Source | None = None) -> _Result:
    """For small results only: they stay in a cache that all visitors share."""

    def guarded() -> _Result:
        with (
            watched(),
            one_at_a_time() if source and len(source.population) > LIGHT_UNITS else nullcontext(),
        ):
            return work()

    return _results.get((key, source and source.key), guarded)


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
            with watched(), one_at_a_time() if heavy else nullcontext():
                return work()
        except BadInput as refusal:
            return refusal.with_traceback(None)

    found = state.cached(one, key, lambda: Slot(family=id(state))).get(guarded)
    if isinstance(found, BadInput):
        raise found.with_traceback(None)
    return found


def forget(source: Source) -> None:
    STORE.forget(source.secret)
    for cache in list(_ALL):
        cache.forget(source.secret)
