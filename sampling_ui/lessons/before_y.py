"""Lesson 11: choosing before y is known, and how one tiny unit wrecks πps."""

from functools import cache

import numpy as np

import sampling_core as sc
from sampling_core.estimators.totals.catalogue import HT
from sampling_core.planning.strategies import SAMPFORD, SRS

from ..charts import monte_carlo, planning, situations
from ..charts.figure import PICTURE
from ..layout import widgets
from ..text import figure, percent, written
from ..visit import sources
from ..visit.sources import Source
from .parts import LessonPart, about, effect_of, nearest_ratio, prepared, sampler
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
        SAMPFORD: "Drawing by size",
        SRS: "Simple random sampling",
        advice.strategy: advice.names[advice.strategy],
    }
    worst = [float(found.losses[key].max()) for key in names]

    def losses() -> None:
        planning.losses(found, widgets.switch("Strategy", Controls.strategy, names)).show(
            "lesson", PICTURE
        )
        widgets.labelled(
            "approximate",
            "Each cell is one way that y may turn out. At 1, no unbiased strategy can do better.",
        )

    return LessonPart(
        terms=("Strategy", "Godambe-Joshi bound"),
        setup="Only the sizes are known. y may be proportional to size, or have a large intercept, and its scatter may grow with size or not.",
        question="Which strategy is never far from the best?",
        options=list(names.values()),
        answer=int(np.argmin(worst)),
        task="Look for each strategy's worst cell.",
        try_it=losses,
        explanation=f"**{advice.names[advice.strategy]}**, with at most {figure(worst[2], 2)} times the least possible variance. Drawing by size has {figure(float(found.losses[SAMPFORD].min()), 2)} at its best and {figure(worst[0], 3)} at its worst. "
        "It stakes everything on proportionality, while strata and a fitted line use the size without trusting it.",
        situation=lambda: situations.sizes(towns, "The sizes, which are all that is known"),
    )


def _tiny_unit() -> LessonPart:
    towns, effects = sc.example("mu284"), (0.002, 0.2, 25)
    sizes = {size: f"{size:g}" for size in (float(towns.size[0]), 1, 0.1, 0.01, _TINY)}
    usual, wrecked = (
        effect_of(prepared(_with_first_size(size), SAMPFORD, _N)) for size in (towns.size[0], _TINY)
    )

    def shrink() -> None:
        size = widgets.switch("Its size", Controls.tiny_size, sizes)
        one = prepared(_with_first_size(size), SAMPFORD, _N)
        widgets.headline(
            {
                "Size of unit 1": sizes[size],
                "Its weight": figure(1 / one.design.target[0], 3),
                "Design effect": written(effect_of(one), digits=2),
            }
        )
        situations.terms(one.design, 0).show("lesson", PICTURE)

    return LessonPart(
        setup=f"Drawing {_N} municipalities by size estimates their tax revenue with a design effect of {written(usual, digits=2)}. Then one size is mistyped: {_TINY:g} in place of {towns.size[0]:g}. The other 283 are right.",
        question="What is the design effect now?",
        options=about(effects),
        answer=nearest_ratio(wrecked.value, effects),
        task="Shrink the size of unit 1, and watch what it would add to the estimate.",
        try_it=shrink,
        explanation=f"**{written(wrecked, digits=3)}**: far worse than simple random sampling. The unit is almost never drawn, and when it is, its weight makes the estimate absurd. "
        "A floor under the sizes mends it, at almost no cost.",
        situation=lambda: situations.with_sample(
            towns, [0], "Tax revenue against population", "Unit 1"
        ),
    )


def _hidden() -> LessonPart:
    one, reps = prepared(_with_first_size(_TINY), SAMPFORD, _N), 1_000
    seen, effects = 1 - (1 - float(one.design.target[0])) ** reps, (0.002, 25)
    trial = sc.simulate(one.design, reps, 1, [HT]).figures(HT)

    return LessonPart(
        terms=("Monte Carlo",),
        setup=f"A careful planner does not know of the mistyped size, and checks the design by simulating {reps:,} samples.",
        question="What design effect will the simulation most likely show?",
        options=about(effects),
        answer=nearest_ratio(trial["design_effect"], effects),
        task="Add 10,000 samples at a time, and wait for one that is off the scale.",
        try_it=sampler([one], monte_carlo.histogram),
        explanation=f"**About {figure(trial['design_effect'], 1)}**, in our simulation. The chance that any of the {reps:,} samples holds the unit is only {percent(seen)}. "
        "A simulation cannot see what it never draws, so look at the largest weights too. The app's advice uses formulas that see every unit.",
        situation=lambda: situations.targets(one.design),
    )
