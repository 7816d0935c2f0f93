"""Lesson 9: strata and allocation."""

from ..charts import situations
from ..charts.figure import PICTURE
from ..layout import widgets
from ..server.design_cache import CachedDesign
from ..text import written
from ..visit import sources
from ..visit.sources import Source
from .parts import (
    LessonPart,
    about,
    around_the_truth,
    effect_of,
    nearest,
    nearest_ratio,
    picture_of,
    prepared,
    sampler,
)
from .state import Controls

_N = 40
_STRATA = 4
_RULES = {"proportional": "By number of units", "size": "By total size", "neyman": "Neyman's rule"}


def parts() -> list[LessonPart]:
    return [_by_size(), _allocation(), _regions()]


def _in_quarters(population: str | Source, rule: str) -> CachedDesign:
    return prepared(population, "srs", _N, size_strata=_STRATA, size_power=0.0, allocation=rule)


def _by_size() -> LessonPart:
    seats = sources.adapted("mu284", {"y": "S82"}, {})
    plain = prepared(seats, "srs", _N)
    layered = _in_quarters(seats, "proportional")
    effects, effect = (0.4, 1, 2.5), effect_of(layered)
    return LessonPart(
        terms=("Stratum", "Design effect"),
        setup=f"We want the total number of council seats. We cut the municipalities into {_STRATA} equally large strata by size, and draw {_N // _STRATA} at random from each. Every municipality has the same chance as in a simple random sample of {_N}.",
        question="What will the design effect be?",
        options=about(effects),
        answer=nearest_ratio(effect.value, effects),
        task="Run both, and compare the spread of the estimates.",
        try_it=sampler(
            [plain, layered], around_the_truth(plain), ["No strata", f"{_STRATA} strata by size"]
        ),
        explanation=f"**{written(effect, digits=2)}**, with the same chances. A simple random sample may hold too many large units, or too few. "
        "Strata rule those samples out, so only the variation within each stratum is left.",
        situation=lambda: situations.in_strata(layered.design, "Council seats against population"),
    )


def _allocation() -> LessonPart:
    designs = {rule: _in_quarters("mu284", rule) for rule in _RULES}
    shares = list((designs["neyman"].design.allocation or {}).values())
    choices = (_N // _STRATA, _N // 2, _N - 2 * (_STRATA - 1))

    def allocate() -> None:
        one = designs[widgets.switch("Allocation", Controls.allocation, _RULES)]
        widgets.headline({"Design effect": written(effect_of(one), digits=2)})
        picture_of(one, 0).show("lesson", PICTURE)

    return LessonPart(
        terms=("Allocation",),
        setup=f"Now we want the total tax revenue, with the same strata. We may share the {_N} draws among them as we like, as long as each gets two.",
        question="How many should the stratum of the largest units get?",
        options=about(choices),
        answer=nearest(shares[-1], choices),
        task="Try each rule, and watch the design effect.",
        try_it=allocate,
        explanation=f"**{shares[-1]}.** Neyman's rule gives each stratum draws in proportion to its number of units times its standard deviation, and nearly all the variation is among the large units. "
        f"The design effect falls from {written(effect_of(designs['proportional']), digits=2)} to {written(effect_of(designs['neyman']), digits=2)}. The weights N/n of each stratum keep the estimate unbiased.",
        situation=lambda: situations.in_strata(
            designs["proportional"].design, "Tax revenue against population"
        ),
    )


def _regions() -> LessonPart:
    plain = prepared("mu284", "srs", _N)
    regions = prepared("mu284", "srs", _N, strata="REG")
    effects, effect = (0.1, 0.4, 1), effect_of(regions)
    return LessonPart(
        setup="For the tax revenue again, we use Sweden's eight regions as strata, with draws in proportion to their numbers of municipalities.",
        question="What will the design effect be now?",
        options=about(effects),
        answer=nearest_ratio(effect.value, effects),
        task="Run both, and look for a difference.",
        try_it=sampler([plain, regions], around_the_truth(plain), ["No strata", "Regions"]),
        explanation=f"**{written(effect, digits=2)}.** Every region has large and small municipalities, so fixing the regions' shares removes almost nothing. "
        "Strata pay only if their units are alike in y. They may still be worth having, to get an estimate for each region.",
        situation=lambda: picture_of(regions, 0),
    )
