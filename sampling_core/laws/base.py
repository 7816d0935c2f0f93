"""What every law can answer. Units are numbered as in the frame."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy.special import logit

from .. import limits
from ..errors import NotApplicable, TooLarge
from ..numerics.arrays import NO_UNIT, Bools, Floats, Ints, distinct, members, sorted_rows, stacked
from ..numerics.counting import pair_totals, unit_totals
from ..numerics.lazy import cached_property
from ..progress import pulse
from .algorithms.ratio_moments import RatioMoments, ratio_moments
from .algorithms.subsets import all_subsets

_MOST_LISTED = 5_000


class Batch(NamedTuple):
    """Samples, one a row, padded with `NO_UNIT`."""

    units: Ints
    shares: Floats | None = None
    """With random groups: the total P of the group that each unit was drawn from."""
    clusters: "Batch | None" = None
    """With two stages: the first stage's samples. Each of their hits has equally many columns of `units`."""

    def rows(self, which: slice | Ints) -> "Batch":
        return Batch(
            self.units[which],
            None if self.shares is None else self.shares[which],
            None if self.clusters is None else self.clusters.rows(which),
        )

    @property
    def shares_or_ones(self) -> Floats:
        return np.ones(self.units.shape) if self.shares is None else self.shares

    def with_a_column(self) -> "Batch":
        """Even if every sample is empty, so that there is a cell for an undefined estimate."""
        return self if self.units.shape[1] else Batch(np.full((len(self.units), 1), NO_UNIT))


class HitPattern(NamedTuple):
    """A sample as independent `copies`, in each of which a unit has its `sure` hits and perhaps one more."""

    copies: int
    sure: Ints
    extra: "Law"
    """The law of the units that get one more."""


class Space(NamedTuple):
    """Every possible sample as a sorted row, and its probability."""

    units: Ints
    probabilities: Floats


NOTHING_DRAWN = Space(np.empty((1, 0), dtype=np.intp), np.ones(1))


def merged(samples: Ints, probabilities: Floats) -> Space:
    """The space that results when rows that hold the same units are added up."""
    rows = sorted_rows(samples[probabilities > 0])
    order = np.lexsort(rows.T[::-1]) if rows.shape[1] else np.arange(len(rows))
    rows = rows[order]
    firsts = np.flatnonzero(np.append(True, (rows[1:] != rows[:-1]).any(axis=1)))
    return Space(rows[firsts], np.add.reduceat(probabilities[probabilities > 0][order], firsts))


class Traits:
    """What the estimators may ask of a law, and so of a design. What it does not have is None."""

    fixed_size = True
    repeats = False
    """Whether a sample can hold a unit more than once."""
    high_entropy = True
    """Whether it spreads widely over the samples, as the formulas that do without πkl assume."""
    draw_cost: int
    """Roughly the numbers that `draw` works through for a sample."""
    redrawn: float | None = None
    """For independent trials: the chance that an empty sample is drawn again."""
    subsamples: int | None = None
    """How many independent subsamples lie side by side in a sample."""
    list_order: Ints | None = None
    """The order in which a comb meets the units."""
    group_counts: Ints | None = None
    """The numbers of units in random groups."""
    balanced: Floats | None = None
    """The x/π that a sample is balanced on: a row of ones, and a row for each variable."""
    points: Floats | None = None
    """Where the units lie, if a sample is spread over that."""


class Law(Traits, ABC):
    """A distribution over samples of n (or on average n) units out of N.

    `inclusion`, `joint` and `space` are exact, or raise `TooLarge` at once. By default the first
    two are sums over the third.
    """

    joins_every_pair = False
    """Whether it is known, without the πkl, that any two units can be drawn together if n > 1."""
    quick_inclusion = True
    """Whether `inclusion` and `variance_of` answer, or refuse, in a moment."""
    is_integrated = False
    """Whether its πk and variances are integrals, which take a hundred times as long as a formula."""
    quick_log_probability = False
    """Whether `log_probability` answers in a moment at any N."""
    sum_weights: Floats | None = None
    """If p(s) is proportional to the sum of these over the sample."""
    joint_is_a_formula = False
    """Whether `joint` never refuses, so that nobody need build its table to find out."""
    has_joint_among = False
    """Whether `joint_among` does without the table of all pairs."""

    def __init__(self, N: int, n: int) -> None:
        self.N, self.n = N, n
        self.draw_cost = N

    @cached_property
    def chunk(self) -> int:
        """How many samples to draw at a time, so that the working arrays fit the cache."""
        return cache_sized(self.n)

    @abstractmethod
    def draw(self, reps: int, rng: np.random.Generator) -> Ints:
        """A table of `reps` samples."""

    def draw_batch(self, reps: int, rng: np.random.Generator) -> Batch:
        return Batch(self.draw(reps, rng))

    def draw_one(self, rng: np.random.Generator) -> Batch:
        """For a law whose tables are worth building only for many samples."""
        return self.draw_batch(1, rng)

    def draw_many(self, reps: int, rng: np.random.Generator) -> Batch:
        """Like `draw_batch`, a chunk at a time."""
        batches = []
        for start in range(0, reps, self.chunk):
            pulse()
            batches.append(self.draw_batch(min(self.chunk, reps - start), rng))
        units, shares, _ = zip(*batches, strict=True)
        return Batch(stacked(list(units)), None if shares[0] is None else np.vstack(shares))

    @abstractmethod
    def _list_samples(self) -> Space: ...

    @cached_property
    def space(self) -> Space:
        return self._list_samples()

    def sample_count(self) -> int:
        return len(self.space.units)

    def outcomes(self) -> tuple[Batch, Floats]:
        """Like `space`, but keeping whatever the law's own estimators need besides the units."""
        return Batch(self.space.units), self.space.probabilities

    def inclusion(self) -> Floats:
        units, probabilities = self.space
        return unit_totals(distinct(units), self.N, probabilities)

    def joint(self) -> Floats:
        """The πkl. The diagonal is left to the caller."""
        if self.has_joint_among:
            return self.joint_among(np.arange(self.N))
        units, probabilities = self.space
        return pair_totals(distinct(units), self.N, probabilities)

    def joint_among(self, units: Ints) -> Floats:
        """The rows and columns of `joint` for these units."""
        return np.asarray(self.joint()[np.ix_(units, units)])

    def hit_pattern(self) -> HitPattern:
        return HitPattern(1, np.zeros(self.N, dtype=np.intp), self)

    def rough_inclusion(self) -> Floats:
        """πk or something close to it, in a moment and at any N."""
        return self.inclusion()

    def zero_pairs(self) -> int | None:
        """How many pairs never meet, if that is known without the πkl."""
        return 0 if self.joins_every_pair and self.n > 1 else None

    def variance_of(self, values: Floats) -> float | None:
        """The exact variance of Σ values over the hits, for the laws that need no πkl for it."""
        return None

    def unexplained(self, values: Floats) -> Floats:
        """Roughly, values whose sum would vary as much under a well-mixed law as these do under this one."""
        return values

    def ratio_moments(self, a: Floats, b: Floats) -> RatioMoments:
        """Of Σa/Σb. By default approximate, from the law of greatest entropy with these πk."""
        log_odds = logit(np.clip(self.rough_inclusion(), 1e-300, 1 - 1e-15))
        return ratio_moments(log_odds, self.n if self.fixed_size else None, a, b, own_odds=False)

    def selected_by(self, numbers: Floats, theta: Floats) -> Bools:
        """For a law with permanent random numbers: whom each row of them selects."""
        raise NotImplementedError

    def numbers_given(self, held: Bools, rng: np.random.Generator) -> Floats:
        """For the same: random numbers, from their distribution given that they select these units."""
        raise NotApplicable(
            "Numbers cannot be fitted to a sample of this procedure afterwards. Start afresh on the new frame, with permanent numbers."
        )

    def every_sample_possible(self) -> bool | None:
        """None if they are too many to tell."""
        ways = limits.ways(self.N, self.n)
        try:
            return len(self.space.units) == ways if ways <= _MOST_LISTED else None
        except TooLarge:
            return None

    def entropy(self) -> float | None:
        """−Σ p(s) log p(s), for the laws that have a formula for it."""
        return None

    def log_probability(self, samples: Ints) -> Floats:
        """log p(s) of each row, for a law of fixed size."""
        rows = sorted_rows(samples)
        return np.array([self._log_lookup.get(row.tobytes(), -np.inf) for row in rows])

    @cached_property
    def _log_lookup(self) -> dict[bytes, float]:
        keys = (row.tobytes() for row in sorted_rows(self.space.units))
        return dict(zip(keys, np.log(self.space.probabilities).tolist(), strict=True))


class FormulaLaw(Law):
    """A law of fixed size that can work out p(s) for any sample, and so list its own space."""

    @abstractmethod
    def log_probability(self, samples: Ints) -> Floats: ...

    def _list_samples(self) -> Space:
        limits.require_subsets(self.N, self.n)
        samples = all_subsets(self.N, self.n)
        probabilities = np.exp(self.log_probability(samples))
        return Space(samples[probabilities > 0], probabilities[probabilities > 0])


class StrictLaw(Law):
    """A law that is built to have the inclusion probabilities `pi`."""

    def __init__(self, pi: Floats, n: int) -> None:
        super().__init__(len(pi), n)
        self._pi = pi

    def inclusion(self) -> Floats:
        return self._pi


class LineLaw(Law):
    """The πk are whole-number `lengths`, of which `interval` is certainty. They fill n intervals."""

    def __init__(self, lengths: Ints, interval: int, n: int) -> None:
        super().__init__(len(lengths), n)
        self._lengths, self._interval = lengths, interval

    def inclusion(self) -> Floats:
        return self._lengths / self._interval


def cache_sized(cells_per_sample: int) -> int:
    return max(1, 2**17 // max(cells_per_sample, 1))


def log_or_minus_infinity(values: Floats) -> Floats:
    with np.errstate(divide="ignore"):
        return np.log(np.maximum(values, 0))


def space_from_codes(probabilities: Floats, N: int) -> Space:
    """The space in which entry c belongs to the sample whose units are the set bits of c."""
    codes = np.flatnonzero(probabilities)
    return merged(members((codes[:, None] >> np.arange(N)) & 1 > 0), probabilities[codes])


def every_combination(lists: Iterable[tuple[Batch, Floats]]) -> tuple[list[Batch], Floats]:
    """Of one sample from each list. It refuses as soon as there are too many."""
    batches, chances, width = [], np.ones(1), 0
    for batch, own in lists:
        width += batch.units.shape[1]
        limits.require_listable(len(chances) * len(own), width)
        batches.append(batch)
        chances = np.outer(chances, own).ravel()
    rows, combined = np.arange(len(chances)), []
    for batch in reversed(batches):
        rows, picked = np.divmod(rows, len(batch.units))
        shares = None if batch.shares is None else batch.shares[picked]
        combined.append(Batch(batch.units[picked], shares))
    return combined[::-1], chances
