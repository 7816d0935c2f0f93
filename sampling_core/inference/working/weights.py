"""Why a unit has its weight, for each estimator."""

from collections.abc import Callable
from string import Template
from typing import NamedTuple

import numpy as np

from ...estimators.totals.catalogue import (
    HH,
    HT,
    NOMINAL,
    RATIO,
    REGRESSION,
    RHC,
    WEIGHTED_RATIO,
    Estimator,
)
from ...laws.base import Batch
from ...numerics.arrays import Floats, Ints, quotient
from ...numerics.notation import num, tex
from ...schemes.base import Scheme


class RowWeights(NamedTuple):
    """What the estimator multiplies each row's y by."""

    values: Floats
    why: Callable[[int], tuple[str, str]]
    """For a row: words that follow its name, and the weight's arithmetic in LaTeX."""
    residual: str = ""
    """What y is measured from in the variance, if the estimator fits it to something."""


class WeightRule(NamedTuple):
    words: str
    tex: str
    residual: str = ""


_OVER_CHANCE = r"\frac{$times}{$chance}"
_ADJUSTED = r"$base \times $factor"
_IN_PROPORTION = "what its size would give, if y were proportional to size"

_RULES = {
    HT: WeightRule("had a chance of $chance of being in the sample", _OVER_CHANCE),
    NOMINAL: WeightRule("was meant to have a chance of $chance", _OVER_CHANCE),
    HH: WeightRule("was drawn $often, against $chance times on average", _OVER_CHANCE),
    RHC: WeightRule("stands for its random group, which is $weight times its size", "$weight"),
    "das": WeightRule(
        "is weighted by how unlikely the draws were up to its own, averaged over their number",
        "$weight",
    ),
    "raj": WeightRule(
        "counts as 1 over its chance at its own draw, and as itself at each later one, averaged over the draws",
        "$weight",
    ),
    "murthy": WeightRule(
        "would make this sample $weight times as likely, if it were known to come first", "$weight"
    ),
    "poisson-ratio": WeightRule(
        "has $share of the size. It is weighted as if the $count draws that came up had been planned, which would make its chance $chance",
        r"\frac{1}{$count \times $share}",
    ),
    RATIO: WeightRule(
        "is one of the draws, which together hold $chance of the $measure that they came from",
        _OVER_CHANCE,
        _IN_PROPORTION,
    ),
    WEIGHTED_RATIO: WeightRule(
        "has the weight $base from the draw, times $factor to make the weighted sizes add up to their known total",
        _ADJUSTED,
        _IN_PROPORTION,
    ),
    REGRESSION: WeightRule(
        "has the weight $base from the draw, times $factor to make the weighted sample match the known count and totals",
        _ADJUSTED,
        "the line that is fitted to the sample",
    ),
}
_IN_TWO_STAGES = WeightRule(
    "lies in a cluster that has the weight $outer, and within that cluster it has the weight $inner",
    r"$outer \times $inner",
)


def row_weights(
    selection: Scheme, estimator: Estimator, batch: Batch, units: Ints, rows_of_unit: Ints
) -> RowWeights:
    """A unit that has several rows shares its weight among them."""
    weights = selection.unit_weights(batch, estimator)[units] / rows_of_unit
    if not selection.n:
        return RowWeights(weights, lambda row: ("", ""))
    rule, held = _RULES[estimator.key], batch.units >= 0
    drawn, count = selection.positions[batch.units[held]], len(selection.population)
    times = np.bincount(drawn, minlength=count)[units] / rows_of_unit
    figures: dict[str, Floats] = {
        "weight": weights,
        "times": np.ones(len(units)) if estimator.distinct_units else times,
    }
    figures["chance"] = quotient(figures["times"], weights)
    if estimator.zero_if_empty:
        share = selection.in_population(selection.q)[units]
        figures |= {"share": share, "count": np.round(quotient(figures["chance"], share))}
    if estimator.fitted:
        base = np.bincount(drawn, selection.weights(batch)[held], count)[units] / rows_of_unit
        figures |= {"base": base, "factor": quotient(weights, base)}
    elif selection.clusters and (of_clusters := selection.cluster_weights(batch)) is not None:
        outer = of_clusters[selection.clusters.number_of[units]]
        rule, figures = _IN_TWO_STAGES, figures | {"outer": outer, "inner": weights / outer}

    def why(row: int) -> tuple[str, str]:
        words = {name: num(values[row]) for name, values in figures.items()}
        words["often"] = "once" if times[row] == 1 else f"{times[row]:,.0f} times"
        words["measure"] = "total size" if _q_is_size(selection, units[row]) else "total of q"
        arithmetic = {name: tex(values[row], 6) for name, values in figures.items()}
        return Template(rule.words).substitute(words), Template(rule.tex).substitute(arithmetic)

    return RowWeights(weights, why, rule.residual)


def _q_is_size(selection: Scheme, unit: int) -> bool:
    """Within this unit's stratum."""
    own, strata = np.ones(selection.N, dtype=bool), selection.strata
    if strata:
        own = strata.number_of[selection.positions] == strata.number_of[unit]
    size = selection.size[own]
    return bool(np.allclose(selection.q[own] * size.sum(), size, rtol=1e-9, atol=0))
