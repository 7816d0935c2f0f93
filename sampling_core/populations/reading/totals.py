"""Rows that are sums of other rows, and so no units."""

from typing import NamedTuple

import numpy as np

from ...numerics.arrays import Bools, Floats, Ints

_WORD = r"(totals?|totalt|totale|totaal|sum|summa|summe|suma|somme|gesamt|insgesamt|i alt|yhteensä|razem|celkem|ogółem|итого|всего|ensemble|合計|总计|合计|計)"
ONLY_A_TOTAL = rf"(?i)^(grand |sub-? ?|zwischen)?{_WORD}:?$"
CALLED_A_TOTAL = rf"(?i)^(grand |sub-? ?|zwischen)?({_WORD}|all|both)($|[ :,(-].{{0,40}}$)|[ ,:(-](sub-? ?)?{_WORD}[:)]?$"
_ROUNDING = 1e-3
"""Published parts are often rounded apart from their total."""
_NONE = np.empty(0, dtype=np.intp)


class Doubt(NamedTuple):
    rows: Ints
    why: str
    """Follows the rows' numbers in a sentence, in the singular."""


def named_totals(size: Floats, called: Bools, bare: Bools) -> tuple[Ints, Doubt | None]:
    """Those that are called totals and add up, and those that are called totals and do not.

    A name such as All Saints or Total Energies is no evidence unless the size adds up too.
    """
    # A total is at least its two nearest parts, unless it has only one, or stands beside another total.
    near, beside = np.pad(size, 2), np.pad(called, 1)
    above, below = near[:-4] + near[1:-3], near[3:-1] + near[4:]
    above[0] = below[-1] = np.inf
    enough = size >= (1 - _ROUNDING) * np.minimum(above, below)
    alone = (size == near[1:-3]) | (size == near[3:-1]) | beside[:-2] | beside[2:]
    candidates = bare | (called & (enough | alone))
    adding, parts = _adding_up(size, candidates)
    if not adding.all():  # a unit with such a name may have broken another total's run
        rows = np.flatnonzero(candidates)
        candidates[rows[~adding & ~bare[rows] & (size[rows] < 0.8 * parts)]] = False
        adding, parts = _adding_up(size, candidates)
    rows = np.flatnonzero(candidates)
    likely = adding | (size[rows] < 1.25 * parts)
    # Among many units with such a name, one will match its neighbours by accident.
    if 2 * np.count_nonzero(likely) <= np.count_nonzero(called):
        likely &= size[rows] > 0.4 * size[~bare].sum()
    likely |= bare[rows]
    adding, doubtful = adding & likely, rows[likely & ~adding]
    why = "called a total, but not the sum of the rows beside it"
    return rows[adding], Doubt(doubtful, why) if len(doubtful) else None


def _adding_up(size: Floats, candidates: Bools) -> tuple[Bools, Floats]:
    """Whether each equals the plain rows between it and another candidate or an end, and its nearest run."""
    rows, sums = np.flatnonzero(candidates), np.append(0, np.cumsum(np.where(candidates, 0, size)))
    bounds, here, own = np.concatenate([[0], sums[rows], sums[-1:]]), sums[rows], size[rows]
    adding = np.abs(own - sums[-1]) <= _ROUNDING * np.abs(own)
    for wanted in (here - own, here + own):
        after = np.clip(np.searchsorted(bounds, wanted), 1, len(bounds) - 1)
        gap = np.minimum(np.abs(bounds[after] - wanted), np.abs(bounds[after - 1] - wanted))
        adding |= gap <= _ROUNDING * own
    before, following = here - bounds[:-2], bounds[2:] - here
    nearer = (np.abs(before - own) < np.abs(following - own)) & (before > 0)
    return adding, np.where(nearer | (following == 0), before, following)


def unnamed_totals(size: Floats, y: Floats | None) -> Doubt | None:
    """One row that is the sum of all the others, or a row for each group of rows."""
    if len(size) < 3 or not size.any():
        return None
    top = int(size.argmax())
    rest, confirmed = size.sum() - size[top], y is not None and _is_sum_of_rest(y, top, 1e-9)
    at_an_end = top in (0, len(size) - 1)
    # 1, 2, 3 is no total, and nor is a large unit that happens to come close.
    if len(size) >= 5 or confirmed or (len(size) == 4 and top == 0):
        exact = _is_sum_of_rest(size, top, 1e-9) and (
            at_an_end or len(size) > (6 if confirmed else 12)
        )
        if exact or (at_an_end and len(size) >= 5 and _is_sum_of_rest(size, top, _ROUNDING)):
            return Doubt(np.array([top]), "the sum of all the others")
    others = np.delete(np.arange(len(size)), top)
    over_groups = at_an_end and bool(abs(rest / size[top] - 2) < 2 * _ROUNDING)
    for rows in ([others] if over_groups else []) + [np.arange(len(size))]:
        for way, where in ((1, "under"), (-1, "above")):
            if len(heads := _group_heads(size[rows][::way])):
                found = rows[::way][heads]
                found = np.append(found, top) if rows is others else found
                return Doubt(np.sort(found), f"the sum of the rows {where} it")
    return None


def _is_sum_of_rest(values: Floats, row: int, tolerance: float) -> bool:
    return bool(values[row] and abs(values.sum() - 2 * values[row]) <= tolerance * abs(values[row]))


def _group_heads(size: Floats) -> Ints:
    """The rows that split the whole list into a sum and its parts, a sum and its parts, and so on."""
    sums, heads, row, shared = np.append(0, np.cumsum(size)), [], 0, 0
    while row < len(size):
        slack = 1e-9 * size[row] + 1e-13 * sums[-1]
        end = int(np.searchsorted(sums, sums[row + 1] + size[row] + slack, "right")) - 1
        if end <= row + 1 or abs(sums[end] - sums[row + 1] - size[row]) > slack:
            return _NONE
        heads.append(row)
        shared += end - row > 2
        row = end
    return np.array(heads) if shared > 1 and 2 * shared > len(heads) else _NONE


def hint_of_levels(size: Floats) -> int | None:
    """A row that equals the rest, or at either end is a half, a third or a quarter of it, as over several levels."""
    top = int(size.argmax())
    at_an_end = top in (0, len(size) - 1)
    if len(size) < (4 if at_an_end else 7) or not size[top]:
        return None
    times = size.sum() / size[top] - 1
    levels = (1, 2, 3, 4) if at_an_end and len(size) > 8 else (1,)
    return top if any(abs(times - level) < 1e-9 for level in levels) else None
