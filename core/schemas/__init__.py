"""From a request to the model. The API and the workers read a request with the same schemas.

The names here are released, and are kept for programs that use them. The product goes through `core.answers.kinds`.
"""

from typing import Any

from core.model.budget import Budget
from core.model.limits import DEFAULT_LIMITS, Limits
from core.schemas.checks import accept
from core.schemas.loading import load
from core.schemas.questions import as_question
from core.schemas.rankings import ComparisonRequestSchema, RankingRequestSchema
from core.schemas.released import Question
from core.schemas.simulations import SimulationRequestSchema, as_simulation
from core.simulation import Simulation

__all__ = ["REQUESTS", "Question", "read_request"]

REQUESTS = {
    "ranking": RankingRequestSchema(),
    "comparison": ComparisonRequestSchema(),
    "simulation": SimulationRequestSchema(),
}


def read_request(kind: str, body: Any, limits: Limits = DEFAULT_LIMITS) -> Question | Simulation:
    """The request as a model. Raises a `Refusal` for whatever can be known to be wrong before any counting.

    >>> read_request("ranking", {"notation": "ab > b"}).names
    ['a', 'b']
    """
    request = load(REQUESTS[kind], body)
    if kind == "simulation":
        return as_simulation(request, limits)
    return Question.of(accept(as_question(request, limits), Budget()))
