"""Strata and allocation."""

from functools import cache, partial

import numpy as np

import sampling_core as sc
from sampling_core.inference.working.kinds import variance_terms
from sampling_core.numerics.notation import listing

from ..charts import situations
from ..charts.figure import Figure
from ..layout import widgets
from ..server.design_cache import CachedDesign
from ..text import figure
from ..visit.sources import Source
from .parts import (
    LessonPart,
    about,
    around_the_truth,
    effect_of,
    nearest,
    nearest_ratio,
    own_population,
    picture_of,
    prepared,
    sampler,
    stated,
    worked,
)
from .state import Controls

_N = 40
_STRATA = 4
_RULES = {"proportional": "Equal numbers", "size": "By total size", "neyman": "Neyman's rule"}


@cache
def _towns(y: str) -> Source:
    """Cut by rank, since cuts between sizes would leave the strata unequal wherever towns tie."""
    towns = sc.example("mu284").using(y=y)
    quarter = np.argsort(np.argsort(towns.size, kind="stable")) * _STRATA // len(towns) + 1
    return own_population(sc.Population(towns.size, towns.y, columns={"quarter": quarter}))


def parts() -> list[LessonPart]:
    return [_by_size(), _allocation(), _regions(), *_estimate_and_error()]


def _in_quarters(y: str, rule: str) -> CachedDesign:
    return prepared(_towns(y), "srs", _N, strata="quarter", allocation=rule)


def _by_size() -> LessonPart:
    plain, layered = prepared(_towns("S82"), "srs", _N), _in_quarters("S82", "proportional")
    effects, effect, strata = (0.4, 1, 2.5), effect_of(layered), layered.design.strata
    assert strata is not None
    assert layered.design.allocation is not None
    # Unpacking fails unless the strata are as equal as the text says.
    (count,), (drawn,) = set(strata.totals().tolist()), set(layered.design.allocation.values())
    return LessonPart(
        terms=("Stratum",),
        setup=f"We want the total number of seats in Sweden's town councils. We rank the towns by size, cut them into {_STRATA} strata of {count} towns each, and draw a simple random sample of {drawn} in each.\n\n"
        f"Every town has the chance {drawn}/{count}, just as it would in one simple random sample of {_N} from all {_STRATA * count}.",
        question="What will the design effect be?",
        options=about(effects),
        answer=nearest_ratio(effect.value, effects),
        task="Add some samples, and compare the two standard errors. The design effect is their ratio, squared.",
        try_it=sampler(
            [plain, layered], around_the_truth(plain), ["No strata", f"{_STRATA} strata by size"]
        ),
        explanation=f"It is **{stated(effect)}**, though no chance has changed. A simple random sample may happen to hold too many large towns, or too few. "
        "Strata rule those samples out, so only the variation within each stratum is left. For that, y need not be proportional to size. It is enough that towns of similar size have a similar y.",
        situation=lambda: situations.in_strata(layered.design, "Council seats (y) against size"),
    )


def _allocation() -> LessonPart:
    designs = {rule: _in_quarters("RMT85", rule) for rule in _RULES}
    best = designs["neyman"].design
    assert best.strata is not None
    shares, y = list((best.allocation or {}).values()), best.selection.population_y
    spreads = [y[best.strata.number_of == h].std(ddof=1) for h in range(_STRATA)]
    choices = (_N // _STRATA, _N // 2, _N - 2 * (_STRATA - 1))

    def allocate() -> None:
        one = designs[widgets.switch("Allocation", Controls.allocation, _RULES)]
        widgets.headline({"Design effect": stated(effect_of(one))})
        _shares(one, "Stratum, from the smallest towns to the largest").show("lesson", 260)

    return LessonPart(
        terms=("Allocation", "Neyman's rule"),
        setup=f"Now we want the total tax revenue, with the same strata. We may share the {_N} draws among them as we like, as long as each gets at least two, so that its variance can be estimated.\n\n"
        f"The standard deviations of y in the four strata are {listing([figure(spread, 3) for spread in spreads])}.",
        question="How many draws should the stratum of the largest towns get?",
        options=about(choices),
        answer=nearest(shares[-1], choices),
        task="Try each allocation, and watch the design effect. “By total size” gives each stratum draws in proportion to the sum of its towns' sizes.",
        try_it=allocate,
        explanation=f"It should get **{shares[-1]}**, because nearly all the variation is among the large towns. Where the units are alike, a few tell us enough. "
        f"The rule alone would give it {_N * spreads[-1] / sum(spreads):.0f}, but the other three strata must have two each. "
        f"The design effect falls from {stated(effect_of(designs['proportional']))} with equal numbers to {stated(effect_of(designs['neyman']))} with Neyman's rule. "
        "The chances now differ between strata, and the weights make up for that, as part 4 will show.",
        situation=lambda: situations.in_strata(best, "Tax revenue (y) against size"),
    )


def _shares(one: CachedDesign, axis: str) -> Figure:
    """Without the marks of other allocations."""
    chart = picture_of(one, 0).axis("x", axis).axis("y", "Towns to draw")
    chart.data = chart.data[:1]
    return chart


def _regions() -> LessonPart:
    plain = prepared("mu284", "srs", _N)
    regions = prepared("mu284", "srs", _N, strata="REG")
    effects, effect = (0.1, 0.4, 1), effect_of(regions)
    return LessonPart(
        setup=f"For the tax revenue again, we try Sweden's {len(regions.design.allocation or {})} regions as strata. Each gets draws in proportion to its number of towns, as nearly as whole numbers allow.",
        question="What will the design effect be now?",
        options=about(effects),
        answer=nearest_ratio(effect.value, effects),
        task="Add some samples, and look for a difference between the two charts.",
        try_it=sampler(
            [plain, regions], around_the_truth(plain), ["No strata", "Strata by region"]
        ),
        explanation=f"It is **{stated(effect)}**. Every region has both large and small towns, so fixing the regions' shares removes very little of the variance. (The charts are only simulated, so their gain may differ from the exact one.) "
        "Strata pay only if the units in each are alike in y. They may still be worth having, to be sure of an estimate for each region.",
        situation=partial(_shares, regions, "Region"),
    )


def _estimate_and_error() -> list[LessonPart]:
    counts, seen = {"Small": 30, "Large": 10}, {"Small": [4, 6, 8], "Large": [40, 60]}
    kind, y = np.repeat(list(counts), list(counts.values())), [*seen["Small"], *seen["Large"]]
    allocation = {name: len(own) for name, own in seen.items()}
    design = sc.design("srs", np.ones(len(kind)), len(y), strata=kind, allocation=allocation)
    units = [0, 1, 2, counts["Small"], counts["Small"] + 1]
    found = design.estimate(units, y=y, variance="hajek")
    totals = [float(sum(y)), found.total, float(np.mean(y) * len(kind))]
    weights = {name: counts[name] / len(own) for name, own in seen.items()}
    told = " + ".join(f"{weights[name]:g} × {sum(own)}" for name, own in seen.items())

    def harvests() -> Figure:
        drawn = {f"{kind[unit]} ({unit + 1})": one for unit, one in zip(units, y, strict=True)}
        return situations.named_bars(
            "The harvests of the farms drawn", drawn, "Harvest y", "Stratum (and the unit's number)"
        )

    estimate = LessonPart(
        setup=f"Now for the estimate itself. A valley has {counts['Small']} small farms and {counts['Large']} large ones, and those are our strata.\n\n"
        f"We draw {allocation['Small']} of the small farms at random, and their harvests are {', '.join(map(str, seen['Small']))} tonnes. "
        f"We draw {allocation['Large']} of the large ones, and get {' and '.join(map(str, seen['Large']))} tonnes.",
        question="What is the estimate of the valley's total harvest?",
        options=[f"{figure(total)} tonnes" for total in totals],
        answer=nearest(found.total, totals),
        task="Step through, and notice that the weight changes when the stratum does.",
        try_it=partial(worked, "valley", found, 1),
        explanation=f"It is **{figure(found.total)} tonnes**, which is {told}. In each stratum, the weight is its number of units over the number drawn there. "
        f"Taking the average of all five farms times {len(kind)} would give {figure(totals[2])}, because large farms make up more of the sample than of the valley.",
        situation=harvests,
    )
    terms = variance_terms(found.steps)
    sums = {name: sum(step.value for step in terms if name in step.where) for name in counts}
    pieces = {
        name: listing([f"{weights[name] * one:g}" for one in own]) for name, own in seen.items()
    }
    error, (low, high) = found.variance**0.5, found.interval()
    standard_error = LessonPart(
        setup="Each stratum was drawn on its own, so each has a variance estimate of its own, and we add them up. "
        "Each stratum has a simple random sample, so Hájek's formula gives the same number as the πkl would.\n\n"
        f"The small farms' pieces, weight × y, are {pieces['Small']}. The large farms' are {pieces['Large']}.",
        question="Which stratum adds more to the variance estimate?",
        options=list(counts),
        answer=int(np.argmax(list(sums.values()))),
        task="Step through. In each stratum, n is the number drawn there, and the pieces are measured from that stratum's own average.",
        try_it=partial(worked, "valley", found, 2, 3, 4),
        explanation=f"The **large** farms add {figure(sums['Large'])}, and the small ones {figure(sums['Small'])}. The standard error is the square root of their sum, {figure(error)}. The gap *between* the strata adds nothing. "
        f"Each stratum costs one degree of freedom, which leaves {len(y)} − {len(counts)} = {found.degrees_of_freedom}, and the 95% interval is {figure(low)} to {figure(high)} tonnes. "
        "In the app, you can try strata on your own data: open “Options” on any procedure's page.",
        situation=harvests,
    )
    return [estimate, standard_error]
