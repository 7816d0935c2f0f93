"""A question's tables, wrapped to fit."""

import math
from collections.abc import Iterator

from sampling_core.practice.exercise import Facts

from ..layout.widgets import table_html

_CELL_PADDING = 3  # in characters


def wrapped(facts: Facts, characters: int) -> Iterator[Facts]:
    """Even parts, each about so many characters wide at most."""
    if not facts:
        return
    widths = [max(map(len, column)) + _CELL_PADDING for column in zip(*facts, strict=True)]
    count, fitting = len(widths) - 1, max(1, (characters - widths[0]) // max(widths[1:]))
    columns = math.ceil(count / math.ceil(count / fitting))
    for start in range(1, count + 1, columns):
        yield [[row[0], *row[start : start + columns]] for row in facts]


def facts_html(facts: Facts, characters: int = 70) -> str:
    return "".join(table_html([], part) for part in wrapped(facts, characters))
