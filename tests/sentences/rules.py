"""What each sentence on a rule claims. A check gets the world."""

import math
from fractions import Fraction

from tests.sentences.reading import Patterns, assert_names, assert_rounded, compiled, count_of, exactly, names_in
from tests.sentences.reasons import ALONE, assert_company
from tests.sentences.world import needed

on_rule = Patterns()

LEVEL = r"level (?P<level>\d+)(?: or better)?"
FAILED = r"(?: once <company:NAMES> ha(?:s|ve) failed)?"
MINIMAL = (
    r"(?P<allowed>allowed )?(?:minimal )?(?:majorit(?:y|ies)|cut sets?|(?:winning )?coalitions?)"
    r"(?: with (?:no partner|<company:NAMES> and no other \w+) to spare)?"
    rf"(?: at {LEVEL}| in class (?P<in_class>\d+)(?: or better)?)?"
)


def level_of(text):
    """From 0. Where none is named, it is about winning at all."""
    return None if text is None else int(text) - 1


def minimal_ones(world, allowed, company, level, in_class):
    assert_company(world, company)
    if in_class is None:
        return world.minimal(level_of(level), only_allowed=bool(allowed))
    best = [s for tie in world.classes[: int(in_class)] for s in tie if world.is_allowed(s) or not allowed]
    return {s for s in best if not any(other < s for other in best)}


@on_rule(
    rf"<who:NAMES> (?:has|each have) (?:a|an allowed) majority {ALONE}\.",
    rf"<who:NAMES> (?:is|are each) enough {ALONE}\.",
    rf"<who:NAMES> (?:reaches|each reach) {LEVEL} {ALONE}\.",
    rf"<who:NAMES> (?:is a single point|are single points) of failure{FAILED}\.",
    rf"There is no single point of failure{FAILED}\.",
)
def enough(world, company, who="", level=None):
    assert_company(world, company)
    winners = world.winners(level_of(level), only_allowed=True)
    assert_names(who, [player for player in world.players if {player} in winners])


@on_rule(
    r"There is no (?P<allowed>allowed )?majority without <who:NAMES>\.",
    rf"No (?P<allowed>allowed )?coalition (?:wins|reaches {LEVEL}) without <who:NAMES>\.",
    r"The top event cannot happen without <who:NAMES>\.",
)
def veto(world, who, allowed=True, level=None):
    winners = world.winners(level_of(level), only_allowed=bool(allowed))
    assert_names(who, [player for player in world.players if all(player in s for s in winners)])


@on_rule(
    rf"<who:NAMES> (?:is|are) never needed(?: for the top event| for {LEVEL})?\.",
    r"<who:NAMES> never makes? a difference\.",
)
def idle(world, who, level=None):
    assert_names(who, set(world.players).difference(*world.minimal(level_of(level), only_allowed=True)))


@on_rule(rf"There (?P<verb>is|are) <count:COUNT> {MINIMAL}\.")
def how_many(world, verb, count, **which):
    assert count_of(count) == len(minimal_ones(world, **which))
    assert (verb == "is") == (count == "1")


@on_rule(rf"No (?:allowed )?coalition (?:wins|reaches {LEVEL})\.", r"The top event cannot happen\.")
def never(world, level=None):
    assert not world.winners(level_of(level), only_allowed=True)


@on_rule(rf"Every coalition (?:wins|reaches {LEVEL})\.", r"The top event needs no failure\.")
def always(world, level=None):
    assert world.winners(level_of(level), only_allowed=False) == world.sets


def check_table(level, number, world):
    """Its title names just the coalitions of its rows, whose votes add up. `number` counts from 0."""
    found = compiled(rf"The (?:(?P<shown>\d+) (?P<first>smallest|likeliest) )?{MINIMAL}").fullmatch(level.title)
    assert found, level.title
    which = found.groupdict()
    shown, first, everyone = which.pop("shown"), which.pop("first"), minimal_ones(world, **which)
    assert first in (None, "likeliest" if "chances" in world.body else "smallest")
    present = world.body.get("present", [])
    rows = [frozenset(names_in(row[0])) - set(present) for row in level.rows]
    assert len(set(rows)) == len(rows) == (len(everyone) if shown is None else int(shown))
    assert set(rows) <= everyone
    if "chances" in world.body and world.body.get("describe"):
        check_chances(level, rows, everyone, world)
    else:
        assert sorted(map(len, rows)) == sorted(map(len, everyone))[: len(rows)]
    for members, *numbers in level.rows:
        assert set(present) <= set(names_in(members))
        if "Votes" in level.headings:
            votes = world.weight(names_in(members), number)
            quota = min(needed(vote)[0] for vote in world.body["levels"][: number + 1])
            assert list(map(exactly, numbers[:2])) == [votes, votes - quota]


def check_chances(level, rows, everyone, world):
    """The rows are the likeliest, and end with their chances and their shares."""
    chance = {s: math.prod(Fraction(world.body["chances"][name]) for name in s) for s in everyone}
    assert [chance[row] for row in rows] == sorted(chance.values(), reverse=True)[: len(rows)]
    total = sum(chance.values())
    for row, (*_, shown, share) in zip(rows, level.rows, strict=True):
        assert_rounded(shown, chance[row])
        assert bool(share) == bool(total)
        if total:
            assert_rounded(share, chance[row] / total)
