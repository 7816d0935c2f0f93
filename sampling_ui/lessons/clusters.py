"""Clusters and two stages."""

import numpy as np

from sampling_core.populations.groups import COUNT
from sampling_core.stepping.steps import Subsamples

from ..charts import colours, situations, strata
from ..charts.figure import PICTURE, Figure
from ..charts.scene import Scene
from ..layout import widgets
from ..server.design_cache import CachedDesign
from ..text import figure, percent
from ..visit import sources
from .parts import (
    LessonPart,
    about,
    around_the_truth,
    compared,
    effect_of,
    first_step,
    nearest_ratio,
    one_of,
    prepared,
    sampler,
    stated,
)
from .state import Controls

_SCHOOLS = 120
_TAKES = (2, 4, 8)
_LOG_AXIS = "Schools (each step is ten times)"


def _staged(m: int, first: str = "rao-sampford") -> CachedDesign:
    scores = sources.adapted("california-schools", {"y": "api00"}, {})
    return prepared(
        scores, first, _SCHOOLS // m, clusters="district", cluster_size=COUNT, per_cluster=m
    )


def parts() -> list[LessonPart]:
    return [_cost(), _trade_off(), _weights()]


def _cost() -> LessonPart:
    staged, effects = _staged(4), (0.5, 1, 2.5)
    plain = prepared(staged.source, "srs", round(staged.design.selection.expected_size))
    effect = effect_of(staged)
    return LessonPart(
        terms=("Cluster",),
        setup=f"We want the total of the test scores of California's schools, and must visit each school that we draw. To save travel, we draw {staged.design.n} school districts, with chances in proportion to their numbers of schools. "
        "Then we draw 4 schools in each, or all if it has fewer.\n\nThe districts are our clusters, and the schools are the units.",
        question=f"Against a simple random sample of as many schools (about {plain.design.n}), what will the design effect be?",
        options=about(effects),
        answer=nearest_ratio(effect.value, effects),
        task="Add some samples, and compare the two standard errors. The design effect is their ratio, squared.",
        try_it=sampler(
            [plain, staged],
            around_the_truth(staged),
            ["Schools at random", "Districts, then schools"],
        ),
        explanation=f"It is **{stated(effect)}**. Schools in one district tend to be alike, so a second school there tells us less than one from elsewhere. "
        "Likeness within a group helps with strata, because every stratum is sampled. It hurts with clusters, because most of them are missed.",
        situation=lambda: situations.in_clusters(
            staged.design, "The schools' scores (y) in some districts"
        ).axis("x", "District"),
    )


def _trade_off() -> LessonPart:
    splits = {m: _staged(m).quick_accuracy() for m in _TAKES}
    counts = {m: _SCHOOLS // m for m in _TAKES}
    best = min(splits, key=lambda m: splits[m].variance.value)
    names = {m: f"{counts[m]} districts × {m} schools" for m in _TAKES}

    def share_out() -> None:
        m = widgets.switch("Design", Controls.per_cluster, names)
        variance = splits[m].variance
        widgets.headline({"Standard error": stated(variance.root(), 3)})
        strata.by_stage(splits, counts, m).axis("y", exponentformat="none").show("lesson", 290)

    def opened() -> Figure:
        step = first_step(one := _staged(4), Subsamples)
        chart = strata.subsamples(step, Scene(one.design.population))
        return (
            chart.retitled(f"One sample of {one.design.n} districts")
            .axis("y", _LOG_AXIS, exponentformat="none")
            .axis("x", "District", showticklabels=False)
        )

    widest = splits[_TAKES[-1]]
    return LessonPart(
        setup=f"We can visit about {_SCHOOLS} schools, in many districts or in few.\n\n"
        "The variance has two parts. One lies *between* clusters: other districts would have given another estimate. The other lies *within* them: even in the same districts, other schools would have given another estimate.",
        question="Which plan is the most precise?",
        options=list(names.values()),
        answer=_TAKES.index(best),
        task="Try each plan, and see which part of the variance changes.",
        try_it=share_out,
        explanation=f"The most precise is **{names[best]}**. With {counts[_TAKES[-1]]} districts, {percent(widest.parts['between clusters'] / widest.variance.value, 0)} of the variance lies between them, and only more districts can shrink that part. "
        "Each district costs a journey, though, so a real survey weighs the one against the other.\n\n"
        "For a standard error, never treat the schools as if they were drawn one by one. Treat each district as one unit, and use Hájek's formula. Its y is its number of schools times the average score of those drawn. "
        "This leaves out some of the part within, which matters only if districts have high chances.",
        situation=opened,
    )


def _weights() -> LessonPart:
    designs = {
        "Districts by their numbers of schools": _staged(4),
        "Districts with equal chances": _staged(4, "srs"),
    }
    design, clusters = _staged(4).design, _staged(4).design.clusters
    assert clusters is not None
    counts = clusters.totals()[clusters.number_of]
    kinds, first = np.unique(counts, return_index=True)
    asked = np.searchsorted(kinds, (4, 20))
    small, large = design.target[first[asked]]

    def chances() -> None:
        chosen = one_of("Districts are drawn", Controls.first_stage, designs).design.target[first]
        title = "A school's exact chance, by the size of its district"
        chart = (
            Figure(title, "Schools in its district", "Chance")
            .log("x")
            .axis("y", rangemode="tozero")
        )
        chart.dots("A district", kinds, chosen, colours.ACTUAL, size=7)
        chart.dots("Our two", kinds, chosen, colours.SELECTED, only=asked, symbol="square", size=14)
        for place in asked:
            chart.say(
                f"<b>{figure(chosen[place], 3)}</b>",
                np.log10(kinds[place]),
                chosen[place],
                yshift=20,
            )
        chart.show("lesson", PICTURE)

    return LessonPart(
        later_terms=("Self-weighting",),
        setup=f"We draw {design.n} districts in proportion to their numbers of schools, and then 4 schools in each. "
        "A school's chance is that of its district, times its own chance once the district is drawn.\n\nOne district has 20 schools, and another has 4.",
        question="Against a school in the small district, what chance has one in the large?",
        options=["A smaller one", "The same", "A larger one"],
        answer=compared(large, small),
        task="Compare the schools' chances under the two ways of drawing districts.",
        try_it=chances,
        explanation=f"It has **the same**, {figure(large, 3)}. Its district is five times as likely to be drawn, but then only 4 of the 20 schools are taken, so it has a fifth of the chance there. "
        "The two cancel. The exceptions are districts with fewer than 4 schools, and one so large that it is taken for certain. "
        "If districts have equal chances, the schools' chances differ widely, and so do their weights.",
        situation=lambda: situations.cluster_sizes(design, "Schools in each district").axis(
            "y", _LOG_AXIS
        ),
    )
