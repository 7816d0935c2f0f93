"""HTML for notebooks, which call an object's `_repr_html_`. Whatever is passed in stays text."""

import math
from collections.abc import Iterable, Mapping, Sequence
from html import escape

from .notation import num

MOST_ROWS = 60
MOST_COLUMNS = 12
_LEFT = ' style="text-align:left"'
_WHOLE = ' style="white-space:nowrap"'


def _text(words: object) -> str:
    # JupyterLab looks for formulas in all the text, but not across elements.
    return escape(str(words)).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def figures(values: Iterable[float], digits: int = 4) -> list[str]:
    """With the same decimals, so that a column lines up: as many as the smallest needs for these digits."""
    values = list(values)
    sizes = [abs(value) for value in values if value and math.isfinite(value)]
    decimals = max(digits - 1 - math.floor(math.log10(min(sizes, default=1))), 0)
    while decimals and all(round(size, decimals - 1) == round(size, decimals) for size in sizes):
        decimals -= 1
    lines_up = decimals < 10 and max(sizes, default=0) < 1e15

    def written(value: float) -> str:
        return f"{value:,.{decimals}f}" if lines_up else num(value, max(digits, 6))

    return [written(value) if math.isfinite(value) else "undefined" for value in values]


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """The first cell of a row names it."""
    first, *others = map(_text, header)
    head = f"<th{_LEFT}>{first}</th>" + "".join(f"<th>{name}</th>" for name in others)
    body = "".join(
        f"<tr><th{_LEFT}>{_text(name)}</th>{''.join(f'<td{_WHOLE}>{_text(cell)}</td>' for cell in cells)}</tr>"
        for name, *cells in rows
    )
    return f'<div style="overflow-x:auto"><table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table></div>'


def facts(named: Mapping[str, object]) -> str:
    rows = (
        f"<tr><th{_LEFT}>{_text(name)}</th><td{_LEFT}>{_text(value)}</td></tr>"
        for name, value in named.items()
    )
    return f"<table><tbody>{''.join(rows)}</tbody></table>"


def sentences(words: Iterable[str]) -> str:
    return "".join(f'<p style="max-width:50em">{_text(one)}</p>' for one in words if one)


def cautions(words: Iterable[str]) -> str:
    style = "max-width:50em;padding:.2em .6em;border-left:4px solid #E69F00"
    return "".join(f'<p style="{style}">{_text(one)}</p>' for one in words)


def cut_short(shown: int, count: int, noun: str, whole: str) -> str:
    """`whole` is the Python that gives them all."""
    told = f"<p>These are the first {shown} of {count:,} {noun}. For all of them, see <code>{whole}</code>.</p>"
    return told if shown < count else ""


def card(title: str, *parts: str) -> str:
    """`parts` come from the functions above."""
    return f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{_text(title)}</b></p>{"".join(parts)}</div>'
