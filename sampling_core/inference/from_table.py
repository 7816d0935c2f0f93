"""Estimates from a collected table alone, with no frame and no design object."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from .. import limits, thresholds
from ..errors import BadInput
from ..estimators.totals.catalogue import ESTIMATORS, HT
from ..estimators.variances.catalogue import ULTIMATE, VARIANCES
from ..numerics.arrays import Bools, Floats, Ints, quotient
from ..numerics.notation import counted, listing
from ..populations.columns import checked_where
from ..populations.groups import ranked
from . import nonresponse
from .estimate import Estimate, Total, WeightedRows, check_request, estimate_from

if TYPE_CHECKING:
    from ..populations.reading.collected import Collected

Heading = str | int
"""A column's name, or its position from 0."""
Where = Mapping[Any, Any]


def estimate(
    table: Any,
    y: Heading | Where,
    weight: Heading,
    *,
    strata: Heading | None = None,
    cluster: Heading | None = None,
    statistic: str = "total",
    domain: Where | None = None,
    missing: str = "refuse",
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
    domain
        The part of the population to estimate for, such as {"Region": ["North", "East"]}.
    missing
        "reweight" lets the answers in each stratum stand in for its blanks.
    reading
        `sheet`, `header`, `decimal`, `delimiter` and `encoding`, as in `read_population`.

    Examples
    --------
    >>> found = estimate({"y": [1, 2, 6], "w": [10, 10, 20]}, "y", "w", statistic="mean")
    >>> found.value, found.total, found.degrees_of_freedom
    (3.75, 150.0, 2)
    """
    from ..populations.reading.collected import Collected

    y_columns = y if isinstance(y, Mapping) else [y]
    wanted = [*y_columns, weight, strata, cluster, *checked_where(domain)]
    if y is None or (isinstance(y, Mapping) and not y) or weight is None:
        raise BadInput("Name the columns that hold y and the weights.")
    collected = Collected.read(table, wanted, reading)
    return estimate_in(collected, y, weight, strata, cluster, statistic, domain, missing)


def estimate_in(
    table: "Collected",
    y: Heading | Where,
    weight: Heading,
    strata: Heading | None,
    cluster: Heading | None,
    statistic: str,
    domain: Where | None,
    missing: str,
) -> Estimate:
    check_request(statistic, missing)
    table.require_no_totals()
    rows = _TableRows(table, weight, strata, cluster)
    values = table.indicator(y) if isinstance(y, Mapping) else table.numbers(y)
    if np.nanmax(np.abs(values), initial=0) > limits.LARGEST_Y / max(rows.weights.max(), 1):
        raise BadInput(
            f"y times its weight is past {limits.LARGEST_Y:g} and would overflow. Give y in larger units."
        )
    inside, notes = table.matching(domain or {}), list(dict.fromkeys(table.notes))
    return estimate_from(rows, values[rows.used], statistic, missing, notes, inside[rows.used])


class _TableRows(WeightedRows):
    """The rows that have a weight. As in R, the clusters of the others still count in the variance."""

    estimator = ESTIMATORS[HT]
    variance_estimator = VARIANCES[ULTIMATE]
    with_replacement = True

    def __init__(
        self, table: "Collected", weight: Heading, strata: Heading | None, cluster: Heading | None
    ) -> None:
        weights, count = _weights(table, weight), len(table)
        self.strata, stratum = ["the sample"], np.zeros(count, dtype=np.intp)
        if strata is not None:
            keys, stratum = _groups(table, strata, "stratum")
            self.strata = [f"stratum {key}" for key in keys]
        own = np.arange(count) if cluster is None else _groups(table, cluster, "cluster")[1]
        nested, number = np.unique(stratum * count + own, return_inverse=True)
        self._table, self.used = table, np.flatnonzero(weights)
        self.weights = weights[self.used]
        self.stratum = stratum[self.used]
        self._cluster = number[self.used]
        self.certain = np.zeros(len(self.used), dtype=bool)
        self._stratum_of_cluster, self._clusters = nested // count, len(np.unique(self._cluster))
        self._freedom = self._clusters - len(np.unique(self.stratum))
        self._noun = "row" if len(nested) == count else "cluster"
        self._lonely = [
            self.strata[h] for h in np.flatnonzero(np.bincount(self._stratum_of_cluster) == 1)
        ]
        if self._lonely:
            self.no_interval = (
                f"There is no interval, because a single {self._noun} in {listing(self._lonely, most=4)} cannot show how much "
                "the draws there vary: join it to a similar stratum."
            )

    def total(self, y: Floats) -> Total:
        terms, strata = np.zeros(len(self._table)), self._stratum_of_cluster
        terms[self.used] = self.weights * y
        totals = np.bincount(self._cluster, terms[self.used], len(strata))
        counts = np.bincount(strata)
        deviations = totals - (np.bincount(strata, totals) / counts)[strata]
        variance = quotient(counts * np.bincount(strata, deviations**2), counts - 1.0).sum()
        return Total(math.fsum(terms), float(variance), self._freedom, np.arange(len(terms)), terms)

    def filled(self, y: Floats, classes: Ints) -> nonresponse.Filled:
        return nonresponse.filled(y, self.weights, classes, np.ones(len(y)))

    def lacking(self, rows: Ints) -> str:
        return f"y is blank in {self._table.rows(self.used[rows])}."

    def warnings(self, seen: Bools) -> Iterator[str]:
        if self._lonely:  # there is no interval to doubt
            return
        held = len(np.unique(self._cluster[seen]))
        if held < min(thresholds.FEW_CLUSTERS, self._clusters):
            yield f"The estimate rests on {counted(held, self._noun)}, so its interval is likely to be too short: use a wider domain."
        if self.weights.min() == 1 < self.weights.max():
            yield (
                "Rows with a weight of 1 were taken for certain, but count here as drawn by chance, so the interval "
                "tends to be too long: use the design's own estimate if you have it."
            )


def _weights(table: "Collected", column: Heading) -> Floats:
    weights = table.numbers(column)
    for fault, rows in (("blank", np.isnan(weights)), ("negative", weights < 0)):
        if rows.any():
            raise BadInput(
                f"The weight is {fault} in {table.rows(np.flatnonzero(rows))}. Correct the table."
            )
    if not weights.any():
        raise BadInput("Every weight is zero.")
    return weights


def _groups(table: "Collected", column: Heading, noun: str) -> tuple[list[Any], Ints]:
    codes, present = table.texts(column).factorize()
    keys, places = ranked(present)
    if keys[-1] == "":
        rows = np.flatnonzero(places[codes] == len(keys) - 1)
        raise BadInput(f"The {noun} is blank in {table.rows(rows)}. Every row needs one.")
    return keys, places[codes]
