"""A round, and what every kind of round provides."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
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


@dataclass(eq=False)
class Round:
    number: int
    activity: "Activity"
    seed: int
    simulated: bool = False
    revealed: bool = False
    results: dict[int, Any] = field(default_factory=dict)
    """By student's number, in order of arrival."""
    places: dict[int, int] = field(default_factory=dict)
    """How far each has got, in a round that has steps."""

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
    model = "They draw as real students would."
    """How simulated students behave."""
    button = "Draw my sample"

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

    @abstractmethod
    def truth(self) -> Cells: ...
