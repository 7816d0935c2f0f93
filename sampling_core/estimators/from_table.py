"""Estimates from a collected table alone, with no frame and no design object."""

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from .. import limits
from ..errors import BadInput
from ..numerics.arrays import Bools, Floats, Ints, quotient
from ..numerics.notation import counted, listing
from ..populations.columns import checked_where
from ..populations.groups import ranked
from . import nonresponse
from .estimate import Estimate, is_mean
from .totals import HT
from .variances import ULTIMATE

if TYPE_CHECKING:
    from ..populations.reading.collected import Collected

Column = str | int
Where = Mapping[Any, Any]
_FEW_CLUSTERS = 5


class _Layout(NamedTuple):
    names: list[str]
    """Of the strata."""
    stratum: Ints
    cluster: Ints
    """Each row's. Clusters are numbered across all strata."""
    stratum_of_cluster: Ints

    def variance(self, terms: Floats) -> float:
        totals, strata = np.bincount(self.cluster, terms), self.stratum_of_cluster
        counts = np.bincount(strata)
        deviations = totals - (np.bincount(strata, totals) / counts)[strata]
        return float(quotient(counts * np.bincount(strata, deviations**2), counts - 1.0).sum())


def estimate(
    table: Any,
    y: Column | Where,
    weight: Column,
    *,
    strata: Column | None = None,
    cluster: Column | None = None,
    statistic: str = "total",
    domain: Where | None = None,
    missing: str = "refuse",
    **reading: Any,
) -> Estimate:
    """Estimate a total or a mean from a sample's own table.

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

    wanted = [
        *(y if isinstance(y, Mapping) else [y]),
        weight,
        strata,
        cluster,
        *checked_where(domain),
    ]
    if y is None or (isinstance(y, Mapping) and not y) or weight is None:
        raise BadInput("Name the columns that hold y and the weights.")
    collected = Collected.read(table, wanted, reading)
    return estimate_in(collected, y, weight, strata, cluster, statistic, domain, missing)


def estimate_in(
    table: "Collected",
    y: Column | Where,
    weight: Column,
    strata: Column | None,
    cluster: Column | None,
    statistic: str,
    domain: Where | None,
    missing: str,
) -> Estimate:
    mean, reweight = is_mean(statistic), nonresponse.reweights(missing)
    table.require_no_totals()
    weights, layout = _weights(table, weight), _layout(table, strata, cluster)
    values = table.indicator(y) if isinstance(y, Mapping) else table.numbers(y)
    inside, notes = table.matching(domain or {}), list(dict.fromkeys(table.notes))
    if np.nanmax(np.abs(values), initial=0) > limits.LARGEST_Y / max(weights.max(), 1):
        raise BadInput(
            f"y times its weight is past {limits.LARGEST_Y:g} and would overflow. Give y in larger units."
        )
    blank, used = np.isnan(values), weights > 0
    if reweight and (blank & used).any():
        classes = nonresponse.classes_of(layout.stratum[used], ~blank[used], layout.names)
        notes += classes.notes
    elif len(rows := np.flatnonzero(blank & inside & used)):
        raise nonresponse.refusal(f"y is blank in {table.rows(rows)}.")
    else:
        classes = None

    def terms(z: Floats | Bools, *, for_variance: bool = False) -> Floats:
        own = np.where(inside & used, z, 0.0)
        if classes:
            given = np.where(blank, np.nan, own)[used]
            found = nonresponse.filled(given, weights[used], classes.number_of, np.ones(len(given)))
            own[used] = found.for_variance if for_variance else found.for_total
        return np.asarray(weights * own)

    total, count = math.fsum(terms(values)), math.fsum(terms(inside))
    if not (seen := inside & used & ~blank).any():
        raise BadInput("No row with an answer and a weight lies in the domain.")
    varying = (values - total / count) / count if mean else values
    freedom = len(np.unique(layout.cluster[used])) - len(np.unique(layout.stratum[used]))
    variance = layout.variance(terms(varying, for_variance=True))
    notes += _doubts(layout, weights, values, seen, variance)
    return Estimate(
        total,
        variance,
        HT,
        ULTIMATE,
        tuple(notes),
        freedom,
        np.arange(len(table)),
        terms(values),
        statistic,
        count if mean else 1.0,
    )


def _weights(table: "Collected", column: Column) -> Floats:
    weights = table.numbers(column)
    for fault, rows in (("blank", np.isnan(weights)), ("negative", weights < 0)):
        if rows.any():
            raise BadInput(
                f"The weight is {fault} in {table.rows(np.flatnonzero(rows))}. Correct the table."
            )
    if not weights.any():
        raise BadInput("Every weight is zero.")
    return weights


def _groups(table: "Collected", column: Column, noun: str) -> tuple[list[Any], Ints]:
    codes, present = table.texts(column).factorize()
    keys, places = ranked(present)
    if keys[-1] == "":
        rows = np.flatnonzero(places[codes] == len(keys) - 1)
        raise BadInput(f"The {noun} is blank in {table.rows(rows)}. Every row needs one.")
    return keys, places[codes]


def _layout(table: "Collected", strata: Column | None, cluster: Column | None) -> _Layout:
    names, stratum = ["the sample"], np.zeros(len(table), dtype=np.intp)
    if strata is not None:
        keys, stratum = _groups(table, strata, "stratum")
        names = [f"stratum {key}" for key in keys]
    own = np.arange(len(table)) if cluster is None else _groups(table, cluster, "cluster")[1]
    nested, number = np.unique(stratum * len(table) + own, return_inverse=True)
    return _Layout(names, stratum, number, nested // len(table))


def _doubts(
    layout: _Layout, weights: Floats, y: Floats, seen: Bools, variance: float
) -> Iterator[str]:
    noun = "row" if len(layout.stratum_of_cluster) == len(y) else "cluster"
    if lonely := [
        layout.names[h] for h in np.flatnonzero(np.bincount(layout.stratum_of_cluster) == 1)
    ]:
        yield (
            f"There is no interval, because a single {noun} in {listing(lonely, most=4)} cannot show how much "
            "the draws there vary: join it to a similar stratum."
        )
        return
    held = len(np.unique(layout.cluster[seen]))
    if np.ptp(y[seen]) == 0 and variance <= (1e-12 * y[seen][0]) ** 2:
        yield (
            f"Every y is {'the same' if y[seen][0] else 'zero'}, so the interval has no width and says nothing "
            "about the units that were missed: use a larger sample."
        )
    elif held < min(_FEW_CLUSTERS, len(np.unique(layout.cluster[weights > 0]))):
        yield f"The estimate rests on {counted(held, noun)}, so its interval is likely to be too short: use a wider domain."
    if weights.min() == 1 < weights.max():
        yield (
            "Rows with a weight of 1 were taken for certain, but count here as drawn by chance, so the interval "
            "tends to be too long: use the design's own estimate if you have it."
        )
