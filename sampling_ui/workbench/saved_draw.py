"""A stepped draw and its estimate, for a page that needs no server."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import sampling_core as sc
from sampling_core.numerics.notation import counted, listing

from .. import text
from ..browser import documents
from ..browser.recording import Tape, active
from ..charts.deck import Card, Cards
from ..layout import output, widgets
from .worked_estimate import figures

MOST_CARDS = 1_000
"""Of the draw, and again of the estimate. With `MOST_BYTES`, it keeps a file quick to make and to open."""
MOST_BYTES = 40 * 2**20
"""Before compression, which leaves about a tenth."""
_MOST_LISTED = 12
SYMBOLS = (
    "In the formulas, n is the number of units to draw, π is a unit's chance of being in the sample, w is a weight, and y is the value that we measure. "
    "P is a unit's share of the total size, or of the size that is left where the steps say so. A small number after a letter stands for a unit."
)


class SavedDraw(NamedTuple):
    design: sc.Design
    sample: sc.Sample
    estimate: sc.Estimate | str
    """Or the reason why there is none."""
    mapped: bool = False

    @classmethod
    def of(
        cls, design: sc.Design, sample: sc.Sample, estimate: Callable[[], sc.Estimate]
    ) -> "SavedDraw":
        if design.population.y is None:
            return cls(
                design, sample, "There is none, because this population has no measured values."
            )
        try:
            return cls(design, sample, estimate())
        except sc.SamplingError as refusal:
            return cls(design, sample, text.plainly(refusal))

    def page(self, source: str = "") -> str:
        """One HTML file. `source` says where the population comes from."""

        title = f"Drawing a sample: {self.design.procedure.name}"

        def view() -> None:
            output.heading(title, 1)
            widgets.note(introduction(self.design))
            with output.controls():
                active().add("turns", small=False)
            self.record()
            widgets.note(SYMBOLS)
            widgets.note(f"{self.design.procedure.summary} {source}")

        return documents.single_file(title, Tape(view))

    def record(self) -> None:
        drawn, estimated = (
            self.sample.steps,
            [] if isinstance(self.estimate, str) else self.estimate.steps,
        )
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
                skipped = counted(len(places) - len(kept), "step")
                gap = f"To keep this file small, it skips the {skipped} before this one."
                card["sentence"] = f"<b>{gap}</b> {card['sentence']}"
            yield card

    def _below(self, cards: Cards, place: int) -> str:
        if place < len(cards.drawn) - 1:
            return ""
        if isinstance(self.estimate, str):
            told = f'<p class="lab-text">{text.html(self.estimate)}</p>'
        else:
            told = widgets.cautions(map(text.plainly, self.estimate.warnings))
            if place < cards.last:  # the figures would give away what the steps work out
                return told
            told = (
                widgets.headline_html(figures(self.design, self.estimate, with_truth=True)) + told
            )
        return f"<h2>The estimate of the total</h2>{told}"


def introduction(design: sc.Design) -> str:
    """For a reader who has not seen the design being set up."""
    units, strata, clusters = design.population, design.strata, design.clusters
    drawn = f"{design.n:,}" if design.procedure.fixed_size else f"about {design.n:,}"
    within = f", which lie in {counted(len(strata.keys), 'stratum', 'strata')}" if strata else ""
    named = {role: f"“{name}”" for role, name in units.roles.items() if name != role}
    measured = named.get("y", "a value y that we measure")
    aim = "" if units.y is None else f", to estimate the total of {measured}"
    if clusters:
        return f"We draw {drawn} of {counted(len(clusters.keys), 'cluster')}{within}, and then up to {counted(design.spec.per_cluster, 'unit')} from each{aim}."
    column = f" ({named['size']})" if "size" in named else ""
    sizes = f"run from {text.figure(units.size.min())} to {text.figure(units.size.max())}"
    if len(units) <= _MOST_LISTED:
        each = [text.figure(size) for size in units.size]
        if units.labels != tuple(str(k + 1) for k in range(len(units))):
            each = [f"{size} ({label})" for size, label in zip(each, units.labels, strict=True)]
        sizes = f"are {listing(each, _MOST_LISTED)}"
    return f"We draw {drawn} of {counted(len(units), 'unit')}{within}{aim}. Their sizes{column}, which we know beforehand, {sizes}."
