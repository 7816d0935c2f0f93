"""Answers without a survey file, whose own columns must say how the sample was drawn."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any

import streamlit as st

import sampling_core as sc
from sampling_core.designs.sample_code import COLUMN as CODE_COLUMN
from sampling_core.inference.question import Heading
from sampling_core.inference.result import Response
from sampling_core.populations.reading.collected import Collected

from .... import text
from ....layout import widgets
from . import guesses
from .route import Arguments, Route

_NOT_GIVEN = -1
_TYPED = -2
_FROM_WEIGHTS = -3
_WITHOUT_A_COLUMN = {
    _NOT_GIVEN: "Not given",
    _TYPED: "It is not in the file: type it in",
    _FROM_WEIGHTS: "It is not in the file: add up the weights",
}
_MOST_TYPED = 12
_LONELY = {
    "fail": "Give no interval",
    "adjust": "It was drawn by chance: judge its error from all the strata",
    "certainty": "It was certain to be drawn: it adds no error",
}


def _has_correction(arguments: Arguments) -> bool:
    return "fpc" in arguments or "population" in arguments


def _drawn(arguments: Arguments) -> str:
    return "clusters" if "cluster" in arguments else "units"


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
        self._weight = self.form.column("weight", "Weights", usual, help=hint)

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
        correction = self._correction(strata)
        if self._weight is None and (not correction or correction.get("fpc") is True):
            return None
        return correction | {
            "weight": None if self._weight is None else form.heading(self._weight),
            "strata": self._headings(strata),
            "cluster": self._headings(cluster),
            "lonely": form.file.roles.get("lonely"),
            "blank_weights": form.file.roles.get("blank_weights", {}).get(self._weight),
        }

    def _correction(self, strata: list[int]) -> Arguments:
        form, usual = self.form, guesses.named(self.form.table.table, guesses.FPC)
        hint = (
            "The more of a population you have seen, the smaller the error. Give the number of units in each row's stratum, often "
            "in a column called N. With clusters, give the number of clusters. The fraction that was drawn will do too."
        )
        label = "Population size (finite population correction)"
        options = _WITHOUT_A_COLUMN | form.columns
        chosen = form.one("fpc", label, options, _NOT_GIVEN if usual is None else usual, help=hint)
        if chosen == _TYPED:
            return self._typed(strata)
        if chosen == _NOT_GIVEN:
            return {}
        return {"fpc": True if chosen == _FROM_WEIGHTS else form.heading(chosen)}

    def _typed(self, strata: list[int]) -> Arguments:
        """Nothing until every number is there."""
        if not strata:
            size = self.form.number(
                "population", "Number of units, or of clusters, in the population"
            )
            return {} if size is None else {"population": size}
        names = self.form.table.groups(strata[0])[0]
        if len(strata) > 1 or len(names) > _MOST_TYPED:
            widgets.note(
                f"Sizes can be typed for one column of up to {_MOST_TYPED} strata. For more, add a column with each stratum's size to the file."
            )
            return {}
        sizes = {}
        for name, place in zip(names, cycle(st.columns(2))):
            with place:
                label = text.markdown(f"Size of stratum {text.short(name, 20)}")
                sizes[name] = self.form.number(f"population {strata[0]} {name}", label)
        return {} if None in sizes.values() else {"population": sizes}

    def _headings(self, columns: list[int]) -> Heading | list[Heading] | None:
        names = [self.form.heading(column) for column in columns]
        return names[0] if len(names) == 1 else names or None

    def zero_weights(self) -> Mapping[str, Any]:
        return {"blank_weights": {self._weight: "zero"}}

    def after(self, found: sc.Estimate) -> None:
        if found.response and found.response.lonely:
            self.form.one(
                "lonely",
                "What to do with a stratum that has only one cluster, or one unit",
                _LONELY,
                "fail",
            )

    def estimate(self, table: Collected, arguments: Arguments) -> sc.Estimate:
        return sc.estimate(table, **arguments)

    def code(self, arguments: Arguments) -> str:
        return f"found = sc.estimate({text.code(self.form.file.name)}, {text.keywords(arguments)})"

    def method(self, found: sc.Estimate, arguments: Arguments) -> str:
        method = "The method is that of R's survey package."
        if not _has_correction(arguments):
            return method
        return f"The standard error allows for the share of the {_drawn(arguments)} that was drawn (the finite population correction). {method}"

    def advice(self, arguments: Arguments) -> str:
        if CODE_COLUMN in self.form.names:
            return "These answers come from a sample that was drawn here. Load its survey file too, for a standard error that follows how it was drawn."
        if _has_correction(arguments):
            return ""
        return (
            f"No population size is given, so the standard error assumes that the sample holds only a small share of the {_drawn(arguments)}. "
            "If the sample is more than a tenth of the population, give the population size, and the error will be smaller."
        )

    def missing(self, response: Response) -> tuple[str, list[list[object]]]:
        return self.rows_without_an_answer(response)
