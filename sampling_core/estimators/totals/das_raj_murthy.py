"""Das's, Raj's and Murthy's estimators, for draws proportional to size among the units left."""

import math
from collections.abc import Iterator

import numpy as np

from ...laws.base import Batch
from ...laws.poisson.order_sampling import rate_before, rate_outside
from ...numerics.arrays import Floats
from ..selection import Selection
from ..terms import Terms


def raj_estimates(selection: Selection, batch: Batch) -> tuple[Floats, Floats]:
    """Raj's t of each draw, and the unbiased estimate of the variance of their mean."""
    y, n = selection.y[batch.units], selection.n
    t = (
        np.cumsum(y, axis=1)
        - y
        + y / selection.P[batch.units] * rate_before(selection.P, batch.units)
    )
    return t, t.var(axis=1, ddof=1) / n if n > 1 else np.full(len(t), np.nan)


def raj(selection: Selection, batch: Batch) -> Terms:
    t, variances = raj_estimates(selection, batch)
    return Terms(batch.units, t / selection.n, variances=variances)


def raj_weights(selection: Selection, batch: Batch) -> Terms:
    """A y is weighted up in its own draw's t, and stands as it is in every later one."""
    own = rate_before(selection.P, batch.units) / selection.P[batch.units]
    return Terms(batch.units, (own + np.arange(selection.n)[::-1]) / selection.n)


def das(selection: Selection, batch: Batch) -> Terms:
    units = batch.units
    ways = np.append(1, selection.N - np.arange(1, selection.n))
    weights = np.cumprod(rate_before(selection.P, units) / selection.P[units] / ways, axis=1)
    terms = selection.y[units] * weights / selection.n
    # Raj's mean squared, less its variance estimate, is unbiased for Y².
    t, raj_variances = raj_estimates(selection, batch)
    own, raj_mean = terms.sum(axis=1), t.mean(axis=1)
    return Terms(units, terms, variances=(own - raj_mean) * (own + raj_mean) + raj_variances)


def _nodes(selection: Selection, batch: Batch) -> Iterator[tuple[Floats, Floats, Floats, Floats]]:
    """With D the share outside s, p(s) = ∫ e^(−x) Π(1 − e^(−xP/D)) dx, and no orders are listed.

    Leaving a unit's factor out gives p(s | it came first). The trapezoid rule in log x converges
    exponentially, and is run downwards until the integrands have died away. For each node, this gives
    what the sums so far shrink by, the integrand, each unit's P over its factor, and p(s) so far.
    """
    n, P = selection.n, selection.P[batch.units]
    rates = P / rate_outside(selection.P, batch.units)[:, None]
    log_x, step = math.log(n + 40 + 10 * math.sqrt(n)), min(0.22, 0.55 / math.sqrt(n + 1))
    scale, whole, pair_mass = np.full(len(P), -np.inf), np.zeros(len(P)), np.zeros(len(P))
    while True:
        factors = -np.expm1(-math.exp(log_x) * rates)
        log_height = np.log(factors).sum(axis=1) + log_x - math.exp(log_x)
        # The sums are kept relative to the greatest height so far, which may be far below 1e-308.
        shrink = np.exp(scale - np.maximum(scale, log_height))
        scale = np.maximum(scale, log_height)
        height, g = np.exp(log_height - scale), P / factors
        mass = (
            height * (g[:, 1:] * np.cumsum(g, axis=1)[:, :-1]).sum(axis=1)
            if n > 1
            else height * g[:, 0]
        )
        whole, pair_mass = whole * shrink + height, pair_mass * shrink + mass
        yield shrink, height, g, whole
        if (mass <= 1e-16 * pair_mass).all() and (height <= 1e-16 * whole).all():
            return
        log_x -= step


def murthy(selection: Selection, batch: Batch) -> Terms:
    n, P, y = selection.n, selection.P[batch.units], selection.y[batch.units]
    z = y / P - (y / P).mean(axis=1, keepdims=True)
    pairs, singles = np.zeros(len(P)), np.zeros_like(P)
    for shrink, height, g, whole in _nodes(selection, batch):  # noqa: B007
        singles = singles * shrink[:, None] + g * height[:, None]
        pairs = pairs * shrink + height * _squared_differences(g, z)
    first = singles / whole[:, None]
    variances = pairs / whole - _squared_differences(first, z) if n > 1 else np.full(len(P), np.nan)
    return Terms(batch.units, first * y / P, variances=variances)


def murthy_pair_factors(selection: Selection, batch: Batch, count: int) -> Floats:
    """For the first units of one sample: what each pair's squared difference in y/P is multiplied by."""
    pairs, singles = np.zeros((count, count)), np.zeros(count)
    for shrink, height, g, whole in _nodes(selection, batch):  # noqa: B007
        own = g[0, :count]
        singles = singles * shrink + own * height
        pairs = pairs * shrink + np.outer(own, own) * height
    return np.asarray(pairs / whole - np.outer(singles / whole, singles / whole))


def _squared_differences(weights: Floats, z: Floats) -> Floats:
    """Σ over pairs of wi·wj·(zi − zj)², in O(n)."""
    total = weights.sum(axis=1, keepdims=True)
    centred = z - (weights * z).sum(axis=1, keepdims=True) / total
    return np.asarray((total * weights * centred**2).sum(axis=1))
