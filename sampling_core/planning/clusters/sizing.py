"""How many clusters a proportion needs, for any number of interviews in each."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import stdtrit

from ... import limits
from ...designs.allocation import apportioned
from ...numerics.arrays import Floats, Ints

FEWEST = 2
"""Clusters in a stratum, without which it shows no variance."""


def design_effect(icc: float, answers: float) -> float:
    """Kish's, for so many answers from each cluster."""
    return 1 + (max(answers, 1) - 1) * icc


def icc_for(effect: float, answers: float) -> float:
    return (effect - 1) / (answers - 1)


@dataclass(frozen=True, eq=False)
class ClusterSizing:
    """Hits count as drawn with replacement, as they will in the estimate's own variance."""

    households: Floats
    """In each stratum."""
    proportion: float
    goal: float
    icc: float
    response_rate: float
    each_stratum: bool

    def _variance(self, per_cluster: int, icc: float | None) -> float:
        """Of one cluster's share of yes."""
        answers, p = per_cluster * self.response_rate, self.proportion
        return p * (1 - p) * design_effect(self.icc if icc is None else icc, answers) / answers

    def overall(self, shares: Ints, per_cluster: int, icc: float | None = None) -> float:
        weights = self.households / self.households.sum()
        variance = self._variance(per_cluster, icc) * float(weights**2 @ (1 / shares))
        return float(stdtrit(shares.sum() - len(shares), 0.975)) * math.sqrt(variance)

    def in_strata(self, shares: Ints, per_cluster: int, icc: float | None = None) -> Floats:
        return np.asarray(
            stdtrit(shares - 1, 0.975) * np.sqrt(self._variance(per_cluster, icc) / shares)
        )

    def margin(self, shares: Ints, per_cluster: int, icc: float | None = None) -> float:
        """The one that the goal is for."""
        if self.each_stratum:
            return float(self.in_strata(shares, per_cluster, icc).max())
        return self.overall(shares, per_cluster, icc)

    def least(self, per_cluster: int) -> Ints | None:
        """Each stratum's clusters, or None if they would be past the limit."""
        H = len(self.households)
        counts = range(FEWEST * H, limits.GROUPS + 1, H if self.each_stratum else 1)

        @cache
        def shared(count: int) -> Ints:
            if self.each_stratum or H == 1:
                return np.full(H, count // H)
            return apportioned(self.households, count, np.full(H, FEWEST), np.full(H, count))

        def will_do(count: int) -> bool:
            return self.margin(shared(count), per_cluster) <= self.goal

        place = bisect_left(counts, True, key=will_do)
        return shared(counts[place]) if place < len(counts) else None

    def overfull(self, shares: Ints, per_cluster: int) -> Ints:
        """The strata that would have more interviews than households."""
        return np.flatnonzero(shares * per_cluster > self.households)
