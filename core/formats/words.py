"""Words that headings and labels often hold. They back up the evidence in the data, and know few languages."""

import re
from collections.abc import Set

from core.formats.tables import totals

COALITION = {"coalition", "coalitions", "subset", "subsets", "set", "sets", "feature", "features"}
COALITION |= {"lineup", "lineups", "combo", "combination", "group", "members", "koalition"}
VOTER = {"player", "players", "holder", "shareholder", "country", "state", "voter", "land"}
PLAYER = VOTER | {"name", "names", "member", "party", "parties", "partei", "partij", "parti", "partido"}
VALUE = {"value", "values", "score", "scores", "result", "outcome", "winning", "wins", "win", "payoff"}
VALUE |= {"worth", "accuracy", "wert", "valeur"}
SEATS = {"weight", "weights", "seats", "shares", "electors", "sitze", "zetels", "sièges", "escaños"}
SEATS |= {"mandate", "mandates", "mandater", "mandaty", "seggi"}
SHARE = {"share", "stake", "percent", "percentage", "pct", "perc", "fraction", "proportion", "ownership", "anteil"}
WEIGHT = SEATS | {"share", "votes", "stimmen"}
HEADINGS = COALITION | PLAYER | VALUE | WEIGHT

# Measures of which more is better, and those of which less is.
MORE = VALUE | {"acc", "auc", "f", "r", "rsquare", "rating", "net", "margin", "yield"}
LESS = {"aic", "aicc", "qaic", "qaicc", "bic", "dic", "waic", "looic", "deviance", "rss", "sse", "press", "cp"}
LESS |= {"rmse", "rmsle", "rmsep", "nrmse", "mse", "msle", "mae", "mape", "smape", "loss", "logloss", "nll", "brier"}
LESS |= {"error", "errors", "err", "wer", "cer", "eer", "fid", "lpips", "perplexity", "ppl", "fehler", "erreur"}
MARGIN = {"plusminus", "minus", "pm", "net", "margin", "diff", "differential"}
SCORE = {"score", "scores", "points", "pts", "goals", "runs"}
RATE = {"rate", "rating", "rtg", "per", "pct", "percent", "avg", "mean"}
OUTCOME = {"outcome", "winning", "won", "converted", "conversion", "purchased", "success"}
CHANGE = {"delta", "δ", "change", "drop", "diff", "difference", "decrease", "importance"}
LEFT_OUT = {"removed", "dropped", "excluded", "omitted", "ablated", "without"}

MINIMAL = {"minimal", "cut", "cutset", "cutsets", "mcs", "gmcs", "mwc"}
CHANCE = {"probability", "prob", "frequency", "freq", "unavailability", "unreliability", "order"}

PARTY = {"party", "parties", "faction", "group", "caucus", "affiliation", "bloc", "partei", "fraktion", "partij"}
PARTY |= {
    "parti",
    "groupe",
    "partido",
    "partito",
    "gruppo",
    "fractie",
    "list",
    "liste",
    "lista",
    "candidatura",
    "winner",
}
GROUP = COALITION | MINIMAL | {"team", "squad", "run", "trial", "id", "game", "match"}
RUN = {"run", "runs", "trial", "std", "order", "experiment", "exp", "step", "model", "seed", "fold"}
ID = {"id", "lineid"}
SPREAD = {"std", "sd", "se", "stdev", "stderr", "sem", "var", "variance", "ci", "p", "cum", "rank", "time"}
MASK = {"mask", "bitmask", "bitset"}
LEAST = {"k", "min", "least", "threshold"}
GAMES = {"games", "gp", "matches"}
EXPOSURE = GAMES | {"min", "mins", "minutes", "mp", "toi", "icetime", "seconds", "secs", "sec", "duration", "poss"}
EXPOSURE |= {"possessions", "samples", "sample", "observations", "obs", "attempts", "plays", "snaps", "minuten"}
CLOCK = {"clock", "minute", "period", "quarter", "half", "inning", "game", "match", "stint", "week", "season", "year"}
CLOCK |= {"start", "end", "elapsed", "remaining", "timestamp"}
SLOT = {"player", "member", "name", "feature", "component", "p"}
TEAM = {"team", "club", "coach"}
ATTACK = {"off", "offense", "offence", "offensive", "attack", "attackers", "attacking", "o"}
AGAINST = {"against", "opp", "opponent", "opponents", "opposing", "allowed", "conceded"}
INITIALS_OF_SIDES = [("h", "a"), ("h", "v"), ("o", "d")]
"""Of the first side and the second, such as home and away."""
FOR = {"for", "scored", "team", "own"}
FIRST_SIDE = ATTACK - {"o"} | {"home", "heim", "blue", "radiant", "winner", "winners", "winning", "white"}
SECOND_SIDE = AGAINST | {"away", "visitor", "visitors", "visiting", "road", "gast", "red", "dire", "black"}
SECOND_SIDE |= {"loser", "losers", "losing", "def", "defense", "defence", "defensive", "defenders", "defending"}
REMARK = {"note", "notes", "comment", "comments", "remark", "remarks", "description", "bemerkung"}
PROSE = {"the", "of", "and", "or", "is", "are", "not", "to", "with", "for", "this", "that", "und", "der", "die", "les"}

TOTAL = totals.TOTAL | {"sum", "suma", "summa"}
SUMMARY = TOTAL | {"average", "averages", "avg", "mean", "median", "overall", "durchschnitt", "moyenne", "promedio"}
THRESHOLD = {"majority", "quota", "quorum", "threshold", "turnout", "electorate", "mehrheit", "majorité", "mayoría"}
OF_A_POLL = {"respondents", "sample size", "lead", "year", "jahr", "année", "año"}
TALLY = {"turnout", "electorate", "valid", "invalid", "registered"}
POOLED = {"independents", "others", "other", "crossbench", "crossbenchers", "unaffiliated", "inscrits", "vacant"}
POOLED |= {"float", "rest", "remaining", "sonstige", "fraktionslos", "fraktionslose", "streubesitz", "autres", "otros"}


def words_of(text: str) -> list[str]:
    """List the words of a text, in small letters."""
    return re.findall(r"[^\W\d_]+", text.casefold())


def tokens_of(heading: str) -> list[str]:
    """List the words and the numbers of a heading, in small letters."""
    return re.findall(r"[^\W\d_]+|\d+", unjoined(heading).casefold())


def unjoined(heading: str) -> str:
    """Put a space wherever a capital begins a new word, as in `lineId`."""
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading)


def has_word(text: str, words: Set[str]) -> bool:
    """Say whether a text has one of these words."""
    return not words.isdisjoint(words_of(text))
