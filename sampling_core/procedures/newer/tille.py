"""Tillé's procedure: start with everyone, and throw out one unit at a time."""

import numpy as np

from ...chance import Chance
from ...frame import Frame
from ...laws.splitting.tille import TilleLaw
from ...numerics.notation import frac, num, tex
from ...procedure import BY_OVERSAMPLING, NEWER, Case, Plan, procedure
from ...stepping.steps import Elimination, window
from .narration import LATER, Teller


@procedure(
    None,
    "tille",
    "Tillé's elimination",
    NEWER,
    summary="Everyone starts in the sample, and one unit at a time is thrown out. At every size on the "
    f"way down, those who are left are a strictly πps sample. {LATER}",
    outline=(
        "Work out each πk for a sample one smaller",
        "Throw out one unit, with probability 1 − (new πk)/(old πk)",
        "Keep the last n",
    ),
    reference="Tillé (1996)",
    rotation=BY_OVERSAMPLING,
    eliminates=True,
    zero_pair=Case("book-4", 2),
    opens_family=True,
)
def tille(frame: Frame) -> Plan:
    law = TilleLaw(frame.pi, frame.ascending, frame.n)

    def run(chance: Chance) -> list[int]:
        left, teller = np.arange(frame.N), Teller(chance, frame.N - frame.n, "elimination")
        old = law.level(-1)
        for step in range(frame.N - frame.n):
            new, units = law.level(step), left
            risks = 1 - new[units] / old[units]
            hit, number = chance.land(risks, lambda k, units=units: f"{frame.label(units[k])} out")  # type: ignore[misc]
            left, out = np.delete(units, hit), int(units[hit])
            if done := len(left) == frame.n:
                teller.drawn = left.tolist()
            if teller.is_due(anyway=done):
                (opening, added), shown = teller.news(), window(len(units), hit)
                start = "" if step else "At the start every unit is in, with a πk of 1. "
                rest = f"the sample of {frame.n:,}" if done else f"{len(left):,}"
                chance.show(
                    Elimination(
                        sentence=f"{opening}{start}A unit's risk is the share of its πk that it loses when the sample shrinks from {len(units):,} to {len(left):,}. The random number {num(number)} throws out {frame.name(out)}, which leaves {rest}.",
                        formula=rf"r{frame.sub(out)} = 1 - {frac(new[out], old[out])} = {tex(risks[hit])}",
                        line=3 if done else 2,
                        added=added,
                        units=frame.positions[units[shown]],
                        before=old[units[shown]],
                        after=new[units[shown]],
                        probabilities=risks[shown].copy(),
                        below=float(risks[: shown.start].sum()),
                        hidden=len(units) - (shown.stop - shown.start),
                        hit=hit - shown.start,
                        number=number,
                    )
                )
            old = new
        return teller.drawn

    return Plan(law, run)
