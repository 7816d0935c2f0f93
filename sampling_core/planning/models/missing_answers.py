"""What missing answers add to a strategy's squared error, if they fall at random and are reweighted.

It follows `inference.nonresponse`: the answers of a stratum stand in for its blanks, a stratum with
too few joins its neighbour, and take-all units stand in only for each other.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy.special import bdtr

from ...inference.nonresponse import class_measure, follows_size, joined_strata, model_columns
from ...numerics.arrays import Floats, Ints, quotient
from ..strategies import AppliedStrategy
from .anticipated_variance import once_each
from .superpopulations import Scenario

_ROUNDING = 1e-12
_PATTERNS = 600
_FEWEST_PATTERNS = 50
_CELLS = 20_000
_TAKE_ALL_CELLS = 1_000_000


def among_the_drawn(applied: AppliedStrategy, scenarios: Sequence[Scenario], rate: float) -> Floats:
    """If each unit that is left to chance answers with the probability `rate`."""
    selection = applied.selection
    if rate == 1 or not selection.n:
        return np.zeros(len(scenarios))
    positions, hits = selection.positions, selection.rough_hits
    stratum = _strata_of(applied, positions)
    size = selection.population.size[positions]
    measure = class_measure(selection, size)
    # The mean of a unit's squared weight. With repeats, all its hits answer together.
    squares = quotient(np.ones(1), hits, 0) + selection.repeats
    counts, masses = np.bincount(stratum), np.bincount(stratum, measure)
    drawn = np.maximum(np.bincount(stratum, hits).round(), 1)

    answers, classes = _patterns(tuple(drawn.astype(int).tolist()), rate)
    seen = masses * answers / drawn
    raised = quotient(_class_sums(masses + 0 * seen, classes), _class_sums(seen, classes), 0)
    fraction = 0 if selection.repeats else np.minimum(drawn / counts, 1)
    # The variance of a stratum's reweighted answers over that of its whole sample, in draws.
    gained = raised**2 * answers * (1 - fraction * answers / drawn) - drawn * (1 - fraction)
    costs = (gained.mean(axis=0) / drawn)[stratum] * squares
    spared = quotient(counts * 1.0, counts - 1.0, 1)[stratum]

    def of_trend(trend: Floats) -> float:
        y = trend[positions]
        if (x := model_columns(applied.estimator, size / (size.max() or 1))) is not None:
            y = y - x @ np.linalg.lstsq(x.T @ x, x.T @ y)[0]
        rates = quotient(np.bincount(stratum, y), masses, 0)
        borrowed = (raised * seen - masses) @ rates
        scatter = (costs * spared) @ (y - measure * rates[stratum]) ** 2
        added = float(scatter + np.mean(borrowed**2))
        return added if abs(added) ** 0.5 > _ROUNDING * np.abs(trend).sum() else 0.0

    trends, noises = zip(*scenarios, strict=True)
    of_noises = once_each(lambda noise: float(costs @ noise[positions]), noises)
    return np.maximum(np.add(once_each(of_trend, trends), of_noises), 0)


def among_the_certain(
    applied: AppliedStrategy, scenario: Scenario, rate: float, *, is_share: bool
) -> float:
    """If each take-all unit, too, answers only with the probability `rate`."""
    selection, rng = applied.selection, np.random.default_rng(0)
    certain, size = selection.certain, selection.population.size
    if rate == 1 or not len(certain):
        return 0.0
    by_size = not is_share and size.all() and follows_size(scenario.trend, size)
    measure = size if by_size else np.ones(len(size))
    reps = int(np.clip(_TAKE_ALL_CELLS // len(certain), _FEWEST_PATTERNS, 4 * _PATTERNS))
    shape, stratum = (reps, len(certain)), _strata_of(applied, certain)
    y = scenario.trend[certain] + np.sqrt(scenario.noise[certain]) * rng.standard_normal(shape)
    answered, sampled = rng.random(shape) < rate, np.bincount(stratum).tolist()
    joined = [joined_strata(sampled, np.bincount(stratum, own).tolist()) for own in answered]
    classes = np.array(joined)[:, stratum]
    # With no answer among them, the smaller units' rate stands in.
    others = selection.positions if selection.n else certain
    usual = float(scenario.trend[others].sum() / measure[others].sum())
    seen = _class_sums(answered * measure[certain], classes)
    rates = quotient(_class_sums(answered * y, classes), seen, usual)
    return float(np.mean((~answered * (rates * measure[certain] - y)).sum(axis=1) ** 2))


def _strata_of(applied: AppliedStrategy, units: Ints) -> Ints:
    """Numbered from 0, without the strata that hold none of these units."""
    if not (strata := applied.selection.strata):
        return np.zeros(len(units), dtype=np.intp)
    own = strata.number_of[units]
    return np.asarray((np.cumsum(np.bincount(own) > 0) - 1)[own])


def _class_sums(values: Floats, classes: Ints) -> Floats:
    """For each cell, the sum over its class in its own row."""
    places = classes + (classes.max() + 1) * np.arange(len(classes))[:, None]
    return np.asarray(np.bincount(places.ravel(), values.ravel())[places])


@lru_cache(maxsize=32)
def _patterns(drawn: tuple[int, ...], rate: float) -> tuple[Ints, Ints]:
    """A row for each way that the answers may fall: their number in each stratum, and its class."""
    reps = int(np.clip(_CELLS // len(drawn), _FEWEST_PATTERNS, _PATTERNS))
    # Evenly spaced quantiles, paired at random, leave far less noise than random counts would.
    rng, quantiles = np.random.default_rng(0), (np.arange(reps) + 0.5) / reps
    answers = np.column_stack(
        [np.searchsorted(bdtr(np.arange(n), n, rate), rng.permutation(quantiles)) for n in drawn]
    )
    if (usable := answers.sum(axis=1) > 1).any():
        answers = answers[usable]
    classes = np.tile(np.arange(len(drawn)), (len(answers), 1))
    for row in np.flatnonzero((answers < np.minimum(drawn, 2)).any(axis=1)):
        classes[row] = joined_strata(drawn, answers[row].tolist())
    return answers, classes
