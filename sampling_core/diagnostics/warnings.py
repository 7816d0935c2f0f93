"""A warning says what goes wrong, why, and what to do about it."""

from collections.abc import Iterable, Iterator
from itertools import groupby

import numpy as np

from .. import thresholds
from ..estimators.linearisation import Influence
from ..estimators.selection import Selection
from ..estimators.totals.catalogue import ESTIMATORS, WEIGHTED_RATIO
from ..estimators.variances.catalogue import COLLAPSED, ULTIMATE, VARIANCES
from ..frame import proportional_target
from ..numerics.arrays import joined, quotient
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

    def work() -> tuple[str, ...]:
        found = causes_of(pair)
        same_design = better_pairing(pair) if found else None
        told = [*_gaps(pair), *((one.words, _remedy(pair, one, same_design)) for one in found)]
        return tuple(_with_remedy(*one) for one in told)

    return pair.selection.once(("warnings", pair.key, pair.gamma), work)


def faults_of(pair: Pairing) -> list[str]:
    """The same without the remedies, for a design that has been chosen in spite of them."""
    told = [*(words for words, _ in _gaps(pair)), *(cause.words for cause in causes_of(pair))]
    return [f"{words}." for words in told]


def design_warnings(pair: Pairing) -> tuple[str, ...]:
    """For answers from the field. These take no guess at y, and it is too late to advise another design."""

    def work() -> tuple[str, ...]:
        found = causes_in_the_design(pair)
        better = better_pairing(pair) if found else None
        told = [(words, "") for words, _ in (*_clash(pair), *_unseen(pair))]
        told += [(words, _other_variance(pair)) for words, _ in _single_draws(pair)]
        told += [(one.words, _other_pairing(pair, one, better)) for one in found]
        return tuple(_with_remedy(*one) for one in told)

    return pair.selection.once(("design warnings", pair.key, pair.gamma), work)


def _with_remedy(words: str, remedy: str) -> str:
    return f"{words}. To mend that, {remedy}." if remedy else f"{words}."


def _gaps(pair: Pairing) -> list[tuple[str, str]]:
    return [*_clash(pair), *_unseen(pair), *_single_draws(pair)]


def _clash(pair: Pairing) -> list[tuple[str, str]]:
    clash = pair.selection.clash
    return [(clash.words, clash.remedy)] if clash else []


def _unseen(pair: Pairing) -> Iterator[tuple[str, str]]:
    selection = pair.selection
    if len(unseen := selection.unseen):
        sized = selection.population.size[unseen].any()
        yield (
            f"Part of the total is always missed, because no sample can hold {selection.population.name(*unseen)}",
            "use a larger n" if sized else f"give every unit a positive size, or use {_EQUAL}",
        )


def _single_draws(pair: Pairing) -> Iterator[tuple[str, str]]:
    if lonely := pair.single_draws:
        uses = pair.selection.uses(pair.estimator, pair.variance)
        crowded = [
            use.selection for use in uses if use.where in lonely and len(use.selection.certain)
        ]
        words = f"There is no margin of error, because a single draw in {listing(lonely, most=4)} cannot show how much the draws there vary"
        remedy = "draw at least two there"
        if crowded:
            words += f". The rest of the sample there goes to {_take_all_names(crowded)}, so large as to be taken for certain"
            remedy = "use a larger n, so that two draws are left to chance there"
        yield words, ", or ".join(filter(None, [remedy, _other_variance(pair)]))
    elif pair.selection.n == 1:
        words = "No margin of error can be trusted, because one draw by chance cannot show how much the draws vary"
        yield words, "use a larger n"


def _take_all_names(selections: Iterable[Selection]) -> str:
    """The first of two stages numbers clusters, and the second units, so each names its own."""
    names = []
    for _, same_stage in groupby(selections, lambda one: one.population.noun):
        own = list(same_stage)
        names.append(own[0].population.name(*joined((one.certain for one in own), np.intp)))
    return " and to ".join(names)


def _other_variance(pair: Pairing) -> str:
    for key, how in ((ULTIMATE, "use"), (COLLAPSED, "collapse the strata with")):
        other = pair._replace(variance=VARIANCES[key])
        obstacle = pair.selection.variance_obstacle(pair.estimator, other.variance)
        if not obstacle and not other.single_draws:
            return f"{how} {VARIANCES[key].mention} estimator"
    return ""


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


def _other_pairing(pair: Pairing, cause: Cause, better: Pairing | None) -> str:
    if better is None or (cause.kind != "pairing" and causes_of(better)):
        return ""
    choice = f"{better.variance.mention} estimator"
    if better.estimator is not pair.estimator:
        choice = f"{better.estimator.mention} with {choice}"
    return f"use {choice}"


def _remedy(pair: Pairing, cause: Cause, better: Pairing | None) -> str:
    if not (use := _other_pairing(pair, cause, better)):
        if pair.selection.clusters:  # whoever draws clusters cannot simply draw units
            return _FOR_TWO_STAGES[cause.kind]
        if pair.variance.collapses and cause.kind == "pairing":
            return "draw at least two units in every stratum"
        choice = _better_design(pair, cause)
        use = choice and f"use {choice}"
    if cause.kind == "tiny":
        return ", or ".join(filter(None, ["put a floor under the sizes", use]))
    if cause.kind == "missed" and not use:
        return "take the named units for certain, or use a larger n"
    return use or "use a larger n"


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
