"""Slows everyone's live charts when many are running, so that steps and clicks stay quick."""

import threading
from collections.abc import Hashable

TICKS = (0.5, 1.0, 2.0, 4.0, 8.0)
"""Seconds between updates. Faster ticks would swallow clicks."""
_SHARE_OF_SERVER, _GONE_AFTER_SECONDS = 0.15, 2 * TICKS[-1]


class Pace:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._latest: dict[Hashable, tuple[float, float]] = {}
        """When each visitor's chart was last updated, and the processor time that an update takes."""

    def after(self, visitor: Hashable, tick: float, cost: float, now: float) -> float:
        """Note an update that took `cost`, and return the tick to go on with."""
        with self._lock:
            self._latest = {
                who: entry
                for who, entry in self._latest.items()
                if now - entry[0] < _GONE_AFTER_SECONDS
            }
            _, usual = self._latest.get(visitor, (now, cost))
            self._latest[visitor] = (now, 0.7 * usual + 0.3 * cost)
            costs = [cost for _, cost in self._latest.values()]
        needed = sum(costs) / _SHARE_OF_SERVER if len(costs) > 1 else 0.0
        # A change redraws the whole page, so it waits until the tick is well off.
        if tick / 3 < needed <= 1.25 * tick:
            return tick
        return next((slower for slower in TICKS if slower >= needed), TICKS[-1])
