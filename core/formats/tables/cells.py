"""What the text of a cell can mean: a number, a yes or a no, or nothing."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from core.formats.reading import file_refusal
from core.model.errors import Proposal, quote

YES = {"1", "true", "t", "yes", "y", "on", "win", "wins", "winning", "pass", "passes", "+"}
YES |= {"wahr", "ja", "waar", "vrai", "oui", "verdadero", "sí", "si", "vero"}
TICKS = {"✓", "✔", "✅", "☑", "√", "●", "•", "\\checkmark", "\\cmark", "*"}
TICKS |= {":heavy_check_mark:", ":white_check_mark:", ":ballot_box_with_check:", "[x]"}
YES |= TICKS
NO = {"0", "false", "f", "no", "n", "off", "lose", "loses", "losing", "fail", "fails"}
NO |= {"falsch", "nein", "onwaar", "nee", "faux", "non", "falso"}
NO |= {"✗", "✘", "❌", "✕", "×", "☐", "○", "\\xmark", "✖", "❎", ":x:", ":heavy_multiplication_x:", "[ ]"}
DASHES = {"-", "--", "–", "—", "−", "‐", "---"}
MISSING = {"", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", "?", ".", "..", *DASHES}

_FULL_WIDTH = str.maketrans("０１２３４５６７８９．，％－＋", "0123456789.,%-+")
_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_POWER_OF_TEN = re.compile(r" ?[×x·] ?10(?:\^|(?=[⁰¹²³⁴-⁹⁻]))(.{1,4})$")
_CURRENCY = r"(?:[$€£¥]|US\$|USD|EUR|GBP|CHF)"
_NUMBER = re.compile(
    rf"""(?P<open>\()?(?P<sign>[-+−–])?\ ?{_CURRENCY}?\ ?(?P<late_sign>[-−])?
    (?P<digits>[.,]?[0-9](?:[0-9.,'’]|\ (?=[0-9]{{3}}))*)(?P<exponent>[eE][-+−]?[0-9]{{1,3}})?
    (?P<last_sign>-)?\ ?(?P<percent>%)?{_CURRENCY}?(?(open)\))
    (?:\ ?(?:±|\+/-)\ ?(?P<spread>[0-9.,]+)%?|\ ?\([-+−↑↓±][0-9.,]+%?\))?
    (?:[*†‡]|\ ?\[(?:[a-z]{{1,2}}|(?:note|nb|n)?\ ?[0-9]{{1,3}})\])*""",
    re.VERBOSE,
)
_DIGITS = {
    mark: re.compile(
        rf"(?:[0-9]*|[1-9][0-9]{{0,2}}(?P<group>[{other} '’])(?:[0-9]{{2,3}}(?P=group))*[0-9]{{3}})(?:[{mark}][0-9]*)?"
    )
    for mark, other in (".,", ",.")
}
_GROUP_MARKS = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
_PLAIN = re.compile(r"(?:[-+]?+[0-9]{1,99}+(?:\.[0-9]{1,99}+)?+(?:[eE][-+]?+[0-9]{1,3}+)?+\n)*+")
_ISO_DATE = re.compile(r"\d{4}[-/]\d\d(?:[-/]\d\d(?:[ T].*)?)?")
_DOTTED_DATE = re.compile(r"(\d\d?)[./](\d\d?)[./](\d{4})")
_SHOWS_MARK = re.compile(r"\.(?![0-9]{3}\n)|(?<![0-9])0\.|[0-9]{4}\.")


class Typed(str):
    """A number that a spreadsheet held as one, so its point is a decimal point whatever surrounds it."""


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING


@lru_cache(maxsize=2**15)
def readings(cell: str) -> dict[str, Decimal]:
    """The cell's number under each decimal mark with which it makes sense."""
    cell = _POWER_OF_TEN.sub(lambda power: f"e{power[1].translate(_RAISED)}", cell)
    if not (match := _NUMBER.fullmatch(cell.translate(_FULL_WIDTH).lstrip("'"))):
        return {}
    negative = match["open"] or match["late_sign"] or match["last_sign"] or match["sign"] not in (None, "+")
    exponent = (match["exponent"] or "").replace("−", "-")
    return {
        mark: Decimal("-" * bool(negative) + match["digits"].translate(_GROUP_MARKS[mark]) + exponent)
        for mark, pattern in _DIGITS.items()
        if pattern.fullmatch(match["digits"])
    }


def is_number(cell: str) -> bool:
    return len(cell) < 200 and bool(readings(cell))


def as_date(cell: str) -> str:
    """A date or a moment as text that sorts by time, or nothing if the cell is none. 03/04/2031 could be two."""
    if _ISO_DATE.fullmatch(cell):
        return cell.replace("/", "-").replace("T", " ")
    dotted = _DOTTED_DATE.fullmatch(cell)
    return f"{dotted[3]}-{dotted[2]:0>2}-{dotted[1]:0>2}" if dotted and "/" not in cell else ""


def is_date(cell: str) -> bool:
    return bool(as_date(cell) or _DOTTED_DATE.fullmatch(cell))


def is_year(cell: str) -> bool:
    return len(cell) == 4 and cell.isdecimal() and cell.startswith(("19", "20"))


def is_value(cell: str) -> bool:
    word = cell.casefold()
    return word in YES or word in NO or is_number(cell)


@lru_cache(maxsize=2**15)
def as_word(cell: str) -> str:
    """The cell as it would be found among YES and NO, however a 0 or a 1 is spelt."""
    numbers = set(readings(cell).values()) if is_number(cell) and "%" not in cell else set()
    return "1" if numbers == {1} else "0" if numbers == {0} else cell.casefold()


def column_mark(cells: Sequence[str], lines: Sequence[int]) -> str | None:
    """The decimal mark that the column's numbers show, if they do."""
    shown: dict[str, tuple[int, str]] = {}
    for line, cell in zip(lines, cells, strict=True):
        if not isinstance(cell, Typed) and len(found := readings(cell)) == 1:
            shown.setdefault(next(iter(found)), (line, cell))
    if len(shown) > 1:
        (first, one), (line, other) = sorted(shown.values())
        raise file_refusal(
            line,
            f"{quote(other)} and {quote(one)} on line {first} use different decimal marks. Write the whole"
            " column with one of them; `decimal_mark` says which.",
            "decimal_mark",
        )
    return next(iter(shown), None)


def plain_numbers(cells: Sequence[str], mark: str | None, usual: str | None) -> list[str] | None:
    """The whole column at once, if it is written as programs write numbers."""
    text = "\n".join([*cells, ""])
    shown_mark = "," if "," in text else "."
    if shown_mark == ",":
        text = text.replace(",", ".") if "." not in text else ""
    if not text or not _PLAIN.fullmatch(text):
        return None
    # 1.200 may be 1200 where the other mark is usual, unless another number shows otherwise.
    is_sure = shown_mark == mark if mark else shown_mark == (usual or ".") or _SHOWS_MARK.search(text)
    if "." in text and not is_sure:
        return None
    return list(cells) if shown_mark == "." else text.split()


def read_numbers(cells: Sequence[str], lines: Sequence[int], mark: str | None, usual: str | None) -> list[str]:
    """A column's numbers, as Python writes them. The mark is `mark`, else what the column shows, else `usual`."""
    if plain := plain_numbers(cells, mark, usual):
        return plain
    mark = mark or column_mark(cells, lines) or usual
    numbers = [_read_number(cell, line, mark) for line, cell in zip(lines, cells, strict=True)]
    percent = {"%" in cell: (line, cell) for line, cell, number in zip(lines, cells, numbers, strict=True) if number}
    if len(percent) > 1:
        (line, cell), (other, bare) = percent[True], percent[False]
        raise file_refusal(
            line, f"{quote(cell)} is a percentage and {quote(bare)} on line {other} is not. Use % in all or none."
        )
    return list(map(str, numbers))


def spread_of(cell: str) -> str | None:
    """What follows the sign ±."""
    match = _NUMBER.fullmatch(cell)
    return match["spread"] if match else None


def _read_number(cell: str, line: int, mark: str | None) -> Decimal:
    found = readings(cell)
    mark = "." if isinstance(cell, Typed) else mark
    if mark in found:
        return found[mark]
    if not found or mark:
        kind = f"a number with the decimal mark {quote(mark)}" if found else "a number"
        raise file_refusal(line, f"{quote(cell)} is not {kind}. Correct it, or empty the cell to skip the row.")
    if found["."] != found[","] and "," in cell:
        raise file_refusal(
            line,
            f"{quote(cell)} could be {found['.']} or {found[',']}. Set `decimal_mark` to . or , to say which.",
            "decimal_mark",
            [Proposal(f"{quote(cell)} is {found[mark]}.", {"decimal_mark": mark}) for mark in ".,"],
        )
    return found["."]


def counts_up(cells: Sequence[str]) -> bool:
    """Say whether the cells number their rows, from 0 or 1."""
    first = int(cells[0] != "0") if cells else 0
    return len(cells) > 1 and all(cell == str(number) for number, cell in enumerate(cells, first))
