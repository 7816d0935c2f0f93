"""The same numbers as in `numbers`, a whole column at a time."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...numerics.arrays import Bools, Floats, Ints
from .grid import Column, Texts, flags
from .numbers import CURRENCY, FLAG, GRAMMARS, PLAIN, Cell, Readings


class Numbers(NamedTuple):
    """A column with decimal points, and with decimal commas. NaN where a cell is no number."""

    column: Column
    point: Floats
    comma: Floats
    flagged: Bools

    def under(self, decimal: str) -> Floats:
        return self.point if decimal == "." else self.comma


def numbers_in(column: Column) -> Numbers:
    count = len(column.text)
    point = np.full(count, np.nan) if column.stored is None else column.stored.copy()
    comma, flagged = point.copy(), np.zeros(count, dtype=bool)
    rows = np.flatnonzero(np.isnan(point))
    text = column.take(rows).text
    digits = flags(pc.ascii_is_decimal(text))
    point[rows[digits]] = comma[rows[digits]] = _floats(text.filter(digits))
    rows, text = rows[~digits], text.filter(~digits)
    for values, mark in ((point, "."), (comma, ",")):
        # With three digits after it, the mark may also separate thousands.
        after = pc.subtract(pc.binary_length(text), pc.find_substring(text, mark))
        bare = pc.replace_substring(text, mark, "", max_replacements=1)
        simple = flags(pc.and_(pc.ascii_is_decimal(bare), pc.not_equal(after, 4)))
        values[rows[simple]] = _floats(pc.replace_substring(text.filter(simple), ",", "."))
        rows, text = rows[~simple], text.filter(~simple)
    # Most cells need no cleaning, and are spared it.
    ornate = flags(pc.match_substring_regex(text, r"[^-0-9.,]|.-"))
    if ornate.any():
        cleaned, flagged[rows[ornate]] = _cleaned(text.filter(ornate))
        text = pc.replace_with_mask(text, pa.array(ornate), cleaned)
    for values, mark, other in ((point, ".", ","), (comma, ",", ".")):
        fits = flags(pc.match_substring_regex(text, GRAMMARS[mark]))
        plain = text.filter(fits)
        for separator in f"{other} '":
            plain = pc.replace_substring(plain, separator, "")
        values[rows[fits]] = _floats(pc.replace_substring(plain, ",", "."))
    return Numbers(column, point, comma, flagged)


def _cleaned(text: Texts) -> tuple[Texts, Bools]:
    unusual = flags(pc.match_substring_regex(text, f"[{''.join(map(chr, PLAIN))}]"))
    if unusual.any():
        plain = [cell.translate(PLAIN).strip() for cell in text.filter(unusual).to_pylist()]
        text = pc.replace_with_mask(text, pa.array(unusual), pa.array(plain, pa.string()))
    flagged = flags(pc.match_substring_regex(text, FLAG))
    text = pc.replace_substring_regex(text, FLAG, r"\1") if flagged.any() else text
    text = pc.replace_substring_regex(text, r"^\((.*)\)$", r"-\1")  # an accountant's minus
    return pc.replace_substring_regex(text, CURRENCY, r"\1"), flagged


def _floats(text: Texts) -> Floats:
    values = pc.utf8_ltrim(text, "+").cast(pa.float64()).to_numpy(zero_copy_only=False)
    return np.where(np.isfinite(values), values, np.nan)


def evidence(columns: Iterable[Numbers], rows: Ints) -> Iterator[tuple[Cell, Readings]]:
    """What `decimal_mark` needs of these rows: a few cells of each kind, in their true proportions."""
    for column, point, comma, _ in columns:
        by_point, by_comma = np.isfinite(point[rows]), np.isfinite(comma[rows])
        doubtful = by_point & by_comma & (point[rows] != comma[rows])
        with_comma = doubtful & column.matches(",")[rows] if doubtful.any() else doubtful
        kinds = (by_point & ~by_comma, by_comma & ~by_point, doubtful, with_comma)
        most = max(int(kind.sum()) for kind in kinds)
        for kind in kinds:
            for row in rows[kind][: -(-100 * int(kind.sum()) // max(most, 100))]:
                both = (float(v) if np.isfinite(v) else None for v in (point[row], comma[row]))
                yield column.text[row].as_py(), Readings(*both)
