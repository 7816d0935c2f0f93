"""The estimators of the total."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ...errors import BadInput
from ...laws.base import Batch
from ...numerics.arrays import Floats, Ints, distinct, padded, quotient
from ..selection import Selection
from ..terms import Terms
from . import das_raj_murthy, regression

HT = "horvitz-thompson"
NOMINAL = "nominal"
HH = "hansen-hurwitz"
RHC = "rao-hartley-cochran"
RATIO = "ratio"
WEIGHTED_RATIO = "weighted-ratio"
REGRESSION = "regression"
FITTED = (WEIGHTED_RATIO, REGRESSION)

_BALANCED_OR_SPREAD = ("deville-tille", "nearest-neighbour")
_FOR_FITTED = (
    *_BALANCED_OR_SPREAD,
    "neighbours",
    "replicates",
    "sen-yates-grundy",
    "hajek",
    HT,
    HH,
)

Remark = Callable[[Selection], str]
Fraction = Callable[[Selection], tuple[Floats, Floats]]


class Estimator(NamedTuple):
    key: str
    name: str
    formula: str
    terms: Callable[[Selection, Batch], Terms]
    obstacle: Remark
    """Why it cannot be used with a design, or nothing."""
    preferred_variances: tuple[str, ...] = ()
    """The first of these that suits a design is the default. If none is named, the first valid one is."""
    unbiased: Callable[[Selection], bool] = lambda selection: True
    """Whether theory says so, provided that every unit with a y can be drawn."""
    divisors: Callable[[Selection], Floats] | None = None
    """For an estimator of the form Σ y/d: each unit's d."""
    fraction: Fraction | None = None
    """For an estimator of the form Σa/Σb: each unit's a and b."""
    zero_if_empty: bool = False
    """Whether such a ratio is zero for an empty sample, and not undefined."""
    ordered: bool = False
    """Whether it, or its variance, needs the order, groups or subsamples as well as the units."""
    distinct_units: bool = False
    """Whether a unit counts once, however often it is hit."""
    by_hits: bool = False
    """Whether it divides by the expected hits, and so needs no πk."""
    by_target: bool = False
    """Whether it divides by the targets, in place of the πk."""
    by_groups: bool = False
    """Whether a unit stands for its random group."""
    unweighted: bool = False
    fitted: bool = False
    """Whether it fits y to the size across all strata. The others are applied in each, and added up."""
    fits_a_line: bool = False
    weights: Callable[[Selection, Batch], Terms] | None = None
    """What each y is multiplied by in all, if a term holds other units' y as well as its own."""
    undefined_if: str = "the sample's sizes sum to zero"
    eponymous: bool = True
    legend: str = ""
    """What the letters of its formula stand for, where that is not plain."""
    tame: bool = True
    """Whether it varies about as Σ y/π does. If not, neither a formula nor a simulation can tell."""

    @property
    def short_name(self) -> str:
        """As it stands inside a sentence."""
        return self.name if self.eponymous else self.name.lower()

    @property
    def mention(self) -> str:
        return f"the {self.short_name} estimator"

    @property
    def has_model(self) -> bool:
        """Whether it fits y to the size, across the strata or within each."""
        return self.fitted or self.unweighted

    @property
    def has_plain_weights(self) -> bool:
        """Whether each y is only multiplied by a positive weight, with no ratio or fit."""
        return self.divisors is not None or self.by_groups

    def of_weights(self) -> "Estimator":
        """With terms that each hold one unit's y alone, so that y = 1 gives the weights."""
        return self._replace(terms=self.weights or self.terms)


def _linear(
    key: str, name: str, formula: str, divisors: Callable[[Selection], Floats], **entry: Any
) -> Estimator:
    def terms(selection: Selection, batch: Batch) -> Terms:
        units = (
            distinct(batch.units) if estimator.distinct_units and selection.repeats else batch.units
        )
        return Terms(units, padded(quotient(selection.y, divisors(selection), 0))[units])

    estimator = Estimator(key, name, formula, terms, divisors=divisors, **entry)
    return estimator


def _quotient_terms(units: Ints, a: Floats, b: Floats) -> Terms:
    """Of Σa/Σb."""
    sums = b.sum(axis=1, keepdims=True)
    values = quotient(a, sums)
    residuals = values - values.sum(axis=1, keepdims=True) * quotient(b, sums)
    return Terms(units, values, residuals=residuals)


def _ratio(selection: Selection, batch: Batch) -> Terms:
    a, b = (padded(x)[batch.units] for x in (selection.y, selection.q))
    return _quotient_terms(batch.units, a, b)


def _weighted_ratio(selection: Selection, batch: Batch) -> Terms:
    w = selection.weights(batch)
    a, b = (w * padded(x)[batch.units] for x in (selection.y, selection.P))
    return _quotient_terms(batch.units, a, b)


def declared_for(key: str, procedures: str) -> Remark:
    """The obstacle to an estimator or a variance estimator that a catalogue entry has to name."""
    return lambda s: "" if key in s.procedure.special_estimators else f"it is for {procedures}"


def _needs_exact_pi(selection: Selection) -> str:
    return "" if selection.has_pi else "it needs exact πk, which are out of reach here"


def _needs_targets(selection: Selection) -> str:
    if selection.repeats:
        return "a unit can appear more than once"
    return "" if selection.target.all() else "a unit with a target of zero can be drawn"


def _meets_targets(selection: Selection) -> bool:
    return selection.has_pi and bool(np.allclose(selection.pi, selection.target, rtol=1e-9, atol=0))


def _needs_repeats(selection: Selection) -> str:
    fits = selection.repeats or not selection.procedure.without_replacement
    return "" if fits else "it is for designs in which a unit can appear more than once"


def _random_groups(selection: Selection, batch: Batch) -> Terms:
    if batch.shares is None:
        raise BadInput(
            "The Rao-Hartley-Cochran estimator needs the random groups as well as the units. "
            "Pass a sample from draw, or use simulate."
        )
    values = batch.shares * (selection.y / selection.P)[batch.units]
    return Terms(batch.units, values, batch.shares)


def _poisson_ratio(selection: Selection, batch: Batch) -> Terms:
    counts = np.count_nonzero(batch.units >= 0, axis=1)
    values = padded(selection.y / selection.P)[batch.units] / np.maximum(counts, 1)[:, None]
    return Terms(batch.units, values)


def _needs_weights(selection: Selection) -> str:
    return "" if selection.target_will_do else _needs_exact_pi(selection)


def _weighted(selection: Selection) -> tuple[Floats, Floats]:
    chances = selection.weighting_chances
    return quotient(selection.y, chances, 0), quotient(selection.P, chances, 0)


ESTIMATORS = {
    estimator.key: estimator
    for estimator in (
        _linear(
            HT,
            "Horvitz-Thompson",
            r"\sum_s \frac{y_k}{\pi_k}",
            lambda s: s.pi,
            obstacle=_needs_exact_pi,
            preferred_variances=(
                *_BALANCED_OR_SPREAD,
                "neighbours",
                "sen-yates-grundy",
                "hajek",
                HT,
                "poisson",
            ),
            distinct_units=True,
        ),
        _linear(
            NOMINAL,
            "Nominal",
            r"\sum_s \frac{y_k}{\text{target}_k}",
            lambda s: s.target,
            obstacle=_needs_targets,
            preferred_variances=(*_BALANCED_OR_SPREAD, "ohlsson", HT, "poisson"),
            unbiased=_meets_targets,
            by_target=True,
            eponymous=False,
        ),
        _linear(
            HH,
            "Hansen-Hurwitz",
            r"\sum_s \frac{y_k}{nP_k}",
            lambda s: s.hit_rates,
            obstacle=_needs_repeats,
            preferred_variances=("replicates", HH),
            ordered=True,
            by_hits=True,
        ),
        Estimator(
            "das",
            "Das",
            r"\frac1n \sum_r t'_r",
            das_raj_murthy.das,
            declared_for("das", "Procedure 4"),
            ordered=True,
            tame=False,
        ),
        Estimator(
            "raj",
            "Raj",
            r"\frac1n \sum_r t_r",
            das_raj_murthy.raj,
            declared_for("raj", "Procedure 4"),
            ordered=True,
            weights=das_raj_murthy.raj_weights,
        ),
        Estimator(
            "murthy",
            "Murthy",
            r"\sum_s y_k \frac{p(s \mid k)}{p(s)}",
            das_raj_murthy.murthy,
            declared_for("murthy", "Procedure 4"),
        ),
        Estimator(
            RHC,
            "Rao-Hartley-Cochran",
            r"\sum_s G_k \frac{y_k}{P_k}",
            _random_groups,
            declared_for(RHC, "Procedure 25"),
            ordered=True,
            by_groups=True,
        ),
        Estimator(
            "poisson-ratio",
            "Poisson ratio",
            r"\frac1m \sum_s \frac{y_k}{P_k}",
            _poisson_ratio,
            declared_for("poisson-ratio", "Procedures 27, 38 and 39"),
            unbiased=lambda s: False,
            fraction=lambda s: (s.y / s.P, np.ones(s.N)),
            zero_if_empty=True,
            legend="m is the number of units that were drawn, and n the number expected.",
        ),
        Estimator(
            RATIO,
            "Ratio",
            r"\frac{\sum_s y_k}{\sum_s q_k}",
            _ratio,
            lambda s: "",
            preferred_variances=("bueno", "hajek", HT, HH),
            unbiased=lambda s: s.ratio_has_own_law and s.every_sum_positive,
            unweighted=True,
            undefined_if="the sample's q sum to zero",
            eponymous=False,
            fraction=lambda s: (s.y, s.q),
            legend="q is the share of size, except in q-sampling. In a variance formula, t is the residual (y − Ŷq)/Σq.",
        ),
        Estimator(
            WEIGHTED_RATIO,
            "Weighted-ratio",
            r"X \frac{\sum_s y_k/\pi_k}{\sum_s x_k/\pi_k}",
            _weighted_ratio,
            _needs_weights,
            unbiased=lambda s: False,
            fraction=_weighted,
            preferred_variances=_FOR_FITTED,
            fitted=True,
            eponymous=False,
            legend="x is the size, and X its total. In a variance formula, t is the weighted residual g(y − Ŷx/X)/π, with g = X/Σ(x/π).",
        ),
        Estimator(
            REGRESSION,
            "Regression",
            r"\sum_s \frac{y_k}{\pi_k} + \Big(X - \sum_s \frac{x_k}{\pi_k}\Big)' b",
            regression.terms,
            _needs_weights,
            unbiased=lambda s: False,
            preferred_variances=_FOR_FITTED,
            fitted=True,
            fits_a_line=True,
            undefined_if="the sample's x vary too little to fit a line",
            eponymous=False,
            legend="x holds a 1 and the size, X their totals, and b the weighted least-squares line. In a variance formula, t is the residual from that line times the unit's weight.",
        ),
    )
}
