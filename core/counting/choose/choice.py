"""Finds the methods, picks the cheapest for a rule, and falls back when one gives up."""

import inspect
import math
import pkgutil
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

from core.counting import methods
from core.counting.engines.circuits.circuit import Circuit
from core.counting.engines.circuits.compiled import CompiledMethod
from core.counting.method import Impatient, Method, Tally, Unsuitable
from core.counting.polynomials import TOTALS, Poly, coarsened
from core.counting.simplify.groups import Grouping, TwinOf
from core.model.errors import OutOfReach, Refusal
from core.model.limits import Limits, Watch
from core.model.rules import Rule


def _found_methods() -> list[type[Method]]:
    modules = [import_module(found.name) for found in pkgutil.iter_modules(methods.__path__, f"{methods.__name__}.")]
    classes = (kind for module in modules for _, kind in inspect.getmembers(module, inspect.isclass))
    return [kind for kind in classes if issubclass(kind, Method) and not inspect.isabstract(kind)]


METHODS = _found_methods()
AUTO = "auto"
Done = TypeVar("Done")
# A method that would take this many times a job's limit is not begun.
HOPELESS = 10
ADVICE = (
    "Exact counting is #P-hard, and no approximation is given. Fewer players or sets would help, as would"
    " rounder weights, `all` and `any` in place of a long list of sets, or lex-cel alone without scores."
)
TOTALS_ADVICE = (
    "Lex-cel and most other solutions need the totals over all sizes, which is what failed. L(1) needs only the"
    ' smallest coalitions, so "solutions": ["l1"] without scores may work.'
)


def named(name: str) -> list[type[Method]]:
    """The methods that go by this name; for `auto`, all of them."""
    return [method for method in METHODS if name in (AUTO, method.name)]


@dataclass
class Brief:
    """What all the counting for one ranking shares: the method asked for, the limits, and what has run."""

    method: str
    limits: Limits
    players_counted: Counter[str] = field(default_factory=Counter)
    order: Sequence[int] = ()
    """That of the ranking."""
    twin_of: TwinOf | None = None
    """For a ranking of one rule, whose pieces then have the same twins."""


class RuleCounter:
    """Counts one rule with the best method for each level of detail, and remembers the answers."""

    def __init__(self, players: int, rule: Rule, brief: Brief, watch: Watch, grouping: Grouping | None = None) -> None:
        self.players = players
        self._brief = brief
        memory, grouping = brief.limits.job_memory_bytes, grouping or Grouping(players, rule)
        self._methods = [kind(players, rule, memory, watch, shared_grouping=grouping) for kind in named(brief.method)]
        self._tallies: list[Tally] = []
        self._given_up: dict[str, str] = {}

    def winning(self, sizes: int) -> Poly:
        tally = self._tally(sizes)
        return coarsened(tally.winning, tally.sizes, sizes)

    def containing(self, player: int, sizes: int) -> Poly:
        tally = self._tally(sizes)
        return coarsened(tally.containing(player), tally.sizes, sizes)

    def are_alike(self, first: int, second: int) -> bool:
        """Whether what has been counted so far shows that two players have equal counts at every size."""
        return any(tally.sizes == self.players and tally.are_alike(first, second) for tally in self._tallies)

    def circuit(self, seconds_per_node: float) -> Circuit:
        """Compile the rule by the cheapest method that can, for a caller who will spend so long on each node."""
        self._methods = [method for method in self._methods if isinstance(method, CompiledMethod)]
        return self._by_first_able(TOTALS, lambda method, patience: method.circuit(patience, seconds_per_node))

    def candidates(self, sizes: int, tried: list[str], effort: float = math.inf) -> list[tuple[float, Method]]:
        """The methods that might do, cheapest first. The others' reasons are added to `tried`.

        A method is passed over if its estimate alone takes more than `effort` seconds.
        """
        # Reading a circuit is sure to end, and any other method is a gamble.
        if compiled := [
            method for method in self._methods if isinstance(method, CompiledMethod) and method.is_compiled
        ]:
            return [(compiled[0].estimate(sizes), compiled[0])]
        found: list[tuple[float, Method]] = []
        for method in sorted(self._methods, key=lambda method: method.at_least_seconds()):
            if method.at_least_seconds() > effort:
                break
            if any(other.predictable and seconds < method.at_least_seconds() for seconds, other in found):
                continue
            try:
                seconds = self._estimate(method, sizes)
            except Unsuitable as reason:
                tried.append(f"{method.name} {reason}")
                continue
            if seconds < math.inf or self._brief.method != AUTO:
                found.append((seconds, method))
        return sorted(found, key=lambda candidate: candidate[0])

    def _estimate(self, method: Method, sizes: int) -> float:
        if method.name in self._given_up:
            raise Unsuitable(self._given_up[method.name])
        seconds = method.estimate(sizes)
        is_hopeless = method.is_tight and seconds > HOPELESS * self._brief.limits.job_seconds
        if is_hopeless and self._brief.method == AUTO:
            raise Unsuitable(f"would take about {seconds:,.0f} s")
        return seconds

    def refusal(self, tried: list[str], sizes: int = TOTALS) -> Refusal:
        """What to tell the user when no method is left. `tried` has each method's reason."""
        reasons = "; ".join(dict.fromkeys(tried))
        if self._brief.method != AUTO:
            return Refusal(f"The method {reasons}. Leave out `method`, and one is chosen for you.", "method")
        return OutOfReach(
            f"No method can count a rule that binds {self.players:,} players together within"
            f" COALRANK_JOB_MEMORY_BYTES and COALRANK_JOB_SECONDS: {reasons}. {_advice(sizes)}",
            "levels",
        )

    def _tally(self, sizes: int) -> Tally:
        sizes = min(sizes, self.players)
        for tally in self._tallies:
            if tally.covers(sizes, self.players):
                return tally
        tally = self._by_first_able(sizes, lambda method, patience: method.count(sizes, patience))
        self._tallies.append(replace(tally, containing=cache(tally.containing)))
        return self._tallies[-1]

    def _by_first_able(self, sizes: int, work: Callable[[Any, float], Done]) -> Done:
        """`work` is given each method in turn, with the seconds that the next would take."""
        tried: list[str] = []
        candidates = self.candidates(sizes, tried)
        while candidates:
            _, method = candidates.pop(0)
            try:
                done = work(method, candidates[0][0] if candidates else math.inf)
            except Impatient:
                candidates.append((math.inf, method))
            except Unsuitable as reason:
                tried.append(f"{method.name} {reason}")
                self._given_up[method.name] = str(reason)
            except Exception as stop:
                tried.append(f"{method.name} was still counting")
                stop.add_note(f"Tried: {'; '.join(dict.fromkeys(tried))}. {_advice(sizes)}")
                raise
            else:
                self._brief.players_counted[method.name] += self.players
                return done
        raise self.refusal(tried, sizes)


def _advice(sizes: int) -> str:
    return f"{TOTALS_ADVICE} {ADVICE}" if sizes == TOTALS else ADVICE
