"""`risk_reduction` and the likeliest minimal coalitions, against every coalition."""

import math
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings

import coalrank
from coalrank.kinds import VIEWS
from coalrank.views import rows_of_view
from core.answers import answer
from core.model.errors import Refusal
from tests.cases import gated_body, monotonic_body, names, random_sets, randoms
from tests.reference import level_of, minimal, subsets


def rule_with_chances(rng):
    body = rng.choice([monotonic_body, gated_body])(rng, most=8)
    choices = rng.sample(["0", "0.01", "0.1", "0.1000000000000001", "0.3", "0.9", "1"], 3)
    chances = {name: Decimal(rng.choice(choices)) for name in body["players"]}
    body |= {"levels": body["levels"][-1:], "chances": chances}
    return body, [coalition for coalition in subsets(body["players"]) if level_of(coalition, body) == 0]


@settings(max_examples=100)
@given(randoms)
def test_risk_reduction_is_the_chance_over_that_without_the_player(rng):
    body, winners = rule_with_chances(rng)

    def chance(**fixed):
        joining = {name: Fraction(given) for name, given in (body["chances"] | fixed).items()}
        return sum(math.prod(p if name in winner else 1 - p for name, p in joining.items()) for winner in winners)

    assume(chance())
    without = {name: chance(**{name: 0}) for name in body["players"]}
    found = answer("ranking", body | {"solutions": ["risk_reduction"], "scores": True})["solutions"]["risk_reduction"]
    assert found["scores"] == {name: str(chance() / left) if left else None for name, left in without.items()}
    assert [{without[name] for name in tie} for tie in found["order"]] == [
        {left} for left in sorted({*without.values()})
    ]


@settings(max_examples=150)
@given(randoms)
def test_the_likeliest_are_those_of_a_list_of_all(rng):
    body, winners = rule_with_chances(rng)
    chance = {s: math.prod(Fraction(body["chances"][name]) for name in s) for s in minimal(winners)}
    most, total = rng.choice([1, 3, 100]), sum(chance.values())
    likeliest = answer("ranking", body | {"describe": most})["rules"][0]["minimal"]["likeliest"]
    found = [frozenset(entry["coalition"]) for entry in likeliest]
    assert len(set(found)) == len(found)
    assert [chance[members] for members in found] == sorted(chance.values(), reverse=True)[:most]
    for members, entry in zip(found, likeliest, strict=True):
        assert entry["chance"] == pytest.approx(float(chance[members]), rel=1e-15, abs=0)
        assert entry["share"] == (pytest.approx(float(chance[members] / total), rel=1e-15, abs=0) if total else None)


def test_the_likeliest_of_very_many_are_found_without_listing_them():
    """There are 3^40, and their chances add up to 0.6^40."""
    stages = [[f"a{number}", f"b{number}", f"c{number}"] for number in range(40)]
    chances = {name: chance for stage in stages for name, chance in zip(stage, [0.1, 0.3, 0.2], strict=True)}
    body = {"levels": [{"all": [{"any": stage} for stage in stages]}], "chances": chances, "solutions": ["birnbaum"]}
    first, second = answer("ranking", body | {"describe": 2})["rules"][0]["minimal"]["likeliest"]
    assert first["coalition"] == [stage[1] for stage in stages]
    assert (first["share"], second["share"]) == pytest.approx((0.5**40, 0.5**39 / 3), rel=1e-14, abs=0)


def test_a_warning_says_so_if_they_are_out_of_reach(monkeypatch):
    monkeypatch.setattr("core.counting.read.description._by_diagram", lambda *arguments: None)
    rule = {"all": [random_sets(seed, 8, 4, 2) for seed in (1, 2)]}
    body = {"players": names(8), "levels": [rule], "chances": dict.fromkeys(names(8), 0.1), "describe": 2}
    result = answer("ranking", body)
    assert "likeliest" not in result["rules"][0]["minimal"]
    assert any("likeliest minimal coalitions is out of reach" in warning for warning in result["warnings"])


NEEDS_A = {"levels": [{"formula": "a and (b or c and d)"}], "chances": {"a": 0.1, "b": 1e-4, "c": 0.5, "d": 0.2}}


def test_tables_show_the_likeliest_and_an_infinite_worth():
    result = coalrank.rank(**NEEDS_A, solutions=["risk_reduction", "criticality"], describe=1, scores=True)
    table = " ".join(result.table().split())
    assert "a 1 infinite infinite" in table
    assert "The 1 likeliest minimal winning coalition: Players Chance Share of the sum a + c + d 0.01 0.999" in table
    assert "Criticality is what most reports print as Fussell-Vesely." in table
    assert ["a + c + d", "0.01", "0.999"] in rows_of_view(VIEWS["ranking"].report(result.json), "minimal")
    assert result.to_frame()["risk_reduction_value"][0] == math.inf


def test_an_infinite_worth_wins_a_pair_with_no_difference_to_give():
    verdict = answer("comparison", NEEDS_A | {"solutions": ["risk_reduction"], "pair": ["b", "a"]})["solutions"]
    assert (verdict["risk_reduction"]["winner"], verdict["risk_reduction"]["difference"]) == ("a", None)


@pytest.mark.parametrize("name", ["fussell_vesely", "Fussell-Vesely", "fussel-vesely", "FV"])
def test_the_name_fussell_vesely_leads_to_criticality(name):
    with pytest.raises(Refusal, match=r"Fussell-Vesely.* is criticality"):
        answer("ranking", NEEDS_A | {"solutions": [name]})
