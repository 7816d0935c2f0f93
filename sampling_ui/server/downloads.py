"""Keeps a file that was made on a click until the browser has fetched it."""

import math
from time import monotonic

from streamlit.runtime import media_file_manager

GRACE_SECONDS = 20.0


class _Patient(media_file_manager.MediaFileMetadata):
    _marked_at = math.inf

    @property
    def is_marked_for_delete(self) -> bool:
        return monotonic() - self._marked_at > GRACE_SECONDS

    def mark_for_delete(self) -> None:
        self._marked_at = min(self._marked_at, monotonic())


def keep_until_fetched() -> None:
    """Streamlit would delete it once any two runs have ended, whoever's they are. In a class that takes a moment."""
    media_file_manager.MediaFileMetadata = _Patient  # type: ignore[misc]
