"""Order sampling: sequential Poisson and Pareto."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ..chance import Chance
from ..frame import Frame
from ..laws.poisson.order_sampling import ParetoLaw, UniformOrderLaw
from ..numerics.arrays import Floats, odds_of
from ..numerics.notation import first_of, frac, num, tex
from ..procedure import BY_PERMANENT_NUMBERS, SEQUENTIAL_POISSON, Option, Plan, procedure
from ..stepping.steps import Keys

_COMMON = {
    "strict": False,
    "rotation": BY_PERMANENT_NUMBERS,
    "one_pass": True,
    "estimator": "nominal",
    "options": (Option("cutoff", "Take-all cut-off", 1.0, "number"),),
}
_RANK = ("Rank the units by key", "Take the n smallest")
_BY_SIZE = "Each unit's random number becomes a key, which tends to be smaller for a larger unit."


def smallest_keys(
    chance: Chance,
    key: Callable[[Floats], Floats],
    worked: Callable[[int, float], str],
    opening: str = _BY_SIZE,
    lines: tuple[int, int, int] = (1, 2, 3),
) -> list[int]:
    """`lines` are those of the outline that make the keys, rank them and take the smallest."""
    frame = chance.frame
    numbers = chance.numbers_for(range(frame.N))
    keys = key(numbers)
    order = np.argsort(keys, kind="stable")

    def formula(k: int) -> str:
        return rf"\xi{frame.sub(k)} = {worked(k, numbers[k])} = {tex(keys[k])}"

    chance.show(
        Keys(
            sentence=opening,
            formula=formula(0),
            line=lines[0],
            units=frame.positions,
            keys=keys,
            numbers=numbers,
            ranked=False,
        )
    )
    ranked = Keys(
        sentence="The units are ranked from the smallest key up.",
        formula=first_of(keys[order[:6]], 5, r" \le "),
        line=lines[1],
        units=frame.positions[order],
        keys=keys[order],
        numbers=numbers[order],
        ranked=True,
    )
    chance.show(ranked)
    drawn: list[int] = order[: frame.n].tolist()
    for rank, k in enumerate(drawn, 1):
        sentence = f"Rank {rank} of the {frame.n} wanted goes to {frame.name(k)}, with the key {num(keys[k])}."
        chance.show(
            replace(
                ranked,
                sentence=sentence,
                formula=formula(k),
                line=lines[2],
                added=frame.at([k]),
                taken=rank,
            )
        )
    return drawn


@procedure(
    None,
    "sequential-poisson",
    "Sequential Poisson",
    SEQUENTIAL_POISSON,
    summary="Each unit gets a random number X between 0 and 1, which is divided by P, its share of the total size. "
    "Poisson sampling takes the units with X/P below n; this takes the n units with the smallest "
    "X/P. The sample size is fixed and permanent random numbers still work, but πk only comes close to its target.",
    outline=("Give each unit a random number X and the key X/P", *_RANK),
    reference="Ohlsson (1998)",
    notes=(
        "Section 2.4 of the paper says to sort in descending order. The sample is the n smallest keys, as in its Definition 2.1.",
        "The paper simulates πk. We compute πk and πkl exactly, by an integral over the n-th smallest key.",
    ),
    by_hand=True,
    **_COMMON,
)
def sequential_poisson(frame: Frame, cutoff: float) -> Plan:
    return Plan(
        UniformOrderLaw(frame.pi, frame.n),
        lambda chance: smallest_keys(
            chance, lambda X: X / frame.P, lambda k, X: frac(X, frame.P[k])
        ),
    )


@procedure(
    None,
    "pareto",
    "Pareto sampling",
    SEQUENTIAL_POISSON,
    summary="Sequential Poisson sampling with odds in place of probabilities. Its πk come closer to "
    "their targets, above all for the largest units.",
    outline=("Give each unit a random number X and the key X(1 − π)/(π(1 − X))", *_RANK),
    reference="Rosén (1997), as described in Bueno (2014)",
    **_COMMON,
)
def pareto(frame: Frame, cutoff: float) -> Plan:
    pi = frame.pi

    def worked(k: int, X: float) -> str:
        return frac(rf"{tex(X)} \times {tex(1 - pi[k])}", rf"{tex(pi[k])} \times {tex(1 - X)}")

    return Plan(
        ParetoLaw(odds_of(pi), frame.n),
        lambda chance: smallest_keys(chance, lambda X: X * (1 - pi) / (pi * (1 - X)), worked),
    )
