"""When a few units make most of the variance: who they are, and what a remedy would gain."""

from typing import NamedTuple

import numpy as np

from .. import thresholds
from ..diagnostics.accuracy import design_effect
from ..diagnostics.causes import is_exact, is_tiny, make_of_the_variance
from ..errors import SamplingError
from ..numerics.arrays import Ints
from ..numerics.measure import Measure
from ..numerics.notation import num, percent
from ..populations.population import Population
from .strategies import AppliedStrategy, Strategy, worth_of_size

_FLOOR_QUANTILES = (0.01, 0.02, 0.05, 0.1, 0.25, 0.5)


class Remedy(NamedTuple):
    units: Ints
    """Positions in the population."""
    floor: float | None
    """The least size that a unit should count as, or None to take `units` for certain."""
    design_effect: Measure
    gain: str
    cause: str = ""

    @property
    def sentence(self) -> str:
        return f"{self.gain} {self.cause}".strip()


def remedy_for(applied: AppliedStrategy, squared_error: Measure) -> Remedy | None:
    selection, population = applied.selection, applied.design.population
    if selection.n < 2 or selection.strata:
        return None
    influence = selection.influence(applied.estimator)
    found, share = influence.rarely_seen()
    units, tiny = selection.positions[found], is_tiny(selection.size, influence.hits, found)
    if unreached := len(selection.without_y().unseen):
        units, tiny = selection.without_y().unseen, True
    elif share <= max(
        thresholds.WORTH_A_REMEDY, thresholds.TIMES_THEIR_SHARE * len(units) / selection.N
    ) or is_exact(selection.y, influence):
        return None
    floor = _best_floor(population, applied.design.n) if tiny else None
    try:
        error = _mended(applied, units, floor).accuracy().squared_error
    except SamplingError:
        return None
    names, name = population.name(*units), applied.strategy.name
    how = f"Taking {names} for certain"
    if floor:
        how = (
            f"A floor under the sizes, which counts every size below {num(floor)} as {num(floor)},"
        )
    effect = design_effect(selection, error)
    if unreached:
        return Remedy(
            units, floor, effect, f"{how} would let {name} draw {names}, which it now never can."
        )
    if not error.at_most < thresholds.REMEDY_LEAVES * squared_error.value:
        return None
    why = ", through a tiny size and a huge weight" if tiny else ""
    gain = f"{how} would make the margin of error of {name} {_narrower(error, squared_error)}."
    return Remedy(
        units, floor, effect, gain, f"As it is, {names} {make_of_the_variance(units, share)}{why}."
    )


def _narrower(error: Measure, other: Measure) -> str:
    """From two mean squared errors."""
    gain = 1 - (error.value / other.value) ** 0.5
    return "over 99% narrower" if gain > 0.99 else f"about {percent(gain)} narrower"


def caveats_of(applied: AppliedStrategy, squared_error: Measure) -> tuple[str, ...]:
    """All that a user should know before relying on this strategy's precision and intervals."""
    remedy = remedy_for(applied, squared_error)
    warnings = applied.warnings()  # they name the cause, if there are any
    remarks = (
        order_gain(applied, squared_error),
        remedy and (remedy.gain if warnings else remedy.sentence),
    )
    return (*warnings, *filter(None, remarks))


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
    enough = thresholds.AS_GOOD * min(worths)
    good = (floor for floor, worth in zip(floors, worths, strict=True) if worth <= enough)
    return next(good, floors[0])


def _mended(applied: AppliedStrategy, units: Ints, floor: float | None) -> AppliedStrategy:
    population, n = applied.design.population, applied.design.n
    plain = Strategy.named(applied.strategy.plain_key)
    if floor:
        return plain.on(with_floor(population, floor), n)
    size, y = (np.delete(v, units) for v in (population.size, applied.selection.population_y))
    return plain.on(Population(size, y), n - len(units))


def order_gain(applied: AppliedStrategy, squared_error: Measure) -> str:
    """Says so if the design is as precise as it is only because of the order of the list."""
    selection = applied.selection
    if not applied.design.procedure.follows_list or selection.n < 2:
        return ""
    influence = selection.influence(applied.estimator)
    shuffled = Measure(influence.variance + selection.unseen_total**2, approximate=True)
    if (
        is_exact(selection.y, influence)
        or not squared_error.at_most < thresholds.GAIN_FROM_ORDER * shuffled.value
    ):
        return ""
    return (
        f"{applied.strategy.name} owes part of its precision to the order of the list, which may not help another variable. "
        f"Its margin of error is {_narrower(squared_error, shuffled)} than on a shuffled list."
    )
