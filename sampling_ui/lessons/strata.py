"""Lesson 9: strata and allocation."""

from functools import partial

from ..charts import situations
from ..charts.figure import PICTURE
from ..layout import widgets
from ..server.design_cache import CachedDesign
from ..text import written
from ..visit import sources
from ..visit.sources import Source
from .parts import (
    LessonPart,
    around_the_truth,
    effect_of,
    nearest,
    nearest_ratio,
    picture_of,
    prepared,
    sampler,
)
from .state import Controls

_N, _STRATA = 40, 4
_RULES = {"proportional": "By number of units", "size": "By total size", "neyman": "Neyman's rule"}


def parts() -> list[LessonPart]:
    return [_by_size(), _allocation(), _regions()]


def _in_quarters(population: str | Source, rule: str) -> CachedDesign:
    return prepared(population, "srs", _N, size_strata=_STRATA, size_power=0.0, allocation=rule)


def _by_size() -> LessonPart:
    seats = sources.adapted("mu284", {"y": "S82"}, {})
    plain, layered = (
        prepared(seats, "srs", _N),
        _in_quarters(seats, "proportional"),
    )
    effects, effect = (0.4, 1, 2.5), effect_of(layered)
    return LessonPart(
        ("Stratum", "Design effect"),
        f"We want the total number of council seats. We cut the municipalities into {_STRATA} equally large strata by size, and draw {_N // _STRATA} at random from each. Every municipality has the same chance as in a simple random sample of {_N}.",
        "What will the design effect be?",
        [f"About {one:g}" for one in effects],
        nearest_ratio(effect.value, effects),
        "Run both, and compare the spread of the estimates.",
        partial(
            sampler,
            [plain, layered],
            around_the_truth(plain),
            ["No strata", f"{_STRATA} strata by size"],
        ),
        f"**{written(effect, digits=2)}**, with the same chances. A simple random sample may hold too many large units, or too few. "
        "Strata rule those samples out, so only the variation within each stratum is left.",
        lambda: situations.in_strata(layered.design, "Council seats against population"),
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
        ("Allocation",),
        f"Now we want the total tax revenue, with the same strata. We may share the {_N} draws among them as we like, as long as each gets two.",
        "How many should the stratum of the largest units get?",
        [f"About {count}" for count in choices],
        nearest(shares[-1], choices),
        "Try each rule, and watch the design effect.",
        allocate,
        f"**{shares[-1]}.** Neyman's rule gives each stratum draws in proportion to its number of units times its standard deviation, and nearly all the variation is among the large units. "
        f"The design effect falls from {written(effect_of(designs['proportional']), digits=2)} to {written(effect_of(designs['neyman']), digits=2)}. The weights N/n of each stratum keep the estimate unbiased.",
        lambda: situations.in_strata(
            designs["proportional"].design, "Tax revenue against population"
        ),
    )


def _regions() -> LessonPart:
    plain, regions = (
        prepared("mu284", "srs", _N),
        prepared("mu284", "srs", _N, strata="REG"),
    )
    effects, effect = (0.1, 0.4, 1), effect_of(regions)
    return LessonPart(
        (),
        "For the tax revenue again, we use Sweden's eight regions as strata, with draws in proportion to their numbers of municipalities.",
        "What will the design effect be now?",
        [f"About {one:g}" for one in effects],
        nearest_ratio(effect.value, effects),
        "Run both, and look for a difference.",
        partial(sampler, [plain, regions], around_the_truth(plain), ["No strata", "Regions"]),
        f"**{written(effect, digits=2)}.** Every region has large and small municipalities, so fixing the regions' shares removes almost nothing. "
        "Strata pay only if their units are alike in y. They may still be worth having, to get an estimate for each region.",
        lambda: picture_of(regions, 0),
    )
