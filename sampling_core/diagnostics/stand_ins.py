"""A y for every unit of the frame that behaves like the answers from one sample.

The best is a column of the frame that the answers follow. Failing that, it is a power of the size with random scatter.
"""

import math
from typing import NamedTuple

import numpy as np

from .. import thresholds
from ..numerics.arrays import Floats, Ints
from ..populations.groups import number_names
from ..populations.population import Population

_SEED = 88
_CLOSE_FIT = 0.25
"""Real values that follow the size this closely still hold a few outliers, so their scatter gets long tails."""
_NORMAL_SCORES = (-0.5, 0.5, -1.3, 1.3)
VERSIONS = len(_NORMAL_SCORES)


class PowerModel(NamedTuple):
    """Its figures are rounded, so that the samples of one design share a few models."""

    power: float
    doubt: float
    """The standard error of the power."""
    scatter: float
    """The standard deviation of log y about the trend."""
    zeros: float
    """The share of units whose y is zero."""

    def values(self, size: Floats, version: int) -> Floats:
        """The versions span the powers that the answers allow."""
        rng = np.random.default_rng([_SEED, version])
        power = self.power + self.doubt * _NORMAL_SCORES[version]
        if self.scatter <= 1.3 * _CLOSE_FIT:
            errors = rng.laplace(0, math.sqrt(0.5), len(size))
        else:
            errors = rng.standard_normal(len(size))
        y = _relative(size) ** power * np.exp(self.scatter * errors)
        return np.asarray(y * (rng.random(len(size)) >= self.zeros) if self.zeros else y)


def _relative(size: Floats) -> Floats:
    """A size of zero counts as the smallest."""
    return np.asarray(
        np.maximum(size, np.min(size, where=size > 0, initial=size.max())) / size.max()
    )


def _trend(size: Floats, y: Floats) -> tuple[float, Floats]:
    """The power of the size that positive values follow, and the logs of their ratios to it."""
    x, z = (np.log(one) - np.log(one).mean() for one in (_relative(size), y))
    power = float(np.clip(x @ z / (x @ x), -0.5, 2)) if x @ x > 1e-9 else 0.0
    return power, z - power * x


def power_model(size: Floats, y: Floats) -> PowerModel | None:
    """From the answers and their units' sizes. None if too few differ from zero."""
    held = y != 0
    if held.sum() < 3 or not size[held].any():
        return None
    power, logs = _trend(size[held], np.abs(y[held]))
    # Values near zero have a long tail in logs, but it is the large ones that do harm.
    above = np.maximum(logs - np.median(logs), 0)
    upper = math.sqrt(2 * (above @ above) / (len(logs) - 2))
    scatter = max(upper, min(logs.std(ddof=2), _CLOSE_FIT), 0.01)
    reach = float(np.log(_relative(size[held])).std()) * math.sqrt(held.sum())
    doubt = min(round(scatter / reach, 1), 0.5) if reach > 1e-6 else 0.0
    return PowerModel(round(power, 1), doubt, rounded(scatter, 3), 1 - rounded(held.mean(), 4))


def rounded(value: float, steps: int) -> float:
    """To one of so many steps in each doubling."""
    return float(2 ** (round(steps * math.log2(value)) / steps))


def proxy_of(population: Population, units: Ints, y: Floats) -> tuple[str, Floats] | None:
    """The column of the frame that these answers are most nearly proportional to, if it tells far more than the size."""
    held = y != 0
    if held.sum() < thresholds.FEWEST_FOR_A_PROXY or not population.size[units[held]].any():
        return None
    columns = {name: population.table[name] for name in number_names(population)}
    if population.y is not None and "y" not in population.roles:
        columns["y"] = population.y
    best = None
    least = (
        thresholds.PROXY_SCATTER * _trend(population.size[units[held]], np.abs(y[held]))[1].std()
    )
    for name, cells in columns.items():
        own = np.asarray(cells)[units].astype(float)
        if not (np.isfinite(own).all() and np.array_equal(np.sign(own), np.sign(y))):
            continue
        scatter = np.log(y[held] / own[held]).std()
        if scatter < least and np.isfinite(values := np.asarray(cells, dtype=float)).all():
            best, least = (name, values), scatter
    return best
