"""The Compare page: strategies side by side, and a recommendation."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import streamlit as st

import sampling_core as sc
from sampling_core.catalogue import find
from sampling_core.estimators.totals import ESTIMATORS
from sampling_core.numerics.pairs import never_together
from sampling_core.planning import comparison, precision
from sampling_core.planning.comparison import Assessed
from sampling_core.planning.remedies import caveats_of
from sampling_core.planning.strategies import NAMES, SHORTLIST, Strategy
from sampling_core.simulation.measure import Measure

from .. import text
from ..charts.curves import curve
from ..charts.figure import Figure
from ..charts.heatmaps import Layout, heatmap
from ..layout import widgets
from ..server.caches import studied
from ..server.design_cache import cached_design
from ..server.time_limits import watched
from ..site_map import PAGE_OF_FAMILY, script
from ..text import LEGEND, written
from ..visit.sources import Source, study_code
from ..visit.state import State, current, remembered

_MOST_CURVES = 8
_NEEDS = {
    "fixed-size": "The sample size must be fixed",
    "unbiased-variance": "The variance estimate must be unbiased",
    "repeated": "The survey is repeated",
    "by-hand": "The sample is drawn by hand",
}
_MEASURES = {
    "gap": "Largest gap from target πk",
    "variance": "Variance",
    "design_effect": "Design effect",
    "bias": "Bias",
    "coverage": "Coverage",
    "syg_instability": "SYG SD/mean",
    "entropy": "Entropy",
    "size_spread": "SD of sample size",
}


def reps_for(source: Source) -> int:
    return 4_000 if len(source.population) <= 5_000 else 1_000


def show(state: State) -> None:
    st.title("Compare designs")
    view = widgets.views(
        {
            "table": "Side by side",
            "advice": "Which should I use?",
            "precision": "Precision against n",
            "pairs": "Two πkl maps",
        }
    )
    if view == "pairs":
        _pairs(state)
        return
    if widgets.needs_y():
        return
    with st.expander(
        f"Choose the strategies ({len(state.choices.get('strategies', SHORTLIST))} now)"
    ):
        chosen = st.multiselect(
            "A strategy is a procedure with its own estimator, or with another",
            list(NAMES),
            format_func=NAMES.__getitem__,
            **remembered("strategies", list(SHORTLIST)),
        )
    if view == "precision":
        _precision(state, chosen)
        return
    if view == "advice":
        needs = advice(state.source, state.n, chosen)
        own = f", strategies={chosen}" * (tuple(chosen) != SHORTLIST)
        widgets.take_away(
            f"import sampling_core as sc\n\n{state.source.code}\nadvice = sc.advise(population, n={state.n}, needs={needs}{own})\n"
            "print(advice.design, advice.estimator, advice.design_effect, *advice.reasons, sep='\\n')"
        )
        return
    assessed, refused = assess_all(state.source, state.n, chosen, state.seed)
    side_by_side(assessed)
    if refused:
        st.subheader("These do not apply")
        widgets.table(
            [], ([NAMES[strategy], reason] for strategy, reason in refused.items()), "lab-words"
        )
    call = f"assess(population, {state.n}, {next(iter(assessed), 'srs')!r}, reps={reps_for(state.source)}, seed={state.seed})"
    widgets.take_away(
        study_code(state.source, "comparison", call, "planning"),
        {"Comparison": lambda: _rows(assessed)},
    )


def assess_all(
    source: Source, n: int, strategies: list[str], seed: int
) -> tuple[dict[str, Assessed], dict[str, str]]:
    assessed, refused, slot = {}, {}, st.empty()
    for done, strategy in enumerate(strategies):
        slot.progress(done / len(strategies), text.markdown(f"Assessing {NAMES[strategy]}…"))
        try:
            assessed[strategy] = studied(
                ("assess", strategy, n, seed),
                partial(comparison.assess, source.population, n, strategy, reps_for(source), seed),
                source,
            )
        except (sc.NotApplicable, sc.TooLarge) as refusal:
            refused[strategy] = str(refusal)
        finally:
            slot.empty()
    return assessed, refused


def _stacked(measure: Measure, scale: float = 1) -> widgets.Html:
    value, _, error = written(measure, scale, 3).partition(" ± ")
    return widgets.Html(value + f"<br><small>± {error}</small>" * bool(error))


def side_by_side(assessed: Mapping[str, Assessed]) -> None:
    ranks, rows = comparison.ranks(assessed), []
    for strategy in sorted(assessed, key=lambda strategy: (ranks[strategy], NAMES[strategy])):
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
                f"{ranks[strategy]}{'=' * shared}",
                *figures,
                zeros,
                row.syg_negative.replace("does not apply", "–"),
                _stacked(row.syg_instability),
                _stacked(row.entropy),
                _stacked(row.size_spread),
                rotation,
            ]
        )
    header = [
        "Strategy",
        "Rank",
        "Largest πk gap",
        "Variance",
        "Design effect",
        "Bias",
        "Coverage, %",
        "Zero pairs",
        "SYG negative?",
        "SYG SD/mean",
        "Entropy",
        "SD of size",
        "Rotation, coordination",
    ]
    widgets.table(header, rows, "lab-compact lab-tall")
    widgets.note(
        f"{LEGEND} The rank is by mean squared error, and is shared within 1%. "
        "The design effect is the variance over that of simple random sampling. SYG is the Sen-Yates-Grundy variance estimator. "
        "Entropy, in nats, is larger the more evenly a design spreads over samples. A dash marks what does not apply or cannot be computed."
    )
    _caveats({NAMES[strategy]: row.caveats for strategy, row in assessed.items()})


def _caveats(found: Mapping[str, Sequence[str]]) -> None:
    rows = [[name, " ".join(caveats)] for name, caveats in found.items() if caveats]
    if rows:
        widgets.table(["Take care with", "Why"], rows, "lab-words")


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
        cells = [
            cell
            for m in found
            for cell in (
                float(m.value),
                None if math.isnan(m.value) else m.method if m.error is None else float(m.error),
            )
        ]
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


def advice(source: Source, n: int, strategies: Sequence[str]) -> list[str]:
    """Ask for the needs, show what `advise` says, and return the needs."""
    state = current()
    questions, answer = st.columns([2, 3], gap="large")
    with questions:
        st.subheader("What do you need?")
        needs = [
            need
            for need, label in _NEEDS.items()
            if st.checkbox(label, **remembered(f"need {label}", False))
        ]
    key = (source.key, n, tuple(strategies), tuple(needs))
    if state.kept.get("advice", (None,))[0] != key:
        with watched():
            state.kept["advice"] = (
                key,
                sc.advise(source.population, n, needs=needs, strategies=strategies),
            )
    found: sc.Advice = state.kept["advice"][1]
    procedure = found.design.procedure
    with answer:
        estimator = ESTIMATORS[found.estimator].mention
        st.subheader(text.markdown(f"Use {procedure.name}, with {estimator}"))
        for reason in found.reasons[: len(found.reasons) - len(found.caveats)]:
            widgets.paragraph(reason)
        if found.caveats:
            st.html(widgets.cautions(found.caveats))
        with st.container(horizontal=True, vertical_alignment="center"):
            st.page_link(
                script(PAGE_OF_FAMILY[procedure.family]),
                label="**Draw the sample →**",
                query_params={
                    "proc": procedure.key,
                    "tab": "steps",
                    "step": "1000000",
                    "estimator": found.estimator,
                },
            )
            floor = next((remedy.floor for remedy in found.remedies if remedy.floor), None)
            if floor and source is state.source:
                st.button(
                    f"Put a floor of {text.figure(floor)} under the sizes",
                    on_click=lambda: state.use(source.with_floor(floor), n),
                )
    if found.ruled_out:
        widgets.table(
            ["Ruled out", "Why"],
            ([NAMES[strategy], why] for strategy, why in found.ruled_out.items()),
            "lab-words lab-compact",
        )
    return needs


def _precision(state: State, chosen: list[str]) -> None:
    source, sizes = state.source, precision.size_grid(state.source.population, state.n)
    usual = [
        strategy
        for strategy in (
            "systematic",
            "rao-sampford",
            "poisson",
            "q-sampling",
            "srs",
            "srs:ratio",
            "multinomial",
        )
        if strategy in chosen
    ] or chosen[:_MOST_CURVES]
    with st.container(horizontal=True):
        shown = st.multiselect(
            "Curves",
            chosen,
            format_func=NAMES.__getitem__,
            max_selections=_MOST_CURVES,
            **remembered("curves", usual, lambda old: set(old) <= set(chosen)),
        )
        goal = (
            st.number_input(
                "Target CV, %", 0.01, 100.0, step=0.5, width=160, **remembered("goal", 2.0)
            )
            / 100
        )
    curves = {
        s: studied(
            ("precision", s, tuple(sizes), state.seed),
            partial(precision.curve, source.population, s, sizes, state.seed),
            source,
        )
        for s in shown
    }
    left, right = st.columns([5, 2])
    figure = (
        Figure("Coefficient of variation: root mean squared error over the total", "Sample size n")
        .log("x")
        .log("y")
        .axis("y", tickformat=".3~%")
    )
    for number, (strategy, points) in enumerate(curves.items()):
        curve(figure, number, NAMES[strategy], list(points), list(points.values()))
    with left:
        figure.rule("y", goal, "Target").show("precision", 420)
    with right:
        needed = {
            s: studied(
                ("needed", s, tuple(sizes), goal, state.seed),
                partial(_needed, source.population, s, points, goal, state.seed),
                source,
            )
            for s, points in curves.items()
        }
        widgets.table(["Strategy", "n needed"], ([NAMES[s], n] for s, (n, _) in needed.items()))
        widgets.note(
            "Each n is worked out to reach the target. A point with a whisker is simulated. "
            "An n with ≈ rests on an approximate or simulated variance, and the others on an exact one."
        )
    _caveats({NAMES[s]: caveats for s, (_, caveats) in needed.items()})
    widgets.take_away(
        study_code(
            source,
            "precision",
            f"curve(population, {next(iter(shown), 'srs')!r}, {sizes}, seed={state.seed})",
            "planning",
        )
    )


def _needed(
    population: sc.Population, strategy: str, points: Mapping[int, Measure], goal: float, seed: int
) -> tuple[str, tuple[str, ...]]:
    """The n that reaches the goal, and what to beware of at that n, or at the largest one tried."""
    if not points:
        return "does not apply", ()
    n = precision.size_needed(population, strategy, points, goal, seed)
    made = Strategy.on(population, n or max(points), strategy)
    error = precision.precision_of(made, seed).squared_error
    mark = "≈ " * (error.method != "exact")
    return f"{mark}{n:,}" if n else f"over {max(points):,}", caveats_of(made, error)


def _pairs(state: State) -> None:
    titles, layout = (
        {p.key: p.title for p in sc.procedures()},
        Layout.of(state.source.population, most=150),
    )
    columns, shown, methods, keys = st.columns(3), [], [], []
    for column, label, usual in zip(
        columns, ("First design", "Second design"), ("systematic", "rao-sampford"), strict=False
    ):
        with column, widgets.explained():
            keys.append(widgets.select(label, label, titles, usual))
            with watched():
                joint = cached_design(state.source, find(keys[-1]), state.n).joint()
            shown.append(layout.cut(joint.values))
            methods.append(joint)
            zeros = never_together(shown[-1], joint.values.diagonal()[layout.units])
            heatmap(
                f"πkl ({joint.method})",
                layout,
                shown[-1],
                like=shown[0],
                zeros=zeros,
                zero_name="Never seen" if joint.reps else "Never together",
            ).show(label, 380)
    if len(shown) == 2:
        with columns[2]:
            noise = math.hypot(*(float(joint.standard_error.max()) for joint in methods))
            st.html(
                f'<p class="lab-text" style="height:4.25rem;padding-top:1.2rem">{widgets.badge("simulated" if noise else "exact", f"Standard errors reach {text.figure(noise, 2)}." * bool(noise))}</p>'
            )
            heatmap("First minus second", layout, shown[0] - shown[1], centre=0).show(
                "difference", 380
            )
    widgets.take_away(
        f"import sampling_core as sc\n\n{state.source.code}\na, b = (sc.design(key, population, n={state.n}).joint_inclusion() for key in {keys})\nprint(a.values - b.values)"
    )
