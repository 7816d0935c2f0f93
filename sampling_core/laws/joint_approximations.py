"""Approximations to πkl that need only the πk."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..errors import BadInput, NotApplicable
from ..numerics.arrays import Floats
from ..numerics.checks import finite_vector, require_known
from ..numerics.notation import num
from .listed import durbin_pairs


class Approximation(NamedTuple):
    name: str
    source: str
    pairs: Callable[[Floats, int], Floats]
    """From the πk strictly between 0 and 1, and their sum."""


def _hartley_rao(pi: Floats, n: int) -> Floats:
    X = pi / n
    mu, sums, products = X @ X, np.add.outer(X, X), np.outer(X, X)
    bracket = 1 + sums - mu + 2 * (sums**2 - products) - 3 * mu * (sums - mu) - 2 * (X**3).sum()
    return np.asarray(n * (n - 1) * products * bracket)


def _brewer_donadio(pi: Floats, n: int) -> Floats:
    X = pi / n
    c = (n - 1) / (n * (1 + X @ X - 2 * X))
    return np.outer(pi, pi) * np.add.outer(c, c) / 2


def _hajek(pi: Floats, n: int) -> Floats:
    spread = pi * (1 - pi)
    return np.asarray(np.outer(pi, pi) - np.outer(spread, spread) / spread.sum())


def _two_term(pi: Floats, n: int) -> Floats:
    return np.outer(pi, pi) - np.outer(pi**2, pi**2) / (pi @ (1 - pi))


def _quadratic(pi: Floats, n: int) -> Floats:
    A = n * (n - 1) / (n**2 - pi @ pi)
    own = A / (len(pi) - 2) * (pi**2 - pi * (pi @ pi) / n)
    return A * np.outer(pi, pi) + np.add.outer(own, own)


def _series(pi: Floats, n: int) -> Floats:
    # Normed powers keep every term in range. Sixty squarings leave nothing off the diagonal.
    powers, reach = [pi / n], [n * (n - 1.0)]
    for _ in range(60):
        squares = powers[-1] ** 2
        reach.append(reach[-1] * squares.sum())
        powers.append(squares / squares.sum())
    table = np.array(powers)
    return (table.T * reach) @ table


APPROXIMATIONS = {
    "hartley-rao": Approximation("Hartley-Rao", "Knottnerus (5)", _hartley_rao),
    "brewer-donadio": Approximation("Brewer-Donadio", "Knottnerus (6)", _brewer_donadio),
    "knottnerus": Approximation(
        "Knottnerus", "Knottnerus (7)", lambda pi, n: durbin_pairs(pi / n, n)
    ),
    "hajek": Approximation("Hájek", "Knottnerus (8)", _hajek),
    "two-term": Approximation("Two-term", "Knottnerus (23)", _two_term),
    "simple": Approximation("Simple", "n(n − 1)XkXl", lambda pi, n: np.outer(pi, pi) * (n - 1) / n),
    "quadratic": Approximation("Quadratic", "Brewer and Hanif (3.7.2)", _quadratic),
    "series": Approximation("Series", "Brewer and Hanif (3.7.3)", _series),
}


def approximate_joint(pi: ArrayLike, method: str) -> Floats:
    """An N × N approximation to the πkl of a design of fixed size, with πk on the diagonal.

    The formula is applied to the units with 0 < π < 1; the πkl of the others are known exactly.
    It is not clipped, so it can go negative where it is poor.

    Examples
    --------
    >>> float(approximate_joint([0.2, 0.4, 0.6, 0.8], "knottnerus")[0, 1].round(4))
    0.0277
    """
    require_known("approximation", method, APPROXIMATIONS)
    chances = finite_vector(pi, "inclusion probability")
    for k in np.flatnonzero((chances < 0) | (chances > 1))[:1]:
        raise BadInput(
            f"The inclusion probability of unit {k + 1} is {num(chances[k])}. It must lie between 0 and 1."
        )
    limits.require(
        len(chances),
        limits.MATRIX_UNITS,
        "The matrix would have a row for each of {} units",
        "Use fewer units",
    )
    open_units = np.flatnonzero((chances > 0) & (chances < 1))
    total = float(chances[open_units].sum())
    if abs(total - round(total)) > 1e-6:
        raise NotApplicable(
            f"These approximations are for designs of fixed size, but the πk sum to {num(chances.sum(), 8)}. "
            "Give probabilities that sum to a whole number."
        )
    joint, n = np.outer(chances, chances), round(total)
    # A single draw never holds a pair, and several of the formulas are undefined there.
    joint[np.ix_(open_units, open_units)] = (
        APPROXIMATIONS[method].pairs(chances[open_units], n) if n > 1 else 0
    )
    np.fill_diagonal(joint, chances)
    return joint
