"""A minimal set on each line."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from coalrank.shapes import Json
from core.formats import words
from core.formats.hints import Hints
from core.formats.layouts.set_headings import is_report, set_lines_only, without_label
from core.formats.left_out import passed_over
from core.formats.members.brackets import is_bracketed
from core.formats.members.names import with_words_spelt_out
from core.formats.proposers import joiners
from core.formats.proposers.asking import Lookalike, Misfit
from core.formats.proposers.draft import Draft
from core.formats.proposers.joiners import split_cells
from core.formats.proposers.spelling import guess_padding
from core.formats.reading import Ranked, Reading
from core.formats.recipes import NONE, OfPlayers, OfSets
from core.formats.tables.cells import counts_up, is_number
from core.formats.tables.sheet import LAST_WORD, SAMPLE_ROWS, WORDS, Line, Row, Sheet
from core.formats.tables.table import column_of, names_of
from core.model.errors import Proposal, Refusal, quote
from core.model.flat import NamedSets
from core.model.notes import Note, assumed

_BRACED = re.compile(r"\{[^{}]*\}")
_SIGNS = re.compile(r"(?:^|[\s})])[<>≻≺~∼=]|[<>≻≺~∼=](?:$|[\s{(])|^[\[(]\s*[\d.]+\s*[:;|][^:;|]+[, ][^:;|]+$")
_FORMULA = re.compile(r"^(?=[^&]*+&)[^|]*+\||(?:^|\s)(?:\d+ of|and|or) \(", re.IGNORECASE)
_NO_NAME = re.compile(
    r"^[^\w✓]*$(?<![^\x00-\x7f])|:$|: |^[\d.]+:[\d.]+$|\\[a-z]|[{}]|[?!]$|^(?:\S+ ){7}|^(?:\S+ ){2,}[a-z]{3,}\.$"
)
_VALUE_IN_COMMENT = re.compile(r"\S\s+#[A-Z]+: ?[0-9.]+\s*$")
_PRODUCT = re.compile(r"\w ?[*·] ?\w")
# A report may put a set's number, its chance and its share before it, and its size and its chance after it.
MOST_NUMBERS_BEFORE = 3
MOST_NUMBERS_AFTER = 2
# Lines are taken for ballots if fewer than this share of them are different sets.
SHARE_OF_DIFFERENT_SETS = 0.7


def set_lines(draft: Draft) -> Reading:
    """A text with the names of one minimal set on each line."""
    options, sheet = draft.options, draft.sheet
    _check_kind(draft)
    found, titles = set_lines_only(sheet, options)
    notes = passed_over(titles, "a title")
    pieces = [Line(line, piece) for line, text in _unquoted(found, sheet) for piece in _sets_on_line(text)]
    if not pieces:
        raise Misfit("The file has no names.")
    lines, cells = [line for line, _ in pieces], [piece for _, piece in pieces]
    sets, joiner = _split(cells, lines, options)
    sets = _without_numbers(sets, lines, options, notes)
    draft.guess(joiner=joiner, around=NONE)
    guess_padding(draft, sets, column_of(cells, lines))
    sets, notes = with_words_spelt_out(sets, draft.recipe(OfPlayers)), notes + draft.notes
    _check_names(sets, pieces, options)
    if not options.joiner and sets.names and sets.sets.sizes.max() < 2 and not all(map(is_bracketed, cells)):
        _check_single_names(sets, pieces[0], options)
    if not options.layout:
        _check_lines_are_sets(sets, pieces[0])
    beginning = (sheet.text or " ".join(sheet.first_rows[0].cells))[:300]
    subject = "fault_tree" if re.search(r"cut[ _-]?set", beginning, re.IGNORECASE) else None
    reading = sets_reading(sets, OfSets(subject=subject), "minimal sets, one to a line", lines, notes, joiner)
    reading.fields["joiner"] = joiner
    return reading


def sets_reading(sets: NamedSets, recipe: OfSets, how: str, lines: Any, notes: list[Note], joiner: str = "") -> Reading:
    """Make the request whose one level is these minimal sets."""
    how += ", where a coalition wins if it contains one"
    body: Json = {"levels": [{"minimal": sets.lists()}]}
    if recipe.subject:
        body["subject"] = recipe.subject
    return Reading(body, how, lines, list(notes), ranked=Ranked(sets.names, sets, joiner=joiner))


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
    start = [] if draft.options.layout else (sheet.text or "")[:10_000].splitlines()
    if 2 * sum(bool(_VALUE_IN_COMMENT.search(text)) for text in start) > len(sheet.first_lines):
        raise _misfit(sheet.first_lines[0], "has a number after #, which may be its value", is_close=True)
    if not is_report(sheet):
        _check_no_table(draft)
    if draft.options.layout:
        return
    _check_no_gates(sheet.first_lines)
    for line in sheet.first_lines[1:] or sheet.first_lines:
        text = line.text[:1000]
        if text.strip("=-") and (_SIGNS.search(without_label(text)) or _FORMULA.search(text)):
            raise _misfit(line, "has a sign that is no name", "text")


def _check_no_gates(lines: list[Line]) -> None:
    """`G1 = a + b` looks like a numbered set, until another line uses G1."""
    sides = [text.partition("=") for _, text in lines]
    used = {word for _, _, right in sides for word in right.split()}
    for line, (left, sign, _) in zip(lines, sides, strict=True):
        if sign and left.strip() in used:
            problem = f"Line {line.number} defines {quote(left.strip())}, which another line uses."
            advice = "Send a table with each gate's name, type and inputs, or one formula."
            raise Lookalike("a fault tree in equations", f"{problem} {advice}", is_close=True)


def _check_no_table(draft: Draft) -> None:
    try:
        table = draft.filtered_table()
    except Misfit:
        return
    except Refusal as refusal:
        if draft.options.layout:
            return
        raise Misfit(str(refusal)) from None
    if draft.sheet.separator in (WORDS, LAST_WORD):
        return
    has_values = table.headed and any(column.holds_values for column in table.columns)
    if has_values or not draft.options.layout:
        advice = "Set `coalition` and `value`, or a `quota`, or mark the players with 1 and 0."
        raise Lookalike(
            "a table without coalitions, marks or weights", f"Its columns are {names_of(table.columns)}. {advice}"
        )


def _split(cells: list[str], lines: list[int], options: Hints) -> Any:
    """`a*b` is a product, and so a set, wherever no other joiner is in sight."""
    text = "".join(cells)
    is_product = re.search(r"\w\*\w", text) and not re.search(r"[,;|\t]|\w \w", text)
    joiner = options.joiner or ("*" if is_product else None)
    return split_cells(cells, lines, joiner, spaces=True, whole=options.whole)


def _unquoted(lines: list[Line], sheet: Sheet) -> list[Line]:
    """A line of quoted names, as a spreadsheet saves it, with tabs between them."""
    if not sheet.text or '"' not in sheet.text or lines[0].text.startswith(("[", "(", "{", "c(")):
        return lines
    rows = {row.line: row for row in sheet.rows()}
    return [Line(line, _quoted_cells(rows[line]) if '"' in text and line in rows else text) for line, text in lines]


def _quoted_cells(row: Row) -> str:
    cells = [cell for cell in row.cells if cell]
    if len(cells) > 1:
        return "\t".join(cell.strip('"') for cell in cells)
    quoted = cells[0].split('"')[1:-1:2]
    return "\t".join(quoted) if len(quoted) > 1 else cells[0].strip('"')


def _sets_on_line(text: str) -> list[str]:
    """Braces may put several sets on a line, and so may a sum of products: a*b + c."""
    if "{" in text and not _BRACED.sub("", text).strip(" \t,;{}"):
        return _BRACED.findall(text) or [text]
    if "+" in text and _PRODUCT.search(text):
        return [piece.strip() for piece in text.split("+") if piece.strip()]
    return [text] if text.strip("{}") or text == "{}" else []


def _without_numbers(sets: NamedSets, lines: list[int], options: Hints, notes: list[Note]) -> NamedSets:
    """A number at one end of every line, beside names that are not numbers, is not a player."""
    numeric = {name for name in sets.names if is_number(name) and name not in options.players}
    if len(sets) < 2 or not numeric:
        return sets
    rows = sets.lists()
    first = Line(lines[0], " ".join(rows[0]))
    if not options.layout and "0" in numeric and all(row[-1:] == ["0"] for row in rows):
        way = Proposal("0 is a player.", {"layout": "sets"})
        raise _misfit(Line(lines[0], "0"), "may be a player, or only end each line", choices=[way])
    return _without_columns(sets, rows, numeric, first, options, notes) if len(numeric) < len(sets.names) else sets


def _without_columns(
    sets: NamedSets, rows: list[list[str]], numeric: set[str], first: Line, options: Hints, notes: list[Note]
) -> NamedSets:
    before = _taken_off(rows, numeric, end=0, most=MOST_NUMBERS_BEFORE)
    after = _taken_off(rows, numeric, end=-1, most=MOST_NUMBERS_AFTER)
    are_players = all(map(str.isdecimal, numeric)) and any(not numeric.isdisjoint(row) for row in rows)
    if not (before or after) or are_players:
        return sets
    sizes = [str(sum(name not in numeric for name in row)) for row in rows]
    unexplained = [column for column in before if not counts_up(column)] + after
    if not options.layout and any(column != sizes for column in unexplained):
        way = Proposal("Read minimal sets, and ignore the numbers beside them.", {"layout": "sets"})
        raise _misfit(first, "has a number beside its names", choices=[way])
    ignored = "The numbers at the start or the end of each line were ignored. List any players in `players`."
    notes.append(assumed("players", list(options.players), ignored))
    return NamedSets.of(rows)


def _taken_off(rows: list[list[str]], numeric: set[str], *, end: int, most: int) -> list[list[str]]:
    """The columns of numbers at one end of the rows, which are removed from them."""
    columns: list[list[str]] = []
    while len(columns) < most and all(len(row) > 1 and row[end] in numeric for row in rows):
        columns.append([row.pop(end) for row in rows])
    return columns


def _check_names(sets: NamedSets, pieces: list[Line], options: Hints) -> None:
    """Any text splits into words, so there must be reason to think that these are the names of players."""
    known = set(sets.names)
    prose = words.PROSE.intersection(name.casefold() for name in known)
    is_prose = not options.layout and (len(prose) > 1 or bool(prose & {"and", "or", "not"}))
    has_words = not all(map(is_number, known))
    for number, name in enumerate(sets.names):
        is_word = is_prose and name.casefold() in prose
        if (is_word or _is_no_name(name, known, has_words=has_words)) and name not in options.players:
            row = int(sets.sets.owners[sets.sets.members == number][0])
            problem = f"holds {quote(name)}, which is no name. If it is one, list all the players in `players`"
            raise _misfit(pieces[row], problem, "text" if is_word or not row else "a list")


def _is_no_name(name: str, known: set[str], *, has_words: bool) -> bool:
    is_open = name.count("(") != name.count(")") or name.count("[") != name.count("]")
    is_measure = is_number(name) and not name.isdecimal() and (has_words or name.startswith(("0.", "-")))
    is_negated = name[0] in "/~!¬-" and name[1:] in known
    return bool(_NO_NAME.search(name)) or is_open or is_measure or is_negated


def _check_single_names(sets: NamedSets, first: Line, options: Hints) -> None:
    suspected = joiners.suspects(sets.names)
    if any(suspect.is_likely for suspect in suspected):
        raise joiners.doubt(suspected)
    if not options.layout:
        ways = [*(suspect.proposal for suspect in suspected), Proposal("Each line is one player.", {"layout": "sets"})]
        raise _misfit(first, "has one name, and so has every other line", choices=ways)


def _check_lines_are_sets(sets: NamedSets, first: Line) -> None:
    if len(sets) == 1 and re.search(r"[^\W\d]{3}.*[,;\t]", first.text) and not is_bracketed(first.text):
        way = Proposal("It is the only minimal set.", {"layout": "sets"})
        raise _misfit(first, "is the only one, and may be a header with no rows", choices=[way])
    sample = sets.take(np.arange(min(len(sets), SAMPLE_ROWS))).sets.tuples()
    if len(set(map(frozenset, sample))) < SHARE_OF_DIFFERENT_SETS * len(set(sample)):
        problem = f"Its lines, from line {first.number} on, put the same names in different orders."
        raise Lookalike(
            "ballots or a table without a header", f"{problem} A ranking of groups is needed here.", is_close=True
        )
