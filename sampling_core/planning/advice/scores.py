"""Scoring strategies at one n: on each study variable and on its perturbed self, or over a range of models."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ... import thresholds
from ...diagnostics.accuracy import Effort
from ...estimators.totals.catalogue import ESTIMATORS, HT
from ...estimators.variances.approximations import srs_variance
from ...numerics.arrays import Floats, Ints
from ...numerics.measure import Measure
from ...populations.population import Population
from ..models.anticipated_variance import anticipated
from ..models.superpopulations import GAMMAS, INTERCEPTS, Scenario, models, perturbed
from ..strategies import AppliedStrategy, Strategy
from ..study_variables import Variable
from .auxiliaries import Auxiliaries
from .stratification import Goal


class Candidate(NamedTuple):
    strategy: Strategy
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
        extras = self.strategy.spec.is_stratified or bool(self.strategy.columns)
        line = ESTIMATORS[self.strategy.estimator or HT].fits_a_line
        return thresholds.PRICE_OF_A_COMPLICATION ** (extras + line)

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
    if yardstick:
        return error / yardstick
    return math.inf if error else 1.0


def _effects(strategy: Strategy, errors: Sequence[Measure], srs: Iterable[float]) -> list[Measure]:
    if strategy.is_baseline:
        return [Measure(1.0)] * len(errors)
    return [
        error.over(own) if own else Measure(_over(error.value, 0), approximate=error.approximate)
        for error, own in zip(errors, srs, strict=True)
    ]


class OnVariables:
    def __init__(
        self,
        variables: Sequence[Variable],
        n: int,
        columns: Mapping[str, Ints],
        auxiliaries: Auxiliaries,
        *,
        by_cv: bool,
    ) -> None:
        """`by_cv` makes the variable with the largest CV the worst, and not the one with the largest design effect."""
        # Under simple random sampling a constant has no error, so it would veto everything else.
        self.variables = [one for one in variables if np.ptp(one.y)] or list(variables[:1])
        self._srs = np.array(
            [srs_variance(one.y, n) if np.ptp(one.y) else 0.0 for one in self.variables]
        )
        self._stress = np.ones(len(self._srs))
        if by_cv and self._srs.all():
            squares = (np.sqrt(self._srs) / [one.y.sum() for one in self.variables]) ** 2
            self._stress = squares / squares.max()
        self.goals: list[Goal] = []
        self._perturbed: dict[int, Scenario] = {}
        frame = self.variables[0].population
        known = list(columns.values()), auxiliaries.covariates(frame), auxiliaries.neighbours(frame)
        for k in np.flatnonzero(self._srs).tolist():
            size, y = self.variables[k].population.size, self.variables[k].y
            if scenario := perturbed(size, y, *known):
                self._perturbed[k] = scenario
            scenario = scenario or Scenario(y / np.abs(y).max(), np.zeros(len(y)))
            self.goals.append(Goal(scenario, scenario.srs_variance(n) / self._stress[k]))

    def cv(self, candidate: Candidate) -> float:
        each = zip(candidate.errors, self.variables, strict=True)
        return max(error.root().at_most / abs(float(one.y.sum())) for error, one in each)

    def scored(self, applied: AppliedStrategy, to_beat: float) -> Candidate:
        """On a large frame, one that is far behind the score `to_beat` is only worked out roughly."""
        selection, each = applied.selection, [applied.with_y(one.y) for one in self.variables]
        checks = np.zeros(len(each))
        if scenarios := list(self._perturbed.values()):
            yardsticks = [scenario.srs_variance(applied.design.n) for scenario in scenarios]
            checks[list(self._perturbed)] = anticipated(applied, scenarios) / yardsticks

        def candidate(errors: list[Measure]) -> Candidate:
            effects = _effects(applied.strategy, errors, self._srs.tolist())
            # A simulated figure competes at the top of its range, so noise never wins.
            losses = self._stress * [effect.at_most for effect in effects]
            return Candidate(
                strategy=applied.strategy,
                by_size=selection.aims_at_target,
                errors=errors,
                effects=effects,
                losses=losses,
                worst=int(losses.argmax()),
                perturbed=checks,
                perturbed_loss=float((self._stress * checks).max()),
            )

        if (
            selection.N > thresholds.ALWAYS_PRECISE_UNITS
            and applied.estimator.tame
            and not selection.procedure.follows_list
        ):
            rough = candidate([one.accuracy(Effort.ROUGH).squared_error for one in each])
            if rough.score > thresholds.FAR_BEHIND * to_beat:
                return rough
        return candidate([one.accuracy().squared_error for one in each])


class OnModels:
    def __init__(self, population: Population, n: int, scatter: float) -> None:
        self._models = models(population.size, scatter)
        self._srs = [model.srs_variance(n) for model in self._models]
        self._bounds = [model.bound(n) for model in self._models[: len(GAMMAS)]] * len(INTERCEPTS)
        self.goals = [
            Goal(*pair) for pair in zip(self._models, self._bounds, strict=True) if pair[1]
        ]

    def scored(self, applied: AppliedStrategy, to_beat: float) -> Candidate:
        errors = anticipated(applied, self._models).tolist()
        measures = [Measure(error, approximate=True) for error in errors]
        effects = _effects(applied.strategy, measures, self._srs)
        losses = np.array(list(map(_over, errors, self._bounds)))
        return Candidate(
            strategy=applied.strategy,
            by_size=applied.selection.aims_at_target,
            errors=measures,
            effects=effects,
            losses=losses,
            worst=int(np.argmax([effect.value for effect in effects])),
        )

    def cv(self, candidate: Candidate) -> float:
        each = zip(candidate.errors, self._models, strict=True)
        return max(error.root().value / float(model.trend.sum()) for error, model in each)

    def map_of(self, candidates: Sequence[Candidate]) -> ModelMap:
        shape = len(INTERCEPTS), len(GAMMAS)
        bound = np.reshape(list(map(_over, self._bounds, self._srs)), shape)
        return ModelMap(bound, {one.strategy.key: one.losses.reshape(shape) for one in candidates})
