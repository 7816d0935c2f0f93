"""Procedure 48: every other unit round a circle, then a simple random subsample."""

import numpy as np

from ... import limits
from ...chance import ByHand, Chance
from ...errors import NotApplicable
from ...frame import Frame
from ...laws.draw_by_draw.midzuno import PoolLaw
from ...numerics.arrays import Floats, membership
from ...numerics.notation import num, tex
from ...procedure import BY_EXHAUSTION, SYSTEMATIC, Case, Plan, procedure
from ...stepping.steps import Circle
from ..moves import equal_rest

_MOST_UNITS = 2_000


@procedure(
    48,
    "singh",
    "Singh",
    SYSTEMATIC,
    summary="The units stand in a circle. A start and its neighbour are picked out, then every other "
    "unit, which makes just over half of them. The sample is a simple random sample of those.",
    outline=(
        "Draw a start",
        "Pick out it, the next unit, and then every other one",
        "Draw n of those with equal probabilities",
    ),
    reference="Singh (1978)",
    applies="Nearly even sizes, so that no start has a negative probability, and n at most ⌊N/2⌋ + 1.",
    notes=(
        "For even N the book gives no start probabilities. Ours are t − (T − 1)/(N/2 − 1), where "
        "t = n′P and T sums t over the positions of the same parity.",
        "For odd N the book pairs a start with the unit before it. For the pattern I, I + 1, I + 3, … "
        "it has to be the unit after it.",
    ),
    general=False,
    rotation=BY_EXHAUSTION,
    example=Case((10, 11, 12, 10, 11), 2),
    breakdown=Case("book-9", 2),
    follows_list=True,
)
def singh(frame: Frame) -> Plan:
    N, half = frame.N, frame.N // 2 + 1
    limits.require(N, _MOST_UNITS, "Singh's procedure needs a table of all starts among {} units")
    if frame.n > half:
        raise NotApplicable(
            f"Singh's procedure picks out {half} of {N} units, so it cannot draw {frame.n}. "
            "Use a smaller n, or Procedure 1."
        )
    starts = _start_chances(frame, half)
    picked = (np.arange(N)[:, None] + np.append(0, np.arange(1, 2 * half - 2, 2))) % N
    pools = membership(picked, N)

    def working(unit: int) -> str:
        t = half * frame.P
        if N % 2:
            return f"{tex(t[unit])} + {tex(t[(unit + 1) % N])} - 1"
        return (
            f"{tex(t[unit])} - ({tex(t[unit % 2 :: 2].sum())} - 1)/{N // 2 - 1}" if N > 2 else "1/2"
        )

    def rule(_: int) -> str:
        if N % 2:
            return f"With t = {half}P, that is the start's t plus the next unit's t, less 1."
        if N == 2:
            return "Both starts are equally likely."
        return f"With t = {half}P, that is t − (T − 1)/{N // 2 - 1}, where T sums t over the start and every other unit round the circle."

    def by_hand(_: int) -> ByHand:
        t = half * frame.P
        sums = {} if N % 2 else {"T": np.resize([t[::2].sum(), t[1::2].sum()], N)}
        return ByHand({"P": frame.P, "t": t, **sums})

    def run(chance: Chance) -> list[int]:
        lead = "A start is drawn, with probabilities that make the final πk right"
        start = chance.pick(
            starts,
            line=1,
            lead=lead,
            weight=working,
            rule=rule,
            by_hand=by_hand,
            keep=lambda _: False,
        )
        chance.show(
            Circle(
                sentence=f"From {frame.name(start)}, the next unit and then every other one make {half} candidates.",
                formula=rf"n' = \lfloor {N}/2 \rfloor + 1 = {half}",
                line=2,
                units=frame.positions,
                taken=picked[start],
            )
        )
        return equal_rest(chance, [], line=3, pool=pools[start].astype(float))

    return Plan(PoolLaw(starts, np.zeros_like(pools), pools, frame.n), run)


def _start_chances(frame: Frame, half: int) -> Floats:
    """Worked out in whole numbers, so that a probability of exactly zero is not refused."""
    N, total = frame.N, sum(frame.whole)
    t = [half * size for size in frame.whole]
    if N == 2:
        chances = [0.5 if t[0] == t[1] else -abs(t[0] - t[1]) / total] * 2
    elif N % 2:
        chances = [(t[k] + t[(k + 1) % N] - total) / total for k in range(N)]
    else:
        excess, others = [sum(t[::2]) - total, sum(t[1::2]) - total], N // 2 - 1
        chances = [(t[k] * others - excess[k % 2]) / (others * total) for k in range(N)]
    worst = int(np.argmin(chances))
    if chances[worst] < 0:
        raise NotApplicable(
            f"Singh's procedure would have to start at {frame.name(worst)} with probability "
            f"{num(chances[worst])}, which is negative. Use nearly even sizes, or Procedure 1."
        )
    return np.array(chances)
