"""Ranks from a function that gives a coalition's value, which may be costly to call."""

import json
import math
import os
import random
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from decimal import Decimal
from itertools import chain, combinations, takewhile
from typing import Any

from coalrank.bodies import as_json
from coalrank.checkpoints import Checkpoint
from coalrank.errors import Refused
from coalrank.parallel import outcomes, workers_for
from coalrank.progress import Progress
from coalrank.shapes import Json
from coalrank.sources import entry
from coalrank.text import first_few

Names = tuple[str, ...]

MOST_PLAYERS = 20
# Two pairs are the fewest rows that least squares can fit.
FEWEST_DRAWS = 4
_CHANGES = ("groups", "absent", "present")


class Evaluator:
    """`ask` answers a request. `values` holds every value that is known, as the function gave it."""

    def __init__(
        self,
        function: Callable[[frozenset[Any]], Any],
        ask: Callable[[Json], Json],
        /,
        players: Iterable[Any] = (),
        monotonic: bool = False,
        max_evaluations: int | None = None,
        seed: int = 0,
        n_jobs: int | None = None,
        checkpoint: str | os.PathLike[str] | None = None,
        empty: Any = None,
        **fields: Any,
    ) -> None:
        given = [] if isinstance(players, str | int) else list(players)
        self._players = {str(player): player for player in given}
        if not given or len(self._players) < len(given):
            raise Refused("A function needs `players`: a list that names each player once.")
        self._function, self._ask, self._fields, self._monotonic = function, ask, fields, monotonic
        self._most = math.inf if max_evaluations is None else max_evaluations
        self._seed, self._workers = seed, workers_for(n_jobs)
        self._may_lack = monotonic
        self._checkpoint = None if checkpoint is None else Checkpoint(checkpoint, self._players)
        # None stands for NaN, whose coalition is left out.
        self._numbers: dict[frozenset[str], Any] = {}
        self.values: dict[frozenset[Any], Any] = {}
        for names, number in self._checkpoint.known.items() if self._checkpoint else ():
            self._numbers[names] = number
            self.values[self._coalition(names)] = _as_returned(number)
        if empty is not None:
            self._keep((), empty)

    def result(self) -> Json:
        """Call the function as often as it takes. Whatever is raised on the way has the `evaluations` so far."""
        try:
            return self._follow_next() if self._monotonic else self._follow_plan()
        except BaseException as error:
            # Each value may have taken hours. An exception that takes no attributes must still get out.
            with suppress(AttributeError):
                error.evaluations = self.values  # type: ignore[attr-defined]
            raise

    def _follow_plan(self) -> Json:
        is_sampled = self._most < math.inf and "least_squares" in (self._fields.get("solutions") or ())
        plan = self._sample() if is_sampled else self._everything()
        self._rehearse()
        for names in filter(self._gave_nan, plan):
            self._check_may_lack(names)
        with Progress("Evaluating") as progress:
            self._evaluate(plan, progress.report)
        return self._answer(plan)

    def _everything(self) -> list[Names]:
        total = 2 ** len(self._players)
        most = min(self._most + (frozenset() in self._numbers), 2**MOST_PLAYERS)
        if total > most:
            raise Refused(
                f"{len(self._players)} players have {Decimal(total):,} coalitions, and the function may be called"
                f' {min(self._most, most):,} times. For an estimate from a sample, pass solutions=["least_squares"]'
                " and max_evaluations. Or, if no player ever makes a coalition worse, pass monotonic=True, which needs"
                " far fewer calls and says what is certain so far."
            )
        return list(_subsets(list(self._players)))

    def _sample(self) -> list[Names]:
        """Each player has an even chance, and each coalition comes with its complement. None is empty."""
        names, count = list(self._players), len(self._players)
        if self._most >= 2**count - 1:
            return [coalition for coalition in _subsets(names) if coalition or frozenset() in self._numbers]
        if self._most < FEWEST_DRAWS:
            raise Refused(f"An estimate needs at least {FEWEST_DRAWS} values. Raise max_evaluations.")
        rng, everyone = random.Random(self._seed), 2**count - 1
        masks: dict[int, None] = {}
        while len(masks) + 2 <= self._most:
            if 0 < (mask := rng.getrandbits(count)) < everyone:
                masks |= {mask: None, everyone ^ mask: None}
        return [tuple(name for place, name in enumerate(names) if mask >> place & 1) for mask in masks]

    def _rehearse(self, *, lacks_one: bool = False) -> None:
        """Ask about a few players with made-up values, so that a mistake is refused before hours of calls."""
        fields = {name: value for name, value in self._fields.items() if name not in _CHANGES}
        named = [json.loads(as_json(fields.get(key))) for key in ("pair", "scores")]
        wanted = [str(name) for names in named if isinstance(names, list) for name in names]
        known = [*self._players, *map(str, self._fields.get("groups") or ())]
        names = list(dict.fromkeys([*filter(known.__contains__, wanted), *known[: 3 if lacks_one else 2]]))
        values = [entry(coalition, len(coalition)) for coalition in _subsets(names)]
        self._ask({"players": names, "values": values[:-1] if lacks_one else values, **fields})

    def _check_may_lack(self, names: Names) -> None:
        """Refuse a NaN if what was asked for needs the value of every coalition."""
        if self._may_lack:
            return
        try:
            self._rehearse(lacks_one=True)
        except Refused as refusal:
            advice = "Make it give a number there" + ("" if names else ", or pass `empty`")
            problem = f"The function gave nan for {_spelled(names)}, and what you asked for needs every value."
            raise Refused(f"{problem} {advice}; or ask for a solution such as lexcel or least_squares.") from refusal
        self._may_lack = True

    def _gave_nan(self, names: Iterable[str]) -> bool:
        return self._numbers.get(frozenset(names), 0) is None

    def _follow_next(self) -> Json:
        if changes := [name for name in _CHANGES if self._fields.get(name)]:
            raise Refused(f"`{changes[0]}` does not go with monotonic=True. Make that change in the function itself.")
        with Progress("Evaluating", lambda: f"{len(self.values):,} coalitions so far") as progress:
            while True:
                result = self._answer(map(tuple, self._numbers), completion="open")
                room = min(self._workers, self._most - len(self.values))
                wanted = [tuple(names) for names in result["next"] if not self._gave_nan(names)]
                if not wanted or room < 1:
                    return result
                progress.report(max(_share_settled(result), len(self.values) / self._most))
                self._evaluate(wanted[: int(room)], lambda done: None)

    def _answer(self, coalitions: Iterable[Names], **more: Any) -> Json:
        numbers = {tuple(sorted(names)): self._numbers[frozenset(names)] for names in coalitions}
        values = [entry(names, number) for names, number in numbers.items() if number is not None]
        left_out = [_spelled(names) for names, number in numbers.items() if number is None]
        if left_out and not values and not self._monotonic:
            raise Refused("The function gave nan for every coalition. It must give a finite number, or several.")
        result = self._ask({"players": list(self._players), "values": values, **self._fields, **more})
        if left_out:
            which = "That coalition is" if len(left_out) == 1 else "Those coalitions are"
            result["warnings"].append(f"The function gave nan for {first_few(left_out, 3)}. {which} left out.")
        return result

    def _evaluate(self, plan: Sequence[Names], report: Callable[[float], None]) -> None:
        """All of the plan that is not known yet. After a fault, the calls that are under way are still kept."""
        unknown = [names for names in plan if frozenset(names) not in self._numbers]
        faults: list[Exception] = []
        calls = ((names, self._coalition(names)) for names in takewhile(lambda names: not faults, unknown))
        for done, (names, value, error) in enumerate(outcomes(self._function, calls, self._workers), 1):
            report(1 - (len(unknown) - done) / len(plan))
            if error is not None:
                faults.append(error if names else _no_empty_value(error))
                continue
            try:
                self._keep(names, value)
                if self._gave_nan(names):
                    self._check_may_lack(names)
            except Refused as refusal:
                faults.append(refusal)
        if faults:
            raise faults[0]

    def _keep(self, names: Names, value: Any) -> None:
        self.values[self._coalition(names)] = value
        number = _as_number(value)
        if number is None:
            advice = "It must give a finite number, or several" + ("." if names else ", or you can pass `empty`.")
            raise Refused(f"The function gave {value!r:.80} for {_spelled(names)}. {advice}")
        if number != number:
            number = None
        if self._checkpoint and frozenset(names) not in self._numbers:
            self._checkpoint.add(entry(names, number))
        self._numbers[frozenset(names)] = number

    def _coalition(self, names: Iterable[str]) -> frozenset[Any]:
        return frozenset(map(self._players.__getitem__, names))


def _spelled(names: Names) -> str:
    return f"{{{', '.join(names)}}}"


def _as_returned(number: Decimal | int | None) -> float:
    """Turn a checkpoint's value back into what a function would return."""
    if number is None:
        return math.nan
    return float(number) if isinstance(number, Decimal) else number


def _no_empty_value(error: Exception) -> Refused:
    refusal = Refused(f"The function raised {error!r:.200} for the empty coalition. Give its value as `empty`.")
    refusal.__cause__ = error
    return refusal


def _as_number(value: Any) -> Any:
    """Give a finite number or NaN as it is, and of several their mean. None is for anything else."""
    value = value.tolist() if hasattr(value, "tolist") else value
    if isinstance(value, list | tuple):
        numbers = list(map(_as_number, value))
        return math.fsum(numbers) / len(numbers) if numbers and None not in numbers else None
    if not hasattr(value, "as_integer_ratio") or abs(value) == math.inf:
        return None
    return int(value) if isinstance(value, bool) else value


def _subsets(names: list[str]) -> Iterable[Names]:
    return chain.from_iterable(combinations(names, size) for size in range(len(names) + 1))


def _share_settled(result: Json) -> float:
    uncertain = [outcome["certain"] for outcome in result["solutions"].values() if "certain" in outcome]
    ranges = [ends for certain in uncertain for ends in certain["ranks"].values()]
    return sum(best == worst for best, worst in ranges) / max(len(ranges), 1)
