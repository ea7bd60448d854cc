"""What each reason claims. A check gets the world, and the better and the worse player."""

from fractions import Fraction

from tests.sentences.reading import Patterns, count_of, exactly, names_in, place_of

reason = Patterns()
noun = Patterns()

AT = r"(?:,? at (?P<about>about )?<value:NUMBER>,?)?"
ALONE = r"(?:alone|with just <company:NAMES>)"
ALONE_AGAIN = r"(?:alone|with just <again:NAMES>)"
MADE_OF = (
    r"(?: with <company:NAMES>| of (?:<sized_company:NAMES> and )?(?P<size>\d+) (?P<more>more )?"
    r"(?:player|member|failure)s?)?"
)
WINNER = "(?:majority|minimal cut set|winning coalition)"
FROM_WORST = "Counting from the worst, where fewer is better: "
BY_PART = " A set counts as its best allowed part."


def check_reason(text, world, better, worse):
    """Under `apart`, a sentence must either name allowed parts or say that it counts by them."""
    assert text.endswith(BY_PART) or "allowed" in text or "single point" in text or not world.body.get("apart")
    reason.check(text.removesuffix(BY_PART), world, (better, worse))


def assert_company(world, company):
    assert names_in(company) == list(world.body.get("present", ()))


def assert_value(world, tie, about=None, value=None):
    if value is not None:
        true = Fraction(world.value_of(tie))
        assert abs(exactly(value) - true) <= abs(true) / 10**5 if about else exactly(value) == true


def made_of(world, coalitions, company=None, sized_company=None, size=None, more=None):
    """Those that the words after a noun leave. A size counts the present too, unless they are named beside it."""
    if company or sized_company:
        assert_company(world, company or sized_company)
    if size is None:
        return list(coalitions)
    return [s for s in coalitions if len(s if more else s | world.present) == int(size)]


def written(world, text):
    """A coalition in braces, which must hold those who are present."""
    assert set(world.body.get("present", ())) <= set(names_in(text))
    return frozenset(names_in(text)) - set(world.body.get("present", ()))


def only_coalitions(world, head, sets):
    """A set that holds a pair who are apart is no coalition."""
    return [s for s in sets if head == "sets" or world.is_allowed(s)]


@noun(f"(?:majorities|winning coalitions){MADE_OF}")
def winners(world, **words):
    return made_of(world, world.winners(only_allowed=True), **words)


@noun(f"losing coalitions{MADE_OF}", f"coalitions{MADE_OF} that fall short")
def losers(world, **words):
    return made_of(world, [s for s in world.sets if not world.reaches(s, None) and world.is_allowed(s)], **words)


@noun(f"sets{MADE_OF} that contain (?P<article>an?|no) (?P<allowed>allowed )?{WINNER}")
def containing(world, article, allowed, **words):
    does_contain, parts = article != "no", world.minimal(only_allowed=bool(allowed))
    return made_of(world, [s for s in world.sets if any(part <= s for part in parts) == does_contain], **words)


@noun(f"coalitions{MADE_OF} that contain no listed one")
def uncovered(world, **words):
    return made_of(world, [s for s in world.sets if not any(w <= world.members(s) for w in world.written)], **words)


@noun(f"(?P<un>un)?listed coalitions{MADE_OF}")
def listed(world, un, **words):
    return made_of(world, [s for s in world.sets if (world.members(s) in world.written) != bool(un)], **words)


@noun(
    f"(?P<end>best|worst) (?P<head>coalitions|sets){MADE_OF}{AT}",
    f"(?P<head>coalitions|sets){MADE_OF} in the <nth:NTH> class{AT}",
)
def of_a_class(world, head, about, value, end=None, nth="best", **words):
    tie = world.classes[-1 if end == "worst" else place_of(nth)]
    assert_value(world, tie, about, value)
    return made_of(world, only_coalitions(world, head, tie), **words)


def counts(pair, coalitions):
    return [sum(player in coalition for coalition in coalitions) for player in pair]


def place_alone(world, player):
    return world.reference.place.get(frozenset([player]))


@reason(r"They are level in every (?P<side>better|worse) class\. <rest:ANY>")
def level_elsewhere(world, pair, side, rest):
    deciding = {world.reference.place[s] for s in reason.check(rest, world, pair)}
    passed = world.classes[: min(deciding)] if side == "better" else world.classes[max(deciding) + 1 :]
    assert len(deciding) == 1 and passed
    assert all(len(set(counts(pair, tie))) == 1 for tie in passed)


@reason(r"<rest:ANY> One of them is (?P<example>\{.*\})\.")
def example(world, pair, rest, example):
    coalitions = reason.check(rest, world, pair)
    assert written(world, example) in coalitions
    assert counts(pair, [written(world, example)]) == [1, 0]
    return coalitions


@reason(
    f"<a:NAME> is in <ours:COUNT> of the (?P<head>coalitions|sets){MADE_OF} that beat either {ALONE_AGAIN}"
    r", and <b:NAME> in <theirs:COUNT>\."
)
def above_alone(world, pair, a, b, ours, theirs, head, again, **words):
    assert_company(world, again)
    above = [s for tie in world.classes[: min(place_alone(world, a), place_alone(world, b))] for s in tie]
    assert (a, b) == pair and count_of(ours) > count_of(theirs)
    found = made_of(world, only_coalitions(world, head, above), **words)
    assert counts(pair, found) == [count_of(ours), count_of(theirs)]


@reason(f"(?P<fewer>{FROM_WORST})?<a:NAME> is in <ours:COUNT> of the <which:ANY>, and <b:NAME> in <theirs:COUNT>\\.")
def two_counts(world, pair, fewer, a, b, ours, theirs, which):
    coalitions = noun.check(which, world)
    assert (a, b) == pair
    assert counts(pair, coalitions) == [count_of(ours), count_of(theirs)]
    assert count_of(ours) < count_of(theirs) if fewer else count_of(ours) > count_of(theirs)
    return coalitions


@reason(
    f"(?P<fewer>{FROM_WORST})?<a:NAME> is in the (?:(?P<worst>worst) coalition|<nth:NTH> coalition"
    rf"|only coalition of the <of_class:NTH> class), (?P<shown>\{{.*\}}){AT}, and <b:NAME> is not\."
)
def one_coalition(world, pair, fewer, a, b, worst, nth, of_class, shown, about, value):
    number = len(world.classes) - 1 if worst else place_of(nth or of_class)
    assert (a, b) == (pair[::-1] if fewer else pair)
    assert world.classes[number] == [written(world, shown)]
    assert counts((a, b), world.classes[number]) == [1, 0]
    assert not nth or sum(map(len, world.classes[:number])) == number
    assert_value(world, world.classes[number], about, value)


@reason(rf"<a:NAME> {ALONE} is listed{AT}, and <b:NAME> {ALONE_AGAIN} is not\.")
def listed_alone(world, pair, a, b, company, again, about, value):
    assert_company(world, company)
    assert (a, b) == pair and company == again
    assert [world.members(frozenset([player])) in world.written for player in pair] == [True, False]
    assert_value(world, [frozenset([a])], about, value)


@reason(rf"<a:NAME> {ALONE}{AT} is better than <b:NAME> {ALONE_AGAIN}\.")
def better_alone(world, pair, a, b, company, again, about, value):
    assert_company(world, company)
    assert (a, b) == pair and company == again
    assert place_alone(world, a) < place_alone(world, b)
    assert_value(world, [frozenset([a])], about, value)


@reason(rf"<a:NAME> {ALONE} is among the <which:ANY>, and <b:NAME> {ALONE_AGAIN} is not\.")
def among_alone(world, pair, a, b, company, again, which):
    assert_company(world, company)
    coalitions = noun.check(which, world)
    assert (a, b) == pair and company == again
    assert [frozenset([player]) in coalitions for player in pair] == [True, False]
    return coalitions


@reason(
    rf"<a:NAME> (?:has (?:a|an allowed) majority|wins) {ALONE}, and <b:NAME> does not\.",
    r"<a:NAME> is a single point of failure(?: once <company:NAMES> ha(?:s|ve) failed)?, and <b:NAME> is not\.",
)
def enough_alone(world, pair, a, b, company):
    assert_company(world, company)
    assert (a, b) == pair
    assert [frozenset([player]) in world.winners(only_allowed=True) for player in pair] == [True, False]


@reason(r"The (?:coalition|set) (?P<shown>\{.*\}) wins with <a:NAME>, and loses with <b:NAME>\.")
def witness(world, pair, shown, a, b):
    others = written(world, shown)
    assert (a, b) == pair and others.isdisjoint(pair)
    assert [world.level[others | {player}] < len(world.body["levels"]) for player in pair] == [True, False]


def check_tie(why, world, solution, pair):
    can_swap = all(world.level.get(s) == world.level.get(s ^ set(pair)) for s in world.sets if len(s & set(pair)) == 1)
    assert world.reference.key(solution, pair[0]) == world.reference.key(solution, pair[1])
    assert why == ("the two are interchangeable" if can_swap else "their counts are equal")
