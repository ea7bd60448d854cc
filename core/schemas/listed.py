"""The three forms that list coalitions, and the ranking that `repeats` and `completion` make of them."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from decimal import Context, Decimal
from fractions import Fraction
from itertools import accumulate, chain, compress, count, pairwise
from operator import ne
from typing import Any

from core.counting.class_table import level_table
from core.counting.monotonicity import TABLE_PLAYERS, check_searchable
from core.formats.notation import parse_notation
from core.model.coalitions import Coalition, masks_of, uncovered
from core.model.errors import Refusal, quote
from core.model.players import spell
from core.model.rankings import ListedRanking, MonotonicRanking, Ranking
from core.model.rules import Minimal, minimal
from core.schemas.fields import MOST_DIGITS, Name, Names, check_list, check_numbers, names_in
from core.schemas.roster import Roster

Number = Decimal | Fraction | int
Classes = tuple[tuple[Coalition, ...], ...]
_EXACT = Context(prec=4 * MOST_DIGITS)


@dataclass(frozen=True)
class Listing:
    """Coalitions as they were written, each with a number by which it is ranked."""

    members: Sequence[Names]
    numbers: Sequence[Number]
    path: Callable[[int], str]
    names: set[Name]
    warnings: list[str] = field(default_factory=list)


def read_classes(value: Any, path: str) -> Listing:
    classes = [
        check_list(tie, f"{path}[{number}]", "coalitions")
        for number, tie in enumerate(check_list(value, path, "classes"))
    ]
    starts = [0, *accumulate(map(len, classes))]

    def place(entry: int) -> str:
        number = bisect_right(starts, entry) - 1
        return f"{path}[{number}][{entry - starts[number]}]"

    members = list(chain.from_iterable(classes))
    return Listing(
        members, [-number for number, tie in enumerate(classes) for _ in tie], place, names_in(members, place)
    )


def read_notation(text: str, players: Sequence[str]) -> Listing:
    notation = parse_notation(text, set(players))
    members: list[Any] = list(chain.from_iterable(notation.classes))
    numbers = [-number for number, tie in enumerate(notation.classes) for _ in tie]

    def place(entry: int) -> str:
        return f"notation, coalition {entry + 1}"

    return Listing(members, numbers, place, names_in(members, place), notation.warnings)


def read_values(value: Any, path: str) -> Listing:
    for place, entry in enumerate(check_list(value, path, "coalitions with values")):
        if type(entry) is not dict or len(entry) != 2 or "coalition" not in entry or "value" not in entry:
            expected = "Expected an object with just `coalition` and `value`"
            raise Refusal(f"{expected}, but got {quote(entry)}.", f"{path}[{place}]")

    def where(entry: int) -> str:
        return f"{path}[{entry}].coalition"

    members = [entry["coalition"] for entry in value]
    numbers = check_numbers([entry["value"] for entry in value], lambda entry: f"{path}[{entry}].value")
    return Listing(members, numbers, where, names_in(members, where))


def listed_ranking(listing: Listing, roster: Roster, options: dict[str, Any]) -> Ranking:
    roster.warnings += listing.warnings
    classes = _classes(listing, roster, options)
    if not classes and options["completion"] == "none":
        raise Refusal(
            "No coalition is listed, so there is nothing to rank by. List at least one.", listing.path(0).split("[")[0]
        )
    ranking = ListedRanking(len(roster.names), classes, rest_last=options["completion"] == "last")
    return _monotone(ranking, roster) if options["completion"] == "monotone" else ranking


def _classes(listing: Listing, roster: Roster, options: dict[str, Any]) -> Classes:
    coalitions, numbers = roster.coalitions(listing.members, listing.path), listing.numbers
    repeated = len(set(coalitions)) < len(coalitions)
    if repeated and options["repeats"] == "refuse":
        raise _repeat(coalitions, listing, roster, can_average="values" in options)
    if repeated and options["repeats"] == "mean":
        found = defaultdict(list)
        for coalition, number in zip(coalitions, numbers, strict=True):
            found[coalition].append(Fraction(number))
        coalitions, numbers = list(found), [sum(own, Fraction()) / len(own) for own in found.values()]
    if "decimals" in options:
        numbers = [_rounded(number, options["decimals"]) for number in numbers]
    best_first = sorted(range(len(numbers)), key=numbers.__getitem__, reverse=options.get("higher_is_better", True))
    ranked, ordered = tuple(map(coalitions.__getitem__, best_first)), list(map(numbers.__getitem__, best_first))
    starts = compress(count(), map(ne, ordered, (None, *ordered)))
    classes = tuple(ranked[start:stop] for start, stop in pairwise([*starts, len(ranked)]))
    return _merged(classes) if repeated and options["repeats"] == "merge" else classes


def _rounded(number: Number, decimals: int) -> Number:
    """Halves go to the even digit, as in R and Python."""
    if isinstance(number, Decimal):
        return number.quantize(Decimal(1).scaleb(-decimals), context=_EXACT)
    return round(Fraction(number), decimals)


def _repeat(coalitions: list[Coalition], listing: Listing, roster: Roster, *, can_average: bool) -> Refusal:
    first: dict[Coalition, int] = {}
    place = next(place for place, coalition in enumerate(coalitions) if first.setdefault(coalition, place) != place)
    earlier = listing.path(first[coalitions[place]])
    return Refusal(
        f"The coalition {spell(coalitions[place], roster.names)} is already at {earlier}."
        f" Remove one, or set `repeats` to {'mean or ' * can_average}merge.",
        listing.path(place),
    )


def _merged(classes: Classes) -> Classes:
    """A coalition in two classes ties them, and so all between them."""
    last = {coalition: number for number, tie in enumerate(classes) for coalition in tie}
    merged: list[dict[Coalition, None]] = []
    reach = -1
    for number, tie in enumerate(classes):
        if number > reach:
            merged.append({})
        merged[-1].update(dict.fromkeys(tie))
        reach = max(reach, *map(last.__getitem__, tie))
    return tuple(map(tuple, merged))


def _monotone(listed: ListedRanking, roster: Roster) -> MonotonicRanking:
    """Each class is a level. A coalition with a subset in a better class is lifted to that class."""
    check_searchable(listed, "completion")
    if listed.players <= TABLE_PLAYERS:
        table = level_table(MonotonicRanking(listed.players, tuple(map(Minimal, listed.classes))))
        stays = iter((table[masks_of(*listed.flat)] == listed.class_numbers).tolist())
        kept = [[coalition for coalition in tie if next(stays)] for tie in listed.classes]
    else:
        kept = list(uncovered(listed.classes))
    staying = set(chain.from_iterable(kept))
    if lifted := [coalition for coalition in listed.coalitions if coalition not in staying]:
        shown = ", ".join(spell(coalition, roster.names) for coalition in lifted[:5])
        more = f" and {len(lifted) - 5:,} more" if len(lifted) > 5 else ""
        roster.warnings.append(f"Monotone completion lifted {shown}{more} to the class of a better subset.")
    return MonotonicRanking(listed.players, tuple(minimal(tie) for tie in kept if tie))
