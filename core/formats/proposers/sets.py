"""Proposes how to read a text with a minimal set on each line. Any text splits into words, so it takes evidence."""

import re
from collections.abc import Sequence

import numpy as np

from core.formats import words
from core.formats.hints import Hints
from core.formats.layouts.sets import LABEL, sets_as_cells, without_numbers
from core.formats.members.brackets import is_bracketed
from core.formats.members.names import with_words_spelt_out
from core.formats.proposers import joiners
from core.formats.proposers.asking import Lookalike, Misfit
from core.formats.proposers.draft import Draft
from core.formats.proposers.set_headings import guess_headings, is_report
from core.formats.proposers.set_tables import subject_of
from core.formats.proposers.spelling import guess_names, guess_padding
from core.formats.recipes import OfPlayers, SetLines
from core.formats.tables.cells import counts_up, is_number
from core.formats.tables.sheet import LAST_WORD, SAMPLE_ROWS, WORDS, Line
from core.formats.tables.table import Column, names_of
from core.model.errors import Proposal, Refusal, quote
from core.model.flat import NamedSets

_SIGNS = re.compile(r"(?:^|[\s})])[<>≻≺~∼=]|[<>≻≺~∼=](?:$|[\s{(])|^[\[(]\s*[\d.]+\s*[:;|][^:;|]+[, ][^:;|]+$")
_FORMULA = re.compile(r"^(?=[^&]*+&)[^|]*+\||(?:^|\s)(?:\d+ of|and|or) \(", re.IGNORECASE)
_NO_NAME = re.compile(
    r"^[^\w✓]*$(?<![^\x00-\x7f])|:$|: |^[\d.]+:[\d.]+$|\\[a-z]|[{}]|[?!]$|^(?:\S+ ){7}|^(?:\S+ ){2,}[a-z]{3,}\.$"
)
_VALUE_IN_COMMENT = re.compile(r"\S\s+#[A-Z]+: ?[0-9.]+\s*$")
# A report may put a set's number, its chance and its share before it, and its size and its chance after it.
MOST_NUMBERS_BEFORE = 3
MOST_NUMBERS_AFTER = 2
# Lines are taken for ballots if fewer than this share of them are different sets.
SHARE_OF_DIFFERENT_SETS = 0.7


def set_lines(draft: Draft) -> SetLines:
    """Find which lines hold sets, what joins their names, and any numbers beside them."""
    hints = draft.hints
    _check_kind(draft)
    guess_headings(draft)
    column, _ = sets_as_cells(draft.sheet, draft.listed("titles"), draft.fields.get("numbering"))
    if not column.cells:
        raise Misfit("The file has no names.")
    sets = guess_names(draft, column, spaces=True, joiner="*" if _are_products(column.cells) else None)
    sets = _guess_numbers(draft, sets, column)
    guess_padding(draft, sets, column)
    sets = with_words_spelt_out(sets, draft.recipe(OfPlayers))
    _check_names(sets, column, hints)
    if not hints.joiner and sets.names and sets.sets.sizes.max() < 2 and not all(map(is_bracketed, column.cells)):
        _check_single_names(sets, _line(column, 0), hints)
    if not hints.layout:
        _check_lines_are_sets(sets, _line(column, 0))
    return draft.recipe(SetLines, subject=subject_of(draft))


def _line(column: Column, row: int) -> Line:
    return Line(int(column.lines[row]), column.cells[row])


def _misfit(
    line: Line, problem: str, kind: str = "a list", choices: Sequence[Proposal] = (), *, is_close: bool = False
) -> Lookalike:
    problem = (
        f"Line {line.number}, {quote(line.text)}, {problem}. A list of sets has only one set's names on each line."
    )
    return Lookalike(kind, problem, choices=choices, is_close=is_close)


def _check_kind(draft: Draft) -> None:
    sheet = draft.sheet
    if sheet.is_fault_tree:
        raise Misfit("The file is a fault tree.")
    start = [] if draft.hints.layout else (sheet.text or "")[:10_000].splitlines()
    if 2 * sum(bool(_VALUE_IN_COMMENT.search(text)) for text in start) > len(sheet.first_lines):
        raise _misfit(sheet.first_lines[0], "has a number after #, which may be its value", is_close=True)
    if not is_report(sheet):
        _check_no_table(draft)
    if draft.hints.layout:
        return
    _check_no_gates(sheet.first_lines)
    for line in sheet.first_lines[1:] or sheet.first_lines:
        text = line.text[:1000]
        label = LABEL.match(text)
        if text.strip("=-") and (_SIGNS.search(text[label.end() :] if label else text) or _FORMULA.search(text)):
            raise _misfit(line, "has a sign that is no name", "text")


def _check_no_gates(lines: list[Line]) -> None:
    """Refuse the lines if they define gates: one such as `G1 = a + b`, whose name another line uses."""
    sides = [text.partition("=") for _, text in lines]
    used = {word for _, _, right in sides for word in right.split()}
    for line, (left, sign, _) in zip(lines, sides, strict=True):
        if sign and left.strip() in used:
            problem = f"Line {line.number} defines {quote(left.strip())}, which another line uses."
            advice = "Send a table with each gate's name, type and inputs, or one formula."
            raise Lookalike("a fault tree in equations", f"{problem} {advice}", is_close=True)


def _check_no_table(draft: Draft) -> None:
    try:
        table = draft.table()
    except Misfit:
        return
    except Refusal as refusal:
        if draft.hints.layout:
            return
        raise Misfit(str(refusal)) from None
    if draft.sheet.separator in (WORDS, LAST_WORD):
        return
    has_values = table.headed and any(column.holds_values for column in table.columns)
    if has_values or not draft.hints.layout:
        advice = "Set `coalition` and `value`, or a `quota`, or mark the players with 1 and 0."
        raise Lookalike(
            "a table without coalitions, marks or weights", f"Its columns are {names_of(table.columns)}. {advice}"
        )


def _are_products(cells: list[str]) -> bool:
    """Take `a*b` for a product, and so a set, wherever no other joiner is in sight."""
    text = "".join(cells)
    return bool(re.search(r"\w\*\w", text)) and not re.search(r"[,;|\t]|\w \w", text)


def _guess_numbers(draft: Draft, sets: NamedSets, column: Column) -> NamedSets:
    """Take a number at one end of every line for no player, where the other names are no numbers."""
    counts = {"numbers_before": draft.hints.numbers_before, "numbers_after": draft.hints.numbers_after}
    if all(count is None for count in counts.values()):
        counts = dict(zip(counts, _numbers_at_ends(sets, column, draft.hints), strict=True))
        for field in filter(counts.get, counts):
            draft.amend(field, counts[field], column.lines[0], "the numbers beside the names are no players")
    before, after = (count or 0 for count in counts.values())
    return without_numbers(sets, column, before, after) if before or after else sets


def _numbers_at_ends(sets: NamedSets, column: Column, hints: Hints) -> tuple[int, int]:
    numeric = {name for name in sets.names if is_number(name) and name not in hints.players}
    if len(sets) < 2 or not numeric:
        return 0, 0
    rows = sets.lists()
    first = Line(int(column.lines[0]), " ".join(rows[0]))
    if not hints.layout and "0" in numeric and all(row[-1:] == ["0"] for row in rows):
        as_player = Proposal("0 is a player.", {"layout": "sets"})
        raise _misfit(first._replace(text="0"), "may be a player, or only end each line", choices=[as_player])
    before = _taken_off(rows, numeric, end=0, most=MOST_NUMBERS_BEFORE)
    after = _taken_off(rows, numeric, end=-1, most=MOST_NUMBERS_AFTER)
    are_players = all(map(str.isdecimal, numeric)) and any(not numeric.isdisjoint(row) for row in rows)
    if are_players or len(numeric) == len(sets.names):
        return 0, 0
    sizes = [str(sum(name not in numeric for name in row)) for row in rows]
    unexplained = [numbers for numbers in before if not counts_up(numbers)] + after
    if not hints.layout and any(numbers != sizes for numbers in unexplained):
        ignoring = Proposal("Read minimal sets, and ignore the numbers beside them.", {"layout": "sets"})
        raise _misfit(first, "has a number beside its names", choices=[ignoring])
    return len(before), len(after)


def _taken_off(rows: list[list[str]], numeric: set[str], *, end: int, most: int) -> list[list[str]]:
    """Remove the columns of numbers at one end of the rows, and return them."""
    columns: list[list[str]] = []
    while len(columns) < most and all(len(row) > 1 and row[end] in numeric for row in rows):
        columns.append([row.pop(end) for row in rows])
    return columns


def _check_names(sets: NamedSets, column: Column, hints: Hints) -> None:
    """Refuse the first line with a word that cannot be the name of a player."""
    known = set(sets.names)
    prose = words.PROSE.intersection(name.casefold() for name in known)
    is_prose = not hints.layout and (len(prose) > 1 or bool(prose & {"and", "or", "not"}))
    has_words = not all(map(is_number, known))
    for number, name in enumerate(sets.names):
        is_word = is_prose and name.casefold() in prose
        if (is_word or _is_no_name(name, known, has_words=has_words)) and name not in hints.players:
            row = int(sets.sets.owners[sets.sets.members == number][0])
            problem = f"holds {quote(name)}, which is no name. If it is one, list all the players in `players`"
            raise _misfit(_line(column, row), problem, "text" if is_word or not row else "a list")


def _is_no_name(name: str, known: set[str], *, has_words: bool) -> bool:
    is_open = name.count("(") != name.count(")") or name.count("[") != name.count("]")
    is_measure = is_number(name) and not name.isdecimal() and (has_words or name.startswith(("0.", "-")))
    is_negated = name[0] in "/~!¬-" and name[1:] in known
    return bool(_NO_NAME.search(name)) or is_open or is_measure or is_negated


def _check_single_names(sets: NamedSets, first: Line, hints: Hints) -> None:
    suspected = joiners.suspects(sets.names)
    if any(suspect.is_likely for suspect in suspected):
        raise joiners.doubt(suspected)
    if not hints.layout:
        choices = [
            *(suspect.proposal for suspect in suspected),
            Proposal("Each line is one player.", {"layout": "sets"}),
        ]
        raise _misfit(first, "has one name, and so has every other line", choices=choices)


def _check_lines_are_sets(sets: NamedSets, first: Line) -> None:
    if len(sets) == 1 and re.search(r"[^\W\d]{3}.*[,;\t]", first.text) and not is_bracketed(first.text):
        only = Proposal("It is the only minimal set.", {"layout": "sets"})
        raise _misfit(first, "is the only one, and may be a header with no rows", choices=[only])
    sample = sets.take(np.arange(min(len(sets), SAMPLE_ROWS))).sets.tuples()
    if len(set(map(frozenset, sample))) < SHARE_OF_DIFFERENT_SETS * len(set(sample)):
        problem = f"Its lines, from line {first.number} on, put the same names in different orders."
        raise Lookalike(
            "ballots or a table without a header", f"{problem} A ranking of groups is needed here.", is_close=True
        )
