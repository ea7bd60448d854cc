"""The keywords of the calls, for editors and type checkers. `python -m harness.keywords` writes this file.

A choice may also be any text, so that a variable or a later service's choice passes. None leaves a keyword out.
"""

from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypedDict

from coalrank.ranking import OwnSolution

Name = Hashable
Number = float | Decimal | Fraction
Word = str | Number


class RankingKeywords(TypedDict, total=False):
    label: str | None
    """Your own name for the job, by which the history can be filtered."""
    webhook: str | None
    """A URL that gets one signed call when the job ends. The operator must allow its host."""
    notation: str | None
    """`123 > (12 ~ 13) > 2 > {}`, or with names, `{Ann, Bo Li} > {Ann}`."""
    classes: Iterable[Iterable[Iterable[Name]]] | None
    """Classes of coalitions, best first."""
    values: Iterable[Mapping[str, Any]] | None
    """Coalitions with values. Equal values tie."""
    packed: Mapping[str, Any] | None
    """The same as `values`, for long lists. `names` has each name once. `members` has the members of all coalitions in
    a row, as places in `names` from 0, and `sizes` how many each coalition has. Both are unsigned little-endian
    integers in base64: of one byte for up to 255 names, of two for up to 65,535, and otherwise of four. `values`,
    `weights` and `errors` are each one text of numbers, with a space between each two."""
    levels: Iterable[Mapping[str, Any] | Name] | None
    """Rules, best first. A coalition's class is the first that it meets."""
    from_job: str | None
    """In place of those: the id of an earlier ranking or comparison, whose input this one starts from. `ID/0` is the
    first entry of a batch. Fields given here replace its fields, and null removes one. Its label and its webhook are
    not taken over, and `values` and `packed` replace each other."""
    gates: Mapping[Any, Mapping[str, Any] | Name] | None
    """Rules by name, which other rules can share."""
    players: Iterable[Name] | str | None
    """Adds players who appear nowhere, and makes any other name an error. In an upload it also picks the columns of
    marks, and names numbered players."""
    higher_is_better: bool | None
    """For `values`; true unless given."""
    decimals: int | None
    """For `values`: round to this many decimals first."""
    error: Number | str | None
    """For `values`: by how much each may be off."""
    completion: Literal["none", "last", "monotone", "open"] | str | None
    """Unlisted coalitions are not counted, come last, take the best class of a listed subset, or may be anywhere that
    is monotonic. For `levels`, monotone allows negation."""
    repeats: Literal["refuse", "merge", "mean", "sum"] | str | None
    """A coalition listed twice is refused, merges its classes, or gets the mean or the sum of its values."""
    solutions: (
        Iterable[
            Literal[
                "lexcel",
                "l1",
                "dual_lexcel",
                "l2",
                "lp",
                "lp_star",
                "ordinal_banzhaf",
                "copeland",
                "kramer_simpson",
                "cp_majority",
                "dominance",
                "cumulative_dominance",
                "shapley",
                "banzhaf",
                "birnbaum",
                "criticality",
                "risk_achievement",
                "risk_reduction",
                "least_squares",
            ]
            | str
            | OwnSolution
        ]
        | None
    )
    """Any of lexcel, l1, dual_lexcel, l2, lp, lp_star, ordinal_banzhaf, copeland, kramer_simpson, cp_majority,
    dominance, cumulative_dominance, shapley, banzhaf, birnbaum, criticality, risk_achievement, risk_reduction,
    least_squares. `/v1/solutions` describes them."""
    scores: bool | Iterable[Name] | str | None
    """Add the scores of all players (true), or of these."""
    method: (
        Literal[
            "auto",
            "diagram",
            "elimination",
            "inclusion_exclusion",
            "reduced",
            "small_unions",
            "truth_table",
            "weighted",
            "witnesses",
            "difference",
        ]
        | str
        | None
    )
    """How to count a monotonic ranking."""
    groups: Mapping[Any, Iterable[Name]] | str | None
    """Players who join and leave together, and are ranked as one. As text: `Left=Harbour,River`, or the column of a
    table of weights that has each player's group."""
    absent: Iterable[Name] | str | None
    """They join no coalition, and are not ranked."""
    present: Iterable[Name] | str | None
    """They are in every coalition, and are not ranked."""
    apart: Iterable[Iterable[Name]] | str | None
    """For `levels`: pairs who won't work together. As text: `Harbour,Upland`, or for several pairs
    `Harbour:Upland,River`."""
    before: bool | None
    """With those changes: add the result without them, as `before`."""
    groups_before: Mapping[Any, Iterable[Name]] | str | None
    """With `before`: groups that are no change, such as blocs, and so hold in that result too. Each lies within one of
    `groups`."""
    describe: bool | int | str | None
    """Add who is enough alone, who has a veto, who never matters, and the minimal coalitions: how many there are, and
    the smallest 20, or as many as this says. With `chances`, also the likeliest."""
    chances: Mapping[Any, Number] | str | None
    """For one rule: each player's chance of joining. As text: `pump=0.01`."""
    penalty: Number | str | None
    """For least_squares: how strongly the effects are drawn to 0. Chosen from the data unless given."""
    sides: Literal["margin", "attack"] | str | None
    """For `values` with `against`: a value is the `margin` by which the coalition beat its opponents, unless this says
    that it is what the coalition scored in `attack`. That is for least_squares alone."""
    subject: Literal["vote", "fault_tree"] | str | None
    """For `levels`: whose words the reasons and tables use. Found from the rule or the file unless given."""
    labels: Mapping[Any, str] | None
    """A few words on some of the players, which are shown beside their names."""
    explain: bool | None
    """Add a reason for each step of the lexicographic orders."""
    minimal: bool | None
    """Add the minimal coalitions of each cumulative class."""
    player: Word | None
    """The column of players. Where the headings are the voters, say `the header`, and pick a row with `where` or add
    the rows up with `rows`."""
    coalition: Iterable[Word] | Word | None
    """The column of coalitions, or several columns with a name each. In a pattern such as `home_p*`, the `*` stands for
    any text."""
    against: Iterable[Word] | Word | None
    """The column or columns of the opponents, as for `coalition`."""
    value: Word | None
    """The column of values."""
    minus: Word | None
    """A column that is taken off the value, such as the opponents' points."""
    weight: Word | None
    """The column of weights: of the players, or of the values in a mean."""
    quota: Iterable[Word] | Word | None
    """A number, or a share such as `65%`, `2/3` or `majority`. Each quota is one level, best first. A double majority
    is written like `65% of Population and 55% of members`."""
    per: Word | None
    """For values that are totals, such as points: the column of their exposure, such as minutes. A coalition's rows are
    added up, and its total is divided by its exposure, which becomes its weight."""
    hours: Word | None
    """The time over which a fault tree's failure rates become chances."""
    common_causes: bool | None
    """Rank the joint failures of a fault tree's common-cause groups too. Unless it is given, that is done wherever
    chances are needed."""
    where: Iterable[Word] | Word | None
    """Keep the rows that meet each condition, such as `MIN>=100` or `team=Red`, with =, !=, <, <=, > or >=. Dates are
    compared as dates."""
    skip: Iterable[Word] | Word | None
    """Lines to leave out. `none` keeps the rows that look like totals. In JSON, Parquet and HTML, a row's number is its
    line."""
    layout: (
        Literal["coalitions", "fault_tree", "formula", "gates", "indicators", "notation", "sets", "vector", "weights"]
        | str
        | None
    )
    """What the file holds, if that is not to be found out. `coalitions`: Coalitions with values. `indicators`: A column
    of marks for each player. `weights`: Players with weights. `sets`: Minimal sets, such as cut sets. `notation`:
    Notation with > and ~. `vector`: A bare list of values. `fault_tree`: A fault tree. `gates`: A fault tree as a table
    of gates. `formula`: A formula."""
    joiner: Word | None
    """What stands between names; or `space`, `letters` or `none`."""
    decimal_mark: Literal[".", ","] | str | None
    """What stands before a number's decimals."""
    top: Word | None
    """The gate of a fault tree whose causes are ranked."""
    sheet: Word | None
    """The sheet of a workbook, a named table of a JSON file, or the number of a document's table."""
    encoding: Word | None
    """Such as cp1250."""
    order: Literal["lexicographic", "binary"] | str | None
    """The order of the coalitions in a bare list of values: `lexicographic` is 1, 2, 3, 12, 13, 23, 123, and `binary`
    is 1, 2, 12, 3, 13, 23, 123."""
    ablation: Literal["cumulative", "separate"] | str | None
    """Whether a row `+ b` comes on top of the row above it."""
    separator: Word | None
    """What parts the cells of a text: one character, or one of tab, aligned, words, last word, position. `aligned` is
    two or more spaces, and by `position` each cell stands under its heading."""
    block: Word | None
    """Which of the tables that are stacked in one sheet, from 1; or `all`, as one table. Titled sections count as
    tables if they list the same things again."""
    turn: bool | None
    """Swap rows and columns first."""
    bullets: bool | None
    """Take a bullet, such as `- `, off the start of each line first."""
    header: Iterable[Word] | Word | None
    """The line of the headings, or the lines if there are several; or `none`."""
    gather: Iterable[Word] | Word | None
    """Where there is a row for each member: the column that names its group. `coalition` holds the member. A group that
    is named only once goes on through the blanks below."""
    rows: Literal["count", "sum"] | str | None
    """Where a voter has several rows: `count` them, or `sum` their weights."""
    members: Literal["names", "bits", "mask", "path", "left_out", "ablation", "model"] | str | None
    """How a cell writes its coalition. `names`: Names. `bits`: A 1 or a 0 for each player. `mask`: One number, with a
    bit for each player. `path`: A path, such as a > b > a. `left_out`: The names of those who were left out.
    `ablation`: Labels such as Full and w/o a. `model`: A model's formula. Bits start from the left, the mask 6 is
    players 2 and 3, and a path is the set of its steps."""
    whole: Iterable[Word] | Word | None
    """Names that hold the joiner, and are not to be split."""
    mark: Iterable[Word] | Word | None
    """What stands in a player's column where it is in. Anything else is then out."""
    ids: Word | None
    """The column that lists the members' ids, which decide who is who; or `none`."""
    marks: Literal["usual", "crosses", "coefficients"] | str | None
    """What is in, where `mark` does not say: the `usual` 1, Yes or tick; `crosses`; or any of a model's `coefficients`.
    Beside `coalition`, it says that the cells hold marks and not names."""
    totals: Iterable[Word] | Word | None
    """The rows that are left out as totals: by a label in any cell; `usual` for a word such as Total in the first two
    columns; `unnamed` for a weight without a player; or such as `line 7`. `none` keeps all."""
    around: Literal["none", "brackets", "joiner"] | str | None
    """What is taken off the names: `brackets` around a coalition, or a note in them after a label or a voter; the
    `joiner` at both ends of a cell; or `none`."""
    nobody: Iterable[Word] | Word | None
    """Words that stand for no player, such as NA or Baseline."""
    everyone: Iterable[Word] | Word | None
    """Words that stand for all the players of the file, such as All."""
    other_mark: Iterable[Word] | Word | None
    """The columns, if any, that have the other decimal mark than `decimal_mark`."""
    titles: Iterable[Word] | Word | None
    """The lines of any titles above a list, or above a table without a header; or `none`."""
    numbering: Literal["none", "numbers", "bullets"] | str | None
    """What begins each line of a list of sets: `numbers` such as `3.`, `bullets`, or `none`."""
    numbers_before: int | None
    """How many numbers stand before the names of each set, and are no players."""
    numbers_after: int | None
    """How many numbers stand after them."""
    gate: Word | None
    """In a table of gates: the column of names."""
    gate_type: Word | None
    """The column of the gates' types."""
    inputs: Iterable[Word] | Word | None
    """The column, or columns, of the gates' inputs."""
    at_least: Word | None
    """The column that says how many inputs a gate of a type such as `vote` needs."""
    parent: Word | None
    """In place of `inputs`: the column of the gate above each row."""
    group: Iterable[Word] | Word | None
    """Players who join and leave together, and are ranked as one. As text: `Left=Harbour,River`, or the column of a
    table of weights that has each player's group."""
    by: Iterable[Word] | Word | None
    """Give one ranking for each value of this column. Without it, the file is a batch as JSON."""


class ComparisonKeywords(RankingKeywords, total=False):
    pair: Iterable[Name] | str | None
    """The two players."""


class BatchKeywords(ComparisonKeywords, total=False):
    defaults: Mapping[str, Any] | None
    """Fields for every request, whose own fields override them."""
    requests: Iterable[Mapping[str, Any]] | None
    """Each is a ranking or, with a `pair`, a comparison. One that was read from an upload also has the `warnings` and
    the `notes` of its reading, or says why it is `unreadable`."""


class SimulationKeywords(TypedDict, total=False):
    label: str | None
    """Your own name for the job, by which the history can be filtered."""
    webhook: str | None
    """A URL that gets one signed call when the job ends. The operator must allow its host."""
    players: int | None
    sampler: Literal["growth", "uniform", "exhaustive"] | str | None
    """`growth` up to 12 players, `uniform` up to 8 players, `exhaustive` up to 6 players"""
    solutions: Iterable[str | OwnSolution] | None
    """Any two solutions that are orders, and need neither chances nor values."""
    monotonic: bool | None
    """If false, from all rankings with the cell's sizes."""
    samples: int | None
    """Rankings per cell."""
    seed: int | None
    """Drawn and reported when absent."""
    cells: Iterable[Iterable[int]] | None
    """The sizes of all classes but the last."""
    step: int | None
    """Thins the default grid; 1 up to 8 players, and 2^(players - 8) above."""


class CheckKeywords(TypedDict, total=False):
    label: str | None
    """Your own name for the job, by which the history can be filtered."""
    webhook: str | None
    """A URL that gets one signed call when the job ends. The operator must allow its host."""
    players: int | None
    """Rankings of 2 up to so many players."""
    classes: int | None
    """With 1 up to so many classes; 2 from 5 players on, and else 3."""
    monotonic: bool | None
    """Whether only monotonic rankings count. It binds every ranking that an axiom mentions."""
    samples: int | None
    """Draw so many rankings at random, where there are too many to go through."""
    seed: int | None
    """For `samples`. Drawn and reported when absent."""
    solutions: (
        Iterable[
            Literal[
                "lexcel",
                "l1",
                "dual_lexcel",
                "l2",
                "lp",
                "lp_star",
                "ordinal_banzhaf",
                "copeland",
                "kramer_simpson",
                "cp_majority",
                "dominance",
                "cumulative_dominance",
                "shapley",
                "banzhaf",
                "birnbaum",
                "criticality",
                "risk_achievement",
                "risk_reduction",
                "least_squares",
            ]
            | str
            | OwnSolution
        ]
        | None
    )
    """Any that need neither chances nor values, relations included."""
    axioms: (
        Iterable[
            Literal[
                "neutrality",
                "symmetry",
                "desirability",
                "strict_desirability",
                "k_desirability",
                "coalitional_anonymity",
                "per_size_anonymity",
                "equality_of_coalitions",
                "independence_from_worst",
                "independence_from_best",
                "consistency_after_indifference",
                "responsiveness",
            ]
            | str
        ]
        | None
    )
    """Any of neutrality, symmetry, desirability, strict_desirability, k_desirability, coalitional_anonymity,
    per_size_anonymity, equality_of_coalitions, independence_from_worst, independence_from_best,
    consistency_after_indifference, responsiveness; all unless given. `/v1/axioms` says what each demands."""
