"""Points in a plane, or in more dimensions: nearest neighbours, and compact cells.

Of two points at the same distance, the one whose position comes first in the list is the nearer.
"""

from collections import deque

import numpy as np
from scipy.spatial import KDTree

from .arrays import NO_UNIT, Floats, Ints

_FIRST_LOOK = 10


def in_range(points: Floats) -> Floats:
    """Scaled by a power of two, which keeps every tie, so that no squared distance overflows."""
    return np.asarray(np.ldexp(points, -np.frexp(np.abs(points).max(initial=0))[1]))


def sites_of(points: Floats) -> tuple[Floats, Ints]:
    """The distinct positions in order of first appearance, and each point's."""
    _, firsts, number = np.unique(points + 0.0, axis=0, return_index=True, return_inverse=True)
    return points[np.sort(firsts)], np.argsort(np.argsort(firsts))[number.ravel()]


def squared_distances(points: Floats, one: Ints, others: Ints) -> Floats:
    return np.asarray(sum((axis[others] - axis[one]) ** 2 for axis in points.T))


def nearest_first(points: Floats, tree: KDTree, among: Ints, asking: Ints, count: int) -> Ints:
    """The closest of `among`, which `tree` holds. Those that may tie with one left out are `NO_UNIT`."""
    count = min(count, len(among))
    found = np.sort(among[np.reshape(tree.query(points[asking], count)[1], (-1, count))], axis=1)
    distances = squared_distances(points, asking[:, None], found)
    if count < len(among):
        found[distances >= distances.max(axis=1, keepdims=True) * (1 - 1e-12)] = NO_UNIT
    return np.take_along_axis(found, np.argsort(distances, axis=1, kind="stable"), axis=1)


class Survivors:
    """The points that are still in play, and each one's nearest neighbour among them."""

    def __init__(self, points: Floats) -> None:
        self._sites, site_of = sites_of(points)
        self._site_of: list[int] = site_of.tolist()
        self._members: list[deque[int]] = [deque() for _ in self._sites]
        for unit, site in enumerate(self._site_of):
            self._members[site].append(unit)
        self._counts: list[int] = [*np.bincount(site_of).tolist(), 0]
        self.units, self._slot = list(range(len(points))), list(range(len(points)))
        self._plant()

    def _plant(self) -> None:
        self._among = np.flatnonzero(self._counts)
        self._tree, self._lost = KDTree(self._sites[self._among]), 0
        near = nearest_first(self._sites, self._tree, self._among, self._among, _FIRST_LOOK)
        self._near = dict(zip(self._among.tolist(), near.tolist(), strict=True))

    def remove(self, unit: int) -> None:
        slot, last, site = self._slot[unit], self.units.pop(), self._site_of[unit]
        if last != unit:
            self.units[slot], self._slot[last] = last, slot
        self._slot[unit] = NO_UNIT
        self._counts[site] -= 1
        self._lost += not self._counts[site]

    def nearest(self, unit: int) -> int:
        # A new tree whenever half of the sites have gone keeps the work for a whole sample at O(N log N).
        if 2 * self._lost > len(self._among) > _FIRST_LOOK:
            self._plant()
        own, counts = self._site_of[unit], self._counts
        while True:
            for site in self._near[own]:
                if counts[site] > (site == own):
                    return self._first_at(site, but=unit)
            wider = 4 * len(self._near[own])
            self._near[own] = nearest_first(
                self._sites, self._tree, self._among, np.array([own]), wider
            )[0].tolist()

    def _first_at(self, site: int, but: int) -> int:
        members = self._members[site]
        while self._slot[members[0]] == NO_UNIT:
            members.popleft()
        if members[0] != but:
            return members[0]
        while self._slot[members[1]] == NO_UNIT:
            del members[1]
        return members[1]


def cells_of_weight(points: Floats, weights: Floats, count: int) -> Ints:
    """About `count` compact cells of equal weight, by cutting across the widest side again and again."""
    cells = np.zeros(len(points), dtype=np.intp)
    made = 0
    pending = [(np.arange(len(points)), count)]
    while pending:
        units, wanted = pending.pop()
        widths = np.ptp(points[units], axis=0)
        if wanted < 2 or len(units) < 4 or not widths.any():
            cells[units], made = made, made + 1
            continue
        units = units[np.argsort(points[units, widths.argmax()], kind="stable")]
        ends = np.cumsum(weights[units])
        cut = int(
            np.clip(np.searchsorted(ends, ends[-1] * (wanted // 2) / wanted), 2, len(units) - 2)
        )
        pending += [(units[:cut], wanted // 2), (units[cut:], wanted - wanted // 2)]
    return cells


def unevenness(points: Floats, pi: Floats, sample: Ints) -> float:
    """Stevens and Olsen's (2004) measure: the πk nearest to each sample point should total 1. Zero is perfect."""
    sites, site_of = sites_of(points[sample])
    shares = np.bincount(KDTree(sites).query(points)[1], pi, len(sites)) / np.bincount(site_of)
    return float(np.mean((shares[site_of] - 1) ** 2))
