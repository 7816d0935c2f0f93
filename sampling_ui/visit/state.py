"""What one visitor has chosen. It outlives the widgets, which Streamlit drops between pages."""

import csv
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

import sampling_core as sc
from sampling_core.catalogue import find
from sampling_core.populations.examples import EXAMPLES
from sampling_core.procedure import Case

from ..site_map import FAMILY_PAGES, PAGE_OF_FAMILY
from . import sources
from .files import OpenFile
from .holdings import Holding
from .sources import Source
from .structure import Structure

_EDITIONS = 64
"""Streamlit keeps a record of every key, so editions come round again, long after a browser's lag."""


@dataclass
class State:
    source: Source = field(default_factory=lambda: sources.example("book-9"))
    n: int = 3
    seed: int = 1
    page: str = ""
    procedures: dict[str, str] = field(default_factory=dict)
    """The procedure chosen on each page."""
    options: dict[str, dict[str, Any]] = field(default_factory=dict)
    estimators: dict[str, str] = field(default_factory=dict)
    """The estimator chosen for each procedure, if any."""
    structure: Structure = field(default_factory=Structure)
    step: int = 0
    overrides: dict[int, float] = field(default_factory=dict)
    """The learner's own random numbers, by their place in the stream."""
    choices: dict[str, Any] = field(default_factory=dict)
    """The values of all other controls."""
    widgets: dict[str, tuple[int, Any]] = field(default_factory=dict)
    """The edition of each control, and the value that it has in the browser; see `bound`."""
    kept: dict[str, Any] = field(default_factory=dict)
    """Work in progress, such as a Monte Carlo run."""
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

    def procedure(self, page: str) -> sc.Procedure:
        if page in self.procedures:
            return find(self.procedures[page])
        family = [p for p in sc.procedures() if p.family == FAMILY_PAGES.get(page)]
        return next((p for p in family if p.opens_family), family[0])

    def restart(self) -> None:
        """The sample has changed, so the place in it and the learner's numbers no longer apply."""
        self.step, self.overrides = 0, {}
        self.choices["playing"] = False

    def next_seed(self) -> None:
        self.seed, self.stale = (self.seed + 1) % sources.LARGEST_SEED, True
        self.restart()

    def use(self, source: Source, n: int | None = None) -> None:
        """Switch population. Without an n: the example's own, or the current one if it fits."""
        size = len(source.population)
        usual = (
            EXAMPLES[source.kind].n
            if source.kind in EXAMPLES
            else self.n
            if self.n < size
            else max(1, size // 2)
        )
        if self.source.kind not in EXAMPLES and self.source is not self.kept.get("case"):
            self.kept[f"source:{self.source.kind}"] = self.source
        if source.kind != self.source.kind or set(source.population.column_names) != set(
            self.source.population.column_names
        ):
            self.structure = Structure()
            for key, chosen in self.options.items():
                chosen |= {
                    option.key: None
                    for option in find(key).options
                    if option.is_columns and option.key in chosen
                }
        self.source, self.n, self.lost = source, n or usual, False
        if source.kind == "typed":
            population = source.population
            self.choices["typed sizes"] = sources.listed(population.size)
            self.choices["typed y"] = (
                "" if population.y is None or source.modelled else sources.listed(population.y)
            )
        self.choices.pop("typing", None)
        self.restart()

    def set_own_aside(self) -> None:
        if self.source.kind not in EXAMPLES and self.source is not self.kept.get("case"):
            self.kept["own"] = (self.source, self.n)

    def try_case(self, procedure: sc.Procedure, case: Case) -> None:
        """Load one of a procedure's examples, and remember what it replaces."""
        self.set_own_aside()
        self.use(sources.of_case(case), case.n)
        self.kept["case"], self.structure = self.source, Structure()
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
    key: str, value: Any, store: Callable[[Any], object], *, typed: bool = False
) -> dict[str, Any]:
    """The arguments that make a widget show `value`, and hand a new one to `store`.

    After a quick click the browser still reports the value that we have just replaced, which would
    pass for the visitor's own input. So a widget whose value we change gives way to a new edition.

    Setting a widget discards what is half typed in it, so a `typed` one is set only if it has to be.
    It also gets `value` as its default, which it starts from if a slow browser missed the setting.
    """
    state = current()
    edition, in_browser = state.widgets.get(key, (0, value))
    edition = (edition + (in_browser != value)) % _EDITIONS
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


def remembered(
    key: str,
    default: Any,
    valid: Callable[[Any], bool] = lambda value: True,
    link: tuple[str, Callable[[str], Any]] | None = None,
) -> dict[str, Any]:
    """The same, for a control whose value lives in `choices`. `link` names and reads its parameter."""
    choices = current().choices
    if link:
        in_link(link[0], key, default, link[1], valid)
    if key not in choices or not valid(choices[key]):
        choices[key] = default
    return bound(key, choices[key], lambda value: choices.__setitem__(key, value))


def flag(text: str) -> bool:
    return {"0": False, "1": True}[text]


def whole_numbers(text: str) -> list[int]:
    return [int(part) for part in text.split(",") if part]


def in_link(
    name: str, key: str, default: Any, read: Callable[[str], Any], valid: Callable[[Any], bool]
) -> None:
    """Let the link parameter `name` set the choice `key`, and carry it unless it is the default."""
    state = current()
    if name in state.asked:
        try:
            if not valid(value := read(state.asked.pop(name))):
                raise ValueError(name)
            state.choices[key] = value
        except (ValueError, KeyError):
            st.warning(
                f"Part of this link could not be read ({name}), so the default is shown for it."
            )
    value = state.choices.get(key, default)
    state.linked.pop(name, None)
    if valid(value) and value != default:
        state.linked[name] = link_text(value)


def link_text(value: Any) -> str:
    if isinstance(value, bool):
        return str(int(value))
    if not isinstance(value, tuple | list):
        return str(value)
    # Quoted as in CSV, since a column's name may hold a comma.
    return ",".join(
        '"{}"'.format(part.replace('"', '""')) if {",", '"', "\n"} & set(part) else part
        for part in map(str, value)
    )


def column_list(text: str) -> tuple[str, ...]:
    try:
        return tuple(dict.fromkeys(next(csv.reader([text], strict=True))))
    except csv.Error:
        raise ValueError(text) from None
