"""Everything that is kept about a run of samples. Its size does not grow with the run."""

from typing import NamedTuple

import numpy as np

from ..estimators.selection import Selection
from ..numerics.arrays import Floats, Ints, distinct
from ..numerics.counting import pair_totals, unit_totals
from ..numerics.moments import Moments
from ..schemes.pairing import Outcomes
from .sides import SideTally

LADDER = 100
PAIR_UNITS = 300
"""Pairs are counted for up to this many units."""

CHECKPOINTS = np.unique(np.round(10 ** np.arange(0, 12, 1 / 40))).astype(np.int64)
"""The numbers of samples at which the running figures are noted."""


class EstimatorTally(NamedTuple):
    totals: Moments
    variances: Moments
    negative: int
    covered: int
    histogram: Ints
    """Counts between the edges, with one more at each end for what lies outside."""
    ladder: Floats
    """The latest estimates, and their half widths."""
    running: Floats
    """Sums so far of: samples, estimates, errors, squared errors, hits, variance estimates, their values."""
    trace: Floats
    """`running` as it stood at each checkpoint."""

    @classmethod
    def of(cls, outcomes: Outcomes, truth: float, edges: Floats, before: int) -> "EstimatorTally":
        totals, variances, halves = outcomes
        defined = np.isfinite(totals)
        estimated = np.isfinite(variances)
        covered = outcomes.covered(truth)
        errors = np.where(defined, totals - truth, 0)
        columns = [
            np.ones(len(totals)),
            defined,
            errors,
            errors**2,
            covered,
            estimated,
            np.where(estimated, variances, 0),
        ]
        sums = np.cumsum(columns, axis=1).T
        noted = CHECKPOINTS[(before < CHECKPOINTS) & (before + len(totals) >= CHECKPOINTS)]
        bins = np.searchsorted(edges, totals[defined], "right")
        return cls(
            totals=Moments.of(totals),
            variances=Moments.of(variances),
            negative=int((variances < 0).sum()),
            covered=int(covered.sum()),
            histogram=np.bincount(bins, minlength=len(edges) + 1),
            ladder=np.column_stack([totals[-LADDER:], halves[-LADDER:]]),
            running=sums[-1].copy(),
            trace=sums[noted - before - 1],
        )

    def plus(self, later: "EstimatorTally") -> "EstimatorTally":
        return EstimatorTally(
            totals=self.totals.plus(later.totals),
            variances=self.variances.plus(later.variances),
            negative=self.negative + later.negative,
            covered=self.covered + later.covered,
            histogram=self.histogram + later.histogram,
            ladder=np.vstack([self.ladder, later.ladder])[-LADDER:],
            running=self.running + later.running,
            trace=np.vstack([self.trace, self.running + later.trace]),
        )


class Tally(NamedTuple):
    """Units are in the frame's numbering."""

    reps: int
    units: Floats
    pairs: Floats | None
    sizes: Ints
    """How many samples held each number of distinct units."""
    estimators: tuple[EstimatorTally, ...]
    sides: tuple[SideTally, ...]
    """One for each estimator, or none at all."""

    @classmethod
    def of(
        cls,
        selection: Selection,
        samples: Ints,
        estimators: tuple[EstimatorTally, ...],
        sides: tuple[SideTally, ...],
        *,
        pairs: bool,
    ) -> "Tally":
        samples = distinct(samples) if selection.repeats else samples
        return cls(
            len(samples),
            unit_totals(samples, selection.N),
            pair_totals(samples, selection.N) if pairs and 0 < selection.N <= PAIR_UNITS else None,
            np.bincount(np.count_nonzero(samples >= 0, axis=1), minlength=selection.N + 1),
            estimators,
            sides,
        )

    def plus(self, later: "Tally") -> "Tally":
        return Tally(
            self.reps + later.reps,
            self.units + later.units,
            None if self.pairs is None or later.pairs is None else self.pairs + later.pairs,
            self.sizes + later.sizes,
            tuple(a.plus(b) for a, b in zip(self.estimators, later.estimators, strict=True)),
            tuple(a.plus(b) for a, b in zip(self.sides, later.sides, strict=True)),
        )

    def counts_moved_to(self, later: "Tally") -> tuple["Tally", "Tally"]:
        """Two tallies with the same sum, of which only the second has long arrays.

        Counts add up exactly in any order. The estimators' sums do not, so those stay apart.
        """
        both = self._replace(estimators=(), sides=()).plus(later._replace(estimators=(), sides=()))
        nothing = np.zeros(1, dtype=np.intp)
        return (
            self._replace(
                units=np.zeros(1), pairs=None if self.pairs is None else np.zeros(1), sizes=nothing
            ),
            both._replace(reps=later.reps, estimators=later.estimators, sides=later.sides),
        )
