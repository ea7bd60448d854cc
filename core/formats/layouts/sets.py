"""A minimal set on each line, among titles and headings and perhaps between numbers."""

import re
from collections.abc import Sequence

from coalrank.shapes import Json
from core.formats.left_out import passed_over
from core.formats.members.names import with_words_spelt_out
from core.formats.members.splitting import names_in
from core.formats.memory import remembered
from core.formats.reading import Ranked, Reading, file_refusal
from core.formats.recipes import OfSets, SetLines, Texts, line_numbers
from core.formats.tables.cells import is_number
from core.formats.tables.sheet import Line, Row, Sheet
from core.formats.tables.table import Column, column_of
from core.model.coalitions import Ints
from core.model.errors import Refusal, quote
from core.model.flat import NamedSets
from core.model.notes import Note, assumed

NUMBERS, BULLETS = "numbers", "bullets"
LABEL = re.compile(r"(?:[-*•]|(?:[^\W\d_]+(?: [^\W\d_]+)? ?)?#?\(?(\d+) ?[.):=])\s+")
"""A bullet, or a number such as `3.` or `Cut set 3:`."""
_GROUP = re.compile(r"(?<![^\W\d_])(?:order|size|cardinality|length)(?![^\W\d_])", re.IGNORECASE)
_BRACED = re.compile(r"\{[^{}]*\}")
_PRODUCT = re.compile(r"\w ?[*·] ?\w")


def set_lines(sheet: Sheet, recipe: SetLines) -> Reading:
    """Read a text with the names of one minimal set on each line."""
    column, titles = sets_as_cells(sheet, recipe.titles, recipe.numbering)
    if not column.cells:
        raise Refusal("No line holds a set. Check `titles` and `skip`.", "titles")
    sets, notes = names_in(column, recipe), passed_over(titles, "a title")
    if recipe.numbers_before or recipe.numbers_after:
        sets = without_numbers(sets, column, recipe.numbers_before, recipe.numbers_after)
        ignored = "The numbers at the start or the end of each line were ignored. List any players in `players`."
        notes.append(assumed("players", list(recipe.players), ignored))
    sets = with_words_spelt_out(sets, recipe)
    return sets_reading(sets, recipe, "minimal sets, one to a line", column.lines, notes, recipe.joiner_at_work)


def sets_reading(
    sets: NamedSets, recipe: OfSets, how: str, lines: Ints, notes: Sequence[Note], joiner: str = ""
) -> Reading:
    """Make the request whose one level is these minimal sets."""
    body: Json = {"levels": [{"minimal": sets.lists()}]}
    if recipe.subject:
        body["subject"] = recipe.subject
    how += ", where a coalition wins if it contains one"
    return Reading(body, how, lines, list(notes), ranked=Ranked(sets.names, sets, joiner=joiner))


@remembered
def trimmed_lines(sheet: Sheet) -> list[Line]:
    """List the lines without the empty cells at their ends."""
    return [Line(number, text.strip(" \t,;")) for number, text in sheet.lines()]


@remembered
def unheaded_lines(sheet: Sheet) -> list[Line]:
    """List the same without rulers and the headings of groups."""
    return [line for line in trimmed_lines(sheet) if not is_ruler(line.text) and not heads_a_group(line.text)]


def is_ruler(text: str) -> bool:
    """Say whether a line only underlines another."""
    return not text.strip("=-_")


def heads_a_group(text: str) -> bool:
    """Say whether a line is one such as `Order 2:` or `Cut sets of order 2`."""
    is_numbered = text[-1:].isdecimal() and text.casefold().startswith(("cut set", "minimal"))
    return (text.endswith(":") or is_numbered) and bool(_GROUP.search(text))


@remembered
def sets_as_cells(sheet: Sheet, titles: Texts, numbering: str | None) -> tuple[Column, list[int]]:
    """Make a cell of each set, and list the lines that are titles or headings."""
    unwanted = set(line_numbers(titles))
    lines = [line for line in unheaded_lines(sheet) if line.number not in unwanted]
    if numbering in (NUMBERS, BULLETS):
        lines = _labelled(lines, numbering)
    with_sets = {line.number for line in lines}
    pieces = [Line(number, piece) for number, text in _unquoted(lines, sheet) for piece in _sets_on_line(text)]
    column = column_of((piece.text for piece in pieces), (piece.number for piece in pieces))
    return column, [line.number for line in trimmed_lines(sheet) if line.number not in with_sets]


def _labelled(lines: list[Line], numbering: str) -> list[Line]:
    """Take the labels off the sets. What stands above the first, or after a gap below the last, is no set."""
    labels = {
        number: label for number, text in lines if (label := LABEL.match(text)) and (label[1] or numbering == BULLETS)
    }
    span = list(labels) or [line.number for line in lines]
    for number, text in lines:
        if span[0] <= number <= span[-1] + 1 and number not in labels:
            raise file_refusal(
                number, f"{quote(text)} lacks one of the {numbering} that the sets have. Add it.", "numbering"
            )
    return [Line(number, label.string[label.end() :]) for number, label in labels.items()]


def _unquoted(lines: list[Line], sheet: Sheet) -> list[Line]:
    """Put tabs between the names of each line that has them in quotes, as a spreadsheet saves it. Literals stay."""
    quoted = {number for number, text in lines if '"' in text and not text.startswith(("[", "(", "{", "c("))}
    rows = {row.line: row for row in sheet.rows() if row.line in quoted} if sheet.text and quoted else {}
    return [Line(number, _quoted_cells(rows[number]) if number in rows else text) for number, text in lines]


def _quoted_cells(row: Row) -> str:
    cells = [cell for cell in row.cells if cell]
    if len(cells) > 1:
        return "\t".join(cell.strip('"') for cell in cells)
    quoted = cells[0].split('"')[1:-1:2]
    return "\t".join(quoted) if len(quoted) > 1 else cells[0].strip('"')


def _sets_on_line(text: str) -> list[str]:
    """Split a line into its sets. Braces may put several on it, and so may a sum of products: a*b + c."""
    if "{" in text and not _BRACED.sub("", text).strip(" \t,;{}"):
        return _BRACED.findall(text) or [text]
    if "+" in text and _PRODUCT.search(text):
        return [piece.strip() for piece in text.split("+") if piece.strip()]
    return [text] if text.strip("{}") or text == "{}" else []


@remembered
def without_numbers(sets: NamedSets, column: Column, before: int, after: int) -> NamedSets:
    """Take so many numbers off the start and the end of each set. Raises a `Refusal` at a line that lacks them."""
    rows = sets.lists()
    for line, cell, names in zip(column.lines, column.cells, rows, strict=True):
        for field, count, end in (("numbers_before", before, 0), ("numbers_after", after, -1)):
            if len(names) <= count or not all(is_number(names.pop(end)) for _ in range(count)):
                place = "end" if end else "start"
                raise file_refusal(line, f"{quote(cell)} lacks names, or a number at its {place}. Correct it.", field)
    return NamedSets.of(rows)
