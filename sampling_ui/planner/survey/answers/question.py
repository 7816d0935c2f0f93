"""What the visitor wants to know about one column of answers."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from sampling_core.inference.skips import Skip
from sampling_core.numerics.notation import listing
from sampling_core.populations.columns import answer_key, folded

from .... import text
from .form import AnswerForm
from .route import Arguments, Route

_FOR_NUMBERS = {"total": "Total", "mean": "Mean", "proportion": "Proportion"}
_FOR_WORDS = {"proportion": "Proportion", "count": "Number of units"}
# Codes such as 1 for urban and 2 for rural have no total, but a scale from 1 to 5 has a mean.
_FOR_CODES = _FOR_WORDS | {"mean": "Mean of the codes"}
_YES = ("yes", "true", "y", "1")


class Query:
    """Shows its controls when it is made. Each column keeps its own choices."""

    def __init__(self, form: AnswerForm, route: Route, column: int) -> None:
        self.form, self.column, table = form, column, form.table
        self._route, self._choices = route, table.choices(column)
        self.suspects = table.suspects(column)
        has_numbers = column in table.table.numeric
        real = {folded(one) for one in self._choices if one not in self.suspects}
        is_0_or_1 = has_numbers and real <= {"0", "1"}
        if has_numbers:
            names = _FOR_WORDS if is_0_or_1 else _FOR_NUMBERS
        else:
            names = (
                _FOR_CODES if table.table.columns[column].coding and len(real) > 2 else _FOR_WORDS
            )
        # The choice carries over to the next question of the same kind.
        names = {key: route.worded(name) for key, name in names.items()}
        first = next(iter(names))
        first = "mean" if first == "total" and route.prefers_means else first
        self._wanted = form.switch(f"statistic {' '.join(names)}", "Estimate", names, first)
        self._title = names[self._wanted]
        self.counted: list[str] | None = None
        """The answers that count as 1, unless the column's own numbers are y."""
        if self._wanted in _FOR_WORDS and not is_0_or_1:
            usual = [one for one in self._choices if answer_key(one) in _YES]
            self.counted = form.values(
                self._role("counted"),
                "Answers to count",
                self._choices,
                usual,
                placeholder="Choose one or more",
            )
        self.has_said = self._role("no answer") in form.file.roles
        self.no_answer = self._no_answer() if self.suspects else []
        self._several_choices = True if self.counted and table.lists_several(column) else None
        groups = {"": "No groups"} | route.columns()
        self.by = form.one("by", "Also by group", groups, route.usual_group())
        self.by_name = form.names[self.by] if isinstance(self.by, int) else self.by
        self.domain: dict[Any, list[str]] = {}

    def _role(self, what: str) -> str:
        return f"{what} {self.column}"

    def _no_answer(self) -> list[str]:
        hint = "Such as “Don't know”, or a code like 99. They are then treated like blanks, and never added up or averaged."
        options = list(dict.fromkeys([*self.suspects, *self._choices]))
        return self.form.values(
            self._role("no answer"),
            "These mean “no answer”",
            options,
            placeholder="None",
            help=hint,
        )

    def more(self) -> None:
        """The controls that few visitors need."""
        form, role = self.form, self._role("asked")
        with st.expander(
            "Who was asked, and other choices", expanded=form.file.roles.get(role, "") != ""
        ):
            hint = "If only the employed were asked their wage, choose the column that says who is employed. The estimate is then for them alone."
            columns = {"": "Everyone was asked"} | self._route.columns()
            column = form.one(role, "The column that says who was asked", columns, "", help=hint)
            if column != "":
                values = form.values(
                    f"{role} {column}",
                    "The values there that mean “asked”",
                    self._route.values(column),
                )
                self.domain = {column: values} if values else {}
            if not self.suspects:
                self.no_answer = self._no_answer()
            if self._several_choices:
                label = "Count a cell that lists the answer among others"
                self._several_choices = form.toggle(self._role("several"), label, usual=True)

    @property
    def name(self) -> str:
        """What is estimated, for a title."""
        name = text.short(self.form.names[self.column], 30)
        if self._wanted not in _FOR_WORDS:
            return f"{self._title} of {name}"
        return f"{self._title} with {name} = {text.short(' or '.join(self.counted or ['1']), 30)}"

    @property
    def scope(self) -> str:
        """Whom it is estimated for, if not everyone."""
        return "".join(
            f"This is for the units whose '{self._route.columns()[column]}' is {text.short(' or '.join(values), 60)}."
            for column, values in self.domain.items()
        )

    def arguments(self) -> Arguments:
        heading = self.form.heading(self.column)
        return {
            "y": heading if self.counted is None else {heading: self.counted},
            "statistic": "total" if self._wanted == "count" else self._wanted,
            "domain": self.domain or None,
            "by": None if self.by == "" else self.by,
        }

    def reading(self) -> Arguments:
        return {
            "no_answer": self.no_answer if self.has_said else None,
            "several_choices": self._several_choices,
        }

    def ask_about_suspects(self) -> bool:
        """Whether there is a question to settle first."""
        doubtful = [one for one in self.suspects if one not in (self.counted or ())]
        if doubtful and not self.has_said:
            named = listing([f"“{text.short(word, 30)}”" for word in doubtful])
            one = len(doubtful) == 1
            role = self._role("no answer")
            self.form.ask(
                f"The column '{self.form.names[self.column]}' holds {named}. {'Is that' if one else 'Are those'} a way of "
                "saying that there is no answer? If so, it must not be counted as one.",
                {
                    "Yes, it means no answer": {role: doubtful},
                    "No, it is a real answer": {role: []},
                },
            )
        return bool(doubtful and not self.has_said)

    def ask_about(self, skip: Skip | None) -> bool:
        """Whether there is a question to settle first."""
        role = self._role("asked")
        if not skip or role in self.form.file.roles:
            return False
        column = self.form.heading(skip.column)
        only: Mapping[str, Any] = {role: column, f"{role} {column}": skip.asked}
        self.form.ask(
            f"{skip.finding} Was the question '{self.form.names[self.column]}' put to them? If not, they are left out. If it was, other units' answers must stand in for theirs.",
            {"They were not asked": only, "They were asked, and did not answer": {role: ""}},
        )
        return True
