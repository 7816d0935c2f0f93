"""A file as a table: its header, its columns, and guesses at what they hold."""

import os
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import IO

from ... import limits
from ...errors import Ambiguous, BadInput
from ...lazy import cached_property
from ...numerics.checks import unknown, whole_number
from .grid import MOST_BYTES, SMALLER, Grid, Row
from .numbers import Cell, is_number, readings
from .text_files import text_grid
from .workbooks import workbook_grid

File = str | os.PathLike[str] | bytes | IO[bytes] | IO[str]
Column = str | int

_ROWS_SNIFFED = 300
_MISSING = {"na", "n/a", "nan", "null", "none", "-", "–", "?", ".", "..", "#n/a"}
_NAMES = {
    "size": r"\b(size|mos|x|z|employees|staff|population|pop|area|p75|weight)\b",
    "y": r"\b(y|study|turnover|revenue|sales|income|value|yield|rmt85)\b",
    "label": r"\b(label|name|id|code|unit|key|nr|no|number)\b",
    "prn": r"\b(prn|random)\b",
}


def as_text(cell: Cell) -> str:
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def _folded(cell: Cell) -> str:
    return " ".join(as_text(cell).split()).casefold()


@dataclass(frozen=True, eq=False)
class Table:
    grid: Grid
    header: Row | None
    rows: list[Row]

    @cached_property
    def names(self) -> list[str]:
        given = [" ".join(as_text(cell).split()) for cell in self.header[1]] if self.header else []
        width = max(len(given), *(len(cells) for _, cells in self.rows))
        return [
            given[k] if k < len(given) and given[k] else f"Column {k + 1}" for k in range(width)
        ]

    def cells(self, column: int) -> list[Cell]:
        return [cells[column] if column < len(cells) else "" for _, cells in self.rows]

    def find(self, column: Column) -> int:
        """A column by its name, whatever the case and spacing, or by its position from 0."""
        if not isinstance(column, str):
            place = whole_number(column, "A column's position", least=0)
            if place >= len(self.names):
                raise BadInput(
                    f"There is no column at position {place}: the file has {len(self.names)}, counted from 0."
                )
            return place
        places = [k for k, name in enumerate(self.names) if _folded(name) == _folded(column)]
        if not places:
            raise unknown("column", column, self.names)
        if len(places) > 1:
            raise BadInput(
                f"Several columns are called '{column}'. Give the position: {' or '.join(map(str, places))}."
            )
        return places[0]

    @cached_property
    def numeric(self) -> list[int]:
        return _numeric_columns(self.rows)

    def guesses(self) -> dict[str, int | None]:
        """The likeliest column for each role: by name first, then by content."""
        found: dict[str, int | None] = dict.fromkeys(_NAMES)

        def free(columns: list[int]) -> list[int]:
            return [k for k in columns if k not in found.values()]

        filled = [
            k
            for k in range(len(self.names))
            if any(k < len(cells) and cells[k] != "" for _, cells in self.rows[:_ROWS_SNIFFED])
        ]
        for role in ("prn", "size", "y", "label"):
            named = (
                k
                for k in free(filled if role == "label" else self.numeric)
                if re.search(_NAMES[role], _folded(self.names[k]).replace("_", " "))
            )
            found[role] = next(named, None)
        if found["label"] is None:
            texts = [k for k in filled if k not in self.numeric] + [
                k for k in self.numeric if len(self.numeric) > 2 and self._counts_up(k)
            ]
            found["label"] = next(iter(free(texts)), None)
        for role in ("size", "y"):
            if found[role] is None:
                found[role] = next(iter(free(self.numeric)), None)
        return found

    def _counts_up(self, column: int) -> bool:
        return all(
            column < len(cells) and readings(cells[column]).point == k
            for k, (_, cells) in enumerate(self.rows[:20], 1)
        )


def read_table(
    file: File,
    *,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    header: int | None = None,
    wanted: tuple[Column, ...] = (),
) -> Table:
    """`header` is the header's row number, or 0 for none. `wanted` columns help to find it."""
    data = _contents(file)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise BadInput(
            "This is an old xls workbook, or one with a password. Save it as xlsx or CSV."
        )
    grid = (
        workbook_grid(data, sheet)
        if data.startswith(b"PK\x03\x04")
        else text_grid(data, encoding, delimiter)
    )
    rows = grid.rows
    if not rows:
        raise BadInput("The file is empty. It needs a row for each unit.")
    place = _header_place(rows, wanted) if header is None else _given_place(rows, header)
    body = (
        rows[place + 1 :] if place is not None else rows if header == 0 else _without_titles(rows)
    )
    if not body:
        raise BadInput("The file has a header but no rows of numbers under it.")
    two_wanted = len(wanted) > 1 or any(column != 0 for column in wanted)
    if place is None and delimiter is None and grid.delimiter == "," and not two_wanted:
        _require_unambiguous_commas(body)
    return Table(grid, None if place is None else rows[place], body)


def _contents(file: File) -> bytes:
    sentence = "The file has at least {} bytes"
    if isinstance(file, str | os.PathLike):
        try:
            with Path(file).open("rb") as stream:
                data: bytes | str = stream.read(MOST_BYTES + 1)
        except (OSError, ValueError) as error:
            raise BadInput(
                f"The file {str(file)[:200]!r} cannot be opened: {getattr(error, 'strerror', error)}."
            ) from None
    elif isinstance(file, bytes):
        data = file
    elif hasattr(file, "read"):
        data = file.read(MOST_BYTES + 1)
    else:
        raise BadInput("Give the file as a path, as bytes, or as an open file.")
    limits.require(len(data), MOST_BYTES, sentence, f"That is 50 MB. {SMALLER}")
    return data.encode() if isinstance(data, str) else data


def _require_unambiguous_commas(rows: list[Row]) -> None:
    lines = [",".join(map(as_text, cells)) for _, cells in rows[:_ROWS_SNIFFED]]
    if all(map(is_number, lines)):
        raise Ambiguous(
            f"Is {lines[0]} one number, or several columns? The file has no header to settle it.",
            "delimiter",
            {",": "several columns", "": "one column"},
        )


def _filled(row: Row) -> int:
    return sum(cell != "" for cell in row[1])


def _numeric_columns(rows: list[Row]) -> list[int]:
    filled: Counter[int] = Counter()
    numbers: Counter[int] = Counter()
    for _, cells in rows[:_ROWS_SNIFFED]:
        filled.update(k for k, cell in enumerate(cells) if cell != "")
        numbers.update(k for k, cell in enumerate(cells) if is_number(cell))
    return sorted(k for k in numbers if 2 * numbers[k] >= filled[k])


def _without_titles(rows: list[Row]) -> list[Row]:
    """The rows from the first that has more than one cell, if most have."""
    wide = [place for place, row in enumerate(rows[:_ROWS_SNIFFED]) if len(row[1]) > 1]
    return rows[wide[0] :] if wide and 2 * len(wide) > len(rows[wide[0] : _ROWS_SNIFFED]) else rows


def _given_place(rows: list[Row], header: int) -> int | None:
    if whole_number(header, "header", least=0) == 0:
        return None
    for place, (number, _) in enumerate(rows):
        if number == header:
            return place
    raise BadInput(f"Row {header} is blank or missing, so it cannot be the header.")


def _header_place(rows: list[Row], wanted: tuple[Column, ...]) -> int | None:
    table = _without_titles(rows)
    skipped, head = len(rows) - len(table), table[:_ROWS_SNIFFED]
    if names := {_folded(column) for column in wanted if isinstance(column, str)}:
        for place, (_, cells) in enumerate(head):
            if names <= set(map(_folded, cells)):
                return skipped + place
    usual = Counter(map(_filled, head)).most_common(1)[0][0]
    data = (
        place
        for place, row in enumerate(head)
        if any(map(is_number, row[1])) and _filled(row) >= min(usual, 3)
    )
    first = next(data, len(head))
    numeric = _numeric_columns(head[first:])
    if (
        first < len(head) - 1
        and _are_years(head[first], numeric)
        and not _are_years(head[first + 1], numeric)
    ):
        return skipped + first

    def is_heading(row: Row) -> bool:
        above = [row[1][k] for k in numeric if k < len(row[1])] if numeric else row[1]
        return any(
            cell != "" and not is_number(cell) and _folded(cell) not in _MISSING for cell in above
        )

    headings = [place for place in range(first) if is_heading(head[place])]
    if not headings:
        return None
    # Of several, the fullest. In a single column a title is as full as the heading below it.
    return skipped + (
        headings[-1] if usual == 1 else max(headings, key=lambda place: _filled(head[place]))
    )


def _are_years(row: Row, numeric: list[int]) -> bool:
    years = [re.fullmatch(r"(19|20)\d\d", as_text(row[1][k])) for k in numeric if k < len(row[1])]
    return (
        len(row[1]) > len(numeric)
        and bool(years)
        and all(years)
        and bool(re.search(_NAMES["label"], _folded(row[1][0])) or len(years) > 1)
    )
