"""Guesses what stands around the sets in a list or a report: titles, bullets, numbers and a summary."""

import re
from collections import Counter
from itertools import pairwise

from core.formats import words
from core.formats.hints import Hints
from core.formats.layouts.sets import BULLETS, LABEL, NUMBERS, heads_a_group, is_ruler, trimmed_lines, unheaded_lines
from core.formats.proposers.asking import keeping, skipping
from core.formats.proposers.draft import Draft
from core.formats.reading import file_refusal
from core.formats.recipes import NONE, line_numbers
from core.formats.tables.cells import counts_up
from core.formats.tables.sheet import SAMPLE_ROWS, Line, Sheet
from core.model.errors import Refusal, quote

_WORD = re.compile(r"\w+")
_TITLE_WORDS = words.COALITION | words.MINIMAL | {"winning", "report"}
MOST_TITLES = 4
LINES_COMPARED = 10_000


def guess_headings(draft: Draft) -> None:
    """Add to the draft which lines are titles, and whether each set has a bullet or a number."""
    lines = trimmed_lines(draft.sheet)
    if not lines:
        raise Refusal("The file is empty but for comments. Write a set on each line.", "file")
    unheaded = unheaded_lines(draft.sheet)
    sets = [] if draft.hints.numbering == NONE else _numbered_within_report(lines, unheaded)
    titles = [] if sets else _titles([line for line in lines if not is_ruler(line.text)], draft.hints)
    aside = {*line_numbers(draft.hints.titles), *(title.number for title in titles)}
    sets = sets or [line for line in unheaded if line.number not in aside]
    if sets and not draft.hints.numbering and all(LABEL.match(text) for _, text in sets) and _count_on(sets):
        numbering = NUMBERS if all(map(_is_numbered, sets)) else BULLETS
        draft.amend("numbering", numbering, sets[0].number, f"the sets have {numbering} in front")
    # Where the sets have labels, that alone tells them from the titles.
    has_labels = draft.fields.get("numbering") in (NUMBERS, BULLETS)
    draft.add_titles([] if has_labels else [title for title in titles if not heads_a_group(title.text)])


def is_report(sheet: Sheet) -> bool:
    """Say whether numbered sets stand under headings such as `Order 2:`. Its summary may look like a table."""
    return any(heads_a_group(above.text) and LABEL.match(line.text) for above, line in pairwise(sheet.first_lines))


def _is_numbered(line: Line) -> bool:
    label = LABEL.match(line.text)
    return bool(label and label[1])


def _count_on(lines: list[Line]) -> bool:
    """Say whether the lines' numbers count them, starting again under each heading."""
    labels = (LABEL.match(text) for _, text in lines)
    numbers = [int(label[1][:9]) for label in labels if label and label[1]]
    return all(number in (1, before + 1) for before, number in pairwise([-1, *numbers]))


def _numbered_within_report(lines: list[Line], unheaded: list[Line]) -> list[Line]:
    """List the numbered sets, if only headings stand between them and a gap parts them from any summary."""
    numbered = list(filter(_is_numbered, lines))
    if len(numbered) < 2 or not _count_on(numbered):
        return []
    first, last = numbered[0].number, numbered[-1].number
    within = [line for line in unheaded if first <= line.number <= last]
    is_apart = len(within) <= len(numbered) and all(line.number != last + 1 for line in lines)
    return numbered if is_apart else []


def _titles(lines: list[Line], hints: Hints) -> list[Line]:
    """List the top lines that read like a heading. One that only might be is refused, unless the layout was given."""
    if NONE in hints.skip:
        return []
    uses = _lines_by_word(lines[:LINES_COMPARED])
    titles = []
    for place, (line, text) in enumerate(lines[: min(MOST_TITLES, len(lines) - 1)]):
        found = [word for word in _WORD.findall(text) if not word[0].isdecimal()]
        if not found or text[0] in "{[(" or LABEL.match(text):
            break
        rare = [word for word in found if uses[word] == 1]
        if _is_title(text, found, rare, is_header=not place and _is_header(lines)):
            titles.append(Line(line, text))
        elif rare == found and _may_be_title(lines, place, found, hints):
            problem = f"{quote(text)} could be a title or a set. Put # before a title, or set `skip`."
            raise file_refusal(line, problem, "skip", [skipping(hints, [line]), keeping(hints, "It is a set.")])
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


def _may_be_title(lines: list[Line], place: int, found: list[str], hints: Hints) -> bool:
    """Say whether a line whose words are on no other could be a title."""
    if hints.layout:
        return False
    if not place and _is_header(lines):
        return True
    gaps = [after for after in range(1, len(lines)) if lines[after].number > lines[after - 1].number + 1]
    stands_apart = bool(gaps) and place < gaps[0] < MOST_TITLES and 2 * len(gaps) < len(lines) - gaps[0] + 1
    return not hints.skip and (stands_apart or any(word.casefold() in _TITLE_WORDS for word in found))


def _is_header(lines: list[Line]) -> bool:
    """Say whether rows of one width stand under headings: ones that count up, as gene1 and gene2 do, or any words."""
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
