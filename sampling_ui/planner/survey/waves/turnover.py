"""Step 4: who stays, leaves and enters, and the new wave's files."""

import streamlit as st

from sampling_core.designs.waves.wave import BORN, DEAD, ENTERS, LEAVES, STAYS, Wave
from sampling_core.diagnostics.warnings import design_warnings
from sampling_core.numerics.notation import listing, percent
from sampling_core.schemes.pairing import pairing

from .... import text
from ....charts import waves as charts
from ....layout import widgets
from ....layout.widgets import Shared
from ....server.caches import studied
from .. import downloads
from ..outline import HEIGHT, FieldSample, rows_of
from .brief import WaveBrief

_NAMED = 40


def show(brief: WaveBrief) -> None:
    wave, found = brief.wave(), brief.drawn()
    counts = {fate: len(units) for fate, units in wave.fates.items()}
    picture, files = st.columns([1, 1], gap="medium")
    with picture:
        charts.fates(wave).show("drawn", HEIGHT)
        widgets.note(
            "Each mark is a unit of last year's sample or of this year's. The higher a unit's chance of being drawn, the likelier it is to stay."
        )
    with files:
        brief.say_if_an_example()
        st.subheader(f"Sample {found.code}")
        figures = {
            "Units drawn": len(wave.sample),
            "Stay": counts[STAYS],
            "Leave": counts[LEAVES] + counts[DEAD],
            "Enter": counts[ENTERS] + counts[BORN],
        }
        widgets.headline({name: f"{count:,}" for name, count in figures.items()})
        widgets.labelled(
            "exact",
            f"This keeps {percent(counts[STAYS] / max(len(wave.earlier_sample), 1))} of last year's sample. On average it would keep about {percent(wave.expected_to_stay)}.",
        )
        if told := [*wave.limits_of_renewal(), *_faults(brief, found)]:
            st.html(widgets.cautions(told))
        with st.container(key="downloads"):
            _downloads(brief, wave, found)
        brief.onward()
    _who(wave)
    widgets.take_away(
        f"{brief.script}\nprint(design.table(sample))\n# sc.save('survey-{found.code}.zip', design, sample)"
    )


def _faults(brief: WaveBrief, found: FieldSample) -> tuple[str, ...]:
    """The design is last year's, but the frame may now have sizes of zero, or leave a stratum one draw."""
    pair = pairing(found.design.selection.without_y(), found.estimator)
    return studied(("wave's faults", found.code), lambda: design_warnings(pair))


def _downloads(brief: WaveBrief, wave: Wave, found: FieldSample) -> None:
    keep = downloads.survey_file(brief, found, " You will also need it next year.")
    commas = brief.state[Shared.decimal_commas]
    with widgets.row("top"):
        downloads.tables(brief, found, "Sample", f"sample-{found.code}", keep)
        widgets.download(
            "Who stays, leaves and enters",
            f"changes-{found.code}.csv",
            lambda: widgets.csv_bytes(rows_of(wave.table()), decimal_commas=commas),
            on_taken=keep,
        )
    widgets.decimal_commas()


def _who(wave: Wave) -> None:
    rows = []
    for fate, units in wave.fates.items():
        frame = wave.changes.old if fate == DEAD else wave.changes.new
        names = [text.short(label, 24) for label in frame.labels_of(units.tolist())]
        rows.append([charts.FATES[fate].name, f"{len(units):,}", listing(names, _NAMED)])
    widgets.table(["Who", "Units", "Labels"], rows, "lab-compact lab-words")
