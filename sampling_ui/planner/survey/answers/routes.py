"""The two ways to learn how the sample was drawn: from its survey file, or from columns of the answers."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from functools import partial
from typing import Any

import streamlit as st

import sampling_core as sc
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from sampling_core.inference.design_answers import frame_cells, frame_columns
from sampling_core.inference.matching import Drawn, in_table, label_column
from sampling_core.inference.question import Heading
from sampling_core.inference.result import Response
from sampling_core.populations.columns import cell_text, folded
from sampling_core.populations.reading.collected import Collected

from .... import text
from ....server.caches import latest
from ....visit.files import OpenFile
from ....visit.state import State, bound
from . import guesses
from .form import MOST_OPTIONS, AnswerForm
from .state import Fieldwork

Arguments = dict[str, Any]
_NOT_GIVEN, _TYPED, _FROM_WEIGHTS = -1, -2, -3
_WITHOUT_A_COLUMN = {
    _NOT_GIVEN: "Not given",
    _TYPED: "Type it in",
    _FROM_WEIGHTS: "The sum of the weights in each stratum",
}
_LONELY = {
    "fail": "Give no interval",
    "adjust": "Compare it with the overall mean (the cautious choice)",
    "certainty": "It was certain to be drawn, so it adds no error",
}


class Route(ABC):
    key: object = None
    """Tells one survey file from another."""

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

    def values(self, column: Heading) -> list[str]:
        return self.form.table.choices(column)

    @abstractmethod
    def estimate(self, table: Collected, arguments: Arguments) -> sc.Estimate: ...

    @abstractmethod
    def code(self, arguments: Arguments) -> str: ...

    @abstractmethod
    def method(self, found: sc.Estimate, arguments: Arguments) -> str: ...

    @abstractmethod
    def missing(self, response: Response) -> tuple[str, list[list[object]]]:
        """The units without an answer: in words, and as a table."""

    def after(self, found: sc.Estimate) -> None:  # noqa: B027 - most routes need nothing
        """Shows the controls that only an estimate shows the need for."""


class WithSurvey(Route):
    def __init__(
        self, form: AnswerForm, design: sc.Design, sample: sc.Sample, file: OpenFile
    ) -> None:
        super().__init__(form)
        self._design, self._sample, self._name, self.key = design, sample, file.name, file.identity
        try:
            self._usual = label_column(design.population, form.table)
        except sc.BadInput:
            self._usual = self._most_like_labels()
        self._label: int = form.file.roles.get("label", self._usual)

    def _most_like_labels(self) -> int:
        labels, table = set(self._design.population.labels_of(self._sample.units)), self.form.table
        columns = range(len(table.table.columns))
        return max(columns, key=lambda k: len(labels.intersection(table.texts(k).iloc[:1000])))

    def likely_y(self) -> int | None:
        frame = frame_columns(self._design.selection)
        return guesses.y_beside_a_frame(self.form.table.table, frame, self._label)

    def beside_y(self) -> None:
        hint = "The column that says which unit each row is about. It must hold the labels of the sample's list."
        self.form.one("label", "Names of the units", self.form.columns, self._usual, help=hint)

    def arguments(self) -> Arguments:
        return {"label": self.form.heading(self._label)}

    def require_a_match(self, state: State) -> None:
        design, file = self._design, self.form.file
        drawn = Drawn(design.population, self._sample.units, design.selection.certain)
        work = partial(in_table, drawn, self.form.table, self._label, lambda rows: 0.0 * rows)
        key = (self.key, file.identity, repr(file.layout), self._label)
        latest(state, Fieldwork.matched, key, work)

    def columns(self) -> dict[Heading, str]:
        own = set(map(folded, self.form.names))
        frame = (name for name in frame_columns(self._design.selection) if folded(name) not in own)
        return super().columns() | {
            name: f"{text.short(name, 30)} (in the frame)" for name in frame
        }

    def values(self, column: Heading) -> list[str]:
        if column in super().columns():
            return super().values(column)
        cells = frame_cells(self._design.selection, str(column)).iloc[self._sample.units]
        return sorted(set(map(cell_text, cells.unique()[:MOST_OPTIONS])))

    def estimate(self, table: Collected, arguments: Arguments) -> sc.Estimate:
        return self._design.estimate(self._sample, collected=table, **arguments)

    def code(self, arguments: Arguments) -> str:
        given = text.keywords({"collected": self.form.file.name} | arguments)
        return f"design, sample = sc.load({text.code(self._name)})\nfound = design.estimate(sample, {given})"

    def method(self, found: sc.Estimate, arguments: Arguments) -> str:
        design = self._design
        drawn = f"The sample was drawn from {len(design.population):,} units by {design.procedure.name}."
        if found.statistic == "proportion":
            return f"{drawn} Each answer counts for as many units as its weight says, and the proportion is the share of those units."
        return f"{drawn} The estimate is by {ESTIMATORS[found.estimator].mention}."

    def missing(self, response: Response) -> tuple[str, list[list[object]]]:
        population, units = self._design.population, list(dict.fromkeys(response.missing.tolist()))
        rows: list[list[object]] = [[unit + 1, population.label(unit)] for unit in units]
        return population.name(*units), [["position", "label"], *rows]


class TableAlone(Route):
    def _chosen(self, role: str, pattern: str) -> list[int]:
        usual = guesses.named(self.form.table.table, pattern)
        chosen = self.form.file.roles.get(role, [] if usual is None else [usual])
        return [chosen] if isinstance(chosen, int) else list(chosen)

    def likely_y(self) -> int | None:
        patterns = {
            "weight": guesses.WEIGHT,
            "strata": guesses.STRATA,
            "cluster": guesses.CLUSTER,
            "fpc": guesses.FPC,
        }
        taken = [k for role, pattern in patterns.items() for k in self._chosen(role, pattern)]
        return guesses.y_alone(self.form.table.table, taken)

    def beside_y(self) -> None:
        hint = "How many units of the population each row stands for: one over its chance of being drawn."
        usual = guesses.named(self.form.table.table, guesses.WEIGHT)
        self._weight = self.form.column("weight", "Weights", usual, "Choose a column", help=hint)

    def arguments(self) -> Arguments | None:
        form, (left, right) = self.form, st.columns(2)
        with left:
            hint = "Groups that were each sampled separately. With several columns, each combination is a stratum."
            usual = self._chosen("strata", guesses.STRATA)
            strata = form.several(
                "strata", "Strata", form.columns, usual, placeholder="None", help=hint
            )
        with right:
            hint = "Groups that were drawn whole, or drawn first, such as villages. With several columns, each combination is a cluster."
            usual = self._chosen("cluster", guesses.CLUSTER)
            cluster = form.several(
                "cluster", "Clusters", form.columns, usual, placeholder="None", help=hint
            )
        correction = self._correction()
        if self._weight is None and (not correction or correction.get("fpc") is True):
            return None
        return correction | {
            "weight": None if self._weight is None else form.heading(self._weight),
            "strata": self._headings(strata),
            "cluster": self._headings(cluster),
            "lonely": form.file.roles.get("lonely"),
            "blank_weights": form.file.roles.get("blank_weights", {}).get(self._weight),
        }

    def _correction(self) -> Arguments:
        form, usual = self.form, guesses.named(self.form.table.table, guesses.FPC)
        hint = (
            "The more of a population you have seen, the smaller the error. Give the number of units in each row's stratum, often "
            "in a column called N. With clusters, give the number of clusters. The fraction that was drawn will do too."
        )
        label, options = (
            "Population size (finite population correction)",
            _WITHOUT_A_COLUMN | form.columns,
        )
        chosen = form.one("fpc", label, options, _NOT_GIVEN if usual is None else usual, help=hint)
        if chosen == _TYPED:
            field = bound(
                "answers population",
                form.file.roles.get("population"),
                form.setter("population"),
                typed=True,
            )
            size = st.number_input(
                "Number of units, or of clusters, in the population", min_value=1, **field
            )
            return {} if size is None else {"population": size}
        return (
            {}
            if chosen == _NOT_GIVEN
            else {"fpc": True if chosen == _FROM_WEIGHTS else form.heading(chosen)}
        )

    def _headings(self, columns: list[int]) -> Heading | list[Heading] | None:
        names = [self.form.heading(column) for column in columns]
        return names[0] if len(names) == 1 else names or None

    def zero_weights(self) -> Mapping[str, Any]:
        return {"blank_weights": {self._weight: "zero"}}

    def after(self, found: sc.Estimate) -> None:
        if found.response and found.response.lonely:
            self.form.one(
                "lonely", "What to do with a stratum that has only one draw", _LONELY, "fail"
            )

    def estimate(self, table: Collected, arguments: Arguments) -> sc.Estimate:
        return sc.estimate(table, **arguments)

    def code(self, arguments: Arguments) -> str:
        return f"found = sc.estimate({text.code(self.form.file.name)}, {text.keywords(arguments)})"

    def method(self, found: sc.Estimate, arguments: Arguments) -> str:
        units = "clusters" if "cluster" in arguments else "units"
        if "fpc" in arguments or "population" in arguments:
            return (
                f"The standard error allows for the share of the {units} that was drawn (the finite population correction). "
                "The method is that of R's survey package."
            )
        return (
            f"No population size is given, so the standard error assumes that the sample holds only a small share of the {units}. "
            "If it holds more than a tenth, give the population size, or load the survey file, and the error "
            "will be smaller. The method is that of R's survey package."
        )

    def missing(self, response: Response) -> tuple[str, list[list[object]]]:
        table = self.form.table
        rows: list[list[object]] = [[int(row)] for row in table.table.numbers[response.missing]]
        return table.rows(response.missing), [["row"], *rows]
