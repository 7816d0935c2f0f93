"""Lesson 7: Poisson, sequential Poisson, and permanent random numbers."""

from functools import partial

from sampling_core.planning.comparison import assess
from sampling_core.studies import coordination, ohlsson

from ..charts import colours, situations
from ..charts.figure import Figure
from ..charts.studies import threshold_plane
from ..labs import coordination as coordination_lab
from ..labs import sequential_poisson
from ..layout import widgets
from ..text import figure, percent, written
from ..visit import sources
from ..visit.state import current
from .parts import LessonPart, about, compared, exact, nearest, prepared
from .state import Controls


def parts() -> list[LessonPart]:
    loose, towns = prepared("mu284", "poisson", 40), sources.example("mu284")
    n, fixed = loose.design.n, prepared("mu284", "sequential-poisson", 40)
    spread, spreads = assess(towns.population, n, "poisson", 2, 1).size_sd.value, (1, 5, 15)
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
        seed = widgets.slider(
            "Another set of random numbers", Controls.numbers_seed, 1, 20, width=480
        )
        sequential_poisson.lines(towns, n, seed, with_code=False)

    return [
        LessonPart(
            setup=f"The simplest πps procedure of all gives each unit its own random number, and takes the unit if that is below its πk. This is Poisson sampling. We aim at {n} municipalities: {len(loose.design.selection.certain)} take-all units, and {loose.design.selection.n} by chance.",
            question=f"By how many units will the sample size typically miss {n}?",
            options=about(spreads),
            answer=nearest(spread, spreads),
            task="Try several sets of random numbers, and read the counts above the charts. Then turn the middle line.",
            try_it=lines,
            explanation=f"The exact standard deviation is **{figure(spread, 2)}**. That is awkward for a budget, and it inflates the Horvitz-Thompson standard error from {figure(exact(fixed)['exact_sd'])} to {figure(exact(loose)['exact_sd'])}. "
            f"Sequential Poisson sampling turns the line until it holds exactly n. The price is that πk is no longer exactly on target, but the largest miss here is only {figure(gap, 2)}.",
            situation=lambda: situations.targets(loose.design),
        ),
        LessonPart(
            terms=("Permanent random number", "Coordination"),
            setup="Ten years later the populations have changed, and we draw again by the new sizes. This time each municipality keeps the random number that it had.",
            question="How much of the old sample will be in the new one?",
            options=[f"About {percent(share, 0)}" for share in shares],
            answer=nearest(kept.value, shares),
            task="Switch between permanent and independent numbers.",
            try_it=lambda: coordination_lab.real(current(), with_code=False),
            explanation=f"By simulation, **{written(kept, 100)}%**, against {written(fresh, 100)}% with new numbers. A unit leaves only if the line moves past its point. "
            "The numbers are still random, so each year's sample has the right probabilities, and change over time is measured on nearly the same units.",
            situation=_two_years,
        ),
        _two_surveys(towns, n),
    ]


def _two_surveys(towns: sources.Source, n: int) -> LessonPart:
    design, shift = prepared(towns, "poisson", n).design, 0.5
    (shifted,) = coordination.shifted_overlaps(
        "poisson", towns.population.size[None], n, [shift], 400, 1
    )
    by_chance = coordination.independent_overlap(design.target)
    return LessonPart(
        setup=f"A second survey also wants {n} municipalities, and nobody likes to fill in two forms. It uses the same random numbers, but counts from {shift:g}, and carries on from 0 when it reaches 1.",
        question="How much will the two samples overlap, compared with independent ones?",
        options=["Less", "As much", "More"],
        answer=compared(shifted.value, by_chance, 0.1),
        task="Move the shift from 0 to 1. Can you make the overlap vanish?",
        try_it=partial(coordination_lab.surveys, towns, n, 1, with_code=False),
        explanation=f"**Less**: {written(shifted, 100)}% by simulation, against exactly {percent(by_chance)} for independent samples. A number that is small for one survey is large for the other. "
        f"The overlap cannot vanish, because {(design.target > shift).sum()} units have a πk above {shift:g}, and must sometimes be in both.",
        situation=lambda: _first_survey(towns, n),
    )


def _two_years() -> Figure:
    before, after = coordination.real_periods()
    figure = Figure("The populations, in thousands", "1975", "1985").log("x").log("y")
    ends = [before.min(), before.max()]
    figure.guide("No change", ends, ends)
    return figure.dots("Municipality", before, after, colours.ACTUAL, size=6)


def _first_survey(towns: sources.Source, n: int) -> Figure:
    numbers = ohlsson.numbers_for(towns.population, 1)
    design, curves = ohlsson.thresholds(towns.population, n, numbers, 1)
    return threshold_plane("The first survey", design, numbers, curves["poisson"])
