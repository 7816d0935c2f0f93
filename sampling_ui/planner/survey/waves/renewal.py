"""Step 3: how much of the sample to renew. It shows only averages, so that nobody picks the shift by who is drawn."""

import math

import streamlit as st

from sampling_core.numerics.notation import counted, num, percent

from ....charts import waves as charts
from ....layout import widgets
from ....visit.state import bound
from ..outline import HEIGHT
from .brief import WaveBrief, Waves


def show(brief: WaveBrief) -> None:
    state, last_n = brief.state, brief.earlier()[0].n
    picture, form = st.columns([1, 1], gap="medium")
    with form:
        brief.say_if_an_example()
        hint = "Renewing 20% a year keeps four fifths, and lets a small unit rest after about five years. With 0%, as many as possible stay."
        widgets.slider(
            "Share of last year's sample to replace",
            Waves.renew,
            0,
            100,
            1,
            format="%d%%",
            help=hint,
        )

        def store(n: int | None) -> None:
            state[brief.n_field] = None if n == last_n else n

        field = bound("wave n", state[brief.n_field] or last_n, store, typed=True)
        st.number_input("Units to draw this year", 1, step=1, width=210, **field)
    with picture:
        wave = brief.wave()
        charts.windows(wave).show("windows", HEIGHT)
        widgets.note(
            "Every unit keeps one random number for life, and is drawn if that number lies in its window. A unit with a higher chance has a wider window. "
            + (
                f"To renew the sample, all windows move along by {num(wave.shift, 2)}: a few units drop out at the left, and others come in at the right."
                if wave.shift
                else "The windows stay where they were, so a unit leaves only if its window has shrunk."
            )
        )
    with form:
        stay, least = wave.expected_to_stay * last_n, 1 - wave.overlap.most
        counts = {
            "Will stay": stay,
            "Will leave": last_n - stay,
            "Will enter": wave.design.n - stay,
        }
        widgets.headline(
            {name: f"about {max(round(count), 0):,}" for name, count in counts.items()}
        )
        spread = max(round(2 * math.sqrt(max(stay * (1 - wave.expected_to_stay), 0))), 1)
        words = f"These are averages, and one draw may differ by up to about {counted(spread, 'unit')}. The share that you choose does not change any unit's chance of being drawn."
        if least > 0.005:
            words += f" Deaths and other changes alone replace about {percent(least)}, which counts towards your share."
        widgets.labelled("approximate", words)
        if told := list(wave.limits_of_renewal()):
            st.html(widgets.cautions(told))
        brief.onward()
        own_n = {"n": str(wave.design.n)} if brief.file else {}
        widgets.link(
            "lab_coordination", "See how this works over many years →", {"view": "changing"} | own_n
        )
    widgets.take_away(f"{brief.script}\nprint(design)")
