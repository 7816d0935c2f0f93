"""A short, seeded simulation of a pairing's intervals, to catch the failures that no rule foresees.

It draws real samples. Where that would be slow, a sketch draws only the units with
the largest effects, with replacement, and takes the sum of the others to be normal.
"""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtr, stdtrit

from ..estimators.intervals import robust_reaches
from ..estimators.linearisation import Influence
from ..numerics.arrays import Floats, Ints, quotient
from ..schemes.base import Scheme
from ..schemes.pairing import Pairing

_MOST_REPS = 2_000
_FEWEST_REPS = 600
_CELLS = 2_000_000
_PAIRS = 20_000_000
_LEVEL = 0.95
_SEED = 95
_HITS_FOLLOWED = 30


class Coverage(NamedTuple):
    share: float
    """Of the 95% intervals that hold the truth."""
    negative: float = 0.0
    """The share of variance estimates below zero."""
    bias: float = 0.0
    """In standard deviations of the estimate, with its sign."""
    robust: float = np.nan
    """The share for the intervals that allow for skewness, if they were tried."""
    undefined: float = 0.0
    """The share of samples that have no variance estimate."""


def simulated_coverage(
    pair: Pairing, *, cells: int = _CELLS, part: tuple[int, int] | None = None
) -> Coverage | None:
    """On real samples, or None if that would take too long.

    With `part`, it is that one of so many equal and independent parts, and tries both kinds of interval.
    """
    selection = pair.selection
    reps = min(_MOST_REPS, cells // max(selection.draw_cost, 2 * selection.n))
    if any(part.needs_table for _, part in pair.parts):
        reps = min(reps, 2 * _PAIRS // max(selection.pair_cost, 1))
        if any(part.selection.has_sample_pairs for _, part in pair.parts):
            return None
    if reps < _FEWEST_REPS:
        return None
    number, parts = part or (0, 1)
    rng, reps, robust = np.random.default_rng(_SEED + number), reps // parts, np.nan
    with np.errstate(all="ignore"):  # an overflow is one more miss
        found = pair.apply(selection.draw(reps, rng), rng.random(reps))
        outcomes = found.outcomes(_LEVEL)
        rounding = 1e-7 * float(np.abs(selection.y).sum()) + 1e-14 * abs(selection.true_total)
        errors = outcomes.totals - selection.true_total + selection.unseen_total
        if part:
            below, above = robust_reaches(
                found.variances, found.freedom, pair.skewness(found), _LEVEL
            )
            robust = float(np.mean((errors <= below + rounding) & (-errors <= above + rounding)))
        errors = errors[np.isfinite(errors)] / (rounding or 1)
        lost = outcomes.variances < -(rounding**2)
        halves = np.where(outcomes.variances < 0, np.where(lost, np.nan, 0), outcomes.half_widths)
        covered = outcomes._replace(half_widths=halves).covered(
            selection.true_total - selection.unseen_total, rounding
        )
        bias = errors.mean() / max(errors.std(), 1) if len(errors) else 0
    undefined = float(np.isnan(outcomes.variances).mean())
    return Coverage(float(covered.mean()), float(lost.mean()), float(bias), robust, undefined)


def sketched_coverage(influence: Influence) -> Coverage:
    """From the units' effects alone, for a variance estimator that is right on average."""
    hits, n = influence.hits, round(float(influence.hits.sum()))
    effects = quotient(influence.hit_variances, hits, 0)
    np.sqrt(effects, out=effects)
    effects *= influence.effects
    if not (largest := max(effects.max(initial=0), -effects.min(initial=0))):
        return Coverage(1.0)
    effects /= largest
    # A random sample size is many more draws, most of which select nothing.
    draws = n if influence.fixed_size else 100 * n
    followed = _largest(np.abs(effects), hits, min(_HITS_FOLLOWED, 0.999 * n))
    ends, own, expected = np.cumsum(hits[followed]), effects[followed], hits @ effects
    effects[followed], left = 0, max(draws - ends[-1], 1e-9)
    mean = float(hits @ effects) / left
    square = float(hits @ np.square(effects, out=effects)) / left

    rng = np.random.default_rng(_SEED)
    counts = rng.binomial(draws, min(ends[-1] / draws, 1), _MOST_REPS)
    rows = np.repeat(np.arange(_MOST_REPS), counts)
    drawn = own[np.searchsorted(ends, ends[-1] * rng.random(len(rows)))]
    rest = draws - counts
    sums = np.bincount(rows, drawn, _MOST_REPS) + rest * mean
    sums += np.sqrt(rest * max(square - mean**2, 0)) * rng.standard_normal(_MOST_REPS)
    squares = np.bincount(rows, drawn**2, _MOST_REPS) + rest * square
    variances = np.maximum(squares - sums**2 / draws, 0) * draws / max(draws - 1, 1)
    halves = stdtrit(max(n - 1, 1), (1 + _LEVEL) / 2) * np.sqrt(variances)
    return Coverage(float(np.mean(np.abs(sums - expected) <= halves)))


def lopsided_coverage(selection: Scheme, influence: Influence) -> Coverage:
    """What Satterthwaite's degrees of freedom leave, if a few strata with few draws make most of the variance."""
    _, strata = selection.first_draws(selection.positions)
    if not np.ptp(strata):
        return Coverage(1.0)
    # A cluster's units share its draws, so their hits overstate those: this errs on the side of silence.
    shares, freedom = (
        np.bincount(strata, influence.shares()),
        np.bincount(strata, influence.hits) - 1,
    )
    freedom = np.maximum(freedom, 1)[shares > 0]
    effective = 1 / float(shares[shares > 0] ** 2 @ (1 / freedom) or 1e-9)
    nominal = stdtrit(max(selection.n - len(np.unique(strata)), 1), (1 + _LEVEL) / 2)
    return Coverage(float(2 * stdtr(effective, float(nominal)) - 1))


def _largest(sizes: Floats, hits: Floats, wanted: float) -> Ints:
    """The units of largest size, as long as their hits total less than `wanted`."""
    # On a long list, every hundredth unit shows roughly how far down that goes.
    probe = np.argsort(-sizes[::100])
    reach = np.searchsorted(np.cumsum(hits[::100][probe]), wanted / 25) + 10
    units = np.flatnonzero(sizes >= (sizes[::100][probe[reach]] if reach < len(probe) else 0))
    if hits[units].sum() < wanted:
        units = np.arange(len(sizes))
    order = units[np.argsort(-sizes[units])]
    return order[: max(int(np.searchsorted(np.cumsum(hits[order]), wanted)), 1)]
