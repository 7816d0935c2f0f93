"""What the workbook reader does not tell: a sheet's extent beforehand, hidden rows, failed formulas.

A full XML parser would take ten times as long as reading the cells, so these are pattern searches.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import IO, NamedTuple
from xml.etree import ElementTree
from xml.parsers import expat

import pyarrow as pa
import pyarrow.compute as pc

from ... import limits
from ...errors import BadInput
from ..columns import is_error
from .grid import MOST_UNPACKED, SMALLER, require_shape

Place = tuple[int, int]
"""A row and a column, from 0."""


class Extras(NamedTuple):
    hidden: list[int]
    """Row numbers, from 1."""
    unsaved: list[Place]
    padded: dict[Place, int]
    """Cells that are shown with leading zeros, and their number of digits."""
    errors: dict[Place, str]
    """Cells such as #N/A, which the reader gives as blanks."""


def open_archive(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(part.file_size for part in archive.infolist())
    limits.require(unpacked, MOST_UNPACKED, "The workbook unpacks to {} bytes", SMALLER)
    limits.require(len(archive.infolist()), 10_000, "The workbook has {} parts", SMALLER)
    for part in archive.infolist():
        with archive.open(part) as stream:
            _refuse_document_type(stream)
    return archive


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


def _related(archive: zipfile.ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and the path of each part that `part` refers to, by its id."""
    folder, name = posixpath.split(part)
    links = ElementTree.fromstring(archive.read(posixpath.join(folder, "_rels", f"{name}.rels")))
    return {
        link.get("Id", ""): (
            link.get("Type", "").rpartition("/")[2],
            posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/"),
        )
        for link in links
    }


def xlsx_extras(archive: zipfile.ZipFile, sheet: str) -> Extras:
    """Refuses a sheet past the limits."""
    book = dict(_related(archive, "").values())["officeDocument"]
    parts = _related(archive, book)
    sheets = ElementTree.fromstring(archive.read(book)).iterfind(".//{*}sheet")
    entry = next(each for each in sheets if each.get("name") == sheet)
    xml = archive.read(parts[next(v for k, v in entry.attrib.items() if k.endswith("}id"))][1])
    if prefix := re.search(rb"<(\w+:)sheetData", xml[:1_000_000]):
        xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
    _require_modest(xml)
    hidden = []
    if b' hidden="' in xml:
        rows = re.findall(
            rb'<row (?=[^>]* hidden="[1t])[^>]*?\br="(\d+)"', xml.replace(b"<row ", b"<row  ")
        )
        hidden = [int(number) for number in rows]
    unsaved = []
    if b"<f" in xml:
        # An empty result is a saved value if the cell is marked as text.
        cells = rb'<c (?![^>]*t="str")[^>]*?\br="([A-Z]+)(\d+)"[^>]*>\s*<f\b(?:[^>]*/>|[^>]*>[^<]*</f>)\s*(?:<v ?/>|<v></v>)?\s*</c>'
        unsaved = [_place(*found) for found in re.findall(cells, xml)]
    padded: dict[Place, int] = {}
    if styles := dict(parts.values()).get("styles"):
        for style, digits in _zero_padded(archive.read(styles)).items():
            cells = rb'<c (?=[^>]*\bs="%d")[^>]*?\br="([A-Z]+)(\d+)"' % style
            padded |= {_place(*found): digits for found in re.findall(cells, xml)}
    return Extras(hidden, unsaved, padded, _xlsx_errors(xml))


def _xlsx_errors(xml: bytes) -> dict[Place, str]:
    if b't="e"' not in xml:
        return {}
    formula = rb"(?:<f\b(?:[^>]*/>|[^>]*>[^<]*</f>)\s*)?"
    cells = rb'<c (?=[^>]*\bt="e")[^>]*?\br="([A-Z]+)(\d+)"[^>]*>\s*' + formula + rb"<v>([^<]+)"
    return {_place(letters, row): _error(text) for letters, row, text in re.findall(cells, xml)}


def _error(shown: bytes) -> str:
    text = shown.decode(errors="replace").strip()
    return text if is_error(text) else "#ERROR!"


def _place(letters: bytes, number: bytes) -> Place:
    column = 0
    for letter in letters:
        column = 26 * column + letter - ord("A") + 1
    return int(number) - 1, column - 1


def _require_modest(xml: bytes) -> None:
    """The reader lays out the whole rectangle between the filled cells, however few they are."""
    cells = xml.count(b"</c>")
    require_shape(xml.count(b"</c></row>") - 1, 1, cells)
    whole = pa.array([xml], pa.large_binary())
    filled = r'"[^>]*[^/>]>\s*<[^/]|">\s*<[^/]'

    def has_filled(reference: str) -> bool:
        pattern = rf'<c [^>]*\br="{reference}(?:{filled})'
        return bool(pc.match_substring_regex(whole, pattern)[0].as_py())

    # Few sheets are wide or long enough to need the slow search for their exact extent.
    if has_filled(r"[A-Z]{2,}\d+") or has_filled(r"[A-Z]\d{7,}") or has_filled(r"[K-Z]\d{6}"):
        found = re.findall(rf'<c [^>]*?\br="([A-Z]+)(\d+)(?:{filled})'.encode(), xml)
        letters, rows = zip(*found, strict=True)
        last_row, last_column = _place(
            max(set(letters), key=lambda name: (len(name), name)), b"%d" % max(map(int, rows))
        )
        require_shape(last_row, last_column + 1, cells)


def _zero_padded(styles: bytes) -> dict[int, int]:
    root = ElementTree.fromstring(styles)
    digits = {
        each.get("numFmtId"): len(code)
        for each in root.iterfind(".//{*}numFmt")
        if re.fullmatch("0{2,30}", code := each.get("formatCode", ""))
    }
    formats = (each.get("numFmtId") for each in root.iterfind("{*}cellXfs/{*}xf"))
    return dict(
        islice(((style, digits[key]) for style, key in enumerate(formats) if key in digits), 20)
    )


def ods_extras(archive: zipfile.ZipFile) -> list[Extras]:
    """For every sheet, because the reader loads them all. Refuses any past the limits."""
    xml = archive.read("content.xml")
    require_shape(xml.count(b"</table:table-row>") // max(xml.count(b"</table:table>"), 1) - 100, 1)
    found = []
    for sheet in re.split(rb"<table:table[ >]", xml)[1:]:
        extras, number, last, width = Extras([], [], {}, {}), 0, 0, 0
        for row in re.split(rb"<table:table-row(?=[ >/])", sheet)[1:]:
            opening, _, cells = row.partition(b">")
            count = _repeats(opening, b"rows")
            if b"office:value-type" in cells or b"table:formula" in cells or b"<text:p" in cells:
                last, width = number + count, max(width, _ods_width(cells, number, extras.unsaved))
                require_shape(last - 1, width)
                for column, error in _ods_errors(cells):
                    extras.errors.update({(k, column): error for k in range(number, last)})
                if re.search(rb'visibility="(collapse|filter)', opening):
                    extras.hidden.extend(range(number + 1, last + 1))
            number += count
        found.append(extras)
    return found


def _repeats(tag: bytes, what: bytes) -> int:
    found = re.search(rb"number-%s-repeated=[\"'](\d+)" % what, tag)
    return int(found[1]) if found else 1


def _ods_width(row: bytes, number: int, unsaved: list[Place]) -> int:
    if b"columns-repeated" not in row and b"table:formula" not in row:
        return row.count(b"<table:table-cell")
    place = width = 0
    for tag in re.findall(rb"<table:(?:covered-)?table-cell[^>]*", row):
        if b"table:formula" in tag and b"value-type" not in tag:
            unsaved.append((number, place))
        place += _repeats(tag, b"columns")
        width = width if tag.endswith(b"/") and b"value-type" not in tag else place
    return width


def _ods_errors(row: bytes) -> Iterator[tuple[int, str]]:
    """Programs store a failed formula as an error, an empty text or a zero, but all show the error."""
    if b">#" not in row and b">Err:" not in row and b'type="error"' not in row:
        return
    place = 0
    for cell in re.split(rb"<table:(?:covered-)?table-cell", row)[1:]:
        tag, _, inside = cell.partition(b">")
        found = re.search(rb"<text:p[^>]*>([^<]*)", inside.rpartition(b"</office:annotation>")[2])
        shown, count = found[1] if found else b"", _repeats(tag, b"columns")
        if b'type="error"' in tag or is_error(shown.decode(errors="replace")):
            require_shape(1, place + count)
            yield from ((column, _error(shown)) for column in range(place, place + count))
        place += count


def xls_extras(data: bytes, sheet: str) -> Extras:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data,
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        logfile=io.StringIO(),
    )
    page = book.sheet_by_name(sheet)
    hidden = sorted(number + 1 for number, row in page.rowinfo_map.items() if row.hidden)
    errors = {
        (row, column): xlrd.error_text_from_code.get(page.cell_value(row, column), "#ERROR!")
        for row in range(page.nrows)
        if xlrd.XL_CELL_ERROR in page.row_types(row)
        for column, kind in enumerate(page.row_types(row))
        if kind == xlrd.XL_CELL_ERROR
    }
    return Extras(hidden, [], {}, errors)
