"""Ten pines: by eye, at random, and by size."""

from collections.abc import Sequence
from functools import cache

import numpy as np
import streamlit as st

from sampling_core.practice.class_draws import (
    PINES_TAKEN,
    mean_area,
    pine_design,
    weighted_mean_area,
)

from ..browser import mounting
from ..charts import classroom as charts
from ..layout import widgets
from .activity import Activity, Board, Cells, Round, Student

Pines = tuple[int, ...]
_MOST_ROWS = 6
_GOAL = "We want the mean cross-section of all 584 pines."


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
    procedure: str
    moral: str
    model = "We assume that a pine catches their eye in proportion to its width."

    def simulated(self, rng: np.random.Generator) -> Pines:
        return tuple(pine_design(self.procedure).draw(rng, steps=False).units.tolist())

    def estimates(self, units: Pines) -> dict[str, float]:
        return {self.way: mean_area(list(units))}

    def tell(self, result: Pines, round_: Round) -> None:
        found = self.estimates(result) | ({"The truth": mean_area()} if round_.revealed else {})
        widgets.headline({name: f"{value:,.0f} cm²" for name, value in found.items()})
        mounting.mount("pines", "your pines", {"trees": _trees(), "chosen": result, "wanted": 0})

    def board(self, round_: Round, earlier: Sequence[Round]) -> Board:
        rows = {}
        for one in (*earlier, round_):
            if isinstance(activity := one.activity, _Pines):
                found = [activity.estimates(units) for units in list(one.results.values())]
                for way in activity.estimates((0,)):
                    rows[f"{one.number}. {way}"] = np.array([own[way] for own in found])
        title = "Each dot is one student's estimate"
        truth = mean_area() if round_.revealed else None
        shown = dict(list(rows.items())[-_MOST_ROWS:])
        return Board(
            [charts.dot_rows(title, "Mean cross-section of a pine, cm²", shown, truth)],
            self.moral if round_.revealed else "",
        )

    def cells(self, result: Pines) -> Cells:
        yield "pines", " | ".join(str(unit + 1) for unit in sorted(result))
        yield from self.estimates(result).items()

    def truth(self) -> Cells:
        yield "mean cross-section, cm²", mean_area()


class ByEye(_Pines):
    title = "Ten pines, by eye"
    way = "By eye"
    procedure = "yates-grundy"
    task = f"{_GOAL} **Tap ten typical ones.**"
    moral = "Large trees catch the eye, so samples by eye tend to be too high, and more students would not mend that."

    def ask(self, seat: Student, round_: Round) -> None:
        key = f"pines {seat.code} {round_.number}"

        def hand_in() -> None:
            if units := checked(st.session_state[key].get("taps")):
                seat.hand_in(round_, units)

        data = {"trees": _trees(), "chosen": (), "wanted": PINES_TAKEN, "memory": key}
        mounting.mount("pines", key, data, on_taps_change=hand_in)


class AtRandom(_Pines):
    title = "Ten pines, at random"
    way = "At random"
    procedure = "srs"
    button = "Draw my ten pines"
    task = f"{_GOAL} **Draw ten with equal chances.**"
    moral = "Random samples scatter, but they scatter round the truth."


class BySize(AtRandom):
    title = "Ten pines, by size"
    procedure = "rao-sampford"
    task = f"{_GOAL} **Draw ten with chances in proportion to their width.**"
    moral = "Without weights, favouring large pines is as biased as the eye. With weights of 1/πk it is unbiased, and more precise than equal chances."

    def estimates(self, units: Pines) -> dict[str, float]:
        return {
            "By size, no weights": mean_area(list(units)),
            "By size, weighted": weighted_mean_area(units),
        }
