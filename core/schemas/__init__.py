"""From a request to the model. The API and the workers read a request with the same schemas."""

from typing import Any

from core.model.limits import DEFAULT_LIMITS, Limits
from core.question import Question
from core.schemas.loading import load
from core.schemas.rankings import ComparisonRequestSchema, RankingRequestSchema, as_question
from core.schemas.simulations import SimulationRequestSchema, as_simulation
from core.simulation import Simulation

__all__ = ["REQUESTS", "Question", "read_request"]

REQUESTS = {
    "ranking": RankingRequestSchema(),
    "comparison": ComparisonRequestSchema(),
    "simulation": SimulationRequestSchema(),
}


def read_request(kind: str, body: Any, limits: Limits = DEFAULT_LIMITS) -> Question | Simulation:
    """Raises a `Refusal` for whatever can be known to be wrong before any counting."""
    request = load(REQUESTS[kind], body)
    return as_simulation(request, limits) if kind == "simulation" else as_question(request, limits)
