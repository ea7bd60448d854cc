"""Which queue a request goes to, and in how many shards."""

from core import counting
from core.jobs.broker import LONG, SHORT
from core.schemas import Question
from core.simulation import Simulation, shard_count
from core.solutions import SOLUTIONS

QUICK_SECONDS = 0.25
QUICK_BYTES = 200_000


def route(request: Question | Simulation, body_bytes: int) -> tuple[str, int]:
    """Only what looks quick goes to the short queue. A worker moves it on if it turns out not to be."""
    if isinstance(request, Simulation):
        shards = shard_count(request)
        return SHORT if shards == 1 else LONG, shards
    return SHORT if body_bytes <= QUICK_BYTES and _is_quick(request) else LONG, 1


def _is_quick(question: Question) -> bool:
    players = question.given.players
    lists_coalitions = question.minimal or any(SOLUTIONS[name].about.needs_contests for name in question.solutions)
    if (
        not question.is_small
        or (question.is_uncertain and players > 12)
        or (lists_coalitions and players > 16)
        or len(question.scored) * players > 5_000
    ):
        return False
    return counting.is_quick(question.ranking, question.method, QUICK_SECONDS, all_sizes=question.needs_sizes)
