"""Rounds in which each student draws from a design of the teacher's choice."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import streamlit as st

from sampling_core import limits
from sampling_core.practice.class_draws import shares_together

from .. import text
from ..charts import classroom as charts
from ..charts import situations
from ..charts.deck import picture_of
from ..charts.heatmaps import Layout, heatmap
from ..charts.probabilities import against_target
from ..charts.scene import FEW
from ..charts.steps import show_picture
from ..layout import widgets
from ..server.design_cache import CachedDesign
from .activity import Activity, Board, Cells, Round, Student

_MOST_DRAWS = 8
Units = tuple[int, ...]


def _named(cached: CachedDesign) -> str:
    design = cached.design
    return text.markdown(f"{design.n:,} of {len(design.population):,} by {design.procedure.name}")


class BeTheProcedure(Activity):
    title = "Be the procedure"

    def __init__(self, cached: CachedDesign) -> None:
        way_out = "Use the book's 9 units and a small n, or the round Your interval"
        limits.require(
            len(cached.design.population), FEW, "Students would step through {} units", way_out
        )
        limits.require(
            round(cached.design.selection.expected_size),
            _MOST_DRAWS,
            "Students would step through {} draws",
            way_out,
        )
        self._cached, self._joint = cached, cached.joint()
        self.task = f"**Draw {_named(cached)}**, a step at a time, with your own random numbers."

    def simulated(self, rng: np.random.Generator) -> Units:
        return tuple(self._cached.design.draw(rng).units.tolist())

    def ask(self, seat: Student, round_: Round) -> None:
        design, place = self._cached.design, round_.places.get(seat.number, -1)
        sample = design.draw(round_.rng_of(seat.number))

        def go_on() -> None:
            round_.places[seat.number] = place + 1
            if place + 2 >= len(sample.steps):
                seat.hand_in(round_, tuple(sample.units.tolist()))

        last = place + 2 >= len(sample.steps)
        label = "Next step" if place >= 0 else "Begin"
        st.button(
            "Hand in my sample" if last else label,
            key="go on",
            type="primary",
            width="stretch",
            on_click=go_on,
        )
        if place < 0:
            st.html(widgets.outline_html(design.procedure.outline))
            return
        place = min(place, len(sample.steps) - 1)
        widgets.paragraph(sample.steps[place].sentence, "lab-sentence")
        show_picture(picture_of(design, sample.steps, place))

    def tell(self, result: Units, round_: Round) -> None:
        widgets.headline({"Your sample": self._cached.design.population.name(*sorted(result))})

    def board(self, round_: Round, earlier: Sequence[Round]) -> Board:
        population, joint = self._cached.design.population, self._joint
        seen = shares_together(list(round_.results.values()), len(population))
        layout, title = Layout.of(population, by_size=False), "How often each unit came up"
        pairs = heatmap(
            "How often each pair did",
            layout,
            layout.cut(seen),
            like=layout.cut(joint.values) if round_.revealed else None,
        )
        if not round_.revealed:
            units = situations.unit_values(
                title, population, np.diagonal(seen), "Share of the class"
            )
            return Board([units.axis("y", range=[0, 1.1]), pairs])
        names = ("Share of the class", "πk")
        return Board(
            [
                against_target(
                    title, population, np.diagonal(seen), np.diagonal(joint.values), names
                ),
                pairs,
                heatmap(f"πkl ({joint.method})", layout, layout.cut(joint.values)),
            ],
            "The class's shares head for πk and πkl. Their typical gap halves with four times as many students.",
        )

    def cells(self, result: Units) -> Cells:
        yield "sample", " | ".join(map(self._cached.design.population.label, result))

    def truth(self) -> Cells:
        labels = self._cached.design.population.labels
        return (
            (f"πk of {label}", float(pi))
            for label, pi in zip(labels, np.diagonal(self._joint.values), strict=True)
        )


class Interval(NamedTuple):
    estimate: float
    low: float
    high: float

    def misses(self, truth: float) -> bool:
        # The allowance is for rounding alone, when y is proportional to size.
        return not self.low - 1e-14 * abs(truth) <= truth <= self.high + 1e-14 * abs(truth)


class YourInterval(Activity):
    title = "Your interval"

    def __init__(self, cached: CachedDesign) -> None:
        self._cached, self._truth = cached, cached.design.selection.true_total
        self._warnings = cached.design.estimate(cached.design.draw(1, steps=False)).warnings
        self.task = f"**Draw {_named(cached)}**, and get a 95% interval for the total. Will yours hold the truth?"

    def simulated(self, rng: np.random.Generator) -> Interval:
        design = self._cached.design
        estimate = design.estimate(design.draw(rng, steps=False), rng=rng)
        return Interval(estimate.total, *estimate.interval())

    def tell(self, result: Interval, round_: Round) -> None:
        interval = text.interval(result.low, result.high)
        truth = {"The truth": text.figure(self._truth, 6)} if round_.revealed else {}
        widgets.headline(
            {"Your estimate": text.figure(result.estimate, 6), "Your interval": interval} | truth
        )
        if round_.revealed and result.misses(self._truth):
            st.warning(
                "**Yours misses.** You did nothing wrong, and from your sample alone you could not have known."
            )
        elif round_.revealed:
            st.success("**Yours holds the truth.**")

    def board(self, round_: Round, earlier: Sequence[Round]) -> Board:
        results = dict(round_.results)
        values, _, highs = np.array(list(results.values())).reshape(-1, 3).T
        missed = np.array(
            [round_.revealed and one.misses(self._truth) for one in results.values()], dtype=bool
        )
        figure = charts.intervals(
            list(results), values, highs - values, missed, self._truth if round_.revealed else None
        )
        promise = f"**{missed.sum()} of {len(results)} miss.** The promise is 1 in 20, which here would be {text.figure(len(results) / 20, 2)}."
        return Board(
            [figure],
            " ".join([promise, *map(text.markdown, self._warnings[:1])]) if round_.revealed else "",
        )

    def cells(self, result: Interval) -> Cells:
        return zip(("estimate", "interval from", "interval to"), result, strict=True)

    def truth(self) -> Cells:
        yield "total", self._truth
