"""Procedures 27, 38 and 39: each unit's own random number against its threshold."""

from dataclasses import replace

import numpy as np

from ...chance import Chance, Rejective, Verdict
from ...frame import Frame
from ...laws.algorithms.working_probabilities import Solution
from ...laws.poisson.poisson import CollocatedLaw, PoissonLaw
from ...numerics.arrays import Floats
from ...numerics.notation import frac, num, tex
from ...procedure import BY_PERMANENT_NUMBERS, OTHERS, Case, Plan, procedure
from ...stepping.steps import Thresholds
from ..moves import random_order, show_convergence

_EVERY_UNIT_SHOWN = 30
_BLOCKS = 10
_COMMON = {
    "fixed_size": False,
    "rotation": BY_PERMANENT_NUMBERS,
    "one_pass": True,
    "estimator": "poisson-ratio",
    "special_estimators": ("poisson-ratio",),
}


def _trials(chance: Chance, thresholds: Floats, *, line: int) -> list[int]:
    frame = chance.frame
    stride = 1 if frame.N <= _EVERY_UNIT_SHOWN else -(-frame.N // _BLOCKS)
    numbers, drawn = np.empty(frame.N), []
    for start in range(0, frame.N, stride):
        stop = min(start + stride, frame.N)
        numbers[start:stop] = chance.numbers_for(range(start, stop), thresholds[start:stop])
        taken = (start + np.flatnonzero(numbers[start:stop] < thresholds[start:stop])).tolist()
        drawn += taken
        if not chance.recording:
            continue
        k = taken[0] if taken else start
        if stride == 1:
            verdict = (
                "below its threshold, so it is taken"
                if taken
                else "not below its threshold, so it is left"
            )
            sentence = f"The random number of {frame.name(k)} is {num(numbers[k])}: {verdict}."
        else:
            sentence = f"The next {stop - start:,} units each get a random number, which selects {frame.name(*taken)}."
        chance.show(
            Thresholds(
                sentence=sentence,
                formula=rf"X{frame.sub(k)} = {tex(numbers[k])} {'<' if taken else '≥'} {tex(thresholds[k])}",
                line=line,
                added=frame.at(taken),
                units=frame.positions,
                thresholds=thresholds,
                numbers=numbers[:stop],
            )
        )
    return drawn


@procedure(
    27,
    "poisson",
    "Poisson sampling",
    OTHERS,
    summary="Every unit is taken or left on its own, with its target as its probability. Nothing is "
    "simpler, and keeping each unit's random number coordinates samples over time. The sample "
    "size is random, and can be zero.",
    outline=("Give each unit a random number, and take it if that is below its πk",),
    reference="Hájek (1964)",
    by_hand=True,
    **_COMMON,
)
def poisson(frame: Frame) -> Plan:
    return Plan(PoissonLaw(frame.pi, frame.n), lambda chance: _trials(chance, frame.pi, line=1))


@procedure(
    38,
    "modified-poisson",
    "Modified Poisson sampling",
    OTHERS,
    summary="Poisson sampling that starts again if the sample is empty. The thresholds are lowered a "
    "little, to allow for the second chances.",
    outline=(
        "Solve for P₀, the chance of an empty attempt",
        "Take each unit whose random number is below πk(1 − P₀)",
        "If the sample is empty, start again",
    ),
    reference="Ogus and Clark (1971)",
    applies="Any sizes, with n above 1.",
    least_n=2,
    example=Case("book-9", 2),
    **_COMMON,
)
def modified_poisson(frame: Frame) -> Plan:
    solution, empty = Solution([], []), 0.0
    # With n ≥ 2, each round leaves less than half of the error.
    while not solution.errors or (solution.errors[-1] > 1e-15 and len(solution.errors) < 60):
        solution.history.append(frame.pi * (1 - empty))
        empty = float(np.exp(np.log1p(-solution.working).sum()))
        solution.errors.append(float(np.abs(solution.working / (1 - empty) - frame.pi).max()))

    def run(chance: Chance) -> list[int]:
        def attempt(_: int) -> Verdict:
            units = _trials(chance, solution.working, line=2)
            return Verdict(units, "" if units else "it is empty")

        show_convergence(chance, solution, "they allow for the attempts that come out empty")
        return chance.until_accepted(
            Rejective(attempt, lambda _: 1 - empty, f"1 - {tex(empty)}", 3)
        )

    return Plan(PoissonLaw(solution.working, frame.n, non_empty=True), run)


@procedure(
    39,
    "collocated",
    "Collocated sampling",
    OTHERS,
    summary="Poisson sampling with random numbers that are evenly spaced: only their order and a "
    "common shift are random. The sample size varies much less.",
    outline=(
        "Put the units in random order",
        "Draw θ, and give the unit of rank L the number (L − 1 + θ)/N",
        "Take each unit whose number is below its πk",
    ),
    reference="Brewer, Early and Hanif (1980)",
    **_COMMON,
)
def collocated(frame: Frame) -> Plan:
    law = CollocatedLaw(frame.whole, frame.n)

    def run(chance: Chance) -> list[int]:
        ranks = np.argsort(random_order(chance))
        theta = chance.point(lambda: law.fraction)
        numbers = (ranks + theta) / frame.N
        drawn = np.flatnonzero(law.selected(ranks, theta)).tolist()
        k = drawn[0] if drawn else 0
        spaced = Thresholds(
            sentence=f"With θ = {num(theta)}, the ranks become {frame.N:,} evenly spaced random numbers.",
            formula=f"X{frame.sub(k)} = {frac(f'{ranks[k] + 1} - 1 + {tex(theta)}', frame.N)} = {tex(numbers[k])}",
            line=2,
            units=frame.positions,
            thresholds=frame.pi,
            numbers=numbers,
        )
        chance.show(spaced)
        sentence = f"A number below its threshold selects {frame.name(*drawn)}."
        formula = f"X{frame.sub(k)} = {tex(numbers[k])} {'<' if drawn else '≥'} {tex(frame.pi[k])}"
        chance.show(
            replace(spaced, sentence=sentence, formula=formula, line=3, added=frame.at(drawn))
        )
        return list(drawn)

    return Plan(law, run)
