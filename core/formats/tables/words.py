"""Words that headings and labels often hold. They back up the evidence in the data, and know few languages."""

import re
from collections.abc import Set

COALITION = {"coalition", "coalitions", "subset", "subsets", "set", "sets", "feature", "features"}
COALITION |= {"lineup", "lineups", "combo", "combination", "group", "members", "koalition"}
PLAYER = {"player", "players", "name", "names", "party", "parties", "holder", "shareholder", "member"}
PLAYER |= {"country", "state", "voter", "partei", "partij", "parti", "partido", "land"}
VALUE = {"value", "values", "score", "scores", "result", "outcome", "winning", "wins", "win", "payoff"}
VALUE |= {"worth", "accuracy", "wert", "valeur"}
WEIGHT = {"weight", "weights", "seats", "shares", "share", "votes", "electors"}
WEIGHT |= {"sitze", "zetels", "sièges", "stimmen", "escaños"}
HEADINGS = COALITION | PLAYER | VALUE | WEIGHT

MINIMAL = {"minimal", "cut", "cutset", "cutsets", "mcs", "gmcs", "mwc"}
CHANCE = {"probability", "prob", "frequency", "freq", "unavailability", "unreliability", "order"}

TOTAL = {"total", "totals", "totale", "totaal", "totalt", "subtotal", "sum", "gesamt", "gesamtsumme", "insgesamt"}
TOTAL |= {"summe", "zusammen", "suma", "summa", "razem", "celkem", "合计", "总计", "合計", "итого", "всего"}
SUMMARY = TOTAL | {"average", "averages", "avg", "mean", "median", "overall", "durchschnitt", "moyenne", "promedio"}
THRESHOLD = {"majority", "quota", "quorum", "threshold", "turnout", "electorate", "mehrheit", "majorité", "mayoría"}
POOLED = {"independents", "others", "other", "crossbench", "crossbenchers", "unaffiliated", "inscrits", "vacant"}
POOLED |= {"float", "rest", "remaining", "sonstige", "fraktionslos", "fraktionslose", "streubesitz", "autres", "otros"}


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", text.casefold())


def has_word(text: str, words: Set[str]) -> bool:
    return not words.isdisjoint(words_of(text))
