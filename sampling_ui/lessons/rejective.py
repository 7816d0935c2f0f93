"""Lesson 6: rejective sampling, and equivalent procedures."""

import math
from functools import partial

import sampling_core as sc
from sampling_core.stepping.steps import Attempt, Convergence
from sampling_core.studies import bueno

from ..charts import colours, situations
from ..charts.figure import Figure
from ..layout import widgets
from ..text import figure, percent
from ..visit import sources
from .parts import (
    LessonPart,
    about,
    compared,
    first_step,
    frequencies,
    nearest_ratio,
    picture_of,
    prepared,
    sampler,
    stepper,
)
from .state import Controls


def parts() -> list[LessonPart]:
    small, large = prepared("book-9", "rao-sampford", 3), prepared("mu284", "rao-sampford", 40)
    waits, wait = (3, 50, 1_500), 1 / first_step(large, Attempt).acceptance
    four = {
        key: prepared("book-4", key, 2).design
        for key in ("brewer", "rao-sampford", "carroll-hartley")
    }
    same, other = (
        bueno.largest_difference(four["rao-sampford"], four[key])
        for key in ("brewer", "carroll-hartley")
    )
    later = bueno.largest_difference(small.design, prepared("book-9", "brewer", 3).design)

    def lists() -> None:
        names = {
            p.key: p.title
            for p in sc.procedures()
            if p.fixed_size and p.without_replacement and p.general
        }
        rival = widgets.select("Compare Rao-Sampford with", Controls.rival, names, width=360)
        chosen = prepared("book-4", rival, 2).design
        samples = list(four["rao-sampford"].sample_space())
        chart = Figure("The exact probability of every sample", "Sample").named_axis(
            "x", [f"{{{k + 1}, {j + 1}}}" for k, j in samples]
        )
        for design, colour in ((four["rao-sampford"], colours.ACTUAL), (chosen, colours.SELECTED)):
            space = design.sample_space()
            chart.bars(
                design.procedure.name,
                range(len(samples)),
                [space.get(s, 0) for s in samples],
                colour,
                outlined=design is chosen,
                texttemplate="%{y:.4f}",
                textposition="outside",
            )
        chart.layout["barmode"] = "group"
        chart.show("lesson", 320)

    return [
        _working_probabilities(),
        LessonPart(
            setup="Rao and Sampford need no iteration. They make the first draw in proportion to size, and the others with the weights P/(1 − nP). "
            f"What survives is exactly πps. For {small.design.n} of {len(small.design.population)} units, {percent(first_step(small, Attempt).acceptance, 0)} of the attempts survive.",
            question=f"How many attempts does a sample of {large.design.n} from the {len(large.design.population)} municipalities take, on average?",
            options=about(waits),
            answer=nearest_ratio(wait, waits),
            task="Step through the small case until an attempt is accepted. Then try a new sample.",
            try_it=partial(stepper, small),
            explanation=f"**{wait:,.0f}.** It is the birthday problem: besides the take-all units there are {large.design.selection.n} draws, which make {math.comb(large.design.selection.n, 2)} pairs, and any one of them can spoil the attempt. "
            "Luckily the *design* does not depend on the way it is drawn, and there are ways to draw the same design with no rejection at all.",
            situation=lambda: situations.targets(large.design),
        ),
        LessonPart(
            terms=("Procedure", "Equivalent procedures"),
            setup=f"Brewer's procedure never rejects anything, and uses other weights. Use both to draw {four['brewer'].n} of the book's four units.",
            question="Could you tell them apart from the samples alone?",
            options=["Yes, given enough samples", "No, never"],
            answer=int(same < 1e-12),
            task="Try Brewer, Durbin-Sampford and some others against Rao-Sampford.",
            try_it=lists,
            explanation=f"**Never**: every sample has the same probability under both. Carroll and Hartley's procedure has the same πk, but differs by up to {figure(other, 2)}, so it is another design. "
            f"Equivalence can also depend on n: for {small.design.n} of the nine units, Brewer and Rao-Sampford differ by up to {figure(later, 2)}. The catalogue has a map of all this.",
            situation=lambda: picture_of(prepared("book-4", "brewer", 2), 0).retitled(
                "Brewer's first draw"
            ),
        ),
    ]


def _working_probabilities() -> LessonPart:
    plain, tuned = (
        prepared("book-4", key, 2) for key in ("yates-grundy-rejective", "carroll-hartley")
    )
    target, share, actual = plain.design.target, plain.design.selection.P, plain.inclusion().values
    working = first_step(tuned, Convergence).history[-1]

    return LessonPart(
        terms=("Rejective sampling", "Working probabilities"),
        setup="Drawing with replacement is easy, and each draw is exactly proportional to size. So why not do that, and throw the attempt away if any unit comes up twice? "
        f"We try it for {plain.design.n} of the units with the sizes {sources.listed(plain.design.population.size)}.",
        question=f"How often will the largest unit be in an accepted sample, against its target of {figure(target[-1])}?",
        options=["Less often", "Exactly that often", "More often"],
        answer=compared(actual[-1], target[-1]),
        task="Run the simulation. On the right, the draws use working probabilities.",
        try_it=sampler(
            [plain, tuned],
            frequencies,
            ["Draws in proportion to size", "Draws with working probabilities"],
        ),
        explanation=f"Its exact chance is **{figure(actual[-1], 3)}**. Most of the attempts that are thrown away hold the largest unit twice, so it loses most. "
        f"Carroll and Hartley adjust the draws, by iteration, until the accepted samples are on target: that unit gets {figure(working[-1], 3)} at each draw, in place of {figure(share[-1])}.",
        situation=lambda: situations.targets(plain.design, lit=[3]),
    )
