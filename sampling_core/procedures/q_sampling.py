"""Bueno's q-sampling: p(s) proportional to the sum of q over the sample."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ..chance import ByHand, Chance
from ..errors import BadInput, NotApplicable
from ..frame import Frame
from ..laws.sum_of_weights import SumLaw
from ..numerics.arrays import Floats
from ..numerics.checks import finite_vector
from ..numerics.notation import num, signed_tex, tex
from ..procedure import Q_SAMPLING, Case, Option, Plan, procedure
from .draw_by_draw.conditional import conditional_draws
from .draw_by_draw.midzuno import pips_numerators, pips_weights
from .moves import show_weights

SETTINGS = ("proportional", "equal", "pips")
_LARGEST_Q = 1e100  # any larger, and their sum could overflow


@procedure(
    None,
    "q-sampling",
    "q-sampling",
    Q_SAMPLING,
    summary="Each unit has a value q, and a sample's probability is proportional to the sum of its q. "
    "Inclusion probabilities of every order have simple formulas, and Σy/Σq is unbiased. Equal q is "
    "simple random sampling, and q proportional to size is the design of Procedures 45 and 46.",
    outline=(
        "Set the q, which sum to 1",
        "Draw with each unit's conditional inclusion probability over the draws left, n times",
    ),
    reference="Bueno (2014)",
    applies="Some q may be negative, but the n smallest must have a positive sum. The πps setting "
    "meets this only for nearly even sizes.",
    notes=("In the thesis's Example 1, 0.2889 is a misprint for the 0.2899 of its Table 1.",),
    strict=False,
    options=(
        Option(
            "q",
            "q values",
            "proportional",
            choices=SETTINGS,
            takes_array=True,
            one_for_each_unit=True,
        ),
    ),
    aims=lambda options: isinstance(options["q"], str) and options["q"] == "pips",
    keeps_zeros=True,
    estimator="ratio",
    example=Case("bueno-10", 4, {"q": "pips"}),
    breakdown=Case("book-9", 3, {"q": "pips"}),
)
def q_sampling(frame: Frame, q: str | ArrayLike) -> Plan:
    values = _setting(frame, q) if isinstance(q, str) else _callers(frame, q)
    law = SumLaw(values, frame.n)

    def rule(drawn: list[int]) -> str:
        return (
            f"A unit left has the weight {frame.N - frame.n} × (its q + the q of those drawn) + "
            f"{frame.n - len(drawn) - 1}. Divide it by the total of all such weights."
        )

    def by_hand(drawn: list[int], k: int) -> ByHand:
        own, others, more = values[[k, *drawn]], frame.N - frame.n, frame.n - len(drawn) - 1
        working = rf"{others} \times ({' + '.join(map(signed_tex, own))}) + {more}"
        return ByHand(working=working, weight=others * float(own.sum()) + more)

    def run(chance: Chance) -> list[int]:
        show_weights(
            chance,
            values,
            "q",
            sentence="Each unit has its q, and a sample's probability will be proportional to the sum of its q.",
            formula=rf"p(s) = \textstyle\sum_s q \Big/ \binom{{{frame.N - 1}}}{{{frame.n - 1}}}, \quad "
            rf"\min_s \sum_s q = {tex(np.sort(values)[: frame.n].sum())}",
        )
        return conditional_draws(chance, frame.n, law.given, line=2, rule=rule, by_hand=by_hand)

    return Plan(law, run, q=values)


def _setting(frame: Frame, setting: str) -> Floats:
    if setting != "pips":
        return frame.P if setting == "proportional" else np.full(frame.N, 1 / frame.N)
    N, n = frame.N, frame.n
    if sum(sorted(pips_numerators(frame)[0])[:n]) <= 0:
        raise NotApplicable(
            f"The πps setting needs the {n} smallest πk to sum to more than {num(n * (n - 1) / (N - 1))} "
            f"(condition 28), but they sum to {num(np.sort(frame.pi)[:n].sum())}. Use more even sizes, "
            "proportional q, or Procedure 8."
        )
    return pips_weights(frame)


def _callers(frame: Frame, q: ArrayLike) -> Floats:
    values = finite_vector(q, "q")
    if len(values) != len(frame.population):
        raise BadInput(
            f"There are {len(frame.population):,} units but {len(values):,} q values. Give one for each unit."
        )
    if len(values) != frame.N:
        raise BadInput(
            "Your own q covers every unit, so it cannot be used with take_all=True, certain_from, strata or stages."
        )
    for k in np.flatnonzero(np.abs(values) > _LARGEST_Q)[:1]:
        raise BadInput(
            f"The q of unit {k + 1} is {values[k]:g}, which is too large for q values that sum to 1. "
            "Divide them by their sum."
        )
    if abs(math.fsum(values) - 1) > 1e-9:
        raise BadInput(
            f"The q values must sum to 1, but they sum to {num(math.fsum(values), 10)}. Divide them by their sum."
        )
    least = math.fsum(np.sort(values)[: frame.n])
    if least <= 1e-15 * np.abs(np.sort(values)[: frame.n]).sum():
        raise NotApplicable(
            f"The {frame.n} smallest q must have a positive sum (condition 23), but it is "
            f"{num(round(least, 15))}. Raise the smallest q, or use a larger n."
        )
    return values[frame.positions] / math.fsum(values)
