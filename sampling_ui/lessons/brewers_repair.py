"""Why drawing in proportion to size is not πps, and how Brewer repairs it."""

from functools import partial

import numpy as np

import sampling_core as sc
from sampling_core.numerics.arrays import Floats
from sampling_core.stepping.steps import Draw

from ..charts import situations
from ..charts.probabilities import against_target
from ..layout import widgets
from ..text import figure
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
    raw, more = _n_times_shares(nine), prepared("book-9", "brewer", nine.n + 1).design
    (pushed,) = (unit for unit in more.selection.certain if _n_times_shares(more)[unit] < 1 - 1e-9)

    def grow() -> None:
        n = widgets.slider("Sample size", Controls.n, 2, 8, width=480)
        design, title = prepared("book-9", "brewer", n).design, "Exact πk under Brewer's procedure"
        pi, wanted = design.inclusion().values, _n_times_shares(design)
        chart = against_target(title, design.population, pi, wanted, ("πk", "nP"))
        # Inside a short bar, the dash would strike the number through.
        chart.data[0]["textposition"] = np.where(pi < 0.5, "outside", "inside").tolist()
        chart.axis("y", range=[0, 2.1]).rule("y", 1).show("lesson", 320)

    return [
        LessonPart(
            terms=("πps", "Procedure", "Brewer's procedure"),
            setup=f"How do we draw a sample so that each unit really gets the chance that we want? Four units have the sizes {sources.listed(population.size)}, and we want {naive.design.n} of them. "
            f"Their targets are {', '.join(map(figure, target))}.\n\n"
            "The obvious way is to draw one unit in proportion to size, and then another in proportion to size from those that are left.",
            question=f"That way, how often will the largest unit be in the sample, against its target of {figure(target[-1])}?",
            options=["Less often", "Exactly that often", "More often"],
            answer=compared(actual[-1], target[-1]),
            task="Add some thousands of samples, and compare each bar with the dash that marks its target.",
            try_it=sampler([naive, brewer], frequencies, ["The obvious way", "Brewer's procedure"]),
            explanation=f"It comes up **less often**: its exact chance is {figure(actual[-1], 3)}, while the smallest unit gets {figure(actual[0], 3)} in place of {figure(target[0])}. "
            "A unit cannot be drawn twice. The largest is the one most often gone by the second draw, so that draw adds less to its chance than its size deserves. "
            "If we took our weights from the targets all the same, the estimate would be biased.",
            situation=lambda: situations.targets(naive.design, lit=[3]),
        ),
        LessonPart(
            terms=("Random number",),
            setup="Brewer leaves the last draw as it is, in proportion to size, and changes the earlier ones so that the targets are hit.\n\n"
            f"The largest of our four units has the share P = {figure(share[-1])} of the total size.",
            question="What chance must it have at the first draw?",
            options=[f"{side} {figure(share[-1])}" for side in ("Below", "Exactly", "Above")],
            answer=compared(first[-1], share[-1]),
            task="Step through a few samples. Each unit gets a drawing weight w, which is not the weight of an estimate. Its chance p at that draw is w over the sum of all the w.",
            try_it=partial(stepper, brewer),
            explanation=f"It must have **{figure(first[-1], 3)}**. With r draws to go, a unit's drawing weight is P(1 − P)/(1 − rP), where P is worked out anew among the units that are left. "
            "That favours the large units, and so pays them in advance for the later draws, at which they will often be gone. "
            f"The exact πk are then {', '.join(map(figure, brewer.inclusion().values))}, right on target.",
            situation=lambda: situations.unit_values(
                "Each unit's share of the total size", population, share, "Share P", lit=[3]
            ),
        ),
        LessonPart(
            later_terms=("Take-all unit",),
            setup=f"Now we want n = {nine.n} of nine units. The largest has the share P = {figure(raw.max() / nine.n)} of the total size, so its target nP would be {figure(raw.max())}. "
            "But no chance can be above 1.",
            question="What becomes of that unit?",
            options=[
                "It is drawn twice in some samples",
                "It is in every sample, and the others' chances rise",
                "No sample can be drawn",
            ],
            answer=1,
            task=f"Raise the sample size to {nine.n} and beyond, and watch the largest units reach the ceiling of 1.",
            try_it=grow,
            explanation=f"It is **in every sample**, and the other units share the draws that are left, in proportion to size. That can push another unit up to 1: at n = {more.n}, unit {pushed + 1} is taken for certain too, though its nP is only {figure(_n_times_shares(more)[pushed])}. "
            "Such a unit has the weight 1. It adds its own y to the estimate, and nothing to the variance.",
            situation=lambda: situations.unit_values(
                f"n = {nine.n} times each share P", nine.population, raw, "nP", lit=[8]
            ).rule("y", 1, "Certainty"),
        ),
    ]
