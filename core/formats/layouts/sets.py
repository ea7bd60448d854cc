"""A minimal set on each line."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from core.formats.layouts.source import Source
from core.formats.members import joiners, names
from core.formats.members.brackets import is_bracketed
from core.formats.members.splitting import split_cells
from core.formats.options import KEEP_ALL, Misfit, Options, Reading, file_refusal, skipped
from core.formats.tables import words
from core.formats.tables.cells import is_number
from core.formats.tables.header import counts_up
from core.formats.tables.sheet import LAST_WORD, WORDS, Line, Row
from core.formats.tables.table import names_of
from core.model.errors import Refusal, Way, quote
from core.model.flat import NamedSets

_BRACED = re.compile(r"\{[^{}]*\}")
_LABEL = re.compile(r"(?:[-*•]|(?:[^\W\d_]+(?: [^\W\d_]+)? ?)?#?\(?(\d+) ?[.):=])\s+")
_GROUP = re.compile(r".*\b(?:order|size|cardinality|length)\b.*:", re.IGNORECASE)
_SIGNS = re.compile(r"(?:^|[\s})])[<>≻≺~∼=]|[<>≻≺~∼=](?:$|[\s{(])|^[\[(]\s*[\d.]+\s*[:;|][^:;|]+[, ][^:;|]+$")
_FORMULA = re.compile(r"^(?=[^&]*+&)[^|]*+\||(?:^|\s)(?:\d+ of|and|or) \(", re.IGNORECASE)
_NO_NAME = re.compile(
    r"^[^\w✓]*$(?<![^\x00-\x7f])|:$|: |^[\d.]+:[\d.]+$|\\[a-z]|[{}]|[?!]$|^(?:\S+ ){7}|^(?:\S+ ){2,}[a-z]{3,}\.$"
)
_PROSE = {"the", "of", "and", "or", "is", "are", "not", "to", "with", "for", "this", "that", "und", "der", "die", "les"}
_TITLE_WORDS = words.COALITION | words.MINIMAL | {"winning", "report"}


def set_lines(source: Source) -> Reading:
    options, sheet = source.options, source.sheet
    if sheet.is_xml or sheet.is_galileo:
        raise Misfit("The file is a fault tree.")
    _check_no_table(source)
    for line, text in sheet.first_lines[1:] or sheet.first_lines:
        if (_SIGNS.search(_without_label(text[:1000])) or _FORMULA.search(text[:1000])) and not options.layout:
            raise _misfit(line, text, "has a sign that is no name", 0.1)
    found = [Line(line, text.strip(" \t,;")) for line, text in sheet.lines()]
    if not found:
        raise Refusal("The file is empty but for comments. Write a set on each line.", "file")
    titles = set(_titles(found, options)) | {line for line, text in found if _GROUP.fullmatch(text)}
    warnings = skipped(sorted(titles), "a title")
    found = _without_labels([line for line in found if line.number not in titles] or found)
    if sheet.text and '"' in sheet.text and not found[0].text.startswith(("[", "(", "{", "c(")):
        rows = {row.line: row for row in sheet.rows()}
        found = [
            Line(line, _quoted_cells(rows[line])) if '"' in text and line in rows else Line(line, text)
            for line, text in found
        ]
    pieces = [(line, piece) for line, text in found for piece in _sets_on_line(text)]
    if not pieces:
        raise Misfit("The file has no names.")
    lines, cells = [line for line, _ in pieces], [piece for _, piece in pieces]
    sets = _split(cells, lines, options)
    sets = names.without_padding(_without_numbers(sets, lines, options, warnings), options.players, warnings)
    _check_names(sets, cells, lines, options)
    return sets_reading(sets, "minimal sets, one to a line", lines, warnings)


def sets_reading(sets: NamedSets, how: str, lines: Any, warnings: list[str]) -> Reading:
    how += ", where a coalition wins if it contains one"
    return Reading({"levels": [{"minimal": sets.lists()}]}, how, lines, list(warnings))


def _misfit(line: int, text: str, problem: str, likeness: float, choices: Sequence[Way] = ()) -> Misfit:
    return Misfit(
        f"Line {line}, {quote(text)}, {problem}. A list of sets has only the names of one set on each line.",
        choices=choices,
        seems=(likeness, "text" if likeness < 0.3 else "a list"),
    )


def _check_no_table(source: Source) -> None:
    try:
        table = source.table
    except Misfit:
        return
    except Refusal as refusal:
        if source.options.layout:
            return
        raise Misfit(str(refusal)) from None
    is_spaced = source.sheet.separator in (WORDS, LAST_WORD)
    if not (source.options.layout or is_spaced) or (
        table.headed and not is_spaced and any(c.holds_values for c in table.columns)
    ):
        advice = "Set `coalition` and `value`, or a `quota`, or mark the players with 1 and 0."
        raise Misfit(
            f"Its columns are {names_of(table.columns)}. {advice}",
            seems=(0.35, "a table without coalitions, marks or weights"),
        )


def _split(cells: list[str], lines: list[int], options: Options) -> NamedSets:
    """`a*b` is a product, and so a set, wherever no other joiner is in sight."""
    text = "".join(cells)
    is_product = re.search(r"\w\*\w", text) and not re.search(r"[,;|\t]|\w \w", text)
    return split_cells(cells, lines, options.joiner or ("*" if is_product else None), spaces=True)


def _without_label(text: str) -> str:
    return text[match.end() :] if (match := _LABEL.match(text)) else text


def _without_labels(lines: list[Line]) -> list[Line]:
    """Bullets, or numbers that count the lines, starting again under each title."""
    labels = [_LABEL.match(text) for _, text in lines] if _LABEL.match(lines[0].text) else [None]
    numbers = [int(label[1][:9]) for label in labels if label and label[1]]
    counts = all(number in (1, before + 1) for before, number in zip([-1, *numbers], numbers, strict=False))
    return [Line(line, _without_label(text)) for line, text in lines] if all(labels) and counts else lines


def _quoted_cells(row: Row) -> str:
    cells = [cell for cell in row.cells if cell]
    if len(cells) > 1:
        return "\t".join(cell.strip('"') for cell in cells)
    quoted = re.findall(r'"([^"]*)"', cells[0])
    return "\t".join(quoted) if len(quoted) > 1 else cells[0].strip('"')


def _sets_on_line(text: str) -> list[str]:
    """Braces may put several sets on a line, and so may a sum of products: a*b + c."""
    if "{" in text and not _BRACED.sub("", text).strip(" \t,;{}"):
        return _BRACED.findall(text) or [text]
    if "+" in text and re.search(r"\w ?[*·] ?\w", text):
        return [piece.strip() for piece in text.split("+") if piece.strip()]
    return [text] if text.strip("{}") or text == "{}" else []


def _titles(lines: list[Line], options: Options) -> list[int]:
    """The top lines that read like a heading. One that only might be is refused, unless the layout was given."""
    uses = Counter(word for _, text in lines[:10_000] for word in set(re.findall(r"\w+", text)))
    gaps = [place for place in range(1, len(lines)) if lines[place].number > lines[place - 1].number + 1]
    apart = gaps[0] if gaps and gaps[0] <= 3 and 2 * len(gaps) < len(lines) - gaps[0] + 1 else 0
    titles = []
    for place, (line, text) in enumerate(lines[: min(4, len(lines) - 1)] if KEEP_ALL not in options.skip else ()):
        own = re.findall(r"[^\W\d]\w*", text)
        if not own or text[0] in "{[(" or _LABEL.match(text):
            break
        telling = sum(word.casefold() in _TITLE_WORDS and uses[word] == 1 for word in own)
        is_alone = all(uses[word] == 1 for word in own)
        is_header = not place and is_alone and _is_header(lines)
        if (
            telling >= min(2, len(own))
            or text.endswith(":")
            or (is_alone and ": " in text)
            or (is_header and own[0] == "V1")
        ):
            titles.append(line)
        elif (is_header and not options.layout) or (
            is_alone and (telling or place < apart) and not (options.layout or options.skip)
        ):
            problem = f"{quote(text)} could be a title or a set. Put # before a title, or set `skip`."
            raise file_refusal(line, problem, "skip", [options.skipping([line]), options.keeping("It is a set.")])
        else:
            break
    return titles


def _is_header(lines: list[Line]) -> bool:
    """Over rows of one width: headings that count up, such as gene1 and gene2, or words above separate columns."""
    rows = [[cell.strip(' "') for cell in re.split(r"[,;\t]", text)] for _, text in lines[:200]]
    if len(rows[0]) < 2 or len(rows) < 3 or any(len(row) > len(rows[0]) for row in rows):
        return False
    stems = {re.sub(r"\d+$", "", cell) for cell in rows[0]}
    if len(stems) == 1 and counts_up([cell[len(min(stems)) :] for cell in rows[0]]):
        return not any(cell.startswith(min(stems)) for row in rows[1:] for cell in row)
    columns = [set(column) for column in zip(*rows[1:], strict=False)]
    are_apart = len(set().union(*columns)) == sum(map(len, columns)) and len({*map(len, rows)}) == 1
    return are_apart and all(len(cell) > 2 and not re.search(r"\d", cell) for cell in rows[0])


def _without_numbers(sets: NamedSets, lines: list[int], options: Options, warnings: list[str]) -> NamedSets:
    """A number at one end of every line, beside names that are not numbers, is not a player."""
    numeric = {name for name in sets.names if is_number(name) and name not in options.players}
    if len(sets) > 1 and "0" in numeric and not options.layout and all(row[-1:] == ["0"] for row in sets.lists()):
        raise _misfit(
            lines[0], "0", "may be a player, or only end each line", 0.4, [Way("0 is a player.", {"layout": "sets"})]
        )
    if not numeric or len(numeric) == len(sets.names) or len(sets) < 2:
        return sets
    rows, worths = sets.lists(), False
    for end in (0, 0, 0, -1, -1):
        if all(len(row) > 1 and row[end] in numeric for row in rows):
            numbers = [row.pop(end) for row in rows]
            sizes = [str(sum(name not in numeric for name in row)) for row in rows]
            worths |= not (numbers == sizes or (counts_up(numbers) and not end))
    if sum(map(len, rows)) == len(sets.sets.members):
        return sets
    if any(name in numeric for row in rows for name in row) and all(map(str.isdecimal, numeric)):
        return sets
    if worths and not options.layout:
        way = Way("Read minimal sets, and ignore the numbers beside them.", {"layout": "sets"})
        raise _misfit(
            lines[0], " ".join(sets.take(np.arange(1)).lists()[0]), "has a number beside its names", 0.4, [way]
        )
    warnings.append("The numbers at the start or the end of each line were ignored. List any players in `players`.")
    return NamedSets.of(rows)


def _check_names(sets: NamedSets, cells: list[str], lines: list[int], options: Options) -> None:
    """Any text splits into words, so there must be reason to think that these are the names of players."""
    known = set(sets.names)
    prose = _PROSE.intersection(name.casefold() for name in known)
    is_prose = len(prose) > 1 or bool(prose & {"and", "or", "not"})
    has_words = not all(map(is_number, known))
    for number, name in enumerate(sets.names):
        is_odd = _NO_NAME.search(name) or name.count("(") != name.count(")") or name.count("[") != name.count("]")
        is_measure = is_number(name) and not name.isdecimal() and (has_words or name.startswith(("0.", "-")))
        is_negated = name[0] in "/~!¬-" and name[1:] in known
        is_word = is_prose and name.casefold() in prose and not options.layout
        if (is_odd or is_measure or is_negated or is_word) and name not in options.players:
            row = int(sets.sets.owners[sets.sets.members == number][0])
            problem = f"holds {quote(name)}, which is no name. If it is one, list all the players in `players`"
            raise _misfit(lines[row], cells[row], problem, 0.25 if is_word or not row else 0.45)
    if not options.joiner and sets.names and sets.sets.sizes.max() < 2 and not all(map(is_bracketed, cells)):
        suspected = joiners.suspects(sets.names)
        if any(suspect.is_likely for suspect in suspected):
            raise joiners.doubt(suspected)
        if not options.layout:
            ways = [*(suspect.way for suspect in suspected), Way("Each line is one player.", {"layout": "sets"})]
            raise _misfit(lines[0], cells[0], "has one name, and so has every other line", 0.3, ways)
    if (
        len(sets) == 1
        and not options.layout
        and re.search(r"[^\W\d]{3}.*[,;\t]", cells[0])
        and not is_bracketed(cells[0])
    ):
        way = Way("It is the only minimal set.", {"layout": "sets"})
        raise _misfit(lines[0], cells[0], "is the only one, and may be a header with no rows", 0.3, [way])
    sample = sets.take(np.arange(min(len(sets), 200))).sets.tuples()
    if len({*map(frozenset, sample)}) < 0.7 * len(set(sample)) and not options.layout:
        raise Misfit(
            f"Its lines, from line {lines[0]} on, put the same names in different orders. A ranking of groups is"
            " needed here.",
            seems=(0.8, "ballots or a table without a header"),
        )
