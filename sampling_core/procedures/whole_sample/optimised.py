"""Procedures 16, 20, 33 and 37: p(s) is solved for, and one sample is taken from the list."""

import numpy as np

from ... import limits
from ...chance import Chance
from ...errors import BadInput
from ...frame import Frame
from ...laws.algorithms.linear_programme import least_variance
from ...laws.algorithms.optimal_pairs import most_even_pairs, most_stable_pairs
from ...laws.listed import ListedLaw, PairLaw
from ...laws.poisson.conditional_poisson import ProductLaw, conditional_poisson_weights
from ...numerics.arrays import Floats
from ...numerics.notation import num, tex
from ...procedure import WHOLE_SAMPLE, Case, Option, Plan, procedure
from ..moves import list_and_pick, pick_listed, show_convergence, show_pairs

_SELECT = "Select one sample from the list"


@procedure(
    16,
    "carroll-hartley-whole",
    "Carroll-Hartley whole sample",
    WHOLE_SAMPLE,
    summary="The conditional Poisson design of Procedure 14, written out in full. Each sample's "
    "probability is proportional to the product of its units' working probabilities.",
    outline=("Solve for the working probabilities", "List every sample with p(s) ∝ Πw", _SELECT),
    reference="Carroll and Hartley (1964)",
    applies="Up to 200,000 possible samples.",
    equivalence="B",
    example=Case("book-4", 2),
    rao_factor=1 / 8,
)
def carroll_hartley_whole(frame: Frame) -> Plan:
    limits.require_subsets(frame.N, frame.n)
    solution = conditional_poisson_weights(frame.pi, frame.n)
    law = ProductLaw(solution.working, frame.n)

    def run(chance: Chance) -> list[int]:
        show_convergence(chance, solution)
        sentence = "Every sample is listed, with a probability proportional to the product of its working probabilities."
        return list_and_pick(chance, *law.space, sentence, line=2)

    return Plan(law, run)


@procedure(
    20,
    "raj",
    "Raj's variance minimisation",
    WHOLE_SAMPLE,
    summary="A linear programme finds the design with the smallest variance if y is exactly a straight "
    "line in size. It pairs small units with large ones, and gives most pairs no chance at all.",
    outline=("Minimise Σ p(s)(Σ 1/π)² while every πk meets its target", _SELECT),
    reference="Raj (1956)",
    applies="Up to 50,000 possible samples.",
    notes=(
        "The book defines it for n = 2. We solve the same programme over whole samples, for any n.",
    ),
    example=Case("book-9", 2),
    zero_pair=Case("book-4", 2),
)
def raj(frame: Frame) -> Plan:
    limits.require_subsets(frame.N, frame.n, 50_000)
    samples, chances = least_variance(frame.pi, frame.n)

    def run(chance: Chance) -> list[int]:
        sentence = f"The linear programme keeps {len(samples):,} of the {limits.ways(frame.N, frame.n):,} possible samples."
        return list_and_pick(chance, samples, chances, sentence, line=1)

    return Plan(ListedLaw(samples, chances, frame.N), run)


def _from_pairs(frame: Frame, pairs: Floats, sentence: str, objective: str) -> Plan:
    samples = np.argwhere(np.triu(pairs, 1) > 0)
    chances = pairs[samples[:, 0], samples[:, 1]]

    def run(chance: Chance) -> list[int]:
        show_pairs(chance, pairs, "πkl", sentence=sentence, formula=objective)
        return pick_listed(chance, samples, chances, line=2)

    return Plan(PairLaw(frame.pi, lambda: pairs), run)


@procedure(
    33,
    "optimal-stability",
    "Variance estimator optimisation",
    WHOLE_SAMPLE,
    summary="The πkl are chosen to make the Sen-Yates-Grundy variance estimator as stable as it can be, "
    "if the spread of y around a line through the origin grows as size to the power γ.",
    outline=("Find the πkl that make the variance estimator most stable", _SELECT),
    reference="Brewer and Hanif (1969)",
    applies="n = 2, and up to 500 units.",
    notes=(
        "Equation (3.7.1) has lost the square on πkπl − πkl in our copy. With it, Table 3.3 is reproduced.",
    ),
    pairs_only=True,
    options=(Option("gamma", "Model exponent γ", 0.75, "number"),),
)
def optimal_stability(frame: Frame, gamma: float) -> Plan:
    if not 0 <= gamma <= 2:
        raise BadInput(
            f"gamma must lie between 0 and 2, but it is {num(gamma)}. Most populations have 0.5 to 1."
        )
    pairs, value = most_stable_pairs(frame.pi, gamma)
    objective = (
        r"\min \textstyle\sum_{k<l} \frac{(\pi_k\pi_l - \pi_{kl})^2}{\pi_{kl}}"
        rf"(\pi_k^{{2\gamma-2}} + \pi_l^{{2\gamma-2}})^2 = {tex(value)}"
    )
    sentence = f"These πkl make the variance estimator most stable at γ = {num(gamma)}."
    return _from_pairs(frame, pairs, sentence, objective)


@procedure(
    37,
    "jessen-4",
    "Jessen's Method 4",
    WHOLE_SAMPLE,
    summary="The πkl are chosen to make πkπl − πkl as nearly equal over all pairs as the targets "
    "allow. Pairs of small units may be left with no chance.",
    outline=("Find the πkl that make πkπl − πkl most even", _SELECT),
    reference="Jessen (1969)",
    applies="n = 2, and up to 500 units.",
    notes=(
        "Each row of πkl sums to (n − 1)πk, where the book says nπk. We solve by least squares in place of trial and error.",
    ),
    pairs_only=True,
)
def jessen_4(frame: Frame) -> Plan:
    pairs, value = most_even_pairs(frame.pi)
    objective = rf"\min \textstyle\sum_{{k<l}} (\pi_k\pi_l - \pi_{{kl}})^2 = {tex(value)}"
    return _from_pairs(
        frame, pairs, "These πkl fall short of πkπl as evenly as the targets allow.", objective
    )
