"""Procedures 8 and 44: Brewer's weights, for the whole sample or for its first pair."""

from ...chance import ByHand, Chance
from ...frame import Frame
from ...laws.draw_by_draw.brewer import BrewerLaw
from ...laws.draw_by_draw.midzuno import PairThenEqualLaw
from ...numerics.arrays import Floats, normed, without
from ...numerics.notation import frac, num, tex
from ...procedure import BY_OVERSAMPLING, DRAW_BY_DRAW, Case, Plan, procedure
from ..moves import draw_number, equal_rest, largest, show_weights
from .midzuno import opening_pi


def _brewer_draws(
    chance: Chance, sizes: Floats, what: str, count: int, lines: tuple[int, int]
) -> list[int]:
    drawn: list[int] = []

    def draw(left: int) -> int:
        open_sizes, number = without(sizes, drawn), draw_number(drawn, chance.frame.n)
        if left == 1:
            lead = f"{number} needs no boost, so it is proportional to {what} among the units left"
            return chance.pick(open_sizes, line=lines[1], lead=lead)
        p = normed(open_sizes)
        return chance.pick(
            p * (1 - p) / (1 - left * p),
            line=lines[0],
            lead=f"{number} boosts the large units, with r = {left} draws to go",
            weight=lambda k: (
                r"\frac{P(1-P)}{1-rP} = "
                + frac(rf"{tex(p[k])} \times (1 - {tex(p[k])})", rf"1 - {left} \times {tex(p[k])}")
            ),
            rule=lambda _: (
                f"The weights are P(1 − P)/(1 − rP), where P is now a unit's {what} over the total for the units left."
            ),
            by_hand=lambda _: ByHand(
                {
                    f"Still in play (total {num(open_sizes.sum())})": open_sizes,
                    "P: share of that total": p,
                }
            ),
        )

    for left in range(count, 0, -1):
        drawn.append(draw(left))
    return drawn


@procedure(
    8,
    "brewer",
    "Brewer",
    DRAW_BY_DRAW,
    summary="Drawing in proportion to size short-changes the large units, because they cannot be "
    "drawn twice. Brewer boosts them at every draw but the last, by exactly enough, with no "
    "iteration and no rejection.",
    outline=(
        "With r > 1 draws to go, draw with weights P(1 − P)/(1 − rP), where P is a share of the size left",
        "Make the last draw in proportion to size",
    ),
    reference="Brewer (1963, 1975)",
    notes=(
        "The share P has to be worked out anew at each draw, among the units not yet drawn. The book does not say so, and "
        "without it πk is wrong for n ≥ 3.",
    ),
    equivalence="A for n = 2",
    rotation=BY_OVERSAMPLING,
    rao_factor=0.0,
    opens_family=True,
)
def brewer(frame: Frame) -> Plan:
    return Plan(
        BrewerLaw(frame.pi, frame.n),
        lambda chance: _brewer_draws(chance, frame.size, "size", frame.n, (1, 2)),
    )


@procedure(
    44,
    "chaudhuri",
    "Chaudhuri",
    DRAW_BY_DRAW,
    summary="The first two draws carry all the inequality, and the rest are made with equal "
    "probabilities. It is Midzuno's idea with a pair in place of one unit.",
    outline=(
        "Work out the pair's inclusion probabilities π**",
        "Draw the pair by Brewer's procedure",
        "Draw the rest with equal probabilities",
    ),
    reference="Chaudhuri (1976)",
    applies="Every πk at least (n − 2)/(N − 2).",
    notes=(
        "The book asks for πk > (n − 1)/(N − 1). It is enough that no π** is negative, which is weaker.",
    ),
    general=False,
    least_n=2,
    example=Case("bueno-10", 4),
    breakdown=Case("book-9", 3),
)
def chaudhuri(frame: Frame) -> Plan:
    N, n, top = frame.N, frame.n, largest(frame)
    pair_pi = opening_pi(frame, 2, "Chaudhuri")

    def run(chance: Chance) -> list[int]:
        worked = frac(rf"{N - 2} \times {tex(frame.pi[top])} - {n - 2}", f"{N} - {n}")
        show_weights(
            chance,
            pair_pi / 2,
            "Share of the pair, π**/2",
            sentence="The first pair gets more unequal probabilities, to make up for the equal draws after it.",
            formula=rf"\pi^{{**}}{frame.sub(top)} = {worked} = {tex(pair_pi[top])}",
        )
        return equal_rest(chance, _brewer_draws(chance, pair_pi, "π**", 2, (2, 2)), line=3)

    return Plan(PairThenEqualLaw(pair_pi, n), run)
