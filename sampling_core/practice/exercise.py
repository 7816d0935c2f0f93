"""A question with its answer, hint and usual mistakes, and an exercise of several questions on one setting."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple, SupportsFloat

import numpy as np

from ..numerics.notation import num, tex
from ..populations.population import Population
from .answers import matches, possible_answers, usual_tolerance

Facts = Sequence[Sequence[str]]
"""A small table. Each row begins with its name, and the first row names the columns."""
Answer = tuple[float, ...] | str
"""Numbers, or a unit's label."""


class Mistake(NamedTuple):
    answer: Answer
    """What it leads to."""
    words: str


def slip(value: SupportsFloat, words: str) -> Mistake:
    """`words` finish the sentence "That is what you get by"."""
    return Mistake((float(value),), f"That is what you get by {words}")


P_FOR_PI = "using P for π. P is the share of the size, and π is that times the number of draws."
SAMPLES_CHANCES = "the probabilities of whole samples"
"""A tableau's decrements are these, so a list of them leaves only a subtraction to do."""
NOT_INVERTED = "taking the chance for the weight. The weight is 1 over it."


class Question(NamedTuple):
    kind: str
    prompt: str
    answer: Answer
    solution: str
    formula: str
    facts: Facts = ()
    step: int | None = None
    """The step of the sample that shows the solution."""
    units: tuple[int, ...] = ()
    """Those that it asks about, where naming them gives nothing away."""
    hint: str = ""
    slack: float | None = None
    """How far off an answer may be, where three significant digits is not the right measure."""
    mistakes: tuple[Mistake, ...] = ()
    working: Facts = ()
    """The numbers on the way, which the solution shows."""
    outcome: str = ""
    """What it has the student find, in words, if another question could tell that."""
    tells: tuple[str, ...] = ()
    """The outcomes that its text or table gives away."""
    is_plain: bool = False
    """Whether it is about a draw by size or with equal chances, which needs no rule of the procedure's own."""
    spare: int = 0
    """Which of the seed's spare samples it is about. 0 is the seed's own."""

    @property
    def written_answer(self) -> str:
        return self.answer if isinstance(self.answer, str) else "; ".join(map(num, self.answer))

    @property
    def choices(self) -> Sequence[str]:
        """What an answer that is a label can be."""
        return self.facts[0][1:] if isinstance(self.answer, str) and self.facts else ()

    def tolerance(self, value: float) -> float:
        """For an answer, or for a mistake, whose slack is in proportion."""
        if self.slack is None:
            return usual_tolerance(value)
        assert not isinstance(self.answer, str)
        return self.slack * abs(value / self.answer[0])

    def check(self, typed: str) -> bool | None:
        """Whether the answer is right, or None if it cannot be read."""
        if self.choices and not any(self._is(typed, choice) for choice in self.choices):
            return None
        return self._is(typed, self.answer)

    def help_with(self, typed: str) -> str:
        """For a wrong answer: the mistake that leads to it, or else the hint."""
        return next((one.words for one in self.mistakes if self._is(typed, one.answer)), self.hint)

    def _is(self, typed: str, answer: Answer) -> bool | None:
        if isinstance(answer, str):
            given = typed.strip().casefold()
            bare = re.sub(r"^(unit|no\.?|number)\s*", "", given)
            return answer.strip().casefold() in (given, bare) if given else None
        parts = [typed] if len(answer) == 1 else re.split(r",\s+|[\s;]+", typed.strip())
        if len(parts) == 1 < len(answer):
            parts = typed.split(",")
        if len(parts) != len(answer) or not all(map(possible_answers, parts)):
            return None
        return all(
            matches(part, one, self.tolerance(one)) for part, one in zip(parts, answer, strict=True)
        )


class Exercise(NamedTuple):
    lead: str
    setting: Facts
    outline: tuple[str, ...]
    groups: Population
    """What the picture shows: a size for each unit, stratum or cluster."""
    measure: str
    questions: list[Question]
    code: str = ""
    """The same design in Python."""


def asked(
    prompt: str, answer: float, solution: str, formula: str, *units: int, **more: Any
) -> Question:
    """`formula` is without its result, and `more` holds other fields of the question."""
    formula = f"{formula} = {tex(answer)}"
    return Question("survey", prompt, (float(answer),), solution, formula, units=units, **more)


def table_row(name: str, values: Sequence[float] | np.ndarray) -> list[str]:
    return [name, *map(num, values)]
