"""The shapes of the JSON that the engine writes and this package reads.

The type checker holds both sides to them, and the OpenAPI document is made from them. In an `Annotated`, a text is the
field's description there, and a dictionary its JSON Schema. A field that an earlier release did not store is optional.
"""

from decimal import Decimal
from typing import Annotated, Any, Literal, NotRequired, Required, TypedDict

Json = dict[str, Any]
"""An object whose fields only a schema knows, such as a request."""

Number = float | Decimal
Names = list[str]
Score = str | list["Score"]

_COUNT = {"type": "string", "pattern": "^-?[0-9]+$"}
_FRACTION = {"type": "string", "pattern": "^-?[0-9]+(/[0-9]+)?$"}
_SCORE = {"anyOf": [_FRACTION, {"type": "array", "items": {"anyOf": [_COUNT, {"type": "array", "items": _COUNT}]}}]}


def reference(name: str) -> Json:
    """Refer to a schema of the OpenAPI document."""
    return {"$ref": f"#/components/schemas/{name}"}


class Premise(TypedDict):
    """Something that an answer takes for granted."""

    field: Annotated[str, "The field of a request or of an upload that would change it."]
    value: Annotated[Any, "What is in force for that field; or the entry of it, such as one pair or one line.", {}]
    text: Annotated[str, "The premise as a sentence."]


class Certain(TypedDict):
    """What holds in every ranking that an open list or the errors allow."""

    above: Annotated[dict[str, Names], "Those whom each player always beats."]
    ranks: Annotated[dict[str, list[int]], "Each player's best and worst rank."]
    possible_winners: Names
    necessary_winners: Names
    settled: Annotated[bool, "Whether every pair always comes out the same."]


class Explained(TypedDict, total=False):
    """Why one player is ahead of another."""

    better: str
    worse: str
    counts: Annotated[list[str], "Of the better and the worse, where they first differ."]
    value: Annotated[Number, "The value of the class that decides."]
    coalitions: Annotated[list[Names], "Up to three listed ones that make the difference, or a witness."]
    text: Annotated[str, "The reason as a sentence."]


_InClass = TypedDict("_InClass", {"class": Annotated[int | None, "From 1."]})


class Reason(Explained, _InClass):
    """One step down an order."""

    size: NotRequired[Annotated[int, "Where a size decides."]]


class PartOfEffects(TypedDict):
    """Each player's effect in attack, or in defence. Higher is better in both."""

    values: dict[str, float]
    errors: Annotated[dict[str, float], "The standard error of each."]
    difference: NotRequired[Annotated[float, "In a comparison: first player minus second."]]
    error: NotRequired[Annotated[float, "The standard error of that difference."]]


class Scored(TypedDict, total=False):
    """The numbers that a solution gives beside its order or its verdict."""

    certain: Certain
    values: Annotated[
        dict[str, Number | None], "For the indices, importances and effects. Null is an infinite `risk_reduction`."
    ]
    estimate: Annotated[bool, "True for `least_squares`. Every other answer is exact."]
    errors: Annotated[dict[str, float], "The standard error of each estimated value."]
    penalty: Annotated[float | None, "That of the fit. Null if the values show no effect."]
    attack: PartOfEffects
    defence: PartOfEffects
    scores: Annotated[
        dict[str, Score | None],
        "By player, as decimal strings, because counts pass 2^53. An `l1` score is by class, then size from 1."
        " Those of `shapley` and `banzhaf` are fractions. Null is an infinite `risk_reduction`.",
        {"type": "object", "additionalProperties": {"anyOf": [_SCORE, {"type": "null"}]}},
    ]


class Outcome(Scored, total=False):
    """One solution's answer: an `order`, or `at_least` if it is not one."""

    order: Annotated[list[Names], "Ties of players, best first."]
    reasons: Annotated[list[Reason], "With `explain`: one for each step of the order."]
    interchangeable: Annotated[
        list[Names], "With `explain`: tied players who are proved able to swap places in every coalition."
    ]
    at_least: Annotated[dict[str, Names], "Those whom each player is at least as good as."]


class _Decided(TypedDict):
    winner: str | None


class Verdict(Explained, Scored, _Decided, _InClass):
    """The winner, and the first entry at which the two differ. In a tie all of these are null."""

    size: NotRequired[Annotated[int | None, "For the solutions that look at sizes."]]
    difference: Annotated[
        str | float | None,
        "First player minus second: exact and as text, or a number for an estimate. Null if it is infinite.",
        {"type": ["string", "number", "null"]},
    ]
    error: NotRequired[Annotated[float, "The standard error of an estimated difference."]]
    comparable: NotRequired[Annotated[bool, "For a relation: false if neither is at least as good as the other."]]


class Disagreement(TypedDict):
    """A pair of players on which lex-cel and L(1) differ."""

    kind: Literal["tie_break", "inversion"]
    l1: Annotated[str, "The winner under L(1)."]
    lexcel: NotRequired[Annotated[str, "In an inversion, the winner under lex-cel."]]
    over: NotRequired[Annotated[str, "In a tie break, the loser under L(1)."]]


class Disagreements(TypedDict):
    """All such pairs."""

    tie_breaks: int
    inversions: int
    pairs: Annotated[list[Disagreement], "The first 1,000."]


class MinimalCoalition(TypedDict):
    """A coalition that reaches a level, and would not without any one of its members."""

    coalition: Names
    weight: NotRequired[Annotated[Number, "In one vote. It includes those who are present."]]


class LikelyCoalition(MinimalCoalition):
    """A minimal coalition, with its part in the risk."""

    chance: Annotated[Number, "The product of its members' chances."]
    share: Annotated[Number | None, "Of the sum of those over all the minimal coalitions. Null if that sum is 0."]


class MinimalCoalitions(TypedDict):
    """How many there are, and the first few."""

    count: Annotated[str | None, "Null if it is out of reach."]
    by_size: Annotated[list[str] | None, "From size 1 to the largest."]
    smallest: list[MinimalCoalition]
    likeliest: NotRequired[Annotated[list[LikelyCoalition], "With `chances`: as many, the likeliest first."]]


class Description(TypedDict):
    """The coalitions at one level or better."""

    alone: Annotated[Names, "Players who are enough by themselves, together with any who are present."]
    veto: Annotated[Names, "Players in every minimal coalition."]
    idle: Annotated[Names, "Players in none."]
    quota: NotRequired[Annotated[Number, "In one vote: the weight that is needed."]]
    total: NotRequired[Annotated[Number, "In one vote: the weight of the whole house."]]
    minimal: MinimalCoalitions


class Level(TypedDict):
    """A rule that lists its minimal coalitions."""

    minimal: list[Names]


class Before(TypedDict):
    """The ranking without `groups`, `absent`, `present` and `apart`, but with any `groups_before` as its `groups`."""

    players: Names
    solutions: dict[str, Outcome]
    groups: NotRequired[dict[str, Names]]
    chance: NotRequired[Number]


class Counted(TypedDict):
    """What was counted for a ranking or a comparison, and how."""

    players: Names
    classes: Annotated[int, "Empty classes are not counted."]
    monotonic: Annotated[
        bool | None, "Null if too large to check, or for a fit of two sides or chances with negation alone."
    ]
    method: Annotated[str, "The method that counted the most; `direct` if none was needed."]
    methods: Annotated[list[str], "Every method that ran."]


class Context(TypedDict, total=False):
    """What a ranking or a comparison says beside its solutions."""

    minimal: Annotated[
        list[Level],
        "The minimal coalitions of each cumulative class, in the form of `levels`.",
        {"type": "array", "items": reference("Rule"), "minItems": 1},
    ]
    next: Annotated[list[Names], "For an open list: the coalitions most worth evaluating, best first."]
    idle: Annotated[Names, "Under rules: the players who never change the outcome, if there are any."]
    rules: Annotated[list[Description], "With `describe`: one for each level."]
    chance: Annotated[Number, "With `chances`: that the rule is met."]
    weights: Annotated[dict[str, Number], "In one vote, with `explain` or `describe`."]
    subject: Annotated[str, "`vote` or `fault_tree`, if the ranking is of one."]
    labels: Annotated[dict[str, str], "Those of the request."]
    groups: Annotated[dict[str, Names], "Those of the request."]
    warnings: Required[list[str]]
    premises: Annotated[list[Premise], "All that the answer takes for granted. A stored result may lack this."]
    restated: Annotated[list[int], "The places in `warnings`, from 0, of those that a premise says too."]


class Contrasts(TypedDict, total=False):
    """How a ranking's orders differ from one another, and from those without its changes."""

    disagreements: Disagreements
    before: Before


class RankingResult(Counted, Context, Contrasts):
    """Each solution's order of all the players."""

    solutions: dict[str, Outcome]


class ComparisonResult(Counted, Context):
    """Each solution's verdict on two players."""

    pair: Names
    solutions: dict[str, Verdict]


class Totals(TypedDict):
    """How often two solutions disagree."""

    rankings: int
    tie_breaks: Annotated[int, "Pairs of players that only the first solution ties."]
    reverse_tie_breaks: NotRequired[Annotated[int, "Pairs that only the second ties."]]
    inversions: Annotated[int, "Pairs that the two order in opposite ways."]
    differing: Annotated[int, "Rankings with any of the three."]


class StandardErrors(TypedDict):
    """Null if there was only one sample."""

    tie_break_rate: float | None
    inversion_rate: float | None
    reverse_tie_break_rate: NotRequired[float | None]


class Cell(Totals):
    """The rankings whose classes have these sizes."""

    sizes: Annotated[list[int], "Of all the classes."]
    tie_break_rate: Annotated[float, "Per pair of players."]
    inversion_rate: Annotated[float, "Per pair of players."]
    reverse_tie_break_rate: NotRequired[Annotated[float, "Per pair of players."]]
    errors: StandardErrors


class Examples(TypedDict, total=False):
    """Bodies for `/v1/rankings`, where one was found."""

    tie_break: Annotated[Json, "Shows a tie break.", reference("RankingRequest")]
    reverse_tie_break: Annotated[Json, "Shows a reverse tie break.", reference("RankingRequest")]
    inversion: Annotated[Json, "Shows an inversion.", reference("RankingRequest")]


class SimulationResult(TypedDict):
    """How often two solutions disagree, by the sizes of the classes."""

    players: int
    solutions: NotRequired[Annotated[list[str], "A stored result without this is of lexcel and l1."]]
    monotonic: NotRequired[Annotated[bool, "A stored result without this is of monotonic rankings."]]
    sampler: str
    samples: Annotated[int | None, "Null for `exhaustive`."]
    seed: int
    cells: list[Cell]
    totals: Totals
    examples: Examples


class Counterexample(TypedDict):
    """Rankings that meet an axiom's premise, and on which a solution does not do as the axiom demands."""

    players: int
    classes: Annotated[int, "Of the ranking that has the most."]
    pair: Annotated[Names, "The axiom's players i and j, as the first ranking calls them."]
    rankings: Annotated[
        list[Json],
        "One to three bodies for `/v1/rankings`, in the order in which the axiom mentions them.",
        {"type": "array", "items": reference("RankingRequest")},
    ]
    text: Annotated[str, "What the axiom demands, and what the solution did."]


class AxiomOutcome(TypedDict):
    """Whether one solution meets one axiom."""

    verdict: Annotated[
        Literal["holds", "fails", "not_found"],
        "`holds` is for all the rankings within the bounds. A search at random says `not_found` in its place.",
    ]
    counterexample: NotRequired[
        Annotated[
            Counterexample,
            "One with the fewest players, and then classes. After a search at random there may be a smaller one.",
        ]
    ]


class CheckResult(TypedDict):
    """Whether solutions meet axioms, on the rankings within some bounds."""

    players: Annotated[int, "The most that a ranking has."]
    classes: Annotated[int, "The most that a ranking has."]
    monotonic: bool
    rankings: Annotated[int, "How many were gone through in turn. Without `samples`, that is all within the bounds."]
    samples: Annotated[int | None, "How many more were drawn at random, if any."]
    seed: Annotated[int | None, "Null without `samples`."]
    axioms: list[str]
    solutions: Annotated[dict[str, dict[str, AxiomOutcome]], "By solution, and then by axiom."]


class BatchEntry(TypedDict):
    """One request's `result`, or its `error`."""

    label: str | None
    status: Literal["succeeded", "failed"]
    result: NotRequired[
        Annotated[
            RankingResult | ComparisonResult,
            "What the request would have got alone.",
            # A generated client takes the first that fits, and a comparison has all the fields that a ranking needs.
            {"anyOf": [reference("ComparisonResult"), reference("RankingResult")]},
        ]
    ]
    error: NotRequired[Annotated[Json, reference("Problem")]]
    has_warning: NotRequired[Annotated[bool, "True if a row was left out, or a warning says more than the premises."]]


class BatchResult(TypedDict):
    """The answers to many requests."""

    succeeded: int
    failed: int
    results: Annotated[list[BatchEntry], "In the order of the requests."]
