"""The variance estimators. Each gives one value a sample, and NaN where it is undefined."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ...laws.algorithms.subsets import log_ways
from ...numerics.arrays import Floats, Ints, distinct, padded, quotient
from ...progress import pulse
from ..selection import Selection
from ..terms import Terms
from ..totals.catalogue import Estimator


class Given(NamedTuple):
    selection: Selection
    estimator: Estimator
    terms: Terms
    gamma: float
    coins: Floats | None = None
    """A random number a sample for Durbin's device. Without them, it gives its mean."""

    @property
    def t(self) -> Floats:
        return self.terms.varying

    @property
    def pi(self) -> Floats:
        selection = self.selection
        if self.estimator.fitted:
            return selection.weighting_chances
        return (
            selection.pi if not self.estimator.by_target and selection.has_pi else selection.target
        )

    def undefined(self) -> Floats:
        return np.full(len(self.terms.units), np.nan)


class VarianceEstimates(NamedTuple):
    """A variance estimate for each sample, with the degrees of freedom of its t interval."""

    values: Floats
    freedom: Ints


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
    return lambda given: formula(given) if given.selection.n > 1 else given.undefined()


@_needs_two
def sen_yates_grundy(given: Given) -> Floats:
    selection, units = given.selection, given.terms.units
    if not selection.has_sample_pairs:
        return _squared_differences(units, given.t, selection.pair_weights)
    found = np.empty(len(units))
    for row, t in enumerate(given.t):
        pulse()
        found[row] = np.vdot(selection.pair_weights_among(units[row]), (t - t[:, None]) ** 2) / 2
    return found


def poisson(given: Given) -> Floats:
    return np.asarray((given.terms.of(1 - given.selection.pi) * given.t**2).sum(axis=1))


def horvitz_thompson(given: Given) -> Floats:
    selection, t, total = given.selection, given.t, poisson(given)
    if (redrawn := selection.redrawn) is not None:  # every pair has the same weight
        if redrawn:
            total -= redrawn / (1 - redrawn) * (t.sum(axis=1) ** 2 - (t**2).sum(axis=1))
        return total
    for weights, one, other in _pairs(given.terms.units, t, selection.pair_weights):
        total -= 2 * np.einsum("ks,ks,ks->s", weights, one, other)
    return np.asarray(total)


def hajek_centre(t: Floats, weights: Floats) -> Floats:
    return quotient((weights * t).sum(axis=1), weights.sum(axis=1), 0)


def hajek(given: Given) -> Floats:
    t, weights, m = given.t, given.terms.of(1 - given.pi), given.terms.counts
    centre = hajek_centre(t, weights)
    return quotient(m * (weights * (t - centre[:, None]) ** 2).sum(axis=1), np.maximum(m - 1, 0))


def with_replacement(given: Given) -> Floats:
    terms = given.terms
    if not given.estimator.by_groups or terms.shares is None:
        return as_independent(terms)
    # A draw from a random group stands for that group's share, and not for 1/n.
    squares = (
        terms.shares
        * (quotient(given.t, terms.shares, 0) - given.t.sum(axis=1, keepdims=True)) ** 2
    )
    return quotient(squares.sum(axis=1), np.maximum(terms.counts - 1, 0))


def as_independent(terms: Terms) -> Floats:
    t, m = terms.varying, terms.counts
    deviations = (t - quotient(t.sum(axis=1), m)[:, None]) * (terms.units >= 0)
    return quotient(m * (deviations**2).sum(axis=1), np.maximum(m - 1, 0))


def brewer_hanif_correction(given: Given) -> float:
    pi = given.pi[given.pi > 0]
    return float(1 - (pi ** (2 * given.gamma)).sum() / (pi ** (2 * given.gamma - 1)).sum())


def brewer_hanif(given: Given) -> Floats:
    return brewer_hanif_correction(given) * with_replacement(given)


@_needs_two
def rao_multinomial(given: Given) -> Floats:
    selection, units = given.selection, distinct(given.terms.units)
    P = selection.P
    table = np.pad(quotient(np.outer(P, P), selection.joint, 0), (0, 1))
    return _squared_differences(units, padded(selection.y / P)[units], table) / selection.n


def rao_factor(given: Given) -> Floats:
    """One over p(s) times the number of samples that hold a given pair."""
    selection = given.selection
    ways = log_ways(selection.N - 2, selection.n - 2)
    return np.asarray(np.exp(-selection.log_probability(given.terms.units) - ways))


@_needs_two
def rao(given: Given) -> Floats:
    selection, t = given.selection, given.t
    pi = given.terms.of(given.pi)
    centred = t - (pi * t).sum(axis=1, keepdims=True) / pi.sum(axis=1, keepdims=True)
    weighted = pi.sum(axis=1) * (pi * centred**2).sum(axis=1)
    return np.asarray(rao_factor(given) * weighted - selection.n**2 * t.var(axis=1))


@_needs_two
def durbin(given: Given) -> Floats:
    units, t = given.terms.units, given.t
    chance = np.minimum(given.selection.pair_weights[units[:, 0], units[:, 1]], 1)
    return (chance if given.coins is None else given.coins < chance) * (t[:, 0] - t[:, 1]) ** 2


@_needs_two
def neighbours(given: Given) -> Floats:
    order, n = given.selection.list_order, given.selection.n
    assert order is not None
    along = np.argsort(order)[given.terms.units].argsort(axis=1)
    t, pi = (
        np.take_along_axis(values, along, axis=1) for values in (given.t, given.terms.of(given.pi))
    )
    correction = 1 - (pi[:, 1:] + pi[:, :-1]) / 2
    return np.asarray(n / (2 * (n - 1)) * (correction * np.diff(t, axis=1) ** 2).sum(axis=1))


@_needs_two
def replicates(given: Given) -> Floats:
    m = given.selection.subsamples
    assert m is not None
    estimates = m * given.t.reshape(len(given.t), m, -1).sum(axis=2)
    return np.asarray(estimates.var(axis=1, ddof=1) / m)


def own(given: Given) -> Floats:
    assert given.terms.variances is not None
    return given.terms.variances


def random_groups_factor(selection: Selection) -> float:
    counts, N = selection.group_counts, selection.N
    assert counts is not None
    K = int(counts @ counts)
    return (K - N) / (N**2 - K)


@_needs_two
def random_groups(given: Given) -> Floats:
    terms = given.terms
    assert terms.shares is not None
    squares = terms.shares * (terms.values / terms.shares - terms.totals[:, None]) ** 2
    return np.asarray(random_groups_factor(given.selection) * squares.sum(axis=1))


def ohlsson(given: Given) -> Floats:
    """(2.12), and (2.13) when the sample size m is always n."""
    terms, m = given.terms, given.terms.counts
    squares = (
        terms.of(1 - given.selection.target)
        * (m[:, None] * terms.values - terms.totals[:, None]) ** 2
    )
    return quotient(squares.sum(axis=1), given.selection.n * np.maximum(m - 1, 0))


_Totals = Callable[[int, int], Floats | float]
"""Given a and b, the total of y^a·q^b."""


def bueno_letters(N: Floats | float, n: int, total: _Totals) -> list[Floats]:
    """A to E of (37) and (38)."""
    y, qy, q2 = total(1, 0), total(1, 1), total(0, 2)
    one, two, three = (N - n) * (N - 2 * n), (N - n) * (n - 1), (n - 1) * (n - 2)
    A, B = qy * (N - n) + y * (n - 1), q2 * (N - n) + (n - 1)
    C = total(2, 1) * one + (total(2, 0) + 2 * qy * y) * two + y**2 * three
    D = total(0, 3) * one + 3 * q2 * two + three
    E = total(1, 2) * one + (y * q2 + 2 * qy) * two + y * three
    return [np.asarray(letter) for letter in (A, B, C, D, E)]


def bueno_formula(N: Floats | float, n: int, total: _Totals) -> Floats:
    """The bracket of (37) and (38) over B⁴."""
    A, B, C, D, E = bueno_letters(N, n, total)
    return quotient(np.asarray(C * B**2 - 2 * E * A * B + D * A**2), np.asarray(B**4))


def bueno_estimates(given: Given) -> tuple[Floats, _Totals]:
    """Each sample's estimates of N, and of the totals in the formula."""
    selection, q = given.selection, given.terms.of(given.selection.q)
    sums = q.sum(axis=1)
    # Adding a multiple of q to y leaves the formula as it is, and residuals lose no digits.
    residuals = given.t * sums[:, None]

    def total(a: int, b: int) -> Floats:
        return quotient(math.prod([residuals] * a + [q] * b, start=np.ones(1)).sum(axis=1), sums)

    return quotient(np.asarray(selection.n), sums), total


@_needs_two
def bueno(given: Given) -> Floats:
    selection, (N, total) = given.selection, bueno_estimates(given)
    bracket = bueno_formula(N, selection.n, total)
    return quotient((selection.N - 1) * bracket, np.where(np.abs(N - 2) < 1e-12, 0, N - 2))


@_needs_two
def unbiased_ratio(given: Given) -> Floats:
    selection, terms = given.selection, given.terms
    y, sums = terms.of(given.selection.y), terms.of(given.selection.q).sum(axis=1)
    squares = (y**2).sum(axis=1)
    products = (selection.N - 1) / (selection.n - 1) * (y.sum(axis=1) ** 2 - squares)
    return terms.totals**2 - quotient(squares + products, sums)
