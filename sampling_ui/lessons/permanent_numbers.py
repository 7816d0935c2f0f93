"""Poisson sampling, sequential Poisson sampling, and permanent random numbers."""

import numpy as np

from sampling_core.estimators.totals.catalogue import WEIGHTED_RATIO
from sampling_core.planning.comparison import assess
from sampling_core.planning.strategies import SAMPFORD
from sampling_core.studies import coordination, ohlsson

from ..charts import colours, situations
from ..charts.curves import curve
from ..charts.figure import Figure, show_in_columns
from ..charts.studies import threshold_plane, units_by_periods
from ..layout import widgets
from ..server.design_cache import CachedDesign
from ..text import figure, percent
from .parts import LessonPart, about, compared, error_of, nearest, new_seed, one_of, prepared
from .state import Controls

_N = 40
_REPS = 1_000
_SEQUENTIAL = "sequential-poisson"


def parts() -> list[LessonPart]:
    loose = prepared("mu284", "poisson", _N)
    return [_random_size(loose), _ten_years_later(), _two_surveys(loose)]


def _planes(loose: CachedDesign, seed: int) -> list[Figure]:
    population = loose.design.population
    numbers = ohlsson.numbers_for(population, seed)
    design, lines = ohlsson.thresholds(population, _N, numbers)
    return [
        threshold_plane(title, design, numbers, lines[key]).axis("y", "Its random number")
        for key, title in (
            ("poisson", "Under the fixed line"),
            (_SEQUENTIAL, "Under a tilted line"),
        )
    ]


def _random_size(loose: CachedDesign) -> LessonPart:
    design, fixed = loose.design, prepared("mu284", _SEQUENTIAL, _N)
    spread, spreads = assess(design.population, _N, "poisson", 2, 1).size_sd.value, (1, 5, 15)
    gap = abs(fixed.inclusion().values - fixed.design.target).max()
    plain, ratio, tilted = (
        error_of(*given).value for given in ((loose,), (loose, WEIGHTED_RATIO), (fixed,))
    )
    exactly_n = error_of(prepared("mu284", SAMPFORD, _N)).value
    certain, n = len(design.selection.certain), design.selection.n
    return LessonPart(
        terms=("Poisson sampling",),
        later_terms=("Sequential Poisson sampling",),
        setup="The simplest πps procedure of all lets each unit decide alone, by a random number of its own. Every chance is then exactly on target, but nobody counts how many get in.\n\n"
        f"We want the total tax revenue again, and aim at {_N} of Sweden's towns. {certain} are take-all units, which leaves {n} to chance.",
        question=f"By how much will the number that get in typically differ from {n}?",
        options=about(spreads),
        answer=nearest(spread, spreads),
        task=f"Each mark is a town, and the line (“Threshold”) is its target: those under it are taken. Try new numbers, and read the counts. In the second chart, the line is made steeper or flatter, until exactly {n} towns are under it.",
        try_it=lambda: show_in_columns(
            _planes(loose, new_seed("New random numbers", "poisson")), "lesson", 310
        ),
        explanation=f"It typically differs by **{figure(spread, 2)}**. With the Horvitz-Thompson estimator, too many towns mean too high an estimate, so its standard error is {plain:,.0f}, where the Rao-Sampford procedure has {exactly_n:,.0f}. There are two cures.\n\n"
        f"Too many towns also overestimate the total size, so the *ratio estimator* scales the estimate back down. On the same samples, its standard error is {ratio:,.0f}. "
        f"Or we tilt the line until exactly {n} are under it. Those are the towns whose random number, divided by their target, is smallest. That gives a standard error of {tilted:,.0f}, and moves no πk by more than {figure(np.ceil(gap * 100) / 100)}. All these figures are exact.",
        situation=lambda: situations.targets(design),
    )


def _ten_years_later() -> LessonPart:
    sizes, shares = coordination.real_periods(), (0.3, 0.6, 0.95)
    ways = {
        name: coordination.histories(_SEQUENTIAL, sizes, _N, _REPS, 1, permanent=permanent)
        for name, permanent in (("The same numbers", True), ("New numbers", False))
    }
    kept, fresh = (coordination.overlap(held, _N).value for held in ways.values())

    def both_years() -> None:
        histories = one_of("Random numbers", Controls.design.of(*ways), ways)
        held, share = histories[:, 0], coordination.overlap(histories, _N).value
        widgets.headline(
            {
                "Towns that stay, in the example below": f"{(held[0] & held[1]).sum()} of {_N}",
                f"On average, over {_REPS:,} such pairs of samples (simulated)": percent(share, 0),
            }
        )
        ever = np.flatnonzero(held.any(axis=0))
        labels, years = [str(unit + 1) for unit in ever], ["1975", "1985"]
        chart = units_by_periods("The towns in either sample", held[:, ever], labels, periods=years)
        chart.axis("x", "Town").show("lesson", 240)

    def two_years() -> Figure:
        title = "The towns' sizes, in thousands (large sizes are squeezed)"
        chart = Figure(title, "In 1975", "In 1985").log("x").log("y")
        ends = [sizes[0].min(), sizes[0].max()]
        return chart.guide("No change", ends, ends).dots(
            "Town", sizes[0], sizes[1], colours.ACTUAL, size=6
        )

    return LessonPart(
        terms=("Permanent random number", "Coordination"),
        setup=f"We draw {_N} towns in 1975, by sequential Poisson sampling. Ten years later the towns have grown or shrunk, and we draw again by their new sizes. "
        "To measure the change, we would like to ask the same towns.\n\nSo each town keeps the random number that it had.",
        question="How much of the old sample will be in the new one?",
        options=[f"About {percent(share, 0)}" for share in shares],
        answer=nearest(kept, shares),
        task="Switch between keeping the random numbers and drawing new ones.",
        try_it=both_years,
        explanation=f"About **{percent(kept, 0)}** stays, against {percent(fresh, 0)} with new numbers. A town leaves only if a change in the sizes moves the line past its random number. "
        "The numbers were random to begin with, so keeping them does not change any town's chance in either year.",
        situation=two_years,
    )


def _two_surveys(loose: CachedDesign) -> LessonPart:
    design, shifts, half = loose.design, [k / 20 for k in range(21)], 0.5
    sizes = design.population.size[None]
    overlaps = coordination.shifted_overlaps("poisson", sizes, _N, shifts, _REPS, 1)
    shifted, by_chance = (
        overlaps[shifts.index(half)].value,
        coordination.independent_overlap(design.target),
    )

    def slide() -> None:
        shift = widgets.slider("The shift", Controls.shift, 0.0, 1.0, 0.05, width=480)
        now = overlaps[nearest(shift, shifts)].value
        chart = Figure("Share of the sample that is in both surveys", "Shift")
        curve(chart, 0, "With a shift (simulated)", shifts, overlaps)
        chart.rule("y", by_chance, f"With separate random numbers: {percent(by_chance, 0)} (exact)")
        chart.dots("", [shift], [now], colours.SELECTED, size=16)
        chart.say(f"<b>{percent(now, 0)}</b>", shift, now, yshift=16 if now > 0.8 else -16)
        chart.axis("y", tickformat=".0%", range=[-0.1, 1.15]).show("lesson", 290)

    return LessonPart(
        setup=f"A second survey also wants {_N} towns by Poisson sampling, and no town likes to fill in two forms. So the second survey uses the same random numbers, but *shifted*.\n\n"
        f"With a shift of {half:g}, it takes {half:g} off each number, and adds 1 if the result is negative. So 0.7 becomes 0.2, and 0.1 becomes 0.6.",
        question="Against two surveys with separate random numbers, how much will the samples overlap?",
        options=["Less", "As much", "More"],
        answer=compared(shifted, by_chance, 0.1),
        task="Move the shift from 0 to 1. Can you make the overlap vanish?",
        try_it=slide,
        explanation=f"They overlap **less**: {percent(shifted, 0)} at a shift of {half:g}, against {percent(by_chance, 0)} with separate numbers. A number that is small for one survey is large for the other. "
        f"The overlap cannot vanish, because {(design.target > half).sum()} towns have a chance above {half:g} in each survey, and so must sometimes be in both.",
        situation=lambda: _planes(loose, 1)[0].retitled(
            "The first survey takes the towns under the line"
        ),
    )
