"""The nouns for a question's coalitions. Reasons and reports both take theirs from here.

What-if changes alter what is counted. With players who are present, each coalition holds them besides its own
members. With pairs who are apart, a set of players is as good as its best part that holds no such pair.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from coalrank.text import listed

CHANGES = ("groups", "absent", "present", "apart")
"""The fields of a request that make it a what-if."""
PLAYER_FIELDS = ("absent", "present", "pair", "scores")
"""Those that list some of the players."""

PRESENT_NAMED = 3

_MEMBERS = {"vote": "member", "fault_tree": "failure", "": "player"}
_WINNERS = {"vote": "majority", "fault_tree": "minimal cut set", "": "winning coalition"}


@dataclass(frozen=True)
class Terms:
    """Names coalitions in the words of a subject, and as the changes leave them."""

    subject: str = ""
    present: Sequence[str] = ()
    has_apart: bool = False

    @property
    def member(self) -> str:
        """What one player of a coalition is called."""
        return _MEMBERS[self.subject]

    @property
    def coalition(self) -> str:
        """What any set that is counted is called. One that holds a pair who are apart is no coalition."""
        return "set" if self.has_apart else "coalition"

    @property
    def allowed(self) -> str:
        """The adjective for a coalition that holds no pair who are apart, with a space after it; or nothing."""
        return "allowed " if self.has_apart else ""

    @property
    def a_winner(self) -> str:
        """Such as "a majority"."""
        return f"{'an allowed' if self.has_apart else 'a'} {_WINNERS[self.subject]}"

    @property
    def company(self) -> str:
        """Those who are present."""
        return listed(self.present) if len(self.present) <= PRESENT_NAMED else f"the {len(self.present):,} present"

    @property
    def alone(self) -> str:
        """What follows a player who has no partner of its own.

        >>> Terms().alone, Terms(present=["Coast"]).alone
        ('alone', 'with just Coast')
        """
        return f"with just {self.company}" if self.present else "alone"

    @property
    def once_failed(self) -> str:
        """The same for a single point of failure, with a space before it; or nothing."""
        if not self.present:
            return ""
        return f" once {self.company} {'has' if len(self.present) == 1 else 'have'} failed"

    def made_of(self, size: int | None, member: str = "player") -> str:
        """Say whom some coalitions hold, with a space before it; or nothing, if they may hold anyone.

        >>> Terms().made_of(2), Terms(present=["Coast"]).made_of(2), Terms(present=["Coast"]).made_of(None)
        (' of 2 players', ' of Coast and 2 more players', ' with Coast')
        """
        if not size:
            return f" with {self.company}" if self.present else ""
        members = member if size == 1 else f"{member}s"
        if not self.present:
            return f" of {size} {members}"
        company = ", ".join(self.present) if len(self.present) <= PRESENT_NAMED else self.company
        return f" of {company} and {size} more {members}"

    def winning(self, size: int | None) -> str:
        """Name the sets that meet the rule, to follow the word "the"."""
        made_of = self.made_of(size, self.member)
        if self.has_apart or self.subject == "fault_tree":
            return f"sets{made_of} that contain {self.a_winner}"
        return f"{'majorities' if self.subject == 'vote' else 'winning coalitions'}{made_of}"

    def losing(self, size: int | None) -> str:
        """Name those that do not."""
        made_of = self.made_of(size, self.member)
        if self.has_apart or self.subject == "fault_tree":
            return f"sets{made_of} that contain no {self.allowed}{_WINNERS[self.subject]}"
        return f"coalitions{made_of} that fall short" if self.subject == "vote" else f"losing coalitions{made_of}"
