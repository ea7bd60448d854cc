"""From a request to its result, where indices become names again."""

from dataclasses import replace

from coalrank.shapes import Json
from core.answers.kinds import KINDS
from core.answers.rankings import result_of
from core.answers.simulations import simulation_result
from core.formats.exact_json import plain
from core.model.limits import DEFAULT_LIMITS, Limits, Watch, unwatched
from core.schemas import Question

__all__ = ["Json", "answer", "answer_question", "simulation_result"]


def answer(kind: str, body: Json, limits: Limits = DEFAULT_LIMITS, watch: Watch = unwatched) -> Json:
    """What the service would return, computed in this process. `body` may hold tuples, sets and NumPy's numbers.

    >>> answer("ranking", {"notation": "12 > 2 > 1"})["solutions"]["lexcel"]["order"]
    [['2'], ['1']]
    """
    return dict(KINDS[kind].answer(KINDS[kind].read(plain(body), limits), watch))


def answer_question(question: Question, limits: Limits, watch: Watch) -> Json:
    """The result of a ranking or a comparison that `core.schemas.read_request` has read."""
    return dict(result_of(replace(question.asked, limits=limits), question.prepared(watch), watch))
