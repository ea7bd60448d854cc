"""Rows that sum up other rows, and are no player or coalition themselves."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from core.formats import words
from core.formats.proposers.asking import keeping, skipping
from core.formats.reading import lines_in_words
from core.formats.recipes import NONE
from core.formats.tables.table import Column, Table
from core.model.errors import Proposal, Refusal, quote
from core.model.flat import NamedSets
from core.model.notes import Note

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
    if NONE in table.options.skip:
        return table
    found = _Totals(table, player, weights)
    kept = table.without(np.isin(np.arange(len(weights)), found.totals), "a Total row") if found.totals else table
    if not found.are_confirmed:
        found.check()
        if found.totals and found.totals[-1] not in found.sums:
            last = found.totals[-1]
            kept.notes.append(
                Note(
                    f"The total on line {table.lines[last]} is {weights[last]}, but the players' weights add up to only"
                    f" {found.whole}. Check for missing rows."
                )
            )
    return kept


class _Totals:
    """The rows of a vote that are `totals`, those that only add up like one (`sums`), and the `rest`."""

    def __init__(self, table: Table, player: Column, weights: Sequence[Decimal]) -> None:
        self._table, self._weights, self._names = table, weights, table[player].cells
        rows = range(len(weights))
        is_labelled = [not self._names[row] or self._is_worded(row) for row in rows]
        self.sums = _sums(weights, is_labelled)
        is_total = [self._is_plain(row) or (row in self.sums and is_labelled[row]) for row in rows]
        self.totals = [row for row in rows if is_total[row]]
        self.rest = [row for row in rows if not is_total[row]]
        self.whole = sum(weights[row] for row in self.rest)
        self.are_confirmed = any(_about(weights[row], self.whole, weights) for row in self.totals)

    def _is_plain(self, row: int) -> bool:
        cells = [self._names[row], *(column.cells[row] for column in self._table.columns[:2])]
        return any(map(_PLAIN_TOTAL.fullmatch, cells))

    def _is_worded(self, row: int) -> bool:
        texts = [column.cells[row] for column in self._table.columns if not column.holds_values]
        label = " ".join([*texts, self._names[row]])
        return words.has_word(label, words.TOTAL) or words.words_of(label)[:1] in (["all"], ["overall"])

    def check(self) -> None:
        """Ask about any row that may be no player. Where rows are added up, one may equal others by chance."""
        lines, is_summed = self._table.lines, bool(self._table.options.rows)
        if not is_summed and (summed := [row for row in self.rest if row in self.sums]):
            below = list(range(summed[-1] + 1, len(self._names)))
            raise self._question(summed, "is the sum of the rows above it.", summed + below if below else [])
        last = self.totals[-1] if self.totals and self.totals[0] else len(lines)
        if below := [row for row in self.rest if row > last]:
            raise self._question(below, f"is below the total on line {lines[last]}, and may be no player.")
        self._check_parts()

    def _check_parts(self) -> None:
        heads = [] if self._table.options.rows else _heads([self._weights[row] for row in self.rest])
        if heads:
            raise self._question([self.rest[place] for place in heads], "is the sum of the rows below it.")
        if labelled := [row for row in self.rest if _NO_PLAYER.search(self._names[row])]:
            raise self._question(labelled, "reads like a total, a part or a threshold, and may be no player.")
        if self.totals and (last := self.totals[-1]) not in self.sums and self._weights[last] < self.whole:
            raise Refusal(
                f"Line {self._table.lines[last]} gives a total of {self._weights[last]}, but the rows add up to"
                f" {self.whole}, so some may be part of others. Leave those out with `skip`.",
                "skip",
                [self._keeping("Every other row is a player.")],
            )

    def _keeping(self, reads: str) -> Proposal:
        skipped = [*self._table.options.skip, *map(str, self._table.lines[self.totals])]
        return Proposal(reads, {"skip": [*skipped, NONE] if skipped else NONE})

    def _question(self, rows: list[int], problem: str, likelier_rows: Sequence[int] = ()) -> Refusal:
        lines, options = self._table.lines, self._table.options
        ways = [
            skipping(options, lines[sorted({*left_out, *self.totals})])
            for left_out in (likelier_rows, rows)
            if left_out
        ]
        ways.append(self._keeping("Rank it as a player." if len(rows) == 1 else "Rank them as players."))
        also = f" The same goes for {lines_in_words(lines[rows[1:]].tolist())}." if rows[1:] else ""
        where = f"Line {lines[rows[0]]}, {quote(self._names[rows[0]])},"
        return Refusal(
            f"{where} {problem}{also} If it is a total, put its line in `skip`. If not, set `skip` to none.",
            "skip",
            ways,
        )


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
    if NONE in table.options.skip:
        return table
    for column in table.columns[:2]:
        for word in sorted(set(filter(_PLAIN_TOTAL.fullmatch, column.cells[-5_000:]))):
            inside = re.compile(rf"[-+|,;(\[{{'] ?{re.escape(word)}(?!\w)|(?<!\w){re.escape(word)} ?[-+|,;]")
            if not inside.search("\n".join(column.cells)):
                table = table.without([cell == word for cell in table[column].cells], "a Total row")
    return table


def summary_rows(table: Table, sets: NamedSets, values: Sequence[str]) -> NDArray[np.bool_]:
    """For coalitions and values: the rows called Total. Asks about those that may be a total or an average."""
    flags = np.zeros(len(sets), bool)
    if NONE in table.options.skip or sets.sets.sizes.min() > 1:
        return flags
    lone, doubtful = _lone_rows(sets), []
    last_stands_out = lone[-1] and _stands_out(sets, lone, values)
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
            " and be no coalition. If so, put its line in `skip`. If not, set `skip` to none.",
            "skip",
            [skipping(table.options, table.lines[doubtful]), keeping(table.options, "Rank it as a coalition.")],
        )
    return flags


def _lone_rows(sets: NamedSets) -> NDArray[np.bool_]:
    """The rows whose one name, if any, is never in company. If most are such, only those at the ends."""
    members, sizes = sets.sets
    in_company = np.bincount(members[np.repeat(sizes > 1, sizes)], minlength=len(sets.names)) > 0
    last_is_lone = np.append(~in_company[members], False)[sets.sets.ends - 1]
    lone = (last_is_lone & (sizes == 1)) | (sizes == 0)
    if 2 * lone.sum() > len(sets) > 2:
        lone[1:-2] = False
    return lone


def _stands_out(sets: NamedSets, lone: NDArray[np.bool_], values: Sequence[str]) -> bool:
    """Whether the last row sums up the others, or is one name below coalitions that are all of one larger size."""
    sizes = sets.sets.sizes[~lone]
    if len(sizes) <= 2:
        return False
    return _sums_up(values) or bool(sizes.min() == sizes.max() > 1 and sets.sets.sizes[-1])


def _is_summary(label: str) -> bool:
    found = words.words_of(label)
    return len(found) < 4 and not words.SUMMARY.isdisjoint(found) and "_" not in label


def _sums_up(values: Sequence[str]) -> bool:
    """Whether the last value is the sum of the others, or their mean to its last digit."""
    if not values:
        return False
    others = np.array(values[:-1], float)
    last = Decimal(values[-1])
    digit = 10.0 ** min(int(last.as_tuple().exponent), -1)
    return bool(last) and min(abs(float(last) - summary) for summary in (others.sum(), others.mean())) <= digit / 2
