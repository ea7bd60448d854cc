"""The check of axioms as a kind of job, and its result."""

from collections.abc import Iterable

import numpy as np

from coalrank import shapes
from coalrank.titles import title
from core import examples
from core.answers.kind import Kind, Sharded
from core.answers.writing import as_levels
from core.axioms.counterexamples import Counterexample
from core.axioms.definitions import AXIOMS
from core.axioms.plan import Check
from core.axioms.search import Findings, merge_shards, search_shard
from core.domains import tables
from core.domains.cells import shards_for
from core.domains.verdicts import BETTER, INCOMPARABLE, TIE, WORSE
from core.model.coalitions import minimal_sets
from core.model.limits import Watch
from core.schemas.axioms import CheckRequestSchema, as_check

_VERDICTS = {
    TIE: "{i} ties with {j}",
    BETTER: "{i} is better than {j}",
    WORSE: "{j} is better than {i}",
    INCOMPARABLE: "{i} cannot be compared with {j}",
}
_ORDINALS = ("first", "second", "third")


def _search(check: Check, shard: int, shards: int, watch: Watch) -> bytes:
    return search_shard(check, shard, shards, watch).to_bytes()


def _result(check: Check, shards: Iterable[bytes]) -> shapes.CheckResult:
    smallest = merge_shards(check, map(Findings.from_bytes, shards))

    def outcome(solution: str, axiom: str) -> shapes.AxiomOutcome:
        if (solution, axiom) not in smallest:
            return {"verdict": "holds" if check.samples is None else "not_found"}
        found = _counterexample(smallest[solution, axiom], solution, axiom, monotonic=check.domain.monotonic)
        return {"verdict": "fails", "counterexample": found}

    return {
        "players": check.domain.players,
        "classes": check.domain.classes,
        "monotonic": check.domain.monotonic,
        "rankings": sum(check.listed.values()),
        "samples": check.samples,
        "seed": None if check.samples is None else check.seed,
        "axioms": list(check.axioms),
        "solutions": {name: {axiom: outcome(name, axiom) for axiom in check.axioms} for name in check.solutions},
    }


def _counterexample(found: Counterexample, solution: str, axiom: str, *, monotonic: bool) -> shapes.Counterexample:
    names = [str(player + 1) for player in range(found.size.players)]
    pairs = [(names[i], names[j]) for i, j in found.pairs]
    return {
        "players": found.size.players,
        "classes": found.size.classes,
        "pair": list(pairs[0]),
        "rankings": [_as_request(table, names, monotonic=monotonic) for table in found.tables],
        "text": _text(found, pairs, solution, axiom),
    }


def _as_request(table: list[int], names: list[str], *, monotonic: bool) -> shapes.Json:
    classes = tables.listed(np.array(table, np.int8))
    if not monotonic:
        return {"players": names, "classes": [level["minimal"] for level in as_levels(classes, names)]}
    # The last class needs no level, unless it is the only one.
    return {"players": names, "levels": as_levels(map(minimal_sets, classes[:-1] or classes), names)}


def _text(found: Counterexample, pairs: list[tuple[str, str]], solution: str, axiom: str) -> str:
    """Say what the axiom demands, how its premise is met, and what the solution did."""
    verdicts = [_VERDICTS[verdict].format(i=i, j=j) for verdict, (i, j) in zip(found.verdicts, pairs, strict=True)]
    if len(verdicts) > 1:
        verdicts = [f"in the {ordinal}, {verdict}" for ordinal, verdict in zip(_ORDINALS, verdicts, strict=False)]
    i, j = pairs[0]
    premise = f"Here i is {i} and j is {j}, and {found.premise}."
    return f"The axiom demands: {AXIOMS[axiom].demands} {premise} But by {title(solution)}, {'; '.join(verdicts)}."


def _with_defaults(check: Check, body: shapes.Json) -> shapes.Json:
    stored = body | check.domain._asdict() | {"solutions": list(check.solutions), "axioms": list(check.axioms)}
    return stored if check.samples is None else stored | {"seed": check.seed}


CHECK = Kind[Check](
    name="check",
    summary="Find whether solutions meet axioms, or a smallest counterexample",
    request=CheckRequestSchema(),
    result=shapes.CheckResult,
    upload=None,
    as_task=lambda request, limits, budget, watch: as_check(request, limits),
    as_stored=_with_defaults,
    is_quick=lambda check, watch: shards_for(check.seconds) == 1,
    work=Sharded(lambda check: shards_for(check.seconds), _search, _result),
    examples=examples.CHECKS,
)
