"""Proposers for how a row says who is in it."""

from collections.abc import Collection, Iterator
from itertools import permutations

from core.formats import words
from core.formats.hints import Hints
from core.formats.members import LEFT_OUT
from core.formats.notation import spelling_others
from core.formats.proposers.asking import giving
from core.formats.proposers.gates import gate_columns
from core.formats.roles import likeliest_values, mark_columns, role_of
from core.formats.tables.cells import counts_up
from core.formats.tables.table import Column, Table
from core.model.errors import Proposal, quote, some

FEWEST_CODES = 3
_LEVELS = {"-1": ("1", "+1"), "−1": ("1", "+1"), "-1.0": ("1.0",), "low": ("high",), "lo": ("hi",), "−": ("+",)}
_LEVELS |= {"absent": ("present",), "out": ("in",), "without": ("with",), "disabled": ("enabled",)}


def marked(table: Table, hints: Hints) -> Iterator[Proposal]:
    """Propose the columns of marks, where they stand beside one that only seems to list coalitions."""
    if len(mark_columns(table)) > 1 and any(role_of(column) == "members" for column in table.first_columns):
        yield Proposal("The columns of marks are the players.", {"layout": "indicators"})


def two_levels(table: Table, hints: Hints) -> Iterator[Proposal]:
    """Propose as players the factors of an experiment, at −1 and +1 or at low and high."""
    high_of: dict[str, str] = {}
    for column in table.data_columns:
        if len(set(column.sample)) == 2 == len(column.distinct):
            for low, high in permutations(column.distinct):
                if high.casefold() in _LEVELS.get(low.casefold(), ()):
                    high_of[column.heading] = high
    factors = [heading for heading in high_of if not _is_interaction(heading, high_of)]
    if len(factors) > 1:
        highs = sorted({high_of[factor] for factor in factors})
        reads = f"{some(map(quote, factors))} are players, who are in where they have {some(map(quote, highs))}."
        yield Proposal(reads, {"layout": "indicators", "players": factors, "mark": highs}, is_evident=True)


def _is_interaction(heading: str, factors: Collection[str]) -> bool:
    """Say whether a heading is one such as AB or A:B, beside A and B."""
    spellings = (list(heading), *(heading.split(sign) for sign in "*:×"))
    return any(len(parts) > 1 and all(part.strip() in factors for part in parts) for parts in spellings)


def left_out(table: Table, hints: Hints) -> Iterator[Proposal]:
    """Propose a column that names what was removed. Beside a change in the score, the names stand as they are."""
    columns = [column for column in table.first_columns if not column.is_index]
    for column in columns:
        if words.has_word(column.heading, words.LEFT_OUT) and role_of(column) in ("name", "members"):
            scores = [one for one in columns if one.holds_values and not words.has_word(one.heading, words.CHANGE)]
            reads = f"Each row has all the players but those under {quote(column.name)}."
            all_but = Proposal(
                reads, {"layout": "coalitions", "coalition": column.name, "members": LEFT_OUT}, is_evident=True
            )
            yield from map(all_but.then, giving("value", likeliest_values(scores)))


def coded_members(table: Table, hints: Hints) -> Iterator[Proposal]:
    """Propose coalitions that are written in digits: as bits, as a mask, or as the players' numbers side by side."""
    if len(table.lines) < FEWEST_CODES or hints.quota:
        return
    has_no_names = all(column.holds_values for column in table.columns)
    for column in table.first_columns:
        cells = {cell.removeprefix("0b") for cell in column.sample}
        if len(cells) < FEWEST_CODES or not all(map(str.isdecimal, cells)):
            continue
        fields = {"layout": "coalitions", "coalition": column.name}
        if set("".join(cells)) == {"0", "1"} and len(set(map(len, cells))) == 1:
            reads = f"{quote(column.name)} has a 1 or a 0 for each player, from the left."
            yield Proposal(reads, fields | {"members": "bits"}, is_evident=True)
        elif words.has_word(words.unjoined(column.heading), words.MASK):
            reads = f"{quote(column.name)} is a number with a bit for each player, from the lowest."
            yield Proposal(reads, fields | {"members": "mask"}, is_evident=True)
        elif has_no_names and _is_compact(column, cells):
            reads = f"Each digit under {quote(column.name)} is a player."
            yield Proposal(reads, fields | {"joiner": "letters"}, is_evident=not counts_up(column.cells))


def _is_compact(column: Column, cells: set[str]) -> bool:
    """Say whether the cells are like 1, 2, 12 and 123, whose digits rise."""
    rise = all(list(cell) == sorted(set(cell)) and "0" not in cell for cell in cells)
    is_in_place = column.number <= 2 or words.has_word(column.heading, words.COALITION)
    return rise and is_in_place and spelling_others(cells) is not None


def paths(table: Table, hints: Hints) -> Iterator[Proposal]:
    """Propose journeys such as `mail > search > mail`. The same channels in any order are one coalition."""
    for column in table.first_columns:
        steps = sum(any(arrow in cell for arrow in (">", "→")) for cell in column.sample)
        if steps > 1 and 4 * steps >= len(column.sample) and any(other.holds_values for other in table.columns):
            reads = f"Each path under {quote(column.name)} stands for the set of its steps, and their values add up."
            fields = {"layout": "coalitions", "coalition": column.name, "members": "path"}
            yield Proposal(reads, fields | {"repeats": hints.repeats or "sum"}, is_evident=True)


def gate_table(table: Table, hints: Hints) -> Iterator[Proposal]:
    """Propose a table of gates, where each row has a name, a type such as AND, and inputs."""
    if found := gate_columns(table):
        yield Proposal(
            "Each row is a gate of a fault tree, or an event.", {"layout": "gates", **found}, is_evident=True
        )
