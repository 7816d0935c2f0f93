"""Procedures 1, 2 and 32: a comb that spans the whole ruler."""

from ...chance import Chance
from ...errors import NotApplicable
from ...frame import Frame
from ...laws.base import Law
from ...laws.minimum_replacement import with_whole_hits
from ...laws.systematic import RandomSystematicLaw, SystematicLaw
from ...laws.with_replacement import ReplicatedLaw
from ...numerics.arrays import Ints, counting_to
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
from ..moves import random_order, show_order
from .comb import Comb

_ORDER = Option("order", "Order of the units", "frame", choices=("frame", "size"))


@procedure(
    1,
    "systematic",
    "Ordered systematic",
    SYSTEMATIC,
    summary="The units lie end to end in a fixed order, and a comb of n evenly spaced teeth is "
    "dropped on them at random. It is the simplest way to draw in proportion to size. It is very precise when "
    "neighbours in the list are alike in what we measure, relative to their size. Many pairs of units can never meet, so no variance estimator is unbiased.",
    outline=(
        "Lay the units end to end",
        "Draw a start below the skip, which is the total size over n",
        "Lay a comb there, its teeth a skip apart, and take the unit under each",
    ),
    reference="Madow (1949)",
    rotation=BY_EXHAUSTION,
    one_pass=True,
    options=(_ORDER, MINIMUM_REPLACEMENT),
    aims=unless_units_repeat,
    zero_pair=Case("book-4", 2),
    by_hand=True,
    special_estimators=("neighbours",),
    follows_list=True,
)
def ordered(frame: Frame, order: str, minimum_replacement: bool) -> Plan:
    units = frame.ascending if order == "size" else counting_to(frame.N)

    def run(chance: Chance) -> list[int]:
        if order == "size":
            show_order(chance, units, "ascending order of size")
        return _combed(chance, units, line=1)

    lengths, skip = frame.quick_line
    return Plan(_in_order(lengths, units, skip, frame.n), run)


def _combed(chance: Chance, order: Ints, *, line: int) -> list[int]:
    """Three lines of the outline, from `line` on."""
    lengths, skip = chance.frame.line
    comb = Comb(chance, lengths, order, skip, chance.frame.n)
    comb.lay_out(line=line)
    comb.drop(line=line + 1)
    return comb.read(line=line + 2)


def _in_order(lengths: Ints, order: Ints, skip: int, teeth: int) -> Law:
    return with_whole_hits(
        lengths, skip, teeth, lambda rest, n: SystematicLaw(rest, order, skip, n)
    )


def in_random_order(lengths: Ints, skip: int, teeth: int) -> Law:
    return with_whole_hits(lengths, skip, teeth, lambda rest, n: RandomSystematicLaw(rest, skip, n))


@procedure(
    2,
    "random-systematic",
    "Random systematic",
    SYSTEMATIC,
    summary="Systematic sampling after a shuffle. Many more pairs can meet than in a fixed order, "
    "though not always all, and their probabilities are hard to work out.",
    outline=(
        "Shuffle the units",
        "Lay them end to end",
        "Draw a start below the skip, which is the total size over n",
        "Lay a comb there, its teeth a skip apart, and take the unit under each",
    ),
    reference="Goodman and Kish (1950)",
    notes=(
        "Exact πkl goes through every set of units that can lie between a pair (Connor's method), "
        "so it is simulated beyond 16 units.",
    ),
    rotation=BY_EXHAUSTION,
    one_pass=True,
    zero_pair=Case((1, 2, 4, 5, 6), 2),
    by_hand=True,
    rao_factor=1 / 4,
    options=(MINIMUM_REPLACEMENT,),
    aims=unless_units_repeat,
)
def shuffled(frame: Frame, minimum_replacement: bool) -> Plan:
    law = in_random_order(*frame.quick_line, frame.n)
    return Plan(law, lambda chance: _combed(chance, random_order(chance), line=2))


@procedure(
    32,
    "deming",
    "Deming's systematic",
    SYSTEMATIC,
    summary="Several small systematic samples, each with its own start. Their spread gives an "
    "unbiased variance estimate. A unit can be hit more than once, and the sample keeps every hit.",
    outline=(
        "Lay the units end to end, with a skip m times as long",
        "Draw a start for each of m subsamples",
        "Lay a comb there, its teeth a skip apart, and take the unit under each",
    ),
    reference="Deming (1960)",
    applies="Any sizes. The number of subsamples m must divide the number of draws.",
    notes=(
        "The book lists it as strictly πps. That holds for the expected number of appearances; "
        "the chance of appearing at least once, which is the πk shown here, is smaller.",
    ),
    strict=False,
    without_replacement=False,
    options=(Option("m", "Subsamples m", None, "whole"), _ORDER, MINIMUM_REPLACEMENT),
    aims=unless_units_repeat,
    least_n=2,
    estimator="hansen-hurwitz",
    example=Case("book-9", 4),
    by_hand=True,
    special_estimators=("replicates",),
    one_pass=True,
    follows_list=True,
)
def deming(frame: Frame, m: int | None, order: str, minimum_replacement: bool) -> Plan:
    divisors = [d for d in range(2, frame.n + 1) if frame.n % d == 0]
    copies = divisors[0] if m is None else m
    if copies not in divisors:
        raise NotApplicable(
            f"Deming's procedure splits {frame.n} draws into m equal subsamples, with m at least 2, "
            f"but m is {m}. Use m = {' or '.join(map(str, divisors[:5]))}."
        )
    units = frame.ascending if order == "size" else counting_to(frame.N)
    teeth = frame.n // copies

    def run(chance: Chance) -> list[int]:
        comb = Comb(chance, frame.line.lengths, units, frame.line.interval * copies, teeth)
        comb.lay_out(line=1)
        drawn = []
        for copy in range(copies):
            comb.drop(line=2, whose=f"For subsample {copy + 1} of {copies}, the")
            drawn += comb.read(line=3)
        return drawn

    lengths, interval = frame.quick_line
    return Plan(ReplicatedLaw(_in_order(lengths, units, interval * copies, teeth), copies), run)
