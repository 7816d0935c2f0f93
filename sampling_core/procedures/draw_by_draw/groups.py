"""Procedures 25 and 26: the population is cut into groups first."""

import numpy as np

from ...chance import Chance
from ...frame import Frame
from ...laws.draw_by_draw.midzuno import GroupLaw
from ...laws.draw_by_draw.rao_hartley_cochran import RandomGroupsLaw, even_counts
from ...numerics.arrays import scattered, without
from ...numerics.notation import counted, tex
from ...procedure import DRAW_BY_DRAW, Plan, never, procedure
from ..moves import draw_number, show_groups


@procedure(
    25,
    "rao-hartley-cochran",
    "Rao-Hartley-Cochran",
    DRAW_BY_DRAW,
    summary="The units are split at random into n groups, and one is drawn from each in proportion to "
    "size. It is not πps, but its own estimator is unbiased and has a simple, stable variance estimator.",
    outline=(
        "Split the units at random into n groups, as equal in count as possible",
        "Draw one unit from each group in proportion to size",
    ),
    reference="Rao, Hartley and Cochran (1962)",
    strict=False,
    aims=never,
    estimator="rao-hartley-cochran",
    by_hand=True,
    special_estimators=("rao-hartley-cochran",),
)
def rao_hartley_cochran(frame: Frame) -> Plan:
    law = RandomGroupsLaw(frame.P, frame.n)
    ends = np.cumsum(law.counts)

    def run(chance: Chance) -> list[int]:
        order = chance.shuffle(np.arange(frame.N))
        sentence = f"The units are shuffled and cut into {counted(frame.n, 'group')}."
        show_groups(chance, order, ends, sentence)
        groups = np.split(order, ends[:-1])
        chance.shares = np.array([frame.P[group].sum() for group in groups])
        return [
            chance.pick(
                scattered(frame.size[group], group, frame.N),
                line=2,
                lead=f"Group {g + 1} gives one unit, in proportion to size",
            )
            for g, group in enumerate(groups)
        ]

    return Plan(law, run)


@procedure(
    26,
    "stevens",
    "Stevens",
    DRAW_BY_DRAW,
    summary="Units of similar size are grouped. Groups are drawn with replacement by their total size, "
    "and units within them without. Each unit gets its group's average target in place of its own.",
    outline=(
        "Cut the units, by size, into groups of at least n",
        "Draw a group in proportion to its total size, with replacement",
        "Draw one of its remaining units with equal probabilities",
    ),
    reference="Stevens (1958)",
    notes=(
        "The book leaves the grouping open. We use ⌊N/n⌋ groups, as equal in count as possible, the longer ones first.",
    ),
    strict=False,
    aims=never,
    keeps_zeros=True,
    by_hand=True,
)
def stevens(frame: Frame) -> Plan:
    ends = np.cumsum(even_counts(frame.N, frame.N // frame.n))
    law = GroupLaw(frame.P, frame.ascending, ends, frame.n)

    def run(chance: Chance) -> list[int]:
        sentence = f"The units are sorted by size and cut into {counted(len(ends), 'group')} of at least {frame.n}."
        show_groups(chance, frame.ascending, ends, sentence)
        drawn: list[int] = []
        for _ in range(frame.n):
            group = chance.choose(
                law.shares,
                lambda g: f"group {g + 1}",
                what="Group",
                line=2,
                lead=f"{draw_number(drawn, frame.n)} first takes a group, in proportion to its total size",
                formula=lambda g: f"G_{{{g + 1}}} = {tex(law.shares[g])}",
            )
            lead = f"The units left in group {group + 1} are equally likely"
            drawn.append(
                chance.pick(without((law.group == group).astype(float), drawn), line=3, lead=lead)
            )
        return drawn

    return Plan(law, run)
