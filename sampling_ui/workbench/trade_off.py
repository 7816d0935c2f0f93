"""The tab of a design with strata or stages: move the sample about, and see the variance answer."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core.designs.stratified import Stratified
from sampling_core.planning import trade_offs
from sampling_core.planning.trade_offs import Split

from .. import text
from ..charts import strata as charts
from ..charts.figure import Figure, thinned
from ..layout import widgets
from ..server.caches import studied
from ..server.design_cache import CachedDesign
from ..visit.state import State, current, remembered
from ..visit.structure import Structure

_HEIGHT = "clamp(280px, 100vh - 390px, 560px)"
_TAKES = (1, 2, 3, 4, 6, 8, 12, 20)
_POINTS, _MOST_STRATA_BUILT = 15, 3_000


def show(cached: CachedDesign) -> None:
    if widgets.needs_y():
        return
    state, design = current(), cached.design
    if not design.selection.n:
        widgets.note("Nothing is left to chance in this design, so it has no variance.")
    elif isinstance(design, Stratified):
        _between_strata(state, design)
    else:
        _between_stages(state, design)
    widgets.take_away(
        f"{cached.code}\nprint(design.allocation)\nprint(sc.simulate(design, reps=10_000, rng={state.seed}).summary())"
    )


def _split(state: State, structure: Structure, n: int) -> Split | str:
    """Or why there is no such design."""
    procedure = state.procedure(state.page)
    options = {
        name: value
        for name, value in state.options.get(procedure.key, {}).items()
        if value is not None
    }

    def work() -> Split | str:
        try:
            return trade_offs.split_of(
                structure.design(procedure, state.source.population, n, options)
            )
        except (sc.BadInput, sc.NotApplicable) as refusal:
            return str(refusal)

    return studied(
        ("split", procedure.key, tuple(options.items()), structure, n), work, state.source
    )


def _usable(splits: dict[int, Split | str], now: int, before: int) -> dict[int, Split] | None:
    for split in (splits[before], splits[now]):
        if isinstance(split, str) or not math.isfinite(split.total):
            widgets.warn(
                split
                if isinstance(split, str)
                else "This estimator's variance has no formula here. Monte Carlo shows it."
            )
            return None
    return {k: split for k, split in splits.items() if isinstance(split, Split)}


def _show(figures: Iterable[Figure], widths: list[int]) -> None:
    for place, (column, figure) in enumerate(zip(st.columns(widths), figures, strict=True)):
        with column:
            figure.show(f"trade-off {place}", _HEIGHT)


def _verdict(now: Split, before: Split, more: str) -> None:
    change = math.sqrt(now.total / before.total) - 1 if before.total else 0
    against = f", {abs(change):.1%} {'more' if change > 0 else 'less'} than as designed" * (
        abs(change) > 5e-4
    )
    widgets.labelled(
        "exact" if now.exact and before.exact else "approximate",
        f"The standard error is {text.figure(math.sqrt(now.total))}{against}. {more}"
        + " Hájek's formula stands in where πkl would be slow to find."
        * (not (now.exact and before.exact)),
    )


def _between_strata(state: State, design: Stratified) -> None:
    labels, shares = design.groups.labels, [part.n for part in design.parts]
    own = _split(state, state.structure, design.n)
    parts = own.parts if isinstance(own, Split) else {}
    worst = max(range(len(labels)), key=lambda h: parts.get(design.names[h], 0))
    left, middle, right = st.columns([2, 5, 2], vertical_alignment="bottom")
    with left:
        names = dict(enumerate(text.told_apart([text.short(label, 30) for label in labels])))
        stratum = widgets.select(
            "Stratum", f"moved stratum {len(labels)}", names, worst, link="stratum"
        )
    possible, before = trade_offs.possible_shares(design, stratum), shares[stratum]
    with middle:
        key = f"share {stratum} {hash(tuple(shares))}"
        now = widgets.slider(
            "Units to draw there; the other strata make up the difference",
            key,
            possible[0],
            possible[-1],
            before,
            link="share",
        )
    points = max(min(_POINTS, _MOST_STRATA_BUILT // len(labels)), 2)
    tried = {now, before, *(possible[k] for k in thinned(len(possible), points))}
    allocations = {share: trade_offs.with_share(design, stratum, share) for share in tried}
    with right:
        st.button(
            "Use this allocation",
            disabled=now == before,
            on_click=state.restructure,
            kwargs={"allocation": allocations[now]},
        )
    found = {
        share: _split(state, replace(state.structure, allocation=allocations[share]), design.n)
        for share in tried
    }
    if not (splits := _usable(found, now, before)):
        return
    variances = [
        np.array([splits[k].parts.get(name, 0) for name in design.names]) for k in (now, before)
    ]
    _show(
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
        [1, 1, 1],
    )
    part = variances[0][stratum] / (splits[now].total or 1)
    _verdict(
        splits[now],
        splits[before],
        f"Stratum {labels[stratum]} has {now / design.n:.0%} of the sample and makes {part:.0%} of the variance.",
    )


def _between_stages(state: State, design: sc.Design) -> None:
    structure, before = state.structure, state.structure.per_cluster
    assert design.clusters is not None
    units, largest = design.n * before, design.clusters.totals().max()
    clusters = {
        m: round(units / m)
        for m in sorted({before, *(m for m in _TAKES if m <= min(largest, units / 2))})
    }

    def changed(m: int) -> Structure:
        keeps = m == before or isinstance(structure.allocation, str)
        return replace(structure, per_cluster=m, allocation=structure.allocation if keeps else "")

    found = {m: _split(state, changed(m), n) for m, n in clusters.items()}
    if not (splits := _usable(found, before, before)):
        return
    left, right = st.columns([7, 2], vertical_alignment="bottom")
    now = before
    if len(splits) > 1:
        now = left.select_slider(
            f"About {units:,} units, as clusters × units in each",
            list(splits),
            format_func=lambda m: f"{clusters[m]} × {m}",
            **remembered(f"take {design.n} {before}", before, splits.__contains__, ("take", int)),
        )

    def use() -> None:
        state.structure, state.n = changed(now), clusters[now]
        state.restart()

    right.button("Use these numbers", disabled=now == before, on_click=use)
    weights, hits, factor = trade_offs.weights_of(design)
    _show([charts.by_stage(splits, clusters, now), charts.weights(weights, hits)], [3, 2])
    between = splits[now].parts["between clusters"] / (splits[now].total or 1)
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
