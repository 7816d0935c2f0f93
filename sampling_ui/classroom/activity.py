"""What every kind of round provides."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..charts.figure import Figure
from .rooms import Round, Seat

Cells = Iterator[tuple[str, object]]


class Board(NamedTuple):
    """What the projector shows."""

    figures: list[Figure]
    words: str = ""
    """Markdown."""


class Activity(ABC):
    """Neither the board nor a phone may hold the truth until the round is revealed."""

    title: str
    task: str
    """For the projector and the phones alike, in Markdown."""
    model = "They draw as real students would."
    """How simulated students behave."""

    @abstractmethod
    def simulated(self, rng: np.random.Generator) -> Any:
        """A result."""

    @abstractmethod
    def ask(self, seat: Seat, round_: Round) -> None:
        """A student's controls. Results are handed in from callbacks, which no rerun can skip."""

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
