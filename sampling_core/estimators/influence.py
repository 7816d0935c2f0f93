"""What each unit does to an estimate's error. These formulas see every unit, however rarely drawn."""

import math
from typing import NamedTuple

import numpy as np

from ..laws.trials import centred_values
from ..numerics.arrays import Floats, Ints, quotient
from .selection import Selection
from .totals import HT, Estimator

_FEW = 10


class Influence(NamedTuple):
    """To first order, the error is the sum of `effects` over the hits, less its mean."""

    hits: Floats
    """How often each unit is drawn, on average."""
    spread: Floats
    """The variance of that count."""
    effects: Floats
    fixed_size: bool

    @classmethod
    def of_terms(cls, pi: Floats, terms: Floats) -> "Influence":
        """For Σ terms under a well-mixed design of fixed size."""
        return cls(pi, pi * (1 - pi), centred_values(terms, pi), True)

    @property
    def variance(self) -> float:
        """Hájek's approximation, which is exact for simple random and Poisson sampling."""
        count = int(np.count_nonzero(self.spread))
        correction = count / max(count - 1, 1) if self.fixed_size else 1
        return correction * float(self.spread @ self.effects**2)

    def shares(self) -> Floats:
        """Each unit's part of the variance."""
        parts = self.spread * (self.effects / (np.abs(self.effects).max(initial=0) or 1)) ** 2
        return np.asarray(parts / (parts.sum() or 1))

    def rarely_seen(self) -> tuple[Ints, float]:
        """The few units with the most variance that most samples miss altogether, and their share."""
        shares = np.where(self.hits < 0.5, self.shares(), 0)
        count = min(_FEW, len(shares))
        top = np.argpartition(-shares, count - 1)[:count]
        top = top[np.argsort(-shares[top], kind="stable")]
        top = top[np.cumprod(1 - np.minimum(self.hits[top], 0.5)) >= 0.5]
        held = np.cumsum(shares[top])
        needed = int(np.searchsorted(held, 0.9 * held[-1])) + 1
        return top[:needed], float(held[needed - 1])

    def error_of_simulated_variance(self, reps: int) -> float:
        """The true relative standard error of a variance that is simulated from `reps` samples."""
        shares = self.shares()
        return math.sqrt((2 + float(quotient(shares**2, self.spread, 0).sum())) / reps)


def influence_of(selection: Selection, estimator: Estimator) -> Influence:
    every_hit = selection.repeats and estimator.key != HT
    hits = selection.n * selection.P if every_hit else selection.rough_pi
    terms: Floats
    if estimator.fraction is not None:
        a, b = estimator.fraction(selection)
        terms = (a - b * (hits @ a / (hits @ b))) / (hits @ b)
    elif estimator.divisors is not None:
        terms = quotient(selection.y, estimator.divisors(selection), 0)
    else:  # the special estimators are exact when y is proportional to size
        terms = quotient(selection.y - selection.y.sum() * selection.P, hits, 0)
    if every_hit:
        return Influence(hits, hits, terms - hits @ terms / selection.n, True)
    if selection.distinct_and_fixed:
        return Influence.of_terms(hits, terms)
    return Influence(hits, hits * (1 - hits), terms, False)
