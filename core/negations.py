"""What a question may ask of rules with negations, and what its result must then say.

Chances are those of the rule as it is written. Whatever looks at coalitions needs the rule's monotone completion.
"""

from collections.abc import Sequence

from coalrank.shapes import Premise
from core.model.errors import COMPLETING, Negation, Refusal, quote, some
from core.model.notes import premise
from core.question import Question

NAMES_IN_A_WARNING = 20


def check_negations(question: Question, negated: Sequence[int]) -> None:
    """Raise a `Refusal` if the question cannot be answered while these players occur negated."""
    if not negated:
        return
    if question.joining is not None and question.apart:
        problem = "`apart` takes out minimal sets, and the chances of a rule with negation do not come from those."
        raise Refusal(f"{problem} Write the pair into the rule with `not`, or leave out `chances`.", "apart")
    if not question.reads_ranking or question.completes_negations:
        return
    assert question.place_of_negation is not None
    path, player = question.place_of_negation(negated)
    problem = f"{quote(question.written_names[player])} is negated here, so the rule is not monotonic"
    harm = "a failure may help" if question.subject == "fault_tree" else "a player who joins may do harm"
    raise Negation(f"{problem}: {harm}. {COMPLETING} Importances alone, such as birnbaum, need no completion.", path)


def completion_premise(question: Question, negated: Sequence[int]) -> Premise:
    """Say that the rule was completed."""
    text = "The rule has negations, so a set counts if some subset of it meets the rule, as with minimal cut sets."
    return premise("completion", "monotone", f"{text} {_who(question, negated)}")


def as_written_premise(question: Question, negated: Sequence[int]) -> Premise:
    """Say which answers are of the rule as it is written."""
    text = "The chance and the importances are those of the rule as it is written, with its negations."
    if question.reads_ranking:
        return premise("solutions", question.solutions, f"{text} All else is of the completed rule.")
    return premise("solutions", question.solutions, f"{text} {_who(question, negated)}")


def _who(question: Question, negated: Sequence[int]) -> str:
    return f"These occur negated: {some((question.written_names[player] for player in negated), NAMES_IN_A_WARNING)}."
