"""A table of what was collected in the field, in which a blank is a missing answer."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...errors import BadInput
from ...numerics.arrays import Bools, Floats, Ints
from ...numerics.checks import unknown
from ..columns import checked_where, rows_where
from .grid import flags
from .numbers import MISSING, check_decimal
from .table import Table, read_table
from .totals import ONLY_A_TOTAL
from .units import notes_on_asides, notes_on_flags, rows_named

_YES_AND_NO = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
_READING = ("sheet", "header", "delimiter", "encoding", "decimal")


class Collected:
    """Columns go by name or by position from 0. `notes` grows with what is worth a second look."""

    def __init__(self, table: Table, decimal: str | None = None) -> None:
        check_decimal(decimal)
        if not len(table):
            raise BadInput("The table has no rows.")
        self.table, self._decimal = table, decimal
        self.notes = list(notes_on_asides(table))
        for column in table.overflow:
            if len(rows := np.flatnonzero(column.filled())):
                raise BadInput(
                    f"There are more cells than the header has in {self.rows(rows)}, so the columns may have "
                    "shifted. Put cells that hold a comma in quotation marks."
                )

    @classmethod
    def read(
        cls, file: Any, wanted: Sequence[Any], reading: Mapping[str, Any], *, whole: bool = False
    ) -> "Collected":
        """Of a DataFrame, only the `wanted` columns are kept, unless the `whole` is asked for."""
        for name in reading.keys() - set(_READING):
            raise unknown("argument", name, _READING)
        names = list(dict.fromkeys(name for name in wanted if name is not None))
        if not all(isinstance(name, str | int) for name in names):
            raise BadInput("Give each column by its name, or by its position from 0.")
        if isinstance(file, Mapping):
            if len({np.size(cells) for cells in file.values()}) > 1:
                raise BadInput("The table's columns differ in length.")
            file = pd.DataFrame(file)
        if (
            isinstance(file, pd.DataFrame)
            and not whole
            and all(isinstance(name, str) and name in file for name in names)
        ):
            file = file[names].reset_index(drop=True)
        layout = {name: value for name, value in reading.items() if name != "decimal"}
        return cls(read_table(file, wanted=names, **layout), reading.get("decimal"))

    def __len__(self) -> int:
        return len(self.table)

    def rows(self, places: Ints) -> str:
        return rows_named(self.table, places)

    def name(self, column: str | int) -> str:
        return self.table.names[self.table.find(column)]

    def _text(self, column: str | int) -> Any:
        place = self.table.find(column)
        if place >= len(self.table.columns):
            raise BadInput(f"The column '{self.name(column)}' is empty.")
        return self.table.columns[place].text

    def texts(self, column: str | int) -> "pd.Series[str]":
        texts: pd.Series[str] = self._text(column).to_pandas()
        return texts

    def _missing(self, column: str | int) -> Bools:
        return flags(pc.is_in(pc.utf8_lower(self._text(column)), pa.array(sorted(MISSING))))

    def numbers(self, column: str | int, rows: Ints | None = None) -> Floats:
        """NaN where there is no answer, and 1 and 0 for yes and no. Only `rows` have to be readable."""
        table, text = self.table, self._text(column)
        rows = np.arange(len(table)) if rows is None else rows
        parsed = table.parsed(place := table.find(column))
        values = parsed.under(self._decimal or table.decimal_mark([place], rows)).copy()
        words = rows[(np.isnan(values) & ~self._missing(column))[rows]]
        values[words] = [
            _YES_AND_NO.get(word.lower(), np.nan) for word in text.take(words).to_pylist()
        ]
        for row in words[np.isnan(values[words])][:1]:
            raise BadInput(
                f"Row {table.numbers[row]}, column '{table.names[place]}' is '{text[row].as_py()[:30]}', which is "
                "not a number. Leave the cell blank if there is no answer."
            )
        self.notes += notes_on_flags(table, place, rows[parsed.flagged[rows]])
        return values

    def matching(self, where: Mapping[Any, Any]) -> Bools:
        chosen = np.ones(len(self), dtype=bool)
        for column, wanted in checked_where(where).items():
            chosen &= rows_where(self.texts(column), wanted, self.name(column))
        return chosen

    def indicator(self, where: Mapping[Any, Any]) -> Floats:
        """1 where the row matches, 0 where it does not, and NaN where it has no answer."""
        missing = np.logical_or.reduce([self._missing(column) for column in where])
        chosen = self.matching(where)
        return np.where(missing & ~chosen, np.nan, chosen)

    def require_no_totals(self) -> None:
        for column in self.table.columns if self.table.grid.names is None else ():
            found = np.flatnonzero(column.matches(ONLY_A_TOTAL))
            if 0 < len(found) < len(self) / 2:
                raise BadInput(
                    f"There seems to be a total in {self.rows(found)}. Every row must be a sampled unit: "
                    "take the totals out, or rename the unit."
                )
