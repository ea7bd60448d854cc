"""Coalitions written as the rows of an ablation study. A label is a reference, `Full` or `Base`, and changes to it."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

from core.formats.hints import Hints
from core.formats.proposers.asking import skipping
from core.formats.reading import file_refusal, lines_in_words
from core.model.errors import Proposal, Refusal, quote
from core.model.flat import NamedSets

FULL = re.compile(
    r"(?:ours\W*)?\(?(?:all|full|complete)(?:[ _]\w+)?\)?(?: \(ours\))?|ours|[^+()]+ \((?:full|ours|all)\)",
    re.IGNORECASE,
)
BASE = re.compile(r"(?:base(?:line)?|null|empty)(?: model| set)?|none|vanilla|\(?intercept\)?(?: only)?", re.IGNORECASE)
_WITHOUT = re.compile(
    r"(?:[^,+]*?[ (])??(?:w/o|w\.o\.|without|except|excluding)\s(.+)"
    r"|(?:no[\s_-]|(?:wo|without|minus|drop)_|all but\s|remov(?:e|ing)\s)(\D.*)"
    r"|(?:(?:full|all)(?: model)?\s+)?[-−–]\s*(\D.*)",
    re.IGNORECASE,
)
_WITH = re.compile(r"(?:base(?:line)?\s*)?(?:\+|w/\s|with\s)\s*(\D.*|\d+\w.*)", re.IGNORECASE)
_ONLY = re.compile(r"only[\s_](.+)|(.+?)[ _-]only", re.IGNORECASE)
_BETWEEN = re.compile(r"\s*(?:,|;|\+|&|\band\b|\bw/o\s|\s[-−–]\s|_(?:no|wo)_)\s*(?:no[\s_])?")
_NUMBERING = re.compile(r"(?:\(\w{1,4}\)|#?\d{1,3}[.):]|[A-Za-z]\d?[):]|[IVX]{1,4}[.):])\s+")
_GLOSS = re.compile(r"\s+[(\[](?!w/|without|no |\+|[-−–]|ours\)|full\)|all\))([^()\[\]]*)[)\]]", re.IGNORECASE)
_PATTERNS = {"without": _WITHOUT, "base": BASE, "with": _WITH, "only": _ONLY, "full": FULL}

CUMULATIVE, SEPARATE = "cumulative", "separate"
LONGEST_LABEL = 300
MOST_MEMBERS = 10**7


class _Step(NamedTuple):
    kind: str
    """full, base, with, without, only, listed, or other."""
    names: list[str]


def are_ablations(cells: Sequence[str]) -> bool:
    """Whether the cells are labels of this kind."""
    labels = _labels(cells)
    kinds = Counter(step.kind for step in _steps(labels))
    changes = kinds["with"] + kinds["without"] + kinds["only"]
    if any("w/o " in label.casefold() or _adds_a_word(label) for label in labels):
        return changes > 0
    has_reference = kinds["full"] + kinds["base"] > 0 or all(BASE.match(label) for label in labels)
    has_one_name = kinds["other"] + kinds["listed"] == 1 < changes
    is_mostly_changes = 2 * changes >= len(cells) or (kinds["only"] > 1 >= kinds["other"])
    return changes > 0 and is_mostly_changes and (has_reference or has_one_name or kinds["only"] > 1)


def _adds_a_word(label: str) -> bool:
    return label.startswith("+") and label[1:].lstrip()[:1].isalpha()


def read_ablations(cells: Sequence[str], lines: Any, options: Hints) -> NamedSets:
    """The coalition that each label stands for."""
    labels = _labels(cells)
    steps = _without_opening_capitals(_steps(labels), labels)
    steps = _with_reference(_with_full_baseline(steps, labels), labels, lines, options)
    changed = list(dict.fromkeys(chain.from_iterable(step.names for step in steps)))
    everyone = list(dict.fromkeys([*options.players, *changed, *_glossed_parts(cells, steps, changed)]))
    if _is_cumulative(steps, labels, options):
        for place in range(1, len(steps)):
            if steps[place].kind == steps[place - 1].kind in ("with", "without"):
                steps[place] = _Step(steps[place].kind, steps[place - 1].names + steps[place].names)
    return _coalitions(steps, everyone)


def without_references(cells: Sequence[str]) -> list[str]:
    """Where cells name what was left out, one such as `None (full model)` names nobody."""
    return ["" if _step(_GLOSS.sub("", cell[:LONGEST_LABEL])).kind in ("base", "full") else cell for cell in cells]


def all_but(left_out: list[list[str]], players: Sequence[str]) -> NamedSets:
    """For each row, everyone but those whom it names."""
    everyone = list(dict.fromkeys(chain(players, *left_out)))
    return _coalitions([_Step("without", names) for names in left_out], everyone)


def _coalitions(steps: list[_Step], everyone: list[str]) -> NamedSets:
    if len(everyone) * len(steps) > MOST_MEMBERS:
        raise Refusal("The ablation table has too many rows and components. List the coalitions instead.", "file")

    def members(step: _Step) -> list[str]:
        return [name for name in everyone if name not in step.names] if step.kind in ("full", "without") else step.names

    return NamedSets.of(list(map(members, steps)))


def _labels(cells: Sequence[str]) -> list[str]:
    """Without numbering, and without glosses in brackets unless those are what tells two rows apart."""
    bare = [cell[match.end() :] if (match := _NUMBERING.match(cell)) else cell for cell in cells]
    unglossed = [_GLOSS.sub("", cell) if len(cell) < LONGEST_LABEL else cell for cell in bare]
    return unglossed if len(set(unglossed)) == len(set(bare)) else bare


def _glossed_parts(cells: Sequence[str], steps: list[_Step], changed: list[str]) -> list[str]:
    """`Full (a+b+c)` may name a part that no row takes away."""
    for cell, step in zip(cells, steps, strict=True):
        gloss = _GLOSS.search(cell) if step.kind == "full" else None
        if gloss and set(changed) <= set(parts := _BETWEEN.split(gloss[1])):
            return parts
    return []


def _steps(labels: Sequence[str]) -> list[_Step]:
    """Beside `a_only` and `b_only`, the label `a_b` lists the two."""
    steps = list(map(_step, labels))
    alone = {name for step in steps if step.kind == "only" for name in step.names}
    for place, label in enumerate(labels):
        for joiner in "_- ":
            if steps[place].kind == "other" and alone.issuperset(label.split(joiner)):
                steps[place] = _Step("listed", label.split(joiner))
    return steps


def _without_opening_capitals(steps: list[_Step], labels: Sequence[str]) -> list[_Step]:
    """`Syntax only` and `w/o syntax` are about the same part."""
    names = {name for step in steps for name in step.names}

    def plain(name: str, label: str) -> str:
        is_word = len(name) > 2 and name == name.capitalize()
        return name.lower() if is_word and label.startswith(name) and name.lower() in names else name

    pairs = zip(steps, labels, strict=True)
    return [step._replace(names=[plain(name, label) for name in step.names]) for step, label in pairs]


def _step(label: str) -> _Step:
    for kind, pattern in _PATTERNS.items():
        if len(label) < LONGEST_LABEL and (match := pattern.fullmatch(label)):
            listed = match[match.lastindex] if match.lastindex else ""
            if listed.casefold().endswith(("(ours)", "(full)")):
                listed = listed[: -len("(ours)")]
            if listed.count(")") > listed.count("("):
                listed = listed.removesuffix(")")
            return _Step(kind, list(filter(None, _BETWEEN.split(listed.strip()))))
    return _Step("listed", _BETWEEN.split(label)) if "+" in label else _Step("other", [])


def _with_full_baseline(steps: list[_Step], labels: Sequence[str]) -> list[_Step]:
    """A baseline from which all the other rows take something away has everything."""
    is_baseline = steps[0].kind == "base" and labels[0].casefold().startswith("base")
    if is_baseline and {step.kind for step in steps[1:]} == {"without"}:
        return [_Step("full", []), *steps[1:]]
    return steps


def _with_reference(steps: list[_Step], labels: Sequence[str], lines: Any, options: Hints) -> list[_Step]:
    """One row may have a name of its own, if it can only be the model that the others change."""
    kinds = {step.kind for step in steps}
    others = [place for place, step in enumerate(steps) if step.kind == "other"]
    if {"with", "without"} <= kinds and not {"full", "base"} <= kinds:
        place = [step.kind for step in steps].index("with")
        raise file_refusal(lines[place], f"it is unclear what {quote(labels[place])} adds to. List each row's parts.")
    reference = "full" if "without" in kinds else "base"
    if len(others) == 1:
        steps = _after_base_called(labels[others[0]], steps)
        if reference not in kinds and _could_be_reference(others[0], kinds):
            steps[others.pop()] = _Step(reference, [])
    if others:
        raise _unclear(others, labels, lines, options, has_reference=reference in kinds)
    return [_Step("base", []) if _lacks_everything(step) else step for step in steps]


def _could_be_reference(place: int, kinds: set[str]) -> bool:
    """The full model may stand anywhere. A baseline comes first, and beside `a only` the first row could be either."""
    return "without" in kinds or (place == 0 and "only" not in kinds)


def _after_base_called(name: str, steps: list[_Step]) -> list[_Step]:
    """In `MyNet` and `MyNet + a`, the first name is the baseline's."""
    if any(step.names[0] != name for step in steps if step.kind == "listed"):
        return list(steps)
    return [_Step("with", step.names[1:]) if step.kind == "listed" else step for step in steps]


def _lacks_everything(step: _Step) -> bool:
    return step.kind == "without" and any(name.casefold() in ("both", "all", "everything") for name in step.names)


def _unclear(others: list[int], labels: Sequence[str], lines: Any, options: Hints, *, has_reference: bool) -> Refusal:
    # Without them the table is an ablation, but the one just above the changes may be their reference.
    rivals = others if has_reference else others[:-1]
    return Refusal(
        f"{lines_in_words([lines[place] for place in others]).capitalize()}: {quote(labels[others[0]])} says"
        " neither what it has nor what it lacks. Write it like `w/o a` or `+ a`, or set `skip`.",
        "skip",
        [skipping(options, [lines[place] for place in rivals or others])],
    )


def _is_cumulative(steps: list[_Step], labels: Sequence[str], options: Hints) -> bool:
    """`+ a` and then `+ b` may mean a and b, or b alone. A row that repeats a name shows that each stands alone."""
    signed = [
        place for place, step in enumerate(steps) if step.names and (step.kind == "with" or labels[place][0] in "-−–")
    ]
    uses = Counter(chain.from_iterable(steps[place].names for place in signed))
    if options.ablation or len(signed) < 2 or max(uses.values()) > 1:
        return options.ablation == CUMULATIVE
    first, second = (quote(labels[place]) for place in signed[:2])
    ways = [
        Proposal("Each row keeps the changes of the rows above it.", {"ablation": CUMULATIVE}),
        Proposal("Each row makes only its own change.", {"ablation": SEPARATE}),
    ]
    raise Refusal(
        f"{second} may come on top of {first}, or stand alone. Set `ablation` to {CUMULATIVE} or {SEPARATE}.",
        "ablation",
        # Parts are more often added one on top of another, and taken away one at a time.
        ways if steps[signed[0]].kind == "with" else ways[::-1],
    )
