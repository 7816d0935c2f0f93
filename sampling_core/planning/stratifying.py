"""The search for good strata. Formulas for simple random samples screen many, so that few are set up."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..designs.allocation import apportioned
from ..errors import SamplingError
from ..estimators.totals import REGRESSION, WEIGHTED_RATIO
from ..numerics.arrays import Floats, Ints, quotient
from ..populations.groups import groups_of
from ..populations.population import Population
from ..progress import pulse
from .anticipation import once_each
from .scenarios import Scenario
from .strategies import SRS, Layers, Recipe

FEWEST_TO_FIT = 20
"""Below this n, a fitted line is too erratic to advise."""
_COUNTS, _POWERS = (2, 3, 4, 6, 8, 12), (0, 0.25, 0.5, 0.75, 1)
_UNITS_A_STRATUM, _MOST_VALUES, _MOST_COLUMNS = 4, 30, 3
_PRICE_OF_A_STRATUM, _PRICE_OF_UNEQUAL_RATES = 1.01, 1.03


class Goal(NamedTuple):
    """A scenario, and the variance against which a strategy's is measured there."""

    scenario: Scenario
    yardstick: float


def usable_columns(population: Population, n: int, studied: Sequence[str]) -> dict[str, Ints]:
    """The frame's columns that have few values and no blanks, with each unit's group."""
    found, most = {}, min(_MOST_VALUES, n // 3, len(population) // 5)
    for name, cells in population.table.items() if population.has_own_table else ():
        free = name not in (*studied, *population.roles.values())
        if free and len(set(map(str, cells[:500]))) <= most:
            with suppress(SamplingError):
                groups = groups_of(population, name, "stratum")
                if 1 < len(groups.keys) <= most:
                    found[name] = groups.number_of
    return found


def recipes(
    population: Population, n: int, goals: Sequence[Goal], columns: Mapping[str, Ints]
) -> list[Recipe]:
    """For each estimator, the best strata by size, and the best allocation in each of the best columns."""
    screens = {
        key: _Screen(population.size, goals, estimator)
        for key, estimator in (
            (SRS, ""),
            (f"{SRS}:{WEIGHTED_RATIO}", WEIGHTED_RATIO),
            (f"{SRS}:{REGRESSION}", REGRESSION),
        )
        if not estimator or n >= FEWEST_TO_FIT
    }

    def tried(layers: Layers, number_of: Ints) -> list[tuple[float, Recipe]]:
        pulse()
        found = ((key, screen.best(layers, number_of, n)) for key, screen in screens.items())
        return [(score, Recipe(key, own)) for key, (score, own) in found]

    by_size = [tried(*layout) for layout in _by_size(population, n)]
    by_column = sorted(
        (tried(Layers(name), number_of) for name, number_of in columns.items()),
        key=lambda found: min(score for score, _ in found),
    )
    best = [min(rivals, key=lambda found: found[0]) for rivals in zip(*by_size, strict=True)]
    return [
        recipe
        for _, recipe in (*best, *(one for found in by_column[:_MOST_COLUMNS] for one in found))
    ]


def _by_size(population: Population, n: int) -> Iterator[tuple[Layers, Ints]]:
    counts = [count for count in _COUNTS if count <= max(n // _UNITS_A_STRATUM, min(n // 2, 2))]
    for layers in (Layers("", count, power) for count in counts for power in _POWERS):
        with suppress(SamplingError):  # too few different sizes
            yield layers, np.asarray(layers.strata(population)) - 1


class _Screen:
    def __init__(self, size: Floats, goals: Sequence[Goal], estimator: str) -> None:
        x = size / size.max()
        centred = x - x.mean()

        def residuals(y: Floats) -> Floats:
            if estimator == REGRESSION:
                return np.asarray(y - centred * quotient(centred @ y, centred @ centred, 0))
            return np.asarray(y - x * y.sum() / x.sum()) if estimator else y

        trends, self._noises = zip(*(goal.scenario for goal in goals), strict=True)
        self._residuals = once_each(residuals, trends)
        self._yardsticks = np.array([goal.yardstick for goal in goals])

    def best(self, layers: Layers, number_of: Ints, n: int) -> tuple[float, Layers]:
        """Proportional allocation or Neyman's, whichever does better in the scenario that fares worst."""
        counts = np.bincount(number_of)

        def mean(values: Floats) -> Floats:
            return np.asarray(np.bincount(number_of, values) / counts)

        def spread(values: Floats) -> Floats:
            return quotient(counts * mean((values - mean(values)[number_of]) ** 2), counts - 1.0, 0)

        squares = (
            np.add(once_each(spread, self._residuals), once_each(mean, self._noises))
            / self._yardsticks[:, None]
        )

        def scores(weights: Floats) -> Floats:
            return np.asarray(
                squares
                @ (counts * (counts / apportioned(weights, n, np.minimum(counts, 2), counts) - 1))
            )

        price, even = _PRICE_OF_A_STRATUM ** len(counts), scores(counts.astype(float)).max()
        found, stress = [(price * even, layers)], np.ones(len(squares))
        for _ in range(
            4 if even else 0
        ):  # each round listens more to the scenarios that fared worst
            weights = counts * np.sqrt(stress @ squares)
            own = scores(weights)
            found.append(
                (
                    price * _PRICE_OF_UNEQUAL_RATES * own.max(),
                    layers._replace(allocation=tuple(weights.tolist())),
                )
            )
            stress *= (own / (own.max() or 1)) ** 2 + 1e-3
        return min(found, key=lambda one: one[0])
