"""Other columns and fewer rows for the population in use, without loading it again."""

from typing import Any

import numpy as np

import sampling_core as sc
from sampling_core.populations.columns import cell_text
from sampling_core.populations.examples import EXAMPLES

from ..layout import widgets
from ..visit import sources
from ..visit.state import State
from . import choosing, loading

_OWN = "own"


def show(state: State) -> None:
    source = state.source
    if source.file:
        loading.read(state, source.file, at_once=True)
    elif source.kind in EXAMPLES and source.population.has_own_table:
        _example(state)
    else:
        widgets.paragraph(
            "This population has only its sizes and y, which you can change under Edit. The four real "
            "examples, and any file that you load, have more columns to choose from."
        )


def _example(state: State) -> None:
    key = state.source.kind
    base = sources.example(key).population
    roles, where = sources.adaptation_in(state.source.address or {})
    table = base.table

    def use(roles: dict[str, str | None], where: dict[str, list[str]]) -> None:
        try:
            source = sources.adapted(key, roles, where)
        except sc.BadInput as refusal:
            state.notices.append(f"{refusal} The population is unchanged.")
        else:
            state.use(source, min(state.n, max(len(source.population) - 1, 1)))

    def store(role: str, name: str) -> None:
        others = {other: value for other, value in roles.items() if other != role}
        use(others if name == _OWN else others | {role: name or None}, where)

    def values_of(name: str) -> list[str]:
        return [cell_text(value) for value in np.unique(table[name])]

    numbers = {name: name for name, cells in table.items() if isinstance(cells, np.ndarray)}
    own_y: dict[Any, str] = {} if "y" in base.roles else {_OWN: "the example's own"}
    names = {
        "size": numbers,
        "y": {"": "none"} | own_y | numbers,
        "label": {"": "numbers from 1"} | {name: name for name in table},
    }
    current = state.source.population.roles
    chosen = {role: current.get(role, "" if role in roles else _OWN) for role in names}
    choosing.roles(names, chosen, store)
    few = {
        name: name
        for name in table
        if len(set(table[name])) <= choosing.MOST_VALUES or name in where
    }
    choosing.filters(few, values_of, where, lambda new: use(roles, new))
    kept = base.rows_where(where)
    left_out = {"filtered out": np.setdiff1d(np.arange(len(base)), kept)} if where else {}
    rows = (
        choosing.Shown(row + 1, [cell_text(cells[row]) for cells in table.values()], why)
        for row, why in choosing.first_of_each(kept, left_out).items()
    )
    choosing.preview(list(table), rows, left_out)
