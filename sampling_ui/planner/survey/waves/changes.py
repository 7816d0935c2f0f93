"""Step 2: births, deaths, and changes of size and of stratum."""

import numpy as np
import streamlit as st

from sampling_core.designs.waves.wave import Wave
from sampling_core.numerics.notation import counted, percent

from .... import text
from ....charts import waves as charts
from ....layout import widgets
from ..outline import HEIGHT
from .brief import WaveBrief

_MOST_STRATA = 12


def show(brief: WaveBrief) -> None:
    wave = brief.wave()
    changes = wave.changes
    picture, told = st.columns([1, 1], gap="medium")
    with picture:
        charts.sizes(changes).show("changes", HEIGHT)
        widgets.note(
            "Each dot is a unit in both frames, and those above the line have grown. Births stand along the left edge, and deaths along the bottom."
        )
    with told:
        brief.say_if_an_example()
        figures = {
            "In both years": changes.survivors,
            "Births": changes.births,
            "Deaths": changes.deaths,
        } | ({"Changed stratum": wave.moved} if wave.design.strata else {})
        widgets.headline({name: f"{len(units):,}" for name, units in figures.items()})
        widgets.paragraph(
            f"A birth is a label that is new this year, and a death one that has gone. {_about_sizes(wave)}"
        )
        if notes := wave.notes_on_the_frames:
            st.html(widgets.cautions(notes))
        brief.onward()
        _strata(wave)
    widgets.take_away(f"{brief.script}\nprint(design)")


def _about_sizes(wave: Wave) -> str:
    changes = wave.changes
    now, before = (
        changes.new.size[changes.survivors],
        changes.old.size[changes.was[changes.survivors]],
    )
    if np.array_equal(now, before):
        return "No unit has changed in size."
    growth = now.sum() / (before.sum() or 1) - 1
    return (
        f"Of those in both years, {np.count_nonzero(now > before):,} have grown and {np.count_nonzero(now < before):,} have shrunk. "
        f"Together they are {percent(abs(growth))} {'larger' if growth >= 0 else 'smaller'}."
    )


def _strata(wave: Wave) -> None:
    if not wave.design.strata:
        return
    years = [
        dict(
            zip(
                one.strata.labels,
                zip(one.allocation.values(), one.strata.totals(), strict=True),
                strict=True,
            )
        )
        if one.strata and one.allocation
        else {}
        for one in (wave.earlier, wave.design)
    ]
    labels = list(years[1] | years[0])
    rows = (
        [
            text.short(label, 20),
            *("{:,} of {:,}".format(*year[label]) if label in year else "–" for year in years),
        ]
        for label in labels[:_MOST_STRATA]
    )
    widgets.table(["Stratum", "Drawn last year", "To draw now"], rows, "lab-compact")
    more = (
        f" There are {counted(len(labels), 'stratum', 'strata')} in all."
        if len(labels) > _MOST_STRATA
        else ""
    )
    widgets.note(
        f"Strata are groups that each get a draw of their own. A unit that moves to another keeps its permanent number, and is drawn along with the units there.{more}"
    )
