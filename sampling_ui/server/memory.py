"""One store for the large things that visitors have worked out, bounded in bytes.

Whatever it drops is worked out again when it is next needed, so nobody loses anything but time.
"""

import gc
import sys
import threading
import time
import weakref
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from types import FunctionType, ModuleType
from typing import Any, Generic, TypeVar

import numpy as np

MOST_BYTES = 256 * 2**20
_SAMPLED = 16
_WORTH_WATCHING = 2**20
_BETWEEN_AUDITS = 1.0
_MOST_ENTRIES = 2_000
_Result = TypeVar("_Result")


def bytes_of(root: object) -> int:
    """Roughly the memory that `root` keeps alive. A long list is judged by a few of its items."""
    total, seen, pending = 0.0, set(), [(root, 1.0)]
    while pending:
        item, weight = pending.pop()
        if id(item) in seen or isinstance(item, type | ModuleType | Store):
            continue
        seen.add(id(item))
        total += weight * sys.getsizeof(item, 64)
        if isinstance(item, np.ndarray):
            pending.append((item.base, weight))
        elif isinstance(item, FunctionType):  # but not its module's globals
            pending += [(cell, weight) for cell in item.__closure__ or ()]
        elif isinstance(item, list | tuple) and len(item) > 4 * _SAMPLED:
            stride = len(item) // _SAMPLED
            pending += [(one, weight * stride) for one in item[1::stride]]
            pending.append((item[0], weight))  # taken next, so that what they all share counts once
        elif not hasattr(item, "memory_usage"):  # pandas has told its size already
            pending += [(one, weight) for one in gc.get_referents(item)]
    return int(total)


@dataclass(eq=False)
class _Entry:
    key: Hashable
    value: Any
    family: Hashable
    size: int = 0
    used: bool = True
    """Since it was measured. A design grows as it is asked more."""


class Store:
    """Past the limit, those unused for longest go first. The family that is in use stays, whatever its size."""

    def __init__(self, most_bytes: int = MOST_BYTES) -> None:
        self._most_bytes, self._lock, self._audited = most_bytes, threading.RLock(), 0.0
        # In order of last use. An OrderedDict would hash every key again at every audit.
        self._entries: dict[Hashable, _Entry] = {}

    def get(self, key: Hashable, work: Callable[[], _Result], family: Hashable = None) -> _Result:
        with self._lock:
            if entry := self._entries.pop(key, None):
                self._entries[key] = entry
        if entry is None:
            entry = _Entry(key, work(), key if family is None else family)
            with self._lock:
                self._entries[key] = entry
        if not entry.size or time.monotonic() > self._audited + _BETWEEN_AUDITS:
            self._audit(entry)
        entry.used = True
        found: _Result = entry.value
        return found

    def _audit(self, current: _Entry) -> None:
        self._audited = time.monotonic()
        with self._lock:
            # Making pairs of items could start the collector, which drops the entries of dead slots.
            entries = list(self._entries.values())
        for entry in entries:
            related = entry.family == current.family and not current.size
            if entry.used and (related or entry.size > _WORTH_WATCHING or entry is current):
                entry.size, entry.used = bytes_of(entry.value), False
        total, count, freed = sum(entry.size for entry in entries), len(entries), 0
        for entry in entries:
            if (
                total - freed > self._most_bytes or count > _MOST_ENTRIES
            ) and entry.family != current.family:
                self.drop(entry.key)
                freed, count = freed + entry.size, count - 1
        if freed > 8 * _WORTH_WATCHING:
            del entries, entry
            gc.collect()  # some results refer to themselves, so dropping them is not enough

    def drop(self, key: Hashable) -> None:
        with self._lock:
            self._entries.pop(key, None)

    def forget(self, secret: str) -> None:
        """Drop whatever was worked out for the population with this secret."""
        with self._lock:
            for key in [key for key in list(self._entries) if secret in repr(key)]:
                self.drop(key)


STORE = Store()


class Slot(Generic[_Result]):
    """One visitor's place in the store, which is emptied when the slot goes."""

    def __init__(self, family: Hashable = None) -> None:
        self._key, self._family = object(), family
        weakref.finalize(self, STORE.drop, self._key)

    def get(self, work: Callable[[], _Result]) -> _Result:
        return STORE.get(self._key, work, self._family)
