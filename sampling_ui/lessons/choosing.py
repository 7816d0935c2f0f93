"""Lessons 6, 7 and 8: rejective sampling, permanent random numbers, and choosing a strategy."""

import math
from functools import partial

import sampling_core as sc
from sampling_core.steps import Attempt
from sampling_core.studies import bueno, coordination
from sampling_core.studies.advice import Needs, advise
from sampling_core.studies.comparison import assess

from .. import sources, widgets
from ..bench import Bench
from ..charts import colours
from ..charts.figure import Figure
from ..labs import coordination as coordination_lab
from ..labs import q_sampling, sequential_poisson
from ..measures import written
from ..state import current
from ..text import figure, percent
from ..views import compare
from .parts import Round, bench, exact, nearest, stepper


def _acceptance(one: Bench) -> float:
    return next(step.acceptance for step in one.sample(1).steps if isinstance(step, Attempt))


def rejective() -> list[Round]:
    small, large = bench("book-9", "rao-sampford", 3), bench("mu284", "rao-sampford", 40)
    waits, wait = (3, 50, 1_500), 1 / _acceptance(large)
    four = {
        key: bench("book-4", key, 2).design for key in ("brewer", "rao-sampford", "carroll-hartley")
    }
    same, other = (
        bueno.largest_difference(four["rao-sampford"], four[key])
        for key in ("brewer", "carroll-hartley")
    )
    later = bueno.largest_difference(small.design, bench("book-9", "brewer", 3).design)

    def lists() -> None:
        names = {
            p.key: p.title
            for p in sc.procedures()
            if p.fixed_size and p.without_replacement and p.general
        }
        chosen = bench(
            "book-4",
            widgets.select(
                "Compare Rao-Sampford with", "lesson rival", names, "carroll-hartley", width=360
            ),
            2,
        ).design
        samples = list(four["rao-sampford"].sample_space())
        chart = Figure("The exact probability of every sample", "Sample").named_axis(
            "x", [f"{{{k + 1}, {j + 1}}}" for k, j in samples]
        )
        for design, colour in ((four["rao-sampford"], colours.ACTUAL), (chosen, colours.SELECTED)):
            space = design.sample_space()
            chart.bars(
                design.procedure.name,
                range(len(samples)),
                [space.get(s, 0) for s in samples],
                colour,
                outlined=design is chosen,
                texttemplate="%{y:.4f}",
                textposition="outside",
            )
        chart.layout["barmode"] = "group"
        chart.show("lesson", 320)

    return [
        Round(
            ("Rejective sampling", "Working probabilities"),
            "Drawing with replacement is easy. So why not do that, and throw the attempt away if any unit comes up twice? With suitable working probabilities, "
            f"what survives is exactly πps. For {small.design.n} of {len(small.design.population)} units, {percent(_acceptance(small), 0)} of the Rao-Sampford attempts survive.",
            f"How many attempts does a sample of {large.design.n} from the {len(large.design.population)} municipalities take, on average?",
            [f"About {count:,}" for count in waits],
            nearest(math.log(wait), [math.log(count) for count in waits]),
            "Step through the small case until an attempt is accepted. Then try a new sample.",
            partial(stepper, small),
            f"**{figure(wait)}.** It is the birthday problem: {large.design.frame.n} draws make {math.comb(large.design.frame.n, 2)} pairs, and any one of them can spoil the attempt. "
            "Luckily the *design* does not depend on the way it is drawn, and there are ways to draw the same design with no rejection at all.",
        ),
        Round(
            ("Procedure", "Equivalent procedures"),
            f"Brewer's procedure never rejects anything, and uses other weights. Use both to draw {four['brewer'].n} of the book's four units.",
            "Could you tell them apart from the samples alone?",
            ["Yes, given enough samples", "No, never"],
            int(same < 1e-12),
            "Try Brewer, Durbin-Sampford and some others against Rao-Sampford.",
            lists,
            f"**Never**: every sample has the same probability under both. Carroll and Hartley's procedure has the same πk, but differs by up to {figure(other, 2)}, so it is another design. "
            f"Equivalence can also depend on n: for {small.design.n} of the nine units, Brewer and Rao-Sampford differ by up to {figure(later, 2)}. The catalogue has a map of all this.",
        ),
    ]


def poisson() -> list[Round]:
    loose, towns = bench("mu284", "poisson", 40), sources.example("mu284")
    n, fixed = loose.design.n, bench("mu284", "sequential-poisson", 40)
    spread, spreads = assess(towns.population, n, "poisson", 2, 1).size_spread.value, (1, 5, 15)
    gap = abs(fixed.inclusion().values - fixed.design.target).max()
    kept, fresh = (
        coordination.overlap(
            coordination.histories(
                "sequential-poisson", coordination.real_periods(), n, 400, 1, permanent=p
            ),
            n,
        )
        for p in (True, False)
    )
    shares = (0.3, 0.6, 0.95)

    def lines() -> None:
        sequential_poisson.lines(
            towns,
            n,
            widgets.slider("Another set of random numbers", "lesson seed", 1, 20, 1, width=480),
            with_code=False,
        )

    return [
        Round(
            (),
            f"The simplest πps procedure of all gives each unit its own random number, and takes the unit if that is below its πk. This is Poisson sampling. We aim at {n} municipalities.",
            f"By how many units will the sample size typically miss {n}?",
            [f"About {count}" for count in spreads],
            nearest(spread, spreads),
            "Try several sets of random numbers, and read the counts above the charts. Then turn the middle line.",
            lines,
            f"The exact standard deviation is **{figure(spread, 2)}**. That is awkward for a budget, and it inflates the Horvitz-Thompson standard error from {figure(exact(fixed)['exact_sd'])} to {figure(exact(loose)['exact_sd'])}. "
            f"Sequential Poisson sampling turns the line until it holds exactly n. The price is that πk is no longer exactly on target, but the largest miss here is only {figure(gap, 2)}.",
        ),
        Round(
            ("Permanent random number", "Coordination"),
            "Ten years later the populations have changed, and we draw again by the new sizes. This time each municipality keeps the random number that it had.",
            "How much of the old sample will be in the new one?",
            [f"About {percent(share, 0)}" for share in shares],
            nearest(kept.value, shares),
            "Switch between permanent and independent numbers.",
            lambda: coordination_lab.real(current(), with_code=False),
            f"By simulation, **{written(kept, 100)}%**, against {written(fresh, 100)}% with new numbers. A unit leaves only if the line moves past its point. "
            "The numbers are still random, so each year's sample has the right probabilities, and change over time is measured on nearly the same units.",
        ),
    ]


def strategy() -> list[Round]:
    towns, n = sources.example("mu284"), 40
    found = bueno.study_at(towns.population, n, 2_000, 1)
    by_q, by_pi, pareto = (found[name].variance_increase for name in list(bueno.STRATEGIES)[:3])
    effects = (0.01, 0.1, 1)
    populations = {
        "Revenue against population (MU284)": towns,
        "y unrelated to size": sources.generated(
            sources.RECIPE | {"intercept": 5.0, "gamma": 0.0, "noise": 2.0}
        ),
    }
    rivals = ["systematic", "rao-sampford", "sequential-poisson", "poisson", "q-sampling", "srs"]
    assessed = {key: assess(towns.population, n, key, 4_000, 1) for key in rivals}
    best = advise(assessed, Needs(fixed_size=True, unbiased_variance=True)).strategy
    options = ["systematic", "rao-sampford", "srs"]
    assert best is not None

    def choose() -> None:
        name = widgets.switch(
            "Population", "lesson population", {name: name for name in populations}
        )
        compare.advice(compare.assess_all(populations[name], n, rivals, 1)[0])

    return [
        Round(
            ("q-estimator", "Strategy"),
            f"In q-sampling, a sample's probability is proportional to its total size. One way to get that is to draw one unit by size, and the other {n - 1} with equal chances. We use it on the municipalities.",
            "With the Horvitz-Thompson estimator, what will its design effect be?",
            [f"About {effect:g}" for effect in effects],
            nearest(math.log(by_pi.value), [math.log(effect) for effect in effects]),
            "Move n, and see how flat the πk become. Then compare the two estimators in the table.",
            partial(q_sampling.why, towns, n, 1, with_code=False),
            f"By simulation, **{written(by_pi)}**: little better than simple random sampling. The same samples with the q-estimator give {written(by_q)}, and Pareto sampling gives {written(pareto)}. "
            "Size can be used in the selection, in the estimator, or in both. So compare strategies, never procedures alone.",
        ),
        Round(
            (),
            "You run the survey of municipalities once. The budget fixes the sample size, and the report needs an unbiased variance estimate.",
            "Which would you use?",
            [compare.NAMES[key] for key in options],
            options.index(best),
            "Tick the first two needs. Then try other needs, and the other population.",
            choose,
            f"**{compare.NAMES[best]}**, with a design effect of {figure(assessed[best].design_effect.value, 2)}. Systematic sampling in this order of the list has {figure(assessed['systematic'].design_effect.value, 2)}, but {assessed['systematic'].zero_pairs:,} pairs never meet. "
            "For a repeated survey, sequential Poisson sampling is worth its small inexactness. And where y is not roughly proportional to size, simple random sampling wins. The Compare page does this for your own data.",
        ),
    ]
