"""Each sentence is made from a claim, and each claim is checked here against every coalition."""

import re
from decimal import Decimal
from itertools import permutations
from types import SimpleNamespace

import pytest
from hypothesis import given, settings

from core.answers import answer
from core.answers.claims import AboveAlone, BetterAlone, InClass, NotCounted, OneCoalition
from core.answers.descriptions import shortfalls
from core.answers.kinds import RANKING
from core.answers.reasons import Reasons
from core.answers.sentences import _compared, _nth_best
from core.answers.work import Work
from core.counting.read.description import Description
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS, unwatched
from tests.cases import any_body, monotonic_body, names, randoms
from tests.reference import Reference, subsets

SIX = ["lexcel", "l1", "dual_lexcel", "l2", "lp", "lp_star"]


def valued_body(rng, completion):
    """Under `open`, the values grow with the coalition."""
    players = names(5)
    weight = {name: rng.randint(0, 4) for name in players}
    chosen = rng.sample(subsets(players), rng.randint(2, 32))
    values = [sum(map(weight.get, members)) if completion == "open" else rng.randint(0, 40) for members in chosen]
    entries = [{"coalition": sorted(members), "value": value} for members, value in zip(chosen, values, strict=True)]
    return {"players": players, "values": entries, "completion": completion}


def check_place(place, body, reference):
    tie = reference.classes[place.number]
    written = [entry["coalition"] for entry in body.get("values", [])]
    listed = {frozenset(members) for members in written + [one for row in body.get("classes", []) for one in row]}
    is_last = place.number == len(reference.classes) - 1
    assert {
        "nth": True,
        "winning": len(reference.classes) == 2 and place.number == 0,
        "losing": len(reference.classes) == 2 and is_last,
        "worst": is_last,
        "unlisted": set(tie) == set(subsets(body["players"])) - listed,
        "uncovered": set(tie) == {s for s in subsets(body["players"]) if not any(part <= s for part in listed)},
    }[place.called]
    if place.value is not None:
        in_class = [entry["value"] for entry in body["values"] if frozenset(entry["coalition"]) in tie]
        assert place.value == max(in_class)


def check_claim(claim, pair, body, reference):
    def named(coalition):
        return frozenset(body["players"][player] for player in coalition)

    def counts(coalitions):
        return tuple(sum(player in coalition for coalition in coalitions) for player in pair)

    alone = [reference.place.get(frozenset([player])) for player in pair]
    if isinstance(claim, AboveAlone):
        assert alone[0] == alone[1] and claim.singletons_have_class == (alone[0] is not None)
        assert claim.counts == counts([s for tie in reference.classes[: alone[0]] for s in tie if len(s) == claim.size])
        return
    check_place(claim.place, body, reference)
    number, classes = claim.place.number, reference.classes
    if isinstance(claim, BetterAlone):
        assert alone[0] == number
        assert alone[1] > number if claim.other_has_class else alone[1] is None
    elif isinstance(claim, OneCoalition):
        assert classes[number] == [named(claim.coalition)]
        assert counts(classes[number]) == ((0, 1) if claim.from_worst else (1, 0))
        assert claim.is_nth_coalition == (sum(map(len, classes[:number])) == number)
    else:
        assert isinstance(claim, InClass)
        deciding = [s for s in classes[number] if claim.size in (None, len(s))]
        assert claim.counts == counts(deciding)
        level = {"better": classes[:number], "worse": classes[number + 1 :], "": []}[claim.level_in]
        assert all(len(set(counts(tie))) == 1 for tie in level)
        assert claim.example is None or (named(claim.example) in deciding and counts([named(claim.example)]) == (1, 0))


@pytest.mark.parametrize("completion", [None, "none", "last", "monotone", "open"])
@given(rng=randoms)
def test_every_reason_is_true(completion, rng):
    body = valued_body(rng, completion) if completion else any_body(rng)
    reference = Reference.of({**body, "completion": "monotone"} if completion == "open" else body)
    accepted = RANKING.read({**body, "solutions": SIX, "explain": True}, DEFAULT_LIMITS)
    question, prepared = accepted.question, accepted.prepare(unwatched)
    reasons = Reasons(question, prepared, Work(question, prepared, unwatched).evidence)
    for name, solution in question.lexicographic.items():
        for better, worse in permutations(range(len(question.names)), 2):
            pair = question.names[better], question.names[worse]
            if reference.key(name, pair[0]) > reference.key(name, pair[1]):
                check_claim(reasons.of_pair(solution, better, worse).reason.claim, pair, body, reference)


def texts(body, solution="lexcel"):
    found = answer("ranking", {**body, "explain": True, "solutions": [solution]})["solutions"][solution]
    return [reason["text"] for reason in found["reasons"]]


@pytest.mark.parametrize(
    ("body", "solution", "text"),
    [
        (
            {"notation": "12 > 3", "completion": "monotone"},
            "dual_lexcel",
            "Counting from the worst, where fewer is better: 3 is in none of the coalitions that contain no listed one,"
            " and 1 in 1.",
        ),
        (
            {"notation": "12 ~ 123 > 13"},
            "lexcel",
            "1 is in the only coalition of the second best class, {1, 3}, and 2 is not.",
        ),
        (
            {"notation": "1 > 2 > 12"},
            "dual_lexcel",
            "Counting from the worst, where fewer is better: 2 is in the second best coalition, {2}, and 1 is not.",
        ),
        ({"notation": "1 > 12"}, "lp", "1 alone is listed, and 2 alone is not."),
    ],
)
def test_sentences_that_are_easy_to_get_wrong(body, solution, text):
    assert texts(body, solution)[0] == text


def test_a_share_is_a_plain_number():
    # All the coalitions with 1 win, and 513 in 1,024 of those with 2. 511 / 513 is 99.6%.
    formula = "1 or " + " and ".join(map(str, range(2, 12)))
    assert texts({"players": list(range(1, 33)), "levels": [{"formula": formula}]})[0].endswith("is 99.6% more.")


@pytest.mark.parametrize("completion", ["none", "last", "monotone"])
@given(rng=randoms)
def test_no_order_of_the_other_rows_changes_what_the_few_decide(completion, rng):
    players = names(5)
    rows = sorted(subsets(players), key=lambda members: -len(members) + rng.gauss(0, 0.4))

    def ranked(rows):
        values = [{"coalition": sorted(members), "value": -place} for place, members in enumerate(rows)]
        return {"players": players, "values": values, "completion": completion}

    result = answer("ranking", ranked(rows))
    for found in filter(None, (re.match(r"The best (\d+) of the 32 rows", text) for text in result["warnings"])):
        deciding = int(found[1])
        for _ in range(5):
            shuffled = rows[:deciding] + rng.sample(rows[deciding:], 32 - deciding)
            assert Reference.of(ranked(shuffled)).order("lexcel") == result["solutions"]["lexcel"]["order"]


def test_the_few_that_decide_are_rows_of_the_list_and_not_classes_of_its_completion():
    rows = sorted(subsets("abcde"), key=len, reverse=True)
    rows[:2] = rows[1], rows[0]
    values = [{"coalition": sorted(members), "value": -place} for place, members in enumerate(rows)]
    warnings = answer("ranking", {"values": values, "completion": "monotone"})["warnings"]
    assert warnings[-1].startswith("The best 5 of the 32 rows")


@pytest.mark.parametrize("solutions", [["lexcel"], ["l1"], ["copeland"]])
@given(rng=randoms)
def test_just_the_idle_are_said_never_to_change_the_outcome(solutions, rng):
    body = monotonic_body(rng)
    if rng.random() < 0.1:
        body["levels"] *= 33
    place = Reference.of(body).place
    idle = [player for player in body["players"] if all(place[s | {player}] == place[s] for s in place)]
    result = answer("ranking", {**body, "solutions": solutions})
    assert result.get("idle", []) == idle
    said = [text.split(" never change")[0] for text in result["warnings"] if " never change" in text]
    assert said == ([", ".join(idle)] if idle else [])


def noisy_open_body(rng, own_share):
    players = names(5)
    entries = [
        {"coalition": sorted(members), "value": len(members) + rng.randint(0, 3)}
        | ({"error": rng.choice([0, 1, 3])} if rng.random() < own_share else {})
        for members in rng.sample(subsets(players), rng.randint(2, 9))
    ]
    return {"players": players, "values": entries, "completion": "open", "higher_is_better": rng.random() < 0.8}


@settings(max_examples=200)
@given(randoms)
def test_the_advised_error_is_the_least_that_leads_to_an_answer(rng):
    body = noisy_open_body(rng, rng.choice([0, 0.3, 0.7]))
    try:
        answer("ranking", body)
    except Refusal as refusal:
        if not refusal.choices:
            assert "The errors must grow" in str(refusal)
            with pytest.raises(Refusal):
                answer("ranking", {**body, "error": 1000})
            return
        error = Decimal(refusal.choices[0].fields["error"])
        assert answer("ranking", {**body, "error": error})["solutions"]
        with pytest.raises(Refusal):
            answer("ranking", {**body, "error": error - Decimal("0.001")})


def test_entries_own_errors_are_told_how_far_to_grow():
    values = [{"coalition": ["a"], "value": 5, "error": 0.1}, {"coalition": ["a", "b"], "value": 3, "error": 0.1}]
    with pytest.raises(Refusal, match=r"those of \{a\} and \{a, b\} by 1.8 together"):
        answer("ranking", {"values": values, "completion": "open"})


@settings(max_examples=200)
@given(randoms)
def test_whoever_is_certainly_above_is_above_in_the_order(rng):
    body = noisy_open_body(rng, 1)
    if rng.random() < 0.2:
        body["players"] = names(21)
    try:
        solutions = answer("ranking", {**body, "solutions": SIX, "explain": True})["solutions"]
    except Refusal:
        return
    for outcome in solutions.values():
        place = {player: number for number, tie in enumerate(outcome["order"]) for player in tie}
        assert all(place[i] < place[j] for i, below in outcome["certain"]["above"].items() for j in below)


def test_a_value_is_moved_to_fit_a_superset_with_a_smaller_error():
    rows = [("ab", 4, 0), ("ac", 1, 0), ("c", 4, 3)]
    values = [{"coalition": list(members), "value": value, "error": error} for members, value, error in rows]
    result = answer("ranking", {"values": values, "completion": "open"})
    # {c} can only be 1, so the classes are {ab, abc}, {c, ac, bc} and the rest.
    assert result["solutions"]["lexcel"]["order"] == [["a", "b"], ["c"]]
    assert "{c} got the nearest value" in result["warnings"][0]


def test_a_lead_of_more_than_the_others_count_is_given_without_a_share():
    lead = _compared("1", "2", (21 * 10**9, 10**10), "best")
    assert lead == "1 is in about 1.1 × 10^10 more of the best than 2."


@pytest.mark.parametrize(("levels", "named"), [(1, [None]), (2, [0, 1])])
def test_a_count_that_is_out_of_reach_names_its_level_if_there_are_several(levels, named):
    uncounted = Description((), (), (), None, [(0,)])
    assert list(shortfalls([uncounted] * levels, SimpleNamespace(describe=1, joining=None))) == list(
        map(NotCounted, named)
    )


def test_classes_are_numbered_in_english():
    numbers = [1, 2, 10, 11, 12, 13, 14, 21, 22, 23, 111, 1001]
    words = ["", "second", "tenth", "11th", "12th", "13th", "14th", "21st", "22nd", "23rd", "111th", "1,001st"]
    assert [_nth_best(number - 1) for number in numbers] == [f"{word} best".strip() for word in words]
