"""From a table to a population: which rows are units, and why the others are not."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import pyarrow.compute as pc

from ...errors import Ambiguous, BadInput
from ...numerics.arrays import Bools, Floats, Ints
from ...numerics.notation import counted, listing
from ..columns import checked_where, distinct_names, rows_where
from ..population import Population
from . import totals
from .faults import BadRows, errors_in, faults_in, rows_at_fault
from .grid import flags
from .header import as_text
from .numbers import FLAG, MISSING, check_decimal
from .table import Table
from .values import Values


class Roles(NamedTuple):
    """Which column holds what, by position."""

    size: int
    y: int | None = None
    label: int | None = None
    prn: int | None = None


class Reading(NamedTuple):
    population: Population
    left_out: dict[str, Ints]
    """The table's rows that are no units, by the reason."""
    notes: list[str]
    """A sentence for whatever was left out, or deserves a second look."""


class MaybeTotals(Ambiguous):
    def __init__(self, table: Table, rows: Ints, why: str) -> None:
        self.marks, one = {"a total?": rows}, len(rows) == 1
        super().__init__(
            f"{rows_named(table, rows).capitalize()} {'is' if one else 'are each'} {why}. "
            + ("Is it a total, or a unit?" if one else "Are they totals, or units?"),
            "total_row",
            {True: "a total to leave out", False: "a unit"}
            if one
            else {True: "totals to leave out", False: "units"},
        )


def rows_named(table: Table, rows: Ints) -> str:
    numbers = [str(number) for number in table.numbers[rows[:6]]]
    named = (
        listing(numbers)
        if len(rows) <= 6
        else f"{', '.join(numbers[:5])} and {len(rows) - 5:,} others"
    )
    return f"{'rows' if len(rows) > 1 else 'row'} {named}"


def population_from(
    table: Table,
    roles: Roles,
    *,
    where: Mapping[str | int, Any] | None = None,
    decimal: str | None = None,
    total_row: bool | None = None,
    skip_bad_rows: bool = False,
) -> Reading:
    check_decimal(decimal)
    left_out, notes = {}, list(notes_on_asides(table))
    rows = np.arange(len(table))

    def leave_out(gone: Ints, why: str, note: str = "") -> None:
        nonlocal rows
        if len(gone):
            left_out[why], rows = gone, np.setdiff1d(rows, gone, assume_unique=True)
            notes.extend([note] if note else [])

    repeated = _repeated_headers(table)
    note = f"The header stands again in {rows_named(table, repeated)}, left out."
    leave_out(repeated, "the header again", note)
    filters = {table.find(column): wanted for column, wanted in checked_where(where).items()}
    undecided = {}
    for column, wanted in filters.items():
        kept, errors = _filtered(table, column, rows, wanted)
        undecided[column] = rows[errors]
        leave_out(rows[~kept & ~errors], f"filtered out by {table.names[column]}")

    columns = {role: k for role in ("size", "y", "prn") if (k := getattr(roles, role)) is not None}
    parsed = {role: table.parsed(column) for role, column in columns.items()}
    mark = decimal or table.decimal_mark(columns.values(), rows)
    values = {role: numbers.under(mark) for role, numbers in parsed.items()}
    if total_row is not False:
        words = [
            k for k in range(len(table.columns)) if k not in filters and k not in columns.values()
        ]
        sums = _totals(table, rows, values, words, total_row, notes)
        one = len(sums) == 1
        why = "it is the total of others" if one else "other rows add up to them"
        note = f"{rows_named(table, sums).capitalize()} {'was' if one else 'were'} left out, because {why}."
        leave_out(sums, "a total", note)
    # An error does no harm in a row that another filter rules out.
    faults = [
        errors_in(table, column, found)
        for column, errors in undecided.items()
        if len(found := np.intersect1d(errors, rows))
    ]
    if faults := faults + faults_in(table, rows, columns, values):
        if not skip_bad_rows:
            raise BadRows(faults)
        bad = rows_at_fault(faults)
        note = f"Left out as unusable: {rows_named(table, bad)}."
        used = [*filters, *columns.values()]
        leave_out(bad, "unusable", " ".join([note, *_notes_on_errors(table, used, bad)]))
    if not len(rows):
        raise BadInput("No row is left to be a unit.")

    labels = None if roles.label is None else _labels(table, roles.label, rows, notes)
    for role, numbers in parsed.items():
        notes += notes_on_flags(table, columns[role], rows[numbers.flagged[rows]])
        notes += _notes_on_codes(table, columns[role], rows)
    if len(hidden := rows[np.isin(table.numbers[rows], table.grid.hidden)]):
        verb = "is" if len(hidden) == 1 else "are"
        notes.append(
            f"{counted(len(hidden), 'row')} {verb} hidden in the sheet, but read like the others: {rows_named(table, hidden)}."
        )
    names = distinct_names(table.names)
    read = {column: values[role] for role, column in columns.items()}
    population = Population(
        values["size"][rows],
        values["y"][rows] if "y" in values else None,
        labels,
        prn=values["prn"][rows] if "prn" in values else None,
        columns={
            name: _typed(table, k, rows, read.get(k), decimal, columns)
            for k, name in enumerate(names)
        },
        roles={
            role: names[column] for role, column in roles._asdict().items() if column is not None
        },
    )
    return Reading(population, left_out, notes)


def _filtered(table: Table, column: int, rows: Ints, wanted: object) -> tuple[Bools, Bools]:
    """Which rows match, and which cannot tell because they hold an error."""
    cells, name = table.columns[column].take(rows), table.names[column]
    if cells.coding:
        values = Values(cells, name)
        kept = values.required(wanted)[values.places]
    else:
        kept = rows_where(cells.text.to_pandas(), wanted, name)
    return kept, cells.errors() & ~kept


def _notes_on_errors(table: Table, columns: Iterable[int], rows: Ints) -> Iterator[str]:
    for column in dict.fromkeys(columns):
        cells = table.columns[column].take(rows)
        if (found := cells.errors()).any():
            errors = listing(pc.unique(cells.text.filter(found)).to_pylist())
            yield f"Column '{table.names[column]}' has the error {errors} in {rows_named(table, rows[found])}."


def _notes_on_codes(table: Table, column: int, rows: Ints) -> list[str]:
    if not table.columns[column].coding:
        return []
    values = Values(table.columns[column].take(rows), table.names[column])
    if not (found := values.doubtful).any():
        return []
    return [
        f"Column '{values.name}' has {listing(values.described(found))} in {rows_named(table, rows[found[values.places]])}, "
        "read as a real number. If that stands for no answer, correct the file."
    ]


def notes_on_asides(table: Table) -> Iterator[str]:
    """Titles over a header go without saying."""
    kinds: dict[str, list[str]] = {}
    for aside in table.asides:
        if aside.what != "a title" or not table.header.rows:
            kinds.setdefault(aside.what, []).append(str(aside.number))
    for what, numbers in kinds.items():
        rows = f"Row {numbers[0]} was" if len(numbers) == 1 else f"Rows {listing(numbers)} were"
        yield f"{rows} left out, as {what}."


def _repeated_headers(table: Table) -> Ints:
    header = table.header.rows[-1] if table.header.rows else []
    same = np.full(len(table), any(isinstance(cell, str) and cell for cell in header))
    for cell, column in zip(header, table.columns, strict=False):
        if same.any():
            same &= flags(pc.equal(column.text, as_text(cell)))
    return np.flatnonzero(same)


def _totals(
    table: Table,
    rows: Ints,
    values: dict[str, Floats],
    words: list[int],
    agreed: bool | None,
    notes: list[str],
) -> Ints:
    """With `agreed`, the doubtful ones are totals too; and if there are none at all, the last row is."""
    last, rows = rows[-1:], rows[values["size"][rows] >= 0]
    if len(rows) < 3:
        return last if agreed else rows[:0]
    called, bare = np.zeros(len(rows), dtype=bool), np.zeros(len(rows), dtype=bool)
    for k in words:
        column = table.columns[k].take(rows)
        found_here = column.matches(totals.CALLED_A_TOTAL)
        # A word that every row has, such as the Total of a column for sex, sets none apart.
        if found_here.any() and not found_here.all():
            called |= found_here
            bare |= column.matches(totals.ONLY_A_TOTAL)
    size = values["size"][rows]
    sure, doubt = totals.named_totals(size, called, bare) if called.any() else (rows[:0], None)
    found = [rows[sure]]
    if doubt:
        if not agreed:
            raise MaybeTotals(table, rows[doubt.rows], doubt.why)
        found.append(rows[doubt.rows])
    rows = np.setdiff1d(rows, np.concatenate(found), assume_unique=True)
    y = np.nan_to_num(values["y"][rows]) if "y" in values else None
    if doubt := totals.unnamed_totals(values["size"][rows], y):
        if not (agreed or _is_unlabelled(table, rows, doubt.rows)):
            raise MaybeTotals(table, rows[doubt.rows], doubt.why)
        found.append(rows[doubt.rows])
    elif len(rows) and (top := totals.hint_of_levels(values["size"][rows])) is not None:
        notes.append(
            f"Other rows add up to the size in row {table.numbers[rows[top]]}, or to a multiple of it. "
            "All were kept: if some are totals of others, filter the rows by their level."
        )
    every = np.sort(np.concatenate(found))
    return last if agreed and not len(every) else every


def _is_unlabelled(table: Table, rows: Ints, sums: Ints) -> bool:
    """Whether the sum is the last row, and lacks the name that the row above it has."""
    if sums.tolist() != [len(rows) - 1]:
        return False
    above, last = (
        [cell for k, cell in enumerate(table.row(int(row))) if cell and k not in table.numeric]
        for row in rows[-2:]
    )
    return bool(above) and not last


def _labels(table: Table, column: int, rows: Ints, notes: list[str]) -> list[str]:
    cells = table.columns[column].take(rows)
    text = cells.text
    if cells.matches(r"[\r\n]").any():
        text = pc.replace_substring_regex(text, r"\s*[\r\n]\s*", " ")
    labels: list[str] = text.to_pylist()
    for note in _notes_on_errors(table, [column], rows):
        notes.append(f"{note} The row's number stands in for the label.")
        text = pc.if_else(cells.errors(), "", text)
    for k in np.flatnonzero(flags(pc.equal(text, ""))):
        labels[k] = f"row {table.numbers[rows[k]]}"
    counts = pc.value_counts(text.filter(pc.not_equal(text, "")))
    if len(twice := counts.field("values").filter(pc.greater(counts.field("counts"), 1))):
        first = twice[0].as_py()
        verb = "does" if len(twice) == 2 else "do"
        others = f", and so {verb} {counted(len(twice) - 1, 'other')}" if len(twice) > 1 else ""
        notes.append(
            f"The label '{first[:40]}' repeats ({rows_named(table, rows[flags(pc.equal(text, first))])}){others}. "
            "Each row is a unit of its own: check that none is listed twice."
        )
    return labels


def notes_on_flags(table: Table, column: int, rows: Ints) -> list[str]:
    if not len(rows):
        return []
    marks = pc.unique(
        pc.replace_substring_regex(table.columns[column].take(rows).text, FLAG, r"\2")
    )
    named = listing([f"'{mark.strip()}'" for mark in marks.to_pylist()])
    return [
        f"Column '{table.names[column]}' has numbers with the {'flags' if len(marks) > 1 else 'flag'} {named} "
        f"({rows_named(table, rows)}). They were read without them."
    ]


def _typed(
    table: Table,
    column: int,
    rows: Ints,
    read: Floats | None,
    decimal: str | None,
    roles: Mapping[str, int],
) -> Any:
    """Numbers if every cell is one or is missing, and otherwise text. Codes such as 007 stay text."""
    cells = table.columns[column].take(rows)
    if (
        read is None
        and column in table.numeric
        and not cells.matches(r"^(0[0-9]+|[0-9]{16,})$").any()
    ):
        numbers = table.parsed(column)
        with suppress(Ambiguous):
            try:
                mark = decimal or table.decimal_mark([column], rows)
            except Ambiguous:
                mark = table.decimal_mark([column, *roles.values()], rows)
            gaps = cells.text.filter(np.isnan(numbers.under(mark)[rows]))
            if set(pc.unique(pc.utf8_lower(gaps)).to_pylist()) <= MISSING:
                read = numbers.under(mark)
    if read is None:
        return cells.text.to_pandas()
    values = read[rows]
    whole = np.isfinite(values).all() and np.abs(values).max() < 2**53 and not (values % 1).any()
    return values.astype(np.int64) if whole else values
