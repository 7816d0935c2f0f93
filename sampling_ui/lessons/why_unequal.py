"""Lesson 1: why unequal probabilities, and when they backfire."""

import math

import sampling_core as sc
from sampling_core.numerics.notation import braces
from sampling_core.planning.strategies import worth_of_size

from ..charts.studies import y_against_size
from ..layout import widgets
from ..text import figure, percent
from ..visit import sources
from .parts import (
    LessonPart,
    compared,
    estimates_between,
    exact,
    nearest,
    one_of,
    prepared,
    sampler,
)
from .state import Controls


def parts() -> list[LessonPart]:
    by_size, equal = prepared("mu284", "rao-sampford", 40), prepared("mu284", "srs", 40)
    towns, n = by_size.design.population, by_size.design.n
    good, plain = exact(by_size)["exact_sd"], exact(equal)["exact_sd"]
    total, factors = by_size.design.selection.true_total, (1.5, 4, 20)

    def tilted(intercept: float) -> sc.Population:
        return sc.generate_population(200, intercept=intercept)

    def tilt() -> None:
        label = "The part of y that has nothing to do with size (the intercept)"
        population = tilted(widgets.slider(label, Controls.intercept, 0.0, 3.0, 0.1, width=480))
        effect = worth_of_size(population, 20)
        widgets.headline({"Design effect of sampling by size (approximate)": figure(effect, 2)})
        y_against_size(population).axis("y", rangemode="tozero").show("lesson", 300)

    start, end = (worth_of_size(tilted(intercept), 20) for intercept in (0, 3))
    return [
        LessonPart(
            terms=("Study variable y", "Size", "Inclusion probability πk", "Standard error"),
            setup=f"We want the total tax revenue of Sweden's {len(towns)} municipalities, and can ask only {n}. We already know their populations, "
            f"which run from {figure(towns.size.min())} to {figure(towns.size.max())} thousand. Simple random sampling ignores that. "
            "We could instead give each a chance in proportion to its population, and weight the answers to make up for it.",
            question="How many times smaller will the typical error be?",
            options=[f"About {factor:g} times" for factor in factors],
            answer=nearest(plain / good, factors),
            task="Draw a few thousand samples both ways. The two charts have the same horizontal scale.",
            try_it=sampler(
                [equal, by_size],
                estimates_between(0, 3 * total),
                ["Simple random sampling", "Sampling by size"],
            ),
            explanation=f"Both are right on average: the true total is {figure(total, 6)}. But the exact standard error is {figure(plain)} with equal chances and {figure(good)} "
            f"by size, **{figure(plain / good, 2)} times smaller**. With equal chances, everything hangs on whether one of the big cities happens to be drawn. "
            "By size, y/πk is nearly the same for every unit, so it hardly matters which units come up.",
            situation=lambda: y_against_size(
                towns, title="Tax revenue (y) against population (size)"
            ),
        ),
        _weights(),
        LessonPart(
            terms=("Design effect",),
            setup="Sampling the municipalities by size worked because revenue is close to proportional to population. Now suppose that every unit also has a fixed amount of y, whatever its size. "
            "y and size are just as strongly correlated as before.",
            question="When the fixed amount is large, how does sampling by size compare with simple random sampling?",
            options=["It is still better", "It is about the same", "It is worse"],
            answer=compared(end, 1, 0.2),
            task="Raise the intercept, and find where the design effect passes 1.",
            try_it=tilt,
            explanation=f"The design effect goes from {figure(start, 2)} to **{figure(end, 2)}**. A tiny unit is rarely drawn, so it gets a huge weight, and if its y is not tiny too, "
            "the estimate jumps. Correlation is not enough: sampling by size pays when y is roughly *proportional* to size.",
            situation=lambda: y_against_size(
                tilted(3), title="Every unit has a fixed amount of y"
            ).axis("y", rangemode="tozero"),
        ),
    ]


def _weights() -> LessonPart:
    by_size, equal = prepared("book-4", "brewer", 2).design, prepared("book-4", "srs", 2).design
    space, units = by_size.sample_space(), by_size.population
    truth, plain_weight = by_size.selection.true_total, len(units) / equal.n
    weightings = {
        f"Every unit counts {figure(plain_weight)} times": equal,
        "Each counts 1/πk times": by_size,
    }
    means = {
        design: math.fsum(p * design.estimate(sample).total for sample, p in space.items())
        for design in weightings.values()
    }

    def every_sample() -> None:
        design = one_of("Weights", Controls.weights, weightings)
        widgets.headline(
            {"Average estimate (exact)": figure(means[design]), "True total": figure(truth)}
        )
        widgets.table(
            ["Sample", "Its probability", "Weight × y", "Estimate"],
            (
                [
                    braces(units.labels[k] for k in sample),
                    figure(p, 3),
                    " + ".join(
                        f"{figure(1 / design.target[k], 3)} × {figure(design.selection.y[k])}"
                        for k in sample
                    ),
                    figure(design.estimate(sample).total),
                ]
                for sample, p in space.items()
            ),
        )

    return LessonPart(
        terms=("Horvitz-Thompson estimator", "Bias"),
        setup=f"Why weight? Take four units with the sizes {sources.listed(units.size)}, and y of {sources.listed(by_size.selection.y)}. We draw {by_size.n} by size. "
        f"After simple random sampling we would add up their y and multiply by N/n = {figure(plain_weight)}. Suppose that we still do.",
        question="What will the estimate be, on average?",
        options=["Too low", "Right", "Too high"],
        answer=compared(means[equal], truth),
        task="These are all the possible samples. Switch between the two sets of weights.",
        try_it=every_sample,
        explanation=f"**Too high**: {figure(means[equal])} against {figure(truth)}, because the units with a large y come up most often. "
        f"A unit that is in {percent(by_size.target[0], 0)} of the samples has to count {figure(1 / by_size.target[0])} times when it does come up. Then every unit counts once on average, whatever the πk are.",
        situation=lambda: y_against_size(units, title="The four units"),
    )
