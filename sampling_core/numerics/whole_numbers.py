"""Sizes as whole numbers.

Whether a tooth of a systematic comb can hit a unit, or which entry of a tableau runs out first,
turns on exact ties. Floating point would turn a zero πkl into 1e-17, or lose a unit.
"""

import math
from decimal import Decimal
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints

_EXACT_IN_FLOAT = 2**53


def whole_sizes(size: Floats) -> list[int]:
    """Whole numbers with no common factor, in the proportions of the sizes."""
    values = size.tolist()
    if all(value.is_integer() and value < _EXACT_IN_FLOAT for value in values):
        whole = [int(value) for value in values]
    else:
        # Fifteen digits recover the decimals that were typed, without their binary noise.
        whole = _scaled([Decimal(f"{value:.15g}").as_integer_ratio() for value in values])
        if max(whole) > 10**13:
            whole = _from_simple_ratios(values) or whole
    common = math.gcd(*whole)
    return [value // common for value in whole]


def _scaled(ratios: list[tuple[int, int]]) -> list[int]:
    scale = math.lcm(*{bottom for _, bottom in ratios})
    return [top * (scale // bottom) for top, bottom in ratios]


def _from_simple_ratios(values: list[float]) -> list[int] | None:
    """Recognise sizes such as 1/3 and 2/3, which no decimal expresses."""
    largest, ratios = max(values), []
    for value in values:
        ratio = Fraction(value / largest).limit_denominator(100_000)
        if not math.isclose(ratio, value / largest, rel_tol=1e-15):
            return None
        ratios.append(ratio.as_integer_ratio())
    return _scaled(ratios)


class Line(NamedTuple):
    """Units as whole-number lengths. Each is its π times `interval`, and they total n intervals."""

    lengths: Ints
    interval: int

    @property
    def edges(self) -> Ints:
        return np.concatenate([[0], np.cumsum(self.lengths)])


def line_of(whole: list[int], n: int) -> Line:
    """Lay out π = nP so that twice the whole line is still exact in floating point."""
    total = sum(whole)
    if 2 * n * total < _EXACT_IN_FLOAT:
        return Line(np.array(whole, dtype=np.int64) * n, total)
    # Rounding the cumulated values, not the lengths, keeps the total and every coincidence.
    interval = _EXACT_IN_FLOAT >> (2 * n).bit_length()
    edges = [n * interval * cumulated // total for cumulated in accumulate(whole, initial=0)]
    return Line(np.array([b - a for a, b in pairwise(edges)], dtype=np.int64), interval)
