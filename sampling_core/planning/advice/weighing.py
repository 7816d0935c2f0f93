"""The strategies that are tried, and their scores at one n."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ... import thresholds
from ...errors import BadInput, NotApplicable, OutOfTime, SamplingError
from ...estimators.totals.catalogue import REGRESSION
from ...numerics.arrays import Ints
from ...numerics.lazy import cached_property
from ...populations.groups import groups_of
from ...progress import tracked
from ..forecast import Forecaster, PrecisionGoal
from ..models.superpopulations import perturbed
from ..sample_size import answers_from
from ..strategies import BASELINE, NAMES, SAMPFORD, SHORTLIST, SRS, AppliedStrategy, Strategy
from . import stratification
from .auxiliaries import Auxiliaries
from .choice import Decision, decide
from .needs import objection, suited
from .scores import Candidate, Scales


@dataclass(eq=False)
class Entrants:
    """What the caller has asked for, which is the same at every n."""

    forecaster: Forecaster
    needs: list[str]
    strategies: list[str] | None
    strata: list[str] | None
    auxiliaries: Auxiliaries

    def __post_init__(self) -> None:
        self.baseline = suited(BASELINE, self.needs)
        frame = self.forecaster.population
        covariates = self.auxiliaries.covariates(frame)
        known = list(self._columns.values()), covariates, self.auxiliaries.neighbours(frame)
        self.forecaster.patterns = [
            perturbed(frame.size, one.scenario.trend, *known) if one.is_known else None
            for one in self.forecaster.quantities
        ]

    @cached_property
    def _columns(self) -> Mapping[str, Ints]:
        population = self.forecaster.population
        if self.strata is None:
            return stratification.usable_columns(population, self.forecaster.variables)
        found = {name: groups_of(population, name, "stratum").number_of for name in self.strata}
        _require_room(found, len(population) - 1)
        return found

    def at(self, n: int, goals: Sequence[stratification.Goal], *, strict: bool) -> list[Strategy]:
        """Simple random sampling and strata come first, because they are quick."""
        forecaster, columns = self.forecaster, self._columns
        answers = max(answers_from(n, forecaster.response_rate), 1)
        if self.strata is not None and strict:
            _require_room(columns, n)
        most = answers // thresholds.DRAWS_A_COLUMN_STRATUM if self.strata is None else n // 2
        columns = {name: groups for name, groups in columns.items() if groups.max() < most}
        # Among equals the first wins, and Rao-Sampford has exact πkl where the others may not.
        keys = [SAMPFORD, *SHORTLIST] if self.strategies is None else self.strategies
        if self.strategies is None and answers >= thresholds.FEWEST_TO_FIT:
            keys.append(f"{SRS}:{REGRESSION}")
        plain, stratified = list(map(Strategy.named, keys)), []
        if self.strategies is None and all(one.is_share for one in forecaster.quantities):
            plain = [one for one in plain if not one.estimator]  # it would not be used
        if goals and (self.strategies is None or self.strata is not None):
            room = max(answers, *(2 * int(groups.max()) + 2 for groups in columns.values()), 1)
            stratified = stratification.stratified_strategies(
                forecaster.population, room, goals, columns
            )
            by_size = SAMPFORD
            if "repeated" in self.needs:
                by_size = "pareto"
            elif "by-hand" in self.needs:
                by_size = "rao-hartley-cochran"
            named = dict.fromkeys(one.spec.strata for one in stratified if one.spec.strata)
            stratified += [
                Strategy.named(by_size, strata=name, allocation="size") for name in named
            ]
        others = *stratified, *plain, *self.auxiliaries.strategies()
        return [self.baseline, *(suited(one, self.needs) for one in others)]


def _require_room(columns: Mapping[str, Ints], n: int) -> None:
    for name, groups in columns.items():
        if not 1 < (count := int(groups.max()) + 1) <= n // 2:
            raise BadInput(
                f"The column '{name}' would make {count:,} strata, but there must be at least two, "
                "with two draws for each. Use another column, or a larger n."
            )


class Weighing:
    def __init__(
        self, entrants: Entrants, n: int, goal: PrecisionGoal | None, *, rough: bool
    ) -> None:
        self.entrants, self.n, self.goal, self._rough = entrants, n, goal, rough
        self.forecaster = entrants.forecaster
        # This sets up the baseline, and what is wrong for that is wrong for all.
        self.scales = Scales(self.forecaster, n, goal)
        self.candidates: list[Candidate] = []
        self.ruled_out: dict[Strategy, str] = {}
        self._applied: dict[str, AppliedStrategy] = {}
        self._faults: dict[str, list[str]] = {}

    def weigh(
        self,
        only: Sequence[Strategy] | None,
        also: Strategy | None,
        report: Callable[[Sequence[Candidate]], None],
    ) -> None:
        """`also` takes the place of its namesake, whose allocation may have been made for another n."""
        strategies = [self.entrants.baseline, *(only or ())]
        if only is None:
            strategies = self.entrants.at(self.n, self.scales.goals, strict=not self.goal)
        wanted = {one.key: one for one in (*strategies, *filter(None, [also]))}
        for strategy in tracked(list(wanted.values()), "Weighing the designs"):
            try:
                if fault := self._enter(strategy):
                    self.ruled_out[strategy] = fault
                else:
                    report(self.candidates)
            except OutOfTime:
                raise
            except SamplingError as refusal:
                if strategy.plain_key not in NAMES and isinstance(refusal, BadInput):
                    raise
                self.ruled_out[strategy] = str(refusal)

    def _enter(self, strategy: Strategy) -> str:
        """Returns why it is ruled out, if it is."""
        applied = strategy.on(self.forecaster.population, self.n)
        if fault := objection(applied, self.entrants.needs):
            return fault
        found, selection = None, applied.selection
        if self._rough or selection.N > thresholds.ALWAYS_PRECISE_UNITS:
            found = self.scales.scored(applied, rough=True)
        to_beat = min((one.score for one in self.candidates), default=math.inf)
        if not found or not (self._rough or found.score > thresholds.FAR_BEHIND * to_beat):
            found = self.scales.scored(applied, rough=False)
        if not found.forecast.is_finite:
            return "Its variance can be neither worked out nor simulated reliably."
        self.candidates.append(found)
        self._applied[strategy.key] = applied
        return ""

    def applied(self, candidate: Candidate) -> AppliedStrategy:
        return self._applied[candidate.strategy.key]

    def faults(self, candidate: Candidate) -> list[str]:
        if (key := candidate.strategy.key) not in self._faults:
            self._faults[key] = self.applied(candidate).faults(self.forecaster.variables)
        return self._faults[key]

    def warned(self) -> dict[str, list[str]]:
        return {key: faults for key, faults in self._faults.items() if faults}

    def able(self) -> list[Candidate]:
        """Those whose lead says something about n, which a comb's does not."""
        return [one for one in self.candidates if not one.strategy.spec.entry.follows_list]

    def decision(
        self, holder: Strategy | None = None, reaching: PrecisionGoal | None = None
    ) -> Decision:
        if not self.candidates:
            way_out = "Use a larger n" + (", or drop a need" if self.entrants.needs else "")
            raise NotApplicable(
                f"No design can be advised with n = {self.n:,}, not even simple random sampling. {self.ruled_out[self.entrants.baseline]} {way_out}."
            )
        able = [one for one in self.candidates if reaching and reaching.is_met(one.forecast)]
        return decide(able or self.candidates, lambda one: bool(self.faults(one)), holder)
