"""Sizes as whole numbers.

Whether a tooth of a systematic comb can hit a unit, or which entry of a tableau runs out first,
turns on exact ties. Floating point would turn a zero πkl into 1e-17, or lose a unit.
"""

import math
from fractions import Fraction
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from .arrays import Floats, Ints, blocks

_EXACT_IN_FLOAT = 2**53
_PROBED = 32
_PROBES = 6
_STRETCH = 16


def whole_sizes(size: Floats) -> list[int]:
    """Whole numbers with no common factor, in the proportions of the sizes."""
    values = size.tolist()
    if all(value.is_integer() and value < _EXACT_IN_FLOAT for value in values):
        whole = [int(value) for value in values]
    else:
        # Fifteen digits recover the decimals that were typed, without their binary noise.
        whole = _from_decimals(values)
        if max(whole) > 10**13:
            whole = _from_simple_ratios(values) or whole
    common = math.gcd(*whole)
    return [value // common for value in whole]


def _from_decimals(values: list[float]) -> list[int]:
    """The least whole multiples of the values to fifteen digits."""
    texts = [f"{value:.14e}" for value in values]
    places = {power: 14 - int(power) for power in {text[17:] for text in texts}}
    most = max(0, *places.values())
    scales = {power: 10 ** (most - own) for power, own in places.items()}
    whole = [int(text[0] + text[2:16]) * scales[text[17:]] for text in texts]
    common = math.gcd(10**most, *whole)
    return whole if common == 1 else [value // common for value in whole]


def _from_simple_ratios(values: list[float]) -> list[int] | None:
    """Recognise sizes such as 1/3 and 2/3, which no decimal expresses."""
    largest, ratios = max(values), []
    for value in values:
        ratio = Fraction(value / largest).limit_denominator(100_000)
        if not math.isclose(ratio, value / largest, rel_tol=1e-15):
            return None
        ratios.append(ratio.as_integer_ratio())
    scale = math.lcm(*{bottom for _, bottom in ratios})
    return [top * (scale // bottom) for top, bottom in ratios]


class Line(NamedTuple):
    """Units as whole-number lengths. Each is its π times `interval`, and they total n intervals."""

    lengths: Ints
    interval: int


def line_of(whole: list[int], n: int) -> Line:
    """Lay out π = nP so that twice the whole line is still exact in floating point."""
    total = sum(whole)
    if 2 * n * total < _EXACT_IN_FLOAT:
        return Line(np.array(whole, dtype=np.int64) * n, total)
    # Rounding the cumulated values, not the lengths, keeps the total and every coincidence.
    interval = _EXACT_IN_FLOAT >> (2 * n).bit_length()
    edges = [n * interval * cumulated // total for cumulated in accumulate(whole, initial=0)]
    return Line(np.array([b - a for a, b in pairwise(edges)], dtype=np.int64), interval)


def long_line(size: Floats, total: float, n: int) -> Line | None:
    """`line_of` in NumPy: the same for sizes with a common unit, and within its rounding for others.

    None if that rounding could decide whether a unit spans a whole interval.
    """
    if (whole := _counted_in_units(size, total, _EXACT_IN_FLOAT / (2 * n))) is not None:
        interval = int(whole.sum())
        return Line(np.multiply(whole, n, out=whole), interval)
    interval = _EXACT_IN_FLOAT >> (2 * n).bit_length()
    scale, lengths = n * interval / total, np.empty(len(size), dtype=np.int64)
    excess, longest = -n * interval, 0.0
    for block in blocks(len(size)):
        own = size[block] * scale
        lengths[block] = np.maximum(np.rint(own, out=own), 1, out=own)
        excess, longest = excess + int(own.sum()), max(longest, own.max())
    # What rounding added to the total is taken back evenly, from lengths that can spare it.
    if excess:
        spare = np.flatnonzero(lengths[: 8 * abs(excess)] > len(size))
        if len(spare) < abs(excess):
            spare = np.flatnonzero(lengths > len(size))
        each, more = divmod(abs(excess), len(spare))
        lengths[spare] -= np.sign(excess) * (each + (np.arange(len(spare)) < more))
    long = lengths[lengths > interval - len(size) if longest > interval / 2 else slice(0)]
    return (
        None if ((long + len(size)) % interval < 2 * len(size)).any() else Line(lengths, interval)
    )


def _counted_in_units(size: Floats, total: float, most: float) -> Ints | None:
    """A few sizes suggest the common unit, and any that it fails to measure join them."""
    probe = size[:: len(size) // _PROBED + 1]
    for _ in range(_PROBES):
        if (largest := max(whole_sizes(probe)) if probe.any() else most) >= most:
            return None
        scale, whole = largest / probe.max(), np.empty(len(size), dtype=np.int64)
        if total * scale >= most * (1 - 1e-12):
            return None
        for block in blocks(len(size)):
            units = size[block] * scale
            whole[block] = np.rint(units)
            if len(misfits := np.flatnonzero(np.abs(units - whole[block]) > 1e-15 * units)):
                probe = np.append(probe, size[block][misfits[:_PROBED]])
                break
        else:
            return whole
    return None


def located(lengths: Ints, points: Ints) -> Ints:
    """The unit under each point, when they lie end to end. Only the stretches that are hit are cumulated."""
    if len(lengths) <= 2 * _STRETCH * len(points):
        return np.searchsorted(np.cumsum(lengths), points, "right")
    totals = np.add.reduceat(lengths, np.arange(0, len(lengths), _STRETCH))
    ends = np.cumsum(totals)
    hit = np.searchsorted(ends, points, "right")
    units, left = hit * _STRETCH, points - (ends[hit] - totals[hit])
    for _ in range(_STRETCH - 1):
        own = lengths[units]
        passed = own <= left
        units, left = units + passed, left - own * passed
    return np.asarray(units)
