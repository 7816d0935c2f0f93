"""Exact probabilities about independent trials that have a given number of successes.

The probability of `count` successes is a coefficient of φ(z) = Π(1 − p + pz). It is read off by
a discrete Fourier transform on the unit circle, where no term is larger than 1 and nothing cancels.
Asking that unit k succeed multiplies φ by a = pz/(1 − p + pz), so all units and all pairs come
from one matrix product.

A *mark* weights each outcome by Σ mark/p over its successes. Sampford's law and the density of an
order statistic both have that form.

On a large frame only points near z = 1 matter, or else most p are small. Either way p(z − 1) is
small for nearly every unit, and a power series in p stands in for their rows of the table.
"""

import numpy as np
from scipy.special import expit

from ...numerics.arrays import Complexes, Floats, Ints
from .power_series import Series

SERIES_UNITS = 5_000
_ALL = slice(None)


class Trials:
    def __init__(self, p: Floats, q: Floats, count: int) -> None:
        """`q` is 1 − p, passed in because the caller often knows it more accurately."""
        self._p, self._q = p, q
        spread = float(p @ q)
        # Enough points that no other likely count aliases onto ours; odd, to avoid z = −1.
        points = min(int(abs(count - p.sum()) + 9 * np.sqrt(spread)) + 24, len(p) + 1) | 1
        angles = 2 * np.pi * np.arange(points // 2 + 1) / points
        # |φ| ≤ exp(−spread·(1 − cos)), so all but a few dozen points add less than 1e-20.
        angles = angles[(spread - 1) * (1 - np.cos(angles)) < 46]
        self._z = np.exp(1j * angles)
        self._series = Series(p, np.expm1(1j * angles)) if len(p) > SERIES_UNITS else None
        self._tabled = _ALL if self._series is None else self._series.left_out
        factors = self._factors(self._tabled)
        turn = -1j * count * angles + (0 if self._series is None else self._series.log_product())
        self._kernel = factors.prod(axis=0) * np.exp(turn) * np.where(angles > 0, 2, 1) / points
        self._table = np.reciprocal(factors, out=factors)

    def _factors(self, units: Ints | slice) -> Complexes:
        return np.asarray(self._q[units, None] + self._p[units, None] * self._z)

    def _inverse(self, units: Ints | slice = _ALL) -> Complexes:
        return self._table[units] if self._series is None else 1 / self._factors(units)

    def _forced(self, inverse: Complexes, units: Ints | slice = _ALL) -> Complexes:
        return np.asarray(inverse * self._z * self._p[units, None])

    def _marked(self, mark: Floats | None) -> Complexes:
        if mark is None:
            return np.asarray(self._kernel)
        others = 0 if self._series is None else self._series.sum_over_units(mark)
        extra = mark[self._tabled] @ self._table + others
        return np.asarray(self._kernel * (extra * self._z))

    def _over_points(self, weights: Complexes, power: int = 1) -> Floats:
        """For each unit, the real part of Σ weights/(q + pz)^power."""
        tabled = ((self._table if power == 1 else self._table**2) @ weights).real
        if self._series is None:
            return np.asarray(tabled)
        values = self._series.sum_over_points(weights, power)
        values[self._tabled] = tabled
        return values

    def total(self, mark: Floats | None = None) -> float:
        """The probability of exactly `count` successes."""
        return float(self._marked(mark).sum().real)

    def each(self, mark: Floats | None = None) -> Floats:
        """The same, with unit k among the successes."""
        values = self._p * self._over_points(self._z * self._marked(mark))
        if mark is not None:
            values += mark * self._q * self._over_points(self._z * self._kernel, power=2)
        return np.maximum(values, 0)

    def moments(
        self, values: Floats, mark: Floats | None = None, about: float = 0.0
    ) -> tuple[float, float, float]:
        """`total`, and the same weighted by A and by A², where A is Σ values − `about`."""
        inverse = self._inverse()
        forced, failed = self._forced(inverse), inverse * self._q[:, None]
        mean = values @ forced - about
        square = mean**2 + values**2 @ (forced * failed)
        kernel = self._marked(mark)
        first, second = kernel * mean, kernel * square
        if mark is not None:
            failed *= inverse * (self._z * self._kernel)
            shared = (mark * values) @ failed
            first += shared
            second += 2 * mean * shared + (mark * values**2) @ (failed * (1 - 2 * forced))
        return float(kernel.sum().real), float(first.sum().real), float(second.sum().real)

    def pair_factors(
        self, mark: Floats | None = None, units: Ints | slice = _ALL
    ) -> tuple[Floats, Floats]:
        """Matrices from which `pairs_from` gives the same with both k and l among them."""
        inverse = self._inverse(units)
        forced = self._forced(inverse, units)
        left = forced * (self._marked(mark) / 2)
        if mark is not None:
            # Corrects for a forced unit's own mark, which `_marked` counts as if it might fail.
            left += inverse**2 * (self._z * self._kernel) * (mark * self._q)[units, None]
        return np.hstack([left.real, -left.imag]), np.hstack([forced.real, forced.imag])


def pairs_from(left: Floats, right: Floats) -> Floats:
    return np.hstack([left, right]) @ np.hstack([right, left]).T


def never_zero(joint: Floats) -> Floats:
    """For laws under which every pair can occur: rounding must not report one as impossible."""
    return np.maximum(joint, np.finfo(float).tiny, out=joint)


def centred(log_weights: Floats, count: int) -> tuple[Floats, Floats, float]:
    """Trials with odds proportional to the weights and about `count` expected successes.

    Given the count, the common factor of the odds makes no difference; this choice makes the count
    a likely one, which keeps full relative accuracy. Returns p, 1 − p and the log of the factor.
    """
    top = -np.partition(-log_weights, (count - 1, count))[count - 1 : count + 1]
    reach = np.log(len(log_weights)) + 1
    low, high = -top[0] - reach, -top[1] + reach
    shift = float(-top.mean())
    for _ in range(200):
        p, q = expit(log_weights + shift), expit(-log_weights - shift)
        excess, spread = float(p.sum() - count), float(p @ q)
        if abs(excess) <= 0.05 * min(spread, 1) + 1e-13 * count:
            break
        low, high = (low, shift) if excess > 0 else (shift, high)
        newton = shift - excess / spread
        shift = newton if low < newton < high else (low + high) / 2
    else:
        p, q = expit(log_weights + shift), expit(-log_weights - shift)
    return p, q, shift


def centred_values(values: Floats, pi: Floats) -> Floats:
    """Less a constant, which a fixed sample size cannot see, so that their variance loses no digits."""
    spread = pi * (1 - pi)
    return values - spread @ values / (spread.sum() or 1)
