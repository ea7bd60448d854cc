"""From bytes to clean text."""

import codecs
import re
import unicodedata
from datetime import date, time
from typing import NamedTuple

from core.formats.containers.code_pages import guess_code_page
from core.formats.reading import file_refusal
from core.model.errors import Refusal, quote
from core.model.notes import Note

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_DECLARATION = re.compile(rb"""<\?xml[^>]{0,99}?encoding\s*=\s*["'](?!utf)([\w.-]{1,40})["']""", re.IGNORECASE)
# Python's codecs for host names and for its own source. The first two take quadratic time.
_NOT_FOR_FILES = {"punycode", "idna", "unicode-escape", "raw-unicode-escape"}
# What comes along when text is copied from a terminal, a chat or DOS.
_WRAPPING = re.compile(r"\x1b\[[0-9;]*m|\x1a|^```\w*(?=\r?$)", re.MULTILINE)
_ORDINARY = bytes([9, 10, *range(32, 96), *range(97, 127)])
_UNSEEN = dict.fromkeys("\xa0\u2007\u2009\u202f\u3000", " ") | dict.fromkeys(
    "\ufeff\u200b\u200e\u200f\u2060\ufe0e\ufe0f", ""
)


class Decoded(NamedTuple):
    """A text, its encoding, and a warning if that had to be guessed."""

    text: str
    encoding: str
    notes: list[Note]


def decode(data: bytes, encoding: str | None) -> Decoded:
    """Decode the bytes and clean the text. Raises a `Refusal` at the first line that is not text in that encoding."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unicode_form(data) or _declared(data)
    name = known or guess_code_page(data)
    try:
        if codecs.lookup(name).name in _NOT_FOR_FILES:
            raise LookupError
        text = data.decode(name)
    except LookupError:
        raise Refusal(f"There is no encoding {quote(name)}. Try utf-8 or cp1252.", "encoding") from None
    except ValueError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise file_refusal(
            line, f"this is not valid {name}. Save the file as UTF-8, or set `encoding`.", "encoding"
        ) from None
    text = text.rstrip("\0")
    # In ASCII, one pass over the bytes shows that there is nothing to clean.
    if not text.isascii() or name != "utf-8" or data.translate(None, _ORDINARY):
        text = _cleaned(text)
    guessed = Note(f"The file is not UTF-8 and was read as {name}. If names look wrong, set `encoding`.")
    return Decoded(text, name, [] if known else [guessed])


def check_is_not_utf8(data: bytes, encoding: str) -> None:
    """Refuse UTF-8 under a code page of single bytes, in which any bytes are text and names would come out garbled."""
    if codecs.lookup(encoding).name.startswith("utf") or data.isascii() or _unicode_form(data) != "utf-8":
        return
    if len(data.decode(encoding)) == len(data):
        line = next(number for number, text in enumerate(data.splitlines(), 1) if not text.isascii())
        raise file_refusal(line, f"this is UTF-8, and not {encoding}. Set `encoding` to utf-8.", "encoding")


def _cleaned(text: str) -> str:
    if binary := re.search("[\0-\x08\ud800-\udfff]", text):
        problem = f"{binary[0]!a} is not text. Remove it, or save the file as CSV or xlsx."
        raise file_refusal(text.count("\n", 0, binary.start()) + 1, problem)
    if "\x1b" in text or "\x1a" in text or "```" in text:
        text = _WRAPPING.sub("", text)
    return tidy(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"))


def tidy(text: str) -> str:
    """Remove the differences that nobody can see."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFC", text)
    for character, plain in _UNSEEN.items():
        text = text.replace(character, plain)
    return text


def as_day_or_moment(value: date | time) -> str:
    """Write a date or a time. A spreadsheet stores a day as its midnight, which is left off."""
    return str(value).removesuffix(" 00:00:00")


def _unicode_form(data: bytes) -> str | None:
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > min(len(data), 4096) // 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    if data.isascii():
        return "utf-8"
    # One broken byte does not make a UTF-8 file something else.
    text = data.decode(errors="replace")
    broken = text.count("\ufffd") - data.count("\ufffd".encode())
    return "utf-8" if not broken or len(re.findall("[\xa0-\xff\u2000-\ufffc]", text[:65536])) > broken else None


def _declared(data: bytes) -> str | None:
    """Find the code page that an XML file names in its first line."""
    return match[1].decode() if (match := _DECLARATION.match(data)) else None
