"""How phones find a room: its address, its code and a QR code."""

import ipaddress
import re
import socket
from functools import lru_cache
from urllib.parse import urlsplit

import segno
import streamlit as st

from .. import text
from ..server.hosting import is_secure, public_address

HOW_TO_OPEN = (
    "**Phones cannot reach this computer yet.** Stop the app, start it again with `python3 run.py --class` "
    "(or `sampling-lab --class`), and put the phones on the same network."
)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _visited() -> str:
    return st.context.url if isinstance(st.context.url, str) else "http://127.0.0.1:8501/classroom"


def phones_can_reach() -> bool:
    """If the teacher came by another name, a proxy stands in front of the server."""
    return public_address() is not None or not (
        is_loopback(st.get_option("server.address") or "")
        and is_loopback(urlsplit(_visited()).hostname or "")
    )


def _own_address() -> str:
    """The one that the default route would use. Connecting a UDP socket sends nothing."""
    try:
        with socket.socket(type=socket.SOCK_DGRAM) as probe:
            probe.connect(("192.0.2.1", 9))
            return str(probe.getsockname()[0])
    except OSError:
        return socket.gethostname()


def page_address() -> str:
    """The path that Streamlit reports may keep a piece of the page that the teacher came from, so only the origin is used."""
    if public := public_address():
        return f"{public.url}/join"
    visited = urlsplit(_visited())
    host, base = visited.netloc, str(st.get_option("server.baseUrlPath") or "").strip("/")
    if phones_can_reach() and is_loopback(visited.hostname or ""):
        host = f"{_own_address()}:{visited.port or 80}"
    return completed(f"{visited.scheme}://{host}/{base}")


def completed(address: str) -> str:
    """That of the Join page, from the app's address or one of its classroom pages', with or without http://."""
    root = re.sub(r"(?<=[^/:])(/+(classroom|join))?/*([?#].*)?$", "", address.strip(), count=1)
    scheme = "https://" if is_secure() else "http://"
    return f"{'' if '://' in root else scheme}{root}/join"


@lru_cache(maxsize=32)
def html(address: str, code: str) -> str:
    picture = segno.make(f"{address}?room={code}", error="m").svg_data_uri(
        scale=8, border=3, light="#fff"
    )
    short = text.html(address.removeprefix("http://"))
    short = re.sub(r"(?<=[^/:])/", "<wbr>/", short)
    return f'<div class="lab-door"><img src="{picture}" alt="QR code that joins the room"><span>{short}</span><b>{code}</b></div>'
