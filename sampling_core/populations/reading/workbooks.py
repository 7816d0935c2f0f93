"""From the bytes of an xlsx, xls or ods workbook to columns of cells."""

import io
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from ...errors import BadInput, SamplingError
from ...numerics.checks import unknown
from ...progress import pulse
from . import workbook_parts
from .grid import (
    UNSAVED,
    Column,
    Grid,
    joined,
    number_column,
    require_shape,
    text_column,
    without_blanks,
)
from .numbers import is_number
from .workbook_parts import Extras

ZIPPED = b"PK\x03\x04"
OLD = b"\xd0\xcf\x11\xe0"
_ROWS_AT_ONCE = 50_000


def workbook_grid(data: bytes, sheet: str | int | None) -> Grid:
    """Without a choice, the first visible sheet that holds a table of numbers, or else the largest."""
    try:
        extras_of = _extras(data)
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        pages = [page for page in book.sheets_metadata if page.typ == SheetTypeEnum.WorkSheet]
        names = tuple(page.name for page in pages)
        visible = [page.name for page in pages if page.visible == SheetVisibleEnum.Visible]
        largest = Grid([], np.arange(0), "workbook")
        for name in visible or names if sheet is None else [_chosen(sheet, names)]:
            extras = extras_of(book.sheet_names.index(name), name)
            cells = book.get_sheet_by_name(name, load_merged_cells=False)
            grid = _grid(cells, extras)._replace(sheets=names, sheet=name)
            if sum(any(map(is_number, cells)) for cells in grid.head(50)) > 1:
                return grid
            largest = max(largest, grid, key=lambda one: len(one.numbers) * len(one.columns))
    except SamplingError:
        raise
    except PasswordError:
        raise BadInput("The workbook has a password. Save it without one, or as CSV.") from None
    except BaseException as error:
        # A damaged file can fail in any library that unpacks it, and a Rust panic is no Exception.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        kind = "old xls" if data.startswith(OLD) else "xlsx or ods"
        raise BadInput(
            f"The file is not a readable {kind} workbook. Open it, and save it again as xlsx or CSV."
        ) from error
    return largest


def _extras(data: bytes) -> Callable[[int, str], Extras]:
    """From a sheet's position and name."""
    if data.startswith(OLD):
        return partial(_xls_extras, data)
    archive = workbook_parts.open_archive(data)
    if "content.xml" in archive.namelist():
        sheets = workbook_parts.ods_extras(archive)
        return lambda place, _: sheets[place]
    return lambda _, name: workbook_parts.xlsx_extras(archive, name)


def _xls_extras(data: bytes, _: int, name: str) -> Extras:
    with suppress(Exception):  # a file that only the first reader can read is still worth reading
        return workbook_parts.xls_extras(data, name)
    return Extras([], [], {}, {})


def _chosen(sheet: str | int, names: tuple[str, ...]) -> str:
    for place, name in enumerate(names):
        if sheet == place or str(sheet).strip().casefold() == name.strip().casefold():
            return name
    raise unknown("sheet", sheet, names)


def _grid(sheet: Any, extras: Extras) -> Grid:
    last_row, last_column = sheet.end or (-1, -1)
    failed = dict.fromkeys(extras.unsaved, UNSAVED) | extras.errors
    height = max([last_row, *(row for row, _ in failed)]) + 1
    width = max([last_column, *(column for _, column in failed)]) + 1
    require_shape(height - 1, width, 0)
    # The reader starts at the first filled column, but at the top row.
    left = sheet.start[1] if sheet.start else 0
    rows, parts = sheet.iter_rows() if sheet.end else iter(()), []
    patches: dict[int, list[tuple[int, int, int | str]]] = {}
    for (row, column), patch in (extras.padded | failed).items():
        if row < height and column < width:
            patches.setdefault(row // _ROWS_AT_ONCE, []).append(
                (row % _ROWS_AT_ONCE, column, patch)
            )
    for number, start in enumerate(range(0, height, _ROWS_AT_ONCE)):
        pulse()
        cells = np.full((min(_ROWS_AT_ONCE, height - start), width), "", dtype=object)
        if block := list(islice(rows, _ROWS_AT_ONCE)):
            cells[: len(block), left : last_column + 1] = block
        for row, column, patch in patches.get(number, ()):
            if isinstance(patch, str):
                cells[row, column] = patch
            elif isinstance(value := cells[row, column], float) and value.is_integer():
                cells[row, column] = f"{int(value):0{patch}}"
        parts.append([_column(column.tolist()) for column in cells.T])
    columns = [joined(chunks) for chunks in zip(*parts, strict=True)]
    return without_blanks(Grid(columns, np.arange(1, height + 1), "workbook", hidden=extras.hidden))


def _as_text(cell: Any) -> str:
    return cell if type(cell) is str else str(cell).removesuffix(" 00:00:00")


def _column(cells: Sequence[Any]) -> Column:
    numeric = [type(cell) in (float, int) for cell in cells]
    texts = [
        "" if is_numeric else _as_text(cell)
        for cell, is_numeric in zip(cells, numeric, strict=True)
    ]
    # How Excel writes a line break or a tab inside a cell.
    words = text_column(
        pc.replace_substring_regex(pa.array(texts, pa.string()), "_x000[9AD]_", "\n")
    )
    if not any(numeric):
        return words
    numbers = [
        cell if is_numeric else np.nan for cell, is_numeric in zip(cells, numeric, strict=True)
    ]
    return number_column(np.array(numbers, dtype=float), words.text)
