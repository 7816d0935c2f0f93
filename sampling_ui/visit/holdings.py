"""What a link cannot carry, kept for its browser: an upload or a long paste, with its choices.

Streamlit forgets a visitor at every reload, and two minutes after the connection drops. So these live
outside it, each under a secret that only its browser has, in a cookie. The address holds just a
fingerprint of the secret, which tells the browser's tabs apart and opens nothing by itself.
"""

import hashlib
import secrets
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from .files import OpenFile
from .sources import Source

COOKIE = "sampling-lab"
MOST_BYTES = 400 * 2**20
KEPT_SECONDS = 3 * 3600
_MOST_HOLDINGS = 2_000


@dataclass(eq=False)
class Holding:
    secret: str = field(default_factory=lambda: secrets.token_hex(16))
    source: Source | None = None
    file: OpenFile | None = None
    returned: dict[str, OpenFile] = field(default_factory=dict)

    @property
    def fingerprint(self) -> str:
        return hashlib.sha256(self.secret.encode()).hexdigest()[:8]

    @property
    def bytes(self) -> int:
        files = {self.file, self.source.file if self.source else None, *self.returned.values()}
        return sum(len(file.data) for file in files if file) + (
            self.source.bytes if self.source else 0
        )


class Holdings:
    """All visitors' together. Past the limit, those unused for longest go first."""

    def __init__(
        self, most_bytes: int = MOST_BYTES, clock: Callable[[], float] = time.monotonic
    ) -> None:
        self._most_bytes, self._clock, self._lock = most_bytes, clock, threading.Lock()
        self._held: OrderedDict[str, tuple[Holding, int, float]] = OrderedDict()

    def keep(self, holding: Holding) -> bool:
        """Returns whether there is room for it at all."""
        size = holding.bytes
        with self._lock:
            self._held.pop(holding.secret, None)
            if size <= self._most_bytes:
                self._held[holding.secret] = (holding, size, self._clock())
            self._make_room()
        return size <= self._most_bytes

    def found(self, keys: Iterable[str]) -> list[Holding]:
        with self._lock:
            self._make_room()
            return [self._held[secret][0] for secret in keys if secret in self._held]

    def forget(self, keys: Iterable[str]) -> None:
        with self._lock:
            for secret in keys:
                self._held.pop(secret, None)

    def _make_room(self) -> None:
        total = sum(size for _, size, _ in self._held.values())
        for secret, (_, size, used) in list(self._held.items()):
            crowded = total > self._most_bytes or len(self._held) > _MOST_HOLDINGS
            if not crowded and self._clock() - used < KEPT_SECONDS:
                break
            del self._held[secret]
            total -= size


HOLDINGS = Holdings()
