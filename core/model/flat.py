"""Long lists of coalitions, in two arrays and not as an object each."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.model.coalitions import Coalition, Ints, flatten


class FlatSets(NamedTuple):
    """The members of all the sets, one set after the other, and how many each set has."""

    members: Ints
    sizes: Ints

    @classmethod
    def of(cls, family: Sequence[Coalition]) -> FlatSets:
        return cls(*flatten(family))

    @classmethod
    def marked(cls, flags: NDArray[Any]) -> FlatSets:
        """From a table with a row for each set and a column for each player."""
        return cls(np.flatnonzero(flags) % flags.shape[1], np.count_nonzero(flags, axis=1))

    @property
    def ends(self) -> Ints:
        return np.cumsum(self.sizes)

    @property
    def owners(self) -> Ints:
        """For each of `members`, the number of its set."""
        return np.repeat(np.arange(len(self.sizes)), self.sizes)

    def by_player(self, labels: Ints, players: int) -> list[Ints]:
        """For each player, the labels of the sets that hold it, in the sets' order."""
        ends = np.cumsum(np.bincount(self.members, minlength=players))
        order = np.argsort(self.members.astype(np.min_scalar_type(players)), kind="stable")
        return np.split(np.repeat(labels, self.sizes)[order], ends[:-1])

    def one(self, number: int) -> Coalition:
        start = int(self.sizes[:number].sum())
        return tuple(self.members[start : start + self.sizes[number]].tolist())

    def tuples(self) -> list[Coalition]:
        members = iter(self.members.tolist())
        return [tuple(islice(members, size)) for size in self.sizes.tolist()]

    def take(self, numbers: Ints) -> FlatSets:
        sizes = self.sizes[numbers]
        places = np.repeat(self.ends[numbers] - np.cumsum(sizes), sizes)
        places += np.arange(len(places))
        return FlatSets(self.members[places], sizes)

    def followed_by(self, others: FlatSets) -> FlatSets:
        """Make one list of these sets and then the others."""
        return FlatSets(np.concatenate([self.members, others.members]), np.concatenate([self.sizes, others.sizes]))

    def in_turn_with(self, others: FlatSets) -> FlatSets:
        """Make one list in which each of these sets is followed by the one in its place among the others."""
        count = len(self.sizes)
        return self.followed_by(others).take(np.arange(2 * count).reshape(2, count).T.ravel())

    def joined_with(self, others: FlatSets, offset: int = 0) -> FlatSets:
        """Add to each set the members of the one in its place among the others, with `offset` added to those."""
        members = self.in_turn_with(FlatSets(others.members + offset, others.sizes)).members
        return FlatSets(members, self.sizes + others.sizes)

    def halves(self) -> tuple[FlatSets, FlatSets]:
        """Part the list into its first half and its second."""
        count = len(self.sizes) // 2
        middle = int(self.sizes[:count].sum())
        return FlatSets(self.members[:middle], self.sizes[:count]), FlatSets(self.members[middle:], self.sizes[count:])

    def ascending(self, players: int) -> tuple[FlatSets, int | None]:
        """Each set in ascending order, and the first place in it at which a member is repeated."""
        kind = np.int32 if len(self.sizes) * players < 2**31 else np.int64
        bases = np.repeat(np.arange(len(self.sizes), dtype=kind) * players, self.sizes)
        keys = bases + self.members.astype(kind)
        keys.sort()
        repeated = np.flatnonzero(keys[1:] == keys[:-1])
        keys -= bases
        return FlatSets(keys.astype(np.int64), self.sizes), int(repeated[0]) if len(repeated) else None

    def first_equal(self, players: int) -> Ints:
        """For each of these ascending sets, the number of the first that has the same members."""
        # Equal sets have equal sums of random marks. Unequal ones almost never do, and that is checked.
        marks = np.random.default_rng(0).integers(2**63, size=players, dtype=np.uint64)
        running = np.zeros(len(self.members) + 1, np.uint64)
        np.cumsum(marks[self.members], out=running[1:])
        sums = np.diff(running[self.ends], prepend=running[:1])
        if np.diff(np.sort(sums)).all():
            return np.arange(len(sums))
        _, firsts, groups = np.unique(sums, return_index=True, return_inverse=True)
        if all(map(np.array_equal, self.take(firsts[groups]), self)):
            return firsts[groups]
        seen: dict[Coalition, int] = {}
        return np.array([seen.setdefault(members, number) for number, members in enumerate(self.tuples())])


@dataclass(frozen=True, eq=False)
class FlatClasses(Sequence[Sequence[Coalition]]):
    """Classes of coalitions, best first. They are sorted when first read, and become tuples only as a sequence."""

    length: int
    """How many coalitions there are."""
    arrange: Callable[[], tuple[FlatSets, Ints]]

    @classmethod
    def of(cls, classes: Sequence[Sequence[Coalition]]) -> FlatClasses:
        if isinstance(classes, FlatClasses):
            return classes
        numbers = np.repeat(np.arange(len(classes)), list(map(len, classes)))
        return cls(len(numbers), lambda: (FlatSets.of(list(chain.from_iterable(classes))), numbers))

    @cached_property
    def _arranged(self) -> tuple[FlatSets, Ints]:
        return self.arrange()

    @property
    def sets(self) -> FlatSets:
        return self._arranged[0]

    @property
    def numbers(self) -> Ints:
        """The class of each set: ascending from 0, without gaps."""
        return self._arranged[1]

    @cached_property
    def _ties(self) -> list[tuple[Coalition, ...]]:
        coalitions = iter(self.sets.tuples())
        return [tuple(islice(coalitions, length)) for length in np.bincount(self.numbers).tolist()]

    def __len__(self) -> int:
        return int(self.numbers[-1]) + 1 if len(self.numbers) else 0

    def __getitem__(self, number: Any) -> Any:
        return self._ties[number]

    def __iter__(self) -> Iterator[tuple[Coalition, ...]]:
        return iter(self._ties)


@dataclass(frozen=True, eq=False)
class NamedSets:
    """Sets as they were written: each member is a place in `names`."""

    names: list[Any]
    sets: FlatSets
    against: FlatSets | None = None
    """Each set's opponents, in a list with two sides."""

    @classmethod
    def of(cls, family: Sequence[Sequence[Any]]) -> NamedSets:
        numbers = Numbering()
        members = numbers.of(list(chain.from_iterable(family)))
        return cls(list(numbers), FlatSets(members, np.fromiter(map(len, family), np.int64, len(family))))

    def __len__(self) -> int:
        return len(self.sets.sizes)

    @property
    def all_sides(self) -> NamedSets:
        """The sets and then any opponents, as a list with one side."""
        return self if self.against is None else NamedSets(self.names, self.sets.followed_by(self.against))

    def as_two_sides(self) -> NamedSets:
        """Take the second half of the sets for the opponents of the first, which undoes `all_sides`."""
        return NamedSets(self.names, *self.sets.halves())

    @property
    def uses(self) -> Ints:
        """How often each name occurs, on either side."""
        return np.bincount(self.all_sides.sets.members, minlength=len(self.names))

    @property
    def in_company(self) -> NDArray[np.bool_]:
        """For each name, whether some set has it beside another."""
        members, sizes = self.sets
        return np.bincount(members[np.repeat(sizes > 1, sizes)], minlength=len(self.names)) > 0

    def lists(self) -> list[list[Any]]:
        names = iter(np.array(self.names, object)[self.sets.members].tolist())
        return [list(islice(names, size)) for size in self.sets.sizes.tolist()]

    def take(self, numbers: Ints) -> NamedSets:
        taken = NamedSets(self.names, self.sets.take(numbers), self.against and self.against.take(numbers))
        return taken.renamed([name if used else None for name, used in zip(self.names, taken.uses, strict=True)])

    def renamed(self, names: Sequence[Any]) -> NamedSets:
        """Members that get the same name become one player, and those named None are left out."""
        if self.against:
            return self.all_sides.renamed(names).as_two_sides()
        numbers = Numbering()
        new = np.array([-1 if name is None else numbers[name] for name in names], np.int64)
        if len(numbers) == len(names):
            return NamedSets(list(numbers), self.sets)
        members = new[self.sets.members]
        sizes = np.bincount(self.sets.owners[members >= 0], minlength=len(self))
        return NamedSets(list(numbers), FlatSets(members[members >= 0], sizes))


def first_repeats(sets: FlatSets, against: FlatSets | None, players: int) -> Ints:
    """Find for each entry the first that has the same coalition, and the same opponents if there are any.

    Each set must be in ascending order.
    """
    return sets.joined_with(against, players).first_equal(2 * players) if against else sets.first_equal(players)


@dataclass(frozen=True)
class Listing:
    """Coalitions as they were written, with either their classes or their values."""

    sets: NamedSets
    path: Callable[[int], str]
    classes: Ints | None = None
    columns: dict[str, list[Any]] = field(default_factory=dict)
    """The `value`, `weight` and `error` of each entry, as text. None stands for one that is left out."""
    warnings: list[str] = field(default_factory=list)


class Numbering(dict[Any, int]):
    """Numbers whatever is looked up in it, in the order of first appearance."""

    def __missing__(self, key: Any) -> int:
        self[key] = len(self)
        return len(self) - 1

    def of(self, keys: Sequence[Any]) -> Ints:
        return np.fromiter(map(self.__getitem__, keys), np.int64, len(keys))
