"""A question's tables, wrapped to fit."""

import math
from collections.abc import Iterator
from itertools import pairwise

from sampling_core.practice.exercise import Facts

from ..layout.widgets import table_html

_CELL_PADDING = 3  # in characters


def wrapped(facts: Facts, characters: int) -> Iterator[Facts]:
    """As few parts as fit so many characters, and even ones if those fit too."""
    if not facts:
        return
    name, *widths = (max(map(len, column)) + _CELL_PADDING for column in zip(*facts, strict=True))
    starts = [0]
    for place in range(1, len(widths)):
        if name + sum(widths[starts[-1] : place + 1]) > characters:
            starts.append(place)
    each = math.ceil(len(widths) / len(starts))
    even = range(0, len(widths), each)
    if all(name + sum(widths[start : start + each]) <= characters for start in even):
        starts = list(even)
    for start, stop in pairwise([*starts, len(widths)]):
        yield [[row[0], *row[1 + start : 1 + stop]] for row in facts]


def facts_html(facts: Facts, characters: int = 70) -> str:
    return "".join(table_html([], part) for part in wrapped(facts, characters))
