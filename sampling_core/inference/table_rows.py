"""A collected table as weighted rows, with the variance rule of R's `survey`."""

import math
from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from .. import limits, thresholds
from ..errors import BadInput
from ..estimators.intervals import skewness_of
from ..estimators.totals.catalogue import ESTIMATORS, HT
from ..estimators.variances.addends.base import Addends, Compared, VariancePart
from ..estimators.variances.addends.deviations import about_a_centre
from ..estimators.variances.catalogue import ULTIMATE, VARIANCES
from ..numerics.arrays import Bools, Floats, Ints, quotient
from ..numerics.lazy import cached_property
from ..numerics.notation import counted, frac, listing, num, tex
from .doubts import own_evidence
from .question import Domain, Heading, Where
from .rows import Evidence, Total, WeightedRows, distinct_count
from .table_answers import values_in
from .table_design import TableDraws
from .working.variance import ExtraVariance
from .working.weights import RowWeights

if TYPE_CHECKING:
    from ..populations.reading.collected import Collected


class TableRows(WeightedRows):
    """The rows that have a weight. As in R, the clusters of the others still count in the variance."""

    estimator = ESTIMATORS[HT]
    variance_estimator = VARIANCES[ULTIMATE]

    def __init__(self, table: "Collected", draws: TableDraws, lonely: str = "fail") -> None:
        weights, stratum, cluster, self.strata, self._stratum_of, fractions, self._names = draws
        self._table, self.units = table, np.flatnonzero(weights)
        self._lonely = lonely
        self._weights, self._cluster_of_row = weights[self.units], cluster
        self.stratum, self._cluster = stratum[self.units], cluster[self.units]
        self.is_clustered = len(self._stratum_of) < len(table)
        self.counts_units = bool(self._weights.mean() > 1.001)
        self.certain = (self._weights == 1) & (self._weights.min() == 1 < self._weights.max())
        self._whole: list[str] = []
        """The strata that only their weights show to be taken whole."""
        if fractions is None:
            whole = np.bincount(self.stratum, self.certain, len(self.strata)) == np.bincount(
                stratum
            )
            self._whole = [self.strata[h] for h in np.flatnonzero(whole).tolist()]
            fractions = whole[self._stratum_of] * 1.0
        else:
            self.certain &= fractions[self._cluster] == 1
        self._fractions = fractions
        self._drawn = self._fractions < 1
        self._counts = self._sums(self._drawn * 1.0)
        self._is_lonely = self._drawn & (self._counts == 1)
        self.has_lonely = bool(self._is_lonely.any())

    @property
    def draw_noun(self) -> str:
        return "cluster" if self.is_clustered else "row"

    @property
    def certain_in_variance(self) -> Bools:
        return np.asarray(self.certain & self._drawn[self._cluster])

    @property
    def weights(self) -> Floats:
        return self._weights

    @cached_property
    def uncounted(self) -> Floats:
        return self._fractions[self._cluster] * self._weights

    def values(self, y: Heading | Where) -> Floats:
        values = values_in(self._table, y, self.units)
        if np.nanmax(np.abs(values), initial=0) > limits.LARGEST_Y / max(self._weights.max(), 1):
            raise BadInput(
                f"y times its weight is past {limits.LARGEST_Y:g} and would overflow. Give y in larger units."
            )
        return values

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

        def skewness() -> tuple[float, float]:
            scaled = totals / math.sqrt(variance) if variance > 0 else np.zeros(len(q))
            with np.errstate(over="ignore", invalid="ignore"):  # a variance that is only rounding
                own, with_variance = skewness_of(scaled, q, counts, self._sums, centred=True)
            return float(own.sum()), float(with_variance.sum())

        return Total(
            math.fsum(terms[terms != 0].tolist()),
            variance,
            int(held.sum()) - distinct_count(self._stratum_of[held]),
            skewness,
            lambda: (np.arange(len(terms)), terms),
            lambda: terms[self.units],
            lambda: self._variance_parts(totals, deviations, held),
        )

    def _variance_parts(
        self, totals: Floats, deviations: Floats, held: Bools
    ) -> tuple[list[VariancePart], list[ExtraVariance]]:
        counts, several = self._counts, len(self.strata) > 1
        squares = (1 - self._fractions) * quotient(counts, counts - 1, 0) * deviations**2
        sums = np.bincount(self._stratum_of, squares)
        formula = r"\frac{n}{n-1}\sum (1 - f)(t - \bar t)^2"
        parts = [
            VariancePart(
                sums[h],
                formula,
                partial(self._addends, totals, h),
                self.strata[h] if several else "",
                "stratum",
            )
            for h in np.unique(self._stratum_of[held & (counts > 1)]).tolist()
        ]
        lonely = self._lonely_variance(totals, held)
        why = f"Where a stratum has a single {self.draw_noun}, that one is compared with the average of all."
        return parts, [ExtraVariance("Alone in a stratum", lonely, why)] if lonely else []

    def _addends(self, totals: Floats, stratum: int) -> Addends:
        own = np.flatnonzero(self._drawn & (self._stratum_of == stratum))
        m, fractions = len(own), self._fractions[own]

        def name(place: int) -> str:
            if self.is_clustered:
                return f"cluster {self._names[own[place]]}"
            return self._table.rows(np.flatnonzero(self._cluster_of_row == own[place])[:1])

        def factor_tex(place: int) -> str:
            correction = rf" \times (1 - {tex(fractions[place])})" if fractions[place] else ""
            return frac(m, m - 1) + correction

        about = Compared(totals[own], name, lambda k: name(k).split(" ", 1)[-1], self.draw_noun)
        drawn = "Here f is the share of the population that was drawn."
        if not fractions.any():
            drawn = "With no population size, f counts as 0."
        return about_a_centre(
            f"Each adds its squared distance from their average. {drawn}",
            about,
            float(about.values.mean()),
            "the average",
            m / (m - 1) * (1 - fractions),
            factor_tex,
        )

    def own_weights(self) -> RowWeights:
        def why(row: int) -> tuple[str, str]:
            return f"stands for {num(self._weights[row])} units", tex(self._weights[row], 6)

        return RowWeights(self._weights, why)

    def single_draws(self, inside: Bools) -> list[str]:
        return self.lonely_strata(inside) if self._lonely == "fail" else []

    def _lonely_variance(self, totals: Floats, held: Bools) -> float:
        """A stratum that holds none of the domain adds nothing."""
        lonely = self._is_lonely & held
        if not lonely.any() or self._lonely == "certainty":
            return 0.0
        if self._lonely == "fail":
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
        if lonely and self._lonely == "fail":
            return (
                f"There is no interval, because a single {self.draw_noun} in {listing(lonely, most=4)} cannot show how much "
                f"the {self.draw_noun}s there vary. Either give that stratum the name of a similar one in the table, or choose what to "
                'do with a stratum that has only one (lonely="certainty" or "adjust").'
            )
        there = " in the same stratum" if len(self.strata) > 1 else ""
        return (
            f"There is no interval, because the estimate rests on {counted(int(self._held(evidence.seen).sum()), self.draw_noun)}, "
            f"and it takes two{there} to show how much they vary."
        )

    def _about_the_weights(self) -> Iterator[str]:
        if self._names or not self._fractions.all():
            return
        summed, size = float(self._weights.sum()), float((1 / self._fractions).sum())
        if not 1 / thresholds.WEIGHTS_DISAGREE < summed / size < thresholds.WEIGHTS_DISAGREE:
            yield (
                f"The weights add up to {num(summed)}, but the population size that was given is {num(size)}. They should "
                "about agree, so check which column holds which: a total is only as right as the weights."
            )

    def warnings(self, evidence: Evidence) -> Iterator[str]:
        if math.isnan(evidence.estimate.interval()[0]):  # there is no interval to doubt
            return
        inside = evidence.domain.inside
        if not self.holds_all(evidence.domain):
            yield from own_evidence(self, evidence, skewness=True)
        if (lonely := self.lonely_strata(inside)) and self._lonely == "certainty":
            yield (
                f"The single {self.draw_noun} in {listing(lonely, most=4)} counts as taken for certain, and adds nothing to the "
                "standard error. If it was drawn by chance, the interval is too short."
            )
        yield from self._about_the_weights()
        if self._whole and (inside & ~self._drawn[self._cluster]).any():
            yield (
                f"Every weight in {listing(self._whole, most=4)} is 1, so all the units there count as seen, and add nothing to the "
                "standard error. If the weights were scaled down, give the real ones."
            )
        if (self.certain_in_variance & inside).any():
            yield (
                "Rows with a weight of 1 were taken for certain, but count here as drawn by chance, so the interval "
                "tends to be too long: give them a stratum of their own, or use the design's own estimate if you have it."
            )
