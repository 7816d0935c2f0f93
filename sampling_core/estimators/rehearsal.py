"""A short, seeded trial of a pairing, to catch the failures that no rule foresees.

It draws real samples. Where that would be slow, a sketch draws only the units with
the largest effects, with replacement, and takes the sum of the others to be normal.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from .influence import Influence
from .pairing import Pairing

_MOST_REPS, _FEWEST_REPS, _CELLS, _PAIRS = 2_000, 600, 2_000_000, 20_000_000
_LEVEL, _SEED = 0.95, 95
_HITS_FOLLOWED = 30


class Rehearsal(NamedTuple):
    coverage: float
    negative: float = 0.0
    """The share of variance estimates below zero."""
    bias: float = 0.0
    """In standard deviations of the estimate."""


def rehearse(pair: Pairing) -> Rehearsal | None:
    """On real samples, or None if that would take too long."""
    selection = pair.selection
    reps = min(_MOST_REPS, _CELLS // max(selection.draw_cost, 2 * selection.n))
    if any(part.variance.uses_pairs and part.selection.redrawn is None for _, part in pair.parts):
        reps = min(reps, 2 * _PAIRS // max(selection.pair_cost, 1))
    if reps < _FEWEST_REPS:
        return None
    rng = np.random.default_rng(_SEED)
    with np.errstate(all="ignore"):  # an overflow is one more miss
        outcomes = pair.apply(selection.draw(reps, rng), rng.random(reps)).outcomes(_LEVEL)
        rounding = 1e-7 * float(np.abs(selection.y).sum()) + 1e-14 * abs(selection.true_total)
        errors = outcomes.totals - selection.true_total + selection.unseen_total
        errors = errors[np.isfinite(errors)] / (rounding or 1)
        lost = outcomes.variances < -(rounding**2)
        halves = np.where(outcomes.variances < 0, np.where(lost, np.nan, 0), outcomes.half_widths)
        covered = outcomes._replace(half_widths=halves).covered(
            selection.true_total - selection.unseen_total, rounding
        )
        bias = abs(errors.mean()) / max(errors.std(), 1) if len(errors) else 0
    return Rehearsal(float(covered.mean()), float(lost.mean()), float(bias))


def sketch(influence: Influence) -> Rehearsal:
    """From the units' effects alone, for a variance estimator that is right on average."""
    hits, n = influence.hits, round(float(influence.hits.sum()))
    effects = np.sign(influence.effects) * np.sqrt(influence.shares() / np.maximum(hits, 1e-300))
    if not effects.any():
        return Rehearsal(1.0)
    # A random sample size is many more draws, most of which select nothing.
    draws = n if influence.fixed_size else 100 * n
    order = np.argsort(-np.abs(effects))
    ends = np.cumsum(hits[order])
    followed = order[: max(int(np.searchsorted(ends, min(_HITS_FOLLOWED, 0.999 * n))), 1)]
    ends, others = ends[: len(followed)], order[len(followed) :]
    left = max(draws - ends[-1], 1e-9)
    mean, square = (float(hits[others] @ effects[others] ** power) / left for power in (1, 2))

    rng = np.random.default_rng(_SEED)
    counts = rng.binomial(draws, min(ends[-1] / draws, 1), _MOST_REPS)
    rows = np.repeat(np.arange(_MOST_REPS), counts)
    drawn = effects[followed[np.searchsorted(ends, ends[-1] * rng.random(len(rows)))]]
    rest = draws - counts
    sums = np.bincount(rows, drawn, _MOST_REPS) + rest * mean
    sums += np.sqrt(rest * max(square - mean**2, 0)) * rng.standard_normal(_MOST_REPS)
    squares = np.bincount(rows, drawn**2, _MOST_REPS) + rest * square
    variances = np.maximum(squares - sums**2 / draws, 0) * draws / max(draws - 1, 1)
    halves = stdtrit(max(n - 1, 1), (1 + _LEVEL) / 2) * np.sqrt(variances)
    return Rehearsal(float(np.mean(np.abs(sums - hits @ effects) <= halves)))
