"""Rows that cannot be used as they are, and what can be done about them."""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from ...errors import BadInput
from ...numerics.arrays import Floats, Ints
from ...numerics.notation import counted, num
from ..columns import is_error
from .grid import UNSAVED
from .numbers import is_number
from .table import Table

_NAMED = 3
_CORRECT = "Correct the file."
_MEND = "Correct the formula, or type the value in."
_CALCULATE = "Open the workbook, and save it again so that it is calculated."


class Fault(NamedTuple):
    rows: Ints
    describe: Callable[[int], str]
    remedy: str
    """Empty if the rows may well be no units, so that leaving them out is a fair offer."""


def rows_at_fault(faults: list[Fault]) -> Ints:
    return np.unique(np.concatenate([fault.rows for fault in faults]))


class BadRows(BadInput):
    def __init__(self, faults: list[Fault]) -> None:
        rows = rows_at_fault(faults)
        self.marks = {"cannot be used": rows}
        told = [
            next(f for f in faults if row in f.rows).describe(int(row)) for row in rows[:_NAMED]
        ]
        if len(rows) > _NAMED:
            told.append(f"{counted(len(rows) - _NAMED, 'more row')} cannot be used either.")
        # Leaving out a real unit would give a wrong frame, so it is offered only if none of them looks like one.
        remedies = dict.fromkeys(fault.remedy for fault in faults if fault.remedy)
        self.count = len(rows)
        self.skippable = not remedies
        self.cause = " ".join([*told, *remedies])
        offer = " A unit needs its size, so correct the file. If such a row is no unit, pass skip_bad_rows=True."
        super().__init__(self.cause + offer if self.skippable else self.cause)


def faults_in(
    table: Table, rows: Ints, columns: Mapping[str, int], values: Mapping[str, Floats]
) -> list[Fault]:
    found, open_rows = [], np.ones(len(rows), dtype=bool)
    for bad, describe, remedy in _checks(table, rows, columns, values):
        if (bad := bad & open_rows).any():
            found.append(Fault(rows[bad], describe, remedy))
            open_rows &= ~bad
    return found


def errors_in(table: Table, column: int, rows: Ints) -> Fault:
    """`rows` are those in which a column that filters the rows has an error cell."""
    return Fault(rows, partial(_cell, table, column, np.full(len(table), np.nan), "filter"), _MEND)


def _checks(
    table: Table, rows: Ints, columns: Mapping[str, int], values: Mapping[str, Floats]
) -> Iterator[tuple[np.ndarray, Callable[[int], str], str]]:
    if table.overflow:
        beyond = np.logical_or.reduce([column.filled()[rows] for column in table.overflow])
        yield beyond, partial(_shifted, table), "Put cells that hold a comma in quotation marks."
    for role, column in columns.items():
        value, describe = values[role][rows], partial(_cell, table, column, values[role], role)
        if (missing := np.isnan(value)).any():
            cells = table.columns[column].take(rows)
            unsaved = missing & cells.matches(f"^{re.escape(UNSAVED)}$")
            yield unsaved, describe, _CALCULATE
            yield missing & cells.errors(), describe, _MEND
            if role == "size":
                yield missing & cells.matches("[0-9]"), describe, _CORRECT
                yield missing, describe, ""
            else:
                what = "y" if role == "y" else "the random numbers"
                remedy = f"These rows are units all the same: fill the cells in, or read the frame without {what}."
                yield missing, describe, remedy
        if role != "y":
            yield (value < 0) | ((value >= 1) & (role == "prn")), describe, _CORRECT


def _shifted(table: Table, row: int) -> str:
    count = max(k for k, cell in enumerate(table.row(row), 1) if cell)
    return f"Row {table.numbers[row]} has {count} cells but the header has {table.named}, so its columns may have shifted."


def _cell(table: Table, column: int, values: Floats, role: str, row: int) -> str:
    cells, value = table.row(row), float(values[row])
    cell, coding = cells[column], table.columns[column].coding
    if cell == UNSAVED:
        problem = "has a formula with no saved value"
    elif is_error(cell):
        problem = f"is '{cell}', an error cell"
    elif coding and (code := coding.codes[row].as_py()) in coding.missing:
        problem = f"is {coding.described(code)}, which the file declares to be missing"
    elif cell == "":
        problem = "is blank"
    elif np.isnan(value) and is_number(cell):
        problem = f"is '{cell[:30]}', whose decimal mark differs from the others'"
    elif np.isnan(value):
        problem = f"is '{cell[:30]}', which is not a number"
    elif role == "size":
        problem = f"is negative ({num(value)})"
    else:
        problem = f"is {num(value)}, but a random number is at least 0 and below 1"
    words = (text for k, text in enumerate(cells) if k != column and k not in table.numeric)
    name = next(filter(None, words), "")
    whose = f" ({name[:30]})" if name else ""
    return f"Row {table.numbers[row]}, column '{table.names[column]}' {problem}{whose}."
