"""A request written out coalition by coalition, to check what is said of it. It shares no code with the product."""

import math
from decimal import Decimal
from fractions import Fraction

from tests.reference import classes_of, meets, minimal, reference_of, subsets


def needed(vote):
    """The least weight that wins, and the total. Weights are whole wherever the quota is a word."""
    total, quota = sum(Fraction(str(weight)) for weight in vote["weights"].values()), str(vote["quota"])
    if quota == "majority":
        return total // 2 + 1, total
    if quota.endswith("%") or "/" in quota:
        share = Fraction(quota.removesuffix("%")) / (100 if quota.endswith("%") else 1)
        step = math.lcm(*(Fraction(str(weight)).denominator for weight in vote["weights"].values()))
        return Fraction(math.ceil(total * share * step), step), total
    return Fraction(quota), total


class World:
    """Its sets are of the players who are ranked. Those who are present are in none of them, and count in all."""

    def __init__(self, body):
        self.body, self.is_rule = body, "levels" in body
        groups = body.get("groups", {})
        self._unit = {name: name for name in (*body["players"], *groups)}
        self._unit |= {name: group for group in groups for name in groups[group]}
        self.present, absent = (set(map(self._unit.get, body.get(field, ()))) for field in ("present", "absent"))
        units = dict.fromkeys(map(self._unit.get, body["players"]))
        self.players = [unit for unit in units if unit not in self.present | absent]
        self._pairs = [set(map(self._unit.get, pair)) for pair in body.get("apart", ())]
        self.is_changed = any(body.get(field) for field in ("groups", "absent", "present", "apart"))
        self.sets = subsets(self.players)

        self.written = self._written()
        given = self._levels_given() if self.is_rule else self._classes_given()
        self.own_level = {s: given[self.members(s)] for s in self.sets if self.members(s) in given}
        self.level = dict(self.own_level)
        if self._pairs:
            self.level = {s: min(self.own_level[p] for p in subsets(s) if self.is_allowed(p)) for s in self.sets}
        self.reference = reference_of(self.players, self.level)
        self.classes = self.reference.classes

    def members(self, coalition):
        """The players as given."""
        return frozenset(name for name in self.body["players"] if self._unit[name] in coalition | self.present)

    def is_allowed(self, coalition):
        return not any(pair <= coalition | self.present for pair in self._pairs)

    def opponents_fit(self, coalition):
        """Whether any other side of its entry splits no group, and has nobody who is absent."""
        sides = [(set(entry["coalition"]), set(entry.get("against", ()))) for entry in self.body["values"]]
        others = [pair[1 - side] for pair in sides for side in (0, 1) if pair[side] == self.members(coalition)]
        whole = [self.members(s) - self.members(frozenset()) for s in self.sets]
        return not others or any(other in whole for other in others)

    def reaches(self, coalition, level):
        """Whether it does by itself, whoever is apart. `level` counts from 0, and None is for any."""
        if not self.is_rule:
            return self.reference.place[coalition] <= (level or 0)
        return self.own_level[coalition] <= (len(self.body["levels"]) - 1 if level is None else level)

    def winners(self, level=None, *, only_allowed):
        return [s for s in self.sets if self.reaches(s, level) and (self.is_allowed(s) or not only_allowed)]

    def minimal(self, level=None, *, only_allowed):
        return minimal(self.winners(level, only_allowed=only_allowed))

    def value_of(self, tie):
        """A class has the best value of the listed coalitions within any of its own."""
        if self.body.get("completion") in ("monotone", "open"):
            values = [value for listed, value in self.written.items() if listed <= self.members(tie[0])]
            return (max if self.body.get("higher_is_better", True) else min)(values)
        return self.written[self.members(tie[0])]

    def weight(self, names, level):
        weights = self.body["levels"][level]["weights"]
        members = [name for name in self.body["players"] if self._unit[name] in set(map(self._unit.get, names))]
        return sum(Fraction(str(weights.get(name, 0))) for name in members)

    def chance(self):
        """That the rule is met: as it is written, unless some are apart."""
        level = self.level if self._pairs else {s: self.level_as_written[self.members(s)] for s in self.sets}
        coalitions = [s for s in self.sets if not level[s]]
        chances = {name: Fraction(self.body["chances"][name]) for name in self.players}
        return sum(math.prod(chances[p] if p in s else 1 - chances[p] for p in self.players) for s in coalitions)

    def _written(self):
        """The listed coalitions, with any values."""
        if "values" not in self.body:
            return dict.fromkeys(frozenset(members) for tie in self.body.get("classes", ()) for members in tie)
        step = Decimal(1).scaleb(-self.body.get("decimals", 9))
        return {
            frozenset(entry[side]): sign * Decimal(entry["value"]).quantize(step)
            for entry in self.body["values"]
            for side, sign in (("coalition", 1), ("against", -1))
            if side in entry
        }

    def _classes_given(self):
        body = dict(self.body)
        if "values" in body:
            body["values"] = [{"coalition": members, "value": value} for members, value in self.written.items()]
        if body.get("completion") == "open":
            body["completion"] = "monotone"
        return {coalition: number for number, tie in enumerate(classes_of(body)) for coalition in tie}

    def _levels_given(self):
        """With negation, a set counts if a subset of it does that holds everyone who is present."""
        levels = [
            {**rule, "quota": needed(rule)[0]} if isinstance(rule, dict) and "weights" in rule else rule
            for rule in self.body["levels"]
        ]
        found, present = {}, self.members(frozenset())
        self.level_as_written = {}
        for coalition in subsets(self.body["players"]):
            met = (number for number, rule in enumerate(levels) if meets(coalition, rule, self.body.get("gates")))
            self.level_as_written[coalition] = own = next(met, len(levels))
            found[coalition] = min([own, *(found[coalition - {name}] for name in coalition - present)])
        return found
