"""Lesson 2: why drawing in proportion to size is not πps, and how Brewer repairs it."""

from functools import partial

import numpy as np

import sampling_core as sc
from sampling_core.numerics.arrays import Floats
from sampling_core.stepping.steps import Draw

from ..charts import situations
from ..charts.probabilities import against_target
from ..layout import widgets
from ..text import figure, percent
from ..visit import sources
from .parts import LessonPart, compared, first_step, frequencies, prepared, sampler, stepper
from .state import Controls


def _n_times_shares(design: sc.Design) -> Floats:
    return np.asarray(design.n * design.population.size / design.population.size.sum())


def parts() -> list[LessonPart]:
    naive, brewer = prepared("book-4", "yates-grundy", 2), prepared("book-4", "brewer", 2)
    population = naive.design.population
    target = naive.design.target
    actual = naive.inclusion().values
    first = first_step(brewer, Draw).probabilities
    share = brewer.design.selection.P

    nine = prepared("book-9", "brewer", 5).design
    raw = _n_times_shares(nine)

    def grow() -> None:
        n = widgets.slider("Sample size", Controls.n, 2, 8, width=480)
        design, title = prepared("book-9", "brewer", n).design, "Exact πk under Brewer's procedure"
        pi, wanted = design.inclusion().values, _n_times_shares(design)
        chart = against_target(title, design.population, pi, wanted, ("πk", "nP"))
        chart.axis("y", range=[0, 2.1]).rule("y", 1).show("lesson", 320)

    return [
        LessonPart(
            terms=("πps", "Monte Carlo"),
            setup=f"Four units have the sizes {sources.listed(population.size)}, and we want {naive.design.n}. The targets are {', '.join(map(figure, target))}. "
            "The obvious way is to draw one unit in proportion to size, then another in proportion to size from those left.",
            question=f"How often will the largest unit be in the sample, against its target of {figure(target[-1])}?",
            options=["Less often", "Exactly that often", "More often"],
            answer=compared(actual[-1], target[-1]),
            task="Run the simulation, and compare the bars with their targets. Brewer's repair is on the right.",
            try_it=sampler([naive, brewer], frequencies, ["In proportion to size", "Brewer"]),
            explanation=f"Its exact chance is **{figure(actual[-1], 3)}**, and the smallest unit gets {figure(actual[0], 3)} in place of {figure(target[0])}. "
            "A unit cannot be drawn twice. The large unit is the one most often out of play at the second draw, so it loses most. Weighting by the targets would then be biased.",
            situation=lambda: situations.targets(naive.design, lit=[3]),
        ),
        LessonPart(
            terms=("Conditional probability",),
            setup=f"Brewer leaves the last draw as it is, and changes the earlier ones. The largest unit has {percent(share[-1], 0)} of the total size.",
            question="What chance must it have at the first draw?",
            options=[f"{side} {percent(share[-1], 0)}" for side in ("Below", "Exactly", "Above")],
            answer=compared(first[-1], share[-1]),
            task="Step through a few samples. Watch the bars change between the draws.",
            try_it=partial(stepper, brewer),
            explanation=f"It gets **{percent(first[-1])}**. The weight P(1 − P)/(1 − rP), with r draws to go, pays each unit in advance for the later draws that it may miss. "
            f"The exact πk are then {', '.join(map(figure, brewer.inclusion().values))}: on target.",
            situation=lambda: situations.unit_values(
                "Each unit's share of the total size", population, share, "Share P", lit=[3]
            ),
        ),
        LessonPart(
            terms=("Take-all unit",),
            setup=f"Now take {nine.n} of nine units, where the largest has nP = {figure(raw.max())}.",
            question="What becomes of that unit?",
            options=[
                "It is drawn twice in some samples",
                "It is in every sample, and the others' chances rise",
                "The design is impossible",
            ],
            answer=1,
            task="Raise the sample size, and watch the largest units reach the ceiling.",
            try_it=grow,
            explanation=f"No probability can pass 1, so it is **taken for certain**, and the others share what is left. That can push another unit over: here {len(nine.selection.certain)} end up take-all. "
            "A take-all unit adds its y to the estimate, and nothing to the variance.",
            situation=lambda: situations.unit_values(
                f"n = {nine.n} times each share P", nine.population, raw, "nP", lit=[8]
            ).rule("y", 1, "Certainty"),
        ),
    ]
