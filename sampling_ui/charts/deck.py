"""A step as a card: picture, outline, sentence and formula. The browser also gets its neighbours."""

import time
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core.stepping.steps import Allocation, Finished, Stage, Step, Subsamples
from sampling_core.studies import spread

from .. import text
from ..browser import mounting
from ..layout.widgets import outline_html
from ..visit.fields import Cached
from ..visit.state import current
from .figure import PICTURE, Figure
from .maps import on_map
from .scene import Scene
from .splitting import spread_beside_srs
from .steps import PICTURES, TABLES
from .written import chips

Card = dict[str, Any]


class _Deck:
    cards = Cached[dict[int, Card]]()


def show_counter(steps: Sequence[Step], place: int) -> None:
    st.html(f'<b class="lab-counter">{_counter(steps, place)}</b>', width="content")


def show_deck(
    design: sc.Design,
    steps: Sequence[Step],
    place: int,
    sample_key: Hashable,
    *,
    mapped: bool = False,
) -> None:
    """One to a page. Buttons with the keys "back" and "next" turn it before the server has answered."""
    known = current().cached(_Deck.cards, (sample_key, mapped), dict)
    # In this order a formula keeps its element from step to step, and is typeset only once.
    places = sorted(range(max(place - 1, 0), min(place + 2, len(steps))), key=lambda k: k % 3)
    cards = {k: known.get(k) or _card(design, steps, k, mapped) for k in places}
    known.clear()
    known |= cards
    with st.container(key="formulas"):
        for card in cards.values():
            st.latex(card["formula"])
    data = {
        "place": place,
        # A tuple, because Streamlit would load pandas to see whether a list is a table.
        "cards": tuple(cards.values()),
        # So that every answer reaches the script, even one that changes nothing.
        "sent": time.monotonic(),
    }
    mounting.mount("deck", "deck", data, uses=["plot"])


def _counter(steps: Sequence[Step], place: int) -> str:
    return f"Step {place + 1} of {len(steps)}"


def _stage_of(design: sc.Design, step: Step) -> Stage:
    return step.stage or Stage(
        design.population, design.procedure.outline, design.selection.certain
    )


def picture_of(
    design: sc.Design, steps: Sequence[Step], place: int, *, mapped: bool = False
) -> Figure | str:
    step, population = steps[place], _stage_of(design, steps[place]).population
    if isinstance(step, Finished) and (points := spread.map_of(design)) is not None:
        return spread_beside_srs(population, spread.contrast(design, points, np.array(step.units)))
    scene = Scene.after(population, steps[: place + 1])
    if mapped and population is design.population and not isinstance(step, Allocation | Subsamples):
        return on_map(population, scene.held, step.added)
    return PICTURES[type(step)](step, scene)


def _card(design: sc.Design, steps: Sequence[Step], place: int, mapped: bool) -> Card:
    step, stage = steps[place], _stage_of(design, steps[place])
    scene = Scene.after(stage.population, steps[: place + 1])
    of_units = stage.population is design.population
    picture = picture_of(design, steps, place, mapped=mapped)
    table = TABLES[type(step)](step, scene) if type(step) in TABLES else ""
    outline = outline_html(stage.outline, step.line, "lab-outline")
    held = chips(scene, scene.held, set(stage.certain.tolist()))
    heading = "In the sample" if of_units else "Clusters drawn"
    return {
        "place": place,
        "counter": _counter(steps, place),
        "chart": picture.for_browser(PICTURE) if isinstance(picture, Figure) else None,
        "written": table if isinstance(picture, Figure) else picture,
        "side": f"{outline}<div><b>{heading}: {len(scene.held):,}</b><br>{held}</div>",
        "sentence": text.html(step.sentence),
        "formula": step.formula.strip(),
    }
