"""An estimator paired with a variance estimator, checked against a design."""

from typing import NamedTuple

import numpy as np

from ..errors import NotApplicable
from ..estimators.intervals import Skewness, half_widths, standard_errors
from ..estimators.terms import Terms
from ..estimators.totals.catalogue import ESTIMATORS, Estimator
from ..estimators.variances.addends.base import VariancePart, beyond_rounding
from ..estimators.variances.catalogue import VARIANCES, VarianceEstimator
from ..estimators.variances.formulas import Given
from ..laws.base import Batch
from ..numerics.arrays import Bools, Floats, Ints, quotient
from ..numerics.checks import checked_gamma, require_known
from .base import Scheme


class Outcomes(NamedTuple):
    """One pairing's results, one for each sample."""

    totals: Floats
    variances: Floats
    half_widths: Floats

    def covered(self, truth: float, allowance: float = 0.0) -> Bools:
        # The allowance is for rounding alone, when y is proportional to size.
        reach = self.half_widths + (allowance or 2e-15 * abs(truth))
        return np.asarray(np.abs(self.totals - truth) <= reach)


class Estimates(NamedTuple):
    terms: Terms
    totals: Floats
    variances: Floats
    freedom: Ints
    """The degrees of freedom of each sample's t interval."""

    def outcomes(self, level: float) -> Outcomes:
        halves = half_widths(self.variances, self.freedom, level)
        return Outcomes(self.totals, self.variances, halves)

    def rows(self, wanted: slice | Ints) -> "Estimates":
        """Some of the samples, with only as much of their terms as `Pairing.skewness` reads."""
        terms = self.terms
        drawn = Batch(terms.units, terms.shares).rows(wanted)
        clusters = None if terms.clusters is None else terms.clusters.rows(wanted)
        kept = Terms(drawn.units, terms.varying[wanted], drawn.shares, clusters=clusters)
        return Estimates(kept, self.totals[wanted], self.variances[wanted], self.freedom[wanted])


class Pairing(NamedTuple):
    selection: Scheme
    estimator: Estimator
    variance: VarianceEstimator
    gamma: float = 0.75

    @property
    def key(self) -> str:
        return f"{self.estimator.key}/{self.variance.key}"

    def apply(self, batch: Batch, coins: Floats | None = None) -> Estimates:
        selection, reps = self.selection, len(batch.units)
        if selection.n == 0:
            return Estimates(
                Terms(batch.units, np.zeros(batch.units.shape)),
                np.full(reps, selection.certain_total),
                np.zeros(reps),
                np.ones(reps, dtype=np.intp),
            )
        terms = selection.terms(self.estimator, batch)
        given = Given(selection, self.estimator, terms, self.gamma, coins)
        variances, freedom = selection.variance_estimates(self.variance, given)
        return Estimates(terms, selection.certain_total + terms.totals, variances, freedom)

    def variance_sums(self, terms: Terms, coin: Floats) -> list[VariancePart]:
        """What one sample's variance estimate is made of. A part in which nothing was drawn is left out."""
        if not self.selection.n:
            return []
        given = Given(self.selection, self.estimator, _without_rounding(terms), self.gamma, coin)
        return self.selection.variance_sums(self.variance, given)

    def for_a_proportion(self) -> "Pairing":
        """With weights that are positive and the same for any y, so that Σwy/Σw lies within 0 and 1."""
        selection, estimator = self.selection, self.estimator
        if estimator.has_plain_weights or not selection.n:
            return self
        weighting = selection.design_weighting()
        usable = not selection.variance_obstacle(weighting, self.variance)
        keeps = usable and self.variance is not selection.default_variance(estimator)
        variance = self.variance if keeps else selection.default_variance(weighting)
        return self._replace(estimator=weighting, variance=variance)

    def skewness(self, found: Estimates) -> Skewness:
        """Of each sample's estimate, for `robust_reaches`."""
        if self.selection.n == 0:
            return Skewness(*np.zeros((2, len(found.totals))))
        terms, errors = found.terms, standard_errors(found.variances)[:, None]
        scaled = terms._replace(values=quotient(terms.varying, errors, 0))
        with np.errstate(over="ignore", invalid="ignore"):  # a variance that is only rounding
            return self.selection.skewness(scaled, self.estimator)

    @property
    def needs_table(self) -> bool:
        """Of πkl. Independent trials do without one."""
        return self.variance.uses_pairs and self.selection.redrawn is None

    @property
    def parts(self) -> list[tuple[str, "Pairing"]]:
        """The pairings of single strata, clusters and stages that it rests on, and where each is used."""
        found = self.selection.uses(self.estimator, self.variance)
        return [(use.where, Pairing(*use[:3], self.gamma)) for use in found]

    @property
    def single_draws(self) -> list[str]:
        return self.selection.single_draws(self.estimator, self.variance)

    @property
    def variance_bias(self) -> str | None:
        """Why the variance estimator is biased, '' if it is unbiased, or None for an approximation."""
        if self.variance.collapses:
            return "it counts the differences between strata as variance"
        biases = [part._own_bias() for _, part in self.parts]
        if bias := next(filter(None, biases), ""):
            return bias
        return None if None in biases or (self.estimator.fitted and self.selection.n) else ""

    def _own_bias(self) -> str | None:
        selection, made_for = self.selection, ESTIMATORS[self.variance.estimators[0]]
        if selection.n < 2:
            return "" if selection.n == 0 else "one draw cannot show how much the draws vary"
        if (bias := self.variance.bias(selection)) != "":
            return bias
        as_good = (
            self.estimator.by_target
            and made_for.distinct_units
            and self.estimator.unbiased(selection)
        )
        return "" if self.estimator is made_for or as_good else None


def _without_rounding(terms: Terms) -> Terms:
    """An exact fit leaves residuals of about 1e-15, which a reader would take for real."""
    if terms.residuals is None:
        return terms
    strata = terms.strata and list(map(_without_rounding, terms.strata))
    return terms._replace(residuals=beyond_rounding(terms.residuals, terms.values), strata=strata)


def pairing(
    selection: Scheme,
    estimator: str | None = None,
    variance: str | None = None,
    gamma: float = 0.75,
) -> Pairing:
    """`estimator` may also name both, as in 'horvitz-thompson/hajek'."""
    if isinstance(estimator, str) and "/" in estimator and variance is None:
        estimator, variance = estimator.split("/", 1)
    checked_gamma(gamma)
    if variance is not None:
        require_known("variance estimator", variance, VARIANCES)
    total = checked_estimator(selection, estimator)
    chosen = selection.default_variance(total) if variance is None else VARIANCES[variance]
    if obstacle := selection.variance_obstacle(total, chosen):
        others = ", ".join(other.key for other in selection.valid_variances(total))
        raise NotApplicable(
            f"The {chosen.name} variance estimator cannot be used here: {obstacle}. Use one of: {others}."
        )
    return Pairing(selection, total, chosen, gamma)


def checked_estimator(selection: Scheme, key: str | None) -> Estimator:
    if key is not None:
        require_known("estimator", key, ESTIMATORS)
    if selection.knows_y:
        selection.require_squarable()
    total = selection.default_estimator if key is None else ESTIMATORS[key]
    if obstacle := selection.estimator_obstacle(total):
        others = ", ".join(other.key for other in selection.valid_estimators())
        raise NotApplicable(
            f"The {total.name} estimator cannot be used with {selection.procedure.mention}: {obstacle}. Use one of: {others}."
        )
    return total
