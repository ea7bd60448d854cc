"""What `--help` shows of a command that has many flags. `--help-all` shows them all."""

from typing import NamedTuple


class Usual(NamedTuple):
    """The flags that most people need, in groups, each as it is typed and with what it does; and some examples."""

    groups: dict[str, dict[str, str]]
    examples: list[str]


_GROUPS = {
    "A vote": {
        "--quota NUMBER": "The votes that win, such as 76, 2/3 or majority.",
        "--player COLUMN": "The column of the voters.",
        "--weight COLUMN": "The column of their seats or shares.",
    },
    "Groups with scores": {
        "--coalition COLUMN": "The column that lists each group's members.",
        "--value COLUMN": "The column of their scores.",
        "--no-higher-is-better": "Lower scores are better.",
        "--against COLUMN": "The column of the opponents.",
        "--minus COLUMN": "Take this off each score, such as the opponents' points.",
        "--per COLUMN": "The scores are totals over this, such as minutes.",
    },
    "What to find": {
        "--solutions NAMES": "Ways to rank, such as lexcel, l1, shapley, least_squares or criticality.",
        "--describe": "List the majorities, or the minimal cut sets.",
        "--hours NUMBER": "For a fault tree's failure rates: the time of operation.",
        "--by COLUMN": "One result for each value of this column, such as a year.",
    },
    "What if": {
        "--group NAME=A,B": "These act as one player.",
        "--absent A,B": "These join no coalition, or cannot fail.",
        "--present A,B": "These are in every coalition, or have failed.",
        "--apart A:B,C": "A works with neither B nor C.",
    },
    "The answer": {
        "--output FILE": "Write to a file, whose ending gives the format, such as .csv or .svg.",
        "--url URL": "Ask the service at this address, with the key in COALRANK_KEY.",
    },
}

USUAL = {
    "rank": Usual(
        _GROUPS,
        [
            "coalrank rank parliament.csv --quota majority --describe",
            "coalrank rank plant.xml --solutions criticality --present P1",
            "coalrank rank subsets.csv --value r2 --solutions least_squares",
        ],
    ),
    "compare": Usual(_GROUPS, ["coalrank compare parliament.csv River Lantern --quota majority"]),
    "batch": Usual(_GROUPS, ["coalrank batch elections.csv --by year --quota majority"]),
}
