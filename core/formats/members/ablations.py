"""Coalitions written as the rows of an ablation study: `Full`, `w/o a, b`, `Baseline`, `+ a`."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

from core.formats.options import Options, file_refusal, lines_in_words
from core.model.errors import Refusal, Way, quote
from core.model.flat import NamedSets

FULL = re.compile(
    r"(?:ours\W*)?\(?(?:all|full|complete)(?: \w+)?\)?(?: \(ours\))?|ours|[^+()]+ \((?:full|ours|all)\)", re.IGNORECASE
)
BASE = re.compile(r"(?:base(?:line)?|null|empty)(?: model| set)?|none|vanilla|\(?intercept\)?(?: only)?", re.IGNORECASE)
_WITHOUT = re.compile(
    r"(?:[^,+]*?[ (])??(?:w/o|w\.o\.|without)\s(.+)|(?:no[\s_-]|(?:wo|without)_)(\D.*)|[-−–]\s*(\D.*)", re.IGNORECASE
)
_WITH = re.compile(r"(?:base(?:line)?\s*)?(?:\+|w/\s|with\s)\s*(\D.*|\d+\w.*)", re.IGNORECASE)
_ONLY = re.compile(r"only\s(.+)|(.+?)[ -]only", re.IGNORECASE)
_BETWEEN = re.compile(r"\s*(?:,|;|\+|&|\band\b|\bw/o\s|\s[-−–]\s)\s*")
CUMULATIVE, SEPARATE = "cumulative", "separate"


class _Step(NamedTuple):
    kind: str
    """full, base, with, without, only, listed, or other."""
    names: list[str]


def are_ablations(cells: Sequence[str]) -> bool:
    kinds = Counter(_step(cell).kind for cell in cells)
    changes = kinds["with"] + kinds["without"] + kinds["only"]
    is_spelt = any(re.search(r"\bw/o\s|^\+\s*[^\W\d]", cell, re.IGNORECASE) for cell in cells)
    return changes > 0 and (
        is_spelt
        or (
            2 * changes >= len(cells)
            and (kinds["full"] + kinds["base"] > 0 or kinds["other"] + kinds["listed"] == 1 < changes)
        )
    )


def read_ablations(cells: Sequence[str], lines: Any, options: Options) -> NamedSets:
    steps = _with_reference([_step(cell) for cell in cells], cells, lines, options)
    everyone = list(dict.fromkeys(chain(options.players, *(step.names for step in steps))))
    if _is_cumulative(steps, cells, options):
        for place in range(1, len(steps)):
            if steps[place].kind == steps[place - 1].kind in ("with", "without"):
                steps[place] = _Step(steps[place].kind, steps[place - 1].names + steps[place].names)
    if len(everyone) * len(steps) > 10**7:
        raise Refusal("The ablation table has too many rows and components. List the coalitions instead.", "file")
    left_out = ("full", "without")
    return NamedSets.of(
        [[name for name in everyone if name not in names] if kind in left_out else names for kind, names in steps]
    )


def _step(cell: str) -> _Step:
    for kind, pattern in (("without", _WITHOUT), ("base", BASE), ("with", _WITH), ("only", _ONLY), ("full", FULL)):
        if len(cell) < 300 and (match := pattern.fullmatch(cell)):
            listed = match[match.lastindex] if match.lastindex else ""
            listed = re.sub(r"\s*\((?:ours|full)\)$", "", listed, flags=re.IGNORECASE)
            listed = listed.removesuffix(")") if listed.count(")") > listed.count("(") else listed
            return _Step(kind, list(filter(None, _BETWEEN.split(listed.strip()))))
    return _Step("listed", _BETWEEN.split(cell)) if "+" in cell else _Step("other", [])


def _with_reference(steps: list[_Step], cells: Sequence[str], lines: Any, options: Options) -> list[_Step]:
    """One row may have a name of its own, if it can only be the model that the others change."""
    kinds = {step.kind for step in steps}
    others = [place for place, step in enumerate(steps) if step.kind == "other"]
    # In "MyNet", "MyNet + a", the first name is the baseline's.
    if len(others) == 1 and all(step.names[0] == cells[others[0]] for step in steps if step.kind == "listed"):
        steps = [_Step("with", step.names[1:]) if step.kind == "listed" else step for step in steps]
    if {"with", "without"} <= kinds and not {"full", "base"} <= kinds:
        place = next(place for place, step in enumerate(steps) if step.kind == "with")
        raise file_refusal(lines[place], f"it is unclear what {quote(cells[place])} adds to. List each row's parts.")
    reference = "full" if "without" in kinds else "base"
    if len(others) == 1 and reference not in kinds and (reference == "full" or others == [0]):
        steps[others.pop()] = _Step(reference, [])
    if others:
        # Without them the table is an ablation, but the one just above the changes may be their reference.
        rivals = others if reference in kinds else others[:-1]
        raise Refusal(
            f"{lines_in_words([lines[place] for place in others]).capitalize()}: {quote(cells[others[0]])} says"
            " neither what it has nor what it lacks. Write it like `w/o a` or `+ a`, or set `skip`.",
            "skip",
            [options.skipping(lines[place] for place in rivals or others)],
        )
    for place, (kind, names) in enumerate(steps):
        if kind == "without" and any(name.casefold() in ("both", "all", "everything") for name in names):
            steps[place] = _Step("base", [])
    return steps


def _is_cumulative(steps: list[_Step], cells: Sequence[str], options: Options) -> bool:
    """`+ a` and then `+ b` may mean a and b, or b alone. A row that repeats a name shows that each stands alone."""
    signed = [
        place for place, step in enumerate(steps) if step.names and (step.kind == "with" or cells[place][0] in "-−–")
    ]
    uses = Counter(chain.from_iterable(steps[place].names for place in signed))
    if options.ablation or len(signed) < 2 or max(uses.values()) > 1:
        return options.ablation == CUMULATIVE
    first, second = (quote(cells[place]) for place in signed[:2])
    raise Refusal(
        f"{second} may come on top of {first}, or stand alone. Set `ablation` to {CUMULATIVE} or {SEPARATE}.",
        "ablation",
        [
            Way("Each row keeps the changes of the rows above it.", {"ablation": CUMULATIVE}),
            Way("Each row makes only its own change.", {"ablation": SEPARATE}),
        ],
    )
