"""From a population and a few needs to a recommended strategy."""

from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from ...designs.design import Design
from ...errors import BadInput, NotApplicable, OutOfTime
from ...numerics import display
from ...numerics.checks import real_number, whole_number
from ...numerics.measure import Measure, Method
from ...numerics.notation import percent
from ...populations.population import Population, as_population
from ...progress import watched_by
from ..forecast import SCATTER, Forecaster, PrecisionGoal
from ..promise import Promise
from ..remedies import Remedy
from ..sample_size import PrecisionCurve, SampleSize, answers_from
from ..strategies import BASELINE, Strategy
from ..study_variables import Variable, variables_of
from .auxiliaries import Auxiliaries
from .choice import Decision, in_order_of_merit
from .needs import as_list, checked_needs
from .reasons import Explanation
from .scores import Candidate, ModelMap, Yardstick
from .weighing import Entrants, Weighing

_FIRST_GUESS = 60
_ROUNDS = 4
_SHOWN = 6
_KEPT_IN_A_HURRY = 3


@dataclass(frozen=True, eq=False)
class Advice:
    """Made by `advise`."""

    design: Design
    estimator: str
    variance_estimator: str
    design_effect: float
    """The mean squared error to plan on, over that of simple random sampling, for the y that fares worst."""
    method: Method
    """How `design_effect` was found."""
    reasons: list[str]
    """Sentences: what it gives, how it works, why this one, and what to beware of."""
    strategy: str = field(repr=False)
    candidates: dict[str, Candidate] = field(repr=False)
    """Every strategy that meets the needs: the advised one, and then the best first."""
    ruled_out: dict[str, str] = field(repr=False)
    tried: dict[str, Strategy] = field(repr=False)
    warned: dict[str, list[str]] = field(repr=False)
    """The warnings that were found, by candidate. Those far behind are not looked at."""
    yardstick: Yardstick = field(repr=False)
    promise: Promise = field(repr=False)
    why: list[str] = field(repr=False)
    caveats: list[str] = field(repr=False)
    remedies: list[Remedy] = field(repr=False)
    map: ModelMap | None = field(repr=False)
    """Without a y: what each strategy loses under each model."""

    def _repr_html_(self) -> str:
        names, shown = self.names, list(self.candidates.items())[:_SHOWN]
        rows = (
            [
                names[key] + (" (advised)" if key == self.strategy else ""),
                f"{self.yardstick.written(one.figure.value)} ({one.figure.method})",
            ]
            for key, one in shown
        )
        order = f"These are the best {len(shown)} of {len(self.candidates)} designs. Of two that are nearly as precise, the simpler comes first."
        meaning = self.yardstick.meaning.replace("In the chart", "In the table")
        warned = (
            f"{names[key]}: {words}" for key, _ in shown for words in self.warned.get(key, ())
        )
        return display.card(
            f"Advice: {names[self.strategy]}, with n = {self.design.n:,}",
            display.sentences(self.reasons[:1]),
            display.table(["Design", self.yardstick.name], rows),
            display.sentences([f"{order} {meaning}"]),
            display.cautions(warned),
            display.sentences(self.reasons[1:]),
        )

    def sample_size(
        self,
        cv: float | None = None,
        *,
        margin: float | None = None,
        response_rate: float = 1.0,
    ) -> SampleSize:
        """As the function of that name, for this strategy and these variables."""
        forecaster = self.promise.forecaster.with_rate(response_rate)
        curve = PrecisionCurve(self.tried[self.strategy], forecaster)
        return curve.size(PrecisionGoal.given(cv, margin), advised=True)

    @property
    def margin(self) -> float:
        """Of a 95% interval, for the variable that is least precise."""
        return self.promise.margin.value

    @property
    def variables(self) -> Sequence[Variable]:
        return self.promise.forecaster.variables

    @property
    def names(self) -> dict[str, str]:
        return {key: strategy.name for key, strategy in self.tried.items()}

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
    margin: float | None = None,
    proportion: Any = None,
    response_rate: float = 1.0,
    strategies: Iterable[str] | None = None,
    strata: Iterable[str] | None = None,
    balance: Iterable[str] = (),
    spread: Iterable[str] = (),
    scatter: float = SCATTER,
    report: Callable[[Sequence[Candidate]], None] | None = None,
) -> Advice:
    """Recommend a design, strata, allocation and estimator, among those that meet the needs.

    Parameters
    ----------
    n, cv, margin
        The number of units to draw, or the precision for which to find it. `margin` is half of a 95%
        interval: as a share of a total, or in a proportion's own terms, so that 0.05 is five points.
    y
        Study variables or proxies for them: a column's name, a value for each unit, or a list of
        those. By default the population's own. With none, as in `y=[]`, a range of models stands in.
    proportion
        The share that is expected to say yes, a column of yes and no, or a list of those.
    response_rate
        The chance that a unit answers. Take-all units are assumed to answer for sure.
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
    if (n is None) == (cv is None and margin is None):
        raise BadInput("Give either the sample size n, or a precision as cv or margin.")
    if not 0 < real_number(scatter, "scatter") <= 100:
        raise BadInput(f"scatter must be above 0 and at most 100, but it is {scatter}.")
    goal = PrecisionGoal.given(cv, margin) if n is None else None
    variables = variables_of(population, y, proportion)
    entrants = Entrants(
        Forecaster.of_a_plan(population, variables, response_rate, scatter),
        needs=checked_needs(needs),
        strategies=None if strategies is None else as_list(strategies, "strategies"),
        strata=None if strata is None else as_list(strata, "strata"),
        auxiliaries=Auxiliaries.checked(population, balance, spread),
    )
    search = _Search(entrants, goal, report or (lambda found: None))
    size = 0 if goal else whole_number(n, "n", least=1)
    try:
        return search.advice(size)
    except OutOfTime:
        with watched_by(None):
            return search.hurried().advice(size)


class _Reaching(NamedTuple):
    """A size at which some strategies reach the goal."""

    weighing: Weighing
    among_the_able: Decision
    among_all: Decision

    @property
    def is_doubtful(self) -> bool:
        """Whether the best of them carries a warning that its lead does not pay for."""
        best = self.among_the_able.best
        return best is not self.among_all.best and bool(self.weighing.faults(best))


class _Search:
    def __init__(
        self,
        entrants: Entrants,
        goal: PrecisionGoal | None,
        report: Callable[[Sequence[Candidate]], None],
        only: Sequence[Strategy] | None = None,
    ) -> None:
        self._entrants, self._forecaster, self._goal = entrants, entrants.forecaster, goal
        self._report, self._only = report, only
        self._so_far: Sequence[Candidate] = ()

    def hurried(self) -> "_Search":
        """Among the few that led when the time ran out."""
        leaders = [one.strategy for one in in_order_of_merit(self._so_far)][:_KEPT_IN_A_HURRY]
        return _Search(self._entrants, self._goal, lambda found: None, leaders)

    def _weighed(self, n: int, also: Strategy | None = None, *, rough: bool = False) -> Weighing:
        def report(found: Sequence[Candidate]) -> None:
            self._so_far = max(list(found), self._so_far, key=len)
            self._report(found)

        weighing = Weighing(self._entrants, n, self._goal, rough=rough)
        weighing.weigh(self._only, also, report)
        return weighing

    def advice(self, n: int) -> Advice:
        if self._goal:
            return self._told(*self._for_precision(self._goal))
        weighing = self._weighed(n)
        return self._told(weighing, weighing.decision())

    def _for_precision(self, goal: PrecisionGoal) -> tuple[Weighing, Decision]:
        """The best strategy depends on n, and n on the strategy, so they are found in turns."""
        N = len(self._forecaster.population)
        self._forecaster.require_totals()
        n = min(_FIRST_GUESS, max(N // 2, min(N, 2)))
        for _ in range(2):
            leader = next(in_order_of_merit(self._weighed(n, rough=True).able()), None)
            tried, n = n, self._roughly(leader.strategy if leader else BASELINE, goal)
            if tried / 1.5 <= n <= 1.5 * tried:
                break
        holder, rounds = None, list[_Reaching]()
        for _ in range(_ROUNDS):
            weighing = self._weighed(n, holder)
            decision = weighing.decision(holder)
            if decision.best.strategy is holder:
                return weighing, decision
            if any(goal.is_met(one.forecast) for one in weighing.candidates):
                rounds.append(_Reaching(weighing, weighing.decision(holder, goal), decision))
            holder, n = self._sized(decision.best.strategy, goal)
            if n == weighing.n and holder is decision.best.strategy:
                return weighing, decision
            if any(n >= one.weighing.n > weighing.n and not one.is_doubtful for one in rounds):
                break  # it would take no fewer units than a plan that is already in hand
        if not rounds:
            weighing = self._weighed(n, holder)
            return weighing, weighing.decision(holder, goal)
        # Each size favours another strategy, so the least size stands at which a sound one reaches the goal.
        last = min(rounds, key=lambda one: (one.is_doubtful, one.weighing.n))
        return last.weighing, last.among_the_able

    def _roughly(self, strategy: Strategy, goal: PrecisionGoal) -> int:
        N = len(self._forecaster.population)
        return max(PrecisionCurve(strategy, self._forecaster).roughly(goal) or N // 2, min(N, 4))

    def _sized(self, strategy: Strategy, goal: PrecisionGoal) -> tuple[Strategy, int]:
        # Simple random sampling ends in a census, which reaches any goal if enough answer.
        for one in dict.fromkeys([strategy, self._entrants.baseline]):
            with suppress(NotApplicable):
                return one, PrecisionCurve(one, self._forecaster).least(goal, advised=True)
        N, rate = len(self._forecaster.population), self._forecaster.response_rate
        raise NotApplicable(
            f"We found no design that reaches a {goal.name} of {percent(goal.value, 4)}. At a response rate of "
            f"{percent(rate, 3)}, even all {N:,} units would give only about {answers_from(N, rate):,} answers, which is too few. "
            f"Allow a larger {goal.name}, or raise the response rate."
        )

    def _told(self, weighing: Weighing, decision: Decision) -> Advice:
        best, fit = decision.best, weighing.candidates
        rivals = sorted((one for one in fit if one is not best), key=lambda one: one.loss)
        curve = PrecisionCurve(best.strategy, self._forecaster)
        promise = curve.promise(weighing.applied(best), self._goal, best.forecast)
        told = Explanation(weighing, decision, promise)
        why, remedies = list(told.why()), list(told.remedies())
        caveats = [*told.caveats(), *(remedy.sentence for remedy in remedies if remedy.floor)]
        asides = [remedy.sentence for remedy in remedies if not remedy.floor]
        if self._only is not None:
            caveats.insert(0, told.out_of_time())
        pair = promise.applied.pairing()
        return Advice(
            design=promise.applied.design,
            estimator=pair.estimator.key,
            variance_estimator=pair.variance.key,
            design_effect=best.effect.value,
            method=best.effect.method,
            reasons=[*told.summary(), *why, *promise.assumptions(), *caveats, *asides],
            strategy=best.strategy.key,
            candidates={one.strategy.key: one for one in (best, *rivals)},
            ruled_out={strategy.key: words for strategy, words in weighing.ruled_out.items()},
            tried={one.key: one for one in (*(one.strategy for one in fit), *weighing.ruled_out)},
            warned=weighing.warned(),
            yardstick=weighing.scales.yardstick,
            promise=promise,
            why=why,
            caveats=caveats,
            remedies=remedies,
            map=weighing.scales.map_of([best, *rivals]),
        )
