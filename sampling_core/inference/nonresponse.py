"""Reweighting within strata for missing answers.

The reweighted total is the design's own estimate for a filled-in variable, so every estimator and
variance estimator applies unchanged. One term is added, for the chance in who answers (the reverse
approach of Shao and Steel 1999).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..errors import BadInput
from ..numerics.arrays import Bools, Floats, Ints, quotient
from ..numerics.notation import listing


class Classes(NamedTuple):
    """The groups within which answers stand in for the missing ones."""

    number_of: Ints
    notes: list[str]


class Filled(NamedTuple):
    for_total: Floats
    for_variance: Floats
    """The same, with residuals that allow for the degree of freedom that each class costs."""
    response_variance: float


def refusal(cause: str) -> BadInput:
    return BadInput(
        f'{cause} Leaving them out would bias the estimate: fill them in, or reweight within strata (missing="reweight").'
    )


def classes_of(stratum: Ints, answered: Bools, names: Sequence[str]) -> Classes:
    """Strata, except that one which misses answers and has fewer than two joins its neighbour."""
    if answered.sum() < 2:
        raise BadInput(
            "Fewer than two units have an answer, so nothing can stand in for the others."
        )
    sampled, answers = (np.bincount(stratum, w, len(names)) for w in (None, answered))
    groups: list[list[int]] = []

    def short(group: list[int]) -> bool:
        return bool(answers[group].sum() < min(2, sampled[group].sum()))

    for h in np.flatnonzero(sampled).tolist():
        if groups and short(groups[-1]):
            groups[-1].append(h)
        else:
            groups.append([h])
    while short(groups[-1]):
        groups[-2:] = [groups[-2] + groups[-1]]
    number = np.zeros(len(names), dtype=np.intp)
    for place, group in enumerate(groups):
        number[group] = place
    joined = [names[h] for h in np.flatnonzero(answers < np.minimum(sampled, 2)).tolist()]
    where = " within each stratum" if len(groups) > 1 else ""
    notes = [
        f"{np.count_nonzero(~answered):,} of the {len(answered):,} units gave no answer, and the others were reweighted{where}: "
        "this assumes that those who did not answer are like those who did, and the interval does not cover the bias if they are not."
    ]
    if joined:
        notes.append(
            f"With fewer than two answers, {listing(joined)} had to borrow from a neighbouring stratum, "
            "which may differ: try to get more answers there."
        )
    return Classes(number[stratum], notes)


def filled(
    y: Floats, weights: Floats, classes: Ints, measure: Floats, x: Floats | None = None
) -> Filled:
    """The weights of the answers rise until they stand for the same total of `measure` as their whole class.

    y is NaN where it is missing. If the estimator fits y to the columns `x`, it is the residuals that are reweighted.
    """
    answered, fit = ~np.isnan(y), np.zeros(len(y))
    y = np.where(answered, y, 0)

    def sums(values: Floats | Bools) -> Floats:
        return np.asarray(np.bincount(classes, values), dtype=float)[classes]

    if x is not None and answered.sum() > 2 * x.shape[1]:
        x, roots = quotient(x, np.abs(x).max(axis=0), 0), np.sqrt(weights * answered)
        fit = x @ np.linalg.lstsq(x * roots[:, None], y * roots)[0]
    seen = sums(weights * measure * answered)
    rate = quotient(seen, sums(weights * measure), 1)
    fit = fit + measure * quotient(sums(weights * (y - fit) * answered), seen, 0)
    errors = quotient((y - fit) * answered, rate, 0)
    r, n = sums(answered), sums(np.ones(len(y)))
    spared = quotient(r, r - 1, 1)
    return Filled(
        np.where(r < n, fit + errors, y),
        np.where(r < n, fit + errors * np.sqrt(spared * (n - 1) / n), y),
        float((weights * (1 - rate) * spared) @ errors**2),
    )
