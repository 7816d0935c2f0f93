"""Scoring strategies at one n: on the study variables, or over a range of models."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ... import thresholds
from ...numerics.arrays import Floats
from ...numerics.measure import Measure
from ...numerics.notation import num, percent
from ..forecast import NO_GOAL, Forecast, Forecaster, PrecisionGoal
from ..models.superpopulations import GAMMAS, INTERCEPTS, Scenario
from ..promise import margin_in_words
from ..sample_size import answers_from
from ..strategies import AppliedStrategy, Strategy
from .stratification import Goal


class Candidate(NamedTuple):
    strategy: Strategy
    by_size: bool
    """Whether it draws in proportion to size."""
    forecast: Forecast
    effects: list[Measure]
    """Its errors over those of simple random sampling, for each variable or model."""
    losses: Floats
    """The same over the yardstick that the strategies are ranked by."""
    worst: int
    """Which variable or model fares worst."""
    figure: Measure
    """What a reader compares it by: see `Scales.yardstick`."""

    @property
    def effect(self) -> Measure:
        return self.effects[self.worst]

    @property
    def loss(self) -> float:
        # The floor leaves only the price to choose among strategies that have no error.
        return max(float(self.losses.max()), 1e-20)

    @property
    def score(self) -> float:
        """Strata cost degrees of freedom, which widen the margin of error."""
        price = thresholds.PRICE_OF_A_COMPLICATION**self.strategy.complications
        if self.forecast.given[self.worst].approximate:  # so that a formula's own error never wins
            price *= thresholds.TIE
        return price * self.loss * self.forecast.reach**2


class ModelMap(NamedTuple):
    """Tables with a row for each intercept and a column for each γ. All their figures are approximate."""

    bound: Floats
    """Godambe and Joshi's, over the variance of simple random sampling."""
    losses: dict[str, Floats]
    """Each strategy's expected squared error over the bound."""
    intercepts: tuple[float, ...] = INTERCEPTS
    gammas: tuple[float, ...] = GAMMAS


class Yardstick(NamedTuple):
    """The figure that strategies are ranked on, for a reader."""

    name: str
    written: Callable[[float], str]
    meaning: str = ""
    is_relative: bool = False
    noun: str = "a margin of error"


def _times(ratio: float) -> str:
    return f"× {num(ratio, 2 if ratio < 0.1 else 3)}"


def _yardstick(forecaster: Forecaster, goal: PrecisionGoal | None) -> Yardstick:
    variables = forecaster.variables
    if not variables:
        meaning = "In the chart, × 1.2 means that at its worst a design has 1.2 times the least error that is possible."
        return Yardstick("Error at its worst", _times, meaning, True)
    if (len(variables) > 1 and not goal) or not all(one.total for one in variables):
        meaning = "In the chart, × 0.5 means half the margin of plain simple random sampling, on the variable where a design gains least."
        return Yardstick("Margin against simple random", _times, meaning, True)
    if goal and not goal.is_margin:
        meaning = "The typical error is about half of it."
        return Yardstick("Typical error (CV)", percent, meaning, noun="a typical error")
    shares = [one.share is not None for one in variables]
    meaning = ""
    if any(shares) and not all(shares):
        meaning = "In the chart, ±5% stands for 5% of a total, or 5 points of a yes-or-no question."
    name = "Largest margin of error" if len(variables) > 1 else "Margin of error"
    return Yardstick(name, partial(margin_in_words, is_share=all(shares)), meaning)


def _over(error: float, yardstick: float) -> float:
    if yardstick:
        return error / yardstick
    return math.inf if error else 1.0


class Scales:
    """With a goal, the variable that is furthest from it is the worst. Otherwise it is the one that gains least."""

    def __init__(self, forecaster: Forecaster, n: int, goal: PrecisionGoal | None) -> None:
        self._forecaster, quantities = forecaster, forecaster.quantities
        baseline = forecaster.of_the_baseline(n)
        answers = max(answers_from(n, forecaster.response_rate), 1)
        self._srs, self._srs_reach = [error.value for error in baseline.errors], baseline.reach
        self._stress = np.ones(len(quantities))
        if goal and forecaster.variables and all(self._srs):
            squares = np.array([figure.value for figure in goal.figures(baseline)]) ** 2
            self._stress = squares / squares.max()
        self._goal = goal or NO_GOAL
        self.yardstick = _yardstick(forecaster, goal)
        self._bounds: list[float] = []
        self.goals: list[Goal] = []
        """What strata are screened for."""
        if not forecaster.variables:
            first = quantities[: len(GAMMAS)]  # the bound does not depend on the intercept
            self._bounds = [one.scenario.bound(answers) for one in first] * len(INTERCEPTS)
            each = zip(quantities, self._bounds, strict=True)
            self.goals = [Goal(one.scenario, bound) for one, bound in each if bound]
            return
        for k in np.flatnonzero(self._srs).tolist():
            scenario = forecaster.patterns and forecaster.patterns[k]
            scenario = scenario or _scaled(quantities[k].scenario)
            yardstick = scenario.srs_variance(answers) / self._stress[k]
            if yardstick:
                self.goals.append(Goal(scenario, yardstick, quantities[k].is_share))

    def scored(self, applied: AppliedStrategy, *, rough: bool) -> Candidate:
        forecast = self._forecaster.at(applied, rough=rough)
        effects = [
            error.over(own)
            if own
            else Measure(_over(error.value, 0), approximate=error.approximate)
            for error, own in zip(forecast.errors, self._srs, strict=True)
        ]
        if applied.strategy.is_baseline:
            effects = [Measure(1.0, approximate=forecast.missing is not None)] * len(effects)
        # A simulated figure competes at the top of its range, so noise never wins.
        losses = self._stress * [effect.at_most for effect in effects]
        worst = int(losses.argmax())
        if self._bounds:
            losses = np.array(
                list(map(_over, [one.value for one in forecast.errors], self._bounds))
            )
        by_size = applied.selection.aims_at_target
        return Candidate(
            applied.strategy,
            by_size,
            forecast,
            effects,
            losses,
            worst,
            self._figure(forecast, effects[worst], losses),
        )

    def _figure(self, forecast: Forecast, effect: Measure, losses: Floats) -> Measure:
        if self._bounds:
            return Measure(float(losses.max()) ** 0.5, approximate=True)
        if self.yardstick.is_relative:
            return effect.root().over(self._srs_reach / forecast.reach)
        return self._goal.figure(forecast)

    def map_of(self, candidates: Sequence[Candidate]) -> ModelMap | None:
        if not self._bounds:
            return None
        shape = len(INTERCEPTS), len(GAMMAS)
        bound = np.reshape(list(map(_over, self._bounds, self._srs)), shape)
        return ModelMap(bound, {one.strategy.key: one.losses.reshape(shape) for one in candidates})


def _scaled(scenario: Scenario) -> Scenario:
    """So that its squares stay in range."""
    return scenario._replace(trend=scenario.trend / (np.abs(scenario.trend).max() or 1))
