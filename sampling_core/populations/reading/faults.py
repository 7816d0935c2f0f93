"""Rows that cannot be used as they are, and what can be done about them."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from ...errors import BadInput
from ...numerics.arrays import Floats, Ints
from ...numerics.notation import counted, num
from .grid import UNSAVED
from .numbers import is_number
from .table import Table

_NAMED = 3
_CORRECT = "Correct the file."


class Fault(NamedTuple):
    rows: Ints
    describe: Callable[[int], str]
    remedy: str
    """Empty if the rows may well be no units, so that leaving them out is a fair offer."""


class BadRows(BadInput):
    def __init__(self, table: Table, faults: list[Fault]) -> None:
        self.marks = {
            "cannot be used": (rows := np.unique(np.concatenate([f.rows for f in faults])))
        }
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
        super().__init__(self.cause + offer * self.skippable)


def faults_in(
    table: Table, rows: Ints, columns: Mapping[str, int], values: Mapping[str, Floats]
) -> list[Fault]:
    found, open_rows = [], np.ones(len(rows), dtype=bool)
    for bad, describe, remedy in _checks(table, rows, columns, values):
        if (bad := bad & open_rows).any():
            found.append(Fault(rows[bad], describe, remedy))
            open_rows &= ~bad
    return found


def _checks(
    table: Table, rows: Ints, columns: Mapping[str, int], values: Mapping[str, Floats]
) -> Iterator[tuple[np.ndarray, Callable[[int], str], str]]:
    named = max(map(len, table.header.rows), default=len(table.columns))
    # In a comma-separated file, an unquoted 1,234 shifts every later cell.
    if table.grid.delimiter == "," and named < len(table.columns):
        beyond = np.logical_or.reduce([column.filled()[rows] for column in table.columns[named:]])
        yield (
            beyond,
            partial(_shifted, table, named),
            "Put cells that hold a comma in quotation marks.",
        )
    for role, column in columns.items():
        value, describe = values[role][rows], partial(_cell, table, column, values[role], role)
        if (missing := np.isnan(value)).any():
            cells = table.columns[column].take(rows)
            unsaved = missing & cells.matches(
                f"^{UNSAVED.replace('(', '[(]').replace(')', '[)]')}$"
            )
            yield (
                unsaved,
                describe,
                "Open the workbook, and save it again so that it is calculated.",
            )
            if role == "size":
                yield missing & cells.matches("[0-9]"), describe, _CORRECT
                yield missing, describe, ""
            else:
                what = "y" if role == "y" else "the random numbers"
                yield (
                    missing,
                    describe,
                    f"These rows are units all the same: fill the cells in, or read the frame without {what}.",
                )
        if role != "y":
            yield (value < 0) | ((value >= 1) & (role == "prn")), describe, _CORRECT


def _shifted(table: Table, named: int, row: int) -> str:
    count = max(k for k, cell in enumerate(table.row(row), 1) if cell)
    return f"Row {table.numbers[row]} has {count} cells but the header has {named}, so its columns may have shifted."


def _cell(table: Table, column: int, values: Floats, role: str, row: int) -> str:
    cells, value = table.row(row), float(values[row])
    cell = cells[column]
    if cell == UNSAVED:
        problem = "has a formula with no saved value"
    elif cell == "":
        problem = "is blank"
    elif np.isnan(value):
        why = (
            "whose decimal mark differs from the others'"
            if is_number(cell)
            else "which is not a number"
        )
        problem = f"is '{cell[:30]}', {why}"
    elif role == "size":
        problem = f"is negative ({num(value)})"
    else:
        problem = f"is {num(value)}, but a random number is at least 0 and below 1"
    name = next(
        (text for k, text in enumerate(cells) if text and k != column and k not in table.numeric),
        "",
    )
    whose = f" ({name[:30]})" if name else ""
    return f"Row {table.numbers[row]}, column '{table.names[column]}' {problem}{whose}."
