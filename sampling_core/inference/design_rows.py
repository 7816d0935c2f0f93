"""A design's sample as weighted rows, with the design's own estimator and variance estimator."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from .. import thresholds
from ..diagnostics.causes import is_exact
from ..diagnostics.field_answers import StandIn, trial_of, trial_warnings
from ..diagnostics.stand_ins import power_model, proxy_of, rounded
from ..diagnostics.warnings import design_warnings, warnings_for
from ..estimators.terms import Terms
from ..estimators.variances.addends.base import VariancePart
from ..laws.base import Batch
from ..numerics.arrays import Bools, Floats, Ints, distinct_units, quotient, scattered
from ..numerics.lazy import cached_property
from ..schemes.pairing import Pairing
from .doubts import own_evidence
from .nonresponse import class_measure, model_columns
from .question import Domain, is_indicator
from .rows import Evidence, Total, WeightedRows, distinct_count
from .working.variance import ExtraVariance
from .working.weights import RowWeights, row_weights


class DesignRows(WeightedRows):
    def __init__(
        self,
        pair: Pairing,
        batch: Batch,
        units: Ints,
        auxiliaries: Floats | None,
        rng: np.random.Generator,
        *,
        knows_truth: bool,
    ) -> None:
        """`units` has a row for each distinct unit, or for each hit if the hits have answers of their own."""
        selection = pair.selection
        self._pair, self._selection, self._batch = pair, selection, batch
        self.units, self._auxiliaries, self._knows_truth = units, auxiliaries, knows_truth
        self._coin = rng.random(1)
        self.estimator, self.variance_estimator = pair.estimator, pair.variance
        strata = selection.strata
        self.stratum = selection.stratum_of(units)
        self.strata = strata.names if strata else ["the sample"]
        self.certain = np.isin(units, selection.certain)
        self.is_clustered = selection.clusters is not None
        self.population_size = len(selection.population)
        self._distinct, self._unit_of, self._hits = np.unique(
            units, return_inverse=True, return_counts=True
        )

    @cached_property
    def weights(self) -> Floats:
        return self._selection.unit_weights(self._batch)[self.units] / self._hits[self._unit_of]

    @cached_property
    def rough_weights(self) -> Floats:
        selection, estimator = self._selection, self.estimator
        if estimator.has_plain_weights or not selection.n:
            weights = selection.unit_weights(self._batch, estimator)
        else:
            drawn = self._batch.units[self._batch.units >= 0]
            hits = np.bincount(drawn, minlength=selection.N)
            weights = selection.in_population(quotient(hits, selection.rough_hits, 0))
        return weights[self.units] / self._hits[self._unit_of]

    @cached_property
    def size(self) -> Floats:
        return self._selection.population.size[self.units]

    @cached_property
    def measure(self) -> Floats:
        return class_measure(self._selection, self.size)

    @cached_property
    def x(self) -> Floats | None:
        others = None if self._auxiliaries is None else self._auxiliaries[self.units]
        return model_columns(self.estimator, self.size, others)

    def total(self, y: Floats, inside: Bools) -> Total:
        selection, means = self._selection, np.bincount(self._unit_of, y) / self._hits
        if not (
            selection.knows_y and np.array_equal(means, selection.population_y[self._distinct])
        ):
            selection = selection.with_y(
                scattered(means, self._distinct, len(selection.population))
            )
            selection.require_squarable()
        pair = self._pair._replace(selection=selection)
        found, between_hits = pair.apply(self._batch, self._coin), self._between_hits(y, means)
        found = found._replace(variances=found.variances + between_hits)
        freedom = int(found.freedom[0])

        def skewness() -> tuple[float, float]:
            own, with_variance = pair.skewness(found)
            return float(own[0]), float(with_variance[0])

        def variance_parts() -> tuple[list[VariancePart], list[ExtraVariance]]:
            why = "Some units were drawn more than once, and gave different answers."
            extras = [ExtraVariance("Repeated units", between_hits, why)] if between_hits else []
            return pair.variance_sums(found.terms, self._coin), extras

        return Total(
            float(found.totals[0]),
            float(found.variances[0]),
            freedom if inside.all() else min(freedom, self._freedom_in(inside)),
            skewness,
            lambda: selection.itemised(found.terms),
            lambda: self._by_row(found.terms) + self.rough_weights * (y - means[self._unit_of]),
            variance_parts,
        )

    def own_weights(self) -> RowWeights:
        rows_of_unit = self._hits[self._unit_of]
        return row_weights(self._selection, self.estimator, self._batch, self.units, rows_of_unit)

    def single_draws(self, inside: Bools) -> list[str]:
        alone = ["the sample"] if self._selection.is_single_draw else []
        return self._pair.single_draws or alone

    def truth(self, domain: Domain, statistic: str) -> float:
        if not self._knows_truth:
            return math.nan
        y = self._selection.population_y[domain.in_frame(len(self._selection.population))]
        if statistic == "proportion" and not is_indicator(y):
            return math.nan
        return math.fsum(y) / (1 if statistic == "total" else len(y))

    def _by_row(self, terms: Terms) -> Floats:
        held = terms.units[0] >= 0
        units = self._selection.positions[terms.units[0][held]]
        sums = np.bincount(units, terms.varying[0][held], len(self._selection.population))
        return np.asarray(sums[self.units] / self._hits[self._unit_of])

    def _between_hits(self, y: Floats, means: Floats) -> float:
        """What the Hansen-Hurwitz formula gains if each hit has its own answer, in place of the unit's mean."""
        if len(means) == len(y) or self.estimator.distinct_units:
            return 0.0
        hits = np.bincount(self.stratum, ~self.certain)[self.stratum]
        return float(
            quotient(hits, hits - 1, 0) @ (self.rough_weights * (y - means[self._unit_of])) ** 2
        )

    def _freedom_in(self, inside: Bools) -> int:
        """The draws that fall in the domain, less their strata."""
        own = np.flatnonzero(inside & ~self.certain)
        draws, strata = self._selection.first_draws(self.units[own])
        return distinct_count(draws) - distinct_count(strata)

    def draws(self, rows: Ints) -> Ints:
        return self._selection.first_draws(self.units[rows])[0]

    def holds_all(self, domain: Domain) -> bool:
        selection = self._selection
        if not (selection.n and domain.conditions):
            return not selection.n
        return not domain.in_frame(len(selection.population))[selection.positions].any()

    def named(self, rows: Ints) -> str:
        return self._selection.population.name(*distinct_units(self.units[rows]))

    def no_interval(self, evidence: Evidence) -> str:
        if evidence.domain.conditions and np.isfinite(evidence.estimate.variance):
            there = " in the same stratum" if len(self.strata) > 1 else ""
            return (
                f"There is no interval, because it takes answers from two {self.draw_noun}s drawn by chance{there} "
                "to show how much this part of the population varies. Fewer and larger groups would each have one."
            )
        return "There is no interval, because the variance cannot be estimated from this sample."

    def warnings(self, evidence: Evidence) -> Iterator[str]:
        pair, found = self._pair, evidence.estimate
        is_share, whole = found.statistic == "proportion", not evidence.domain.conditions
        if self._selection.knows_y and whole and not is_share:
            yield from warnings_for(pair)
            return
        yield from design_warnings(pair)
        if (
            self._selection.n < 2
            or np.isnan(found.interval()[0])
            or self.holds_all(evidence.domain)
        ):
            return
        stand_in = None if is_share else self._stand_in(evidence)
        told: list[str] = []
        if stand_in and (whole or found.answers < thresholds.PLENTY_OF_ANSWERS):
            domain = None if whole else self._in_frame(evidence)
            trial = trial_of(
                pair, stand_in, domain, centred=not whole and found.statistic == "mean"
            )
            told += trial_warnings(pair, stand_in, trial, self.units)
        yield from told or own_evidence(
            self, evidence, skewness=not (stand_in and stand_in.is_real)
        )

    def _stand_in(self, evidence: Evidence) -> StandIn | None:
        selection, seen = self._selection, evidence.seen
        if selection.knows_y:
            return StandIn("y", "the frame's y", lambda _: selection.population_y, True)
        if proxy := proxy_of(selection.population, self.units[seen], evidence.y[seen]):
            name, values = proxy
            basis = f"the frame's column '{name}', which the answers follow closely"
            return StandIn(name, basis, lambda _: values, True)
        if model := power_model(self.size[seen], evidence.y[seen]):
            basis = "made-up values that follow the size as the answers do"
            return StandIn(model, basis, partial(model.values, selection.population.size), False)
        return None

    def _in_frame(self, evidence: Evidence) -> Bools:
        """The domain. Where the frame cannot tell who is in it, the same share of its units is picked at random."""
        domain, N = evidence.domain, len(self._selection.population)
        known = domain.in_frame(N)
        share = rounded(domain.inside.sum() / known[self.units].sum(), 2)
        picked = known & (np.random.default_rng(0).random(N) < share) if share < 1 else known
        return picked if picked.any() else known

    def could_be_wrong(self, evidence: Evidence) -> bool:
        selection = self._selection
        if not selection.knows_y or evidence.domain.conditions:
            return True
        return bool(np.ptp(selection.y)) and not is_exact(
            selection.y, selection.influence(self.estimator)
        )
