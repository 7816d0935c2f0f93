"""A design from a procedure's page, in the planner."""

from dataclasses import replace
from typing import NamedTuple

import streamlit as st

import sampling_core as sc
from sampling_core.planning.advice.scores import Candidate, Scales
from sampling_core.planning.descriptions import clusters_reached
from sampling_core.planning.sample_size import PrecisionCurve, answers_from
from sampling_core.planning.strategies import Strategy

from ... import text
from ...layout import widgets
from ...server.caches import Latest, latest, studied
from ...visit.design_text import OWN, strategy_from, strategy_text
from ...visit.fields import Field
from ...visit.state import Built
from .. import advice
from .brief import Brief, SurveyPlan


class Beside(NamedTuple):
    candidate: Candidate
    units: int


class _Offer:
    declined = Field[frozenset[str]](frozenset(), private=True)
    score = Latest[Beside | None]()


def last_built(brief: Brief) -> str:
    """The design last shown on a procedure's page, unless the planner has it already."""
    built = brief.state[Built.design.of(brief.source.key)]
    if (
        built
        and brief.own
        and _at_any_n(strategy_from(built, brief.source.population)) == _at_any_n(brief.own)
    ):
        return ""
    return built


def _at_any_n(strategy: Strategy) -> Strategy:
    return strategy._replace(spec=replace(strategy.spec, n=1))


def offer(brief: Brief) -> None:
    """Whoever has built strata or stages, and comes here by the menu, may think that this is their design."""
    state, built = brief.state, last_built(brief)
    if not built or built in state[_Offer.declined] or not state.structure.changed():
        return
    strategy = strategy_from(built, brief.source.population)
    with widgets.row(wrap=False):
        st.info(
            text.markdown(
                f"This plan does not use the design that you built: {advice.in_words(strategy)}."
            )
        )
        st.button("Use my design", on_click=brief.choose, args=(OWN, built))
        st.button(
            "No, thanks", on_click=state.setter(_Offer.declined, state[_Offer.declined] | {built})
        )


def not_offered(brief: Brief, plan: SurveyPlan) -> None:
    """The planner's own design is no news, if the visitor goes to watch it drawn."""
    design = plan.cached.design
    brief.state[_Offer.declined] |= {strategy_text(Strategy.of(design, plan.estimator))}


def beside(found: sc.Advice, brief: Brief, plan: SurveyPlan) -> Beside | None:
    """The chosen design with about as many units as the advised one, or else with the fewest that give an interval."""

    def work() -> Beside | None:
        own, units = plan.promise, found.design.n
        n = max(round(own.applied.design.n * units / max(own.units, 1)), 1)
        curve = PrecisionCurve(plan.strategy, own.forecaster, own.applied.design)
        try:
            if not (n := curve.with_an_interval(n)):
                return None
            applied = curve.applied(n)
            scored = Scales(own.forecaster, units, own.goal).scored(applied, rough=False)
        except (sc.BadInput, sc.NotApplicable, sc.TooLarge):
            return None
        drawn = round(applied.selection.expected_size)
        return Beside(scored, drawn) if scored.forecast.is_finite else None

    if brief.choice in found.candidates:
        return Beside(found.candidates[brief.choice], found.design.n)
    key = (brief.key, plan.cached.key)
    return latest(brief.state, _Offer.score, key, work, heavy=brief.source.heavy)


def against_the_advice(found: sc.Advice, plan: SurveyPlan) -> str:
    own, best = plan.promise, found.promise
    advised = found.tried[found.strategy]
    name = advice.in_words(advised)
    if (
        advised.spec.entry is plan.strategy.spec.entry
        and plan.strategy.setting
        and not advised.setting
    ):
        name += " on the whole list at once"
    if own.goal:
        words = f"We would advise {name}, which reaches your goal with {best.units:,} units, where yours needs {own.units:,}."
    else:
        words = (
            f"We would advise {name}. With {best.units:,} units its margin of error is {best.margin_of(best.forecast)}, "
            f"where yours is {own.margin_of(own.forecast)}."
        )
    design = own.applied.design
    if design.clusters and (visited := clusters_reached(found.design, design.clusters)) > design.n:
        words += (
            f" But the advised sample would be scattered over about {visited:,} clusters. Yours lies in {design.n:,}, "
            "and so may be cheaper to visit."
        )
    return words


def mend_single_draws(brief: Brief, plan: SurveyPlan) -> None:
    applied = plan.promise.applied
    if brief.goal or not applied.without_an_interval():
        return
    curve = PrecisionCurve(plan.strategy, plan.promise.forecaster, applied.design)
    key = ("with an interval", plan.cached.key, plan.estimator)
    if n := studied(key, lambda: curve.with_an_interval(applied.design.n), brief.source):
        wanted = n if brief.is_own else max(answers_from(n, brief.response_rate), brief.state.n + 1)
        st.button(
            f"Draw {n:,}, which gives a margin of error",
            on_click=lambda: setattr(brief.state, "n", wanted),
        )
