"""Random draws that a seed has to decide for good.

NumPy keeps the stream of a bit generator, but may change any method of `Generator`. So `draw`, the
generated populations and the practice questions use only the methods in `PINNED`, and build the rest
here. Tests hold the results to those of the first release.
"""

import math
from collections.abc import Sequence

import numpy as np

from .arrays import Floats, Ints

PINNED = ("random", "integers", "standard_normal", "standard_exponential", "standard_gamma")


def seeded(seed: int | Sequence[int] | np.random.SeedSequence | None) -> np.random.Generator:
    """The bit generator is named, because NumPy's default one may change."""
    return np.random.Generator(np.random.PCG64(seed))


def weighted_pick(rng: np.random.Generator, chances: Floats) -> int:
    ends = np.cumsum(chances)
    return int(np.searchsorted(ends / ends[-1], rng.random(), side="right"))


def shuffled(rng: np.random.Generator, units: Ints) -> Ints:
    """Fisher and Yates's shuffle, with each place found by masking random bits."""
    order = units.copy()
    for last in range(len(order) - 1, 0, -1):
        mask = (1 << last.bit_length()) - 1
        while (place := int(rng.integers(2**32, dtype=np.uint32)) & mask) > last:
            pass
        order[last], order[place] = order[place], order[last]
    return order


def some_of(rng: np.random.Generator, values: Ints, count: int) -> Ints:
    """So many different ones, in random order."""
    return values[np.argsort(rng.random(len(values)), kind="stable")[:count]]


def two_of(rng: np.random.Generator, count: int) -> tuple[int, int]:
    """Two different places in random order, by Floyd's method."""
    first, second = int(rng.integers(count - 1)), int(rng.integers(count))
    second = count - 1 if second == first else second
    return (first, second) if rng.integers(2) else (second, first)


def lognormal(rng: np.random.Generator, sigma: float, count: int) -> Floats:
    # NumPy's own exp may round differently from one processor to another.
    return np.array([math.exp(value) for value in (sigma * rng.standard_normal(count)).tolist()])


def pareto(rng: np.random.Generator, shape: float, count: int) -> Floats:
    """From 1 up."""
    logs = rng.standard_exponential(count) / shape
    return np.array([1 + math.expm1(value) for value in logs.tolist()])
