"""Game theory's own ways to write a game: `v(12) = 6`, a bare vector of values, and `[9: 6, 4, 3]`."""

import re
from decimal import Decimal
from itertools import combinations

from core.formats.hints import Hints
from core.formats.layouts.values import error_for_all
from core.formats.left_out import passed_over
from core.formats.members.splitting import LETTERS, SPACE
from core.formats.notation import spelling_others
from core.formats.packed import list_form
from core.formats.proposers import joiners
from core.formats.proposers.asking import Lookalike, Misfit
from core.formats.proposers.draft import Draft
from core.formats.proposers.joiners import split_cells
from core.formats.reading import Reading, file_refusal
from core.formats.tables.sheet import Sheet
from core.formats.tables.table import column_of
from core.model.coalitions import members_of
from core.model.errors import Proposal, Refusal, quote
from core.model.flat import FlatSets, NamedSets

ORDERS = LEXICOGRAPHIC, BINARY = "lexicographic", "binary"
_NUMBER = r"[-+−]?+(?:\d++(?:\.\d++)?+|\.\d++)(?:[eE][-+]?+\d{1,3}+)?+"
_TERM = re.compile(r"([^\W\d]\w{0,9}+) ?(\([^()=]*+\)|\{[^{}=]*+\})\s*+:?=\s*+")
_EQUATION = re.compile(rf"((?:{_TERM.pattern})++)(?P<value>{_NUMBER}(?:,\d++(?![.\d]))?+)[,;.]?+\s*+")
_VECTOR = re.compile(
    r"(?:[\w.]++\s*+(?:<-|=)\s*+)?(?:[\w.]*+[(\[]++(?P<inner>[^()\[\]]++)[)\]]++;?|(?P<bare>[^()\[\]]++))"
)
# R prints the place of each line's first number before it.
_PLACE = re.compile(r"^\[\d+\] ")
_NUMBERS = re.compile(rf"(?:{_NUMBER}(?:[,;]\s*+|\s++|\Z))++")
_QUOTED = re.compile(f'"({_NUMBER})"')
_VOTE = re.compile(
    rf"(?:\w++\s*+=\s*+)?[\[(]\s*+({_NUMBER})\s*+[:;|]\s*+({_NUMBER}(?:(?:,\s*+|\s++){_NUMBER})++)\s*+[\])]"
)


def equations(draft: Draft) -> Reading:
    sample = draft.sheet.first_lines
    if 2 * sum(bool(_TERM.match(text)) for _, text in sample) < len(sample) or not sample:
        raise Misfit("Few lines are like v(12) = 6.")
    lines: list[int] = []
    cells, values, titles, functions = [], [], [], set()
    for line, text in draft.sheet.lines():
        if not lines and not _TERM.search(text):
            titles.append(line)
            continue
        place = 0
        while match := _EQUATION.match(text, place):
            for function, inside in _TERM.findall(match[1]):
                functions.add(function)
                lines.append(line)
                cells.append(inside[1:-1].strip(" {}"))
                values.append(match["value"])
            place = match.end()
        if place < len(text) or len(functions) > 1:
            raise file_refusal(line, f"{quote(text)} is not like v(12) = 6, with one function throughout. Correct it.")
    sets, column = _arguments(cells, lines, draft.options), column_of(values, lines)
    return _game(
        sets, column.numbers(draft.mark_of(column), "file"), lines, draft, "a value for each coalition", titles
    )


def _arguments(cells: list[str], lines: list[int], options: Hints) -> NamedSets:
    """Without commas, `12` is two players if 1 and 2 also stand alone. `N` is everyone."""
    is_all = "N" in cells and not any("N" in cell for cell in cells if cell != "N")
    if is_all:
        sets = _arguments(["" if cell == "N" else cell for cell in cells], lines, options)
        rows = zip(cells, sets.lists(), strict=True)
        return NamedSets.of([sets.names if cell == "N" else members for cell, members in rows])
    sets = split_cells(cells, lines, options.joiner, spaces=False)[0]
    if not options.joiner and sets.sets.sizes.max() < 2:
        if (name := spelling_others(set(sets.names))) and "0" not in name:
            sets = split_cells(cells, lines, SPACE if " " in name else LETTERS, spaces=False)[0]
        elif suspected := joiners.suspects(sets.names):
            raise joiners.doubt(suspected)
    return sets


def vector(draft: Draft) -> Reading:
    options = draft.options
    values, titles = _bare_numbers(draft.sheet)
    players = (len(values) + 1).bit_length() - 1
    if players < 2 or len(values) not in (2**players - 1, 2**players):
        problem = f"It has {len(values):,}, and a game has 2^n - 1 or 2^n values, such as 7 or 8 for three players."
        raise Lookalike("a list of numbers", problem, is_close=True)
    draft.sheet.limits.check("max_coalitions", len(values), "coalitions", "Send a smaller game", "file")
    names = _names(players, options)
    if not options.order:
        raise Refusal(
            f"These could be the values of a game of {players} players. Set `order` to say how they are listed.",
            "order",
            [
                Proposal("The coalitions come by size: 1, 2, 3, 12, 13, 23, 123.", {"order": LEXICOGRAPHIC}),
                Proposal("The coalitions come in binary order: 1, 2, 12, 3, 13, 23, 123.", {"order": BINARY}),
            ],
        )
    everyone = range(players)
    by_size = (members for size in range(players + 1) for members in combinations(everyone, size))
    family = list(by_size if options.order == LEXICOGRAPHIC else map(members_of, range(2**players)))
    sets = NamedSets(names, FlatSets.of(family[len(family) - len(values) :]))
    how = f"the values of a game of {players} players, in {options.order} order"
    return _game(sets, column_of(values, [1] * len(values)).numbers(".", "file"), [], draft, how, titles)


def _bare_numbers(sheet: Sheet) -> tuple[list[str], list[int]]:
    """The numbers of a file that holds one list of them and nothing else, and the line of its heading."""
    sample = sheet.first_lines
    titles = [line for line, text in sample[:1] if len(sample) > 3 and re.fullmatch(r'"?[^\W\d][\w ]*"?', text)]
    texts = [text for _, text in sample[len(titles) :]]
    if texts and _may_be_one_list(texts):
        whole = " ".join(_PLACE.sub("", text) for line, text in sheet.lines() if line not in titles)
        match = _VECTOR.fullmatch(whole)
        text = _QUOTED.sub(r"\1", match["inner"] or match["bare"]).strip() if match else ""
        if _NUMBERS.fullmatch(text) and not (";" in text and "," in text):
            return re.findall(_NUMBER, text), titles
    raise _not_numbers(sheet.first_rows[0].cells if len(sample) == 1 else [])


def _may_be_one_list(lines: list[str]) -> bool:
    """A column of numbers, or a list that runs on over its lines. Rows of a table do neither."""
    if all(re.fullmatch(_NUMBER, line) for line in lines):
        return True
    runs_on = all(line.endswith((",", "(", "[")) or _PLACE.match(line) for line in lines[:-2])
    return runs_on and (len(lines) < 2 or not lines[0][-1].isdigit() or bool(_PLACE.match(lines[0])))


def _not_numbers(cells: list[str]) -> Misfit:
    odd = [place for place, cell in enumerate(cells) if not re.fullmatch(_NUMBER, cell)]
    if 0 < 4 * len(odd) < len(cells):
        problem = f"Cell {odd[0] + 1}, {quote(cells[odd[0]])}, is no number. Correct it, or list coalitions by name."
        return Lookalike("a list of numbers", problem)
    return Misfit("The file is not one list of numbers.")


def _game(sets: NamedSets, values: list[str], lines: list[int], draft: Draft, how: str, titles: list[int]) -> Reading:
    body = {**list_form(sets, {"value": values}), **error_for_all(draft.options.error)}
    higher = draft.options.higher_is_better is not False
    return Reading(body, how, lines, passed_over(titles, "a title"), higher_is_better=higher)


def bracketed_vote(draft: Draft) -> Reading:
    lines = draft.sheet.first_lines
    if len(lines) != 1 or not (match := _VOTE.fullmatch(lines[0].text)):
        raise Misfit("The file is not one vote like [9: 6, 4, 3].")
    quota, *weights = (Decimal(number.replace("−", "-")) for number in [match[1], *re.findall(_NUMBER, match[2])])
    weight_of = dict(zip(_names(len(weights), draft.options), weights, strict=True))
    how = f"a vote of {len(weights):,} players, where a coalition wins with {quota}"
    return Reading({"levels": [{"weights": weight_of, "quota": quota}]}, how, [lines[0].number] * len(weights))


def _names(players: int, options: Hints) -> list[str]:
    if options.players and len(set(options.players)) != players:
        raise Refusal(f"The file has {players} players. Name each of them in `players`, in order.", "players")
    return list(options.players) or [str(number + 1) for number in range(players)]
