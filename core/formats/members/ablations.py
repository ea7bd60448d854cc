"""Coalitions written as the rows of an ablation study. A label is a reference, `Full` or `Base`, and changes to it."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from core.formats.members.names import check_size, with_words_spelt_out
from core.formats.members.splitting import names_in
from core.formats.memory import remembered
from core.formats.reading import file_refusal
from core.formats.recipes import BRACKETS, Spelling
from core.formats.tables.table import Column, column_of
from core.model.errors import quote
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
_NOUN = re.compile(r" [^\W\d]{3,}")
_PATTERNS = {"without": _WITHOUT, "base": BASE, "with": _WITH, "only": _ONLY, "full": FULL}
_ALL = ("both", "all", "everything")

CUMULATIVE, SEPARATE = "cumulative", "separate"
LONGEST_LABEL = 300
SAYS_NOTHING = "says neither what it has nor what it lacks. Write it like `w/o a` or `+ a`, or set `skip`."


class Step(NamedTuple):
    """What one row's label says."""

    kind: str
    """full, base, with, without, only, listed, or other."""
    names: list[str]


def read_ablations(column: Column, recipe: Spelling) -> NamedSets:
    """Find the coalition that each label stands for. Raises a `Refusal` at one that says nothing of its parts."""
    labels = labels_of(column.cells, without_glosses=recipe.around == BRACKETS)
    steps = with_references(steps_of(labels), labels, recipe.everyone, recipe.nobody)
    for line, label, step in zip(column.lines, labels, steps, strict=True):
        if step.kind == "other":
            raise file_refusal(line, f"{quote(label)} {SAYS_NOTHING}", "members")
    changed = list(dict.fromkeys(chain.from_iterable(step.names for step in steps)))
    everyone = list(dict.fromkeys([*recipe.players, *changed, *_glossed_parts(column.cells, steps, changed)]))
    for place in range(1, len(steps)):
        if recipe.ablation == CUMULATIVE and steps[place].kind == steps[place - 1].kind in ("with", "without"):
            steps[place] = Step(steps[place].kind, steps[place - 1].names + steps[place].names)
    # A word that is a whole label has been dealt with, and may also be the name of a part.
    return with_words_spelt_out(_coalitions(steps, everyone), replace(recipe, players=(*recipe.players, *labels)))


def read_left_out(column: Column, recipe: Spelling) -> NamedSets:
    """Take for each row everyone but those whom it names."""
    left_out = names_in(without_references(column), recipe).lists()
    everyone = list(dict.fromkeys(chain(recipe.players, *left_out)))
    return _coalitions([Step("without", names) for names in left_out], everyone)


@remembered
def without_references(column: Column) -> Column:
    """Empty the cells such as `None (full model)`, which say that nobody was left out."""
    kinds = (_step(_GLOSS.sub("", cell[:LONGEST_LABEL])).kind for cell in column.cells)
    cells = ("" if kind in ("base", "full") else cell for cell, kind in zip(column.cells, kinds, strict=True))
    return column_of(cells, column.lines)


def labels_of(cells: Sequence[str], *, without_glosses: bool) -> list[str]:
    """Take off each cell's numbering, and perhaps its remarks in brackets."""
    bare = [cell[match.end() :] if (match := _NUMBERING.match(cell)) else cell for cell in cells]
    return [_GLOSS.sub("", cell) if without_glosses and len(cell) < LONGEST_LABEL else cell for cell in bare]


def steps_of(labels: Sequence[str]) -> list[Step]:
    """Parse each label. Beside `a_only` and `b_only`, the label `a_b` lists the two."""
    steps = list(map(_step, labels))
    alone = {name for step in steps if step.kind == "only" for name in step.names}
    for place, label in enumerate(labels):
        for joiner in "_- ":
            if steps[place].kind == "other" and alone.issuperset(label.split(joiner)):
                steps[place] = Step("listed", label.split(joiner))
    return _without_opening_capitals(_without_common_noun(steps), labels)


def with_references(steps: list[Step], labels: list[str], full: Sequence[str], base: Sequence[str]) -> list[Step]:
    """Give the labels in `full` every part, and those in `base` none. `MyNet + a` adds to the row called `MyNet`."""

    def meant(step: Step, label: str) -> Step:
        lacks_all = step.kind == "without" and any(name.casefold() in _ALL for name in step.names)
        if label in full or label in base or lacks_all:
            return Step("full" if label in full else "base", [])
        if step.kind == "listed" and step.names[0] in base:
            return Step("with", step.names[1:])
        return step

    return list(map(meant, steps, labels))


def _coalitions(steps: list[Step], everyone: list[str]) -> NamedSets:
    check_size(len(steps), everyone)

    def members(step: Step) -> list[str]:
        return [name for name in everyone if name not in step.names] if step.kind in ("full", "without") else step.names

    return NamedSets.of(list(map(members, steps)))


def _glossed_parts(cells: Sequence[str], steps: list[Step], changed: list[str]) -> list[str]:
    """List the parts that a label such as `Full (a+b+c)` names. No row may take one of them away."""
    for cell, step in zip(cells, steps, strict=True):
        gloss = _GLOSS.search(cell) if step.kind == "full" else None
        if gloss and set(changed) <= set(parts := _BETWEEN.split(gloss[1])):
            return parts
    return []


def _without_common_noun(steps: list[Step]) -> list[Step]:
    """Spell the part in `No Tide Features` as `Tide Only` does, and the others that end in that word likewise."""
    names = {name for step in steps for name in step.names}
    stems_of = defaultdict(set)
    for name in names:
        stem, _, noun = name.rpartition(" ")
        stems_of[f" {noun}"].add(stem)
    nouns = [noun for noun, stems in stems_of.items() if _NOUN.fullmatch(noun) and len(stems) > 1 and stems & names]
    if not nouns:
        return steps
    return [step._replace(names=[name.removesuffix(nouns[0]) for name in step.names]) for step in steps]


def _without_opening_capitals(steps: list[Step], labels: Sequence[str]) -> list[Step]:
    """Spell the part in `Syntax only` as `w/o syntax` does."""
    names = {name for step in steps for name in step.names}

    def plain(name: str, label: str) -> str:
        is_word = len(name) > 2 and name == name.capitalize()
        return name.lower() if is_word and label.startswith(name) and name.lower() in names else name

    pairs = zip(steps, labels, strict=True)
    return [step._replace(names=[plain(name, label) for name in step.names]) for step, label in pairs]


def _step(label: str) -> Step:
    for kind, pattern in _PATTERNS.items():
        if len(label) < LONGEST_LABEL and (match := pattern.fullmatch(label)):
            listed = match[match.lastindex] if match.lastindex else ""
            if listed.casefold().endswith(("(ours)", "(full)")):
                listed = listed[: -len("(ours)")]
            if listed.count(")") > listed.count("("):
                listed = listed.removesuffix(")")
            return Step(kind, list(filter(None, _BETWEEN.split(listed.strip()))))
    return Step("listed", _BETWEEN.split(label)) if "+" in label else Step("other", [])
