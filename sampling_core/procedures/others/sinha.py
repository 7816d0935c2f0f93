"""Procedures 42 and 43: a sample space worked out from wanted πkl."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ... import limits
from ...chance import Chance
from ...errors import NotApplicable
from ...frame import Frame
from ...laws.algorithms.subsets import all_subsets
from ...laws.draw_by_draw.midzuno import pair_expansion
from ...laws.joint_approximations import approximate_joint
from ...laws.listed import ListedLaw
from ...numerics.arrays import Floats, Ints
from ...numerics.notation import num, signed_tex, tex
from ...procedure import BY_OVERSAMPLING, OTHERS, Case, Option, Plan, procedure
from ..moves import list_and_pick, show_pairs
from ..pair_targets import checked_pairs, feasible

_ROUNDING = 1e-14
_FORMULAS = {"durbin": "knottnerus", "quadratic": "quadratic", "series": "series"}
_COMMON: dict[str, Any] = {
    "reference": "Sinha (1973)",
    "applies": "n from 2 to N − 2, up to 200,000 possible samples, and πkl that leave no sample negative.",
    "notes": (
        "The book says that negative terms always cancel. They do not: sizes 1, 2, 4, 7, 9, 10 with "
        "n = 3 give one sample the probability −0.039. We refuse such cases.",
        "The wanted πkl are by default (2.2.9) times n(n − 1)/2. 'quadratic' is (3.7.2), whose printed "
        "constants are n/(n − 1) times too large, and 'series' is (3.7.3), which needs the two largest sizes to be equal.",
    ),
    "general": False,
    "rotation": BY_OVERSAMPLING,
    "options": (
        Option("joint", "Wanted πkl", "durbin", choices=tuple(_FORMULAS), takes_array=True),
    ),
    "least_n": 2,
    "example": Case((5, 6, 7, 8, 9, 10), 3),
    "breakdown": Case((1, 2, 4, 7, 9, 10), 3),
}


def _wanted(frame: Frame, joint: str | ArrayLike) -> Floats:
    if frame.n > frame.N - 2:
        raise NotApplicable(
            f"Sinha's procedures need n ≤ N − 2, but {frame.n} of {frame.N} units are to be drawn. "
            "Use a smaller n, or Procedure 11."
        )
    limits.require_subsets(frame.N, frame.n)
    if isinstance(joint, str):
        return feasible(frame, approximate_joint(frame.pi, _FORMULAS[joint]))
    return checked_pairs(frame, joint)


def _sum_over_pairs(values: Floats, samples: Ints) -> Floats:
    total = np.zeros(len(samples))
    for column in range(1, samples.shape[1]):
        total += values[samples[:, :column], samples[:, column, None]].sum(axis=1)
    return total


def _reduced(frame: Frame, pairs: Floats) -> tuple[Floats, Ints, Floats]:
    """The signed π** of pairs, and the samples that they give a positive probability."""
    N, n = frame.N, frame.n
    single = ((N - 2) * frame.pi - (n - 2)) / (N - n)
    neither, one, both = pair_expansion(N, n)
    signed = (pairs - neither - one * np.add.outer(single, single)) / both
    samples = all_subsets(N, n)
    chances = _sum_over_pairs(signed, samples) / math.comb(N - 2, n - 2)
    if chances.min() < -_ROUNDING:
        raise NotApplicable(
            f"Sinha's procedures give the sample {frame.set_label(samples[chances.argmin()])} the "
            f"probability {num(chances.min(), 2)}, which is negative. Use more even sizes, or Procedure 11."
        )
    return signed, samples[chances > 0], chances[chances > 0]


@procedure(
    42,
    "sinha-extension",
    "Sinha's extension",
    OTHERS,
    summary="The wanted πkl are scaled up to a design of N − 2 units, where a sample is just the pair "
    "left out. Subsampling that at random gives a design of n units with exactly the wanted πkl.",
    outline=(
        "Work out each pair's chance of being left out of N − 2 units",
        "Add up, for each sample, the pairs outside it",
        "Select one sample from the list",
    ),
    **_COMMON,
)
def extension(frame: Frame, joint: str | ArrayLike) -> Plan:
    N, n, pairs = frame.N, frame.n, _wanted(frame, joint)
    _, samples, chances = _reduced(frame, pairs)
    single, double = frame.pi * (N - 2) / n, pairs * (N - 2) * (N - 3) / (n * (n - 1))
    left_out = (1 + double - np.add.outer(single, single)) * (1 - np.eye(N))
    outside = (
        left_out.sum() / 2
        - left_out.sum(axis=1)[samples].sum(axis=1)
        + _sum_over_pairs(left_out, samples)
    )
    # `_reduced` has shown these to be positive, so a negative one is the rounding of a tiny one.
    own = np.where(outside > 0, outside / math.comb(N - 2, n), chances)

    def run(chance: Chance) -> list[int]:
        show_pairs(
            chance,
            left_out,
            "Chance of being left out",
            sentence=f"In a design of {N - 2} units, each pair has this chance of being the one left out; some may be negative.",
            formula=rf"1 + \pi^*{frame.sub(0, 1)} - \pi^*{frame.sub(0)} - \pi^*{frame.sub(1)} = "
            f"1 + {tex(double[0, 1])} - {tex(single[0])} - {tex(single[1])} = {tex(left_out[0, 1])}",
        )
        sentence = f"Subsampling {n} of the {N - 2} at random gives each sample its probability."
        return list_and_pick(chance, samples, own, sentence, line=2)

    return Plan(ListedLaw(samples, chances, N), run)


@procedure(
    43,
    "sinha-reduction",
    "Sinha's reduction",
    OTHERS,
    summary="The wanted πkl are scaled down to a design of two units. Filling that pair up at random "
    "gives a design of n units with exactly the wanted πkl, the same as in Procedure 42.",
    outline=(
        "Work out each pair's chance π** in a design of two units",
        "Add up, for each sample, the pairs inside it",
        "Select one sample from the list",
    ),
    **_COMMON,
)
def reduction(frame: Frame, joint: str | ArrayLike) -> Plan:
    pairs = _wanted(frame, joint)
    signed, samples, chances = _reduced(frame, pairs)

    def run(chance: Chance) -> list[int]:
        show_pairs(
            chance,
            signed,
            "π** of the pair",
            sentence="In a design of two units, each pair has this chance of being the sample; some may be negative.",
            formula=rf"\pi{frame.sub(0, 1)} = {tex(pairs[0, 1])} \ \to\ \pi^{{**}}{frame.sub(0, 1)} = {signed_tex(signed[0, 1])}",
        )
        sentence = (
            f"Filling the pair up to {frame.n} units at random gives each sample its probability."
        )
        return list_and_pick(chance, samples, chances, sentence, line=2)

    return Plan(ListedLaw(samples, chances, frame.N), run)
