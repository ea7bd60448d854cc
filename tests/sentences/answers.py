"""What each headline and note claims. A check gets the world and the result."""

import math
from fractions import Fraction
from itertools import combinations, permutations, product

from coalrank.titles import TITLES
from tests.reference import subsets
from tests.sentences.reading import Patterns, assert_names, assert_rounded, count_of, exactly, names_in
from tests.sentences.reasons import MADE_OF, counts, made_of
from tests.sentences.rules import on_rule
from tests.sentences.world import World, needed

said = Patterns()
why = Patterns()

SOLUTION = {title: name for name, title in TITLES.items()}
IN_THE_REFERENCE = {"lexcel", "l1", "dual_lexcel", "l2", "lp", "lp_star", "ordinal_banzhaf", "copeland"}
IN_THE_REFERENCE |= {"kramer_simpson", "cp_majority", "dominance", "cumulative_dominance"}
AFTER = "(?P<after> after the changes)?"
LEADERS = r"(?P<who>(?:p\d+|North).*?)"
EFFECT = "<effect:NUMBER> ± <margin:NUMBER>"


def at_least(world, result, solution, i, j):
    """The solutions that give values have their own tests, so those are taken from the result."""
    if solution in IN_THE_REFERENCE:
        return world.reference.at_least(solution, i, j)
    outcome = result["solutions"][solution]
    if "order" in outcome:
        place = {player: number for number, tie in enumerate(outcome["order"]) for player in tie}
        return place[i] <= place[j]
    return outcome["winner"] != j


def is_above(world, result, solution, i, j):
    return at_least(world, result, solution, i, j) and not at_least(world, result, solution, j, i)


def unbeaten(world, result, solution):
    return [j for j in world.players if not any(is_above(world, result, solution, i, j) for i in world.players)]


def first_outcome(result):
    return next(iter(result["solutions"].values()))


def assert_effect(effect, margin, value, error):
    assert math.isclose(exactly(margin), 2 * error, rel_tol=0.051)
    assert abs(exactly(effect) - value) <= max(0.11 * error, 0.0051 * abs(value))


@said(
    rf"{LEADERS} (?:comes|tie for) first by <solution:ANY>{AFTER}\.",
    rf"By <solution:ANY>, nobody is above {LEADERS}{AFTER}\.",
    rf"By <solution:ANY>, everyone has someone above{AFTER}\.",
)
def leaders(world, result, solution, after, who=""):
    assert bool(after) == world.is_changed
    assert_names(who, unbeaten(world, result, SOLUTION[solution]))


@said(r"<titles:ANY> give the same ranks\.")
def agreement(world, result, titles):
    by_title = {title.casefold(): name for title, name in SOLUTION.items()}
    first, *others = (by_title[title] for title in titles.casefold().replace(" and ", ", ").split(", "))
    assert others
    for other, (i, j) in product(others, permutations(world.players, 2)):
        assert at_least(world, result, first, i, j) == at_least(world, result, other, i, j)


@said(rf"By <solution:ANY>, all <count:COUNT> tie{AFTER}\.")
def all_tie(world, result, solution, count, after):
    assert bool(after) == world.is_changed
    assert count_of(count) == len(world.players) == len(unbeaten(world, result, SOLUTION[solution]))


@said(rf"{LEADERS} ha(?:s|ve) the best estimated effect{AFTER}, {EFFECT}\.")
def best_effect(world, result, who, after, effect, margin):
    fit, name = result["solutions"]["least_squares"], names_in(who)[0]
    assert bool(after) == world.is_changed
    assert_names(who, fit["order"][0])
    assert math.isclose(fit["values"][name], max(fit["values"].values()), abs_tol=1e-9)
    assert_effect(effect, margin, fit["values"][name], fit["errors"][name])


@said(rf"Next is <name:NAME>, with {EFFECT}\.")
def next_effect(world, result, name, effect, margin):
    fit = result["solutions"]["least_squares"]
    assert name in fit["order"][1]
    assert_effect(effect, margin, fit["values"][name], fit["errors"][name])


@said(r"Their ranges overlap, so the data does not tell them apart\.")
def overlap(world, result):
    fit = result["solutions"]["least_squares"]
    lowest = max(fit["values"][name] - 2 * fit["errors"][name] for name in fit["order"][0])
    assert any(fit["values"][name] + 2 * fit["errors"][name] >= lowest for name in fit["order"][1])


@said(r"The data does not settle (?:the whole order|this)\.")
def unsettled(world, result):
    assert not first_outcome(result)["certain"]["settled"]


@said(r"The data does not tell them apart\.")
def within_noise(world, result):
    assert abs(first_outcome(result)["difference"]) <= 2 * first_outcome(result)["error"]


@said(rf"<a:NAME> (?P<how>is ahead of|and) <b:NAME>(?: (?P<level>tie|cannot be compared))? by <solution:ANY>{AFTER}\.")
def verdict(world, result, a, how, b, level, solution, after):
    assert bool(after) == world.is_changed and {a, b} == set(world.body["pair"])
    found = [at_least(world, result, SOLUTION[solution], *pair) for pair in ((a, b), (b, a))]
    assert found == {None: [True, False], "tie": [True, True], "cannot be compared": [False, False]}[level]


@said(
    r"The chance of (?:the top event|an? (?P<allowed>allowed )?[a-z ]+?) is <chance:NUMBER>"
    r"(?:, and was <before:NUMBER> before the changes)?\."
)
def chance_of_winning(world, result, allowed, chance, before):
    assert_rounded(chance, world.chance())
    if before:
        changes = ("groups", "absent", "present", "apart")
        kept = {"groups": world.body.get("groups_before", {})}
        unchanged = World({name: value for name, value in world.body.items() if name not in changes} | kept)
        assert_rounded(before, unchanged.chance())


@said(r"Lex-cel and L\(1\) differ on <count:COUNT> pairs?: <examples:ANY>\.")
def disagreement(world, result, count, examples):
    assert count_of(count) == sum(world.reference.disagreements())
    for example in examples.split("; "):
        a, b = names_in(example)
        if example.endswith("whom lex-cel ties"):
            assert is_above(world, result, "l1", a, b) and world.reference.totals[a] == world.reference.totals[b]
        else:
            assert is_above(world, result, "lexcel", a, b) and is_above(world, result, "l1", b, a)


@said(
    r"<who:NAMES> never changes? the outcome(?: of the completed rule)?: every coalition"
    r"(?P<changed> that the changes allow)? does as well without (?:this player|them)\.",
    r"<who:NAMES> never changes? the outcome(?: of the completed rule)?: no minimal (?P<of_tree>cut set)"
    r"(?P<changed> of the changed tree)? holds (?:it|them)\.",
)
def idle_players(world, result, who, changed, of_tree=None):
    asked = world.body.get("pair", world.players)
    assert bool(changed) == world.is_changed
    assert bool(of_tree) == (world.body.get("subject") == "fault_tree")
    assert_names(who, [name for name in asked if all(world.level[s | {name}] == world.level[s] for s in world.sets)])


@said(r"Evaluate next: (?P<shown>\{.*\})\.")
def worth_evaluating(world, result, shown):
    assert set(world.body.get("present", ())) <= set(names_in(shown))
    assert world.members(frozenset(names_in(shown))) not in world.written


@said(r"Monotone completion lifted <shown:ANY> to the class of a better subset\.")
def lifted(world, result, shown):
    as_written = World(world.body | {"completion": "none"}).level
    expected = {s for s in as_written if any(t < s and as_written[t] < as_written[s] for t in as_written)}
    named = [frozenset(names_in(text)) for text in shown.split("}")[:-1]]
    assert set(named) <= expected and len(named) == min(len(expected), 5)
    assert len(expected) <= 5 or shown.endswith(f" and {len(expected) - 5} more")


@said(r"The best <deciding:COUNT> of the <rows:COUNT> (?:rows|different coalitions) decide the whole of lex-cel, .*")
def few_decide(world, result, deciding, rows):
    listed = [s for tie in world.classes for s in tie if world.members(s) in world.written]
    assert len(listed) == count_of(rows)
    for a, b in combinations(world.players, 2):
        assert any(len(s & {a, b}) == 1 for s in listed[: count_of(deciding)])


@said(r"The values show no effect of any player beyond their noise, so least_squares ties everyone\.")
def no_effects(world, result):
    assert set(result["solutions"]["least_squares"]["values"].values()) == {0}


@said(r"The data cannot tell apart players who are in just the same rows, so least_squares ties them: <groups:ANY>\.")
def alike(world, result, groups):
    rows = [s for s in world.sets if world.members(s) in world.written and world.opponents_fit(s)]
    for group in map(names_in, groups.split("}")[:-1]):
        assert all(len(s.intersection(group)) in (0, len(group)) for s in rows)
        assert set(world.body.get("pair", ())) <= set(group)


@said(r"No coalition reaches the quota <quota:ANY> at <path:ANY>: the weights add up to <total:NUMBER>\.")
def out_of_reach(world, result, quota, path, total):
    assert Fraction(quota) > exactly(total)


@said(r"Every player meets the quota <quota:NUMBER> alone, since the weights add up to <total:NUMBER>\. For a .*")
def small_quota(world, result, quota, total):
    assert exactly(quota) < 1 <= exactly(total)


@said(r"No coalition is in level <level:COUNT>, because whoever .* has met that of level <earlier:COUNT> already.*")
def dead_level(world, result, level, earlier):
    quotas = [needed(world.body["levels"][int(number) - 1])[0] for number in (level, earlier)]
    for coalition in subsets(world.body["players"]):
        votes = sum(world.body["levels"][0]["weights"][name] for name in coalition)
        assert votes < quotas[0] or votes >= quotas[1]


@said(r"There is no result from before the changes\. .*")
def no_before(world, result):
    assert world.body["before"] and "before" not in result


@said("<sentence:ANY>")
def about_a_rule(world, result, sentence):
    on_rule.check(sentence, world)


@why(
    rf"The effect of <a:NAME> minus that of <b:NAME> is {EFFECT}, with two standard errors on either side\."
    r"(?P<holds> That range holds 0, so the data does not tell them apart\.)?"
    r"(?: In attack it is (?P<attack>\S+ ± \S+)\. In defence it is (?P<defence>\S+ ± \S+)\.)?"
)
def effects_differ(world, solution, verdict, a, b, effect, margin, holds, **parts):
    assert bool(parts["attack"]) == (world.body.get("sides") == "attack")
    for name in filter(parts.get, parts):
        part = verdict[name]
        assert_effect(*parts[name].split(" ± "), part["values"][a] - part["values"][b], part["error"])
    assert_effect(effect, margin, verdict["values"][a] - verdict["values"][b], verdict["error"])
    assert bool(holds) == (abs(verdict["difference"]) <= 2 * verdict["error"])


@why(r"<a:NAME> has <ours:ANY>, and <b:NAME> has <theirs:ANY>\.")
def values_differ(world, solution, verdict, a, ours, b, theirs):
    for text, value in ((ours, verdict["values"][a]), (theirs, verdict["values"][b])):
        assert (value is None) == (text == "an infinite value")
        if text.startswith("under "):
            assert 1 < value < exactly(text.removeprefix("under "))
        elif value is not None:
            assert_rounded(text, value)


@why(r"The margin is <margin:COUNT>\.")
def margin_of_scores(world, solution, verdict, margin):
    a, b = world.body["pair"]
    if solution in ("cp_majority", "dominance"):
        ours, theirs = world.reference.d(a, b), world.reference.d(b, a)
    elif solution == "lp":
        sizes = zip(world.reference.key("lp", a)[1], world.reference.key("lp", b)[1], strict=True)
        ours, theirs = next(found for found in sizes if found[0] != found[1])
    else:
        ours, theirs = world.reference.key(solution, a), world.reference.key(solution, b)
    assert count_of(margin) == abs(ours - theirs)


@why(
    "Class <number:COUNT> decides: one is in <margin:COUNT> more"
    rf" of its (?:coalitions|sets){MADE_OF} than the other\."
)
def deciding_class(world, solution, verdict, number, margin, **words):
    ours, theirs = counts(world.body["pair"], made_of(world, world.classes[count_of(number) - 1], **words))
    assert count_of(margin) == abs(ours - theirs)
