"""The textbook formulas for variances."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..errors import NotApplicable
from ..numerics.arrays import Floats, quotient
from ..numerics.checks import real_number, unknown
from .pairing import require_squarable
from .selection import Selection
from .stages import TwoStages
from .strata import Strata
from .variance_formulas import bueno_formula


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


APPROXIMATE_VARIANCES: dict[str, tuple[str, Callable[[Inputs], float]]] = {
    "poisson": ("Ohlsson (2.5)", lambda v: float((1 - v.pi) / v.pi @ v.y**2)),
    "poisson-ratio": ("Ohlsson (2.7)", _ohlsson),
    "sequential-poisson": ("Ohlsson (2.10)", lambda v: _corrected(v) * _ohlsson(v)),
    "hartley-rao": ("Knottnerus (13)", lambda v: hartley_rao_variance(v.y, v.pi)),
    "hajek": ("Knottnerus (14)", lambda v: hajek_variance(v.y, v.pi)),
    "hartley-rao-full": (
        "Brewer and Hanif (1.8.1)",
        lambda v: _second_order(v, 2 * (v.n - 1) / v.n**3),
    ),
    "rao": ("Brewer and Hanif (1.8.2)", _rao),
    "pareto": ("Bueno (19)", lambda v: _corrected(v) * hajek_variance(v.y, v.pi)),
    "bueno-pi": ("Bueno (33)", lambda v: _corrected(v) * hajek_variance(v.y, v.selection.pi)),
    "bueno-ratio": ("Bueno (37)", _bueno_ratio),
    "model": (
        "Brewer and Hanif (3.6.3)",
        lambda v: v.model_scale() * float((1 - v.pi) @ v.pi ** (2 * v.gamma - 1)),
    ),
    "model-multinomial": (
        "Brewer and Hanif (3.6.4)",
        lambda v: (
            v.model_scale()
            * float((1 - v.selection.P) @ (v.n * v.selection.P) ** (2 * v.gamma - 1))
        ),
    ),
}


def approximate_variance(selection: Selection, method: str, gamma: float, sigma: float) -> float:
    if not isinstance(method, str) or method not in APPROXIMATE_VARIANCES:
        raise unknown("approximate variance", method, APPROXIMATE_VARIANCES)
    if selection.n == 0:
        return 0.0
    if isinstance(selection, TwoStages):
        raise NotApplicable(
            "These formulas are for one stage. Use simulate, which gives the exact variance where there is one."
        )
    if isinstance(selection, Strata):
        return sum(approximate_variance(part, method, gamma, sigma) for part in selection.parts)
    if not method.startswith("bueno") and not selection.target.all():
        raise NotApplicable(
            "This formula divides by the target πk, which is zero for a unit that can be drawn. Remove the units of size zero."
        )
    if not method.startswith("model"):
        require_squarable(selection)
    y = selection.size if method.startswith("model") else selection.y
    inputs = Inputs(
        selection,
        y,
        selection.target,
        selection.n,
        real_number(gamma, "gamma"),
        real_number(sigma, "sigma"),
    )
    return APPROXIMATE_VARIANCES[method][1](inputs)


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
