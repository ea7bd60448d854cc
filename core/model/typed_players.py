"""Players as they are typed in a form: `a,b` is two, unless a player has that whole name."""

from collections.abc import Collection, Iterator, Mapping
from typing import Any

from coalrank.shapes import Json
from coalrank.terms import PLAYER_FIELDS
from coalrank.text import names_between_commas

# A name with more commas than this goes in double quotes.
MOST_PARTS_OF_A_NAME = 4
TYPED_FIELDS = (*PLAYER_FIELDS, "groups", "apart")


def may_hide_players(typed: Mapping[str, Any]) -> bool:
    """Say whether the meaning of these fields depends on who the players are."""
    lists = [typed[field] for field in PLAYER_FIELDS if isinstance(typed.get(field), list)]
    has_commas = any("," in word for words in lists for word in words)
    return has_commas or "groups" in typed or "apart" in typed


def with_players_told_apart(typed: Mapping[str, Any], names: Collection[str]) -> Json:
    """Give the fields of a form that name players, with one player in each place. Any fault is left to the schema.

    >>> with_players_told_apart({"absent": ["a,b", "c,d"], "apart": [["a:b", "c", "d"]]}, ["a", "b", "c,d"])
    {'absent': ['a', 'b', 'c,d'], 'apart': [['a', 'b'], ['a', 'c,d']]}
    """
    groups = typed.get("groups", {})
    known = _Known([*names, *groups])
    told: Json = {}
    for field in PLAYER_FIELDS:
        if isinstance(typed.get(field), list):
            told[field] = [name for word in typed[field] for name in known.in_word(word)]
    if "groups" in typed:
        told["groups"] = {group: known.rejoined(members) for group, members in groups.items()}
    if "apart" in typed:
        told["apart"] = [pair for parts in typed["apart"] for pair in known.pairs(parts)]
    return told


class _Known:
    """The names of the players and of their groups."""

    def __init__(self, names: Collection[str]) -> None:
        self._names = set(names)
        self._by_parts = {tuple(names_between_commas(name)): name for name in names if "," in name}

    def in_word(self, word: str) -> list[str]:
        """List the players that one word names."""
        return [word] if word in self._names or "," not in word else self.rejoined(names_between_commas(word))

    def rejoined(self, parts: Any) -> Any:
        """Put together again the names that were cut at their commas, unless every part is a player."""
        if not _are_texts(parts) or self._names.issuperset(parts):
            return parts
        names, start = [], 0
        while start < len(parts):
            runs = (tuple(parts[start : start + length]) for length in range(MOST_PARTS_OF_A_NAME, 1, -1))
            run = next((run for run in runs if run in self._by_parts), (parts[start],))
            names.append(self._by_parts.get(run, parts[start]))
            start += len(run)
        return names

    def pairs(self, parts: Any) -> list[Any]:
        """List the pairs of `a,b` or of `a:b,c,d`, which has been cut at its commas."""
        plain = self.rejoined(parts)
        if not _are_texts(plain) or (len(plain) == 2 and self._names.issuperset(plain)):
            return [plain]
        splits = list(self._at_a_colon(parts))
        # If none names a player, the first colon is taken, so that the refusal is about the name.
        for one, others in [split for split in splits if split[0] in self._names] or splits:
            return [[one, other] for other in self.rejoined(others)]
        return [plain]

    def _at_a_colon(self, parts: list[str]) -> Iterator[tuple[str, list[str]]]:
        """Yield each way to read one name before a colon, and the parts after it."""
        for place, part in enumerate(parts[:MOST_PARTS_OF_A_NAME]):
            for colon in [index for index, sign in enumerate(part) if sign == ":"][:MOST_PARTS_OF_A_NAME]:
                before = self.rejoined([*parts[:place], part[:colon].strip()])
                if len(before) == 1:
                    yield before[0], [part[colon + 1 :].strip(), *parts[place + 1 :]]


def _are_texts(parts: Any) -> bool:
    return isinstance(parts, list) and all(isinstance(part, str) for part in parts)
