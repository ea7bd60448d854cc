"""The what-if fields `groups`, `absent`, `present` and `apart`, from names to `Changes`."""

from collections.abc import Sequence
from typing import Any

from coalrank.terms import CHANGES
from coalrank.text import names_between_commas
from core.formats import exact_json
from core.model.changes import ABSENT, PRESENT, Changes
from core.model.errors import Refusal, closest, quote, some
from core.schemas.fields import check_list, check_name, read_names

Groups = dict[str, list[str]]


def read_groups(value: Any, path: str) -> Groups:
    """Each group's name and members."""
    if not isinstance(value, dict):
        raise Refusal(f'Expected an object such as {{"Left": ["a", "b"]}}, but got {quote(value)}.', path)
    for name, members in value.items():
        check_name(name, path)
        if not members:
            raise Refusal(f"The group {quote(name)} has no members. Name some, or leave it out.", path)
    return {str(name): read_names(members, f"{path}.{quote(name)[1:-1]}") for name, members in value.items()}


def read_pairs(value: Any, path: str) -> list[list[str]]:
    """Pairs of different names."""
    pairs = [read_names(pair, f"{path}[{place}]") for place, pair in enumerate(check_list(value, path, "pairs"))]
    for place, pair in enumerate(pairs):
        if len(pair) != 2:
            raise Refusal(f"A pair is two different players, such as a,b. Got {quote(pair)}.", f"{path}[{place}]")
    return pairs


def names_in(text: str) -> Any:
    """`a,b`, with a name that holds a comma in double quotes; or a list as JSON."""
    if text.startswith('["') or text == "[]":
        return exact_json.loads(text)
    return names_between_commas(text)


def by_name(words: list[str], field: str, example: str, *, at_last_sign: bool = False) -> dict[str, Any]:
    """From texts such as `name=rest`, or whole objects as JSON. A rest is left as text."""
    found: dict[str, Any] = {}
    for word in words:
        name, sign, rest = word.rpartition("=") if at_last_sign else word.partition("=")
        if not sign and not word.startswith("{"):
            raise Refusal(f"Write it like {example}. Got {quote(word)}.", field)
        more = exact_json.loads(word) if word.startswith("{") else {name.strip(): rest}
        if repeated := found.keys() & more.keys():
            raise Refusal(f"{some(map(quote, sorted(repeated)))} is given twice. Keep one.", field)
        found |= more
    return found


def groups_from_words(words: list[str]) -> Any:
    """From texts such as `Left=Harbour,River`."""
    groups = by_name(words, "groups", "Left=Harbour,River")
    return {name: names_in(members) if isinstance(members, str) else members for name, members in groups.items()}


def changes_of(request: dict[str, Any], names: list[str]) -> tuple[list[str], Changes | None]:
    """The players who are ranked, and how they come from `names`. Refuses whatever contradicts itself."""
    if not any(map(request.get, CHANGES)):
        return names, None
    units = _Units(names, request.get("groups", {}))
    absent, present = (units.named(request.get(field, ()), field) for field in ("absent", "present"))
    for name in absent:
        if name in present:
            raise Refusal(f"{quote(name)} is both absent and present. Keep one of the two.", "present")
    fixed = dict.fromkeys(absent, ABSENT) | dict.fromkeys(present, PRESENT)
    ranked = [unit for unit in dict.fromkeys(units.of.values()) if unit not in fixed]
    if not ranked:
        raise Refusal("Everyone is absent or present, so nobody is left to rank. Leave someone free.", "absent")
    number = {unit: place for place, unit in enumerate(ranked)}
    apart, barred = set(), set()
    for pair in request.get("apart", ()):
        first, second = sorted(units.apart(pair), key=lambda unit: unit not in present)
        if second in present:
            problem = f"{quote(first)} and {quote(second)} are both present, and so cannot be apart."
            raise Refusal(f"{problem} Free one of them.", "apart")
        if first in present and second in number:
            barred.add(number[second])
        elif first in number and second in number:
            apart.add((number[first], number[second]))
    image = number | fixed
    return ranked, Changes(len(ranked), [image[unit] for unit in units.of.values()], sorted(apart), frozenset(barred))


def changes_before(request: dict[str, Any], names: list[str]) -> tuple[list[str], Changes | None]:
    """Do the same for the result from before, in which only `groups_before` hold."""
    groups_before = request.get("groups_before", {})
    group_of = {member: group for group, members in request.get("groups", {}).items() for member in members}
    for name, members in groups_before.items():
        groups_now = set(map(group_of.get, members))
        if len(groups_now) > 1 or None in groups_now:
            problem = f"The members of {quote(name)} are not all in one of `groups`, so its rank before fits nobody."
            raise Refusal(f"{problem} Add it to `groups`, or leave it out.", "groups_before")
    try:
        return changes_of({"groups": groups_before}, names)
    except Refusal as refusal:
        raise Refusal(str(refusal), "groups_before") from None


def check_ranked(request: dict[str, Any], ranked: list[str], given: list[str]) -> None:
    """Refuse a `pair` or `scores` that names a player or a group whom the changes have taken out of the ranking."""
    groups = request.get("groups", {})
    unranked = {*given, *groups}.difference(ranked)
    for field in ("pair", "scores"):
        names = request.get(field)
        for name in filter(unranked.__contains__, names) if isinstance(names, list) else ():
            group = next((group for group in groups if name in groups[group] and group not in unranked), None)
            if group:
                raise Refusal(f"{quote(name)} is ranked only as part of {quote(group)}. Name the group.", field)
            raise Refusal(f"{quote(name)} is absent or present, and so is not ranked. Name someone who is free.", field)


class _Units:
    """A unit is a group, or a player who is in none."""

    def __init__(self, names: list[str], groups: Groups) -> None:
        self._groups = groups
        self.of = {name: name for name in names}
        self._group_of: dict[str, str] = {}
        for group, members in groups.items():
            if group in self.of and group not in members:
                raise Refusal(f"The group {quote(group)} has the name of a player outside it. Rename it.", "groups")
            for name in members:
                self._check_known(name, "groups")
                if (other := self._group_of.setdefault(name, group)) != group:
                    problem = f"{quote(name)} is in both {quote(other)} and {quote(group)}."
                    raise Refusal(f"{problem} A player can be in one group only.", "groups")
        self.of |= self._group_of

    def named(self, names: Sequence[str], field: str) -> dict[str, None]:
        """The units of these names. A group's members stay away, or commit, only all together."""
        given = set(names)
        whole = {group for group, members in self._groups.items() if group in given or given.issuperset(members)}
        for name in names:
            self._check_known(name, field)
            group = self._group_of.get(name)
            if group and group not in whole:
                problem = f"{quote(name)} joins and leaves with the group {quote(group)}."
                raise Refusal(f"{problem} Name the group, or take {quote(name)} out of it.", field)
        return dict.fromkeys(self.of.get(name, name) for name in names)

    def apart(self, pair: list[str]) -> list[str]:
        """A member stands for its group."""
        for name in pair:
            self._check_known(name, "apart")
        first, second = units = [self.of.get(name, name) for name in pair]
        if first == second:
            problem = f"{quote(pair[0])} and {quote(pair[1])} join together, as the group {quote(first)}."
            raise Refusal(f"{problem} Split the group, or leave the pair out.", "apart")
        return units

    def _check_known(self, name: str, field: str) -> None:
        if name not in self.of and (field == "groups" or name not in self._groups):
            known = list(self.of) if field == "groups" else [*self.of, *self._groups]
            problem = f"{quote(name)} is not one of the players ({some(known)}).{closest(name, known)}"
            raise Refusal(f"{problem} Correct it.", field)
