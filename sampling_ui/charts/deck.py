"""A step as a card: picture, outline, sentence and formula. The browser also gets its neighbours."""

import time
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core.inference.working.kinds import OUTLINE, EstimateStep
from sampling_core.numerics.notation import counted
from sampling_core.stepping.steps import Allocation, Finished, Stage, Step, Subsamples
from sampling_core.studies import spread

from .. import text
from ..browser import mounting
from ..browser.typesetting import formula_html
from ..layout.widgets import outline_html
from ..visit.fields import Cached
from ..visit.state import current
from . import worked
from .figure import PICTURE, Figure
from .group_band import band_of
from .maps import on_map
from .scene import Scene
from .splitting import spread_beside_srs
from .steps import PICTURES, TABLES
from .written import chips

Card = dict[str, Any]
_UNDER_A_BAND = "calc(var(--lab-picture) - var(--lab-band))"


class _Deck:
    cards = Cached[dict[int, Card]]()


class Cards(NamedTuple):
    """The steps of a draw, and then those of its estimate. Either may be left out."""

    key: Hashable
    design: sc.Design | None = None
    drawn: Sequence[Step] = ()
    estimated: Sequence[EstimateStep] = ()
    mapped: bool = False
    goes_on: bool = False
    """Whether the estimate follows the draw, though it may not have been worked out yet."""

    @property
    def last(self) -> int:
        return len(self.drawn) + len(self.estimated) - 1

    def counter(self, place: int) -> str:
        if place < len(self.drawn):
            return f"Step {place + 1} of {len(self.drawn)}"
        return f"Estimate: {place - len(self.drawn) + 1} of {len(self.estimated)}"

    def card(self, place: int) -> Card:
        step = [*self.drawn, *self.estimated][place]
        if place < len(self.drawn):
            assert self.design is not None
            own = _of_the_draw(self.design, self.drawn, place, self.mapped)
            if place + 1 == len(self.drawn) and self.goes_on:
                own["side"] = (
                    '<p class="lab-onward"><b>Next</b> works out the estimate.</p>' + own["side"]
                )
        else:
            own = _of_the_estimate(self.estimated, place - len(self.drawn))
        words = {"sentence": text.html(step.sentence), "formula": step.formula.strip()}
        return {"place": place, "counter": self.counter(place), **words, **own}

    def typeset(self, place: int, below: str = "") -> Card:
        """For a page that needs no server. `below` is HTML to show under it."""
        card = self.card(place)
        return card | {"formula": formula_html(card["formula"]), "below": below}


def show_counter(cards: Cards, place: int) -> None:
    st.html(f'<b class="lab-counter">{cards.counter(place)}</b>', width="content")


def show_deck(deck: Cards, place: int) -> None:
    """One to a page. Buttons with the keys "back" and "next" turn it before the server has answered."""
    known = current().cached(_Deck.cards, (deck.key, deck.mapped, deck.last), dict)
    # In this order a formula keeps its element from step to step, and is typeset only once.
    places = sorted(range(max(place - 1, 0), min(place + 1, deck.last) + 1), key=lambda k: k % 3)
    cards = {k: known.get(k) or deck.card(k) for k in places}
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
    mounting.mount("deck", "deck", data, uses=["plot", "cards"])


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
    picture = PICTURES[type(step)](step, scene)
    is_of_units = population is design.population
    return picture if is_of_units or isinstance(picture, str) else picture.about(population.noun)


def _of_the_draw(design: sc.Design, steps: Sequence[Step], place: int, mapped: bool) -> Card:
    step, stage = steps[place], _stage_of(design, steps[place])
    scene = Scene.after(stage.population, steps[: place + 1])
    picture = picture_of(design, steps, place, mapped=mapped)
    table = TABLES[type(step)](step, scene) if type(step) in TABLES else ""
    outline = outline_html(stage.outline, step.line, "lab-outline")
    heading = "In the sample" if stage.population is design.population else "Drawn"
    band = band_of(design, steps, place, scene, stage.certain)
    held = chips(scene, scene.held, set(stage.certain.tolist()), room=130 if band else 240)
    height = _UNDER_A_BAND if band else PICTURE
    return {
        "band": band,
        "chart": picture.for_browser(height) if isinstance(picture, Figure) else None,
        "written": table if isinstance(picture, Figure) else picture,
        "side": f"{outline}<div><b>{heading}: {counted(len(scene.held), stage.population.noun)}</b><br>{held}</div>",
    }


def _of_the_estimate(steps: Sequence[EstimateStep], place: int) -> Card:
    step = steps[place]
    outline = outline_html(OUTLINE[: max(steps[-1].line or 0, 4)], step.line, "lab-outline")
    return {
        "band": "",
        "chart": worked.picture(step).for_browser(PICTURE),
        "written": "",
        "side": outline + worked.so_far(steps[: place + 1]),
    }
