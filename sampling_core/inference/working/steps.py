"""All the steps of an estimate, in order."""

import math
from collections.abc import Iterator

import numpy as np

from ...estimators.variances.addends.base import beyond_rounding, operand, said
from ...numerics.arrays import Bools, Floats
from ...numerics.notation import listing, num, tex
from ..figures import Figures, figures_of
from ..question import Domain
from ..result import Estimate
from ..rows import WeightedRows
from .interval import interval_steps
from .kinds import EstimateStep, PiecesAdded
from .pieces import piece_steps
from .variance import ExtraVariance, Preface, variance_steps


def estimate_steps(
    found: Estimate, rows: WeightedRows, y: Floats, domain: Domain
) -> list[EstimateStep]:
    if not math.isfinite(found.value):
        return [_no_estimate(found, rows)]
    figures, weights = figures_of(rows, y, domain, found.statistic), rows.own_weights()
    seen, lacking = domain.inside & ~np.isnan(y), np.isnan(y) & domain.possible
    steps = piece_steps(found, rows, weights, y, seen, lacking, is_ratio=figures.is_ratio)
    if math.isfinite(found.variance):
        parts, extras = figures.spread.variance_parts()
        if beyond_rounding(math.sqrt(figures.of_response), (weights.values * y)[seen]):
            why = "It was also a matter of chance who answered."
            extras.append(ExtraVariance("Who answered", figures.of_response, why))
        remarks = list(_what_is_compared(found, figures, domain, weights.residual))
        example = None
        if (figures.is_ratio or weights.residual) and not figures.reweighting:
            example = _one_residual(rows, weights.values, y, figures.spread.varying(), seen)
        # Who of them answered is a matter of chance, even if they were not.
        sure = rows.certain.any() and not rows.certain_in_variance.any() and not figures.reweighting
        steps += variance_steps(parts, extras, Preface(bool(sure), remarks, example))
    lonely = listing(rows.single_draws(domain.inside), 4)
    why = f"only one draw is left to chance in {lonely}, and it takes two to see how much draws differ"
    truth = rows.truth(domain, found.statistic)
    return [*steps, *interval_steps(found, truth, why if lonely else "", _of_freedom(found, rows))]


def _of_freedom(found: Estimate, rows: WeightedRows) -> str:
    """Nothing where the count goes by clusters, subsamples or joined strata."""
    drawn = rows.stratum[~rows.certain]
    strata = len(np.unique(drawn))
    if strata < 2 or rows.is_clustered or found.degrees_of_freedom != len(drawn) - strata:
        return ""
    return f" ({len(drawn):,} draws by chance, less one in each of {strata:,} strata)"


def _one_residual(
    rows: WeightedRows, weights: Floats, y: Floats, t: Floats, seen: Bools
) -> tuple[str, str] | None:
    if not (usable := seen & ~rows.certain & (weights != 0)).any():
        return None
    row = usable.argmax()
    gap = float(beyond_rounding(t[row] / weights[row], y[seen]))
    origin, own = y[row] - gap, gap * weights[row]
    return (
        f"For example, {rows.named(np.array([row]))} has a y of {said(y[row])}, where {said(origin)} is predicted. Its t is the difference, times its weight of {num(weights[row])}: {num(own)}.",
        rf"t = {operand(weights[row])} \times ({operand(y[row])} - {operand(origin, 6)}) = {tex(own)}",
    )


def _no_estimate(found: Estimate, rows: WeightedRows) -> EstimateStep:
    sentence = f"This sample gives no estimate, because {rows.estimator.undefined_if}."
    if math.isfinite(found.total):
        sentence = f"This sample gives no {found.statistic}, because its weights add up to zero."
    if not found.answers and found.degrees_of_freedom == 0 and found.warnings:
        sentence = f"There is no estimate. {found.warnings[0]}"
    formula = r"\text{undefined}"
    return PiecesAdded(
        sentence=sentence, formula=formula, line=1, value=math.nan, pieces=[], lit=range(0)
    )


def _what_is_compared(
    found: Estimate, figures: Figures, domain: Domain, residual: str
) -> Iterator[str]:
    """Wherever the terms of the variance are not simply the pieces of the total."""
    if figures.is_ratio:
        yield f"The weights are in both the top and the bottom of the {found.statistic}. To allow for that, the estimate is now taken off each y."
    if domain.conditions:
        yield "A unit outside this part of the population counts as 0, since the number inside is itself a matter of chance."
    if figures.reweighting:
        yield "A missing y is filled in with what the answers suggest. Filled-in values vary too little, so the real answers are spread further from that value to make up for it."
    if residual:
        yield f"Only what the sizes do not explain matters now. So t is a unit's weight, times how far its y lies from {residual}."
    elif figures.is_ratio or domain.conditions or figures.reweighting:
        yield "Call that value, times the unit's weight, t."
