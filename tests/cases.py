"""Request bodies: the paper's, and random ones. Lex-cel and L(1) differ only from 5 players on."""

import random

from hypothesis import strategies as st

from tests.reference import subsets

PAPER = {"levels": [{"minimal": [[1, 3], [2, 3, 4], [2, 3, 5], [2, 4, 5]]}, {"minimal": [[2, 3]]}]}
PAPER_ORDERS = {"lexcel": [["3"], ["2"], ["1"], ["4", "5"]], "l1": [["3"], ["1"], ["2"], ["4", "5"]]}


def orders(result):
    return {name: solution["order"] for name, solution in result["solutions"].items()}


def names(count):
    return [f"p{number}" for number in range(count)]


def random_sets(seed, players, count, size):
    rng = random.Random(seed)
    return {"minimal": [rng.sample(names(players), size) for _ in range(count)]}


def set_rule(rng, players):
    pool = players if rng.random() < 0.7 else rng.sample(players, rng.randint(1, len(players)))
    sizes = [rng.randint(min(2, len(pool)), min(4, len(pool))) for _ in range(rng.randint(1, 6))]
    sets = [rng.sample(pool, size) for size in sizes]
    return {"minimal": rng.choices([sets, [], [[]], [*sets, pool[:1]]], [20, 1, 1, 3])[0]}


def vote_rule(rng, players):
    voters = players if rng.random() < 0.6 else rng.sample(players, rng.randint(1, len(players)))
    choices = rng.choice([[1], [1, 2], [0, 1, 2, 3, 5, 8], [0.1, 0.25, 0.7, 1.5], [10**20 + 1, 10**20, 3 * 10**19 + 7]])
    weights = {name: rng.choice(choices) for name in voters}
    return {"weights": weights, "quota": rng.choice([f"{rng.randint(20, 90)}%", "50%", 3 * choices[-1]])}


def any_rule(rng, players, depth=2):
    if depth == 0 or rng.random() < 0.5:
        return rng.choice([set_rule, vote_rule])(rng, players)
    cut = rng.randint(1, len(players) - 1) if len(players) > 1 and rng.random() < 0.5 else None
    pools = [players[:cut], players[cut:]]
    return {rng.choice(["all", "any"]): [any_rule(rng, pool, depth - 1) for pool in pools]}


def monotonic_body(rng, rule=any_rule, fewest=5, most=9):
    players = names(rng.randint(fewest, most))
    return {"players": players, "levels": [rule(rng, players) for _ in range(rng.randint(1, 3))]}


def gated_body(rng, fewest=5, most=10):
    """Gates that share one another and their players, some of which occur in one place only."""
    players, gates = names(rng.randint(fewest, most)), {}
    fresh = players[3:]
    for number in range(rng.randint(2, 12)):
        pool = [*players[:3], *({"gate": name} for name in gates), any_rule(rng, players[:4], 0)]
        parts = [fresh.pop() if fresh and rng.random() < 0.4 else rng.choice(pool) for _ in range(rng.randint(1, 4))]
        gates[f"g{number}"] = rng.choice(
            [{"all": parts}, {"any": parts}, {"at_least": (len(parts) + 1) // 2, "of": parts}]
        )
    levels = [{"gate": name} for name in list(gates)[-rng.randint(1, 2) :]]
    return {"players": players, "gates": gates, "levels": levels}


def listed_body(rng):
    players = names(rng.randint(5, 6))
    everything = subsets(players)
    chosen = rng.sample(everything, rng.choice([len(everything), rng.randint(1, len(everything))]))
    classes = [[] for _ in range(rng.choice([2, 3, 6, 60]))]
    for coalition in chosen:
        rng.choice(classes).append(sorted(coalition))
    return {"players": players, "classes": classes, "completion": rng.choice(["none", "none", "last", "monotone"])}


def any_body(rng):
    return listed_body(rng) if rng.random() < 0.6 else rng.choice([monotonic_body, gated_body])(rng, most=7)


randoms = st.integers(0, 2**32).map(random.Random)


def random_changes(rng, players, *, apart=True):
    """Any mix of the four, without a contradiction."""
    free, changes = rng.sample(players, len(players)), {}
    if rng.random() < 0.5:
        changes["groups"] = {"North": [free.pop() for _ in range(rng.randint(1, 3))]}
    for field in ("absent", "present"):
        if rng.random() < 0.4 and len(free) > 2:
            changes[field] = [free.pop()]
    if apart and (not changes or rng.random() < 0.6):
        group = [rng.choice(["North", *changes["groups"]["North"]])] if "groups" in changes else []
        units = [*free, *group, *changes.get("absent", ()), *changes.get("present", ())]
        changes["apart"] = [rng.sample(units, 2) for _ in range(rng.randint(1, 5))]
    return changes or {"absent": [free[0]]}


def tangled_gates(rng, players, gates, negating=0):
    made = {}
    for number in range(gates):
        pool = [*players, *({"gate": name} for name in made)]
        parts = [rng.choice(pool[-rng.choice([3, len(pool)]) :]) for _ in range(rng.randint(2, 4))]
        parts = [{"not": part} if rng.random() < negating else part for part in parts]
        made[f"g{number}"] = rng.choice([{"all": parts}, {"any": parts}, {"any": parts}, {"at_least": 2, "of": parts}])
    return {"players": players, "gates": made, "levels": [{"gate": f"g{gates - 1}"}]}
