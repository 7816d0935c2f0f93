"""The public reader."""

import os
import warnings
from collections.abc import Mapping
from typing import IO, TYPE_CHECKING, Any, TypeAlias

from ...errors import BadInput
from ..columns import checked_where
from ..population import Population

if TYPE_CHECKING:
    import pandas as pd

File: TypeAlias = "str | os.PathLike[str] | bytes | IO[bytes] | IO[str] | pd.DataFrame"
Column = str | int


def read_population(
    file: File,
    size: Column | None = None,
    y: Column | None = None,
    label: Column | None = None,
    *,
    prn: Column | None = None,
    where: Mapping[Column, Any] | None = None,
    sheet: str | int | None = None,
    header: int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    total_row: bool | None = None,
    skip_bad_rows: bool = False,
) -> Population:
    """Read a table with a row for each unit: CSV, TSV, xlsx, xls, ods, SPSS, Stata or Parquet.

    Parameters
    ----------
    file
        A path, bytes, an open file, or a pandas DataFrame.
    size, y, label, prn
        Columns, by name or by position from 0. If `size` is left out, the columns called size, y,
        label and prn are used, or else the only column of numbers that is no code.
    where
        Keep only the rows with this value, or one of these values, in each of these columns.
    sheet, header, decimal, delimiter, encoding, total_row
        Found from the file if left out. `header` is a row number from 1, or 0 for no header. Where
        the file is ambiguous, the error says which of these to give.
    skip_bad_rows
        Leave out unusable rows in place of refusing. Whatever is left out is named in a warning.
    """
    # Arrow is slow to import, and nothing else in the library needs it.
    from .guesses import is_named_as_no_measure, measures
    from .table import read_table
    from .units import Roles, population_from

    given = {"size": size, "y": y, "label": label, "prn": prn}
    wanted = [column for column in (*given.values(), *checked_where(where)) if column is not None]
    table = read_table(
        file, sheet=sheet, encoding=encoding, delimiter=delimiter, header=header, wanted=wanted
    )
    places = {role: table.find(column) for role, column in given.items() if column is not None}
    if size is None:
        names = [name.casefold() for name in table.names]
        places = {role: table.find(role) for role in given if role in names} | places
        free = [column for column in table.numeric if column not in places.values()]
        candidates = [column for column in free if column in measures(table)]
        if len(free) == 1 and not is_named_as_no_measure(table, free[0]):
            candidates = free
        if "size" not in places and len(candidates) != 1:
            raise BadInput(
                f"Say which column holds the sizes, with size=. The columns are: {', '.join(table.names[:30])}."
            )
        places.setdefault("size", candidates[0] if candidates else 0)
    reading = population_from(
        table,
        Roles(**places),
        where=where,
        decimal=decimal,
        total_row=total_row,
        skip_bad_rows=skip_bad_rows,
    )
    for note in reading.notes:
        warnings.warn(note, stacklevel=2)
    return reading.population
