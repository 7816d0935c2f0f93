"""A round, and what every kind of round provides."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np
import streamlit as st

from ..charts.figure import Figure

Cells = Iterator[tuple[str, object]]


class Board(NamedTuple):
    """What the projector shows."""

    figures: list[Figure]
    words: str = ""
    """Markdown."""
    aside: str = ""
    """HTML, to stand beside the figures."""


@dataclass
class Calling:
    """One student's way through the questions on their own sample."""

    place: int = 0
    wrong: list[str] = field(default_factory=list)
    """What they have tried at this question."""
    at_once: int = 0
    """How many they got right at the first try."""


@dataclass(eq=False)
class Round:
    number: int
    activity: "Activity"
    seed: int
    simulated: bool = False
    revealed: bool = False
    results: dict[int, Any] = field(default_factory=dict)
    """By student's number, in order of arrival."""
    callings: dict[int, Calling] = field(default_factory=dict)
    """By student's number, in a round that has several questions."""

    def rng_of(self, student: int) -> np.random.Generator:
        return np.random.default_rng([self.seed, student])


class Student(Protocol):
    """What an activity may know of a seat in a room."""

    @property
    def number(self) -> int: ...
    @property
    def code(self) -> str: ...
    def hand_in(self, round_: Round, result: Any) -> None: ...


class Activity(ABC):
    """Neither the board nor a phone may hold the truth until the round is revealed."""

    title: str
    task: str
    """For the projector and the phones alike, in Markdown."""
    question: str
    """The same in plain text, for the results."""
    procedure = ""
    population = ""
    model = "They draw as real students would."
    """How simulated students behave."""
    button = "Draw my sample"

    @property
    def subject(self) -> Hashable:
        """Rounds with the same subject have the same truth."""
        return self.title, self.question, self.population

    @abstractmethod
    def simulated(self, rng: np.random.Generator) -> Any:
        """A result."""

    def ask(self, seat: Student, round_: Round) -> None:
        """A student's controls. Results are handed in from callbacks, which no rerun can skip."""

        def draw() -> None:
            seat.hand_in(round_, self.simulated(round_.rng_of(seat.number)))

        st.button(self.button, type="primary", width="stretch", on_click=draw)

    @abstractmethod
    def tell(self, result: Any, round_: Round) -> None:
        """What a student sees after handing in."""

    @abstractmethod
    def board(self, round_: Round, earlier: Sequence[Round]) -> Board: ...

    @abstractmethod
    def cells(self, result: Any) -> Cells:
        """For the download: what a result holds, by name."""

    def cells_of(self, student: int, round_: Round) -> Cells:
        yield from self.cells(round_.results[student])
        if calling := round_.callings.get(student):
            yield "questions", calling.place
            yield "right at the first try", calling.at_once

    @abstractmethod
    def truth(self) -> Cells: ...
