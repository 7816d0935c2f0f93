"""What the web server does with an upload before any page sees it."""

from starlette.formparsers import MultiPartParser

from sampling_core import limits

LARGEST_BYTES = max(limits.FILE_BYTES, limits.SURVEY_BYTES)
"""`server.maxUploadSize` in config.toml says the same. It is the only limit that the upload route knows."""


def keep_in_memory() -> None:
    """The server would otherwise spill an upload of over 1 MB into a temporary file."""
    # Streamlit reads a little past its limit before it refuses.
    MultiPartParser.spool_max_size = 2 * LARGEST_BYTES
