"""Whether a question's solutions and options suit its ranking."""

from itertools import combinations, islice

import numpy as np

from core import counting
from core.counting.read.contests import check_contests
from core.counting.read.monotonicity import check_searchable
from core.counting.simplify.minimal import check_listable
from core.model.coalitions import Coalition
from core.model.errors import Refusal
from core.model.players import spell
from core.model.rankings import ListedRanking, Ranking
from core.model.rules import ALWAYS, NEVER
from core.question import Question
from core.solutions import SOLUTIONS


def check_question(question: Question) -> None:
    """Refuse what can be seen to be wrong at a cost that is linear in the request."""
    given, about = question.given, [SOLUTIONS[name].about for name in question.solutions]
    if isinstance(given, ListedRanking) and (question.completes or question.minimal):
        check_searchable(given, "completion" if question.completes else "minimal")
    if question.completes or not isinstance(given, ListedRanking):
        has_two = _most_classes(given) <= 2 and question.method != counting.DIFFERENCE
        tabled = [one.name for one in about if one.needs_wins or (one.needs_contests and not has_two)]
        check_contests(given.players, tabled)
    if question.minimal or counting.needs_sets(question.method):
        check_listable(given, question.limits)
    if indices := [one.name for one in about if one.needs_worths]:
        _check_worths(question, " and ".join(indices))
    known = question.ranking if question.is_small else given
    question.check_scores(_fewest_classes(known, question.completes) if question.scored else 0, question.limits)


def _check_worths(question: Question, indices: str) -> None:
    """Every coalition needs a worth, but for the empty one."""
    given, valued = question.given, bool(question.listing and question.listing.columns)
    if question.method == counting.DIFFERENCE:
        raise Refusal(f"The method difference finds no scores, which {indices} needs. Leave out `method`.", "method")
    if valued and question.values is None:
        raise Refusal(f"Merged coalitions have no one value for {indices}. Set `repeats` to mean or sum.", "repeats")
    if not isinstance(given, ListedRanking) or (question.completion in ("last", "monotone") and not valued):
        return
    sizes = question.listing.sets.sets.sizes if question.listing else given.flat.sizes
    if question.completion == "monotone":
        alone = set(given.flat.take(np.flatnonzero(given.flat.sizes == 1)).members.tolist())
        lacking: list[Coalition] = (
            [] if 0 in sizes else [(player,) for player in range(given.players) if player not in alone]
        )
    elif given.length + (0 not in sizes) < 1 << given.players:
        listed = set(given.flat.take(np.flatnonzero(given.flat.sizes <= 3)).tuples())
        small = (own for size in (1, 2, 3) for own in combinations(range(given.players), size))
        lacking = list(islice((own for own in small if own not in listed), 3)) or [()]
    else:
        return
    if lacking:
        examples = ", ".join(spell(own, question.names) for own in lacking[:3] if own)
        raise Refusal(
            f"For {indices}, every coalition needs a worth, and this list lacks {examples or 'some'}. List them all,"
            " set `completion` to monotone and list each player alone, or ask for lexcel or copeland.",
            "solutions",
        )


def _most_classes(ranking: Ranking) -> int:
    if isinstance(ranking, ListedRanking):
        return len(ranking.classes) + (0 not in ranking.flat.sizes)
    return 1 + sum(rule not in (ALWAYS, NEVER) for rule in ranking.levels)


def _fewest_classes(ranking: Ranking, completes: bool) -> int:
    if isinstance(ranking, ListedRanking):
        return 1 if completes else len(ranking.classes) + ranking.has_rest
    if completes:
        return len(ranking.levels)
    return 1 if ALWAYS in ranking.levels or all(rule == NEVER for rule in ranking.levels) else 2
