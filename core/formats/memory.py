"""A proposer takes the steps of a reading to see where they lead. The layout then takes them again, at no cost."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

from core.model.errors import Refusal

Step = TypeVar("Step", bound=Callable[..., Any])

_MEMORY = "_remembered"
# An object that held itself would stay in memory until the collector comes.
_ITSELF = object()


def remembered(step: Step) -> Step:
    """Keep what a step returns or refuses for as long as its first argument lives. The others must be hashable."""

    @wraps(step)
    def recall(owner: object, *arguments: object) -> Any:
        outcomes = vars(owner).setdefault(_MEMORY, {})
        key = step, arguments
        if key not in outcomes:
            try:
                outcome = step(owner, *arguments)
            except Refusal as refusal:
                outcome = refusal
            outcomes[key] = _ITSELF if outcome is owner else outcome
        outcome = outcomes[key]
        if isinstance(outcome, Refusal):
            raise outcome.with_traceback(None)
        return owner if outcome is _ITSELF else outcome

    return cast(Step, recall)


def forget(owner: object) -> None:
    """Give back the memory of all that has been made from an object."""
    vars(owner).pop(_MEMORY, None)
