"""From the bytes of a Stata file to columns of cells, with their labels and missing values."""

import io
import re
import string
import warnings
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .codes import coded
from .data_frames import frame_grid, refusing_damage
from .grid import Column, Grid, require_shape

if TYPE_CHECKING:
    import pandas as pd

SIGNATURE = re.compile(rb"<stata_dta>|[\x66-\x73][\x01\x02]\x01")
_MISSING = {2_147_483_622 + k: f".{letter}" for k, letter in enumerate(string.ascii_lowercase)}
"""The codes under which a list of labels keeps .a to .z."""


def stata_grid(data: bytes) -> Grid:
    import pandas as pd

    with refusing_damage("Stata"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about encodings and labels that it has made do with
        reader: Any = pd.read_stata(io.BytesIO(data), iterator=True)
        with reader:
            names = reader.variable_labels()
            require_shape(getattr(reader, "_nobs", 0), len(names))
            frame = reader.read(convert_categoricals=False)
            lists = dict(zip(names, getattr(reader, "_lbllist", ()), strict=False))
            labels = reader.value_labels()
        gaps = _kinds_of_missing(data, frame)
    grid, columns = frame_grid(frame, "Stata"), []
    for name, column in zip(frame.columns, grid.columns, strict=True):
        own = labels.get(lists.get(name), {})
        by_code = {_MISSING.get(code, str(code)): label for code, label in own.items()}
        columns.append(_coded(column, by_code, gaps.get(name, [])))
    return grid._replace(columns=columns)


def _kinds_of_missing(data: bytes, frame: "pd.DataFrame") -> dict[str, list[str]]:
    """For each gap in a column of numbers, .a to .z, or nothing for a plain missing value."""
    import pandas as pd

    names = [
        str(name) for name, cells in frame.items() if cells.dtype.kind == "f" and cells.hasnans
    ]
    if not names:
        return {}
    # A second reading, because pandas cannot convert dates while it keeps these apart.
    kept = pd.read_stata(
        io.BytesIO(data),
        columns=names,
        convert_missing=True,
        convert_dates=False,
        convert_categoricals=False,
    )
    return {
        name: [getattr(cell, "string", "").rstrip(".") for cell in kept[name][frame[name].isna()]]
        for name in names
    }


def _coded(column: Column, labels: dict[str, str], gaps: list[str]) -> Column:
    if any(gaps):
        blank = pa.array(np.logical_not(column.filled()))
        column = column._replace(text=pc.replace_with_mask(column.text, blank, pa.array(gaps)))
    return coded(column, labels, set(gaps) - {""})
