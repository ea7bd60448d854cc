"""Lists and dictionaries whose values are made each time that they are read, so that a huge one takes no memory."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

Value = TypeVar("Value")


class LazyList(Sequence[Value]):
    """What `make` gives for each of the `items`.

    >>> squares = LazyList(range(10**9), lambda number: number**2)
    >>> squares[5], squares[:3] == [0, 1, 4]
    (25, True)
    """

    def __init__(self, items: Sequence[Any], make: Callable[[Any], Value]) -> None:
        self._items, self._make = items, make

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[Value]:
        return map(self._make, self._items)

    def __getitem__(self, place: Any) -> Any:
        if isinstance(place, slice):
            return LazyList(self._items[place], self._make)
        return self._make(self._items[place])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, list | LazyList) or len(self) != len(other):
            return False
        return all(ours == theirs for ours, theirs in zip(self, other, strict=True))


class LazyDict(Mapping[str, Value]):
    """What `make` gives for each value of `items`, under the same keys."""

    def __init__(self, items: Mapping[str, Any], make: Callable[[Any], Value]) -> None:
        self._items, self._make = items, make

    def __len__(self) -> int:
        return len(self._items)

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __contains__(self, key: object) -> bool:
        return key in self._items

    def __getitem__(self, key: str) -> Value:
        return self._make(self._items[key])
