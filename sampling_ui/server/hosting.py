"""The address by which visitors come, when a reverse proxy stands in front of the server."""

import os
import re
from typing import NamedTuple
from urllib.parse import urlsplit

VARIABLE = "SAMPLING_LAB_PUBLIC_URL"
"""How the command tells the pages."""


class PublicAddress(NamedTuple):
    scheme: str
    host: str
    """With its port, if it has one."""
    path: str
    """Empty, or with a slash in front and none behind."""

    @classmethod
    def read(cls, url: str) -> "PublicAddress":
        """Raises ValueError, with the cause."""
        parts = urlsplit(url.strip())
        if parts.scheme not in ("http", "https") or not parts.hostname:
            raise ValueError("give the whole address, such as https://stats.example.edu/lab")
        if parts.query or parts.fragment or "@" in parts.netloc or parts.port == 0:
            raise ValueError("give only the host and the path, with no ?, # or user name")
        if not re.fullmatch(r"(/\w[\w.~-]*|/~[\w.-]+)*", path := parts.path.rstrip("/"), re.ASCII):
            raise ValueError("the path may hold only the letters a to z, digits, and - _ . ~ /")
        return cls(parts.scheme, parts.netloc.lower(), path)

    @property
    def url(self) -> str:
        return f"{self.scheme}://{self.host}{self.path}"


def public_address() -> PublicAddress | None:
    url = os.environ.get(VARIABLE)
    return PublicAddress.read(url) if url else None


def is_secure() -> bool:
    public = public_address()
    return public is not None and public.scheme == "https"


def cookie_attributes() -> str:
    """Other pages of the same host have no need of our visitors' keys."""
    public = public_address()
    secure = "; Secure" if is_secure() else ""
    return f"Path={(public and public.path) or '/'}; SameSite=Strict{secure}"
