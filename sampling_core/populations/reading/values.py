"""The distinct values of a column, and which of them a word, a code or a label names."""

import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ...numerics.arrays import Bools, Floats, Ints
from ...numerics.lazy import cached_property
from ..columns import absent, answer_key, cell_text, nothing_chosen, one_or_more
from .codes import among, names_of
from .grid import Column, Texts
from .meanings import PLAIN_YES_AND_NO, YES_AND_NO, means_no_answer
from .number_columns import numbers_in
from .numbers import MISSING, readings


class Values:
    """Every array has an entry for each distinct value, and `places` gives each row's entry."""

    def __init__(self, column: Column, name: str, decimal: str | None = None) -> None:
        self.name, self.coding = name, column.coding
        encoded = pc.dictionary_encode(self.coding.codes if self.coding else column.text)
        self.codes: Texts = encoded.dictionary
        self.places: Ints = encoded.indices.to_numpy().astype(np.intp)
        self.labels = self.coding.labels if self.coding else {}
        self.labelled: Bools = among(self.codes, self.labels)
        self.declared: Bools = among(self.codes, self.coding.missing if self.coding else ())
        self.empty: Bools = among(self.codes, [""])
        self.errors = Column(self.codes).errors()
        self.numbers = self._numbers(column, decimal)
        """NaN for a word. A labelled value has the number of its code."""

    def __len__(self) -> int:
        return len(self.codes)

    def _numbers(self, column: Column, decimal: str | None) -> Floats:
        if self.coding:
            return numbers_in(Column(self.codes)).point
        stored = None
        if column.stored is not None:
            stored = np.empty(len(self))
            stored[self.places] = column.stored
        parsed = numbers_in(Column(self.codes, stored))
        commas = np.isnan(parsed.comma).sum() < np.isnan(parsed.point).sum()
        return parsed.under(decimal or ("," if commas else "."))

    @cached_property
    def names(self) -> Texts:
        if not self.labelled.any():
            return self.codes
        return pa.array(names_of(self.codes.to_pylist(), self.labels), pa.string())

    @cached_property
    def words(self) -> dict[int, str]:
        """The `answer_key` of each label, and of each value that is no number."""
        places = np.flatnonzero(self.labelled | np.isnan(self.numbers))
        codes = self.codes.take(places).to_pylist()
        keys = (answer_key(self.labels.get(code, code)) for code in codes)
        return dict(zip(places.tolist(), keys, strict=True))

    def worded(self, test: Callable[[str], object]) -> Bools:
        return self.marked(place for place, key in self.words.items() if test(key))

    def marked(self, places: Iterable[int] = ()) -> Bools:
        found = np.zeros(len(self), dtype=bool)
        found[list(places)] = True
        return found

    def held(self, rows: Ints | Bools) -> Bools:
        """The values that occur in these rows."""
        return np.bincount(self.places[rows], minlength=len(self)) > 0

    @cached_property
    def _marks(self) -> Bools:
        """NA, a dash and the like. A label is never one."""
        marks = among(pc.utf8_lower(self.codes), MISSING)
        return np.asarray(marks & ~self.labelled & ~self.errors & ~self.declared)

    @cached_property
    def _others(self) -> Bools:
        return np.asarray(~self._marks & ~self.errors & ~self.declared)

    @cached_property
    def is_numeric(self) -> bool:
        """Whether it is a column of numbers, though some may have declined to give one."""
        words = np.isnan(self.numbers) & self._others
        if not (self._others & ~words).any() or words.sum() > 20:
            return False
        return all(means_no_answer(self.words[place]) for place in np.flatnonzero(words).tolist())

    @cached_property
    def _is_two_letter_codes(self) -> bool:
        """Among those, NA is Namibia and DK is Denmark."""
        others = self.codes.filter(self._others)
        if len(others) < 2 or not Column(others).matches("^[A-Z]{2}$").all():
            return False
        return not set(others.to_pylist()) <= {"SI", "JA", "NO", "DK"}

    @cached_property
    def blank(self) -> Bools:
        """Empty, or a mark for it. Among words, "None" is an answer like any other."""
        blank = self._marks.copy()
        if not (blank & ~self.empty).any() or self.is_numeric:
            return blank
        if self._is_two_letter_codes:
            blank &= ~among(self.codes, ["NA"])
        if (self._others & np.isnan(self.truth) & ~self.doubtful).any():
            blank &= ~self.worded("none".__eq__)
        return blank

    @cached_property
    def doubtful(self) -> Bools:
        """Words and labels that mean no answer, such as "Don't know"."""
        if self._is_two_letter_codes and not self.labelled.any():
            return self.marked()
        return self.worded(means_no_answer) & self._others

    @cached_property
    def truth(self) -> Floats:
        """1 for yes, 0 for no, and otherwise NaN. Among numbers, an N may be anything."""
        bare_numbers = (np.isfinite(self.numbers) & ~self.labelled & ~self.declared).any()
        known = PLAIN_YES_AND_NO if bare_numbers else YES_AND_NO
        truth = np.full(len(self), np.nan)
        truth[list(self.words)] = [known.get(key, np.nan) for key in self.words.values()]
        return truth

    def named(self, value: object) -> Bools:
        """The values that this word, label, code or truth value stands for. There may be none."""
        text = cell_text(value).strip()
        if not text:
            return np.asarray(self.blank | self.declared)
        if isinstance(value, bool | np.bool_):
            found: Bools = self.truth == value
            return np.asarray(found if found.any() else self.numbers == value)
        key, number = answer_key(text), number_in(value)
        if self.coding:
            # A group's name stands for its own code alone, whatever other labels resemble it.
            found = among(self.names, [text])
            found = found if found.any() else self.worded(key.__eq__)
            if not found.any():
                found = self._spelt(self.names, key) | self._spelt(self.codes, key)
        else:
            found = among(self.codes, [text]) | self.worded(key.__eq__)
        if number is not None:
            return self._numbered(found, number, as_text=isinstance(value, str))
        if not found.any() and key in PLAIN_YES_AND_NO:
            binary = np.isin(self.numbers[self._others], (0, 1)).all()
            return np.asarray(
                (self.truth == YES_AND_NO[key]) | (binary & (self.numbers == YES_AND_NO[key]))
            )
        return found

    def _spelt(self, texts: Texts, key: str) -> Bools:
        return self.marked(k for k in self.words if answer_key(texts[k].as_py()) == key)

    def _numbered(self, found: Bools, number: float, *, as_text: bool) -> Bools:
        """1 is also 1.0 and yes. It is 001, and "1.1" is 1.10, only if nothing is closer."""
        equal = (self.numbers == number) & (abs(number) < 2**53)
        if self.coding:
            found = found if found.any() else equal
            return np.asarray(found if found.any() else self.truth == number)
        if found.any() and as_text:
            return found
        if found.any():
            equal &= ~Column(self.codes).matches("^0[0-9]")
        return np.asarray(found | equal | (self.truth == number))

    def any_named(self, wanted: object) -> Bools:
        return np.logical_or.reduce([self.marked(), *map(self.named, one_or_more(wanted))])  # type: ignore[no-any-return]

    def required(self, wanted: object) -> Bools:
        """The same, but each has to occur."""
        if not (values := one_or_more(wanted)):
            raise nothing_chosen(self.name)
        chosen = self.marked()
        for value in values:
            if not (found := self.named(value)).any():
                raise absent(value, self.name, self.names.to_pylist())
            chosen |= found
        return chosen

    def described(self, chosen: Bools) -> list[str]:
        """For a sentence: 98 (don't know), 99, or 'Refused'."""
        found = []
        for place in self.in_order(chosen):
            code = self.codes[place].as_py()
            if self.coding and (self.labelled[place] or self.declared[place]):
                found.append(self.coding.described(code))
            else:
                found.append(f"'{code[:30]}'" if np.isnan(self.numbers[place]) else code)
        return found

    def arguments(self, chosen: Bools) -> list[Any]:
        """As a caller would write them, and only one spelling of each."""
        found: dict[Any, Any] = {}
        for place in self.in_order(chosen):
            number, code = float(self.numbers[place]), self.codes[place].as_py()
            if np.isnan(number):
                found.setdefault(answer_key(code), code)
            else:
                found[number] = int(number) if number.is_integer() else number
        return list(found.values())

    def in_order(self, chosen: Bools) -> Ints:
        """Numbers and codes by their value, and then words by the alphabet."""
        places = np.flatnonzero(chosen)
        codes = self.codes.take(places)
        numbers = np.where(np.isnan(self.numbers[places]), np.inf, self.numbers[places])
        keys = pa.table({"number": numbers, "word": pc.utf8_lower(codes), "code": codes})
        order = pc.sort_indices(keys, [(name, "ascending") for name in keys.column_names])
        return np.asarray(places[order.to_numpy()])

    def grouped(self, blank: Bools, *, loosely: bool) -> tuple[list[str], Ints]:
        """The groups' names, with the `blank` values last as one, and each value's group."""
        order = self.in_order(~blank)
        heads = np.arange(len(self))
        if loosely and not self.labelled.any():
            # The commonest spelling speaks for the others.
            counts, first = np.bincount(self.places), dict[str, int]()
            for place in sorted(self.words, key=lambda place: -counts[place]):
                if not blank[place]:
                    heads[place] = first.setdefault(self.words[place], place)
            order = order[heads[order] == order]
        group = np.full(len(self), len(order))
        group[order] = np.arange(len(order))
        names = self.names.take(order).to_numpy(zero_copy_only=False).tolist()
        return [*names, ""] if blank.any() else names, group[heads]


def number_in(value: object) -> float | None:
    """The number that a caller gave, as one or as plain text."""
    text = cell_text(value).strip()
    if isinstance(value, str) and not re.fullmatch(r"[-+]?[0-9]*\.?[0-9]+", text):
        return None
    return readings(text).point
