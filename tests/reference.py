"""The slow judge: every coalition written out, and every solution straight from its definition.

It shares no code with the product. A ranking here is a list of classes, each a list of frozensets.
"""

from fractions import Fraction
from itertools import accumulate, combinations


def subsets(players):
    return [frozenset(members) for size in range(len(players) + 1) for members in combinations(players, size)]


def meets(coalition, rule, gates=None):
    if isinstance(rule, str):
        return rule in coalition
    if "gate" in rule:
        return meets(coalition, gates[rule["gate"]], gates)
    if "not" in rule:
        return not meets(coalition, rule["not"], gates)
    if "of" in rule:
        return sum(meets(coalition, part, gates) for part in rule["of"]) >= rule["at_least"]
    if "minimal" in rule:
        return any(set(members) <= coalition for members in rule["minimal"])
    if "weights" in rule:
        weights = {name: Fraction(str(weight)) for name, weight in rule["weights"].items()}
        quota = str(rule["quota"])
        needed = sum(weights.values()) * Fraction(quota[:-1]) / 100 if quota.endswith("%") else Fraction(quota)
        return sum(weights.get(name, 0) for name in coalition) >= needed
    return (all if "all" in rule else any)(meets(coalition, part, gates) for part in rule.get("all") or rule["any"])


def classes_of(body):
    """For a body with `players`, and `levels`, `classes` or `values`."""
    if "values" in body:
        ties = {}
        for entry in sorted(
            body["values"], key=lambda entry: entry["value"], reverse=body.get("higher_is_better", True)
        ):
            ties.setdefault(entry["value"], []).append(entry["coalition"])
        body = {**body, "classes": list(ties.values())}
    everything = subsets(body["players"])
    if "classes" in body and body.get("completion") != "monotone":
        classes = [[frozenset(members) for members in tie] for tie in body["classes"]]
        listed = {coalition for tie in classes for coalition in tie}
        if body.get("completion") == "last":
            classes.append([coalition for coalition in everything if coalition not in listed])
    else:
        levels = body.get("levels") or [{"minimal": tie} for tie in body["classes"]]
        classes = [[] for _ in range(len(levels) + 1)]
        for coalition in everything:
            classes[next((k for k, rule in enumerate(levels) if meets(coalition, rule, body.get("gates"))), -1)].append(
                coalition
            )
    return [tie for tie in classes if tie]


def minimal(family):
    return {coalition for coalition in family if not any(other < coalition for other in family)}


def upward_closed_sets(players):
    """All of them, as frozensets of coalitions."""
    found = [frozenset()]
    for coalition in reversed(subsets(players)):
        above = {coalition | {player} for player in players} - {coalition}
        found += [upset | {coalition} for upset in found if above <= upset]
    return found


class Reference:
    def __init__(self, players, classes):
        self.players, self.classes = list(players), classes
        self.place = {coalition: k for k, tie in enumerate(classes) for coalition in tie}
        sizes = range(1, len(self.players) + 1)
        self.table = {
            i: [[sum(i in s and len(s) == r for s in tie) for r in sizes] for tie in classes] for i in players
        }
        self.totals = {i: [sum(row) for row in self.table[i]] for i in players}

    @classmethod
    def of(cls, body):
        return cls(body["players"], classes_of(body))

    def is_monotonic(self):
        return all(self.place[t] <= self.place[s] for s in self.place for t in self.place if s < t)

    def better(self, s, t):
        return s in self.place and t in self.place and self.place[s] < self.place[t]

    def d(self, i, j):
        return sum(self.better(s | {i}, s | {j}) for s in subsets([p for p in self.players if p not in (i, j)]))

    def key(self, solution, i):
        """Greater is better."""
        table, totals = self.table[i], self.totals[i]
        own = self.place.get(frozenset([i]), len(self.classes))
        sizes, rivals = range(1, len(self.players)), [j for j in self.players if j != i]
        definitions = {
            "lexcel": lambda: totals,
            "l1": lambda: table,
            "dual_lexcel": lambda: [-total for total in reversed(totals)],
            "l2": lambda: list(zip(totals, table, strict=True)),
            "lp": lambda: (-own, [sum(table[k][r] for k in range(own)) for r in sizes]),
            "lp_star": lambda: (-own, [[table[k][r] for k in range(own)] for r in sizes]),
            "ordinal_banzhaf": lambda: sum(self.better(s | {i}, s) - self.better(s, s | {i}) for s in subsets(rivals)),
            "copeland": lambda: sum((self.d(i, j) > self.d(j, i)) - (self.d(i, j) < self.d(j, i)) for j in rivals),
            "kramer_simpson": lambda: -max((self.d(j, i) for j in rivals), default=0),
        }
        return definitions[solution]()

    def order(self, solution):
        keys = {i: self.key(solution, i) for i in self.players}
        best_first = sorted(self.players, key=keys.get, reverse=True)
        ties = [[j for j in self.players if keys[j] == keys[i]] for i in best_first]
        return [tie for place, tie in enumerate(ties) if tie not in ties[:place]]

    def at_least(self, solution, i, j):
        if solution == "cp_majority":
            return self.d(i, j) >= self.d(j, i)
        if solution == "dominance":
            return not any(self.better(s | {j}, s | {i}) for s in subsets([p for p in self.players if p not in (i, j)]))
        if solution == "cumulative_dominance":
            return all(a >= b for a, b in zip(accumulate(self.totals[i]), accumulate(self.totals[j]), strict=True))
        return self.key(solution, i) >= self.key(solution, j)

    def verdicts(self, i, j):
        """What a comparison under lex-cel and L(1) should say."""
        lexcel = [
            ({"class": k + 1}, a - b) for k, (a, b) in enumerate(zip(self.totals[i], self.totals[j], strict=True))
        ]
        l1 = [
            ({"class": k + 1, "size": r + 1}, self.table[i][k][r] - self.table[j][k][r])
            for k in range(len(self.classes))
            for r in range(len(self.players))
        ]

        def first(entries):
            for place, difference in entries:
                if difference:
                    return {"winner": i if difference > 0 else j, **place, "difference": str(difference)}
            return dict.fromkeys(["winner", *entries[0][0], "difference"])

        return {"lexcel": first(lexcel), "l1": first(l1)}

    def disagreements(self):
        """Tie breaks and inversions."""

        def lead(scores, i, j):
            return (scores[i] > scores[j]) - (scores[i] < scores[j])

        leads = [(lead(self.totals, i, j), lead(self.table, i, j)) for i, j in combinations(self.players, 2)]
        return sum(a == 0 != b for a, b in leads), sum(a * b < 0 for a, b in leads)


def digits(score):
    return [digits(part) for part in score] if isinstance(score, list) else str(score)


def assert_scores_and_orders(result, reference):
    assert result["classes"] == len(reference.classes)
    for solution, scores in (("lexcel", reference.totals), ("l1", reference.table)):
        assert result["solutions"][solution]["order"] == reference.order(solution)
        assert result["solutions"][solution]["scores"] == {name: digits(score) for name, score in scores.items()}


def level_of(coalition, body):
    """The first level that the coalition meets, or the number of levels."""
    met = (k for k, rule in enumerate(body["levels"]) if meets(coalition, rule, body.get("gates")))
    return next(met, len(body["levels"]))


def completed_level_of(coalition, body):
    """With negation, a set counts if some subset of it does that holds everyone who is present."""
    groups = body.get("groups", {})
    present = {member for name in body.get("present", ()) for member in groups.get(name, [name])}
    return min(level_of(part | present, body) for part in subsets(coalition - present))


def changed(body, place):
    """The players after a body's changes, and the place of each of their coalitions that has one.

    `place` is given a coalition of the players before. Less is better, and None is for no place.
    """
    groups, present = body.get("groups", {}), frozenset(body.get("present", ()))
    unit = {name: name for name in body["players"]} | {name: group for group in groups for name in groups[group]}
    players = [name for name in dict.fromkeys(unit.values()) if name not in {*present, *body.get("absent", ())}]
    pairs = [{unit.get(name, name) for name in pair} for pair in body.get("apart", ())]

    def plain(coalition):
        return place(present | {name for name in unit if unit[name] in coalition})

    def best_part(coalition):
        return min(plain(part) for part in subsets(coalition) if not any(pair <= part | present for pair in pairs))

    places = {coalition: best_part(coalition) if pairs else plain(coalition) for coalition in subsets(players)}
    return players, {coalition: number for coalition, number in places.items() if number is not None}


def reference_of(players, places):
    return Reference(players, [[s for s in places if places[s] == number] for number in sorted(set(places.values()))])
