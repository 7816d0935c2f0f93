"""A study variable made from the sizes, for populations that have none."""

import numpy as np

from ..numerics import streams
from ..numerics.arrays import Floats


def modelled_y(
    size: Floats, *, gamma: float = 0.75, intercept: float = 0.0, noise: float = 0.25, seed: int = 0
) -> Floats:
    """The book's model (1.8.5), with an intercept: the spread about a line grows as size^γ.

    The slope is 3. `intercept` and `noise` are relative to the line's height at the mean size.
    """
    errors = streams.seeded([seed, 1]).standard_normal(len(size))
    return to_four_digits(
        3 * size + 3 * size.mean() * (intercept + noise * (size / size.mean()) ** gamma * errors)
    )


def to_four_digits(values: Floats) -> Floats:
    return np.array([float(f"{value:.4g}") for value in values.tolist()])
