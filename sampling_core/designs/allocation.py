"""Sharing a sample out among strata."""

import heapq
from bisect import bisect_left
from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import limits
from ..errors import BadInput
from ..numerics.arrays import Floats, Ints, quotient
from ..numerics.checks import unknown, whole_number
from ..numerics.notation import counted, listing
from ..populations.columns import cell_text
from ..populations.groups import Partition
from ..populations.population import Population
from ..procedure import Procedure
from ..schemes.take_all import can_repeat, checked_options, drawable
from .specification import DesignSpec

RULES = {
    "size": "in proportion to their total size",
    "proportional": "in proportion to their numbers of units",
    "equal": "equally",
    "neyman": "by Neyman's rule, which gives more to those that are large or varied",
}


def usual_rule(procedure: Procedure) -> str:
    return "proportional" if procedure.ignores_size else "size"


def rule_in_words(rule: str, shares: Ints, counts: Ints) -> str:
    """With the bounds that these `shares` have met, which may keep them far from the rule itself."""
    bounds = []
    if rule != "equal" and (shares == 2).any():
        bounds.append(
            "none gets fewer than two" if shares.min() == 2 else "none that can have two gets fewer"
        )
    if (shares == counts).any() and (shares <= counts).all():
        bounds.append("none gets more than it has")
    return f"{RULES[rule]}, but {' and '.join(bounds)}" if bounds else RULES[rule]


def allocated(
    spec: DesignSpec, population: Population, strata: Partition, variable: Floats | None
) -> tuple[Ints, str]:
    """Each stratum's n, and how it was found. Neyman's rule looks at `variable`, or else at the size."""
    rule, n, counts = spec.allocation, spec.n, strata.totals()
    if spec.allocation_weights:
        if not (least := np.minimum(counts, 2)).sum() <= n <= len(population):
            raise BadInput(
                f"With {spec.strata_name}, n must lie between {least.sum():,} and {len(population):,}."
            )
        rule = tuple(apportioned(np.array(spec.allocation_weights), n, least, counts).tolist())
    if rule is None:
        rule = usual_rule(spec.entry)
    if isinstance(rule, tuple):
        if len(rule) != len(counts):
            raise BadInput(
                f"The allocation is for {len(rule):,} strata, but there are {len(counts):,}. Choose another."
            )
        rule = dict(zip(strata.keys, rule, strict=True))
    if hasattr(rule, "items"):
        return _as_given(strata, dict(rule.items()), n), "as was asked for"
    if not isinstance(rule, str) or rule not in RULES:
        hint = f"Choose from: {', '.join(RULES)}; or give a dictionary of each stratum's n."
        raise unknown("allocation", rule, RULES, hint=hint)
    size = population.size
    noun = population.noun
    options = checked_options(spec.entry, spec.options)
    forced = size >= (spec.certain_from or np.inf)
    open_units = drawable(spec.entry, size, options) & ~forced
    taken, most = (strata.totals(units).astype(np.intp) for units in (forced, open_units))
    if empty := [strata.names[h] for h in np.flatnonzero(taken + most == 0)]:
        raise BadInput(
            f"Every size is zero in {listing(empty)}, so nothing can be drawn there in proportion to size. "
            f"Give those {noun}s a positive size, or use simple random sampling."
        )
    left = n - int(taken.sum())
    if left > most.sum():
        if not (most.any() and can_repeat(spec.entry, options)):
            raise BadInput(
                f"n is {n:,}, but only {counted(int((taken + most).sum()), noun)} can be drawn. Use a smaller n."
            )
        limits.require(n, limits.HITS, "With more hits than units, n is {}", "Use a smaller n")
        most = np.where(most > 0, left, 0)
    if left < (fewest := int(np.minimum(most, 2).sum())):
        besides = f", besides the {taken.sum():,} taken for certain," if taken.any() else ""
        raise BadInput(
            f"To draw two {noun}s in each stratum{besides} n must be at least {fewest + taken.sum():,}, but it is {n:,}. "
            "Use a larger n or fewer strata."
        )
    variable = size if variable is None else variable
    shares = _by_rule(rule, strata, left, size, variable, open_units, most)
    how = rule_in_words(rule, shares, counts - taken)
    if taken.any():
        how = f"by taking {counted(int(taken.sum()), noun)} for certain, and sharing the rest {how}"
    return taken + shares, how


def _as_given(strata: Partition, allocation: Mapping[Any, Any], n: int) -> Ints:
    given = {cell_text(key).strip(): value for key, value in allocation.items()}
    for label in sorted(given.keys() - set(strata.labels))[:1]:
        raise unknown("stratum", label, strata.labels[:60])
    if missing := [
        name for name, label in zip(strata.names, strata.labels, strict=True) if label not in given
    ]:
        raise BadInput(
            f"The allocation leaves out {listing(missing)}. Give every stratum at least one unit."
        )
    shares = [
        whole_number(given[label], f"The allocation to stratum {label}", least=1)
        for label in strata.labels
    ]
    if sum(shares) != n:
        raise BadInput(
            f"The allocation adds up to {sum(shares):,}, but n is {n:,}. Make them agree."
        )
    return np.array(shares)


def _by_rule(
    rule: str,
    strata: Partition,
    n: int,
    size: Floats,
    variable: Floats,
    open_units: np.ndarray,
    most: Ints,
) -> Ints:
    """Shares of n for the `open_units`, each between min(2, `most`) and `most`. Neyman's rule looks at `variable`."""
    least = np.minimum(most, 2)
    counts = strata.totals(open_units)
    if rule == "neyman":
        variable = variable / (np.abs(variable).max() or 1)
        deviations = (
            variable - quotient(strata.totals(variable * open_units), counts, 0)[strata.number_of]
        )
        variances = quotient(
            strata.totals(deviations**2 * open_units), np.maximum(counts - 1, 0), 0
        )
        return _least_variance(counts**2 * variances, n, least, most)
    weights = {
        "size": strata.totals(size * open_units),
        "proportional": counts,
        "equal": np.ones(len(counts)),
    }
    return apportioned(weights[rule], n, least, most)


def apportioned(weights: Floats, n: int, least: Ints, most: Ints) -> Ints:
    """In proportion as far as the bounds allow, and rounded by the largest remainders."""
    # Strata without any weight get what the others cannot hold.
    if np.where(weights > 0, most, least).sum() < n:
        return apportioned(
            np.where(weights > 0, 0, most), n, np.where(weights > 0, most, least), most
        )
    weights = weights / (weights.max() or 1)
    # The total is piecewise linear in the factor, with a corner wherever a stratum meets a bound.
    corners = np.unique(np.append(0, quotient(np.append(least, most), np.tile(weights, 2), 0)))
    above = bisect_left(
        range(len(corners) - 1), n, key=lambda k: np.clip(corners[k] * weights, least, most).sum()
    )
    quotas = np.clip(corners[above] * weights, least, most)
    if above:
        lower = np.clip(corners[above - 1] * weights, least, most)
        quotas = lower + (quotas - lower) * quotient(n - lower.sum(), (quotas - lower).sum(), 0)
    shares = np.floor(quotas + 1e-9).astype(np.intp)
    remainders = np.where(shares < most, np.round(quotas - shares, 9), -1)
    shares[np.argsort(-remainders, kind="stable")[: n - shares.sum()]] += 1
    return np.asarray(shares)


def _least_variance(costs: Floats, n: int, least: Ints, most: Ints) -> Ints:
    """Minimises Σ costs/shares. Adding one unit at a time where it gains most is exact (Wright 2017)."""
    shares, room = least.tolist(), most.tolist()

    def gain(h: int) -> tuple[float, float, int]:
        return -costs[h] / (shares[h] * (shares[h] + 1)), shares[h] / room[h], h

    waiting = sorted(gain(h) for h in range(len(shares)) if shares[h] < room[h])
    for _ in range(n - sum(shares)):
        h = heapq.heappop(waiting)[-1]
        shares[h] += 1
        if shares[h] < room[h]:
            heapq.heappush(waiting, gain(h))
    return np.array(shares)
