"""Rows of cells, whatever file they came from, and the limits on their size."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ... import limits
from ...progress import pulse
from .numbers import Cell

MOST_BYTES, MOST_ROWS, MOST_CELLS, MOST_COLUMNS = 50 * 2**20, 1_000_000, 10_000_000, 1_000
SMALLER = "Keep only the rows and columns that you need"

Row = tuple[int, list[Cell]]
"""A row's number as a spreadsheet shows it, and its cells up to the last filled one."""


class Grid(NamedTuple):
    rows: list[Row]
    encoding: str | None = None
    delimiter: str | None = None
    sheets: tuple[str, ...] = ()
    sheet: str | None = None


def require_rows(count: int) -> None:
    limits.require(count, MOST_ROWS, "The file has {} rows", SMALLER)


def gathered(rows: Iterable[Sequence[Cell]]) -> list[Row]:
    """The rows that are not blank."""
    kept, cells = [], 0
    for number, row in enumerate(rows, 1):
        end = len(row)
        cells += end
        while end and row[end - 1] == "":
            end -= 1
        if end:
            kept.append((number, list(row[:end])))
        if end > MOST_COLUMNS or cells > MOST_CELLS or number % 5_000 == 0:
            limits.require(end, MOST_COLUMNS, f"Row {number} has {{}} columns", SMALLER)
            limits.require(cells, MOST_CELLS, "The file has at least {} cells", SMALLER)
            limits.require(
                number, 2 * MOST_ROWS, "The file has at least {} rows, counting blank ones", SMALLER
            )
            pulse()
    return kept
