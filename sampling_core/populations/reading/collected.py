"""A table of what was collected in the field, in which a blank is a missing answer."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...errors import Ambiguous, BadInput
from ...numerics.arrays import Bools, Floats, Ints
from ...numerics.checks import unknown
from ...numerics.notation import counted, listing
from ..columns import cell_text, checked_where, nothing_chosen, one_or_more
from .answer_column import AnswerColumn, NoAnswer, checked_no_answer
from .codes import amounts
from .grid import Column
from .number_columns import numbers_in
from .numbers import check_decimal
from .table import Table, read_table
from .totals import ONLY_A_TOTAL
from .units import notes_on_asides, notes_on_flags, rows_named

_LAYOUT = ("sheet", "header", "delimiter", "encoding")
_NO_RESPONSE = "^(Survey Preview|Survey Test|Spam)$"
_READING = (*_LAYOUT, "decimal", "several_choices")


class Collected:
    """Columns go by name or by position from 0. `notes` grows with what is worth a second look.

    `no_answer` holds the words, labels and codes that are no answer: None if nobody has said, and
    an empty list if every value is a real answer. With `several_choices`, a cell that lists a
    wanted value among others matches it.
    """

    def __init__(
        self,
        table: Table,
        decimal: str | None = None,
        *,
        no_answer: NoAnswer = None,
        several_choices: bool | None = None,
    ) -> None:
        check_decimal(decimal)
        if several_choices not in (None, True, False):
            raise BadInput("Give several_choices as True or False.")
        if not len(table):
            raise BadInput("The table has no rows.")
        self.table, self._decimal = table, decimal
        self._no_answer, self._several_choices = checked_no_answer(no_answer), several_choices
        self._questions: dict[int, AnswerColumn] = {}
        self.notes = list(notes_on_asides(table))
        for column in table.overflow:
            if len(rows := np.flatnonzero(column.filled())):
                raise BadInput(
                    f"There are more cells than the header has in {self.rows(rows)}, so the columns may have "
                    "shifted. Put cells that hold a comma in quotation marks."
                )
        self._note(self._notes_on_previews())

    def _notes_on_previews(self) -> Iterator[str]:
        """Qualtrics exports trial runs and spam along with the responses."""
        for name, column in zip(self.table.names, self.table.columns, strict=False):
            if name == "Status" and (found := column.matches(_NO_RESPONSE)).any():
                yield (
                    f"The column 'Status' marks {self.rows(np.flatnonzero(found))} as a preview, a test or spam. "
                    "Such rows count like the others, so take them out if they are no real responses."
                )

    @classmethod
    def read(
        cls,
        file: Any,
        wanted: Sequence[Any],
        reading: Mapping[str, Any],
        *,
        whole: bool = False,
        no_answer: NoAnswer = None,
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
        layout = {name: value for name, value in reading.items() if name in _LAYOUT}
        return cls(
            read_table(file, wanted=names, **layout),
            reading.get("decimal"),
            no_answer=no_answer,
            several_choices=reading.get("several_choices"),
        )

    def __len__(self) -> int:
        return len(self.table)

    def rows(self, places: Ints) -> str:
        return rows_named(self.table, places)

    def name(self, column: str | int) -> str:
        return self.table.names[self.table.find(column)]

    def _column(self, column: str | int) -> Column:
        place = self.table.find(column)
        if place >= len(self.table.columns):
            raise BadInput(f"The column '{self.name(column)}' is empty.")
        return self.table.columns[place]

    def _question(self, column: str | int) -> AnswerColumn:
        if (place := self.table.find(column)) not in self._questions:
            # A file with semicolons between its cells has them because its commas are decimal.
            decimal = self._decimal or ("," if self._has_decimal_commas(place) else None)
            self._questions[place] = AnswerColumn(
                self._column(place), self.name(place), decimal, self._no_answer
            )
        return self._questions[place]

    def _has_decimal_commas(self, place: int) -> bool:
        return self.table.grid.delimiter == ";" and not self._column(place).matches(r"\d\.").any()

    def _note(self, notes: Iterable[str]) -> None:
        self.notes += [note for note in notes if note not in self.notes]

    def _all_or(self, rows: Ints | None) -> Ints:
        return np.arange(len(self)) if rows is None else rows

    def texts(self, column: str | int) -> "pd.Series[str]":
        texts: pd.Series[str] = self._column(column).text.to_pandas()
        return texts

    def numbers(self, column: str | int, rows: Ints | None = None) -> Floats:
        """For weights and counts, where 99 is 99. NaN for a blank. Only `rows` have to be readable."""
        rows = self._all_or(rows)
        cells, parsed = self._column(column), self.table.parsed(self.table.find(column))
        if not cells.coding and not np.isnan(parsed.under(self._decimal or ".")[rows]).any():
            return self._parsed(column, rows)  # spares a search for the distinct values
        question = self._question(column)
        self._refuse_errors(question, rows, question.marked(), "")
        values, words = self._amounts(column, rows, question.blank | question.declared)
        if len(words):
            raise self._not_a_number(question, words[0])
        return values

    def answers(self, column: str | int, rows: Ints | None = None) -> Floats:
        """For y: NaN where there is no answer, and 1 and 0 for yes and no."""
        rows, question = self._all_or(rows), self._question(column)
        self._refuse_errors(question, rows, question.listed)
        values, words = self._amounts(column, rows, question.unanswered)
        if len(words):
            raise self._no_numbers(question, words)
        self._note(question.doubts(rows, question.marked(), "a real number"))
        none = question.worded("none".__eq__) & question.blank & ~question.listed
        if question.is_numeric and len(found := rows[none[question.places[rows]]]):
            self._note(
                [
                    f"The column '{question.name}' has 'None' in {self.rows(found)}, counted here as no answer. "
                    "If it means zero, write 0 there."
                ]
            )
        return values

    def _parsed(self, column: str | int, rows: Ints) -> Floats:
        parsed = self.table.parsed(place := self.table.find(column))
        self._note(notes_on_flags(self.table, place, rows[parsed.flagged[rows]]))
        return parsed.under(self._decimal or self.table.decimal_mark([place], rows)).copy()

    def _amounts(self, column: str | int, rows: Ints, gone: Bools) -> tuple[Floats, Ints]:
        """NaN for the values that are `gone`. Also the rows that hold some other word."""
        question = self._question(column)
        absent = gone[question.places]
        values = self._parsed(column, rows[~absent[rows]])
        if question.coding and (gone & question.labelled & ~question.declared).any():
            ignored = question.codes.filter(gone).to_pylist()
            values = numbers_in(amounts(question.coding, ignored)).under(self._decimal or ".")
        if (words := np.isnan(values) & ~absent).any():
            values[words] = question.truth[question.places[words]]
        values[absent] = np.nan
        self._note(question.notes_on_declared(rows))
        return values, rows[(np.isnan(values) & ~absent)[rows]]

    def _cell(self, question: AnswerColumn, row: int) -> str:
        text = question.names[question.places[row]].as_py()
        return f"Row {self.table.numbers[row]}, column '{question.name}' is '{text[:30]}'"

    def _not_a_number(self, question: AnswerColumn, row: int) -> BadInput:
        return BadInput(
            f"{self._cell(question, row)}, which is not a number. Leave the cell blank if there is no answer."
        )

    def _no_numbers(self, question: AnswerColumn, rows: Ints) -> BadInput:
        """A question if a few words stand among numbers."""
        words = question.held(rows)
        if len(others := rows[~question.stray_words[question.places[rows]]]):
            return self._not_a_number(question, others[0])
        named = [f"'{word[:30]}'" for word in map(str, question.arguments(words))]
        return Ambiguous(
            f"{self._cell(question, rows[0])}, which is not a number. "
            f"{'Does' if len(named) == 1 else 'Do'} {listing(named)} mean that there is no answer? "
            "If not, correct the table.",
            "no_answer",
            {question.offer(words): "no answer"},
        )

    def _refuse_errors(
        self, question: AnswerColumn, rows: Ints, allowed: Bools, way_out: str | None = None
    ) -> None:
        errors = question.errors & ~allowed
        if not len(found := rows[errors[question.places[rows]]]):
            return
        if way_out is None:
            offer = list(question.offer(question.held(found)))
            way_out = f", or count such cells as no answer (no_answer={offer!r})"
        others = f" The column also has errors in {self.rows(found[1:])}." if found[1:].size else ""
        raise BadInput(
            f"{self._cell(question, found[0])}, an error cell: a formula in the spreadsheet failed there.{others} "
            f"Correct the file{way_out}."
        )

    def matching(self, where: Mapping[Any, Any]) -> Bools:
        """Case and spacing never count, and a code and its label name the same value."""
        return self._matching(self._chosen(where))

    def _chosen(
        self, where: Mapping[Any, Any], *, surely: bool = False
    ) -> list[tuple[AnswerColumn, Bools]]:
        found = []
        for column, wanted in checked_where(where).items():
            question = self._question(column)
            if not (values := one_or_more(wanted)):
                raise nothing_chosen(question.name)
            chosen = question.any_named(values)
            for value in values:
                chosen |= self._listing(question, value, chosen, surely=surely)
            found.append((question, chosen))
        return found

    def _listing(
        self, question: AnswerColumn, value: object, chosen: Bools, *, surely: bool
    ) -> Bools:
        """The cells that count because they list this value among others. It has to occur somewhere."""
        among = question.marked()
        if self._several_choices is not False:
            among = question.listing_among_others(value, surely=surely)
        if among.any() and self._several_choices:
            return among
        shown = f"'{cell_text(value)[:40]}'"
        if among.any() and not question.named(value).any():
            raise Ambiguous(
                f"The column '{question.name}' has {shown} only in cells that list several choices. Should those count?",
                "several_choices",
                {True: "every cell that lists it"},
            )
        named = question.required([value])
        if question.coding and (shared := named & question.labelled).sum() > 1 and shown != "''":
            codes = listing(question.described(shared))
            self._note([f"In the column '{question.name}', {shown} stands for {codes} together."])
        if count := int((among & ~chosen)[question.places].sum()):
            self._note(
                [
                    f"Only the cells of '{question.name}' that hold {shown} alone were counted. "
                    f"{counted(count, 'more cell lists', 'more cells list')} it among other choices, and "
                    "can be counted too (several_choices=True)."
                ]
            )
        return question.marked()

    def _matching(self, conditions: list[tuple[AnswerColumn, Bools]]) -> Bools:
        matches, may_match = np.ones(len(self), dtype=bool), np.ones(len(self), dtype=bool)
        for question, chosen in conditions:
            matches &= chosen[question.places]
            may_match &= (chosen | question.errors)[question.places]
        # An error does no harm in a row that another condition rules out.
        for question, chosen in conditions:
            self._refuse_errors(question, np.flatnonzero(may_match), chosen | question.listed)
        return matches

    def indicator(self, where: Mapping[Any, Any], rows: Ints | None = None) -> Floats:
        """1 where the row matches, 0 where it does not, and NaN where it has no answer."""
        rows = self._all_or(rows)
        # Of several columns, several_choices may be meant for only one.
        surely = bool(self._several_choices) and len(checked_where(where)) == 1
        matches, missing = np.ones(len(self), dtype=bool), np.zeros(len(self), dtype=bool)
        for question, chosen in self._chosen(where, surely=surely):
            self._refuse_errors(question, rows, chosen | question.listed)
            self._note(question.doubts(rows, chosen, "an answer other than the one you chose"))
            self._note(question.notes_on_declared(rows, chosen))
            matches &= chosen[question.places]
            missing |= (question.unanswered & ~chosen)[question.places]
        return np.where(missing, np.nan, matches)

    def unknown(self, column: str | int, wanted: object = ()) -> Bools:
        """The rows whose domain or group is not known, apart from those that match `wanted`."""
        question = self._question(column)
        return np.asarray((question.unknown & ~question.any_named(wanted))[question.places])

    def declined(self, column: str | int) -> Bools:
        """The rows that are no answer by a word or a code. Unlike a blank, that shows they were asked."""
        question = self._question(column)
        return np.asarray((question.declared | question.listed)[question.places])

    def groups(self, column: str | int, *, loosely: bool = False) -> tuple[list[str], Ints]:
        """The distinct values in order, with a blank last as "", and each row's place among them.

        With `loosely`, values that differ only in case or spacing are one.
        """
        question = self._question(column)
        self._refuse_errors(question, self._all_or(None), question.listed)
        blank = question.empty | question.declared | question.errors
        if loosely or question.is_numeric:  # among words, a stratum may be called NA
            blank |= question.blank
        names, group = question.grouped(blank, loosely=loosely)
        return names, group[question.places]

    def choices(self, column: str | int) -> list[str]:
        """The distinct answers, or the single choices if cells list several."""
        return self._question(column).choices()

    def lists_several(self, column: str | int) -> bool:
        return self._question(column).separator is not None

    def suspects(self, column: str | int) -> list[str]:
        """Those of the `choices` that look like no answer."""
        question = self._question(column)
        found = question.suspects(self._all_or(None)) | question.errors | question.stray_words
        if not found.any():
            return []
        names, group = question.grouped(question.blank | question.declared, loosely=True)
        return [names[k] for k in np.unique(group[found]) if names[k]]

    def require_no_totals(self) -> None:
        for column in self.table.columns if self.table.grid.names is None else ():
            found = np.flatnonzero(column.matches(ONLY_A_TOTAL))
            if 0 < len(found) < len(self) / 2:
                raise BadInput(
                    f"There seems to be a total in {self.rows(found)}. Every row must be a sampled unit: "
                    "take the totals out, or rename the unit."
                )
