"""What the visitor has asked for, and the plan that follows from it. The address holds it at every step."""

from collections.abc import Callable
from typing import Any, NamedTuple

import streamlit as st

import sampling_core as sc
from sampling_core import limits
from sampling_core.numerics.measure import Measure
from sampling_core.planning.sample_size import inflated
from sampling_core.planning.strategies import Strategy
from sampling_core.planning.study_variables import MOST_VARIABLES
from sampling_core.populations.groups import number_names

from ... import text
from ...server.caches import Latest, latest, studied
from ...server.design_cache import CachedDesign
from ...visit.state import State, in_link
from .. import advice
from ..state import Survey, need

HEIGHT = "clamp(300px, 100vh - 300px, 560px)"
_OWN_Y = "the population's y"


class Sized(NamedTuple):
    answers: int
    points: dict[int, Measure]
    warnings: tuple[str, ...]


class SurveyPlan(NamedTuple):
    strategy: Strategy
    cached: CachedDesign
    estimator: str
    sized: Sized
    warnings: list[str]

    @property
    def in_words(self) -> str:
        return advice.in_words(self.strategy, self.estimator)


class _Planner:
    plan = Latest[SurveyPlan]()


class Brief:
    def __init__(self, state: State, onward: Callable[[], None]) -> None:
        self.state, self.source, self.onward = state, state.source, onward
        population = state.source.population
        known, own = number_names(population), population.roles.get("y", _OWN_Y)
        self.columns = columns = known if population.y is None or own in known else [*known, own]
        self.ys_field = Survey.ys.of(
            *columns,
            default=[] if population.y is None else [columns.index(own)],
            valid=lambda given: (
                len(given) <= MOST_VARIABLES and all(0 <= k < len(columns) for k in given)
            ),
        )
        self.ys = [columns[k] for k in dict.fromkeys(in_link(self.ys_field))]
        self.auxiliary_fields = {
            one.link: one.of(
                *columns,
                valid=lambda given: len(given) <= limits.VARIABLES and set(given) <= set(known),
            )
            for one in (Survey.balance, Survey.spread)
        }
        self.auxiliaries = {
            what: names for what, one in self.auxiliary_fields.items() if (names := in_link(one))
        }
        self.needs = [key for key in advice.NEEDS if in_link(need(key))]
        goal, percent = in_link(Survey.goal), in_link(Survey.percent)
        self.cv = percent / 100 if goal == "cv" else None
        self.response_rate = in_link(Survey.response) / 100
        self._key = (tuple(self.ys), tuple(self.needs), self.cv or state.n, repr(self.auxiliaries))
        self.strategy_field = Survey.strategy.of(self.source.key)
        self._strategy = in_link(self.strategy_field)

    @property
    def y(self) -> dict[str, Any]:
        population = self.source.population
        return {name: population.y if name == _OWN_Y else name for name in self.ys}

    def advice(self) -> sc.Advice:
        goal = {"cv": self.cv} if self.cv else {"n": self.state.n}
        found = advice.advised(
            self.source, self._key, y=self.y, needs=self.needs, **goal, **self.auxiliaries
        )
        if self._strategy not in ("", *found.candidates):
            st.warning(
                "The strategy that you chose is not on offer here, so the advised one is used."
            )
        return found

    @property
    def advice_code(self) -> str:
        goal = f"cv={self.cv!r}" if self.cv else f"n={self.state.n}"
        ys = ", ".join("population.y" if name == _OWN_Y else text.code(name) for name in self.ys)
        return advice.script_for(
            self.source,
            f"{goal}, y=[{ys}], {text.keywords({'needs': self.needs} | self.auxiliaries)}",
        )

    def chosen(self, found: sc.Advice) -> str:
        return self._strategy if self._strategy in found.candidates else found.strategy

    def sized(self, found: sc.Advice) -> Sized:
        key, n = self.chosen(found), self.state.n

        def work() -> Sized:
            curve = found.curve(key)
            answers = max(curve.least(self.cv), min(found.design.n, 2)) if self.cv else n
            points = curve.around(answers)
            if answers not in points:
                raise sc.NotApplicable(
                    "This strategy's variance cannot be worked out at this n. Choose another."
                )
            return Sized(answers, points, tuple(curve.doubts(answers, self.cv, self.response_rate)))

        return studied(("sized", key, self._key, self.response_rate < 1), work, self.source)

    def plan(self, found: sc.Advice) -> SurveyPlan:
        population, sized = self.source.population, self.sized(found)
        strategy = found.candidates[self.chosen(found)].strategy
        n = inflated(sized.answers, self.response_rate, len(population))

        def work() -> SurveyPlan:
            applied = strategy.on(found.design.population, n)
            warnings = [*applied.warnings(found.variables), *sized.warnings]
            return SurveyPlan(
                strategy,
                CachedDesign(self.source, applied.design.spec),
                applied.estimator.key,
                sized,
                warnings,
            )

        key = (self.source.key, self._key, strategy, n)
        return latest(self.state, _Planner.plan, key, work, heavy=self.source.heavy)
