"""The one judge of readings. Each check says why a reading is implausible, or returns nothing.

The checks here look at what a reading would rank. The `witnesses` are the columns that it leaves out.
"""

import re
from collections import Counter
from collections.abc import Callable
from itertools import chain, pairwise

import numpy as np

from core.formats import words
from core.formats.flaws import Flaw, Gravity, certain_if
from core.formats.hints import Hints
from core.formats.members.splitting import GLOSS, LETTERS, SPACE, split
from core.formats.proposers import joiners
from core.formats.reading import Ranked, Reading
from core.formats.roles import FEWEST_ROWS
from core.formats.tables.cells import is_date, is_number
from core.formats.tables.durations import minutes_in
from core.formats.witnesses import testimony
from core.model.errors import Proposal, quote, some

NAMES_LOOKED_AT = 2_000
ROWS_LOOKED_AT = 2_000
# So many words, most of them in small letters, make a sentence. Names of funds and parties can be as long, in capitals.
WORDS_IN_A_SENTENCE = 6
_MARKUP = re.compile(r"\*\*|</?[a-z]+>|\\[a-z]+\{|`\w+`|^['\"].+['\"]: |^[-*•] ")
_WITHIN_NAMES = ("-", "_", ".", "/", SPACE)
_ONE_PERSON = ("name", "full name", "player", "member", "author")
_OPERATORS = {"and", "or", "not", "xor"}
_SMALL_WORDS = words.PROSE | {"only", "without", "w/o"}
_SIGNS = (" * ", " + ", " = ")


def flaws_of(reading: Reading, hints: Hints) -> list[Flaw]:
    """List what is wrong with a reading. A format that leaves nothing to guess is not judged."""
    ranked = reading.ranked
    if ranked is None or not ranked.names:
        return []
    # Opponents are judged as coalitions are.
    as_one_list = ranked._replace(sets=ranked.sets and ranked.sets.all_sides)
    flaws = [flaw for check in CHECKS if (flaw := check(as_one_list))]
    return [*flaws, *testimony(reading, hints)]


def _names_that(ranked: Ranked, test: Callable[[str], object]) -> list[str]:
    return list(filter(test, ranked.names[:NAMES_LOOKED_AT]))


def _are_most(found: list[str], ranked: Ranked) -> bool:
    return 2 * len(found) > min(len(ranked.names), NAMES_LOOKED_AT)


def sentences(ranked: Ranked) -> Flaw | None:
    """Fails `the loss rose after the first epoch`, and passes `Party of the Regions`."""

    def is_sentence(name: str) -> bool:
        parts = name.split()
        return len(parts) >= WORDS_IN_A_SENTENCE and 3 * sum(part.islower() for part in parts) > 2 * len(parts)

    if found := _names_that(ranked, is_sentence):
        is_most = _are_most(found, ranked)
        why = f"the player {quote(found[0])} is a sentence"
        was_split = ranked.sets is not None and not ranked.is_spelt
        return Flaw(why, ranked.field, certain_if(was_split)) if is_most else None
    return None


def measures(ranked: Ranked) -> Flaw | None:
    """Fails players called `0.25` or `2031-05-11`, and passes players who are numbered."""
    found = _names_that(ranked, _is_a_measure)
    if found and _are_most(found, ranked):
        return Flaw(
            f"the player {quote(found[0])} is a number or a date", ranked.field, certain_if(not ranked.is_spelt)
        )
    return None


def _is_a_measure(name: str) -> bool:
    return is_date(name) or minutes_in(name) is not None or (is_number(name) and not name.isdecimal())


def fragments(ranked: Ranked) -> Flaw | None:
    """Fails `RR (` and `**(g) Base`, and passes `Greens (EFA)`."""

    def is_fragment(name: str) -> bool:
        is_open = any(name.count(opening) != name.count(closing) for opening, closing in ("()", "[]", "{}"))
        return is_open or "\t" in name or name.endswith((":", "=")) or bool(_MARKUP.search(name))

    if found := _names_that(ranked, is_fragment):
        was_split = ranked.sets is not None and not ranked.is_spelt
        is_certain = was_split or (len(found) > 1 and _are_most(found, ranked))
        return Flaw(f"the player {quote(found[0])} is a fragment or markup", ranked.field, certain_if(is_certain))
    return None


def glossed_coalitions(ranked: Ranked) -> Flaw | None:
    """Fails `All (a + b)` beside the players `a` and `b`, and passes `soil (clay, sand)`."""
    players = set(ranked.names)

    def lists_players(name: str) -> bool:
        parts = [part.strip() for gloss in GLOSS.findall(name) for part in re.split("[+,;|&]", gloss[1:-1])]
        return sum(part in players for part in parts) > 1

    if ranked.sets is not None and not ranked.is_spelt and (found := _names_that(ranked, lists_players)):
        return Flaw(f"the player {quote(found[0])} lists other players in its brackets", "everyone")
    return None


def glossed_twins(ranked: Ranked) -> Flaw | None:
    """Doubts `text (768)` beside the player `text`, and passes `Li (4)` beside `Li (7)`."""
    players = set(ranked.names)
    found = _names_that(ranked, lambda name: GLOSS.search(name) and GLOSS.sub("", name).strip() in players)
    if ranked.sets is None or ranked.is_spelt or not found:
        return None
    why = f"the names {quote(found[0])} and {quote(GLOSS.sub('', found[0]).strip())} were ranked as two players"
    return Flaw(why, "file", Gravity.DOUBT, way_out="If they are one, spell it in one way.")


def operators(ranked: Ranked) -> Flaw | None:
    """Fails `LEFT,OR,motor_a` as a name or as a set, and passes `Trinidad and Tobago` and the state `OR` in a vote."""
    if ranked.sets is None or ranked.is_spelt:
        return None
    in_words = _names_that(ranked, lambda name: _OPERATORS.intersection(name.casefold().strip("()[]").split(",")))
    in_signs = _names_that(ranked, lambda name: any(sign in name for sign in _SIGNS))
    is_certain = len({name.casefold() for name in in_words}) > 1
    if is_certain or in_signs:
        found = some(map(quote, in_words + in_signs), 2)
        return Flaw(f"names such as {found} hold the operators of a rule", "layout", certain_if(is_certain))
    return None


def small_words(ranked: Ranked) -> Flaw | None:
    """Fails the players `with`, `and` and `w/o cache`, and passes `Trinidad and Tobago`."""
    found = _names_that(ranked, lambda name: name in _SMALL_WORDS or name.startswith(("w/o ", "with ", "without ")))
    if found and not ranked.is_spelt:
        return Flaw(
            f"the player {quote(found[0])} is part of a label or a remark", ranked.field, gravity=Gravity.SUSPICION
        )
    return None


def amounts_among_names(ranked: Ranked) -> Flaw | None:
    """Fails the sets `Ashby, 11014, C` and `Brook, 9389, C`, and passes numbered players who recur."""
    if ranked.sets is None or ranked.is_spelt or len(ranked.sets) < 2:
        return None
    is_amount = np.array([name.isdecimal() and len(name) > 2 for name in ranked.names])
    uses = ranked.sets.uses
    if is_amount.sum() < FEWEST_ROWS or uses[is_amount].max() > 1 or uses.max() < 2:
        return None
    rows_with_amounts = np.unique(ranked.sets.sets.owners[is_amount[ranked.sets.sets.members]])
    if len(rows_with_amounts) < len(ranked.sets):
        return None
    return Flaw(f"every row has numbers of its own, such as {ranked.names[is_amount.argmax()]}, among its names")


def tallies_as_voters(ranked: Ranked) -> Flaw | None:
    """Fails the voter `Valid votes`, and passes any party."""
    if ranked.sets is None and (found := _names_that(ranked, lambda name: words.has_word(name, words.TALLY))):
        return Flaw(f"the voter {quote(found[0])} looks like a line of the tally", "skip", gravity=Gravity.SUSPICION)
    return None


def one_player(ranked: Ranked) -> Flaw | None:
    """Fails `5on5` on every row, and passes any two players."""
    if len(ranked.names) == 1:
        is_repeated = ranked.sets is not None and ranked.sets.uses[0] > 1
        return Flaw(
            f"its only player is {quote(ranked.names[0])}",
            ranked.field,
            certain_if(is_repeated),
            shows_in_a_sample=False,
        )
    return None


def nothing_recurs(ranked: Ranked) -> Flaw | None:
    """Fails a list of values in which few players are on a second row, and passes `a`, `b`, `a+b`."""
    sets = ranked.sets
    if sets is None or not ranked.values or ranked.is_spelt or len(sets) < FEWEST_ROWS - 1:
        return None
    # Signs that also stand within names need more evidence.
    names_for_each_that_recurs = 2 if ranked.joiner in _WITHIN_NAMES else 4
    if names_for_each_that_recurs * np.count_nonzero(sets.uses > 1) < len(ranked.names):
        why = "hardly any player is in two coalitions, so the names may be whole rows or parts of remarks"
        return Flaw(why, gravity=Gravity.SUSPICION, shows_in_a_sample=False)
    return None


def no_coalitions(ranked: Ranked) -> Flaw | None:
    """Fails a column of categories, such as `early` and `late`, and passes any list in which two players meet."""
    sets = ranked.sets
    is_one_side = sets is not None and len(sets) == len(ranked.values)
    if sets is not None and is_one_side and not ranked.is_spelt and sets.sets.sizes.max() < 2 <= sets.uses.max():
        return Flaw("no row has two players, so the names may only sort the rows into kinds", gravity=Gravity.SUSPICION)
    return None


def same_coalition(ranked: Ranked) -> Flaw | None:
    """Fails a list in which every row has the same players, and passes any two different coalitions."""
    sets = ranked.sets
    if sets is not None and len(sets) > 1 and len(ranked.names) > 1 and (sets.uses == len(sets)).all():
        return Flaw("every row has the same players", gravity=Gravity.SUSPICION, shows_in_a_sample=False)
    return None


def surnames_first(ranked: Ranked) -> Flaw | None:
    """Fails `Ash, Ann` and `Birch, Bo` under `name`, and passes pairs under any other heading."""
    sets = ranked.sets
    if sets is None or ranked.joiner != "," or ranked.names_heading.casefold() not in _ONE_PERSON:
        return None
    if (sets.sets.sizes == 2).all() and set(sets.sets.members[::2]).isdisjoint(sets.sets.members[1::2]):
        return Flaw(f"{quote(', '.join(ranked.names[:2]))} looks like the name of one person", "joiner")
    return None


def voters_are_coalitions(ranked: Ranked) -> Flaw | None:
    """Fails the voters `a+b`, `b+c` and `a+c`, and passes `CDU/CSU` among other parties."""
    if ranked.sets is not None:
        return None
    names = ranked.names[:NAMES_LOOKED_AT]
    for joiner in ("+", "-", "_", "|", ";", ",", "/", SPACE, LETTERS):
        joined = _joined_names(names, joiner)
        if 3 * len(joined) >= len(names) and joiners.parts_move_about(names, joiner):
            return Flaw(f"voters such as {quote(joined[0])} look like coalitions", "quota", gravity=Gravity.SUSPICION)
    return None


def _joined_names(names: list[str], joiner: str) -> list[str]:
    """List those that may be several names. Real names share words and letters, so those joiners need more evidence."""
    parts_of = {name: split(name, joiner) for name in names if not name.isdecimal()}
    joined = [name for name, parts in parts_of.items() if len(parts) > 1]
    of_voters = [name for name in joined if parts_of.keys() >= set(parts_of[name])]
    if joiner in ("/", SPACE):
        uses = Counter(chain.from_iterable(parts_of.values()))
        do_most_recur = 3 * sum(times > 1 for times in uses.values()) >= 2 * len(uses)
        return joined if do_most_recur else of_voters
    return joined if len(joined) > 1 and joiner != LETTERS else of_voters


def unsplit_names(ranked: Ranked) -> Flaw | None:
    """Fails the players `a - b`, `b - c` and `a - c`, and passes `Lee, Kim` and `Kim, Bo`."""
    if ranked.sets is None or ranked.is_spelt:
        return None
    players = set(ranked.names)
    for joiner in joiners.USUAL:
        joined = [name for name in ranked.names[:NAMES_LOOKED_AT] if joiner in name]
        parts = {part for name in joined for part in split(name, joiner)}
        if _are_most(joined, ranked) and len(parts) <= len(joined) and joiners.parts_move_about(joined, joiner):
            return Flaw(f"players such as {quote(joined[0])} look like coalitions", "joiner", gravity=Gravity.SUSPICION)
        if of_players := [name for name in joined if _are_players(split(name, joiner), players)]:
            why = f"the name {quote(of_players[0])} is made of other players' names, and may be a coalition"
            return Flaw(why, "joiner", Gravity.DOUBT, way_out="If it is, use one joiner throughout.")
    return None


def _are_players(parts: list[str], players: set[str]) -> bool:
    return len(parts) > 1 and players.issuperset(parts)


def value_is_no_measure(ranked: Ranked) -> Flaw | None:
    """Fails `lineId`, the numbers of the rows and a constant, and passes a column of scores."""
    if ranked.value_role not in ("id", "row number", "constant"):
        return None
    what = {"id": "holds ids", "row number": "numbers the rows", "constant": "is the same on every row"}
    field = "weight" if ranked.sets is None else "value"
    is_certain = ranked.sets is not None and words.has_word(ranked.value_name, words.ID)
    is_in_whole = ranked.value_role == "constant"
    return Flaw(f"{quote(ranked.value_name)} {what[ranked.value_role]}", field, certain_if(is_certain), not is_in_whole)


def value_is_size(ranked: Ranked) -> Flaw | None:
    """Fails `n_features`, and passes a score that only grows with the size."""
    if ranked.sets is None or len(ranked.values) < FEWEST_ROWS:
        return None
    sizes = ranked.sets.sets.sizes[:ROWS_LOOKED_AT].tolist()
    offsets = {float(value) - size for value, size in zip(ranked.values, sizes, strict=False)}
    if len(offsets) > 1 or len(set(sizes)) == 1:
        return None
    if offsets != {0}:
        return Flaw(
            f"{quote(ranked.value_name)} depends only on the size of the coalition", "value", gravity=Gravity.SUSPICION
        )
    is_said_to_be_a_value = words.has_word(ranked.value_name, words.VALUE)
    return Flaw(
        f"{quote(ranked.value_name)} is the size of the coalition", "value", certain_if(not is_said_to_be_a_value)
    )


def split_names(ranked: Ranked) -> Flaw | None:
    """Fails trios of which those with `Kerr-Lund` have four names, and passes trios among true quartets."""
    sets, joiner = ranked.sets, ranked.joiner
    if sets is None or joiner not in _WITHIN_NAMES or len(sets) < FEWEST_ROWS:
        return None
    if sets.sets.sizes.min() == sets.sets.sizes.max():
        return None
    rows = sets.take(np.arange(min(len(sets), 10 * ROWS_LOOKED_AT))).lists()
    pairs = _pairs_that_make_rows_longer(rows) or (_inseparable(rows, least_uses=2) if ranked.values else set())
    if not pairs:
        return None
    whole = sorted(map((" " if joiner == SPACE else joiner).join, _runs(pairs)))
    remedy = Proposal(f"{some(map(quote, whole))} stays one name.", {"joiner": joiner, "whole": whole})
    why = f"the parts of {some(map(quote, whole))} never occur apart, and may be one name"
    return Flaw(why, "whole", gravity=Gravity.SUSPICION, shows_in_a_sample=False, remedies=[remedy])


def _inseparable(rows: list[list[str]], least_uses: int) -> set[tuple[str, str]]:
    """Find the pairs of names that occur only side by side."""
    uses = Counter(chain.from_iterable(rows))
    beside = Counter(pair for row in rows for pair in pairwise(row))
    return {pair for pair, times in beside.items() if least_uses <= times == uses[pair[0]] == uses[pair[1]]}


def _pairs_that_make_rows_longer(rows: list[list[str]]) -> set[tuple[str, str]]:
    """Find the inseparable pairs, if without them all rows would have the size that most have."""
    size = min(map(len, rows))
    in_short_rows = {name for row in rows if len(row) == size for name in row}
    pairs = set(filter(in_short_rows.isdisjoint, _inseparable(rows, least_uses=1)))
    is_mended = all(len(row) - sum(pair in pairs for pair in pairwise(row)) == size for row in rows)
    is_usual = size > 1 and 2 * sum(len(row) == size for row in rows) >= len(rows)
    return pairs if is_mended and is_usual else set()


def _runs(pairs: set[tuple[str, str]]) -> list[list[str]]:
    """Join the pairs that overlap, as `de`, `la` and `la`, `Cruz` do, into one name."""
    following = dict(pairs)
    runs = [[first] for first in following.keys() - following.values()]
    for run in runs:
        while run[-1] in following:
            run.append(following[run[-1]])
    return runs


CHECKS = [
    sentences,
    measures,
    fragments,
    glossed_coalitions,
    glossed_twins,
    operators,
    small_words,
    amounts_among_names,
    tallies_as_voters,
    one_player,
    nothing_recurs,
    no_coalitions,
    same_coalition,
    surnames_first,
    voters_are_coalitions,
    unsplit_names,
    value_is_no_measure,
    value_is_size,
    split_names,
]
