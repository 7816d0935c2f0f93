"""Loading a population from an upload or from pasted cells. Nothing changes until it is accepted."""

import hashlib
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
import streamlit as st
from starlette.formparsers import MultiPartParser

import sampling_core as sc
from sampling_core.errors import Ambiguous
from sampling_core.populations.reading.grid import MOST_BYTES
from sampling_core.populations.reading.population import BadRows, Reading, Roles, population_from
from sampling_core.populations.reading.table import Table, read_table
from sampling_core.populations.reading.text_files import CODE_PAGES, DELIMITERS

from .. import text
from ..layout import widgets
from ..server.time_limits import one_at_a_time, watched
from ..visit import keeping, sources
from ..visit.holdings import OpenFile
from ..visit.sources import Source
from ..visit.state import State, bound, remembered

# The web server would otherwise spill an upload of over 1 MB into a temporary file.
MultiPartParser.spool_max_size = 2 * MOST_BYTES

_ROLES = {
    "size": "Size",
    "y": "Study variable y",
    "label": "Label",
    "prn": "Permanent random number",
}
_MOST_PASTED_IN_CODE = 1_000
_Result = TypeVar("_Result")


def upload(state: State) -> None:
    file = st.file_uploader(
        "A CSV, TSV or xlsx file with a row for each unit",
        max_upload_size=MOST_BYTES // 2**20,
        key=f"uploader {state.choices.get('uploader', 0)}",
    )
    if file is not None and state.choices.get("uploaded") != file.file_id:
        state.choices["uploaded"] = file.file_id
        keeping.open_file(state, OpenFile(file.name, file.getvalue(), file.file_id))
    if state.file and state.file.name:
        _load(state, state.file)
    else:
        widgets.note(
            "The file is kept in the server's memory for a few hours, for this browser alone, so a reload does not lose it. It is never written to disk."
        )


def paste(state: State) -> None:
    earlier = state.file.data.decode() if state.file and not state.file.name else ""
    pasted = st.text_area(
        "Copy cells from a spreadsheet and paste them here, with or without their header",
        height=150,
        **remembered("pasted", earlier),
    )
    if pasted and pasted.strip():
        if pasted != earlier:
            data = pasted.encode()
            keeping.open_file(state, OpenFile("", data, hashlib.sha256(data).hexdigest()))
        assert state.file is not None
        _load(state, state.file)


def _last(state: State, name: str, key: object, work: Callable[[], _Result]) -> _Result:
    """The visitor's latest result of this name, or the refusal that it met."""
    if state.kept.get(name, (None,))[0] != key:
        try:
            with watched(), one_at_a_time():
                state.kept[name] = (key, work())
        except sc.BadInput as refusal:
            state.kept[name] = (key, refusal)
    found: _Result | sc.BadInput = state.kept[name][1]
    if isinstance(found, sc.BadInput):
        raise found.with_traceback(None)
    return found


def _load(state: State, file: OpenFile) -> None:
    data, identity, name = file.data, file.identity, file.name
    layout, answers = (file.options.setdefault(part, {}) for part in ("layout", "answers"))
    state.choices |= {"layout": layout, "answers": answers, "roles": file.roles}
    main, details, table = st.container(), st.expander("Not read as you expected?"), None
    try:
        with main:
            table = _last(
                state, "table", (identity, repr(layout)), lambda: read_table(data, **layout)
            )
            roles = _roles(state, table)
            reading = _last(
                state,
                "reading",
                (identity, repr(layout), roles, repr(answers)),
                partial(population_from, table, roles, **answers),
            )
            _offer(state, table, roles, reading, name)
    except Ambiguous as doubt:
        with main:
            widgets.warn(doubt.question)
            for value, meaning in doubt.choices.items():
                answer = partial(
                    (layout if doubt.argument == "delimiter" else answers).__setitem__,
                    doubt.argument,
                    value,
                )
                st.button(text.markdown(f"It is {meaning}"), on_click=answer)
    except BadRows as bad:
        main.error(text.markdown(bad.cause))
        main.button(
            f"Leave out {'that row' if len(bad.faults) == 1 else f'these {len(bad.faults):,} rows'}",
            on_click=lambda: answers.update(skip_bad_rows=True),
        )
    except sc.SamplingError as refusal:
        main.error(text.markdown(f"{refusal} The current population is unchanged."))
    with details:
        _layout_controls(state, table)


def _set_layout(state: State, name: str, value: Any) -> None:
    state.choices["layout"][name] = value
    state.choices["roles"].clear()
    state.choices["answers"].clear()


def _layout_controls(state: State, table: Table | None) -> None:
    layout, answers = state.choices["layout"], state.choices["answers"]
    st.number_input(
        "Row of the header, or 0 for none",
        0,
        value=None,
        placeholder="automatic",
        **bound("header row", layout.get("header"), partial(_set_layout, state, "header")),
    )
    if table is None or table.grid.sheet is None:
        for name, choices in (
            ("encoding", {page: page for page in ("utf-8", "utf-16", *CODE_PAGES)}),
            ("delimiter", DELIMITERS),
        ):
            field = bound(f"file {name}", layout.get(name), partial(_set_layout, state, name))
            st.selectbox(
                name.capitalize(),
                list(choices),
                index=None,
                format_func=choices.__getitem__,
                placeholder="automatic",
                **field,
            )
    for name, label, options in (
        ("decimal", "Decimal mark", {".": "point", ",": "comma"}),
        ("total_row", "The last row", {True: "is a total", False: "is a unit"}),
    ):
        words: dict[Any, str] = dict(options)
        st.selectbox(
            label,
            list(words),
            index=None,
            format_func=words.__getitem__,
            placeholder="automatic",
            **bound(f"file {name}", answers.get(name), partial(answers.__setitem__, name)),
        )


def _roles(state: State, table: Table) -> Roles:
    grid, roles = table.grid, state.choices["roles"]
    if len(grid.sheets) > 1:
        st.selectbox(
            "Sheet", grid.sheets, **bound("sheet", grid.sheet, partial(_set_layout, state, "sheet"))
        )
    how = (
        f"sheet {grid.sheet}"
        if grid.sheet
        else f"{grid.encoding}, {DELIMITERS.get(grid.delimiter or '', 'its own delimiter')}"
    )
    widgets.note(
        f"{len(table.rows):,} rows ({how}), with {f'the header in row {table.header[0]}' if table.header else 'no header'}. Check the columns that were guessed."
    )
    if not roles:
        roles.update(table.guesses())
    # The position keeps columns with the same name apart.
    names = {-1: "none"} | {
        k: f"{text.short(name, 40)} ({k + 1})" for k, name in enumerate(table.names)
    }
    for column, (role, label) in zip([*st.columns(2), *st.columns(2)], _ROLES.items(), strict=True):
        field = bound(
            f"role {role}",
            -1 if roles[role] is None else roles[role],
            partial(_set_role, roles, role),
        )
        column.selectbox(label, list(names), format_func=names.__getitem__, **field)
    if roles["size"] is None:
        raise sc.BadInput("Choose the column that holds the sizes.")
    return Roles(**roles)


def _set_role(roles: dict[str, int | None], role: str, column: int) -> None:
    roles[role] = None if column < 0 else column


def _offer(state: State, table: Table, roles: Roles, reading: Reading, name: str) -> None:
    population = reading.population
    rows = [
        [
            population.labels[k],
            text.figure(population.size[k], 10),
            "" if population.y is None else text.figure(population.y[k], 10),
        ]
        for k in range(min(3, len(population)))
    ]
    widgets.table(["First units", "Size", "y"], rows, "lab-compact")
    for note in reading.left_out:
        widgets.warn(note)
    if (
        np.array_equal(state.source.population.size, population.size)
        and state.source.population.labels == population.labels
        and (state.source.population.y is None) == (population.y is None)
    ):
        st.success(f"These {len(population):,} units are in use.")
    else:
        st.button(
            f"Use these {len(population):,} units",
            type="primary",
            on_click=lambda: state.use(_source(state, table, roles, reading, name)),
        )


def _source(state: State, table: Table, roles: Roles, reading: Reading, name: str) -> Source:
    def columns() -> list[tuple[str, list[Any]]]:
        read = {
            roles.size: reading.population.size,
            roles.y: reading.population.y,
            roles.prn: reading.population.prn,
        }
        return [
            (
                title,
                _kept(table, reading, k) if (numbers := read.get(k)) is None else numbers.tolist(),
            )
            for k, title in enumerate(table.names)
        ]

    if not name and len(reading.population) <= _MOST_PASTED_IN_CODE:
        return replace(sources.entered(reading.population), columns=columns)
    arguments = {role: column for role, column in roles._asdict().items() if column is not None}
    given = (
        arguments | {"sheet": table.grid.sheet} | state.choices["layout"] | state.choices["answers"]
    )
    call = ", ".join(
        [
            text.code(name or "pasted.txt"),
            *(f"{key}={text.code(value)}" for key, value in given.items() if value is not None),
        ]
    )
    about = f"Size is the column '{table.names[roles.size]}'" + (
        "." if roles.y is None else f", and y is '{table.names[roles.y]}'."
    )
    return Source(
        "upload",
        text.short(name, 60) or "Pasted cells",
        about,
        reading.population,
        f"population = sc.read_population({call})",
        None,
        columns=columns,
    )


def _kept(table: Table, reading: Reading, column: int) -> list[Any]:
    cells = table.cells(column)
    return [cells[row] for row in reading.kept]
