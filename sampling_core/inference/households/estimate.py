"""From a table with a row for each household to an estimate, by the one path."""

import numpy as np

from ..design_answers import FrameOrAnswers, Sources
from ..estimate import estimate_from
from ..question import Heading, Wanted
from ..result import Estimate
from ..table_answers import TableAnswers, table_of
from .placing import placed
from .visits import Visits
from .weighting import HouseholdRows, found_column

WHOLE_VILLAGES = (
    "The table has only one row for each cluster, so each was taken for the total of a whole village. "
    "For a proportion or a mean of households, it needs a row for each household."
)


def from_households(
    visits: Visits, given: Sources, found: Heading | bool | None, request: Wanted
) -> Estimate | None:
    """None if the table has a row for each cluster, and so holds the villages' own totals."""
    table = table_of(given.collected, [], given.reading, given.no_answer, whole=True)
    table.require_no_totals()
    places = placed(visits, table, given.label)
    if visits.asked.per_cluster > 1 and np.bincount(places.cluster).max() == 1 and not found:
        return None
    if found is None or isinstance(found, bool):
        found = None if found is False else found_column(table)
    rows = HouseholdRows(visits, table, places, found, request.missing)
    answers = TableAnswers(table, rows.units, rows.values(given.y))
    columns = FrameOrAnswers(visits.selection, visits.units[places.cluster], answers)
    conditions = [columns.condition(*item) for item in (request.domain or {}).items()]
    if request.missing == "refuse":  # a blank there may be a question that was never asked
        conditions = [condition.without_unknown() for condition in conditions]
    grouping = None if request.by is None else columns.grouping(request.by)
    of_places = [*places.columns, *([] if found is None else [found])]
    question = answers.question(given.y, conditions, grouping, of_places)
    notes = [*question.notes, *rows.notes, *columns.notes]
    return estimate_from(rows, question._replace(notes=notes), request)
