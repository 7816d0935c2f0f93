"""HTML for notebooks, which call an object's `_repr_html_`. Whatever is passed in stays text."""

import math
from collections.abc import Iterable, Mapping, Sequence
from html import escape

from .notation import num

MOST_ROWS = 60
MOST_COLUMNS = 12
_LEFT = ' style="text-align:left"'


def _text(words: object) -> str:
    # JupyterLab looks for formulas in all the text, but not across elements.
    return escape(str(words)).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def figure(value: float, digits: int = 4) -> str:
    return num(value, digits) if math.isfinite(value) else "undefined"


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """The first cell of a row names it."""
    first, *others = map(_text, header)
    head = f"<th{_LEFT}>{first}</th>" + "".join(f"<th>{name}</th>" for name in others)
    body = "".join(
        f"<tr><th{_LEFT}>{_text(name)}</th>{''.join(f'<td>{_text(cell)}</td>' for cell in cells)}</tr>"
        for name, *cells in rows
    )
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def facts(named: Mapping[str, object]) -> str:
    rows = (
        f"<tr><th{_LEFT}>{_text(name)}</th><td{_LEFT}>{_text(value)}</td></tr>"
        for name, value in named.items()
    )
    return f"<table><tbody>{''.join(rows)}</tbody></table>"


def sentences(words: Iterable[str]) -> str:
    return "".join(f'<p style="max-width:50em">{_text(one)}</p>' for one in words if one)


def cut_short(shown: int, count: int, noun: str, whole: str) -> str:
    """`whole` is the Python that gives them all."""
    return (
        f"These are the first {shown} of {count:,} {noun}. {whole} has them all."
        if shown < count
        else ""
    )


def card(title: str, *parts: str) -> str:
    """`parts` come from the functions above."""
    return f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{_text(title)}</b></p>{"".join(parts)}</div>'
