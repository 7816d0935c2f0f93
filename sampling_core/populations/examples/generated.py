"""Populations and study variables made from a model."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ... import limits
from ...errors import BadInput
from ...numerics import streams
from ...numerics.arrays import Floats
from ...numerics.checks import real_number, require_known, whole_number
from ..modelled_y import modelled_y, to_four_digits
from ..population import Population

SHAPES: dict[str, Callable[[np.random.Generator, int, float], Floats]] = {
    "lognormal": lambda rng, N, skew: streams.lognormal(rng, skew, N),
    "gamma": lambda rng, N, skew: skew**2 * rng.standard_gamma(1 / skew**2, N),
    "pareto": lambda rng, N, skew: streams.pareto(rng, 2 / skew, N),
    "uniform": lambda rng, N, skew: 1 + 4 * skew * rng.random(N),
}


RANGES = {"skew": (0.05, 2.0), "gamma": (0.0, 2.0), "intercept": (-5.0, 5.0), "noise": (0.0, 5.0)}


def generate_population(
    N: int = 100,
    *,
    shape: str = "lognormal",
    skew: float = 0.8,
    gamma: float = 0.75,
    intercept: float = 0.0,
    noise: float = 0.25,
    seed: int = 1,
) -> Population:
    """Random sizes, and y from the model (1.8.5) of Brewer and Hanif.

    `shape` is "lognormal", "gamma", "pareto" or "uniform", and `skew` makes the sizes more uneven.
    y lies about a line of slope 3, with a spread that grows as size^`gamma`. `intercept` and
    `noise` are relative to the line's height at the mean size.
    """
    N, seed = whole_number(N, "N", least=2), whole_number(seed, "The seed", least=0)
    limits.require(N, 100_000, "The population would have {} units", "Generate fewer")
    require_known("size distribution", shape, SHAPES)
    for (name, (low, high)), value in zip(
        RANGES.items(), (skew, gamma, intercept, noise), strict=True
    ):
        if not low <= real_number(value, name) <= high:
            raise BadInput(f"{name} must lie between {low} and {high}, but it is {value}.")
    size = to_four_digits(np.maximum(10 * SHAPES[shape](streams.seeded([seed, 0]), N, skew), 1e-6))
    return Population(
        size, modelled_y(size, gamma=gamma, intercept=intercept, noise=noise, seed=seed)
    )


class BuenoCase(NamedTuple):
    """y = |β0 + β1·x^β2 + ε|, where ε has the standard deviation β3·x^β4."""

    betas: tuple[float, float, float, float, float]
    kind: str
    correlation: float


BUENO_CASES = {
    1: BuenoCase((0, 2.39, 1, 1, 1), "linear, strong", 0.95),
    2: BuenoCase((0, 0.15, 1, 1, 0.45), "linear, medium", 0.65),
    3: BuenoCase((0, 0.11, 1, 1, 0.17), "linear, weak", 0.35),
    4: BuenoCase((10, 2.54, 1, 1, 1), "intercept, strong", 0.95),
    5: BuenoCase((10, 0.93, 1, 1, 0.45), "intercept, medium", 0.65),
    6: BuenoCase((10, 0.36, 1, 1, 0.17), "intercept, weak", 0.35),
    7: BuenoCase((0, 4.88, 0.5, 1, 1), "concave, strong", 0.95),
    8: BuenoCase((0, 1, 0.5, 1.23, 0.4), "concave, medium", 0.65),
    9: BuenoCase((0, 1, 0.5, 2.61, 0.15), "concave, weak", 0.35),
    10: BuenoCase((0, 1.66, 2, 1, 1), "convex, strong", 0.95),
    11: BuenoCase((0, 0.3, 2, 2.64, 0.4), "convex, medium", 0.65),
    12: BuenoCase((0, 0.33, 2, 3, 0.1), "convex, weak", 0.35),
    # Table 2 lists β0 = 0 here, but only 10 gives the variance ratios of Table 23.
    13: BuenoCase((10, 0, 1, 1, 0), "unrelated", 0.0),
}


def bueno_population(case: int, N: int = 2_000, seed: int = 0) -> Population:
    """All thirteen cases share their χ²(1) sizes."""
    b0, b1, b2, b3, b4 = BUENO_CASES[case].betas
    x = 2 * streams.seeded([seed, 0]).standard_gamma(0.5, N)
    errors = streams.seeded([seed, case]).standard_normal(N)
    return Population(x, np.abs(b0 + b1 * x**b2 + b3 * x**b4 * errors))
