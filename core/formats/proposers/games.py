"""Proposes how to read game theory's own ways to write a game: equations, a bare vector, and a vote in brackets."""

import re
from itertools import takewhile

from core.formats.layouts.games import (
    BINARY,
    LEXICOGRAPHIC,
    NUMBER,
    PLACE,
    TERM,
    equations_in,
    numbers_in,
    players_of_vector,
    vote_line_in,
)
from core.formats.members.names import numbered_players
from core.formats.members.splitting import LETTERS, SPACE, split_column
from core.formats.notation import spelling_others
from core.formats.proposers import joiners
from core.formats.proposers.asking import Lookalike, Misfit
from core.formats.proposers.draft import Draft
from core.formats.proposers.spelling import guess_names
from core.formats.recipes import BracketedVote, Equations, Vector, line_numbers
from core.formats.tables.table import Column, column_of
from core.model.errors import Proposal, Refusal, quote

_ORDERS = [
    Proposal("The coalitions come by size: 1, 2, 3, 12, 13, 23, 123.", {"order": LEXICOGRAPHIC}),
    Proposal("The coalitions come in binary order: 1, 2, 12, 3, 13, 23, 123.", {"order": BINARY}),
]


def equations(draft: Draft) -> Equations:
    """Find the titles above lines such as `v(12) = 6`, and how their coalitions and numbers are written."""
    sample = draft.sheet.first_lines
    if 2 * sum(bool(TERM.match(text)) for _, text in sample) < len(sample) or not sample:
        raise Misfit("Few lines are like v(12) = 6.")
    draft.add_titles(list(takewhile(lambda line: not TERM.search(line.text), sample)))
    coalitions, values = equations_in(draft.sheet, draft.listed("titles"))
    cells = coalitions.cells
    if "N" in cells and not any("N" in cell for cell in cells if cell != "N"):
        draft.add_word("everyone", "N", coalitions.lines[cells.index("N")], "all the players")
        coalitions = column_of(("" if cell == "N" else cell for cell in cells), coalitions.lines)
    guess_names(draft, coalitions, spaces=False, joiner=None if draft.hints.joiner else _unwritten_joiner(coalitions))
    return draft.recipe(Equations, decimal_mark=draft.mark_of(values))


def _unwritten_joiner(coalitions: Column) -> str | None:
    """Take `12` for two players, where no cell has a usual joiner and 1 and 2 also stand alone."""
    sets = split_column(coalitions, *joiners.guess_split(coalitions, None, None, spaces=False))
    if sets.sets.sizes.max() > 1:
        return None
    if (name := spelling_others(set(sets.names))) and "0" not in name:
        return SPACE if " " in name else LETTERS
    if suspected := joiners.suspects(sets.names):
        raise joiners.doubt(suspected)
    return None


def vector(draft: Draft) -> Vector:
    """Find the heading of a bare list of values. Its order can only be asked for."""
    sheet, sample = draft.sheet, draft.sheet.first_lines
    draft.add_titles([line for line in sample[:1] if len(sample) > 3 and re.fullmatch(r'"?[^\W\d][\w ]*"?', line.text)])
    titles = line_numbers(draft.listed("titles"))
    texts = [text for line, text in sample if line not in titles]
    values = numbers_in(sheet, draft.listed("titles")) if texts and _may_be_one_list(texts) else []
    if not values:
        raise _not_numbers(sheet.first_rows[0].cells if len(sample) == 1 else [])
    try:
        players = players_of_vector(len(values))
    except Refusal as refusal:
        raise Lookalike("a list of numbers", str(refusal), is_close=True) from None
    sheet.limits.check("max_coalitions", len(values), "coalitions", "Send a smaller game", "file")
    numbered_players(players, draft.hints.players)
    if not draft.hints.order:
        problem = f"These could be the values of a game of {players} players. Set `order` to say how they are listed."
        raise Refusal(problem, "order", _ORDERS)
    return draft.recipe(Vector)


def _may_be_one_list(lines: list[str]) -> bool:
    """Say whether the lines are a column of numbers, or a list that runs on. Rows of a table are neither."""
    if all(re.fullmatch(NUMBER, line) for line in lines):
        return True
    runs_on = all(line.endswith((",", "(", "[")) or PLACE.match(line) for line in lines[:-2])
    return runs_on and (len(lines) < 2 or not lines[0][-1].isdigit() or bool(PLACE.match(lines[0])))


def _not_numbers(cells: list[str]) -> Misfit:
    odd = [place for place, cell in enumerate(cells) if not re.fullmatch(NUMBER, cell)]
    if 0 < 4 * len(odd) < len(cells):
        problem = f"Cell {odd[0] + 1}, {quote(cells[odd[0]])}, is no number. Correct it, or list coalitions by name."
        return Lookalike("a list of numbers", problem)
    return Misfit("The file is not one list of numbers.")


def bracketed_vote(draft: Draft) -> BracketedVote:
    """Recognise one line such as `[9: 6, 4, 3]`."""
    draft.add_titles([])
    try:
        vote_line_in(draft.sheet, draft.listed("titles"))
    except Refusal as refusal:
        raise Misfit(str(refusal)) from None
    return draft.recipe(BracketedVote)
