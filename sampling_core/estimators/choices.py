"""Which estimators and variance estimators a design can use, and which it uses by default."""

from collections.abc import Iterator
from typing import NamedTuple

from .selection import Selection
from .stages import TwoStages
from .strata import Strata
from .totals import ESTIMATORS, FITTED, HH, HT, NOMINAL, RATIO, Estimator
from .variances import COLLAPSED, TWO_STAGE, ULTIMATE, VARIANCES, VarianceEstimator

_SYG, _GUIDED = "sen-yates-grundy", ("deville-tille", "nearest-neighbour")
# The first of these that can be used, and suits the design, is the default variance estimator.
_PREFERRED = {
    HT: (*_GUIDED, "neighbours", _SYG, "hajek", HT, "poisson"),
    NOMINAL: (*_GUIDED, "ohlsson", HT, "poisson"),
    HH: ("replicates", HH),
    RATIO: ("bueno", "hajek", HT, HH),
} | dict.fromkeys(FITTED, (*_GUIDED, "neighbours", "replicates", _SYG, "hajek", HT, HH))


class Use(NamedTuple):
    """A variance estimator at work on one stage, stratum or cluster."""

    selection: Selection
    estimator: Estimator
    variance: VarianceEstimator
    where: str = ""


def estimator_obstacle(selection: Selection, estimator: Estimator) -> str:
    if not isinstance(selection, TwoStages):
        return estimator.obstacle(selection)
    fits = estimator.key in (selection.own_estimator, *FITTED)
    return "" if fits else "it does not weight the hits of both these stages"


def valid_estimators(selection: Selection) -> list[Estimator]:
    """The estimators that can be used with a design, its default first."""
    return list(_estimators(selection))


def default_estimator(selection: Selection) -> Estimator:
    return next(_estimators(selection))


def _estimators(selection: Selection) -> Iterator[Estimator]:
    own = HH if selection.repeats else selection.procedure.estimator
    if isinstance(selection, TwoStages):
        own = selection.own_estimator
    in_order = (ESTIMATORS[key] for key in dict.fromkeys([own, *ESTIMATORS]))
    return (estimator for estimator in in_order if not estimator_obstacle(selection, estimator))


def valid_variances(selection: Selection, estimator: Estimator) -> list[VarianceEstimator]:
    """The variance estimators that can go with an estimator, the default first."""
    default = default_variance(selection, estimator)
    others = (other for other in VARIANCES.values() if other is not default)
    return [
        default,
        *(other for other in others if not variance_obstacle(selection, estimator, other)),
    ]


def default_variance(
    selection: Selection, estimator: Estimator, *, with_table: bool = True
) -> VarianceEstimator:
    """Without `with_table`, the first choice that needs no table of πkl."""
    if isinstance(selection, TwoStages):
        both, ultimate = VARIANCES[TWO_STAGE], VARIANCES[ULTIMATE]
        lonely = (len(single_draws(selection, estimator, one)) for one in (both, ultimate))
        return both if next(lonely) <= next(lonely) else ultimate
    key = ("default variance", estimator.key, with_table)

    def suits(variance: VarianceEstimator) -> bool:
        if variance.uses_pairs and not with_table and selection.redrawn is None:
            return False
        if variance_obstacle(selection, estimator, variance):
            return False
        if variance.key == "ohlsson" and estimator.key == NOMINAL:
            return selection.fixed_size
        parts = (use.selection for use in uses(selection, estimator, variance))
        # A stratum with a single draw has no pairs, whatever the formula. Without the table, each
        # sample costs a matrix of its own, which is too slow for a default.
        return variance.key != _SYG or not any(
            part.has_sample_pairs or part.zero_pairs()
            for part in parts
            if part is selection or part.n > 1
        )

    if key not in selection.remembered:
        in_order = (VARIANCES[name] for name in _PREFERRED.get(estimator.key, VARIANCES))
        selection.remembered[key] = next(filter(suits, in_order))
    default: VarianceEstimator = selection.remembered[key]
    return default


def variance_obstacle(
    selection: Selection, estimator: Estimator, variance: VarianceEstimator
) -> str:
    if estimator.key not in variance.estimators:
        return f"it does not go with the {estimator.name} estimator"
    staged = isinstance(selection, TwoStages)
    if variance.key == COLLAPSED:
        strata = selection.first if isinstance(selection, TwoStages) else selection
        needed = (
            isinstance(strata, Strata)
            and len(strata.parts) > 1
            and any(map(is_single_draw, strata.parts))
        )
        return "" if needed else "it is for several strata, of which some have a single draw"
    if staged != (variance.key in (TWO_STAGE, ULTIMATE)):
        return f"it is for designs of {'one stage' if staged else 'two stages'}"
    if staged:
        return ""
    if estimator.key in FITTED and selection.repeats and HH not in variance.estimators:
        return "it counts each unit once, and this estimator counts every hit"
    if not isinstance(selection, Strata):
        return variance.obstacle(selection)
    found = (
        f"in {selection.names[h]} {obstacle}"
        for h in selection.largest_first
        if not is_single_draw(selection.parts[h]) or selection.n == len(selection.parts)
        if (obstacle := variance.obstacle(selection.parts[h]))
    )
    return next(found, "")


def is_single_draw(part: Selection) -> bool:
    return part.n == 1 and part.fixed_size


def stage_uses(selection: TwoStages, variance: VarianceEstimator) -> tuple[Use, Use]:
    """What each stage contributes to the variance estimate."""
    first, second = (ESTIMATORS[key] for key in selection.stage_estimators)
    if variance.key == TWO_STAGE:
        formulas = (
            default_variance(selection.first, first),
            default_variance(selection.second, second),
        )
    else:
        formulas = variance if variance.key == COLLAPSED else VARIANCES[HH], VARIANCES[HH]
    return Use(selection.first, first, formulas[0]), Use(selection.second, second, formulas[1])


def clusters_with_own_term(selection: TwoStages, variance: VarianceEstimator) -> list[int]:
    """Where the first stage passes for drawn with replacement, its formula takes in the second's variance."""
    clusters: list[int] = selection.sure_clusters.tolist()
    if variance.key == TWO_STAGE and not selection.first.repeats:
        clusters += [c for c in selection.first.positions.tolist() if selection.within[c].n]
    return clusters


def uses(selection: Selection, estimator: Estimator, variance: VarianceEstimator) -> list[Use]:
    """The single-stage, unstratified formulas that a variance estimate is the sum of."""
    if isinstance(selection, TwoStages):
        first, second = stage_uses(selection, variance)
        outer = uses(*first[:3]) if selection.first.n else []
        return [use._replace(where=use.where or "the first stage") for use in outer] + [
            second._replace(selection=selection.within[c], where=selection.names[c])
            for c in clusters_with_own_term(selection, variance)
        ]
    if not isinstance(selection, Strata):
        return [Use(selection, estimator, variance)]
    if variance.key == COLLAPSED:
        return []
    return [
        Use(part, estimator, variance, name)
        for part, name in zip(selection.parts, selection.names, strict=True)
    ]


def single_draws(
    selection: Selection, estimator: Estimator, variance: VarianceEstimator
) -> list[str]:
    """The strata and clusters whose one draw leaves the variance estimate undefined."""
    if isinstance(selection, TwoStages):  # without choosing a formula for either stage
        first = selection.first
        outer = single_draws(first, estimator, variance) + ["the first stage"] * (
            is_single_draw(first) and not isinstance(first, Strata)
        )
        inner = clusters_with_own_term(selection, variance)
        return outer + [selection.names[c] for c in inner if is_single_draw(selection.within[c])]
    return [
        use.where
        for use in uses(selection, estimator, variance)
        if use.where and is_single_draw(use.selection)
    ]
