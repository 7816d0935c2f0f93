"""Listing, numbering and drawing subsets of equal probability."""

import math
from itertools import chain, combinations

import numpy as np
from scipy.special import gammaln

from ...numerics.arrays import Bools, Bytes, Floats, Ints, blocks


def log_ways(N: Ints | int, n: Ints | int) -> Floats:
    """log C(N, n)."""
    N, n = np.asarray(N), np.asarray(n)
    return gammaln(N + 1) - gammaln(n + 1) - gammaln(N - n + 1)


def all_subsets(N: int, n: int) -> Ints:
    """Every n of N units, as sorted rows in dictionary order."""
    count = math.comb(N, n)
    cells = chain.from_iterable(combinations(range(N), n))
    return np.fromiter(cells, dtype=np.intp, count=count * n).reshape(count, n)


def subset_numbers(rows: Ints, N: int) -> Ints:
    """The place in `all_subsets` of each sorted row."""
    n = rows.shape[1]
    # Count the subsets that come later, by the combinatorial number system on the mirrored units.
    later, ways = np.zeros(len(rows), dtype=np.int64), np.arange(N - n + 1)
    for i in range(n):
        later += ways[N - 1 - rows[:, n - 1 - i] - i]
        ways = np.cumsum(ways)
    return math.comb(N, n) - 1 - later


def all_orders(N: int) -> Ints:
    """Every permutation of N things."""
    orders = np.zeros((1, 0), dtype=np.int8)
    for new in range(N):
        orders = np.concatenate([np.insert(orders, at, new, axis=1) for at in range(new + 1)])
    return orders


def smallest(keys: Floats, n: int, *, ranked: bool = False) -> Ints:
    """The columns of the n smallest non-negative keys in each row. Overwrites `keys`.

    The column number replaces the last bits of each key. A plain partition of those integers is
    several times faster than an arg-partition, and the keys lose nothing that a draw could show.
    """
    N = keys.shape[1]
    low_bits = (1 << (N - 1).bit_length()) - 1
    packed = keys.view(np.int64)
    packed &= ~low_bits
    packed |= np.arange(N)
    packed.partition(n - 1, axis=1)
    return np.asarray((np.sort(packed[:, :n], axis=1) if ranked else packed[:, :n]) & low_bits)


def random_bytes(rng: np.random.Generator, reps: int, N: int) -> Bytes:
    words = rng.integers(2**64, size=-(-reps * N // 8), dtype=np.uint64)
    return words.view(np.uint8)[: reps * N].reshape(reps, N)


class Sieve:
    """A uniform number for each unit. One random byte rules most out, and only the others get all their digits."""

    def __init__(self, N: int, rng: np.random.Generator) -> None:
        self._rng, self._digits = rng, random_bytes(rng, 1, N)[0]
        self._units: Ints = np.empty(0, dtype=np.intp)
        self._numbers: Floats = np.empty(0)

    def maybe_below(self, bounds: Floats, scale: float = 1) -> tuple[Ints, Floats]:
        """Every unit whose number can be below its bound times a scale, which must not fall between calls."""
        close = [self._digits[b] <= bounds[b] * (256 * scale) for b in blocks(len(bounds))]
        units = np.flatnonzero(np.concatenate(close))
        numbers = completed(self._digits[units], self._rng)
        numbers[np.searchsorted(units, self._units)] = self._numbers
        self._units, self._numbers = units, numbers
        return units, numbers


def completed(digits: Bytes, rng: np.random.Generator) -> Floats:
    """Uniform numbers below 1 with these leading bytes."""
    return (digits + rng.random(digits.shape)) * ((1 - 2**-53) / 256)


def random_subsets(rng: np.random.Generator, reps: int, N: int, n: int) -> Ints:
    """Simple random samples of n out of N, one a row."""
    if n == 0:
        return np.empty((reps, 0), dtype=np.intp)
    if 4 * n > N:
        return smallest(rng.random((reps, N)), n)
    # Redrawing the repeats treats all units alike, so it ends in a simple random sample.
    samples = rng.integers(N, size=(reps, n), dtype=np.int32)
    rows, pending = np.arange(reps), samples
    while len(rows):
        pending.sort(axis=1)
        samples[rows] = pending
        repeated = pending[:, 1:] == pending[:, :-1]
        again = repeated.any(axis=1)
        rows, pending, repeated = rows[again], pending[again], repeated[again]
        pending[:, 1:][repeated] = rng.integers(N, size=np.count_nonzero(repeated))
    return samples


def completed_at_random(rng: np.random.Generator, first: Ints, N: int, n: int) -> Ints:
    """Fill each row of `first` up to n units with a simple random sample of the others."""
    reps, held = first.shape
    others = random_subsets(rng, reps, N - held, n - held)
    for unit in np.sort(first, axis=1).T:
        others += others >= unit[:, None]
    return np.hstack([first, others])


def either_side(thresholds: Floats, held: Bools, rng: np.random.Generator) -> Floats:
    """Uniform numbers: below its threshold for a unit that is held, and otherwise above."""
    numbers = rng.random(len(held))
    return np.where(held, numbers * thresholds, thresholds + numbers * (1 - thresholds))
