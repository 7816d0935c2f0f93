"""The one search for the least sample size that reaches a precision."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

from .. import thresholds
from ..catalogue import Named, find, key_of
from ..designs.design import Design
from ..designs.specification import DesignSpec
from ..errors import BadInput, NotApplicable, OutOfTime, SamplingError
from ..estimators.totals.catalogue import ESTIMATORS, HT
from ..numerics.measure import Measure, Method
from ..numerics.notation import num, percent
from ..populations.population import Population, as_population
from ..progress import pulse
from .forecast import Forecast, Forecaster, PrecisionGoal
from .promise import Promise
from .strategies import BASELINE, AppliedStrategy, Strategy
from .study_variables import variables_of

_GROWTH = 1.6
_POINTS_BEYOND = 2
_NEARBY = 12
_ROUNDING_MATTERS = 150
_STEADY_FOR = 5
_MOST_SKIPPED = 300
_STRUCTURE = ("strata", "allocation", "allocate_by", "sort_by", "certain_from")


class SampleSize(int):
    """The number of units to draw. Made by `sample_size`."""

    answers: int
    """That number times the response rate."""
    cv: float
    """What it reaches, for the variable that fares worst. So is `margin`."""
    margin: float
    method: Method
    curve: dict[int, float]
    """The CV, or the margin if that was the goal, at each number of answers that was tried."""
    warnings: tuple[str, ...]


class PrecisionCurve:
    """A strategy's forecast at any n, which counts units to draw, or clusters in two stages."""

    def __init__(
        self, strategy: Strategy, forecaster: Forecaster, like: Design | None = None
    ) -> None:
        """`like` is the strategy's design at any n, if there is one at hand."""
        self.strategy, self.forecaster, self._like = strategy, forecaster, like
        self._N = len(forecaster.population)
        self._refusals: dict[int, SamplingError] = {}
        self._tried: dict[int, Forecast] = {}
        self._has_interval: dict[int, bool] = {}
        self.at = cache(self._precise)
        self._roughly = cache(lambda n: self._forecast(n, rough=True))

    def applied(self, n: int) -> AppliedStrategy:
        found = self.strategy.on(self.forecaster.population, n, self._like)
        self._like = found.design
        return found

    def _forecast(self, n: int, *, rough: bool) -> Forecast | None:
        pulse()
        try:
            applied = self.applied(n)
        except OutOfTime:
            raise
        except SamplingError as refusal:
            self._refusals[n] = refusal
            return None
        self._has_interval[n] = not applied.without_an_interval(self.forecaster.response_rate)
        found = self.forecaster.at(applied, rough=rough)
        return found if found.is_finite else None

    def _precise(self, n: int) -> Forecast | None:
        if found := self._forecast(n, rough=False):
            self._tried[n] = found
        return found

    def _grid(self) -> list[int]:
        steps = math.ceil(math.log(self._N) / math.log(_GROWTH))
        return sorted({min(round(_GROWTH**step), self._N) for step in range(steps + 1)} | {self._N})

    def around(self, n: int) -> None:
        """Works out enough points to draw it by, the nearest first."""
        near = (size for size in self._grid() if n / 8 <= size <= n * _GROWTH**_POINTS_BEYOND)
        for size in sorted({n, *near}, key=lambda size: abs(math.log(size / n))):
            self.at(size)

    def points(self, goal: PrecisionGoal) -> dict[int, Measure]:
        """The figure that the goal is for, at each n so far."""
        return {size: goal.figure(self._tried[size]) for size in sorted(self._tried)}

    def with_an_interval(self, n: int) -> int:
        """The least size from n on whose samples give one, or 0."""
        later = range(n, min(n + _MOST_SKIPPED, self._N) + 1)
        return next((size for size in later if self._roughly(size) and self._has_interval[size]), 0)

    def roughly(self, goal: PrecisionGoal) -> int:
        """By Hájek's formula. 0 if no n reaches the goal."""
        return self._on_the_grid(self._roughly, goal)

    def least(self, goal: PrecisionGoal, *, advised: bool = False) -> int:
        """A fitted estimator is `advised` only with enough answers to fit it, where the frame has that many."""
        forecaster, rate = self.forecaster, self.forecaster.response_rate
        fewest = math.ceil(thresholds.FEWEST_TO_FIT / rate - 1e-9)
        if not (advised and ESTIMATORS[self.strategy.estimator or HT].fitted and fewest < self._N):
            fewest = 1
        forecaster.require_totals()
        if rate < 1 and self.strategy.spec.clusters is None:
            answers = PrecisionCurve(self.strategy, forecaster.with_rate(1)).least(goal)
            n = inflated(answers, rate, self._N)
            if (
                n >= fewest
                and self._holds(n, goal)
                and not goal.is_met(self.at(n), thresholds.NEAR_THE_GOAL)
            ):
                return n
        n = max(self._first_to_reach(goal), fewest)
        later = range(n, min(n + _MOST_SKIPPED, self._N) + 1)
        if found := next((size for size in later if self._holds(size, goal)), 0):
            return found
        why = self.applied(n).without_an_interval(rate) or "Its precision jumps about with n"
        raise NotApplicable(f"{why}, so no sample size can be relied on. Use another design.")

    def _holds(self, n: int, goal: PrecisionGoal) -> bool:
        """A comb's precision jumps about from one n to the next, so the next few must hold too."""
        if not (goal.is_met(self.at(n)) and self._has_interval[n]):
            return False
        beyond = _STEADY_FOR if self.strategy.spec.entry.follows_list else 0
        later = filter(None, map(self._roughly, range(n + 1, n + beyond + 1)))
        return all(goal.is_met(one, thresholds.RELAPSE) for one in later)

    def _first_to_reach(self, goal: PrecisionGoal) -> int:
        """Hájek's formula finds the place, so that the best figure is needed only a few times."""

        def reaches(n: int) -> bool:
            return goal.is_met(self.at(n))

        n = self.roughly(goal)
        if n and (rough := self._roughly(n)) and (best := self.at(n)):
            ratio = goal.figure(rough).at_most / (goal.figure(best).at_most or math.inf) or 1
            n = self.roughly(goal._replace(value=goal.value * ratio)) or n
        n = self._near(n, reaches) or self._on_the_grid(self.at, goal)
        # Precision may dip between the grid's points, where the steps from the guess have seen it.
        n = n or self._near(min(filter(reaches, list(self._tried)), default=0), reaches)
        if not n:
            raise self._out_of_reach(goal)
        # Rounding the allocation makes the precision of a small stratified sample wobble.
        wobbles = self.strategy.spec.is_stratified and n < _ROUNDING_MATTERS
        below = range(max(n - _NEARBY * wobbles, 1), n)
        close = (size for size in below if goal.is_met(self._roughly(size), thresholds.RELAPSE))
        return next(filter(reaches, close), n)

    def _on_the_grid(self, at: Callable[[int], Forecast | None], goal: PrecisionGoal) -> int:
        """0 if no n reaches the goal."""
        low, grid = 0, self._grid()
        if self.forecaster.response_rate < 1 and self._N > 1:
            # Take-all units are assumed to answer, except in a census, so the best n lies short of that.
            grid = sorted({*grid, self._N - 1})
        for high in grid:
            if at(high) is None and high in self._refusals and low and at(low):
                # The procedure stops applying somewhere in between, and the goal may lie just short of that.
                high = _crossing(low, high, lambda n: at(n) is None) - 1
                break
            if goal.is_met(at(high)):
                break
            low = high
        return _crossing(low, high, lambda n: goal.is_met(at(n))) if goal.is_met(at(high)) else 0

    def _near(self, n: int, reaches: Callable[[int], bool]) -> int:
        """In ever longer steps from a guess. 0 if there is no guess, or it leads nowhere."""
        low, high, step = n, n, 1
        while n and not reaches(high):
            if high == self._N or self.at(high) is None:
                return 0
            low, high, step = high, min(high + step, self._N), 2 * step
        while low and reaches(low):
            low, high, step = max(low - step, 0), low, 2 * step
        return _crossing(low, high, reaches)

    def _out_of_reach(self, goal: PrecisionGoal) -> SamplingError:
        if not self._tried and self._refusals:
            return self._refusals.get(2, self._refusals[min(self._refusals)])
        if not self._tried:
            return NotApplicable(
                "The precision of this design can be neither worked out nor simulated reliably. Use another estimator."
            )
        n = min(self._tried, key=lambda size: goal.figure(self._tried[size]).value)
        best = goal.figure(self._tried[n])
        where, more = f"n = {n:,}", ""
        if self.strategy.spec.clusters is not None:
            where, more = (
                f"{n:,} clusters",
                "take more units in each cluster on the procedure's page, ",
            )
        return NotApplicable(
            f"This design never reaches a {goal.name} of {percent(goal.value, 4)}: its best is {percent(best.value, 4 if best.value < 1.01 * goal.value else 3)} ({best.method}), at {where}. "
            f"Allow a larger error, {more}or use another design."
        )

    def promise(
        self, applied: AppliedStrategy, goal: PrecisionGoal | None, known: Forecast | None = None
    ) -> Promise:
        forecast = known or self.at(applied.design.n) or self.forecaster.at(applied)
        needed = None
        if goal:
            try:
                needed = PrecisionCurve(BASELINE, self.forecaster).least(goal)
            except NotApplicable:  # too few would answer
                needed = self._N + 1
        return Promise(applied, self.forecaster, forecast, goal, needed)

    def size(self, goal: PrecisionGoal, *, advised: bool = False) -> SampleSize:
        """The warnings of a strategy that was `advised` urge no other."""
        n, rate = self.least(goal, advised=advised), self.forecaster.response_rate
        promise = Promise(self.applied(n), self.forecaster, self._tried[n], goal)
        found = SampleSize(n)
        found.answers = answers_from(n, rate)
        found.cv = max(one.value for one in promise.forecast.cvs)
        found.margin = max(one.value for one in promise.forecast.margins)
        found.method = goal.figure(promise.forecast).method
        self.around(n)
        points = self.points(goal)
        found.curve = {answers_from(size, rate): points[size].value for size in [*points, n]}
        told = promise.applied.faults if advised else promise.applied.warnings
        warnings = told(self.forecaster.variables)
        found.warnings = (*warnings, *promise.luck(), *promise.on_take_all_units())
        return found


def _crossing(low: int, high: int, reaches: Callable[[int], bool]) -> int:
    """An n that reaches the goal where n − 1 does not, given that `high` does and `low` does not."""
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if reaches(middle) else (middle, high)
    return high


def answers_from(n: float, response_rate: float) -> int:
    return int(n * response_rate + 1e-9)


def inflated(answers: int, response_rate: float, N: int) -> int:
    if response_rate < 1 and answers / response_rate > N + 1e-9:
        raise NotApplicable(
            f"At a response rate of {num(100 * response_rate)}%, all {N:,} units would give only about "
            f"{answers_from(N, response_rate):,} of the {answers:,} answers that are needed. Ask for less, or raise the rate."
        )
    return math.ceil(answers / response_rate - 1e-9)


def sample_size(
    procedure: Named,
    population: Population,
    cv: float | None = None,
    *,
    margin: float | None = None,
    y: Any = None,
    proportion: Any = None,
    estimator: str | None = None,
    response_rate: float = 1.0,
    **options: Any,
) -> SampleSize:
    """The least n that reaches a precision without luck, and gives an interval.

    Parameters
    ----------
    cv, margin, y, proportion, response_rate
        As in `advise`. With several variables, each must reach the precision.
    options
        Those of `design`, such as `strata` and `allocation`.

    Examples
    --------
    >>> from sampling_core import example
    >>> n = sample_size("rao-sampford", example("mu284"), cv=0.02)
    >>> n + 0, round(n.cv, 4), n.method
    (30, 0.0198, 'exact')
    """
    population, goal = as_population(population), PrecisionGoal.given(cv, margin)
    if isinstance(procedure, str) and ":" in procedure and estimator is None:
        procedure, estimator = procedure.split(":", 1)
    entry = find(procedure)
    if not (variables := variables_of(population, y, proportion)):
        raise BadInput(
            "A sample size needs a study variable, or a proxy for it. Pass y, or proportion."
        )
    if not isinstance(options.get("allocation"), str | None):
        raise BadInput("A dictionary fixes n. Give the allocation as a rule.")

    structure = {name: options.pop(name) for name in _STRUCTURE if name in options}
    strategy = Strategy(DesignSpec(key_of(entry), options=options, **structure), estimator)
    return PrecisionCurve(strategy, Forecaster(population, variables, response_rate)).size(goal)
