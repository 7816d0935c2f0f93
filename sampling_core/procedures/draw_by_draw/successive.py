"""Successive draws with fixed weights: Procedures 4 and 7, and the two baselines."""

import numpy as np

from ... import limits
from ...chance import Chance
from ...frame import Frame
from ...laws.algorithms.working_probabilities import solve_working
from ...laws.poisson.order_sampling import SuccessiveLaw
from ...laws.sum_of_weights import SumLaw
from ...laws.with_replacement import ReplicatedLaw, single_draw
from ...numerics.arrays import Floats
from ...procedure import BY_NUMBERS, BY_RANDOM_ORDER, DRAW_BY_DRAW, Case, Plan, never, procedure
from ..moves import by_size, draw_number, equal_rest, show_convergence, successive
from ..order import smallest_keys

_MOST_SOLVED = 3_000


@procedure(
    4,
    "yates-grundy",
    "Yates-Grundy draw by draw",
    DRAW_BY_DRAW,
    summary="Each draw is proportional to size among the units left, as in numpy.random.choice with "
    "replace=False. Large units end up below their target and small ones above it, so it needs "
    "its own estimators: Raj's, Murthy's or Das's.",
    outline=("Draw in proportion to size among the units left, n times",),
    reference="Yates and Grundy (1953)",
    notes=(
        "The book gives πk and πkl for n = 2. We get them for any n from the equivalent "
        "ranking of exponential keys.",
    ),
    strict=False,
    aims=never,
    estimator="raj",
    special_estimators=("das", "raj", "murthy"),
)
def yates_grundy(frame: Frame) -> Plan:
    return Plan(SuccessiveLaw(frame.P, frame.n), lambda chance: by_size(chance, frame.n, line=1))


@procedure(
    7,
    "narain",
    "Narain",
    DRAW_BY_DRAW,
    summary="Successive draws as in Procedure 4, but in proportion to working probabilities that "
    "favour the large units just enough to give every unit its target.",
    outline=(
        "Solve for the working probabilities",
        "Draw in proportion to them among the units left, n times",
    ),
    reference="Narain (1951)",
    applies="Any sizes for n = 2, and up to 3,000 units for larger n.",
    notes=(
        "The book has no solution for n > 2. We find the weights numerically from the exact πk of Procedure 4.",
        "Equation (2.2.7) is garbled in our copy. It should read πI = wI + Σ wJ wI/(1 − wJ), over J ≠ I.",
    ),
    rao_factor=3 / 32,
    homework=Case("book-9", 2),
)
def narain(frame: Frame) -> Plan:
    if frame.n > 2:
        limits.require(
            frame.N,
            _MOST_SOLVED,
            "Narain's weights for n > 2 would need many integrals over {} units",
        )

    def achieved(w: Floats) -> Floats:
        if frame.n == 2 and w.max() < 0.9:
            return np.asarray(w * (1 + (w / (1 - w)).sum() - w / (1 - w)))
        return SuccessiveLaw(w, frame.n).inclusion()

    solution = solve_working(achieved, frame.pi, frame.P)

    def run(chance: Chance) -> list[int]:
        show_convergence(chance, solution)
        how = "proportional to the working probabilities of the units left"
        return successive(chance, solution.working, frame.n, line=2, how=how)

    return Plan(SuccessiveLaw(solution.working, frame.n), run)


@procedure(
    None,
    "srs",
    "Simple random sampling",
    DRAW_BY_DRAW,
    summary="Every sample of n units is equally likely, and size plays no part. It is the baseline "
    "against which design effects are measured.",
    outline=("Draw with equal probabilities among the units left, n times",),
    reference="The classical baseline",
    strict=False,
    aims=never,
    keeps_zeros=True,
    by_hand=True,
    ignores_size=True,
    rotation=BY_RANDOM_ORDER,
    options=(BY_NUMBERS,),
)
def simple_random(frame: Frame, by_numbers: bool) -> Plan:
    law = SumLaw(np.full(frame.N, 1 / frame.N), frame.n)
    if by_numbers:
        opening = "Each unit's key is its own random number. Every order of the keys is equally likely, whatever the sizes."
        return Plan(
            law,
            lambda chance: smallest_keys(chance, lambda X: X, lambda k, X: "X", opening, (1, 1, 1)),
        )
    return Plan(law, lambda chance: equal_rest(chance, [], line=1))


@procedure(
    None,
    "multinomial",
    "Multinomial sampling",
    DRAW_BY_DRAW,
    summary="Independent draws in proportion to size, with replacement. Its theory is the simplest "
    "of all, but a unit that comes up twice wastes a draw.",
    outline=("Draw in proportion to size from all the units, n times",),
    reference="Hansen and Hurwitz (1943)",
    strict=False,
    without_replacement=False,
    aims=never,
    estimator="hansen-hurwitz",
    example=Case("book-4", 3),
    by_hand=True,
)
def multinomial(frame: Frame) -> Plan:
    def run(chance: Chance) -> list[int]:
        drawn: list[int] = []
        for _ in range(frame.n):
            lead = (
                f"{draw_number(drawn, frame.n)} is proportional to size, with every unit put back"
            )
            drawn.append(chance.pick(frame.size, line=1, lead=lead))
        return drawn

    return Plan(ReplicatedLaw(single_draw(frame.P), frame.n), run)
