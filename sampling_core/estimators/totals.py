"""The estimators of the total."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..errors import BadInput
from ..laws.base import Batch
from ..numerics.arrays import Floats, Ints, distinct, padded, quotient
from . import regression, successive
from .selection import Selection
from .terms import Terms

HT, NOMINAL, HH = "horvitz-thompson", "nominal", "hansen-hurwitz"
RATIO, WEIGHTED_RATIO, REGRESSION = "ratio", "weighted-ratio", "regression"
RHC = "rao-hartley-cochran"
FITTED = (WEIGHTED_RATIO, REGRESSION)
"""These fit y to the size across all strata. The others are applied in each stratum, and added up."""

Remark = Callable[[Selection], str]
Fraction = Callable[[Selection], tuple[Floats, Floats]]


class Estimator(NamedTuple):
    key: str
    name: str
    formula: str
    terms: Callable[[Selection, Batch], Terms]
    obstacle: Remark
    """Why it cannot be used with a design, or nothing."""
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
    has_weights: bool = True
    """Whether each term is the unit's own y times a weight."""
    legend: str = ""
    """What the letters of its formula stand for, where that is not plain."""
    tame: bool = True
    """Whether it varies about as Σ y/π does. If not, neither a formula nor a simulation can tell."""

    @property
    def short_name(self) -> str:
        """As it stands inside a sentence."""
        return self.name.lower() if self.key in (NOMINAL, RATIO, *FITTED) else self.name

    @property
    def mention(self) -> str:
        return f"the {self.short_name} estimator"


def _linear(
    key: str,
    name: str,
    formula: str,
    divisors: Callable[[Selection], Floats],
    obstacle: Remark,
    unbiased: Callable[[Selection], bool] = lambda selection: True,
) -> Estimator:
    def terms(selection: Selection, batch: Batch) -> Terms:
        units = distinct(batch.units) if key == HT and selection.repeats else batch.units
        return Terms(units, padded(quotient(selection.y, divisors(selection), 0))[units])

    return Estimator(key, name, formula, terms, obstacle, unbiased, divisors, ordered=key == HH)


def _quotient_terms(units: Ints, a: Floats, b: Floats) -> Terms:
    """Of Σa/Σb."""
    sums = b.sum(axis=1, keepdims=True)
    values = quotient(a, sums)
    residuals = values - values.sum(axis=1, keepdims=True) * quotient(b, sums)
    return Terms(units, values, residuals=residuals)


def _ratio(selection: Selection, batch: Batch) -> Terms:
    return _quotient_terms(
        batch.units, *(padded(x)[batch.units] for x in (selection.y, selection.q))
    )


def _weighted_ratio(selection: Selection, batch: Batch) -> Terms:
    w = selection.weights(batch)
    return _quotient_terms(
        batch.units, *(w * padded(x)[batch.units] for x in (selection.y, selection.P))
    )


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


def _successive(key: str, name: str, formula: str, terms: Callable[..., Terms]) -> Estimator:
    return Estimator(key, name, formula, terms, declared_for(key, "Procedure 4"), ordered=True)


ESTIMATORS = {
    estimator.key: estimator
    for estimator in (
        _linear(
            HT, "Horvitz-Thompson", r"\sum_s \frac{y_k}{\pi_k}", lambda s: s.pi, _needs_exact_pi
        ),
        _linear(
            NOMINAL,
            "Nominal",
            r"\sum_s \frac{y_k}{\text{target}_k}",
            lambda s: s.target,
            _needs_targets,
            _meets_targets,
        ),
        _linear(
            HH, "Hansen-Hurwitz", r"\sum_s \frac{y_k}{nP_k}", lambda s: s.hit_rates, _needs_repeats
        ),
        _successive("das", "Das", r"\frac1n \sum_r t'_r", successive.das)._replace(tame=False),
        _successive("raj", "Raj", r"\frac1n \sum_r t_r", successive.raj)._replace(
            has_weights=False
        ),
        _successive(
            "murthy", "Murthy", r"\sum_s y_k \frac{p(s \mid k)}{p(s)}", successive.murthy
        )._replace(ordered=False),
        Estimator(
            RHC,
            "Rao-Hartley-Cochran",
            r"\sum_s G_k \frac{y_k}{P_k}",
            _random_groups,
            declared_for(RHC, "Procedure 25"),
            ordered=True,
        ),
        Estimator(
            "poisson-ratio",
            "Poisson ratio",
            r"\frac1m \sum_s \frac{y_k}{P_k}",
            _poisson_ratio,
            declared_for("poisson-ratio", "Procedures 27, 38 and 39"),
            lambda s: False,
            fraction=lambda s: (s.y / s.P, np.ones(s.N)),
            zero_if_empty=True,
        ),
        Estimator(
            RATIO,
            "Ratio",
            r"\frac{\sum_s y_k}{\sum_s q_k}",
            _ratio,
            lambda s: "",
            lambda s: s.ratio_has_own_law and s.every_sum_positive,
            fraction=lambda s: (s.y, s.q),
            legend="q is the share of size, except in q-sampling. In a variance formula, t is the residual (y − Ŷq)/Σq.",
        ),
        Estimator(
            WEIGHTED_RATIO,
            "Weighted-ratio",
            r"X \frac{\sum_s y_k/\pi_k}{\sum_s x_k/\pi_k}",
            _weighted_ratio,
            _needs_weights,
            lambda s: False,
            fraction=_weighted,
            legend="x is the size, and X its total. In a variance formula, t is the weighted residual g(y − Ŷx/X)/π, with g = X/Σ(x/π).",
        ),
        Estimator(
            REGRESSION,
            "Regression",
            r"\sum_s \frac{y_k}{\pi_k} + \Big(X - \sum_s \frac{x_k}{\pi_k}\Big)' b",
            regression.terms,
            _needs_weights,
            lambda s: False,
            legend="x holds a 1 and the size, X their totals, and b the weighted least-squares line. In a variance formula, t is the residual from that line times the unit's weight.",
        ),
    )
}
