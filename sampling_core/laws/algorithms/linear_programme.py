"""Sample spaces found by linear programming."""

from typing import Any

import numpy as np
from scipy import sparse

from ...errors import NotApplicable
from ...numerics.arrays import Floats, Ints
from ...numerics.counting import incidence
from .subsets import all_subsets, subset_numbers

_WIDEST_COSTS = 1e9
_WAY_OUT = "Use more even sizes, or Procedure 11 (Rao-Sampford)."


def least_variance(pi: Floats, n: int) -> tuple[Ints, Floats]:
    """The design with these πk that minimises Σ p(s)(Σ 1/π)²."""
    samples = all_subsets(len(pi), n)
    # The squares of 1/π add a constant, so only the products of different units matter.
    inverse = 1 / pi[samples]
    costs = (
        (inverse[:, 1:] * np.cumsum(inverse, axis=1)[:, :-1]).sum(axis=1)
        if n > 1
        else np.ones(len(pi))
    )
    if costs.max() > _WIDEST_COSTS * costs.min():
        raise NotApplicable(
            f"The sizes are too uneven for the linear programme to be solved reliably. {_WAY_OUT}"
        )
    chances = _solved(incidence(samples, len(pi)), pi, costs / np.sqrt(costs.min() * costs.max()))
    return _checked(samples, chances, pi)


def matching_pairs(pi: Floats, pairs: Floats, n: int) -> tuple[Ints, Floats]:
    """A design with these πkl, which also fix its πk."""
    N, samples = len(pi), all_subsets(len(pi), n)
    wanted = pairs[np.triu_indices(N, 1)]
    if n == 2:
        return _checked(samples, wanted, pi)
    held = subset_numbers(samples[:, all_subsets(n, 2)].reshape(-1, 2), N).reshape(len(samples), -1)
    chances = _solved(incidence(held, len(wanted)), wanted, np.zeros(len(samples)))
    return _checked(samples, chances, pi)


def _solved(table: "sparse.csr_array[np.float64]", wanted: Floats, costs: Floats) -> Floats:
    """The solver is good to 1e-9 or so. Solving again for its magnified miss gains as much again."""
    from scipy import optimize  # slow to import, and rarely needed

    linprog: Any = optimize.linprog  # its stubs do not allow a sparse matrix

    chances, zoom = np.zeros(len(costs)), 1.0
    for _ in range(3):
        bounds = np.column_stack([-zoom * chances, np.full(len(costs), np.inf)])
        found = linprog(
            costs,
            A_eq=table.T,
            b_eq=zoom * (wanted - table.T @ chances),
            bounds=bounds,
            method="highs-ds",
        )
        if found.x is None:
            break
        chances = chances + found.x / zoom
        chances[np.abs(chances) < 1e-16] = 0
        if chances.min() >= 0 and np.abs(wanted - table.T @ chances).max() < 1e-14:
            break
        zoom = 1e7
    chances = np.maximum(chances, 0)
    if np.abs(wanted - table.T @ chances).max() > 1e-11:
        raise NotApplicable(
            f"The linear programme found no design with exactly these probabilities. {_WAY_OUT}"
        )
    return chances


def _checked(samples: Ints, chances: Floats, pi: Floats) -> tuple[Ints, Floats]:
    miss = np.abs(incidence(samples, len(pi)).T @ chances - pi)
    if (miss > np.minimum(1e-10, 1e-6 * pi)).any():
        raise NotApplicable(
            f"The linear programme could not meet the smallest πk accurately. {_WAY_OUT}"
        )
    return samples[chances > 0], chances[chances > 0]
