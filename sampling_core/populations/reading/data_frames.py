"""From a pandas DataFrame or a Parquet file to columns of cells."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ... import limits
from ...errors import BadInput, SamplingError
from ...progress import pulse
from .grid import MOST_UNPACKED, SMALLER, Column, Grid, number_column, require_shape, text_column

if TYPE_CHECKING:
    import pandas as pd

PARQUET = b"PAR1"


def frame_grid(frame: "pd.DataFrame", kind: str = "DataFrame") -> Grid:
    """An index that says more than the rows' order becomes a column."""
    if any(frame.index.names) or frame.index.dtype.kind not in "iu":
        frame = frame.reset_index(allow_duplicates=True)
    require_shape(*frame.shape)
    names = [
        " ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in frame.columns
    ]
    columns = [_column(cells) for _, cells in frame.items()]
    return Grid(columns, np.arange(1, len(frame) + 1), kind, names=names)


def _column(cells: "pd.Series[Any]") -> Column:
    try:
        array = pa.array(cells, from_pandas=True)
        array = array.combine_chunks() if isinstance(array, pa.ChunkedArray) else array
        array = array.dictionary_decode() if pa.types.is_dictionary(array.type) else array
        if pa.types.is_string(array.type) or pa.types.is_large_string(array.type):
            return text_column(array)
        if pa.types.is_integer(array.type):
            return Column(text_column(array).text, _floats(array))
        if pa.types.is_floating(array.type) or pa.types.is_decimal(array.type):
            # Through its text, so that a single-precision 0.1 stays 0.1.
            exact = array if pa.types.is_float64(array.type) else array.cast(pa.string())
            return number_column(_floats(exact))
    except (pa.ArrowException, OverflowError):  # a column of mixed types
        pass
    present, values = cells.notna().tolist(), cells.tolist()
    numbers = np.array(
        [
            value if type(value) in (int, float) and abs(value) < 2**53 else np.nan
            for value in values
        ],
        dtype=float,
    )
    texts = [
        str(value).removesuffix(" 00:00:00") if there else ""
        for value, there in zip(values, present, strict=True)
    ]
    return number_column(numbers, text_column(texts).text)


def _floats(array: Any) -> Any:
    return array.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False)


@contextmanager
def refusing_damage(kind: str) -> Iterator[None]:
    try:
        yield
    except SamplingError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the parser
        sentence = f"The file is not a readable {kind} file. Save it again, or as CSV."
        raise BadInput(sentence) from error


def parquet_grid(data: bytes) -> Grid:
    from pyarrow import parquet

    sentence = "The file unpacks to at least {} bytes"
    with refusing_damage("Parquet"):
        # Text stays coded until it is measured: one long word, repeated, takes almost no room in the file.
        about = parquet.read_metadata(pa.BufferReader(data))
        require_shape(about.num_rows, about.num_columns)
        groups = map(about.row_group, range(about.num_row_groups))
        limits.require(
            sum(group.total_byte_size for group in groups), MOST_UNPACKED, sentence, SMALLER
        )
        texts = [column.path for column in about.schema if column.physical_type == "BYTE_ARRAY"]
        table = parquet.ParquetFile(pa.BufferReader(data), read_dictionary=texts).read(
            use_threads=False
        )
        pulse()
        limits.require(sum(map(_decoded_bytes, table.columns)), MOST_UNPACKED, sentence, SMALLER)
        frame = table.to_pandas(use_threads=False, integer_object_nulls=True)
    return frame_grid(frame, "Parquet")


def _decoded_bytes(column: Any) -> int:
    if not pa.types.is_dictionary(column.type):
        return int(column.nbytes)
    lengths = (pc.binary_length(chunk.dictionary).take(chunk.indices) for chunk in column.chunks)
    return sum(pc.sum(part).as_py() or 0 for part in lengths)
