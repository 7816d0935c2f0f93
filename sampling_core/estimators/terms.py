"""An estimator applied to a table of samples."""

from typing import NamedTuple

import numpy as np

from ..laws.base import Batch
from ..numerics.arrays import Floats, Ints, padded


class Terms(NamedTuple):
    """Each row of `values` adds up to that sample's estimate."""

    units: Ints
    values: Floats
    shares: Floats | None = None
    variances: Floats | None = None
    """The estimator's own variance estimates, where they fall out of the same calculation."""
    residuals: Floats | None = None
    """For a ratio, the linearised terms whose sum varies like the estimate."""
    strata: "list[Terms] | None" = None
    """For an estimator that is applied in each stratum: the terms there."""
    clusters: Batch | None = None

    @property
    def varying(self) -> Floats:
        """The terms whose sum varies like the estimate."""
        return self.values if self.residuals is None else self.residuals

    @property
    def totals(self) -> Floats:
        return np.asarray(self.values.sum(axis=1))

    @property
    def counts(self) -> Ints:
        return np.asarray(np.count_nonzero(self.units >= 0, axis=1))

    def of(self, values: Floats) -> Floats:
        """A value of each unit, laid out like the samples, with zero for padding."""
        return padded(values)[self.units]
