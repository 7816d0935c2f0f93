"""Minimum replacement: a unit is hit once for each whole interval of its length, and perhaps once more."""

from collections.abc import Callable

import numpy as np

from .. import limits
from ..numerics.arrays import Floats, Ints
from .base import NOTHING_DRAWN, Batch, HitPattern, Law, Space, cache_sized, merged
from .listed import ListedLaw


def with_whole_hits(
    lengths: Ints, interval: int, n: int, law_of: Callable[[Ints, int], Law]
) -> Law:
    """The lengths fill n intervals. `law_of` gets what is left of the lengths, and how many intervals that fills."""
    if lengths.max() < interval:
        return law_of(lengths, n)
    sure, rest = np.divmod(lengths, interval)
    left = int(rest.sum()) // interval
    extra = law_of(rest, left) if left else ListedLaw(*NOTHING_DRAWN, len(lengths))
    return MinimumReplacementLaw(sure, extra, rest > 0)


class MinimumReplacementLaw(Law):
    def __init__(self, sure: Ints, extra: Law, has_rest: np.ndarray) -> None:
        super().__init__(len(sure), int(sure.sum()) + extra.n)
        self._sure, self.extra = sure, extra
        self._copies = np.repeat(np.arange(self.N), sure)
        self.repeats = bool((sure + has_rest > 1).any())
        self.high_entropy, self.list_order = extra.high_entropy, extra.list_order
        self.chunk = min(extra.chunk, 32 * cache_sized(self.n))
        self.draw_cost = self.n + extra.draw_cost

    def _with_copies(self, samples: Ints) -> Ints:
        return np.hstack([np.tile(self._copies, (len(samples), 1)), samples])

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        return self._with_copies(self.extra.draw(reps, rng))

    def draw_one(self, rng: np.random.Generator) -> Batch:
        return Batch(self._with_copies(self.extra.draw_one(rng).units))

    def hit_pattern(self) -> HitPattern:
        return HitPattern(1, self._sure, self.extra)

    def inclusion(self) -> Floats:
        return np.where(self._sure > 0, 1, self.extra.inclusion())

    def joint(self) -> Floats:
        joint = self.extra.joint() if self.extra.n > 1 else np.zeros((self.N, self.N))
        pi, sure = self.inclusion(), self._sure > 0
        joint[sure], joint[:, sure] = pi, pi[:, None]
        return joint

    def variance_of(self, values: Floats) -> float | None:
        return self.extra.variance_of(values) if self.extra.n else 0.0

    def sample_count(self) -> int:
        return self.extra.sample_count()

    def _list_samples(self) -> Space:
        units, chances = self.extra.space
        limits.require_listable(len(units), self.n)
        return merged(self._with_copies(units), chances)
