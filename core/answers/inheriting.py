"""Requests that start from another: from a batch's `defaults`, or from an earlier job's input."""

from collections.abc import Callable
from typing import Any

from coalrank.shapes import Json

Inputs = Callable[[str], Json]
"""Gives the input of the asker's ranking or comparison that has this id. Raises a `Refusal` if there is none."""

_NOT_INHERITED = ("label", "webhook", "pair")


def overlaid(base: Json, fields: Json) -> Json:
    """The base with these fields in place of its own. A null removes one.

    >>> overlaid({"explain": True, "decimals": 2}, {"decimals": None, "scores": True})
    {'explain': True, 'scores': True}
    """
    return {name: value for name, value in (base | fields).items() if value is not None}


def with_earlier_input(body: Any, inputs: Inputs | None, *, is_comparison: bool) -> Any:
    """The body with its `from_job` replaced by that job's input. Whatever is wrong with it is left to its schema."""
    if inputs is None or not isinstance(body, dict) or not isinstance(body.get("from_job"), str):
        return body
    earlier = inputs(body["from_job"])
    base = {name: value for name, value in earlier.items() if name not in _NOT_INHERITED}
    if is_comparison and "pair" in earlier:
        base["pair"] = earlier["pair"]
    elif not is_comparison and base.get("method") == "difference":
        del base["method"]
    return overlaid(base, {name: value for name, value in body.items() if name != "from_job"})
