"""Building a design with Jessen's tableau."""

import math
from functools import partial

from sampling_core.numerics.notation import braces
from sampling_core.stepping.steps import Tableau

from ..charts import situations
from ..layout import widgets
from ..text import figure
from ..visit import sources
from .parts import (
    LessonPart,
    first_step,
    how_many_meet,
    maps,
    nearest,
    picture_of,
    prepared,
    stepper,
    zeros,
)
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
        names = {"steps": "The tableau, with sharing", "maps": "The πkl of both"}
        if widgets.switch("Show", Controls.jessen, names) == "steps":
            stepper(sharing)
        else:
            maps({"One sample a row": greedy, "With sharing": sharing})

    return [
        LessonPart(
            terms=("Design", "Tableau", "Decrement"),
            setup=f"We can also list the samples ourselves, and give each a probability. Think of the four units' targets, {', '.join(map(figure, pi))}, as what they are *owed*. We have a total probability of 1 to spend.\n\n"
            "If we give a sample of two units the probability 0.1, each of the two is paid 0.1. The statistician Jessen begins with the two units that are owed most.",
            question="What is the most that the sample {3, 4} can be given, if no unit may be overpaid?",
            options=[figure(amount) for amount in amounts],
            answer=nearest(first, amounts),
            task="Step through. A line called “Owed” has what each unit is still owed, and what is left to spend. A numbered row has what each unit is paid, and under “To spend” its D. The top line adds up (Σ) to 2, since a sample pays two units. In the formula, “min” picks the smaller of two limits on D. The first is the least that a unit in the sample is owed, and the next part explains the second.",
            try_it=partial(stepper, greedy),
            explanation=f"It can have **{figure(first)}**, for then unit 3 is paid in full. "
            f"After {len(sheet.decrements)} rows every unit is paid, and the design is {listed}. One random number then picks a whole sample from that list.",
            situation=lambda: situations.targets(greedy.design, lit=[2, 3]),
        ),
        _second_limit(),
        LessonPart(
            setup=f"So far, each row gave as much as it could to a single sample. Jessen has another way, which shares each row's probability equally among all the samples that are still possible.\n\n"
            f"We go back to the targets {', '.join(map(figure, pi))}. Both ways hit them exactly.",
            question="Will the two ways also have the same πkl?",
            options=["Yes: the πk decide the πkl", "No: the same πk allow many designs"],
            answer=int(abs(greedy.joint().values - sharing.joint().values).max() > 1e-9),
            task="Step through, and then compare the two maps. A unit that is owed all that is left to spend is “sure”: it must be in every later sample. The others that are owed something are “open”. "
            "Row 1 takes any 2 of 4 open units, so each unit is in 2/4 of its samples, and is paid only 2/4 of D. The first limit on D thus grows by the factor 4/2: the open units, over the number taken. The second grows by the open units over the number left out.",
            try_it=both,
            explanation=f"**No.** With one sample a row, {zeros(greedy)} of the {pairs} pairs never meet. With sharing, {how_many_meet(sharing)}. "
            "The πk say how often each unit is drawn, but not with whom. That freedom is why dozens of procedures have been invented: they agree on the πk, and differ in the πkl.",
            situation=lambda: picture_of(greedy, len(sheet.decrements)).retitled(
                "With one sample a row, every unit has been paid"
            ),
        ),
    ]


def _second_limit() -> LessonPart:
    close = prepared(sources.typed("1, 5, 6, 8"), "jessen-2", 2)
    sheet = first_step(close, Tableau)
    pi, first = sheet.entries[0], sheet.decrements[0]
    amounts = pi[1:].tolist()
    return LessonPart(
        setup=f"Now the targets are {', '.join(map(figure, pi))}, and units 3 and 4 are still owed most.\n\n"
        "Remember that there is only a probability of 1 to spend, and that the other units must be paid from what is left.",
        question="What is the most that the sample {3, 4} can be given now?",
        options=[figure(amount) for amount in amounts],
        answer=nearest(first, amounts),
        task="Step through, and watch the column “To spend”. The formula takes the smaller (“min”) of two limits, and the boxed entry is the one that decides.",
        try_it=partial(stepper, close),
        explanation=f"It can have only **{figure(first)}**. Giving it {figure(pi[2])} would leave {figure(1 - pi[2])} to spend, and unit 2 is owed {figure(pi[1])}: it could not be paid even if it were in all the other samples. "
        "So each row has two limits. No unit inside the sample may be overpaid, and enough must be left for each unit outside it.",
        situation=lambda: situations.targets(close.design, lit=[2, 3]),
    )
