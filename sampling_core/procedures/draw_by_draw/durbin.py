"""Procedures 9, 10 and 47: a first draw proportional to size, and later draws that depend on it."""

import numpy as np

from ...chance import ByHand, Chance
from ...errors import NotApplicable
from ...frame import Frame
from ...laws.draw_by_draw.durbin import DurbinLaw, find_breakdown, next_chances
from ...laws.listed import PairLaw, durbin_pairs
from ...numerics.arrays import Floats, Ints, normed, without
from ...numerics.notation import counted, frac, num, power_tex, tex
from ...procedure import DRAW_BY_DRAW, Case, Plan, procedure
from ..moves import draw_number, largest, show_groups

_FIRST = "The first draw is proportional to size"


def _durbin_draw(
    chance: Chance, before: Floats, last: int, *, line: int, lead: str
) -> tuple[int, Floats]:
    chances = next_chances(before[None], np.array([last]))[0]
    boost = 1 / (1 - 2 * before)
    weights, name = without(before * (boost + boost[last]), [last]), chance.frame.name

    def boost_of(k: int) -> str:
        return frac("1", rf"1 - 2 \times {tex(before[k])}")

    unit = chance.pick(
        weights,
        line=line,
        lead=lead,
        weight=lambda k: rf"{tex(before[k])}\left({boost_of(last)} + {boost_of(k)}\right)",
        rule=lambda k: (
            f"The weights are pJ(1/(1 − 2pI) + 1/(1 − 2pJ)), and they add up to {num(weights.sum())}. "
            f"Here pI is {num(before[last])} for {name(last)}, and pJ is {num(before[k])} for {name(k)}."
        ),
    )
    return unit, chances


@procedure(
    9,
    "durbin",
    "Durbin's Method I",
    DRAW_BY_DRAW,
    summary="Each draw's probabilities are built from the last draw's, so that every draw, seen on "
    "its own, is proportional to size. For n = 2 it has the same law as Brewer's procedure.",
    outline=(
        "Draw one unit in proportion to size",
        "After unit I, weight unit J by pJ(1/(1 − 2pI) + 1/(1 − 2pJ)), with the last draw's p, and draw",
    ),
    reference="Durbin (1967)",
    applies="Any sizes for n = 2. For larger n, no conditional probability may reach ½ before the last draw.",
    notes=(
        "It shares its law with Procedure 11 only for n = 2, although the book's Section 1.7.2 "
        "puts them in one class. We check every path for a breakdown before drawing.",
    ),
    general=False,
    equivalence="A for n = 2",
    example=Case("bueno-10", 3),
    breakdown=Case((75, 75) + (1,) * 100, 3),
    rao_factor=0.0,
)
def durbin(frame: Frame) -> Plan:
    if breakdown := find_breakdown(frame.P, frame.n):
        path, unit, p = breakdown
        raise NotApplicable(
            f"Durbin's Method I breaks down here: after {frame.name(*path)}, the conditional "
            f"probability of {frame.name(unit)} is {num(p, 3)}, and it must stay below ½ until "
            "the last draw. Use a smaller n, or Procedure 11."
        )

    def run(chance: Chance) -> list[int]:
        chances, drawn = frame.P, [chance.pick(frame.size, line=1, lead=_FIRST)]
        while len(drawn) < frame.n:
            lead = f"{draw_number(drawn, frame.n)} adjusts the last draw's probabilities for {frame.name(drawn[-1])}"
            unit, chances = _durbin_draw(chance, chances, drawn[-1], line=2, lead=lead)
            drawn.append(unit)
        return drawn

    return Plan(DurbinLaw(frame.P, frame.n), run)


def _group_ends(frame: Frame) -> Ints:
    sizes = [frame.whole[unit] for unit in frame.ascending]
    ends, total = [0], 0
    for place, size in enumerate(sizes):
        total += size
        if 2 * size < total:
            ends.append(place + 1)
            total = 0
    if ends[-1] < frame.N:
        while 2 * sizes[-1] >= sum(sizes[ends[-1] :]):
            ends.pop()
        ends.append(frame.N)
    return np.array(ends[1:])


@procedure(
    10,
    "durbin-grouped",
    "Durbin's grouped method",
    DRAW_BY_DRAW,
    summary="Two draws with replacement, except that a second draw in the same small group as the "
    "first is made again by Procedure 9. Most pairs keep the simple πkl = 2PkPl.",
    outline=(
        "Group the units so that none is half of its group",
        "Draw two units in proportion to size, with replacement",
        "If they share a group, redraw the second within it by Procedure 9",
    ),
    reference="Durbin (1967)",
    notes=(
        "Within a group of total share G, πkl is G² times Procedure 9's for that group alone; "
        "(2.2.11) in our copy does not give this.",
    ),
    pairs_only=True,
    example=Case("book-9", 2),
    special_estimators=("durbin",),
)
def durbin_grouped(frame: Frame) -> Plan:
    ends, P = _group_ends(frame), frame.P
    group = np.empty(frame.N, dtype=np.intp)
    group[frame.ascending] = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))

    def table() -> Floats:
        pairs = 2 * np.outer(P, P)
        for units in np.split(frame.ascending, ends[:-1]):
            pairs[np.ix_(units, units)] = P[units].sum() ** 2 * durbin_pairs(normed(P[units]))
        return pairs

    def run(chance: Chance) -> list[int]:
        sentence = f"Going up the sizes gives {counted(len(ends), 'group')}, with every unit under half of its group's total."
        show_groups(chance, frame.ascending, ends, sentence)
        first = chance.pick(frame.size, line=2, lead=_FIRST)
        same = group == group[first]
        lead = "The second draw is also proportional to size, and counts only if it is in another group"
        second = chance.pick(frame.size, line=2, lead=lead, keep=lambda k: not same[k])
        if same[second]:
            lead = "Both fell in one group, so the second is drawn again within it"
            second, _ = _durbin_draw(chance, normed(P * same), first, line=3, lead=lead)
        return [first, second]

    return Plan(PairLaw(frame.pi, table), run)


@procedure(
    47,
    "fuller",
    "Fuller's Scheme B",
    DRAW_BY_DRAW,
    summary="The second draw is chosen to keep every πkl nearly proportional to πkπl, which makes "
    "the Sen-Yates-Grundy variance estimator stable.",
    outline=(
        "Draw one unit in proportion to size",
        "Draw the second with Fuller's conditional probabilities",
    ),
    reference="Fuller (1971)",
    applies="n = 2, and the square of the largest share is under half of ΣP².",
    notes=(
        "Equation (2.2.46) is garbled in our copy. With S = ΣP², a = 1/(S − 2P²) and D = ΣP²a, we "
        "use P(J given I) = PJ + PI PJ²(aI + aJ)/(1 + D), which meets the targets.",
    ),
    pairs_only=True,
    general=False,
    example=Case("book-9", 2),
    breakdown=Case("book-4", 2),
)
def fuller(frame: Frame) -> Plan:
    P, top = frame.P, largest(frame)
    squares, total = sum(size**2 for size in frame.whole), sum(frame.whole)
    if 2 * frame.whole[top] ** 2 >= squares:
        raise NotApplicable(
            f"Fuller's Scheme B needs 2P² < ΣP² = {num(squares / total**2, 3)} for every unit, but "
            f"{frame.name(top)} has 2P² = {num(2 * P[top] ** 2, 3)}. Use more even sizes, or Procedure 8."
        )
    a = np.array([total**2 / (squares - 2 * size**2) for size in frame.whole])
    D = float(P**2 @ a)

    def run(chance: Chance) -> list[int]:
        i = chance.pick(frame.size, line=1, lead=_FIRST)
        j = chance.pick(
            without(P + P[i] * P**2 * (a[i] + a) / (1 + D), [i]),
            line=2,
            lead=f"The share of {frame.name(i)} is handed out to the others, mostly to the large ones",
            rule=lambda _: (
                "After unit I, unit J has probability PJ + PI·PJ²(aI + aJ)/(1 + D), where "
                f"a = 1/({num(squares / total**2)} − 2P²) and D = {num(D)}."
            ),
            weight=lambda k: (
                f"{tex(P[k])} + "
                + frac(
                    rf"{tex(P[i])} \times {power_tex(P[k], 2)}\,({tex(a[i])} + {tex(a[k])})",
                    f"1 + {tex(D)}",
                )
            ),
            by_hand=lambda _: ByHand({"P": P, "a": a}),
        )
        return [i, j]

    def table() -> Floats:
        return np.asarray(2 * np.outer(P, P) * (1 + np.outer(P, P) * np.add.outer(a, a) / (1 + D)))

    return Plan(PairLaw(frame.pi, table), run)
