"""Witnesses, sifting and negation, against brute force."""

import random
import subprocess
import sys
import threading
from itertools import pairwise

import psutil
import pytest
from hypothesis import given, settings

from core.answers import answer
from core.counting.engines.aside import run_aside
from core.counting.engines.diagrams.sifting import can_sift
from core.counting.engines.subset_sums import SumSearch
from core.counting.engines.witnesses import witnessed
from core.counting.method import Unsuitable
from core.model.errors import Refusal
from core.model.limits import unwatched
from core.model.rules import Weighted, weighted
from tests.cases import any_rule, names, orders, random_changes, randoms, tangled_gates
from tests.files import ranked, refusal
from tests.reference import (
    Reference,
    assert_scores_and_orders,
    changed,
    completed_level_of,
    minimal,
    reference_of,
)

pytestmark = pytest.mark.usefixtures("lazy_counts")
needs_cudd = pytest.mark.skipif(not can_sift(), reason="dd has no CUDD for this platform")


def vote(rng, players):
    """With many ties: among equals, blocs and small holders, and round lots."""
    pool = rng.choice(
        [range(6), range(40), [100, 200, 300, 700, 3, 101], [10**18 + step for step in range(-3, 4)] + [1, 2]]
    )
    weights = {name: rng.choice(pool) for name in names(players)} | {"p0": pool[1]}
    return {"weights": weights, "quota": rng.randint(1, sum(weights.values()))}


@settings(max_examples=150)
@given(randoms)
def test_witnesses_give_the_order_and_each_is_true(rng):
    players = rng.randint(5, 8)
    body = {"players": names(players), "levels": [vote(rng, players)]}
    reference = Reference.of(body)
    result = answer("ranking", {**body, "method": "witnesses", "explain": True})
    assert (result["methods"], orders(result)) == (
        ["witnesses"],
        {name: reference.order(name) for name in ("lexcel", "l1")},
    )
    place = reference.place
    assert result.get("idle", []) == [i for i in body["players"] if all(place[s | {i}] == place[s] for s in place)]
    for reason in result["solutions"]["l1"]["reasons"]:
        [winning] = map(frozenset, reason["coalitions"])
        others = winning - {reason["better"]}
        assert reason["class"] == 1
        assert reason["better"] in winning and reason["worse"] not in winning
        assert (place[winning], place[others | {reason["worse"]}]) == (0, 1)
        assert f"{{{', '.join(sorted(others))}}} wins with" in reason["text"] or not others


def is_parted(weights, quota, heavier, lighter):
    """Whether some coalition of the others wins with the one and loses with the other."""
    sums = {0}
    for voter, weight in enumerate(weights):
        if voter not in (heavier, lighter):
            sums |= {total + weight for total in sums}
    return any(total + weights[lighter] < quota <= total + weights[heavier] for total in sums)


@pytest.mark.parametrize("has_guesses", [True, False])
def test_witnesses_tie_just_those_whom_no_coalition_parts(has_guesses, monkeypatch):
    """Without the quick guesses, the exact search has to settle every pair."""
    if not has_guesses:
        monkeypatch.setattr("core.counting.engines.witnesses.STRIDES", ())
    for rng in map(random.Random, range(400)):
        lot = rng.choice([1, 1, 3, 10])
        weights = [lot * rng.randint(1, 12) + rng.choice([0, 0, 1]) for _ in range(rng.randint(8, 16))]
        weights, quota = sorted(weights, reverse=True), rng.randint(1, sum(weights))
        expected = [[0]]
        for voter in range(1, len(weights)):
            if is_parted(weights, quota, voter - 1, voter):
                expected.append([])
            expected[-1].append(voter)
        found = witnessed(len(weights), Weighted(tuple(range(len(weights))), tuple(weights), quota), unwatched)
        assert found.order == expected, (weights, quota)
        for step, (better, worse) in enumerate(pairwise(tie[0] for tie in expected)):
            others = sum(weights[voter] for voter in found.witness(step))
            assert others + weights[worse] < quota <= others + weights[better]


@pytest.mark.parametrize(("extra", "is_witnessed"), [({}, True), ({"scores": ["p0"]}, False)])
def test_a_large_vote_is_ordered_by_witnesses_unless_it_is_counted_anyway(extra, is_witnessed):
    weights = {name: 1000 + 37 * number for number, name in enumerate(names(200))}
    body = {"levels": [{"weights": weights, "quota": "majority"}], "solutions": ["lexcel"]}
    result = answer("ranking", body | extra)
    assert ("witnesses" in result["methods"]) == is_witnessed


@given(randoms)
def test_witnesses_agree_with_counting_among_dozens(rng):
    weights = {
        name: rng.choice([rng.randint(1, 9), 10 * rng.randint(1, 9), rng.randint(400, 999)]) for name in names(45)
    }
    body = {"levels": [{"weights": weights, "quota": rng.randint(1, sum(weights.values()))}], "solutions": ["lexcel"]}
    assert orders(answer("ranking", body | {"method": "witnesses"})) == orders(
        answer("ranking", body | {"method": "weighted"})
    )


def test_a_thousand_holders_beside_one_with_nearly_half_each_get_a_true_witness():
    rng = random.Random(0)
    shares = {f"h{place}": int(1e9 / place * rng.uniform(0.8, 1.2)) for place in range(1, 1001)}
    weights = [*shares.values(), int(0.9 * sum(shares.values()))]
    quota = sum(weights) // 2 + 1
    found = witnessed(len(weights), weighted(dict(enumerate(weights)), quota), unwatched)
    assert len(found.order) > 990
    for step, (better, worse) in enumerate(pairwise(tie[0] for tie in found.order)):
        others = found.witness(step).tolist()
        brought = sum(weights[other] for other in others)
        assert not {better, worse} & set(others) and brought + weights[worse] < quota <= brought + weights[better]


@settings(max_examples=200)
@given(randoms)
def test_the_search_finds_a_sum_just_if_there_is_one(rng):
    unit = rng.choice([1, 10])
    weights = [rng.randint(1, 999) for _ in range(2)] + [unit * rng.randint(1, 2000) for _ in range(rng.randint(0, 10))]
    sums, low = {0}, rng.randint(-2, sum(weights) + 2)
    for weight in weights:
        sums |= {total + weight for total in sums}
    high = low + rng.choice([0, 0, 3, 500])
    chosen = SumSearch(10**6, unwatched).reaching(weights, (low, high))
    assert (chosen is not None) == any(low <= total <= high for total in sums)
    assert chosen is None or (
        len(set(chosen)) == len(chosen) and low <= sum(weights[place] for place in chosen) <= high
    )


def test_auto_orders_a_register_and_proves_its_ties():
    """Any two of three blocs decide. Beside them, 1,000 holders together are too small to matter."""
    rng = random.Random(1)
    holders = {name: rng.randint(1, 10**15) for name in names(1000)}
    blocs = {"a": 10**20, "b": 10**20 + 10**19, "c": 10**20 - 10**19}
    result = answer("ranking", {"levels": [{"weights": holders | blocs, "quota": "majority"}]})
    assert (result["method"], orders(result)["l1"], result["idle"]) == (
        "witnesses",
        [list("abc"), names(1000)],
        names(1000),
    )
    alone = answer("ranking", {"levels": [{"weights": holders, "quota": "majority"}], "explain": True})
    assert orders(alone)["l1"] == [[name] for name in sorted(holders, key=holders.get, reverse=True)]
    for (better, worse), reason in zip(pairwise(orders(alone)["l1"]), alone["solutions"]["l1"]["reasons"], strict=True):
        weight = sum(map(holders.get, reason["coalitions"][0]))
        assert 2 * weight > sum(holders.values()) >= 2 * (weight - holders[better[0]] + holders[worse[0]])


def test_a_vote_is_counted_when_the_search_runs_out(monkeypatch):
    monkeypatch.setattr("core.counting.engines.witnesses.STEPS", -(10**6))
    result = answer("ranking", {"levels": [{"weights": {"a": 5, "b": 4, "c": 2}, "quota": 6}], "method": "witnesses"})
    assert (result["method"], orders(result)["l1"]) == ("truth_table", [["a", "b", "c"]])


def always_sifting(patch):
    """The fixed orders start the sifter, and give up."""

    def giving_up(source, memory, seconds_per_node, watch):
        watch(0)
        raise Unsuitable("gave up")

    patch.setattr("core.counting.engines.diagrams.search.SIFT_AFTER_SECONDS", -1)
    patch.setattr("core.counting.engines.diagrams.search._in_fixed_orders", giving_up)


@needs_cudd
@pytest.mark.parametrize("seed", range(8))
def test_a_sifted_diagram_counts_as_the_rule_does(seed, monkeypatch):
    players, rng = names(8), random.Random(seed)
    # Three parts that share their players cannot be taken apart.
    parts = [{"any": [{"all": rng.sample(players, 3)}, {"all": rng.sample(players, 2)}]} for _ in range(3)]
    body = {"players": players, "levels": [{"at_least": 2, "of": parts}]}
    always_sifting(monkeypatch)
    assert_scores_and_orders(answer("ranking", {**body, "method": "diagram", "scores": True}), Reference.of(body))


@needs_cudd
def test_the_sifter_is_ended_with_the_work(monkeypatch):
    rng, players = random.Random(1), names(300)
    parts = [{"any": [{"all": rng.sample(players, 3)} for _ in range(150)]} for _ in range(3)]
    before, sifters = set(psutil.Process().children()), set()

    def cancelling(done):
        sifters.update(set(psutil.Process().children()) - before)
        if sifters:
            raise KeyboardInterrupt

    always_sifting(monkeypatch)
    with pytest.raises(KeyboardInterrupt):
        answer("ranking", {"levels": [{"at_least": 2, "of": parts}], "method": "diagram"}, watch=cancelling)
    assert [process.is_running() for process in sifters] == [False]


def check_completion(rng, body):
    body |= {"completion": "monotone", **(random_changes(rng, body["players"]) if rng.random() < 0.3 else {})}
    players, places = changed(body, lambda coalition: completed_level_of(coalition, body))
    try:
        result = answer("ranking", {**body, "scores": True, "describe": 10_000})
    except Refusal as refused:
        assert (
            set(places.values()) == {len(body["levels"])}
            if "no coalition can win" in str(refused)
            else len(set(places.values())) == 1
        )
        return
    assert_scores_and_orders(result, reference_of(players, places))
    sets = {frozenset(entry["coalition"]) for entry in result["rules"][0]["minimal"]["smallest"]}
    assert sets == minimal([coalition for coalition in places if not places[coalition]])


@settings(max_examples=150)
@given(randoms)
def test_a_set_counts_if_some_subset_meets_the_rule(rng):
    players = names(rng.randint(5, 7))
    body = tangled_gates(rng, players, rng.randint(3, 8), negating=0.25)
    if rng.random() < 0.4:
        body["levels"].insert(0, {"all": [any_rule(rng, players), {"not": any_rule(rng, players)}, "p0"]})
    check_completion(rng, body)


@needs_cudd
@pytest.mark.parametrize("seed", range(8))
def test_the_same_by_the_sifter(seed, monkeypatch):
    monkeypatch.setattr("core.counting.simplify.negation.compile_tiny_rule", lambda *arguments: None)
    always_sifting(monkeypatch)
    rng = random.Random(seed)
    body = tangled_gates(rng, names(7), 7, negating=0.3)
    check_completion(rng, body | {"levels": [{"all": [*body["levels"], {"any": ["p0", "p1"]}]}]})


def test_without_the_sifter_a_larger_budget_does(monkeypatch):
    monkeypatch.setattr("core.counting.engines.diagrams.sifting._has_cudd", lambda: False)
    monkeypatch.setattr("core.counting.simplify.negation.compile_tiny_rule", lambda *arguments: None)
    monkeypatch.setattr("core.counting.engines.diagrams.search.OPEN_BUDGETS_FOR_GATES", (1, 2))
    rng = random.Random(3)
    body = tangled_gates(rng, names(8), 30, negating=0.3)
    check_completion(rng, body | {"levels": [{"at_least": 3, "of": [{"gate": f"g{n}"} for n in range(24, 30)]}]})


def test_completing_is_not_dropping_the_negations():
    result = answer("ranking", {"levels": [{"formula": "a and not a or b and !c"}], "completion": "monotone"})
    assert (orders(result)["lexcel"], result["idle"]) == ([["b"], ["a", "c"]], ["a", "c"])
    assert result["warnings"][0].endswith("These occur negated: a, c.")


@pytest.mark.parametrize(
    ("fields", "says"),
    [
        ({"levels": [{"not": "a"}], "subject": "fault_tree"}, "happens with no further failure"),
        ({"levels": [{"formula": "a and not a"}], "subject": "fault_tree"}, "can never happen"),
        ({"levels": [{"formula": "a and not b"}], "chances": {"a": 0.1, "b": 0.1}, "apart": [["a", "b"]]}, "`apart`"),
        ({"levels": [{"formula": "a and not b"}], "present": ["b"]}, "After these changes, no coalition can win"),
        ({"levels": [{"formula": "a and not b"}], "completion": "none"}, "not monotonic"),
    ],
)
def test_what_negation_refuses(fields, says):
    with pytest.raises(Refusal, match=says):
        answer("ranking", {"completion": "monotone", **fields})


@pytest.mark.parametrize(
    ("gate", "order"),
    [
        ("<not>{a}</not>", "c > a"),
        ("<nor>{a}{b}</nor>", "c > a b"),
        ("<nand>{a}{c}</nand>", "c > a"),
        ("<xor>{a}{c}</xor>", "c > a"),
        ("<xor>{a}{b}{c}</xor>", "c > a b"),
        ("<xor>{a}{b}</xor>", "c > a b"),
        ("<iff>{a}{c}</iff>", "a c"),
        ("<imply>{c}{a}</imply>", "a c"),
        ("<imply>{a}{b}</imply>", "c > a b"),
        ('<cardinality min="2" max="2">{a}{b}{c}</cardinality>', "c > a b"),
    ],
)
def test_open_psas_negating_gates(gate, order):
    """Each is beside c under an `and`."""
    inner = f"<and>{{c}}{gate}</and>".format(**{name: f'<basic-event name="{name}"/>' for name in "abc"})
    text = f'<opsa-mef><define-gate name="top">{inner}</define-gate></opsa-mef>'
    assert refusal(text)["choices"][0]["fields"] == {"completion": "monotone"}
    assert ranked(text, completion="monotone") == order


def test_work_aside_is_given_up_in_the_middle_of_a_call_and_ends_at_its_next_look():
    may_return, has_ended, steps = threading.Event(), threading.Event(), []

    def work(watch):
        try:
            watch(0.5)
            may_return.wait()
            watch(0.6)
            steps.append("went on")
        finally:
            has_ended.set()

    def cancelling(done):
        if done == 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_aside([work], cancelling)
    assert not has_ended.is_set()
    may_return.set()
    assert has_ended.wait(60)
    assert steps == []


INTERRUPTED = """
import sys, threading, time
from oxidd.bdd import BDDManager
from core.counting.engines.aside import run_aside

is_busy = threading.Event()

def in_and_out_of_oxidd(watch):
    manager = BDDManager(1000, 1000, 1)
    first, second = map(manager.var, manager.add_vars(2))
    end = time.monotonic() + 0.5
    is_busy.set()
    while time.monotonic() < end:
        (first & second).node_count()

run_aside([in_and_out_of_oxidd], lambda done: is_busy.is_set() and sys.exit(7))
"""


def test_a_process_that_ends_during_a_diagram_ends_with_its_own_status():
    assert subprocess.run([sys.executable, "-c", INTERRUPTED]).returncode == 7
