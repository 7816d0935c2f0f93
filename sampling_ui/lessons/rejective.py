"""Rejective sampling, and equivalent procedures."""

import math
from functools import partial

from sampling_core.stepping.steps import Attempt, Convergence
from sampling_core.studies import bueno

from ..charts import colours, situations
from ..charts.figure import Figure
from ..text import figure, percent
from ..visit import sources
from .parts import (
    LessonPart,
    about,
    compared,
    first_step,
    frequencies,
    nearest_ratio,
    one_of,
    picture_of,
    prepared,
    sampler,
    stepper,
)
from .state import Controls


def parts() -> list[LessonPart]:
    small, large = prepared("book-9", "rao-sampford", 3), prepared("mu284", "rao-sampford", 40)
    waits, wait = (3, 50, 1_500), 1 / first_step(large, Attempt).acceptance
    accepted = first_step(small, Attempt).acceptance
    four = {
        key: prepared("book-4", key, 2).design
        for key in ("brewer", "rao-sampford", "carroll-hartley")
    }
    same, other = (
        bueno.largest_difference(four["rao-sampford"], four[key])
        for key in ("brewer", "carroll-hartley")
    )
    later = bueno.largest_difference(small.design, prepared("book-9", "brewer", 3).design)

    rivals = {"Brewer's procedure": "brewer", "Working probabilities": "carroll-hartley"}

    def lists() -> None:
        name = one_of("Compare with", Controls.design.of(*rivals), {name: name for name in rivals})
        chosen = four[rivals[name]]
        samples = list(four["rao-sampford"].sample_space())
        chart = Figure("The exact probability of every sample", "Sample").named_axis(
            "x", [f"{{{k + 1}, {j + 1}}}" for k, j in samples]
        )
        for design, colour in ((four["rao-sampford"], colours.ACTUAL), (chosen, colours.SELECTED)):
            space = design.sample_space()
            chart.bars(
                name if design is chosen else "Rao-Sampford procedure",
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
            terms=("Rao-Sampford procedure",),
            setup="Working probabilities must be found by trial and error. Rao and Sampford found a formula that does the job instead.\n\n"
            f"When we draw {small.design.n} of {len(small.design.population)} units their way, {percent(accepted, 0)} of the attempts are accepted, so a sample takes 1/{figure(accepted, 2)} = {figure(1 / accepted, 2)} attempts on average.",
            question=f"How many attempts does it take to draw {large.design.n} of Sweden's {len(large.design.population)} towns?",
            options=about(waits),
            answer=nearest_ratio(wait, waits),
            task="Step through the small case until an attempt is accepted. Then try a few new samples, to see one rejected. In the formula, Pr stands for “the probability of”.",
            try_it=partial(stepper, small),
            explanation=f"It takes **{wait:,.0f}** on average (exact). Besides the take-all units there are {large.design.selection.n} draws. They make {math.comb(large.design.selection.n, 2)} pairs of draws, and any one of those can be a repeat that spoils the attempt. "
            "So for large samples the app uses a longer calculation, which this course leaves out. Each sample then comes up exactly as often as it would with the rejections, but there is no wait.",
            situation=lambda: situations.targets(large.design),
        ),
        LessonPart(
            later_terms=("Equivalent procedures",),
            setup="Brewer's procedure never rejects anything, and its steps look nothing like those of the Rao-Sampford procedure.\n\n"
            f"We use each of them to draw {four['brewer'].n} of our four units, again and again, and show you only the samples.",
            question="Could you tell which procedure drew them?",
            options=["Yes, given enough samples", "No, never"],
            answer=int(same < 1e-12),
            task="Each pair of bars is one possible sample. Compare the Rao-Sampford procedure with Brewer's, and then with the working probabilities of the first part.",
            try_it=lists,
            explanation=f"**Never**: whichever sample you pick, it is exactly as likely under Brewer's procedure as under the other. With working probabilities the πk are the same too, but a sample's probability differs by up to {figure(other, 2)}, so that is another design. "
            f"Two procedures may be equivalent at one sample size and not at another: when we draw {small.design.n} of the nine units, Brewer's and the Rao-Sampford procedure differ by up to {figure(later, 2)}.",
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
        terms=("With replacement", "Rejective sampling", "Working probabilities"),
        setup="Drawing with replacement is easy, because every draw is alike: in proportion to size, among all the units. So why not do that, and throw the whole attempt away if any unit comes up twice?\n\n"
        f"We try it for {plain.design.n} of the four units with the sizes {sources.listed(plain.design.population.size)}.",
        question=f"How often will the largest unit be in an accepted sample, against its target of {figure(target[-1])}?",
        options=["Less often", "Exactly that often", "More often"],
        answer=compared(actual[-1], target[-1]),
        task="Add some thousands of samples, and compare each bar with the dash that marks its target.",
        try_it=sampler(
            [plain, tuned],
            frequencies,
            ["Draws in proportion to size", "Draws with working probabilities"],
        ),
        explanation=f"It comes up **less often**: its exact chance is {figure(actual[-1], 3)}. An attempt draws it twice with the chance {figure(share[-1])} × {figure(share[-1])} = {figure(share[-1] ** 2)}, "
        f"which is {percent(share[-1] ** 2 / (share @ share), 0)} of all the attempts that are thrown away, so it loses most. "
        f"The working probabilities make up for that: they give it {figure(working[-1], 3)} at each draw, in place of {figure(share[-1])}.",
        situation=lambda: situations.targets(plain.design, lit=[3]),
    )
