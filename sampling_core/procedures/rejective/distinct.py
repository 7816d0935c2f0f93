"""Procedures 5, 11, 14 and 28 to 31: draw with replacement until all n units differ."""

import math
from collections.abc import Callable

import numpy as np

from ...chance import Chance, Rejective, Verdict
from ...errors import NotApplicable
from ...frame import Frame
from ...laws.poisson.conditional_poisson import ProductLaw, conditional_poisson_weights
from ...laws.poisson.sampford import SampfordLaw
from ...numerics import streams
from ...numerics.arrays import Floats, normed
from ...numerics.notation import frac, num, tex
from ...procedure import BY_OVERSAMPLING, REJECTIVE, Plan, Procedure, never, procedure
from ..moves import draw_number, largest, show_convergence, show_weights

_REJECT = "If a unit comes up twice, start again"
_BY_WORKING = "made with the working probabilities"
_WORKING_OUTLINE = ("Draw n units with them, with replacement", _REJECT)


def _attempt(
    chance: Chance, first: tuple[Floats, str, int], later: tuple[Floats, str, int]
) -> Verdict:
    """Each of `first` and `later` is the weights, how to describe them, and the outline's line."""
    frame = chance.frame
    drawn: list[int] = []
    while len(drawn) < frame.n:
        weights, how, line = later if drawn else first
        lead = f"{draw_number(drawn, frame.n)} is {how}, with replacement"
        drawn.append(chance.pick(weights, line=line, lead=lead, keep=lambda k: k not in drawn))
        if drawn[-1] in drawn[:-1]:
            return Verdict(drawn, f"{frame.name(drawn[-1])} came up twice")
    return Verdict(drawn)


def _until_distinct(
    chance: Chance, law: ProductLaw, weights: Floats, how: str, *, line: int
) -> list[int]:
    draw = (weights, how, line)
    return chance.until_accepted(
        Rejective(
            lambda _: _attempt(chance, draw, draw),
            lambda _: math.exp(math.lgamma(law.n + 1) + law.log_total),
            rf"{law.n}!\textstyle\sum_s \prod_{{k \in s}} p_k",
            line + 1,
            lambda rng: streams.shuffled(rng, law.draw_for_steps(rng)).tolist(),
        )
    )


@procedure(
    5,
    "yates-grundy-rejective",
    "Yates-Grundy rejective",
    REJECTIVE,
    summary="Draw in proportion to size with replacement, and keep the sample only if all its units "
    "differ. Large units spoil more attempts, so they fall even further short than in Procedure 4.",
    outline=("Draw n units in proportion to size, with replacement", _REJECT),
    reference="Yates and Grundy (1953)",
    notes=("The sum in the denominator of (2.2.3) has to run over all units, including unit I.",),
    strict=False,
    aims=never,
)
def yates_grundy_rejective(frame: Frame) -> Plan:
    law = ProductLaw(frame.P, frame.n)
    return Plan(
        law, lambda chance: _until_distinct(chance, law, frame.size, "proportional to size", line=1)
    )


@procedure(
    11,
    "rao-sampford",
    "Rao-Sampford",
    REJECTIVE,
    summary="One draw in proportion to size, and the rest in proportion to P/(1 − nP), all with "
    "replacement; the attempt counts only if all its units differ. It is strictly πps with no "
    "iteration, and its Sen-Yates-Grundy variance estimate is never negative.",
    outline=(
        "Work out λ = P/(1 − nP)",
        "Draw one unit in proportion to size",
        "Draw n − 1 in proportion to λ, with replacement",
        _REJECT,
    ),
    reference="Rao (1965); Sampford (1967)",
    notes=("Equation (2.2.12) is garbled in our copy. We compute πkl from p(s) ∝ Πλ·(1 − ΣP).",),
    equivalence="A",
    rotation=BY_OVERSAMPLING,
    rao_factor=0.0,
    opens_family=True,
)
def rao_sampford(frame: Frame) -> Plan:
    n, top, odds = frame.n, largest(frame), frame.pi / (1 - frame.pi)
    law = SampfordLaw(frame.pi, n)

    def acceptance(_: int) -> float:
        return math.exp(math.lgamma(n) + law.log_total - (n - 1) * math.log(odds.sum())) / n

    def shortcut(rng: np.random.Generator) -> list[int]:
        units = streams.shuffled(rng, law.draw_for_steps(rng))
        # Given the sample, a unit was the first with probability ∝ P/λ. Swapping keeps the rest shuffled.
        first = streams.weighted_pick(rng, normed(1 - frame.pi[units]))
        units[[0, first]] = units[[first, 0]]
        return list(units.tolist())

    def run(chance: Chance) -> list[int]:
        show_weights(
            chance,
            normed(odds),
            "Share of λ",
            sentence="The later draws use weights λ that favour the large units. That makes up for the attempts that are lost because a large unit came up twice.",
            formula=rf"\lambda{frame.sub(top)} = {frac(frame.P[top], f'1 - {tex(frame.pi[top])}')} = {tex(odds[top] / n)}",
        )
        first, later = (frame.size, "proportional to size", 2), (odds / n, "proportional to λ", 3)
        formula = r"\Pr(\text{all " + str(n) + r" differ})"
        return chance.until_accepted(
            Rejective(lambda _: _attempt(chance, first, later), acceptance, formula, 4, shortcut)
        )

    return Plan(law, run)


@procedure(
    14,
    "carroll-hartley",
    "Carroll-Hartley rejective",
    REJECTIVE,
    summary="Procedure 5 with working probabilities in place of sizes, solved so that every πk is on "
    "target. It is also called conditional Poisson sampling, and has the largest entropy of all "
    "designs of fixed size with these πk.",
    outline=("Solve for the working probabilities", *_WORKING_OUTLINE),
    reference="Carroll and Hartley (1964); Hájek (1964)",
    equivalence="B",
    rotation=BY_OVERSAMPLING,
    rao_factor=1 / 8,
)
def carroll_hartley(frame: Frame) -> Plan:
    solution = conditional_poisson_weights(frame.pi, frame.n)
    law = ProductLaw(solution.working, frame.n)

    def run(chance: Chance) -> list[int]:
        show_convergence(chance, solution)
        return _until_distinct(chance, law, solution.working, _BY_WORKING, line=2)

    return Plan(law, run)


def _hajek(
    number: int, roman: str, rule: str, latex: str, weights: Callable[[Floats, int], Floats]
) -> Procedure:
    @procedure(
        number,
        f"hajek-{number - 27}",
        f"Hájek's Method {roman}",
        REJECTIVE,
        summary=f"Procedure 14 without the iteration: the working probabilities are proportional to {rule}. "
        "The πk come close to their targets, but do not meet them.",
        outline=(f"Work out probabilities in proportion to {rule}", *_WORKING_OUTLINE),
        reference="Hájek (1964)",
        notes=(
            "Methods I to IV are numbered from the most accurate down, but on a small population the order can differ.",
        ),
        strict=False,
    )
    def plan(frame: Frame) -> Plan:
        raw, top = weights(frame.P, frame.n), largest(frame)
        if raw.min() <= 0:
            raise NotApplicable(
                f"Hájek's Method {roman} gives {frame.name(int(raw.argmin()))} the weight "
                f"{num(raw.min())}, which is not positive. Use Procedure 14, which it approximates."
            )
        working = normed(raw)
        law = ProductLaw(working, frame.n)

        def run(chance: Chance) -> list[int]:
            show_weights(
                chance,
                working,
                "Working probability",
                sentence="A formula gives working probabilities that favour the large units by about the right amount.",
                formula=rf"w{frame.sub(top)} = {latex} = {tex(raw[top])} \quad\text{{at }} P = {tex(frame.P[top])}",
            )
            return _until_distinct(chance, law, working, _BY_WORKING, line=2)

        return Plan(law, run)

    return plan


def _first_method(P: Floats, n: int) -> Floats:
    spread = P * (1 - n * P)
    return np.asarray(P * (1 - P / (spread.sum() + P @ spread / spread.sum())) / (1 - n * P))


hajek_1 = _hajek(28, "I", "P(1 − λP)/(1 − nP)", r"\frac{P(1-\lambda P)}{1-nP}", _first_method)
hajek_2 = _hajek(
    29, "II", "P(1 − P)/(1 − nP)", r"\frac{P(1-P)}{1-nP}", lambda P, n: P * (1 - P) / (1 - n * P)
)
hajek_3 = _hajek(
    30, "III", "P/(1 − (n − 1)P)", r"\frac{P}{1-(n-1)P}", lambda P, n: P / (1 - (n - 1) * P)
)
hajek_4 = _hajek(31, "IV", "P/(1 − nP)", r"\frac{P}{1-nP}", lambda P, n: P / (1 - n * P))
