"""What a person is shown of a table before it is ranked: its first rows, and the questions that it leaves open."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from core.formats.hints import Hints
from core.formats.proposers.directions import DIRECTIONS, Direction, direction_of
from core.formats.reading import Reading
from core.formats.roles import likeliest_exposures, role_of
from core.formats.tables.table import Table
from core.formats.words import RATE, has_word, unjoined
from core.model.errors import Proposal, quote

ROWS, COLUMNS, CHARACTERS = 5, 60, 120
EXPOSURES_OFFERED = 6


class OpenQuestion(NamedTuple):
    """Something that a reading has guessed with little to go on, and that a person can tell at once."""

    field: str
    asks: str
    choices: list[Proposal]


def first_rows(table: Table) -> dict[str, Any]:
    """Describe the first rows and columns, as they were written."""
    columns = table.columns[:COLUMNS]
    return {
        "headings": [column.name for column in columns],
        "looks_like": list(map(role_of, columns)),
        "lines": table.lines[:ROWS].tolist(),
        "rows": [[column.cells[row][:CHARACTERS] for column in columns] for row in range(min(len(table.lines), ROWS))],
    }


def open_questions(reading: Reading, table: Table, hints: Hints) -> Iterator[OpenQuestion]:
    """Ask what the values of a table mean, where neither their heading nor the `hints` say."""
    role_of_heading = dict(reading.columns)
    value = next((column for column in table.columns if role_of_heading.get(column.name) == "value"), None)
    if value is None:
        return
    is_said = direction_of(value.title) in (Direction.HIGHER, Direction.LOWER)
    if hints.higher_is_better is None and not is_said:
        yield OpenQuestion("higher_is_better", f"Which way is better under {quote(value.name)}?", DIRECTIONS)

    unused = [column for column in table.columns if role_of_heading.get(column.name) == "not used"]
    exposures = [column.name for column in likeliest_exposures(unused)[:EXPOSURES_OFFERED]]
    if exposures and not (hints.per or hints.weight or hints.error):
        choices = [use for exposure in exposures for use in _uses_of(exposure, value.name)]
        choices.append(Proposal("No. Every row counts alike.", {}))
        yield OpenQuestion("per", "Do some rows count for more than others?", choices)


def _uses_of(exposure: str, value: str) -> list[Proposal]:
    """Propose both uses of an exposure, the likelier first."""
    as_total = f"{quote(value)} is a total over {quote(exposure)}, such as points."
    as_rate = f"{quote(value)} is already a rate. Weight it by {quote(exposure)}."
    uses = [
        Proposal(as_total, {"value": value, "per": exposure, "repeats": "mean"}),
        Proposal(as_rate, {"value": value, "weight": exposure, "repeats": "mean"}),
    ]
    return uses[::-1] if has_word(unjoined(value), RATE) else uses
