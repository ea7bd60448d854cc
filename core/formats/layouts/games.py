"""Game theory's own ways to write a game: `v(12) = 6`, a bare vector of values, and `[9: 6, 4, 3]`."""

import re
from decimal import Decimal
from itertools import combinations, islice

from core.formats.layouts.values import error_for_all
from core.formats.members.names import numbered_players, with_words_spelt_out
from core.formats.members.splitting import names_in
from core.formats.memory import remembered
from core.formats.packed import list_form
from core.formats.reading import Reading, file_refusal
from core.formats.recipes import BracketedVote, Equations, OfGame, Texts, Vector
from core.formats.tables.sheet import Sheet
from core.formats.tables.table import Column, column_of
from core.model.coalitions import members_of
from core.model.errors import Refusal, quote
from core.model.flat import FlatSets, NamedSets

ORDERS = LEXICOGRAPHIC, BINARY = "lexicographic", "binary"
NUMBER = r"[-+−]?+(?:\d++(?:\.\d++)?+|\.\d++)(?:[eE][-+]?+\d{1,3}+)?+"
TERM = re.compile(r"([^\W\d]\w{0,9}+) ?(\([^()=]*+\)|\{[^{}=]*+\})\s*+:?=\s*+")
_EQUATION = re.compile(rf"((?:{TERM.pattern})++)(?P<value>{NUMBER}(?:,\d++(?![.\d]))?+)[,;.]?+\s*+")
_VECTOR = re.compile(
    r"(?:[\w.]++\s*+(?:<-|=)\s*+)?(?:[\w.]*+[(\[]++(?P<inner>[^()\[\]]++)[)\]]++;?|(?P<bare>[^()\[\]]++))"
)
# R prints the place of each line's first number before it.
PLACE = re.compile(r"^\[\d+\] ")
_NUMBERS = re.compile(rf"(?:{NUMBER}(?:[,;]\s*+|\s++|\Z))++")
_QUOTED = re.compile(f'"({NUMBER})"')
_VOTE = re.compile(
    rf"(?:\w++\s*+=\s*+)?[\[(]\s*+({NUMBER})\s*+[:;|]\s*+({NUMBER}(?:(?:,\s*+|\s++){NUMBER})++)\s*+[\])]"
)


def equations(sheet: Sheet, recipe: Equations) -> Reading:
    """Read lines such as `v(12) = 6`."""
    coalitions, values = equations_in(sheet, recipe.titles)
    sets = with_words_spelt_out(names_in(coalitions, recipe), recipe)
    reading = _game(sheet, recipe, sets, values.numbers(recipe.decimal_mark, "file"), "a value for each coalition")
    reading.lines = values.lines
    return reading


@remembered
def equations_in(sheet: Sheet, titles: Texts) -> tuple[Column, Column]:
    """Make a column of the coalitions, and one of their values. Raises a `Refusal` at a line that is no equation."""
    lines, cells, values, functions = [], [], [], set()
    for line, text in sheet.lines_below(titles):
        place = 0
        while match := _EQUATION.match(text, place):
            for function, inside in TERM.findall(match[1]):
                functions.add(function)
                lines.append(line)
                cells.append(inside[1:-1].strip(" {}"))
                values.append(match["value"])
            place = match.end()
        if place < len(text) or len(functions) > 1:
            raise file_refusal(line, f"{quote(text)} is not like v(12) = 6, with one function throughout. Correct it.")
    if not lines:
        raise Refusal("No line is like v(12) = 6. Check `titles` and `skip`.", "titles")
    return column_of(cells, lines), column_of(values, lines)


def vector(sheet: Sheet, recipe: Vector) -> Reading:
    """Read the values of all the coalitions, in the recipe's order."""
    values = numbers_in(sheet, recipe.titles)
    players = players_of_vector(len(values))
    by_size = (members for size in range(players + 1) for members in combinations(range(players), size))
    family = list(by_size if recipe.order == LEXICOGRAPHIC else map(members_of, range(2**players)))
    sets = NamedSets(numbered_players(players, recipe.players), FlatSets.of(family[len(family) - len(values) :]))
    how = f"the values of a game of {players} players, in {recipe.order} order"
    return _game(sheet, recipe, sets, column_of(values, [1] * len(values)).numbers(".", "file"), how)


@remembered
def numbers_in(sheet: Sheet, titles: Texts) -> list[str]:
    """List the numbers of a file that holds one list of them and nothing else, or else none."""
    match = _VECTOR.fullmatch(" ".join(PLACE.sub("", text) for _, text in sheet.lines_below(titles)))
    text = _QUOTED.sub(r"\1", match["inner"] or match["bare"]).strip() if match else ""
    is_one_list = _NUMBERS.fullmatch(text) and not (";" in text and "," in text)
    return re.findall(NUMBER, text) if is_one_list else []


def players_of_vector(length: int) -> int:
    """Count the players of a game with so many values. Raises a `Refusal` if no game has that many."""
    players = (length + 1).bit_length() - 1
    if players < 2 or length not in (2**players - 1, 2**players):
        problem = f"It has {length:,}, and a game has 2^n - 1 or 2^n values, such as 7 or 8 for three players."
        raise Refusal(problem, "file")
    return players


def _game(sheet: Sheet, recipe: OfGame, sets: NamedSets, values: list[str], how: str) -> Reading:
    body = list_form(sets, {"value": values}) | error_for_all(recipe.error)
    return Reading(
        body, how, notes=sheet.notes_on(recipe.titles), higher_is_better=recipe.higher_is_better is not False
    )


def bracketed_vote(sheet: Sheet, recipe: BracketedVote) -> Reading:
    """Read one line such as `[9: 6, 4, 3]`, whose first number is the quota."""
    line, match = vote_line_in(sheet, recipe.titles)
    quota, *weights = (Decimal(number.replace("−", "-")) for number in [match[1], *re.findall(NUMBER, match[2])])
    weight_of = dict(zip(numbered_players(len(weights), recipe.players), weights, strict=True))
    how = f"a vote of {len(weights):,} players, where a coalition wins with {quota}"
    body = {"levels": [{"weights": weight_of, "quota": quota}]}
    return Reading(body, how, [line] * len(weights), sheet.notes_on(recipe.titles))


def vote_line_in(sheet: Sheet, titles: Texts) -> tuple[int, re.Match[str]]:
    """Find the vote's line, and its quota and weights as text. Raises a `Refusal` if the file holds anything else."""
    lines = list(islice(sheet.lines_below(titles), 2))
    if len(lines) != 1 or not (match := _VOTE.fullmatch(lines[0].text)):
        raise Refusal("The file is not one vote like [9: 6, 4, 3].", "layout")
    return lines[0].number, match
