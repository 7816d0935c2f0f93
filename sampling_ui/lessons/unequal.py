"""Lessons 1 and 2: why unequal probabilities, and how to get them right."""

from functools import partial

import sampling_core as sc
from sampling_core.steps import Draw
from sampling_core.studies.comparison import worth_of_size

from .. import sources, widgets
from ..charts import monte_carlo
from ..charts.figure import Figure
from ..charts.probabilities import against_target
from ..charts.studies import y_against_size
from ..text import figure, percent
from .parts import Round, bench, compared, exact, nearest, sampler, stepper

HT = "horvitz-thompson"


def why_unequal() -> list[Round]:
    by_size, equal = bench("mu284", "rao-sampford", 40), bench("mu284", "srs", 40)
    towns, n = by_size.design.population, by_size.design.n
    good, plain = exact(by_size)["exact_sd"], exact(equal)["exact_sd"]
    total, factors = by_size.design.setting.true_total, (1.5, 4, 20)

    def estimates(title: str, result: sc.Simulation) -> Figure:
        return monte_carlo.histogram(result, HT).retitled(title).axis("x", range=[0, 3 * total])

    def tilted(intercept: float) -> sc.Population:
        return sc.generate_population(200, intercept=intercept)

    def tilt() -> None:
        population = tilted(
            widgets.slider(
                "The part of y that has nothing to do with size (the intercept)",
                "lesson intercept",
                0.0,
                3.0,
                0.0,
                0.1,
                width=480,
            )
        )
        widgets.headline(
            {
                "Design effect of sampling by size (approximate)": figure(
                    worth_of_size(population, 20), 2
                )
            }
        )
        y_against_size(population).axis("y", rangemode="tozero").show("lesson", 300)

    start, end = (worth_of_size(tilted(intercept), 20) for intercept in (0, 3))
    return [
        Round(
            (
                "Study variable y",
                "Size",
                "Inclusion probability πk",
                "Horvitz-Thompson estimator",
                "Standard error",
            ),
            f"We want the total tax revenue of Sweden's {len(towns)} municipalities, and can ask only {n}. We already know their populations, "
            f"which run from {figure(towns.size.min())} to {figure(towns.size.max())} thousand. Simple random sampling ignores that. "
            "We could instead give each a chance in proportion to its population, and weight the answers to make up for it.",
            "How many times smaller will the typical error be?",
            [f"About {factor:g} times" for factor in factors],
            nearest(plain / good, factors),
            "Draw a few thousand samples both ways. The two charts have the same scale.",
            partial(
                sampler,
                [
                    (equal, HT, partial(estimates, "Simple random sampling")),
                    (by_size, HT, partial(estimates, "Sampling by size")),
                ],
            ),
            f"Both are right on average: the true total is {figure(total, 6)}. But the exact standard error is {figure(plain)} with equal chances and {figure(good)} "
            f"by size, **{figure(plain / good, 2)} times smaller**. With equal chances, everything hangs on whether one of the big cities happens to be drawn. "
            "By size, y/πk is nearly the same for every unit, so it hardly matters which units come up.",
        ),
        Round(
            ("Design effect",),
            "That worked because revenue is close to proportional to population. Now suppose that every unit also has a fixed amount of y, whatever its size. "
            "y and size are just as strongly correlated as before.",
            "When the fixed amount is large, how does sampling by size compare with simple random sampling?",
            ["It is still better", "It is about the same", "It is worse"],
            compared(end, 1, 0.2),
            "Raise the intercept, and find where the design effect passes 1.",
            tilt,
            f"The design effect goes from {figure(start, 2)} to **{figure(end, 2)}**. A tiny unit is rarely drawn, so it gets a huge weight, and if its y is not tiny too, "
            "the estimate jumps. Correlation is not enough: sampling by size pays when y is roughly *proportional* to size.",
        ),
    ]


def brewers_repair() -> list[Round]:
    naive, brewer = bench("book-4", "yates-grundy", 2), bench("book-4", "brewer", 2)
    population, target, actual = (
        naive.design.population,
        naive.design.target,
        naive.inclusion().values,
    )
    first = next(step for step in brewer.sample(1).steps if isinstance(step, Draw)).probabilities
    share = brewer.design.frame.P

    def frequencies(title: str, result: sc.Simulation) -> Figure:
        return against_target(
            title, population, result.frequencies, target, ("Share of samples", "Target")
        )

    def rivals() -> None:
        sampler(
            [
                (naive, HT, partial(frequencies, "In proportion to size")),
                (brewer, HT, partial(frequencies, "Brewer")),
            ]
        )

    nine = bench("book-9", "brewer", 5).design
    raw = nine.n * nine.population.size.max() / nine.population.size.sum()

    def grow() -> None:
        design = bench(
            "book-9", "brewer", widgets.slider("Sample size", "lesson n", 2, 8, 3, width=480)
        ).design
        wanted = design.n * design.population.size / design.population.size.sum()
        against_target(
            "Exact πk under Brewer's procedure",
            design.population,
            design.inclusion().values,
            wanted,
            ("πk", "nP"),
        ).axis("y", range=[0, 2.1]).rule("y", 1).show("lesson", 320)

    return [
        Round(
            ("πps", "Monte Carlo"),
            f"Four units have the sizes {sources.listed(population.size)}, and we want {naive.design.n}. The targets are {', '.join(map(figure, target))}. "
            "The obvious way is to draw one unit in proportion to size, then another in proportion to size from those left.",
            f"How often will the largest unit be in the sample, against its target of {figure(target[-1])}?",
            ["Less often", "Exactly that often", "More often"],
            compared(actual[-1], target[-1]),
            "Run the simulation, and compare the bars with their targets. Brewer's repair is on the right.",
            rivals,
            f"Its exact chance is **{figure(actual[-1], 3)}**, and the smallest unit gets {figure(actual[0], 3)} in place of {figure(target[0])}. "
            "A unit cannot be drawn twice. The large unit is the one most often out of play at the second draw, so it loses most. Weighting by the targets would then be biased.",
        ),
        Round(
            ("Conditional probability",),
            f"Brewer leaves the last draw as it is, and changes the earlier ones. The largest unit has {percent(share[-1], 0)} of the total size.",
            "What chance must it have at the first draw?",
            [
                f"Below {percent(share[-1], 0)}",
                f"Exactly {percent(share[-1], 0)}",
                f"Above {percent(share[-1], 0)}",
            ],
            compared(first[-1], share[-1]),
            "Step through a few samples. Watch the bars change between the draws.",
            partial(stepper, brewer),
            f"It gets **{percent(first[-1])}**. The weight P(1 − P)/(1 − rP), with r draws to go, pays each unit in advance for the later draws that it may miss. "
            f"The exact πk are then {', '.join(map(figure, brewer.inclusion().values))}: on target.",
        ),
        Round(
            ("Take-all unit",),
            f"Now take {nine.n} of nine units, where the largest has nP = {figure(raw)}.",
            "What becomes of that unit?",
            [
                "It is drawn twice in some samples",
                "It is in every sample, and the others' chances rise",
                "The design is impossible",
            ],
            1,
            "Raise the sample size, and watch the largest units reach the ceiling.",
            grow,
            f"No probability can pass 1, so it is **taken for certain**, and the others share what is left. That can push another unit over: here {len(nine.frame.certain)} end up take-all. "
            "A take-all unit adds its y to the estimate, and nothing to the variance.",
        ),
    ]
