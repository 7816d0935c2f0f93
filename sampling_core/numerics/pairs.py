"""Ways of looking at πk and πkl."""

import numpy as np

from .arrays import Bools, Floats, quotient


def largest_gap(actual: Floats, target: Floats) -> tuple[int, float]:
    unit = int(np.abs(actual - target).argmax())
    return unit, float(actual[unit] - target[unit])


def covariances(joint: Floats, pi: Floats) -> Floats:
    """πkl − πkπl. Independent pairs are exactly zero, and not a rounding error from it."""
    product = np.outer(pi, pi)
    return np.where(np.abs(joint - product) < 1e-14 * product, 0, joint - product)


def ratios(joint: Floats, pi: Floats) -> Floats:
    return 1 + quotient(covariances(joint, pi), np.outer(pi, pi))


def never_together(joint: Floats, pi: Floats) -> Bools:
    """Pairs of units that can each be drawn, but not together."""
    return np.asarray((joint == 0) & np.outer(pi > 0, pi > 0))


def zero_count(joint: Floats) -> int:
    return int(never_together(joint, np.diagonal(joint)).sum()) // 2
