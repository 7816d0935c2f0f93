"""The state as link parameters, and back."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any
from urllib.parse import parse_qsl

import streamlit as st

import sampling_core as sc
from sampling_core import limits
from sampling_core.catalogue import find
from sampling_core.designs.specification import DesignSpec
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from sampling_core.numerics.checks import unit_interval
from sampling_core.procedure import MINIMUM_REPLACEMENT
from sampling_core.schemes.take_all import TAKE_ALL

from ..site_map import FAMILY_PAGES
from . import design_text, keeping, sources
from .fields import among, flag, unreadable, whole_between
from .sources import LARGEST_SEED
from .state import Location, State

TABS = {
    "steps": "Steps",
    "probabilities": "Probabilities",
    "monte-carlo": "Monte Carlo",
    "trade-off": "Trade-off",
    "about": "About",
}
LESSONS = 17
_count = whole_between(0, 10**9)


def link_of(state: State) -> dict[str, str]:
    link = {"pop": "private"} if state.lost else dict(state.source.address or {"pop": "private"})
    if state.holding and not state.source.address:
        link["held"] = state.holding.fingerprint
    link |= {"n": str(state.n), "seed": str(state.seed)}
    if state.page == "practice" and state.page in state.procedures:
        own = state.spec(state.procedure(state.page))
        link |= design_text.link_parameters(DesignSpec(own.procedure, own.n, own.options))
    if state.page in FAMILY_PAGES:
        link |= design_text.link_parameters(state.spec(state.procedure(state.page)))
        link |= {"tab": state[Location.tab], "step": str(state.step + 1)}
        if state.overrides:
            link["numbers"] = ",".join(
                f"{place}:{value!r}" for place, value in state.overrides.items()
            )
        if estimator := state.estimators.get(link["proc"]):
            link["estimator"] = estimator
    if state.page == "lessons" and state[Location.lesson]:
        link["lesson"] = str(state[Location.lesson])
    if view := state[Location.view.of(state.page)]:
        link["view"] = view
    if state[Location.present]:
        link["present"] = "1"
    return link | state.linked


def publish(state: State) -> None:
    keeping.keep(state)
    state.published = link_of(state)
    if state.published != st.query_params.to_dict():
        st.query_params.from_dict(state.published)


def _numbers(text: str) -> dict[int, float]:
    pairs = (pair.split(":") for pair in text.split(","))
    return {_count(place): float(unit_interval([float(value)])[0]) for place, value in pairs}


def _lets_units_repeat(link: Mapping[str, str]) -> bool:
    # The planner holds a whole design in one parameter.
    link = dict(parse_qsl(link.get("design", ""))) or link
    with_replacement = (p for p in sc.procedures() if not p.without_replacement)
    named = any(link.get("proc") in (p.key, str(p.number)) for p in with_replacement)
    return named or link.get(MINIMUM_REPLACEMENT.key) == "1"


def follow(state: State, link: Mapping[str, str]) -> None:
    """Apply a link. A part that cannot be read is left at its default, and named in a notice."""
    damaged = []

    def part(name: str, read: Callable[[str], Any], default: Any = None) -> Any:
        try:
            return read(link[name]) if name in link else default
        except (ValueError, KeyError, RecursionError):
            damaged.append(name)
            return default

    def in_family(key: str) -> sc.Procedure:
        procedure = find(key)
        if procedure.family != FAMILY_PAGES.get(state.page, procedure.family):
            raise ValueError(key)
        return procedure

    state.asked = dict(link)
    if state.holding is None:
        keeping.recall(state, link.get("held"))
    if link.get("pop") != "private":
        if source := part("pop", lambda _: sources.from_address(link)):
            state.use(source)
    elif state.source.address:  # else the visitor has gone back a page, and still has it
        holding = state.holding
        if holding and holding.source and link.get("held") in (None, holding.fingerprint):
            state.use(holding.source)
        else:
            state.lost = True
    if not (damaged or state.lost):
        most = max(len(state.source.population), limits.HITS if _lets_units_repeat(link) else 0)
        state.n = part("n", whole_between(1, most), state.n)
    if state.page in FAMILY_PAGES and "pop" in link and not state.lost:
        found = {
            name: part(name, read)
            for name, read in design_text.readers(state.source.population).items()
        }
        state.structure = DesignSpec(
            **{name: value for name, value in found.items() if value is not None}
        )
    state.seed = part("seed", whole_between(0, LARGEST_SEED), state.seed)
    if procedure := part("proc", in_family):
        state.procedures[state.page] = procedure.key
        state.restart()
    if state.page in FAMILY_PAGES or procedure:
        procedure = state.procedure(state.page)
        given = [option for option in (*procedure.options, TAKE_ALL) if option.key in link]
        if given or "pop" in link:
            state.options[procedure.key] = {
                o.key: part(o.key, partial(design_text.read_option, o)) for o in given
            }
        if estimator := part("estimator", among(ESTIMATORS)):
            state.estimators[procedure.key] = estimator
    state.overrides = part("numbers", _numbers, state.overrides)
    state.step = part("step", whole_between(1, 10**9), state.step + 1) - 1
    state[Location.tab] = part("tab", among(TABS), state[Location.tab])
    state[Location.lesson] = part("lesson", whole_between(1, LESSONS), state[Location.lesson])
    state[Location.present] = part("present", flag, state[Location.present])
    if "view" in link:
        state[Location.view.of(state.page)] = link["view"]
    if damaged:
        state.notices.append(unreadable(", ".join(damaged)))
