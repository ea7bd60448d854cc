"""A table's first rows as they were written, for someone who is to say what its columns hold."""

from typing import Any

from core.formats.files import File
from core.formats.hints import Hints
from core.formats.roles import role_of

ROWS, COLUMNS, CHARACTERS = 5, 60, 120


def preview(file: File, hints: Hints) -> dict[str, Any] | None:
    """Describe the first rows and columns, or return None if the file is no table."""
    table = file.sample_table(hints)
    if table is None or len(table.columns) < 2:
        return None
    columns = table.columns[:COLUMNS]
    return {
        "headings": [column.name for column in columns],
        "looks_like": list(map(role_of, columns)),
        "lines": table.lines[:ROWS].tolist(),
        "rows": [[column.cells[row][:CHARACTERS] for column in columns] for row in range(min(len(table.lines), ROWS))],
    }
