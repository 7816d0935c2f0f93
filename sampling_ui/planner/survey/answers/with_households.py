"""Answers with a row for each household, beside the survey file of their villages."""

import math

import sampling_core as sc
from sampling_core.designs.waves.carrying import strata_column
from sampling_core.inference.design_answers import frame_columns
from sampling_core.inference.households.placing import cluster_column, placed
from sampling_core.inference.households.visits import FOUND
from sampling_core.inference.question import Heading
from sampling_core.inference.result import Response
from sampling_core.numerics.notation import counted, num, with_noun
from sampling_core.populations.columns import folded

from .... import text
from ....layout import widgets
from . import guesses
from .route import Arguments
from .with_survey import WithSurvey

_OF_THE_LIST = ("reserve", "hit", "interviews", FOUND)


class WithHouseholds(WithSurvey):
    prefers_means = True

    def _usual_label(self) -> int:
        return cluster_column(self._design.visits(self._sample), self.form.table)

    def _likely_found(self) -> int | None:
        table = self.form.table.table
        column = guesses.named(table, guesses.FOUND)
        return column if column in table.numeric else None

    def likely_y(self) -> int | None:
        found = self.form.file.roles.get("found", self._likely_found())
        known = [*frame_columns(self._design.selection), *_OF_THE_LIST]
        known += [] if found is None or found < 0 else [self.form.names[found]]
        return guesses.y_of_households(self.form.table, known, self._label)

    def worded(self, words: str) -> str:
        area = strata_column(self._design) if "each stratum" in words else None
        words = with_noun(words, "household")
        return words.replace("each stratum", f"each {area}") if area else words

    def beside_y(self) -> None:
        hint = "The column that says where each household is: its number in the list of clusters, or the name of its village."
        self.form.one("label", "Cluster or village", self.form.columns, self._usual, help=hint)

    def arguments(self) -> Arguments:
        hint = "If your teams counted the households of each village, choose that column. A village that has grown since the list was made then counts for more."
        found = self.form.column(
            "found",
            "Households found in the village",
            self._likely_found(),
            "Not counted: use the list's numbers",
            help=hint,
        )
        return super().arguments() | {"found": False if found is None else self.form.heading(found)}

    def _match(self) -> object:
        return placed(self._design.visits(self._sample), self.form.table, self._label)

    def usual_group(self) -> Heading:
        if not self._design.strata:
            return ""
        name = folded(strata_column(self._design) or "stratum")
        return next(
            (
                one
                for one in self.columns()
                if name == folded(self.form.names[one] if isinstance(one, int) else one)
            ),
            "",
        )

    def method(self, found: sc.Estimate, arguments: Arguments) -> str:
        count = "on the list" if arguments["found"] is False else "that your teams found there"
        return (
            f"Sample {self._code} was drawn from {counted(len(self._design.population), 'village')}, in proportion to their households on the list. "
            "A cluster's weight makes up for that: it is half as large in a village that is listed as twice as large. "
            f"That weight is multiplied by the number of households {count}, and shared equally among the cluster's rows. "
            "The standard error comes from how much the clusters differ."
        )

    def missing(self, response: Response) -> tuple[str, list[list[object]]]:
        return self.rows_without_an_answer(response)

    def about(self, found: sc.Estimate) -> None:
        asked = self._design.spec.interviews
        if not asked or math.isnan(found.icc):
            return
        widgets.headline(
            {
                "Design effect": text.figure(round(found.design_effect, 2)),
                "Correlation (ICC)": text.figure(round(found.icc, 3)),
                "Your guess was": f"{asked.icc:g}",
            }
        )
        words = "The correlation is how alike neighbours really were. Use it to plan the next survey of this question."
        if found.icc < 0:
            words = "A correlation below 0 is nearly always chance: neighbours were hardly alike. For the next survey, plan on a small one, such as 0.02."
        if found.design_effect > 1:
            words += f" The design effect says that these {found.answers:,} answers are worth about {num(round(found.answers / found.design_effect))} from households picked at random."
        widgets.labelled("approximate", words)
