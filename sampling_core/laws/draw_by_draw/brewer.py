"""The law of Brewer's procedure."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from ...numerics.arrays import Bools, Floats, Ints, membership
from ...numerics.lazy import cached_property
from ...progress import pulse
from ..algorithms.guide_table import Lottery, pick_in_rows
from ..base import Batch
from .successive import DrawByDrawLaw

_WORTH_A_CALL = 1_000


class BrewerLaw(DrawByDrawLaw):
    """With r draws left and S the π not yet drawn, a unit's weight is π(S − π)/(S − rπ)."""

    joins_every_pair = True  # every unit left has a positive weight at every draw

    def __init__(self, pi: Floats, n: int) -> None:
        super().__init__(pi, n)
        self.chunk = max(1, min(8192, 2**25 // self.N))
        self.draw_cost = 4 * n + self.N // 16

    def weights(self, free: Bools, drawn: int) -> Floats:
        pi, left = free * self._pi, self.n - drawn
        return pi if left == 1 else pi * _boost(pi, pi.sum(axis=1, keepdims=True), left)

    @cached_property
    def _lottery(self) -> Lottery:
        return Lottery(self._pi)

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        """Propose in proportion to π and accept against the largest boost: O(n) a sample."""
        N, largest = self.N, self._pi.max()
        samples = np.empty((self.n, reps), dtype=np.intp)
        taken, offsets = np.zeros(reps * N, dtype=bool), np.arange(reps) * N
        remaining = np.full(reps, self._pi.sum())
        for drawn, column in enumerate(samples):
            left, pending = self.n - drawn, np.arange(reps)
            ceiling = _boost(largest, remaining, left)
            # When few proposals succeed (π near 1, or n near N), working out all N weights wins.
            cost = 0
            while len(pending) * N > _WORTH_A_CALL and cost < N:
                # The last few rows get several proposals each, so that they end in a call or two.
                tries = max(1, min(_WORTH_A_CALL // len(pending), 32))
                units = self._lottery.draw(rng, (tries, len(pending)))
                boost = _boost(self._pi.take(units), remaining.take(pending), left)
                kept = rng.random(units.shape) * ceiling.take(pending) < boost
                kept &= ~taken.take(offsets.take(pending) + units)
                first = (kept.argmax(axis=0), np.arange(len(pending))) if tries > 1 else 0
                column[pending] = units[first]
                cost += 4 * tries
                pending = pending[~kept[first]]
            if len(pending):
                free = ~membership(samples[:drawn, pending].T, N)
                column[pending] = pick_in_rows(self.weights(free, drawn), rng)
            taken[offsets + column] = True
            remaining -= self._pi.take(column)
        return samples.T

    def draw_one(self, rng: np.random.Generator) -> Batch:
        """As `draw`, in plain Python, which for one sample is quicker than a NumPy call a draw."""
        largest, patience = float(self._pi.max()), self.N // 32 + 4
        proposals, slack = self._proposals(rng), 0.0
        drawn: dict[int, None] = {}
        for left in range(self.n, 0, -1):
            # S is `left` + `slack`, and the boost is 1 + (r − 1)π/(S − rπ).
            ceiling = 1 + (left - 1) * largest / (slack + left * (1 - largest))
            for unit, pi, number in islice(proposals, patience):
                boost = 1 + (left - 1) * pi / (slack + left * (1 - pi))
                if number * ceiling < boost and unit not in drawn:
                    break
            else:
                free = ~membership(np.array([list(drawn)], dtype=np.intp), self.N)
                unit = int(pick_in_rows(self.weights(free, len(drawn)), rng)[0])
                pi = float(self._pi[unit])
            drawn[unit] = None
            slack += 1 - pi
        return Batch(np.array([list(drawn)]))

    def _proposals(self, rng: np.random.Generator) -> Iterator[tuple[int, float, float]]:
        """Units in proportion to π, each with its π and a random number."""
        while True:
            pulse()
            units = self._lottery.draw(rng, self.n + 16)
            yield from zip(
                units.tolist(),
                self._pi[units].tolist(),
                rng.random(len(units)).tolist(),
                strict=True,
            )


def _boost(pi: Floats, remaining: Floats, left: int) -> Floats:
    if left == 1:
        return np.ones(np.broadcast_shapes(np.shape(pi), remaining.shape))
    return (remaining - pi) / (remaining - left * pi)
