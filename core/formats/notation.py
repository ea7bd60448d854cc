"""The literature's notation: `123 > (12 ~ 13) > 2 > {}`, or with whole names, `{Ann, Bo Li} > {Ann}`."""

import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

from core.formats.latex import UNDERSTOOD, without_latex
from core.model.errors import Refusal, place_in, quote, some

BETTER, TIED = ">≻", "~∼"
LATEX_SIGNS = (r"\succ", r"\sim")
_TOKEN = re.compile(r"\{[^{}<>≻~∼]*\}|[^\W_]+|\S")
# What may follow what. `S` is a coalition, `>` and `~` are the signs, and the ends are `^` and `$`.
_FOLLOWS = {"^": "S(", ">": "S(", "~": "S(", "(": "S(", "S": ">~)$", ")": ">~)$"}


@dataclass(frozen=True)
class Notation:
    """The classes that a text lists, best first, and what deserves a second look."""

    classes: list[list[list[str]]]
    warnings: list[str]


def parse_notation(text: str, players: Collection[str] = ()) -> Notation:
    """`players`, where they are declared, settle whether `{12}` is one of them."""
    text = without_latex(unicodedata.normalize("NFC", text))
    classes: list[list[list[str]]] = [[]]
    braced: list[list[str]] = []
    bare: list[re.Match[str]] = []
    for kind, token in _checked_tokens(text):
        if kind == ">":
            classes.append([])
        elif kind == "S" and token[0][0] in "{∅":
            braced.append(_names(token))
            classes[-1].append(braced[-1])
        elif kind == "S":
            bare.append(token)
            classes[-1].append(list(token[0]))
    names = set(chain.from_iterable(braced))
    warnings = _check_bare(bare, words=any(len(name) > 1 for name in names))
    for token in bare:
        _check_distinct(token, token[0])
    if "," not in text:
        warnings += _check_single_names(names.union(*(token[0] for token in bare)), players)
    return Notation(classes, warnings + _slips(braced, bare, players))


def most_coalitions(text: str) -> int:
    """Found without parsing: there is a sign between each two."""
    return 1 + sum(map(text.count, [*BETTER, *TIED, *LATEX_SIGNS]))


def spelling_others(names: Collection[str]) -> str | None:
    """Find a name that could as well be a coalition of the others, like `12` beside `1` and `2`."""
    for name in sorted(names):
        for parts in (name.split(), list(name)):
            if len(parts) == len(set(parts)) > 1 and all(part in names for part in parts):
                return name
    return None


def _refusal(token: re.Match[str], problem: str) -> Refusal:
    return Refusal(f"At {place_in(token.string, token.start())}: {problem}", "notation")


def _kind(token: re.Match[str]) -> str:
    word = token[0]
    if word in BETTER:
        return ">"
    if word in TIED:
        return "~"
    if word in ("(", ")"):
        return word
    if word == "∅" or len(word) > 1 or word.isalnum():
        return "S"
    if word in "<≺":
        raise _refusal(token, f"{word} is not allowed. Write the best coalitions first, with > between classes.")
    if word == "\\":
        raise _refusal(token, f"this is not understood. {UNDERSTOOD}")
    if word in "{}":
        raise _refusal(
            token,
            "this brace has no partner. Close each coalition, as in {Ann, Bo};"
            " a name that holds <, > or ~ needs `classes`.",
        )
    if word in "=≥≽⪰":
        raise _refusal(token, f"{quote(word)} is not allowed. Use > for better, and ~ for tied.")
    raise _refusal(
        token, f"{quote(word)} is not allowed outside braces. Use > for better, ~ for tied, and {{Ann, Bo}} for names."
    )


def _checked_tokens(text: str) -> Iterator[tuple[str, re.Match[str]]]:
    last, token = "^", None
    opened: list[re.Match[str]] = []
    for token in _TOKEN.finditer(text):
        kind = _kind(token)
        if kind not in _FOLLOWS[last]:
            needed = "a coalition" if "S" in _FOLLOWS[last] else "> or ~ (or braces around a name with spaces)"
            empty = " Write {} for the empty one." if "S" in _FOLLOWS[last] else ""
            raise _refusal(token, f"{needed} is missing before this.{empty}")
        if kind == ">" and opened:
            raise _refusal(opened[-1], "this parenthesis is still open at the next >. Parentheses hold one tie.")
        if kind == "(":
            opened.append(token)
        elif kind == ")":
            if not opened:
                raise _refusal(token, "this parenthesis was never opened. Remove it.")
            opened.pop()
        last = kind
        yield kind, token
    if token is None:
        raise Refusal("The notation is empty. Write a ranking such as 12 > 1 ~ 2.", "notation")
    if "$" not in _FOLLOWS[last]:
        raise _refusal(
            token, "the ranking ends on a dangling sign. Remove it, or add a coalition; {} is the empty one."
        )
    if opened:
        raise _refusal(opened[-1], "this parenthesis is never closed. Close it.")


def _names(token: re.Match[str]) -> list[str]:
    inside = token[0][1:-1]
    names = [" ".join(name.split()) if "\n" in name else name.strip() for name in inside.split(",")]
    if not inside.strip():
        return []
    if "" in names:
        raise _refusal(token, "a name is missing between the commas. Remove the extra comma.")
    _check_distinct(token, names)
    return names


def _check_distinct(token: re.Match[str], members: Sequence[str]) -> None:
    if len(set(members)) < len(members):
        [(name, _)] = Counter(members).most_common(1)
        advice = "Remove one, or tell two players of that name apart. A longer name goes in braces."
        raise _refusal(token, f"{quote(name)} is twice in one coalition. {advice}")


def _check_bare(tokens: list[re.Match[str]], *, words: bool) -> list[str]:
    """Without braces every character is a player, which is wrong for anything that looks like a word."""
    unordered = []
    for token in tokens:
        word = token[0]
        if len(word) == 1 or (word.isdigit() and not words):
            continue
        letters = [character for character in word if character.isalpha()]
        capitalised = any(a.isupper() and b.islower() for a, b in pairwise(word))
        if words or capitalised or len(set(letters)) < len(letters):
            raise _refusal(
                token,
                f"{quote(word)} would be read as one player for each character. Put names in braces, as in"
                f" {{{word[:20]}}}, with commas between the players.",
            )
        if letters != sorted(letters, key=str.casefold):
            unordered.append(word)
    return [
        f"{quote(word)} was read as {len(word)} players, one for each character. If it is a name, put it in braces."
        for word in unordered[:1]
    ]


def _check_single_names(names: set[str], players: Collection[str]) -> list[str]:
    names = names.difference(name for name in players if len(name) > 1)
    if name := spelling_others(names):
        raise Refusal(
            f"{{{name}}} could be one player or several. For several, put commas in the braces; for one,"
            " declare it in `players`.",
            "notation",
        )
    numbers = sorted(name for name in names if len(name) > 1 and name.isdigit())
    return [f"{{{name}}} was read as one player. For several, put commas in the braces." for name in numbers[:1]]


def _slips(braced: list[list[str]], bare: list[re.Match[str]], players: Collection[str]) -> list[str]:
    """The literature writes a class as {13, 234}, and names one Σ3. Both are valid here, and mean something else."""
    warnings = []
    uses = Counter(chain.from_iterable(braced))
    # If these names were coalitions, each would be written once, with its digits in order.
    if not players and all(_could_be_digits(name) and times == 1 for name, times in uses.items()):
        for names in [names for names in braced if len(names) > 1 and max(map(len, names)) > 1][:1]:
            warnings.append(
                f"{{{some(names)}}} was read as one coalition of {len(names)} players. If these are tied"
                f" coalitions, write {some(names).replace(', ', ' ~ ')}."
            )
    if sigma := next((token[0] for token in bare if re.fullmatch(r"[ΣƩ]\d*", token[0]) and "Σ" not in players), None):
        warnings.append(
            f"{quote(sigma)} was read as a coalition with the player Σ. If it stands for all the other coalitions,"
            " leave it out and set `completion` to last."
        )
    return warnings


def _could_be_digits(name: str) -> bool:
    return name.isdigit() and "0" not in name and list(name) == sorted(set(name))
