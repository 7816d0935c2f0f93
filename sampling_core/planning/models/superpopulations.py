"""What y may turn out to be: a proxy with its accidents taken out, or a range of models."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from ... import thresholds
from ...estimators.variances.approximations import srs_variance
from ...frame import proportional_target
from ...numerics.arrays import Floats, Ints, quotient

INTERCEPTS = (0, 0.1, 0.25, 0.5, 1, 2, 4)
"""In mean sizes."""
GAMMAS = (0, 0.25, 0.5, 0.75, 1)
_STRETCHES = 10
_KNOTS = (0.2, 0.4, 0.6, 0.8, 0.95)
_FLOORS = (0, 0.01, 0.05, 0.25)


class Scenario(NamedTuple):
    """y is `trend` plus independent errors, whose variances are `noise`."""

    trend: Floats
    noise: Floats

    def srs_variance(self, n: int) -> float:
        return srs_variance(self.trend, n) + (len(self.trend) / n - 1) * float(self.noise.sum())

    def bound(self, n: int) -> float:
        """Godambe and Joshi's (1965) least expected variance of any design-unbiased strategy."""
        if n >= np.count_nonzero(self.noise):
            return 0.0
        pi = proportional_target(np.sqrt(self.noise), n)
        return float(quotient((1 - pi) * self.noise, pi, 0).sum())


def models(size: Floats, scatter: float) -> list[Scenario]:
    """y = intercept + x + error, where x is the size over its mean and the error's SD is scatter · x^γ."""
    x = size / size.mean()
    trends = [intercept + x for intercept in INTERCEPTS]
    noises = [(scatter * np.maximum(x, x[x > 0].min()) ** gamma) ** 2 for gamma in GAMMAS]
    return [Scenario(trend, noise) for trend in trends for noise in noises]


def perturbed(
    size: Floats,
    y: Floats,
    groupings: Sequence[Ints],
    covariates: Floats | None = None,
    neighbours: Ints | None = None,
) -> Scenario | None:
    """Keeps how y follows the size, the covariates, its neighbours, the groups and the list, and deals the rest out afresh. None if too few units tell."""
    N = len(y)
    if N < thresholds.FEWEST_TO_PERTURB or not np.ptp(y):
        return None
    x, y = size / size.max(), y / np.abs(y).max()
    logs = np.log(np.maximum(x, max(x[x > 0].min(), 1e-30)))
    scale: Floats = np.ones(N)
    gamma = 0.0
    for _ in range(3):
        errors = y - _trend(x, y, scale)
        if np.abs(errors).max() < 1e-12:
            return None
        gamma = float(
            np.clip(gamma + _slope(logs, _log_sizes(errors / scale), sure=bool(gamma)), -0.5, 1.5)
        )
        scale = _likeliest_scale(logs, gamma, errors)
    trend = _trend(x, y, scale, covariates)
    if neighbours is not None:
        errors = (y - trend) / scale
        around = errors[neighbours].mean(axis=1)
        # Each error stands on both sides of this fit, which doubles the variance of its slope.
        trend = trend + scale * around * max(
            _slope(around, errors, sure=False, price=2 * thresholds.PRICE_OF_A_TERM), 0
        )
    for groups in (*groupings, np.arange(N) * _STRETCHES // N):
        trend = trend + scale * _group_effects((y - trend) / scale, groups)
    for groups in groupings:
        scale = scale * np.exp(_group_effects(_log_sizes((y - trend) / scale), groups))
    return Scenario(trend, scale**2 * np.mean(((y - trend) / scale) ** 2))


def _trend(x: Floats, y: Floats, scale: Floats, covariates: Floats | None = None) -> Floats:
    """A constant, a line through zero, any line, or a bent one: the simplest that the data allow."""
    ones = np.ones(len(x))
    bends = [np.maximum(x - knot, 0) for knot in np.unique(np.quantile(x, _KNOTS))]
    fits = []
    shapes: list[list[Floats]] = [[ones], [x], [ones, x], [ones, x, *bends]]
    others = [] if covariates is None else list(covariates.T - covariates.mean(axis=0)[:, None])
    additions = [[one] for one in others] + ([others] if len(others) > 1 else [])
    for columns in (*shapes, *([*shape, *more] for shape in shapes[2:] for more in additions)):
        basis: Floats = np.column_stack(columns) / scale[:, None]
        basis = quotient(basis, np.abs(basis).max(axis=0), 0)
        fit = basis @ np.linalg.lstsq(basis.T @ basis, basis.T @ (y / scale))[0]
        left = float(((y / scale - fit) ** 2).sum())
        fits.append(
            (len(x) * math.log(left + 1e-300) + thresholds.PRICE_OF_A_TERM * len(columns), fit)
        )
    return scale * min(fits, key=lambda found: found[0])[1]


def _log_sizes(errors: Floats) -> Floats:
    """On this scale a single outlier decides nothing."""
    sizes = np.abs(errors)
    return np.asarray(np.log(sizes + (0.1 * np.median(sizes) or sizes.mean() or 1)))


def _slope(x: Floats, y: Floats, *, sure: bool, price: float = thresholds.PRICE_OF_A_TERM) -> float:
    x, y = x - x.mean(), y - y.mean()
    if (spread := float(x @ x)) < 1e-12:
        return 0.0
    slope = float(x @ y) / spread
    shown = slope**2 * spread * len(x) > price * float(((y - slope * x) ** 2).sum())
    return slope if sure or shown else 0.0


def _likeliest_scale(logs: Floats, gamma: float, errors: Floats) -> Floats:
    """size^γ, with a floor under the size if the smallest units vary more than that allows."""
    scales = [np.exp(gamma * np.maximum(logs, floor)) for floor in np.quantile(logs, _FLOORS)]
    costs = [2 * np.log(scale).mean() + np.log(np.mean((errors / scale) ** 2)) for scale in scales]
    return np.asarray(scales[costs.index(min(costs))])


def _group_effects(values: Floats, groups: Ints) -> Floats:
    """Each unit's group mean less the overall one, shrunk by James and Stein's rule, or zero if the F test fails."""
    counts, values = np.bincount(groups), values - values.mean()
    means = (np.bincount(groups, values) / counts)[groups]
    between, within = len(counts) - 1, len(values) - len(counts)
    ratio = (means @ means / between) / (((values - means) ** 2).sum() / within + 1e-300)
    if fdtrc(between, within, ratio) < thresholds.BY_CHANCE:
        return np.asarray(means * (1 - 1 / ratio))
    return np.zeros(len(values))
