"""Rounds in which each student makes one choice: a prediction, or a strategy."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
import streamlit as st

import sampling_core as sc
from sampling_core.planning.advice.contest import contest

from .. import text
from ..charts import classroom as charts
from ..charts.studies import y_against_size
from ..layout import widgets
from ..lessons import parts
from .activity import Activity, Board, Cells, Round, Student


class _Vote(Activity):
    options: Sequence[str]
    model = "They guess at random."

    def simulated(self, rng: np.random.Generator) -> str:
        return self.options[int(rng.integers(len(self.options)))]

    def ask(self, seat: Student, round_: Round) -> None:
        for place, option in enumerate(self.options):
            st.button(
                text.markdown(option),
                key=f"option {round_.number} {place}",
                width="stretch",
                on_click=seat.hand_in,
                args=(round_, option),
            )

    def counts(self, round_: Round) -> dict[str, int]:
        counts = Counter(list(round_.results.values()))
        return {option: counts[option] for option in self.options}

    def cells(self, result: str) -> Cells:
        yield "choice", result


class Poll(_Vote):
    title = "Predict"

    def __init__(self, part: parts.LessonPart) -> None:
        self._part, self.options, self._right = part, part.options, part.options[part.answer]
        self.task, self._picture = f"{part.setup} **{part.question}**", part.situation()

    def tell(self, result: str, round_: Round) -> None:
        widgets.headline(
            {"You predicted": result} | ({"The answer": self._right} if round_.revealed else {})
        )
        if round_.revealed:
            (st.success if result == self._right else st.info)(self._part.explanation)

    def board(self, round_: Round, earlier: Sequence[Round]) -> Board:
        votes = charts.votes(
            "The class's predictions", self.counts(round_), self._right if round_.revealed else None
        )
        return Board([self._picture, votes], self._part.explanation if round_.revealed else "")

    def truth(self) -> Cells:
        yield "answer", self._right


class Contest(_Vote):
    title = "The contest"

    def __init__(self, population: sc.Population, n: int) -> None:
        self._errors, self._picture = contest(population, n), y_against_size(population)
        self.options = sorted(self._errors, key=str.casefold)
        self.task = f"We may sample {n:,} of these {len(population):,} units. **Which strategy will estimate the total of y best?**"

    def _written(self, name: str) -> str:
        return text.written(self._errors[name], 100, 2)

    def tell(self, result: str, round_: Round) -> None:
        widgets.headline({"You chose": result})
        if round_.revealed:
            own = self._errors[result].value
            ahead = sum(
                self._errors[other].value < own and not math.isclose(self._errors[other].value, own)
                for other in list(round_.results.values())
            )
            widgets.headline(
                {
                    "Its typical error": f"{self._written(result)}%",
                    "Your place": f"{ahead + 1} of {len(round_.results)}",
                }
            )

    def board(self, round_: Round, earlier: Sequence[Round]) -> Board:
        counts, best = self.counts(round_), next(iter(self._errors))
        if not round_.revealed:
            return Board([self._picture, charts.votes("The class's choices", counts)])
        errors = {
            name: (100 * error.value, self._written(name)) for name, error in self._errors.items()
        }
        return Board(
            [charts.ranking(errors, counts)],
            f"**{text.markdown(best)}** has the least error here, over all possible samples. {text.LEGEND}",
        )

    def truth(self) -> Cells:
        return (
            (f"error of {name}, % ({error.method})", 100 * error.value)
            for name, error in self._errors.items()
        )
