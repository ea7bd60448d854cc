"""The one arbiter of how a file is read: it uses the one plausible reading, asks between several, or refuses.

Under any hints, each layout's proposer is asked for a recipe. Where that ends in a question or in nonsense, further
proposals are added to the hints. Each is tried and judged, so every choice that is offered leads to a plausible job.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from enum import IntEnum
from itertools import islice
from typing import Generic, NamedTuple, Protocol, TypeVar

from core.formats.files import File
from core.formats.hints import Hints
from core.formats.judge import Flaw, flaws_of
from core.formats.layouts import apply
from core.formats.proposers.asking import Lookalike, Misfit
from core.formats.proposers.catalogue import RECIPE_PROPOSERS, kinds_to_try, proposals
from core.formats.proposers.draft import Draft
from core.formats.proposers.source import Source
from core.formats.reading import Reading
from core.formats.recipes import OfTable, Recipe, in_outline
from core.formats.roles import columns_in_words
from core.model.errors import FieldsGiven, Proposal, Refusal, quote
from core.model.limits import Watch
from core.model.notes import Note

Task = TypeVar("Task")

MOST_CHOICES = 10
PLAYERS_IN_A_CHOICE = 5
# Proposals are tried on the whole file until about this much time has gone into it, by estimate.
TRIAL_SECONDS = 2
FEWEST_TRIALS = 3
MOST_TRIALS = 60


class Form(Protocol):
    """The fields that came with a file."""

    @property
    def hints(self) -> Hints:
        """Those that say how to read it."""

    def adding(self, fields: FieldsGiven) -> "Form":
        """Make the form with these in place of its fields of the same names."""

    def joined_with(self, reading: Reading) -> Reading:
        """Add the form's options to the reading's request."""


class Ending(NamedTuple, Generic[Task]):
    """A proposal that has led to a job."""

    proposal: Proposal
    reading: Reading
    task: Task


@dataclass
class Search(Generic[Task]):
    """One search among the readings of a file.

    `accept` makes a task of a reading, or raises a `Refusal`. `players_of` gives the names that a task would rank.
    """

    file: File
    form: Form
    accept: Callable[[Reading], Task]
    players_of: Callable[[Task], list[str]]
    watch: Watch
    _dead_ends: list[str] = field(default_factory=list, init=False)
    _trials_left: int = field(default=0, init=False)

    def settle(self) -> Ending[Task]:
        """Find the reading to use. Otherwise raise a `Refusal`, whose choices come best first."""
        affordable = int(TRIAL_SECONDS / (self.file.seconds_to_read_again + 1e-6))
        self._trials_left = min(max(affordable, FEWEST_TRIALS), MOST_TRIALS)
        try:
            plain = self._follow(Proposal("", {}), is_asked=False)
        except Refusal as refusal:
            return self._instead(refusal.with_traceback(None))
        if self.form.hints.says_how:
            return plain
        evident = [proposal for proposal in proposals(self.file, self.form.hints) if proposal.is_evident]
        rivals = [rival for rival in self._endings(evident) if rival.reading.body != plain.reading.body]
        if not rivals:
            return plain
        as_it_is = Proposal(f"Read it as {plain.reading.in_words}.", in_outline(plain.reading.fields))
        raise self._question([*rivals, plain._replace(proposal=as_it_is)])

    def _instead(self, refusal: Refusal) -> Ending[Task]:
        """Go on from a plain reading that has failed, or has stopped at a question."""
        proposed = proposals(self.file, self.form.hints)
        endings = self._endings([proposal for proposal in proposed if proposal.is_evident])
        is_proposed = bool(endings)
        if not is_proposed:
            endings = self._endings([*(one for one in proposed if not one.is_evident), *refusal.choices])
        # A proposal that ran into a fault may be the one that was meant, so the other is not taken in silence.
        is_clear = len(endings) == 1 and not self._dead_ends and self._trials_left > 0
        if is_clear and endings[0].proposal.is_evident:
            return endings[0]
        if is_proposed:
            raise self._question(endings)
        refusal.choices = self._choices(endings)
        if self._dead_ends and not endings:
            refusal.add_note(f"That alone will not do. {self._dead_ends[0]}")
        if not endings and refusal.is_about_layout:
            refusal.add_note(columns_in_words(self.file.sample_table(self.form.hints)))
        raise refusal

    def _question(self, endings: list[Ending[Task]]) -> Refusal:
        choices = self._choices(endings)
        readings = " Or: ".join(choice.reads for choice in choices[:3])
        problem = f"The file can be read in more than one way. {readings} Choose the one that you mean."
        return Refusal(problem, next(iter(choices[0].fields)), choices)

    def _choices(self, endings: list[Ending[Task]]) -> list[Proposal]:
        return [one._replace(players=self.players_of(task)[:PLAYERS_IN_A_CHOICE]) for one, _, task in endings]

    def _endings(self, proposed: list[Proposal]) -> list[Ending[Task]]:
        """Give every proposal its likeliest ending before any gets a second. Those that end alike count once."""
        branches = [self._branch(proposal) for proposal in proposed[: 2 * MOST_CHOICES]]
        in_turn = (ending for _ in range(MOST_CHOICES) for branch in branches for ending in islice(branch, 1))
        found: list[Ending[Task]] = []
        for ending in islice(in_turn, MOST_CHOICES):
            if not any(_is_repeat(ending, earlier) for earlier in found):
                found.append(ending)
        return found

    def _branch(self, proposal: Proposal) -> Iterator[Ending[Task]]:
        """Yield the proposal's ending, or those that come of answering the questions which follow from it."""
        if not self._trials_left or self._is_implausible_on_sample(proposal):
            return
        self._trials_left -= 1
        try:
            yield self._follow(proposal, is_asked=True)
        except Refusal as refusal:
            if not refusal.choices and not refusal.is_about_layout:
                self._dead_ends.append(f"{proposal.reads} Then: {refusal.field or 'file'}: {refusal}")
            for further in refusal.choices:
                if _goes_further(further, proposal):
                    yield from self._branch(proposal.then(further))

    def _is_implausible_on_sample(self, proposal: Proposal) -> bool:
        if self.file.sample is self.file:
            return False
        try:
            reading = self._read(self.file.sample, proposal)
        except Refusal:
            return False
        return any(flaw.shows_in_a_sample for flaw in self._objections(flaws_of(reading), is_asked=True))

    def _follow(self, proposal: Proposal, *, is_asked: bool) -> Ending[Task]:
        reading = self._read(self.file, proposal)
        flaws = flaws_of(reading)
        if objections := self._objections(flaws, is_asked=is_asked):
            flaw = objections[0]
            problem = f"Read as {reading.in_words}, the file makes no sense: {flaw.why}. {flaw.advice}"
            raise Refusal(problem, flaw.field, flaw.remedies, is_about_layout=True)
        reading.notes += [Note(f"Check this reading: {flaw.why}.") for flaw in flaws]
        reading.ranked = None
        if not is_asked:
            self.file.free_tables()
        return Ending(proposal, reading, self.accept(reading))

    def _objections(self, flaws: list[Flaw], *, is_asked: bool) -> list[Flaw]:
        """Pick the flaws that rule a reading out.

        A user who names the columns is obeyed. A mere suspicion keeps a reading only from being offered.
        """
        return [flaw for flaw in flaws if (is_asked or flaw.is_certain) and not self.form.hints.settles(flaw.field)]

    def _read(self, file: File, proposal: Proposal) -> Reading:
        self.watch(0)
        form = self.form.adding(proposal.fields)
        opened = file.open(form.hints)
        return form.joined_with(opened if isinstance(opened, Reading) else _in_the_best_layout(opened))


def _is_repeat(ending: Ending[Task], earlier: Ending[Task]) -> bool:
    is_special_case = earlier.proposal.fields.items() <= ending.proposal.fields.items()
    are_evident = ending.proposal.is_evident and earlier.proposal.is_evident
    return is_special_case or (are_evident and ending.reading.body == earlier.reading.body)


def _goes_further(further: Proposal, proposal: Proposal) -> bool:
    """Say whether it adds something and takes nothing back. It may add lines and conditions to those there are."""
    changed = {name for name, value in further.fields.items() if proposal.fields.get(name) != value}
    return bool(changed) and changed.isdisjoint(proposal.fields.keys() - {"skip", "where"})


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


def _in_the_best_layout(source: Source) -> Reading:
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
