"""Last year's survey, this year's frame, and the wave that follows from them."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

import streamlit as st

import sampling_core as sc
from sampling_core import limits
from sampling_core.designs.waves.carrying import StrataUnknown
from sampling_core.designs.waves.numbers import LacksNumbers
from sampling_core.designs.waves.wave import Wave, wave_after
from sampling_core.populations.examples.made_up import firms_in_two_years
from sampling_core.populations.nesting import stratum_columns

from .... import text
from ....layout import widgets
from ....server.caches import Latest, latest
from ....visit.fields import Field, whole_between
from ....visit.state import EARLIER, State
from .. import kinds
from ..outline import FieldSample, SurveyOutline

EXAMPLE_SURVEY = "survey-last-year.zip"
EXAMPLE_FRAME = "firms-this-year.csv"


class Waves:
    renew = Field(20, link="renew", valid=lambda given: 0 <= given <= 100)
    n = Field[int | None](None, "wave_n", whole_between(1, limits.DRAWN_CELLS), private=True)
    strata = Field("", link="wave_strata", private=True)
    new_numbers = Field(False, link="new_numbers", private=True)
    earlier = Latest[tuple[sc.Design, sc.Sample]]()
    wave = Latest[Wave]()
    drawn = Latest[FieldSample]()


@cache
def example() -> tuple[FieldSample, sc.Population]:
    last, this = firms_in_two_years()
    design = sc.design("pareto", last.with_permanent_numbers(1), 100, strata="industry")
    return FieldSample.of(design, design.draw(uniforms=design.population.prn), None), this


class WaveBrief(SurveyOutline):
    def __init__(self, state: State, onward: Callable[[], None]) -> None:
        super().__init__(state, onward)
        self.file = state.returned.get(EARLIER)
        self.frame = self.source.population if self.file else example()[1]
        self.files = (self.file.identity, self.source.key) if self.file else ()
        self.n_field = Waves.n.of(*self.files[:1])
        self.numbers_field = Waves.new_numbers.of(*self.files[:1])
        self.strata_field = Waves.strata.of(
            *self.files, valid=lambda name: not name or name in self.frame.column_names
        )
        self._given: dict[str, Any] = {
            "renew": self._read(Waves.renew) / 100,
            "rng": state.seed,
            "n": self._read(self.n_field),
            "strata": self._read(self.strata_field) or None,
            "new_numbers": self._read(self.numbers_field) or None,
        }

    @property
    def y(self) -> dict[str, Any]:
        name = self.frame.roles.get("y")
        return {name: name} if name else {}

    def earlier(self) -> tuple[sc.Design, sc.Sample]:
        if not self.file:
            return example()[0].design, example()[0].sample
        return latest(
            self.state, Waves.earlier, self.file.identity, partial(sc.load, self.file.data)
        )

    @property
    def key(self) -> str:
        return repr((self.files, self._given))

    def wave(self) -> Wave:
        given = {name: value for name, value in self._given.items() if value is not None}
        work = partial(wave_after, *self.earlier(), self.frame, **given)
        return latest(self.state, Waves.wave, self.key, work, heavy=bool(self.file))

    def drawn(self) -> FieldSample:
        wave = self.wave()
        estimator = wave.design.planned_estimator or wave.design.selection.default_estimator.key
        work = partial(FieldSample.of, wave.design, wave.sample, estimator)
        return latest(self.state, Waves.drawn, self.key, work, heavy=bool(self.file))

    @property
    def script(self) -> str:
        frame, name = self.source.code, self.file.name if self.file else EXAMPLE_SURVEY
        if not self.file:
            frame = f"population = sc.read_population({EXAMPLE_FRAME!r}, size='staff', label='firm')  # step 1 offers both files"
        return (
            f"{frame}\ndesign, sample = sc.load({text.code(name)})\n"
            f"design, sample = sc.next_wave(design, sample, population, {text.keywords(self._given)})"
        )

    def say_if_an_example(self) -> None:
        if not self.file:
            widgets.note("This is an example with made-up firms. Load your own files in step 1.")

    def ways_out(self, refusal: sc.SamplingError) -> None:
        state = self.state
        if isinstance(refusal, LacksNumbers):
            give = state.setter(self.numbers_field, True)
            st.button("Give them numbers, and go on", type="primary", on_click=give)
        if isinstance(refusal, sc.NotApplicable):
            st.button(
                "Start afresh with a repeated survey",
                on_click=kinds.plan_a_first_wave,
                args=(state,),
            )
            return
        if isinstance(refusal, StrataUnknown) or state[self.strata_field]:
            names = {name: text.short(name, 30) for name in stratum_columns(self.frame)}
            widgets.select(
                "This year's strata", self.strata_field, {"": "Choose a column"} | names, width=260
            )
        if state[self.n_field]:
            st.button(
                "Go back to last year's sample size", on_click=state.setter(self.n_field, None)
            )
        widgets.link("population", "Check this year's columns", {"view": "columns"})
