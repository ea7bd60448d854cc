"""Proposers for how a sheet becomes a table: which block, what parts its cells, and which way up it is."""

import re
from collections.abc import Iterator

from core.formats import words
from core.formats.containers.book import Book
from core.formats.hints import Hints
from core.formats.tables.blocks import ALL_BLOCKS, blocks_of
from core.formats.tables.cells import as_word, is_number, is_value
from core.formats.tables.marks import MARKS
from core.formats.tables.sheet import ALIGNED, BULLET, LAST_WORD, POSITION, SAMPLE_ROWS, WORDS, Row, Sheet
from core.formats.tables.table import Table
from core.model.errors import Proposal, Refusal, quote, some

FEWEST_ROWS = 3
# A longer table has its coalitions in rows.
MOST_ROWS_TO_TURN = 100
_ENDS_IN_A_NUMBER = re.compile(r"[\s=:,;][-−]?[0-9][0-9.,]*%?[,;.]?$")


def chosen_page(book: Book, wanted: str | None) -> Sheet:
    """Open the page that is wanted, or else the only one with a table. Of several, a `Refusal` offers each."""
    pages = book.pages
    if not book.is_document:
        pages = {title: rows for title, rows in pages.items() if _holds_a_table(rows)} or pages
    if wanted in pages:
        return book.open(wanted)
    if not pages:
        return Sheet()
    if len(pages) == 1 and not wanted:
        return book.open(*pages)
    if book.is_document:
        problem = f"The document has {len(pages)} tables. Set `sheet` to the number of one."
        names = [f"table on line {rows[0].line}: {some(map(quote, rows[0].cells), 5)}" for rows in pages.values()]
    else:
        problem = f"Several sheets hold data: {some(map(quote, pages))}. Set `sheet` to one of them."
        names = [f"sheet {quote(title)}" for title in pages]
    choices = [Proposal(f"Read the {name}.", {"sheet": page}) for name, page in zip(names, pages, strict=True)]
    raise Refusal(problem, "sheet", choices)


def _holds_a_table(rows: list[Row]) -> bool:
    return sum(len(row.cells) > 1 and any(map(is_value, row.cells)) for row in rows[:SAMPLE_ROWS]) > 1


def stacked_blocks(sheet: Sheet, *, has_quota: bool) -> Iterator[Proposal]:
    """Propose each of several tables that stand one below the other."""
    if len(blocks := blocks_of(sheet)) < 2:
        return
    numbered = dict(enumerate(blocks, 1))
    votes = {number: block for number, block in numbered.items() if has_quota and _heads_a_vote(block.header)}
    for number, block in (votes or numbered).items():
        called = f"{quote(block.title)}, " if block.title else ""
        reads = f"Read the table {called}from line {block.first_line}, with {some(map(quote, block.header), 4)}."
        yield Proposal(reads, {"block": str(number)}, is_evident=True)
    if len({block.header for block in blocks}) == 1:
        yield Proposal("Read them all as one table.", {"block": ALL_BLOCKS, "repeats": "refuse"}, is_evident=True)


def _heads_a_vote(header: tuple[str, ...]) -> bool:
    return words.has_word(" ".join(header), words.PLAYER | words.PARTY | words.WEIGHT)


def by_position(sheet: Sheet) -> Iterator[Proposal]:
    """Propose to part a printed table's cells by position, if they come out otherwise when split at spaces."""
    is_printed = sheet.separator in (None, ALIGNED, WORDS, LAST_WORD) and "  " in (sheet.text or "")
    if not is_printed or sheet.is_fault_tree:
        return
    rows = [row for row in sheet.parted_by(POSITION).first_rows if len(row.cells) > 1]
    if len(rows) < FEWEST_ROWS or any(map(is_number, rows[0].cells)) or not any(map(is_number, rows[1].cells)):
        return
    if _differ(rows, sheet.first_rows):
        yield Proposal(
            "Each cell belongs to the heading that it stands under.", {"separator": POSITION}, is_evident=True
        )


def _differ(placed: list[Row], split: list[Row]) -> bool:
    """Compare the two. A blank heading makes no difference, since the rows' numbers often have none."""
    header, *rows = placed
    cells_on = {line: list(filter(None, cells)) for line, cells in split}
    is_same_header = cells_on.get(header.line) == list(filter(None, header.cells))
    return not is_same_header or any(cells_on.get(line) != cells for line, cells in rows)


def after_colons(sheet: Sheet) -> Iterator[Proposal]:
    """Propose the colon as the separator of lines such as `Harbour: 46`."""
    parts = [text.split(": ") for _, text in sheet.first_lines] if sheet.text else []
    if 2 * sum(len(pair) == 2 and is_number(pair[1].strip()) for pair in parts) > len(parts) > 1:
        yield Proposal("A colon stands between each name and its number.", {"separator": ":"}, is_evident=True)


def bulleted(sheet: Sheet) -> Iterator[Proposal]:
    """Propose to take the bullets off a list whose lines end in numbers."""
    lines = [text for _, text in sheet.first_lines] if sheet.text else []
    valued = [text for text in lines if _ENDS_IN_A_NUMBER.search(text[-40:])]
    if 2 * len(valued) > len(lines) > 1 and all(map(BULLET.match, valued)):
        bare = Proposal("Each line begins with a bullet.", {"bullets": "true"}, is_evident=True)
        yield from [bare.then(colon) for colon in after_colons(sheet)] or [bare]


def turned(table: Table, hints: Hints) -> Iterator[Proposal]:
    """Propose to turn a table with a row of marks for each player, and a row of values."""
    if len(table.columns) <= FEWEST_ROWS or len(table.lines) > MOST_ROWS_TO_TURN:
        return
    rows = [set(map(as_word, row)) for row in zip(*(column.cells for column in table.columns[1:]), strict=True)]
    marked = [row for row in rows if row <= MARKS and len(row) > 1]
    measured = [row for row in rows if not row & MARKS and all(map(is_number, row))]
    if len(marked) > 1 and measured and len(marked) >= len(rows) / 3:
        yield Proposal("Each row is a player, and each column a coalition.", {"turn": "true"}, is_evident=True)
