"""Procedure 45: simple random samples, kept in proportion to their total size."""

import numpy as np

from ...chance import Chance, Rejective, Verdict
from ...frame import Frame
from ...laws.sum_of_weights import SumLaw
from ...numerics import streams
from ...numerics.notation import frac, num, tex
from ...procedure import WHOLE_SAMPLE, Plan, never, procedure
from ..moves import equal_rest


@procedure(
    45,
    "lahiri",
    "Lahiri",
    WHOLE_SAMPLE,
    summary="A simple random sample is kept with a probability proportional to its total size, and "
    "otherwise drawn again. That makes the ratio estimator unbiased.",
    outline=(
        "Draw a simple random sample",
        "Keep it with probability (its total size)/(the largest possible total)",
        "If it is not kept, start again",
    ),
    reference="Lahiri (1951)",
    strict=False,
    aims=never,
    keeps_zeros=True,
    estimator="ratio",
    by_hand=True,
)
def lahiri(frame: Frame) -> Plan:
    law = SumLaw(frame.P, frame.n)
    most, mean = np.sort(frame.size)[-frame.n :].sum(), frame.n * frame.size.mean()

    def run(chance: Chance) -> list[int]:
        def attempt(_: int) -> Verdict:
            units = equal_rest(chance, [], line=1)
            total = np.sort(frame.size[units]).sum()
            rejected = chance.choose(
                np.array([total, most - total]),
                ("keep", "reject").__getitem__,
                what="Verdict",
                line=2,
                lead=f"The sample's total size is {num(total)}, out of a possible {num(most)}",
                formula=lambda _: (
                    rf"\Pr(\text{{keep}}) = {frac(total, most)} = {tex(total / most)}"
                ),
            )
            return Verdict(units, "the random number was above its total size" if rejected else "")

        def shortcut(rng: np.random.Generator) -> list[int]:
            return [*streams.shuffled(rng, law.draw(1, rng)[0]).tolist(), 0]

        return chance.until_accepted(
            Rejective(attempt, lambda _: mean / most, frac(mean, most), 3, shortcut)
        )

    return Plan(law, run)
