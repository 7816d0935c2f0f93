"""What one student draws in a class exercise, and what the class's draws add up to."""

from collections.abc import Sequence
from functools import cache

import numpy as np

from ..designs.constructors import design
from ..designs.design import Design
from ..numerics.arrays import Floats, Ints, membership, stacked
from ..populations.examples import example

PINES_TAKEN = 10
_SQUARE_CM = 10_000


@cache
def pine_design(key: str) -> Design:
    return design(key, example("longleaf"), PINES_TAKEN)


def mean_area(units: Sequence[int] | slice = slice(None)) -> float:
    """The plain mean of these pines' cross-sections, in cm². By default, of all."""
    return _SQUARE_CM * float(pine_design("srs").selection.population_y[units].mean())


def weighted_mean_area(units: Sequence[int]) -> float:
    """The Horvitz-Thompson estimate of that mean, from a sample drawn by diameter."""
    by_size, drawn = pine_design("rao-sampford"), list(units)
    terms = by_size.selection.population_y[drawn] / by_size.target[drawn]
    return _SQUARE_CM * float(terms.sum()) / len(by_size.population)


def shares_together(samples: Sequence[Sequence[int]], N: int) -> Floats:
    """How often each pair came up, with each unit's own share on the diagonal."""
    if not samples:
        return np.zeros((N, N))
    table: Ints = stacked([np.array([units], dtype=np.intp) for units in samples])
    held = membership(table, N).astype(float)
    return np.asarray(held.T @ held / len(samples))
