"""Columns as CSV and back, without losing a digit or a letter."""

import io
from collections.abc import Mapping
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

_KINDS = {
    "flag": pa.bool_(),
    "whole": pa.int64(),
    "number": pa.float64(),
    "time": pa.timestamp("us"),
    "text": pa.string(),
}
_TESTS = (pa.types.is_boolean, pa.types.is_integer, pa.types.is_floating, pa.types.is_timestamp)
# An apostrophe keeps a spreadsheet from running the cell. Text that starts with one gets another.
_FORMULA = r"^(\s*[-=+@＝＋－＠]|['\t\r])"


def _typed(cells: Any) -> tuple[str, Any]:
    """Whatever is no flag, number or plain time is kept as text."""
    try:
        array = pa.array(cells, from_pandas=True)
        if pa.types.is_dictionary(array.type):
            array = array.cast(array.type.value_type)
        kind = next(
            (kind for kind, test in zip(_KINDS, _TESTS, strict=False) if test(array.type)), "text"
        )
        if not getattr(array.type, "tz", None):
            return kind, array.cast(_KINDS[kind])
    except (pa.ArrowException, OverflowError):
        pass
    cells = pd.Series(list(cells), dtype=object)
    return "text", pa.array(list(map(str, cells)), pa.string(), mask=cells.isna().to_numpy())


def _escaped(texts: Any) -> Any:
    return pc.replace_substring_regex(texts, _FORMULA, r"'\1", max_replacements=1)


def written(columns: Mapping[str, Any]) -> tuple[bytes, list[list[str]]]:
    """The CSV, and each column's name and kind. Text is quoted, so a blank differs from a missing cell."""
    typed = [_typed(cells) for cells in columns.values()]
    arrays = [_escaped(array) if kind == "text" else array for kind, array in typed]
    names = _escaped(pa.array(list(columns), pa.string())).to_pylist()
    csv.write_csv(pa.table(arrays, names=names), stream := io.BytesIO())
    return stream.getvalue(), [[name, kind] for name, (kind, _) in zip(columns, typed, strict=True)]


def read(data: bytes, kinds: list[list[str]]) -> dict[str, Any]:
    places = list(map(str, range(len(kinds))))
    table = csv.read_csv(
        pa.BufferReader(data),
        csv.ReadOptions(
            use_threads=False, block_size=2**26, column_names=places, skip_rows_after_names=1
        ),
        csv.ParseOptions(newlines_in_values=True, ignore_empty_lines=False),
        csv.ConvertOptions(
            column_types={
                place: _KINDS[kind] for place, (_, kind) in zip(places, kinds, strict=True)
            },
            null_values=[""],
            strings_can_be_null=True,
            quoted_strings_can_be_null=False,
        ),
    )
    columns = {}
    for (name, kind), cells in zip(kinds, table.columns, strict=True):
        if kind == "text":
            columns[name] = pc.replace_substring_regex(
                cells, "^'", "", max_replacements=1
            ).to_pandas()
        elif kind == "whole" and cells.null_count:
            columns[name] = cells.to_pandas(types_mapper={pa.int64(): pd.Int64Dtype()}.get)
        else:
            columns[name] = cells.to_numpy()
    return columns
