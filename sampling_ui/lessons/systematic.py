"""Lesson 3: systematic sampling, and pairs that never meet."""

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
    estimates_between,
    exact,
    first_step,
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
            terms=("Skip", "Design"),
            setup=f"Lay {N} units end to end, each as long as its size, and drop a comb with {design.n} teeth on them. The teeth are {figure(ruler.skip)} apart, and one random number places the first. "
            "A unit's chance of being hit is its length over the skip, which is exactly nP.",
            question=f"There are {every} sets of {design.n} units. How many of them can this comb select?",
            options=[str(count) for count in counts],
            answer=nearest(possible, counts),
            task="Slide the comb from one end to the other, and count how often the sample changes.",
            try_it=slide,
            explanation=f"Only **{possible}**. The sample changes only when a tooth crosses a boundary, so there are never more samples than units. Every unit has the right chance, yet almost all samples are impossible.",
            situation=lambda: picture_of(fixed, -2),
        ),
        LessonPart(
            terms=("Joint probability πkl",),
            setup=f"Units 1 and 2 are neighbours, and together only {figure(ruler.edges[2])} long.",
            question="What is the chance that both are in the sample?",
            options=["Zero", "Small, but above zero", "The product of their two πk"],
            answer=0 if fixed.joint().values[0, 1] == 0 else 1,
            task="Find the pair on the map. Then shuffle the list before dropping the comb.",
            try_it=partial(maps, {"In a fixed order": fixed, "Shuffled first": shuffled}),
            explanation=f"**Zero**: two teeth cannot fit into less than one skip. In all, {zeros(fixed)} of the {pairs} pairs never meet. Shuffling first leaves {zeros(shuffled)}. "
            "The estimate of the total is still unbiased. But no sample can show how two such units differ, so no estimate of its *variance* can be unbiased.",
            situation=lambda: picture_of(fixed, 0),
        ),
        _order(),
    ]


def _order() -> LessonPart:
    listed, by_size = (
        prepared("mu284", "systematic", 40, options={"order": order}) for order in ("frame", "size")
    )
    first, second = (exact(one)["exact_sd"] for one in (listed, by_size))
    total, reach = listed.design.selection.true_total, 4 * max(first, second)

    return LessonPart(
        setup=f"The list of municipalities is in geographical order. We draw {listed.design.n} with the comb. Then we sort the list by size, and do it again. Every πk stays the same.",
        question="Does the standard error stay the same too?",
        options=["Yes: the πk decide it", "No: the order matters"],
        answer=int(compared(first, second) != 1),
        task="Draw some thousands of samples from each list, and compare the spreads.",
        try_it=sampler(
            [listed, by_size],
            estimates_between(total - reach, total + reach),
            ["In geographical order", "Sorted by size"],
        ),
        explanation=f"**The order matters**: the exact standard error is {figure(first)} in geographical order, and {figure(second)} after sorting. "
        "The comb takes one unit from each stretch of the list. That helps when neighbours are alike in y/πk, and hurts when the list repeats in time with the teeth. "
        "So the comb can be the most precise design of all, and the sample cannot tell you whether it was.",
        situation=lambda: situations.sizes(
            listed.design.population, "The sizes, in geographical order", in_order=True
        ),
    )
