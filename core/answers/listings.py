"""The rankings that `coalrank.rankings` yields, and the verdicts on them. A table is one ranking, as bytes."""

from collections.abc import Iterator

import numpy as np

from coalrank.shapes import Json
from core.domains.domain import MOST_PLAYERS_LISTED
from core.domains.tables import as_bytes, from_bytes
from core.domains.verdicts import verdicts_of
from core.model.errors import Refusal
from core.model.limits import unwatched
from core.schemas.axioms import CheckRequestSchema, DomainSchema, as_domain, solutions_of
from core.schemas.loading import load
from core.solutions import SOLUTIONS

_DOMAIN, _CHECK = DomainSchema(), CheckRequestSchema()


def tables_of(body: Json) -> Iterator[list[bytes]]:
    """Yield, in pages, the rankings of exactly so many players: all of them, or so many `samples`."""
    request = load(_DOMAIN, body)
    domain = as_domain(request)
    sizes = domain.sizes_of(domain.players)
    if "samples" in request:
        random, step = np.random.default_rng(request.get("seed")), sizes[-1].batch
        # The one ranking of one class is drawn only if there is no other.
        classes = [size.classes for size in sizes[1:] or sizes]
        for first in range(0, request["samples"], step):
            yield as_bytes(domain.drawn(domain.players, classes, min(step, request["samples"] - first), random))
        return
    if domain.monotonic and domain.players > MOST_PLAYERS_LISTED:
        problem = f"Monotonic rankings can be gone through for at most {MOST_PLAYERS_LISTED} players."
        raise Refusal(f"{problem} Give `samples` to draw some at random.", "players")
    for size in sizes:
        yield from map(as_bytes, domain.listed(size))


def verdicts_on(solution: str, tables: list[bytes]) -> tuple[bool, list[bytes]]:
    """Say whether a solution is an order, and give for each table its verdicts on players i and j, by i and then j."""
    [name] = solutions_of(load(_CHECK, {"solutions": [solution]}))
    [verdicts] = verdicts_of([name], from_bytes(tables), unwatched)
    return SOLUTIONS[name].is_order, as_bytes(verdicts.reshape(-1, len(tables)))
