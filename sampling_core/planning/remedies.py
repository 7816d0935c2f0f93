"""When a few units make most of the variance: who they are, and what a remedy would gain."""

from typing import NamedTuple

import numpy as np

from ..errors import SamplingError
from ..estimators.causes import is_exact, is_tiny
from ..estimators.influence import influence_of
from ..estimators.warnings import warnings_for
from ..numerics.arrays import Ints
from ..numerics.notation import num
from ..populations.population import Population
from ..simulation.measure import Measure
from .precision import design_effect, precision_of, worth_of_size
from .strategies import Strategy

_MOST, _WORTHWHILE = 0.5, 0.75
_FLOOR_QUANTILES = (0.01, 0.02, 0.05, 0.1, 0.25, 0.5)


class Remedy(NamedTuple):
    units: Ints
    """Positions in the population."""
    floor: float | None
    """The least size that a unit should count as, or None to take `units` for certain."""
    design_effect: Measure
    sentence: str


def remedy_for(strategy: Strategy, squared_error: Measure) -> Remedy | None:
    selection, population = strategy.selection, strategy.design.population
    if selection.n < 2 or strategy.recipe.layers:
        return None
    influence = influence_of(selection, strategy.estimator)
    found, share = influence.rarely_seen()
    units, tiny = selection.positions[found], is_tiny(selection.size, influence.hits, found)
    if selection.unseen_total**2 > _MOST * squared_error.value:
        units, tiny = selection.unseen, True
        fault = f"{population.name(*units)} can never be drawn, which makes most of the error"
    elif share > max(_MOST, 3 * len(units) / selection.N) and not is_exact(selection.y, influence):
        part = "nearly all" if share > 0.95 else f"about {round(share, 1):.0%}"
        make = "makes" if len(units) == 1 else "make"
        why = ", through a tiny size and a huge weight" * tiny
        fault = f"{population.name(*units)} {make} {part} of the variance{why}"
    else:
        return None
    floor = _best_floor(population, strategy.design.n) if tiny else None
    try:
        mended = _mended(strategy, units, floor)
    except SamplingError:
        return None
    before = design_effect(strategy, squared_error)
    after = design_effect(strategy, precision_of(mended).squared_error)
    if not after.at_most < _WORTHWHILE * before.value:
        return None
    them = "it" if len(units) == 1 else "them"
    how = f"a floor of {num(floor)} on the size" if floor else f"taking {them} for certain"
    return Remedy(
        units,
        floor,
        after,
        f"Under {strategy.name}, {fault}: {how} would bring the design effect from "
        f"{before.in_words()} to {after.in_words()}.",
    )


def caveats_of(strategy: Strategy, squared_error: Measure) -> tuple[str, ...]:
    """All that a user should know before relying on this strategy's precision and intervals."""
    remedy = remedy_for(strategy, squared_error)
    remarks = (order_gain(strategy, squared_error), remedy and remedy.sentence)
    return (*warnings_for(strategy.pairing()), *filter(None, remarks))


def with_floor(population: Population, floor: float) -> Population:
    return population.using(size=np.maximum(population.size, floor))


def _best_floor(population: Population, n: int) -> float:
    """The lowest of a few round floors that gets nearly all that any of them can."""
    quantiles = np.quantile(population.size[population.size > 0], _FLOOR_QUANTILES)
    floors = sorted({float(f"{value:.2g}") for value in quantiles})
    worths = [
        worth_of_size(Population(np.maximum(population.size, floor), population.y), n)
        for floor in floors
    ]
    return next(
        (floor for floor, worth in zip(floors, worths, strict=True) if worth <= 1.1 * min(worths)),
        floors[0],
    )


def _mended(strategy: Strategy, units: Ints, floor: float | None) -> Strategy:
    population, n = strategy.design.population, strategy.design.n
    if floor:
        return Strategy.on(with_floor(population, floor), n, strategy.key)
    size, y = (np.delete(v, units) for v in (population.size, strategy.selection.population_y))
    return Strategy.on(Population(size, y), n - len(units), strategy.key)


def order_gain(strategy: Strategy, squared_error: Measure) -> str:
    """Says so if the design is as precise as it is only because of the order of the list."""
    selection = strategy.selection
    if not strategy.design.procedure.follows_list or selection.n < 2:
        return ""
    influence = influence_of(selection, strategy.estimator)
    shuffled = Measure(influence.variance + selection.unseen_total**2, approximate=True)
    if is_exact(selection.y, influence) or not squared_error.at_most < 0.97 * shuffled.value:
        return ""
    return (
        f"{strategy.name} owes its design effect of {design_effect(strategy, squared_error).in_words()} "
        f"to the order of the list, and only for this y: shuffled, it would have "
        f"{design_effect(strategy, shuffled).in_words()}."
    )
