"""What every kind of survey has: choices that the address holds, and the sample that follows from them."""

import io
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import sampling_core as sc
from sampling_core.designs.sample_code import COLUMN
from sampling_core.populations.columns import distinct_names

from ...visit.fields import Field
from ...visit.state import State, in_link
from ..state import Survey

if TYPE_CHECKING:
    import pandas as pd

HEIGHT = "clamp(300px, 100vh - 300px, 560px)"
Rows = list[Sequence[object]]
"""The header first."""


def rows_of(table: "pd.DataFrame") -> Rows:
    return [list(table), *table.astype(object).where(table.notna(), None).to_numpy().tolist()]


class FieldSample(NamedTuple):
    design: sc.Design
    sample: sc.Sample
    estimator: str | None
    code: str
    rows: Rows

    @classmethod
    def of(cls, design: sc.Design, sample: sc.Sample, estimator: str | None) -> "FieldSample":
        code = design.sample_code(sample, estimator=estimator)
        header, *cells = rows_of(
            design.cluster_list(sample)
            if design.spec.interviews
            else design.table(sample, estimator=estimator)
        )
        # The frame may be an earlier sample's file.
        names = distinct_names(f"{name} (frame)" if name == COLUMN else name for name in header)
        return cls(
            design, sample, estimator, code, [[*names, COLUMN], *([*row, code] for row in cells)]
        )

    def survey_file(self) -> bytes:
        sc.save(stream := io.BytesIO(), self.design, self.sample, estimator=self.estimator)
        return stream.getvalue()


class SurveyOutline(ABC):
    def __init__(self, state: State, onward: Callable[[], None]) -> None:
        self.state, self.source, self.onward = state, state.source, onward
        self.fields: list[Field[Any]] = []
        """All that decide the sample, besides n and the seed."""
        self._read(Survey.kind)

    def _read(self, one: Field[Any]) -> Any:
        self.fields.append(one)
        return in_link(one)

    @property
    def y(self) -> dict[str, Any]:
        """The frame's columns that resemble the answers."""
        return {}

    @abstractmethod
    def drawn(self) -> FieldSample: ...

    @property
    @abstractmethod
    def script(self) -> str:
        """Python that ends with the `design` and the `sample`."""

    @abstractmethod
    def ways_out(self, refusal: sc.SamplingError) -> None:
        """Shows what the visitor can do about it."""
