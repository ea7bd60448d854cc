"""From bytes to a `Sheet` of text or of cells. The bytes say which container it is, as a name is often wrong."""

import zlib

from core.formats.containers.archives import GZIP_START, SMALLER, read_archive
from core.formats.containers.book import Book
from core.formats.containers.markup import read_markup
from core.formats.containers.parquet import read_parquet
from core.formats.containers.records import read_json
from core.formats.containers.text import Decoded, check_is_not_utf8, decode
from core.formats.containers.web_pages import read_web_page
from core.formats.hints import Hints
from core.formats.reading import Reading
from core.formats.tables.sheet import Sheet
from core.model.errors import Refusal, quote
from core.model.limits import Limits, OverLimit

_UNREAD = {
    b"\xd0\xcf\x11\xe0": "an old xls or a protected workbook. Save it as plain xlsx or CSV",
    b"%PDF-": "a PDF. Copy its table into a spreadsheet, and save that as xlsx or CSV",
    b"\x89PNG": "a picture. Send the table itself, as a CSV or xlsx file",
    b"\xff\xd8\xff": "a picture. Send the table itself, as a CSV or xlsx file",
    b"\xfd7zXZ": "packed with xz. Unpack it, or pack it with gzip",
    b"\x28\xb5\x2f\xfd": "packed with zstd. Unpack it, or pack it with gzip",
}
_ONLY_A_MODEL = (
    "Several files, or an archive, are read as one fault tree in Open-PSA XML. Send anything else by itself, and"
    " unpacked unless it is an xlsx workbook or an npz game with `coalitions` and `values`."
)


def open_file(data: bytes, hints: Hints, limits: Limits) -> tuple[Sheet | Book | Reading, Decoded | None]:
    """Open a file, and say how any text was decoded. It is a `Reading` where the container leaves no doubt."""
    data = _unpacked(data, limits.max_body_bytes)
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        content = read_archive(data, hints.sheet, limits)
        return _one_model(content, hints, limits) if isinstance(content, dict) else content, None
    if data.startswith(b"PAR1") and data.endswith(b"PAR1"):
        return read_parquet(data, limits), None
    for start, what in _UNREAD.items():
        if data.startswith(start):
            raise Refusal(f"This file is {what}.", "file")
    decoded = decode(data, hints.encoding)
    if hints.complete_kind:
        check_is_not_utf8(data, decoded.encoding)
    if records := read_json(decoded.text, limits):
        return records, decoded
    limits.check("max_coalitions", decoded.text.count("\n") - 100, "lines", SMALLER, "file")
    readers = (
        [read_web_page, read_markup] if decoded.text[:1000].lstrip().startswith("<") else [read_markup, read_web_page]
    )
    books = filter(None, (read(decoded.text, limits) for read in readers))
    return next(books, None) or Sheet(decoded.text, limits=limits), decoded


def _one_model(files: dict[str, bytes], hints: Hints, limits: Limits) -> Sheet:
    """Decode the files of an archive, or those that were sent together. Only Open-PSA's XML can be in several."""
    documents, notes, room = {}, [], limits.max_body_bytes
    for name, packed in files.items():
        data = _unpacked(packed, room)
        room -= len(data)
        try:
            decoded = decode(data, hints.encoding)
        except Refusal as refusal:
            raise Refusal(f"In {quote(name)}: {refusal} {_ONLY_A_MODEL}", refusal.field) from None
        if not decoded.text.lstrip().startswith("<"):
            raise Refusal(f"{quote(name)} is not XML. {_ONLY_A_MODEL}", "file")
        documents[name] = decoded.text
        notes += [note for note in decoded.notes if note not in notes]
    if not documents:
        raise Refusal("This archive holds nothing. Send the file itself.", "file")
    return Sheet(next(iter(documents.values())), limits=limits, notes=notes, documents=documents)


def _unpacked(data: bytes, room: int) -> bytes:
    """Undo any gzip, into at most so many bytes."""
    if not data.startswith(GZIP_START):
        return data
    parts = []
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
