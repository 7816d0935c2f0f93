"""Step 2: the strategies, and why one of them is advised."""

import streamlit as st

import sampling_core as sc

from ...charts import planning as charts
from ...charts.strategies import against_runners_up
from ...layout import widgets
from .. import advice
from .brief import HEIGHT, Brief

_MAP_HEIGHT = "clamp(280px, 100vh - 440px, 460px)"


def show(brief: Brief) -> None:
    found = brief.advice()
    chosen = brief.chosen(found)
    if found.map:
        advice.heading(found)
        left, right = st.columns(2, gap="medium")
        figure, letters = charts.winners(found.map, found.names)
        with left:
            figure.show("winners", _MAP_HEIGHT)
            widgets.note(". ".join(letters) + ".")
        with right:
            charts.losses(found.map, chosen).show("losses", _MAP_HEIGHT)
            widgets.labelled(
                "approximate",
                f"For {found.names[chosen]}. At 1, no unbiased strategy can do better.",
            )
        _choose(brief, found)
        advice.explain(found)
    else:
        picture, answer = st.columns([1, 1], gap="medium")
        with picture:
            against_runners_up(found, chosen).show("advice", HEIGHT)
            _choose(brief, found)
        with answer:
            advice.heading(found)
            if brief.cv:
                widgets.note(f"Compared at n = {found.design.n:,}, which reaches your precision.")
            advice.explain(found)
    advice.show_ruled_out(found)
    widgets.take_away(brief.advice_code)


def _choose(brief: Brief, found: sc.Advice) -> None:
    def store(chosen: str) -> None:
        """Whoever takes the advice goes on following it when the brief changes."""
        brief.state[brief.strategy_field] = "" if chosen == found.strategy else chosen

    with widgets.row("bottom"):
        names = {key: found.names[key] for key in found.candidates}
        names[found.strategy] += " (advised)"
        key = f"strategy {hash(tuple(names))}"
        widgets.choose("Go on with", names, key, brief.chosen(found), store, width=430)
        brief.onward()
