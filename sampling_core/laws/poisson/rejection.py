"""Drawing from the product and Sampford laws without a table: Poisson samples that have the right size.

Sampford's law multiplies the product by a sum of marks over the sample. Drawing one unit in
proportion to mark × p and forcing it in does the same, and costs no extra rejections.
"""

import math

import numpy as np
from scipy.special import gammaln

from ...numerics.arrays import Floats, Ints
from ...numerics.lazy import cached_property
from ...progress import pulse
from ..algorithms.guide_table import Lottery

# The cost of drawing a point, and of sorting it once more, in trials of one unit.
_POINT = 8
_SORT = 2
_CALL = 5_000


class Conditioned:
    """Independent trials with chances p, given that n succeed. The p total about n, and q is 1 − p."""

    def __init__(self, p: Floats, q: Floats, n: int, marks: Floats | None) -> None:
        self._p, self._n, self._spread = p, n, float(p @ q)
        self._forced = None if marks is None else Lottery(p * marks)
        self._rates = np.log1p(p / q)
        self._total = float(self._rates.sum())
        # No n units leave less of the total rate to the others than the largest do.
        self._least_left = float(np.partition(self._rates, -n)[:-n].sum())

    def cost_by_trials(self, reps: int) -> float:
        return reps * (len(self._p) + _CALL) * math.sqrt(2 * math.pi * self._spread + 1)

    def cost_by_points(self, reps: int) -> float:
        left = self._least_left / self._total
        if left < 1e-3:  # the subtraction in `_accepts` would lose digits
            return math.inf
        rounds = 1 + math.log(self._n + 1) / left
        attempts = max(math.sqrt((self._spread + 0.2) / self._total) / left, 1)
        return attempts * (reps * self._n * (_POINT + _SORT * rounds) + _CALL * rounds)

    def by_trials(self, reps: int, rng: np.random.Generator) -> Ints:
        """Plain rejection, which takes about √(2π·Σpq) attempts."""
        samples = np.empty((reps, self._n), dtype=np.int32)
        for sample in samples:
            while True:
                pulse()
                held = rng.random(len(self._p)) < self._p
                if self._forced is not None:
                    held[self._forced.draw(rng, 1)] = True
                if np.count_nonzero(held) == self._n:
                    sample[:] = np.flatnonzero(held)
                    break
        return samples

    def by_points(self, reps: int, rng: np.random.Generator) -> Ints:
        """A unit's trial succeeds if any of a Poisson number of points falls on its rate −log q.

        So drop points until n units are hit, and accept with the chance that the points end before
        they hit another. That chance varies little, so most attempts are accepted.
        """
        samples, done = np.empty((reps, self._n), dtype=np.int32), 0
        while done < reps:
            pulse()
            tried, points = self._until_distinct(reps - done, rng)
            kept = tried[self._accepts(tried, points, rng)]
            samples[done : done + len(kept)] = kept
            done += len(kept)
        return samples

    @cached_property
    def _lottery(self) -> Lottery:
        return Lottery(self._rates)

    def _until_distinct(self, reps: int, rng: np.random.Generator) -> tuple[Ints, Ints]:
        """Rows of n distinct units, and the number of points that each took."""
        samples = self._lottery.draw(rng, (reps, self._n)).astype(np.int32)
        points = np.full(reps, self._n)
        if self._forced is not None:
            samples[:, 0] = self._forced.draw(rng, reps)
            points -= 1
        rows, pending = np.arange(reps), samples
        while len(rows):
            pending.sort(axis=1)
            repeats = np.flatnonzero(pending.ravel()[1:] == pending.ravel()[:-1]) + 1
            repeats = repeats[repeats % self._n > 0]
            more = np.bincount(repeats // self._n, minlength=len(rows))
            pending.ravel()[repeats] = self._lottery.draw(rng, len(repeats))
            points[rows] += more
            if not more.all():
                samples[rows[more == 0]] = pending[more == 0]
                rows, pending = rows[more > 0], pending[more > 0]
        return samples, points

    def _accepts(self, samples: Ints, points: Ints, rng: np.random.Generator) -> np.ndarray:
        """With chance ∝ Σ_j Poisson(points + j)·ρ^j, where ρ is the sample's share of the rate."""
        left, mode = self._total - self._rates.take(samples).sum(axis=1), int(self._total)
        ends = points + rng.geometric(np.minimum(left / self._total, 1)) - 1
        log_ratio = (ends - mode) * math.log(self._total) - gammaln(ends + 1) + gammaln(mode + 1)
        return np.asarray(rng.random(len(samples)) * left < np.exp(log_ratio) * self._least_left)
