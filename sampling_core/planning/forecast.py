"""The one figure to plan on: a strategy's error, without any luck and with the answers that go missing.

The advice ranks strategies by it, the sample size is found from it, and the planner shows it.
"""

import math
from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from .. import thresholds
from ..diagnostics.accuracy import Effort
from ..errors import BadInput
from ..estimators.intervals import reach_of
from ..numerics.arrays import Floats
from ..numerics.checks import real_number
from ..numerics.lazy import cached_property
from ..numerics.measure import Measure
from ..numerics.notation import num
from ..populations.population import Population
from .models import missing_answers
from .models.anticipated_variance import anticipated
from .models.superpopulations import Scenario, models, perturbed
from .strategies import BASELINE, AppliedStrategy
from .study_variables import Variable

SCATTER = 0.25
_QUICKLY_INTEGRATED = 300


class Quantity(NamedTuple):
    """What a survey estimates, as a total. A proportion errs as the total of y less its mean does."""

    scenario: Scenario
    """Without noise, if the frame has its values."""
    total: float
    base: float
    """What its margin of error is a share of: the total, or for a proportion the number of units."""
    is_known: bool
    is_share: bool

    @classmethod
    def of(cls, variable: Variable) -> "Quantity":
        N, share, total = len(variable.population), variable.share, variable.total
        if share is None:
            return cls(Scenario(variable.y, np.zeros(N)), total, total, True, False)
        if variable.is_guessed:
            # The divisor N − 1 gives simple random sampling its textbook variance.
            noise = np.full(N, share * (1 - share) * N / max(N - 1, 1))
            return cls(Scenario(np.zeros(N), noise), total, N, False, True)
        return cls(Scenario(variable.y - share, np.zeros(N)), total, N, True, True)


class Forecast(NamedTuple):
    """Each list has an entry for each quantity."""

    quantities: Sequence[Quantity]
    given: list[Measure]
    """Mean squared errors on the frame's own values or under a model, if everybody answers."""
    luck: Floats
    """What they are multiplied by, to take out a gain that another y would not repeat."""
    missing: Floats | None
    """What missing answers add to them, or None if everybody answers."""
    reach: float
    """Standard errors in a 95% margin of error."""

    @property
    def errors(self) -> list[Measure]:
        """The mean squared errors to plan on."""
        found = []
        for k, given in enumerate(self.given):
            value = given.value * self.luck[k] + (0 if self.missing is None else self.missing[k])
            is_plain = self.luck[k] == 1 and self.missing is None
            found.append(given if is_plain else Measure(float(value), approximate=True))
        return found

    @property
    def cvs(self) -> list[Measure]:
        each = zip(self.errors, self.quantities, strict=True)
        return [error.root().over(one.total) for error, one in each]

    @property
    def margins(self) -> list[Measure]:
        each = zip(self.errors, self.quantities, strict=True)
        return [error.root().over(one.base / self.reach) for error, one in each]

    @property
    def is_finite(self) -> bool:
        return all(math.isfinite(error.value) for error in self.errors)

    def on_the_frame(self) -> "Forecast":
        """With the luck left in."""
        return self._replace(luck=np.ones(len(self.luck)))


class PrecisionGoal(NamedTuple):
    value: float
    is_margin: bool = False
    """Otherwise it is a CV."""

    @classmethod
    def given(cls, cv: float | None, margin: float | None) -> "PrecisionGoal":
        if (cv is None) == (margin is None):
            raise BadInput("Give the precision either as cv, or as margin.")
        name, given = ("cv", cv) if margin is None else ("margin", margin)
        if not 0 < (value := real_number(given, name)) < 1:
            raise BadInput(
                f"{name} must lie between 0 and 1, such as 0.02 for 2%, but it is {num(value)}."
            )
        return cls(float(value), margin is not None)

    @property
    def name(self) -> str:
        return "margin of error" if self.is_margin else "CV"

    def figures(self, forecast: Forecast) -> list[Measure]:
        return forecast.margins if self.is_margin else forecast.cvs

    def figure(self, forecast: Forecast) -> Measure:
        """For the quantity that fares worst."""
        return max(self.figures(forecast), key=lambda one: one.at_most)

    def is_met(self, forecast: Forecast | None, slack: float = 1 + 1e-12) -> bool:
        return forecast is not None and self.figure(forecast).at_most <= self.value * slack


NO_GOAL = PrecisionGoal(0, is_margin=True)
"""Where n is given, the margin of error is the figure to show."""


def _checked_rate(response_rate: float) -> float:
    if not 0 < real_number(response_rate, "response_rate") <= 1:
        raise BadInput(
            f"response_rate must be above 0 and at most 1, such as 0.8, but it is {num(response_rate)}."
        )
    return float(response_rate)


class Forecaster:
    def __init__(
        self,
        population: Population,
        variables: Sequence[Variable],
        response_rate: float = 1.0,
        scatter: float = SCATTER,
    ) -> None:
        """Without variables, a range of models with this `scatter` stands in for them."""
        self.population, self.variables = population, variables
        self.response_rate, self.scatter = _checked_rate(response_rate), scatter
        self.quantities = [Quantity.of(one) for one in variables]
        for model in [] if variables else models(population.size, scatter):
            total = float(model.trend.sum())
            self.quantities.append(Quantity(model, total, total, False, False))
        self.patterns: list[Scenario | None] | None = None
        """Set where a strategy is picked from many on these very values: what is real in each, and not luck."""

    @classmethod
    def of_a_plan(
        cls,
        population: Population,
        variables: Sequence[Variable],
        response_rate: float,
        scatter: float = SCATTER,
    ) -> "Forecaster":
        """Its population has the first variable for its y, as the planned design will."""
        # Under simple random sampling a constant has no error, so it would veto everything else.
        varying = [one for one in variables if one.is_guessed or np.ptp(one.y)] or variables[:1]
        population = varying[0].population if varying else population.using(y=None)
        return cls(population, varying, response_rate, scatter)

    def with_rate(self, response_rate: float) -> "Forecaster":
        other = copy(self)
        other.response_rate = _checked_rate(response_rate)
        return other

    def require_totals(self) -> None:
        for one in self.variables:
            if not one.total:
                raise BadInput(
                    f"The total of {one.name} is zero, so its error cannot be a share of it. Give the sample size yourself."
                )

    def at(self, applied: AppliedStrategy, *, rough: bool = False) -> Forecast:
        selection, rate, count = applied.selection, self.response_rate, len(self.quantities)
        given, luck, missing = [Measure()] * count, np.ones(count), np.zeros(count)
        for is_share in {one.is_share for one in self.quantities}:
            own = applied.for_a_proportion() if is_share else applied
            places = [k for k, one in enumerate(self.quantities) if one.is_share == is_share]
            scenarios = [self.quantities[k].scenario for k in places]
            missing[places] = missing_answers.among_the_drawn(own, scenarios, rate)
            if modelled := [k for k in places if not self.quantities[k].is_known]:
                wanted = [self.quantities[k].scenario for k in modelled]
                errors = anticipated(own, wanted, linear=rough).tolist()
                for k, error in zip(modelled, errors, strict=True):
                    given[k] = Measure(error, approximate=True)
            for k in set(places) - set(modelled):
                given[k] = self._on_its_values(own, k, rough=rough)
                luck[k] = self._luck(own, k, given[k].value)
        if not selection.n:  # nobody can chase a whole census
            missing = np.array([self._of_take_all(applied, k) for k in range(count)])
        reach = reach_of(selection.usual_freedom(rate) if selection.n else math.inf)
        return Forecast(self.quantities, given, luck, None if rate == 1 else missing, reach)

    def of_the_baseline(self, units: int) -> Forecast:
        return self.at(BASELINE.on(self.population, units))

    def if_take_all_units_fail(self, applied: AppliedStrategy, forecast: Forecast) -> Forecast:
        """If they answer no more often than the others."""
        if forecast.missing is None:
            return forecast
        more = [self._of_take_all(applied, k) for k in range(len(self.quantities))]
        return forecast._replace(missing=forecast.missing + more)

    def _of_take_all(self, applied: AppliedStrategy, k: int) -> float:
        one = self.quantities[k]
        return missing_answers.among_the_certain(
            applied, one.scenario, self.response_rate, is_share=one.is_share
        )

    def _on_its_values(self, applied: AppliedStrategy, k: int, *, rough: bool) -> Measure:
        quantity, effort = self.quantities[k], Effort.FULL
        is_slow = applied.selection.integrals * applied.selection.N > _QUICKLY_INTEGRATED
        if applied.estimator.tame and (rough or is_slow):
            # Hájek's formula is blind to the order of the list.
            effort = Effort.QUICK if applied.design.procedure.follows_list else Effort.ROUGH
        if effort is Effort.FULL and applied.design.clusters and not applied.estimator.fitted:
            effort = Effort.QUICK  # a formula for each stage, where the whole would be simulated
        error = applied.with_y(quantity.scenario.trend).accuracy(effort).squared_error
        if quantity.is_share and not applied.strategy.spec.entry.ignores_size:
            return Measure(error.value, approximate=True)  # a ratio of two sums, to first order
        return error

    @cached_property
    def _list_patterns(self) -> list[Scenario | None]:
        size = self.population.size
        return [perturbed(size, one.scenario.trend, []) for one in self.quantities]

    def _luck(self, applied: AppliedStrategy, k: int, error: float) -> float:
        """The error if each unit's departure from the pattern were as likely up as down, over the error as they are."""
        if applied.design.procedure.follows_list:
            pattern = self._list_patterns[k]
        elif self.patterns and applied.strategy.complications:
            pattern = self.patterns[k]
        else:
            return 1.0
        if pattern is None:
            return 1.0
        y = self.quantities[k].scenario.trend
        scale = float(np.abs(y).max())
        y = y / scale
        both = [Scenario(pattern.trend, (y - pattern.trend) ** 2), Scenario(y, 0 * y)]
        flipped, as_it_is = anticipated(applied, both, linear=True)
        # A fit that does better in small samples than its formula allows has been lucky too.
        lowest = min(as_it_is, error / scale**2)
        return float(flipped / lowest) if flipped > thresholds.LUCK * lowest > 0 else 1.0
