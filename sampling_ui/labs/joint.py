"""The laboratory for Knottnerus (2011)."""

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core.designs.specification import DesignSpec
from sampling_core.laws.joint_approximations import APPROXIMATIONS
from sampling_core.studies import knottnerus

from .. import text
from ..charts import colours
from ..charts.figure import Figure
from ..charts.heatmaps import Layout, heatmap
from ..layout import widgets
from ..server.caches import studied
from ..server.design_cache import CachedDesign
from ..server.time_limits import watched
from ..text import written
from ..visit.state import State, remembered
from .population import lab_population
from .state import Joint


def show(state: State) -> None:
    view = widgets.views(
        "Approximating πkl",
        {
            "fit": "Eight approximations",
            "groups": "Where a formula fails",
            "sweep": "Small to large samples",
        },
    )
    {"fit": _fit, "groups": _groups, "sweep": _sweep}[view](state)


def _fit(state: State) -> None:
    source, n = lab_population(state, least=4, most=1_000)
    if source.population.y is None and widgets.needs_y():
        return
    with widgets.row("top"):
        designs = {
            p.key: p.title for p in sc.procedures() if p.fixed_size and p.without_replacement
        }
        key = widgets.select("Design", Joint.design, designs, width=320)
        method = widgets.select(
            "Approximation on the map",
            Joint.approximation,
            {name: f"{a.name}: {a.source}" for name, a in APPROXIMATIONS.items()},
            width=360,
        )
    with watched():
        cached = CachedDesign(source, DesignSpec(key, n))
        joint = cached.joint()
    found = studied(
        ("knottnerus", key, n, state.seed),
        lambda: knottnerus.assess(cached.design, joint, state.seed),
        source,
    )
    picture, numbers = st.columns([5, 6], gap="medium")
    with numbers:
        true = (written(found.variance), written(found.autocorrelation))
        rows = [[f"The design ({joint.method})", "", "", *true]]
        for name, fit in found.fits.items():
            error = text.percent(fit.error, 2) + (" *" if fit.within_noise else "")
            figures = map(text.figure, (fit.variance, fit.autocorrelation))
            rows.append(
                [APPROXIMATIONS[name].name, error, text.percent(fit.row_error, 2), *figures]
            )
        rows += [
            ["Correlation by Hartley-Rao (12)", "", "", "", text.figure(found.rho_12)],
            ["Correlation by Hájek (15)", "", "", "", text.figure(found.rho_15)],
        ]
        widgets.table(
            ["πkl from", "Typical error", "Error in a row's sum", "Variance", "Correlation"],
            rows,
            "lab-compact",
        )
        widgets.labelled(
            "approximate",
            "All rows but the first. The error is relative to πkπl. The correlation is between y/size of two units in the same sample.",
        )
        if joint.reps:
            widgets.warn(
                f"This design's πkl are simulated, and noise alone gives a typical error of {text.percent(found.noise, 2)}. In the rows marked *, "
                "the noise exceeds the difference being shown"
                + (", and so it does on the map." if found.fits[method].within_noise else ".")
            )
    with picture:
        layout = Layout.of(source.population, most=150)
        heatmap(
            "The approximation's error for each pair, over πkπl",
            layout,
            layout.cut(knottnerus.relative_errors(joint.values, method)),
            centre=0,
        ).show("errors", 440)
    widgets.take_away(
        f"{cached.code}\napproximate = sc.approximate_joint(design.inclusion().values, {method!r})\nprint(approximate - design.joint_inclusion().values)"
    )


def _groups(state: State) -> None:
    widgets.paragraph(
        "Half of the units have π = 1, and the other half π = ½. The first half cannot add to the variance, whatever its y. "
        "Hájek's formula (14) knows this; Hartley and Rao's (13) does not."
    )
    left, right = st.columns(2)
    with left:
        ratio = widgets.slider(
            "Mean y of the first half, over that of the second", Joint.ratio, 0.5, 4.0, 0.1
        )
    with right:
        N = widgets.slider("Population size N", Joint.N, 8, 200, 4)
    ratios, now = np.linspace(0.5, 4, 36), knottnerus.variances(knottnerus.two_groups(N, ratio))
    widgets.headline(
        {
            "True variance (exact)": text.figure(now.true),
            "By Hájek's formula": text.figure(now.hajek),
            "By Hartley and Rao's": text.figure(now.hartley_rao),
        }
    )
    found = studied(
        ("groups", N), lambda: [knottnerus.variances(knottnerus.two_groups(N, r)) for r in ratios]
    )
    figure = _against_truth("Ratio of the means", ratios.tolist(), found)
    figure.rule("x", ratio, colour=colours.OUT_OF_PLAY, dash="dot").show("groups", 340)
    widgets.take_away(
        f"y = 10 + np.linspace(-3, 3, {N // 2})\n"
        f"population = sc.Population(np.repeat([2, 1], {N // 2}), np.append({ratio} * y, y))\n"
        f"design = sc.design('srs', population, n={3 * N // 4}, take_all=True)\n{_three_variances(with_take_all=True)}"
    )


def _sweep(state: State) -> None:
    source, _ = lab_population(state, most=1_000)
    if source.population.y is None and widgets.needs_y():
        return
    widgets.paragraph(
        "Hartley and Rao's formula assumes that n/N is small. Hájek's needs only that many units are neither nearly certain nor nearly impossible. The truth here is the exact variance of Rao-Sampford sampling."
    )
    kept = st.toggle(
        "Keep the take-all units in the formulas, as the paper does",
        **remembered(Joint.keep_take_all),
    )
    found = studied(
        ("sweep", kept), lambda: knottnerus.sweep(source.population, with_take_all=kept), source
    )
    _against_truth("Sampling fraction n/N", list(found), list(found.values())).show("sweep", 420)
    n = max(source.population.with_a_size // 2, 1)
    widgets.take_away(
        source.script(
            f"design = sc.design('rao-sampford', population, n={n})  # one point of the curves\n{_three_variances(with_take_all=kept)}"
        )
    )


def _three_variances(*, with_take_all: bool) -> str:
    kept = "design.target > 0" if with_take_all else "(design.target > 0) & (design.target < 1)"
    return (
        f"kept = {kept}\npi, y = design.target[kept], population.y[kept]\nn = pi.sum()\n"
        "print('True', sc.simulate(design, reps=2).summary()['exact_sd'].item() ** 2)\n"
        "print('Hájek', design.approximate_variance('hajek'))\n"
        "print('Hartley-Rao', (pi * (1 - (n - 1) / n * pi)) @ (y / pi - y.sum() / n) ** 2)"
    )


def _against_truth(axis: str, x: list[float], found: list[knottnerus.Variances]) -> Figure:
    true, hartley_rao, hajek = np.array(found).T
    true = np.where(true > 0, true, np.nan)
    figure = Figure("Approximate variance over the true one", axis)
    figure.series(1, "Hartley-Rao (13)", x, hartley_rao / true, marked=True)
    figure.series(0, "Hájek (14)", x, hajek / true, marked=True)
    return figure.rule("y", 1, "Exactly right").log("y")
