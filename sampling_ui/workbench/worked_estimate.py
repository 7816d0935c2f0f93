"""A finished sample's estimate: the choice of estimators, its figures and its warnings."""

from collections.abc import Callable, Hashable

import streamlit as st

import sampling_core as sc
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from sampling_core.estimators.variances.catalogue import VARIANCES
from sampling_core.numerics.notation import counted

from .. import text
from ..layout import widgets
from ..server.caches import latest
from ..server.design_cache import CachedDesign
from ..server.time_limits import watched
from ..visit.fields import Field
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


def take_away(
    cached: CachedDesign, sample: sc.Sample, arguments: str, first: Callable[[], None] | None = None
) -> None:
    code = (
        f"{cached.code}\nsample = design.draw({arguments})\nprint(sample.units)  # positions from 0"
    )
    note = f"{exports.WHICH_WEIGHT} The columns “method” and “standard error” say how exact the inclusion probability is."
    widgets.take_away(code, exports.sample_files(cached, sample, wanted(cached)), note, first)


def chosen(cached: CachedDesign) -> tuple[str, Field[str]]:
    """The estimator's key, and the field that holds its variance estimator's."""
    key = cached.estimator(wanted(cached))
    variances = offered(cached)[key]
    return key, Steps.variance.of(cached.design.procedure.key, *variances, default=variances[0])


def of(
    cached: CachedDesign, sample: sc.Sample, sample_key: Hashable
) -> tuple[sc.Estimate, Hashable]:
    """With the estimators that the visitor chose. Also a key that tells its steps from any others."""
    state, (estimator, field) = current(), chosen(cached)
    key = (sample_key, estimator, state[field])

    def work() -> sc.Estimate:
        found = cached.design.estimate(sample, estimator, variance=state[field], rng=state.seed)
        _ = found.steps  # within the time limit
        return found

    return latest(state, Steps.estimate, key, work, heavy=False), key


def show(cached: CachedDesign, estimate: sc.Estimate | None, *, with_truth: bool) -> None:
    # The lists stand beside the heading, so that a warning is in sight under the steps.
    top = widgets.row("bottom")
    top.header("The estimate of the total", width="content")
    if widgets.needs_y() or estimate is None:
        return
    design, pairs, (key, field) = cached.design, offered(cached), chosen(cached)

    def store(estimator: str) -> None:
        # The link to the planner names it, and so the page is stale.
        current().estimators[design.procedure.key], current().stale = estimator, True

    with top:
        # The course's ratio estimator has weights, so the one that has none says so.
        names = {
            one: ESTIMATORS[one].name + (", without weights" if ESTIMATORS[one].unweighted else "")
            for one in pairs
        }
        widgets.choose("Estimator", names, f"estimator {list(pairs)}", key, store, width=260)
        names = {one: VARIANCES[one].name for one in pairs[key]}
        widgets.select("Variance estimator", field, names, width=260)
    for warning in estimate.warnings:
        widgets.warn(warning)
    widgets.headline(figures(design, estimate, with_truth=with_truth))
    with widgets.on_demand("Every unit's term, and the estimator's formula", "terms") as is_open:
        if is_open:
            _every_term(design, estimate)


def figures(design: sc.Design, estimate: sc.Estimate, *, with_truth: bool) -> dict[str, str]:
    truth = text.figure(design.selection.true_total, 6) if with_truth else "At the last step"
    low, high = estimate.interval()
    freedom = f", {counted(estimate.degrees_of_freedom, 'degree')} of freedom"
    return {
        "Estimate": text.figure(estimate.total, 6),
        "True total": truth,
        "Variance estimate": text.figure(estimate.variance),
        f"95% t interval{freedom if low <= high else ''}": text.interval(low, high),
    }


def _every_term(design: sc.Design, estimate: sc.Estimate) -> None:
    estimator, y = ESTIMATORS[estimate.estimator], design.selection.population_y
    certain = len(design.selection.certain)
    rows = [
        [
            design.population.label(unit) + (" (take-all)" if k < certain else ""),
            text.figure(y[unit], 6),
            f"× {text.figure(term / y[unit])}" if y[unit] and not estimator.weights else "",
            text.figure(term, 6),
        ]
        for k, (unit, term) in enumerate(
            zip(estimate.units[:_MOST_ROWS], estimate.terms, strict=False)
        )
    ]
    if (more := len(estimate.units) - _MOST_ROWS) > 0:
        rows.append([f"{more:,} more", "", "", text.figure(estimate.terms[_MOST_ROWS:].sum(), 6)])
    terms, formula = st.columns([2, 3])
    with terms:
        summed = ["Sum", "", "", text.figure(estimate.total, 6)]
        widgets.table(["Unit", "y", "Weight", "Term t"], [*rows, summed])
    with formula:
        lead = r"\sum_{\text{take-all}} y_k + " if certain else ""
        st.latex(rf"\hat Y = {lead}{estimator.formula}")
        legend = estimator.legend
        if certain:
            legend += " Take-all units are added as they are: inside the formulas, n, P and Ŷ leave them out."
        if legend:
            widgets.note(legend)
