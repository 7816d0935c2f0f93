"""The estimate from one sample."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Floats, Ints
from ..checks import finite_vector
from ..errors import BadInput
from ..laws.base import Batch
from ..notation import num
from ..results import Sample
from .pairing import half_widths, pairing
from .setting import Setting


@dataclass(frozen=True, eq=False)
class Estimate:
    """An estimate of the total of y. What is undefined for the sample is NaN, and `warnings` says why."""

    total: float
    variance: float
    estimator: str
    variance_estimator: str
    warnings: tuple[str, ...]
    degrees_of_freedom: int
    units: Ints = field(repr=False)
    terms: Floats = field(repr=False)
    """What each of `units` adds to the total."""

    def interval(self, level: float = 0.95) -> tuple[float, float]:
        """The t interval, or NaNs if the variance estimate is negative or undefined."""
        half = float(
            half_widths(np.array([self.variance]), np.array([self.degrees_of_freedom]), level)[0]
        )
        return self.total - half, self.total + half


def estimate_from(
    setting: Setting,
    sample: Sample | ArrayLike,
    estimator: str | None,
    variance: str | None,
    gamma: float,
    rng: np.random.Generator,
) -> Estimate:
    pair, frame = pairing(setting, estimator, variance, gamma), setting.frame
    units = _in_frame(setting, sample.units if isinstance(sample, Sample) else sample)
    shares = (
        sample.shares[None] if isinstance(sample, Sample) and sample.shares is not None else None
    )
    worked, totals, variances, freedom = pair.apply(Batch(units[None], shares), rng.random(1))
    total, spread, held = float(totals[0]), float(variances[0]), worked.units[0] >= 0
    warnings = list(pair.warnings())
    if np.isnan(total):
        warnings.append("The estimate is undefined, because the sample's q sum to zero.")
    elif np.isnan(spread) or freedom[0] < 1:
        warnings.append(
            "There is no interval, because the variance cannot be estimated from this sample."
        )
    elif spread < 0:
        warnings.append(
            f"The variance estimate is negative ({num(spread)}), so there is no interval."
        )
    return Estimate(
        total,
        spread,
        pair.estimator.key,
        pair.variance.key,
        tuple(warnings),
        max(int(freedom[0]), 0),
        np.append(frame.certain, frame.positions[worked.units[0][held]]),
        np.append(setting.population_y[frame.certain], worked.terms[0][held]),
    )


def _in_frame(setting: Setting, sample: ArrayLike) -> Ints:
    """The sample's drawn units in the frame's numbering, if the design could have given it."""
    frame, law, population = setting.frame, setting.law, setting.frame.population
    given = finite_vector(sample, "position", item="sample unit")
    for k in np.flatnonzero((given % 1 != 0) | (given < 0) | (given >= len(population)))[:1]:
        raise BadInput(
            f"The sample holds position {num(given[k])}, but positions are whole numbers from 0 to {len(population) - 1}."
        )
    positions = given.astype(np.intp)
    drawn = positions[~np.isin(positions, frame.certain)]
    fault = ""
    if len(missing := np.setdiff1d(frame.certain, positions)):
        fault = f"it lacks {population.name(*missing)}, which every sample holds"
    elif len(strangers := np.setdiff1d(drawn, frame.positions)):
        fault = f"it holds {population.name(*strangers)}, which can never be drawn"
    elif not law.repeats and len(np.unique(positions)) < len(positions):
        fault = "it holds a unit twice"
    elif law.fixed_size and len(drawn) != frame.n:
        fault = f"it has {len(positions)} units and not {frame.n + len(frame.certain)}"
    if fault:
        raise BadInput(f"This sample cannot come from this design: {fault}.")
    return np.searchsorted(frame.positions, drawn)
