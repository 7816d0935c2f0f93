"""Reads an SPSS file from standard input, as a process of its own.

The parser is written in C, and a damaged file can crash it. So this script imports nothing of the
package, and hands back plain values. Its arguments are the most rows, columns and cells to read.
"""

import io
import pickle
import sys
from typing import Any


def contents(data: bytes, most_rows: int, most_columns: int, most_cells: int) -> dict[str, Any]:
    """Only the shape, if that is past the limits."""
    import pyreadstat

    _, about = pyreadstat.read_sav(io.BytesIO(data), metadataonly=True, output_format="dict")
    rows, columns = max(about.number_rows or 0, 0), len(about.column_names)
    most_rows = min(most_rows, most_cells // columns)
    if rows > most_rows or columns > most_columns:
        return {"shape": (rows, columns)}
    # A file need not state its number of rows.
    cells, about = pyreadstat.read_sav(
        io.BytesIO(data), user_missing=True, row_limit=rows or most_rows + 1, output_format="dict"
    )
    return {
        "shape": (len(cells[about.column_names[0]]), columns),
        "cells": cells,
        "labels": about.variable_value_labels,
        "missing": about.missing_ranges,
    }


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))  # a crash must not put the file on disk
    found = contents(sys.stdin.buffer.read(), *map(int, sys.argv[1:]))
    pickle.dump(found, sys.stdout.buffer)
