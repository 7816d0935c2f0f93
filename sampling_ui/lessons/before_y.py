"""Choosing before y is known, and how one tiny unit wrecks πps."""

from functools import cache

import numpy as np

import sampling_core as sc
from sampling_core.estimators.totals.catalogue import HT
from sampling_core.numerics.notation import listing
from sampling_core.planning.strategies import SAMPFORD, SRS

from ..charts import planning, situations
from ..charts.figure import PICTURE
from ..layout import widgets
from ..text import figure, percent
from ..visit import sources
from ..visit.sources import Source
from .parts import (
    LessonPart,
    about,
    around_the_truth,
    effect_of,
    error_of,
    in_words,
    nearest_ratio,
    prepared,
    sampler,
    stated,
)
from .state import Controls

_N = 40
_TINY = 0.001


@cache
def _with_first_size(size: float) -> Source:
    towns = sc.example("mu284")
    return sources.entered(sc.Population([size, *towns.size[1:]], towns.y))


def parts() -> list[LessonPart]:
    return [_robust(), _tiny_unit(), _hidden()]


def _robust() -> LessonPart:
    towns = sc.example("mu284")
    advice = sc.advise(towns, _N, y=[])
    found = advice.map
    assert found is not None
    names = {
        SAMPFORD: "Chances by size",
        SRS: "Simple random sampling",
        advice.strategy: in_words(advice.tried[advice.strategy]),
    }
    assert advice.design.strata is not None
    counts = list(map(str, advice.design.strata.totals()))
    shares = list(map(str, (advice.design.allocation or {}).values()))
    worst = [float(found.losses[key].max()) for key in names]

    def losses() -> None:
        chart = planning.losses(found, widgets.switch("Strategy", Controls.strategy, names))
        chart.retitled("How far this strategy is from the best").axis("y", "Fixed amount (0: none)")
        chart.show("lesson", PICTURE)
        widgets.labelled(
            "approximate",
            "A cell with 1 means that no unbiased strategy could do better there. One with 2 means twice the variance that is needed.",
        )

    return LessonPart(
        setup=f"We must choose a strategy for {_N} of Sweden's towns before we know any y. It may turn out proportional to size, or have a large fixed amount. "
        "Towns of the same size will differ in y too. That *scatter* may be the same at all sizes, or greater among the large towns.",
        question="Which strategy is never far from the best, in all these cases?",
        options=list(names.values()),
        answer=int(np.argmin(worst)),
        task="Each cell is one way that y may turn out. Going up, it has a larger fixed amount: at 1, that makes up half of the total. Going right, large towns scatter more. Find each strategy's worst cell.",
        try_it=losses,
        explanation=f"**{names[advice.strategy]}**: its worst cell is {figure(worst[2], 3)}. Chances by size have {figure(float(found.losses[SAMPFORD].min()), 3)} at their best, but {figure(worst[0], 2)} at their worst. "
        "They stake everything on y being proportional to size, while strata and a fitted line use the sizes without trusting them so far.\n\n"
        f"The strata are cut to have about the same total size, so they hold {listing(counts)} towns. A computer searched for an allocation that keeps the worst case low, and gave them {listing(shares)} draws. "
        "Note that every cell has y following the size in a straight line. If y bends, as council seats do, the strata still help, but the fitted line can do harm.",
        situation=lambda: situations.sizes(towns, "The sizes, which are all that is known"),
    )


def _tiny_unit() -> LessonPart:
    towns, effects = sc.example("mu284"), (0.002, 0.2, 25)
    true, floor = float(towns.size[0]), float(towns.size.min())
    sizes = {size: f"Size {size:g}" for size in (true, floor, 0.1, 0.01, _TINY)}
    usual, mended, wrecked = (
        effect_of(prepared(_with_first_size(size), SAMPFORD, _N)) for size in (true, floor, _TINY)
    )

    def shrink() -> None:
        size = widgets.switch("Its size", Controls.tiny_size, sizes)
        one = prepared(_with_first_size(size), SAMPFORD, _N)
        widgets.headline(
            {
                "Weight of unit 1": figure(1 / one.design.target[0], 3),
                "Design effect": stated(effect_of(one)),
            }
        )
        situations.terms(one.design, 0).show("lesson", 280)

    return LessonPart(
        setup=f"Drawing {_N} towns with chances by size estimates their tax revenue with a design effect of {stated(usual)}.\n\n"
        f"Then the size of the first town is mistyped, as {_TINY:g} in place of {true:g}. The other {len(towns) - 1} sizes are right.",
        question="What is the design effect now?",
        options=about(effects),
        answer=nearest_ratio(wrecked.value, effects),
        task="Shrink the size of unit 1, and watch what it would add to the estimate. Each step on these axes is a factor of ten.",
        try_it=shrink,
        explanation=f"It is **{stated(wrecked)}**, far worse than simple random sampling. The town is almost never drawn, and when it is, its weight makes the estimate absurd. "
        f"The cure is a *floor*: raise every size below some least value to that value. With a floor of {floor:g}, which is the size of the smallest real town, the design effect is {stated(mended)}.",
        situation=lambda: situations.with_sample(
            towns, [0], "Each town's tax revenue (y) against its true size", "Unit 1"
        ),
    )


def _hidden() -> LessonPart:
    one, reps = prepared(_with_first_size(_TINY), SAMPFORD, _N), 1_000
    seen, effects = 1 - (1 - float(one.design.target[0])) ** reps, (0.002, 25)
    trial = sc.simulate(one.design, reps, 1, [HT]).figures(HT)

    return LessonPart(
        setup=f"A careful planner does not know of the mistyped size. To check the plan, the planner has a computer draw {reps:,} samples, and works out the design effect from their estimates.",
        question="What design effect will that most likely show?",
        options=about(effects),
        answer=nearest_ratio(trial["design_effect"], effects),
        task=f"Add some thousands of samples, and read the standard error under the chart. With the mistyped size, the true one is {error_of(one).value:,.0f} (exact).",
        try_it=sampler([one], around_the_truth(prepared("mu284", SAMPFORD, _N)), enough=reps),
        explanation=f"It will show **about {figure(trial['design_effect'], 1)}**, as if all were well. The mistyped town is drawn about once in {round(1 / one.design.target[0], -4):,.0f} samples, so the chance that any of the planner's {reps:,} holds it is only {percent(seen)}. "
        "A simulation cannot see what it never draws, so look at the largest weights too. The app's own advice uses formulas that take in every unit.",
        situation=lambda: situations.targets(one.design),
    )
