"""The Probabilities tab: πk against its target, and πkl."""

import numpy as np

import sampling_core as sc
from sampling_core.numerics import pairs
from sampling_core.numerics.notation import counted

from .. import text
from ..charts.heatmaps import Layout, heatmap, off_diagonal
from ..charts.probabilities import against_target
from ..layout import output, widgets
from ..server.design_cache import CachedDesign
from ..server.time_limits import watched
from . import exports
from .state import Heatmap

_FORMS = {
    "joint": "Chance together",
    "difference": "πkl − πkπl",
    "ratio": "πkl / πkπl",
}
_TITLES = {
    "joint": "chance πkl",
    "difference": "chance minus that of independent draws, πkl − πkπl",
    "ratio": "chance over that of independent draws, πkl/(πkπl)",
}
_HEIGHT = "clamp(340px, 100vh - 300px, 640px)"


def show_charts(cached: CachedDesign) -> None:
    # Across strata the ratio is 1, so the blocks stand out.
    field = Heatmap.form.of("blocks", default="ratio") if cached.design.blocks else Heatmap.form
    left, right = output.columns([2, 3], gap="medium")
    with left, widgets.explained():
        show_inclusion(cached)
    with right, widgets.explained():
        with output.controls():
            form = widgets.switch("Show", field, _FORMS)
            by_size = widgets.toggle("Sort by size", Heatmap.by_size)
        _show_joint(cached, form, by_size=by_size)


def show(cached: CachedDesign) -> None:
    show_charts(cached)
    some = (
        "" if cached.has_matrix or not cached.has_some_pairs else "units=design.draw(rng=1).units"
    )
    code = f"{cached.code}\nprint(design.target, design.inclusion().values)\njoint = design.joint_inclusion({some})\nprint(joint.method, joint.values)"
    widgets.take_away(code, exports.probability_files(cached))


def show_inclusion(cached: CachedDesign) -> None:
    design = cached.design
    with watched():
        inclusion = cached.inclusion()
    if design.selection.repeats and (
        design.procedure.without_replacement or design.n > len(design.population)
    ):
        _show_hits(design, inclusion)
        return
    against_target(
        f"Each unit's chance πk ({inclusion.method})",
        design.population,
        inclusion.values,
        design.target,
        errors=inclusion.standard_error,
    ).show("inclusion", _HEIGHT)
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


def _show_hits(design: sc.Design, inclusion: sc.Probabilities) -> None:
    """With minimum replacement it is the hits, and not the πk, that follow the size."""
    names = ("Hits on average", f"Chance of at least one, πk ({inclusion.method})")
    figure = against_target(
        "Each unit's expected hits (exact)",
        design.population,
        design.expected_hits,
        inclusion.values,
        names,
    )
    figure.show("inclusion", _HEIGHT)
    top = int(design.expected_hits.argmax())
    widgets.labelled(
        "exact",
        f"The most is {text.figure(design.expected_hits[top])} hits, for {design.population.name(top)}. "
        "A hit weighs 1 over its unit's expected hits.",
    )


def _show_joint(cached: CachedDesign, form: str, *, by_size: bool) -> None:
    design = cached.design
    layout = Layout.of(design.population, by_size=by_size, blocks=design.blocks)
    in_part = cached.has_some_pairs and not cached.has_matrix
    with watched():
        joint = cached.joint_of(layout.units) if in_part else cached.joint()
        zeros = cached.once(("zeros", by_size), lambda: pairs.zero_count(joint.values))
    table = joint.values if in_part else joint.values[np.ix_(layout.units, layout.units)]
    shown, pi, exact = off_diagonal(table), np.diagonal(table), joint.method == "exact"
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
    ).show("joint", _HEIGHT)
    blocks = ""
    if design.clusters:
        blocks = "Units of one cluster, in a box, come or stay away together. "
    elif design.strata:
        blocks = "Each box is a stratum. Outside the boxes, draws are independent: πkl = πkπl. "
    widgets.labelled(
        joint.method,
        blocks + ("Among the units shown: " if in_part else "") + _verdict(joint, zeros),
    )


def _verdict(joint: sc.Probabilities, zeros: int) -> str:
    if joint.method == "simulated":
        unseen = f" {counted(zeros, 'pair')} never came up." if zeros else ""
        return f"From {joint.reps:,} samples, with standard errors up to {text.figure(joint.standard_error.max(), 2)}.{unseen} {joint.reason}"
    if zeros:
        return f"{counted(zeros, 'pair')} can never be in a sample together, so no variance estimator is unbiased."
    return "Every pair of units that can be drawn can also be drawn together."
