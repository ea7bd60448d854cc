"""A file that gets each of a function's values as it comes, so that a later call repeats none of them."""

import json
import os
from collections.abc import Collection
from decimal import Decimal
from pathlib import Path
from typing import Any

from coalrank.bodies import as_json
from coalrank.errors import Refused
from coalrank.shapes import Json
from coalrank.text import first_few

_LINE_START = b'{"coalition"'


class Checkpoint:
    """JSON Lines, each with a `coalition` and its `value`. `known` has the values that were there, by coalition.

    A value of null stands for NaN.
    """

    def __init__(self, path: str | os.PathLike[str], players: Collection[str]) -> None:
        """A file that is not for these players is refused, and left as it is."""
        # The function may change the working folder.
        self._path = Path(path).expanduser().absolute()
        # After a power cut, what had not reached the disk may read as NUL bytes.
        data = self._path.read_bytes().rstrip(b"\0") if self._path.exists() else b""
        *lines, last = data.split(b"\n")
        is_cut_off = _entry(last) is None and _LINE_START.startswith(last[: len(_LINE_START)])
        self.known: dict[frozenset[str], Any] = {}
        for number, line in enumerate(lines if is_cut_off else [*lines, last], 1):
            if entry := _entry(line):
                self.known[frozenset(map(str, entry["coalition"]))] = entry["value"]
            elif line.strip():
                raise self._refusal(f"Line {number} is not a coalition with its value")
        self._check_players(players)
        # A kill may have cut the last line off. The file is opened here, so that a wrong path shows at once.
        with self._path.open("ab") as file:
            file.truncate(len(data) - len(last) if is_cut_off else len(data))
            if not is_cut_off:
                file.write(b"\n")

    def add(self, entry: Json) -> None:
        """Write one more line, and wait until it is on the disk."""
        with self._path.open("a", encoding="utf-8") as file:
            file.write(f"{as_json(entry)}\n")
            file.flush()
            os.fsync(file.fileno())

    def _check_players(self, players: Collection[str]) -> None:
        named: set[str] = set().union(*self.known)
        if strangers := sorted(named.difference(players)):
            raise self._refusal(f"It is for other players, such as {first_few(strangers, 3)}")
        # Every way of calling has come to each player by then.
        if len(self.known) > len(players) + 1 and (missing := [name for name in players if name not in named]):
            raise self._refusal(f"It is for other players, without {first_few(missing, 3)}")

    def _refusal(self, problem: str) -> Refused:
        return Refused(f"The checkpoint {self._path} cannot be used. {problem}. Give `checkpoint` another file.")


def _entry(line: bytes) -> Json | None:
    try:
        entry = json.loads(line, parse_float=Decimal)
    except ValueError:
        return None
    is_entry = isinstance(entry, dict) and isinstance(entry.get("coalition"), list) and "value" in entry
    return entry if is_entry and isinstance(entry["value"], int | Decimal | None) else None
