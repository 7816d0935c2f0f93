"""A learner's strategy, held against the advised one."""

from collections.abc import Sequence
from typing import NamedTuple

from ... import thresholds
from ...diagnostics.accuracy import design_effect
from ...errors import NotApplicable
from ...estimators.variances.approximations import srs_variance
from ...numerics.measure import Measure
from ..forecast import Forecaster, PrecisionGoal
from ..sample_size import PrecisionCurve
from ..strategies import Strategy
from ..study_variables import Variable
from .needs import objection
from .search import Advice


class Judgement(NamedTuple):
    effect: Measure
    """For the variable that fares worst."""
    advised: Measure
    """The same, of the advised strategy."""
    n_to_match: int | None
    """How large a sample it needs to be as precise as the advised strategy, if it is behind. Both are forecast, without luck."""
    objection: str
    """A need that it fails."""
    variable: str
    """The name of the one that fares worst."""


def worst_effect(advice: Advice, strategy: Strategy) -> tuple[Measure, Variable]:
    """Its design effect on the advice's variable that fares worst, and that variable."""
    applied = strategy.on(advice.design.population, advice.design.n)
    each = [applied.with_y(one.y) for one in advice.variables]
    effects = [design_effect(one.selection, one.accuracy().squared_error) for one in each]
    return max(zip(effects, advice.variables, strict=True), key=lambda found: found[0].value)


def judge(advice: Advice, strategy: Strategy, needs: Sequence[str]) -> Judgement:
    n, (effect, worst), needed = advice.design.n, worst_effect(advice, strategy), None
    best = worst_effect(advice, advice.tried[advice.strategy])[0]
    if effect.value > thresholds.AS_GOOD * best.value:
        goal = PrecisionGoal((advice.design_effect * srs_variance(worst.y, n)) ** 0.5 / worst.total)
        try:
            needed = PrecisionCurve(strategy, Forecaster(worst.population, [worst])).least(goal)
        except NotApplicable:  # a census always reaches it
            needed = len(worst.population)
    applied = strategy.on(advice.design.population, n)
    return Judgement(effect, best, needed, objection(applied, list(needs)), worst.name)
