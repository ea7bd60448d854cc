"""The monotone completion: an unlisted coalition takes the best class of a listed subset."""

from itertools import chain

from core.counting.class_table import level_table
from core.counting.monotonicity import TABLE_PLAYERS
from core.model.coalitions import Coalition, masks_of, uncovered
from core.model.limits import Watch
from core.model.rankings import ListedRanking, MonotonicRanking
from core.model.rules import minimal


def completed(listed: ListedRanking, watch: Watch) -> tuple[MonotonicRanking, list[Coalition]]:
    """Each class as a level, and the coalitions that were lifted to the class of a better subset."""
    if listed.players <= TABLE_PLAYERS:
        table = level_table(listed.as_levels(), watch)
        stays = iter((table[masks_of(*listed.flat)] == listed.class_numbers).tolist())
        kept = [[coalition for coalition in tie if next(stays)] for tie in listed.classes]
    else:
        kept = list(uncovered(listed.classes, watch))
    staying = set(chain.from_iterable(kept))
    lifted = [coalition for coalition in listed.coalitions if coalition not in staying]
    return MonotonicRanking(listed.players, tuple(minimal(tie) for tie in kept if tie)), lifted
