"""The search for good strata. Formulas for simple random samples screen many, so that few are set up."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from ... import thresholds
from ...designs.allocation import apportioned
from ...designs.size_strata import size_strata
from ...designs.specification import DesignSpec
from ...errors import SamplingError
from ...estimators.totals.catalogue import ESTIMATORS, FITTED, HT, Estimator
from ...numerics.arrays import Floats, Ints, quotient
from ...populations.groups import groups_of
from ...populations.population import Population
from ...progress import pulse
from ..models.anticipated_variance import once_each
from ..models.superpopulations import Scenario
from ..strategies import SRS, Strategy
from ..study_variables import Variable

_COUNTS = (2, 3, 4, 6, 8, 12)
_POWERS = (0.0, 0.25, 0.5, 0.75, 1.0)


class Goal(NamedTuple):
    """A scenario, and the variance against which a strategy's is measured there."""

    scenario: Scenario
    yardstick: float
    is_share: bool = False
    """A proportion is estimated without a fit, whatever the estimator."""


def usable_columns(population: Population, studied: Sequence[Variable]) -> dict[str, Ints]:
    """The frame's columns that have few values and no blanks, with each unit's group."""
    found, most = {}, min(thresholds.MOST_STRATA_IN_A_COLUMN, len(population) // 5)
    for name, cells in population.table.items() if population.has_own_table else ():
        free = name not in (*(one.name for one in studied), *population.roles.values())
        few = free and len(set(map(str, cells[:500]))) <= most
        if few and not any(np.array_equal(cells, one.y) for one in studied if not one.is_guessed):
            with suppress(SamplingError):
                groups = groups_of(population, name, "stratum")
                if 1 < len(groups.keys) <= most:
                    found[name] = groups.number_of
    return found


def stratified_strategies(
    population: Population, n: int, goals: Sequence[Goal], columns: Mapping[str, Ints]
) -> list[Strategy]:
    """For each estimator, the best strata by size, and the best allocation in each of the best columns."""
    fits = n >= thresholds.FEWEST_TO_FIT and not all(goal.is_share for goal in goals)
    estimators = (None, *FITTED) if fits else (None,)
    screens = {key: _Screen(population.size, goals, ESTIMATORS[key or HT]) for key in estimators}

    def tried(spec: DesignSpec, number_of: Ints) -> list[tuple[float, Strategy]]:
        pulse()
        found = ((key, screen.best(spec, number_of, n)) for key, screen in screens.items())
        return [(score, Strategy(own, key)) for key, (score, own) in found]

    by_size = [tried(*layout) for layout in _by_size(population, n)]
    by_column = sorted(
        (tried(DesignSpec(SRS, strata=name), number_of) for name, number_of in columns.items()),
        key=lambda found: min(score for score, _ in found),
    )
    best = [min(rivals, key=lambda found: found[0]) for rivals in zip(*by_size, strict=True)]
    best += [one for found in by_column[: thresholds.MOST_COLUMNS] for one in found]
    return [strategy for _, strategy in best]


def _by_size(population: Population, n: int) -> Iterator[tuple[DesignSpec, Ints]]:
    most = max(n // thresholds.DRAWS_A_SIZE_STRATUM, min(n // 2, 2))
    counts = [count for count in _COUNTS if count <= most]
    for count, power in product(counts, _POWERS):
        spec = DesignSpec(SRS, size_strata=count, size_power=power)
        with suppress(SamplingError):  # too few different sizes
            yield spec, np.asarray(size_strata(population, count, **spec.size_cuts)) - 1


class _Screen:
    def __init__(self, size: Floats, goals: Sequence[Goal], estimator: Estimator) -> None:
        x = size / size.max()
        centred = x - x.mean()

        def residuals(y: Floats) -> Floats:
            if estimator.fits_a_line:
                return np.asarray(y - centred * quotient(centred @ y, centred @ centred, 0))
            return np.asarray(y - x * y.sum() / x.sum()) if estimator.fitted else y

        trends, self._noises = zip(*(goal.scenario for goal in goals), strict=True)
        fitted = zip(goals, once_each(residuals, trends), strict=True)
        self._residuals = [goal.scenario.trend if goal.is_share else own for goal, own in fitted]
        self._yardsticks = np.array([goal.yardstick for goal in goals])

    def best(self, spec: DesignSpec, number_of: Ints, n: int) -> tuple[float, DesignSpec]:
        """Proportional allocation or Neyman's, whichever does better in the scenario that fares worst."""
        counts = np.bincount(number_of)

        def mean(values: Floats) -> Floats:
            return np.bincount(number_of, values) / counts

        def variance(values: Floats) -> Floats:
            return quotient(counts * mean((values - mean(values)[number_of]) ** 2), counts - 1.0, 0)

        squares = (
            np.add(once_each(variance, self._residuals), once_each(mean, self._noises))
            / self._yardsticks[:, None]
        )

        def scores(weights: Floats) -> Floats:
            shares = apportioned(weights, n, np.minimum(counts, 2), counts)
            return np.asarray(squares @ (counts * (counts / shares - 1)))

        price = thresholds.PRICE_OF_A_STRATUM ** len(counts)
        even = scores(counts.astype(float)).max()
        found = [(price * even, replace(spec, allocation="proportional"))]
        stress = np.ones(len(squares))
        # Each round listens more to the scenarios that fared worst.
        for _ in range(4 if even else 0):
            weights = counts * np.sqrt(stress @ squares)
            own = scores(weights)
            uneven = replace(spec, allocation_weights=tuple(weights.tolist()))
            found.append((price * thresholds.PRICE_OF_UNEQUAL_RATES * own.max(), uneven))
            stress *= (own / (own.max() or 1)) ** 2 + 1e-3
        return min(found, key=lambda one: one[0])
