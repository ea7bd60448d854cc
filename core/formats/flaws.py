"""What can speak against a reading, and how much."""

from collections.abc import Sequence
from enum import IntEnum
from typing import NamedTuple

from core.model.errors import Proposal
from core.model.notes import Note


class Gravity(IntEnum):
    """What a flaw does to a reading. Whichever it is, a reading that is used all the same has it as a warning."""

    DOUBT = 0
    """It is offered after the readings that have none."""
    SUSPICION = 1
    """It is not offered, but is still used where nothing else was in question."""
    CERTAINTY = 2
    """It is refused."""


def certain_if(is_certain: object) -> Gravity:
    """Make a certainty of a suspicion, if the condition holds."""
    return Gravity.CERTAINTY if is_certain else Gravity.SUSPICION


class Flaw(NamedTuple):
    """Why a reading is implausible, or may not answer the question."""

    why: str
    field: str = "coalition"
    """The field that would mend it. A user who has set it is obeyed, and warned."""
    gravity: Gravity = Gravity.CERTAINTY
    shows_in_a_sample: bool = True
    remedies: Sequence[Proposal] = ()
    way_out: str = ""
    """What to do about it, where there is more to say than to set the field."""
    rests_on: Sequence[str] = ()
    is_testimony: bool = False
    """It comes from the columns that are left out, and not from what would be ranked."""

    @property
    def advice(self) -> str:
        """The way out."""
        return self.way_out or f"Set `{self.field}` to say what is meant."

    @property
    def note(self) -> Note:
        """The warning that stays with a result."""
        is_doubt = self.gravity is Gravity.DOUBT
        problem = self.why[0].upper() + self.why[1:] if is_doubt else f"Check this reading: {self.why}"
        return Note(f"{problem}. {self.way_out}".strip(), rests_on=self.rests_on)
