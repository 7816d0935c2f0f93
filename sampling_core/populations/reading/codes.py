"""The codes of a Stata or SPSS column: what each is called, and what it is worth in a sum."""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ..columns import answer_key, distinct_names
from .grid import Coding, Column, Texts, flags, text_column
from .meanings import YES_AND_NO, means_no_answer
from .number_columns import numbers_in
from .numbers import readings


def coded(column: Column, labels: Mapping[str, str], missing: Collection[str]) -> Column:
    """The cells show their labels if every one has a label; otherwise the column is a measure.

    Either way, a declared missing value shows as a blank.
    """
    tidy = text_column(list(labels.values())).text.to_pylist()
    labels = {code: label for code, label in zip(labels, tidy, strict=True) if code and label}
    if not labels and not missing:
        return column
    coding = Coding(column.text, labels, frozenset(missing))
    gone = among(column.text, missing)
    text = pc.if_else(gone, "", column.text)
    if present := _all_labelled(text, labels):
        return Column(_renamed(text, present, names_of(present, labels)), None, coding)
    stored = None if column.stored is None else np.where(gone, np.nan, column.stored)
    return Column(text, stored, coding)


def among(texts: Texts, wanted: Collection[str]) -> np.ndarray:
    return flags(pc.is_in(texts, pa.array(list(wanted), pa.string())))


def names_of(codes: Sequence[str], labels: Mapping[str, str]) -> list[str]:
    """A name of its own for each: the label, with the code after it if several share that label."""
    names = [labels.get(code, code) for code in codes]
    counts = Counter(names)
    return distinct_names(
        f"{name} ({code})" if counts[name] > 1 and code in labels else name
        for code, name in zip(codes, names, strict=True)
    )


def amounts(coding: Coding, ignored: Collection[str] = ()) -> Column:
    """The column for arithmetic: its codes, unless the labels of all its answers are amounts.

    So 1 for yes and 2 for no are 1 and 0, and a code labelled 250 is 250.
    """
    labels = coding.labels
    text = pc.if_else(among(coding.codes, coding.missing), "", coding.codes)
    doubtful = [code for code, label in labels.items() if means_no_answer(answer_key(label))]
    present = _all_labelled(text.filter(~among(text, [*ignored, *doubtful])), labels)
    words = [labels[code] for code in present]
    if all(answer_key(word) in YES_AND_NO for word in words):
        text = _renamed(text, present, [f"{YES_AND_NO[answer_key(word)]:g}" for word in words])
    elif all(readings(word) != (None, None) and word[-1].isdigit() for word in words):
        return Column(_renamed(text, present, words))
    return Column(text, numbers_in(Column(text)).point)


def _all_labelled(codes: Texts, labels: Mapping[str, str]) -> list[str]:
    """The distinct codes, or none if any lacks a label."""
    if not among(codes, ["", *labels]).all():
        return []
    return [code for code in pc.unique(codes).to_pylist() if code]


def _renamed(codes: Texts, old: Sequence[str], new: Sequence[str]) -> Texts:
    places = pc.index_in(codes, pa.array(old, pa.string()))
    return pc.coalesce(pa.array(new, pa.string()).take(places), codes)
