"""From a table to a population."""

import math
import re
import warnings
from typing import NamedTuple

from ...errors import Ambiguous, BadInput
from ...numerics.checks import unknown
from ...numerics.notation import counted, listing, num
from ..population import Population
from .numbers import Cell, decimal_mark, is_number, readings
from .table import Column, File, Table, as_text, read_table

_TOTAL = re.compile(
    r"(grand |sub)?(totals?|totalt|totale|totaal|sum|summa|summe|suma|somme|gesamt|insgesamt|i alt|yhteensä|razem|celkem|итого|всего|all)\b.{0,20}",
    re.IGNORECASE,
)


class Roles(NamedTuple):
    """Which column holds what, by position."""

    size: int
    y: int | None = None
    label: int | None = None
    prn: int | None = None


class BadRows(BadInput):
    """Some rows cannot be used. They can be left out."""

    def __init__(self, faults: list[str]) -> None:
        self.faults = faults
        more = (
            f" {counted(len(faults) - 3, 'more row')} cannot be used either."
            if len(faults) > 3
            else ""
        )
        self.cause = " ".join(faults[:3]) + more
        super().__init__(
            f"{self.cause} Correct the file, or pass skip_bad_rows=True to leave such rows out."
        )


class Reading(NamedTuple):
    population: Population
    kept: list[int]
    """The table's rows that became units."""
    decimal: str
    left_out: list[str]
    """A sentence for whatever was left out, or deserves a second look."""


def population_from(
    table: Table,
    roles: Roles,
    *,
    decimal: str | None = None,
    total_row: bool | None = None,
    skip_bad_rows: bool = False,
) -> Reading:
    columns = {
        role: column
        for role in ("size", "y", "prn")
        if (column := getattr(roles, role)) is not None
    }
    cells = {role: table.cells(column) for role, column in columns.items()}
    known = {cell: readings(cell) for column in cells.values() for cell in dict.fromkeys(column)}
    if decimal not in (None, ".", ","):
        raise unknown("decimal mark", decimal, (".", ","))
    mark = decimal or decimal_mark(known.items(), points_are_decimal=table.grid.delimiter == ",")
    values = {role: [known[cell].under(mark) for cell in column] for role, column in cells.items()}
    notes: list[str] = []
    count = len(table.rows)
    if total_row or (total_row is None and _ends_with_total(table, values, notes)):
        count -= 1
        notes.append(
            f"Row {table.rows[-1][0]} was left out, because it is the total of the others."
        )
    faults = {row: fault for row in range(count) if (fault := _fault(table, row, columns, values))}
    if faults and not skip_bad_rows:
        raise BadRows(list(faults.values()))
    if faults:
        notes.append(
            f"Left out as unusable: {'row' if len(faults) == 1 else 'rows'} {listing([str(table.rows[row][0]) for row in faults])}."
        )
    kept = [row for row in range(count) if row not in faults]
    chosen = {
        role: [value for row in kept if (value := column[row]) is not None]
        for role, column in values.items()
    }
    labels = None
    if roles.label is not None:
        texts = table.cells(roles.label)
        labels = [
            " ".join(as_text(texts[row]).splitlines()) or f"row {table.rows[row][0]}"
            for row in kept
        ]
    return Reading(
        Population(chosen["size"], chosen.get("y"), labels, prn=chosen.get("prn")),
        kept,
        mark,
        notes,
    )


def _fault(
    table: Table, row: int, columns: dict[str, int], values: dict[str, list[float | None]]
) -> str:
    number, cells = table.rows[row]
    # In a comma-separated file, an unquoted 1,234 shifts every later cell.
    if table.header and table.grid.delimiter == "," and len(cells) > len(table.header[1]):
        return f"Row {number} has {len(cells)} cells but the header has {len(table.header[1])}, so its columns may have shifted."
    for role, column in columns.items():
        value = values[role][row]
        if value is None:
            cell: Cell = cells[column] if column < len(cells) else ""
            why = (
                "whose decimal mark differs from the others'"
                if is_number(cell)
                else "which is not a number"
            )
            problem = f"is '{as_text(cell)[:30]}', {why}" if cell != "" else "is blank"
        elif role == "size" and value < 0:
            problem = f"is negative ({num(value)})"
        elif role == "prn" and not 0 <= value < 1:
            problem = f"is {num(value)}, but a random number is at least 0 and below 1"
        else:
            continue
        return f"Row {number}, column '{table.names[column]}' {problem}."
    return ""


def _ends_with_total(table: Table, values: dict[str, list[float | None]], notes: list[str]) -> bool:
    def adds_up(column: list[float | None], rounding: float) -> bool:
        return column[-1] is not None and math.isclose(
            column[-1], math.fsum(filter(None, column[:-1])), rel_tol=rounding
        )

    if len(table.rows) < 3:
        return False
    number, last = table.rows[-1]
    words = [cell for cell in last if isinstance(cell, str) and cell and not is_number(cell)]
    if any(_TOTAL.fullmatch(word) for word in words) and adds_up(values["size"], 1e-3):
        return True
    sums = [adds_up(values[role], 1e-9) for role in ("size", "y") if role in values]
    if any(re.fullmatch(r"(grand )?(total|sum):?", word, re.IGNORECASE) for word in words):
        doubt = "is called a total, but its size is not the sum of the others"
    elif not all(sums) or (len(table.rows) < 5 and len(sums) < 2):  # 1, 2, 3 is no total
        return False
    elif words and len(sums) < 2:
        notes.append(
            f"The size in row {number} equals the sum of the others. It was kept, because it has a name of its own."
        )
        return False
    elif not words and sum(cell != "" for cell in last) < sum(
        cell != "" for cell in table.rows[-2][1]
    ):
        return True
    else:
        doubt = "equals the sum of the others"
    raise Ambiguous(
        f"The last row, {number}, {doubt}. Is it a total, or a unit?",
        "total_row",
        {True: "a total to leave out", False: "a unit"},
    )


def read_population(
    file: File,
    size: Column | None = None,
    y: Column | None = None,
    label: Column | None = None,
    *,
    prn: Column | None = None,
    sheet: str | int | None = None,
    header: int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    total_row: bool | None = None,
    skip_bad_rows: bool = False,
) -> Population:
    """Read a CSV, TSV or xlsx file with a row for each unit.

    Parameters
    ----------
    file
        A path, bytes, or an open file.
    size, y, label, prn
        Columns, by name or by position from 0. If `size` is left out, the columns called size, y,
        label and prn are used, or else the only column of numbers.
    sheet, header, decimal, delimiter, encoding, total_row
        Found from the file if left out. `header` is a row number from 1, or 0 for no header. Where
        the file is ambiguous, the error says which of these to give.
    skip_bad_rows
        Leave out unusable rows in place of refusing. Whatever is left out is named in a warning.
    """
    given = {"size": size, "y": y, "label": label, "prn": prn}
    wanted = tuple(column for column in given.values() if column is not None)
    table = read_table(
        file, sheet=sheet, encoding=encoding, delimiter=delimiter, header=header, wanted=wanted
    )
    places = {role: table.find(column) for role, column in given.items() if column is not None}
    if size is None:
        names = [name.casefold() for name in table.names]
        places = {role: table.find(role) for role in given if role in names} | places
        candidates = [column for column in table.numeric if column not in places.values()]
        if "size" not in places and len(candidates) != 1:
            raise BadInput(
                f"Say which column holds the sizes, with size=. The columns are: {', '.join(table.names[:30])}."
            )
        places.setdefault("size", candidates[0] if candidates else 0)
    reading = population_from(
        table, Roles(**places), decimal=decimal, total_row=total_row, skip_bad_rows=skip_bad_rows
    )
    for note in reading.left_out:
        warnings.warn(note, stacklevel=2)
    return reading.population
