"""Where the table starts: its titles, its header of one or two rows, and the rows that only explain it."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ...errors import Ambiguous, BadInput
from ...numerics.checks import whole_number
from .exports import Export, export_header
from .grid import Grid
from .numbers import MISSING, Cell, is_number

_ROWS_SNIFFED = 300
_ROWS_COMPARED = 20
_Row = list[Cell]
_NAMES_A_UNIT = re.compile(
    r"\b(label|name|id|code|unit|key|nr|no|number|village|town|city|district|region|area|country"
    r"|state|county|province|municipality|school|firm|company|farm|site|geo)\b"
)


class Header(NamedTuple):
    rows: list[_Row]
    """None, one, or a row of group names over a row of columns."""
    number: int | None
    body: int
    """The place of the first row of data."""
    asides: dict[int, str]
    """The places of the rows above it that are no part of the header, and what each is."""
    aliases: Sequence[str] = ()
    """Another name for each column, such as the wording of its question."""


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return " ".join(cell.split())
    return str(int(cell)) if cell.is_integer() else f"{cell:.15g}"


def _lower(cell: Cell) -> str:
    return as_text(cell).casefold()


def numeric_columns(rows: Sequence[_Row]) -> list[int]:
    filled: Counter[int] = Counter()
    numbers: Counter[int] = Counter()
    for cells in rows:
        filled.update(k for k, cell in enumerate(cells) if _lower(cell) not in MISSING)
        numbers.update(k for k, cell in enumerate(cells) if is_number(cell))
    return sorted(k for k in numbers if 2 * numbers[k] >= filled[k])


def rows_sniffed(grid: Grid) -> int:
    return max(_ROWS_SNIFFED * 20 // max(len(grid.columns), 20), 30)


def find_header(grid: Grid, given: int | None, wanted: Sequence[str]) -> Header:
    """`given` is the header's row number, or 0 for none. `wanted` names help to find it."""
    if given is not None and whole_number(given, "header", least=0) == 0:
        return Header([], None, 0, {})
    place = None if given is None else _given_place(grid, given)
    rows = grid.head(rows_sniffed(grid) + (place or 0))
    start = _after_titles(rows)
    top = start if place is None else place
    if export := _export(rows[top:]):
        below = top + len(export.header)
        asides = dict.fromkeys(range(top), "a title") | dict(enumerate(export.others, below))
        names = [list[Cell](row) for row in export.header]
        body = below + len(export.others)
        return Header(names, int(grid.numbers[top]), body, asides, export.aliases)
    if place is None:
        place = _header_place(rows, start, wanted, grid)
    if place is None:
        # A row with an empty cell for its size is a unit, and not a title.
        while start and _adjacent(grid, start) and (grid.split is None or grid.split[start - 1]):
            start -= 1
        return Header([], None, start, dict.fromkeys(range(start), "a title"))
    numeric = numeric_columns(rows[place + 1 :][1:] or rows[place + 1 :])
    first = place
    body = place + 1
    if place and _adjacent(grid, place) and _groups_columns(rows[place - 1], rows[place]):
        first -= 1
    elif body < len(rows) - 1 and _continues_header(
        rows[place], rows[body], rows[body + 1 :], numeric
    ):
        body += 1
    header, asides = rows[first:body], dict.fromkeys(range(first), "a title")
    while body < len(rows) - 1 and (what := _explains(rows[body], numeric)):
        asides[body] = what
        body += 1
    return Header(header, int(grid.numbers[place]), body, asides)


def header_apart(grid: Grid) -> Header:
    """Where the names are no row. An export that pandas has read still starts with its other header rows."""
    if grid.kind == "DataFrame":
        export = _export([list[Cell](grid.names or ()), *grid.head(_ROWS_COMPARED)])
        if export and export.others:
            return Header(
                [], None, len(export.others), dict(enumerate(export.others)), export.aliases
            )
    return Header([], None, 0, {})


def _export(rows: list[_Row]) -> Export | None:
    rows = rows[:_ROWS_COMPARED]
    width = max(map(len, rows[:2]))
    return export_header([[as_text(_at(row, k)) for k in range(width)] for row in rows])


def column_names(header: Sequence[_Row], width: int) -> list[tuple[str, ...]]:
    """Each column's names, from the top row down. A group's name carries on over its blank cells."""
    rows = [[as_text(cell) for cell in row] + [""] * (width - len(row)) for row in header]
    if len(rows) == 2:
        top, bottom = rows
        for k in range(1, width):
            top[k] = top[k] or (top[k - 1] if bottom[k] and bottom[k - 1] else "")
    return [
        tuple(filter(None, (row[k] for row in rows))) or (f"Column {k + 1}",) for k in range(width)
    ]


def _filled(row: _Row) -> int:
    return sum(cell != "" for cell in row)


def _at(row: _Row, column: int) -> Cell:
    return row[column] if column < len(row) else ""


def _adjacent(grid: Grid, place: int) -> bool:
    return bool(grid.numbers[place] - grid.numbers[place - 1] == 1)


def _after_titles(rows: list[_Row]) -> int:
    """The first row that has more than one cell, if most rows from there on have."""
    wide = [place for place, row in enumerate(rows) if len(row) > 1]
    return wide[0] if wide and 2 * len(wide) > len(rows) - wide[0] else 0


def _given_place(grid: Grid, number: int) -> int:
    place = int(grid.numbers.searchsorted(number))
    if place == len(grid.numbers) or grid.numbers[place] != number:
        raise BadInput(f"Row {number} is blank or missing, so it cannot be the header.")
    return place


def _header_place(rows: list[_Row], start: int, wanted: Sequence[str], grid: Grid) -> int | None:
    head = rows[start:]
    if names := set(map(_lower, wanted)):
        for place, cells in enumerate(head):
            if names <= set(map(_lower, cells)):
                return start + place
    usual = Counter(map(_filled, head)).most_common(1)[0][0]
    data = (
        k
        for k, row in enumerate(head)
        if any(map(is_number, row)) and _filled(row) + (row[0] == "") >= min(usual, 3)
    )
    first = next(data, len(head))
    numeric = numeric_columns(head[first:])

    def is_heading(row: _Row) -> bool:
        above = [_at(row, k) for k in numeric] if numeric else row
        return any(not is_number(cell) and _lower(cell) not in MISSING for cell in above)

    headings = [
        k
        for k in range(first)
        if is_heading(head[k]) and not _explains(head[k], numeric, plainly=True)
    ]
    if first < len(head) - 1 and _years_head(
        head, first, numeric, headings, int(grid.numbers[start + first])
    ):
        return start + first
    if not headings:
        return None
    if not numeric:  # where all is words, a later row may be fuller than the header
        return start + next(
            (k for k in headings if _filled(head[k]) + (head[k][0] == "") >= usual), headings[0]
        )
    # Of several, the fullest. In a single column a title is as full as the heading below it.
    return start + (headings[-1] if usual == 1 else max(headings, key=lambda k: _filled(head[k])))


def _are_years(row: _Row, numeric: Sequence[int]) -> bool:
    """Whether every number in these columns is a year, and there is one."""
    cells = [as_text(cell) for k in numeric if is_number(cell := _at(row, k))]
    return bool(cells) and all(re.fullmatch(r"(19|20)\d\d", cell) for cell in cells)


def _years_head(
    rows: list[_Row], place: int, numeric: list[int], headings: list[int], number: int
) -> bool:
    """Whether the first row with numbers is a header whose columns are years."""
    row, others = rows[place], rows[place + 1 :]
    years = sum(is_number(_at(row, k)) for k in numeric)
    if len(row) <= years or not _are_years(row, numeric):
        return False
    names_a_unit = _NAMES_A_UNIT.search(_lower(row[0]).replace("_", " "))
    if names_a_unit and not re.search(r"\d", as_text(row[0])):
        return not headings or not _are_years(others[0], numeric)
    if 2 * sum(_are_years(other, numeric) for other in others) >= len(others):
        return False
    if years > 1 or row[0] == "":
        return True
    if not headings:
        shown = ", ".join(map(as_text, row[:4]))
        raise Ambiguous(
            f"Is the first row ({shown}) a header with a year in it, or a unit?",
            "header",
            {number: "a header", 0: "a unit"},
        )
    return False


def _groups_columns(above: _Row, row: _Row) -> bool:
    """Whether `above` is the upper row of a header, and not a title."""
    words = [k for k, cell in enumerate(above) if cell != "" and not is_number(cell)]
    fills_a_gap = any(_at(row, k) == "" for k in words)
    return bool(words) and words[-1] > 0 and (fills_a_gap or above[0] == "")


def _continues_header(header: _Row, row: _Row, later: list[_Row], numeric: list[int]) -> bool:
    """Whether `row` names the columns under a header's merged cells, or gives their years."""
    if _explains(row, numeric, plainly=True):
        return False
    unnamed = not any(_at(row, k) != "" for k in range(len(row)) if k not in numeric)
    if _are_years(row, numeric):
        return unnamed and len(numeric) < len(later[0]) and not _are_years(later[0], numeric)
    if not numeric and row[0] != "":  # a first row of answers, where all are words
        return False
    fills_a_gap = any(cell != "" and _at(header, k) == "" for k, cell in enumerate(row))
    return fills_a_gap and not any(map(is_number, row)) and _filled(row) > 1


def _explains(row: _Row, numeric: Sequence[int], *, plainly: bool = False) -> str:
    """What a row just under the header is, if it describes the columns and is no unit."""
    filled = [as_text(cell) for cell in row if cell != ""]
    if len(filled) > 1 and all(re.match(r"#[a-z]", cell) for cell in filled):
        return "a row of tags"
    cells = [text for k in numeric if (text := _lower(_at(row, k))) not in MISSING]
    if not cells or any(map(is_number, cells)):
        return ""
    bracketed = all(re.fullmatch(r"[(\[].*[)\]]", cell) for cell in cells)
    unnamed = not plainly and len(filled) == len(cells) and row[0] == ""
    return "the units of measurement" if bracketed or unnamed else ""
