"""From the bytes of a delimited text file to rows of cells."""

import codecs
import csv
import io
import re
import unicodedata
from contextlib import suppress
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv as arrow_csv

from ...errors import BadInput
from ...numerics.arrays import Ints
from ...progress import pulse
from .grid import (
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_ROWS,
    Column,
    Grid,
    joined,
    require_shape,
    text_column,
    without_blanks,
)
from .numbers import Cell, is_number

CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1255",
    "cp1256",
    "cp1257",
    "cp932",
    "gb18030",
    "cp949",
    "cp950",
)
DELIMITERS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", "": "one column"}
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LINES_SNIFFED = 200
_CHARACTERS_SNIFFED = 200_000
_CELLS_AT_ONCE = 400_000
_NO_DELIMITER = "\x1f"
_TAB = b"\t"


def text_grid(data: bytes, encoding: str | None, delimiter: str | None) -> Grid:
    encoding = encoding or _encoding(data)
    try:
        text = data.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
    except (UnicodeError, LookupError):
        raise BadInput(f"The file cannot be read as {encoding}. Choose another encoding.") from None
    if 0 < text.count("\x00") < 1 + text.count("\n") // 2 and not re.search("[\x01-\x08]", text):
        line = text.count("\n", 0, text.index("\x00")) + 1
        raise BadInput(f"Line {line} holds an invisible NUL character. Retype that line.")
    if re.search("[\x00-\x08\x0e-\x19]", text[:100_000]) or "\x00" in text:
        raise BadInput(
            "This is not a text file, a workbook, or an SPSS, Stata or Parquet file. Save it as CSV or xlsx."
        )
    for end in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028"):
        text = text.replace(end, "\n")
    text = unicodedata.normalize("NFC", text.rstrip("\n"))
    if declared := re.match(r'"?sep=(.)"?\n', text):
        delimiter, text = delimiter or declared[1], text[declared.end() - 1 :]
    if delimiter is None:
        delimiter = _delimiter(text)
    elif len(delimiter) > 1 or (delimiter and delimiter in '"\n\r'):
        raise BadInput("The delimiter must be one character, such as ',' or ';'.")
    separator = delimiter or _NO_DELIMITER
    if not separator.isascii():  # the parser splits on single bytes
        text, separator = text.replace(separator, _NO_DELIMITER), _NO_DELIMITER
    data = text.encode(errors="replace")
    del text
    fields = _fields(data, separator)
    # Arrow is the quicker, but takes neither ragged rows nor spaces before a quotation mark.
    regular = fields.min() == fields.max() and b' "' not in data
    split = _split_regular if regular else _split_ragged
    columns = split(data, separator, int(fields.max())) if data.strip() else []
    if columns and len(columns[0].text) != len(fields):
        raise BadInput("The rows cannot be told apart. Look for a stray quotation mark.")
    numbers = np.arange(1, len(fields) + 1)
    grid = Grid(columns, numbers, "text", encoding=encoding, delimiter=delimiter, split=fields > 1)
    return without_blanks(grid)


def _fields(data: bytes, separator: str) -> Ints:
    """How many cells each row has. This is where the limits are checked, before anything is split."""
    mark, lines = separator.encode(), data.count(b"\n")
    if b'"' in data:
        if data.count(b'"') > 2 * MOST_CELLS or lines > 2 * MOST_ROWS:
            require_shape(lines, 1, data.count(b'"') // 2)
        # Far too many quoted cells for so few lines: no need to find out where each one ends.
        if (quoted := data.count(b'"' + mark + b'"') // (lines + 1)) > 100 * MOST_COLUMNS:
            require_shape(1, quoted + 1)
        data = _unquoted(data, mark)
        lines = data.count(b"\n")
    require_shape(lines, 1)
    codes = np.frombuffer(data, np.uint8)
    marks = data.count(mark)
    require_shape(lines, marks // (lines + 1) + 1, marks + lines + 1)
    ends = np.append(np.flatnonzero(codes == ord("\n")), len(codes))
    fields = np.diff(np.searchsorted(np.flatnonzero(codes == mark[0]), ends), prepend=0) + 1
    require_shape(lines, int(fields.max()), marks + lines + 1)
    return fields


def _unquoted(data: bytes, mark: bytes) -> bytes:
    """Without the cells in quotation marks, whose delimiters and line breaks do not count."""
    start = rf"(^|[\n\x{mark[0]:02x}]){'' if mark in (b' ', _TAB) else ' *'}"
    whole = pa.array([data], pa.large_binary())
    bare: bytes = pc.replace_substring_regex(whole, start + r'"(?:[^"]|"")*"', r"\1_")[0].as_py()
    if b'"' in bare and (opened := re.search(start.encode() + b'"', bare)):
        row = bare.count(b"\n", 0, opened.end()) + 1
        raise BadInput(
            f"Row {row} opens a quotation mark that is never closed. Remove it, or close it."
        )
    return bare


def _split_regular(data: bytes, separator: str, width: int) -> list[Column]:
    names = list(map(str, range(width)))
    try:
        table = arrow_csv.read_csv(
            pa.py_buffer(data),
            arrow_csv.ReadOptions(column_names=names, use_threads=False),
            arrow_csv.ParseOptions(
                delimiter=separator, newlines_in_values=True, ignore_empty_lines=False
            ),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string())),
        )
    except pa.ArrowInvalid:  # such as a row longer than its buffer
        return _split_ragged(data, separator, width)
    return [text_column(cells) for cells in table.columns]


def _split_ragged(data: bytes, separator: str, width: int) -> list[Column]:
    import pandas as pd

    parts: list[list[Column]] = []
    try:
        # A line of names first, so that no row can be longer than the parser expects.
        names = separator.join(map(str, range(width))).encode() + b"\n"
        for chunk in pd.read_csv(
            io.BytesIO(names + data + b"\n"),
            sep=separator,
            engine="c",
            dtype=object,
            na_filter=False,
            index_col=False,
            skip_blank_lines=False,
            skipinitialspace=separator != "\t",
            chunksize=max(_CELLS_AT_ONCE // width, 1),
        ):
            pulse()
            parts.append([text_column(cells.to_numpy()) for _, cells in chunk.items()])
    except pd.errors.ParserError:
        raise BadInput(
            "The file cannot be split into cells. Look for a stray quotation mark."
        ) from None
    return [joined(chunks) for chunks in zip(*parts, strict=True)]


def _encoding(data: bytes) -> str:
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > len(data[:2000]) / 8:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode("utf-8")
    except UnicodeDecodeError as error:
        if _mostly_utf8(data):
            line = len(data[: error.start + 1].splitlines())
            raise BadInput(
                f"The file is UTF-8, but line {line} has a character in another encoding. Retype it, or choose an encoding."
            ) from None
        return _code_page(data)
    return "utf-8"


def _mostly_utf8(data: bytes) -> bool:
    """A code page would then garble every good accent for the sake of a few bad ones."""
    text = data[:2_000_000].decode("utf-8", errors="replace")
    special = len(text) - len(text.encode("ascii", errors="ignore"))
    return special > 3 * text.count("\ufffd")


def _code_page(data: bytes) -> str:
    from charset_normalizer import from_bytes

    # Only the words with special letters carry evidence.
    words = (match[0] for match in re.finditer(rb"[A-Za-z\x80-\xff]{3,}", data[:2_000_000]))
    sample = b" ".join(islice((word for word in words if not word.isascii()), 2_000))
    western = sample.decode("cp1252", errors="replace")
    letters = [letter for letter in western if letter.isalpha()]
    accents = sum(not letter.isascii() for letter in letters)
    garbled = re.search(r"\ufffd|[¹³¼¾¿¯£¥]\w|\w[¹¼¾¿¯¥]", western)
    # A few accents cannot tell Western from Central European text, and Western is far more common.
    if not garbled and accents <= 0.6 * len(letters):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=list(CODE_PAGES), threshold=0.5).best()
    return best.encoding if best else "cp1252"


def _delimiter(text: str) -> str:
    lines = (line for line in io.StringIO(text[:_CHARACTERS_SNIFFED]) if line.strip())
    head = "\n".join(islice(lines, _LINES_SNIFFED))
    plausible, tables = [], {}
    for delimiter in "\t;|,":
        spaced = delimiter != "\t"
        reader = csv.reader(io.StringIO(head), delimiter=delimiter, skipinitialspace=spaced)
        with suppress(csv.Error):
            tables[delimiter] = [row for row in reader if row]
    for delimiter, rows in tables.items():
        if any(_lies_within_cells(rows, other) for other in tables.values()):
            continue
        # Titles hold no numbers, and should not outvote a short table.
        unsplit = sum(
            len(row) == 1 and any(map(is_number, re.split("[\t;|,]", row[0]))) for row in rows
        )
        split = [row for row in rows if len(row) > 1]
        if len(split) > unsplit and not (delimiter == "," and _one_column_of_numbers(head)):
            if any(is_number(cell) for row in split for cell in row):
                return delimiter
            plausible.append(delimiter)
    return plausible[0] if plausible else ""


def _lies_within_cells(rows: list[list[str]], others: list[list[str]]) -> bool:
    """Whether a mark only separates a cell's choices, since another splits the header and all rows alike."""
    if len(others) > _LINES_SNIFFED // 4:
        others = others[:-1]  # the last may be cut off inside a quoted cell
    widths = set(map(len, others))
    if len(rows) < 2 or len(rows[0]) > 1 or len(widths) > 1 or widths == {1}:
        return False
    # A title with a comma may also stand over lines with one decimal comma each.
    return len(set(map(len, rows[1:]))) > 1 or not any(map(is_number, others[0] + rows[1]))


def _one_column_of_numbers(head: str) -> bool:
    """Whether the commas sit inside numbers, as a heading or a number without a comma would show."""
    lines: list[Cell] = [line for line in head.split("\n") if line.strip()]
    first = next((place for place, line in enumerate(lines) if is_number(line)), None)
    if first is None or sum(map(is_number, lines[first:])) < 0.9 * len(lines[first:]):
        return False
    return (
        "," not in str(lines[first - 1]) if first else any("," not in str(line) for line in lines)
    )
