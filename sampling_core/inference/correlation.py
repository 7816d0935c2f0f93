"""How alike the answers within a cluster turned out to be."""

import math

import numpy as np

from ..numerics.arrays import Floats, Ints


def correlation_within(y: Floats, cluster: Ints, stratum: Ints) -> float:
    """The analysis-of-variance estimate, with clusters nested in strata. Chance can make it negative.

    It takes no weights, so that unequal weights are not mistaken for likeness.
    """
    _, first, cluster = np.unique(cluster, return_index=True, return_inverse=True)
    stratum = np.unique(stratum[first], return_inverse=True)[1]
    between_freedom, within_freedom = len(first) - len(set(stratum.tolist())), len(y) - len(first)
    if between_freedom < 1 or within_freedom < 1 or not np.ptp(y):
        return math.nan
    y = y / np.abs(y).max()
    counts, sums = np.bincount(cluster), np.bincount(cluster, y)
    in_stratum = np.bincount(stratum, counts)
    means, of_strata = sums / counts, np.bincount(stratum, sums) / in_stratum
    between = counts @ (means - of_strata[stratum]) ** 2 / between_freedom
    within = ((y - means[cluster]) ** 2).sum() / within_freedom
    typical = (len(y) - (counts**2 / in_stratum[stratum]).sum()) / between_freedom
    whole = between + (typical - 1) * within
    return float((between - within) / whole) if whole > 0 else math.nan
