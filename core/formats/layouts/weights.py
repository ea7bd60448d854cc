"""A player and its weight on each row. Each quota is one level."""

import re
from decimal import Decimal

from core.formats.cells import column_mark, is_number, readings
from core.formats.header import PLAYER_WORDS, has_word
from core.formats.options import Options, Reading, file_refusal
from core.formats.sheet import Sheet
from core.formats.table import Column, Table, table_of
from core.model.errors import Refusal, quote

_SUM = re.compile(r"(?:(?:total|sum|all|overall)\b.*)?", re.IGNORECASE)


def weights(sheet: Sheet, options: Options) -> Reading:
    if not options.quota:
        raise Refusal("Players and weights need a `quota`, such as 76 or 50%.", "quota")
    table = table_of(sheet, options)
    player = table.choose("player", _player_candidates(table))
    numeric = [column for column in table.data_columns if column is not player and any(map(is_number, column.sample))]
    weight = table.choose("weight", [column for column in numeric if column.holds_values] or numeric)
    numbers = table.numbers(weight)
    if len(numbers) > 2 and _SUM.fullmatch(player.cells[-1]) and 2 * numbers[-1] == sum(numbers):
        table.skip([False] * (len(numbers) - 1) + [True], "the Total of the rows above")
        numbers.pop()

    line_of: dict[str, int] = {}
    for line, name, number in zip(table.lines, player.cells, numbers, strict=True):
        if not name:
            raise file_refusal(line, f"the weight {number} has no name under {quote(player.name)}. Add one.")
        if number < 0:
            raise file_refusal(line, f"{quote(name)} has the negative weight {number}. Weights start at 0.")
        if line_of.setdefault(name, line) != line:
            raise file_refusal(
                line, f"{quote(name)} is also on line {line_of[name]}. Rename one, add them up, or set `player`."
            )

    mark = options.decimal_mark or column_mark(weight.cells, table.lines) or table.usual_mark
    weight_of = dict(zip(player.cells, numbers, strict=True))
    levels = [{"weights": weight_of, "quota": _quota(text, mark)} for text in options.quota]
    how = f"players from {quote(player.name)} and weights from {quote(weight.name)}"
    return Reading({"levels": levels}, how, warnings=table.warnings)


def _player_candidates(table: Table) -> list[Column]:
    texts = [column for column in table.columns if any(column.cells) and not any(map(is_number, column.sample))]
    texts = texts or [column for column in table.columns if any(column.cells) and not column.holds_values]
    if not texts:
        return [column for column in table.columns if column.is_index or has_word(column.heading, PLAYER_WORDS)]
    worded = [column for column in texts if has_word(column.heading, PLAYER_WORDS)]
    return worded if len(worded) == 1 else texts


def _quota(text: str, mark: str | None) -> Decimal | str:
    found = readings(text.strip())
    numbers = set(found.values())
    if len(numbers) > 1 and ("%" in text or not mark):
        numbers = {min(numbers)} if "%" in text or "." in text else numbers
    elif len(numbers) > 1 and mark:
        numbers = {found[mark]}
    if len(numbers) != 1:
        raise Refusal(f"The quota {quote(text)} is not a clear number. Write it like 1200, 50.5 or 65%.", "quota")
    [number] = numbers
    return f"{number:f}%" if "%" in text else number
