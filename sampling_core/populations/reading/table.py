"""A file as a table: named columns, and the rows above and below them that are not data."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ... import limits
from ...errors import Ambiguous, BadInput
from ...numerics.arrays import Ints
from ...numerics.checks import whole_number
from ...numerics.lazy import cached_property
from ..columns import find_column, is_error
from . import data_frames, spss, stata, workbooks
from .codes import amounts
from .grid import SMALLER, Column, Grid, first_rows
from .header import (
    Header,
    as_text,
    column_names,
    find_header,
    header_apart,
    numeric_columns,
    rows_sniffed,
)
from .number_columns import Numbers, evidence, numbers_in
from .numbers import Cell, decimal_mark, is_number
from .text_files import text_grid

_MOST_FOOTNOTES = 50
_FOOTNOTE = re.compile(
    r"(?i)(?P<word>(sources?|notes?|footnotes?|quellen?|källa|kilde|fuente|fonte|bron|anm(erkung)?|last update\w*)( ?\d*)[:.]|©)"
    r"|[*†‡]|\(?(\d|[a-z])\) \w+ \w+ \w+"
)


class Aside(NamedTuple):
    """A row that is not data."""

    number: int
    cells: list[str]
    what: str


@dataclass(frozen=True, eq=False)
class Table:
    grid: Grid
    header: Header
    end: int
    """The place after the last row of data."""
    _parsed: dict[int, Numbers] = field(default_factory=dict)

    def __len__(self) -> int:
        return self.end - self.header.body

    @cached_property
    def _names(self) -> list[tuple[str, ...]]:
        header = self.header.rows if self.grid.names is None else [list[Cell](self.grid.names)]
        return column_names(header, max([len(self.grid.columns), *map(len, header)]))

    @cached_property
    def names(self) -> list[str]:
        return [" ".join(parts) for parts in self._names]

    @cached_property
    def columns(self) -> list[Column]:
        return [column.take(np.arange(self.header.body, self.end)) for column in self.grid.columns]

    @property
    def numbers(self) -> Ints:
        """Each row's number in the file."""
        return self.grid.numbers[self.header.body : self.end]

    @property
    def bytes(self) -> int:
        """In memory, with room for every column's numbers."""
        codes = sum(column.coding.codes.nbytes for column in self.grid.columns if column.coding)
        return codes + sum(column.text.nbytes + 25 * len(self) for column in self.grid.columns)

    def parsed(self, column: int) -> Numbers:
        if column not in self._parsed:
            cells = self.columns[column]
            self._parsed[column] = numbers_in(amounts(cells.coding) if cells.coding else cells)
        return self._parsed[column]

    def decimal_mark(self, columns: Iterable[int], rows: Ints) -> str:
        """The one that these cells prove."""
        cells = evidence(map(self.parsed, columns), rows)
        return decimal_mark(cells, points_are_decimal=self.grid.delimiter == ",")

    @property
    def named(self) -> int:
        """How many columns the header has."""
        return max(map(len, self.header.rows), default=len(self.columns))

    @property
    def overflow(self) -> list[Column]:
        """Those past the header. In a comma-separated file, an unquoted 1,234 shifts every later cell."""
        return self.columns[self.named :] if self.grid.delimiter == "," else []

    def row(self, place: int) -> list[str]:
        return self._cells(self.header.body + place)

    def _cells(self, place: int) -> list[str]:
        return [column.text[place].as_py() for column in self.grid.columns]

    @cached_property
    def asides(self) -> list[Aside]:
        found = self.header.asides | {
            k: "nothing but error cells" if _only_errors(self._cells(k)) else "a footnote"
            for k in range(self.end, len(self.grid.numbers))
        }
        return [Aside(int(self.grid.numbers[k]), self._cells(k), what) for k, what in found.items()]

    @cached_property
    def head(self) -> list[list[Cell]]:
        return first_rows(self.columns, rows_sniffed(self.grid))

    @cached_property
    def numeric(self) -> list[int]:
        return numeric_columns(self.head)

    def find(self, column: str | int) -> int:
        """By its name, by one row of a name of two, or by its position from 0."""
        if isinstance(column, str):
            both = zip_longest(self._names, self.header.aliases[: len(self._names)])
            parts = [(*own, alias) if alias else own for own, alias in both]
            return find_column(column, self.names, parts)
        place = whole_number(column, "A column's position", least=0)
        if place >= len(self.names):
            raise BadInput(
                f"There is no column at position {place}: the file has {len(self.names)}, counted from 0."
            )
        return place


def read_table(
    file: Any,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: int | None = None,
    wanted: Sequence[str | int] = (),
) -> Table:
    """`header` is the header's row number, or 0 for none. `wanted` columns help to find it."""
    grid = _grid(file, sheet, encoding, delimiter)
    if not len(grid.numbers) or not grid.columns:
        raise BadInput("The file is empty. It needs a row for each unit.")
    if grid.names is not None:
        return Table(grid, header_apart(grid), len(grid.numbers))
    found = find_header(grid, header, [name for name in wanted if isinstance(name, str)])
    table = Table(grid, found, _end_of_data(grid, found.body))
    if not len(table):
        raise BadInput("The file has a header but no rows of numbers under it.")
    two_wanted = len(wanted) > 1 or any(column != 0 for column in wanted)
    if not found.rows and delimiter is None and grid.delimiter == "," and not two_wanted:
        _require_unambiguous_commas(table.head)
    return table


def _grid(file: Any, sheet: str | int | None, encoding: str | None, delimiter: str | None) -> Grid:
    if hasattr(file, "iloc") and hasattr(file, "columns"):
        return data_frames.frame_grid(file)
    data = contents(file, limits.FILE_BYTES)
    limits.require(
        len(data), limits.FILE_BYTES, "The file has at least {} bytes", f"That is 50 MB. {SMALLER}"
    )
    if data.startswith((workbooks.ZIPPED, workbooks.OLD)):
        return workbooks.workbook_grid(data, sheet)
    if data.startswith(data_frames.PARQUET) and b"\x00" in data:
        return data_frames.parquet_grid(data)
    if stata.SIGNATURE.match(data):
        return stata.stata_grid(data)
    if spss.SIGNATURE.match(data):
        return spss.spss_grid(data)
    return text_grid(data, encoding, delimiter)


def contents(file: Any, limit: int) -> bytes:
    """Reading stops just past the limit."""
    if isinstance(file, str | os.PathLike):
        try:
            with Path(file).open("rb") as stream:
                data: bytes | str = stream.read(limit + 1)
        except (OSError, ValueError) as error:
            raise BadInput(
                f"The file {str(file)[:200]!r} cannot be opened: {getattr(error, 'strerror', error)}."
            ) from None
    elif isinstance(file, bytes):
        data = file
    elif hasattr(file, "read"):
        data = file.read(limit + 1)
    else:
        raise BadInput("Give the file as a path, as bytes, as an open file, or as a DataFrame.")
    return data.encode() if isinstance(data, str) else data


def _only_errors(cells: list[str]) -> bool:
    return all(not cell or is_error(cell) for cell in cells)


def _end_of_values(grid: Grid, body: int) -> int:
    """Formulas that were filled down past the last unit leave rows of errors, with no first cell."""
    count = len(grid.numbers)
    if not _only_errors([column.text[-1].as_py() for column in grid.columns]):
        return count
    real = [column.filled() & ~column.errors() for column in grid.columns]
    rows = np.flatnonzero(np.logical_or.reduce([grid.columns[0].filled(), *real]))
    return int(rows[-1]) + 1 if len(rows) and rows[-1] >= body else count


def _end_of_data(grid: Grid, body: int) -> int:
    """Footnotes follow the last row of data. They announce themselves, or stand apart from it."""
    count = _end_of_values(grid, body)
    start = max(count - _MOST_FOOTNOTES, body + 1)
    if start >= count:
        return count
    tail = grid._replace(columns=[column.take(np.arange(start, count)) for column in grid.columns])
    end = count
    for place, cells in reversed(list(enumerate(tail.head(count - start), start))):
        first = next(as_text(cell) for cell in cells if cell != "")
        wordy, mark = not any(map(is_number, cells)), _FOOTNOTE.match(first)
        # A comma may leave a footnote's year in a cell of its own. A star may begin a unit's name.
        announced = mark and (wordy or mark["word"])
        if not (announced or wordy):
            break
        gaps = np.diff(grid.numbers[max(place - 2, body) : place + 1])
        apart = len(gaps) == 2 and gaps[0] == 1 < gaps[1]
        sentence = len(first.split()) > 4 and first.endswith(".")
        if announced or (len(cells) == 1 and (sentence or apart)):
            end = place
    return end


def _require_unambiguous_commas(rows: list[list[Cell]]) -> None:
    lines = [",".join(map(as_text, cells)).rstrip(",") for cells in rows]
    if all(map(is_number, lines)):
        raise Ambiguous(
            f"Is {lines[0]} one number, or several columns? The file has no header to settle it.",
            "delimiter",
            {",": "several columns", "": "one column"},
        )
