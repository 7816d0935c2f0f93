"""Systematic sampling, and pairs that never meet."""

import math
from functools import partial

from sampling_core.stepping.steps import Ruler

from ..charts import situations
from ..charts.scene import Scene
from ..charts.steps import show_step
from ..layout import widgets
from ..text import figure
from .parts import (
    LessonPart,
    compared,
    error_of,
    estimates_between,
    first_step,
    how_many_meet,
    maps,
    nearest,
    picture_of,
    prepared,
    sampler,
    zeros,
)
from .state import Controls


def parts() -> list[LessonPart]:
    fixed = prepared("book-9", "systematic", 3)
    shuffled = prepared("book-9", "random-systematic", 3)
    design, N = fixed.design, len(fixed.design.population)
    ruler = first_step(fixed, Ruler)
    possible, every, pairs = len(design.sample_space()), math.comb(N, design.n), math.comb(N, 2)
    counts = (possible, every // 2, every)

    def slide() -> None:
        start = widgets.slider(
            "The random number that places the comb", Controls.start, 0.0, 0.99, 0.01, width=480
        )
        steps = design.draw(uniforms=[start]).steps[:-1]
        show_step(steps[-1], Scene.after(design.population, steps))

    return [
        LessonPart(
            terms=("Systematic sampling", "Skip"),
            setup=f"Here is a simpler way to hit the targets. We lay {N} units end to end, each as long as its size, and drop a comb with {design.n} teeth on them. "
            f"The teeth are one skip apart, which is {figure(ruler.skip)}. The first tooth falls at a random number times the skip.\n\n"
            "A unit's chance of lying under a tooth is its length over the skip, and that is exactly its target nP.",
            question=f"There are {every} ways to choose {design.n} of {N} units. How many of them can this comb give?",
            options=[str(count) for count in counts],
            answer=nearest(possible, counts),
            task="Slide the comb from one end to the other, and count the different samples.",
            try_it=slide,
            explanation=f"It can give only **{possible}**. The sample changes only when a tooth crosses from one unit to the next, so there are never more samples than units. "
            f"Every unit has the right chance, and yet {every - possible} of the {every} samples can never come up.",
            situation=lambda: picture_of(fixed, -2),
        ),
        LessonPart(
            terms=("Joint probability πkl",),
            setup=f"Units 1 and 2 are neighbours on the line, and together they are only {figure(ruler.edges[2])} long. The teeth of the comb are {figure(ruler.skip)} apart.",
            question="What is the chance that both are in the sample?",
            options=["Zero", "Small, but above zero", "Their two πk multiplied"],
            answer=0 if fixed.joint().values[0, 1] == 0 else 1,
            task="This map has a cell for each pair of units. Find row 1, column 2. Then shuffle the list before the comb is dropped.",
            try_it=partial(maps, {"In a fixed order": fixed, "Shuffled first": shuffled}),
            explanation=f"It is **zero**, because two teeth cannot fit into less than one skip. In all, {zeros(fixed)} of the {pairs} pairs never meet. With the list shuffled first, {how_many_meet(shuffled)}. "
            "The estimate of the total is unbiased either way, since that needs only the πk. We will need the πkl later, to work out a standard error from a single sample.",
            situation=lambda: picture_of(fixed, 0),
        ),
        _order(),
    ]


def _order() -> LessonPart:
    listed, by_size = (
        prepared("mu284", "systematic", 40, options={"order": order}) for order in ("frame", "size")
    )
    first, second = (error_of(one).value for one in (listed, by_size))
    total, reach = listed.design.selection.true_total, 4 * max(first, second)

    return LessonPart(
        setup=f"The list of Sweden's towns is in geographical order. We draw {listed.design.n} of them with the comb, to estimate the total tax revenue. "
        "Then we sort the list by size, and do it again. Every πk stays the same.",
        question="Does the standard error stay the same too?",
        options=["Yes: the πk decide it", "No: the order matters"],
        answer=int(compared(first, second) != 1),
        task="Add some thousands of samples from each list, and compare the two standard errors.",
        try_it=sampler(
            [listed, by_size],
            estimates_between(total - reach, total + reach),
            ["In geographical order", "Sorted by size"],
        ),
        explanation=f"**The order matters**: the exact standard error is {figure(first)} in geographical order, and {figure(second)} after sorting. "
        "The comb takes one unit from each stretch of the list. That helps if neighbours on the list have much the same y for their size, as nearby towns do. "
        "It can also do harm: if every tenth house is a corner house and we take every tenth, we get all the corners or none.",
        situation=lambda: situations.sizes(
            listed.design.population, "The towns' sizes, in geographical order", in_order=True
        ),
    )
