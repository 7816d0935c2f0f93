"""From what a caller gives with a design's sample to a question about its rows.

y comes from the frame, from values, or from a collected table. Domains and groups come from the frame where it
has the column, because the frame also places the units that did not answer.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import limits
from ..errors import BadInput
from ..numerics.arrays import Floats, Ints, distinct_units
from ..numerics.checks import finite_vector
from ..numerics.notation import counted
from ..populations.columns import (
    cell_text,
    error_cell,
    error_cells,
    find_column,
    folded,
    rows_where,
)
from ..populations.groups import cells_of, ranked
from ..schemes.base import Scheme
from .matching import Drawn, Matched, by_label, in_table, label_column, merged
from .question import Condition, Domain, Grouping, Heading, Inquiry, Wanted
from .table_answers import TableAnswers, columns_of, table_of, values_in

if TYPE_CHECKING:
    import pandas as pd


class Sources(NamedTuple):
    """The arguments of `Design.estimate` that say where the answers are."""

    y: Any
    collected: Any
    label: Heading | None
    no_answer: Any
    reading: Mapping[str, Any]

    def check(self) -> None:
        if self.collected is None and (self.reading or self.label is not None):
            raise BadInput(
                f"{next(iter(self.reading), 'label')} is no argument of estimate, unless it is for a collected table."
            )
        if self.collected is not None and self.y is None:
            raise BadInput("Say which column of the collected table holds y.")


def question_for(
    selection: Scheme, hits: Ints, given: Sources, request: Wanted
) -> tuple[Ints, Inquiry]:
    """The unit of each row, and the question."""
    drawn, answers = Drawn(selection, hits), None
    if given.collected is None:
        found = _from_values(selection, drawn, given)
    else:
        wanted = [*columns_of(given.y), given.label]
        table = table_of(
            given.collected,
            wanted,
            given.reading,
            given.no_answer,
            whole=given.label is None,
            request=request,
        )
        label = label_column(drawn.population, table) if given.label is None else given.label
        found = in_table(
            drawn, table, label, lambda rows: _numbers(values_in(table, given.y, rows))
        )
        answers = TableAnswers(table, found.source, found.y)
    columns = FrameOrAnswers(selection, found.units, answers)
    conditions = [columns.condition(*item) for item in (request.domain or {}).items()]
    grouping = None if request.by is None else columns.grouping(request.by)
    if answers:
        question = answers.question(given.y, conditions, grouping, [label])
    else:
        name = selection.population.roles.get("y") if given.y is None else given.y
        variable = f"“{name}”" if isinstance(name, str) else ""
        domain = Domain(len(found.y), conditions)
        question = Inquiry(found.y, domain, grouping=grouping, variable=variable)
    return found.units, question._replace(notes=[*question.notes, *found.notes, *columns.notes])


def _from_values(selection: Scheme, drawn: Drawn, given: Sources) -> Matched:
    """`y` is the frame's own, a column of the frame, a dictionary by label, or values in the order of the sample."""
    y, hits, distinct, notes = given.y, drawn.hits, distinct_units(drawn.hits), list[str]()

    def read(values: Any) -> Floats:
        flat = (
            np.ndim(values) == 1 if hasattr(values, "dtype") else isinstance(values, list | tuple)
        )
        words = flat and getattr(values, "dtype", np.dtype(object)).kind not in "iufb"
        if flat and len(values) and (given.no_answer is not None or (words and _has_words(values))):
            table = table_of({"y": list(values)}, ["y"], {}, given.no_answer)
            values = table.answers("y")
            notes.extend(table.notes)
        return _numbers(values)

    if y is None:
        found = merged(drawn, distinct, read(selection.population_y[distinct]))
    elif isinstance(y, str):
        cells = np.asarray(cells_of(drawn.population, y, "y"), dtype=object)
        found = merged(drawn, distinct, read(cells[distinct]))
    elif isinstance(y, Mapping):
        values = read(list(y.values()))
        found = by_label(drawn, [cell_text(key) for key in y], lambda rows: values[rows])
    elif len(values := read(y)) in (len(hits), len(distinct)):
        found = merged(drawn, hits if len(values) == len(hits) else distinct, values)
    else:
        raise BadInput(
            f"The sample has {counted(len(hits), 'unit')}, but there are {len(values):,} values of y. "
            "Give one for each, in the order of sample.units, with NaN for a missing answer."
        )
    return found._replace(notes=[*notes, *found.notes])


def _has_words(values: Any) -> bool:
    return any(isinstance(value, str) for value in values)


def _numbers(values: Any) -> Floats:
    found = finite_vector(values, "y", item="sample unit", may_miss=True)
    if (np.abs(found) > limits.LARGEST_Y).any():
        raise BadInput(
            f"A y is past ±{limits.LARGEST_Y:g}, too large to square for a variance. Give y in larger units."
        )
    return found


def frame_columns(selection: Scheme) -> list[str]:
    """Those that a domain may name. A design's strata are one, as in the sample's table."""
    names = selection.population.column_names
    return [*names, "stratum"] if selection.strata and "stratum" not in names else names


def frame_cells(selection: Scheme, name: str) -> "pd.Series[Any]":
    import pandas as pd  # slow to import

    table, strata = selection.population.table, selection.strata
    if name in table or not strata:
        return pd.Series(table[name])
    return pd.Series(np.array(strata.labels, dtype=object)[strata.number_of])


class FrameOrAnswers:
    """The columns that define domains and groups. `units` holds each row's position in the frame."""

    def __init__(self, selection: Scheme, units: Ints, answers: TableAnswers | None) -> None:
        self._selection, self._units, self._answers = selection, units, answers
        self.notes: list[str] = []

    def _in_frame(self, column: Heading) -> "pd.Series[Any] | None":
        """The frame's cells, unless the answers have a column of that name that says otherwise."""
        names, answers = frame_columns(self._selection), self._answers
        name = (
            answers.table.name(column) if answers and not isinstance(column, str) else str(column)
        )
        if answers and folded(name) not in map(folded, names):
            answers.require(column, names)
            return None
        cells = frame_cells(self._selection, names[find_column(name, names)])
        if answers and (differing := answers.differing(column, cells.iloc[self._units])):
            self.notes.append(
                f"The answers and the frame disagree on '{name}' for {counted(differing, 'unit')}. The answers' values were used."
            )
            return None
        return cells

    def condition(self, column: Heading, wanted: Any) -> Condition:
        cells = self._in_frame(column)
        if cells is None:
            assert self._answers
            return self._answers.condition(column, wanted)
        met = rows_where(cells, wanted, str(column))
        own, unknown = cells.iloc[self._units], np.zeros(len(self._units), dtype=bool)
        for row in np.flatnonzero(error_cells(own) & ~met[self._units])[:1]:
            whose = self._selection.population.name(self._units[row])
            raise error_cell(f"The frame's column '{column}'", own.iloc[row], whose)
        blank = np.asarray(own.isna() | own.isin([""])) & ~met[self._units]
        return Condition(met[self._units], unknown, met, blank, str(column), wanted)

    def grouping(self, column: Heading) -> Grouping:
        cells = self._in_frame(column)
        if cells is None:
            assert self._answers
            return self._answers.grouping(column)
        codes, values = cells.factorize(use_na_sentinel=False)
        keys, places = ranked(np.asarray(values, dtype=object))
        names, in_frame = [cell_text(key) or "(blank)" for key in keys], places[codes]
        return Grouping(str(column), names, in_frame[self._units], in_frame)
