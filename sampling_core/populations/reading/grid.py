"""Columns of cells, whatever file they came from, and the limits on their size."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ... import limits
from ...numerics.arrays import Bools, Floats, Ints
from ..columns import ERRORS
from .numbers import Cell

MOST_ROWS = 1_000_000
MOST_CELLS = 10_000_000
MOST_COLUMNS = 1_000
MOST_UNPACKED = 200 * 2**20
SMALLER = "Keep only the rows and columns that you need"
UNSAVED = "=(no saved value)"
"""Stands in a cell whose formula was never calculated."""

Texts = Any
"""An Arrow array of strings, without nulls."""


class Coding(NamedTuple):
    """What a Stata or SPSS file says of a column's values."""

    codes: Texts
    """Each cell as the file stores it."""
    labels: Mapping[str, str]
    """By code."""
    missing: frozenset[str]
    """The codes that it declares to be missing values."""

    def described(self, code: str) -> str:
        return f"{code} ({self.labels[code][:40]})" if code in self.labels else code


class Column(NamedTuple):
    text: Texts
    stored: Floats | None = None
    """The cells that the file holds as numbers, and NaN for the others."""
    coding: Coding | None = None

    def take(self, rows: Ints) -> "Column":
        coding = self.coding and self.coding._replace(codes=self.coding.codes.take(rows))
        if len(rows) and rows[-1] - rows[0] == len(rows) - 1:  # a slice copies nothing
            part = slice(int(rows[0]), int(rows[-1]) + 1)
            return Column(
                self.text[part], None if self.stored is None else self.stored[part], coding
            )
        return Column(
            self.text.take(rows), None if self.stored is None else self.stored[rows], coding
        )

    def filled(self) -> Bools:
        return flags(pc.not_equal(self.text, ""))

    def errors(self) -> Bools:
        """The cells that hold a spreadsheet's error, such as #N/A."""
        found = flags(pc.or_(pc.starts_with(self.text, "#"), pc.starts_with(self.text, "Err:")))
        if found.any():
            marked = pc.utf8_lower(self.text.filter(found))
            found[found] = flags(pc.is_in(marked, pa.array(sorted(ERRORS))))
        return found

    def matches(self, pattern: str) -> Bools:
        return flags(pc.match_substring_regex(self.text, pattern))

    def cells(self, count: int) -> list[Cell]:
        """The first few."""
        texts: list[Cell] = self.text[:count].to_pylist()
        if self.stored is None:
            return texts
        pairs = zip(texts, self.stored[:count].tolist(), strict=True)
        return [text if np.isnan(number) else number for text, number in pairs]


def flags(values: Any) -> Bools:
    return np.array(values.to_numpy(zero_copy_only=False), dtype=bool)


def text_column(texts: Any) -> Column:
    """From anything that Arrow takes for strings. A missing one is blank."""
    array = texts
    if not isinstance(array, pa.Array | pa.ChunkedArray):
        array = pa.array(array, pa.string(), from_pandas=True)
    array = array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
    array = pc.replace_substring(array.cast(pa.string()).fill_null(""), "\xa0", " ")
    return Column(pc.utf8_trim_whitespace(array))


def number_column(numbers: Floats, others: Texts | None = None) -> Column:
    """`others` is the text of the cells where `numbers` is NaN."""
    whole = np.isfinite(numbers) & (np.abs(numbers) < 2.0**63)
    whole[whole] = numbers[whole] % 1 == 0
    # A long identifier keeps all its digits, which a float's own text would not.
    text = pa.array(np.where(whole, numbers, 0).astype(np.int64)).cast(pa.string())
    if not whole.all():
        text = pc.if_else(whole, text, pa.array(numbers).cast(pa.string()))
        text = pc.if_else(np.isnan(numbers), "" if others is None else others, text)
    return Column(text, np.where(np.isfinite(numbers), numbers, np.nan))


def joined(parts: Sequence[Column]) -> Column:
    text = pa.concat_arrays([part.text for part in parts])
    if all(part.stored is None for part in parts):
        return Column(text)
    stored = [
        np.full(len(part.text), np.nan) if part.stored is None else part.stored for part in parts
    ]
    return Column(text, np.concatenate(stored))


class Grid(NamedTuple):
    """The rows that are not blank."""

    columns: list[Column]
    numbers: Ints
    """Each row's number, as a spreadsheet shows it."""
    kind: str
    encoding: str | None = None
    delimiter: str | None = None
    split: Bools | None = None
    """In a text file, whether each row has a delimiter in it."""
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    hidden: Sequence[int] = ()
    """The numbers of the rows that a spreadsheet does not show."""
    names: list[str] | None = None
    """The columns' names, in a format that keeps them apart from the rows."""

    def head(self, count: int) -> list[list[Cell]]:
        """The first rows, each up to its last filled cell."""
        rows = first_rows(self.columns, count)
        for row in rows:
            while row and row[-1] == "":
                row.pop()
        return rows


def first_rows(columns: Sequence[Column], count: int) -> list[list[Cell]]:
    return [list(row) for row in zip(*(column.cells(count) for column in columns), strict=True)]


def without_blanks(grid: Grid) -> Grid:
    filled = [column.filled() for column in grid.columns]
    width = max((k + 1 for k, cells in enumerate(filled) if cells.any()), default=0)
    rows = np.flatnonzero(np.logical_or.reduce(filled)) if width else np.empty(0, dtype=np.intp)
    return grid._replace(
        columns=[column.take(rows) for column in grid.columns[:width]],
        numbers=grid.numbers[rows],
        split=None if grid.split is None else grid.split[rows],
    )


def require_shape(rows: int, columns: int, cells: int | None = None) -> None:
    """`rows` does not count the header."""
    limits.require(rows, MOST_ROWS, "The file has {} rows", SMALLER)
    limits.require(columns, MOST_COLUMNS, "The file has a row of {} columns", SMALLER)
    cells = rows * columns if cells is None else max(cells, rows * columns // 2)
    limits.require(cells, MOST_CELLS, "The file spans at least {} cells", SMALLER)
