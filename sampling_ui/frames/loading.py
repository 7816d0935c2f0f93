"""Loading a population from an upload or from pasted cells. Nothing changes until it is accepted."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyarrow.compute as pc
import streamlit as st

import sampling_core as sc
from sampling_core import limits
from sampling_core.errors import Ambiguous
from sampling_core.populations.columns import distinct_names
from sampling_core.populations.reading.faults import BadRows
from sampling_core.populations.reading.guesses import guesses
from sampling_core.populations.reading.table import Table, read_table
from sampling_core.populations.reading.text_files import CODE_PAGES, DELIMITERS
from sampling_core.populations.reading.units import MaybeTotals, Reading, Roles, population_from

from .. import text
from ..layout import widgets
from ..server.caches import Latest, latest
from ..visit import keeping, sources
from ..visit.fields import Field
from ..visit.files import OpenFile
from ..visit.sources import Source
from ..visit.state import State, bound, remembered
from . import choosing

_MOST_PASTED_IN_CODE = 1_000


class Loading:
    uploaded = Field("")
    pasted = Field("", private=True)
    table = Latest[Table]()
    reading = Latest[Reading]()


def upload(state: State) -> None:
    file = st.file_uploader(
        "A CSV, TSV, Excel, ods, SPSS, Stata or Parquet file with a row for each unit",
        max_upload_size=limits.FILE_BYTES // 2**20,
        key=f"uploader {state.uploaders}",
    )
    if file is not None and state[Loading.uploaded] != file.file_id:
        state[Loading.uploaded] = file.file_id
        keeping.open_file(state, OpenFile(file.name, file.getvalue(), file.file_id))
    if state.file and state.file.name:
        read(state, state.file)
    else:
        widgets.note(
            "The file is kept in the server's memory for a few hours, for this browser alone, and is never written to disk. A cookie lets you find it again after a reload."
        )


def paste(state: State) -> None:
    earlier = state.file.data.decode() if state.file and not state.file.name else ""
    pasted = st.text_area(
        "Copy cells from a spreadsheet and paste them here, with or without their header",
        height=150,
        **remembered(Loading.pasted.of(default=earlier)),
    )
    if pasted and pasted.strip():
        if pasted != earlier:
            data = pasted.encode()
            keeping.open_file(state, OpenFile("", data, hashlib.sha256(data).hexdigest()))
        assert state.file is not None
        read(state, state.file)


def read(state: State, file: OpenFile, *, at_once: bool = False) -> None:
    """Ask what has to be asked, and offer the result. `at_once` uses it without waiting for a click."""
    main, details = st.container(), st.expander("Not read as you expected?")
    table = None
    with main:
        try:
            key = (file.identity, repr(file.layout))
            table = latest(state, Loading.table, key, lambda: read_table(file.data, **file.layout))
            roles = _choices(file, table)
            work = partial(population_from, table, roles, where=file.where, **file.answers)
            reading = latest(state, Loading.reading, file.reading_key, work)
            _offer(state, file, table, reading, at_once)
        except Ambiguous as doubt:
            widgets.warn(doubt.question)
            with widgets.row("top"):
                widgets.answer_buttons(doubt, file)
            if table and isinstance(doubt, MaybeTotals):
                _preview(table, doubt.marks)
        except BadRows as bad:
            st.error(text.markdown(bad.cause))
            if bad.skippable:
                one = bad.count == 1
                label = (
                    "It is no unit: leave it out"
                    if one
                    else f"They are no units: leave out these {bad.count:,} rows"
                )
                st.button(label, on_click=lambda: file.answers.update(skip_bad_rows=True))
            if table:
                _preview(table, bad.marks)
        except sc.SamplingError as refusal:
            st.error(text.markdown(f"{refusal} The current population is unchanged."))
    with details:
        _layout_controls(file, table)


def _layout_controls(file: OpenFile, table: Table | None) -> None:
    def ask(label: str, words: Mapping[Any, str], name: str) -> None:
        value, store = (file.layout | file.answers).get(name), partial(file.settle, name)
        widgets.choose(
            label, words, f"file {name}", value, store, index=None, placeholder="automatic"
        )

    if table is None or table.grid.names is None:
        field = bound("header row", file.layout.get("header"), partial(file.settle, "header"))
        st.number_input(
            "Row of the header, or 0 for none", 0, value=None, placeholder="automatic", **field
        )
    if table is None or table.grid.kind == "text":
        ask("Encoding", {page: page for page in ("utf-8", "utf-16", *CODE_PAGES)}, "encoding")
        ask("Delimiter", DELIMITERS, "delimiter")
    ask("Decimal mark", {".": "point", ",": "comma"}, "decimal")
    totals = {True: "Leave them out, or else the last row", False: "Keep them as units"}
    ask("Rows that may be totals", totals, "total_row")


def _choices(file: OpenFile, table: Table) -> Roles:
    grid = table.grid
    if len(grid.sheets) > 1:
        st.selectbox(
            "Sheet", grid.sheets, **bound("sheet", grid.sheet, partial(file.settle, "sheet"))
        )
    how = f"sheet {grid.sheet}" if grid.sheet else grid.kind
    if grid.kind == "text":
        how = f"{grid.encoding}, {DELIMITERS.get(grid.delimiter or '', 'its own delimiter')}"
    header = "" if grid.names else ", with no header"
    if table.header.rows:
        header = f", with the header in row {table.header.number}"
    widgets.note(f"{len(table):,} rows ({how}){header}. Check the columns that were guessed.")
    file.roles = file.roles or guesses(table)
    names = dict(enumerate(distinct_names(text.short(name, 40) for name in table.names)))

    def store(role: str, column: int | str) -> None:
        file.roles[role] = None if column == "" else column
        # Another column has other blanks, which nobody has agreed to leave out.
        file.answers.pop("skip_bad_rows", None)

    def values_of(column: int) -> list[str]:
        values: list[str] = pc.unique(table.columns[column].text)[
            : choosing.MOST_VALUES
        ].to_pylist()
        return values

    options: dict[Any, str] = {"": "none"}
    chosen = {role: "" if column is None else column for role, column in file.roles.items()}
    choosing.roles(dict.fromkeys(choosing.ROLES, options | names), chosen, store)
    filled = {k: name for k, name in names.items() if k < len(table.columns)}
    choosing.filters(filled, values_of, file.where, lambda where: setattr(file, "where", where))
    if file.roles["size"] is None:
        raise sc.BadInput("Choose the column that holds the sizes.")
    return Roles(**file.roles)


def _preview(table: Table, left_out: Mapping[str, Any]) -> None:
    units = np.setdiff1d(
        np.arange(len(table)), np.concatenate([[], *left_out.values()]).astype(int)
    )
    rows = [
        choosing.Shown(int(table.numbers[row]), table.row(row), why)
        for row, why in choosing.first_of_each(units, left_out).items()
    ]
    choosing.preview(
        table.names, [*rows, *(choosing.Shown(*aside) for aside in table.asides[:6])], left_out
    )


def _offer(state: State, file: OpenFile, table: Table, reading: Reading, at_once: bool) -> None:
    def use() -> None:
        state.use(_source(file, table, reading.population))

    count = len(reading.population)
    if state.source.reading_key == file.reading_key:
        st.success(f"These {count:,} units are in use.")
        widgets.link("plan", "**Go on to Plan a survey →**")
    elif at_once:
        use()
        st.rerun()
    else:
        st.button(f"Use these {count:,} units", type="primary", on_click=use)
    for note in reading.notes:
        widgets.warn(note)
    _preview(table, reading.left_out)


def _source(file: OpenFile, table: Table, population: sc.Population) -> Source:
    origin: dict[str, Any] = {
        "file": file,
        "reading_key": file.reading_key,
        "table_bytes": table.bytes,
    }
    if not file.name and len(population) <= _MOST_PASTED_IN_CODE:
        return replace(sources.entered(population), **origin)
    given = (
        file.roles
        | {"sheet": table.grid.sheet, "where": file.where or None}
        | file.layout
        | file.answers
    )
    call = f"{text.code(file.name or 'pasted.txt')}, {text.keywords(given)}"
    about = sources.described(
        population, {table.names[k]: values for k, values in file.where.items()}
    )
    title = text.short(file.name, 60) or "Pasted cells"
    return Source(
        kind="upload",
        title=title,
        about=about,
        population=population,
        code=f"population = sc.read_population({call})",
        address=None,
        **origin,
    )
