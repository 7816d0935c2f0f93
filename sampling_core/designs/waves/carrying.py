"""Last year's design, set up on this year's frame.

A survey file holds strata and their n as they came out, and not the rules. So the rules are read back from
those, and a design that was never saved gives the same next wave as one that was.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...errors import BadInput
from ...frame import take_all_units
from ...numerics.arrays import Bools, Floats, Ints
from ...populations.columns import folded
from ...populations.groups import Column, Partition, groups_of, ranked
from ...populations.population import Population
from ...procedure import BY_NUMBERS
from ...schemes.take_all import checked_options, drawable
from ..allocation import apportioned
from ..design import Design
from ..specification import DesignSpec


class StrataUnknown(BadInput):
    pass


def strata_column(design: Design) -> str | None:
    """The frame's column that the strata are."""
    strata, population = design.strata, design.population
    if not (strata and population.has_own_table):
        return None
    named = [design.spec.strata] if isinstance(design.spec.strata, str) else []
    firsts = np.unique(strata.number_of, return_index=True)[1]
    glimpse = population.rows(firsts)
    for name in filter(population.table.__contains__, [*named, *population.table]):
        if ranked(glimpse[name])[0] == strata.keys and np.array_equal(
            ranked(population.table[name])[1], strata.number_of
        ):
            return name
    return None


def _size_bounds(strata: Partition, size: Floats) -> tuple[Ints, Floats] | None:
    """If they are ranges of size: the strata from the smallest up, and the middles of the gaps between them."""
    low, high = np.full(len(strata.keys), np.inf), np.zeros(len(strata.keys))
    np.minimum.at(low, strata.number_of, size)
    np.maximum.at(high, strata.number_of, size)
    order = np.argsort(low)
    below, above = high[order][:-1], low[order][1:]
    return (order, (below + above) / 2) if (below < above).all() else None


def carried_strata(design: Design, frame: Population) -> Column | None:
    if not (strata := design.strata):
        return None
    name = strata_column(design)
    for own in frame.column_names if name and frame.has_own_table else ():
        if folded(own) == folded(name):
            return own
    # A column may follow the size by accident, and then it is the column that is missing.
    if not name and (found := _size_bounds(strata, design.population.size)):
        order, bounds = found
        keys = np.array(strata.keys, dtype=None if set(map(type, strata.keys)) == {int} else object)
        return np.asarray(keys[order[np.searchsorted(bounds, frame.size, "right")]])
    whence = (
        f"by the column '{name}', which the new frame lacks"
        if name
        else "that the new frame does not show"
    )
    raise StrataUnknown(
        f"Last year's sample was drawn in strata {whence}. Say which of its columns holds each unit's stratum (strata=...)."
    )


def _allocation(design: Design, frame: Population, strata: Partition, n: int) -> tuple[int, ...]:
    """Each stratum keeps its share of n, one that was taken whole stays so, and a new one gets the usual fraction."""
    spec, counts = design.spec, strata.totals()
    forced = frame.size >= (spec.certain_from or np.inf)
    options = checked_options(spec.entry, spec.options)
    taken = strata.totals(forced).astype(np.intp)
    most = strata.totals(drawable(spec.entry, frame.size, options) | forced).astype(np.intp)
    measure = counts if spec.entry.ignores_size else strata.totals(frame.size)
    weights, whole = design.n * measure / measure.sum(), np.zeros(len(counts), dtype=bool)
    least = np.minimum(taken + 2, most)
    if design.strata and design.allocation:
        old = design.strata
        before = dict(
            zip(old.labels, zip(design.allocation.values(), old.totals(), strict=True), strict=True)
        )
        for h, label in enumerate(strata.labels):
            if label in before:
                drawn, listed = before[label]
                weights[h], whole[h] = drawn, drawn == listed > 2
                least[h] = min(least[h], max(drawn, taken[h] + 1))
    if np.where(whole, most, least).sum() <= n:
        least = np.where(whole, most, least)
    if not least.sum() <= n <= most.sum():
        raise BadInput(
            f"In the new frame's strata, the sample must have between {least.sum():,} and {most.sum():,} units, but n is {n:,}. Choose another n."
        )
    shares = apportioned(weights, n, least, most)
    if options["take_all"] and design.selection.fixed_size and not spec.entry.ignores_size:
        sizes = [frame.size[own[~forced[own]]] for own in strata.members(frame.everyone)]
        while True:
            short = _left_with_one(sizes, shares - taken, options.get("cutoff", 1.0))
            least = np.where(short & (shares < most), shares + 1, least)
            if (least <= shares).all() or least.sum() > n:
                break
            shares = apportioned(weights, n, least, most)
    return tuple(shares.tolist())


def _left_with_one(sizes: list[Floats], draws: Ints, cutoff: float) -> Bools:
    """The strata where units that are large enough to be certain leave a single draw, and so no margin of error."""
    return np.array(
        [
            n > 1 and n - len(take_all_units(size, n, cutoff)) == 1
            for size, n in zip(sizes, draws.tolist(), strict=True)
        ]
    )


def carried_spec(design: Design, frame: Population, n: int, strata: Column | None) -> DesignSpec:
    old = design.spec
    options: Mapping[str, Any] = old.options
    if BY_NUMBERS in old.entry.options:
        options = {**options, BY_NUMBERS.key: True}
    shares = None
    if strata is not None:
        shares = _allocation(design, frame, groups_of(frame, strata, "stratum"), n)
    return DesignSpec(
        old.procedure, n, options, strata=strata, allocation=shares, certain_from=old.certain_from
    )
