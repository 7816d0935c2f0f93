"""Answers beside their survey file, which knows how the sample was drawn."""

import sampling_core as sc
from sampling_core.catalogue import find
from sampling_core.designs.sample_code import COLUMN as CODE_COLUMN
from sampling_core.estimators.totals.catalogue import ESTIMATORS
from sampling_core.inference.design_answers import frame_cells, frame_columns
from sampling_core.inference.matching import Drawn, in_table, label_column
from sampling_core.inference.question import Heading
from sampling_core.inference.result import Response
from sampling_core.numerics.notation import counted, listing
from sampling_core.planning.descriptions import how_estimated
from sampling_core.populations.columns import cell_text, folded
from sampling_core.populations.reading.collected import Collected

from .... import text
from ....layout import widgets
from ....server.caches import latest
from ....visit.files import OpenFile
from ....visit.state import State
from . import guesses
from .form import MOST_OPTIONS, AnswerForm
from .route import Arguments, Route
from .state import Fieldwork


class WithSurvey(Route):
    def __init__(
        self, form: AnswerForm, design: sc.Design, sample: sc.Sample, file: OpenFile
    ) -> None:
        super().__init__(form)
        self._design, self._sample, self._name, self.key = design, sample, file.name, file.identity
        try:
            self._usual = self._usual_label()
        except sc.BadInput:
            self._usual = self._most_like_labels()
        self._label: int = form.file.roles.get("label", self._usual)

    def _usual_label(self) -> int:
        return label_column(self._design.population, self.form.table)

    def _most_like_labels(self) -> int:
        labels, table = set(self._design.population.labels_of(self._sample.units)), self.form.table
        columns = range(len(table.table.columns))
        return max(columns, key=lambda k: len(labels.intersection(table.texts(k).iloc[:1000])))

    def likely_y(self) -> int | None:
        frame = frame_columns(self._design.selection)
        return guesses.y_beside_a_frame(self.form.table.table, frame, self._label)

    def beside_y(self) -> None:
        hint = "The column that says which unit each row is about. It must hold the same names or numbers as the sample from step 4."
        self.form.one("label", "ID column", self.form.columns, self._usual, help=hint)

    def arguments(self) -> Arguments:
        return {"label": self.form.heading(self._label)}

    def _match(self) -> object:
        drawn = Drawn(self._design.selection, self._sample.units)
        return in_table(drawn, self.form.table, self._label, lambda rows: 0.0 * rows)

    def require_a_match(self, state: State) -> None:
        file = self.form.file
        key = (self.key, file.identity, repr(file.layout), self._label)
        latest(state, Fieldwork.matched, key, self._match)
        if CODE_COLUMN in self.form.names:
            own, theirs = self._code, self.form.table.choices(CODE_COLUMN)
            if others := [text.short(code, 12) for code in theirs if code != own]:
                widgets.warn(
                    f"The answers are marked as sample {listing(others, 3)}, but the survey file holds sample {own}. "
                    "The weights may be wrong for them: load the survey file whose name has the answers' code."
                )

    @property
    def _code(self) -> str:
        return self._design.sample_code(self._sample)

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
        how = design.procedure.name
        if design.strata:
            how += f" within {counted(len(design.strata.keys), 'stratum', 'strata')}"
        if design.clusters:
            how += f" for the clusters, and then {find(design.spec.second).name} for the units within them"
        drawn = f"Sample {self._code} was drawn from {len(design.population):,} units: {how}."
        estimator = ESTIMATORS[found.estimator]
        if found.statistic == "proportion":
            return f"{drawn} Each answer counts for as many units as its weight says, and the proportion is the share of those units."
        return f"{drawn} {how_estimated(estimator)}"

    def missing(self, response: Response) -> tuple[str, list[list[object]]]:
        population, units = self._design.population, list(dict.fromkeys(response.missing.tolist()))
        rows: list[list[object]] = [[unit + 1, population.label(unit)] for unit in units]
        return population.name(*units), [["position", "label"], *rows]
