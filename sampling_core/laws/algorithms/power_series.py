"""Sums of functions of 1 + p·w, over many p or a few w, without a table of both."""

import math

import numpy as np

from ...numerics.arrays import Complexes, Floats, blocks, without

_LARGEST_RATIO = 0.25
_NEGLIGIBLE = 1e-18


class Series:
    """Power series in p·w, cut off below rounding. The few units where that would be slow are `left_out`."""

    def __init__(self, p: Floats, w: Complexes) -> None:
        reach = float(np.abs(w).max()) or 1.0
        self.left_out = np.flatnonzero(p > _LARGEST_RATIO / reach)
        self._p = without(p, self.left_out.tolist()) if len(self.left_out) else p
        ratio = max(float(self._p.max()) * reach, _NEGLIGIBLE)
        terms = 2 + math.ceil(math.log(_NEGLIGIBLE / (1 + p.sum())) / math.log(ratio))
        self._powers = np.vander(-w, terms, increasing=True)

    def _power_sums(self, weights: Floats) -> Floats:
        """Σ weights·pᵐ from m = 0 on."""
        sums = np.zeros(self._powers.shape[1])
        for block in blocks(len(weights)):
            p, term = self._p[block], weights[block].copy()
            for m in range(len(sums)):
                sums[m] += term.sum()
                term *= p
        return sums

    def log_product(self) -> Complexes:
        """Σ log(1 + p·w) over the units, at each point."""
        sums = self._power_sums(self._p)[:-1]
        return -self._powers[:, 1:] @ (sums / np.arange(1, len(sums) + 1))

    def sum_over_units(self, weights: Floats) -> Complexes:
        """Σ weights/(1 + p·w), at each point."""
        return self._powers @ self._power_sums(without(weights, self.left_out.tolist()))

    def sum_over_points(self, weights: Complexes, power: int) -> Floats:
        """The real part of Σ weights/(1 + p·w)^power, for each unit. The power is 1 or 2."""
        coefficients, values = (weights @ self._powers).real, np.zeros(len(self._p))
        coefficients = coefficients * np.arange(1, len(coefficients) + 1) ** (power - 1)
        for block in blocks(len(values)):
            p, own = self._p[block], values[block]
            for coefficient in coefficients[::-1]:
                own *= p
                own += coefficient
        return values
