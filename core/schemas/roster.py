"""Where names become indices."""

from collections.abc import Callable, Iterable

import numpy as np

from coalrank.shapes import Premise
from core.model.errors import Refusal, closest, quote, some
from core.model.flat import FlatSets, NamedSets
from core.model.limits import Limits
from core.model.players import look_alikes, natural_order
from core.schemas.fields import Name

MOST_WARNINGS = 10


class Roster:
    """The players, and the warnings and premises gathered while a request is read."""

    def __init__(self, used: set[Name], declared: list[str] | None, limits: Limits) -> None:
        limits.check(
            "max_players", max(len(declared or ()), len(set(map(str, used)))), "players", "Rank fewer", "players"
        )
        self.names = natural_order(set(map(str, used))) if declared is None else declared
        if not self.names:
            raise Refusal("The ranking has no players. Name some in it, or list them in `players`.", "players")
        self._number: dict[Name, int] = {name: number for number, name in enumerate(self.names)}
        self._number.update({name: self._number[str(name)] for name in used if str(name) in self._number})
        self.premises: list[Premise] = []
        self.warnings = [
            f"{some(map(quote, group))} differ only in case, spaces or typography, and were kept apart."
            for group in look_alikes(self.names)[:MOST_WARNINGS]
        ]

    def numbers(self, names: Iterable[Name], path: str) -> list[int]:
        try:
            return [self._number[name] for name in names]
        except KeyError as error:
            name = str(error.args[0])
            raise Refusal(
                f"{quote(name)} is not one of the players ({some(self.names)}).{closest(name, self.names)}"
                " Correct it, or add it to `players`.",
                path,
            ) from None

    def coalitions(self, written: NamedSets, path: Callable[[int], str]) -> FlatSets:
        """The sets in the players' numbers, each in ascending order."""
        members = np.array([self._number.get(name, -1) for name in written.names], np.int64)[written.sets.members]
        for place in np.flatnonzero(members < 0)[:1]:
            self.numbers([written.names[written.sets.members[place]]], path(written.sets.owners[place]))
        sets, repeated = FlatSets(members, written.sets.sizes).ascending(len(self.names))
        if repeated is not None:
            raise self._named_twice(sets, repeated, "is twice in one coalition", path)
        return sets

    def sides(self, written: NamedSets, path: Callable[[int], str]) -> tuple[FlatSets, FlatSets | None]:
        """Number the sets in the same way, and any opponents. Raises a `Refusal` for a player who is on both sides."""
        if written.against is None:
            return self.coalitions(written, path), None

        def path_of_side(place: int) -> str:
            side, entry = divmod(place, len(written))
            return path(entry).replace(".coalition", ".against") if side else path(entry)

        sets, against = self.coalitions(written.all_sides, path_of_side).halves()
        both, repeated = sets.joined_with(against).ascending(len(self.names))
        if repeated is not None:
            raise self._named_twice(both, repeated, "is on both sides", path)
        return sets, against

    def _named_twice(self, sets: FlatSets, first: int, problem: str, path: Callable[[int], str]) -> Refusal:
        """Refuse ascending sets of which some repeat a member. `first` is the place of the first such member."""
        name, owners = quote(self.names[sets.members[first]]), sets.owners
        refusal = Refusal(f"{name} {problem}. Remove one, or tell two players of that name apart.", path(owners[first]))
        is_repeated = (np.diff(sets.members) == 0) & (np.diff(owners) == 0)
        refusal.faulty_entries = list(map(path, np.unique(owners[1:][is_repeated]).tolist()))
        return refusal

    def warn(self, warning: str) -> None:
        if len(self.warnings) < 2 * MOST_WARNINGS:
            self.warnings.append(warning)
