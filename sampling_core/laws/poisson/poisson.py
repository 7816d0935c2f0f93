"""Laws in which each unit has its own random number and threshold."""

import math

import numpy as np
from scipy.special import logit

from ... import limits
from ...numerics.arrays import Bools, Bytes, Floats, Ints, members
from ...numerics.lazy import cached_property
from ..algorithms.ratio_moments import RatioMoments, ratio_moments
from ..algorithms.subsets import Sieve, all_orders, either_side, random_bytes
from ..base import Batch, Law, Space, cache_sized, space_from_codes
from ..systematic import ORDERED_UNITS

LISTED_UNITS = 17


class PoissonLaw(Law):
    """Independent trials. With `non_empty`, they are repeated until one succeeds."""

    fixed_size = False
    joins_every_pair = has_joint_among = True

    def __init__(self, chances: Floats, n: int, *, non_empty: bool = False) -> None:
        super().__init__(len(chances), n)
        self._chances, self._non_empty = chances, non_empty
        self._accepted = -math.expm1(np.log1p(-chances).sum()) if non_empty else 1.0
        self.redrawn: float = math.exp(np.log1p(-chances).sum()) if non_empty else 0.0
        self.chunk = cache_sized(self.N // 4)
        self.draw_cost = n + self.N // 8

    @cached_property
    def _digits(self) -> tuple[Bytes, Floats]:
        rest, first = np.modf(256 * self._chances)
        return first.astype(np.uint8), rest

    def _trials(self, reps: int, rng: np.random.Generator) -> Bools:
        """One random byte settles 255 trials in 256; only a tie needs more digits."""
        first, rest = self._digits
        digits = random_bytes(rng, reps, self.N)
        held = digits < first
        ties = np.flatnonzero(digits == first)
        held.flat[ties] = rng.random(len(ties)) < rest[ties % self.N]
        return held

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        held = self._trials(reps, rng)
        while self._non_empty and len(empty := np.flatnonzero(~held.any(axis=1))):
            held[empty] = self._trials(len(empty), rng)
        return members(held)

    def draw_one(self, rng: np.random.Generator) -> Batch:
        while True:
            units, numbers = Sieve(self.N, rng).maybe_below(self._chances)
            units = units[numbers < self._chances[units]]
            if len(units) or not self._non_empty:
                return Batch(units[None])

    def inclusion(self) -> Floats:
        return self._chances / self._accepted

    def joint_among(self, units: Ints) -> Floats:
        return np.outer(self._chances[units], self._chances[units] / self._accepted)

    def selected_by(self, numbers: Floats, theta: Floats) -> Bools:
        return numbers < self._chances

    def numbers_given(self, held: Bools, rng: np.random.Generator) -> Floats:
        return either_side(self._chances, held, rng)

    def zero_pairs(self) -> int:
        return 0

    def variance_of(self, values: Floats) -> float:
        pi = self.inclusion()
        repeated = self.redrawn * ((pi @ values) ** 2 - pi**2 @ values**2)
        return float((pi * (1 - pi)) @ values**2 - repeated)

    def ratio_moments(self, a: Floats, b: Floats) -> RatioMoments:
        found = ratio_moments(logit(self._chances), None, a, b, own_odds=True)
        if not self._non_empty:
            return found
        return RatioMoments(found.first / self._accepted, found.second / self._accepted, True)

    def entropy(self) -> float | None:
        p = self._chances
        return None if self._non_empty else -float(p @ np.log(p) + (1 - p) @ np.log1p(-p))

    def _list_samples(self) -> Space:
        limits.require(self.N, LISTED_UNITS, "Listing the samples needs every subset of {} units")
        probabilities = np.ones(1)
        for chance in self._chances:
            probabilities = np.outer([1 - chance, chance], probabilities).ravel()
        probabilities[0] *= not self._non_empty
        return space_from_codes(probabilities / self._accepted, self.N)


class CollocatedLaw(Law):
    """The random numbers are (rank − 1 + θ)/N, for a random ranking and one uniform θ."""

    fixed_size = False

    def __init__(self, whole: list[int], n: int) -> None:
        super().__init__(len(whole), n)
        total = sum(whole)
        parts = [divmod(self.N * n * size, total) for size in whole]
        # Nπ ranks select a unit: `ranks` always, and one more if θ is below `fraction`.
        self.ranks = np.array([ranks for ranks, _ in parts])
        self.fraction = np.array([rest / total for _, rest in parts])
        self.chunk = cache_sized(self.N)

    def selected(self, ranks: Ints, theta: Floats | float) -> Bools:
        """Which units these ranks, counted from 0, select."""
        return np.asarray(ranks < self.ranks + (theta < self.fraction))

    def selected_by(self, numbers: Floats, theta: Floats) -> Bools:
        return self.selected(numbers.argsort(axis=1).argsort(axis=1), theta[:, None])

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        ranks = rng.random((reps, self.N)).argsort(axis=1)
        return members(self.selected(ranks, rng.random((reps, 1))))

    def inclusion(self) -> Floats:
        return np.asarray((self.ranks + self.fraction) / self.N)

    def zero_pairs(self) -> int:
        """Two units that only the first rank can select are never together."""
        return math.comb(int(np.count_nonzero(self.ranks + (self.fraction > 0) == 1)), 2)

    def joint(self) -> Floats:
        """The mean over θ of m(M − 1)/(N(N − 1)), where m ≤ M count the ranks that select them."""
        whole, part = self.ranks[:, None], self.fraction[:, None]
        as_smaller = whole * (whole.T - 1 + part.T) + (
            part * (whole.T - 1) + np.minimum(part, part.T)
        )
        pi = self.inclusion()
        return np.asarray(
            np.where(pi[:, None] <= pi, as_smaller, as_smaller.T) / (self.N * (self.N - 1))
        )

    def _list_samples(self) -> Space:
        limits.require(self.N, ORDERED_UNITS, "Listing the samples needs every order of {} units")
        rankings, totals = all_orders(self.N), np.zeros(2**self.N)
        breaks = np.unique(np.append(self.fraction, 0))
        for theta, width in zip(breaks, np.diff(breaks, append=1), strict=True):
            codes = self.selected(rankings, theta) @ (1 << np.arange(self.N))
            totals += width * np.bincount(codes, minlength=len(totals))
        return space_from_codes(totals / len(rankings), self.N)
