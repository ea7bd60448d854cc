"""How much work a packed file holds, found without reading it. A few kilobytes can unpack to millions of cells."""

import io
import zipfile
import zlib
from contextlib import suppress
from typing import Any

from core.formats.containers.archives import GZIP_START, MOST_FILES

# Measured on the slowest content of each container: short records, rows of equal numbers, and columns of marks.
SECONDS_PER_BYTE_OF_TEXT = 7e-7
SECONDS_PER_BYTE_OF_WORKBOOK = 2.5e-7
SECONDS_PER_BYTE_OF_GAME = 4e-7
SECONDS_PER_PARQUET_VALUE = 2.5e-6


def seconds_to_read(data: bytes, enough: float) -> float:
    """Estimate the time for a packed file, up to about `enough`. A damaged one is refused at no cost."""
    with suppress(Exception):
        if data.startswith(GZIP_START):
            inside = _gunzipped_start(data, int(enough / SECONDS_PER_BYTE_OF_TEXT) + 1)
            return max(len(inside) * SECONDS_PER_BYTE_OF_TEXT, _seconds_for_archive(inside, enough))
        return _seconds_for_archive(data, enough)
    return 0


def _gunzipped_start(data: bytes, most: int) -> bytes:
    start = b""
    for _ in range(100):
        stream = zlib.decompressobj(wbits=31)
        with suppress(zlib.error):
            start += stream.decompress(data, most + 1 - len(start))
        data = stream.unused_data.lstrip(b"\0")
        if len(start) > most or not data:
            break
    return start


def _seconds_for_archive(data: bytes, enough: float) -> float:
    """0 for whatever is no whole archive."""
    if data.startswith(b"PK") and zipfile.is_zipfile(io.BytesIO(data)):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            rate = SECONDS_PER_BYTE_OF_GAME if "values.npy" in archive.namelist() else SECONDS_PER_BYTE_OF_WORKBOOK
            seconds = rate * sum(member.file_size for member in archive.infolist())
            for member in archive.infolist()[:MOST_FILES]:
                # A model's files may each be packed once more.
                if seconds <= enough and _is_gzip(archive, member):
                    seconds += rate * len(_gunzipped_start(archive.read(member), int(enough / rate) + 1))
            return seconds
    if data.startswith(b"PAR1") and data.endswith(b"PAR1"):
        return _seconds_for_parquet(data)
    return 0


def _is_gzip(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bool:
    with archive.open(member) as content:
        return content.read(len(GZIP_START)) == GZIP_START


def _seconds_for_parquet(data: bytes) -> float:
    import pyarrow as pa
    from pyarrow import parquet

    about = parquet.read_metadata(pa.BufferReader(data))
    seconds = 0.0
    for group in map(about.row_group, range(about.num_row_groups)):
        for chunk in map(group.column, range(about.num_columns)):
            seconds += chunk.num_values * SECONDS_PER_PARQUET_VALUE
            if chunk.physical_type.endswith("BYTE_ARRAY"):
                seconds += _text_bytes(chunk) * SECONDS_PER_BYTE_OF_TEXT / 10
    return seconds


def _text_bytes(chunk: Any) -> int:
    """Estimate a column's text. A dictionary holds each text once, so there a row is taken to have a thousandth."""
    size = chunk.total_uncompressed_size
    return max(size, size * chunk.num_values // 1000) if chunk.has_dictionary_page else size
