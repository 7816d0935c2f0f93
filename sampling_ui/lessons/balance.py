"""Lesson 12: balanced and spread samples."""

from functools import cache

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core.estimators.totals.catalogue import HT
from sampling_core.studies import spread

from ..charts import monte_carlo, situations
from ..charts.maps import on_map
from ..charts.splitting import spread_beside_srs
from ..charts.studies import y_against_size
from ..text import figure, percent, with_error
from ..visit.sources import Source
from ..visit.state import current
from .parts import LessonPart, about, around_the_truth, compared, nearest_ratio, prepared, sampler
from .state import Controls

_N = 40
_REPS = 1_000


@cache
def _pines() -> Source:
    """All of one size, so that they have equal chances."""
    code = "population = sc.example('longleaf').using(size=[1] * 584)"
    return Source(
        kind="longleaf",
        title="Longleaf pines",
        about="",
        population=sc.example("longleaf").using(size=np.ones(584)),
        code=code,
        address=None,
    )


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
            setup=f"We want the pines' total cross-section, and know their diameters. The cube method draws {_N} with equal chances, but only samples that get the total diameter almost exactly right.",
            question="What will the design effect be?",
            options=about(effects),
            answer=nearest_ratio(own["design_effect"], effects),
            task="Run both, and compare the spread of the estimates.",
            try_it=sampler(
                [plain, cube],
                around_the_truth(plain),
                ["Simple random sampling", "Balanced on the diameter"],
            ),
            explanation=f"By simulation, **{with_error(own['design_effect'], own['design_effect_se'])}**. Whatever part of y follows the diameter in a straight line is now estimated without error, and only the bend is left. "
            "No chance has changed, so little is lost if another y ignores the diameter.",
            situation=lambda: y_against_size(
                sc.example("longleaf"), title="Cross-section (y) against diameter"
            ),
        ),
        _spread(),
        LessonPart(
            terms=("Coverage",),
            setup="An analyst gets the balanced sample, but uses the variance formula for a simple random one.",
            question="What will the intervals be like?",
            options=["Too short", "About right", "Too long"],
            answer=compared(ratio, 1, 0.2),
            task="Add samples, and count the intervals that miss.",
            try_it=sampler(
                [cube], monte_carlo.ladder, ["The usual formula, on balanced samples"], usual
            ),
            explanation=f"**Too long.** In {_REPS:,} simulated samples the formula gave {figure(ratio, 2)} times the true variance, and {percent(wrong['coverage'], 0)} of the intervals covered, so the gain was thrown away. "
            f"Deville and Tillé's formula uses the residuals about the diameter: it gave {figure(own['variance_mean'] / own['sd'] ** 2, 2)} times, and {percent(own['coverage'], 0)} covered.",
            situation=lambda: situations.with_sample(
                sc.example("longleaf"), cube.field_sample(1).units.tolist(), "One balanced sample"
            ),
        ),
    ]


def _spread() -> LessonPart:
    local = prepared(_pines(), "local-pivotal", _N)
    points, pi = spread.map_of(local.design), local.inclusion().values
    assert points is not None
    lonely, crowded = spread.loneliest_and_most_crowded(points)

    def side_by_side() -> None:
        seed = current()[Controls.spread_seed]
        st.button(
            "New samples", type="primary", on_click=current().setter(Controls.spread_seed, seed + 1)
        )
        design = local.design
        found = spread.contrast(design, points, design.draw(seed, steps=False).units)
        spread_beside_srs(design.population, found).show("lesson", 360)

    return LessonPart(
        terms=("Spread sample",),
        setup="The local pivotal method makes neighbours compete, so that the sample covers the whole map. Some pines stand in thickets, and some alone.",
        question="Against a lone pine, what chance has one in a thicket?",
        options=["A smaller one", "The same", "A larger one"],
        answer=compared(float(pi[crowded]), float(pi[lonely]), 1e-6),
        task="Draw a few samples, and look for clumps and gaps.",
        try_it=side_by_side,
        explanation=f"**The same**, {figure(float(pi[lonely]), 3)}. Every duel is fair, so no πk moves. Only the πkl change: neighbours are seldom drawn together. "
        "A thicket gets its fair share in nearly every sample, which pays for any y that changes smoothly across the map.",
        situation=lambda: on_map(sc.example("longleaf")).retitled("The 584 pines"),
    )
