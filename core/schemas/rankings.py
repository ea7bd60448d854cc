"""Requests for a ranking or a comparison."""

from contextlib import suppress
from decimal import Decimal, InvalidOperation
from typing import Any

from marshmallow import fields, validate

from core import counting
from core.model.errors import Refusal, quote
from core.model.rows import ATTACK, MARGIN
from core.schemas.chances import CHANCES, chances_from_words, read_chances
from core.schemas.changes import groups_from_words, names_in, read_groups, read_pairs
from core.schemas.fields import FAMILY, NAMES, Checked, Choice, Choices, Flag, Whole, check_number, is_name, read_names
from core.schemas.listings import ENTRY, PACKED, PACKING
from core.schemas.loading import Submission
from core.schemas.options import AsWords, Control, option, source
from core.schemas.rules import RULE, RULES
from core.solutions import SOLUTIONS

USUALLY_SHOWN, MOST_SHOWN = 20, 10_000


def _read_scores(value: Any, path: str) -> bool | list[str]:
    if not isinstance(value, bool | list):
        raise Refusal(f"Must be true, false or a list of players. Got {quote(value)}.", path)
    return value if isinstance(value, bool) else read_names(value, path)


def _read_error(value: Any, path: str) -> Decimal:
    if (error := check_number(value, path)) < 0:
        raise Refusal(f"An error is how far a value may be off either way, so it starts at 0. Got {error}.", path)
    return error


def _read_pair(value: Any, path: str) -> list[str]:
    if len(pair := read_names(value, path)) != 2:
        raise Refusal(f"A pair is two different players. Got {quote(value)}.", path)
    return pair


def _read_describe(value: Any, path: str) -> int:
    if type(value) is not bool and not (type(value) is int and 1 <= value <= MOST_SHOWN):
        raise Refusal(f"Must be true, false or a number from 1 to {MOST_SHOWN:,}. Got {quote(value)}.", path)
    return USUALLY_SHOWN if value is True else int(value)


def _read_penalty(value: Any, path: str) -> Decimal:
    if not 0 <= (penalty := check_number(value, path)) < 10**100:
        raise Refusal(f"A penalty is not negative, and has at most 100 digits. Got {penalty}.", path)
    return penalty


def _read_labels(value: Any, path: str) -> dict[str, str]:
    if not isinstance(value, dict) or not all(isinstance(label, str) and is_name(label) for label in value.values()):
        raise Refusal(f'Expected short texts by name, such as {{"p1": "Feed pump"}}, but got {quote(value)}.', path)
    return {str(name): label for name, label in value.items()}


def _number_from_words(words: list[str]) -> Any:
    """What is no number is left for the field to refuse."""
    with suppress(InvalidOperation, ValueError):
        [word] = words
        return int(word) if word.isdecimal() else Decimal(word)
    return " ".join(words)


def _describe_from_words(words: list[str]) -> Any:
    return {"true": True, "false": False}.get(" ".join(words).lower(), _number_from_words(words))


def _scores_from_words(words: list[str]) -> bool | list[str]:
    switch = {"true": True, "false": False}.get(words[0].lower())
    return switch if len(words) == 1 and switch is not None else words


_COMPLETIONS = {
    "": "Leave them out",
    "open": "They are unknown: show what is certain",
    "last": "They come last",
    "monotone": "As good as their best listed part",
}
_DIRECTIONS = {"": "As the heading says", "true": "Higher", "false": "Lower"}
_SUBJECTS = {"": "Find out", "vote": "A vote", "fault_tree": "A fault tree"}
_SIDES = {"": "The margin over the opponents", ATTACK: "What the line-up scored against them"}
_REPEATS = {"": "Refuse the file", "mean": "Take the mean", "sum": "Add the values up", "merge": "Merge their classes"}


class RankingRequestSchema(Submission):
    """Exactly one of `notation`, `classes`, `values`, `packed` and `levels`, with options."""

    notation = fields.String(**source("`123 > (12 ~ 13) > 2 > {}`, or with names, `{Ann, Bo Li} > {Ann}`."))
    classes = Checked({"type": "array", "items": FAMILY}, "Classes of coalitions, best first.")
    values = Checked({"type": "array", "items": ENTRY}, "Coalitions with values. Equal values tie.")
    packed = Checked(PACKED, f"The same as `values`, for long lists. {PACKING}")
    levels = Checked(RULES, "Rules, best first. A coalition's class is the first that it meets.")
    from_job = fields.String(
        **source(
            "In place of those: the id of an earlier ranking or comparison, whose input this one starts from."
            " `ID/0` is the first entry of a batch."
            " Fields given here replace its fields, and null removes one. Its label and its webhook are not taken over,"
            " and `values` and `packed` replace each other."
        )
    )
    gates = Checked({"type": "object", "additionalProperties": RULE}, "Rules by name, which other rules can share.")
    players = Checked(
        NAMES,
        read=read_names,
        **option(
            "Adds players who appear nowhere, and makes any other name an error. In an upload it also picks the"
            " columns of marks, and names numbered players.",
            Control("The players are", ["vector", "game", "indicators"], separator=",", is_rare=True, is_wide=True),
            words=AsWords(),
        ),
    )
    higher_is_better = Flag(
        **option(
            "For `values`; true unless given.",
            Control("Better values are", ["values"], _DIRECTIONS, is_about="value"),
        )
    )
    decimals = Whole(
        -30,
        30,
        **option(
            "For `values`: round to this many decimals first.",
            Control("Round to decimals", ["values"], is_rare=True, is_about="value"),
        ),
    )
    error = Checked({"type": "number", "minimum": 0}, "For `values`: by how much each may be off.", _read_error)
    completion = fields.String(
        load_default="none",
        validate=Choice(["none", "last", "monotone", "open"]),
        **option(
            "Unlisted coalitions are not counted, come last, take the best class of a listed subset, or"
            " may be anywhere that is monotonic. For `levels`, monotone allows negation.",
            Control("Coalitions that are not listed", ["partial"], _COMPLETIONS, is_wide=True),
        ),
    )
    repeats = fields.String(
        load_default="refuse",
        validate=Choice(["refuse", "merge", "mean", "sum"]),
        **option(
            "A coalition listed twice is refused, merges its classes, or gets the mean or the sum of its values.",
            Control("A repeated coalition", ["list"], _REPEATS, is_rare=True),
        ),
    )
    solutions = Choices(
        SOLUTIONS,
        load_default=["lexcel", "l1"],
        validate=validate.Length(min=1),
        **option(f"Any of {', '.join(SOLUTIONS)}. `/v1/solutions` describes them."),
    )
    scores = Checked(
        {"oneOf": [{"type": "boolean"}, NAMES]},
        read=_read_scores,
        **option(
            "Add the scores of all players (true), or of these.",
            Control("Show the scores"),
            words=AsWords(_scores_from_words, bare="true"),
        ),
    )
    method = fields.String(
        load_default=counting.AUTO,
        validate=Choice([*counting.METHOD_NAMES, counting.WITNESSES]),
        **option("How to count a monotonic ranking.", Control("Counting method", hint=counting.AUTO)),
    )
    groups = Checked(
        {"type": "object", "additionalProperties": NAMES},
        read=read_groups,
        **option(
            "Players who join and leave together, and are ranked as one. As text: `Left=Harbour,River`, or the"
            " column of a table of weights that has each player's group.",
            Control("Blocs", offers_columns=True),
            words=AsWords(groups_from_words, alias="group"),
        ),
    )
    absent = Checked(
        NAMES,
        read=read_names,
        **option("They join no coalition, and are not ranked.", Control("Leave out", separator=";"), words=AsWords()),
    )
    present = Checked(
        NAMES,
        read=read_names,
        **option("They are in every coalition, and are not ranked.", Control("Commit", separator=";"), words=AsWords()),
    )
    apart = Checked(
        {"type": "array", "items": {**NAMES, "minItems": 2, "maxItems": 2}},
        read=read_pairs,
        **option(
            "For `levels`: pairs who won't work together. As text: `Harbour,Upland`, or for several pairs"
            " `Harbour:Upland,River`.",
            Control("Set apart", hint="a,b", separator=";"),
            words=AsWords(lambda words: list(map(names_in, words))),
        ),
    )
    before = Flag(
        load_default=False,
        **option("With those changes: add the result without them, as `before`.", Control("Show the ranks before")),
    )
    groups_before = Checked(
        {"type": "object", "additionalProperties": NAMES},
        read=read_groups,
        **option(
            "With `before`: groups that are no change, such as blocs, and so hold in that result too. Each lies within"
            " one of `groups`.",
            Control("Blocs from before", hint="Left=a,b", separator=";"),
            words=AsWords(groups_from_words),
        ),
    )
    describe = Checked(
        {"oneOf": [{"type": "boolean"}, {"type": "integer", "minimum": 1, "maximum": MOST_SHOWN}]},
        read=_read_describe,
        **option(
            "Add who is enough alone, who has a veto, who never matters, and the minimal coalitions: how many there"
            f" are, and the smallest {USUALLY_SHOWN}, or as many as this says. With `chances`, also the likeliest.",
            Control("Show the minimal coalitions"),
            words=AsWords(_describe_from_words, bare="true", is_single=True),
        ),
    )
    chances = Checked(
        CHANCES,
        read=read_chances,
        **option(
            "For one rule: each player's chance of joining. As text: `pump=0.01`.",
            Control(
                "Chances of failure",
                ["fault_tree"],
                hint="pump=0.01; valve=0.002",
                separator=";",
                is_rare=True,
                is_wide=True,
            ),
            words=AsWords(chances_from_words),
        ),
    )
    penalty = Checked(
        {"type": "number", "minimum": 0},
        read=_read_penalty,
        **option(
            "For least_squares: how strongly the effects are drawn to 0. Chosen from the data unless given.",
            Control("Penalty of the estimate"),
            words=AsWords(_number_from_words, is_single=True),
        ),
    )
    sides = fields.String(
        validate=Choice([MARGIN, ATTACK]),
        **option(
            "For `values` with `against`: a value is the `margin` by which the coalition beat its opponents, unless"
            " this says that it is what the coalition scored in `attack`. That is for least_squares alone.",
            Control("A value is", ["sides"], _SIDES, is_wide=True),
        ),
    )
    subject = fields.String(
        validate=Choice(["vote", "fault_tree"]),
        **option(
            "For `levels`: whose words the reasons and tables use. Found from the rule or the file unless given.",
            Control("Speak of", answers=_SUBJECTS),
        ),
    )
    labels = Checked(
        {"type": "object", "additionalProperties": {"type": "string"}},
        "A few words on some of the players, which are shown beside their names.",
        _read_labels,
    )
    explain = Flag(
        load_default=False, **option("Add a reason for each step of the lexicographic orders.", Control("Give reasons"))
    )
    minimal = Flag(
        load_default=False,
        **option("Add the minimal coalitions of each cumulative class.", Control("List every minimal coalition")),
    )


class ComparisonRequestSchema(RankingRequestSchema):
    """A ranking request, and the two players to compare."""

    pair = Checked(
        {**NAMES, "minItems": 2, "maxItems": 2},
        read=_read_pair,
        required=True,
        **option("The two players.", Control("Compare only", hint="a,b"), words=AsWords()),
    )
    method = fields.String(
        load_default=counting.AUTO,
        validate=Choice([*counting.METHOD_NAMES, counting.DIFFERENCE]),
        **option(
            "How to count a monotonic ranking. `difference` is the paper's pairwise formulas.",
            Control("Counting method", hint=counting.AUTO),
        ),
    )
