"""Choosing a table's columns and rows, and a preview of the result."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from .. import text
from ..layout import widgets
from ..visit.state import bound

ROLES = {
    "size": "Size",
    "y": "Study variable y",
    "label": "Label",
    "prn": "Permanent random number",
}
MOST_VALUES = 1_000
_UNITS_SHOWN = 4
_OTHERS_SHOWN = 3
_COLUMNS_SHOWN = 12
_Column = TypeVar("_Column", bound=Hashable)


def roles(
    names: Mapping[str, Mapping[Any, str]],
    chosen: Mapping[str, Any],
    store: Callable[[str, Any], None],
) -> None:
    """A list for each role. `names` holds what each may be, and "" stands for no column."""
    for place, (role, options) in zip(st.columns(len(names)), names.items(), strict=True):
        field = bound(f"role {role}", chosen[role], partial(store, role))
        place.selectbox(ROLES[role], list(options), format_func=options.__getitem__, **field)


def filters(
    names: Mapping[_Column, str],
    values_of: Callable[[_Column], Sequence[str]],
    where: Mapping[_Column, list[str]],
    store: Callable[[dict[_Column, list[str]]], None],
) -> None:
    """A column that is picked starts with its first value, so that the effect shows at once."""

    def pick(columns: list[_Column]) -> None:
        store({column: where.get(column) or list(values_of(column)[:1]) for column in columns})

    def keep(column: _Column, values: list[str]) -> None:
        store({name: own for name, own in {**where, column: values}.items() if own})

    places = st.columns(len(where) + 1)
    places[0].multiselect(
        "Keep only some rows, by",
        list(names),
        format_func=names.__getitem__,
        max_selections=3,
        placeholder="All rows are kept",
        **bound("filter columns", list(where), pick),
    )
    for place, (column, values) in zip(places[1:], where.items(), strict=True):
        place.multiselect(
            text.markdown(names[column]),
            list(dict.fromkeys([*values_of(column), *values])),
            format_func=lambda value: value or "(blank)",
            **bound(f"filter {column}", values, partial(keep, column)),
        )


class Shown(NamedTuple):
    number: int
    cells: Sequence[str]
    why: str = ""
    """Why it is no unit."""


def first_of_each(units: Iterable[int], left_out: Mapping[str, Any]) -> dict[int, str]:
    """The rows worth showing: the first units, and the first few that each reason leaves out."""
    rows = {int(row): "" for row, _ in zip(units, range(_UNITS_SHOWN), strict=False)}
    return rows | {int(row): why for why, gone in left_out.items() for row in gone[:_OTHERS_SHOWN]}


def preview(names: Sequence[str], rows: Iterable[Shown], left_out: Mapping[str, Any]) -> None:
    def cell(value: str, why: str) -> widgets.Html:
        shown = text.html(text.short(value, 22))
        return widgets.Html(f"<s>{shown}</s>" if why else shown)

    body = [
        [
            f"{row.number:,}",
            widgets.Html(
                f'<span class="lab-mark">✗ {text.html(row.why)}</span>' if row.why else "✓ a unit"
            ),
            *(cell(value, row.why) for value in row.cells[:_COLUMNS_SHOWN]),
        ]
        for row in sorted(rows)
    ]
    header = ["Row", "What it is", *(text.short(name, 22) for name in names[:_COLUMNS_SHOWN])]
    widgets.table(header, body, "lab-compact")
    counts = [f"{len(gone):,} ({why})" for why, gone in left_out.items()]
    widgets.note(
        "The first few rows of each kind."
        + (f" Rows left out: {', '.join(counts)}." if counts else "")
    )
