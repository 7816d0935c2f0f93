"""A learner's strategy, held against the others and against the advised one."""

from collections.abc import Sequence
from typing import NamedTuple

from ... import thresholds
from ...diagnostics.accuracy import design_effect
from ...errors import BadInput, NotApplicable
from ...estimators.variances.approximations import srs_variance
from ...numerics.measure import Measure
from ...numerics.notation import num
from ...populations.population import Population
from ..forecast import Forecaster, PrecisionGoal
from ..sample_size import PrecisionCurve
from ..strategies import AppliedStrategy, Strategy, worth_of_size
from .needs import objection
from .search import Advice, advise

_CONTESTANTS = (
    "srs",
    "srs:ratio",
    "systematic",
    "rao-sampford",
    "poisson",
    "q-sampling",
    "multinomial",
)


def contest(population: Population, n: int) -> dict[str, Measure]:
    """Some strategies by name, each with its root mean squared error over the total, the least first."""
    if population.y is None or not (total := abs(float(population.y.sum()))):
        raise BadInput("A contest needs a population with a y whose total is not zero.")
    found = advise(population, n).candidates
    stratified = [key for key, one in found.items() if one.strategy.spec.is_stratified][:1]
    entries = (found[key] for key in (*_CONTESTANTS, *stratified) if key in found)
    errors = {one.strategy.name: one.forecast.given[0].root().over(total) for one in entries}
    return dict(sorted(errors.items(), key=lambda entry: entry[1].value))


class Judgement(NamedTuple):
    effect: Measure
    """For the variable that fares worst."""
    n_to_match: int | None
    """How large a sample it needs to be as precise as the advised strategy, if it is behind."""
    objection: str
    """A need that it fails."""
    reasons: list[str]


def judge(advice: Advice, strategy: Strategy, needs: Sequence[str]) -> Judgement:
    n, variables = advice.design.n, advice.variables
    applied = strategy.on(advice.design.population, n)
    each = [applied.with_y(one.y) for one in variables]
    effects = [design_effect(one.selection, one.accuracy().squared_error) for one in each]
    effect, worst = max(zip(effects, variables, strict=True), key=lambda found: found[0].value)
    behind, needed = effect.value > thresholds.AS_GOOD * advice.design_effect, None
    if behind:
        goal = PrecisionGoal((advice.design_effect * srs_variance(worst.y, n)) ** 0.5 / worst.total)
        try:
            needed = PrecisionCurve(strategy, Forecaster(worst.population, [worst])).least(goal)
        except NotApplicable:  # a census always reaches it
            needed = len(worst.population)
    reasons = (
        [_diagnosis(applied, worst.name, worth_of_size(worst.population, n))] if behind else []
    )
    return Judgement(
        effect, needed, objection(applied, list(needs)), reasons + applied.warnings(variables)[:2]
    )


def _diagnosis(applied: AppliedStrategy, name: str, worth: float) -> str:
    """`worth` is the design effect of drawing in proportion to size."""
    by_size = not applied.design.procedure.ignores_size
    by_ratio = applied.estimator.fraction is not None
    if (by_size or by_ratio) and worth > 1:
        how = "Drawing by size" if by_size else "The ratio estimator"
        return f"{how} bets that {name} is proportional to size, and it is not: drawn by size, it has a design effect of {num(worth, 2)} (approximate)."
    if not by_size and worth < 1:
        return f"{name} is close to proportional to size, and it varies most among the large units. Equal chances draw too few of those."
    if not applied.design.strata:
        return f"Without strata, chance decides how many large and small units are drawn, and {name} differs between them."
    return f"These strata, with this allocation, leave more of the variation in {name} to chance than the best ones do."
