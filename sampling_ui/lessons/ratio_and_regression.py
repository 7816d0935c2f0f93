"""The ratio and regression estimators."""

from functools import cache, partial
from itertools import count

import numpy as np

from sampling_core.estimators.totals.catalogue import HT, REGRESSION, WEIGHTED_RATIO
from sampling_core.numerics.notation import frac, signed_tex, tex

from ..charts import colours, situations
from ..charts.figure import Figure
from ..layout import output, widgets
from ..server.design_cache import CachedDesign
from ..text import figure
from .parts import (
    LessonPart,
    about,
    around_the_truth,
    compared,
    effect_of,
    nearest_ratio,
    new_seed,
    own_population,
    prepared,
    sampler,
    stated,
)
from .why_unequal import MOST_FIXED, with_fixed_amount


@cache
def _design(fixed_amount: float) -> CachedDesign:
    return prepared(own_population(with_fixed_amount(fixed_amount)), "srs", 20)


class _Correction:
    """One sample's estimate by the weights alone, and by an estimator that knows the total size."""

    def __init__(self, one: CachedDesign, estimator: str, seed: int) -> None:
        self.design = design = one.design
        self.units, size = design.draw(seed, steps=False).units, design.population.size
        self.known, self.estimated = (
            float(size.sum()),
            float(size[self.units] @ (1 / design.target[self.units])),
        )
        self.plain, self.corrected = (
            design.estimate(self.units, key).total for key in (HT, estimator)
        )
        self.slope = (self.corrected - self.plain) / (self.known - self.estimated)

    def picture(self, title: str) -> Figure:
        chart = situations.with_sample(
            self.design.population, self.units.tolist(), title, "In the sample"
        )
        chart.data = [trace for trace in chart.data if trace["mode"] == "markers"]
        return chart.axis("y", rangemode="tozero")

    def show(self, name: str, formula: str) -> None:
        widgets.headline(
            {
                "Known total size": figure(self.known),
                "Estimated total size": figure(self.estimated),
                "Total y by the weights alone": figure(self.plain),
                name: figure(self.corrected),
                "True total y": figure(self.design.selection.true_total),
            }
        )
        output.formula(f"{formula} = {tex(self.corrected)}")
        # Both estimators' lines pass through the sample's averages.
        ends, N = np.array([0, self.design.population.size.max()]), len(self.design.population)
        line = self.plain / N + self.slope * (ends - self.estimated / N)
        chart = self.picture("").line("The line from the sample", ends, line, colours.SELECTED)
        chart.show("lesson", 235)


def _lopsided(one: CachedDesign) -> int:
    """The first seed whose sample holds far too little of the size, so that there is something to correct."""
    design, size = one.design, one.design.population.size
    return next(
        seed
        for seed in count(1)
        if size[design.draw(seed, steps=False).units].mean() < 0.75 * size.mean()
    )


def _correction(one: CachedDesign, estimator: str, number: int = 1) -> _Correction:
    first = one.once("lopsided seed", partial(_lopsided, one))
    return _Correction(one, estimator, first + number - 1)


def parts() -> list[LessonPart]:
    return [_ratio(), _ratio_misled(), _regression()]


def _ratio() -> LessonPart:
    one = _design(0.0)
    first, N, n = _correction(one, WEIGHTED_RATIO), len(one.design.population), one.design.n
    truth = one.design.selection.true_total

    def correct() -> None:
        found = _correction(one, WEIGHTED_RATIO, new_seed("New sample", "ratio"))
        found.show(
            "Ratio estimate",
            rf"{tex(found.plain, 6)} \times {frac(tex(found.known, 6), tex(found.estimated, 6))}",
        )

    side = "low" if first.plain < truth else "high"
    return LessonPart(
        terms=("Ratio estimator",),
        setup=f"Sizes can also help after the draw. Here y is roughly proportional to size, but we drew a simple random sample of {n} from the {N} units, so every weight is {N // n}.\n\n"
        f"With those weights we can estimate the total size too, though we already know it. This sample was unlucky, and says {figure(first.estimated)}. The truth is {figure(first.known)}.",
        question="What does that suggest about this sample's estimate of the total of y?",
        options=["It is too low", "Nothing", "It is too high"],
        answer=compared(first.plain, truth),
        task="Scale the estimate by the known total size over the estimated one. Draw a few samples, and see which estimate comes nearer the truth.",
        try_it=correct,
        explanation=f"It is **too {side}**: {figure(first.plain)}, against a true total of {figure(truth)}. A sample that gets the total size wrong gets y wrong by about the same factor, "
        f"so we divide that factor out, and get {figure(first.corrected)}. Over all samples, this has a design effect of {stated(effect_of(one, WEIGHTED_RATIO))}. "
        "It has a small bias, which fades as the sample grows.",
        situation=partial(first.picture, "y against size"),
    )


def _ratio_misled() -> LessonPart:
    one = _design(MOST_FIXED)
    effect = effect_of(one, WEIGHTED_RATIO)
    return LessonPart(
        setup="Now every unit also has a large fixed amount of y, as in the first lesson. We still draw a simple random sample.\n\n"
        "The ratio estimator still scales the estimate by the known total size over the estimated one.",
        question="Against the weights alone, how will the ratio estimator do?",
        options=["Better", "About the same", "Worse"],
        answer=compared(effect.value, 1, 0.2),
        task="Both charts use the same samples. Add some thousands, and compare how widely the estimates scatter.",
        try_it=sampler(
            [one],
            around_the_truth(one, WEIGHTED_RATIO),
            ["By the weights alone", "With the ratio estimator"],
            [HT, WEIGHTED_RATIO],
        ),
        explanation=f"It does **worse**, with a design effect of {stated(effect)}. If a sample's units are 20% too small, the ratio estimator takes its y to be 20% too small as well. "
        "But most of y is now the fixed amount, which was never too small, so the correction goes much too far.",
        situation=partial(_correction(one, WEIGHTED_RATIO).picture, "y against size"),
    )


def _regression() -> LessonPart:
    one, effects = _design(MOST_FIXED), (0.05, 1, 7)
    effect = effect_of(one, REGRESSION)

    def correct() -> None:
        found = _correction(one, REGRESSION, new_seed("New sample", "regression"))
        gap = f"({tex(found.known, 6)} - {tex(found.estimated, 6)})"
        found.show(
            "Regression estimate",
            rf"{tex(found.plain, 6)} + {signed_tex(found.slope, 5)} \times {gap}",
        )

    return LessonPart(
        terms=("Regression estimator",),
        setup="We keep the population with the fixed amount. The ratio estimator assumed a line that starts from zero. Instead, we let the line start anywhere, and take the one that passes closest to the sample's dots. (Closest means that the vertical gaps, squared, have the least sum.)\n\n"
        "That line's *slope* says how much y rises for each extra unit of size. We correct the estimate by only that much.",
        question="What will the design effect be?",
        options=about(effects),
        answer=nearest_ratio(effect.value, effects),
        task="The sum reads: estimate + slope × (known size − estimated size). Draw a few samples, and compare both estimates with the truth.",
        try_it=correct,
        explanation=f"It is **{stated(effect)}**. Whatever part of y follows a straight line is now estimated almost without error, and only the scatter about the line is left. "
        "The price is that the slope must be estimated too, which makes this estimator unsteady in a very small sample.\n\n"
        "For a standard error, subtract from each y the line's height at that size, and then use any formula that suits the draw. The regression line passes through the sample's average size and average y. "
        "The ratio estimator's line has the height size × (estimated total y)/(estimated total size). Both standard errors are approximate, and run low in a small sample.",
        situation=partial(_correction(one, REGRESSION).picture, "y against size"),
    )
