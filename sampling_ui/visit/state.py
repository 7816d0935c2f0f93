"""What one visitor has chosen. It outlives the widgets, which Streamlit drops between pages."""

import copy
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, TypeVar

import streamlit as st

import sampling_core as sc
from sampling_core.catalogue import find
from sampling_core.designs.specification import DesignSpec
from sampling_core.populations.examples import EXAMPLES
from sampling_core.procedure import Case

from ..site_map import FAMILY_PAGES, PAGE_OF_FAMILY
from . import sources
from .fields import Cached, Field, link_text, unreadable
from .files import OpenFile
from .holdings import Holding
from .sources import Source

EARLIER = "earlier"
"""Last year's survey file, among the files that the visitor has brought back."""
_EDITIONS = 64
"""Streamlit keeps a record of every key, so editions come round again, long after a browser's lag."""


_Value = TypeVar("_Value")


class Location:
    """Where the visitor is. `address` writes these into every link that they apply to."""

    view = Field("")
    tab = Field("steps")
    lesson = Field(0)
    """As links and the browser's record number them, which is not their order. 0 is the map of the course."""
    present = Field(False)


class Built:
    design = Field("", private=True)
    """For each population, the design last shown on a procedure's page, as `design_text` writes it."""


@dataclass
class State:
    """What all parts share. A part's own fields are reached as `state[Record.field]`."""

    source: Source = field(default_factory=lambda: sources.example("book-9"))
    n: int = 3
    seed: int = 1
    page: str = ""
    procedures: dict[str, str] = field(default_factory=dict)
    """The procedure chosen on each page."""
    options: dict[str, dict[str, Any]] = field(default_factory=dict)
    estimators: dict[str, str] = field(default_factory=dict)
    """The estimator chosen for each procedure, if any."""
    structure: DesignSpec = field(default_factory=DesignSpec)
    """The strata, stages and order, which go round whichever procedure is chosen."""
    step: int = 0
    overrides: dict[int, float] = field(default_factory=dict)
    """The learner's own random numbers, by their place in the stream."""
    playing: bool = False
    """Whether the steps turn by themselves."""
    running: bool = False
    """Whether a simulation goes on by itself."""
    widgets: dict[str, tuple[int, Any]] = field(default_factory=dict)
    """The edition of each control, and the value that it has in the browser; see `bound`."""
    wordings: dict[str, int] = field(default_factory=dict)
    """A hash of the names of each list's options, as the browser has them."""
    earlier: dict[str, Source] = field(default_factory=dict)
    """The visitor's own latest population of each kind."""
    case: Source | None = None
    """The example that a button has loaded."""
    own: tuple[Source, int] | None = None
    """The population and n that it replaced."""
    typed: dict[str, str] = field(default_factory=dict)
    """The text of the sizes and of y."""
    typing_fault: str = ""
    uploaders: int = 0
    """A new edition makes Streamlit drop its own copy of an upload."""
    too_large_to_keep: bool = False
    arriving: bool = True
    """Whether this is the first run of the page."""
    published: dict[str, str] = field(default_factory=dict)
    """The link parameters that we last wrote, which tell us nothing new."""
    asked: dict[str, str] = field(default_factory=dict)
    """Link parameters that wait for the control that they belong to."""
    linked: dict[str, str] = field(default_factory=dict)
    """Link parameters of the controls on show."""
    file: OpenFile | None = None
    returned: dict[str, OpenFile] = field(default_factory=dict)
    """What has come back from the field: the survey file, and the answers."""
    holding: Holding | None = None
    room_keys: list[str] = field(default_factory=list)
    """The secrets of the desks and seats that this visit has taken, the latest first."""
    lessons_done: set[int] = field(default_factory=set)
    lost: bool = False
    """Whether the address names a population that we no longer have, and no other has been chosen."""
    notices: list[str] = field(default_factory=list)
    stale: bool = False
    """Whether a control inside a fragment has changed something outside it."""
    _values: dict[Hashable, tuple[Any, bool]] = field(default_factory=dict)

    def __getitem__(self, one: Field[_Value]) -> _Value:
        if one.key not in self._values:
            self[one] = copy.copy(one.default)
        value: _Value = self._values[one.key][0]
        return value

    def __setitem__(self, one: Field[_Value], value: _Value) -> None:
        self._values[one.key] = (value, one.private)

    def setter(self, one: Field[_Value], value: _Value) -> Callable[[], None]:
        """For a button's `on_click`."""
        return partial(self.__setitem__, one, value)

    def cached(self, one: Cached[_Value], of: object, work: Callable[[], _Value]) -> _Value:
        if (known := self[one]) is None or known[0] != of:
            self[one] = known = (of, work())
        return known[1]

    def drop_private_fields(self) -> None:
        self._values = {key: held for key, held in self._values.items() if not held[1]}

    def spec(self, procedure: sc.Procedure) -> DesignSpec:
        """The visitor's design with this procedure."""
        options = {
            name: value
            for name, value in self.options.get(procedure.key, {}).items()
            if value is not None
        }
        return replace(self.structure, procedure=procedure.key, n=self.n, options=options)

    def procedure(self, page: str) -> sc.Procedure:
        if page in self.procedures:
            return find(self.procedures[page])
        family = [p for p in sc.procedures() if p.family == FAMILY_PAGES.get(page)]
        return next((p for p in family if p.opens_family), family[0])

    def restart(self) -> None:
        """The sample has changed, so the place in it and the learner's numbers no longer apply."""
        self.step, self.overrides = 0, {}
        self.playing = False

    def next_seed(self) -> None:
        self.seed, self.stale = (self.seed + 1) % sources.LARGEST_SEED, True
        self.restart()

    def use(self, source: Source, n: int | None = None) -> None:
        """Switch population. Without an n: the example's own, or the current one if it fits."""
        size = len(source.population)
        usual = self.n if self.n < size else max(1, size // 2)
        if source.kind in EXAMPLES:
            usual = EXAMPLES[source.kind].n
        if self._is_own:
            self.earlier[self.source.kind] = self.source
        if source.kind != self.source.kind or set(source.population.column_names) != set(
            self.source.population.column_names
        ):
            self.structure = DesignSpec()
            for key, chosen in self.options.items():
                chosen |= {
                    option.key: None
                    for option in find(key).options
                    if option.is_columns and option.key in chosen
                }
        self.source, self.n, self.lost = source, n or usual, False
        if source.kind == "typed":
            population = source.population
            y = "" if population.y is None or source.modelled else sources.listed(population.y)
            self.typed = {"sizes": sources.listed(population.size), "y": y}
        self.typing_fault = ""
        self.restart()

    @property
    def _is_own(self) -> bool:
        return self.source.kind not in EXAMPLES and self.source is not self.case

    def try_example(self, source: Source, n: int, structure: DesignSpec) -> None:
        """Load what a button offers, and remember what it replaces."""
        if self._is_own:
            self.own = (self.source, self.n)
        self.use(source, n)
        self.case, self.structure = source, structure

    def try_case(self, procedure: sc.Procedure, case: Case) -> None:
        self.try_example(sources.of_case(case), case.n, DesignSpec())
        self.choose(procedure)
        self.options[procedure.key] = dict(case.options)

    def restructure(self, **changes: Any) -> None:
        self.structure = replace(self.structure, **changes)
        self.restart()

    def choose(self, procedure: sc.Procedure) -> None:
        self.procedures[PAGE_OF_FAMILY[procedure.family]] = procedure.key
        self.restart()


def current() -> State:
    if "state" not in st.session_state:
        st.session_state["state"] = State()
    state: State = st.session_state["state"]
    return state


def bound(
    key: str,
    value: Any,
    store: Callable[[Any], object],
    *,
    typed: bool = False,
    wording: Mapping[Any, str] | None = None,
) -> dict[str, Any]:
    """The arguments that make a widget show `value`, and hand a new one to `store`.

    After a quick click the browser still reports the value that we have just replaced, which would
    pass for the visitor's own input. So a widget whose value we change gives way to a new edition.

    Setting a widget discards what is half typed in it, so a `typed` one is set only if it has to be.
    It also gets `value` as its default, which it starts from if a slow browser missed the setting.

    A list reports its choice by name, so it also gives way when the `wording` of its options changes.
    """
    state = current()
    edition, in_browser = state.widgets.get(key, (0, value))
    names = hash(tuple((wording or {}).values()))
    reworded, state.wordings[key] = state.wordings.get(key, names) != names, names
    edition = (edition + (in_browser != value or reworded)) % _EDITIONS
    state.widgets[key], in_browser = (edition, value), value
    name = f"{key}#{edition}"

    def on_change() -> None:
        nonlocal in_browser
        # Streamlit also calls this for a widget that has left the page and repeats its last value.
        if (new := st.session_state[name]) != in_browser:
            in_browser = new
            if state.widgets[key][0] == edition:
                state.widgets[key] = (edition, new)
            store(new)

    if not typed or state.arriving or st.session_state.get(name) != value:
        st.session_state[name] = value
    return {"key": name, "on_change": on_change, **({"value": value} if typed else {})}


def remembered(one: Field[Any], wording: Mapping[Any, str] | None = None) -> dict[str, Any]:
    """The same, for a control whose value lives in a field."""
    state = current()
    # A lesson borrows controls from other pages, whose parameters mean nothing in its own link.
    value = state[one] if state.page == "lessons" else in_link(one)
    if not one.valid(value):
        state[one] = value = one.default
    return bound(
        f"{one.name} {hash(one.key)}", value, partial(state.__setitem__, one), wording=wording
    )


def in_link(one: Field[_Value]) -> _Value:
    """The field's value. Its link parameter may set it, and carries it unless it is the default."""
    state = current()
    if one.link and one.link in state.asked:
        try:
            state[one] = one.from_link(state.asked.pop(one.link))
        except (ValueError, KeyError):
            st.warning(unreadable(one.link))
    state.linked.pop(one.link, None)
    if one.link and one.valid(state[one]) and state[one] != one.default:
        state.linked[one.link] = link_text(state[one])
    return state[one]
