"""On which side of the truth each sample's interval lies, for the t interval and the robust one."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ..estimators.intervals import robust_reaches, standard_errors
from ..numerics.arrays import Floats, Ints
from ..schemes.pairing import Estimates, Outcomes, Pairing

_LATEST = 50


class Side(IntEnum):
    TOO_LOW = 0
    HOLDS = 1
    TOO_HIGH = 2
    NO_INTERVAL = 3


class Intervals(NamedTuple):
    """Both kinds, for each sample."""

    totals: Floats
    variances: Floats
    half_widths: Floats
    below: Floats
    """How far the robust interval reaches below the estimate. It is never less than the half width."""
    above: Floats

    @classmethod
    def of(cls, pair: Pairing, found: Estimates, level: float) -> "Intervals":
        reaches = robust_reaches(found.variances, found.freedom, pair.skewness(found), level)
        return cls(*found.outcomes(level), *reaches)

    def sides(self, truth: float) -> Ints:
        """Each sample's `Side`: a row for the t interval, and a row for the robust one."""
        under = self.totals < truth
        # Only the reach towards the truth decides whether an interval holds it.
        reaches = np.array([self.half_widths, np.where(under, self.above, self.below)])
        sides = np.where(under, Side.TOO_LOW, Side.TOO_HIGH)
        sides = np.where(np.isnan(reaches) | np.isnan(self.totals), Side.NO_INTERVAL, sides)
        sides[Outcomes(self.totals, self.variances, reaches).covered(truth)] = Side.HOLDS
        return sides


def side_totals(sides: Ints, weights: Floats | None = None) -> Floats:
    """How many samples lie on each `Side`, or how much weight: a row for each kind of interval."""
    return np.array([np.bincount(kind, weights, len(Side)) for kind in sides], dtype=float)


class SideTally(NamedTuple):
    counts: Floats
    """As from `side_totals`."""
    estimates: Ints
    """How many intervals had their estimate under the truth, and how many did not."""
    errors: Floats
    """The sums of those two groups' standard errors."""
    latest: Intervals

    @classmethod
    def of(cls, pair: Pairing, found: Estimates, level: float) -> "SideTally":
        truth, outcomes = pair.selection.true_total, found.outcomes(level)
        # Skewness is slow, and a robust interval holds whatever its t interval holds.
        skipped = outcomes.covered(truth)
        skipped[-_LATEST:] = False
        intervals = Intervals.of(pair, found.rows(np.flatnonzero(~skipped)), level)
        counts = side_totals(intervals.sides(truth))
        counts[:, Side.HOLDS] += np.count_nonzero(skipped)
        given = np.isfinite(outcomes.half_widths)
        over = found.totals[given] >= truth
        return cls(
            counts,
            np.bincount(over, minlength=2),
            np.bincount(over, standard_errors(found.variances[given]), 2).astype(float),
            _latest(intervals),
        )

    def plus(self, later: "SideTally") -> "SideTally":
        return SideTally(
            self.counts + later.counts,
            self.estimates + later.estimates,
            self.errors + later.errors,
            _latest(self.latest, later.latest),
        )


def _latest(*runs: Intervals) -> Intervals:
    # A view would keep all the samples in memory.
    return Intervals(*np.hstack(runs)[:, -_LATEST:].copy())
