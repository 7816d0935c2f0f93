"""Slows everyone's live charts when many are running, so that steps and clicks stay quick."""

import threading
from collections.abc import Hashable

FASTEST_TICK = 0.5
"""Seconds between updates."""
SLOWEST_TICK = 8.0
_SHARE_OF_SERVER = 0.15
_GONE_AFTER_SECONDS = 2 * SLOWEST_TICK


class Pace:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._latest: dict[Hashable, tuple[float, float]] = {}
        """When each visitor's chart was last updated, and the processor time that an update takes."""

    def after(self, visitor: Hashable, cost: float, now: float) -> float:
        """Note an update that took `cost`, and return the seconds until the next."""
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
        return min(max(needed, FASTEST_TICK), SLOWEST_TICK)
