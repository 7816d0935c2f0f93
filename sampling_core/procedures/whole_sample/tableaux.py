"""Jessen's three tableaux, in exact arithmetic, and the steps that write them down."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ...chance import Chance
from ...numerics.arrays import Bools, Floats, Ints
from ...numerics.notation import num, tex
from ...stepping.steps import Tableau

_ROWS_SHOWN = 12
_TIES = "Of equal entries, take the leftmost first."
_BOUNDS = "No entry may go below 0, or above what is then unallocated."
_SHARING = (
    "An entry equal to the unallocated probability is sure, and loses the whole decrement. "
    "The other positive entries are open, and lose equal amounts, so that the row loses n decrements."
)


class Sheet(NamedTuple):
    """A finished tableau. Row r takes `decrements[r]`, for the `sure` units and some of a `pool`."""

    entries: Floats
    unallocated: Floats
    decrements: Floats
    sure: Bools
    deciding: Ints
    pool: Bools | None = None

    @property
    def samples(self) -> Ints:
        return np.nonzero(self.sure)[1].reshape(len(self.sure), -1)


def fixed_decrements(counts: Ints, n: int) -> Sheet:
    """Method 1. `counts` are the π in units of the decrement."""
    rows = int(counts.sum()) // n
    entries = np.tile(counts, (rows + 1, 1))
    deciding = np.empty(rows, dtype=np.intp)
    for row in range(rows):
        top = np.argsort(-entries[row], kind="stable")[:n]
        entries[row + 1] = entries[row]
        entries[row + 1, top] -= 1
        deciding[row] = top[-1]
    left = np.arange(rows, -1, -1) / rows
    return Sheet(
        entries / rows, left, np.full(rows, 1 / rows), entries[1:] < entries[:-1], deciding
    )


def largest_decrements(counts: list[int], n: int, scale: int) -> Sheet:
    """Method 2. The entries are `counts` over `scale`."""
    entries = np.array(counts, dtype=np.int64 if sum(counts) < 2**62 else object)
    left = sum(counts) // n
    table, lefts, decrements, sure, deciding = [entries / scale], [left / scale], [], [], []
    while left:
        held = np.zeros(len(entries), dtype=bool)
        held[np.argsort(-entries, kind="stable")[:n]] = True
        bounds = np.where(held, entries, left - entries)
        decrement = int(bounds.min())
        binding = bounds == decrement
        deciding.append(int((binding & held if (binding & held).any() else binding).argmax()))
        entries[held] -= decrement
        left -= decrement
        table.append(entries / scale)
        lefts.append(left / scale)
        decrements.append(decrement / scale)
        sure.append(held)
    return Sheet(
        np.array(table, dtype=float),
        np.array(lefts),
        np.array(decrements),
        np.array(sure),
        np.array(deciding),
    )


def shared_decrements(whole: list[int], order: Ints, n: int) -> Sheet:
    """Method 3. The open units, `order[low:high]`, have all lost the same amount so far."""
    N, total = len(whole), sum(whole)
    pi = [Fraction(n * whole[unit], total) for unit in order]
    start, place = np.array([n * size / total for size in whole]), np.argsort(order)
    low, high, left, spent = 0, N, Fraction(1), Fraction(0)
    table, lefts, decrements, sure, pool, deciding = [start], [1.0], [], [], [], []
    while left:
        sure.append(place >= high)
        pool.append((place >= low) & (place < high))
        decrement, decider = left, order[-1]
        if low < high:
            rate = Fraction(n - (N - high), high - low)
            empties, fills = (pi[low] - spent) / rate, (left - pi[high - 1] + spent) / (1 - rate)
            decrement, decider = (
                (empties, order[low]) if empties <= fills else (fills, order[high - 1])
            )
            spent += decrement * rate
        left -= decrement
        while low < high and pi[low] == spent:
            low += 1
        while low < high and pi[high - 1] - spent == left:
            high -= 1
        table.append(
            np.where(place < low, 0, np.where(place >= high, float(left), start - float(spent)))
        )
        lefts.append(float(left))
        decrements.append(float(decrement))
        deciding.append(decider)
    return Sheet(
        entries=np.array(table),
        unallocated=np.array(lefts),
        decrements=np.array(decrements),
        sure=np.array(sure),
        deciding=np.array(deciding),
        pool=np.array(pool),
    )


def write_down(
    chance: Chance, sheet: Sheet, opening: str, *, lines: tuple[int, int], fixed: bool = False
) -> None:
    """One step for the first row, one for each of the next few, and one for all the rest."""
    if not chance.recording:
        return
    total = len(sheet.decrements)

    def show(rows: int, sentence: str, formula: str) -> None:
        ties = _TIES if sheet.pool is None else _SHARING
        chance.show(
            Tableau(
                sentence=sentence,
                formula=formula,
                rule=_TIES if fixed else f"{_BOUNDS} {ties}",
                line=lines[rows > 0],
                units=chance.frame.positions,
                entries=sheet.entries,
                unallocated=sheet.unallocated,
                decrements=sheet.decrements,
                rows=rows,
                deciding=int(sheet.deciding[rows - 1]) if rows else None,
                has_unallocated=not fixed,
            )
        )

    show(0, opening, rf"\textstyle\sum \text{{entries}} = {tex(sheet.entries[0].sum())}")
    for row in range(min(total, _ROWS_SHOWN)):
        show(row + 1, *_told(chance, sheet, row, fixed))
    if total > _ROWS_SHOWN:
        sentence = f"The same rule goes on until every entry is zero, after {total:,} rows in all."
        show(total, sentence, rf"\textstyle\sum D = {tex(sheet.decrements.sum())}")


def _told(chance: Chance, sheet: Sheet, row: int, fixed: bool) -> tuple[str, str]:
    frame, D, left = chance.frame, sheet.decrements[row], sheet.unallocated[row]
    entries, sure, decider = sheet.entries[row], sheet.sure[row], int(sheet.deciding[row])
    gives = f"Row {row + 1} gives {num(D)} to"
    top = frame.name(*np.flatnonzero(sure))
    if fixed:
        return (
            f"{gives} the largest entries, those of {top}.",
            f"{tex(entries[decider])} - {tex(D)} = {tex(sheet.entries[row + 1, decider])}",
        )
    why = "runs out" if sheet.entries[row + 1, decider] == 0 else "needs all that is left"
    if sheet.pool is None:
        bounds = rf"{tex(entries[sure].min())},\ {tex(left)} - {tex(entries[~sure].max())}"
        return (
            f"{gives} {top}, and no more because {frame.name(decider)} then {why}.",
            rf"D = \min({bounds}) = {tex(D)}",
        )
    pool = sheet.pool[row]
    if not pool.any():
        return f"{gives} {top}, which uses up all the probability.", f"D = {tex(D)}"
    size, wanted = int(pool.sum()), frame.n - int(sure.sum())
    bounds = (
        rf"\tfrac{{{size}}}{{{wanted}}} \times {tex(entries[pool].min())},\ "
        rf"\tfrac{{{size}}}{{{size - wanted}}}({tex(left)} - {tex(entries[pool].max())})"
    )
    what = (f"{top} with " if sure.any() else "") + f"any {wanted} of the {size} open units"
    return (
        f"{gives} {what}, and no more because {frame.name(decider)} then {why}.",
        rf"D = \min\left({bounds}\right) = {tex(D)}",
    )
