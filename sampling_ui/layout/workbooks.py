"""A table as an Excel workbook."""

import io
import math
from collections.abc import Iterable, Sequence

import xlsxwriter

_EXACT_DIGITS = 15


def xlsx_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """Text is written as text, so nothing in it can be a formula, a link or a number."""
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
                    sheet.write_string(row, column, str(cell))
    return stream.getvalue()
