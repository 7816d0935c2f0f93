"""Whether a design's intervals can be trusted for answers that are known in one sample alone.

The design is tried on a stand-in for y, since a sample cannot show the units that it missed.
"""

import hashlib
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

import numpy as np

from .. import thresholds
from ..numerics.arrays import Bools, Floats, Ints
from ..schemes.pairing import Pairing
from .causes import is_exact, is_tiny
from .coverage import Coverage, lopsided_coverage, simulated_coverage, sketched_coverage
from .stand_ins import VERSIONS

_CELLS = 500_000


class StandIn(NamedTuple):
    key: object
    basis: str
    """How a sentence introduces it."""
    values: Callable[[int], Floats]
    """A y for every unit of the frame, from the number of a version."""
    is_real: bool
    """Whether it is a column of the frame, and not made up."""


class Trial(NamedTuple):
    coverage: Coverage
    rare: Ints
    """The few units of the population that make much of the variance, though most samples miss them."""
    tiny: bool
    """Whether they stand out by their weights, and not by their y."""


def trial_of(pair: Pairing, stand_in: StandIn, domain: Bools | None, *, centred: bool) -> Trial:
    """For a total in the domain or, if `centred`, for a mean there."""

    def versions() -> Iterator[Pairing]:
        for version in range(VERSIONS):
            y = stand_in.values(version)
            y = y / (np.abs(y).max() or 1)
            if domain is not None:
                y = np.where(domain, y - y[domain].mean() * centred, 0)
            yield pair._replace(selection=pair.selection.with_y(y))

    where = None if domain is None else hashlib.blake2b(np.packbits(domain).tobytes()).digest()
    key = ("trial", pair.key, pair.gamma, stand_in.key, where, centred)
    return pair.selection.once(key, lambda: _trial(versions()))


def _trial(versions: Iterator[Pairing]) -> Trial:
    first = next(versions)
    selection, influence = first.selection, first.selection.influence(first.estimator)
    if is_exact(selection.y, influence):
        return Trial(Coverage(1.0, robust=1.0), np.empty(0, dtype=np.intp), False)
    units, share = influence.rarely_seen()
    named = units if share > thresholds.MUCH_OF_THE_VARIANCE else units[:0]

    def simulated(number: int, pair: Pairing) -> Coverage | None:
        return simulated_coverage(pair, cells=_CELLS, part=(number, VERSIONS))

    if found := simulated(0, first):
        others = (simulated(number, pair) for number, pair in enumerate(versions, 1))
        coverage = Coverage(*np.mean([found, *filter(None, others)], axis=0))
    else:
        coverage = min(sketched_coverage(influence), lopsided_coverage(selection, influence))
    return Trial(
        coverage, selection.positions[named], is_tiny(selection.size, influence.hits, units)
    )


def trial_warnings(pair: Pairing, stand_in: StandIn, trial: Trial, sampled: Ints) -> Iterable[str]:
    coverage, tried = trial.coverage, f"When this design is simulated on {stand_in.basis}"
    robust_is_known = not np.isnan(coverage.robust)
    short = coverage.share < thresholds.LEAST_COVERAGE
    if coverage.robust < thresholds.LEAST_ROBUST_COVERAGE or (
        not robust_is_known and coverage.share < thresholds.LEAST_SKETCHED_COVERAGE
    ):
        held = coverage.robust if robust_is_known else coverage.share
        yield (
            f"The true value may well lie outside the interval. {tried}, about {_in_100(1 - held)} intervals in 100 miss the truth, "
            f"where 5 should. {_cause(pair, trial, sampled)}"
        )
    elif short:
        yield (
            f"The usual t interval is likely to be too short. {tried}, about {_in_100(1 - coverage.share)} of them in 100 miss "
            f"the truth, where 5 should. Of the skew-aware intervals, about {_in_100(1 - coverage.robust)} in 100 miss it, "
            'so use that kind (method="robust").'
        )
    if abs(coverage.bias) > thresholds.BIAS_IN_THE_FIELD and not pair.estimator.unbiased(
        pair.selection
    ):
        yield (
            f"The estimate may be biased. {tried}, {pair.estimator.mention} is off on average by about "
            f"{abs(coverage.bias):.1f} standard errors: a larger sample would shrink that."
        )


def _in_100(share: float) -> int:
    """To the digits that a short simulation supports."""
    return round(100 * share) if share < 0.15 else 5 * round(20 * share)


def _cause(pair: Pairing, trial: Trial, sampled: Ints) -> str:
    missed = trial.rare[~np.isin(trial.rare, sampled)]
    if not len(missed):
        return "The sample is too small for values as uneven as these."
    names = pair.selection.population.name(*missed[:4])
    if trial.tiny:
        return (
            f"Small units are seldom drawn, and this sample missed {names}, for example, so it says little about them: "
            "next time, give small units a better chance."
        )
    them = "it" if len(missed) == 1 else "them"
    return f"This sample missed {names}, which could move the result a lot: next time, take {them} for certain."
