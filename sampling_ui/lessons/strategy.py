"""Lesson 8: q-sampling, and choosing a strategy."""

from functools import partial

import sampling_core as sc
from sampling_core.planning.strategies import NAMES
from sampling_core.studies import bueno

from ..charts import monte_carlo, situations
from ..charts.figure import Figure
from ..charts.studies import y_against_size
from ..labs import q_sampling
from ..planner import advice
from ..text import figure, percent, written
from ..visit import sources
from .parts import LessonPart, about, exact, nearest_ratio, one_of, prepared, sampler
from .state import Controls


def parts() -> list[LessonPart]:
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
    needs = ["fixed-size", "unbiased-variance"]
    best = sc.advise(towns.population, n, needs=needs, strategies=rivals)
    comb = sc.advise(towns.population, n, strategies=["systematic"])
    options = ["systematic", "rao-sampford", "srs"]

    def choose() -> None:
        advice.show(one_of("Population", Controls.population, populations), n, rivals, brief=True)

    return [
        LessonPart(
            terms=("q-estimator", "Strategy"),
            setup=f"In q-sampling, a sample's probability is proportional to its total size. One way to get that is to draw one unit by size, and the other {n - 1} with equal chances. We use it on the municipalities.",
            question="With the Horvitz-Thompson estimator, what will its design effect be?",
            options=about(effects),
            answer=nearest_ratio(by_pi.value, effects),
            task="Move n, and see how flat the πk become. Then compare the two estimators on the right.",
            try_it=partial(q_sampling.why, towns, n, 1, with_code=False),
            explanation=f"By simulation, **{written(by_pi)}**: little better than simple random sampling. The same samples with the q-estimator give {written(by_q)}, and Pareto sampling gives {written(pareto)}. "
            "Size can be used in the selection, in the estimator, or in both. So compare strategies, never procedures alone.",
            situation=lambda: y_against_size(
                towns.population, title="Tax revenue (y) against population (size)"
            ),
        ),
        _unbiased_ratio(),
        LessonPart(
            setup="You run the survey of municipalities once. The budget fixes the sample size, and the report needs an unbiased variance estimate.",
            question="Which would you use?",
            options=[NAMES[key] for key in options],
            answer=options.index(best.strategy),
            task="Tick the first two needs. Then try other needs, and the other population.",
            try_it=choose,
            explanation=f"**{NAMES[best.strategy]}**, with a design effect of {figure(best.design_effect, 2)}. Systematic sampling could be planned on {figure(comb.design_effect, 2)}, but {comb.design.selection.zero_pairs():,} pairs never meet. "
            "For a repeated survey, sequential Poisson sampling is worth its small inexactness. And where y is not roughly proportional to size, simple random sampling wins. The Compare page does this for your own data.",
            situation=lambda: situations.sizes(towns.population, "The municipalities' populations"),
        ),
    ]


def _unbiased_ratio() -> LessonPart:
    equal, by_q = (prepared("mu284", key, 2) for key in ("srs", "q-sampling"))
    biases = [
        exact(one, "ratio")["exact_bias"] / one.design.selection.true_total for one in (equal, by_q)
    ]

    def means(result: sc.Simulation, key: str) -> Figure:
        return monte_carlo.running_mean(result, {key: "Mean estimate ± 2 standard errors"})

    return LessonPart(
        setup="The q-estimator is the familiar ratio estimator: the sample's y per unit of size, times the total size. It could be used after simple random sampling too, so why draw one unit by size? "
        f"Small samples show it best, so we take {equal.design.n} municipalities.",
        question="When is the ratio estimator unbiased?",
        options=["After either", "Only after q-sampling", "After neither"],
        answer=sum(abs(bias) > 1e-9 for bias in biases),
        task="Run both, and see where each mean settles.",
        try_it=sampler([equal, by_q], means, ["Simple random sampling", "q-sampling"], "ratio"),
        explanation=f"**Only after q-sampling.** After simple random sampling its exact bias is {percent(biases[0])} of the total. "
        "The estimator divides by the sample's total size, and q-sampling makes the sample's probability proportional to that same total. The two cancel, so every unit counts once on average.",
        situation=lambda: situations.with_sample(
            equal.design.population, equal.sample(1).units.tolist()
        ),
    )
