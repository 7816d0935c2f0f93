"""Numbers with decimal commas, thousands separators and currency signs."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from ...errors import Ambiguous

Cell = str | float
"""Text, or a number that a workbook stored as one."""

_SIGN = r"(?:[A-Z]{0,2}[$¢£¤¥₠-₿]|kr\.?|zł|Kč|Ft|руб\.?|Fr\.|:-|[.,]-$|EUR|USD|GBP|CHF|SEK|NOK|DKK|PLN|CZK|CAD|AUD|JPY|INR)"
_CURRENCY = re.compile(rf"^([-+]?) ?{_SIGN} ?| ?{_SIGN}$")
_PLAIN = str.maketrans(
    {"\u00a0": " ", "\u202f": " ", "\u2009": " ", "\u2007": " ", "’": "'", "−": "-", "–": "-"}
)


def _grammar(decimal: str, thousands: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}([{thousands} '])\d{{3}}(?:\1\d{{3}})*"
    lakhs = rf"[1-9]\d?(?:[{thousands}]\d\d)+[{thousands}]\d{{3}}"
    return re.compile(
        rf"[-+]?(?:(?:\d+|{grouped}|{lakhs})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?",
        re.ASCII,
    )


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_TO_PYTHON = {".": str.maketrans("", "", ", '"), ",": str.maketrans(",", ".", ". '")}


class Readings(NamedTuple):
    """A cell's value with a decimal point, and with a decimal comma. None where it is no number."""

    point: float | None
    comma: float | None

    def under(self, decimal: str) -> float | None:
        return self.point if decimal == "." else self.comma


def readings(cell: Cell) -> Readings:
    if not isinstance(cell, str):
        return Readings(cell, cell)
    if cell.isascii() and cell.isdigit() and len(cell) < 300:
        return Readings(float(cell), float(cell))
    text = cell.translate(_PLAIN).strip()
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    text = _CURRENCY.sub(lambda match: match[1] or "", text)
    values = (
        float(text.translate(_TO_PYTHON[mark])) if _GRAMMARS[mark].fullmatch(text) else None
        for mark in ".,"
    )
    return Readings(
        *(value if value is not None and math.isfinite(value) else None for value in values)
    )


def is_number(cell: Cell) -> bool:
    return readings(cell) != (None, None)


def decimal_mark(cells: Iterable[tuple[Cell, Readings]], *, points_are_decimal: bool) -> str:
    """The mark that the cells themselves prove. If they prove none, and it matters, ask."""
    points = commas = 0
    doubtful: list[tuple[Cell, Readings]] = []
    for cell, both in cells:
        points += both.comma is None and both.point is not None
        commas += both.point is None and both.comma is not None
        if None not in both and both.point != both.comma:
            doubtful.append((cell, both))
    if not doubtful or bool(points) != bool(commas):
        return "," if commas > points else "."
    if points_are_decimal and not commas and not any("," in str(cell) for cell, _ in doubtful):
        return "."
    cell, both = doubtful[0]
    raise Ambiguous(
        f"Is {cell} the number {both.point:g} or {both.comma:g}? Nothing else in the data settles it.",
        "decimal",
        {".": f"{both.point:g}, with decimal points", ",": f"{both.comma:g}, with decimal commas"},
    )
