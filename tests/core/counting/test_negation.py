"""Chances of rules with negations, against brute force, and constants that are put in first."""

import math
import random
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings

from core.answers import answer
from core.answers.questions import RANKING
from core.model.budget import Budget
from core.model.errors import Negation, OutOfReach, Refusal
from core.model.limits import Limits, unwatched
from tests.cases import any_rule, names, orders, random_changes, random_sets, randoms, tangled_gates
from tests.core.counting.test_reach import always_sifting, needs_cudd
from tests.reference import changed, level_of

WITHOUT_CUDD = "core.counting.engines.diagrams.sifting._has_cudd", lambda: False


def check_chances(rng, body):
    body |= random_changes(rng, body["players"], apart=False) if rng.random() < 0.3 else {}
    players, places = changed(body, lambda coalition: level_of(coalition, body))
    chances = {name: Decimal(rng.choice(["0", "0.003", "0.1", "0.5", "0.77", "1"])) for name in players}
    try:
        result = answer("ranking", body | {"chances": chances, "solutions": ["birnbaum"], "scores": True})
    except Refusal:
        assert len(set(places.values())) == 1
        return

    def chance(**fixed):
        joining = {name: Fraction(fixed.get(name, chances[name])) for name in players}
        winners = [coalition for coalition, level in places.items() if level == 0]
        return sum(math.prod(joining[p] if p in winner else 1 - joining[p] for p in players) for winner in winners)

    assert result["chance"] == pytest.approx(float(chance()), rel=1e-15, abs=0)
    scores = result["solutions"]["birnbaum"]["scores"]
    assert {name: Fraction(scores[name]) for name in players} == {
        name: chance(**{name: 1}) - chance(**{name: 0}) for name in players
    }


@settings(max_examples=120)
@given(randoms)
def test_chances_are_those_of_the_rule_as_it_is_written(rng):
    players = names(rng.randint(4, 8))
    check_chances(rng, tangled_gates(rng, players, rng.randint(3, 14), negating=0.3))


@settings(max_examples=120)
@given(randoms)
def test_the_same_where_votes_twins_and_modules_are_negated(rng):
    players = names(8)
    pools = [players, players[:4], players[4:6], players[6:]]
    parts = [any_rule(rng, rng.choice(pools), depth=1) for _ in range(rng.randint(2, 4))]
    parts = [{"not": part} if rng.random() < 0.6 else part for part in parts]
    check_chances(rng, {"players": players, "levels": [{"at_least": rng.randint(1, len(parts)), "of": parts}]})


@needs_cudd
@pytest.mark.parametrize("seed", range(6))
def test_the_same_by_the_sifter(seed, monkeypatch):
    always_sifting(monkeypatch)
    rng = random.Random(seed)
    check_chances(rng, tangled_gates(rng, names(7), 9, negating=0.3))


def test_a_rule_that_is_never_met_has_the_chance_0():
    body = {"levels": [{"formula": "(a or b) and not a and not b"}], "chances": {"a": 0.5, "b": 0.5}}
    result = answer("ranking", body | {"solutions": ["birnbaum"]})
    assert (result["chance"], result["solutions"]["birnbaum"]["values"]) == (0, {"a": 0, "b": 0})


UNLESS = {"levels": [{"formula": "a and not b"}], "chances": {"a": 0.5, "b": 0.2}}


def test_an_order_beside_the_importances_needs_the_completion_and_a_premise_tells_them_apart():
    both = UNLESS | {"solutions": ["birnbaum", "l1"]}
    with pytest.raises(Negation, match='"b" is negated here'):
        answer("ranking", both)
    result = answer("ranking", both | {"completion": "monotone"})
    assert (result["chance"], result["solutions"]["birnbaum"]["values"]) == (0.4, {"a": 0.8, "b": -0.5})
    assert any(premise["text"].endswith("All else is of the completed rule.") for premise in result["premises"])
    assert "b never changes the outcome of the completed rule" in result["warnings"][-1]


def test_importances_alone_claim_nothing_about_coalitions():
    result = answer("ranking", UNLESS | {"solutions": ["birnbaum"]})
    assert (result["monotonic"], result["warnings"], result.get("idle")) == (None, [], None)


@pytest.mark.parametrize("completion", ["none", "monotone"])
@pytest.mark.parametrize(
    ("change", "order"),
    [("absent", [["a"], ["b", "c"]]), ("present", [["b", "c"], ["a"]])],
)
def test_constants_are_put_in_before_anything_asks_whether_the_rule_is_monotonic(change, order, completion):
    body = {"levels": [{"formula": "a and not flag or b and c"}], change: ["flag"], "completion": completion}
    result = answer("ranking", body)
    assert orders(result)["l1"] == order
    assert not any("negat" in premise["text"] for premise in result["premises"])


def test_the_refusal_points_at_a_negation_that_the_constants_leave():
    rule = {"any": [{"all": ["a", {"not": "flag"}]}, {"all": ["b", {"not": "c"}]}]}
    with pytest.raises(Negation, match='"c" is negated') as refusal:
        answer("ranking", {"levels": [rule], "absent": ["flag"]})
    assert refusal.value.field == "levels[0].any[1].all[1]"


HARD = {"levels": [{"all": [random_sets(1, 90, 200, 4), {"not": "p0"}]}], "players": names(90)}


@pytest.mark.parametrize(
    "asked", [{"completion": "monotone"}, {"solutions": ["birnbaum"], "chances": dict.fromkeys(names(90), 0.1)}]
)
def test_a_refusal_names_the_sifter_where_it_is_missing(asked, monkeypatch):
    monkeypatch.setattr(*WITHOUT_CUDD)
    with pytest.raises(OutOfReach, match="the sifter, which looks for a better order, is missing"):
        answer("ranking", HARD | asked, Limits(job_memory_bytes=2**24))


def test_a_completion_that_is_too_large_for_the_api_is_left_to_a_worker(monkeypatch):
    monkeypatch.setattr("core.counting.simplify.negation.TINY_BUDGET", 0)
    parts = [{"all": [f"p{number}", f"p{number + 1}", {"not": f"p{number + 2}"}]} for number in range(30)]
    accepted = RANKING.read({"levels": [{"any": parts}], "completion": "monotone"}, Limits(), Budget(60))
    assert accepted.prepared is None
    assert accepted.prepare(unwatched).levels
