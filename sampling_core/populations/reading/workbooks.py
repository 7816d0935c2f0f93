"""From the bytes of an xlsx workbook to rows of cells."""

import io
import warnings
import zipfile
from contextlib import suppress
from typing import IO, Any
from xml.parsers import expat

from ... import limits
from ...errors import BadInput, SamplingError
from ...numerics.checks import unknown
from .grid import SMALLER, Grid, gathered, require_rows
from .numbers import Cell, is_number

_MOST_UNPACKED = 200 * 2**20


def workbook_grid(data: bytes, sheet: str | int | None) -> Grid:
    """Without a choice, the first visible sheet that holds a table of numbers."""
    from openpyxl import load_workbook

    try:
        _require_modest(data)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not read
            book: Any = load_workbook(
                io.BytesIO(data), read_only=True, data_only=True, keep_links=False
            )
            names = tuple(page.title for page in book.worksheets)
            visible = [page.title for page in book.worksheets if page.sheet_state == "visible"]
            for name in visible or names if sheet is None else [_chosen(sheet, names)]:
                book[name].reset_dimensions()  # the declared size may be wrong
                rows = gathered([_cell(cell) for cell in row] for row in book[name].iter_rows())
                if sum(any(map(is_number, cells)) for _, cells in rows[:50]) > 1:
                    break
        return Grid(rows, sheets=names, sheet=name)
    except SamplingError:
        raise
    except Exception as error:  # a damaged archive can fail in any of the libraries that unpack it
        raise BadInput(
            "The file is not a readable xlsx workbook. Open it, and save it again as xlsx or CSV."
        ) from error


def _require_modest(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(part.file_size for part in archive.infolist())
        limits.require(unpacked, _MOST_UNPACKED, "The workbook unpacks to {} bytes", SMALLER)
        for part in archive.infolist():
            with archive.open(part) as stream:
                _refuse_document_type(stream)
            if "worksheets/" in part.filename and part.file_size > 5_000_000:
                with archive.open(part) as stream:
                    require_rows(
                        sum(block.count(b"row>") for block in iter(lambda: stream.read(2**22), b""))
                        - 1
                    )


def _refuse_document_type(stream: IO[bytes]) -> None:
    """Only a document type can define entities, which could swell a part past the unpacked size."""

    def refuse(*_: object) -> None:
        raise BadInput(
            "The workbook declares an XML document type, which spreadsheets do not write. Save it again as xlsx or CSV."
        )

    parser, elements = expat.ParserCreate(), []
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler = lambda name, _: elements.append(name)
    with suppress(expat.ExpatError):  # pictures and the like, which are never parsed
        while not elements and (block := stream.read(2**16)):
            parser.Parse(block)


def _chosen(sheet: str | int, names: tuple[str, ...]) -> str:
    for place, name in enumerate(names):
        if sheet == place or str(sheet).strip().casefold() == name.strip().casefold():
            return name
    raise unknown("sheet", sheet, names)


def _cell(cell: Any) -> Cell:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value).replace("\xa0", " ").strip().removesuffix(" 00:00:00")
    if isinstance(value, int) and (abs(value) > 2**53 or set(cell.number_format) == {"0"}):
        return str(value).zfill(
            len(cell.number_format) if cell.number_format[0] == "0" else 0
        )  # 007, or a long identifier
    return float(value)
