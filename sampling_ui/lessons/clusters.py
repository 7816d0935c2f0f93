"""Lesson 10: clusters and two stages."""

from sampling_core.designs.specification import COUNT
from sampling_core.planning.reallocation import weights_of

from ..charts import situations, strata
from ..charts.figure import PICTURE
from ..layout import widgets
from ..server.design_cache import CachedDesign
from ..text import figure, percent, written
from ..visit import sources
from .parts import (
    LessonPart,
    about,
    around_the_truth,
    compared,
    effect_of,
    nearest_ratio,
    one_of,
    picture_of,
    prepared,
    sampler,
)
from .state import Controls

_SCHOOLS = 120
_TAKES = (2, 4, 8)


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
        terms=("Cluster", "Design effect"),
        setup=f"To save travel, we draw {staged.design.n} of California's school districts, in proportion to their numbers of schools, and then 4 schools in each. y is a school's test score.",
        question="Against as many schools drawn at random, what will the design effect be?",
        options=about(effects),
        answer=nearest_ratio(effect.value, effects),
        task="Run both, and compare the spread of the estimates.",
        try_it=sampler(
            [plain, staged],
            around_the_truth(staged),
            ["Schools at random", "Districts, then schools"],
        ),
        explanation=f"**{written(effect, digits=2)}.** Schools in one district are alike, so a second school there tells less than one from elsewhere. "
        "Likeness helps in strata, because all of them are sampled. It hurts in clusters, because most are missed.",
        situation=lambda: situations.in_clusters(
            staged.design, "The schools' scores in some districts"
        ),
    )


def _trade_off() -> LessonPart:
    splits = {m: _staged(m).quick_accuracy() for m in _TAKES}
    counts = {m: _SCHOOLS // m for m in _TAKES}
    best = min(splits, key=lambda m: splits[m].variance.value)
    names = {m: f"{counts[m]} districts × {m} schools" for m in _TAKES}

    def share_out() -> None:
        m = widgets.switch("Design", Controls.per_cluster, names)
        variance = splits[m].variance
        name = "Standard error, approximate" if variance.approximate else "Standard error"
        widgets.headline({name: figure(variance.value**0.5, 3)})
        strata.by_stage(splits, counts, m).show("lesson", PICTURE)

    widest = splits[_TAKES[-1]]
    return LessonPart(
        setup=f"We can visit about {_SCHOOLS} schools, in many districts or in few.",
        question="Which is the most precise?",
        options=list(names.values()),
        answer=_TAKES.index(best),
        task="Try each, and see which part of the variance moves.",
        try_it=share_out,
        explanation=f"**{names[best]}.** With {counts[_TAKES[-1]]} districts, {percent(widest.parts['between clusters'] / widest.variance.value, 0)} of the variance lies between them, and only more districts can shrink that part. "
        "Each district costs a journey, though, so a real survey balances the two.",
        situation=lambda: picture_of(
            _staged(4),
            next(k for k, step in enumerate(_staged(4).sample(1).steps) if hasattr(step, "takes")),
        ),
    )


def _weights() -> LessonPart:
    designs = {
        "In proportion to their schools": _staged(4),
        "With equal chances": _staged(4, "srs"),
    }
    factors = [weights_of(one.design)[2] for one in designs.values()]
    design, clusters = _staged(4).design, _staged(4).design.clusters
    assert clusters is not None
    counts = clusters.totals()[clusters.number_of]
    large, small = (float(design.target[counts == count].mean()) for count in (20, 4))

    def show_weights() -> None:
        chosen = one_of("Districts are drawn", Controls.first_stage, designs)
        strata.weights(*weights_of(chosen.design)[:2]).show("lesson", PICTURE)

    return LessonPart(
        terms=("Self-weighting",),
        setup="Districts are drawn in proportion to their numbers of schools, and then 4 schools in each. One district has 20 schools, and another has 4.",
        question="Against a school in the small district, what chance has one in the large?",
        options=["A smaller one", "The same", "A larger one"],
        answer=compared(large, small),
        task="Compare the weights under the two ways of drawing districts.",
        try_it=show_weights,
        explanation=f"**The same**, {figure(large, 3)}. Its district is five times as likely to be drawn, and the school then has a fifth of the chance. The weights are equal, except in districts that are tiny or certain. "
        f"Uneven weights raise the variance about {figure(factors[0], 2)} times here, and {figure(factors[1], 2)} times if districts have equal chances.",
        situation=lambda: situations.cluster_sizes(design, "Schools in each district"),
    )
