"""Lesson 4: building a design with Jessen's tableau."""

import math
from functools import partial

from sampling_core.numerics.notation import braces
from sampling_core.stepping.steps import Tableau

from ..charts import situations
from ..layout import widgets
from ..text import figure
from ..visit import sources
from .parts import LessonPart, first_step, maps, nearest, picture_of, prepared, stepper, zeros
from .state import Controls


def parts() -> list[LessonPart]:
    greedy, sharing = prepared("book-4", "jessen-2", 2), prepared("book-4", "jessen-3", 2)
    sheet = first_step(greedy, Tableau)
    pi, first = sheet.entries[0], sheet.decrements[0]
    amounts = sorted(pi[1:].tolist())
    listed = ", ".join(
        f"{braces(str(unit + 1) for unit in sample)} with {figure(p)}"
        for sample, p in greedy.design.sample_space().items()
    )
    pairs = math.comb(len(pi), 2)

    def both() -> None:
        names = {"steps": "The tableau of Method 3", "maps": "The πkl of both"}
        if widgets.switch("Show", Controls.jessen, names) == "steps":
            stepper(sharing)
        else:
            maps({"Method 2": greedy, "Method 3": sharing})

    return [
        LessonPart(
            terms=("Decrement",),
            setup=f"A design can be built by hand. Think of the targets {', '.join(map(figure, pi))} as debts, and of probability 1 as the money to pay them. "
            "Giving some probability to a sample pays that much to each unit in it. Jessen starts with the two units that are owed most.",
            question="What is the most that the sample {3, 4} can be given?",
            options=[figure(amount) for amount in amounts],
            answer=nearest(first, amounts),
            task="Step through the tableau. The boxed entry is the one that sets each limit.",
            try_it=partial(stepper, greedy),
            explanation=f"**{figure(first)}**, for then unit 3 is paid in full. "
            f"After {len(sheet.decrements)} rows every debt is paid, and the design is {listed}.",
            situation=lambda: situations.targets(greedy.design, lit=[2, 3]),
        ),
        _second_limit(),
        LessonPart(
            setup="That was Jessen's Method 2. His Method 3 is less greedy: each row shares its probability equally among all the samples that are still possible. We go back to the first targets.",
            question="Will the two methods have the same πkl?",
            options=["Yes: the πk decide the πkl", "No: the same πk allow many designs"],
            answer=int(abs(greedy.joint().values - sharing.joint().values).max() > 1e-9),
            task="Step through Method 3, then compare the two maps.",
            try_it=both,
            explanation=f"**No.** With the greedy method, {zeros(greedy)} of the {pairs} pairs never meet. Sharing leaves {zeros(sharing) or 'none'}. The πk fix only the row sums of the map. "
            "That freedom is why there are fifty procedures: they agree on πk, and differ in πkl.",
            situation=lambda: picture_of(greedy, len(sheet.decrements)).retitled(
                "Method 2 has paid every debt"
            ),
        ),
    ]


def _second_limit() -> LessonPart:
    close = prepared(sources.typed("1, 5, 6, 8"), "jessen-2", 2)
    sheet = first_step(close, Tableau)
    pi, first = sheet.entries[0], sheet.decrements[0]
    amounts = pi[1:].tolist()
    return LessonPart(
        setup=f"Now the targets are {', '.join(map(figure, pi))}. Units 3 and 4 are still owed most. Remember that there is only probability 1 to spend, and that a sample holds a unit only once.",
        question="What is the most that the sample {3, 4} can be given now?",
        options=[figure(amount) for amount in amounts],
        answer=nearest(first, amounts),
        task="Step through, and watch what is left to spend. Which entry is boxed in the first row?",
        try_it=partial(stepper, close),
        explanation=f"Only **{figure(first)}**. Giving it {figure(pi[2])} would leave {figure(1 - pi[2])} to spend, and unit 2 is owed {figure(pi[1])}: it could not be paid even if it were in all the other samples. "
        "So each row has two limits. No unit inside the sample may be overpaid, and enough must be left for each unit outside it.",
        situation=lambda: situations.targets(close.design, lit=[2, 3]),
    )
