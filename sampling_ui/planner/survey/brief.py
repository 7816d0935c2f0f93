"""What the visitor has asked for, and the plan that follows from it. The address holds it at every step."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any, NamedTuple

import streamlit as st

import sampling_core as sc
from sampling_core import limits
from sampling_core.numerics.notation import listing
from sampling_core.planning.advice.needs import objection
from sampling_core.planning.forecast import Forecaster, PrecisionGoal
from sampling_core.planning.promise import Promise
from sampling_core.planning.sample_size import PrecisionCurve, answers_from, inflated
from sampling_core.planning.strategies import Strategy
from sampling_core.planning.study_variables import (
    MOST_VARIABLES,
    blanks_in,
    variables_of,
    yes_or_no,
)
from sampling_core.populations.groups import number_names

from ... import text
from ...server.caches import Latest, latest, studied
from ...server.design_cache import CachedDesign
from ...visit.design_text import OWN, python_call, strategy_from, strategy_text
from ...visit.fields import Field
from ...visit.sources import Source
from ...visit.state import State
from .. import advice
from ..state import Survey, need
from .outline import FieldSample, SurveyOutline

_OWN_Y = "the population's y"


class SurveyPlan(NamedTuple):
    promise: Promise
    cached: CachedDesign
    faults: list[str]
    """Of a design that was not advised. The advice states its own."""

    @property
    def strategy(self) -> Strategy:
        return self.promise.applied.strategy

    @property
    def estimator(self) -> str:
        return self.promise.applied.estimator.key


class _Planner:
    plan = Latest[SurveyPlan]()
    drawn = Latest[FieldSample]()
    found_n = Field(0, private=True)
    """What the last precision came to."""
    has_own_n = Field(False, private=True)


def _yes_no_columns(source: Source) -> list[str]:
    population = source.population
    names = population.column_names if population.has_own_table else []
    return [name for name in names if yes_or_no(population, name) is not None]


class Brief(SurveyOutline):
    """For a survey from a list of all the units."""

    def __init__(self, state: State, onward: Callable[[], None]) -> None:
        super().__init__(state, onward)
        self._read_variables()
        known = set(number_names(self.source.population))
        self.auxiliary_fields = {
            one.link: one.of(
                *self.columns,
                valid=lambda given: len(given) <= limits.VARIABLES and set(given) <= known,
            )
            for one in (Survey.balance, Survey.spread)
        }
        self.auxiliaries = {
            what: names for what, one in self.auxiliary_fields.items() if (names := self._read(one))
        }
        self.needs = [key for key in advice.NEEDS if self._read(need(key))]
        # An upload inherits whatever n came before it, which means nothing for a real survey.
        self.goal_field = (
            Survey.goal.of("file", default="margin") if self.source.file else Survey.goal
        )
        self.start = self._read(self.goal_field)
        self.scatter = self._read(Survey.scatter) / 100
        percents = {"cv": self._read(Survey.percent), "margin": self._read(Survey.margin)}
        self.goal = None
        if self.start in percents:
            self.goal = PrecisionGoal(percents[self.start] / 100, self.start == "margin")
        self.response_rate = self._read(Survey.response) / 100
        self._read_strategy()

    def _read_variables(self) -> None:
        population = self.source.population
        numbers, own = number_names(population), population.roles.get("y", _OWN_Y)
        self._yes_no = studied("yes or no", lambda: _yes_no_columns(self.source), self.source)
        # Links name columns by their places, so those of words come last.
        columns = [*numbers, *([] if population.y is None else [own]), *self._yes_no]
        self.columns = columns = list(dict.fromkeys(columns))
        self.ys_field = Survey.ys.of(
            *columns,
            default=[] if population.y is None else [columns.index(own)],
            valid=lambda given: (
                len(given) <= MOST_VARIABLES and all(0 <= k < len(columns) for k in given)
            ),
        )
        self.ys = [columns[k] for k in dict.fromkeys(self._read(self.ys_field))]
        share = self._read(Survey.share)
        self.proportions = [name for name in self.ys if name in self._yes_no]
        self.proportions += [] if share is None else [share / 100]

    def _read_strategy(self) -> None:
        state, population = self.state, self.source.population

        def checked(given: str) -> str:
            strategy_from(given, population)
            return given

        is_new = Survey.design.link in state.asked and "n" not in state.asked
        self.design_field = replace(Survey.design.of(self.source.key), read=checked)
        built = self._read(self.design_field)
        self.own = strategy_from(built, population) if built else None
        self.strategy_field = Survey.strategy.of(self.source.key)
        self.choice: str = self._read(self.strategy_field)
        """A strategy's key, or `OWN`, or nothing for whichever is advised."""
        self.is_own = self.choice == OWN and self.own is not None
        if is_new and self.is_own and self.own:
            state.n = self.own.spec.n

    def choose(self, choice: str, built: str = "") -> None:
        """For a callback. A design of the visitor's own has its own n, which may count clusters."""
        state = self.state
        if self.is_own and self.own and choice != OWN:
            state[self.design_field] = strategy_text(
                self.own._replace(spec=replace(self.own.spec, n=state.n))
            )
            state.n = max(answers_from(self._own_units(), self.response_rate), 1)
        if built:
            state[self.design_field], state[self.goal_field] = built, "n"
        if choice == OWN:
            state.n = strategy_from(state[self.design_field], self.source.population).spec.n
        state[self.strategy_field] = choice

    def _own_units(self) -> int:
        assert self.own is not None
        try:
            design = CachedDesign(self.source, self.own.at(self.state.n)).design
        except sc.SamplingError:  # the page says why
            return min(self.state.n, len(self.source.population))
        return min(round(design.selection.expected_size), len(self.source.population))

    @property
    def y(self) -> dict[str, Any]:
        """Those whose totals are wanted."""
        population = self.source.population
        totals = (name for name in self.ys if name not in self._yes_no)
        return {name: population.y if name == _OWN_Y else name for name in totals}

    @property
    def _units(self) -> int:
        """To draw, where the goal is a sample size."""
        if self.is_own:
            return self._own_units()
        return inflated(self.state.n, self.response_rate, len(self.source.population))

    def _arguments(self) -> dict[str, Any]:
        """Those of `advise`, besides y."""
        given: dict[str, Any] = {self.start: self.goal.value} if self.goal else {"n": self._units}
        given |= {"proportion": self.proportions} if self.proportions else {}
        given |= {"response_rate": self.response_rate} if self.response_rate < 1 else {}
        given |= {} if self.ys or self.proportions else {"scatter": self.scatter}
        return given | {"needs": self.needs} | self.auxiliaries

    def advice(self) -> sc.Advice:
        arguments = self._arguments()
        return advice.advised(self.source, (tuple(self.y), repr(arguments)), y=self.y, **arguments)

    def advice_if_any(self) -> sc.Advice | None:
        """A design of the visitor's own goes to the field even where nothing can be advised."""
        try:
            return self.advice()
        except sc.SamplingError:
            if not self.is_own:
                raise
            return None

    @property
    def key(self) -> Hashable:
        """All that the plan depends on."""
        asked = tuple(self.y), repr(self._arguments()), self.state.n
        return self.source.key, asked, self.choice, self.state[self.design_field]

    @property
    def advice_code(self) -> str:
        ys = ", ".join("population.y" if name == _OWN_Y else text.code(name) for name in self.y)
        return advice.script_for(self.source, f"y=[{ys}], {text.keywords(self._arguments())}")

    def chosen(self, found: sc.Advice) -> str:
        """A strategy that was ruled out stays chosen, since a link may name it."""
        return self.choice if self.is_own or self.choice in found.tried else found.strategy

    def plan(self) -> SurveyPlan:
        found = None if self.is_own else self.advice()
        key = self.chosen(found) if found else OWN

        def work() -> SurveyPlan:
            if found and key == found.strategy:
                promise, faults = found.promise, []
            else:
                promise = self._promise(found, key)
                variables = promise.forecaster.variables
                faults = promise.applied.warnings(variables)
                if (fault := objection(promise.applied, self.needs)) and fault != objection(
                    promise.applied, []
                ):
                    faults.insert(0, f"It does not meet your special needs. {fault}")
            return SurveyPlan(
                promise, CachedDesign(self.source, promise.applied.design.spec), faults
            )

        plan = latest(self.state, _Planner.plan, (self.key, key), work, heavy=self.source.heavy)
        if self.goal and not self.is_own:
            found_n = answers_from(plan.cached.design.n, self.response_rate)
            self.state[_Planner.found_n.of(self.source.key)] = found_n
        return plan

    def has_lost_its_choice(self) -> bool:
        return not self.is_own and self.choice not in ("", *self.advice().tried)

    @property
    def gives_numbers(self) -> bool:
        """A survey that is to be repeated gets permanent numbers when it is drawn, if its frame has none."""
        return "repeated" in self.needs and self.source.population.prn is None

    def drawn(self) -> FieldSample:
        plan, seed = self.plan(), self.state.seed

        def work() -> FieldSample:
            design = plan.cached.design
            if self.gives_numbers:
                design = sc.Design.of(design.spec, design.population.with_permanent_numbers(seed))
                if design.spec.takes_permanent_numbers:
                    return FieldSample.of(
                        design, design.draw(seed, uniforms=design.population.prn), plan.estimator
                    )
            return FieldSample.of(design, plan.cached.field_sample(seed), plan.estimator)

        key = (plan.cached.key, plan.estimator, seed, self.gives_numbers)
        return latest(self.state, _Planner.drawn, key, work, heavy=plan.cached.heavy)

    @property
    def draw_arguments(self) -> str:
        cached, seed = self.plan().cached, self.state.seed
        if self.gives_numbers and cached.spec.takes_permanent_numbers:
            return f"rng={seed}, uniforms=population.prn"
        return cached.field_arguments(seed)

    @property
    def script(self) -> str:
        numbered = f"population = population.with_permanent_numbers(rng={self.state.seed})\n"
        call = python_call(self.plan().cached.design)
        return self.source.script(
            f"{numbered if self.gives_numbers else ''}design = {call}\nsample = design.draw({self.draw_arguments})"
        )

    def ways_out(self, refusal: sc.SamplingError) -> None:
        state, population, ys = self.state, self.source.population, self.state[self.ys_field]
        if blank := [k for k in ys if len(blanks_in(population, self.columns[k]))]:
            names = listing([text.short(self.columns[k], 30) for k in blank], 3)
            without = state.setter(self.ys_field, [k for k in ys if k not in blank])
            st.button(text.markdown(f"Plan without {names}"), on_click=without)
            return
        if self.choice:
            st.button("Use the advised design", on_click=self.choose, args=("",))
        if self.is_own and self.own and not self.goal and state.n != self.own.spec.n:
            st.button(f"Go back to n = {self.own.spec.n:,}", on_click=self.choose, args=(OWN,))
        if self.goal:
            st.button("Start from a sample size", on_click=self.start_from, args=("n",))

    def start_from(self, start: str) -> None:
        """For a callback. A first sample size starts where the precision left it, and one that was chosen is kept."""
        state, frame = self.state, self.source.key
        if start == "n" and not (self.is_own or state[_Planner.has_own_n.of(frame)]):
            state.n = state[_Planner.found_n.of(frame)] or state.n
        elif not self.goal:
            state[_Planner.has_own_n.of(frame)] = True
        state[self.goal_field] = start

    def _promise(self, found: sc.Advice | None, key: str) -> Promise:
        if found:
            curve, n = PrecisionCurve(found.tried[key], found.promise.forecaster), found.design.n
        else:
            assert self.own is not None
            population = self.source.population
            variables = variables_of(population, self.y, self.proportions)
            forecaster = Forecaster.of_a_plan(
                population, variables, self.response_rate, self.scatter
            )
            curve, n = PrecisionCurve(self.own, forecaster), self.state.n
        return curve.promise(curve.applied(curve.least(self.goal) if self.goal else n), self.goal)
