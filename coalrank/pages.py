"""All the rankings of a few players, as the engine hands them over: in pages, with a few bytes for each."""

from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import chain, compress

from coalrank import engine_calls
from coalrank.ranking import Coalition, Ranking, Verdicts

# For each class, what turns a table of classes into one that marks the coalitions of that class.
_MARKS = [bytes(number) + b"\1" + bytes(255 - number) for number in range(256)]


class Page:
    """Rankings of all the coalitions of the players 1 to n. The engine judges them together, when one is asked about.

    A table has the class of every coalition, by its mask.
    """

    def __init__(self, players: int, tables: list[bytes]) -> None:
        self.players, self.tables = players, tables
        self._known: dict[str, tuple[bool, list[bytes]]] = {}

    def __iter__(self) -> Iterator[Ranking]:
        return (_OnPage(self, place) for place in range(len(self.tables)))

    def verdicts(self, solution: str, place: int) -> Verdicts:
        """Give what a solution says of one of them."""
        if solution not in self._known:
            self._known[solution] = engine_calls.ask("verdicts", solution, self.tables)
        is_order, codes = self._known[solution]
        return Verdicts(is_order, codes[place])


class _OnPage(Ranking):
    """One that is made from its table, with no conversion and no check."""

    def __init__(self, page: Page, place: int) -> None:
        table = page.tables[place]
        self.players = list(_names(page.players))
        self.classes = [_class_of(table.translate(marks)) for marks in _MARKS[: max(table) + 1]]
        self._page, self._place = page, place

    def _verdicts(self, solution: str) -> Verdicts:
        return self._page.verdicts(solution, self._place)


@cache
def _names(players: int) -> tuple[str, ...]:
    return tuple(str(player + 1) for player in range(players))


@lru_cache(maxsize=2**14)
def _class_of(is_in: bytes) -> frozenset[Coalition]:
    """Make the set of the coalitions that are marked, by mask. Many rankings share a class."""
    return frozenset(compress(_coalitions(len(is_in).bit_length() - 1), is_in))


@cache
def _coalitions(players: int) -> list[Coalition]:
    """List them by their masks."""
    coalitions: list[Coalition] = [frozenset()]
    for name in _names(players):
        coalitions += [coalition | {name} for coalition in coalitions]
    return coalitions


def rankings(
    players: int = 5,
    classes: int | None = None,
    *,
    monotonic: bool = True,
    samples: int | None = None,
    seed: int | None = None,
) -> Iterator[Ranking]:
    """Yield every ranking of all the coalitions of exactly so many players, with at most so many classes.

    Those with the fewest classes come first. `classes` is 2 from five players on, and else 3. With `samples`, it yields
    so many that are drawn at random, which `seed` fixes. Raises `Refused` at once if the bounds are wrong.

    >>> list(coalrank.rankings(players=2, classes=2))[:3]
    [{} ~ 1 ~ 2 ~ 12, 12 > {} ~ 1 ~ 2, 1 ~ 12 > {} ~ 2]
    """
    given = {"players": players, "classes": classes, "monotonic": monotonic, "samples": samples, "seed": seed}
    pages = engine_calls.stream("tables", {name: value for name, value in given.items() if value is not None})
    return chain.from_iterable(Page(players, tables) for tables in chain([next(pages)], pages))
