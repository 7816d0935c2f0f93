"""Finds out whether a browser's cookies come back to us.

A page sees only the cookies that came when its connection was opened. So a probe is set just before
that, with the answer to the browser's first question to the server.
"""

from typing import Any

from starlette.responses import Response
from streamlit.web.server.starlette import starlette_routes

from ..visit.cookies import PROBE
from .hosting import cookie_attributes, is_secure

_streamlits_own = starlette_routes._set_unquoted_cookie


def _with_the_probe(response: Response, name: str, value: str, **options: Any) -> None:
    # Streamlit marks its cookie as secure only if it holds the certificate itself.
    options["secure"] |= is_secure()
    _streamlits_own(response, name, value, **options)
    response.raw_headers.append((b"set-cookie", f"{PROBE}=1; {cookie_attributes()}".encode()))


def install() -> None:
    starlette_routes._set_unquoted_cookie = _with_the_probe  # type: ignore[assignment]


def is_installed() -> bool:
    """It is not under a plain `streamlit run`. There `cookie.js` sets the probe, so we learn at the first reload."""
    return starlette_routes._set_unquoted_cookie is not _streamlits_own
