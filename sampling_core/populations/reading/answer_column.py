"""One column of answers: which of its values are no answer, and which list several choices."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...errors import Ambiguous, BadInput
from ...numerics.arrays import Bools, Ints
from ...numerics.lazy import cached_property
from ...numerics.notation import counted, listing
from ..columns import answer_key, cell_text, one_or_more
from ..groups import ranked
from . import several_choices
from .grid import UNSAVED, Column
from .meanings import likely_codes
from .values import Values, number_in

NoAnswer = str | float | Sequence[str | float] | None
_FEW_WORDS = 5


def checked_no_answer(no_answer: Any) -> list[Any] | None:
    if no_answer is None:
        return None
    values = [one.item() if isinstance(one, np.generic) else one for one in one_or_more(no_answer)]
    if hasattr(no_answer, "items") or not all(isinstance(v, str | int | float) for v in values):
        raise BadInput(
            'Give no_answer as a word, a number, or a list of them, such as ["Refused", 99].'
        )
    return values


class AnswerColumn(Values):
    def __init__(
        self, column: Column, name: str, decimal: str | None, no_answer: list[Any] | None
    ) -> None:
        super().__init__(column, name, decimal)
        self._decimal, self._no_answer = decimal, no_answer

    @cached_property
    def listed(self) -> Bools:
        """The values that the caller says are no answer."""
        return self.listed_words | self._listed_numbers

    @cached_property
    def listed_words(self) -> Bools:
        words = [value for value in self._no_answer or () if number_in(value) is None]
        if not words:
            return self.marked()
        keys = set(map(answer_key, words))
        return np.asarray((self.any_named(words) | self.worded(keys.__contains__)) & ~self.empty)

    @cached_property
    def _listed_numbers(self) -> Bools:
        numbers = [number_in(value) for value in self._no_answer or ()]
        return np.isin(self.numbers, [number for number in numbers if number is not None])

    @cached_property
    def unanswered(self) -> Bools:
        return self.blank | self.declared | self.listed

    @cached_property
    def unknown(self) -> Bools:
        """The same for a column of groups, where 99 may be a real region."""
        return self.blank | self.declared | self.listed_words | (self.listed & self.doubtful)

    def suspects(self, rows: Ints) -> Bools:
        """The values in these rows that look like no answer, by their words or as codes."""
        counts = np.bincount(self.places[rows], minlength=len(self))
        numeric = np.isfinite(self.numbers) & (counts > 0) & ~self.declared & ~self.doubtful
        codes = likely_codes(self.numbers[numeric], counts[numeric])
        return np.asarray(
            (self.doubtful | (np.isin(self.numbers, codes) & ~self.labelled)) & (counts > 0)
        )

    @cached_property
    def stray_words(self) -> Bools:
        """A few words among numbers, or among yes and no. A word with a digit is a mistyped number."""
        readable = np.isfinite(self.numbers) | np.isfinite(self.truth)
        words = ~(readable | self.unanswered | self.errors)
        plain = self.worded(lambda key: key != UNSAVED and not any(map(str.isdigit, key)))
        others = int((words & ~self.doubtful)[self.places].sum())
        if readable[self.places].sum() < max(others, 1):
            return self.marked()
        few = len({self.words[place] for place in np.flatnonzero(words).tolist()}) <= _FEW_WORDS
        return words & (self.doubtful | (plain & few))

    def offer(self, chosen: Bools) -> tuple[Any, ...]:
        """What no_answer would have to be for these to be no answer too."""
        return (*(self._no_answer or ()), *self.arguments(chosen))

    def doubts(self, rows: Ints, wanted: Bools, counted_as: str) -> list[str]:
        """A note on the answers that may be none. Where the file's own labels say so, a question."""
        if self._no_answer == []:
            return []
        found = self.suspects(rows) & ~self.unanswered & ~wanted
        if self._no_answer is None and (labelled := found & self.labelled).any():
            codes = self.described(labelled)
            raise Ambiguous(
                f"The column '{self.name}' holds the {'code' if len(codes) == 1 else 'codes'} {listing(codes, 12)}. "
                f"Should {'it' if len(codes) == 1 else 'they'} count as no answer, or as real answers?",
                "no_answer",
                {self.offer(labelled): "no answer", (): "real answers"},
            )
        if not found.any():
            return []
        count = int(found[self.places[rows]].sum())
        return [
            f"The column '{self.name}' has {listing(self.described(found))} in {counted(count, 'row')}, "
            f"counted here as {counted_as}. If that stands for no answer, the estimate is wrong until "
            f"you say so (no_answer={list(self.offer(found))!r})."
        ]

    def notes_on_declared(self, rows: Ints, wanted: Bools | None = None) -> list[str]:
        found = self.declared if wanted is None else self.declared & ~wanted
        if not (count := int(found[self.places[rows]].sum())):
            return []
        return [
            f"The column '{self.name}' has no answer in {counted(count, 'row')}, because the file declares "
            f"{listing(self.described(found & self.held(rows)))} to be missing."
        ]

    @cached_property
    def _listable(self) -> dict[int, str]:
        """The answers that could be choices or lists of them. A list such as 1,2 also reads as a number."""
        if self.coding or len(self) > several_choices.MOST_DISTINCT:
            return {}
        real = ~(self.blank | self.errors | self.doubtful | self.listed_words)
        texts = self.codes.to_pylist()
        if np.isfinite(self.numbers[real]).all() and (
            self._decimal == "," or not any(re.search("[, ]", text) for text in texts)
        ):
            return {}
        return {k: self.words.get(k) or answer_key(texts[k]) for k in np.flatnonzero(real).tolist()}

    @cached_property
    def separator(self) -> str | None:
        """None unless the cells show that they list several choices."""
        return several_choices.separator_in(set(self._listable.values()))

    def listing_among_others(self, value: object, *, surely: bool = False) -> Bools:
        """With `surely`, the caller has said that the cells list several choices."""
        separator = self.separator
        if surely and not separator:
            separator = several_choices.likeliest_separator(self._listable.values())
        if not separator:
            return self.marked()
        choice = answer_key(cell_text(value))
        return self.marked(
            place
            for place, key in self._listable.items()
            if key != choice and several_choices.lists(key, choice, separator)
        )

    def choices(self) -> list[str]:
        names, group = self.grouped(self.blank | self.declared, loosely=True)
        if not self.separator:
            return list(filter(None, names))
        split = set(group[list(self._listable)].tolist())
        found: dict[str, str] = {}
        for k, name in enumerate(names):
            for part in several_choices.parts_of(name, self.separator) if k in split else [name]:
                found.setdefault(answer_key(part), part)
        found.pop("", None)
        return ranked(list(found.values()))[0]
