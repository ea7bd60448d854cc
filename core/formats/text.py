"""From bytes to clean text."""

import codecs
import re
import unicodedata

from charset_normalizer import from_bytes

from core.model.errors import Refusal, quote

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
]
_LATIN = ["cp1252", "cp1250", "mac_roman", "cp850"]
_OTHER_SCRIPTS = ["gb18030", "cp932", "cp949", "big5", "cp1251", "cp1253", "cp1255", "cp1256", "cp874"]
_COMMON = set("äöüßéèêëáàâãåæçíîïñóôõøúùûÄÖÜÉÅØÁÇÑÓ€£°µ×’‘“”–—…\xa0łąęśżźćńčřšžěőűýůŁŚŻČŠŽ")
_SPACES = re.compile("[\xa0\u2007\u2009\u202f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\x1a\ufe0e\ufe0f]")


def decode(data: bytes, encoding: str | None) -> tuple[str, list[str]]:
    """The text, and a warning if its encoding had to be guessed."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    known = marked or encoding or _unicode_form(data)
    name = known or _code_page(data)
    try:
        text = data.decode(name)
    except LookupError:
        raise Refusal(f"There is no encoding {quote(name)}. Try utf-8 or cp1252.", "encoding") from None
    except ValueError:
        raise Refusal(
            f"The file is not valid {name}. Save it as UTF-8, or set `encoding`.", "encoding"
        ) from None
    text = text.rstrip("\0")
    if re.search("[\0-\x08\ud800-\udfff]", text):
        raise Refusal("The file is not text, xlsx or npz. Save it as CSV or xlsx.", "file")
    text = tidy(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"))
    return text, [] if known else [
        f"The file is not UTF-8 and was read as {name}. If names look wrong, set `encoding`."
    ]


def tidy(text: str) -> str:
    """Without the differences that nobody can see."""
    return (
        text if text.isascii() else _SPACES.sub(" ", _INVISIBLE.sub("", unicodedata.normalize("NFC", text)))
    )


def _unicode_form(data: bytes) -> str | None:
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > min(len(data), 4096) // 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        data.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _code_page(data: bytes) -> str:
    """Statistics need more text than a table has, so Latin scripts are told apart by their usual letters."""
    runs = re.findall(rb"[\x80-\xff]+", data)[:10_000]
    odd = b"".join(runs)
    if len(odd) >= 2 * len(runs) and (match := from_bytes(data, cp_isolation=_OTHER_SCRIPTS).best()):
        return match.encoding
    return max(_LATIN, key=lambda name: sum(letter in _COMMON for letter in odd.decode(name, "replace")))
