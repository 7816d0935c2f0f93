"""What a formula may ask of a design. Each kind of `Scheme` answers in its own way."""

import copy
import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from typing import Any, Self, TypeVar

import numpy as np

from .. import limits
from ..errors import BadInput, NotApplicable
from ..frame import Subpopulation
from ..laws.algorithms.ratio_moments import RatioMoments
from ..laws.base import Batch, Traits
from ..numerics.arrays import Floats, Ints, padded, quotient, scattered
from ..numerics.lazy import cached_property
from ..numerics.measure import Measure
from ..procedure import Procedure

_Finding = TypeVar("_Finding")


class Selection(Subpopulation, Traits, ABC):
    """The part of a design that is left to chance: n draws from units numbered 0 to N − 1.

    Arrays and tables of samples are in that numbering, unless their name says "population".
    """

    procedure: Procedure
    certain: Ints
    """The take-all units, as positions in the population."""
    n: int
    target: Floats
    aims_at_target: bool
    q: Floats
    """What the ratio estimator divides by."""

    quick_pi: bool
    """Whether `pi` and `variance_of` answer in a moment."""

    ratio_has_own_law = False
    """Whether p(s) is proportional to the sum of q."""
    auxiliaries: Floats | None = None
    """What the regression estimator fits y to, a row a unit, if not the size."""

    def __init__(self) -> None:
        self._population_y = self.population.y
        self._findings: dict[Hashable, Any] = {}

    def once(self, key: Hashable, work: Callable[[], _Finding]) -> _Finding:
        """Keeps a finding for as long as y stays the same."""
        if key not in self._findings:
            self._findings[key] = work()
        found: _Finding = self._findings[key]
        return found

    @property
    @abstractmethod
    def has_pi(self) -> bool: ...

    @property
    @abstractmethod
    def has_joint(self) -> bool: ...

    @property
    @abstractmethod
    def pi(self) -> Floats:
        """Exact, like `joint`. Both raise `TooLarge` where they are out of reach."""

    @property
    def joint(self) -> Floats:
        raise one_law_only()

    @property
    def has_sample_pairs(self) -> bool:
        """Whether `pair_weights_among` answers for some units, though `joint` is out of reach."""
        return False

    @property
    @abstractmethod
    def rough_pi(self) -> Floats:
        """Close to `pi`, and always quick."""

    def zero_pairs(self, *, from_table: bool = True) -> int | None:
        """How many pairs can each be drawn, but never together. None if that is not known, or without `from_table` not quickly."""
        return None

    @abstractmethod
    def draw(self, reps: int, rng: np.random.Generator) -> Batch: ...

    @abstractmethod
    def listed(self, *, ordered: bool = False) -> tuple[Batch, Floats]:
        """Every sample and its probability. `ordered` keeps orders, groups and subsamples apart."""

    def log_probability(self, samples: Ints) -> Floats:
        raise one_law_only()

    def every_sample_possible(self) -> bool | None:
        """None where `log_probability` is out of reach."""
        return None

    def entropy(self, rng: np.random.Generator) -> Measure:
        """−Σ p(s) log p(s)."""
        return Measure()

    def variance_of(self, values: Floats) -> float | None:
        """The exact variance of Σ values over the hits, if it can be had without the πkl."""
        return None

    def ratio_moments(self, a: Floats, b: Floats) -> RatioMoments:
        """The moments of Σa/Σb over the hits."""
        raise one_law_only()

    def unexplained(self, values: Floats) -> Floats:
        """What balancing or spreading leaves of these values' part in the variance, roughly."""
        return values

    @cached_property
    def hit_rates(self) -> Floats:
        """Where a unit can repeat: how often each is drawn, on average."""
        return self.n * self.P

    @property
    def rough_hits(self) -> Floats:
        """How often each unit is drawn on average, in a moment."""
        return self.hit_rates if self.repeats else self.rough_pi

    @property
    def is_single_draw(self) -> bool:
        return self.n == 1 and self.fixed_size

    @property
    def target_will_do(self) -> bool:
        """Order sampling on a large frame: exact πk take seconds, and differ in the last few digits."""
        return self.aims_at_target and not self.quick_pi

    @cached_property
    def weighting_chances(self) -> Floats:
        """One over the weight of a hit, for the estimators that fit y to the size."""
        if self.repeats:
            return self.hit_rates
        return self.target if self.target_will_do else self.pi

    def weights(self, batch: Batch) -> Floats:
        return padded(quotient(np.ones(1), self.weighting_chances, 0))[batch.units]

    @property
    def pair_cost(self) -> int:
        """Roughly the pairs that a variance estimator goes through for a sample."""
        return self.n**2

    @cached_property
    def _by_position(self) -> Ints:
        return np.argsort(self.positions)

    def numbers_of(self, positions: Ints) -> Ints:
        """The inverse of `positions`."""
        if self.positions is self.population.everyone:
            return positions
        return self._by_position[
            np.searchsorted(self.positions, positions, sorter=self._by_position)
        ]

    def in_population(self, values: Floats, certain: float = 1.0) -> Floats:
        spread = scattered(values, self.positions, len(self.population))
        spread[self.certain] = certain
        return spread

    def pairs_in_population(self, pairs: Floats) -> Floats:
        """A take-all unit is in every sample, so its row repeats the diagonal."""
        N = len(self.population)
        if np.array_equal(self.positions, np.arange(N)):
            return pairs
        singles, spread = self.in_population(np.diagonal(pairs)), np.zeros((N, N))
        spread[np.ix_(self.positions, self.positions)] = pairs
        spread[self.certain], spread[:, self.certain] = singles, singles[:, None]
        return spread

    @property
    def is_balanced_or_spread(self) -> bool:
        return self.balanced is not None or self.points is not None

    @property
    def independent_draws(self) -> bool:
        return self.subsamples == self.n

    @property
    def distinct_and_fixed(self) -> bool:
        return self.fixed_size and not self.repeats

    @cached_property
    def every_sum_positive(self) -> bool:
        return bool(np.sort(self.q)[: self.n].sum() > 0)

    @cached_property
    def equal_chances(self) -> bool:
        return bool(np.ptp(self.rough_pi) <= 1e-9 * self.rough_pi.max())

    @property
    def pair_weights(self) -> Floats:
        """πkπl/πkl − 1, with a spare row and column for padding. Impossible pairs are undefined."""
        raise one_law_only()

    def pair_weights_among(self, units: Ints) -> Floats:
        raise one_law_only()

    @property
    def knows_y(self) -> bool:
        return self._population_y is not None

    def with_y(self, population_y: Floats | None) -> Self:
        """The same selection, and all that is known about it, with another study variable."""
        other = copy.copy(self)
        other._population_y, other._findings = population_y, {}
        for name in ("y", "certain_total", "true_total"):
            vars(other).pop(name, None)
        return other

    def require_squarable(self) -> None:
        """A variance squares y over its chance, which must stay within floating point."""
        y = np.abs(self.y)
        room = limits.LARGEST_Y * np.where(self.target > 0, self.target, 1)
        for k in np.flatnonzero(y > room)[:1]:
            raise BadInput(
                f"The y of {self.population.name(self.positions[k])}, divided by its chance of "
                f"being drawn, is past {limits.LARGEST_Y:g} and would overflow. Give y in larger units."
            )

    def without_y(self) -> Self:
        if not self.knows_y:
            return self
        return self.once("without y", lambda: self.with_y(None))

    def with_auxiliaries(self, in_population: Floats) -> Self:
        other = copy.copy(self)
        other.auxiliaries, other._findings = in_population[self.positions], {}
        return other

    @property
    def population_y(self) -> Floats:
        if self._population_y is None:
            raise BadInput(
                "Estimation needs a study variable, but this population has none. Pass y to Population, or the sample's y to estimate."
            )
        return self._population_y

    @cached_property
    def y(self) -> Floats:
        whole = self.positions is self.population.everyone
        return self.population_y if whole else self.population_y[self.positions]

    @cached_property
    def certain_total(self) -> float:
        return math.fsum(self.population_y[self.certain])

    @cached_property
    def true_total(self) -> float:
        return math.fsum(self.population_y.tolist())

    @property
    def unseen(self) -> Ints:
        """Population units that have a y, or may have one, but no chance of being drawn."""
        missed = self.population_y != 0 if self.knows_y else np.ones(len(self.population), bool)
        missed[self.certain] = False
        if self.n:
            possible = self.rough_pi > 0
            missed[self.positions if possible.all() else self.positions[possible]] = False
        return np.flatnonzero(missed)

    @property
    def unseen_total(self) -> float:
        return math.fsum(self.population_y[self.unseen])


def one_law_only() -> NotApplicable:
    return NotApplicable("This is worked out for one stratum or stage at a time.")
