"""A single-stage design's answers to the estimators, from its frame and its law."""

from collections.abc import Callable

import numpy as np

from .. import limits
from ..errors import TooLarge
from ..estimators.selection import Selection
from ..frame import Frame
from ..laws.base import Batch
from ..laws.bernoulli import PoissonLaw
from ..laws.cube import CubeLaw
from ..laws.independent import ReplicatedLaw
from ..laws.minimum_replacement import MinimumReplacementLaw
from ..laws.pivotal import LocalPivotalLaw
from ..laws.product import ProductLaw
from ..laws.random_groups import RandomGroupsLaw
from ..laws.ratios import RatioMoments
from ..laws.sum_of_weights import SumLaw
from ..laws.systematic import SystematicLaw
from ..lazy import cached_property
from ..numerics.arrays import Floats, Ints, read_only
from ..procedure import Plan, Procedure
from .probabilities import Block

_MOST_LISTED, _QUICKLY_COUNTED = 5_000, 200_000


class LawSelection(Selection):
    def __init__(
        self,
        procedure: Procedure,
        frame: Frame,
        plan: Plan,
        block: Block,
        target: Callable[[], Floats],
        *,
        aims: bool,
    ) -> None:
        self._law = law = plan.law
        self._exact = block
        self.procedure, self.population, self.n = procedure, frame.population, frame.n
        self.positions, self.certain = frame.positions, frame.certain
        self._target, self.aims_at_target = target, aims
        self._frame, self._q = frame, plan.q
        self.fixed_size, self.repeats = law.fixed_size, law.repeats
        self.high_entropy, self.quick_pi = law.high_entropy, law.quick_inclusion
        self.draw_cost = law.draw_cost
        match law:
            case SumLaw():
                self.ratio_has_own_law = np.allclose(law.q, self.q, rtol=1e-13, atol=0)
            case PoissonLaw():
                self.redrawn = law.empty_chance
            case ReplicatedLaw():
                self.subsamples = law.copies
            case (
                SystematicLaw(order=order) | MinimumReplacementLaw(extra=SystematicLaw(order=order))
            ):
                self.list_order = order
            case RandomGroupsLaw():
                self.group_counts = law.counts
            case CubeLaw():
                self.balanced = law.rows
            case LocalPivotalLaw():
                self.points = law.points
        super().__init__()

    @cached_property
    def target(self) -> Floats:  # type: ignore[override]
        return self._target()

    @cached_property
    def q(self) -> Floats:  # type: ignore[override]
        return self._frame.P if self._q is None else self._q

    @property
    def has_pi(self) -> bool:
        return self._exact.has_pi

    @property
    def has_joint(self) -> bool:
        return self._exact.has_joint

    @property
    def pi(self) -> Floats:
        return self._exact.pi

    @property
    def joint(self) -> Floats:
        return self._exact.joint

    @property
    def has_sample_pairs(self) -> bool:
        return self._exact.has_few_pairs

    def joint_among(self, units: Ints) -> Floats:
        return self._exact.joint_among(units)

    @cached_property
    def rough_pi(self) -> Floats:
        return read_only(np.array(self._law.rough_inclusion()))

    def zero_pairs(self, *, from_table: bool = True) -> int | None:
        if not from_table and self.N > _QUICKLY_COUNTED and not self._law.joins_every_pair:
            return None
        known = self._law.zero_pairs()
        if known is None and from_table and self.has_joint:
            return self._exact.zero_pairs
        return known

    def draw(self, reps: int, rng: np.random.Generator) -> Batch:
        return self._law.draw_many(reps, rng)

    def listed(self, *, ordered: bool = False) -> tuple[Batch, Floats]:
        if ordered and self.n:
            return self._law.outcomes()
        return Batch(self._law.space.units), self._law.space.probabilities

    def log_probability(self, samples: Ints) -> Floats:
        return self._law.log_probability(samples)

    def every_sample_possible(self) -> bool | None:
        if isinstance(self._law, ProductLaw):
            return True
        ways = limits.ways(self.N, self.n)
        try:
            return len(self._law.space.units) == ways if ways <= _MOST_LISTED else None
        except TooLarge:
            return None

    def entropy(self, rng: np.random.Generator) -> tuple[float, float | None]:
        law = self._law
        if (known := law.entropy()) is not None:
            return known, None
        try:
            return -float(law.space.probabilities @ np.log(law.space.probabilities)), None
        except TooLarge:
            if not isinstance(law, ProductLaw | SumLaw):
                return np.nan, None
        logs = law.log_probability(law.draw_many(min(2_000, 4_000_000 // law.n), rng).units)
        return -float(logs.mean()), float(logs.std(ddof=1) / np.sqrt(len(logs)))

    def variance_of(self, values: Floats) -> float | None:
        return self._law.variance_of(values)

    def unexplained(self, values: Floats) -> Floats:
        return self._law.unexplained(values)

    def ratio_moments(self, a: Floats, b: Floats) -> RatioMoments:
        return self._law.ratio_moments(a, b)
