"""Lets a caller watch a long calculation without a callback in every signature."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

Watcher = Callable[[str, float], None]
_watcher: ContextVar[Watcher | None] = ContextVar("watcher", default=None)
_Item = TypeVar("_Item")


@contextmanager
def watched_by(watcher: Watcher | None) -> Iterator[None]:
    """Inside the block, long loops call `watcher(task, fraction done)`."""
    token = _watcher.set(watcher)
    try:
        yield
    finally:
        _watcher.reset(token)


def pulse() -> None:
    """Gives the watcher a chance to stop a loop whose length is not worth reporting."""
    if (watcher := _watcher.get()) is not None:
        watcher("", 0.0)


def tracked(items: Sequence[_Item], task: str) -> Iterator[_Item]:
    watcher = _watcher.get()
    for done, item in enumerate(items):
        if watcher is not None:
            watcher(task, done / len(items))
        yield item
