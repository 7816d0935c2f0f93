"""What the visitor has asked of a cluster survey, and the plan that follows."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

import sampling_core as sc
from sampling_core.planning.clusters.plan import MOST_TRIED, USUAL_INTERVIEWS
from sampling_core.populations.nesting import is_named_as_an_area, likely_names, stratum_columns
from sampling_core.populations.spelling import Respelled, respelled

from .... import text
from ....layout import widgets
from ....server.caches import Latest, latest, studied
from ....visit.fields import Field
from ....visit.state import State
from ...state import LEAST_SHARE, Survey
from ..outline import FieldSample, SurveyOutline

LEAST_POINTS = 0.1
MOST_POINTS = 50.0
MOST_COST = 1e12
MOST_RESERVES = 50
BY_SIZE = "(size)"
NO_DISTRICTS = "(none)"
SIZE_STRATA = 3


def _cost(link: str) -> Field[float | None]:
    return Field(None, link, float, valid=lambda given: given is None or 0 <= given <= MOST_COST)


class Villages:
    share = Field(50.0, link="yes", valid=lambda given: LEAST_SHARE <= given <= 100 - LEAST_SHARE)
    points = Field(5.0, link="points", valid=lambda given: LEAST_POINTS <= given <= MOST_POINTS)
    districts = Field(NO_DISTRICTS, link="districts", private=True)
    each = Field(False, link="each")
    icc = Field(0.05, link="icc", valid=lambda given: 0 <= given <= 1)
    interviews = Field(USUAL_INTERVIEWS, link="interviews", valid=lambda m: 1 <= m <= MOST_TRIED)
    cluster_cost = _cost("cluster_cost")
    interview_cost = _cost("interview_cost")
    reserves = Field(3, link="reserves", valid=lambda given: 0 <= given <= MOST_RESERVES)
    respelled = Latest[Respelled]()
    plan = Latest[sc.ClusterPlan]()
    drawn = Latest[FieldSample]()


class VillageBrief(SurveyOutline):
    def __init__(self, state: State, onward: Callable[[], None]) -> None:
        super().__init__(state, onward)
        villages = self.source.population
        self.names, columns = studied(
            "village columns",
            lambda: (likely_names(villages), stratum_columns(villages)),
            self.source,
        )
        self.columns = [name for name in columns if name != self.names]
        known = {NO_DISTRICTS, BY_SIZE, *self.columns}
        self.districts_field = Villages.districts.of(
            *self.columns,
            default=next(filter(is_named_as_an_area, self.columns), NO_DISTRICTS),
            valid=known.__contains__,
        )
        self.districts: str = self._read(self.districts_field)
        self.column = self.districts if self.districts in self.columns else None
        self.each: bool = self._read(Villages.each) and self.districts != NO_DISTRICTS
        self.proportion: float = self._read(Villages.share) / 100
        self.margin: float = self._read(Villages.points) / 100
        self.response_rate: float = self._read(Survey.response) / 100
        self.icc: float = self._read(Villages.icc)
        self.per_cluster: int = self._read(Villages.interviews)
        self.reserves: int = self._read(Villages.reserves)
        self.costs = self._read(Villages.cluster_cost), self._read(Villages.interview_cost)

    @property
    def area(self) -> str:
        """What the visitor calls a stratum."""
        if self.districts == BY_SIZE:
            return "size group"
        return text.short(self.districts, 20) if is_named_as_an_area(self.districts) else "group"

    @property
    def has_costs(self) -> bool:
        return None not in self.costs and any(self.costs)

    def _arguments(self) -> dict[str, Any]:
        given = {
            "proportion": round(self.proportion, 10),
            "margin": round(self.margin, 10),
            "icc": self.icc,
            "per_cluster": self.per_cluster,
            "strata": self.column,
            "each_stratum": self.each or None,
            "response_rate": self.response_rate if self.response_rate < 1 else None,
            "reserves": self.reserves,
        }
        if self.has_costs:
            given["cluster_cost"], given["interview_cost"] = self.costs
        return {name: value for name, value in given.items() if value is not None}

    @property
    def key(self) -> str:
        return repr((self.source.key, self.districts, self._arguments()))

    def respelled(self) -> Respelled:
        """The list as the plan will read it."""
        key = (self.source.key, self.column)
        work = partial(respelled, self.source.population, self.column)
        return latest(self.state, Villages.respelled, key, work, heavy=self.source.heavy)

    def plan(self) -> sc.ClusterPlan:
        def work() -> sc.ClusterPlan:
            villages, given = self.source.population, self._arguments()
            if self.names:
                villages = villages.using(label=self.names)
            if self.districts == BY_SIZE:
                given["strata"] = sc.size_strata(villages, SIZE_STRATA)
            return sc.plan_clusters(villages, **given)

        return latest(self.state, Villages.plan, self.key, work, heavy=self.source.heavy)

    def drawn(self) -> FieldSample:
        design, seed = self.plan().design, self.state.seed

        def work() -> FieldSample:
            return FieldSample.of(design, design.draw(seed), None)

        return latest(self.state, Villages.drawn, (self.key, seed), work, heavy=self.source.heavy)

    @property
    def plan_script(self) -> str:
        given = text.keywords(self._arguments())
        if self.districts == BY_SIZE:
            given += f", strata=sc.size_strata(population, {SIZE_STRATA})"
        named = (
            f"population = population.using(label={text.code(self.names)})\n" if self.names else ""
        )
        return self.source.script(f"{named}plan = sc.plan_clusters(population, {given})")

    @property
    def script(self) -> str:
        return (
            f"{self.plan_script}\ndesign = plan.design\nsample = design.draw(rng={self.state.seed})"
        )

    def ways_out(self, refusal: sc.SamplingError) -> None:
        if self.each:
            st.button(
                "Let the margin hold only overall", on_click=self.state.setter(Villages.each, False)
            )
        if self.districts != NO_DISTRICTS:
            undivided = self.state.setter(self.districts_field, NO_DISTRICTS)
            st.button("Draw from the whole list at once", on_click=undivided)
        widgets.link("population", "Check the list's columns", {"view": "columns"})
