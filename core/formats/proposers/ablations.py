"""Guesses whether cells are the labels of an ablation study, which row is its reference, and whether changes add up."""

from collections import Counter
from collections.abc import Sequence
from itertools import chain

from core.formats.members.ablations import (
    BASE,
    CUMULATIVE,
    SAYS_NOTHING,
    SEPARATE,
    Step,
    labels_of,
    steps_of,
    with_references,
)
from core.formats.proposers.asking import skipping
from core.formats.proposers.draft import Draft
from core.formats.reading import file_refusal, lines_in_words
from core.formats.recipes import BRACKETS, NONE
from core.formats.tables.table import Column
from core.model.errors import Proposal, Refusal, quote


def are_ablations(cells: Sequence[str]) -> bool:
    """Say whether the cells are labels of this kind."""
    labels = labels_of(cells, without_glosses=_around(cells) == BRACKETS)
    kinds = Counter(step.kind for step in steps_of(labels))
    changes = kinds["with"] + kinds["without"] + kinds["only"]
    if any("w/o " in label.casefold() or _adds_a_word(label) for label in labels):
        return changes > 0
    has_reference = kinds["full"] + kinds["base"] > 0 or all(BASE.match(label) for label in labels)
    has_one_name = kinds["other"] + kinds["listed"] == 1 < changes
    is_mostly_changes = 2 * changes >= len(cells) or (kinds["only"] > 1 >= kinds["other"])
    return changes > 0 and is_mostly_changes and (has_reference or has_one_name or kinds["only"] > 1)


def _adds_a_word(label: str) -> bool:
    return label.startswith("+") and label[1:].lstrip()[:1].isalpha()


def _around(cells: Sequence[str]) -> str:
    """Take remarks in brackets off, unless those are what tells two rows apart."""
    unglossed, glossed = (set(labels_of(cells, without_glosses=without)) for without in (True, False))
    return BRACKETS if len(unglossed) == len(glossed) else NONE


def guess_ablations(draft: Draft, column: Column) -> None:
    """Add to the draft how the labels are to be read. Raises a `Refusal` where that is unclear."""
    draft.guess(around=_around(column.cells))
    labels = labels_of(column.cells, without_glosses=draft.fields["around"] == BRACKETS)
    parsed = steps_of(labels)
    # A baseline from which all the other rows take something away has everything.
    is_baseline = parsed[0].kind == "base" and labels[0].casefold().startswith("base")
    if is_baseline and {step.kind for step in parsed[1:]} == {"without"} and labels[0] not in draft.hints.nobody:
        draft.add_word("everyone", labels[0], column.lines[0], "all the players")
    _check_reference(draft, column, labels, parsed)
    steps = with_references(parsed, labels, draft.listed("everyone"), draft.listed("nobody"))
    draft.guess(ablation=draft.hints.ablation or _how_changes_add_up(steps, labels))


def _check_reference(draft: Draft, column: Column, labels: list[str], parsed: list[Step]) -> None:
    """Let one row have a name of its own, if it can only be the model that the others change."""
    named = dict.fromkeys(draft.listed("nobody"), "base") | dict.fromkeys(draft.listed("everyone"), "full")
    kinds = [named.get(label, step.kind) for label, step in zip(labels, parsed, strict=True)]
    if {"with", "without"} <= set(kinds) and not {"full", "base"} <= set(kinds):
        row = kinds.index("with")
        raise file_refusal(
            column.lines[row], f"it is unclear what {quote(labels[row])} adds to. List each row's parts."
        )
    others = [row for row, kind in enumerate(kinds) if kind == "other"]
    has_reference = ("full" if "without" in kinds else "base") in kinds
    # The full model may stand anywhere. A baseline comes first, and beside `a only` the first row could be either.
    if len(others) == 1 and not has_reference and "without" in kinds:
        draft.add_word("everyone", labels[others[0]], column.lines[others[0]], "all the players")
    elif others == [0] and not has_reference and "only" not in kinds:
        draft.add_word("nobody", labels[0], column.lines[0], "the empty coalition")
    elif others:
        # Without them the table is an ablation, but the one just above the changes may be their reference.
        rivals = others if has_reference else others[:-1]
        where = lines_in_words(column.lines[others].tolist()).capitalize()
        problem = f"{where}: {quote(labels[others[0]])} {SAYS_NOTHING}"
        raise Refusal(problem, "skip", [skipping(draft.hints, column.lines[rivals or others])])


def _how_changes_add_up(steps: list[Step], labels: Sequence[str]) -> str:
    """Ask whether `+ a` and then `+ b` means a and b, or b alone. A name that comes twice shows the second."""
    signed = [row for row, step in enumerate(steps) if step.names and (step.kind == "with" or labels[row][0] in "-−–")]
    uses = Counter(chain.from_iterable(steps[row].names for row in signed))
    if len(signed) < 2 or max(uses.values()) > 1:
        return SEPARATE
    first, second = (quote(labels[row]) for row in signed[:2])
    choices = [
        Proposal("Each row keeps the changes of the rows above it.", {"ablation": CUMULATIVE}),
        Proposal("Each row makes only its own change.", {"ablation": SEPARATE}),
    ]
    raise Refusal(
        f"{second} may come on top of {first}, or stand alone. Set `ablation` to {CUMULATIVE} or {SEPARATE}.",
        "ablation",
        # Parts are more often added one on top of another, and taken away one at a time.
        choices if steps[signed[0]].kind == "with" else choices[::-1],
    )
