"""A list of numbers, typed or pasted."""

import re

from ...errors import Ambiguous, BadInput
from .numbers import decimal_mark, readings

_WITHOUT_SEPARATORS = "Write the numbers without thousands separators, and with decimal points."


def typed_numbers(text: str, name: str = "size") -> list[float]:
    """Numbers separated by commas, semicolons, spaces or lines. An error names the unit."""
    entries = _entries(text.strip().strip("[]").strip().rstrip(",;"))
    cells = [(entry, readings(entry)) for entry in entries]
    try:
        mark = decimal_mark(cells, points_are_decimal=True)
    except Ambiguous as doubt:
        raise BadInput(f"{doubt.question} {_WITHOUT_SEPARATORS}") from None
    values = []
    for unit, (entry, both) in enumerate(cells, 1):
        if (value := both.under(mark)) is None:
            raise BadInput(f"The {name} of unit {unit} {_fault(entry)}.")
        values.append(value)
    return values


def _entries(text: str) -> list[str]:
    if not text:
        return []
    if re.search(r",\s|,,", text) or not re.search(r"[\s;]", text):
        if re.search(r",\s", text) and (grouped := re.search(r"\d+,\d{3}\b", text)):
            raise BadInput(f"Is {grouped[0]} one number or two? {_WITHOUT_SEPARATORS}")
        return re.split(r"[ \t]*[,;]\s*|\s+", text)
    if not re.search(r"[\n\t;]", text):
        return re.split(" +", text)
    # In a pasted column or row, a space before three digits groups thousands.
    cells = re.split(r" *(?:;\s*|\r?\n|\t) *", text)
    return [
        entry
        for cell in cells
        for entry in ([cell] if readings(cell) != (None, None) else re.split(" +", cell))
    ]


def _fault(entry: str) -> str:
    if entry.lower() in ("", "na", "n/a", "nan", "none", "null"):
        return "is missing"
    if entry.lower().lstrip("+-") in ("inf", "infinity", "∞") or re.fullmatch(
        r"[\d.]+e\+?\d{3,}", entry.lower()
    ):
        return "is infinite"
    return f"is '{entry[:30]}', which is not a number"
