"""From the bytes of an SPSS file to columns of cells, with their labels and missing values."""

import os
import pickle
import re
import struct
import subprocess
import sys
from collections.abc import Mapping, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.compute as pc

from ... import limits
from ...errors import BadInput
from .codes import coded
from .data_frames import frame_grid, refusing_damage
from .grid import (
    MOST_CELLS,
    MOST_COLUMNS,
    MOST_ROWS,
    MOST_UNPACKED,
    SMALLER,
    Column,
    Grid,
    number_column,
    require_shape,
)

SIGNATURE = re.compile(rb"\$FL[23](@\(#\)|.{60}[\x00-\x03]{4})", re.DOTALL)
_SECONDS = 120


def spss_grid(data: bytes) -> Grid:
    import pandas as pd

    if find_spec("pyreadstat") is None:
        raise BadInput("Reading an SPSS file needs the package pyreadstat. Install it, or use CSV.")
    with refusing_damage("SPSS"):
        sentence = "The file unpacks to {} bytes"
        limits.require(_unpacked_bytes(data), MOST_UNPACKED, sentence, SMALLER)
        found = _read_apart(data)
        require_shape(*found["shape"])
        grid = frame_grid(pd.DataFrame(found["cells"]), "SPSS")
        columns = [
            _coded(column, found["labels"].get(name, {}), found["missing"].get(name, ()))
            for name, column in zip(found["cells"], grid.columns, strict=True)
        ]
    return grid._replace(columns=columns)


def _read_apart(data: bytes) -> Any:
    """Through pipes, so that the file never reaches the disk."""
    script = Path(__file__).with_name("spss_process.py")
    most = map(str, (MOST_ROWS, MOST_COLUMNS, MOST_CELLS))
    done = subprocess.run(
        # -P keeps this folder's numbers.py from hiding Python's own.
        [sys.executable, "-P", str(script), *most],
        input=data,
        capture_output=True,
        check=True,
        timeout=_SECONDS,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
    )
    return pickle.loads(done.stdout)


def _unpacked_bytes(data: bytes) -> int:
    """A zsav file lists the size of each packed block in a trailer, and the parser holds it to that."""
    order = "<" if data[64] else ">"
    if struct.unpack_from(f"{order}i", data, 72) != (2,):
        return len(data)
    sizes = []
    # The dictionary ends with record 999, and what follows it starts with its own position.
    for end in re.finditer(re.escape(struct.pack(f"{order}i", 999)), data):
        start = end.end() + 4
        if data[start : start + 8] == struct.pack(f"{order}q", start):
            trailer, length = struct.unpack_from(f"{order}qq", data, start + 8)
            blocks = np.frombuffer(memoryview(data)[trailer + 24 : trailer + length], f"{order}u4")
            sizes.append(int(blocks[4::6].sum(dtype=np.uint64)))
        if len(sizes) > 1:
            break
    (size,) = sizes  # none, or several, is damage
    return size


def _coded(
    column: Column, labels: Mapping[Any, str], ranges: Sequence[Mapping[str, Any]]
) -> Column:
    """A single missing value is a range from itself to itself."""
    if column.stored is None:
        by_code = {str(code).strip(): label for code, label in labels.items()}
        return coded(column, by_code, {str(one["lo"]).strip() for one in ranges} - {""})
    declared = np.zeros(len(column.stored), dtype=bool)
    for one in ranges:
        declared |= (one["lo"] <= column.stored) & (column.stored <= one["hi"])
    codes = number_column(np.array(list(labels), dtype=float)).text.to_pylist()
    missing = pc.unique(column.text.filter(declared)).to_pylist()
    return coded(column, dict(zip(codes, labels.values(), strict=True)), missing)
