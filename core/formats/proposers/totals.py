"""Guesses which rows sum up other rows. A row is left out only if it calls itself a total; arithmetic alone asks."""

import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from core.formats import words
from core.formats.proposers.asking import keeping, skipping
from core.formats.proposers.draft import Draft
from core.formats.reading import lines_in_words
from core.formats.recipes import NONE, USUAL
from core.formats.tables.table import Column, Table
from core.formats.tables.totals import UNNAMED, USUAL_LABEL, total_rows, usual_labels, without_totals
from core.model.errors import Proposal, Refusal, quote
from core.model.flat import NamedSets
from core.model.notes import Note

_NO_PLAYER = re.compile(
    rf"\b(?:{'|'.join(sorted(words.TOTAL | words.THRESHOLD))}|of which|thereof|davon|darunter|dont|waarvan)\b",
    re.IGNORECASE,
)
# Small weights add up to one another by chance.
SMALL_WEIGHT = 20


def _keeps_the_rest(draft: Draft) -> bool:
    """Say whether the user has ruled out any total that `totals` does not name."""
    is_kept = NONE in draft.hints.skip or NONE in draft.hints.totals
    if is_kept:
        draft.guess(totals=(NONE,))
    return is_kept


def _warn_of_kept(draft: Draft, table: Table, rows: Sequence[int]) -> None:
    """Keep the doubt about rows that the user has asked to keep."""
    if rows:
        lines = lines_in_words(table.lines[list(rows)].tolist())
        draft.notes.append(Note(f"As asked, what may be a total or an average was ranked with the rest: {lines}."))


def _name_totals(draft: Draft, table: Table, rows: Sequence[int], player: Column | None = None) -> None:
    """Amend `totals` until it names these rows: each by a label that no other row has, or failing that by its line."""
    unnamed = sorted(set(rows).difference(np.flatnonzero(total_rows(table, draft.listed("totals"), player))))
    if not unnamed:
        return
    others = table.without(np.isin(np.arange(len(table.lines)), rows), "a Total row")
    in_others = set().union(*(column.distinct for column in others.columns))
    totals = [label for label in draft.listed("totals") if label != NONE]
    for row in unnamed:
        labels = [column.cells[row] for column in table.columns if _speaks_of_all(column.cells[row])]
        if player and not table[player].cells[row] and "" not in others[player].distinct:
            labels.append(UNNAMED)
        totals.append(next((label for label in labels if label not in in_others), f"line {table.lines[row]}"))
    line = table.lines[unnamed[0]]
    draft.amend("totals", tuple(dict.fromkeys(totals)), line, f"line {line} is a total")


def _speaks_of_all(label: str) -> bool:
    return words.has_word(label, words.TOTAL) or words.words_of(label)[:1] in (["all"], ["overall"])


def guess_totals_of_vote(draft: Draft, table: Table, player: Column, weights: Sequence[Decimal]) -> None:
    """Add to the draft which rows of a vote are totals. Raises a `Refusal` for a row that only may be one."""
    found = _Totals(draft, table, player, weights)
    if _keeps_the_rest(draft):
        is_left_out = total_rows(table, draft.listed("totals"), player)
        sums = () if draft.hints.rows else found.sums
        _warn_of_kept(draft, table, [row for row in sorted({*found.totals, *sums}) if not is_left_out[row]])
        return
    draft.guess(totals=(USUAL,))
    _name_totals(draft, table, found.totals, player)
    if found.are_confirmed:
        return
    found.check()
    if found.totals and (last := found.totals[-1]) not in found.sums:
        problem = f"The total on line {table.lines[last]} is {weights[last]}, but the players' weights add up to only"
        draft.notes.append(Note(f"{problem} {found.whole}. Check for missing rows."))


class _Totals:
    """The rows of a vote that are `totals`, those that only add up like one (`sums`), and the `rest`."""

    def __init__(self, draft: Draft, table: Table, player: Column, weights: Sequence[Decimal]) -> None:
        self._hints, self._table, self._weights, self._names = draft.hints, table, weights, table[player].cells
        rows = range(len(weights))
        is_named = total_rows(table, (*draft.listed("totals"), USUAL), player)
        is_named |= [name in usual_labels(table[player]) for name in self._names]
        is_labelled = [is_named[row] or not self._names[row] or self._is_worded(row) for row in rows]
        self.sums = _sums(weights, is_labelled)
        is_total = [is_named[row] or (row in self.sums and is_labelled[row]) for row in rows]
        self.totals = [row for row in rows if is_total[row]]
        self.rest = [row for row in rows if not is_total[row]]
        self.whole = sum(weights[row] for row in self.rest)
        self.are_confirmed = any(_about(weights[row], self.whole, weights) for row in self.totals)

    def _is_worded(self, row: int) -> bool:
        texts = [column.cells[row] for column in self._table.columns if not column.holds_values]
        return _speaks_of_all(" ".join([*texts, self._names[row]]))

    def check(self) -> None:
        """Ask about any row that may be no player. Where rows are added up, one may equal others by chance."""
        lines, is_summed = self._table.lines, bool(self._hints.rows)
        if not is_summed and (summed := [row for row in self.rest if row in self.sums]):
            below = list(range(summed[-1] + 1, len(self._names)))
            raise self._question(summed, "is the sum of the rows above it.", summed + below if below else [])
        last = self.totals[-1] if self.totals and self.totals[0] else len(lines)
        if below := [row for row in self.rest if row > last]:
            raise self._question(below, f"is below the total on line {lines[last]}, and may be no player.")
        self._check_parts()

    def _check_parts(self) -> None:
        heads = [] if self._hints.rows else _heads([self._weights[row] for row in self.rest])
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
        skipped = [*self._hints.skip, *map(str, self._table.lines[self.totals])]
        return Proposal(reads, {"skip": [*skipped, NONE] if skipped else NONE})

    def _question(self, rows: list[int], problem: str, likelier_rows: Sequence[int] = ()) -> Refusal:
        lines, hints = self._table.lines, self._hints
        choices = [
            skipping(hints, lines[sorted({*left_out, *self.totals})]) for left_out in (likelier_rows, rows) if left_out
        ]
        choices.append(self._keeping("Rank it as a player." if len(rows) == 1 else "Rank them as players."))
        also = f" The same goes for {lines_in_words(lines[rows[1:]].tolist())}." if rows[1:] else ""
        where = f"Line {lines[rows[0]]}, {quote(self._names[rows[0]])},"
        return Refusal(
            f"{where} {problem}{also} If it is a total, put its line in `skip`. If not, set `skip` to none.",
            "totals" if hints.totals else "skip",
            choices,
        )


def _about(total: Decimal, whole: Decimal | int, weights: Sequence[Decimal]) -> bool:
    """Say whether a total fits its parts. Rounded shares miss it by up to half of a last digit each."""
    if total == whole or not total:
        return total == whole
    if abs(total - whole) > total / 50:
        return False
    digit = Decimal(1).scaleb(min(int(weight.as_tuple().exponent) for weight in weights))
    return (digit < 1 or total == 100) and abs(total - whole) <= digit * len(weights) / 2


def _sums(weights: Sequence[Decimal], labelled: list[bool]) -> set[int]:
    """Find the rows that add up all the rows above them, or all since the last such row."""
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
    """Find the rows that each add up those below them, if all the rows fall into such groups."""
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


def without_labelled_totals(draft: Draft, table: Table) -> Table:
    """Leave out the rows that begin with a word such as Total, unless that word is also a player in other rows."""
    if not _keeps_the_rest(draft) and not draft.hints.totals:
        labels = {label: column for column in table.columns[:2] for label in usual_labels(column)}
        totals = sorted(label for label, column in labels.items() if not _is_in_a_list(label, column))
        draft.guess(totals=(USUAL,) if len(totals) == len(labels) else tuple(totals or [NONE]))
    return without_totals(table, draft.listed("totals"))


def _is_in_a_list(name: str, column: Column) -> bool:
    inside = rf"[-+|,;(\[{{'] ?{re.escape(name)}(?!\w)|(?<!\w){re.escape(name)} ?[-+|,;]"
    return any(re.search(inside, cell) for cell in column.cells if name in cell)


def guess_summary_rows(draft: Draft, table: Table, sets: NamedSets, values: Sequence[str]) -> list[int]:
    """Add to `totals` the rows of a list that are called Total in any column, and return them.

    Raises a `Refusal` for a row that may be a total or an average.
    """
    is_kept = _keeps_the_rest(draft)
    if sets.sets.sizes.min() > 1 or sets.against:
        return []
    lone, totals, doubtful = _lone_rows(sets), [], []
    last_stands_out = lone[-1] and _stands_out(sets, lone, values)
    texts = [table[column] for column in table.columns if not column.holds_values]
    for row in np.flatnonzero(lone).tolist():
        cells = [column.cells[row] for column in texts]
        if any(map(USUAL_LABEL.fullmatch, cells)):
            totals.append(row)
        elif any(map(_is_summary, cells)) or (row == len(sets) - 1 and last_stands_out):
            doubtful.append(row)
    if is_kept:
        _warn_of_kept(draft, table, sorted(totals + doubtful))
        return []
    if doubtful:
        label = next(filter(None, (column.cells[doubtful[0]] for column in texts)), "")
        raise Refusal(
            f"{lines_in_words(table.lines[doubtful].tolist()).capitalize()}, {quote(label)}, may sum up the other rows"
            " and be no coalition. If so, put its line in `skip`. If not, set `skip` to none.",
            "totals" if draft.hints.totals else "skip",
            [skipping(draft.hints, table.lines[doubtful]), keeping(draft.hints, "Rank it as a coalition.")],
        )
    _name_totals(draft, table, totals)
    return totals


def _lone_rows(sets: NamedSets) -> NDArray[np.bool_]:
    """Flag the rows whose one name, if any, is never in company. If most are such, flag only those at the ends."""
    members, sizes = sets.sets
    last_is_lone = np.append(~sets.in_company[members], False)[sets.sets.ends - 1]
    lone = (last_is_lone & (sizes == 1)) | (sizes == 0)
    if 2 * lone.sum() > len(sets) > 2:
        lone[1:-2] = False
    return lone


def _stands_out(sets: NamedSets, lone: NDArray[np.bool_], values: Sequence[str]) -> bool:
    """Say whether the last row sums up the others, or is one name below coalitions of one larger size."""
    sizes = sets.sets.sizes[~lone]
    if len(sizes) <= 2:
        return False
    return _sums_up(values) or bool(sizes.min() == sizes.max() > 1 and sets.sets.sizes[-1])


def _is_summary(label: str) -> bool:
    found = words.words_of(label)
    return len(found) < 4 and not words.SUMMARY.isdisjoint(found) and "_" not in label


def _sums_up(values: Sequence[str]) -> bool:
    """Say whether the last value is the sum of the others, or their mean to its last digit."""
    if not values:
        return False
    others = np.array(values[:-1], float)
    last = Decimal(values[-1])
    digit = 10.0 ** min(int(last.as_tuple().exponent), -1)
    return bool(last) and min(abs(float(last) - summary) for summary in (others.sum(), others.mean())) <= digit / 2
