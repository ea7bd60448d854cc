"""What stands around the sets in a list or a report: titles, headings, bullets, numbers and a summary."""

import re
from collections import Counter
from itertools import pairwise

from core.formats import words
from core.formats.hints import Hints
from core.formats.proposers.asking import keeping, skipping
from core.formats.reading import file_refusal
from core.formats.recipes import NONE
from core.formats.tables.cells import counts_up
from core.formats.tables.sheet import SAMPLE_ROWS, Line, Sheet
from core.model.errors import Refusal, quote

_LABEL = re.compile(r"(?:[-*•]|(?:[^\W\d_]+(?: [^\W\d_]+)? ?)?#?\(?(\d+) ?[.):=])\s+")
_WORD = re.compile(r"\w+")
_TITLE_WORDS = words.COALITION | words.MINIMAL | {"winning", "report"}
_GROUP_WORDS = {"order", "size", "cardinality", "length"}
MOST_TITLES = 4
LINES_COMPARED = 10_000


def set_lines_only(sheet: Sheet, options: Hints) -> tuple[list[Line], list[int]]:
    """The lines that hold sets, without their labels; and the numbers of the others."""
    lines = [Line(line, text.strip(" \t,;")) for line, text in sheet.lines()]
    if not lines:
        raise Refusal("The file is empty but for comments. Write a set on each line.", "file")
    aside = {line for line, text in lines if _heads_a_group(text) or not text.strip("=-_")}
    aside |= _around_numbered(lines, aside) or set(_titles([line for line in lines if line.text.strip("=-_")], options))
    kept = [line for line in lines if line.number not in aside] or lines
    return _without_labels(kept), sorted(aside)


def _without_labels(lines: list[Line]) -> list[Line]:
    """Bullets and numbers are taken off only if every line has one."""
    if all(_LABEL.match(text) for _, text in lines) and _count_on(lines):
        return [Line(line, without_label(text)) for line, text in lines]
    return lines


def is_report(sheet: Sheet) -> bool:
    """Whether numbered sets stand under headings such as `Order 2:`. Its summary may look like a table."""
    lines = sheet.first_lines
    return any(_heads_a_group(above.text) and _LABEL.match(line.text) for above, line in pairwise(lines))


def without_label(text: str) -> str:
    """The line without a bullet or a number in front."""
    return text[match.end() :] if (match := _LABEL.match(text)) else text


def _heads_a_group(text: str) -> bool:
    """Such as `Order 2:` or `Cut sets of order 2`."""
    is_numbered = text[-1:].isdecimal() and text.casefold().startswith(("cut set", "minimal"))
    return (text.endswith(":") or is_numbered) and words.has_word(text, _GROUP_WORDS)


def _count_on(lines: list[Line]) -> bool:
    """Whether the lines' numbers count them, starting again under each heading."""
    labels = (_LABEL.match(text) for _, text in lines)
    numbers = [int(label[1][:9]) for label in labels if label and label[1]]
    return all(number in (1, before + 1) for before, number in pairwise([-1, *numbers]))


def _around_numbered(lines: list[Line], headings: set[int]) -> set[int]:
    """In a report whose sets are numbered, what comes before the first and, after a gap, below the last."""
    numbered = [line for line in lines if (label := _LABEL.match(line.text)) and label[1]]
    if len(numbered) < 2 or not _count_on(numbered):
        return set()
    first, last = numbered[0].number, numbered[-1].number
    within = [line for line in lines if first <= line.number <= last and line.number not in headings]
    if len(within) > len(numbered) or any(line.number == last + 1 for line in lines):
        return set()
    return {line for line, _ in lines if not first <= line <= last}


def _titles(lines: list[Line], options: Hints) -> list[int]:
    """The top lines that read like a heading. One that only might be is refused, unless the layout was given."""
    if NONE in options.skip:
        return []
    uses = _lines_by_word(lines[:LINES_COMPARED])
    titles = []
    for place, (line, text) in enumerate(lines[: min(MOST_TITLES, len(lines) - 1)]):
        found = [word for word in _WORD.findall(text) if not word[0].isdecimal()]
        if not found or text[0] in "{[(" or _LABEL.match(text):
            break
        rare = [word for word in found if uses[word] == 1]
        if _is_title(text, found, rare, is_header=not place and _is_header(lines)):
            titles.append(line)
        elif rare == found and _may_be_title(lines, place, found, options):
            problem = f"{quote(text)} could be a title or a set. Put # before a title, or set `skip`."
            raise file_refusal(line, problem, "skip", [skipping(options, [line]), keeping(options, "It is a set.")])
        else:
            break
    return titles


def _lines_by_word(lines: list[Line]) -> Counter[str]:
    return Counter(word for _, text in lines for word in set(_WORD.findall(text)))


def _is_title(text: str, found: list[str], rare: list[str], *, is_header: bool) -> bool:
    telling = sum(word.casefold() in _TITLE_WORDS for word in rare)
    if telling >= min(2, len(found)) or text.endswith(":"):
        return True
    return rare == found and (": " in text or (is_header and found[0] == "V1"))


def _may_be_title(lines: list[Line], place: int, found: list[str], options: Hints) -> bool:
    """For a line whose words are on no other."""
    if options.layout:
        return False
    if not place and _is_header(lines):
        return True
    gaps = [after for after in range(1, len(lines)) if lines[after].number > lines[after - 1].number + 1]
    stands_apart = bool(gaps) and place < gaps[0] < MOST_TITLES and 2 * len(gaps) < len(lines) - gaps[0] + 1
    return not options.skip and (stands_apart or any(word.casefold() in _TITLE_WORDS for word in found))


def _is_header(lines: list[Line]) -> bool:
    """Over rows of one width: headings that count up, such as gene1 and gene2, or words above separate columns."""
    first, *rows = ([cell.strip(' "') for cell in re.split(r"[,;\t]", text)] for _, text in lines[:SAMPLE_ROWS])
    if len(first) < 2 or len(rows) < 2 or max(map(len, rows)) > len(first):
        return False
    stem = first[0].rstrip("0123456789")
    if counts_up([cell.removeprefix(stem) for cell in first]):
        return not any(cell.startswith(stem) for row in rows for cell in row)
    return _stand_above_columns(first, rows)


def _stand_above_columns(headings: list[str], rows: list[list[str]]) -> bool:
    columns = [set(column) for column in zip(*rows, strict=False)]
    are_apart = len(set().union(*columns)) == sum(map(len, columns)) and min(map(len, rows)) == len(headings)
    return are_apart and all(len(cell) > 2 and not any(map(str.isdecimal, cell)) for cell in headings)
