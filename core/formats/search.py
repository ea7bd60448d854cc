"""Finds how a file is to be read: use the one plausible reading, ask between several, or refuse.

A way is some fields to add to the user's. It comes from a proposer, or from the question that a reading stopped at.
Every way is tried, and the judge sees every outcome, so each choice that is offered leads to a plausible job.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Generic, NamedTuple, TypeVar

from core.formats.files import File
from core.formats.hints import Hints
from core.formats.judge import Flaw, flaws_of
from core.formats.proposers.catalogue import proposals
from core.formats.reading import Reading
from core.formats.roles import columns_in_words
from core.model.errors import FieldsGiven, Proposal, Refusal
from core.model.notes import Note

Task = TypeVar("Task")

MOST_CHOICES = 10
PLAYERS_IN_A_CHOICE = 5
# Ways are tried on the whole file until about this much time has gone into it, by estimate.
TRIAL_SECONDS = 2
FEWEST_TRIALS = 3
MOST_TRIALS = 60


class Ending(NamedTuple, Generic[Task]):
    """A way that has led to a job."""

    way: Proposal
    reading: Reading
    task: Task


class Implausible(Refusal):
    """The judge's word on a reading."""


@dataclass
class Search(Generic[Task]):
    """One search among the readings of a file.

    `read` reads a file under the user's fields and some more, and `accept` makes a task of what it returns. Both may
    raise a `Refusal`. `players_of` gives the names that a task would rank.
    """

    file: File
    given: Hints
    read: Callable[[File, FieldsGiven], Reading]
    accept: Callable[[Reading], Task]
    players_of: Callable[[Task], list[str]]
    _dead_ends: list[str] = field(default_factory=list, init=False)
    _trials_left: int = field(default=0, init=False)

    def settle(self) -> Ending[Task]:
        """The reading to use. Otherwise raises a `Refusal`, whose choices come best first."""
        affordable = int(TRIAL_SECONDS / (self.file.seconds_to_read_again + 1e-6))
        self._trials_left = min(max(affordable, FEWEST_TRIALS), MOST_TRIALS)
        try:
            plain = self._follow(Proposal("", {}), is_asked=False)
        except Refusal as refusal:
            return self._instead(refusal.with_traceback(None))
        if self.given.says_how:
            return plain
        evident = [way for way in proposals(self.file, self.given) if way.is_evident]
        rivals = [rival for rival in self._endings(evident) if rival.reading.body != plain.reading.body]
        if not rivals:
            return plain
        as_it_is = Proposal(f"Read it as {plain.reading.in_words}.", plain.reading.fields)
        raise self._question([*rivals, plain._replace(way=as_it_is)])

    def _instead(self, refusal: Refusal) -> Ending[Task]:
        """The plain reading has failed, or has stopped at a question."""
        proposed = proposals(self.file, self.given)
        endings = self._endings([way for way in proposed if way.is_evident])
        is_proposed = bool(endings)
        if not is_proposed:
            endings = self._endings([*(way for way in proposed if not way.is_evident), *refusal.choices])
        # A way that ran into a fault may be the one that was meant, so the other is not taken in silence.
        is_clear = len(endings) == 1 and not self._dead_ends and self._trials_left > 0
        if is_clear and endings[0].way.is_evident:
            return endings[0]
        if is_proposed:
            raise self._question(endings)
        refusal.choices = self._choices(endings)
        if self._dead_ends and not endings:
            refusal.add_note(f"That alone will not do. {self._dead_ends[0]}")
        if not endings and refusal.is_about_layout:
            refusal.add_note(columns_in_words(self.file.sample_table(self.given)))
        raise refusal

    def _question(self, endings: list[Ending[Task]]) -> Refusal:
        choices = self._choices(endings)
        ways = " Or: ".join(choice.reads for choice in choices[:3])
        about = next(iter(choices[0].fields))
        return Refusal(
            f"The file can be read in more than one way. {ways} Choose the one that you mean.", about, choices
        )

    def _choices(self, endings: list[Ending[Task]]) -> list[Proposal]:
        return [way._replace(players=self.players_of(task)[:PLAYERS_IN_A_CHOICE]) for way, _, task in endings]

    def _endings(self, ways: list[Proposal]) -> list[Ending[Task]]:
        """Every way gets its likeliest ending before any gets a second. Ways that end alike count once."""
        branches = [self._branch(way) for way in ways[: 2 * MOST_CHOICES]]
        in_turn = (ending for _ in range(MOST_CHOICES) for branch in branches for ending in islice(branch, 1))
        found: list[Ending[Task]] = []
        for ending in islice(in_turn, MOST_CHOICES):
            if not any(_is_repeat(ending, earlier) for earlier in found):
                found.append(ending)
        return found

    def _branch(self, way: Proposal) -> Iterator[Ending[Task]]:
        """The way itself, or with the answers to the questions that follow from it."""
        if not self._trials_left or self._is_implausible_on_sample(way):
            return
        self._trials_left -= 1
        try:
            yield self._follow(way, is_asked=True)
        except Refusal as refusal:
            if not refusal.choices and not refusal.is_about_layout:
                self._dead_ends.append(f"{way.reads} Then: {refusal.field or 'file'}: {refusal}")
            for further in refusal.choices:
                if _goes_further(further, way):
                    yield from self._branch(way.then(further))

    def _is_implausible_on_sample(self, way: Proposal) -> bool:
        if self.file.sample is self.file:
            return False
        try:
            reading = self.read(self.file.sample, way.fields)
        except Refusal:
            return False
        return any(flaw.shows_in_a_sample for flaw in self._objections(flaws_of(reading), is_asked=True))

    def _follow(self, way: Proposal, *, is_asked: bool) -> Ending[Task]:
        reading = self.read(self.file, way.fields)
        flaws = flaws_of(reading)
        if objections := self._objections(flaws, is_asked=is_asked):
            flaw = objections[0]
            problem = f"Read as {reading.in_words}, the file makes no sense: {flaw.why}. {flaw.advice}"
            raise Implausible(problem, flaw.field, flaw.remedies, is_about_layout=True)
        reading.notes += [Note(f"Check this reading: {flaw.why}.") for flaw in flaws]
        reading.ranked = None
        if not is_asked:
            self.file.free_tables()
        return Ending(way, reading, self.accept(reading))

    def _objections(self, flaws: list[Flaw], *, is_asked: bool) -> list[Flaw]:
        """A user who names the columns is obeyed. A mere suspicion keeps a reading only from being offered."""
        return [flaw for flaw in flaws if (is_asked or flaw.is_certain) and not self.given.settles(flaw.field)]


def _is_repeat(ending: Ending[Task], earlier: Ending[Task]) -> bool:
    is_special_case = earlier.way.fields.items() <= ending.way.fields.items()
    is_same = ending.way.is_evident and earlier.way.is_evident and ending.reading.body == earlier.reading.body
    return is_special_case or is_same


def _goes_further(further: Proposal, way: Proposal) -> bool:
    """It must add something, and may add lines and conditions, but take nothing back."""
    changed = {name for name, value in further.fields.items() if way.fields.get(name) != value}
    return bool(changed) and changed.isdisjoint(way.fields.keys() - {"skip", "where"})
