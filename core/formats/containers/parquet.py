"""Parquet files. A row's number, from 1, stands for its line."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from core.formats.containers.archives import SMALLER, damage_refused
from core.formats.containers.records import table_of
from core.formats.tables.sheet import Sheet
from core.model.errors import Refusal
from core.model.limits import Limits


def _cells_of(column: Any) -> list[Any]:
    """List a column's cells. A narrow float keeps the digits that it was written with: 33.3, not 33.29999923706055."""
    cells = column.to_pylist()
    narrow = {"float": np.float32, "halffloat": np.float16}.get(str(column.type))
    return [None if cell is None else float(str(narrow(cell))) for cell in cells] if narrow else cells


def read_parquet(data: bytes, limits: Limits) -> Sheet:
    """Read the table, with a row's number for its line. Raises a `Refusal` if it is damaged or too large."""
    import pyarrow as pa
    from pyarrow import parquet

    with damage_refused("Parquet file"):
        about = parquet.read_metadata(pa.BufferReader(data))
        if not about.num_columns:
            raise Refusal("The Parquet file has no columns. Send a table with names and numbers.", "file")
        chunks = [about.row_group(g).column(c) for g in range(about.num_row_groups) for c in range(about.num_columns)]
        size = sum(max(chunk.total_uncompressed_size, 4 * chunk.num_values) for chunk in chunks)
        limits.check("max_coalitions", about.num_rows, "rows", SMALLER, "file")
        limits.check("max_body_bytes", size, "bytes, once unpacked,", SMALLER, "file")
        # One long text may stand for any number of rows, so the size is known only batch by batch.
        widest = max((chunk.total_uncompressed_size for chunk in chunks), default=0)
        step = max(2 * limits.max_body_bytes // (widest + 1), 16)
        file, size = parquet.ParquetFile(pa.BufferReader(data)), 0
        records: list[Sequence[Any]] = []
        for batch in file.iter_batches(step, use_threads=False):
            columns = [c.dictionary_decode() if pa.types.is_dictionary(c.type) else c for c in batch.columns]
            size += sum(column.nbytes for column in columns)
            limits.check("max_body_bytes", size, "bytes, once unpacked,", SMALLER, "file")
            records += zip(*(_cells_of(column) for column in columns), strict=True)
        return table_of([re.sub(r"__index_level_\d+__", "", name) for name in file.schema_arrow.names], records, limits)
