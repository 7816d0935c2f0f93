"""Procedures 12, 15 and 41: a known p(s), realised a unit at a time by conditional probabilities."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from ... import limits
from ...chance import ByHand, Chance
from ...frame import Frame
from ...laws.algorithms.linear_programme import matching_pairs
from ...laws.algorithms.poisson_binomial import Trials, centred
from ...laws.listed import ListedLaw
from ...laws.poisson.conditional_poisson import ProductLaw, conditional_poisson_weights
from ...laws.poisson.sampford import SampfordLaw
from ...numerics.arrays import Floats, Ints, scattered, without
from ...numerics.counting import unit_totals
from ...numerics.notation import counted, frac, num, tex
from ...procedure import BY_OVERSAMPLING, DRAW_BY_DRAW, Case, Option, Plan, procedure
from ..moves import by_size, draw_number, show_convergence, show_pairs
from ..pair_targets import checked_pairs


def conditional_draws(
    chance: Chance,
    count: int,
    given: Callable[[list[int]], Floats],
    *,
    line: int,
    rule: Callable[[list[int]], str],
    by_hand: Callable[[list[int], int], ByHand],
    goal: str = "the sample",
) -> list[int]:
    """`given(drawn)` is each unit's probability of being among the `count`, given those drawn.

    `rule(drawn)` tells a learner how to work that out, or is empty where nobody could by hand.
    `by_hand(drawn, k)` follows that rule for unit k.
    """
    drawn: list[int] = []

    def draw() -> int:
        inclusion, left = given(drawn), count - len(drawn)
        condition = ", given the units so far" if drawn else ""
        return chance.pick(
            inclusion / left,
            line=line,
            lead=f"{draw_number(drawn, chance.frame.n)} follows each unit's chance of being in {goal}{condition}",
            weight=lambda k: (
                frac(r"\pi(k \mid \text{drawn})", r"\text{draws left}")
                + " = "
                + frac(inclusion[k], left)
            ),
            rule=lambda k: (
                rule(drawn)
                or (
                    f"For {chance.frame.name(k)} that chance is {num(inclusion[k])}, to be shared evenly among {counted(left, 'open place')}."
                )
            ),
            by_hand=partial(by_hand, drawn),
        )

    for _ in range(count):
        drawn.append(draw())
    return drawn


_AT_FIRST = (
    "Before any draw that chance is the target nP, and it is shared evenly among the n places."
)
_MOST_LISTED = 12


@procedure(
    12,
    "durbin-sampford",
    "Durbin-Sampford",
    DRAW_BY_DRAW,
    summary="Sampford's design without rejection. The first n − 1 units are drawn by their exact "
    "conditional probabilities, and the last in proportion to size.",
    outline=(
        "Draw n − 1 units, so that a set has probability ∝ Πλ·(1 − ΣP), with λ = P/(1 − nP)",
        "Draw the last unit in proportion to size",
    ),
    reference="Sampford (1967)",
    notes=("The book spells it out for n = 4 only. This is the same rule for any n.",),
    equivalence="A",
    rao_factor=0.0,
)
def durbin_sampford(frame: Frame) -> Plan:
    pi, n = frame.pi, frame.n
    log_odds = np.log(pi / (1 - pi))

    def given(drawn: list[int]) -> Floats:
        # n(1 − ΣP) over n − 1 units is 1 + Σ(1 − π): a constant, and a mark on each unit.
        left = n - 1 - len(drawn)
        free = np.delete(np.arange(frame.N), drawn)
        p, q, _ = centred(log_odds[free], left)
        trials = Trials(p, q, left)
        each = (1 + (1 - pi[drawn]).sum()) * trials.each() + trials.each(p * (1 - pi[free]))
        return scattered(left * each / each.sum(), free, frame.N)

    def rule(drawn: list[int]) -> str:
        left, spare = n - 1 - len(drawn), 1 - frame.P[drawn].sum()
        lam = without(frame.P / (1 - pi), drawn)
        how = f"With λ = P/(1 − {n}P), a unit's weight is"
        if left == 1:
            return f"{how} λ({num(spare, 6)} − P), and the weights of the units left total {num(float(lam @ (spare - frame.P)), 6)}."
        if left > 2:
            return ""
        L, M = float(lam.sum()), float(lam @ frame.P)
        weights = lam * ((spare - frame.P) * (L - lam) - (M - lam * frame.P))
        return f"{how} λ[({num(spare, 6)} − P)({num(L, 6)} − λ) − ({num(M, 6)} − λP)], and the weights total {num(weights.sum(), 6)}."

    def by_hand(drawn: list[int], k: int) -> ByHand:
        left, spare = n - 1 - len(drawn), 1 - frame.P[drawn].sum()
        lam, P = without(frame.P / (1 - pi), drawn), frame.P[k]
        if left > 2:
            return ByHand()
        factor, working = spare - P, f"{tex(spare)} - {tex(P)}"
        if left == 2:
            L, M = float(lam.sum()), float(lam @ frame.P)
            factor = factor * (L - lam[k]) - (M - lam[k] * P)
            working = rf"({working}) \times ({tex(L, 6)} - {tex(lam[k])}) - ({tex(M, 6)} - {tex(lam[k])} \times {tex(P)})"
        rows = {"P": frame.P, "λ": lam}
        return ByHand(rows, rf"{tex(lam[k])} \times ({working})", lam[k] * factor)

    def run(chance: Chance) -> list[int]:
        drawn = conditional_draws(
            chance, n - 1, given, line=1, rule=rule, by_hand=by_hand, goal=f"the first {n - 1}"
        )
        return by_size(chance, 1, line=2, drawn=drawn)

    return Plan(SampfordLaw(pi, n), run)


@procedure(
    15,
    "carroll-hartley-draw",
    "Carroll-Hartley draw by draw",
    DRAW_BY_DRAW,
    summary="The conditional Poisson design of Procedure 14, drawn a unit at a time, so that no "
    "attempt is ever thrown away.",
    outline=(
        "Solve for the working probabilities",
        "Draw with each unit's conditional inclusion probability over the draws left, n times",
    ),
    reference="Carroll and Hartley (1964)",
    equivalence="B",
    rotation=BY_OVERSAMPLING,
    rao_factor=1 / 8,
)
def carroll_hartley_draw(frame: Frame) -> Plan:
    solution = conditional_poisson_weights(frame.pi, frame.n)

    def given(drawn: list[int]) -> Floats:
        free = np.delete(np.arange(frame.N), drawn)
        rest = ProductLaw(solution.working[free], frame.n - len(drawn))
        return scattered(rest.inclusion(), free, frame.N)

    def rule(drawn: list[int]) -> str:
        product = "A sample's probability is proportional to the product of its working probabilities w. So a unit left has the weight"
        rules = {1: f"{product} w.", 2: f"{product} w times the total w of the others left."}
        return rules.get(frame.n - len(drawn), "") if drawn else _AT_FIRST

    def by_hand(drawn: list[int], k: int) -> ByHand:
        w, left = without(solution.working, drawn), frame.n - len(drawn)
        if not drawn or left > 2:
            return ByHand()
        if left == 1:
            return ByHand(working=tex(w[k]), weight=w[k])
        working = rf"{tex(w[k])} \times ({tex(w.sum())} - {tex(w[k])})"
        return ByHand({f"w left (total {num(w.sum())})": w}, working, w[k] * (w.sum() - w[k]))

    def run(chance: Chance) -> list[int]:
        show_convergence(chance, solution)
        return conditional_draws(chance, frame.n, given, line=2, rule=rule, by_hand=by_hand)

    return Plan(ProductLaw(solution.working, frame.n), run)


@procedure(
    41,
    "mukhopadhyay",
    "Mukhopadhyay",
    DRAW_BY_DRAW,
    summary="A draw-by-draw selection that realises given πk and given πkl, by default Sampford's.",
    outline=(
        "Find sample probabilities that give the wanted πkl",
        "Draw with each unit's conditional inclusion probability over the draws left, n times",
    ),
    reference="Mukhopadhyay (1972)",
    applies="Up to 5,000 possible samples, and πkl that some design has.",
    notes=(
        "These are not Mukhopadhyay's own steps, which the book omits. We meet the same contract "
        "with a linear programme over all samples.",
        "The book gives two verdicts on whether it is generally applicable. We follow Section 3.3, "
        "which says that it is not: it fails for πkl that no design has.",
    ),
    options=(Option("joint", "Wanted πkl", "sampford", choices=("sampford",), takes_array=True),),
    least_n=2,
    example=Case((2, 3, 4, 5, 7, 9), 3),
    general=False,
)
def mukhopadhyay(frame: Frame, joint: str | ArrayLike) -> Plan:
    limits.require_subsets(frame.N, frame.n, 5_000)
    pairs = (
        SampfordLaw(frame.pi, frame.n).joint()
        if isinstance(joint, str)
        else checked_pairs(frame, joint)
    )
    samples, chances = matching_pairs(frame.pi, pairs, frame.n)

    def given(drawn: list[int]) -> Floats:
        reach = chances * (np.isin(samples, drawn).sum(axis=1) == len(drawn))
        return without(unit_totals(samples, frame.N, reach / reach.sum()), drawn)

    def holding(units: list[int]) -> Ints:
        return np.flatnonzero(np.isin(samples, units).sum(axis=1) == len(units))

    def by_hand(drawn: list[int], k: int) -> ByHand:
        if not drawn or len(holding(drawn)) > _MOST_LISTED:
            return ByHand()
        own = chances[holding([*drawn, k])]
        return ByHand(working=" + ".join(tex(p, 5) for p in own), weight=float(own.sum()))

    def rule(drawn: list[int]) -> str:
        possible = holding(drawn)
        if not drawn or len(possible) > _MOST_LISTED:
            return "" if drawn else _AT_FIRST
        listed = "; ".join(
            f"{frame.set_label(samples[s].tolist())} {num(chances[s], 5)}" for s in possible
        )
        return (
            f"The samples still possible, with their probabilities: {listed}. That chance is the unit's "
            f"share of their total, and it is shared evenly among {counted(frame.n - len(drawn), 'open place')}."
        )

    def run(chance: Chance) -> list[int]:
        show_pairs(
            chance,
            pairs,
            "Wanted πkl",
            sentence=f"A linear programme finds {len(samples):,} samples whose probabilities give exactly these πkl.",
            formula=rf"\textstyle\sum_{{s \ni k,l}} p(s) = \pi_{{kl}}, \quad \pi{frame.sub(0, 1)} = {tex(pairs[0, 1])}",
        )
        return conditional_draws(chance, frame.n, given, line=2, rule=rule, by_hand=by_hand)

    return Plan(ListedLaw(samples, chances, frame.N), run)
