"""Moments that merge without rounding."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from .arrays import Floats


class Moments(NamedTuple):
    """The sums of powers 0 to 4, as exact fractions.

    A batch is summed in floating point about its own mean, where nothing cancels. From there on the
    arithmetic is exact, so a huge mean costs no digits and the order of merging makes no difference.
    """

    sums: tuple[Fraction, ...] = (Fraction(0),) * 5

    @classmethod
    def of(cls, values: Floats) -> "Moments":
        """The moments of the finite values."""
        values = values[np.isfinite(values)]
        if not len(values):
            return cls()
        centre = float(values.mean())
        # A power of two scales without rounding, and keeps the fourth powers in range.
        scale = 2.0 ** math.frexp(float(np.abs(values - centre).max()))[1]
        one = (values - centre) / scale
        two = one * one
        sums = (len(one), one.sum(), two.sum(), (two * one).sum(), (two * two).sum())
        about = cls(
            tuple(
                Fraction(float(total)) * Fraction(scale) ** power
                for power, total in enumerate(sums)
            )
        )
        return about.shifted(Fraction(centre))

    def shifted(self, by: Fraction) -> "Moments":
        powers = [by**power for power in range(5)]
        return Moments(
            tuple(
                sum(
                    (math.comb(p, k) * self.sums[k] * powers[p - k] for k in range(p + 1)),
                    Fraction(0),
                )
                for p in range(5)
            )
        )

    def plus(self, other: "Moments") -> "Moments":
        return Moments(tuple(a + b for a, b in zip(self.sums, other.sums, strict=True)))

    @property
    def size(self) -> int:
        return int(self.sums[0])

    def mean(self, about: float = 0.0) -> tuple[float, float]:
        """The mean less `about`, and its standard error."""
        if not self.size:
            return math.nan, math.nan
        return float(self.sums[1] / self.size - Fraction(about)), self.sd()[0] / math.sqrt(
            self.size
        )

    def sd(self) -> tuple[float, float]:
        """The standard deviation, and its standard error."""
        if self.size < 2:
            return math.nan, math.nan
        root, error = self._root_mean_square(self.sums[1] / self.size)
        return root * math.sqrt(self.size / (self.size - 1)), error

    def rms(self, about: float) -> tuple[float, float]:
        """The root mean square distance from `about`, and its standard error."""
        return self._root_mean_square(Fraction(about)) if self.size else (math.nan, math.nan)

    def _root_mean_square(self, about: Fraction) -> tuple[float, float]:
        count, _, second, _, fourth = self.shifted(-about).sums
        if second <= 0:
            return 0.0, 0.0
        root, kurtosis = _root(second / count), float(fourth * count / second**2)
        return root, root / 2 * math.sqrt(
            max(kurtosis - 1, 0) / (count - 1)
        ) if count > 1 else math.nan


def _root(value: Fraction) -> float:
    half = (value.numerator.bit_length() - value.denominator.bit_length()) // 2
    return math.ldexp(math.sqrt(value / Fraction(4) ** half), half)
