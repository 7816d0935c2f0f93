"""Rounds in which each student draws from a design of the teacher's choice."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import streamlit as st

from sampling_core import limits
from sampling_core.numerics.notation import counted
from sampling_core.planning.strategies import Strategy
from sampling_core.practice.class_draws import gap_to, shares_together

from .. import text
from ..charts import classroom as charts
from ..charts import situations
from ..charts.heatmaps import Layout, heatmap
from ..charts.probabilities import against_target
from ..charts.scene import FEW
from ..layout import widgets
from ..server.design_cache import CachedDesign
from ..visit import sources
from . import calling
from .activity import Activity, Board, Calling, Cells, Round, Student

_MOST_DRAWS = 8
Units = tuple[int, ...]


class _OnADesign(Activity):
    def __init__(self, cached: CachedDesign) -> None:
        design = cached.design
        self._cached, self.population = cached, cached.source.title
        self.procedure = design.procedure.name + Strategy(cached.spec).setting
        about = "" if design.selection.fixed_size else "about "
        self._draw = (
            f"Draw {about}{design.n:,} of {len(design.population):,} units by {self.procedure}"
        )


class BeTheProcedure(_OnADesign):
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
        super().__init__(cached)
        self._joint = cached.joint()
        how = "You get your own random numbers, and say what each one does."
        self.question, self.task = f"{self._draw}. {how}", f"**{text.markdown(self._draw)}.** {how}"

    def simulated(self, rng: np.random.Generator) -> Units:
        return tuple(self._cached.design.draw(rng).units.tolist())

    def ask(self, seat: Student, round_: Round) -> None:
        design = self._cached.design
        sample = design.draw(round_.rng_of(seat.number))

        def hand_in() -> None:
            seat.hand_in(round_, tuple(sample.units.tolist()))

        calling.show(design, sample, round_.callings.setdefault(seat.number, Calling()), hand_in)

    def tell(self, result: Units, round_: Round) -> None:
        st.success("Well done: your sample is complete.")
        widgets.headline({"Your sample": self._cached.design.population.name(*sorted(result))})

    def _pooled(self, round_: Round, earlier: Sequence[Round]) -> list[list[Units]]:
        """The samples of each round on this design, this one last."""
        return [
            list(one.results.values())
            for one in (*earlier, round_)
            if isinstance(one.activity, BeTheProcedure)
            and one.activity._cached.key == self._cached.key
        ]

    def board(self, round_: Round, earlier: Sequence[Round]) -> Board:
        population, joint = self._cached.design.population, self._joint
        *before, now = self._pooled(round_, earlier)
        old = [sample for samples in before for sample in samples]
        seen = shares_together([*old, *now], len(population))
        layout, title = Layout.of(population, by_size=False), "How often each unit came up"
        name = f"Share of {counted(len(old) + len(now), 'sample')}"
        scale = layout.cut(np.maximum(seen, joint.values))
        pairs = heatmap(
            "Share for each pair",
            layout,
            layout.cut(seen),
            like=scale if round_.revealed else None,
        )
        added = (
            f"This round adds to the {counted(len(old), 'sample')} drawn earlier." if old else ""
        )
        if not round_.revealed:
            units = situations.unit_values(title, population, np.diagonal(seen), name)
            return Board([units.axis("y", name, range=[0, 1.1]), pairs], added)
        pi = np.diagonal(joint.values)
        return Board(
            [
                against_target(title, population, np.diagonal(seen), pi, (name, "True chance πk")),
                pairs,
                heatmap(
                    f"True chance πkl ({joint.method})",
                    layout,
                    layout.cut(joint.values),
                    like=scale,
                ),
            ],
            " ".join(self._caption(round_, old, now)),
        )

    def _caption(self, round_: Round, old: list[Units], now: list[Units]) -> Iterator[str]:
        pi = np.diagonal(self._joint.values)

        def gap(samples: list[Units]) -> float:
            return gap_to(np.diagonal(shares_together(samples, len(pi))), pi)

        if not old + now:
            yield "Nobody handed in a sample."
            return
        yield f"**In {counted(len(old + now), 'sample')}, the gap between how often a unit came up and its true chance averages {gap(old + now):.3f}.**"
        if old and now:
            luck = (
                " This time, luck has kept the gap from closing."
                if gap(old + now) >= gap(old)
                else ""
            )
            yield f"Before this round, with {counted(len(old), 'sample')}, it was {gap(old):.3f}.{luck}"
        yield "The gap tends to halve with four times as many samples."
        if not old:
            yield "Start the same round again to add to them."
        callings = list(round_.callings.values())
        if made := sum(one.place for one in callings):
            yield f"The class got {sum(one.at_once for one in callings):,} of its {counted(made, 'answer')} right at the first try."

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


class YourInterval(_OnADesign):
    title = "Your interval"

    def __init__(self, cached: CachedDesign) -> None:
        super().__init__(cached)
        self._truth = cached.design.selection.true_total
        warnings = cached.design.estimate(cached.design.draw(1, steps=False)).warnings
        # The method and the remedy are for the procedure's own page.
        self._caution = [
            text.markdown(
                f"Whatever this class found, this design has a weakness. {words.partition('. ')[0].rstrip('.')}."
            )
            for words in warnings[:1]
        ]
        how = f"You get a 95% interval for the total {sources.meanings(cached.source)[2]}. Will yours hold the truth?"
        self.question, self.task = f"{self._draw}. {how}", f"**{text.markdown(self._draw)}.** {how}"

    @property
    def subject(self) -> Hashable:
        return self._truth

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
        promise = f"**{missed.sum()} of {len(results)} miss the truth.** A 95% interval promises to miss only 1 time in 20."
        return Board(
            [figure],
            " ".join([promise, *self._caution]) if round_.revealed else "",
        )

    def cells(self, result: Interval) -> Cells:
        return zip(("estimate", "interval from", "interval to"), result, strict=True)

    def truth(self) -> Cells:
        yield "total", self._truth
