"""The Probabilities tab: πk against its target, and πkl."""

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core.numerics import pairs
from sampling_core.numerics.notation import counted

from .. import text
from ..charts.heatmaps import Layout, heatmap
from ..charts.probabilities import against_target
from ..layout import widgets
from ..server.design_cache import CachedDesign
from ..server.time_limits import watched
from ..visit.state import remembered
from . import exports

_FORMS = {
    "joint": "Chance together",
    "difference": "Minus independent",
    "ratio": "Over independent",
}
_TITLES = {
    "joint": "chance πkl",
    "difference": "chance minus that of independent draws, πkl − πkπl",
    "ratio": "chance over that of independent draws, πkl/(πkπl)",
}
_HEIGHT = "clamp(340px, 100vh - 300px, 640px)"


def show(cached: CachedDesign) -> None:
    left, right = st.columns([2, 3], gap="medium")
    with left, widgets.explained():
        show_inclusion(cached)
    with right, widgets.explained():
        with st.container(horizontal=True, vertical_alignment="center"):
            form = widgets.switch("Show", "heatmap form", _FORMS, link="map")
            by_size = st.toggle("Sort by size", **remembered("by size", True))
        show_joint(cached, form, by_size=by_size)
    code = f"{cached.code}\nprint(design.target, design.inclusion().values)\njoint = design.joint_inclusion()\nprint(joint.method, joint.values)"
    widgets.take_away(code, exports.probability_files(cached))


def show_inclusion(
    cached: CachedDesign, key: str = "inclusion", height: int | str = _HEIGHT
) -> None:
    design = cached.design
    with watched():
        inclusion = cached.inclusion()
    against_target(
        f"Each unit's chance πk ({inclusion.method})",
        design.population,
        inclusion.values,
        design.target,
        errors=inclusion.standard_error,
    ).show(key, height)
    unit, gap = pairs.largest_gap(inclusion.values, design.target)
    if inclusion.method == "simulated":
        widgets.labelled(
            "simulated",
            f"From {inclusion.reps:,} samples; the whiskers are 2 standard errors. {inclusion.reason}",
        )
    elif abs(gap) < 1e-9:
        widgets.labelled("exact", "Every πk is on target.")
    else:
        widgets.labelled(
            "exact",
            f"The largest miss is at {design.population.name(unit)}: {text.figure(inclusion.values[unit])} against a target of {text.figure(design.target[unit])}.",
        )
    if len(unseen := np.flatnonzero((inclusion.values == 0) & (inclusion.standard_error == 0))):
        widgets.warn(
            f"No sample can hold {design.population.name(*unseen)}, so the y there can never be seen."
        )


def show_joint(
    cached: CachedDesign,
    form: str = "joint",
    *,
    by_size: bool = True,
    key: str = "joint",
    height: int | str = _HEIGHT,
) -> None:
    with watched():
        joint = cached.joint()
        zeros = cached.once("zeros", lambda: pairs.zero_count(joint.values))
    layout, exact = Layout.of(cached.design.population, by_size=by_size), joint.method == "exact"
    shown, pi = layout.cut(joint.values), np.diagonal(joint.values)[layout.units]
    values = {
        "joint": lambda: shown,
        "difference": lambda: pairs.covariances(shown, pi),
        "ratio": lambda: pairs.ratios(shown, pi),
    }[form]()
    heatmap(
        f"Each pair's {_TITLES[form]} ({joint.method})",
        layout,
        values,
        centre={"difference": 0, "ratio": 1}.get(form),
        zeros=pairs.never_together(shown, pi),
        zero_name="Never together (πkl = 0)"
        if exact
        else "Never seen together, which need not mean zero",
    ).show(key, height)
    widgets.labelled(joint.method, _verdict(joint, zeros))


def _verdict(joint: sc.Probabilities, zeros: int) -> str:
    if joint.method == "simulated":
        unseen = f" {counted(zeros, 'pair')} never came up." * bool(zeros)
        return f"From {joint.reps:,} samples, with standard errors up to {text.figure(joint.standard_error.max(), 2)}.{unseen} {joint.reason}"
    if zeros:
        return f"{counted(zeros, 'pair')} can never be in a sample together, so no variance estimator is unbiased."
    return "Every pair of units that can be drawn can also be drawn together."
