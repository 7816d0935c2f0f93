"""The Monte Carlo tab: several estimators on the same samples, live."""

import math

import sampling_core as sc
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from sampling_core.estimators.variances.catalogue import VARIANCES
from sampling_core.simulation.misses import misses_of
from sampling_core.simulation.run import Run

from .. import text
from ..browser.recording import active
from ..charts import monte_carlo as charts
from ..charts.figure import Figure, show_in_columns
from ..charts.heatmaps import Layout, heatmap
from ..charts.intervals import ladder_of_both, shares_by_side
from ..charts.probabilities import against_target
from ..layout import output, shell, widgets
from ..server.design_cache import CachedDesign
from ..server.time_limits import watched
from ..visit.fields import unreadable, whole_between
from ..visit.state import State, current
from . import exports, live_simulation
from .live_simulation import KeptRun
from .miss_sentence import sentence
from .state import MonteCarlo
from .worked_estimate import offered, wanted

_HEIGHT = "clamp(280px, 100vh - 440px, 520px)"
_TALL = "clamp(340px, 100vh - 330px, 620px)"
_TALL_UNDER_A_SWITCH = "clamp(340px, 100vh - 375px, 620px)"
_ESTIMATOR_PANELS = {
    "estimates": "Estimates",
    "intervals": "Intervals",
    "coverage": "Coverage",
    "variance": "Variance",
}
_MOST_ESTIMATORS = 4
_MOST_IN_A_LINK = 10 * live_simulation.MOST_SAMPLES


def show(cached: CachedDesign) -> None:
    state = current()
    names = {} if widgets.needs_y() else _chosen_estimators(cached)
    with watched():
        (run,) = live_simulation.runs_for(
            state,
            [cached],
            state.seed,
            list(names),
            pairs=True,
            sides=True,
            opening=_opening(state),
        )
    with widgets.row():
        live_simulation.buttons(state, [run])
        panel = _chosen_panel(cached, names)
    live_simulation.fragment(state, _view)(cached, run, names, panel)
    if not state.running:
        code = f"{cached.code}\nresult = sc.simulate(design, reps={run.reps}, rng={state.seed}, estimators={list(names)})\nprint(result.{'summary()' if names else 'frequencies'})"
        files = {"Monte Carlo summary": lambda: exports.frame_rows(run.result().summary())}
        widgets.take_away(code, files if names else None)


def record(cached: CachedDesign) -> None:
    """A replay, with the design's own estimator."""
    names, key = _pairings(cached, "")
    own = {key: names[key]}
    with output.controls():
        (run,) = live_simulation.replayed(active(), [cached], [key], in_full=True)
        panel = _chosen_panel(cached, own)
    _show_result(cached, run, run.result(), own, panel)


def _chosen_panel(cached: CachedDesign, names: dict[str, str]) -> str:
    panels = (_ESTIMATOR_PANELS if names else {}) | {"probabilities": "πk and πkl"}
    if not cached.design.selection.distinct_and_fixed:
        panels["sizes"] = "Sample size"
    return widgets.switch("Charts", MonteCarlo.panel, panels)


def _opening(state: State) -> int:
    """As many samples as the link asks for. The same seed makes them the same samples."""
    if "samples" not in state.asked:
        return live_simulation.OPENING
    state[live_simulation.Live.run.of("workbench", 0)] = None
    try:
        return whole_between(1, _MOST_IN_A_LINK)(state.asked.pop("samples"))
    except ValueError:
        widgets.warn(unreadable("samples"))
        return live_simulation.OPENING


def _pairings(cached: CachedDesign, estimator: str) -> tuple[dict[str, str], str]:
    """The names of all that can be used, and the key of the one to start with."""
    pairs = offered(cached)
    names = {
        f"{key}/{variance}": f"{ESTIMATORS[key].name} · {VARIANCES[variance].name}"
        for key in pairs
        for variance in pairs[key]
    }
    own = cached.estimator(estimator)
    return names, f"{own}/{pairs[own][0]}"


def _chosen_estimators(cached: CachedDesign) -> dict[str, str]:
    names, first = _pairings(cached, wanted(cached))
    field = MonteCarlo.estimators.of(
        cached.design.procedure.key,
        first,
        default=[first],
        valid=lambda keys: set(keys) <= names.keys() and len(keys) <= _MOST_ESTIMATORS,
    )
    chosen = widgets.several(
        "Estimators, each with its variance estimator",
        field,
        names,
        max_selections=_MOST_ESTIMATORS,
        placeholder=names[first],
        label_visibility="collapsed",
    )
    return {key: names[key] for key in chosen or [first]}


def _view(cached: CachedDesign, run: KeptRun, names: dict[str, str], panel: str) -> None:
    with shell.part() as state:
        with watched():
            live_simulation.advance(state, [run])
            result = run.result()
            _ = result.experiment.truths, [result.warnings(key) for key in names]
        state.linked.pop("samples", None)
        if run.reps != live_simulation.OPENING:
            state.linked["samples"] = str(min(run.reps, _MOST_IN_A_LINK))
        _show_result(cached, run, result, names, panel)


def _show_result(
    cached: CachedDesign,
    run: KeptRun | Run,
    result: sc.Simulation,
    names: dict[str, str],
    panel: str,
) -> None:
    live_simulation.show_count(result.reps)
    _panel(cached, run, result, names, panel)
    if names:
        summary(result, names)


def _panel(
    cached: CachedDesign,
    run: KeptRun | Run,
    result: sc.Simulation,
    names: dict[str, str],
    panel: str,
) -> None:
    design, focus = cached.design, next(iter(names), "")
    if len(names) > 1 and panel in _ESTIMATOR_PANELS and panel != "coverage":
        focus = widgets.switch("In detail", MonteCarlo.focus, names)
    if panel == "intervals":
        _both_intervals(result, focus, _TALL if len(names) == 1 else _TALL_UNDER_A_SWITCH)
        return
    if panel == "estimates":
        figures = [
            charts.one_sample(result, *run.latest(focus)),
            charts.dots(result, focus),
            charts.running_mean(result, names),
        ]
    elif panel == "coverage":
        figures = [charts.running_coverage(result, names)]
    elif panel == "variance":
        figures = [charts.running_variance(result, focus)]
    elif panel == "sizes":
        figures = [charts.sample_sizes(result.sizes, round(design.selection.expected_size))]
    else:
        figures = [_frequencies(cached, result), *_pair_maps(cached, result)]
    show_in_columns(figures, panel, _HEIGHT)
    if panel == "variance":
        _variance_table(result, names)
    elif panel == "probabilities" and len(figures) == 1:
        widgets.note("Pairs are counted for populations of up to 300 units.")


def _both_intervals(result: sc.Simulation, key: str, height: str) -> None:
    figures = [ladder_of_both(result, key), shares_by_side(result, key)]
    show_in_columns(figures, "intervals", height, (3, 2))
    widgets.paragraph(sentence(misses_of(result, key)), "lab-sentence")
    widgets.note(
        "The usual interval (thick) is equally long on both sides. The skew-aware one (thin) allows for skewness: it reaches further on the side of the "
        "sample's extreme values. A miss is “rescued” when the usual interval fails to hold the true total, and the skew-aware one does hold it. Very long intervals run off the chart."
    )


def _frequencies(cached: CachedDesign, result: sc.Simulation) -> Figure:
    design, exact = cached.design, cached.design.selection.has_pi
    reference = cached.inclusion().values if exact else design.target
    return against_target(
        "How often each unit came up",
        design.population,
        result.frequencies,
        reference,
        ("Share of samples", "Exact πk" if exact else "Target"),
    )


def _pair_maps(cached: CachedDesign, result: sc.Simulation) -> list[Figure]:
    frequencies = result.pair_frequencies
    if frequencies is None or len(frequencies) > 1_000:
        return []
    layout = Layout.of(cached.design.population, most=60, blocks=cached.design.blocks)
    if not cached.design.selection.has_joint:
        return [
            heatmap("Pairs, simulated; exact πkl is out of reach", layout, layout.cut(frequencies))
        ]
    exact = layout.cut(cached.joint().values)
    return [
        heatmap(title, layout, values, like=exact)
        for title, values in (("Simulated πkl", layout.cut(frequencies)), ("Exact πkl", exact))
    ]


def _beside_exact(row: dict[str, float], name: str, scale: float = 1) -> widgets.Html:
    exact = row[f"exact_{name}"]
    # A bias that is zero in theory is left with the rounding of the total.
    exact = 0.0 if name == "bias" and abs(exact) < 1e-11 * abs(row["mean"]) else exact
    beneath = f"exact {text.figure(scale * exact)}" if math.isfinite(exact) else "no exact value"
    return widgets.Html(
        f"{text.with_error(scale * row[name], scale * row[f'{name}_se'])}<br><small>{beneath}</small>"
    )


def summary(result: sc.Simulation, names: dict[str, str]) -> None:
    rows = {name: result.figures(key) for key, name in names.items()}
    table = widgets.table_html(
        [
            "Estimator · variance",
            "Bias",
            "Standard error",
            "Total error",
            "Design effect",
            "Coverage, %",
        ],
        (
            [
                name,
                *(_beside_exact(row, column) for column in ("bias", "sd", "rmse", "design_effect")),
                _beside_exact(row, "coverage", 100),
            ]
            for name, row in rows.items()
        ),
    )
    # The warnings go beneath the table, because beside it they would run off the page.
    told = (f"{name}. {words}" for key, name in names.items() for words in result.warnings(key))
    output.html(table + widgets.cautions(told))
    counts = [f"{empty:,} samples were empty."] if (empty := result.sizes.get(0)) else []
    for name, row in rows.items():
        kinds = ("undefined_estimates", "undefined_variances", "negative_variances")
        if odd := [f"{row[kind]:,} {kind.replace('_', ' ')}" for kind in kinds if row[kind]]:
            counts.append(f"{name}: {', '.join(odd)} in {result.reps:,} samples.")
    widgets.note(
        f"The true total is {text.figure(result.true_total, 8)}. ± is one standard error of the simulation itself. Total error is the root mean squared error, which counts bias too. The design effect is the variance divided by that of "
        f"simple random sampling. Coverage is how often the usual 95% interval, Student's t, holds the true total. {' '.join(counts)}"
        + (" A sample with no interval counts as a miss." if counts else "")
    )


def _variance_table(result: sc.Simulation, names: dict[str, str]) -> None:
    rows = []
    for key, name in names.items():
        row, exact = result.figures(key), result.experiment.truths[key].variance
        truth = (
            f"{text.figure(exact)} (exact)"
            if math.isfinite(exact)
            else text.with_error(row["sd"] ** 2, 2 * row["sd"] * row["sd_se"])
        )
        rows.append(
            [
                name,
                _beside_exact(row, "variance_mean"),
                truth,
                text.percent(row["variance_cv"], 0),
                text.percent(row["negative_variances"] / result.reps, 2),
            ]
        )
    widgets.table(
        [
            "",
            "Mean variance estimate",
            "True variance",
            "Its spread, as a share of its mean",
            "Samples in which it is negative",
        ],
        rows,
    )
