"""The one arbiter of how a file is read: it uses the one plausible reading, asks between several, or refuses.

Under any hints, each layout's proposer is asked for a recipe. Where that ends in a question or in nonsense, further
proposals are added to the hints. Each is tried and judged, so every choice that is offered leads to a plausible job.
"""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Generic, NamedTuple, Protocol, TypeVar

from core.formats.files import File
from core.formats.fitting import in_the_best_layout
from core.formats.flaws import Flaw, Gravity
from core.formats.hints import Hints
from core.formats.judge import flaws_of
from core.formats.proposers.asking import skipping
from core.formats.proposers.catalogue import proposals
from core.formats.reading import Reading
from core.formats.recipes import in_outline
from core.formats.roles import columns_in_words
from core.model.errors import FieldsGiven, Proposal, Refusal
from core.model.limits import Watch

Task = TypeVar("Task")

# Beyond so many choices, a further one is offered only if it names another column for one of these fields.
MOST_CHOICES = 10
ROLES_OF_COLUMNS = ("coalition", "value", "player", "weight")
# A doubt about one of these says that the wrong column may have been taken, and not just that the data is thin.
_ABOUT_COLUMNS = {*ROLES_OF_COLUMNS, "minus", "per"}
PLAYERS_IN_A_CHOICE = 5
_NOTHING_ADDED = Proposal("", {})
# Proposals are tried on the whole file until about this much time has gone into it, by estimate.
TRIAL_SECONDS = 2
FEWEST_TRIALS = 3
MOST_TRIALS = 120
# Each trial looks at every column, however short, so a very wide table gets fewer.
COLUMNS_IN_ALL_TRIALS = 20_000
# Faulty rows are few up to this share of the lines, and this number.
SHARE_OF_FEW_ROWS, MOST_ROWS_LEFT_OUT = 0.2, 500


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
    is_doubted: bool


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
    _trials_of_the_sample_left: int = field(default=0, init=False)
    _is_contested: bool = field(default=False, init=False)
    _is_cut_short: bool = field(default=False, init=False)

    def settle(self) -> Ending[Task]:
        """Find the reading to use. Otherwise raise a `Refusal`, whose choices come best first."""
        try:
            plain = self._follow(self.file, _NOTHING_ADDED, is_asked=False)
        except Refusal as refusal:
            return self._instead(refusal.with_traceback(None))
        if self.form.hints.says_how:
            return plain
        self._allow_trials()
        evident = [proposal for proposal in proposals(self.file, self.form.hints) if proposal.is_evident]
        rivals = [rival for rival in self._endings(evident) if rival.reading.body != plain.reading.body]
        if not rivals:
            return plain
        as_it_is = Proposal(f"Read it as {plain.reading.in_words}.", in_outline(plain.reading.fields))
        raise self._question([*rivals, plain._replace(proposal=as_it_is)])

    def _instead(self, refusal: Refusal) -> Ending[Task]:
        """Go on from a plain reading that has failed, or has stopped at a question."""
        is_understood = refusal.field == "notation" or (bool(refusal.faulty_lines) and self.form.hints.says_how)
        proposed = [] if is_understood else proposals(self.file, self.form.hints)
        self._allow_trials()
        endings = self._endings([proposal for proposal in proposed if proposal.is_evident])
        is_proposed = bool(endings)
        if not is_proposed:
            ways_on = self._ways_on(refusal, _NOTHING_ADDED)
            endings = self._endings([*(one for one in proposed if not one.is_evident), *ways_on])
        # A proposal that ran into a fault or a witness may be the one that was meant, so no other is taken in silence.
        is_clear = len(endings) == 1 and not self._dead_ends and not self._is_contested and self._trials_left > 0
        if is_clear and endings[0].proposal.is_evident:
            return endings[0]
        if is_proposed:
            raise self._question(endings)
        refusal.choices = self._choices(endings)
        if self._dead_ends and not endings:
            refusal.add_note(f"That alone will not do. {self._dead_ends[0]}")
        if self._is_cut_short and endings:
            refusal.add_note("Not every way to read it was tried. If none of these is right, set the field yourself.")
        if not endings and refusal.is_about_layout:
            refusal.add_note(columns_in_words(self.file.sample_table(self.form.hints)))
        raise refusal

    def _allow_trials(self) -> None:
        """Set the budgets, now that the file is open and its size is known."""
        self._trials_left = _affordable_trials(self.file)
        if self.file.sample is not self.file:
            self._trials_of_the_sample_left = _affordable_trials(self.file.sample)

    def _question(self, endings: list[Ending[Task]]) -> Refusal:
        choices = self._choices(endings)
        readings = " Or: ".join(choice.reads for choice in choices[:3])
        problem = f"The file can be read in more than one way. {readings} Choose the one that you mean."
        return Refusal(problem, next(iter(choices[0].fields)), choices)

    def _choices(self, endings: list[Ending[Task]]) -> list[Proposal]:
        return [one.proposal._replace(players=self.players_of(one.task)[:PLAYERS_IN_A_CHOICE]) for one in endings]

    def _endings(self, proposed: list[Proposal]) -> list[Ending[Task]]:
        """Follow the proposals, and list where they lead. Those with a doubt come last."""
        found: list[Ending[Task]] = []
        for ending in _in_turn(self._branch(proposal, found) for proposal in proposed):
            if not any(_is_repeat(ending, earlier) for earlier in found):
                found.append(ending)
        return sorted(found, key=lambda ending: ending.is_doubted)

    def _branch(self, proposal: Proposal, found: list[Ending[Task]]) -> Iterator[Ending[Task]]:
        """Yield the proposal's ending, or those that come of answering the questions which follow from it."""
        if len(found) >= MOST_CHOICES and not _names_a_new_column(proposal, found):
            return
        if not self._trials_left and not self._trials_of_the_sample_left:
            self._is_cut_short = True
            return
        try:
            if ending := self._trial(proposal):
                yield ending
        except Refusal as refusal:
            if not refusal.choices and not refusal.is_about_layout:
                self._dead_ends.append(f"{proposal.reads} Then: {refusal.field or 'file'}: {refusal}")
            ways_on = self._ways_on(refusal, proposal)
            further = (proposal.then(way) for way in ways_on if _goes_further(way, proposal))
            yield from _in_turn(self._branch(one, found) for one in further)

    def _trial(self, proposal: Proposal) -> Ending[Task] | None:
        """Try a proposal on the whole file; or on its first rows, once that would take too long."""
        if self._trials_left:
            if self._is_implausible_on_sample(proposal):
                return None
            self._trials_left -= 1
            return self._follow(self.file, proposal, is_asked=True)
        self._trials_of_the_sample_left -= 1
        return self._follow(self.file.sample, proposal, is_asked=True)

    def _ways_on(self, refusal: Refusal, proposal: Proposal) -> list[Proposal]:
        """List a refusal's own choices; or else propose to leave out the rows that have its fault, if they are few."""
        # A fault speaks against a mere guess, and rows are not dropped to save that.
        is_a_guess = proposal.fields and not proposal.is_evident and "skip" not in proposal.fields
        if refusal.choices or not refusal.faulty_lines or is_a_guess:
            return refusal.choices
        hints = self.form.adding(proposal.fields).hints
        left_out = len(hints.skip) - len(self.form.hints.skip) + len(refusal.faulty_lines)
        are_few = left_out <= min(SHARE_OF_FEW_ROWS * self.file.rows, MOST_ROWS_LEFT_OUT)
        return [skipping(hints, refusal.faulty_lines)] if are_few else []

    def _is_implausible_on_sample(self, proposal: Proposal) -> bool:
        if self.file.sample is self.file:
            return False
        try:
            _, flaws = self._judged(self.file.sample, proposal)
        except Refusal:
            return False
        return any(flaw.shows_in_a_sample for flaw in self._objections(flaws, is_asked=True))

    def _follow(self, file: File, proposal: Proposal, *, is_asked: bool) -> Ending[Task]:
        reading, flaws = self._judged(file, proposal)
        if objections := self._objections(flaws, is_asked=is_asked):
            flaw = objections[0]
            problem = f"Read as {reading.in_words}, the file makes no sense: {flaw.why}. {flaw.advice}"
            raise Refusal(problem, flaw.field, flaw.remedies, is_about_layout=True)
        reading.notes += [flaw.note for flaw in flaws]
        is_doubted = any(flaw.field in _ABOUT_COLUMNS for flaw in flaws)
        reading.ranked = None
        if not is_asked:
            self.file.free_tables()
        return Ending(proposal, reading, self.accept(reading), is_doubted)

    def _objections(self, flaws: list[Flaw], *, is_asked: bool) -> list[Flaw]:
        """Pick the flaws that rule a reading out.

        A user who names the columns is obeyed. A mere suspicion keeps a reading only from being offered.
        """
        least = Gravity.SUSPICION if is_asked else Gravity.CERTAINTY
        objections = [flaw for flaw in flaws if flaw.gravity >= least and not self.form.hints.settles(flaw.field)]
        self._is_contested |= bool(objections) and all(flaw.is_testimony for flaw in objections)
        return objections

    def _judged(self, file: File, proposal: Proposal) -> tuple[Reading, list[Flaw]]:
        """Read a file as a proposal says, and list what is wrong with that."""
        self.watch(0)
        form = self.form.adding(proposal.fields)
        opened = file.open(form.hints)
        reading = form.joined_with(opened if isinstance(opened, Reading) else in_the_best_layout(opened))
        return reading, flaws_of(reading, form.hints)


def _affordable_trials(file: File) -> int:
    affordable = int(TRIAL_SECONDS / (file.seconds_to_read_again + 1e-6))
    return min(max(min(affordable, COLUMNS_IN_ALL_TRIALS // file.width), FEWEST_TRIALS), MOST_TRIALS)


def _in_turn(branches: Iterable[Iterator[Ending[Task]]]) -> Iterator[Ending[Task]]:
    """Give every branch its likeliest ending before any gets a second."""
    waiting = deque(branches)
    while waiting:
        branch = waiting.popleft()
        for ending in islice(branch, 1):
            waiting.append(branch)
            yield ending


def _names_a_new_column(proposal: Proposal, found: list[Ending[Task]]) -> bool:
    named = ((role, proposal.fields[role]) for role in ROLES_OF_COLUMNS if role in proposal.fields)
    return any(all(ending.proposal.fields.get(role) != column for ending in found) for role, column in named)


def _is_repeat(ending: Ending[Task], earlier: Ending[Task]) -> bool:
    is_special_case = earlier.proposal.fields.items() <= ending.proposal.fields.items()
    are_evident = ending.proposal.is_evident and earlier.proposal.is_evident
    return is_special_case or (are_evident and ending.reading.body == earlier.reading.body)


def _goes_further(further: Proposal, proposal: Proposal) -> bool:
    """Say whether it adds something and takes nothing back. It may add lines and conditions to those there are."""
    changed = {name for name, value in further.fields.items() if proposal.fields.get(name) != value}
    return bool(changed) and changed.isdisjoint(proposal.fields.keys() - {"skip", "where"})
