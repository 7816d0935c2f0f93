"""From a population and a few needs to a recommended strategy."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ... import thresholds
from ...designs.design import Design
from ...errors import BadInput, NotApplicable, SamplingError
from ...estimators.totals.catalogue import REGRESSION
from ...numerics.arrays import Ints
from ...numerics.checks import real_number, whole_number
from ...numerics.measure import Measure, Method
from ...populations.groups import groups_of
from ...populations.population import Population, as_population
from ...progress import pulse, tracked
from ..remedies import Remedy
from ..sample_size import PrecisionCurve, SampleSize, checked_cv
from ..strategies import BASELINE, NAMES, SAMPFORD, SHORTLIST, SRS, AppliedStrategy, Strategy
from ..study_variables import Variable, variables_of
from . import stratification
from .auxiliaries import Auxiliaries
from .needs import as_list, checked_needs, objection
from .reasons import Explanation
from .scores import Candidate, ModelMap, OnModels, OnVariables

SCATTER = 0.25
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
        return self.curve(self.strategy).size(checked_cv(cv), response_rate)

    def curve(self, key: str) -> PrecisionCurve:
        """That of one of the candidates."""
        return PrecisionCurve(
            self.candidates[key].strategy, self.design.population, self.variables, self.scatter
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
    if variables:
        population = variables[0].population
    elif population.y is not None:
        population = population.using(y=None)
    search = _Search(
        population=population,
        variables=variables,
        needs=checked_needs(needs),
        strategies=None if strategies is None else as_list(strategies, "strategies"),
        strata=None if strata is None else as_list(strata, "strata"),
        auxiliaries=Auxiliaries.checked(population, balance, spread),
        scatter=scatter,
        cv=None if cv is None else checked_cv(cv),
        report=report or (lambda found: None),
    )
    if search.cv:
        return search.for_precision(search.cv)
    return search.advice(whole_number(n, "n", least=1))


class _Search(NamedTuple):
    population: Population
    variables: list[Variable]
    needs: list[str]
    strategies: list[str] | None
    strata: list[str] | None
    auxiliaries: Auxiliaries
    scatter: float
    cv: float | None
    report: Report

    def for_precision(self, cv: float) -> Advice:
        """The best strategy depends on n, and n on the strategy, so they are found in turns."""

        def least(strategy: Strategy) -> int:
            return PrecisionCurve(strategy, self.population, self.variables, self.scatter).least(cv)

        n = min(_FIRST_GUESS, max(len(self.population) // 2, min(len(self.population), 2)))
        sizes = {}
        for _ in range(2):
            found, _, _ = self._scored(n)
            strategy = min(found, key=lambda one: one.score).strategy
            try:
                sizes[strategy] = least(strategy)
            except NotApplicable:  # a census always reaches it
                sizes[BASELINE] = least(BASELINE)
            strategy = min(sizes, key=sizes.__getitem__)
            tried, n = n, max(sizes[strategy], min(len(self.population), 2))
            if tried / 1.5 <= n <= 1.5 * tried:
                break
        return self.advice(n, strategy)

    def _columns(self, n: int) -> Mapping[str, Ints]:
        if self.strata is None:
            return stratification.usable_columns(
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

    def _to_try(
        self, n: int, goals: Sequence[stratification.Goal], columns: Mapping[str, Ints]
    ) -> list[Strategy]:
        """Simple random sampling and strata come first, because they are quick."""
        keys = list(SHORTLIST) if self.strategies is None else self.strategies
        if self.strategies is None and n >= thresholds.FEWEST_TO_FIT:
            keys.append(f"{SRS}:{REGRESSION}")
        plain, stratified = list(map(Strategy.named, keys)), []
        if goals and (self.strategies is None or self.strata is not None):
            stratified = stratification.stratified_strategies(self.population, n, goals, columns)
            by_size = SAMPFORD
            if "repeated" in self.needs:
                by_size = "pareto"
            elif "by-hand" in self.needs:
                by_size = "rao-hartley-cochran"
            named = dict.fromkeys(one.spec.strata for one in stratified if one.spec.strata)
            stratified += [
                Strategy.named(by_size, strata=name, allocation="size") for name in named
            ]
        return [BASELINE, *stratified, *plain, *self.auxiliaries.strategies()]

    def _scored(
        self, n: int, also: Strategy | None = None
    ) -> tuple[list[Candidate], dict[Strategy, str], OnVariables | OnModels]:
        BASELINE.on(self.population, n)  # what is wrong for it is wrong for all
        columns = self._columns(n)
        scales = (
            OnVariables(self.variables, n, columns, self.auxiliaries, by_cv=self.cv is not None)
            if self.variables
            else OnModels(self.population, n, self.scatter)
        )
        wanted = {strategy.key: strategy for strategy in self._to_try(n, scales.goals, columns)}
        wanted |= {also.key: also} if also else {}
        fit, ruled_out = list[Candidate](), {}
        for strategy in tracked(list(wanted.values()), "Weighing the strategies"):
            to_beat = (
                math.inf if strategy is also else min((one.score for one in fit), default=math.inf)
            )
            try:
                applied = strategy.on(self.population, n)
                if not (fault := objection(applied, self.needs)):
                    found = scales.scored(applied, to_beat)
                    if all(math.isfinite(error.value) for error in found.errors):
                        fit.append(found)
                        self.report(fit)
                        continue
                ruled_out[strategy] = (
                    fault or "Its variance can be neither worked out nor simulated reliably."
                )
            except SamplingError as refusal:
                if strategy.plain_key not in NAMES and isinstance(refusal, BadInput):
                    raise
                pulse()  # the refusal may have been the caller's own time limit
                ruled_out[strategy] = str(refusal)
        if not fit:
            raise NotApplicable(
                f"No strategy meets every need with n = {n}. {ruled_out[BASELINE]} Use a larger n, or drop a need."
            )
        return fit, ruled_out, scales

    def advice(self, n: int, reaching: Strategy | None = None) -> Advice:
        """`reaching` is known to reach the precision at this n, which the winner must too."""
        fit, ruled_out, scales = self._scored(n, reaching)
        variables = scales.variables if isinstance(scales, OnVariables) else []
        ranked = sorted(fit, key=lambda one: one.score)
        able = [
            one
            for one in ranked
            if not reaching or one.strategy is reaching or scales.cv(one) <= (self.cv or 0)
        ] or ranked
        leaders = {
            one.strategy: one.strategy.on(
                variables[one.worst].population if variables else self.population, n
            )
            for one in fit
            if any(one is other for other in able) and one.score <= thresholds.TIE * able[0].score
        }
        tied = [one for one in fit if one.strategy in leaders]
        best = min(tied, key=lambda one: _drawbacks(leaders[one.strategy], one, variables))
        rivals = [one for one in ranked if one is not best]
        equals = [one for one in tied if one is not best]
        told = Explanation(best, leaders[best.strategy], rivals, equals, variables)
        pair, remedies = told.applied.pairing(), list(told.remedies())
        caveats = [*told.caveats(), *(remedy.sentence for remedy in remedies)]
        tried = [*(one.strategy for one in fit), *ruled_out]
        return Advice(
            design=told.applied.design,
            estimator=pair.estimator.key,
            variance_estimator=pair.variance.key,
            design_effect=best.effect.value,
            method=best.effect.method,
            reasons=[*told.reasons(self.needs), *caveats],
            caveats=caveats,
            strategy=best.strategy.key,
            candidates={one.strategy.key: one for one in (best, *rivals)},
            ruled_out={strategy.key: why for strategy, why in ruled_out.items()},
            names={strategy.key: strategy.name for strategy in tried},
            remedies=remedies,
            variables=variables,
            map=scales.map_of([best, *rivals]) if isinstance(scales, OnModels) else None,
            scatter=self.scatter,
        )


def _drawbacks(
    applied: AppliedStrategy, candidate: Candidate, variables: Sequence[Variable]
) -> tuple[int, ...]:
    """Among equally precise strategies: the plainest, then the one with the soundest intervals."""
    if applied.strategy.is_baseline:
        return (-1,)
    pair, procedure = applied.pairing(), applied.design.procedure
    return (
        len(applied.warnings(variables)),
        not pair.selection.distinct_and_fixed,
        not (procedure.strict or procedure.ignores_size),
        pair.variance_bias != "",
        candidate.effect.method != "exact",
    )
