"""The premises of preparing a question: its changes, its completion, and what its solutions take for granted."""

from collections.abc import Iterator

from coalrank.shapes import Premise
from coalrank.text import listed
from core.model.notes import premise
from core.model.rankings import ListedRanking
from core.model.rows import ATTACK, MARGIN
from core.question import Question

MEMBERS_NAMED = 20

_CHANGES = {
    "groups": "{members} join and leave together, and count as the one player {name}.",
    "absent": "{name} joins no coalition.",
    "present": "{name} is in every coalition.",
    "apart": "{first} and {second} will not work together.",
}
_CHANGES_OF_A_TREE = {
    "groups": "{members} fail together, and count as the one failure {name}.",
    "absent": "{name} cannot fail.",
    "present": "{name} has failed.",
    "apart": "No cut set that needs both {first} and {second} is allowed.",
}
_COMPLETIONS = {
    "last": "The coalitions that are not listed come last, and tie.",
    "monotone": "Each coalition is as good as the best listed one that it contains, and last if it contains none.",
    "open": "No player makes a coalition worse, and unlisted coalitions may be anywhere that fits this."
    " For the order that is shown, each coalition is as good as the best listed one that it contains.",
}
_ADDITIVE = "The estimate takes a coalition's value to be a constant, an effect for each member, and independent noise."
_OF_TWO_SIDES = {
    MARGIN: "The estimate takes a value to be a constant, plus the effects of the coalition's members, less those of"
    " its opponents, and independent noise.",
    ATTACK: "The estimate takes a value to be a constant, plus the attack of the coalition's members, less the defence"
    " of its opponents, and independent noise.",
}
_CHANGES_OF_TWO_SIDES = _CHANGES | {"present": "{name} is in every coalition, or for the estimate on either side."}
_WORTH_BY_CLASS = "Where a coalition needs a worth, that is the number of classes below its own."
_EMPTY_IS_WORTHLESS = "The empty coalition is not listed, and where it needs a worth, that is 0."


def premises_of_changes(question: Question) -> Iterator[Premise]:
    """Make one premise for each group, each player who is absent or present, and each pair that is apart."""
    sentences = _CHANGES_OF_A_TREE if question.subject == "fault_tree" else _CHANGES
    if question.sides and question.is_fitted:
        sentences = _CHANGES_OF_TWO_SIDES
    for name, members in question.groups.items():
        sentence = sentences["groups"] if len(members) > 1 else "{members} is ranked as {name}."
        yield premise("groups", {name: members}, sentence.format(members=listed(members, MEMBERS_NAMED), name=name))
    if question.unchanged and question.unchanged.groups:
        kept = dict(question.unchanged.groups)
        yield premise("groups_before", kept, f"The result from before the changes keeps {_as_groups(list(kept))}.")
    for field, names in (("absent", question.absent), ("present", question.present)):
        for name in names:
            yield premise(field, name, sentences[field].format(name=name))
    for first, second in question.apart:
        yield premise("apart", [first, second], sentences["apart"].format(first=first, second=second))


def _as_groups(names: list[str]) -> str:
    return f"{listed(names, MEMBERS_NAMED)} as {'a group' if len(names) == 1 else 'groups'}"


def premises_of_rules(question: Question, levels: int) -> Iterator[Premise]:
    """Say what the solutions need besides the rules."""
    if question.indices and levels > 1:
        yield premise("solutions", question.solutions, _WORTH_BY_CLASS)


def premises_of_list(question: Question, changed: ListedRanking) -> Iterator[Premise]:
    """Say what becomes of the coalitions that the list lacks after any changes, and what the solutions need."""
    if question.reads_ranking:
        yield from _of_completion(question, changed)
    if question.indices and question.values is None:
        yield premise("solutions", question.solutions, _WORTH_BY_CLASS)
    empty_has_a_class = question.values is None and question.completion != "none"
    if question.indices and not empty_has_a_class and 0 not in changed.flat.sizes:
        yield premise("solutions", question.solutions, _EMPTY_IS_WORTHLESS)
    if question.is_fitted:
        yield _of_the_fit(question)
    if question.penalty is not None:
        yield premise(
            "penalty", question.penalty, f"The estimate's penalty is {question.penalty}, and is taken as known."
        )


def _of_the_fit(question: Question) -> Premise:
    if question.sides:
        return premise("sides", question.sides, _OF_TWO_SIDES[question.sides])
    return premise("solutions", question.solutions, _ADDITIVE)


def _of_completion(question: Question, changed: ListedRanking) -> Iterator[Premise]:
    if question.completion != "none":
        yield premise("completion", question.completion, _COMPLETIONS[question.completion])
    elif not changed.is_total:
        which = "listed coalitions that fit the changes" if question.changes else "listed coalitions"
        yield premise("completion", "none", f"Only {which} count, {changed.length:,} in all.")
