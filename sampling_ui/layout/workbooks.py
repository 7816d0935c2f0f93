"""A table as an Excel workbook."""

import io
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import xlsxwriter

from sampling_core.errors import TooLarge
from sampling_core.numerics.notation import counted, listing

from .. import text
from . import widgets

_EXACT_DIGITS = 15
_MOST_ROWS = 1_048_576
_MOST_COLUMNS = 16_384
_MOST_CHARACTERS = 32_767
_CUT = " [cut: the CSV file has the rest]"

Cells = Sequence[Sequence[object]]
"""The header first."""


class SheetFit(NamedTuple):
    """How a table fits in a sheet."""

    possible: bool = True
    warning: str = ""


def _too_long(cell: object) -> bool:
    # Excel counts in UTF-16, where an emoji is two characters.
    return (
        isinstance(cell, str)
        and 2 * len(cell) > _MOST_CHARACTERS
        and len(cell.encode("utf-16-le")) > 2 * _MOST_CHARACTERS
    )


def _cut(cell: str) -> str:
    kept = cell.encode("utf-16-le")[: 2 * (_MOST_CHARACTERS - len(_CUT))]
    return kept.decode("utf-16-le", "ignore") + _CUT


def fit_of(rows: Cells) -> SheetFit:
    for count, most, what in (
        (len(rows), _MOST_ROWS, "rows with its header"),
        (len(rows[0]), _MOST_COLUMNS, "columns"),
    ):
        if count > most:
            return SheetFit(
                False,
                f"There is no file for Excel, because this table has {count:,} {what} and a sheet holds {most:,}. "
                "The CSV file has the whole table: open it in a program other than Excel.",
            )
    places = [k for cells in rows for k, cell in enumerate(cells) if _too_long(cell)]
    if not places:
        return SheetFit()
    names = [f"'{text.short(str(rows[0][k]), 24)}'" for k in sorted(set(places))]
    return SheetFit(
        True,
        f"The file for Excel cuts short {counted(len(places), 'cell')} under {listing(names)}, and marks each cut, "
        f"because Excel holds only {_MOST_CHARACTERS:,} characters in a cell. The CSV file has the whole text.",
    )


def xlsx_bytes(rows: Cells) -> bytes:
    """Text is written as text, so nothing in it can be a formula, a link or a number."""
    if not (fit := fit_of(rows)).possible:
        raise TooLarge(fit.warning)
    with xlsxwriter.Workbook(stream := io.BytesIO(), {"in_memory": True}) as book:
        sheet = book.add_worksheet("Sample")
        sheet.freeze_panes(1, 0)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if cell is None or (isinstance(cell, float) and not math.isfinite(cell)):
                    continue
                if isinstance(cell, float) or (type(cell) is int and abs(cell) < 10**_EXACT_DIGITS):
                    sheet.write_number(row, column, cell)
                else:
                    words = str(cell)
                    sheet.write_string(row, column, _cut(words) if _too_long(words) else words)
    return stream.getvalue()


def download(label: str, name: str, rows: Cells, **style: Any) -> None:
    """The button, and beside it what does not fit. The page must offer the table as CSV too."""
    fit = fit_of(rows)
    if fit.possible:
        widgets.download(label, name, lambda: xlsx_bytes(rows), "application/octet-stream", **style)
    if fit.warning:
        widgets.warn(fit.warning)
