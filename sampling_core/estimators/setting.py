"""What an estimator may know: the design, and y for the units left to chance."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Floats, Ints, padded
from ..errors import BadInput
from ..frame import Frame
from ..laws.base import Law
from ..laws.sum_of_weights import SumLaw
from ..lazy import cached_property
from ..probabilities import Exact
from ..procedure import Plan, Procedure


@dataclass(frozen=True, eq=False)
class Setting:
    """Arrays here are in the frame's numbering."""

    procedure: Procedure
    frame: Frame
    plan: Plan
    exact: Exact
    population_target: Floats

    @property
    def law(self) -> Law:
        return self.plan.law

    @property
    def population_y(self) -> Floats:
        y = self.frame.population.y
        if y is None:
            raise BadInput(
                "Estimation needs a study variable, but this population has none. Pass y to Population."
            )
        return y

    @cached_property
    def y(self) -> Floats:
        return self.population_y[self.frame.positions]

    @cached_property
    def certain_total(self) -> float:
        return math.fsum(self.population_y[self.frame.certain])

    @cached_property
    def true_total(self) -> float:
        return math.fsum(self.population_y)

    @cached_property
    def target(self) -> Floats:
        return self.population_target[self.frame.positions]

    @property
    def q(self) -> Floats:
        return self.frame.P if self.plan.q is None else self.plan.q

    @cached_property
    def ratio_has_own_law(self) -> bool:
        """Whether p(s) is proportional to the sum that the ratio estimator divides by."""
        return isinstance(self.law, SumLaw) and np.allclose(self.law.q, self.q, rtol=1e-13, atol=0)

    @cached_property
    def every_sum_positive(self) -> bool:
        return bool(np.sort(self.q)[: self.frame.n].sum() > 0)

    @cached_property
    def unseen(self) -> Ints:
        """Population units that have a y, but no chance of being drawn."""
        reachable = np.zeros(len(self.frame.population), dtype=bool)
        reachable[self.frame.certain] = True
        reachable[self.frame.positions] = self.exact.pi > 0 if self.exact.has_pi else True
        return np.flatnonzero(~reachable & (self.population_y != 0))

    @cached_property
    def pair_weights(self) -> Floats:
        """πkπl/πkl − 1, with a spare row and column for padding. Impossible pairs are undefined."""
        pi, joint = self.exact.pi, self.exact.joint
        weights = np.zeros((len(pi) + 1, len(pi) + 1))
        weights[:-1, :-1] = np.divide(
            np.outer(pi, pi) - joint, joint, out=np.full_like(joint, np.nan), where=joint > 0
        )
        return weights


class Worked(NamedTuple):
    """An estimator applied to a table of samples. Each row's terms add up to its estimate."""

    units: Ints
    terms: Floats
    shares: Floats | None = None
    variances: Floats | None = None
    """The estimator's own variance estimates, where they fall out of the same calculation."""

    @property
    def totals(self) -> Floats:
        return np.asarray(self.terms.sum(axis=1))

    @property
    def counts(self) -> Ints:
        return np.asarray(np.count_nonzero(self.units >= 0, axis=1))

    def of(self, values: Floats) -> Floats:
        """A value of each unit, laid out like the samples, with zero for padding."""
        return padded(values)[self.units]


def ratio(top: Floats | Ints, bottom: Floats | Ints, otherwise: float = np.nan) -> Floats:
    """top/bottom, with `otherwise` where the bottom is zero."""
    shape = np.broadcast_shapes(np.shape(top), np.shape(bottom))
    return np.asarray(
        np.divide(top, bottom, out=np.full(shape, float(otherwise)), where=bottom != 0)
    )
