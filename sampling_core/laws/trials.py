"""Exact probabilities about independent trials that have a given number of successes.

The probability of `count` successes is a coefficient of φ(z) = Π(1 − p + pz). It is read off by
a discrete Fourier transform on the unit circle, where no term is larger than 1 and nothing cancels.
Asking that unit k succeed multiplies φ by a = pz/(1 − p + pz), so all units and all pairs come
from one matrix product.

A *mark* weights each outcome by Σ mark/p over its successes. Sampford's law and the density of an
order statistic both have that form.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from ..numerics.arrays import Floats

Complexes = NDArray[np.complexfloating]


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
        factors = q[:, None] + p[:, None] * self._z
        conjugates = np.where(angles > 0, 2, 1)
        self._kernel = factors.prod(axis=0) * np.exp(-1j * count * angles) * conjugates / points
        self._inverse = np.reciprocal(factors, out=factors)

    def _forced(self) -> Complexes:
        return np.asarray(self._inverse * self._z * self._p[:, None])

    def _marked(self, mark: Floats | None) -> Complexes:
        extra = 1 if mark is None else (mark @ self._inverse) * self._z
        return np.asarray(self._kernel * extra)

    def _own_mark(self, mark: Floats) -> Complexes:
        """Corrects for a forced unit's own mark, which `_marked` counts as if it might fail."""
        return np.asarray(self._inverse**2 * (self._z * self._kernel) * (mark * self._q)[:, None])

    def total(self, mark: Floats | None = None) -> float:
        """The probability of exactly `count` successes."""
        return float(self._marked(mark).sum().real)

    def each(self, mark: Floats | None = None) -> Floats:
        """The same, with unit k among the successes."""
        values = self._p * (self._inverse @ (self._z * self._marked(mark))).real
        if mark is not None:
            values += self._own_mark(mark).sum(axis=1).real
        return np.asarray(np.maximum(values, 0))

    def moments(
        self, values: Floats, mark: Floats | None = None, about: float = 0.0
    ) -> tuple[float, float, float]:
        """`total`, and the same weighted by A and by A², where A is Σ values − `about`."""
        forced = self._forced()
        failed = self._inverse * self._q[:, None]
        mean = values @ forced - about
        square = mean**2 + values**2 @ (forced * failed)
        kernel = self._marked(mark)
        first, second = kernel * mean, kernel * square
        if mark is not None:
            failed *= self._inverse * (self._z * self._kernel)
            shared = (mark * values) @ failed
            first += shared
            second += 2 * mean * shared + (mark * values**2) @ (failed * (1 - 2 * forced))
        return float(kernel.sum().real), float(first.sum().real), float(second.sum().real)

    def pair_factors(self, mark: Floats | None = None) -> tuple[Floats, Floats]:
        """Matrices from which `pairs_from` gives the same with both k and l among them."""
        forced = self._forced()
        left = forced * (self._marked(mark) / 2)
        if mark is not None:
            left += self._own_mark(mark)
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
    return np.asarray(values - spread @ values / (spread.sum() or 1))
