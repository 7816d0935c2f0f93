"""Estimates from a collected table alone, with no frame and no design object."""

from collections.abc import Mapping, Sequence
from typing import Any

from ..errors import BadInput
from .estimate import estimate_from
from .question import Heading, Wanted, Where
from .result import Estimate
from .table_answers import TableAnswers, columns_of, table_of
from .table_design import TableDesign
from .table_rows import TableRows


def estimate(
    table: Any,
    y: Heading | Where,
    weight: Heading | None = None,
    *,
    strata: Heading | Sequence[Heading] | None = None,
    cluster: Heading | Sequence[Heading] | None = None,
    statistic: str = "total",
    domain: Where | None = None,
    by: Heading | None = None,
    missing: str = "refuse",
    no_answer: Any = None,
    fpc: Heading | bool | None = None,
    population: float | Mapping[Any, float] | None = None,
    lonely: str = "fail",
    blank_weights: str = "refuse",
    **reading: Any,
) -> Estimate:
    """Estimate a total, a mean or a proportion from a sample's own table.

    Clusters, or else rows, are treated as drawn with replacement within strata, as R's `survey`
    does by default. Cluster names are nested in strata.

    Parameters
    ----------
    table
        A DataFrame, or a file of any kind that `read_population` takes.
    y
        A column; or, for a count or a proportion, a dictionary such as {"Tenure": "Owner"}.
    strata, cluster
        A column, or several, whose combinations are then the strata or the clusters.
    domain
        The part of the population to estimate for, such as {"Region": ["North", "East"]}. If a
        question was not put to everyone, these are the units that were asked.
    by
        A column. The result's `groups` then has an estimate for each of its values.
    missing
        "reweight" lets the answers in each stratum of the domain stand in for its missing ones.
    no_answer
        Words and codes that are no answer, such as ["Don't know", 99].
    fpc
        A column with each stratum's number of clusters in the population, or the fraction drawn. True takes
        each stratum's number of units from the sum of its weights.
    population
        In place of `fpc`: the number of units or clusters, or a dictionary of each stratum's. With either, the
        weights can be left out.
    lonely
        A stratum with one cluster leaves no interval. With "certainty" it adds no variance, and with
        "adjust" it is measured against the mean of all clusters.
    blank_weights
        "zero" is for the weights of a subsample, which are blank outside it.
    reading
        `sheet`, `header`, `decimal`, `delimiter` and `encoding`, as in `read_population`; and
        `several_choices`, for cells that list more than one answer.

    Examples
    --------
    >>> found = estimate({"y": [1, 2, 6], "w": [10, 10, 20]}, "y", "w", statistic="mean")
    >>> found.value, found.total, found.degrees_of_freedom
    (3.75, 150.0, 2)
    """
    if y is None or (isinstance(y, Mapping) and not y):
        raise BadInput("Name the column that holds y.")
    request = Wanted(statistic, missing, domain, by)
    layout = TableDesign(
        weight, _several(strata), _several(cluster), fpc, population, lonely, blank_weights
    )
    request.check()
    layout.check()
    wanted = [*columns_of(y), *layout.columns, *request.columns]
    collected = table_of(table, wanted, reading, no_answer, request=request)
    collected.require_no_totals()
    rows = TableRows(collected, layout.draws_in(collected), lonely)
    answers = TableAnswers(collected, rows.units, rows.values(y))
    conditions = [answers.condition(column, own) for column, own in (domain or {}).items()]
    if missing == "refuse":  # a blank there may be a question that was never asked
        conditions = [condition.without_unknown() for condition in conditions]
    grouping = None if by is None else answers.grouping(by)
    question = answers.question(y, conditions, grouping, layout.columns)
    return estimate_from(rows, question, request)


def _several(columns: Heading | Sequence[Heading] | None) -> list[Heading]:
    if isinstance(columns, list | tuple):
        return list(columns)
    return [] if columns is None else [columns]  # type: ignore[list-item]
