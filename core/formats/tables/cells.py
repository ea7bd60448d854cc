"""What the text of a cell can mean: a number, a yes or a no, or nothing."""

import re
from collections.abc import Sequence
from decimal import Decimal
from functools import lru_cache

from core.formats.reading import file_refusal, row_refusal
from core.model.errors import quote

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
_PLAIN = re.compile(r"(?:[-+]?+[0-9]{1,99}+(?:[.,][0-9]{1,99}+)?+(?:[eE][-+]?+[0-9]{1,3}+)?+\n)*+")
_ISO_DATE = re.compile(r"\d{4}[-/]\d\d(?:[-/]\d\d(?:[ T].*)?)?")
_DOTTED_DATE = re.compile(r"(\d\d?)[./](\d\d?)[./](\d{4})")


class Typed(str):
    """A number that a spreadsheet held as one, so its point is a decimal point whatever surrounds it."""


def is_missing(cell: str) -> bool:
    """Say whether a cell is blank, or a word such as NA."""
    return cell.casefold() in MISSING


@lru_cache(maxsize=2**15)
def readings(cell: str) -> dict[str, Decimal]:
    """Read the cell's number under each decimal mark with which it makes sense."""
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
    """Say whether a cell is a number, with either decimal mark."""
    return len(cell) < 200 and bool(readings(cell))


def as_date(cell: str) -> str:
    """Write a date or a moment as text that sorts by time. Return nothing for any other cell, or for 03/04/2031."""
    if _ISO_DATE.fullmatch(cell):
        return cell.replace("/", "-").replace("T", " ")
    dotted = _DOTTED_DATE.fullmatch(cell)
    return f"{dotted[3]}-{dotted[2]:0>2}-{dotted[1]:0>2}" if dotted and "/" not in cell else ""


def is_date(cell: str) -> bool:
    """Say whether a cell is a date, even one whose day and month could be swapped."""
    return bool(as_date(cell) or _DOTTED_DATE.fullmatch(cell))


def is_year(cell: str) -> bool:
    """Say whether a cell is a year from 1900 to 2099."""
    return len(cell) == 4 and cell.isdecimal() and cell.startswith(("19", "20"))


def is_value(cell: str) -> bool:
    """Say whether a cell is a number, a yes or a no."""
    word = cell.casefold()
    return word in YES or word in NO or is_number(cell)


@lru_cache(maxsize=2**15)
def as_word(cell: str) -> str:
    """Write the cell as it would be found among YES and NO, however a 0 or a 1 is spelt."""
    numbers = set(readings(cell).values()) if is_number(cell) and "%" not in cell else set()
    return "1" if numbers == {1} else "0" if numbers == {0} else cell.casefold()


def plain_mark_of(cells: Sequence[str]) -> str | None:
    """Find the one mark of numbers that are written as programs do: "" for whole ones, and None for any other cells."""
    text = "\n".join([*cells, ""])
    marks = [mark for mark in ".," if mark in text]
    return "".join(marks) if len(marks) < 2 and _PLAIN.fullmatch(text) else None


def read_numbers(cells: Sequence[str], lines: Sequence[int], mark: str, field: str) -> list[str]:
    """Write the cells' numbers as Python does. Raises a `Refusal` at a cell that has none with this decimal mark."""
    if faulty := [(line, cell) for line, cell in zip(lines, cells, strict=True) if not readings(cell)]:
        problem = f"{quote(faulty[0][1])} is not a number. Correct it, or leave the row out with `skip`."
        raise row_refusal([line for line, _ in faulty], problem, field)
    numbers = [_read_number(cell, line, mark, field) for line, cell in zip(lines, cells, strict=True)]
    percent = {"%" in cell: (line, cell) for line, cell, number in zip(lines, cells, numbers, strict=True) if number}
    if len(percent) > 1:
        (line, cell), (other, bare) = percent[True], percent[False]
        problem = f"{quote(cell)} is a percentage and {quote(bare)} on line {other} is not. Use % in all or none."
        raise file_refusal(line, problem, field)
    return list(map(str, numbers))


def spread_of(cell: str) -> str | None:
    """Take what follows the sign ±."""
    match = _NUMBER.fullmatch(cell)
    return match["spread"] if match else None


def _read_number(cell: str, line: int, mark: str, field: str) -> Decimal:
    found = readings(cell)
    if isinstance(cell, Typed):
        return found["."]
    if mark not in found:
        problem = f"{quote(cell)} is not a number with the decimal mark {quote(mark)}."
        raise file_refusal(line, f"{problem} Correct it, or set `decimal_mark`.", "decimal_mark")
    return found[mark]


def counts_up(cells: Sequence[str]) -> bool:
    """Say whether the cells number their rows, from 0 or 1."""
    first = int(cells[0] != "0") if cells else 0
    return len(cells) > 1 and all(cell == str(number) for number, cell in enumerate(cells, first))
