"""What designs of one stage share: they are independent laws side by side, one for each stratum."""

from abc import abstractmethod
from collections.abc import Callable, Sequence

import numpy as np

from ..estimators.selection import Selection
from ..estimators.totals.catalogue import Estimator
from ..estimators.variances.catalogue import VARIANCES, VarianceEstimator
from ..numerics.arrays import NO_UNIT, Ints, compacted, padded
from .base import Scheme
from .inclusion import LawProbabilities, Request, inclusion_of, joint_of
from .samples import Probabilities


class SingleStage(Scheme):
    @property
    @abstractmethod
    def parts(self) -> Sequence["SingleStage"]:
        """The strata in which something is left to chance. Without strata, the design itself."""

    @property
    @abstractmethod
    def laws(self) -> list[LawProbabilities]:
        """Those that have something to draw."""

    def usual_freedom(self, response_rate: float) -> float:
        if self.subsamples and not self.independent_draws:
            return self.subsamples - 1
        return self.n * response_rate - len(self.parts)

    @property
    def integrals(self) -> int:
        return sum(part.law.is_integrated for part in self.laws)

    def draw_table(self, reps: int, rng: np.random.Generator) -> Ints:
        several, left = len(self.laws) > 1, len(self.certain)
        # With several laws, each fills whole columns, which are quickest to write if they lie together.
        table = np.empty((reps, left + self.n), dtype=np.int32, order="F" if several else "C")
        table[:, :left] = self.certain
        for part in self.laws:
            table, left = _filled(table, left, part, rng)
        return compacted(table[:, :left]) if several and not self.fixed_size else table[:, :left]

    def inclusion(self, request: Request) -> Probabilities:
        return inclusion_of(self.laws, self.certain, len(self.population), request)

    def joint_inclusion(self, request: Request, units: Ints) -> Probabilities:
        return joint_of(self.laws, self.certain, len(self.population), request, units)

    def default_variance(
        self, estimator: Estimator, *, with_table: bool = True
    ) -> VarianceEstimator:
        def suits(variance: VarianceEstimator) -> bool:
            if variance.uses_pairs and not with_table and self.redrawn is None:
                return False
            if self.variance_obstacle(estimator, variance):
                return False
            if variance.assumes_fixed_size and estimator.by_target:
                return self.fixed_size
            # A stratum with a single draw has no pairs, whatever the formula. Without the table, each
            # sample costs a matrix of its own, which is too slow for a default.
            return not variance.needs_every_pair or not any(
                part.has_sample_pairs or part.zero_pairs()
                for part in self.parts
                if part is self or part.n > 1
            )

        in_order = (VARIANCES[key] for key in estimator.preferred_variances or VARIANCES)
        key = ("default variance", estimator.key, with_table)
        return self.once(key, lambda: next(filter(suits, in_order)))

    def summed(self, formula: Callable[[Selection], float]) -> float:
        return sum((formula(part) for part in self.parts if part.n), 0.0)


def _filled(
    table: Ints, left: int, part: LawProbabilities, rng: np.random.Generator
) -> tuple[Ints, int]:
    """Draw one law's samples into the columns from `left` on. Returns the first column that is still free."""
    law, positions, right = part.law, part.positions, left
    in_place = np.array_equal(positions, np.arange(len(positions)))
    lookup = padded(positions.astype(np.int32), NO_UNIT)
    for start in range(0, len(table), law.chunk):
        units = law.draw(min(law.chunk, len(table) - start), rng)
        end, rows = left + units.shape[1], slice(start, start + law.chunk)
        if end > table.shape[1]:
            table = np.pad(table, ((0, 0), (0, end + end // 10 - table.shape[1])))
        table[:start, right:end], right = NO_UNIT, max(right, end)
        table[rows, left:end] = units if in_place else lookup.take(units)
        table[rows, end:right] = NO_UNIT
    return table, right
