"""Two designs' πkl, and their difference."""

import math

import numpy as np
import streamlit as st

from sampling_core.designs.specification import DesignSpec
from sampling_core.numerics.pairs import never_together

from .. import text
from ..charts.heatmaps import Layout, heatmap
from ..layout import widgets
from ..server.design_cache import CachedDesign
from ..server.time_limits import watched
from ..visit.state import State
from .state import Compare

_DESIGNS = (("First design", Compare.first), ("Second design", Compare.second))


def show(state: State) -> None:
    layout = Layout.of(state.source.population, most=150)
    widgets.note(
        "Each cell is the chance that two units are both in the sample, written πkl. Where some pairs can never be drawn "
        "together, a sample cannot measure its own error exactly. The third picture shows where the two designs differ."
    )
    columns, keys, joints = st.columns(3), [], {}
    for place, (label, field) in enumerate(_DESIGNS):
        with columns[place], widgets.explained():
            keys.append(widgets.select(label, field, widgets.PROCEDURES))
            with watched():
                joints[place] = CachedDesign(state.source, DesignSpec(keys[-1], state.n)).joint()
    shown = {place: layout.cut(joint.values) for place, joint in joints.items()}
    for place, joint in joints.items():
        with columns[place]:
            heatmap(
                f"πkl ({joint.method})",
                layout,
                shown[place],
                like=np.array([*shown.values()]),  # so that a colour means the same in both
                zeros=never_together(shown[place], joint.values.diagonal()[layout.units]),
                zero_name="Never seen" if joint.reps else "Never together",
            ).show(_DESIGNS[place][0], 380)
    if len(shown) == 2:
        with columns[2]:
            noise = math.hypot(*(float(joint.standard_error.max()) for joint in joints.values()))
            errors = f"Standard errors reach {text.figure(noise, 2)}." if noise else ""
            st.html(
                f'<p class="lab-text" style="height:4.25rem;padding-top:1.2rem">{widgets.badge("simulated" if noise else "exact", errors)}</p>'
            )
            heatmap("First minus second", layout, shown[0] - shown[1], centre=0).show(
                "difference", 380
            )
    widgets.take_away(
        state.source.script(
            f"a, b = (sc.design(key, population, n={state.n}).joint_inclusion() for key in {keys})\nprint(a.values - b.values)"
        )
    )
