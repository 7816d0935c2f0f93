"""The result of a simulation."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from scipy.special import ndtr

from ..diagnostics.accuracy import every_sample
from ..diagnostics.warnings import warnings_for
from ..estimators.variances.approximations import srs_variance
from ..numerics.arrays import Bools, Floats, quotient
from ..numerics.measure import Measure
from ..schemes.pairing import Outcomes
from .experiment import Experiment
from .sides import Side
from .tally import EstimatorTally, Tally

if TYPE_CHECKING:
    import pandas as pd

# The row of each kind of interval, and the side.
_SIDE_COLUMNS = {
    "robust_coverage": (1, Side.HOLDS),
    "too_low": (0, Side.TOO_LOW),
    "too_high": (0, Side.TOO_HIGH),
    "robust_too_low": (1, Side.TOO_LOW),
    "robust_too_high": (1, Side.TOO_HIGH),
}


class Trace(NamedTuple):
    """Running figures against the number of samples."""

    reps: Floats
    mean: Floats
    standard_error: Floats
    coverage: Floats
    variance_mean: Floats
    variance: Floats
    """Of the estimates themselves."""


class Distribution(NamedTuple):
    """The share of the estimates in each bin: simulated, under a normal curve, and exact."""

    edges: Floats
    shares: Floats
    normal: Floats | None
    exact: Floats | None
    outside: int


class Simulation:
    """Made by `simulate`. `summary`, `reps`, `true_total` and `frequencies` are public."""

    def __init__(self, experiment: Experiment, tally: Tally) -> None:
        self.experiment, self.tally, self.design = experiment, tally, experiment.design
        self.reps = tally.reps
        self.tallies: dict[str, EstimatorTally] = dict(
            zip(experiment.pairings, tally.estimators, strict=True)
        )
        self.sides = dict(zip(experiment.pairings, tally.sides, strict=experiment.sides))

    def __repr__(self) -> str:
        return f"<Simulation of {self.reps:,} samples from {self.design!r}>"

    @property
    def true_total(self) -> float:
        return self.design.selection.true_total

    @property
    def frequencies(self) -> Floats:
        """The share of the samples that held each unit."""
        return self.design.selection.in_population(self.tally.units / self.reps)

    @property
    def pair_frequencies(self) -> Floats | None:
        pairs = self.tally.pairs
        return (
            None if pairs is None else self.design.selection.pairs_in_population(pairs / self.reps)
        )

    @property
    def sizes(self) -> dict[int, int]:
        """How many samples held each number of distinct units."""
        certain, counts = len(self.design.selection.certain), self.tally.sizes
        return {certain + int(size): int(counts[size]) for size in np.flatnonzero(counts)}

    def trace(self, key: str) -> Trace:
        tally = self.tallies[key]
        rows = tally.trace
        if rows[-1, 0] != self.reps:
            rows = np.vstack([rows, tally.running])
        reps, count, errors, squares, covered, estimated, variances = rows.T
        bias = quotient(errors, count)
        variance = quotient(np.maximum(squares - errors * bias, 0), np.maximum(count - 1, 0))
        return Trace(
            reps=reps,
            mean=self.true_total + bias,
            standard_error=np.sqrt(quotient(variance, count)),
            coverage=covered / reps,
            variance_mean=quotient(variances, estimated),
            variance=variance,
        )

    def distribution(self, key: str) -> Distribution:
        tally, edges = self.tallies[key], self.experiment.edges[list(self.tallies).index(key)]
        mean, _ = tally.totals.mean()
        sd, _ = tally.totals.sd()
        listed = self.experiment.truths[key].distribution
        return Distribution(
            edges,
            tally.histogram[1:-1] / self.reps,
            np.diff(ndtr((edges - mean) / sd)) if sd > 1e-13 * abs(mean) else None,
            None if listed is None else np.histogram(listed[0], edges, weights=listed[1])[0],
            int(tally.histogram[0] + tally.histogram[-1]),
        )

    def latest_covered(self, key: str) -> Bools:
        """Whether each of the latest intervals holds the true total."""
        totals, halves = self.tallies[key].ladder.T
        return Outcomes(totals, halves, halves).covered(self.true_total)

    def warnings(self, key: str) -> tuple[str, ...]:
        return warnings_for(self.experiment.pairings[key])

    def _hidden_errors(self, key: str, sd: float) -> tuple[float, float]:
        """What units that never came up add to the standard errors of the mean and the variance.

        Only those count whose one appearance would have put a sample three SDs out.
        """
        influence = self.experiment.influences.get(key)
        if influence is None:
            return 0.0, 0.0
        hidden = (self.tally.units == 0) & (np.abs(influence.effects) > 3 * sd)
        parts = np.abs(influence.effects[hidden]) * np.sqrt(
            influence.hit_variances[hidden] / self.reps
        )
        return math.hypot(*parts), math.hypot(*(parts * influence.effects[hidden]))

    def variance(self, key: str) -> Measure:
        """Of the estimates, as simulated."""
        sd, error = self.tallies[key].totals.sd()
        return Measure(sd * sd, math.hypot(2 * sd * error, self._hidden_errors(key, sd)[1]))

    def _share(self, count: float) -> tuple[float, float]:
        """Of all the samples, with its standard error."""
        # As for πk, half a count keeps the error of "always" or "never" from being zero.
        smoothed = (count + 0.5) / (self.reps + 1)
        return count / self.reps, math.sqrt(smoothed * (1 - smoothed) / self.reps)

    def side_share(self, key: str, kind: int, side: Side) -> tuple[float, float, float]:
        """The simulated share, its standard error, and the exact one. The robust `kind` is 1."""
        exact = self.experiment.truths[key].sides
        share, error = self._share(float(self.sides[key].counts[kind, side]))
        return share, error, math.nan if exact is None else float(exact[kind, side])

    def coverage(self, key: str) -> Measure:
        """Exact where the samples can be listed. Unlike `figures`, it waits for no exact variance."""
        pair = self.experiment.pairings[key]
        if every_sample(pair.selection, pair.estimator):
            exact = self.experiment.truths[key].coverage
            return Measure.best(exact, *self._share(self.tallies[key].covered))
        return Measure(*self._share(self.tallies[key].covered))

    def figures(self, key: str) -> dict[str, float]:
        """The summary's figures, apart from those of `side_share`."""
        tally, exact, truth = self.tallies[key], self.experiment.truths[key], self.true_total
        (sd, sd_error), (rmse, rmse_error) = tally.totals.sd(), tally.totals.rms(truth)
        (mean, mean_error), (bias, _) = tally.totals.mean(), tally.totals.mean(truth)
        hidden_mean, hidden_square = self._hidden_errors(key, sd)
        mean_error = math.hypot(mean_error, hidden_mean)
        square_error = self.variance(key).error or 0.0
        if hidden_square:
            sd_error = math.sqrt(sd * sd + square_error) - sd
            rmse_error = (
                math.sqrt(rmse**2 + math.hypot(2 * rmse * rmse_error, hidden_square)) - rmse
            )
        selection = self.design.selection
        baseline = srs_variance(selection.population_y, selection.expected_size) or math.nan
        variance_mean, variance_error = tally.variances.mean()
        variance_error = math.hypot(variance_error, hidden_square)
        effects = tuple(figure / baseline for figure in (sd * sd, square_error, exact.variance))
        measures = {
            "mean": (mean, mean_error, exact.mean),
            "bias": (bias, mean_error, exact.mean - truth),
            "sd": (sd, sd_error, math.sqrt(exact.variance)),
            "rmse": (rmse, rmse_error, math.hypot(exact.mean - truth, math.sqrt(exact.variance))),
            "design_effect": effects,
            "coverage": (*self._share(tally.covered), exact.coverage),
            "variance_mean": (variance_mean, variance_error, exact.variance_mean),
        }
        return _columns(measures) | {
            "variance_cv": tally.variances.sd()[0] / (abs(variance_mean) or math.nan),
            "negative_variances": tally.negative,
            "undefined_variances": self.reps - tally.variances.size,
            "undefined_estimates": self.reps - tally.totals.size,
            "empty_samples": self.sizes.get(0, 0),
            "reps": self.reps,
        }

    def summary(self) -> "pd.DataFrame":
        """A row for each estimator.

        Each of mean, bias, sd, rmse, design_effect, coverage and variance_mean has its Monte Carlo
        standard error in `*_se`, and its exact value, or NaN, in `exact_*`. A sample without an
        interval counts as a miss.

        So have too_low and too_high, the shares of samples whose t interval lies wholly below the
        truth and wholly above it, and robust_coverage, robust_too_low and robust_too_high, for the
        interval that allows for skewness. A sample without an interval is on neither side.
        """
        import pandas as pd  # slow to import, and nothing else here needs it

        _ = self.true_total  # a population without y is refused, with the reason
        table = pd.DataFrame.from_dict(
            {key: self.figures(key) for key in self.tallies}, orient="index"
        )
        table["variance_estimator"] = [
            pair.variance.key for pair in self.experiment.pairings.values()
        ]
        table["warnings"] = [" ".join(self.warnings(key)) for key in self.tallies]
        # These come last, so that the columns of earlier releases keep their places.
        sides = {
            key: _columns({name: self.side_share(key, *at) for name, at in _SIDE_COLUMNS.items()})
            for key in self.sides
        }
        return table.join(pd.DataFrame.from_dict(sides, orient="index")).rename_axis("estimator")


def _columns(measures: Mapping[str, Sequence[float]]) -> dict[str, float]:
    """From each measure's simulated value, standard error and exact value."""
    row = {name: values[0] for name, values in measures.items()}
    row |= {f"{name}_se": values[1] for name, values in measures.items()}
    return row | {f"exact_{name}": values[2] for name, values in measures.items()}
