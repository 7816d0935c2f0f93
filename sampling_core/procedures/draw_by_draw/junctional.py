"""Procedures 21 to 24: independent draws, in which a unit counts once however often it comes up."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ... import limits
from ...chance import Chance
from ...frame import Frame
from ...laws.with_replacement import Replicate, UnionLaw
from ...numerics.arrays import Floats
from ...numerics.notation import counted, frac, num, tex
from ...procedure import DRAW_BY_DRAW, Case, Plan, procedure
from ...stepping.steps import Junctions
from ..moves import largest, show_weights

_ROUNDING = 1e-14
_POUR = "Pour them, in frame order, into draws that each hold probability 1"
_DRAW = "Make each draw independently; a unit counts once"

_Rule = Callable[[int, int], tuple[str, str]]
"""For a draw and a unit, by their numbers: how to find the unit's probability, and the same in LaTeX."""


def _poured(targets: Floats) -> list[Replicate]:
    """A unit that overflows a draw gets enough of the next to be selected at least once as wanted."""
    rounds, first, filled = [], 0, 0.0
    chances: list[float] = []
    for unit, target in enumerate(targets.tolist()):
        room = 1 - filled
        if target > room + _ROUNDING:
            split = room > _ROUNDING
            rounds.append(Replicate(first, np.array(chances + ([room] if split else []))))
            target = (target - room) / filled if split else target
            first, filled, chances = unit, 0.0, []
        chances.append(target)
        filled += target
    return [*rounds, Replicate(first, np.array(chances))]


def _show_pouring(chance: Chance, rounds: list[Replicate], targets: Floats, *, line: int) -> None:
    frame = chance.frame
    split = [(a, b) for a, b in pairwise(rounds) if a.span.stop > b.first]
    sentence = f"The probabilities fill {counted(len(rounds), 'draw')}"
    if split:
        before, after = split[0]
        unit, room = after.first, before.chances[-1]
        sentence += f"; a junctional unit, such as {frame.name(unit)}, is split between two."
        worked = frac(f"{tex(targets[unit])} - {tex(room)}", f"1 - {tex(room)}")
        formula = rf"\text{{second share}}{frame.sub(unit)} = {worked} = {tex(after.chances[0])}"
    else:
        sentence = f"{sentence}, and no unit is split."
        formula = rf"\textstyle\sum p = {tex(targets.sum())}"
    draws = [(frame.positions[one.span], one.chances) for one in rounds]
    chance.show(Junctions(sentence=sentence, formula=formula, line=line, draws=draws))


def _pouring_rule(frame: Frame, rounds: list[Replicate], targets: Floats, first: int = 0) -> _Rule:
    """`first` is the number of the draw at which the rounds begin. They may then repeat."""

    def rule(number: int, unit: int) -> tuple[str, str]:
        place = (number - first) % len(rounds)
        one = rounds[place]
        need = f"From the pouring, {frame.name(unit)} needs a chance of {num(targets[unit])}"
        if place and unit < rounds[place - 1].span.stop:
            had = rounds[place - 1].chances[-1]
            return (
                f"{need} of coming up in this draw or the one before, where it had {num(had)}.",
                frac(f"{tex(targets[unit])} - {tex(had)}", f"1 - {tex(had)}"),
            )
        filled = one.chances[: unit - one.first].sum()
        return (
            f"{need}, and it gets as much of that as fits: the units before it fill {num(filled)} of this draw.",
            rf"\min({tex(targets[unit])},\ 1 - {tex(filled)})",
        )

    return rule


def _draw_rounds(
    chance: Chance,
    law: UnionLaw,
    numbers: range,
    drawn: list[int],
    *,
    line: int,
    how: str = "is among its own units",
    rule: _Rule | None = None,
) -> list[int]:
    def draw(number: int) -> int:
        one = law.round_at(number)
        return chance.pick(
            one.spread(law.N),
            line=line,
            lead=f"Draw {number + 1} of {law.count} {how}",
            weight=(lambda k: rule(number, k)[1]) if rule else None,
            rule=(lambda k: rule(number, k)[0]) if rule else None,
            spare=one.spare,
            keep=lambda k: k not in drawn,
        )

    for number in numbers:
        if (unit := draw(number)) < law.N and unit not in drawn:
            drawn.append(unit)
    return drawn


def _union(frame: Frame, rounds: list[Replicate]) -> UnionLaw:
    return UnionLaw(frame.N, frame.n, len(rounds), rounds.__getitem__)


@procedure(
    21,
    "junctional",
    "Hanurav's simple junctional",
    DRAW_BY_DRAW,
    summary="The list is cut into stretches that each hold probability 1, and one unit is drawn from "
    "each. A unit on a junction belongs to two draws and may win both, so the sample size varies.",
    outline=("Pour the πk, in frame order, into draws that each hold probability 1", _DRAW),
    reference="Hanurav (1962)",
    fixed_size=False,
    zero_pair=Case("book-4", 2),
    follows_list=True,
)
def simple(frame: Frame) -> Plan:
    rounds = _poured(frame.pi)
    law = _union(frame, rounds)

    def run(chance: Chance) -> list[int]:
        _show_pouring(chance, rounds, frame.pi, line=1)
        return _draw_rounds(
            chance, law, range(law.count), [], line=2, rule=_pouring_rule(frame, rounds, frame.pi)
        )

    return Plan(law, run)


@procedure(
    22,
    "modified-junctional",
    "Hanurav's modified junctional",
    DRAW_BY_DRAW,
    summary="One draw from the whole population comes before the junctional draws. That lets every "
    "pair meet, although neighbours meet only rarely.",
    outline=(
        "Draw one unit from all, in proportion to size",
        "Work out the probabilities δ that are still owed. " + _POUR,
        _DRAW,
    ),
    reference="Hanurav (1962)",
    notes=(
        "Equation (2.2.33) has lost a division in our copy. It should read δ = π(1 − 1/n)/(1 − π/n).",
    ),
    fixed_size=False,
    least_n=2,
    follows_list=True,
)
def modified(frame: Frame) -> Plan:
    owed = frame.pi * (1 - 1 / frame.n) / (1 - frame.P)
    rounds = _poured(owed)
    law = _union(frame, [Replicate(0, frame.P), *rounds])

    def run(chance: Chance) -> list[int]:
        drawn = _draw_rounds(chance, law, range(1), [], line=1, how="is proportional to size")
        _show_pouring(chance, rounds, owed, line=2)
        return _draw_rounds(
            chance,
            law,
            range(1, law.count),
            drawn,
            line=3,
            rule=_pouring_rule(frame, rounds, owed, first=1),
        )

    return Plan(law, run)


@procedure(
    23,
    "double-junctional",
    "Hanurav's double junctional",
    DRAW_BY_DRAW,
    summary="Two independent junctional samples are drawn with reduced probabilities, and a unit is "
    "in the sample if it is in either. Every pair can then meet.",
    outline=(
        "Reduce each probability to π′ = 1 − √(1 − π)",
        _POUR,
        "Make the draws for the first subsample",
        "Make them again for the second; a unit counts once",
    ),
    reference="Hanurav (1962)",
    fixed_size=False,
    follows_list=True,
)
def double(frame: Frame) -> Plan:
    reduced, top = frame.pi / (1 + np.sqrt(1 - frame.pi)), largest(frame)
    rounds = _poured(reduced)
    law, rule = _union(frame, rounds * 2), _pouring_rule(frame, rounds, reduced)

    def run(chance: Chance) -> list[int]:
        show_weights(
            chance,
            reduced,
            "Probability in each subsample, π′",
            sentence="Each unit gets two independent chances, which together make up its target.",
            formula=rf"\pi'{frame.sub(top)} = 1 - \sqrt{{1 - {tex(frame.pi[top])}}} = {tex(reduced[top])}",
        )
        _show_pouring(chance, rounds, reduced, line=2)
        drawn = _draw_rounds(
            chance, law, range(len(rounds)), [], line=3, how="is for the first subsample", rule=rule
        )
        return _draw_rounds(
            chance,
            law,
            range(len(rounds), law.count),
            drawn,
            line=4,
            how="is for the second subsample",
            rule=rule,
        )

    return Plan(law, run)


@procedure(
    24,
    "hanurav-sequential",
    "Hanurav's sequential",
    DRAW_BY_DRAW,
    summary="Independent draws from the whole population, weighted so that after every draw each "
    "unit's chance of having come up is proportional to its size. It can stop after any draw.",
    outline=("With K units expected so far, draw in proportion to P/(1 − KP), until K reaches n",),
    reference="Hanurav (1962)",
    notes=(
        "We cut the last increase of K short so that K ends at n. That draw may select nothing.",
    ),
    fixed_size=False,
)
def sequential(frame: Frame) -> Plan:
    P, K = frame.P, [0.0]
    limits.require(
        frame.N * frame.n, 30_000_000, "Setting up the draws needs a sum of over {} terms"
    )
    while K[-1] < frame.n:
        reached = K[-1] + 1 / float((P / (1 - K[-1] * P)).sum())
        K.append(frame.n if reached > frame.n * (1 - 1e-15) else reached)
    law = UnionLaw(
        frame.N, frame.n, len(K) - 1, lambda r: Replicate(0, P * (K[r + 1] - K[r]) / (1 - K[r] * P))
    )

    def rule(r: int, k: int) -> tuple[str, str]:
        working = frac(
            rf"{tex(P[k])}\,({tex(K[r + 1])} - {tex(K[r])})", rf"1 - {tex(K[r])} \times {tex(P[k])}"
        )
        words = f"It takes K from {num(K[r])} to {num(K[r + 1])}, and a unit's probability is that rise times P/(1 − KP), with K as it was."
        return words, working

    how = "is among all the units, and a unit counts once"
    return Plan(
        law,
        lambda chance: _draw_rounds(chance, law, range(law.count), [], line=1, how=how, rule=rule),
    )
