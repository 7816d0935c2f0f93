"""πk and πkl in two stages where a cluster can be hit more than once, and gets a fresh subsample each time."""

import numpy as np

from ..numerics.arrays import Floats, Ints
from .inclusion import LawProbabilities, Request, combined, joint_of
from .samples import Probabilities
from .single_stage import SingleStage


def chance_of_unit(hits: Floats, copies: Ints, given: Floats) -> Floats:
    """Of at least one appearance, if each hit of its cluster takes the unit with the chance `given`."""
    sure, extra = np.divmod(hits / copies, 1)
    with np.errstate(divide="ignore", invalid="ignore"):
        missed = np.where(sure > 0, sure * np.log1p(-given), 0) + np.log1p(-extra * given)
        return np.asarray(-np.expm1(copies * missed))


def joint_of_units(
    first: SingleStage, request: Request, units: Ints, clusters: Ints, within: Probabilities
) -> Probabilities:
    """`within` is for `units`, given one hit of each of their `clusters`."""
    count = len(first.population)
    sure, copies, stratum = np.zeros(count), np.ones(count), -1 - np.arange(count)
    sure[first.certain], laws = 1, []
    for h, part in enumerate(first.laws):
        own, pattern = part.positions, part.law.hit_pattern()
        sure[own], copies[own], stratum[own] = pattern.sure, pattern.copies, h
        if pattern.extra.n:
            laws.append(LawProbabilities(own, pattern.extra))
    extra = joint_of(laws, np.empty(0, dtype=np.intp), count, request, clusters)
    sure, copies, stratum = sure[clusters], copies[clusters], stratum[clusters]

    def found(extras: Floats, given: Floats) -> Floats:
        f, p = np.diagonal(extras), np.diagonal(given)
        # One copy of the first stage: a unit comes by a sure hit, or else by the extra one.
        by_sure = _at_least_once(p, sure)
        by_extra = (1 - by_sure) * p
        each = by_sure + by_extra * f
        apart = (
            np.outer(by_sure, each)
            + np.outer(by_extra * f, by_sure)
            + np.outer(by_extra, by_extra) * extras
        )
        together = (1 - f) * _both(p, given, sure) + f * _both(p, given, sure + 1)
        once = np.where(clusters[:, None] == clusters, together, apart)
        pi = _at_least_once(each, copies)
        pairs = np.where(stratum[:, None] == stratum, _both(each, once, copies), np.outer(pi, pi))
        return np.where(units[:, None] == units, pi, pairs)

    values = found(extra.values, within.values)

    def errors() -> Floats:
        moved = (
            found(np.minimum(extra.values + extra.standard_error, 1), within.values),
            found(extra.values, np.minimum(within.values + within.standard_error, 1)),
        )
        return np.hypot(moved[0] - values, moved[1] - values)

    return combined(values, [extra, within], errors)


def _at_least_once(p: Floats, rounds: Floats) -> Floats:
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(rounds > 1, -np.expm1(rounds * np.log1p(-np.minimum(p, 1))), rounds * p)


def _both(p: Floats, pairs: Floats, rounds: Floats) -> Floats:
    """That independent rounds bring both of two units with the same `rounds`, in a form that loses no digits."""
    seen = _at_least_once(p, rounds)
    with np.errstate(divide="ignore", invalid="ignore"):
        linked = np.maximum((pairs - np.outer(p, p)) / np.outer(1 - p, 1 - p), -1)
        logs = rounds * np.log1p(linked)
        neither = np.exp(logs + rounds * np.add.outer(np.log1p(-p), np.log1p(-p)))
        unlinked = np.outer(1 - seen, 1 - seen)
        excess = np.nan_to_num(
            np.where(logs < 1, unlinked * np.expm1(np.minimum(logs, 1)), neither - unlinked)
        )
    return np.where(rounds > 1, np.maximum(np.outer(seen, seen) + excess, 0), rounds * pairs)
