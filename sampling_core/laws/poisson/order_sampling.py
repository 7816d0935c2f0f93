"""Order sampling: every unit gets an independent key, and the n smallest keys are the sample.

Given that the n-th smallest key is t, the units with smaller keys are independent trials with a
known count. So πk and πkl are integrals over t of what `Trials` computes.
"""

import math
from abc import abstractmethod
from collections.abc import Iterator
from functools import cache

import numpy as np

from ... import limits
from ...errors import TooLarge
from ...numerics.arrays import NO_UNIT, Bools, Bytes, Floats, Ints, members, membership
from ...numerics.lazy import cached_property
from ...numerics.streams import weighted_pick
from ...progress import tracked
from ..algorithms.poisson_binomial import Trials, centred_values, never_zero, pairs_from
from ..algorithms.subsets import Sieve, all_orders, completed, either_side, random_bytes, smallest
from ..base import Batch, FormulaLaw, cache_sized

_INCLUSION_CELLS = 30_000_000
_JOINT_CELLS = 600_000_000
_QUICK_UNITS = 3_000
_LOG_NEGLIGIBLE = -40
_TILTS = np.array([1, 3, 10, 45])


class OrderLaw(FormulaLaw):
    """A unit's key is a standard variate over its rate."""

    joins_every_pair = True  # any two keys can be the smallest
    is_integrated = True
    _ranked = False
    """Whether the order of the keys is worth the time to keep."""

    def __init__(self, rates: Floats, n: int) -> None:
        super().__init__(len(rates), n)
        self.rates = rates
        self.quick_inclusion = self.N <= _QUICK_UNITS
        self.draw_cost = 4 * n + self.N // 8

    @abstractmethod
    def _quantile(self, u: Floats) -> Floats:
        """The standard variate that a uniform number gives."""

    @abstractmethod
    def _distribution(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        """The standard variate's distribution function, its complement, and its density times x."""

    def _kinks(self) -> Floats:
        """The values of log t at which the integrand is not smooth."""
        return np.empty(0)

    @cached_property
    def chunk(self) -> int:
        return cache_sized(2 * self.N if self._sieve is None else self.N // 4)

    @cached_property
    def _sieve(self) -> tuple[float, Bytes] | None:
        """A key that nearly always has n below it, and the leading bytes that can fall below it."""
        wanted = self.n + 3.5 * math.sqrt(self.n) + 2
        if 4 * wanted > self.N:
            return None
        bar = wanted / self.rates.sum()
        while (below := self._distribution(bar * self.rates)[0]).sum() < wanted:
            bar *= max(1.02, wanted / below.sum())
        return bar, np.minimum(256 * below, 255).astype(np.uint8)

    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        """One random byte rules out most units, and only the others get a whole key."""
        if self._sieve is None:
            return self._smallest(rng.random((reps, self.N)))
        bar, highest = self._sieve
        digits = random_bytes(rng, reps, self.N)
        units = members(digits <= highest)
        if units.shape[1] < self.n:
            units = np.pad(units, ((0, 0), (0, self.n - units.shape[1])), constant_values=NO_UNIT)
        numbers = completed(np.take_along_axis(digits, units, axis=1), rng)
        keys = self._quantile(numbers) / self.rates.take(units)
        keys[units < 0] = np.inf
        short = np.flatnonzero(np.count_nonzero(keys <= bar, axis=1) < self.n)
        samples = np.take_along_axis(units, smallest(keys, self.n, ranked=self._ranked), axis=1)
        if len(short):  # these rows need every key; the numbers already drawn must stand
            every = np.pad(completed(digits[short], rng), ((0, 0), (0, 1)))
            np.put_along_axis(every, units[short], numbers[short], axis=1)
            samples[short] = self._smallest(every[:, :-1])
        return samples

    def draw_one(self, rng: np.random.Generator) -> Batch:
        """No key is below its number over its rate, so only a few units need a key."""
        sieve, bar = Sieve(self.N, rng), (1.5 * self.n + 20) / self.rates.sum()
        while True:
            units, numbers = sieve.maybe_below(self.rates, bar)
            keys = self._quantile(numbers) / self.rates[units]
            if np.count_nonzero(keys <= bar) >= self.n:
                return Batch(units[np.argsort(keys)[: self.n]][None])
            bar *= 2

    def _smallest(self, numbers: Floats) -> Ints:
        return smallest(self._quantile(numbers) / self.rates, self.n, ranked=self._ranked)

    def selected_by(self, numbers: Floats, theta: Floats) -> Bools:
        return membership(self._smallest(numbers), self.N)

    def numbers_given(self, held: Bools, rng: np.random.Generator) -> Floats:
        """First the n-th smallest key, then whose it is, and then the others on their own side of it."""
        below, _, density = self._distribution(self._last_key(held, rng) * self.rates)
        numbers, own = either_side(below, held, rng), np.flatnonzero(held)
        last = own[weighted_pick(rng, density[own] / below[own])]
        numbers[last] = below[last] * (1 - 1e-15)
        return numbers

    def _last_key(self, held: Bools, rng: np.random.Generator) -> float:
        """Its density is tabulated over log t, on a range that is narrowed until the peak fills it."""

        def log_density(log_t: float) -> float:
            below, above, density = self._distribution(math.exp(log_t) * self.rates)
            with np.errstate(divide="ignore"):
                rate = np.log((density[held] / below[held]).sum())
                return float(np.log(below[held]).sum() + np.log(above[~held]).sum() + rate)

        low, high = -math.log(self.rates.sum()) - 25, -math.log(self.rates.min()) + 25
        for points in (12, 12, 12, 12, 12, 12, max(min(10**8 // self.N, 600), 60)):
            grid = np.linspace(low, high, points + 1)
            logs = np.array([log_density(t) for t in (grid[1:] + grid[:-1]) / 2])
            inside = np.flatnonzero(logs >= logs.max() - 25)
            low, high = grid[max(inside[0] - 1, 0)], grid[min(inside[-1] + 2, points)]
        cell = weighted_pick(rng, np.exp(logs - logs.max()))
        while not math.isfinite(log_density(t := grid[cell] + rng.random() * (grid[1] - grid[0]))):
            pass  # part of the last cell may lie past where a key can be
        return math.exp(t)

    def inclusion(self) -> Floats:
        return self._inclusion

    @cached_property
    def _inclusion(self) -> Floats:
        self._require(self.N, _INCLUSION_CELLS, "πk")
        total = np.zeros(self.N)
        for trials, mark in self._integrand("Integrating πk"):
            total += trials.each(mark)
        if abs(total.sum() - self.n) > 1e-10 * self.n:
            raise TooLarge(
                f"The integral for πk sums to {total.sum()!r}, not {self.n}, on these sizes. "
                "Procedure 11 (Rao-Sampford) needs no integral."
            )
        return np.minimum(total, 1)

    def rough_inclusion(self) -> Floats:
        """Each key's chance of lying below the t at which n keys are expected to."""
        t = self.n / self.rates.sum()
        for _ in range(200):  # the expected count is concave in t, so Newton's steps rise to it
            below, _, density = self._distribution(t * self.rates)
            if self.n - below.sum() < 1e-12 * self.n or not density.any():
                break
            t *= 1 + (self.n - below.sum()) / density.sum()
        return below

    def variance_of(self, values: Floats) -> float:
        pi = self.inclusion()
        values = centred_values(values, pi)
        return sum(
            trials.moments(values, mark, float(pi @ values))[2]
            for trials, mark in self._integrand("Integrating the variance")
        )

    def joint(self) -> Floats:
        self._require(self.N**2, _JOINT_CELLS, "πkl")
        total = np.zeros((self.N, self.N))
        for trials, mark in self._integrand("Integrating πkl"):
            total += pairs_from(*trials.pair_factors(mark))
        return never_zero(total)

    def log_probability(self, samples: Ints) -> Floats:
        total = np.zeros(len(samples))
        for t, weight in zip(*self._nodes, strict=True):
            below, above, density = self._distribution(t * self.rates)
            log_above = np.log(np.maximum(above, 1e-100))
            logs = (np.log(below) - log_above)[samples].sum(axis=1) + log_above.sum()
            total += weight * np.exp(logs) * (density / below)[samples].sum(axis=1)
        return np.log(never_zero(total))

    def _require(self, cells_per_node: int, limit: int, what: str) -> None:
        sentence = f"Exact {what} would need a sum of {{}} terms"
        # The first check needs no work, and spares a huge population the search for its nodes.
        limits.require(cells_per_node * 60, limit, sentence.replace("{}", "at least {}"))
        limits.require(cells_per_node * len(self._nodes[0]), limit, sentence)

    def _integrand(self, task: str) -> Iterator[tuple[Trials, Floats]]:
        for t, weight in tracked(list(zip(*self._nodes, strict=True)), task):
            below, above, density = self._distribution(t * self.rates)
            yield Trials(below, above, self.n), weight * density

    @cached_property
    def _nodes(self) -> tuple[Floats, Floats]:
        """Gauss-Legendre nodes t and their weights for an integral over log t."""
        # Up to `start` the integrand is close to a power of t, so one panel in t itself does.
        start = math.log(0.5 / self.rates.sum())
        x, w = _gauss(14)
        nodes: list[Floats] = [math.exp(start) * x]
        weights: list[Floats] = [w / x]
        kinks = np.append(np.unique(self._kinks()), np.inf)
        while True:
            below, above, density = self._distribution(math.exp(start) * self.rates)
            mean, spread = float(below.sum()), float(below @ above)
            if mean > self.n - 1 and _is_negligible(self.n - 1, below, above):
                break
            # A panel moves the expected count by at most two standard deviations.
            full = min(0.8, 2 * math.sqrt(spread + 1) / max(float(density.sum()), 1e-300))
            if mean < self.n and self._too_early(start + full):
                nodes, weights = [], []
                start += full
                continue
            width = min(full, kinks[np.searchsorted(kinks, start + 1e-14, "right")] - start)
            x, w = _gauss(min(12, math.ceil(-8 / math.log10(0.22 * width / full))))
            nodes.append(np.exp(start + width * x))
            weights.append(width * w)
            start += width
        return np.concatenate(nodes), np.concatenate(weights)

    def _too_early(self, log_t: float) -> bool:
        """Whether the n-th smallest key is all but sure to be larger than t."""
        below, above, _ = self._distribution(math.exp(log_t) * self.rates)
        return bool(below.sum() < self.n) and _is_negligible(self.n, below, above)


def _is_negligible(count: int, p: Floats, q: Floats) -> bool:
    """Whether Chernoff's bound rules out `count` successes, and any count further from the mean."""
    guess = (count - p.sum()) / (p @ q + 1e-9)
    tilts = np.append(np.clip(guess * np.array([0.25, 0.5, 1]), -45, 45), np.sign(guess) * _TILTS)
    moments = np.log(q + p * np.exp(tilts)[:, None]).sum(axis=1)
    return bool((moments - tilts * count).min() < _LOG_NEGLIGIBLE)


@cache
def _gauss(points: int) -> tuple[Floats, Floats]:
    x, w = np.polynomial.legendre.leggauss(points)
    return (x + 1) / 2, w / 2


class UniformOrderLaw(OrderLaw):
    """Sequential Poisson sampling."""

    def _quantile(self, u: Floats) -> Floats:
        return u

    def _distribution(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        below = np.where(x < 1 - 1e-14, x, 1)
        return below, 1 - below, np.where(below < 1, x, 0)

    def _kinks(self) -> Floats:
        return -np.log(self.rates)


class ParetoLaw(OrderLaw):
    def _quantile(self, u: Floats) -> Floats:
        return u / (1 - u)

    def _distribution(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        below, above = x / (1 + x), 1 / (1 + x)
        return below, above, below * above


class SuccessiveLaw(OrderLaw):
    """Exponential keys. In order of key, the units are successive draws in proportion to rate."""

    _ranked = True

    def _quantile(self, u: Floats) -> Floats:
        return -np.log1p(-u)

    def _distribution(self, x: Floats) -> tuple[Floats, Floats, Floats]:
        above = np.exp(-x)
        return -np.expm1(-x), above, x * above

    def outcomes(self) -> tuple[Batch, Floats]:
        """Every sample in every order."""
        orders = math.factorial(min(self.n, 20))
        limits.require_listable(limits.ways(self.N, self.n) * orders, self.n)
        samples = self.space.units[:, all_orders(self.n)].reshape(-1, self.n)
        chances = self.rates[samples] / rate_before(self.rates, samples)
        return Batch(samples), np.prod(chances, axis=1)


def rate_before(rates: Floats, samples: Ints) -> Floats:
    """The total rate of the units not yet drawn, before each draw."""
    later = np.cumsum(rates[samples][:, ::-1], axis=1)[:, ::-1]
    return later + rate_outside(rates, samples)[:, None]


def rate_outside(rates: Floats, samples: Ints) -> Floats:
    """The total rate of the units outside each sample."""
    total = rates.sum()
    left = total - rates[samples].sum(axis=1)
    # Where the sample holds nearly everything, the subtraction has lost its digits.
    lossy = left < 1e-4 * total
    left[lossy] = ~membership(samples[lossy], len(rates)) @ rates
    return np.asarray(left)
