"""What a call raises."""

from typing import Any

from coalrank.text import printable


class Refused(Exception):
    """There is no answer. `detail` gives the cause and the way out.

    Each of `choices` is one way to go on: it has `reads`, a sentence, and `fields`, to add to the call. `code` is the
    word to branch on, and `problem` the whole error document. In a batch, `label` is that of the request.
    `evaluations` keeps the values that a function had given until then. `ranking` is the one on which a solution of
    one's own went wrong.
    """

    def __init__(self, problem: dict[str, Any] | str) -> None:
        super().__init__(problem)
        self.problem: dict[str, Any] = {"status": 422, "detail": problem} if isinstance(problem, str) else problem
        self.detail: str = self.problem["detail"]
        self.status: int = self.problem["status"]
        self.code: str = self.problem.get("code", "invalid_request")
        self.label: str | None = None
        self.choices: list[dict[str, Any]] = self.problem.get("choices", [])
        self.evaluations: dict[frozenset[Any], Any] = {}
        self.ranking: Any = None

    def __str__(self) -> str:
        lines = [self.detail]
        for choice in self.choices:
            arguments = ", ".join(f"{name}={value!r}" for name, value in choice["fields"].items())
            lines.append(f"  {arguments}: {choice['reads']}")
        return "\n".join(map(printable, lines))


class Unreachable(ConnectionError):
    """No coalrank service answers at the client's address."""
