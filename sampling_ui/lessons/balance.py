"""Balanced and spread samples."""

from functools import cache

import numpy as np

import sampling_core as sc
from sampling_core.estimators.totals.catalogue import HT
from sampling_core.studies import spread

from ..charts import monte_carlo, situations
from ..charts.maps import on_map
from ..charts.splitting import spread_beside_srs
from ..charts.studies import y_against_size
from ..text import figure, percent
from ..visit.sources import Source
from .parts import (
    LessonPart,
    about,
    around_the_truth,
    compared,
    nearest_ratio,
    new_seed,
    own_population,
    prepared,
    sampler,
)

_N = 40
_REPS = 1_000


@cache
def _pines() -> Source:
    """All of one size, so that they have equal chances."""
    return own_population(sc.example("longleaf").using(size=np.ones(584)))


def parts() -> list[LessonPart]:
    plain = prepared(_pines(), "srs", _N)
    cube = prepared(_pines(), "cube", _N, options={"balance": ("diameter",)})
    usual = f"{HT}/hajek"
    result = sc.simulate(cube.design, _REPS, 1, [HT, usual])
    own, wrong, effects = result.figures(HT), result.figures(usual), (0.1, 0.5, 1)
    ratio = wrong["variance_mean"] / wrong["sd"] ** 2
    return [
        LessonPart(
            terms=("Balanced sample",),
            setup="A plot has 584 pines. We want the total area of their trunks' cross-sections, which tells how much wood there is. We know each tree's diameter. Suppose that we have no formula to turn that into an area, as we have none for most y.\n\n"
            f"We draw {_N} trees with equal chances, but by the cube method. It gives only samples whose weighted diameters add up to the known total, or very nearly.",
            question="What will the design effect be?",
            options=about(effects),
            answer=nearest_ratio(own["design_effect"], effects),
            task="Add some samples, and compare the two standard errors. The design effect is their ratio, squared.",
            try_it=sampler(
                [plain, cube],
                around_the_truth(plain),
                ["Simple random sampling", "Balanced on the diameter"],
                enough=_REPS,
            ),
            explanation=f"It is about **{figure(own['design_effect'], 2)}** (simulated). Whatever part of y follows the diameter in a straight line is now estimated almost without error, and only the bend is left. "
            "The regression estimator did the same after the draw. Here the draw does it, and every tree keeps the same weight.",
            situation=lambda: y_against_size(
                sc.example("longleaf"), title="Cross-section (y) against diameter"
            ).axis("x", "Diameter"),
        ),
        _spread(),
        LessonPart(
            setup="An analyst is given a balanced sample of the pines. Not knowing how it was drawn, the analyst works out the variance estimate as if it were a simple random sample.",
            question="What will the 95% intervals be like?",
            options=["Too short", "About right", "Too long"],
            answer=compared(ratio, 1, 0.2),
            task="Add samples. Count the intervals that miss, and compare their length with how far the dots stray from the truth.",
            try_it=sampler([cube], monte_carlo.ladder, estimators=[usual], enough=_REPS),
            explanation=f"They are **too long**. In {_REPS:,} simulated samples, that formula gave {figure(ratio, 2)} times the true variance, and the coverage was {percent(wrong['coverage'], 0)}. The estimate is precise, but the report does not show it. "
            f"There is a formula for balanced samples. It fits a straight line of y against diameter, and counts only how far each y lies from that line, since the balance has removed the rest of the error. It gave {figure(own['variance_mean'] / own['sd'] ** 2, 2)} times the true variance, and a coverage of {percent(own['coverage'], 0)}.",
            situation=lambda: situations.with_sample(
                sc.example("longleaf"), cube.field_sample(1).units.tolist(), "One balanced sample"
            ).axis("x", "Diameter"),
        ),
    ]


def _spread() -> LessonPart:
    local = prepared(_pines(), "local-pivotal", _N)
    points, pi = spread.map_of(local.design), local.inclusion().values
    assert points is not None
    lonely, crowded = spread.loneliest_and_most_crowded(points)

    def side_by_side() -> None:
        seed = new_seed("New samples", "spread")
        design = local.design
        found = spread.contrast(design, points, design.draw(seed, steps=False).units)
        spread_beside_srs(design.population, found).retitled(
            "The number under each map is its unevenness: the more clumps and gaps, the larger it is"
        ).show("lesson", 330)

    return LessonPart(
        terms=("Spread sample", "Pivotal method"),
        setup=f"Now we want a sample of {_N} that covers the whole plot. Every pine starts with the chance {_N}/584. Then we use the pivotal method, and always let a tree duel with its nearest neighbour.\n\n"
        "While two chances add up to less than 1, a tree wins with its own share of them: with 0.1 against 0.3, it wins one time in four. If they add up to more, look at what each lacks of 1. With 0.6 against 0.9, they lack 0.4 and 0.1, or 0.5 together. A tree wins with the share that the *other* lacks, so the first wins 0.1/0.5 of the time.\n\nSome pines stand in thickets, among many close neighbours, and some stand alone.",
        question="Against a lone pine, what chance of ending in the sample has one in a thicket?",
        options=["A smaller one", "The same", "A larger one"],
        answer=compared(float(pi[crowded]), float(pi[lonely]), 1e-6),
        task="Draw a few samples, and look for clumps and gaps. The spread sample is on the left.",
        try_it=side_by_side,
        explanation=f"It has **the same**, {figure(float(pi[lonely]), 3)} (exact). Every duel is fair: winning 0.4 one time in four is worth the 0.1 that the tree put in. So no πk moves. "
        "Only the πkl change, as neighbours are seldom drawn together. A thicket then gets its fair share of nearly every sample, which helps with any y that changes smoothly across the map.",
        situation=lambda: on_map(sc.example("longleaf")).retitled("The 584 pines"),
    )
