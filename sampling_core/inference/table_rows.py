"""A collected table as weighted rows, with the variance rule of R's `survey`."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ..errors import Ambiguous, BadInput
from ..estimators.intervals import skewness_of
from ..estimators.totals.catalogue import ESTIMATORS, HT
from ..estimators.variances.catalogue import ULTIMATE, VARIANCES
from ..numerics.arrays import Bools, Floats, Ints, quotient
from ..numerics.checks import require_known
from ..numerics.lazy import cached_property
from ..numerics.notation import counted, listing, num
from .doubts import own_evidence
from .question import Domain, Heading
from .rows import Evidence, Total, WeightedRows, distinct_count

if TYPE_CHECKING:
    from ..populations.reading.collected import Collected


class TableDesign(NamedTuple):
    """The columns that describe how a table's rows were drawn, and what to do where they fall short."""

    weight: Heading
    strata: Sequence[Heading]
    cluster: Sequence[Heading]
    fpc: Heading | None
    lonely: str
    blank_weights: str

    def check(self) -> None:
        require_known("choice of lonely called", self.lonely, ("fail", "certainty", "adjust"))
        require_known("choice of blank_weights called", self.blank_weights, ("refuse", "zero"))

    @property
    def columns(self) -> list[Heading]:
        return [self.weight, *self.strata, *self.cluster, *([] if self.fpc is None else [self.fpc])]


class TableRows(WeightedRows):
    """The rows that have a weight. As in R, the clusters of the others still count in the variance."""

    estimator = ESTIMATORS[HT]
    variance_estimator = VARIANCES[ULTIMATE]

    def __init__(self, table: "Collected", layout: TableDesign) -> None:
        weights, count = _weights(table, layout), len(table)
        names, stratum = _combinations(table, layout.strata, "stratum")
        self.strata = [f"stratum {name}" for name in names] if layout.strata else ["the sample"]
        own = (
            _combinations(table, layout.cluster, "cluster")[1]
            if layout.cluster
            else np.arange(count)
        )
        nested, cluster = np.unique(stratum * count + own, return_inverse=True)
        self._table, self._layout, self.units = table, layout, np.flatnonzero(weights)
        self._weights = weights[self.units]
        self.stratum, self._cluster = stratum[self.units], cluster[self.units]
        self.draw_noun = "row" if len(nested) == count else "cluster"
        self._stratum_of = nested // count
        """Each cluster's stratum."""
        self.counts_units = bool(self._weights.mean() > 1.001)
        self.certain = (self._weights == 1) & (self._weights.min() == 1 < self._weights.max())
        if layout.fpc is not None:
            self._fractions = _fractions(table, layout.fpc, cluster, self._stratum_of, self.strata)
            self.certain &= self._fractions[self._cluster] == 1
        else:  # a stratum whose weights are all 1 was taken whole
            whole = np.bincount(self.stratum, self.certain, len(names)) == np.bincount(stratum)
            self._fractions = whole[self._stratum_of] * 1.0
        self._drawn = self._fractions < 1
        self._counts = self._sums(self._drawn * 1.0)
        self._is_lonely = self._drawn & (self._counts == 1)
        self.has_lonely = bool(self._is_lonely.any())

    @property
    def weights(self) -> Floats:
        return self._weights

    @cached_property
    def uncounted(self) -> Floats:
        return self._fractions[self._cluster] * self._weights

    def _held(self, inside: Bools) -> Bools:
        """The clusters drawn by chance that hold some of these rows."""
        return self._drawn & (np.bincount(self._cluster[inside], minlength=len(self._drawn)) > 0)

    def _sums(self, values: Floats) -> Floats:
        return np.asarray(np.bincount(self._stratum_of, values)[self._stratum_of])

    def total(self, y: Floats, inside: Bools) -> Total:
        terms, counts, q = np.zeros(len(self._table)), self._counts, 1 - self._fractions
        terms[self.units] = self._weights * y
        totals = np.where(self._drawn, np.bincount(self._cluster, terms[self.units], len(q)), 0.0)
        deviations = totals - quotient(self._sums(totals), counts, 0)
        held = self._held(inside)
        variance = float((q * quotient(counts, counts - 1, 0)) @ deviations**2)
        variance += self._lonely_variance(totals, held)
        scaled = totals / math.sqrt(variance) if variance > 0 else np.zeros(len(q))
        with np.errstate(over="ignore", invalid="ignore"):  # a variance that is only rounding
            own, with_variance = skewness_of(scaled, q, counts, self._sums, centred=True)
        return Total(
            math.fsum(terms[terms != 0].tolist()),
            variance,
            int(held.sum()) - distinct_count(self._stratum_of[held]),
            (float(own.sum()), float(with_variance.sum())),
            np.arange(len(terms)),
            terms,
            terms[self.units],
        )

    def _lonely_variance(self, totals: Floats, held: Bools) -> float:
        """A stratum that holds none of the domain adds nothing."""
        lonely = self._is_lonely & held
        if not lonely.any() or self._layout.lonely == "certainty":
            return 0.0
        if self._layout.lonely == "fail":
            return math.nan
        grand_mean = totals[self._drawn & (self._sums(held * 1.0) > 0)].mean()
        return float((1 - self._fractions[lonely]) @ (totals[lonely] - grand_mean) ** 2)

    def lonely_strata(self, inside: Bools) -> list[str]:
        return [self.strata[h] for h in self._stratum_of[self._is_lonely & self._held(inside)]]

    def draws(self, rows: Ints) -> Ints:
        return self._cluster[rows]

    def holds_all(self, domain: Domain) -> bool:
        """A table cannot show that a domain has no units in the other strata, so it takes the sample's word."""
        in_whole_strata = self._counts[self._cluster] == 0
        return bool(in_whole_strata[domain.possible].all())

    def named(self, rows: Ints) -> str:
        return self._table.rows(self.units[rows])

    def lacking(self, rows: Ints) -> str:
        return f"y is blank in {self.named(rows)}."

    def no_interval(self, evidence: Evidence) -> str:
        lonely = self.lonely_strata(evidence.domain.inside)
        if lonely and self._layout.lonely == "fail":
            return (
                f"There is no interval, because a single {self.draw_noun} in {listing(lonely, most=4)} cannot show how much "
                "the draws there vary: join it to a similar stratum, or say how to count it "
                '(lonely="certainty" or "adjust").'
            )
        there = " in the same stratum" if len(self.strata) > 1 else ""
        return (
            f"There is no interval, because the estimate rests on {counted(int(self._held(evidence.seen).sum()), self.draw_noun)}, "
            f"and it takes two{there} to show how much they vary."
        )

    def warnings(self, evidence: Evidence) -> Iterator[str]:
        if math.isnan(evidence.estimate.interval()[0]):  # there is no interval to doubt
            return
        inside = evidence.domain.inside
        if not self.holds_all(evidence.domain):
            yield from own_evidence(self, evidence, skewness=True)
        if (lonely := self.lonely_strata(inside)) and self._layout.lonely == "certainty":
            yield (
                f"The single {self.draw_noun} in {listing(lonely, most=4)} counts as taken for certain, and adds nothing to the "
                "standard error. If it was drawn by chance, the interval is too short."
            )
        if (self.certain & inside & self._drawn[self._cluster]).any():
            yield (
                "Rows with a weight of 1 were taken for certain, but count here as drawn by chance, so the interval "
                "tends to be too long: give them a stratum of their own, or use the design's own estimate if you have it."
            )


def _weights(table: "Collected", layout: TableDesign) -> Floats:
    weights = table.numbers(layout.weight)
    if len(blank := np.flatnonzero(np.isnan(weights))) and layout.blank_weights == "refuse":
        raise Ambiguous(
            f"The weight is blank in {table.rows(blank)}. If the weights are for a subsample, and those rows are "
            "not in it, they can count as zero. Otherwise, correct the table.",
            "blank_weights",
            {"zero": "blank weights that count as zero"},
        )
    weights[blank] = 0
    if len(negative := np.flatnonzero(weights < 0)):
        raise BadInput(f"The weight is negative in {table.rows(negative)}. Correct the table.")
    if not weights.any():
        raise BadInput("Every weight is zero.")
    return weights


def _combinations(
    table: "Collected", columns: Sequence[Heading], noun: str
) -> tuple[list[str], Ints]:
    """The combinations of values that occur, in order, and each row's."""
    names, number_of = [""], np.zeros(len(table), dtype=np.intp)
    for column in columns:
        own, places = table.groups(column)
        if own[-1] == "":
            rows, where = np.flatnonzero(places == len(own) - 1), table.name(column)
            raise BadInput(
                f"The {noun} is blank in {table.rows(rows)}, in the column '{where}'. Every row needs one."
            )
        pairs, number_of = np.unique(number_of * len(own) + places, return_inverse=True)
        parts = ((names[pair // len(own)], own[pair % len(own)]) for pair in pairs.tolist())
        names = [" / ".join(filter(None, both)) for both in parts]
    return names, number_of


def _fractions(
    table: "Collected", column: Heading, cluster: Ints, stratum_of: Ints, strata: Sequence[str]
) -> Floats:
    """Each cluster's chance of being drawn. As in R, the column holds that, or the stratum's number of clusters."""
    values, name = table.numbers(column), table.name(column)
    meaning = "It must hold the stratum's number of units (or of clusters, if there are any), or the fraction of them that was drawn."

    def refuse(fault: str) -> BadInput:
        return BadInput(f"The finite population correction in '{name}' {fault}. {meaning}")

    if len(bad := np.flatnonzero(~(values >= 0))):
        raise refuse(f"is blank or negative in {table.rows(bad)}")
    own = np.zeros(len(stratum_of))
    own[cluster] = values
    if len(bad := np.flatnonzero(own[cluster] != values)):
        raise refuse(f"differs within a cluster, in {table.rows(bad)}")
    if own.max() <= 1:
        return own
    counts, sizes = np.bincount(stratum_of), np.zeros(len(strata))
    sizes[stratum_of] = own
    for k in np.flatnonzero(sizes[stratum_of] != own)[:1]:
        h = stratum_of[k]
        raise refuse(
            f"is both {num(own[k])} and {num(sizes[h])} in {strata[h]}, so strata may be missing"
        )
    for h in np.flatnonzero(sizes < counts)[:1]:
        raise refuse(f"is {num(sizes[h])} in {strata[h]}, where {counts[h]:,} were drawn")
    return np.asarray((counts / sizes)[stratum_of])
