"""What step 5 needs of either way to learn how the sample was drawn."""

from abc import ABC, abstractmethod
from typing import Any

import sampling_core as sc
from sampling_core.inference.question import Heading
from sampling_core.inference.result import Response
from sampling_core.populations.reading.collected import Collected

from ....visit.state import State
from .form import AnswerForm

Arguments = dict[str, Any]


class Route(ABC):
    key: object = None
    """Tells one survey file from another."""
    prefers_means = False

    def __init__(self, form: AnswerForm) -> None:
        self.form = form

    @abstractmethod
    def likely_y(self) -> int | None: ...

    @abstractmethod
    def beside_y(self) -> None:
        """Shows the one control that no estimate can do without."""

    @abstractmethod
    def arguments(self) -> Arguments | None:
        """Shows any others. None while a needed choice is open."""

    def require_a_match(self, state: State) -> None:  # noqa: B027 - a table alone is its own sample
        """Refuses answers from another sample, before any question about them is asked."""

    def columns(self) -> dict[Heading, str]:
        """Those that can define a group."""
        return {self.form.heading(k): name for k, name in self.form.columns.items()}

    def worded(self, words: str) -> str:
        """Our own words about units and strata, in this survey's terms."""
        return words

    def usual_group(self) -> Heading:
        return ""

    def values(self, column: Heading) -> list[str]:
        return self.form.table.choices(column)

    @abstractmethod
    def estimate(self, table: Collected, arguments: Arguments) -> sc.Estimate: ...

    @abstractmethod
    def code(self, arguments: Arguments) -> str: ...

    @abstractmethod
    def method(self, found: sc.Estimate, arguments: Arguments) -> str: ...

    def advice(self, arguments: Arguments) -> str:
        """On a choice that would sharpen the estimate. Unlike the method, it is never folded away."""
        return ""

    @abstractmethod
    def missing(self, response: Response) -> tuple[str, list[list[object]]]:
        """The units without an answer: in words, and as a table."""

    def rows_without_an_answer(self, response: Response) -> tuple[str, list[list[object]]]:
        """For `missing`, where the estimate's rows are the table's own."""
        table = self.form.table
        rows: list[list[object]] = [[int(row)] for row in table.table.numbers[response.missing]]
        return table.rows(response.missing), [["row"], *rows]

    def about(self, found: sc.Estimate) -> None:  # noqa: B027 - most routes need nothing
        """Shows what only this route can tell about the result."""

    def after(self, found: sc.Estimate) -> None:  # noqa: B027 - most routes need nothing
        """Shows the controls that only an estimate shows the need for."""
