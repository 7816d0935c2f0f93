"""What each unit does to an estimate's error. These formulas see every unit, however rarely drawn."""

import math
from typing import NamedTuple

import numpy as np

from ..laws.trials import centred_values
from ..numerics.arrays import Floats, Ints, quotient
from . import regression
from .selection import Selection
from .stages import TwoStages, expected_hits
from .strata import Strata, joined
from .totals import ESTIMATORS, FITTED, HT, REGRESSION, Estimator

_FEW = 10


class Influence(NamedTuple):
    """To first order, the error is the sum of `effects` over the hits, less its mean."""

    hits: Floats
    """How often each unit is drawn, on average."""
    spread: Floats
    """The variance of that count."""
    effects: Floats
    fixed_size: bool
    corrected: bool = False
    """Whether `spread` already allows for the fixed size."""

    @classmethod
    def of_terms(cls, pi: Floats, terms: Floats) -> "Influence":
        """For Σ terms under a well-mixed design of fixed size."""
        return cls(pi, pi * (1 - pi), centred_values(terms, pi), True)

    @property
    def correction(self) -> float:
        count = int(np.count_nonzero(self.spread))
        return count / max(count - 1, 1) if self.fixed_size and not self.corrected else 1

    def parts(self) -> Floats:
        return self.correction * self.spread * self.effects**2

    @property
    def variance(self) -> float:
        """Hájek's approximation, which is exact for simple random and Poisson sampling."""
        return self.correction * float(self.spread @ self.effects**2)

    def shares(self) -> Floats:
        """Each unit's part of the variance."""
        parts = self.effects / (max(self.effects.max(initial=0), -self.effects.min(initial=0)) or 1)
        parts *= parts
        parts *= self.spread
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
        return math.sqrt((2 + float(quotient(shares**2, self.spread, 0).sum())) / reps)


def influence_of(selection: Selection, estimator: Estimator) -> Influence:
    if isinstance(selection, TwoStages):
        return _over_stages(selection, estimator)
    if isinstance(selection, Strata) and estimator.key not in FITTED:
        return _side_by_side([influence_of(part, estimator) for part in selection.parts])
    terms = _linearised(selection, estimator)
    if isinstance(selection, Strata):
        strata = zip(selection.parts, selection.each(terms), strict=True)
        return _side_by_side([_of_terms(part, estimator, own) for part, own in strata])
    return _of_terms(selection, estimator, terms)


def _counts_every_hit(selection: Selection, estimator: Estimator) -> bool:
    return selection.repeats and estimator.key != HT


def _linearised(selection: Selection, estimator: Estimator) -> Floats:
    hits = selection.hit_rates if _counts_every_hit(selection, estimator) else selection.rough_pi
    if estimator.fraction is not None:
        a, b = estimator.fraction(selection)
        return quotient(a - b * quotient(hits @ a, hits @ b, 0), hits @ b, 0)
    if estimator.key == REGRESSION:
        return quotient(regression.residuals(selection), selection.weighting_chances, 0)
    if estimator.divisors is not None:
        return quotient(selection.y, estimator.divisors(selection), 0)
    # The special estimators are exact when y is proportional to size.
    return quotient(selection.y - selection.y.sum() * selection.P, hits, 0)


def _of_terms(selection: Selection, estimator: Estimator, terms: Floats) -> Influence:
    if _counts_every_hit(selection, estimator):
        hits = selection.hit_rates
        return Influence(hits, hits, terms - hits @ terms / selection.n, True)
    hits = selection.rough_pi
    if selection.distinct_and_fixed:
        return Influence.of_terms(
            hits,
            selection.unexplained(centred_values(terms, hits)) if selection.is_guided else terms,
        )
    return Influence(hits, hits * (1 - hits), terms, False)


def _side_by_side(parts: list[Influence]) -> Influence:
    return Influence(
        joined(part.hits for part in parts),
        joined(part.spread * part.correction for part in parts),
        joined(part.effects for part in parts),
        all(part.fixed_size for part in parts),
        corrected=True,
    )


def _over_stages(selection: TwoStages, estimator: Estimator) -> Influence:
    """Each unit bears its own part of the variance within its cluster, and a share of the cluster's."""
    z = selection.y
    if estimator.key in FITTED:
        z = _linearised(selection, estimator) * selection.weighting_chances
    z, clusters = selection.in_population(z, certain=0), selection.cluster_of
    stages = selection.first.with_y(selection.cluster_totals(z)), selection.second.with_y(z)
    between, within = (
        stage.in_population(
            influence_of(stage, ESTIMATORS[key]).parts() if stage.n else np.zeros(0), 0
        )
        for stage, key in zip(stages, selection.stage_estimators, strict=True)
    )
    cluster_hits = selection.first.in_population(expected_hits(selection.first))
    parts = quotient(within, cluster_hits[clusters], 0)[selection.positions]
    own = clusters[selection.positions]
    parts += between[own] / np.bincount(own)[own]
    hits = selection.hit_rates
    signs = np.where(z[selection.positions] < hits * (z.sum() / hits.sum()), -1, 1)
    return Influence(hits, hits, signs * np.sqrt(quotient(parts, hits, 0)), True, corrected=True)
