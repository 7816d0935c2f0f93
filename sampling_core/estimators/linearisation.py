"""What each unit does to an estimate's error. These formulas see every unit, however rarely drawn."""

import math
from typing import NamedTuple

import numpy as np

from ..laws.algorithms.poisson_binomial import centred_values
from ..numerics.arrays import Floats, Ints, joined, quotient
from .selection import Selection
from .totals import regression
from .totals.catalogue import Estimator

_FEW = 10


class Influence(NamedTuple):
    """To first order, the error is the sum of `effects` over the hits, less its mean."""

    hits: Floats
    """How often each unit is drawn, on average."""
    hit_variances: Floats

    effects: Floats
    fixed_size: bool
    corrected: bool = False
    """Whether `hit_variances` already allows for the fixed size."""

    @classmethod
    def of_terms(cls, pi: Floats, terms: Floats) -> "Influence":
        """For Σ terms under a well-mixed design of fixed size."""
        return cls(pi, pi * (1 - pi), centred_values(terms, pi), True)

    @property
    def correction(self) -> float:
        count = int(np.count_nonzero(self.hit_variances))
        return count / max(count - 1, 1) if self.fixed_size and not self.corrected else 1

    def parts(self) -> Floats:
        return self.correction * self.hit_variances * self.effects**2

    @property
    def variance(self) -> float:
        """Hájek's approximation, which is exact for simple random and Poisson sampling."""
        return self.correction * float(self.hit_variances @ self.effects**2)

    def shares(self) -> Floats:
        """Each unit's part of the variance."""
        parts = self.effects / (max(self.effects.max(initial=0), -self.effects.min(initial=0)) or 1)
        parts *= parts
        parts *= self.hit_variances
        parts /= parts.sum() or 1
        return np.asarray(parts)

    def rarely_seen(self) -> tuple[Ints, float]:
        """The few units with the most variance that most samples miss altogether, and their share."""
        shares, count = self.shares(), min(_FEW, len(self.hits))
        shares[self.hits >= 0.5] = 0
        top = np.flatnonzero(
            shares >= (np.sort(shares[::100])[-_FEW] if len(shares) > 100 * _FEW else 0)
        )
        top = top[np.argpartition(-shares[top], count - 1)[:count]]
        top = top[np.argsort(-shares[top], kind="stable")]
        top = top[np.cumprod(1 - np.minimum(self.hits[top], 0.5)) >= 0.5]
        held = np.cumsum(shares[top])
        needed = int(np.searchsorted(held, 0.9 * held[-1])) + 1
        return top[:needed], float(held[needed - 1])

    def error_of_simulated_variance(self, reps: int) -> float:
        """The true relative standard error of a variance that is simulated from `reps` samples."""
        shares = self.shares()
        return math.sqrt((2 + float(quotient(shares**2, self.hit_variances, 0).sum())) / reps)


def counts_every_hit(selection: Selection, estimator: Estimator) -> bool:
    return selection.repeats and not estimator.distinct_units


def linearised_terms(selection: Selection, estimator: Estimator) -> Floats:
    hits = selection.hit_rates if counts_every_hit(selection, estimator) else selection.rough_pi
    if estimator.fraction is not None:
        a, b = estimator.fraction(selection)
        return quotient(a - b * quotient(hits @ a, hits @ b, 0), hits @ b, 0)
    if estimator.fits_a_line:
        return quotient(regression.residuals(selection), selection.weighting_chances, 0)
    if estimator.divisors is not None:
        return quotient(selection.y, estimator.divisors(selection), 0)
    # The special estimators are exact when y is proportional to size.
    return quotient(selection.y - selection.y.sum() * selection.P, hits, 0)


def influence_in_one_law(selection: Selection, estimator: Estimator, terms: Floats) -> Influence:
    if counts_every_hit(selection, estimator):
        hits = selection.hit_rates
        return Influence(hits, hits, terms - hits @ terms / selection.n, True)
    hits = selection.rough_pi
    if selection.distinct_and_fixed:
        if selection.is_balanced_or_spread:
            terms = selection.unexplained(centred_values(terms, hits))
        return Influence.of_terms(hits, terms)
    return Influence(hits, hits * (1 - hits), terms, False)


def influence_in_strata(parts: list[Influence]) -> Influence:
    return Influence(
        joined(part.hits for part in parts),
        joined(part.hit_variances * part.correction for part in parts),
        joined(part.effects for part in parts),
        all(part.fixed_size for part in parts),
        corrected=True,
    )
