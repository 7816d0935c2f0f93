"""What a number looks like, with decimal commas, thousands separators and currency signs."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from ...errors import Ambiguous
from ...numerics.checks import unknown
from ..columns import ERRORS

Cell = str | float
"""Text, or a number that a workbook stored as one."""

SIGN = r"(?:[A-Z]{0,2}[$¢£¤¥₠-₿]|kr\.?|zł|Kč|Ft|руб\.?|Fr\.|:-|[.,]-$|EUR|USD|GBP|CHF|SEK|NOK|DKK|PLN|CZK|CAD|AUD|JPY|INR)"
CURRENCY = rf"^([-+]?) ?{SIGN} ?| ?{SIGN}$"
# Eurostat's flags, and marks for footnotes. Not k or m, which would multiply the number.
FLAG = r"^(.*[0-9])( [bcdefnprsuz]| [bcdefprsu]{2,3}| ?[*†‡]+| ?\([a-z]\)| ?\[[a-z0-9]{1,2}\])$"
PLAIN = str.maketrans(
    "\u00a0\u202f\u2009\u2007\u3000’−–０１２３４５６７８９．，－＋￥＄", "     '--0123456789.,-+¥$"
)
MISSING = {
    "",
    "na",
    "n/a",
    "nan",
    "null",
    "none",
    "-",
    "–",
    "—",
    "?",
    ".",
    "..",
    "...",
    "…",
    ":",
} | ERRORS
"""Cells that say nothing of what their column holds. Where a column is used, its errors are refused."""


def _grammar(decimal: str, thousands: str) -> str:
    """In the syntax that Python and Arrow share."""
    grouped = "|".join(rf"[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+" for mark in f"{thousands} '")
    lakhs = rf"[1-9][0-9]?(?:[{thousands}][0-9][0-9])+[{thousands}][0-9]{{3}}"
    return rf"^[-+]?(?:(?:[0-9]+|{grouped}|{lakhs})(?:[{decimal}][0-9]*)?|[{decimal}][0-9]+)(?:[eE][-+]?[0-9]+)?$"


GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_A_WORD = re.compile("[A-Za-z]{4}")
"""Too long for a currency."""
_SIMPLE = re.compile(r"[0-9]{1,20}[.,]?[0-9]*")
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
    if _A_WORD.match(cell):
        return Readings(None, None)
    text = cell.translate(PLAIN).strip()
    if text.startswith("(") and text.endswith(")"):  # an accountant's minus
        text = "-" + text[1:-1]
    text = re.sub(CURRENCY, lambda match: match[1] or "", text)
    values = (
        float(text.translate(_TO_PYTHON[mark])) if re.match(GRAMMARS[mark], text) else None
        for mark in ".,"
    )
    return Readings(
        *(value if value is not None and math.isfinite(value) else None for value in values)
    )


def is_number(cell: Cell) -> bool:
    """With or without a flag."""
    if isinstance(cell, str):
        if _SIMPLE.fullmatch(cell):
            return True
        cell = re.sub(FLAG, r"\1", cell[:400])
    return readings(cell) != (None, None)


def check_decimal(decimal: str | None) -> None:
    if decimal not in (None, ".", ","):
        raise unknown("decimal mark", decimal, (".", ","))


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
    mark, name = (",", "comma") if "," in str(cell) else (".", "point")
    roles = {True: "is the decimal mark", False: "marks thousands"}
    raise Ambiguous(
        f"Is {cell} the number {both.point:g} or {both.comma:g}? Nothing else in the data settles it.",
        "decimal",
        {
            decimal: f"{value:g} (the {name} {roles[decimal == mark]})"
            for decimal, value in ((".", both.point), (",", both.comma))
        },
    )
