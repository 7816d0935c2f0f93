"""The textbook formulas for variances."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...errors import NotApplicable
from ...numerics.arrays import Floats, Ints, quotient
from ...numerics.checks import real_number, require_known
from ..selection import Selection
from .formulas import bueno_formula


def multinomial_variance(y: Floats, P: Floats, n: int) -> float:
    return float(P @ (y / P - y.sum()) ** 2 / n)


def srs_variance(y: Floats, n: float) -> float:
    """The variance of the expansion estimator under simple random sampling."""
    return float(len(y) * max(len(y) - n, 0) / n * y.var(ddof=1)) if len(y) > 1 else 0.0


class Inputs(NamedTuple):
    selection: Selection
    y: Floats
    pi: Floats
    n: int
    gamma: float
    sigma: float

    @property
    def deviations(self) -> Floats:
        return np.asarray(self.y / self.pi - self.y.sum() / self.n)

    def model_scale(self) -> float:
        return float(self.sigma**2 * (self.selection.size.sum() / self.n) ** (2 * self.gamma))


def hartley_rao_variance(y: Floats, pi: Floats) -> float:
    """Knottnerus's (13), which is the book's (1.8.4)."""
    n = pi.sum()
    return float((pi * (1 - (n - 1) / n * pi)) @ (y / pi - y.sum() / n) ** 2)


def hajek_variance(y: Floats, pi: Floats) -> float:
    """Knottnerus's (14)."""
    spread, t = pi * (1 - pi), quotient(y, pi, 0)
    return float(spread @ (t - spread @ t / spread.sum()) ** 2)


def _second_order(v: Inputs, factor: float) -> float:
    """(1.8.1), and (1.8.2), which differ only in the factor of the last term."""
    pi, n = v.pi, v.n
    second = (n - 1) / n**2 * (2 * pi**3 - pi**2 * (pi @ pi) / n) @ v.deviations**2
    return hartley_rao_variance(v.y, pi) - float(second) + factor * float(pi**2 @ v.deviations) ** 2


def _rao(v: Inputs) -> float:
    factor = v.selection.procedure.rao_factor
    if factor is None or v.n != 2:
        raise NotApplicable(
            "Rao's (1.8.2) is for n = 2 with Procedures 2, 7 to 9, 11 to 16 and 49. Use 'hartley-rao'."
        )
    return _second_order(v, factor)


def _ohlsson(v: Inputs) -> float:
    return float((v.pi * (1 - v.pi)) @ v.deviations**2)


def _bueno_ratio(v: Inputs) -> float:
    N, q = len(v.y), v.selection.q
    if not v.selection.ratio_has_own_law or N < 3:
        raise NotApplicable(
            "Bueno's (37) is for q-sampling and Procedures 45 and 46, on three units or more. Use 'hajek'."
        )
    residuals = v.y - v.y.sum() * q
    return (N - 1) / (N - 2) * float(bueno_formula(N, v.n, lambda a, b: float(residuals**a @ q**b)))


def _corrected(v: Inputs) -> float:
    return len(v.y) / (len(v.y) - 1)


def _bueno_pi(v: Inputs) -> float:
    """Bueno's (33)."""
    return _corrected(v) * hajek_variance(v.y, v.selection.pi)


def _model(v: Inputs) -> float:
    """The book's (3.6.3)."""
    return v.model_scale() * float((1 - v.pi) @ v.pi ** (2 * v.gamma - 1))


def _model_multinomial(v: Inputs) -> float:
    """The book's (3.6.4)."""
    P = v.selection.P
    return v.model_scale() * float((1 - P) @ (v.n * P) ** (2 * v.gamma - 1))


class _Formula(NamedTuple):
    compute: Callable[[Inputs], float]
    by_target: bool = True
    needs_y: bool = True


APPROXIMATE_VARIANCES = {
    "poisson": _Formula(lambda v: float((1 - v.pi) / v.pi @ v.y**2)),  # Ohlsson (2.5)
    "poisson-ratio": _Formula(_ohlsson),  # Ohlsson (2.7)
    "sequential-poisson": _Formula(lambda v: _corrected(v) * _ohlsson(v)),  # Ohlsson (2.10)
    "hartley-rao": _Formula(lambda v: hartley_rao_variance(v.y, v.pi)),
    "hajek": _Formula(lambda v: hajek_variance(v.y, v.pi)),
    "hartley-rao-full": _Formula(lambda v: _second_order(v, 2 * (v.n - 1) / v.n**3)),
    "rao": _Formula(_rao),
    "pareto": _Formula(lambda v: _corrected(v) * hajek_variance(v.y, v.pi)),  # Bueno (19)
    "bueno-pi": _Formula(_bueno_pi, by_target=False),
    "bueno-ratio": _Formula(_bueno_ratio, by_target=False),
    "model": _Formula(_model, needs_y=False),
    "model-multinomial": _Formula(_model_multinomial, needs_y=False),
}


def approximation(method: str, gamma: float, sigma: float) -> Callable[[Selection], float]:
    """The formula of this name, for one stratum."""
    require_known("approximate variance", method, APPROXIMATE_VARIANCES)
    formula = APPROXIMATE_VARIANCES[method]
    gamma, sigma = real_number(gamma, "gamma"), real_number(sigma, "sigma")

    def of(selection: Selection) -> float:
        if formula.by_target and not selection.target.all():
            raise NotApplicable(
                "This formula divides by the target πk, which is zero for a unit that can be drawn. Remove the units of size zero."
            )
        if formula.needs_y:
            selection.require_squarable()
        y = selection.y if formula.needs_y else selection.size
        return formula.compute(Inputs(selection, y, selection.target, selection.n, gamma, sigma))

    return of


def relative_expected_variance(
    pi: Floats, joint: Floats, gamma: float, *, device: bool = False
) -> float:
    """The instability of the Sen-Yates-Grundy estimator at n = 2, as in Tables 3.2 and 3.4."""
    k, j = np.triu_indices(len(pi), 1)
    weights = pi[k] * pi[j] / joint[k, j] - 1
    squares = np.minimum(weights, 1) if device else weights**2
    fourth = (
        3 * (joint[k, j] * squares) @ (pi[k] ** (2 * gamma - 2) + pi[j] ** (2 * gamma - 2)) ** 2
    )
    return float(fourth / ((1 - pi) @ pi ** (2 * gamma - 1)) ** 2 - 1)


def crowding(counts: Ints) -> float:
    """The chance that two units share a random group."""
    N = int(counts.sum())
    return (int(counts @ counts) - N) / (N * (N - 1))


def linear_variance(t: Floats, pi: Floats, joint: Floats, *, fixed_size: bool) -> float:
    """The variance of Σt over the sample's distinct units."""
    if fixed_size:  # a common shift of t then changes nothing, and removing it saves digits
        t = t - pi @ t / pi.sum()
    return float(t @ (joint - np.outer(pi, pi)) @ t)
