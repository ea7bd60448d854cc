"""The basic events below a top event: their joint failures, their chances, and what is to be said of those."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from decimal import Decimal

from coalrank.text import listed
from core.failures.common_causes import Factors, Group
from core.failures.evaluation import HOURS_IN_A_YEAR, Evaluation
from core.failures.terms import Fault, Place, number_in
from core.formats.reading import file_refusal
from core.formats.trees.tree import Tree
from core.model.errors import Refusal, quote, some
from core.model.limits import OverLimit
from core.model.notes import Note, assumed, premise

_WAYS_OUT = {
    "hours": "Set `hours` to the time of operation.",
    "chances": "Correct it, or give the event's chance in `chances`.",
    "file": "Correct it, or set `common_causes` to false.",
}
_ON_CHANCES = ["chances"]


class Events:
    """The events that some gates of a tree use. Each step raises a `Refusal` with the line and name of any fault."""

    def __init__(self, tree: Tree, used: list[str], hours: str | None) -> None:
        self._tree, self._used = tree, used
        self._evaluation = Evaluation(tree.parameters, _read_hours(hours))
        self._used_of: dict[Group, list[str]] = defaultdict(list)
        for name in filter(tree.group_of.__contains__, used):
            self._used_of[tree.group_of[name]].append(name)
        self._shares: dict[Group, Factors] = {}
        self._joint: dict[str, tuple[Group, int]] = {}
        """Each joint failure's group, and how many members it takes in."""

    def expand(self) -> dict[str, list[str]]:
        """Make players of the joint failures, and list those that take in each member."""
        failures_of = defaultdict(list)
        for group, members in self._used_of.items():
            with _about("group", group.name, group.definition.place, "file"):
                shares = self._shares[group] = group.shares(self._evaluation)
                self._check_room(group)
                failures = list(group.failures(shares, set(members)))
            for failure, failed in failures:
                if failure in self._joint or failure in self._tree.events:
                    problem = (
                        f"the group {quote(group.name)} has a joint failure {quote(failure)}, and that name is taken."
                    )
                    raise file_refusal(group.definition.place, f"{problem} Rename the group.")
                self._joint[failure] = group, len(failed)
                for member in failed:
                    failures_of[member].append(failure)
        return {member: failures_of[member] for member in self._used if member in failures_of}

    def chances(self, given: Collection[str], constant: Collection[str]) -> dict[str, Decimal]:
        """Work out those that the file has and that are not `given`. That of a `constant` event may be faulty."""
        chances = {}
        for name in [*self._used, *self._joint]:
            is_known = name in self._tree.chances or name in self._tree.group_of or name in self._joint
            if name in given or not is_known:
                continue
            try:
                chances[name] = self._chance(name)
            except Refusal:
                if name not in constant:
                    raise
        return chances

    def notes(self) -> Iterator[Note]:
        """Say what became of the common causes, and what the chances rest on."""
        evaluation, groups = self._evaluation, some(quote(group.name) for group in self._used_of)
        if self._shares:
            text = f"The common causes of {groups} are expanded. A name with brackets is a joint failure of the members"
            text += " in them, and a member's own name stands for its failure alone, in a what-if too."
            yield Note(premises=[premise("common_causes", True, text)])
        elif self._used_of:
            text = f"The common causes of {groups} are left out, as if each member failed only by itself."
            yield assumed("common_causes", False, f"{text} Expand them with the option common_causes.")
        if evaluation.deviates:
            yield _on_chances("file", "deviates", "Each random deviate is taken at its mean.")
        if "histogram" in evaluation.deviates:
            text = "A histogram's bins are read as bounds with values, as the format says. SCRAM reads them as weights."
            yield Note(text, rests_on=_ON_CHANCES)
        if evaluation.units:
            units = listed(sorted(evaluation.units))
            text = f"Numbers in {units} are converted, with {HOURS_IN_A_YEAR:,} hours to a year."
            yield _on_chances("file", "units", text)
        if (hours := evaluation.hours) is not None:
            text = f"The time of operation is {hours:,f} hour{'' if hours == 1 else 's'}."
            if not evaluation.has_used_hours:
                text = "The hours had no effect, since no chance that was taken from the file depends on them."
            yield _on_chances("hours", hours, text)

    def _chance(self, name: str) -> Decimal:
        own = self._tree.chances.get(name)
        if name not in self._joint and name not in self._tree.group_of:
            assert own is not None
            with _about("event", name, own.place, "chances"):
                return self._evaluation.chance(own)

        group, size = self._joint.get(name) or (self._tree.group_of[name], 1)
        if own and own.parts:
            problem = f"the event {quote(name)} has a chance here, and another in the group {quote(group.name)}."
            raise file_refusal(own.place, f"{problem} Keep one of them.")
        with _about("group", group.name, group.definition.place, "chances"):
            # Where common causes are left out, each member keeps the whole of its chance.
            share = self._shares[group][size] if self._shares else Decimal(1)
            return group.chance(share, self._evaluation)

    def _check_room(self, group: Group) -> None:
        limits = self._tree.limits
        room = limits.max_players - len(self._used) - len(self._joint)
        if group.count_failures(self._shares[group], len(self._used_of[group]), room) > max(room, 0):
            problem = (
                f"Line {group.definition.place}: the group {quote(group.name)} has {len(group.members):,} members,"
                f" whose joint failures would make more players than the limit of {limits.max_players:,}."
            )
            raise OverLimit(
                "max_players", problem, "Give factors for fewer levels, or set `common_causes` to false", "file"
            )


@contextmanager
def _about(noun: str, name: str, place: Place, field: str) -> Iterator[None]:
    """Make a refusal of any fault. Unless it is the hours that are missing, `field` is the one to blame."""
    try:
        yield
    except Fault as fault:
        blamed = "hours" if fault.lacks_hours else field
        problem = f"the {noun} {quote(name)} {fault}. {_WAYS_OUT[blamed]}"
        raise file_refusal(fault.place or place, problem, blamed) from None


def _on_chances(field: str, value: object, text: str) -> Note:
    return Note(premises=[premise(field, value, text)], rests_on=_ON_CHANCES)


def _read_hours(text: str | None) -> Decimal | None:
    if text is None:
        return None
    with suppress(Fault):
        if (hours := number_in(text)) >= 0:
            return hours
    raise Refusal(f"Must be a number from 0, such as 8760. Got {quote(text)}.", "hours")
