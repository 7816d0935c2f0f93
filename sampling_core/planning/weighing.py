"""Scoring strategies at one n: on each study variable and on its perturbed self, or over a range of models."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ..estimators.accuracy import roughly
from ..estimators.theory import srs_variance
from ..estimators.totals import REGRESSION
from ..numerics.arrays import Floats, Ints
from ..populations.population import Population
from ..simulation.measure import Measure
from .anticipation import anticipated
from .guides import Guides
from .precision import by_formula, precision_of
from .scenarios import GAMMAS, INTERCEPTS, Scenario, models, perturbed
from .strategies import SRS, Recipe, Strategy
from .stratifying import Goal
from .variables import Variable

_PRICE_OF_A_COMPLICATION = 1.05
"""What strata, a further column, or a fitted line must gain to be worth their trouble."""
_ALWAYS_PRECISE_UNITS, _FAR_BEHIND = 3_000, 2


class Candidate(NamedTuple):
    recipe: Recipe
    by_size: bool
    """Whether it draws in proportion to size."""
    errors: list[Measure]
    """Mean squared errors, for each variable or model. So are the next two."""
    effects: list[Measure]
    losses: Floats
    """Over the yardstick: on the y given, or under the model."""
    worst: int
    """Which variable or model fares worst."""
    perturbed: Floats = np.zeros(1)
    """The design effects on perturbed y, with 0 where there is none."""
    perturbed_loss: float = 0.0

    @property
    def effect(self) -> Measure:
        return self.effects[self.worst]

    @property
    def price(self) -> float:
        return _PRICE_OF_A_COMPLICATION ** (
            bool(self.recipe.layers or self.recipe.columns) + self.recipe.plain.endswith(REGRESSION)
        )

    @property
    def score(self) -> float:
        # The floor leaves only the price to choose among strategies that have no error.
        return self.price * max(float(self.losses.max()), self.perturbed_loss, 1e-20)


class ModelMap(NamedTuple):
    """Tables with a row for each intercept and a column for each γ. All their figures are approximate."""

    bound: Floats
    """Godambe and Joshi's, over the variance of simple random sampling."""
    losses: dict[str, Floats]
    """Each strategy's expected squared error over the bound."""
    intercepts: tuple[float, ...] = INTERCEPTS
    gammas: tuple[float, ...] = GAMMAS


def _over(error: float, yardstick: float) -> float:
    return error / yardstick if yardstick else math.inf if error else 1.0


class OnVariables:
    def __init__(
        self,
        variables: Sequence[Variable],
        n: int,
        columns: Mapping[str, Ints],
        guides: Guides,
        *,
        by_cv: bool,
    ) -> None:
        """`by_cv` makes the variable with the largest CV the worst, and not the one with the largest design effect."""
        # Under simple random sampling a constant has no error, so it would veto everything else.
        self.variables = [one for one in variables if np.ptp(one.y)] or list(variables[:1])
        self._srs = np.array(
            [srs_variance(one.y, n) * bool(np.ptp(one.y)) for one in self.variables]
        )
        self._stress = np.ones(len(self._srs))
        if by_cv and self._srs.all():
            squares = (np.sqrt(self._srs) / [one.y.sum() for one in self.variables]) ** 2
            self._stress = squares / squares.max()
        self.goals: list[Goal] = []
        self._perturbed: dict[int, Scenario] = {}
        frame = self.variables[0].population
        known = list(columns.values()), guides.covariates(frame), guides.neighbours(frame)
        for k in np.flatnonzero(self._srs).tolist():
            size, y = self.variables[k].population.size, self.variables[k].y
            if scenario := perturbed(size, y, *known):
                self._perturbed[k] = scenario
            scenario = scenario or Scenario(y / np.abs(y).max(), np.zeros(len(y)))
            self.goals.append(Goal(scenario, scenario.srs_variance(n) / self._stress[k]))

    def cv(self, candidate: Candidate) -> float:
        each = zip(candidate.errors, self.variables, strict=True)
        return max(error.root().at_most / abs(float(one.y.sum())) for error, one in each)

    def weighed(self, strategy: Strategy, to_beat: float) -> Candidate:
        """On a large frame, one that is far behind the score `to_beat` is only worked out roughly."""
        selection, each = strategy.selection, [strategy.with_y(one.y) for one in self.variables]
        checks = np.zeros(len(each))
        if scenarios := list(self._perturbed.values()):
            yardsticks = [scenario.srs_variance(strategy.design.n) for scenario in scenarios]
            checks[list(self._perturbed)] = anticipated(strategy, scenarios) / yardsticks

        def candidate(errors: list[Measure]) -> Candidate:
            effects = [
                Measure(1.0)
                if strategy.key == SRS
                else error.over(srs)
                if srs
                else Measure(_over(error.value, 0))
                for error, srs in zip(errors, self._srs.tolist(), strict=True)
            ]
            # A simulated figure competes at the top of its range, so noise never wins.
            losses = self._stress * [effect.at_most for effect in effects]
            return Candidate(
                strategy.recipe,
                selection.aims_at_target,
                errors,
                effects,
                losses,
                int(losses.argmax()),
                checks,
                float((self._stress * checks).max()),
            )

        if (
            selection.N > _ALWAYS_PRECISE_UNITS
            and strategy.estimator.tame
            and not selection.procedure.follows_list
        ):
            rough = candidate(
                [
                    by_formula(one, roughly(one.selection, one.estimator)).squared_error
                    for one in each
                ]
            )
            if rough.score > _FAR_BEHIND * to_beat:
                return rough
        return candidate([precision_of(one).squared_error for one in each])


class OnModels:
    def __init__(self, population: Population, n: int, scatter: float) -> None:
        self._models = models(population.size, scatter)
        self._srs = [model.srs_variance(n) for model in self._models]
        self._bounds = [model.bound(n) for model in self._models[: len(GAMMAS)]] * len(INTERCEPTS)
        self.goals = [
            Goal(*pair) for pair in zip(self._models, self._bounds, strict=True) if pair[1]
        ]

    def weighed(self, strategy: Strategy, to_beat: float) -> Candidate:
        errors = anticipated(strategy, self._models).tolist()
        effects = [
            Measure(1.0) if strategy.key == SRS else Measure(_over(error, srs), approximate=True)
            for error, srs in zip(errors, self._srs, strict=True)
        ]
        losses = np.array(list(map(_over, errors, self._bounds)))
        measures = [Measure(error, approximate=True) for error in errors]
        return Candidate(
            strategy.recipe,
            strategy.selection.aims_at_target,
            measures,
            effects,
            losses,
            int(np.argmax([effect.value for effect in effects])),
        )

    def cv(self, candidate: Candidate) -> float:
        each = zip(candidate.errors, self._models, strict=True)
        return max(error.root().value / float(model.trend.sum()) for error, model in each)

    def map_of(self, candidates: Sequence[Candidate]) -> ModelMap:
        shape = len(INTERCEPTS), len(GAMMAS)
        bound = np.reshape(list(map(_over, self._bounds, self._srs)), shape)
        return ModelMap(bound, {one.recipe.key: one.losses.reshape(shape) for one in candidates})
