"""The variance estimators. Each gives one value a sample, and NaN where it is undefined."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, distinct, padded
from ..laws.bernoulli import PoissonLaw
from ..laws.independent import ReplicatedLaw
from ..laws.random_groups import RandomGroupsLaw
from ..laws.subsets import log_ways
from ..laws.systematic import SystematicLaw
from .setting import Setting, Worked, ratio


class Given(NamedTuple):
    setting: Setting
    estimator: str
    worked: Worked
    gamma: float
    coins: Floats | None
    """A random number a sample for Durbin's device. Without them, it gives its mean."""

    @property
    def t(self) -> Floats:
        """The terms whose sum varies like the estimate: for a ratio, its linearised residuals."""
        worked = self.worked
        if self.estimator != "ratio":
            return worked.terms
        q = worked.of(self.setting.q)
        return worked.terms - worked.totals[:, None] * ratio(q, q.sum(axis=1, keepdims=True))

    @property
    def pi(self) -> Floats:
        exact = self.setting.exact
        return exact.pi if self.estimator != "nominal" and exact.has_pi else self.setting.target

    def undefined(self) -> Floats:
        return np.full(len(self.worked.units), np.nan)


Formula = Callable[[Given], Floats]


def _pairs(units: Ints, values: Floats, table: Floats) -> Iterator[tuple[Floats, Floats, Floats]]:
    """Each pair's entry of a padded `table` and its two values, one distance apart at a time."""
    columns, values = np.ascontiguousarray(units.T) % len(table), np.ascontiguousarray(values.T)
    rows = columns.astype(np.intp) * len(table)
    for gap in range(1, len(columns)):
        yield table.take(rows[gap:] + columns[:-gap]), values[gap:], values[:-gap]


def _squared_differences(units: Ints, values: Floats, table: Floats) -> Floats:
    total = np.zeros(len(units))
    for weights, one, other in _pairs(units, values, table):
        total += np.einsum("ks,ks->s", weights, (one - other) ** 2)
    return total


def _needs_two(formula: Formula) -> Formula:
    return lambda given: formula(given) if given.setting.frame.n > 1 else given.undefined()


@_needs_two
def sen_yates_grundy(given: Given) -> Floats:
    return _squared_differences(given.worked.units, given.t, given.setting.pair_weights)


def horvitz_thompson(given: Given) -> Floats:
    setting, t = given.setting, given.t
    total = (given.worked.of(1 - setting.exact.pi) * t**2).sum(axis=1)
    if isinstance(setting.law, PoissonLaw):  # every pair has the same weight
        if setting.law.empty_chance:
            total -= (
                setting.law.empty_chance
                / (1 - setting.law.empty_chance)
                * (t.sum(axis=1) ** 2 - (t**2).sum(axis=1))
            )
        return np.asarray(total)
    for weights, one, other in _pairs(given.worked.units, t, setting.pair_weights):
        total -= 2 * np.einsum("ks,ks,ks->s", weights, one, other)
    return np.asarray(total)


def hajek(given: Given) -> Floats:
    t, weights, m = given.t, given.worked.of(1 - given.pi), given.worked.counts
    centre = ratio((weights * t).sum(axis=1), weights.sum(axis=1), 0)
    return ratio(m * (weights * (t - centre[:, None]) ** 2).sum(axis=1), np.maximum(m - 1, 0))


def with_replacement(given: Given) -> Floats:
    t, m = given.t, given.worked.counts
    deviations = (t - ratio(t.sum(axis=1), m)[:, None]) * (given.worked.units >= 0)
    return ratio(m * (deviations**2).sum(axis=1), np.maximum(m - 1, 0))


def brewer_hanif(given: Given) -> Floats:
    pi = given.pi[given.pi > 0]
    return np.asarray(
        (1 - (pi ** (2 * given.gamma)).sum() / (pi ** (2 * given.gamma - 1)).sum())
        * with_replacement(given)
    )


@_needs_two
def rao_multinomial(given: Given) -> Floats:
    setting, units = given.setting, distinct(given.worked.units)
    P = setting.frame.P
    table = np.pad(ratio(np.outer(P, P), setting.exact.joint, 0), (0, 1))
    return _squared_differences(units, padded(setting.y / P)[units], table) / setting.frame.n


@_needs_two
def rao(given: Given) -> Floats:
    law, units, t = given.setting.law, given.worked.units, given.t
    pi = given.worked.of(given.pi)
    centred = t - (pi * t).sum(axis=1, keepdims=True) / pi.sum(axis=1, keepdims=True)
    weighted = pi.sum(axis=1) * (pi * centred**2).sum(axis=1)
    factor = np.exp(-law.log_probability(units) - log_ways(law.N - 2, law.n - 2))
    return np.asarray(factor * weighted - law.n**2 * t.var(axis=1))


@_needs_two
def durbin(given: Given) -> Floats:
    units, t = given.worked.units, given.t
    chance = np.minimum(given.setting.pair_weights[units[:, 0], units[:, 1]], 1)
    return np.asarray(
        (chance if given.coins is None else given.coins < chance) * (t[:, 0] - t[:, 1]) ** 2
    )


@_needs_two
def neighbours(given: Given) -> Floats:
    law, n = given.setting.law, given.setting.frame.n
    assert isinstance(law, SystematicLaw)
    along = np.argsort(law.order)[given.worked.units].argsort(axis=1)
    t, pi = (
        np.take_along_axis(values, along, axis=1) for values in (given.t, given.worked.of(given.pi))
    )
    correction = 1 - (pi[:, 1:] + pi[:, :-1]) / 2
    return np.asarray(n / (2 * (n - 1)) * (correction * np.diff(t, axis=1) ** 2).sum(axis=1))


@_needs_two
def replicates(given: Given) -> Floats:
    law = given.setting.law
    assert isinstance(law, ReplicatedLaw)
    estimates = law.copies * given.t.reshape(-1, law.copies, law.part.n).sum(axis=2)
    return np.asarray(estimates.var(axis=1, ddof=1) / law.copies)


def own(given: Given) -> Floats:
    assert given.worked.variances is not None
    return given.worked.variances


@_needs_two
def random_groups(given: Given) -> Floats:
    law, worked = given.setting.law, given.worked
    assert isinstance(law, RandomGroupsLaw)
    assert worked.shares is not None
    K, z = int(law.counts @ law.counts), worked.terms / worked.shares
    return np.asarray(
        (K - law.N)
        / (law.N**2 - K)
        * (worked.shares * (z - worked.totals[:, None]) ** 2).sum(axis=1)
    )


def ohlsson(given: Given) -> Floats:
    """(2.12), and (2.13) when the sample size m is always n."""
    worked, m = given.worked, given.worked.counts
    squares = (
        worked.of(1 - given.setting.target)
        * (m[:, None] * worked.terms - worked.totals[:, None]) ** 2
    )
    return ratio(squares.sum(axis=1), given.setting.frame.n * np.maximum(m - 1, 0))


def bueno_formula(N: Floats | float, n: int, total: Callable[[int, int], Floats | float]) -> Floats:
    """The bracket of (37) and (38) over B⁴. `total(a, b)` is the total of y^a·q^b."""
    y, qy, q2 = total(1, 0), total(1, 1), total(0, 2)
    one, two, three = (N - n) * (N - 2 * n), (N - n) * (n - 1), (n - 1) * (n - 2)
    A, B = qy * (N - n) + y * (n - 1), q2 * (N - n) + (n - 1)
    C = total(2, 1) * one + (total(2, 0) + 2 * qy * y) * two + y**2 * three
    D = total(0, 3) * one + 3 * q2 * two + three
    E = total(1, 2) * one + (y * q2 + 2 * qy) * two + y * three
    return ratio(np.asarray(C * B**2 - 2 * E * A * B + D * A**2), np.asarray(B**4))


@_needs_two
def bueno(given: Given) -> Floats:
    frame, q = given.setting.frame, given.worked.of(given.setting.q)
    sums = q.sum(axis=1)
    # Adding a multiple of q to y leaves the formula as it is, and residuals lose no digits.
    residuals, N = given.t * sums[:, None], ratio(np.asarray(frame.n), sums)
    bracket = bueno_formula(
        N,
        frame.n,
        lambda a, b: ratio(
            math.prod([residuals] * a + [q] * b, start=np.ones(1)).sum(axis=1), sums
        ),
    )
    return ratio((frame.N - 1) * bracket, np.where(np.abs(N - 2) < 1e-12, 0, N - 2))


@_needs_two
def unbiased_ratio(given: Given) -> Floats:
    frame, worked = given.setting.frame, given.worked
    y, sums = worked.of(given.setting.y), worked.of(given.setting.q).sum(axis=1)
    squares = (y**2).sum(axis=1)
    products = (frame.N - 1) / (frame.n - 1) * (y.sum(axis=1) ** 2 - squares)
    return worked.totals**2 - ratio(squares + products, sums)
