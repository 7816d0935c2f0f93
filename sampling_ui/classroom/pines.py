"""Ten pines: by eye, at random, and by size."""

from abc import abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from functools import cache

import numpy as np
import streamlit as st

from sampling_core.catalogue import find
from sampling_core.populations.examples import EXAMPLES
from sampling_core.practice.class_draws import (
    PINES_TAKEN,
    ClassResult,
    mean_area,
    pine_design,
    pine_rows,
    weighted_mean_area,
)

from .. import text
from ..browser import mounting
from ..charts import classroom as charts
from ..layout import widgets
from . import captions
from .activity import Activity, Board, Cells, Round, Student

Pines = tuple[int, ...]
_MOST_ROWS = 6
_GOAL = "We want the mean cross-section of the trunks of all 584 pines."


@cache
def _trees() -> tuple[tuple[float, ...], ...]:
    table = pine_design("srs").population.table
    return tuple(
        zip(*(table[name].tolist() for name in ("east", "north", "diameter")), strict=True)
    )


def checked(taps: object) -> Pines | None:
    """What a browser sent, if it is ten different pines."""
    if not isinstance(taps, list) or not all(
        type(tap) is int and 0 <= tap < len(_trees()) for tap in taps
    ):
        return None
    return tuple(taps) if len(set(taps)) == len(taps) == PINES_TAKEN else None


class _Pines(Activity):
    way: str
    drawn_by: str
    how: str
    population = EXAMPLES["longleaf"].title
    model = "We assume that a pine catches their eye in proportion to its width."

    def __init__(self) -> None:
        self.question, self.task = f"{_GOAL} {self.how}", f"{_GOAL} **{self.how}**"

    @property
    def subject(self) -> Hashable:
        return _GOAL

    def simulated(self, rng: np.random.Generator) -> Pines:
        return tuple(pine_design(self.drawn_by).draw(rng, steps=False).units.tolist())

    def estimates(self, units: Pines) -> dict[str, float]:
        return {self.way: mean_area(list(units))}

    def show_weights(self, result: Pines) -> None:
        """Pines that were chosen by eye have none."""

    def tell(self, result: Pines, round_: Round) -> None:
        found = self.estimates(result) | ({"The truth": mean_area()} if round_.revealed else {})
        widgets.headline({name: f"{value:,.0f} cm²" for name, value in found.items()})
        self.show_weights(result)
        mounting.mount("pines", "your pines", {"trees": _trees(), "chosen": result, "wanted": 0})

    def board(self, round_: Round, earlier: Sequence[Round]) -> Board:
        rows, latest = {}, {}
        for one in (*earlier, round_):
            if isinstance(activity := one.activity, _Pines):
                found = [activity.estimates(units) for units in list(one.results.values())]
                for way in activity.estimates((0,)):
                    rows[f"{one.number}. {way}"] = values = np.array([own[way] for own in found])
                    if found:
                        latest[way] = ClassResult.of(values, mean_area())
        title = "Each dot is one student's estimate"
        truth = mean_area() if round_.revealed else None
        shown = dict(list(rows.items())[-_MOST_ROWS:])
        figure = charts.dot_rows(title, "Mean cross-section of a pine, cm²", shown, truth)
        if not round_.revealed:
            return Board([figure])
        return Board(
            [figure], self.caption(latest) if round_.results else "Nobody answered in this round."
        )

    @abstractmethod
    def caption(self, results: Mapping[str, ClassResult]) -> str:
        """From the class's latest results by each way of choosing."""

    def cells(self, result: Pines) -> Cells:
        yield "pines", " | ".join(str(unit + 1) for unit in sorted(result))
        yield from self.estimates(result).items()

    def truth(self) -> Cells:
        yield "mean cross-section, cm²", mean_area()


class ByEye(_Pines):
    title = "Ten pines, by eye"
    way = captions.BY_EYE
    drawn_by = "yates-grundy"
    procedure = "Chosen by eye"
    how = "Tap ten typical ones."

    def caption(self, results: Mapping[str, ClassResult]) -> str:
        return captions.by_eye(results)

    def ask(self, seat: Student, round_: Round) -> None:
        key = f"pines {seat.code} {round_.number}"

        def hand_in() -> None:
            if units := checked(st.session_state[key].get("taps")):
                seat.hand_in(round_, units)

        data = {"trees": _trees(), "chosen": (), "wanted": PINES_TAKEN, "memory": key}
        mounting.mount("pines", key, data, on_taps_change=hand_in)


class AtRandom(_Pines):
    title = "Ten pines, at random"
    way = captions.AT_RANDOM
    drawn_by = "srs"
    procedure = find(drawn_by).name
    model = Activity.model
    button = "Draw my ten pines"
    how = "Draw ten with equal chances."

    def caption(self, results: Mapping[str, ClassResult]) -> str:
        return captions.at_random(results)

    def show_weights(self, result: Pines) -> None:
        weight = pine_rows(self.drawn_by, result)[0, -1]
        widgets.paragraph(
            f"Every pine had the same chance, so each of yours has the same weight: it stands for {weight:.1f} pines."
        )


class BySize(AtRandom):
    title = "Ten pines, by size"
    drawn_by = "rao-sampford"
    procedure = find(drawn_by).name
    how = "Draw ten with chances in proportion to their width."

    def caption(self, results: Mapping[str, ClassResult]) -> str:
        return captions.by_size(results)

    def estimates(self, units: Pines) -> dict[str, float]:
        return {
            captions.UNWEIGHTED: mean_area(list(units)),
            captions.WEIGHTED: weighted_mean_area(units),
        }

    def show_weights(self, result: Pines) -> None:
        widgets.paragraph(
            "A wide pine had a better chance, so it stands for fewer pines. That number is its weight: 1 over its chance."
        )
        rows = (
            [f"{width:g}", f"{area:,.0f}", text.figure(chance, 3), text.figure(weight, 3)]
            for width, area, chance, weight in pine_rows(self.drawn_by, result)
        )
        widgets.table(["Width, cm", "Cross-section, cm²", "Chance", "Weight"], rows, "lab-compact")
        widgets.note(
            "The weighted estimate adds up weight × cross-section, and divides by all 584 pines. The other is the plain mean of the ten."
        )
