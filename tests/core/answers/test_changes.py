"""What-if changes, against every coalition of the ranking before them."""

from itertools import combinations

import pytest
from hypothesis import assume, given, settings

import coalrank
from coalrank.kinds import VIEWS
from core.answers import answer
from core.model.errors import Refusal
from tests.cases import gated_body, listed_body, monotonic_body, names, random_changes, randoms, vote_rule
from tests.files import read
from tests.reference import Reference, assert_scores_and_orders, changed, level_of, reference_of, subsets

HOUSE = {"levels": [{"weights": {"a": 4, "b": 3, "c": 2, "d": 1}, "quota": "majority"}]}
ORDERS = ["lexcel", "l1", "dual_lexcel", "lp", "copeland", "kramer_simpson"]


def check(body, players, places):
    request = {**body, "scores": True, "solutions": ORDERS, "explain": True}
    is_a_rule = "levels" in body or body["completion"] == "monotone"
    if not places or (is_a_rule and len(set(places.values())) == 1):
        with pytest.raises(Refusal, match=r"every coalition wins|no coalition can win|No listed coalition"):
            answer("ranking", request)
        return
    result, reference = answer("ranking", request), reference_of(players, places)
    assert result["players"] == players
    assert_scores_and_orders(result, reference)
    assert [result["solutions"][name]["order"] for name in ORDERS] == list(map(reference.order, ORDERS))


@pytest.mark.parametrize("method", ["auto", "diagram", "inclusion_exclusion"])
@given(rng=randoms)
def test_on_rules_of_several_levels(method, rng):
    body = rng.choice([monotonic_body, gated_body])(rng, fewest=6, most=7 if method != "inclusion_exclusion" else 6)
    body |= random_changes(rng, body["players"]) | {"method": method}
    check(body, *changed(body, lambda coalition: level_of(coalition, body)))


@given(randoms)
def test_many_pairs_go_by_way_of_a_diagram(rng):
    players = names(7)
    body = {"players": players, "levels": [vote_rule(rng, players) for _ in range(rng.randint(1, 2))]}
    body["apart"] = list(map(list, rng.sample(list(combinations(players, 2)), 5)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("core.counting.simplify.changes.MOST_CAMPS", 0)
        check(body, *changed(body, lambda coalition: level_of(coalition, body)))


def test_twenty_pairs_that_share_nobody():
    """One of each pair can join, so just the coalitions that meet every pair win, and the heavier gains nothing."""
    weights = dict.fromkeys(names(40), 1)
    pairs = [names(40)[start : start + 2] for start in range(0, 40, 2)]
    result = answer("ranking", {"levels": [{"weights": weights, "quota": 20}], "apart": pairs, "scores": ["p0"]})
    assert result["solutions"]["lexcel"]["scores"]["p0"][0] == str(2 * 3**19)


@settings(max_examples=120)
@given(randoms)
def test_on_lists_with_the_completion_first(rng):
    body = listed_body(rng)
    place = Reference.of(body).place
    body |= random_changes(rng, body["players"], apart=False)
    players, places = changed(body, place.get)
    listed = {frozenset(members): 0 for tie in body["classes"] for members in tie}
    assume(body["completion"] != "last" or changed(body, listed.get)[1])
    check(body, players, places)


@given(randoms)
def test_what_is_certain_after_a_change_uses_the_coalitions_that_it_rules_out(rng):
    """A player's best case has the greatest value for each coalition with it, and the least for all others."""
    everyone = names(6)
    weight = {name: rng.randint(0, 5) for name in everyone}
    value = {members: sum(map(weight.get, members)) for members in rng.sample(subsets(everyone), 14)}
    values = [{"coalition": sorted(members), "value": number} for members, number in value.items()]
    body = {"players": everyone, "values": values, "completion": "open", **random_changes(rng, everyone, apart=False)}
    players, worst = changed(body, lambda s: -max((value[t] for t in value if t <= s), default=-1))
    _, best = changed(body, lambda s: -min((value[t] for t in value if t >= s), default=99))
    assume(len(set(worst.values())) > 1)
    outcome = answer("ranking", body)["solutions"]["lexcel"]
    assert outcome["order"] == reference_of(players, worst).order("lexcel")
    for rival in players:
        case = reference_of(players, {s: (best if rival in s else worst)[s] for s in best})
        beaten_by = [name for name in players if case.key("lexcel", name) > case.key("lexcel", rival)]
        assert beaten_by == [name for name in players if rival in outcome["certain"]["above"][name]]


def test_a_share_stays_that_of_the_whole_house():
    # Without a, 6 of the 10 takes all of the others.
    assert answer("ranking", {**HOUSE, "absent": ["a"]})["solutions"]["l1"]["order"] == [["b", "c", "d"]]


def test_a_comparison_may_name_a_group():
    result = answer("comparison", {**HOUSE, "groups": {"Left": ["b", "c", "d"]}, "pair": ["a", "Left"]})
    assert result["solutions"]["lexcel"]["winner"] == "Left"


@pytest.mark.parametrize(
    ("fields", "says"),
    [
        ({"absent": ["zed"]}, '"zed" is not one of the players'),
        ({"apart": [["a", "zed"]]}, '"zed" is not one of the players'),
        ({"groups": {"N": ["a", "b"], "S": ["b"]}}, '"b" is in both "N" and "S"'),
        ({"groups": {"a": ["b", "c"]}}, "name of a player outside it"),
        ({"groups": {"N": ["a", "b"]}, "absent": ["a"]}, 'with the group "N"'),
        ({"groups": {"N": ["a", "b"]}, "apart": [["b", "N"]]}, 'as the group "N"'),
        ({"absent": ["a"], "present": ["a"]}, '"a" is both absent and present'),
        ({"present": ["c", "d"], "apart": [["c", "d"]]}, "both present"),
        ({"absent": ["a", "b", "c", "d"]}, "nobody is left"),
        ({"present": ["a", "b"]}, "every coalition wins"),
        ({"absent": ["a", "b"]}, "no coalition can win"),
        ({"apart": [["a", "b"], ["a", "c"], ["b", "c"]]}, "no coalition can win"),
    ],
)
def test_what_cannot_be_is_refused_by_name(fields, says):
    with pytest.raises(Refusal, match=says):
        answer("ranking", HOUSE | fields)


SHEET = "Party,Bloc,Seats,People\nA,Left,4,10\nB,,3,50\nC,Left,2,30\nD,Right,1,10"


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"groups": "Bloc"}, {"groups": {"Left": ["A", "C"], "Right": ["D"]}}),
        ({"group": ["L=A, C", 'R="B",D']}, {"groups": {"L": ["A", "C"], "R": ["B", "D"]}}),
        ({"apart": ["A,B", '["C", "D"]'], "describe": "3"}, {"apart": [["A", "B"], ["C", "D"]], "describe": 3}),
    ],
)
def test_changes_in_a_form(fields, expected):
    body = read(SHEET, player="Party", weight="Seats", quota="majority", **fields).body
    assert {name: body[name] for name in expected} == expected


def test_a_double_majority_from_a_sheet():
    reading = read(SHEET + "\nTotal,,10,100", player="Party", quota="65% of People and 3/4 of members")
    assert reading.warnings[-2:] == ["The quota 65% of People is 65 of 100.", "The quota 3/4 of members is 3 of 4."]
    [rule] = answer("ranking", reading.body | {"describe": True})["rules"]
    assert [entry["coalition"] for entry in rule["minimal"]["smallest"]] == [list("ABC"), list("ABD"), list("BCD")]


def test_the_table_has_before_and_after():
    seats = HOUSE["levels"][0]["weights"]
    fields = {
        "groups": {"Left, mostly": ["b", "c"]},
        "before": True,
        "explain": True,
        "solutions": ["lexcel", "banzhaf"],
    }
    report = VIEWS["ranking"].report(coalrank.rank(seats, quota="majority", **fields).json)
    group = {column.heading: column.cells[0].strip() for column in report.shown}
    # a swings 5 coalitions, b and c 3 each and d 1. Afterwards the group swings 3, and the others 1 each.
    assert (group["Player"], group["Votes"], group["Banzhaf value"]) == ("Left, mostly", "5", "0.75")
    assert (group["Rank before"], group["Lex-cel rank"]) == ("2, 2", "1")
    assert (group["Share before"], group["Share"]) == ("50.0%", "60.0%")


def test_before_keeps_the_groups_that_are_no_change():
    blocs = {"Left": ["b", "c"]}
    fields = {"groups": {"Wide": ["b", "c", "d"]}, "groups_before": blocs, "before": True, "solutions": ["banzhaf"]}
    result = coalrank.rank(HOUSE, **fields)
    assert result.json["before"]["solutions"]["banzhaf"]["order"] == [["Left"], ["a", "d"]]
    assert "The result from before the changes keeps Left as a group." in result.table()
    # Left swings 3 coalitions, and a and d 1 each. Afterwards Wide wins alone.
    wide = VIEWS["ranking"].report(result.json).standings.rows[0]
    assert (wide.player, wide.ranks_before, wide.share_before) == ("Wide", [1, 2], pytest.approx(4 / 5))


@pytest.mark.parametrize("groups", [{}, {"One": ["a", "b"], "Two": ["c", "d"]}])
def test_a_group_from_before_that_is_now_split_is_refused(groups):
    with pytest.raises(Refusal, match="not all in one of `groups`") as raised:
        answer(
            "ranking",
            HOUSE | {"groups": groups, "groups_before": {"L": ["b", "c"]}, "absent": ["a", "b"], "before": True},
        )
    assert raised.value.field == "groups_before"


def test_before_leaves_out_the_importances_unless_every_player_as_given_has_a_chance():
    body = {"levels": [{"formula": "a and b or c"}], "absent": ["c"], "before": True, "solutions": ["birnbaum"]}
    of_some = answer("ranking", body | {"chances": {"a": 0.5, "b": 0.5}})["before"]
    of_all = answer("ranking", body | {"chances": {"a": 0.5, "b": 0.5, "c": 0.5}})["before"]
    assert (list(of_some["solutions"]), "chance" in of_some) == (["lexcel"], False)
    assert (list(of_all["solutions"]), of_all["chance"]) == (["birnbaum"], 0.625)
