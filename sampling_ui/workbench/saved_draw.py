"""A stepped draw and its estimate, for a page that needs no server."""

from collections.abc import Iterator
from typing import NamedTuple

import sampling_core as sc
from sampling_core.numerics.notation import counted

from .. import text
from ..browser import documents
from ..browser.recording import Tape, active
from ..charts.deck import Card, Cards
from ..layout import output, widgets
from .worked_estimate import figures

MOST_CARDS = 500
"""Of the draw, and again of the estimate. With `MOST_BYTES`, it keeps a file quick to make and to open."""
MOST_BYTES = 15 * 2**20


class SavedDraw(NamedTuple):
    design: sc.Design
    sample: sc.Sample
    estimate: sc.Estimate | None
    mapped: bool = False

    def page(self, population: str = "") -> str:
        """One HTML file. `population` is its name."""
        design = self.design

        def view() -> None:
            output.heading(design.procedure.title, 1)
            widgets.note(f"{introduction(design, population)} Press Next for each step.")
            with output.controls():
                active().add("turns", small=False)
            self.record()

        return documents.single_file(design.procedure.title, Tape(view))

    def record(self) -> None:
        estimated = self.estimate.steps if self.estimate else []
        drawn = self.sample.steps
        cards = Cards(None, self.design, drawn, estimated, self.mapped, bool(estimated))
        parts = (range(len(drawn)), range(len(drawn), cards.last + 1))
        active().add("deck", cards=[card for part in parts for card in self._fitting(cards, part)])

    def _fitting(self, cards: Cards, places: range) -> Iterator[Card]:
        """All of them, or as many as fit from both ends. The card after a gap says what is left out."""
        kept: dict[int, Card] = {}
        size = 0
        for place in (one for ends in zip(places, reversed(places), strict=True) for one in ends):
            is_full = len(kept) >= MOST_CARDS or (size > MOST_BYTES and len(kept) > 1)
            if place in kept or is_full:
                break
            card = kept[place] = cards.typeset(place, self._below(cards, place))
            size += sum(len(str(part)) for part in card.values())
        for place, card in sorted(kept.items()):
            if place != places[0] and place - 1 not in kept:
                gap = f"To keep this file small, it skips the {counted(len(places) - len(kept), 'step')} before this one."
                card["sentence"] = f"<b>{gap}</b> {card['sentence']}"
            yield card

    def _below(self, cards: Cards, place: int) -> str:
        if self.estimate is None or place < len(cards.drawn) - 1:
            return ""
        found = figures(self.design, self.estimate, with_truth=place == cards.last)
        warnings = widgets.cautions(map(text.plainly, self.estimate.warnings))
        return f"<h2>The estimate of the total</h2>{widgets.headline_html(found)}{warnings}"


def introduction(design: sc.Design, population: str) -> str:
    """For a reader who has not seen the design being set up."""
    groups = design.clusters.keys if design.clusters else design.population
    among = counted(len(groups), "cluster" if design.clusters else "unit")
    strata = (
        f", in {counted(len(design.strata.keys), 'stratum', 'strata')}" if design.strata else ""
    )
    return (
        f"We draw {'' if design.procedure.fixed_size else 'about '}{design.n:,} of {among}{strata}."
        + (f" The population is “{population}”." if population else "")
    )
