"""`describe` and `chances`, against every coalition."""

import math
from collections import Counter
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings

import coalrank
from core.answers import answer
from core.model.errors import Refusal
from tests.cases import gated_body, monotonic_body, names, random_changes, randoms, vote_rule
from tests.files import read, refusal
from tests.reference import Reference, changed, level_of, minimal

MEASURES = ["birnbaum", "criticality", "risk_achievement"]


def any_rules(rng):
    body = rng.choice([monotonic_body, gated_body])(rng, most=8)
    if rng.random() < 0.3:
        body["levels"] = [vote_rule(rng, body["players"])]
    return body | (random_changes(rng, body["players"]) if rng.random() < 0.4 else {})


def levels_after_changes(body):
    players, places = changed(body, lambda coalition: level_of(coalition, body))
    assume(len(set(places.values())) > 1)
    return players, places


def weight_of(coalition, body, level):
    weights = [rule.get("weights") if isinstance(rule, dict) else None for rule in body["levels"][: level + 1]]
    if None in weights or any(other != weights[0] for other in weights):
        return None
    members = [member for name in coalition for member in body.get("groups", {}).get(name, [name])]
    return sum(Fraction(str(weights[0].get(name, 0))) for name in members + body.get("present", []))


@pytest.mark.parametrize("has_diagram", [True, False])
@settings(max_examples=100)
@given(rng=randoms)
def test_each_level_is_described(has_diagram, rng):
    body, most = any_rules(rng), rng.choice([1, 4, 100])
    players, places = levels_after_changes(body)
    with pytest.MonkeyPatch.context() as patch:
        if not has_diagram:
            patch.setattr("core.counting.read.description._by_diagram", lambda *arguments: None)
        rules = answer("ranking", {**body, "describe": most})["rules"]
    assert len(rules) == len(body["levels"])
    for level, found in enumerate(rules):
        sets = minimal([coalition for coalition in places if places[coalition] <= level])
        assert found["alone"] == [name for name in players if frozenset([name]) in sets]
        assert found["veto"] == [name for name in players if sets and all(name in members for members in sets)]
        assert found["idle"] == [name for name in players if not any(name in members for members in sets)]
        sizes, counted = Counter(map(len, sets)), found["minimal"]
        if has_diagram or counted["count"] is not None:
            assert counted["count"] == str(len(sets))
            assert counted["by_size"] == [str(sizes[size]) for size in range(1, max(sizes, default=0) + 1)]
        ordered = sorted((len(s), weight_of(s, body, level) or 0, sorted(map(players.index, s))) for s in sets)
        assert [list(map(players.index, entry["coalition"])) for entry in counted["smallest"]] == [
            numbers for *_, numbers in ordered[:most]
        ]
        if "gates" not in body:
            for entry in counted["smallest"]:
                assert entry.get("weight") == weight_of(entry["coalition"], body, level)


def test_sets_are_counted_and_searched_without_being_listed():
    """One of three for each of 30 parts."""
    parts = [{"any": names(90)[start : start + 3]} for start in range(0, 90, 3)]
    [rule] = answer("ranking", {"levels": [{"all": parts}], "describe": 2, "solutions": ["lexcel"]})["rules"]
    assert rule["minimal"]["count"] == str(3**30)
    firsts = names(90)[::3]
    assert [entry["coalition"] for entry in rule["minimal"]["smallest"]] == [firsts, [*firsts[:-1], "p88"]]


def test_a_count_that_is_out_of_reach_leaves_the_rest(monkeypatch):
    monkeypatch.setattr("core.counting.read.description.MOST_NODES_OF_A_VOTE", 2**8)
    weights = {name: 10**12 + 7**number for number, name in enumerate(names(14))} | {"big": 10**14, "nil": 0}
    result = answer("ranking", {"levels": [{"weights": weights, "quota": 10**14 + 5 * 10**12 + 10**10}], "describe": 1})
    [rule] = result["rules"]
    assert (rule["veto"], rule["idle"], rule["minimal"]["count"]) == (["big"], ["nil"], None)
    assert rule["minimal"]["smallest"][0]["coalition"] == ["big", "p0", "p1", "p2", "p3", "p12"]
    assert "out of reach" in result["warnings"][0]


def test_a_list_is_described_only_if_it_is_monotonic_and_whole():
    [rule] = answer("ranking", {"notation": "12 ~ 1 > 2 ~ {}", "describe": True})["rules"]
    assert (rule["alone"], rule["idle"]) == (["1"], ["2"])
    for notation, says in (("1 > 12 > 2 > {}", "monotonic"), ("12 > 1", "lacks some")):
        with pytest.raises(Refusal, match=says):
            answer("ranking", {"notation": notation, "describe": True})


def test_only_a_quota_above_half_makes_majorities():
    def reason(quota):
        result = answer("ranking", {"levels": [{"weights": {"a": 3, "b": 2, "c": 1}, "quota": quota}], "explain": True})
        return result["solutions"]["lexcel"]["reasons"][0]["text"]

    assert reason(4) == "a is in 3 of the majorities, and b in 2."
    assert reason(3) == "a is in 4 of the winning coalitions, and b in 3."


@settings(max_examples=100)
@given(randoms)
def test_chances_are_exact(rng):
    body = any_rules(rng)
    body["levels"] = body["levels"][:1]
    players, places = levels_after_changes(body)
    given_chances = {
        name: Decimal(rng.choice(["0.5", "0.5", "1e-30", "0.25", "0.999999999999", "1"])) for name in players
    }
    chances = {name: Fraction(chance) for name, chance in given_chances.items()}

    def chance_given(**fixed):
        own = chances | fixed
        return sum(math.prod(own[i] if i in s else 1 - own[i] for i in players) for s in places if not places[s])

    top = chance_given()
    birnbaum = {name: chance_given(**{name: 1}) - chance_given(**{name: 0}) for name in players}
    expected = {
        "birnbaum": birnbaum,
        "criticality": {name: birnbaum[name] * chances[name] / top for name in players},
        "risk_achievement": {name: chance_given(**{name: 1}) / top for name in players},
    }
    method = "elimination" if "minimal" in body["levels"][0] and rng.random() < 0.5 else "auto"
    result = answer(
        "ranking", body | {"chances": given_chances, "solutions": MEASURES, "scores": True, "method": method}
    )
    assert result["chance"] == pytest.approx(top, rel=2e-16, abs=0) and (result["chance"] < 1) == (top < 1)
    for name, values in expected.items():
        outcome = result["solutions"][name]
        assert {player: Fraction(score) for player, score in outcome["scores"].items()} == values
        assert outcome["values"] == pytest.approx(values, rel=2e-16, abs=0)
        best_first = sorted(set(values.values()), reverse=True)
        assert outcome["order"] == [[player for player in players if values[player] == value] for value in best_first]


@given(randoms)
def test_birnbaum_is_lexcel_at_a_half_and_l1_for_rare_failures(rng):
    body = gated_body(rng, most=7)
    body["levels"] = body["levels"][:1]
    for chance, solution in ((0.5, "lexcel"), (1e-9, "l1")):
        result = answer(
            "ranking", body | {"chances": dict.fromkeys(body["players"], chance), "solutions": ["birnbaum"]}
        )
        assert result["solutions"]["birnbaum"]["order"] == Reference.of(body).order(solution)


def test_a_chance_too_small_for_a_float_keeps_its_digits():
    body = {"levels": [{"all": names(30)}], "chances": dict.fromkeys(names(30), 2e-200), "solutions": ["birnbaum"]}
    result = answer("ranking", {**body, "scores": ["p0"]})
    assert result["chance"] == Decimal(2**30).scaleb(-6000)
    assert len(result["solutions"]["birnbaum"]["scores"]["p0"]) > 5000


@pytest.mark.parametrize(
    ("fields", "says"),
    [
        ({"chances": {"a": 0.1}}, 'no chance for "b"'),
        ({"chances": {"a": 0.1, "b": -1}}, '"b" has the chance -1'),
        ({"chances": {"a": 0.1, "b": 0.1, "bb": 0.1}}, '"bb" is not one of the players'),
        ({"chances": {"a": 0, "b": 0.1}}, "never met"),
        ({"chances": {"a": 0.1, "b": 0.1}, "levels": [{"all": ["a", "b"]}, "a"]}, "several levels"),
        ({}, "each player's chance"),
    ],
)
def test_wrong_chances_are_refused_by_name(fields, says):
    with pytest.raises(Refusal, match=says):
        answer("ranking", {"levels": [{"all": ["a", "b"]}], "solutions": ["criticality"], **fields})


def open_psa(first, more=""):
    gate = '<define-gate name="top"><or><basic-event name="a"/><basic-event name="b"/></or></define-gate>'
    events = f'<define-basic-event name="a"><label>Feed pump</label>{first}</define-basic-event>'
    events += '<define-basic-event name="b"><float value="0.5"/></define-basic-event>'
    return f"<opsa-mef>{gate}{events}{more}</opsa-mef>"


def galileo(first):
    return f'toplevel "top";\n"top" or "a" "b";\n"a" {first};\n"b" prob=0.5;'


RATE = '<define-parameter name="rate" unit="hours-1"><float value="2e-3"/></define-parameter>'
LAW = '<exponential><parameter name="rate"/><system-mission-time/></exponential>'


@pytest.mark.parametrize(
    ("text", "fields", "chance"),
    [
        (open_psa('<float value="1.5E-03"/>'), {}, 0.0015),
        (open_psa('<parameter name="rate"/>', RATE), {}, 0.002),
        (open_psa(LAW, RATE), {"hours": "100"}, -math.expm1(-0.2)),
        (open_psa('<exponential><float value="1e-20"/><int value="3"/></exponential>'), {}, 3e-20),
        (open_psa("<Weibull/>"), {"chances": "a=0.125"}, 0.125),
        (galileo("prob=0.25 dorm=0"), {}, 0.25),
        (galileo("lambda=0.5 cov=0 res=0 repl=1 dorm=.5"), {"hours": "10"}, -math.expm1(-5)),
    ],
)
def test_a_tree_brings_its_own_chances(text, fields, chance):
    chances = read(text, solutions="birnbaum", **fields).body["chances"]
    assert (float(chances["a"]), chances["b"]) == (pytest.approx(chance, rel=1e-14), Decimal("0.5"))


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (open_psa(""), '"a" has no chance'),
        (open_psa("<lognormal-deviate/>"), '"a" has <lognormal-deviate>'),
        (open_psa(LAW, RATE), "Set `hours`"),
        (
            open_psa('<parameter name="x"/>', '<define-parameter name="x"><parameter name="x"/></define-parameter>'),
            "circle",
        ),
        (open_psa('<float value="1.5"/>'), "has 1.5 where a chance"),
        (galileo("lambda=0.5"), "Set `hours`"),
        (galileo("lambda=0.5 repair=2"), "`repair`"),
    ],
)
def test_a_chance_that_cannot_be_read_is_refused_by_name(text, says):
    assert says in refusal(text, solutions="criticality")["detail"]
    assert read(text).body["subject"] == "fault_tree"


def test_an_events_label_is_shown_beside_its_name():
    assert "a       Feed pump" in coalrank.rank(open_psa("").encode()).table()
