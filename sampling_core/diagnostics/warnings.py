"""Each warning is one sentence: a cause, and what to use instead."""

from collections.abc import Callable, Iterator

import numpy as np

from .. import thresholds
from ..estimators.linearisation import Influence
from ..estimators.selection import Selection
from ..estimators.totals.catalogue import ESTIMATORS, WEIGHTED_RATIO
from ..estimators.variances.catalogue import COLLAPSED, ULTIMATE, VARIANCES
from ..frame import proportional_target
from ..numerics.arrays import quotient
from ..numerics.notation import listing
from ..schemes.pairing import Pairing
from .causes import Cause, causes_in_the_design, causes_of, has_own_fault
from .coverage import sketched_coverage

_QUICK_TABLE_UNITS = 300
_BY_SIZE = "Rao-Sampford sampling with the Horvitz-Thompson estimator"
_EQUAL_RATIO = "simple random sampling with the ratio estimator"
_EQUAL = "simple random sampling with the Horvitz-Thompson estimator"
_FOR_TWO_STAGES = {
    "pairing": "use Rao-Sampford sampling of clusters and a simple random sample of two or more units in each, with the two-stage variance estimator",
    "tiny": "put a floor under the sizes",
    "missed": "use more clusters, or a size that follows y more closely",
    "unstable": "use more clusters, or more units in the large ones",
}


def warnings_for(pair: Pairing) -> tuple[str, ...]:
    """What holds for every sample of the design. It is worked out once."""
    return pair.selection.once(
        ("warnings", pair.key, pair.gamma), lambda: _sentences(pair, causes_of)
    )


def design_warnings(pair: Pairing) -> tuple[str, ...]:
    """Those that take no guess at y, for when the answers can speak for themselves."""
    key = ("design warnings", pair.key, pair.gamma)
    return pair.selection.once(key, lambda: _sentences(pair, causes_in_the_design))


def _sentences(pair: Pairing, causes: Callable[[Pairing], list[Cause]]) -> tuple[str, ...]:
    found = causes(pair)
    same_design = better_pairing(pair) if found else None
    remedies = (f"{cause.words}: {_remedy(pair, cause, same_design)}." for cause in found)
    return (*_gaps(pair), *remedies)


def _gaps(pair: Pairing) -> Iterator[str]:
    selection = pair.selection
    if len(unseen := selection.unseen):
        sized = selection.population.size[unseen].any()
        way_out = "use a larger n" if sized else f"give every unit a positive size, or use {_EQUAL}"
        yield (
            f"No sample can hold {selection.population.name(*unseen)}, so that part of the total "
            f"is always missed: {way_out}."
        )
    if lonely := pair.single_draws:
        yield (
            f"A single draw in {listing(lonely, most=4)} cannot show how much the draws there vary, "
            f"so the variance is undefined: {_for_single_draws(pair)}."
        )
    elif selection.n == 1:
        yield "One draw cannot show how much the draws vary, so no interval can be trusted: use a larger n."


def _for_single_draws(pair: Pairing) -> str:
    for key, how in ((ULTIMATE, "use"), (COLLAPSED, "collapse the strata with")):
        other = pair._replace(variance=VARIANCES[key])
        obstacle = pair.selection.variance_obstacle(pair.estimator, other.variance)
        if not obstacle and not other.single_draws:
            return f"draw at least two there, or {how} {VARIANCES[key].mention} estimator"
    return "draw at least two there"


def better_pairing(pair: Pairing) -> Pairing | None:
    """A pairing for the same design that has fewer faults, and none of its own making."""
    selection, faults = pair.selection, len(causes_of(pair))
    weighted = ESTIMATORS[WEIGHTED_RATIO]
    quick = selection.quick_pi or selection.aims_at_target
    others = [weighted] if quick and not selection.estimator_obstacle(weighted) else []
    own = selection.default_estimator
    estimators = [*others, own] if pair.estimator.unweighted else [own, *others]
    if pair.estimator.unweighted and selection.ratio_has_own_law:
        estimators = []  # weights would only change a ratio that needs none
    fallback = None
    for estimator in dict.fromkeys([pair.estimator, *estimators]):
        variance = selection.default_variance(
            estimator, with_table=selection.N <= _QUICK_TABLE_UNITS or pair.needs_table
        )
        other = Pairing(selection, estimator, variance, pair.gamma)
        if has_own_fault(other):
            continue
        if not (causes := causes_of(other)):
            return other
        if len(causes) < faults and all(cause.kind != "pairing" for cause in causes):
            fallback = fallback or other
    return fallback


def _remedy(pair: Pairing, cause: Cause, better: Pairing | None) -> str:
    if better is not None and (cause.kind == "pairing" or not causes_of(better)):
        choice = f"{better.variance.mention} estimator"
        if better.estimator is not pair.estimator:
            choice = f"{better.estimator.mention} with {choice}"
    elif pair.selection.clusters:  # whoever draws clusters cannot simply draw units
        return _FOR_TWO_STAGES[cause.kind]
    elif pair.variance.collapses and cause.kind == "pairing":
        return "for a shorter interval, draw at least two units in every stratum"
    else:
        choice = _better_design(pair, cause)
    if cause.kind == "tiny":
        return "put a floor under the sizes" + (f", or use {choice}" if choice else "")
    if cause.kind == "missed" and not choice:
        return "take the named units for certain, or use a larger n"
    return f"use {choice or 'a larger n'}"


def _better_design(pair: Pairing, cause: Cause) -> str:
    """The most precise of three plain strategies that is free of this fault, by formulas alone."""
    selection = pair.selection
    if not selection.knows_y:
        return _EQUAL_RATIO if cause.kind == "tiny" else _BY_SIZE
    options = _plain_strategies(selection)
    variances = {name: influence.variance for name, influence in options.items()}
    names = sorted(options, key=variances.__getitem__)

    def is_sound(name: str) -> bool:
        return selection.once(("sound", name), lambda: _is_sound(options[name]))

    if cause.kind == "pairing":
        return next(filter(is_sound, names), names[0])
    if selection.equal_chances:
        names = [name for name in names if name == _BY_SIZE and np.ptp(selection.size) > 0]
    elif selection.aims_at_target and selection.high_entropy and selection.distinct_and_fixed:
        names = [name for name in names if name != _BY_SIZE]
    if cause.kind == "tiny":
        own = selection.influence(pair.estimator).variance
        return next((name for name in names if name != _BY_SIZE and variances[name] < own), "")
    return next(filter(is_sound, names), "")


def _is_sound(influence: Influence) -> bool:
    return (
        influence.rarely_seen()[1] <= thresholds.MOST_OF_THE_VARIANCE
        and sketched_coverage(influence).share >= thresholds.LEAST_COVERAGE
    )


def _plain_strategies(selection: Selection) -> dict[str, Influence]:
    size, y = selection.population.size, selection.population_y
    n = min(selection.n + len(selection.certain), len(size) - 1)
    equal = np.full(len(size), n / len(size))
    found = {
        _EQUAL_RATIO: Influence.of_terms(equal, (y - size * (y.sum() / size.sum())) / equal),
        _EQUAL: Influence.of_terms(equal, y / equal),
    }
    if n < np.count_nonzero(size) and (len(selection.unseen) or not y[size == 0].any()):
        pi = proportional_target(size, n)
        found = {_BY_SIZE: Influence.of_terms(pi, quotient(y, pi, 0))} | found
    return found
