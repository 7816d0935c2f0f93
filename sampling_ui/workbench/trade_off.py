"""The tab of a design with strata or stages: move the sample about, and see the variance answer."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core.diagnostics.accuracy import Accuracy, Effort, accuracy
from sampling_core.planning import reallocation

from .. import text
from ..charts import strata as charts
from ..charts.figure import show_in_columns, thinned
from ..layout import widgets
from ..server.caches import studied
from ..server.design_cache import CachedDesign
from ..visit.state import State, current, remembered
from .state import TradeOff

_HEIGHT = "clamp(280px, 100vh - 390px, 560px)"
_TAKES = (1, 2, 3, 4, 6, 8, 12, 20)
_POINTS = 15
_MOST_STRATA_BUILT = 3_000


def show(cached: CachedDesign) -> None:
    if widgets.needs_y():
        return
    state, design = current(), cached.design
    if not design.selection.n:
        widgets.note("Nothing is left to chance in this design, so it has no variance.")
    elif not design.clusters:
        _between_strata(state, cached)
    else:
        _between_stages(state, cached)
    widgets.take_away(
        f"{cached.code}\nprint(design.allocation)\nprint(sc.simulate(design, reps=10_000, rng={state.seed}).summary())"
    )


def _split(cached: CachedDesign, **changes: Any) -> Accuracy | str:
    """Of the design with these changes, or why there is no such design."""
    spec = replace(cached.spec, **changes).in_force()

    def work() -> Accuracy | str:
        try:
            selection = sc.Design.of(spec, cached.source.population).selection
            selection.require_squarable()
            return accuracy(selection, effort=Effort.QUICK)
        except (sc.BadInput, sc.NotApplicable) as refusal:
            return str(refusal)

    return studied(("split", spec), work, cached.source)


def _usable(splits: dict[int, Accuracy | str], now: int, before: int) -> dict[int, Accuracy] | None:
    for split in (splits[before], splits[now]):
        if isinstance(split, str) or not math.isfinite(split.variance.value):
            widgets.warn(
                split
                if isinstance(split, str)
                else "This estimator's variance has no formula here. Monte Carlo shows it."
            )
            return None
    return {k: split for k, split in splits.items() if isinstance(split, Accuracy)}


def _verdict(split: Accuracy, as_designed: Accuracy, more: str) -> None:
    now, before = split.variance, as_designed.variance
    change = math.sqrt(now.value / before.value) - 1 if before.value else 0
    words = f"The standard error is {text.figure(now.root().value)}"
    if abs(change) > 5e-4:
        words += f", {abs(change):.1%} {'more' if change > 0 else 'less'} than as designed"
    method = "exact"
    if now.approximate or before.approximate:
        method = "approximate"
        more += " Hájek's formula stands in where πkl would be slow to find."
    widgets.labelled(method, f"{words}. {more}")


def _between_strata(state: State, cached: CachedDesign) -> None:
    design = cached.design
    assert design.strata and design.allocation  # noqa: PT018
    labels = design.strata.labels
    strata = design.strata.names
    shares = list(design.allocation.values())
    own = _split(cached)
    parts = own.parts if isinstance(own, Accuracy) else {}
    worst = max(range(len(labels)), key=lambda h: parts.get(strata[h], 0))
    left, middle, right = st.columns([2, 5, 2], vertical_alignment="bottom")
    with left:
        names = dict(enumerate(text.told_apart([text.short(label, 30) for label in labels])))
        stratum = widgets.select("Stratum", TradeOff.stratum.of(len(labels), default=worst), names)
    possible, before = reallocation.possible_shares(design, stratum), shares[stratum]
    with middle:
        field = TradeOff.share.of(stratum, *shares, default=before)
        now = widgets.slider(
            "Units to draw there; the other strata make up the difference",
            field,
            possible[0],
            possible[-1],
        )
    points = max(min(_POINTS, _MOST_STRATA_BUILT // len(labels)), 2)
    tried = {now, before, *(possible[k] for k in thinned(len(possible), points))}
    allocations = {share: reallocation.with_share(design, stratum, share) for share in tried}
    with right:
        st.button(
            "Use this allocation",
            disabled=now == before,
            on_click=state.restructure,
            kwargs={"allocation": allocations[now]},
        )
    found = {share: _split(cached, allocation=allocations[share]) for share in tried}
    if not (splits := _usable(found, now, before)):
        return
    variances = [np.array([splits[k].parts.get(name, 0) for name in strata]) for k in (now, before)]
    show_in_columns(
        [
            charts.by_stratum(
                "Units drawn", labels, np.array(allocations[now]), np.array(shares), stratum
            ),
            charts.by_stratum("Variance", labels, variances[0], variances[1], stratum),
            charts.total_curve(
                f"Units drawn in stratum {text.plotly(text.short(labels[stratum]))}",
                splits,
                now,
                before,
            ),
        ],
        "trade-off",
        _HEIGHT,
    )
    part = variances[0][stratum] / (splits[now].variance.value or 1)
    _verdict(
        splits[now],
        splits[before],
        f"Stratum {labels[stratum]} has {now / design.n:.0%} of the sample and makes {part:.0%} of the variance.",
    )


def _between_stages(state: State, cached: CachedDesign) -> None:
    design, rule, before = cached.design, cached.spec.allocation, cached.spec.per_cluster
    assert design.clusters is not None
    units, largest = design.n * before, design.clusters.totals().max()
    clusters = {
        m: round(units / m)
        for m in sorted({before, *(m for m in _TAKES if m <= min(largest, units / 2))})
    }

    def changes(m: int) -> dict[str, Any]:
        """Given numbers for each stratum hold for one n only."""
        return {
            "per_cluster": m,
            "allocation": rule if m == before or isinstance(rule, str) else None,
        }

    found = {m: _split(cached, n=n, **changes(m)) for m, n in clusters.items()}
    if not (splits := _usable(found, before, before)):
        return
    left, right = st.columns([7, 2], vertical_alignment="bottom")
    now = before
    if len(splits) > 1:
        now = left.select_slider(
            f"About {units:,} units, as clusters × units in each",
            list(splits),
            format_func=lambda m: f"{clusters[m]} × {m}",
            **remembered(
                TradeOff.take.of(design.n, before, default=before, valid=splits.__contains__)
            ),
        )

    def use() -> None:
        state.n = clusters[now]
        state.restructure(**changes(now))

    right.button("Use these numbers", disabled=now == before, on_click=use)
    weights, hits, factor = reallocation.weights_of(design)
    show_in_columns(
        [charts.by_stage(splits, clusters, now), charts.weights(weights, hits)],
        "trade-off",
        _HEIGHT,
        [3, 2],
    )
    between = splits[now].parts.get("between clusters", 0) / (splits[now].variance.value or 1)
    _verdict(
        splits[now],
        splits[before],
        f"{between:.0%} of the variance comes from which clusters are drawn.",
    )
    widgets.labelled(
        "exact",
        "As designed, the sample is self-weighting: every unit has the same weight."
        if factor < 1 + 1e-9
        else f"As designed, the weights run from {text.figure(weights.min(), 3)} to {text.figure(weights.max(), 3)}, "
        f"and Kish's factor for uneven weights is {text.figure(factor, 3)}. They are equal if clusters are drawn by their true numbers of units, and none is taken whole or for certain.",
    )
