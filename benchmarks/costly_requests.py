"""Random JSON requests of under 100 kB that mix all the options, and are as hard on the API as chance can make them."""

import json
import random
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

from coalrank.shapes import Json
from core import counting
from core.formats import exact_json
from core.formats.packed import list_form
from core.kernels.codes import CODES
from core.model.flat import NamedSets
from core.simulation import SAMPLERS
from core.solutions import SOLUTIONS

MOST_BYTES = 100_000


class _TooLarge(Exception):
    """A request has so many names and rules that it is not worth drawing to its end."""


def random_requests(seed: int, count: int) -> Iterator[tuple[str, bytes]]:
    """Draw requests, each with its kind."""
    for number in range(count):
        yield random_request(f"{seed} {number}")


def random_request(seed: str) -> tuple[str, bytes]:
    """Draw one. It is made smaller until it fits, so that many end up near the bound."""
    scale = 1.0
    while True:
        try:
            kind, body = _Draw(random.Random(seed), scale).request()
        except _TooLarge:
            scale /= 3
            continue
        text = exact_json.dumps(body).encode()
        if len(text) < MOST_BYTES:
            return kind, text
        scale *= 0.95 * MOST_BYTES / len(text)


def known_requests() -> dict[str, Json]:
    """Give rankings that are known to be costly to prepare, by name."""
    rng, players = random.Random(1), [f"p{number}" for number in range(14)]
    shared = {
        "any": [{"all": rng.sample(players, 4)} for _ in range(60)] + [_vote(rng, players, 99) for _ in range(40)]
    }
    levels = [{"all": [{"gate": "shared"}, players[number % 14], players[number // 14]]} for number in range(42)]
    pairs = [[players[number], players[(number * 5 + 3) % 14]] for number in range(13)]
    many = [f"p{number}" for number in range(60)]
    negated = {"all": [{"any": [{"all": rng.sample(many, 3)} for _ in range(40)]}, {"not": "p0"}]}
    return {
        "13 pairs apart under 42 levels that share a gate": {
            "gates": {"shared": shared},
            "levels": levels,
            "apart": pairs,
        },
        "A negation under 20 levels": {
            "gates": {"shared": negated},
            "levels": [{"all": [{"gate": "shared"}, name]} for name in many[1:21]],
            "completion": "monotone",
        },
    }


def _vote(rng: random.Random, voters: list[str], heaviest: int) -> Json:
    return {"weights": {name: rng.randint(1, heaviest) for name in voters}, "quota": f"{rng.randint(1, 99)}%"}


class _Draw:
    """One request. `scale` shrinks all of its lengths."""

    def __init__(self, rng: random.Random, scale: float) -> None:
        self._rng, self._scale = rng, scale
        count = rng.choice([3, 8, 12, 14, 18, 20, 24, 38, 64, *(self._length(most) for most in (250, 1000, 5000))])
        padding = "x" * rng.choice([0, 0, 0, 0, self._length(900)])
        self._players = [f"{padding}{number:x}" for number in range(max(count, 2))]
        self._digits = rng.choice([1, 2, 2, 6, 18, 390])
        self._gates: Json = {}
        self._parts_left = MOST_BYTES
        self._negates = rng.random() < 0.2

    def request(self) -> tuple[str, Json]:
        if self._rng.random() < 0.08:
            return ("simulation", self._simulation()) if self._rng.random() < 0.7 else ("check", self._check())
        forms = [self._levels, self._levels, self._levels, self._values, self._packed, self._classes, self._notation]
        body = self._rng.choice(forms)()
        body |= self._options(is_rules="levels" in body, has_values="values" in body or "packed" in body)
        if self._rng.random() < 0.03:
            return "batch", {"defaults": body, "requests": [{}] * self._length(30_000)}
        return ("comparison", body | {"pair": self._some(2, 2)}) if self._rng.random() < 0.2 else ("ranking", body)

    def _length(self, most: int) -> int:
        """Draw a length, which is as often near the most as it is tiny."""
        return max(int(most ** self._rng.choice([0, self._rng.random(), 1]) * self._scale), 1)

    def _some(self, fewest: int, most: int) -> list[str]:
        count = min(self._rng.randint(fewest, most), len(self._players))
        self._spend(count)
        return self._rng.sample(self._players, count)

    def _spend(self, parts: int) -> None:
        self._parts_left -= parts
        if self._parts_left < 0:
            raise _TooLarge

    def _number(self) -> Decimal:
        exponent = self._rng.randint(-390, 390) if self._digits == 18 else 0
        return Decimal(self._rng.randint(1, 9 if exponent else 10**self._digits)).scaleb(exponent)

    def _sets(self, most: int) -> list[list[str]]:
        largest = self._rng.choice([1, 2, 4, 10, self._length(1000)])
        distinct = {
            frozenset(members): members for members in (self._some(1, largest) for _ in range(self._length(most)))
        }
        return list(distinct.values())

    def _levels(self) -> Json:
        for number in range(self._length(1500) - 1):
            self._gates[f"g{number}"] = self._rule(depth=1, size=4)
        size = self._rng.choice([3, 30, 3000])
        levels = [self._rule(self._rng.randint(0, 2), size) for _ in range(self._length(6000 // size))]
        return {"levels": levels, "gates": self._gates, **({"completion": "monotone"} if self._negates else {})}

    def _rule(self, depth: int, size: int) -> Any:
        rng = self._rng
        self._spend(3)
        if self._negates and rng.random() < 0.1:
            return {"not": self._rule(depth, size)}
        if depth:
            parts = [self._rule(depth - 1, max(size // 10, 2)) for _ in range(1 + self._length(size))]
            return rng.choice([{"all": parts}, {"any": parts}, {"at_least": len(parts) // 2, "of": parts}])
        if self._gates and rng.random() < 0.6:
            return {"gate": f"g{len(self._gates) - 1 - int(len(self._gates) * rng.random() ** 6)}"}
        leaves: list[Callable[[], Any]] = [
            lambda: rng.choice(self._players),
            lambda: {"minimal": self._sets(size)},
            lambda: {"weights": {name: self._number() for name in self._some(size, size)}, "quota": "60%"},
            lambda: {"formula": " or ".join(f"({' & '.join(map(json.dumps, sets))})" for sets in self._sets(size))},
        ]
        return rng.choice(leaves)()

    def _values(self) -> Json:
        is_monotonic = self._rng.random() < 0.5
        sets = self._sets(4000)
        return {"values": [{"coalition": one, "value": len(one) if is_monotonic else self._number()} for one in sets]}

    def _packed(self) -> Json:
        sets = self._sets(15_000)
        return list_form(NamedSets.of(sets), {"value": [str(self._number()) for _ in sets]})

    def _classes(self) -> Json:
        sets, width = sorted(self._sets(12_000), key=len, reverse=True), self._rng.choice([1, 100])
        return {"classes": [sets[start : start + width] for start in range(0, len(sets), width)]}

    def _notation(self) -> Json:
        self._players = [
            chr(0x4E00 + number) if number > 25 else chr(97 + number) for number in range(len(self._players))
        ]
        return {"notation": self._rng.choice(">~").join(map("".join, self._sets(20_000)))}

    def _options(self, *, is_rules: bool, has_values: bool) -> Json:
        rng = self._rng
        options: dict[str, Callable[[], Any]] = {
            "solutions": lambda: rng.sample(list(SOLUTIONS), rng.choice([1, 2, 5])),
            "scores": lambda: rng.choice([True, self._some(1, 3)]),
            "method": lambda: rng.choice([*counting.METHOD_NAMES, counting.WITNESSES, counting.DIFFERENCE]),
            "groups": lambda: {f"group {name}": [name] for name in self._some(1, self._length(500))},
            "absent": lambda: self._some(1, 2),
            "present": lambda: self._some(1, 2),
            "describe": lambda: rng.choice([True, 10_000]),
            "labels": lambda: dict.fromkeys(self._some(1, 9), "a label"),
            **dict.fromkeys(("before", "explain", "minimal"), lambda: True),
        }
        if is_rules:
            options["apart"] = lambda: [self._some(2, 2) for _ in range(self._length(3000))]
            options["chances"] = lambda: dict.fromkeys(self._players, Decimal("1e-300"))
            options["subject"] = lambda: rng.choice(["vote", "fault_tree"])
        else:
            options["completion"] = lambda: rng.choice(["last", "monotone", "open"])
        if has_values:
            options["error"] = options["penalty"] = self._number
            options["decimals"] = lambda: rng.randint(-30, 30)
            options["repeats"] = lambda: rng.choice(["merge", "mean", "sum"])
            options["higher_is_better"] = lambda: False
        often = {"completion": 0.6, "apart": 0.4, "method": 0.3, "chances": 0.05, "penalty": 0.03}
        chosen = {name: draw() for name, draw in options.items() if rng.random() < often.get(name, 0.15)}
        is_misspelt = rng.random() < 0.03
        return chosen | ({"players": self._players[is_misspelt:]} if len(self._players) < 1000 else {})

    def _check(self) -> Json:
        rng = self._rng
        body = {"players": rng.randint(2, 10), "classes": self._length(64), "monotonic": rng.random() < 0.6}
        samples = {"samples": 10 ** rng.randint(0, 9)} if rng.random() < 0.4 else {}
        return body | samples | {"solutions": rng.choices(list(CODES), k=self._length(5000))}

    def _simulation(self) -> Json:
        rng, players = self._rng, self._rng.randint(2, 12)
        orders = [name for name, solution in SOLUTIONS.items() if solution.is_order and solution.about.reads_counts]
        body = {"players": players, "sampler": rng.choice(list(SAMPLERS)), "samples": 10 ** rng.randint(0, 9)}
        if rng.random() < 0.6:
            body |= {"solutions": rng.sample(orders, 2), "monotonic": rng.random() < 0.7}
        if rng.random() < 0.4:
            return body | {"step": rng.choice([1, 2, 10, 100])}
        classes = rng.randint(1, 7)
        cells = [
            [rng.randint(0, 2**players // classes) for _ in range(classes)]
            for _ in range(self._length(rng.choice([600, 5000, 20_000])))
        ]
        return body | {"cells": cells}
