"""Procedures 6 and 46: one draw with unequal probabilities, and the rest with equal ones."""

import numpy as np

from ...chance import Chance
from ...errors import NotApplicable
from ...frame import Frame
from ...laws.sum_of_weights import SumLaw
from ...numerics.arrays import Floats, without
from ...numerics.notation import frac, num, tex
from ...procedure import DRAW_BY_DRAW, Case, Option, Plan, never, procedure
from ..moves import draw_number, equal_rest, successive


def pips_numerators(frame: Frame, r: int = 1) -> tuple[list[int], int]:
    """q = ((N − r)π − (n − r))/(N − n) as whole numbers over one denominator, to keep zeros exact."""
    N, n, total = frame.N, frame.n, sum(frame.whole)
    return [(N - r) * n * size - (n - r) * total for size in frame.whole], (N - n) * total


def pips_weights(frame: Frame, r: int = 1) -> Floats:
    tops, bottom = pips_numerators(frame, r)
    return np.array([top / bottom for top in tops])


def opening_pi(frame: Frame, r: int, author: str) -> Floats:
    """What the first r draws must give each unit, if the others have equal probabilities."""
    pi, least = pips_weights(frame, r), int(frame.ascending[0])
    if pi[least] < 0:
        raise NotApplicable(
            f"{author}'s procedure needs every πk ≥ {num((frame.n - r) / (frame.N - r), 3)}, but "
            f"{frame.name(least)} has {num(frame.pi[least], 3)}. Use more even sizes, or Procedure 8."
        )
    return pi


@procedure(
    6,
    "midzuno",
    "Midzuno",
    DRAW_BY_DRAW,
    summary="The first draw carries all the inequality, and the rest are made with equal "
    "probabilities. Those alone give every unit a chance of (n − 1)/(N − 1), so no target may be smaller.",
    outline=(
        "Draw one unit with the working probabilities",
        "Draw the rest with equal probabilities",
    ),
    reference="Midzuno, reported by Horvitz and Thompson (1952)",
    applies="Every πk at least (n − 1)/(N − 1), which needs nearly even sizes.",
    general=False,
    example=Case("bueno-10", 3),
    breakdown=Case("book-4", 2),
    by_hand=True,
)
def midzuno(frame: Frame) -> Plan:
    N, n, q = frame.N, frame.n, opening_pi(frame, 1, "Midzuno")

    def run(chance: Chance) -> list[int]:
        first = chance.pick(
            q,
            line=1,
            lead="The first draw exaggerates the sizes, to make up for the equal draws after it",
            weight=lambda k: frac(rf"{N - 1} \times {tex(frame.pi[k])} - {n - 1}", f"{N} - {n}"),
            rule=lambda _: f"A unit's probability is ({N - 1} × {n}P − {n - 1})/{N - n}.",
        )
        return equal_rest(chance, [first], line=2)

    return Plan(SumLaw(q, n), run)


@procedure(
    46,
    "ikeda-midzuno",
    "Ikeda-Midzuno",
    DRAW_BY_DRAW,
    summary="One draw depends on size and the others do not. A sample's probability is then "
    "proportional to its total size, which makes the ratio estimator unbiased.",
    outline=(
        "Draw r units with equal probabilities",
        "Draw one by size, sharing out the size of those already drawn",
        "Draw the rest with equal probabilities",
    ),
    reference="Midzuno (1952)",
    strict=False,
    options=(Option("r", "Equal draws before the unequal one, r", 0, "whole"),),
    aims=never,
    keeps_zeros=True,
    estimator="ratio",
    by_hand=True,
)
def ikeda_midzuno(frame: Frame, r: int) -> Plan:
    if r >= frame.n:
        raise NotApplicable(
            f"r must leave one of the {frame.n} draws to size, but it is {r}. Use r ≤ {frame.n - 1}."
        )

    def run(chance: Chance) -> list[int]:
        drawn = successive(chance, np.ones(frame.N), r, line=1, how="made with equal probabilities")
        spent = float(frame.P[drawn].sum())
        unit = chance.pick(
            without(frame.P + spent / (frame.N - r), drawn),
            line=2,
            lead=f"{draw_number(drawn, frame.n)} is the one that depends on size",
            weight=lambda k: (
                f"{tex(frame.P[k])} + {frac(spent, frame.N - r)}"
                if r
                else frac(frame.size[k], frame.size.sum())
            ),
            rule=lambda _: (
                "Each unit has its share P"
                + (", plus an equal part of the shares of those already drawn." if r else ".")
            ),
        )
        return equal_rest(chance, [*drawn, unit], line=3)

    return Plan(SumLaw(frame.P, frame.n), run)
