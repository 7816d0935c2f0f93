"""Small populations whose numbers are easy to work with."""

import numpy as np

from ...numerics import streams
from ...numerics.arrays import Ints
from ...populations.population import Population

NAMES = "ABCDEFGH"


def sizes(rng: np.random.Generator, count: int, total: int, *, below: float, step: int = 1) -> Ints:
    """All different, multiples of `step`, and under `below`. They add up to `total`."""
    while True:
        cuts = np.sort(streams.some_of(rng, np.arange(1, total // step), count - 1))
        found = step * np.diff([0, *cuts, total // step])
        if found.max() < below and len(set(found.tolist())) == count:
            return np.asarray(found)


def farms(rng: np.random.Generator, size: Ints) -> Population:
    """Their harvests are roughly proportional to their sizes."""
    y = np.round(size * rng.integers(2, 6) * (0.8 + 0.4 * rng.random(len(size))))
    return Population(size, y, labels=list(NAMES[: len(size)]))
