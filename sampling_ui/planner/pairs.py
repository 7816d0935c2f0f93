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
        zeros = never_together(shown[place], joint.values.diagonal()[layout.units])
        never = "Never seen together" if joint.reps else "Never together"
        both = np.array([*shown.values()])  # so that a colour means the same in each
        figure = heatmap(
            f"πkl ({joint.method})", layout, shown[place], like=both, zeros=zeros, zero_name=never
        )
        # A legend under only one of the grids would put its rows out of line with the others.
        figure.layout["showlegend"] = False
        with columns[place]:
            figure.show(_DESIGNS[place][0], 380)
            if zeros.any():
                widgets.note(f"Orange cells: {never.lower()}.")
    if len(shown) == 2:
        with columns[2]:
            st.html(
                '<div style="height:4.25rem"></div>'
            )  # level with the others, under their lists
            noise = math.hypot(*(float(joint.standard_error.max()) for joint in joints.values()))
            title = f"First minus second ({'simulated' if noise else 'exact'})"
            heatmap(title, layout, shown[0] - shown[1], centre=0).show("difference", 380)
            errors = f" Standard errors reach {text.figure(noise, 2)}." if noise else ""
            widgets.note(
                f"Purple pairs meet more often under the first design, and blue ones under the second.{errors}"
            )
    widgets.take_away(
        state.source.script(
            f"a, b = (sc.design(key, population, n={state.n}).joint_inclusion() for key in {keys})\nprint(a.values - b.values)"
        )
    )
