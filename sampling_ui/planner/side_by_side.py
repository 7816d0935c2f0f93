"""The strategies side by side: a chart, and the full table on demand."""

import math
from collections.abc import Iterator, Mapping
from functools import partial

import streamlit as st

import sampling_core as sc
from sampling_core.errors import OutOfTime
from sampling_core.numerics.measure import Measure
from sampling_core.planning import comparison
from sampling_core.planning.comparison import Assessed
from sampling_core.planning.strategies import NAMES, SRS

from .. import text
from ..charts import strategies as charts
from ..layout import widgets
from ..server.caches import studied
from ..text import LEGEND, written
from ..visit.sources import Source
from ..visit.state import State
from .advice import TOO_SLOW, show_caveats

_MEASURES = {
    "gap": "Largest gap from target πk",
    "variance": "Variance",
    "design_effect": "Design effect",
    "bias": "Bias",
    "coverage": "Coverage",
    "syg_instability": "SYG SD/mean",
    "entropy": "Entropy",
    "size_sd": "SD of sample size",
}


def show(state: State, chosen: list[str]) -> None:
    assessed, refused = assess_all(state.source, state.n, chosen, state.seed)
    ranks = comparison.ranks(assessed)
    order = sorted(assessed, key=lambda strategy: (ranks[strategy], NAMES[strategy]))
    rows = {NAMES[strategy]: assessed[strategy] for strategy in order}
    if rows:
        height = max(min(34 * len(rows), 1_400) + 130, 240)
        left, right = st.columns([3, 2])
        with left:
            charts.precision(rows).show("precision", height)
        with right:
            charts.coverage(rows).show("coverage", height)
    simulated = ""
    if any(row.design_effect.method == "simulated" for row in rows.values()):
        simulated = (
            "One with ± is simulated, and the ± says how far the simulation is typically off. "
        )
    widgets.note(
        "A design effect of 0.25 means a quarter of the variance of simple random sampling, and so half its margin of error. "
        f"≈ marks one that is approximate. {simulated}"
        "Coverage is the share of 95% intervals that hold the true total; it is simulated, except on very small populations. "
        "⚠ points to a warning below. The top design may owe its place to luck: for our advice, open “Which should I use?”."
    )
    with widgets.on_demand("All the figures, as a table", "figures") as wanted:
        if wanted:
            _table(assessed, ranks, order)
    show_caveats({name: row.caveats for name, row in rows.items()})
    if refused:
        st.subheader("These are left out")
        widgets.table(
            [], ([NAMES[strategy], reason] for strategy, reason in refused.items()), "lab-words"
        )
    parts = (strategy.partition(":") for strategy in assessed or [SRS])
    calls = [(key, [estimator] if estimator else None) for key, _, estimator in parts]
    code = state.source.script(
        f"for key, estimators in {calls}:\n    design = sc.design(key, population, n={state.n})\n"
        f"    result = sc.simulate(design, reps={comparison.reps_for(state.source.population)}, rng={state.seed}, estimators=estimators)\n"
        "    print(key, result.summary()[['exact_design_effect', 'design_effect', 'coverage']])"
    )
    widgets.take_away(code, {"Comparison": lambda: _rows(assessed)})


def assess_all(
    source: Source, n: int, strategies: list[str], seed: int
) -> tuple[dict[str, Assessed], dict[str, str]]:
    assessed, refused, slot = {}, {}, st.empty()
    for done, strategy in enumerate(strategies):
        slot.progress(done / len(strategies), text.markdown(f"Assessing {NAMES[strategy]}…"))
        try:
            assessed[strategy] = studied(
                ("assess", strategy, n, seed),
                partial(
                    comparison.assess,
                    source.population,
                    n,
                    strategy,
                    comparison.reps_for(source.population),
                    seed,
                ),
                source,
            )
        except (sc.NotApplicable, sc.TooLarge) as refusal:
            refused[strategy] = str(refusal)
        except OutOfTime:
            refused[strategy] = TOO_SLOW
        finally:
            slot.empty()
    return assessed, refused


def _stacked(measure: Measure, scale: float = 1) -> widgets.Html:
    value, _, error = written(measure, scale, 3).partition(" ± ")
    return widgets.Html(value + (f"<br><small>± {error}</small>" if error else ""))


def _table(assessed: Mapping[str, Assessed], ranks: Mapping[str, int], order: list[str]) -> None:
    rows = []
    for strategy in order:
        row, shared = assessed[strategy], list(ranks.values()).count(ranks[strategy]) > 1
        name = widgets.Html(
            f"{text.html(NAMES[row.procedure.key])}<br><small>{text.html(row.estimator)}</small>"
        )
        figures = [
            _stacked(row.gap),
            _stacked(row.variance),
            _stacked(row.design_effect),
            _stacked(row.bias),
            _stacked(row.coverage, 100),
        ]
        zeros = "unknown" if row.zero_pairs is None else f"{row.zero_pairs:,}"
        rotation = widgets.Html(
            f'<small class="lab-wrap">{text.html(row.procedure.rotation or "redrawing only")}</small>'
        )
        rows.append(
            [
                name,
                f"{ranks[strategy]}=" if shared else str(ranks[strategy]),
                *figures,
                zeros,
                row.syg_negative.replace("does not apply", "–"),
                _stacked(row.syg_instability),
                _stacked(row.entropy),
                _stacked(row.size_sd),
                rotation,
            ]
        )
    header = [
        "Strategy",
        "Rank",
        "Largest miss of a target πk",
        "Variance",
        "Design effect",
        "Bias",
        "Coverage, %",
        "Pairs that never meet",
        "Can the variance estimate be negative?",
        "Its spread over its mean",
        "Randomness (entropy)",
        "Spread of the sample size",
        "Rotates by",
    ]
    widgets.table(header, rows, "lab-compact lab-tall")
    widgets.note(
        f"{LEGEND} The rank is by mean squared error, and is shared within 1%. "
        "The design effect is the variance over that of simple random sampling. The two columns on the variance estimate are for that of Sen, Yates and Grundy. "
        "Entropy, in nats, is larger the more evenly a design spreads over samples. A dash marks what does not apply or cannot be computed."
    )


def _error_or_method(measure: Measure) -> float | str | None:
    if math.isnan(measure.value):
        return None
    return measure.method if measure.error is None else float(measure.error)


def _rows(assessed: Mapping[str, Assessed]) -> Iterator[list[object]]:
    ranks = comparison.ranks(assessed)
    measures = [
        title + suffix
        for title in _MEASURES.values()
        for suffix in ("", ": standard error, or exact")
    ]
    yield [
        "Procedure",
        "Estimator",
        "Variance estimator",
        "Rank",
        *measures,
        "Zero pairs",
        "SYG can be negative",
        "Rotation",
        "Warnings",
    ]
    for strategy, row in assessed.items():
        found: list[Measure] = [getattr(row, field) for field in _MEASURES]
        cells = [cell for m in found for cell in (float(m.value), _error_or_method(m))]
        yield [
            row.procedure.title,
            row.estimator,
            row.variance_estimator,
            ranks[strategy],
            *cells,
            row.zero_pairs,
            row.syg_negative,
            row.procedure.rotation,
            " ".join(row.caveats),
        ]
