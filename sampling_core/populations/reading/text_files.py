"""From the bytes of a delimited text file to rows of cells."""

import codecs
import csv
import io
import re
from itertools import islice
from typing import Any

from ...errors import BadInput
from .grid import Grid, gathered, require_rows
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


def text_grid(data: bytes, encoding: str | None, delimiter: str | None) -> Grid:
    encoding = encoding or _encoding(data)
    try:
        text = data.decode(encoding).lstrip("\ufeff").rstrip("\x1a")
    except (UnicodeError, LookupError):
        raise BadInput(f"The file cannot be read as {encoding}. Choose another encoding.") from None
    if re.search("[\x00-\x08\x0e-\x19]", text[:100_000]):
        raise BadInput("This is not a text file or an xlsx workbook. Save it as CSV or xlsx.")
    text = re.sub("\r\r\n|\r\n|[\r\x85\u2028]", "\n", text).replace("\xa0", " ")
    require_rows(text.rstrip().count("\n"))
    if declared := re.match(r'"?sep=(.)"?\n', text):
        delimiter, text = delimiter or declared[1], text[declared.end() - 1 :]
    if delimiter is None:
        delimiter = _delimiter(text)
    elif len(delimiter) > 1 or (delimiter and delimiter in '"\n\r'):
        raise BadInput("The delimiter must be one character, such as ',' or ';'.")
    reader = _reader(text, delimiter)
    try:
        rows = gathered([cell.strip() for cell in row] for row in reader)
    except csv.Error:
        raise BadInput(
            f"Line {reader.line_num} cannot be split into cells. Look for a quotation mark that is never closed."
        ) from None
    for number, row in rows[-1:]:
        if "\n" in str(row[-1]) and text.count('"') % 2:
            raise BadInput(
                f"Row {number} opens a quotation mark that is never closed. Remove it, or close it."
            )
    return Grid(rows, encoding, delimiter)


def _reader(text: str, delimiter: str) -> Any:
    return csv.reader(
        io.StringIO(text), delimiter=delimiter or "\x1f", skipinitialspace=delimiter != "\t"
    )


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
    # A few accents cannot tell Western from Central European text, and Western is far more common.
    if not re.search(r"\ufffd|[¹³¼¾¿¯£¥]\w|\w[¹¼¾¿¯¥]", western) and sum(
        not c.isascii() for c in letters
    ) <= 0.6 * len(letters):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=list(CODE_PAGES), threshold=0.5).best()
    return best.encoding if best else "cp1252"


def _delimiter(text: str) -> str:
    head = "\n".join(
        islice((line for line in io.StringIO(text[:1_000_000]) if line.strip()), _LINES_SNIFFED)
    )
    plausible = []
    for delimiter in "\t;|,":
        try:
            rows = [row for row in _reader(head, delimiter) if row]
        except csv.Error:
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


def _one_column_of_numbers(head: str) -> bool:
    """Whether the commas sit inside numbers, as a heading or a number without a comma would show."""
    lines: list[Cell] = [line for line in head.split("\n") if line.strip()]
    first = next((place for place, line in enumerate(lines) if is_number(line)), None)
    if first is None or sum(map(is_number, lines[first:])) < 0.9 * len(lines[first:]):
        return False
    return (
        "," not in str(lines[first - 1]) if first else any("," not in str(line) for line in lines)
    )
