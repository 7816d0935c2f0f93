"""From a population and a few needs to a recommended strategy."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ..designs.base import Design
from ..designs.making import as_population
from ..errors import BadInput, NotApplicable, SamplingError
from ..estimators.totals import REGRESSION
from ..numerics.arrays import Ints
from ..numerics.checks import real_number, whole_number
from ..populations.groups import groups_of
from ..populations.population import Population
from ..progress import pulse, tracked
from ..simulation.measure import Measure, Method
from . import stratifying
from .guides import Guides
from .needs import as_list, checked_needs, objection
from .reasons import Verdict, warnings_of
from .remedies import Remedy
from .sizing import Curve, SampleSize, checked_cv
from .strategies import NAMES, SAMPFORD, SHORTLIST, SRS, Layers, Recipe, Strategy
from .variables import Variable, variables_of
from .weighing import Candidate, ModelMap, OnModels, OnVariables

SCATTER = 0.25
_TIE = 1.02
"""Scores within this factor are equally good."""
_FIRST_GUESS = 60
Report = Callable[[Sequence[Candidate]], None]


@dataclass(frozen=True, eq=False)
class Advice:
    """Made by `advise`."""

    design: Design
    estimator: str
    variance_estimator: str
    design_effect: float
    """The mean squared error over the variance of simple random sampling, for the y that fares worst."""
    method: Method
    """How `design_effect` was found."""
    reasons: list[str]
    """Sentences: why this one, and then `caveats`."""
    caveats: list[str] = field(repr=False)
    strategy: str = field(repr=False)
    candidates: dict[str, Candidate] = field(repr=False)
    """Every strategy that meets the needs: the advised one, and then the best first."""
    ruled_out: dict[str, str] = field(repr=False)
    names: dict[str, str] = field(repr=False)
    remedies: list[Remedy] = field(repr=False)
    variables: Sequence[Variable] = field(repr=False)
    map: ModelMap | None = field(repr=False)
    """Without a y: what each strategy loses under each model."""
    scatter: float = field(repr=False)

    def sample_size(self, cv: float, *, response_rate: float = 1.0) -> SampleSize:
        """As the function of that name, for this strategy and these variables."""
        recipe = self.candidates[self.strategy].recipe
        return Curve.of(recipe, self.design.population, self.variables, self.scatter).size(
            checked_cv(cv), response_rate
        )

    @property
    def design_effects(self) -> dict[str, Measure]:
        return {key: candidate.effect for key, candidate in self.candidates.items()}


def advise(
    population: Population,
    n: int | None = None,
    y: Any = None,
    needs: Iterable[str] = (),
    *,
    cv: float | None = None,
    strategies: Iterable[str] | None = None,
    strata: Iterable[str] | None = None,
    balance: Iterable[str] = (),
    spread: Iterable[str] = (),
    scatter: float = SCATTER,
    report: Report | None = None,
) -> Advice:
    """Recommend a design, strata, allocation and estimator, among those that meet the needs.

    Parameters
    ----------
    n, cv
        The sample size, or the precision for which to find one.
    y
        Study variables or proxies for them: a column's name, a value for each unit, or a list of
        those. By default the population's own. With none, as in `y=[]`, a range of models stands in.
    needs
        Any of "fixed-size", "unbiased-variance", "repeated" and "by-hand".
    strategies
        The only candidates, each "procedure" or "procedure:estimator". Simple random sampling is
        always among them.
    strata
        The columns to try as strata, besides the size. By default, those with few values.
    balance, spread
        Columns that y may follow, and coordinates. They bring in the cube and local pivotal methods.
    scatter
        With no y: the models' SD at the mean size, over that size.
    report
        Called with the candidates so far, each time that one has been weighed.

    Examples
    --------
    >>> from sampling_core import example
    >>> advice = advise(example("mu284"), n=40, y="S82", needs=["unbiased-variance"])
    >>> advice.strategy, advice.estimator, round(advice.design_effect, 2)
    ('srs in 8 strata by size', 'horvitz-thompson', 0.2)
    """
    population = as_population(population)
    if (n is None) == (cv is None):
        raise BadInput("Give either the sample size n, or the precision cv.")
    if not 0 < real_number(scatter, "scatter") <= 100:
        raise BadInput(f"scatter must be above 0 and at most 100, but it is {scatter}.")
    variables = variables_of(population, y)
    brief = _Brief(
        variables[0].population
        if variables
        else population
        if population.y is None
        else population.using(y=None),
        variables,
        checked_needs(needs),
        None if strategies is None else as_list(strategies, "strategies"),
        None if strata is None else as_list(strata, "strata"),
        Guides.checked(population, balance, spread),
        scatter,
        None if cv is None else checked_cv(cv),
        report or (lambda found: None),
    )
    return brief.for_precision() if n is None else brief.advice(whole_number(n, "n", least=1))


class _Brief(NamedTuple):
    population: Population
    variables: list[Variable]
    needs: list[str]
    strategies: list[str] | None
    strata: list[str] | None
    guides: Guides
    scatter: float
    cv: float | None
    report: Report

    def for_precision(self) -> Advice:
        """The best strategy depends on n, and n on the strategy, so they are found in turns."""

        def least(recipe: Recipe) -> int:
            assert self.cv is not None
            return Curve.of(recipe, self.population, self.variables, self.scatter).least(self.cv)

        n, sizes = (
            min(_FIRST_GUESS, max(len(self.population) // 2, min(len(self.population), 2))),
            {},
        )
        for _ in range(2):
            found, _, _ = self._weighed(n)
            recipe = min(found, key=lambda one: one.score).recipe
            try:
                sizes[recipe] = least(recipe)
            except NotApplicable:  # a census always reaches it
                sizes[Recipe(SRS)] = least(Recipe(SRS))
            recipe = min(sizes, key=sizes.__getitem__)
            tried, n = n, max(sizes[recipe], min(len(self.population), 2))
            if tried / 1.5 <= n <= 1.5 * tried:
                break
        return self.advice(n, recipe)

    def _columns(self, n: int) -> Mapping[str, Ints]:
        if self.strata is None:
            return stratifying.usable_columns(
                self.population, n, [one.name for one in self.variables]
            )
        found = {name: groups_of(self.population, name, "stratum") for name in self.strata}
        for name, groups in found.items():
            if not 1 < len(groups.keys) <= min(n, len(self.population) - 1) // 2:
                raise BadInput(
                    f"The column '{name}' would make {len(groups.keys):,} strata, but there must be at least two, "
                    "with two draws for each. Use another column, or a larger n."
                )
        return {name: groups.number_of for name, groups in found.items()}

    def _recipes(
        self, n: int, goals: Sequence[stratifying.Goal], columns: Mapping[str, Ints]
    ) -> list[Recipe]:
        """Simple random sampling and strata come first, because they are quick."""
        keys = self.strategies
        if keys is None:
            keys = [*SHORTLIST, *[f"{SRS}:{REGRESSION}"] * (n >= stratifying.FEWEST_TO_FIT)]
        elif not all(isinstance(key, str) for key in keys):
            raise BadInput("Write a strategy as 'procedure' or 'procedure:estimator'.")
        layered = []
        if goals and (self.strategies is None or self.strata is not None):
            layered = stratifying.recipes(self.population, n, goals, columns)
            by_size = (
                "pareto"
                if "repeated" in self.needs
                else "rao-hartley-cochran"
                if "by-hand" in self.needs
                else SAMPFORD
            )
            named = dict.fromkeys(
                one.layers.column for one in layered if one.layers and one.layers.column
            )
            layered += [Recipe(by_size, Layers(column, allocation="size")) for column in named]
        return [Recipe(SRS), *layered, *map(Recipe, keys), *self.guides.recipes()]

    def _weighed(
        self, n: int, also: Recipe | None = None
    ) -> tuple[list[Candidate], dict[Recipe, str], OnVariables | OnModels]:
        Strategy.on(self.population, n, SRS)  # what is wrong for it is wrong for all
        columns = self._columns(n)
        scales = (
            OnVariables(self.variables, n, columns, self.guides, by_cv=self.cv is not None)
            if self.variables
            else OnModels(self.population, n, self.scatter)
        )
        recipes = {recipe.key: recipe for recipe in self._recipes(n, scales.goals, columns)}
        recipes |= {also.key: also} if also else {}
        fit, ruled_out = list[Candidate](), {}
        for recipe in tracked(list(recipes.values()), "Weighing the strategies"):
            to_beat = (
                math.inf if recipe is also else min((one.score for one in fit), default=math.inf)
            )
            try:
                strategy = Strategy.on(self.population, n, recipe)
                if not (fault := objection(strategy, self.needs)):
                    found = scales.weighed(strategy, to_beat)
                    if all(math.isfinite(error.value) for error in found.errors):
                        fit.append(found)
                        self.report(fit)
                        continue
                ruled_out[recipe] = (
                    fault or "Its variance can be neither worked out nor simulated reliably."
                )
            except SamplingError as refusal:
                if recipe.plain not in NAMES and isinstance(refusal, BadInput):
                    raise
                pulse()  # the refusal may have been the caller's own time limit
                ruled_out[recipe] = str(refusal)
        if not fit:
            raise NotApplicable(
                f"No strategy meets every need with n = {n}. {ruled_out[Recipe(SRS)]} Use a larger n, or drop a need."
            )
        return fit, ruled_out, scales

    def advice(self, n: int, reaching: Recipe | None = None) -> Advice:
        """`reaching` is known to reach the precision at this n, which the winner must too."""
        fit, ruled_out, scales = self._weighed(n, reaching)
        variables = scales.variables if isinstance(scales, OnVariables) else []
        ranked = sorted(fit, key=lambda one: one.score)
        able = [
            one
            for one in ranked
            if not reaching or one.recipe is reaching or scales.cv(one) <= (self.cv or 0)
        ] or ranked
        leaders = {
            one.recipe: Strategy.on(
                variables[one.worst].population if variables else self.population, n, one.recipe
            )
            for one in fit
            if any(one is other for other in able) and one.score <= _TIE * able[0].score
        }
        tied = [one for one in fit if one.recipe in leaders]
        best = min(tied, key=lambda one: _drawbacks(leaders[one.recipe], one, variables))
        rivals = [one for one in ranked if one is not best]
        verdict = Verdict(
            best, leaders[best.recipe], rivals, [one for one in tied if one is not best], variables
        )
        pair, remedies = verdict.strategy.pairing(), list(verdict.remedies())
        caveats = [*verdict.caveats(), *(remedy.sentence for remedy in remedies)]
        return Advice(
            verdict.strategy.design,
            pair.estimator.key,
            pair.variance.key,
            best.effect.value,
            best.effect.method,
            [*verdict.reasons(self.needs), *caveats],
            caveats,
            best.recipe.key,
            {one.recipe.key: one for one in (best, *rivals)},
            {recipe.key: why for recipe, why in ruled_out.items()},
            {recipe.key: recipe.name for recipe in (*(one.recipe for one in fit), *ruled_out)},
            remedies,
            variables,
            scales.map_of([best, *rivals]) if isinstance(scales, OnModels) else None,
            self.scatter,
        )


def _drawbacks(
    strategy: Strategy, candidate: Candidate, variables: Sequence[Variable]
) -> tuple[int, ...]:
    """Among equally precise strategies: the plainest, then the one with the soundest intervals."""
    if strategy.key == SRS:
        return (-1,)
    pair, procedure = strategy.pairing(), strategy.design.procedure
    return (
        len(warnings_of(strategy, variables)),
        not pair.selection.distinct_and_fixed,
        not (procedure.strict or procedure.ignores_size),
        pair.variance_bias != "",
        candidate.effect.method != "exact",
    )
