"""Cells that list several choices, as a question of the kind "tick all that apply" leaves them."""

import re
from collections import Counter
from collections.abc import Collection

SEPARATORS = (r"[;|,\s]+", r"\s*[;|,]\s*", r"\s*[;|]\s*")
"""From the one that splits most to the one that splits least."""
MOST_DISTINCT = 50_000
"""A column with more distinct answers holds names or measures."""


def parts_of(text: str, separator: str) -> list[str]:
    return [part for part in re.split(separator, text) if part]


def lists(key: str, choice: str, separator: str) -> bool:
    """A choice may itself hold the separator, as "Yes, often" does."""
    cell, wanted = ("\0".join(["", *parts_of(text, separator), ""]) for text in (key, choice))
    return wanted in cell and wanted != "\0"


def separator_in(keys: Collection[str]) -> str | None:
    """The one that the distinct answers prove, if any.

    Spaces and commas also occur inside an answer, such as "North East". So they separate only if
    the parts are answers in their own right.
    """
    spaces, commas, bars = SEPARATORS
    alone = set(keys)
    if _stand_alone(_split(keys, spaces, commas), alone):
        return spaces
    by_comma = _split(keys, commas, bars)
    # In "Lund, Sweden" and "Yes, often", each part keeps to its own end of the cell.
    moves = {parts[0] for parts in by_comma} & {part for parts in by_comma for part in parts[1:]}
    if _stand_alone(by_comma, alone) or moves:
        return commas
    counts = Counter(part for key in keys for part in set(parts_of(key, bars)))
    recur = any(counts[part] > 1 for parts in _split(keys, bars, "\0") for part in parts)
    return bars if recur else None


def likeliest_separator(keys: Collection[str]) -> str | None:
    """For a column that is known to list several choices."""
    return next((one for one in SEPARATORS[::-1] if _split(keys, one, "\0")), None)


def _split(keys: Collection[str], separator: str, coarser: str) -> list[list[str]]:
    """The parts of the answers that `separator` splits further than `coarser` does."""
    split = ((parts_of(key, separator), parts_of(key, coarser)) for key in keys)
    return [parts for parts, fewer in split if len(parts) > len(fewer)]


def _stand_alone(split: list[list[str]], alone: set[str]) -> bool:
    known = [sum(part in alone for part in parts) / len(parts) for parts in split]
    return any(map(alone.issuperset, split)) and 2 * sum(known) >= len(known)
