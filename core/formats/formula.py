"""A rule as a formula: `a and (b or c) or 2 of (d, e, f)`."""

import re
from collections.abc import Callable
from typing import Any

from core.model.errors import COMPLETING, Negation, Refusal, place_in, quote
from core.model.limits import Limits

TOKEN = re.compile(r"""&&?|\|\|?|"[^"\n]*+"|'[^'\n]*+'|[^\s(),&|"'!~¬^=<>*+;∧∨{}\\]++|\S""")
AND, OR = {"and", "&", "&&", "∧"}, {"or", "|", "||", "∨"}
NOT, OTHER_NEGATIONS = {"not", "!", "~", "¬"}, {"xor", "^", "nand", "nor"}
_WORDS = AND | OR | NOT | OTHER_NEGATIONS | {"of"}


def parse_formula(text: str, path: str, limits: Limits) -> Any:
    """Parse a formula into the JSON form of its rule."""
    signs = sum(map(text.lower().count, ("&", "|", ",", "and", "or")))
    limits.check("max_coalitions", signs // 2, "terms", "Send a shorter formula", path)
    return _Parser(text, path, limits).whole()


class _Parser:
    """Its recursion is as deep as the parentheses, which the limit on nesting bounds."""

    def __init__(self, text: str, path: str, limits: Limits) -> None:
        self._text, self._path, self._limits = text, path, limits
        self._tokens, self._depth = TOKEN.finditer(text), 0
        self._advance()

    def whole(self) -> Any:
        rule = self._any()
        if self._word:
            raise self._refusal("`and` or `or` is missing before this. Put a name with spaces or signs in quotes.")
        return rule

    def _advance(self) -> None:
        self._token = next(self._tokens, None)
        self._word = self._token[0].lower() if self._token else ""
        if self._word in OTHER_NEGATIONS:
            problem = "is not monotonic: a player who joins must never do harm. If it is a name, put it in quotes."
            raise self._refusal(f"{quote(self._word)} {problem} Otherwise write it with `not`. {COMPLETING}", Negation)

    def _series(self, signs: set[str], part: Callable[[], Any]) -> list[Any]:
        parts = [part()]
        while self._word in signs:
            self._advance()
            parts.append(part())
        return parts

    def _any(self) -> Any:
        parts = self._series(OR, self._all)
        return {"any": parts} if parts[1:] else parts[0]

    def _all(self) -> Any:
        parts = self._series(AND, self._term)
        return {"all": parts} if parts[1:] else parts[0]

    def _term(self) -> Any:
        is_negated = False
        while self._word in NOT:
            is_negated = not is_negated
            self._advance()
        return {"not": self._plain_term()} if is_negated else self._plain_term()

    def _plain_term(self) -> Any:
        if self._word == "(":
            return self._within(set())[0]
        name = self._token[0] if self._token else ""
        is_quoted = len(name) > 2 and name[0] in "'\""
        if not is_quoted and (self._word in _WORDS or not re.search(r"\w", name) or name[0] in "'\""):
            raise self._refusal("a name, a parenthesis or something like `2 of (a, b, c)` is missing here.")
        self._advance()
        if self._word != "of" or not re.fullmatch("[0-9]{1,9}", name):
            return name[1:-1] if is_quoted else name
        self._advance()
        if self._word != "(":
            raise self._refusal("a list in parentheses is missing after `of`.")
        return {"at_least": int(name), "of": self._within({","})}

    def _within(self, signs: set[str]) -> list[Any]:
        self._depth += 1
        self._limits.check("max_nesting", self._depth, "parentheses within one another", "Use `gates`", self._path)
        self._advance()
        parts = self._series(signs, self._any)
        if self._word != ")":
            raise self._refusal("`and`, `or` or a closing parenthesis is missing here.")
        self._advance()
        self._depth -= 1
        return parts

    def _refusal(self, problem: str, kind: Callable[[str, str], Refusal] = Refusal) -> Refusal:
        if not self._token:
            return kind(f"At the end of the formula: {problem}", self._path)
        return kind(f"At {place_in(self._text, self._token.start())}: {problem}", self._path)
