"""Approximations to πkl held against the real thing, after Knottnerus."""

import math
from typing import NamedTuple

import numpy as np

from ..designs.constructors import design
from ..designs.design import Design
from ..diagnostics.accuracy import Effort, accuracy
from ..errors import NotApplicable
from ..estimators.totals.catalogue import ESTIMATORS, HT
from ..estimators.variances.approximations import (
    hajek_variance,
    hartley_rao_variance,
    linear_variance,
    multinomial_variance,
)
from ..laws.joint_approximations import APPROXIMATIONS, approximate_joint
from ..numerics.arrays import Floats, Ints
from ..numerics.measure import Measure
from ..populations.population import Population
from ..progress import tracked
from ..schemes.samples import Probabilities

_REPS = 20_000


class Fit(NamedTuple):
    error: float
    """The root mean square over pairs of (approximation − πkl)/(πkπl)."""
    row_error: float
    """The largest relative miss of a row sum."""
    variance: float
    """By Knottnerus's (2)."""
    autocorrelation: float
    """By his (4)."""
    within_noise: bool


class Assessment(NamedTuple):
    fits: dict[str, Fit]
    noise: float
    """The size of `Fit.error` that simulation alone would give."""
    variance: Measure
    autocorrelation: Measure
    rho_12: float
    rho_15: float


def relative_errors(joint: Floats, method: str) -> Floats:
    """(approximation − πkl)/(πkπl) for all pairs."""
    pi = np.diagonal(joint)
    product = np.outer(pi, pi)
    return (approximate_joint(np.minimum(pi, 1), method) - joint) / np.where(
        product > 0, product, np.inf
    )


def assess(plan: Design, joint: Probabilities, seed: int) -> Assessment:
    """Over the units left to chance, with the design's actual πk."""
    frame, law = plan.selection.frame, plan.selection.law
    if not law.fixed_size or law.repeats or frame.n < 2:
        raise NotApplicable(
            "These approximations need a design that draws a fixed number of distinct units, at least two. Try Procedure 11."
        )
    units = np.flatnonzero((np.diagonal(joint.values) > 0) & (np.diagonal(joint.values) < 1))
    pairs, errors = joint.values[np.ix_(units, units)], joint.standard_error[np.ix_(units, units)]
    pi = np.diagonal(pairs)
    y = plan.selection.population_y[units]
    apart = ~np.eye(len(units), dtype=bool)
    n = round(pi.sum())
    X, z = pi / n, n * y / pi - y.sum()
    spread = multinomial_variance(y, X, 1)
    if n < 2 or spread <= 1e-24 * y.sum() ** 2:
        raise NotApplicable(
            "Here every sample gives the same estimate, so there is no variance to approximate. Use another y or n."
        )
    noise = math.sqrt(((errors / np.outer(pi, pi))[apart] ** 2).mean())
    fits = {}
    for method in tracked(list(APPROXIMATIONS), "Working out the approximations"):
        guess = approximate_joint(pi, method) * apart
        error = math.sqrt((relative_errors(pairs, method)[apart] ** 2).mean())
        squares = float(((np.outer(pi, pi) - guess) * np.subtract.outer(z, z) ** 2).sum())
        fits[method] = Fit(
            error=error,
            row_error=float(np.abs(guess.sum(axis=1) / ((n - 1) * pi) - 1).max()),
            variance=squares / (2 * n * n),
            autocorrelation=float(z @ guess @ z) / (n * (n - 1) * spread),
            # At √2 times the noise, the approximation's own error is as large as the noise.
            within_noise=error < math.sqrt(2) * noise,
        )
    true = (
        Measure(linear_variance(y / pi, pi, pairs, fixed_size=True))
        if joint.method == "exact"
        else _simulated_variance(plan, units, y / pi, seed)
    )
    scaled = true.over((n - 1) * spread / n)
    rho_12 = -float(X**2 @ z**2) / spread
    rho_15 = rho_12 - n**2 * float(X**2 @ z) ** 2 / spread / float(pi @ (1 - pi))
    return Assessment(
        fits=fits,
        noise=noise,
        variance=true,
        autocorrelation=Measure(scaled.value - 1 / (n - 1), scaled.error),
        rho_12=rho_12,
        rho_15=rho_15,
    )


def _simulated_variance(plan: Design, units: Ints, terms: Floats, seed: int) -> Measure:
    everyone = np.zeros(len(plan.population))
    everyone[units] = terms
    totals = everyone[plan.draw_many(min(_REPS, 4_000_000 // plan.n), seed).table].sum(axis=1)
    return Measure.mean_of((totals - totals.mean()) ** 2)


class Variances(NamedTuple):
    true: float
    hartley_rao: float
    """Formula (13)."""
    hajek: float
    """Formula (14)."""


def variances(plan: Design, *, with_take_all: bool = True) -> Variances:
    """The paper keeps units with π = 1 in the formulas. Leaving them out is kinder to (13)."""
    units = np.flatnonzero((plan.target > 0) & (with_take_all | (plan.target < 1)))
    y, pi = plan.selection.population_y[units], plan.target[units]
    return Variances(
        accuracy(plan.selection, ESTIMATORS[HT], Effort.EXACT).variance.value,
        hartley_rao_variance(y, pi),
        hajek_variance(y, pi),
    )


def two_groups(N: int, mean_ratio: float) -> Design:
    """Section 4: half of the units have π = 1 and half π = ½. `mean_ratio` is the first half's mean y over the second's."""
    second = 10 + np.linspace(-3, 3, N // 2)
    population = Population(np.repeat([2, 1], N // 2), np.append(mean_ratio * second, second))
    return design("srs", population, 3 * N // 4, take_all=True)


def sweep(population: Population, *, with_take_all: bool) -> dict[float, Variances]:
    """Rao-Sampford sampling, at sampling fractions from near 0 to near 1."""
    N = population.with_a_size
    sizes = (
        np.unique(np.clip(np.round(np.linspace(0.01, 0.97, 25) * N), 2, N - 1)).astype(int).tolist()
    )
    return {
        n / N: variances(design("rao-sampford", population, n), with_take_all=with_take_all)
        for n in tracked(sizes, "Sweeping n")
    }
