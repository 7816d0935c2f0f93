"""Procedure 3: a short comb, from a first unit found by trial."""

import numpy as np

from ... import limits
from ...chance import Chance, Rejective, Verdict
from ...errors import NotApplicable
from ...frame import Frame
from ...laws.systematic import CONNOR_UNITS, RandomSystematicLaw
from ...numerics import streams
from ...numerics.arrays import Floats, Ints
from ...numerics.notation import frac, num, tex
from ...numerics.whole_numbers import line_of, whole_sizes
from ...procedure import (
    BY_EXHAUSTION,
    MINIMUM_REPLACEMENT,
    SYSTEMATIC,
    Case,
    Option,
    Plan,
    procedure,
    unless_units_repeat,
)
from ...stepping.steps import Thresholds
from ..moves import show_order
from .comb import Comb, whole_part
from .madow import in_random_order


@procedure(
    3,
    "grundy",
    "Grundy's systematic",
    SYSTEMATIC,
    summary="A first unit is found by trial, with probability proportional to size. The others follow "
    "it in random order under a comb whose skip α is only as long as the largest unit, so most of "
    "a long list never has to be shuffled.",
    outline=(
        "Pick any unit, and a number r below α",
        "Keep the unit if r is below its size; otherwise try again",
        "Put the other units after it in random order",
        "Take the unit under each further tooth",
    ),
    reference="Grundy (1954)",
    applies="Any sizes and any n, with α between the largest size and (Z − largest)/(n − 1).",
    rotation=BY_EXHAUSTION,
    one_pass=True,
    options=(Option("skip", "Skip interval α", None, "number"), MINIMUM_REPLACEMENT),
    aims=unless_units_repeat,
    notes=(
        "Minimum replacement is our addition. If a unit is longer than Z/n, the trial uses the "
        "largest size and the comb uses α = Z/n, which gives the design of Procedure 2.",
    ),
    zero_pair=Case((1, 2, 4, 5, 8), 2),
    by_hand=True,
)
def grundy(frame: Frame, skip: float | None, minimum_replacement: bool) -> Plan:
    N, alpha = frame.N, float(frame.size.max()) if skip is None else skip
    # The trial has to reach past every unit, so it parts from the skip if one is longer than that.
    long_units = minimum_replacement and bool(frame.line.lengths.max() >= frame.line.interval)
    if not long_units:
        lengths, whole_skip = _lengths_and_skip(frame, alpha)
    elif skip is not None:
        raise NotApplicable("Where a unit can be hit twice, the skip is Z/n. Leave skip out.")
    else:
        lengths, whole_skip = frame.line
    reach = max(whole_skip, int(lengths.max()))
    total = float(frame.size.sum())
    apart = total / frame.n if long_units else alpha

    def breaks(unit: int) -> Floats:
        limits.require(N, CONNOR_UNITS, "The probability tree needs every subset of {} units")
        sums = np.zeros(1, dtype=np.int64)
        for length in np.delete(lengths, unit):
            sums = np.union1d(sums, (sums + length) % whole_skip)
        turns = whole_skip * np.arange(-(-reach // whole_skip))[:, None]
        return np.minimum(np.append(-sums % whole_skip + turns, lengths[unit]) / reach, 1)

    def shortcut(rng: np.random.Generator) -> list[float]:
        unit = streams.weighted_pick(rng, frame.P)
        return [unit, rng.random() * lengths[unit] / reach]

    def run(chance: Chance) -> list[int]:
        numbers = []

        def attempt(_: int) -> Verdict:
            unit = chance.pick(np.ones(N), line=1, lead="A unit is picked with equal probabilities")
            numbers.append(chance.point(lambda: breaks(unit)))
            r, size = numbers[-1] * alpha, frame.size[unit]
            kept = whole_part(numbers[-1], reach) < lengths[unit]
            chance.show(
                Thresholds(
                    sentence=f"The random number gives r = {num(r)}, and the size of {frame.name(unit)} is {num(size)}.",
                    formula=rf"r = {tex(numbers[-1])} \times {tex(alpha)} = {tex(r)} {'<' if kept else '≥'} {tex(size)}",
                    line=1,
                    units=frame.positions[[unit]],
                    thresholds=np.array([size / alpha]),
                    numbers=np.array(numbers[-1:]),
                )
            )
            return Verdict([unit], "" if kept else "r is not below its size")

        formula = r"\frac{Z}{N\alpha} = " + frac(total, rf"{N} \times {tex(alpha)}")
        [first] = chance.until_accepted(
            Rejective(attempt, lambda _: total / N / alpha, formula, 2, shortcut)
        )
        order = np.append(first, chance.shuffle(np.delete(np.arange(N), first)))
        show_order(chance, order, "random order after the first", line=3)
        comb, r = Comb(chance, lengths, order, whole_skip, frame.n), numbers[-1] * alpha
        tooth, start = divmod(int(lengths[first]) - 1 - whole_part(numbers[-1], reach), whole_skip)
        comb.place(
            start,
            frame.size[first] - r - tooth * apart,
            sentence=f"{'A' if tooth else 'The first'} tooth stands r before the end of {frame.name(first)}, and the teeth are α = {num(apart)} apart.",
            formula=rf"\text{{start}} = {tex(frame.size[first])} - {tex(r)} = {tex(frame.size[first] - r)}",
            line=4,
        )
        return comb.read(line=4, but=tooth)

    law = in_random_order if long_units else RandomSystematicLaw
    return Plan(law(lengths, whole_skip, frame.n), run)


def _lengths_and_skip(frame: Frame, alpha: float) -> tuple[Ints, int]:
    n, top, total = frame.n, float(frame.size.max()), float(frame.size.sum())
    most = (total - top) / (n - 1) if n > 1 else total
    if not top <= alpha <= max(most * (1 + 1e-15), top):
        raise NotApplicable(
            f"Grundy's skip interval must lie between {num(top)} and {num(most)}, but it is "
            f"{num(alpha)}. Leave it out to use the largest size."
        )
    *sizes, skip = whole_sizes(np.append(frame.size, alpha))
    lengths = line_of(sizes, n).lengths
    return lengths, max(int(lengths.sum()) * skip // sum(sizes), int(lengths.max()))
