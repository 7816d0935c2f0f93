"""Das's, Raj's and Murthy's estimators, for draws proportional to size among the units left."""

import math

import numpy as np

from ..arrays import Floats
from ..laws.base import Batch
from ..laws.order import SuccessiveLaw
from .setting import Setting, Worked


def _law(setting: Setting) -> SuccessiveLaw:
    assert isinstance(setting.law, SuccessiveLaw)
    return setting.law


def _raj_estimates(setting: Setting, batch: Batch) -> tuple[Floats, Floats]:
    """Raj's t of each draw, and the unbiased estimate of the variance of their mean."""
    y, n = setting.y[batch.units], setting.frame.n
    t = (
        np.cumsum(y, axis=1)
        - y
        + y / setting.frame.P[batch.units] * _law(setting).left_before(batch.units)
    )
    return t, t.var(axis=1, ddof=1) / n if n > 1 else np.full(len(t), np.nan)


def raj(setting: Setting, batch: Batch) -> Worked:
    t, variances = _raj_estimates(setting, batch)
    return Worked(batch.units, t / setting.frame.n, variances=variances)


def das(setting: Setting, batch: Batch) -> Worked:
    frame, units = setting.frame, batch.units
    ways = np.append(1, frame.N - np.arange(1, frame.n))
    weights = np.cumprod(_law(setting).left_before(units) / frame.P[units] / ways, axis=1)
    terms = setting.y[units] * weights / frame.n
    # Raj's mean squared, less its variance estimate, is unbiased for Y².
    t, raj_variances = _raj_estimates(setting, batch)
    own, raj_mean = terms.sum(axis=1), t.mean(axis=1)
    return Worked(units, terms, variances=(own - raj_mean) * (own + raj_mean) + raj_variances)


def murthy(setting: Setting, batch: Batch) -> Worked:
    """With D the share outside s, p(s) = ∫ e^(−x) Π(1 − e^(−xP/D)) dx, and no orders are listed.

    Leaving a unit's factor out gives p(s | it came first). The trapezoid rule in log x converges
    exponentially, and is run downwards until the integrands have died away.
    """
    n, P, y = setting.frame.n, setting.frame.P[batch.units], setting.y[batch.units]
    rates = P / _law(setting).left_after(batch.units)[:, None]
    z = y / P - (y / P).mean(axis=1, keepdims=True)
    log_x, step = math.log(n + 40 + 10 * math.sqrt(n)), min(0.22, 0.55 / math.sqrt(n + 1))
    scale, whole = np.full(len(P), -np.inf), np.zeros(len(P))
    pairs, pair_mass, singles = np.zeros(len(P)), np.zeros(len(P)), np.zeros_like(P)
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
        whole = whole * shrink + height
        singles = singles * shrink[:, None] + g * height[:, None]
        pairs = pairs * shrink + height * _spread(g, z)
        pair_mass = pair_mass * shrink + mass
        if (mass <= 1e-16 * pair_mass).all() and (height <= 1e-16 * whole).all():
            break
        log_x -= step
    first = singles / whole[:, None]
    variances = pairs / whole - _spread(first, z) if n > 1 else np.full(len(P), np.nan)
    return Worked(batch.units, first * y / P, variances=variances)


def _spread(weights: Floats, z: Floats) -> Floats:
    """Σ over pairs of wi·wj·(zi − zj)², in O(n)."""
    total = weights.sum(axis=1, keepdims=True)
    centred = z - (weights * z).sum(axis=1, keepdims=True) / total
    return np.asarray((total * weights * centred**2).sum(axis=1))
