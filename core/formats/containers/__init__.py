"""From bytes to a `Sheet` of text or of cells. The bytes say which container it is, as a name is often wrong."""

import zlib

from core.formats.containers.archives import SMALLER, read_archive
from core.formats.containers.book import Book
from core.formats.containers.markup import read_markup
from core.formats.containers.parquet import read_parquet
from core.formats.containers.records import read_json
from core.formats.containers.text import Decoded, check_is_not_utf8, decode
from core.formats.containers.web_pages import read_web_page
from core.formats.hints import Hints
from core.formats.reading import Reading
from core.formats.tables.sheet import Sheet
from core.model.errors import Refusal
from core.model.limits import Limits, OverLimit

_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old xls or a protected workbook. Save it as plain xlsx or CSV",
    b"%PDF-": "a PDF. Copy its table into a spreadsheet, and save that as xlsx or CSV",
    b"\x89PNG": "a picture. Send the table itself, as a CSV or xlsx file",
    b"\xff\xd8\xff": "a picture. Send the table itself, as a CSV or xlsx file",
    b"\xfd7zXZ": "packed with xz. Unpack it, or pack it with gzip",
    b"\x28\xb5\x2f\xfd": "packed with zstd. Unpack it, or pack it with gzip",
}


def open_file(data: bytes, hints: Hints, limits: Limits) -> tuple[Sheet | Book | Reading, Decoded | None]:
    """Open a file, and say how any text was decoded. It is a `Reading` where the container leaves no doubt."""
    if data.startswith(b"\x1f\x8b"):
        data = _gunzipped(data, limits)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return read_archive(data, hints.sheet, limits), None
    if data.startswith(b"PAR1") and data.endswith(b"PAR1"):
        return read_parquet(data, limits), None
    for start, what in _UNREAD.items():
        if data.startswith(start):
            raise Refusal(f"This file is {what}.", "file")
    decoded = decode(data, hints.encoding)
    if hints.complete_kind:
        check_is_not_utf8(data, decoded.encoding)
    if content := read_json(decoded.text, limits):
        return content, decoded
    limits.check("max_coalitions", decoded.text.count("\n") - 100, "lines", SMALLER, "file")
    readers = (
        [read_web_page, read_markup] if decoded.text[:1000].lstrip().startswith("<") else [read_markup, read_web_page]
    )
    books = filter(None, (read(decoded.text, limits) for read in readers))
    return next(books, None) or Sheet(decoded.text, limits=limits), decoded


def _gunzipped(data: bytes, limits: Limits) -> bytes:
    parts, room = [], limits.max_body_bytes
    # A file may be several packed ones in a row, each of which costs a copy of the rest.
    for _ in range(100):
        stream = zlib.decompressobj(wbits=31)
        try:
            parts.append(stream.decompress(data, room + 1))
        except zlib.error:
            break
        if (room := room - len(parts[-1])) < 0:
            raise OverLimit("max_body_bytes", "Unpacked, the file is larger than the limit.", SMALLER, "file")
        if not stream.eof:
            break
        if not (data := stream.unused_data.lstrip(b"\0")):
            return b"".join(parts)
    raise Refusal("The gzip file is damaged, cut short, or in very many parts. Pack it again.", "file")
