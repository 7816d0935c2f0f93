"""Why unequal probabilities, and when they backfire."""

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
    error_of,
    estimates_between,
    nearest,
    one_of,
    prepared,
    sampler,
)
from .state import Controls

MOST_FIXED = 3.0


def with_fixed_amount(times: float) -> sc.Population:
    return sc.generate_population(200, intercept=times)


def parts() -> list[LessonPart]:
    return [_by_size(), _weights(), _fixed_amount()]


def _by_size() -> LessonPart:
    by_size, equal = prepared("mu284", "rao-sampford", 40), prepared("mu284", "srs", 40)
    towns, n = by_size.design.population, by_size.design.n
    good, plain = error_of(by_size).value, error_of(equal).value
    total, factors = by_size.design.selection.true_total, (1.5, 4, 20)
    return LessonPart(
        terms=("Study variable y", "Size", "Standard error"),
        setup=f"We want the total tax revenue of Sweden's {len(towns)} towns, and can ask only {n} of them. We already know their sizes, "
        f"which run from {figure(towns.size.min())} to {figure(towns.size.max())} thousand inhabitants.\n\n"
        "Simple random sampling gives every town the same chance. We could instead give a town twice the chance if it is twice as large. "
        "Its answer then counts for half as much, to keep things fair.",
        question="With chances by size, how many times smaller will the standard error be?",
        options=[f"About {factor:g} times" for factor in factors],
        answer=nearest(plain / good, factors),
        task="Each sample gives one estimate of the total. Add some thousands of samples with the buttons, and compare how widely the estimates scatter.",
        try_it=sampler(
            [equal, by_size], estimates_between(0, 3 * total), ["Equal chances", "Chances by size"]
        ),
        explanation=f"It is **{figure(plain / good, 2)} times smaller**: the exact standard errors are {plain:,.0f} and {good:,.0f}. Both ways are right on average, and the true total is {total:,.0f} million kronor. "
        "With equal chances, everything hangs on whether one of the big cities happens to be drawn. With chances by size, the largest cities are so large that they are in every sample, "
        "and any other town tells nearly the same story, because revenue per inhabitant is much the same everywhere.",
        situation=lambda: y_against_size(
            towns, title="Each town's tax revenue (y) against its size"
        ),
    )


def _weights() -> LessonPart:
    by_size, equal = prepared("book-4", "brewer", 2).design, prepared("book-4", "srs", 2).design
    space, units, pi = by_size.sample_space(), by_size.population, by_size.target
    truth, plain_weight = by_size.selection.true_total, len(units) / equal.n
    weightings = {f"Every weight is {figure(plain_weight)}": equal, "Each weight is 1/πk": by_size}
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
            ["Units in the sample", "How often it comes up", "Weight × y", "Estimate"],
            (
                [
                    braces(units.labels[k] for k in sample),
                    percent(p),
                    " + ".join(
                        f"{figure(1 / design.target[k])} × {figure(design.selection.y[k])}"
                        for k in sample
                    ),
                    figure(design.estimate(sample).total),
                ]
                for sample, p in space.items()
            ),
        )

    return LessonPart(
        terms=("Inclusion probability πk", "Weight"),
        later_terms=("Estimator", "Bias", "Horvitz-Thompson estimator"),
        setup=f"Four units have the sizes {sources.listed(units.size)}, and their y are {sources.listed(by_size.selection.y)}. We draw n = {by_size.n} with chances by size. "
        f"A unit's chance πk is n times its share of the total size: {by_size.n} × {figure(units.size[0])}/{figure(units.size.sum())} = {figure(pi[0])} for the first, "
        f"and {', '.join(map(figure, pi[1:]))} for the others.\n\n"
        f"After simple random sampling, we estimate a total as N times the sample's mean. That gives each y the weight N/n = {figure(plain_weight)}. Suppose that we still use that weight.",
        question="What will the estimate of the total be, on average?",
        options=["Too low", "Right", "Too high"],
        answer=compared(means[equal], truth),
        task="These are all the samples that can come up, with a way of drawing that the next lesson explains. Switch between the two sets of weights, and watch the average estimate.",
        try_it=every_sample,
        explanation=f"It is **too high**, {figure(means[equal])} against {figure(truth)}, because the units with a large y come up most often. "
        f"A unit that is in only {percent(pi[0], 0)} of the samples has to count 1/{figure(pi[0])} = {figure(1 / pi[0])} times when it does come up. "
        "With the weights 1/πk, every unit counts once on average, and the average estimate is the true total.",
        situation=lambda: y_against_size(units, title="The four units"),
    )


def _fixed_amount() -> LessonPart:
    def tilt() -> None:
        label = "The fixed amount, as a multiple of the average y without it"
        times = widgets.slider(label, Controls.intercept, 0.0, MOST_FIXED, 0.1, width=480)
        population = with_fixed_amount(times)
        effect = worth_of_size(population, 20)
        widgets.headline({"Design effect of chances by size (approximate)": figure(effect, 2)})
        y_against_size(population).axis("y", rangemode="tozero").show("lesson", 260)

    start, end = (worth_of_size(with_fixed_amount(times), 20) for times in (0, MOST_FIXED))
    return LessonPart(
        terms=("Variance", "Design effect"),
        setup="Chances by size worked for the towns, because a town twice as large has about twice the revenue. "
        "Now take a made-up population in which every unit also has a fixed amount of y, whatever its size. "
        "Think of shops, which all pay some rent however little they sell.\n\nLarge units still have a larger y than small ones.",
        question="When the fixed amount is large, how do chances by size compare with simple random sampling?",
        options=["They are still better", "They are about the same", "They are worse"],
        answer=compared(end, 1, 0.2),
        task="Raise the fixed amount, and find where the design effect passes 1.",
        try_it=tilt,
        explanation=f"They are **worse**: from one end of the slider to the other, the design effect goes from {figure(start, 2)} to {figure(end, 2)}. "
        "A tiny unit is rarely drawn, so it gets a huge weight. If its y is not tiny too, the estimate jumps whenever it comes up. "
        "So it is not enough that y grows with size. Chances by size pay when y is roughly *proportional* to size, and the dots follow the dashed line.",
        situation=lambda: y_against_size(
            with_fixed_amount(MOST_FIXED), title="Every unit has a fixed amount of y"
        ).axis("y", rangemode="tozero"),
    )
