"""Procedures 34, 35, 36 and 40: sample spaces built with a tableau."""

import math

import numpy as np

from ... import limits
from ...chance import Chance
from ...errors import NotApplicable
from ...frame import Frame
from ...laws.draw_by_draw.midzuno import PoolLaw
from ...laws.listed import ListedLaw
from ...numerics.arrays import Ints
from ...numerics.notation import num, tex
from ...procedure import WHOLE_SAMPLE, Case, Option, Plan, procedure
from ...stepping.steps import SampleList
from ..moves import equal_rest, pick_listed, show_list
from .tableaux import Sheet, fixed_decrements, largest_decrements, shared_decrements, write_down

_MOST_UNITS = 1_000
_MOST_ROWS = 20_000
_BOOK = Case("book-4", 2)
_FIRST_ROW = "Write the πk at the top of the table"
_OPENING = "The top line of the tableau holds the inclusion probabilities that have to be shared out among samples."
_SECOND_BOUND = (
    "A unit's entry is the part of its πk that it is still owed, and the decrement is what one row pays out. "
    "The decrement can be at most the probability not yet paid out, minus the entry of any unit that the row "
    "leaves out. Brewer and Hanif's text has the unit's initial π in place of that probability, but their worked "
    "tableau follows the rule given here."
)


def _require_narrow(frame: Frame) -> None:
    limits.require(frame.N, _MOST_UNITS, "The tableau would have a column for each of {} units")


def _one_row(frame: Frame, sheet: Sheet, *, fixed: bool) -> Plan:
    samples = sheet.samples

    def run(chance: Chance) -> list[int]:
        write_down(chance, sheet, _OPENING, lines=(1, 2), fixed=fixed)
        return pick_listed(chance, samples, sheet.decrements, line=3)

    return Plan(ListedLaw(samples, sheet.decrements, frame.N), run)


@procedure(
    34,
    "jessen-1",
    "Jessen's Method 1",
    WHOLE_SAMPLE,
    summary="The inclusion probabilities are paid out in equal coins. Each row of a tableau gives one "
    "coin to the n units that are owed most, and those units form one of the possible samples.",
    outline=(
        _FIRST_ROW,
        "Take the decrement D from the n largest entries, until all are zero",
        "Select one row with equal probabilities",
    ),
    reference="Jessen (1969)",
    applies="Sizes whose πk are all multiples of one decrement, with at most 20,000 rows.",
    options=(Option("decrement", "Decrement D", None, "number"),),
    example=_BOOK,
    zero_pair=_BOOK,
)
def method_1(frame: Frame, decrement: float | None) -> Plan:
    total = sum(frame.whole)
    rows = fewest = total // math.gcd(frame.n, total)
    way_out = "Replicate the sizes, or use Procedure 35 (Jessen's Method 2)"
    limits.require(fewest, _MOST_ROWS, "The tableau would have {} rows", way_out)
    if decrement is not None:
        rows = round(1 / decrement) if decrement > 1e-15 else 0
        if not rows or rows % fewest or not math.isclose(rows * decrement, 1, rel_tol=1e-9):
            raise NotApplicable(
                f"The decrement {num(decrement)} does not go a whole number of times into 1 and "
                f"every πk. Use 1/{fewest}, or a whole fraction of it."
            )
    limits.require(rows, _MOST_ROWS, "The tableau would have {} rows", way_out)
    limits.require(
        rows * frame.N, limits.TABLE_CELLS // 2, "The tableau would have {} entries", way_out
    )
    counts = np.array([frame.n * size * rows // total for size in frame.whole])
    return _one_row(frame, fixed_decrements(counts, frame.n), fixed=True)


@procedure(
    35,
    "jessen-2",
    "Jessen's Method 2",
    WHOLE_SAMPLE,
    summary="Each row of a tableau gives as much probability as it can to the n units that are owed "
    "most. That needs at most N samples, so most pairs never meet.",
    outline=(
        _FIRST_ROW,
        "Take one amount, the decrement, off each of the n largest entries. Make it as large as possible",
        "Select one row, with its decrement as its probability",
    ),
    reference="Jessen (1969)",
    applies="Any sizes and any n, up to 1,000 units.",
    notes=(_SECOND_BOUND,),
    example=_BOOK,
    zero_pair=_BOOK,
    opens_family=True,
)
def method_2(frame: Frame) -> Plan:
    _require_narrow(frame)
    counts = [frame.n * size for size in frame.whole]
    return _one_row(frame, largest_decrements(counts, frame.n, sum(frame.whole)), fixed=False)


@procedure(
    36,
    "jessen-3",
    "Jessen's Method 3",
    WHOLE_SAMPLE,
    summary="Each row of a tableau stands for many samples: the units that can no longer be left out, "
    "with a simple random sample of those still open. Every pair can meet in the first row.",
    outline=(
        _FIRST_ROW,
        "Take the largest possible decrement, shared equally by the open units",
        "Select one row, and take its sure units",
        "Draw the rest from its open units with equal probabilities",
    ),
    reference="Jessen (1969)",
    applies="Any sizes and any n, up to 1,000 units.",
    notes=(
        _SECOND_BOUND,
        "The book reads the random number against the unallocated column, from the bottom up. "
        "We lay it on the decrements from the top down, which gives each row the same chance.",
    ),
    example=_BOOK,
)
def method_3(frame: Frame) -> Plan:
    _require_narrow(frame)
    sheet = shared_decrements(frame.whole, frame.ascending, frame.n)
    pools = sheet.pool
    assert pools is not None

    def sure(row: int) -> list[int]:
        return list(np.flatnonzero(sheet.sure[row]).tolist())

    def run(chance: Chance) -> list[int]:
        write_down(chance, sheet, _OPENING, lines=(1, 2))
        row = chance.choose(
            sheet.decrements,
            lambda row: f"row {row + 1}",
            what="Row",
            line=3,
            lead="One row is selected, with its decrement as its probability",
            formula=lambda row: f"D_{{{row + 1}}} = {tex(sheet.decrements[row])}",
            adds=sure,
            kind=SampleList,
        )
        return equal_rest(chance, sure(row), line=4, pool=pools[row].astype(float))

    return Plan(PoolLaw(sheet.decrements, sheet.sure, pools, frame.n), run)


def _cyclic_blocks(N: int, n: int) -> Ints:
    """Samples that hold every unit equally often, and every pair at least once."""
    gaps = [min(gap, N - n + 1) for gap in range(1, N // 2 + 1, n - 1)]
    limits.require_listable(N * len(gaps), n)
    bases = np.array([[0, *range(gap, gap + n - 1)] for gap in gaps])
    return np.sort((bases[:, None] + np.arange(N)[:, None]).reshape(-1, n) % N, axis=1)


@procedure(
    40,
    "das-mohanty",
    "Das-Mohanty",
    WHOLE_SAMPLE,
    summary="A list of equally likely samples in which each unit appears in proportion to its size. "
    "One part of the list makes sure that every pair meets, and the other tops up the counts.",
    outline=(
        "List samples that hold every unit r times and every pair at least once",
        "Top up each unit to cZ appearances with a tableau",
        "Select one sample of the whole list with equal probabilities",
    ),
    reference="Das and Mohanty (1973)",
    applies="Any n, up to 1,000 units. Decimal sizes are scaled to whole numbers.",
    notes=(
        "The book gives the requirements, but not the authors' three constructions. This one is ours: "
        "cyclic blocks, then a tableau as in Procedure 35. A sample that is listed several times is "
        "shown once, with its total probability.",
    ),
    least_n=2,
    example=_BOOK,
)
def das_mohanty(frame: Frame) -> Plan:
    _require_narrow(frame)
    n, whole, total = frame.n, frame.whole, sum(frame.whole)
    blocks = _cyclic_blocks(frame.N, n)
    r = len(blocks) * n // frame.N
    # The top-up cZ − r can be neither negative nor more than the number of top-up samples.
    least = max(-(-r // min(whole)), -(-n * (len(blocks) - r) // (total - n * max(whole))))
    multiple = n // math.gcd(n, total)
    c = (least // multiple + 1) * multiple
    listed = c * total // n
    sheet = largest_decrements([c * size - r for size in whole], n, 1)
    samples = np.vstack([blocks, sheet.samples])
    chances = np.append(np.ones(len(blocks)), sheet.decrements) / float(listed)

    def run(chance: Chance) -> list[int]:
        sentence = f"The first {len(blocks):,} of {num(listed)} equally likely samples hold every unit r = {r} times, and every pair."
        show_list(chance, blocks, chances[: len(blocks)], sentence, line=1)
        opening = f"With c = {num(c)}, each unit still needs cZ − r appearances, and a tableau shares them out."
        write_down(chance, sheet, opening, lines=(2, 2))
        return pick_listed(chance, samples, chances, line=3)

    return Plan(ListedLaw(samples, chances, frame.N), run)
