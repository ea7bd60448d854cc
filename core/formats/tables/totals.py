"""Rows that sum up other rows, and are no player or coalition themselves."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from core.formats.options import KEEP_ALL, lines_in_words
from core.formats.tables import words
from core.formats.tables.table import Column, Table
from core.model.errors import Refusal, Way, quote
from core.model.flat import NamedSets

_PLAIN_TOTAL = re.compile(
    rf"(?:(?:grand|sub)[ -]?)?(?:{'|'.join(sorted(words.TOTAL - {'sum', 'suma', 'summa'}))})(?: général| general)?:?",
    re.IGNORECASE,
)
_NO_PLAYER = re.compile(
    rf"\b(?:{'|'.join(sorted(words.TOTAL | words.THRESHOLD))}|of which|thereof|davon|darunter|dont|waarvan)\b",
    re.IGNORECASE,
)
# Small weights add up to one another by chance.
SMALL_WEIGHT = 20


def without_totals(table: Table, player: Column, weights: Sequence[Decimal]) -> Table:
    """For players and weights. A row is dropped only if it calls itself a total; arithmetic alone asks."""
    if KEEP_ALL in table.options.skip:
        return table
    names = table[player].cells
    labels = [
        " ".join(cells) for cells in zip(*(c.cells for c in table.columns if not c.holds_values), names, strict=True)
    ]
    plain = [
        any(map(_PLAIN_TOTAL.fullmatch, cells))
        for cells in zip(names, *(c.cells for c in table.columns[:2]), strict=True)
    ]
    worded = [
        words.has_word(label, words.TOTAL) or words.words_of(label)[:1] in (["all"], ["overall"]) for label in labels
    ]
    sums = _sums(weights, [flag or not name for flag, name in zip(worded, names, strict=True)])
    totals = [row for row in range(len(names)) if plain[row] or (row in sums and (worded[row] or not names[row]))]
    rest = [row for row in range(len(names)) if row not in totals]
    whole = sum(weights[row] for row in rest)
    is_confirmed = any(_about(weights[row], whole, weights) for row in totals)
    said = [*table.options.skip, *map(str, table.lines[totals])]
    as_they_are: str | list[str] = [*said, KEEP_ALL] if said else KEEP_ALL

    def ask(rows: list[int], problem: str, *other_ways: list[int]) -> Refusal:
        options = table.options
        ways = [options.skipping(table.lines[sorted({*way, *totals})]) for way in (*other_ways, rows)]
        keeping = Way(f"Rank {'it as a player' if len(rows) == 1 else 'them as players'}.", {"skip": as_they_are})
        where = f"Line {table.lines[rows[0]]}, {quote(names[rows[0]])},"
        also = f" The same goes for {lines_in_words(table.lines[rows[1:]].tolist())}." * (len(rows) > 1)
        return Refusal(f"{where} {problem}{also} Set `skip` to say.", "skip", [*ways, keeping])

    if not is_confirmed:
        if summed := [row for row in rest if row in sums]:
            below = list(range(summed[-1] + 1, len(names)))
            raise ask(summed, "is the sum of the rows above it.", *[summed + below] * bool(below))
        if totals and totals[0] and (below := [row for row in rest if row > totals[-1]]):
            raise ask(below, f"is below the total on line {table.lines[totals[-1]]}, and may be no player.")
        if heads := _heads([weights[row] for row in rest]):
            raise ask([rest[place] for place in heads], "is the sum of the rows below it.")
        if labelled := [row for row in rest if _NO_PLAYER.search(names[row])]:
            raise ask(labelled, "reads like a total, a part or a threshold, and may be no player.")
        if totals and totals[-1] not in sums and weights[totals[-1]] < whole:
            raise Refusal(
                f"Line {table.lines[totals[-1]]} gives a total of {weights[totals[-1]]}, but the rows add up to"
                f" {whole}, so some may be part of others. Leave those out with `skip`.",
                "skip",
                [Way("Every other row is a player.", {"skip": as_they_are})],
            )
    kept = table.without(np.isin(np.arange(len(names)), totals), "a Total row")
    if totals and not is_confirmed and totals[-1] not in sums:
        kept.warnings.append(
            f"The total on line {table.lines[totals[-1]]} is {weights[totals[-1]]}, but the players' weights add up"
            f" to only {whole}. Check for missing rows."
        )
    return kept


def _about(total: Decimal, whole: Decimal | int, weights: Sequence[Decimal]) -> bool:
    """Rounded shares miss their total by up to half of a last digit each."""
    if total == whole or not total:
        return total == whole
    if abs(total - whole) > total / 50:
        return False
    digit = Decimal(1).scaleb(min(int(weight.as_tuple().exponent) for weight in weights))
    return (digit < 1 or total == 100) and abs(total - whole) <= digit * len(weights) / 2


def _sums(weights: Sequence[Decimal], labelled: list[bool]) -> set[int]:
    """The rows that add up all the rows above them, or all since the last such row."""
    found: set[int] = set()
    start, since, whole = 0, Decimal(), Decimal()
    for row, weight in enumerate(weights):
        run, is_last = row - start, row == len(weights) - 1
        exact = weight > 0 and ((weight == since and run > 1 - labelled[row]) or (bool(found) and weight == whole))
        if is_last or labelled[row]:
            is_sum = exact or (run > 1 and weight > 0 and _about(weight, whole, weights))
        else:
            is_sum = exact and weight >= SMALL_WEIGHT and (run > 2 or _falls(weights[start:row]))
        if is_sum:
            found.add(row)
            start, since = row + 1, Decimal()
        else:
            since, whole = since + weight, whole + weight
    return found


def _falls(weights: Sequence[Decimal]) -> bool:
    return all(first > second for first, second in pairwise(weights))


def _heads(weights: list[Decimal]) -> list[int]:
    """The rows that each add up those below them, if all the rows fall into such groups."""
    running = {total: row for row, total in enumerate(accumulate(weights), 1)}
    heads, row, before = [], 0, Decimal()
    while row < len(weights) and weights[row] > 0 and (end := running.get(before + 2 * weights[row], 0)) > row + 2:
        heads.append(row)
        row, before = end, before + 2 * weights[row]
    if row < len(weights) or not heads:
        return []
    # One party with exactly half is more likely than a total, where the rest are few or the whole is 100.
    is_chance = len(heads) == 1 and (len(weights) < 4 or before == 100)
    return [] if is_chance or weights[0] < SMALL_WEIGHT else heads


def without_labelled_totals(table: Table) -> Table:
    """Before a table's cells are read as coalitions or marks: the last rows that begin with the word Total,
    unless that is also a player in other rows."""
    for column in table.columns[:2] if KEEP_ALL not in table.options.skip else ():
        for word in sorted(set(filter(_PLAIN_TOTAL.fullmatch, column.cells[-5_000:]))):
            inside = re.compile(rf"[-+|,;(\[{{'] ?{re.escape(word)}(?!\w)|(?<!\w){re.escape(word)} ?[-+|,;]")
            if not inside.search("\n".join(column.cells)):
                table = table.without([cell == word for cell in table[column].cells], "a Total row")
    return table


def summary_rows(table: Table, sets: NamedSets, values: Sequence[str]) -> NDArray[np.bool_]:
    """For coalitions and values: the rows called Total. Asks about those that may be a total or an average."""
    flags = np.zeros(len(sets), bool)
    if KEEP_ALL in table.options.skip or sets.sets.sizes.min() > 1:
        return flags
    members, sizes = sets.sets
    in_company = np.bincount(members[np.repeat(sizes > 1, sizes)], minlength=len(sets.names)) > 0
    lone = np.append(~in_company[members], False)[sets.sets.ends - 1] & (sizes == 1) | (sizes == 0)
    if 2 * lone.sum() > len(sets) > 2:
        lone[1:-2] = False
    others, doubtful = np.flatnonzero(~lone), []
    same_size = len(others) > 2 and len(set(sizes[others].tolist())) == 1 and sizes[others[0]] > 1
    last_stands_out = lone[-1] and len(others) > 2 and (_sums_up(values) or (same_size and sizes[-1]))
    texts = [table[column] for column in table.columns if not column.holds_values]
    for row in np.flatnonzero(lone).tolist():
        cells = [column.cells[row] for column in texts]
        if any(map(_PLAIN_TOTAL.fullmatch, cells)):
            flags[row] = True
        elif any(map(_is_summary, cells)) or (row == len(sets) - 1 and last_stands_out):
            doubtful.append(row)
    if doubtful:
        label = next(filter(None, (column.cells[doubtful[0]] for column in texts)), "")
        raise Refusal(
            f"{lines_in_words(table.lines[doubtful].tolist()).capitalize()}, {quote(label)}, may sum up the other rows"
            " and be no coalition. Set `skip` to say.",
            "skip",
            [table.options.skipping(table.lines[doubtful]), table.options.keeping("Rank it as a coalition.")],
        )
    return flags


def _is_summary(label: str) -> bool:
    own = words.words_of(label)
    return len(own) < 4 and not words.SUMMARY.isdisjoint(own) and "_" not in label


def _sums_up(values: Sequence[str]) -> bool:
    """Whether the last value is the sum of the others, or their mean to its last digit."""
    if not values:
        return False
    others = np.array(values[:-1], float)
    last = Decimal(values[-1])
    digit = 10.0 ** min(int(last.as_tuple().exponent), -1)
    return bool(last) and min(abs(float(last) - summary) for summary in (others.sum(), others.mean())) <= digit / 2
