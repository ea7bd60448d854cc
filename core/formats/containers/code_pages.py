"""Guesses the encoding of a file that is not Unicode.

A table has too little text for statistics, so each code page is first asked whether the bytes give its
script's everyday characters. If several do, and there is little text, the user has to say.
"""

import re

from core.model.errors import Refusal, quote

ENOUGH_FOR_STATISTICS = 300
_LATIN = ["cp1252", "cp1250", "mac_roman", "cp850"]
_EVERYDAY_LATIN = set("äöüßéèêëáàâãåæçíîïñóôõøúùûÄÖÜÉÅØÁÇÑÓ€£°µ×’“”–—…\xa0łąęśżźćńčřšžěőűýůŁŚŻČŠŽ")
# ASCII, and the byte ranges of each script's common letters and punctuation.
_EVERYDAY_BYTES = {
    "gb18030": rb"[\xa1-\xa3\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
    "cp949": rb"[\xa1\xb0-\xc8][\xa1-\xfe]",
    "big5": rb"[\xa1\xa4-\xc6][\x40-\x7e\xa1-\xfe]",
    "cp1251": rb"(?>[\xc0-\xdf\xa8]?[\xe0-\xff\xb8]+|[\xc0-\xdf\xa8]+)(?![\xc0-\xff])|[\x96\x97\xa0\xab\xb9\xbb]",
}


def _lines_beyond_ascii(data: bytes) -> list[bytes]:
    start = data[: 2**16].rpartition(b"\n")[0] if len(data) > 2**16 else data
    return [line for line in (data if start.isascii() else start).splitlines() if not line.isascii()][:500]


def _likeliest_latin(odd: bytes) -> str:
    return max(_LATIN, key=lambda name: sum(letter in _EVERYDAY_LATIN for letter in odd.decode(name, "replace")))


def guess_code_page(data: bytes) -> str:
    """Name the likeliest encoding. Otherwise raise a `Refusal` that shows how each would read."""
    # Few files need it, and it takes a while to load.
    from charset_normalizer import from_bytes

    lines = _lines_beyond_ascii(data)
    sample = b"\n".join(lines)
    runs = re.findall(rb"[\x80-\xff]+", sample)
    odd = b"".join(runs)
    fitting = [
        name for name, pattern in _EVERYDAY_BYTES.items() if re.fullmatch(rb"(?:[\0-\x7f]|%s)*+" % pattern, sample)
    ]
    latin = _likeliest_latin(odd)
    # Accented letters stand among plain ones, while other scripts come in runs.
    if (max(map(len, runs)) <= 2 and len(odd) < 2 * len(runs)) or (len(odd) < 1.3 * len(runs) and not fitting):
        return latin
    if len(fitting) == 1:
        return fitting[0]
    if len(odd) >= ENOUGH_FOR_STATISTICS and (match := from_bytes(sample, cp_isolation=fitting or None).best()):
        return match.encoding
    if not fitting and max(map(len, runs)) <= 3:
        return latin
    readings = ", ".join(f"{quote(lines[0].decode(name, 'replace'), 40)} in {name}" for name in fitting or [latin])
    raise Refusal(f"The file is not UTF-8, and could read {readings}. Save it as UTF-8, or set `encoding`.", "encoding")
