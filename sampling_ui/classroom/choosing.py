"""Rounds in which each student makes one choice: a prediction, or a strategy."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from types import MappingProxyType

import numpy as np
import streamlit as st

from sampling_core.planning.advice.line_up import contest, why_it_won

from .. import text
from ..charts import classroom as charts
from ..charts.figure import Figure
from ..charts.studies import y_against_size
from ..layout import widgets
from ..lessons import parts
from ..visit import sources
from ..visit.sources import Source
from .activity import Activity, Board, Cells, Round, Student


class _Vote(Activity):
    options: Sequence[str]
    notes: Mapping[str, str] = MappingProxyType({})
    """What each option means, where its name does not say."""
    _picture: Figure
    model = "They guess at random."

    def simulated(self, rng: np.random.Generator) -> str:
        return self.options[int(rng.integers(len(self.options)))]

    def ask(self, seat: Student, round_: Round) -> None:
        for place, option in enumerate(self.options):
            label = text.markdown(option)
            st.button(
                f"**{label}**  \n{text.markdown(self.notes[option])}" if self.notes else label,
                key=f"option {round_.number} {place}",
                width="stretch",
                on_click=seat.hand_in,
                args=(round_, option),
            )

    def before_the_reveal(self) -> Board:
        """The votes so far would sway those still to come."""
        items = "".join(
            f"<li><b>{text.html(option)}</b> {text.html(self.notes.get(option, ''))}</li>"
            for option in self.options
        )
        hidden = (
            '<p class="lab-text lab-note">The votes stay hidden until the answer is revealed.</p>'
        )
        return Board([self._picture], aside=f'<ul class="lab-choices">{items}</ul>{hidden}')

    def counts(self, round_: Round) -> dict[str, int]:
        counts = Counter(list(round_.results.values()))
        return {option: counts[option] for option in self.options}

    def cells(self, result: str) -> Cells:
        yield "choice", result


class Poll(_Vote):
    title = "Predict"

    def __init__(self, part: parts.LessonPart, lesson: str) -> None:
        self._part, self.options, self._right = part, part.options, part.options[part.answer]
        self.task, self._picture = f"{part.setup} **{part.question}**", part.situation()
        self.question = f"{part.setup} {part.question}".replace("**", "")
        self.procedure = self.population = f"See lesson {lesson}"

    def tell(self, result: str, round_: Round) -> None:
        widgets.headline(
            {"You predicted": result} | ({"The answer": self._right} if round_.revealed else {})
        )
        if round_.revealed:
            (st.success if result == self._right else st.info)(self._part.explanation)

    def board(self, round_: Round, earlier: Sequence[Round]) -> Board:
        if not round_.revealed:
            return self.before_the_reveal()
        counts = self.counts(round_)
        votes = charts.votes("The class's predictions", counts, self._right)
        tally = f"**{counts[self._right]} of {sum(counts.values())} predicted it.**"
        return Board([self._picture, votes], f"{tally} {self._part.explanation}")

    def truth(self) -> Cells:
        yield "answer", self._right


class Contest(_Vote):
    title = "The contest"
    procedure = "Each student's own choice"

    def __init__(self, source: Source, n: int) -> None:
        population, line_up = source.population, contest(source.population, n)
        self._errors = {name: one.error for name, one in line_up.items()}
        self._why = text.markdown(" ".join(why_it_won(line_up)))
        self.options, self.population = sorted(line_up, key=str.casefold), source.title
        self.notes = {name: one.description for name, one in line_up.items()}
        units, size, y = sources.meanings(source)
        self._picture = y_against_size(population, title=f"Each dot is one of the {units}")
        problem = (
            f"We want the total {y} of {len(population):,} {units}, but can measure only {n:,} of them. "
            f"We know the {size} of every one, and call that its size."
        )
        problem += f" The {y} is called y." if y != "y" else ""
        ask = "Which strategy's estimate will typically come closest to the true total?"
        self.question, self.task = f"{problem} {ask}", f"{text.markdown(problem)} **{ask}**"

    def _written(self, name: str) -> str:
        return text.written(self._errors[name], 100, 2)

    def tell(self, result: str, round_: Round) -> None:
        widgets.headline({"You chose": result})
        widgets.paragraph(self.notes[result])
        if round_.revealed:
            own = self._errors[result].value
            ahead = sum(
                other.value < own and not math.isclose(other.value, own)
                for other in self._errors.values()
            )
            widgets.headline(
                {
                    "Its typical error": f"{self._written(result)}%",
                    "Its rank among the strategies": f"{ahead + 1} of {len(self._errors)}",
                }
            )
            st.info(self._why)

    def board(self, round_: Round, earlier: Sequence[Round]) -> Board:
        if not round_.revealed:
            return self.before_the_reveal()
        errors = {
            name: (100 * error.value, self._written(name)) for name, error in self._errors.items()
        }
        return Board([charts.ranking(errors, self.counts(round_))], self._why)

    def truth(self) -> Cells:
        return (
            (f"error of {name}, % ({error.method})", 100 * error.value)
            for name, error in self._errors.items()
        )
