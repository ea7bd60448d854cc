"""From a request to its result, where indices become names again.

>>> answer("ranking", {"notation": "12 > 2 > 1"})["solutions"]["lexcel"]["order"]
[['2'], ['1']]
"""

from typing import Any

from core.answers.rankings import answer_question
from core.answers.simulations import simulation_result
from core.formats.exact_json import plain
from core.model.limits import DEFAULT_LIMITS, Limits, Watch, unwatched, within
from core.question import Question
from core.schemas import read_request
from core.simulation import Simulation, run_shard, shard_count

__all__ = ["Json", "answer", "answer_question", "simulation_result"]

Json = dict[str, Any]


def answer(kind: str, body: Json, limits: Limits = DEFAULT_LIMITS, watch: Watch = unwatched) -> Json:
    """What the service would return, computed in this process. `body` may hold tuples, sets and NumPy's numbers."""
    return answer_request(read_request(kind, plain(body), limits), limits, watch)


def answer_request(request: Question | Simulation, limits: Limits, watch: Watch) -> Json:
    if isinstance(request, Question):
        return answer_question(request, limits, watch)
    shards = shard_count(request)
    return simulation_result(
        request,
        (
            run_shard(request, shard, shards, within(watch, shard / shards, (shard + 1) / shards))
            for shard in range(shards)
        ),
    )
