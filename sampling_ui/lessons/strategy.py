"""q-sampling, and choosing a strategy."""

import sampling_core as sc
from sampling_core.estimators.totals.catalogue import HT, RATIO
from sampling_core.planning.advice.needs import objection
from sampling_core.planning.strategies import SAMPFORD, SRS, Strategy

from ..charts import monte_carlo, situations
from ..charts.figure import Figure
from ..charts.studies import y_against_size
from ..layout import widgets
from ..text import figure, percent
from ..visit import sources
from .parts import (
    LessonPart,
    about,
    effect_of,
    estimates_between,
    exact,
    nearest_ratio,
    one_of,
    prepared,
    sampler,
    stated,
)
from .state import Controls

_N = 40
_Q = "q-sampling"
_OPTIONS = {
    "systematic": "Systematic sampling",
    SAMPFORD: "The Rao-Sampford procedure",
    SRS: "Simple random sampling",
}
_RIVALS = [
    *((name, key, HT) for key, name in _OPTIONS.items()),
    ("Poisson sampling", "poisson", HT),
    ("Poisson sampling", "poisson", "poisson-ratio"),
    ("q-sampling", _Q, RATIO),
]
_ESTIMATORS = {
    HT: "Horvitz-Thompson",
    "poisson-ratio": "Ratio, with weights",
    RATIO: "Ratio, without weights",
}
_NEEDS = {
    "fixed-size": "Sample size fixed?",
    "unbiased-variance": "Usual variance estimate unbiased?",
}


def parts() -> list[LessonPart]:
    return [_two_estimators(), _unbiased_ratio(), _choosing()]


def _two_estimators() -> LessonPart:
    one, effects = prepared("mu284", _Q, _N), (0.002, 0.05, 0.7)
    towns, pi = one.design.population, one.inclusion().values
    plain, ratio = effect_of(one), effect_of(one, RATIO)
    by_size = effect_of(prepared("mu284", SAMPFORD, _N))
    return LessonPart(
        terms=("q-sampling", "Strategy"),
        later_terms=("Weighted-ratio estimator",),
        setup=f"Here is a way to draw that is not πps. Draw one town by size, and then the other {_N - 1} with equal chances. "
        "This makes each sample's probability proportional to its total size, which is called q-sampling.\n\n"
        f"We use it for the tax revenue of Sweden's towns, where πps had a design effect of {figure(by_size.value, 1)}.",
        question="With the Horvitz-Thompson estimator, what will its design effect be?",
        options=about(effects),
        answer=nearest_ratio(plain.value, effects),
        task="Both charts use the same samples, with two different estimators. Add some thousands, and compare the standard errors.",
        try_it=sampler(
            [one],
            estimates_between(0, 2.5 * one.design.selection.true_total),
            ["Horvitz-Thompson estimator", "Ratio estimator, without weights"],
            [HT, RATIO],
        ),
        explanation=f"It is **{stated(plain)}**, not far below simple random sampling's 1. Only one draw goes by size, so the chances are nearly equal: from {figure(pi.min(), 2)} for the smallest town to {figure(pi.max(), 2)} for the largest.\n\n"
        f"q-sampling goes with a ratio estimator that leaves the weights out: the sample's total y over its total size, times the size of all towns. On the same samples it has {stated(ratio)}. (After a πps draw, keep the weights.) "
        "Sizes can be used in the draw, in the estimator, or in both, so compare whole strategies.",
        situation=lambda: y_against_size(
            towns, title="Each town's tax revenue (y) against its size"
        ),
    )


def _unbiased_ratio() -> LessonPart:
    equal, by_q = (prepared("mu284", key, 2) for key in (SRS, _Q))
    biases = [
        exact(one, RATIO)["exact_bias"] / one.design.selection.true_total for one in (equal, by_q)
    ]

    def means(result: sc.Simulation, key: str) -> Figure:
        truth, reach = result.true_total, 2 * abs(biases[0])
        chart = monte_carlo.running_mean(result, {key: "Average estimate so far"})
        return chart.axis("y", range=[truth * (1 - reach), truth * (1 + reach)])

    return LessonPart(
        setup="Take the ratio estimator without weights. We could use it after simple random sampling too, where the weights are equal and cancel anyway. So why trouble to draw one town by size?\n\n"
        f"The difference shows best in a tiny sample, so we draw only {equal.design.n} towns.",
        question="When is this ratio estimator unbiased?",
        options=["After either way of drawing", "Only after q-sampling", "After neither"],
        answer=sum(abs(bias) > 1e-9 for bias in biases),
        task="The line is the average of the estimates so far, and the band shows how unsure that average still is. Add many samples, and see where each line settles.",
        try_it=sampler([equal, by_q], means, ["Simple random sampling", "q-sampling"], [RATIO]),
        explanation=f"**Only after q-sampling.** After simple random sampling, it is {percent(-biases[0], 0)} too low on average (exact).\n\n"
        "To see why q-sampling has no bias, take three units with the sizes 1, 2 and 3, which make 6, and draw two. The samples have the sizes 3, 4 and 5, so q-sampling gives them the chances 3/12, 4/12 and 5/12. "
        "The estimator multiplies their y by 6/3, 6/4 and 6/5. In the average, each sample's y thus counts by one half, as in 3/12 × 6/3. Each unit is in two samples, so its y counts once, as it does in the true total.",
        situation=lambda: situations.with_sample(
            equal.design.population, equal.sample(1).units.tolist()
        ),
    )


def _choosing() -> LessonPart:
    towns = sources.example("mu284")
    variables = {"Tax revenue": towns, "Council seats": sources.adapted("mu284", {"y": "S82"}, {})}
    best = sc.advise(towns.population, _N, needs=list(_NEEDS), strategies=list(_OPTIONS)).strategy
    meets = {
        (key, estimator): [
            "No"
            if objection(Strategy.named(f"{key}:{estimator}").on(towns.population, _N), [need])
            else "Yes"
            for need in _NEEDS
        ]
        for _, key, estimator in _RIVALS
    }

    def table() -> None:
        source = one_of("Variable", Controls.population.of("strategies"), variables)
        widgets.table(
            ["Way of drawing", "Estimator", "Design effect", *_NEEDS.values()],
            (
                [
                    name,
                    _ESTIMATORS[estimator],
                    stated(effect_of(prepared(source, key, _N), estimator)),
                    *meets[key, estimator],
                ]
                for name, key, estimator in _RIVALS
            ),
            "lab-words",
        )
        widgets.note(
            "Each strategy has a formula of its own for the variance estimate. With the ratio or the regression estimator, the usual one works from the gaps between the y and the line, and is only approximate."
        )

    effects = {key: effect_of(prepared(towns, key, _N)).value for key in _OPTIONS}
    plain, ratio = (
        effect_of(prepared(towns, "poisson", _N), key).value for key in (HT, "poisson-ratio")
    )
    seats = effect_of(prepared(variables["Council seats"], SAMPFORD, _N)).value
    return LessonPart(
        setup=f"You are to estimate the tax revenue of Sweden's towns. The budget pays for exactly {_N} of them, and the report must have an unbiased variance estimate.\n\n"
        "You will use the Horvitz-Thompson estimator.",
        question="How would you draw the sample?",
        options=list(_OPTIONS.values()),
        answer=list(_OPTIONS).index(best),
        task="Find the rows with a “Yes” for both needs, and then the least design effect among them. Then see what happens with the number of council seats.",
        try_it=table,
        explanation=f"**{_OPTIONS[best]}**, with a design effect of {figure(effects[best], 2)}. Systematic sampling has {figure(effects['systematic'], 2)}, but cannot measure its own error. "
        f"Poisson sampling is in the table twice, because its variance is {figure(plain / ratio, 2)} times as large with one estimator as with the other. "
        f"The choice also depends on y. Council seats are far from proportional to size, and for them the Rao-Sampford procedure has {figure(seats, 2)}. The next lesson shows a safer use of the sizes.",
        situation=lambda: situations.sizes(towns.population, "The towns' sizes"),
    )
