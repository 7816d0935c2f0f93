"""Warnings that hold for an estimate whichever way it was reached."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from .. import thresholds
from ..numerics.arrays import Floats
from ..numerics.notation import counted, num
from .figures import divides_by_count
from .question import is_indicator
from .result import Estimate
from .rows import Evidence, WeightedRows


def doubts(rows: WeightedRows, evidence: Evidence) -> Iterator[str]:
    found = evidence.estimate
    if math.isnan(found.value):
        why = rows.estimator.undefined_if if math.isnan(found.total) else "the weights sum to zero"
        yield f"The estimate is undefined, because {why}."
        yield from rows.warnings(evidence)
    elif math.isnan(found.variance) or (
        found.degrees_of_freedom < 1 and math.isnan(found.interval()[0])
    ):
        yield rows.no_interval(evidence)
        yield from rows.warnings(evidence)
    else:
        yield from rows.warnings(evidence)
        yield from _about_the_width(rows, evidence)
        yield from _about_a_mean_of_ones(evidence)


def beside_its_groups(whole: Estimate, groups: Iterable[Estimate]) -> Iterator[str]:
    """A mean over the known N is no average of the groups' means, which divide by their weights."""
    known = [one for one in groups if math.isfinite(one.value)]
    means, weight = [one.value for one in known], math.fsum(one.divisor for one in known)
    if not known or math.isclose(weight, whole.divisor):
        return
    nearest = min(max(whole.value, min(means)), max(means))
    if math.isfinite(nearest) and not math.isclose(whole.value, nearest):
        side = "below" if whole.value < nearest else "above"
        yield (
            f"The overall mean is {side} the mean of every group, because they are worked out differently. It divides the estimated "
            f"total by the known number of units, {whole.divisor:,.0f}. A group's mean divides by the sum of the group's weights, "
            f"and in this sample those sums add up to {num(weight)}."
        )


def own_evidence(rows: WeightedRows, evidence: Evidence, *, skewness: bool) -> Iterator[str]:
    """What the answers themselves show to be amiss, if anything. The first finding explains the others."""
    found, own = evidence.estimate, np.flatnonzero(evidence.seen & ~rows.certain)
    if not len(own):
        return
    _, first, draws = np.unique(rows.draws(own), return_index=True, return_inverse=True)
    count, domain = len(first), evidence.domain
    is_ratio = found.statistic != "total" and not divides_by_count(rows, domain, found.statistic)
    terms: Floats = np.bincount(draws, evidence.varying[own]) * 1.0
    sums: Floats = np.bincount(draws, evidence.weights[own]) * 1.0
    if domain.inside.all():  # what differs between strata is no error
        strata = np.unique(rows.stratum[own][first], return_inverse=True)[1]
        terms = terms - (np.bincount(strata, terms) / np.bincount(strata))[strata]
    if count < thresholds.FEW_CLUSTERS and not domain.inside.all():
        by_chance = " drawn by chance" if (evidence.seen & rows.certain).any() else ""
        yield (
            f"The estimate rests on {counted(count, rows.draw_noun)}{by_chance}, too few to show how much they vary, so its interval "
            "is only a rough guide. Fewer and larger groups would be more reliable."
        )
    elif not found.variance > 0:
        return
    elif is_ratio and _ratio_bias(sums, terms, found) > thresholds.BIAS_IN_THE_FIELD:
        yield (
            f"The {found.statistic} may be a little too high or too low on average, because a few {rows.draw_noun}s carry much of the weight, and their answers "
            "differ from the others'. More answers, or more equal weights, would mend that."
        )
    elif (
        skewness
        and found.statistic != "proportion"
        and abs(found.skewness[1]) > thresholds.VERY_SKEWED
    ):
        farthest = own[draws == np.argmax(np.abs(terms))]
        yield (
            f"A few answers stand far from the rest once they are weighted, most of all for {rows.named(farthest)}. Check that "
            "they are right. If they are, the population may hold others like them, and the true value may lie outside the interval."
        )


def _ratio_bias(weights: Floats, terms: Floats, found: Estimate) -> float:
    """In standard errors: the covariance of the ratio with its divisor, over that divisor."""
    return abs(float(weights @ terms)) / (math.sqrt(terms @ terms) * found.divisor or math.inf)


def _about_the_width(rows: WeightedRows, evidence: Evidence) -> Iterator[str]:
    found, seen = evidence.estimate, evidence.seen
    drawn = evidence.y[seen & ~rows.certain]
    rounding = 1e-12 * float(np.abs(drawn) @ evidence.weights[seen & ~rows.certain]) / found.divisor
    if found.variance < 0:
        yield f"The variance estimate is negative ({num(found.variance)}), so there is no interval."
        return
    # A proportion's interval has a width even when every answer is the same.
    if not len(drawn) or found.variance > rounding**2 or found.statistic == "proportion":
        return
    every_y = "Every y drawn by chance" if rows.certain.any() else "Every y in the sample"
    no_width = "so the interval has no width and says nothing about the units that were missed"
    if not drawn.any():
        yield f"{every_y} is zero, {no_width}: use a larger n, or a size that points to where y is."
    elif not rows.could_be_wrong(evidence):
        return
    elif np.ptp(drawn) == 0:
        yield f"{every_y} is the same, {no_width}: use a larger n."
    else:
        yield (
            f"The sizes or the strata predict every y in the sample exactly, {no_width}: "
            "check that y holds the answers, and not a column that the design was built on."
        )


def _about_a_mean_of_ones(evidence: Evidence) -> Iterator[str]:
    found = evidence.estimate
    if found.statistic != "mean" or not is_indicator(evidence.y[evidence.seen]):
        return
    low, high = found.interval()
    if not 0 <= found.value <= 1 + 1e-9:
        yield (
            f"Every y is 0 or 1, but their mean comes out as {num(found.value)}, because the weights do not add up to the "
            'number of units: use statistic="proportion", which divides by the sum of the weights.'
        )
    elif low < -1e-9 or high > 1 + 1e-9:
        yield (
            f"Every y is 0 or 1, but the interval of their mean runs from {num(low)} to {num(high)}: "
            'use statistic="proportion", whose interval stays within 0 and 1.'
        )
