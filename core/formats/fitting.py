"""Reads a file under one set of hints: each layout is tried, and the one that fits is taken."""

from dataclasses import replace
from enum import IntEnum
from typing import NamedTuple

from core.formats.layouts import apply
from core.formats.proposers.asking import Lookalike, Misfit
from core.formats.proposers.catalogue import RECIPE_PROPOSERS, kinds_to_try
from core.formats.proposers.draft import Draft
from core.formats.proposers.source import Source
from core.formats.reading import Reading
from core.formats.recipes import OfTable, Recipe
from core.model.errors import Proposal, Refusal, quote


class _Fit(IntEnum):
    """How well a layout fits a file, the best first."""

    READS_OR_ASKS = 0
    FAULTY = 1  # It is of this layout, and no field would mend it.
    RECOGNISED = 2  # It is plainly something else, which no layout reads.
    CLOSE = 3  # One more field would make it fit.
    ALIKE = 4
    NONE = 5


class _Attempt(NamedTuple):
    """What came of reading a file in one layout."""

    kind: type[Recipe]
    outcome: Reading | Refusal

    @property
    def fit(self) -> _Fit:
        if isinstance(self.outcome, Lookalike) and self.outcome.is_close:
            return _Fit.CLOSE if self.choices else _Fit.RECOGNISED
        if isinstance(self.outcome, Misfit):
            return _Fit.ALIKE if isinstance(self.outcome, Lookalike) else _Fit.NONE
        return _Fit.READS_OR_ASKS if self.choices else _Fit.FAULTY

    @property
    def choices(self) -> list[Proposal]:
        if isinstance(self.outcome, Reading):
            return [Proposal(f"Read it as {self.outcome.in_words}.", {})]
        return self.outcome.choices


def _attempt(kind: type[Recipe], source: Source) -> _Attempt:
    """Have a recipe of one kind proposed, and apply it."""
    draft = Draft(source)
    try:
        recipe = RECIPE_PROPOSERS[kind](draft)
        content = draft.table(whatever_it_looks_like=True) if isinstance(recipe, OfTable) else draft.sheet
        reading = apply(content, recipe)
    except Refusal as refusal:
        return _Attempt(kind, refusal.with_traceback(None))
    ranked = reading.ranked and reading.ranked._replace(value_role=draft.value_role, is_spelt=draft.is_spelt)
    return _Attempt(kind, replace(reading, notes=[*reading.notes, *draft.notes], ranked=ranked))


def in_the_best_layout(source: Source) -> Reading:
    """Try each layout that the hints leave open. Raises a `Refusal` unless just one of them reads the file."""
    attempts = sorted((_attempt(kind, source) for kind in kinds_to_try(source)), key=lambda attempt: attempt.fit)
    kind, outcome = attempts[0]
    fitting = [attempt for attempt in attempts if attempt.fit is _Fit.READS_OR_ASKS]
    if any(other.kind.layout != kind.layout and other.outcome is not outcome for other in fitting):
        raise _which_layout(fitting)
    if isinstance(outcome, Misfit):
        raise _no_layout(outcome, [choice for attempt in attempts for choice in attempt.choices], source)
    if isinstance(outcome, Refusal):
        raise outcome
    source.hints.check_known_to(kind.names() | {"layout"}, outcome.in_words)
    return replace(outcome, notes=[*outcome.first_notes(kind.layout), *source.notes, *outcome.notes])


def _which_layout(fitting: list[_Attempt]) -> Refusal:
    names = " or as ".join(dict.fromkeys(kind.layout for kind, _ in fitting))
    doubts = "".join(f" As {kind.layout}: {outcome}" for kind, outcome in fitting if isinstance(outcome, Refusal))
    choices = [
        Proposal(choice.reads, {"layout": attempt.kind.layout, **choice.fields})
        for attempt in fitting
        for choice in attempt.choices
    ]
    problem = f"The file could be read as {names}. Set `layout` to say which.{doubts}"
    return Refusal(problem, "layout", choices, is_about_layout=True)


def _no_layout(nearest: Misfit, choices: list[Proposal], source: Source) -> Misfit:
    if isinstance(nearest, Lookalike):
        return Misfit(str(nearest), nearest.field or "file", choices)
    if source.hints.layout:
        return Misfit(f"The file does not fit the layout {source.hints.layout}. {nearest}", "layout", choices)
    line, cells = source.sheet.first_rows[0]
    problem = (
        f"The file is no table, list of sets, notation or rule that is known. It begins on line {line} with"
        f" {quote(' '.join(cells[:20]))}. Send a table with a coalition and a value on each row."
    )
    return Misfit(problem, "file", choices)
