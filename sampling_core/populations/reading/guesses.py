"""The likeliest column for each role. An identifier, code, year or coordinate is never a measure."""

import re

import numpy as np
import pyarrow.compute as pc

from ..columns import coordinate_columns, words_of
from .header import as_text
from .numbers import readings
from .table import Table

_NAMES = {
    "prn": r"\b(prn|random)\b",
    "size": r"\b(size|mos|x|z|employees|staff|population|pop|people|persons|households|hh|enrol+ment|pupils|area|p75|weight)\b",
    "y": r"\b(y|study|turnover|revenue|sales|income|value|yield|rmt85)\b",
    "label": r"\b(label|name|id|code|unit|key|nr|no|number)\b",
}
_IDENTIFIER = re.compile(
    r"\b(ids?|uid|key|label|name|index|idx|serial|zip|plz|fips|geoid|pcode|iso|isic|nace|naics|sic|urn|gid|fid|objectid"
    r"|phone|tel|mobile|ssn|year|yr|jahr|année|año|år|date|month|quarter|wave|stratum|psu|cluster)\b"
    r"|(code|kod|código|nummer)\b|\b(no|nr|num|number)\b(?! (of )?[a-z]{3})"
)
_COORDINATE = re.compile(
    r"\b(lat|latitude|lon|lng|long|longitude|easting|northing|coord\w*|utm|gps)\b"
)


def is_named_as_no_measure(table: Table, column: int) -> bool:
    words = words_of(table.names[column])
    return bool(
        _IDENTIFIER.search(words)
        or _COORDINATE.search(words)
        or column in (coordinate_columns(table.names) or ())
    )


def measures(table: Table) -> list[int]:
    """The columns of numbers that could be a size or a y."""
    named = [k for k in table.numeric if not is_named_as_no_measure(table, k)]
    plain = [
        k for k in named if _is_named(table, k, "size", "y") or not _looks_like_codes(table, k)
    ]
    plain = [k for k in plain if not _numbers_the_areas(table, k)] or plain
    return named if len(table.numeric) == 1 else plain


def _numbers_the_areas(table: Table, column: int) -> bool:
    """A column called area that counts 1, 2, 3 and starts again is no surface."""
    if words_of(table.names[column]) != "area":
        return False
    values = table.parsed(column).under(".")
    own = np.unique(values[np.isfinite(values)])
    counting = np.count_nonzero(own == np.arange(1, len(own) + 1))
    return bool(counting >= max(len(own) - 1, 2) and len(own) < 0.9 * len(table))  # but for a total


def _is_distinct(table: Table, column: int) -> bool:
    return bool(pc.count_distinct(table.columns[column].text).as_py() == len(table))


def _is_named(table: Table, column: int, *roles: str) -> bool:
    return any(re.search(_NAMES[role], words_of(table.names[column])) for role in roles)


def _looks_like_codes(table: Table, column: int) -> bool:
    texts = [text for row in table.head if (text := as_text(row[column]))]
    if len(texts) < 3 or not all(text.isascii() and text.isdigit() for text in texts):
        return False
    if any(len(text) > 1 and text[0] == "0" for text in texts) or min(map(len, texts)) > 11:
        return True
    values = np.array([readings(text).point for text in texts])
    steps = np.diff(values)
    years = values.min() >= 1900 and values.max() <= 2100
    same_length = len(set(map(len, texts))) == 1 and len(texts[0]) > 2
    in_a_narrow_run = same_length and (steps >= 0).all() and np.ptp(values) < 0.2 * values.max()
    return bool(years or (steps == 1).all() or in_a_narrow_run)


def guesses(table: Table) -> dict[str, int | None]:
    """By name first, then by content."""
    found: dict[str, int | None] = dict.fromkeys(("size", "y", "label", "prn"))

    def first_free(columns: list[int], role: str = "") -> int | None:
        free = (k for k in columns if k not in found.values())
        return next((k for k in free if not role or _is_named(table, k, role)), None)

    filled = [k for k in range(len(table.columns)) if any(row[k] != "" for row in table.head)]
    # A label has to tell the units apart, and words do that better than codes.
    distinct = [k for k in filled if len({row[k] for row in table.head}) > 0.7 * len(table.head)]
    words, usable = [k for k in distinct if k not in table.numeric], measures(table)
    found["prn"] = first_free(table.numeric, "prn")
    for role in ("size", "y"):
        found[role] = first_free(usable, role)
    codes = [
        k for k in distinct if k not in usable and not _COORDINATE.search(words_of(table.names[k]))
    ]
    leading = [0] if codes[:1] == [0] else []
    for columns, role in ((words, "label"), (words, ""), (codes, "label"), (leading, "")):
        if found["label"] is None:
            found["label"] = first_free(columns, role)
    if (label := found["label"]) is not None and not _is_distinct(table, label):
        named = (k for k in distinct if k not in found.values() and _is_named(table, k, "label"))
        found["label"] = next(
            (k for k in named if k not in usable and _is_distinct(table, k)), label
        )
    for role in ("size", "y"):
        if found[role] is None:
            found[role] = first_free(usable)
    return found
