"""A recorded page as HTML: one file that holds all it needs, or a page of a site that shares its files."""

import base64
import gzip
from functools import cache
from importlib import resources

from .. import text
from .mounting import asset
from .recording import Tape

MADE_BY = '<meta name="generator" content="Sampling Lab">'
_STYLE = "lab.css"
_PLAYER = "lab.js"
_PLOTLY = "plotly.min.js"
"""`player.js` asks for it by this name."""


def _style() -> str:
    return asset("style.css") + asset("player.css")


def _player() -> str:
    return "\n".join(map(asset, ("plot.js", "cards.js", "controls.js", "player.js")))


def _plotly() -> bytes:
    return resources.files("plotly").joinpath("package_data", _PLOTLY).read_bytes()


def _packed(name: str, data: bytes) -> str:
    """Compressed, it is a fraction of the size, and no label in it can be taken for HTML."""
    packed = base64.b64encode(gzip.compress(data, 6, mtime=0)).decode()
    return f'<script type="text/plain" id="{name}">{packed}</script>'


@cache
def _packed_plotly() -> str:
    """Its licence stays legible."""
    script = _plotly()
    notice = script[: script.index(b"*/") + 2].decode()
    return f"<!-- {notice} -->{_packed('lab-plotly', script)}"


def _document(title: str, tape: Tape, head: str, above: str, below: str) -> str:
    icon = base64.b64encode(asset("icon.svg").encode()).decode()
    return f"""<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
{MADE_BY}
<title>{text.html(title)} · Sampling Lab</title>
<link rel="icon" href="data:image/svg+xml;base64,{icon}">
{head}
</head>
<body>
{above}
<main class="lab-stack"><p class="lab-text">{text.html(title)}. If no picture appears, open this page in a browser from 2023 or later, with JavaScript allowed.</p></main>
{_packed("lab-tape", tape.to_json())}
{below}
</body>
</html>
"""


def single_file(title: str, tape: Tape) -> str:
    scripts = f"{_packed_plotly()}\n<script>{_player()}</script>"
    return _document(title, tape, f"<style>{_style()}</style>", "", scripts)


def site_page(title: str, tape: Tape, menu: str, footer: str) -> str:
    """It needs the `shared_files` beside it."""
    head = f'<link rel="stylesheet" href="{_STYLE}">'
    below = (
        f'<footer class="lab-note">{text.html(footer)}</footer><script src="{_PLAYER}"></script>'
    )
    return _document(title, tape, head, menu, below)


def shared_files() -> dict[str, bytes]:
    return {_STYLE: _style().encode(), _PLAYER: _player().encode(), _PLOTLY: _plotly()}
