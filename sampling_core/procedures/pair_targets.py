"""Joint probabilities that a caller hands to a procedure, and the conditions that they must meet."""

import numpy as np
from numpy.typing import ArrayLike

from ..errors import BadInput, NotApplicable
from ..frame import Frame
from ..numerics.arrays import Floats
from ..numerics.notation import num

_ROUNDING = 1e-11


def checked_pairs(frame: Frame, joint: ArrayLike) -> Floats:
    """The frame's part of an N × N matrix for the whole population."""
    N = len(frame.population)
    try:
        matrix = np.array(joint, dtype=float)
    except (TypeError, ValueError):
        matrix = np.empty(0)
    if matrix.shape != (N, N) or not np.isfinite(matrix).all():
        raise BadInput(f"joint must be a {N} × {N} matrix of finite numbers.")
    if not np.allclose(matrix, matrix.T, rtol=0, atol=_ROUNDING):
        raise BadInput("joint must be symmetric.")
    return feasible(frame, matrix[np.ix_(frame.positions, frame.positions)])


def feasible(frame: Frame, pairs: Floats) -> Floats:
    """The pairs with a zero diagonal, if they meet the conditions that every design meets."""
    pi, apart = frame.pi, ~np.eye(frame.N, dtype=bool)
    pairs = pairs * apart
    way_out = "Choose other πkl, or use Procedure 11."
    sums, wanted = pairs.sum(axis=1), (frame.n - 1) * pi
    k = int(np.abs(sums - wanted).argmax())
    if abs(sums[k] - wanted[k]) > _ROUNDING:
        raise NotApplicable(
            f"The wanted πkl of {frame.name(k)} sum to {num(sums[k], 6)}, but a design of fixed "
            f"size has (n − 1)πk = {num(wanted[k], 6)}. {way_out}"
        )
    low, high = np.maximum(np.add.outer(pi, pi) - 1, 0), np.minimum.outer(pi, pi)
    for k, j in np.argwhere(apart & ((pairs < low - _ROUNDING) | (pairs > high + _ROUNDING)))[:1]:
        raise NotApplicable(
            f"The wanted πkl of {frame.name(k, j)} is {num(pairs[k, j])}, but it must lie between "
            f"{num(low[k, j])} and {num(high[k, j])}. {way_out}"
        )
    return pairs
