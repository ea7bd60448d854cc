"""What the user has said about how to read a file. The proposers guess the rest."""

import dataclasses
from collections.abc import Mapping, Set
from functools import cached_property
from typing import Any

from core.formats.recipes import KINDS, REQUEST_OPTIONS, Recipe, Texts
from core.model.errors import FieldsGiven, Refusal
from core.solutions import SOLUTIONS

SHARED_OPTIONS = REQUEST_OPTIONS | {"players", "repeats", "sides", "higher_is_better", "subject"}
"""The options of the request that a reading has to know of. They may go with any layout."""

_FIELDS = [field for kind in KINDS for field in dataclasses.fields(kind)]
_WHEN_NOT_GIVEN = {"layout": None} | {field.name: () if field.type == Texts else None for field in _FIELDS}
HINT_NAMES = frozenset(_WHEN_NOT_GIVEN)
_NAMING_PLAYERS = ("coalition", "player", "players", "joiner", "members", "layout")


class Hints:
    """Any fields of any recipe, as attributes. One that was not given is None, or empty if it is a list."""

    def __init__(self, form: Mapping[str, Any]) -> None:
        self.given = {
            name: tuple(value) if isinstance(value, list | dict) else value
            for name, value in form.items()
            if name in HINT_NAMES
        }

    def __getattr__(self, name: str) -> Any:
        if name not in HINT_NAMES:
            raise AttributeError(name)
        return self.given.get(name, _WHEN_NOT_GIVEN[name])

    def but(self, **changes: object) -> "Hints":
        """Make a copy with other values for some fields."""
        return Hints(self.given | changes)

    def unknown_to(self, names: Set[str]) -> list[str]:
        """List the fields that are set, and would mean nothing to a reading that knows only `names`."""
        return sorted({name for name, value in self.given.items() if value} - SHARED_OPTIONS - names)

    def suit(self, kind: type[Recipe]) -> bool:
        """Say whether every field that is set has a meaning in this kind of recipe."""
        return self.layout in (None, kind.layout) and not self.unknown_to(kind.names() | {"layout"})

    @cached_property
    def complete_kind(self) -> type[Recipe] | None:
        """The kind of recipe that the hints are, if they leave nothing of it to guess."""
        given = {name for name, value in self.given.items() if value not in (None, ())}
        kinds = (kind for kind in KINDS if self.layout and self.suit(kind))
        return next((kind for kind in kinds if kind.needed_names() <= given), None)

    def check_known_to(self, names: Set[str], how: str) -> None:
        """Refuse a field that is not among `names`, and so has no effect on the reading that `how` describes."""
        if unknown := self.unknown_to(names):
            field = "groups" if unknown[0] == "group_column" else unknown[0]
            raise Refusal(f"`{field}` means nothing for {how}. Leave it out, or set `layout`.", field)

    @property
    def columns(self) -> list[str]:
        """The columns that are named, or their patterns."""
        names = *self.coalition, *self.against, self.value, self.minus, self.player, self.weight, self.per, self.gate
        return list(filter(None, names))

    @property
    def says_table(self) -> bool:
        """Whether the file must be a table, whatever it looks like."""
        is_table_layout = self.layout in ("coalitions", "indicators", "gates")
        return bool(self.columns or self.quota or self.where or self.by or self.header or is_table_layout)

    @property
    def says_how(self) -> bool:
        """Whether the user has said where the players are, so that no other reading is put forward."""
        return bool(self.layout or self.coalition or self.player or self.repeats or self.block or self.turn)

    @property
    def is_fitted(self) -> bool:
        """Whether the values are to be read as a noisy sample."""
        return any(SOLUTIONS[name].about.is_estimate for name in self.solutions if name in SOLUTIONS)

    def settles(self, name: str) -> bool:
        """Say whether this field is set; or, for one that says who the players are, any such field."""
        return any(getattr(self, other) for other in (_NAMING_PLAYERS if name in _NAMING_PLAYERS else [name]))

    def contradicts(self, fields: FieldsGiven) -> bool:
        """Say whether one of the fields is set here, to something else."""
        given = {name: getattr(self, name) for name in fields}
        return any(value and _folded(value) != _folded(fields[name]) for name, value in given.items())


def _folded(value: object) -> list[str]:
    return [str(part).casefold() for part in (value if isinstance(value, list | tuple) else [value])]
