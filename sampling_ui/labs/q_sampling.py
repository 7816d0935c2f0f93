"""The laboratory for Bueno (2014): the design itself. The simulation study is in `q_study`."""

import numpy as np
import streamlit as st
from numpy.typing import ArrayLike

import sampling_core as sc
from sampling_core.designs.specification import DesignSpec
from sampling_core.laws.sum_of_weights import SumLaw
from sampling_core.numerics.arrays import Floats
from sampling_core.populations.reading.typed import typed_numbers
from sampling_core.stepping.steps import Draw
from sampling_core.studies import bueno

from .. import text
from ..charts import colours
from ..charts.figure import Figure
from ..charts.probabilities import against_target
from ..charts.scene import Scene, two_kinds
from ..layout import widgets
from ..server.caches import studied
from ..server.design_cache import CachedDesign
from ..text import written
from ..visit import sources
from ..visit.sources import Source
from ..visit.state import State, remembered
from . import q_study
from .population import lab_population
from .state import QSampling

_MOST_UNITS = 30
_SETTINGS = {
    "equal": "Equal",
    "proportional": "Proportional",
    "pips": "πps",
    "stretched": "Stretched",
    "own": "Your own",
}


def show(state: State) -> None:
    view = widgets.views(
        "q-sampling lab",
        {
            "q": "Setting q",
            "orders": "Several units together",
            "why": "Two estimators",
            "study": "The simulation study",
        },
    )
    if view == "study":
        q_study.show(state)
    elif view == "why":
        _why(*lab_population(state), state.seed)
    else:
        source, n = state.source, state.n
        if not n < len(source.population) <= _MOST_UNITS:
            source, n = sources.example("bueno-10"), 4
            widgets.note(
                f"This view needs at most {_MOST_UNITS} units and n below N, so it shows Bueno's 10 units with n = 4."
            )
        q = _chosen_q(source, n)
        if view == "q":
            _margins(source, n, q)
        design = sc.design("q-sampling", source.population, n, q=q)
        if view == "q":
            _draw_table(design, state.seed)
        else:
            _orders(design)
        widgets.take_away(
            source.script(
                f"design = sc.design('q-sampling', population, n={n}, q={q.tolist()})\nprint(design.draw(rng={state.seed}).units, design.inclusion().values)"
            )
        )


def _chosen_q(source: Source, n: int) -> Floats:
    size = source.population.size
    limit = bueno.stretch_limit(size, n)
    with widgets.row(gap="large"):
        setting = widgets.switch("Setting", QSampling.setting, _SETTINGS)
        if setting == "stretched":
            field = QSampling.stretch.of(round(limit, 2), default=round(0.95 * limit - 0.005, 2))
            label = "Stretch: 0 is equal, 1 is proportional"
            return bueno.q_for(
                size, n, widgets.slider(label, field, 0.0, round(1.4 * limit, 1), 0.01, width=420)
            )
        if setting != "own":
            return bueno.q_for(size, n, {"equal": 0, "proportional": 1}.get(setting))
        usual = sources.listed(np.round(100 * bueno.q_for(size, n, 0.9 * limit), 1))
        own = remembered(QSampling.q.of(source.key, default=usual))
        entered = st.text_input("q for each unit; they are scaled to sum to 1", **own)
        typed = np.array(typed_numbers(entered, "q"))
    if len(typed) != len(size) or typed.sum() <= 0:
        raise sc.BadInput(
            f"Give {len(size)} values with a positive sum. There are {len(typed)}, and their sum is {text.figure(typed.sum())}."
        )
    return np.asarray(typed / typed.sum())


def _margins(source: Source, n: int, q: Floats) -> None:
    size, (left, middle, right) = source.population.size, st.columns(3)
    with left:
        least = np.isin(np.arange(len(q)), np.argsort(q, kind="stable")[:n])
        figure = Figure("The q values", "Unit")
        kinds = two_kinds("Other q", f"The {n} smallest", least)
        Scene(source.population).unit_bars(figure, np.arange(len(q)), q, kinds, print_values=False)
        figure.show("q", 250)
    with middle:
        title, now = "The n smallest q sum to", bueno.margin_23(q, n)
        stretches = np.linspace(0, 1.4 * bueno.stretch_limit(size, n), 15)
        margins = [bueno.margin_23(bueno.q_for(size, n, s), n) for s in stretches]
        figure = _margin(title, now, "Stretch", stretches, margins)
        figure.rule("y", now, "Now", dash="dot").show(title, 250)
    with right:
        title, sizes = "Room to spare for πps", range(1, len(size))
        margins = [bueno.margin_28(size, m) for m in sizes]
        figure = _margin(title, bueno.margin_28(size, n), "n", sizes, margins)
        figure.rule("x", n, "Now", dash="dot").show(title, 250)
    widgets.note(
        "The n smallest q must sum to more than zero. The last chart checks that for the q that make πk proportional to size (the thesis's conditions 23 and 28)."
    )


def _margin(title: str, now: float, axis: str, x: ArrayLike, margins: ArrayLike) -> Figure:
    figure = Figure(f"{title}: {text.figure(now, 3)}", axis)
    figure.line("Margin", x, margins, colours.ACTUAL, showlegend=False)
    return figure.rule("y", 0, "Runs out", colours.REJECTED, "solid")


def _draw_table(design: sc.Design, seed: int) -> None:
    draws = [step for step in design.draw(seed).steps if isinstance(step, Draw)][:6]
    rows: list[list[object]] = [["q", *(f"{value:.4f}" for value in design.selection.q)]]
    for done, draw in enumerate(draws):
        left, out = design.n - done, [step.hit for step in draws[:done]]
        cells = []
        for k, (pi, end) in enumerate(
            zip(left * draw.probabilities, left * draw.edges[1:], strict=True)
        ):
            figures = f"{widgets.marked(f'{pi:.4f}', 'lab-lit', k == draw.hit)}<br><small>{end:.4f}</small>"
            cells.append("" if k in out else widgets.Html(figures))
        name = f"Draw {done + 1}<br><small>number {left * (draw.number or 0):.3f}</small>"
        rows.append([widgets.Html(name), *cells])
    widgets.table(["Unit", *design.population.labels], rows, "lab-compact lab-tall")
    widgets.labelled(
        "exact",
        "In each cell, the top figure is the unit's chance of ending in the sample, given the draws so far. The small figure "
        "is the running sum of those chances. The first unit whose sum passes the draw's random number is selected, and "
        "highlighted. This follows Table 1 of Bueno's thesis."
        + (" Only the first six draws are shown." if design.n > 6 else ""),
    )


def _orders(design: sc.Design) -> None:
    law, population = SumLaw(design.selection.q, design.selection.n), design.population
    names = dict(enumerate(text.told_apart(population.labels)))
    field = QSampling.together.of(
        default=[len(population) - 1],
        valid=lambda units: set(units) <= names.keys() and len(set(units)) == len(units),
    )
    units = widgets.several("Pick any units", field, names)
    together, subject = law.together(units), "all of them are" if len(units) != 1 else "it is"
    widgets.headline({f"Exact probability that {subject} in the sample": text.figure(together, 6)})
    if not together or len(units) >= design.n:
        widgets.note(f"The sample holds {design.n} units, so there is no room for any other.")
        return
    given = law.given(units)
    given[units] = 1
    against_target(
        "Each unit's exact chance, given those",
        population,
        given,
        law.inclusion(),
        ("Conditional πk", "πk"),
    ).axis("y", range=[0, 1.05]).show("given", 360)


def _why(source: Source, n: int, seed: int) -> None:
    if source.population.y is None and widgets.needs_y():
        return
    population, N = source.population, len(source.population)
    n = widgets.slider(
        "Sample size",
        QSampling.n.of(N, default=min(max(n, 2), N - 1, 200)),
        2,
        min(N - 1, 200),
        width=480,
    )
    design = CachedDesign(source, DesignSpec("q-sampling", n)).design
    left_right = st.columns(2, gap="large")
    with left_right[0]:
        chart = against_target(
            "Exact πk with proportional q",
            population,
            design.inclusion().values,
            design.target,
            ("q-sampling", "πps target"),
        )
        chart.rule("y", n / N, "Simple random, n/N", colours.SELECTED).show("flat", 320)
        widgets.paragraph(
            "Only one of the n draws depends on size, so every πk is close to n/N. The Horvitz-Thompson estimator (the π-estimator) therefore behaves as in simple random sampling."
        )
    with left_right[1]:
        found = studied(
            ("bueno", n, 2_000, seed), lambda: bueno.study_at(population, n, 2_000, seed), source
        )
        widgets.table(
            ["Strategy", "Design effect (± if simulated)"],
            ([name, written(outcome.variance_increase)] for name, outcome in found.items()),
        )
        widgets.paragraph(
            "The q-estimator, Σy/Σq, uses the sizes at the estimation stage. It is a ratio estimator, and this design is what makes it exactly unbiased."
        )
        nine = [sc.design(key, sc.example("book-9"), 3) for key in ("q-sampling", 45, 46)]
        gap = max(bueno.largest_difference(nine[0], other) for other in nine[1:])
        widgets.labelled(
            "exact",
            f"With proportional q it is the design of Lahiri (45) and of Ikeda and Midzuno (46): over all {len(nine[0].sample_space())} samples of 3 from the book's 9 units, their probabilities differ by {text.figure(gap, 1)}.",
        )
    widgets.take_away(q_study.script_for(source, n, 2_000, seed))
