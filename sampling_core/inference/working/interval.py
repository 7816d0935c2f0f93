"""The steps from a variance to an interval, and then the truth."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from ...estimators.variances.addends.base import ROUNDING, operand, said
from ...numerics.notation import counted, frac, num, tex
from ..result import Estimate
from .kinds import ErrorBar


def interval_steps(
    found: Estimate, truth: float, no_variance: str, of_freedom: str
) -> Iterator[ErrorBar]:
    """`no_variance` says why the sample gives none, and `of_freedom` how the degrees are counted, if that is known."""
    value, variance, limits = found.value, found.variance, found.interval()
    if abs(variance) <= (ROUNDING * value) ** 2:
        variance, limits = 0.0, (limits if found.statistic == "proportion" else (value, value))
    error = math.sqrt(variance) if variance >= 0 else math.nan
    ends = np.array([value, value - error, value + error, *limits, truth])
    reach = (float(np.nanmin(ends)), float(np.nanmax(ends)))
    step = partial(ErrorBar, estimate=value, statistic=found.statistic, reach=reach)
    sentence, formula = _standard_error(found, error, no_variance)
    yield step(sentence=sentence, formula=formula, line=3, value=error, error=error)
    has_interval = limits[0] < limits[1]
    if has_interval:
        sentence, formula = _interval(found, error, *limits, of_freedom)
        margin = (limits[1] - limits[0]) / 2
        yield step(
            sentence=sentence, formula=formula, line=4, value=margin, error=error, limits=limits
        )
    if math.isfinite(truth):
        miss = 0.0 if math.isclose(value, truth, rel_tol=1e-12) else value - truth
        yield step(
            sentence=_against_the_truth(found, truth, miss, limits if has_interval else None),
            formula=rf"\text{{estimate}} - \text{{truth}} = {tex(value, 6)} - {operand(truth, 6)} = {tex(miss, 5)}",
            line=5,
            value=truth,
            error=error,
            limits=limits,
            truth=truth,
        )


def _standard_error(found: Estimate, error: float, no_variance: str) -> tuple[str, str]:
    summed = found.variance * found.divisor**2 if error else 0.0
    if math.isnan(summed):
        why = no_variance or "the variance formula has no value for this sample"
        return (
            f"There is no standard error and no interval, because {why}.",
            r"\hat V \text{ is undefined}",
        )
    if summed < 0:
        return (
            f"The terms add up to {said(summed)}. A true variance is never negative, but this formula's estimate of it can be, and then there is no standard error and no interval.",
            rf"\hat V = {tex(summed, 5)} < 0",
        )
    root = rf"\sqrt{{{tex(summed, 5)}}}"
    if math.isinf(found.kish_size):
        return "Nothing was left to chance, so the estimate has no sampling error.", f"{root} = 0"
    if not summed:
        return (
            "The terms add up to 0, so this sample sees no error at all. That is right only if every other sample would give the same estimate.",
            f"{root} = 0",
        )
    meaning = "how far such an estimate typically strays, as far as this sample can tell"
    words = f"The terms add up to the estimated variance, {said(summed)}. Its square root is"
    if found.statistic != "total":
        root = frac(root, found.divisor)
        words = f"The terms add up to {said(summed)}, which is still on the scale of a total. Its square root over the {num(found.divisor, 6)} units is"
    return (
        f"{words} the standard error, {num(error)}: {meaning}.",
        rf"\text{{standard error}} = {root} = {tex(error)}",
    )


def _interval(
    found: Estimate, error: float, low: float, high: float, of_freedom: str
) -> tuple[str, str]:
    limits = rf"{tex(low, 5)} \text{{ to }} {tex(high, 5)}"
    if found.statistic == "proportion":
        return (
            f"The 95% interval runs from {num(low)} to {num(high)}. It reaches roughly two standard errors each way, but by a rule (Korn and Graubard's) that keeps it within 0 and 1.",
            limits,
        )
    multiplier, freedom = (high - low) / 2 / error, found.degrees_of_freedom
    return (
        f"The 95% interval reaches {num(multiplier)} standard errors each way, from {said(low)} to {said(high)}. "
        f"That multiplier is Student's t for {counted(freedom, 'degree')} of freedom{of_freedom}: 1.96 for a huge sample, and more for a small one.",
        rf"{tex(found.value, 6)} \pm {tex(multiplier, 5)} \times {tex(error, 5)} = {limits}",
    )


def _against_the_truth(
    found: Estimate, truth: float, miss: float, limits: tuple[float, float] | None
) -> str:
    side = "high" if miss > 0 else "low"
    off = f"{said(abs(miss))} too {side}" if miss else "exactly right"
    sentence = f"The true {found.statistic}, which a real survey never sees, is {num(truth, 6)}. The estimate is {off}"
    if limits is None:
        return f"{sentence}."
    if limits[0] <= truth <= limits[1] or not miss:
        return f"{sentence}, and the interval holds the truth."
    doubt = ", but this estimate comes with a warning, so it may be more than bad luck"
    aim = f"It aims to miss in only 1 sample out of 20{doubt if found.warnings else ''}."
    return f"{sentence}, and the interval misses the truth. {aim}"
