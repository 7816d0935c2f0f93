"""A deck with only Back and Next, for pages whose main subject is something else."""

from collections.abc import Callable

import streamlit as st

from ..browser.recording import Recorder, recorder
from ..charts.deck import Cards, show_counter, show_deck
from ..layout import output, widgets
from ..visit.fields import Cached
from ..visit.state import current


class _SmallDeck:
    place = Cached[list[int]]()
    """In a list, so that the buttons can change it. Other cards start from the first."""


def show(cards: Cards, new_sample: Callable[[], None] | None = None) -> None:
    if recording := recorder():
        record(recording, lambda _: cards, renewable=False)
        return
    kept = current().cached(_SmallDeck.place, cards.key, lambda: [0])

    def turn(by: int) -> None:
        kept[0] = min(max(kept[0] + by, 0), cards.last)

    turn(0)
    with widgets.row():
        st.button("Back", key="back", on_click=turn, args=(-1,))
        # Not disabled at the end: Back turns the deck at once, and Next may follow before the server answers.
        st.button(
            "Next step",
            key="next",
            type="primary" if kept[0] < cards.last else "secondary",
            on_click=turn,
            args=(1,),
        )
        if new_sample:
            st.button("New sample", on_click=new_sample)
        show_counter(cards, kept[0])
    show_deck(cards, kept[0])


def record(recording: Recorder, cards_of: Callable[[int], Cards], *, renewable: bool) -> None:
    """`cards_of` takes the number of a sample, from 0."""
    with output.controls():
        recording.add("turns", small=True)
        cards = cards_of(recording.next_sample("New sample") if renewable else 0)
    recording.add("deck", cards=[cards.typeset(place) for place in range(cards.last + 1)])
