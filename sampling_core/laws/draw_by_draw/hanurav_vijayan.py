"""The law of the Hanurav-Vijayan procedure: a choice of i, then a walk up the sizes."""

import numpy as np

from ...numerics.arrays import Floats, Ints, members, membership
from ..algorithms.guide_table import Lottery
from ..base import Batch, FormulaLaw, StrictLaw, log_or_minus_infinity


class VijayanLaw(StrictLaw, FormulaLaw):
    """Inside this class a *place* is a unit's rank by ascending size, from 0."""

    def __init__(self, P: Floats, order: Ints, n: int) -> None:
        super().__init__(n * P, n)
        self._order, self._place = order, np.argsort(order)
        small, large = P[order][:-n], P[order][-n:]
        self._cap, self._capped = large[0], np.minimum(P[order], large[0])
        self._small_tail = np.append(np.cumsum(small[::-1])[::-1], np.zeros(n))
        S, i = self._small_tail[0], np.arange(1, n + 1)
        # n·P is rounded, so the last gap is taken from 1 − π, which is what the target promises.
        self.delta = np.diff(n * large, append=1) * (S + i * self._cap) / S
        """The probability that i = 1, ..., n units are left to the walk."""
        self.chunk = max(1, min(8192, 2**24 // self.N))

    def walk(self, i: int) -> tuple[Floats, Floats]:
        """The capped sizes of the places in the walk, and their totals from each place on."""
        length = self.N - self.n + i
        capped_ahead = np.minimum(i, length - np.arange(length))
        return self._capped[:length], self._small_tail[:length] + capped_ahead * self._cap

    def _chance_at(self, place: int, i: Ints | int, wanted: Ints) -> Floats:
        """The probability of taking `place` while `wanted` units of the whole sample are missing."""
        beyond = self.N - self.n + i <= place
        capped_ahead = np.maximum(np.minimum(i, self.N - self.n + i - place), 1)
        total = self._small_tail[place] + capped_ahead * self._cap
        return np.where(beyond, 1.0, (wanted - (self.n - i)) * self._capped[place] / total)

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        i, wanted = Lottery(self.delta).draw(rng, reps) + 1, np.full(reps, self.n)
        held = np.empty((self.N, reps), dtype=bool)
        for place, taken in enumerate(held):
            np.less(rng.random(reps), self._chance_at(place, i, wanted), out=taken)
            wanted -= taken
        return self._order[members(held.T)]

    def draw_one(self, rng: np.random.Generator) -> Batch:
        i = int(Lottery(self.delta).draw(rng, 1)[0]) + 1
        sizes, totals = self.walk(i)
        # A place is taken if more units than this are still wanted.
        needed, places = rng.random(len(sizes)) * totals / sizes, list[int]()
        for place in np.flatnonzero(needed < i).tolist():
            if needed[place] < i - len(places):
                places.append(place)
        return Batch(self._order[np.array([[*places, *range(len(sizes), self.N)]])])

    def joint(self) -> Floats:
        """For places k < l, πkl is a sum over i of (something of k) times (something of l)."""
        lower, upper = np.zeros((2, self.n, self.N)), np.zeros((2, self.n, self.N))
        for row, delta in enumerate(self.delta):
            i = row + 1
            sizes, totals = self.walk(i)
            length = len(sizes)
            # The mean of m(m − 1), where m units are still wanted, shrinks by this at each place.
            shrink = np.maximum(1 - 2 * sizes[:-2] / totals[:-2], 0)
            pairs_wanted = i * (i - 1) * np.cumprod(np.append(1, shrink))
            lower[0, row, : length - 1] = (
                delta * pairs_wanted * sizes[:-1] / totals[:-1] / totals[1:]
            )
            upper[0, row, :length] = sizes
            lower[1, row] = delta * np.append(i * sizes / totals[0], np.ones(self.N - length))
            upper[1, row, length:] = 1
        above = np.triu(lower.reshape(-1, self.N).T @ upper.reshape(-1, self.N), 1)
        return (above + above.T)[np.ix_(self._place, self._place)]

    def log_probability(self, samples: Ints) -> Floats:
        held = membership(self._place[samples], self.N)
        total = np.zeros(len(samples))
        for i in (np.flatnonzero(self.delta > 0) + 1).tolist():
            reach, wanted = np.full(len(samples), self.delta[i - 1]), np.full(len(samples), self.n)
            for place, taken in enumerate(held.T):
                chance = np.clip(self._chance_at(place, i, wanted), 0, 1)
                reach *= np.where(taken, chance, 1 - chance)
                wanted -= taken
            total += reach
        return log_or_minus_infinity(total)
