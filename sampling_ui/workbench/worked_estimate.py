"""A finished sample's estimate, term by term."""

import math

import streamlit as st

import sampling_core as sc
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from sampling_core.estimators.variances.catalogue import VARIANCES
from sampling_core.numerics.notation import first_of, signed_tex, tex

from .. import text
from ..layout import widgets
from ..server.design_cache import CachedDesign
from ..server.time_limits import watched
from ..visit.state import current
from . import exports
from .state import Steps

_MOST_ROWS = 200


def offered(cached: CachedDesign) -> dict[str, list[str]]:
    """Each valid estimator's key, with the keys of the variance estimators that can go with it."""
    setting = cached.design.selection
    with watched():
        return cached.once(
            "offered",
            lambda: {
                e.key: [v.key for v in setting.valid_variances(e)]
                for e in setting.valid_estimators()
            },
        )


def wanted(cached: CachedDesign) -> str:
    """The estimator that the visitor, or the advice, chose for this procedure, if any."""
    return current().estimators.get(cached.design.procedure.key, "")


def take_away(cached: CachedDesign, sample: sc.Sample, arguments: str) -> None:
    code = (
        f"{cached.code}\nsample = design.draw({arguments})\nprint(sample.units)  # positions from 0"
    )
    note = f"{exports.WHICH_WEIGHT} The columns method and standard error describe the inclusion probability."
    widgets.take_away(code, exports.sample_files(cached, sample, wanted(cached)), note)


def show(cached: CachedDesign, sample: sc.Sample, seed: int) -> None:
    st.header("The estimate of the total")
    if widgets.needs_y():
        return
    design, pairs = cached.design, offered(cached)
    with widgets.row("top"):
        chosen, procedure = current().estimators, design.procedure.key
        key, names = cached.estimator(wanted(cached)), {one: ESTIMATORS[one].name for one in pairs}

        def store(estimator: str) -> None:
            chosen[procedure], current().stale = estimator, True  # the link to the planner names it

        widgets.choose("Estimator", names, f"estimator {list(pairs)}", key, store, width=260)
        variance = widgets.select(
            "Variance estimator",
            Steps.variance.of(procedure, *pairs[key]),
            {key: VARIANCES[key].name for key in pairs[key]},
            width=260,
        )
    with watched():
        estimate = design.estimate(sample, key, variance=variance, rng=seed)
    low, high = estimate.interval()
    widgets.headline(
        {
            "Estimate": text.figure(estimate.total, 6),
            "True total": text.figure(design.selection.true_total, 6),
            "Variance estimate": text.figure(estimate.variance),
            f"95% t interval, {estimate.degrees_of_freedom} degrees of freedom": text.interval(
                low, high
            ),
        }
    )
    for warning in estimate.warnings:
        widgets.warn(warning)
    terms, formulas = st.columns([2, 3])
    with terms:
        y = design.selection.population_y
        label = design.population.label
        certain = len(design.selection.certain)
        rows = [
            [
                label(unit) + (" (take-all)" if k < certain else ""),
                text.figure(y[unit], 6),
                f"× {text.figure(term / y[unit])}"
                if y[unit] and not ESTIMATORS[key].weights
                else "",
                text.figure(term, 6),
            ]
            for k, (unit, term) in enumerate(
                zip(estimate.units[:_MOST_ROWS], estimate.terms, strict=False)
            )
        ]
        if (more := len(estimate.units) - _MOST_ROWS) > 0:
            rows.append(
                [f"{more:,} more", "", "", text.figure(estimate.terms[_MOST_ROWS:].sum(), 6)]
            )
        widgets.table(
            ["Unit", "y", "Weight", "Term t"],
            [*rows, ["Sum", "", "", text.figure(estimate.total, 6)]],
        )
    with formulas:
        if math.isfinite(estimate.total):
            shown = first_of(estimate.terms, 4, " + ", signed_tex)
            lead = r"\sum_{\text{take-all}} y_k + " if certain else ""
            st.latex(
                rf"\hat Y = {lead}{ESTIMATORS[key].formula} = {shown or 0} = {tex(estimate.total, 6)}"
            )
        if math.isfinite(estimate.variance):
            st.latex(rf"\hat V = {VARIANCES[variance].formula} = {tex(estimate.variance)}")
        if low <= high and estimate.variance:
            quantile = (high - low) / 2 / estimate.variance**0.5
            st.latex(
                rf"\hat Y \pm t_{{0.975}}\sqrt{{\hat V}} = {tex(estimate.total, 6)} \pm {tex(quantile)} \times {tex(estimate.variance**0.5)}"
            )
        legend = ESTIMATORS[key].legend
        if certain:
            legend += " Take-all units are added as they are: inside the formulas, n, P and Ŷ leave them out."
        if legend:
            widgets.note(legend)
