"""The fields of a form that say how to read its file."""

from typing import Any

from marshmallow import Schema, ValidationError, fields, validate

from core.formats.layouts.games import ORDERS
from core.formats.layouts.sets import BULLETS, NUMBERS
from core.formats.members.ablations import CUMULATIVE, SEPARATE
from core.formats.recipes import BRACKETS, JOINER, KINDS, NONE, USUAL
from core.formats.tables.marks import COEFFICIENTS, CROSSES
from core.formats.tables.sheet import SEPARATORS
from core.schemas.fields import Choice
from core.schemas.options import Control, option

_LAYOUT_NAMES = sorted({kind.layout for kind in KINDS})
_LAYOUTS = {
    "": "Find out",
    "coalitions": "Coalitions with values",
    "indicators": "A column of marks for each player",
    "weights": "Players with weights",
    "sets": "Minimal sets, such as cut sets",
    "notation": "Notation with > and ~",
    "vector": "A bare list of values",
    "fault_tree": "A fault tree",
    "gates": "A fault tree as a table of gates",
    "formula": "A formula",
}
_ORDERS = {"": "Find out", "lexicographic": "By size, then by name", "binary": "Binary"}
_MEMBERS = {
    "": "Find out",
    "names": "Names",
    "bits": "A 1 or a 0 for each player",
    "mask": "One number, with a bit for each player",
    "path": "A path, such as a > b > a",
    "left_out": "The names of those who were left out",
    "ablation": "Labels such as Full and w/o a",
    "model": "A model's formula",
}
_ROWS = {"": "A player has one row", "count": "Count them", "sum": "Add up their weights"}
_LINE = validate.Regexp(r"^(?:[0-9]{1,9}|none)$", error="Must be a line's number, or none.")
_ABLATIONS = {"": "Find out", CUMULATIVE: "The row above", SEPARATE: "The first row"}
_MARKS = {"": "Find out", USUAL: "1, Yes or a tick", CROSSES: "A cross", COEFFICIENTS: "Any coefficient"}
_AROUND = {"": "Find out", NONE: "Nothing", BRACKETS: "Brackets", JOINER: "A joiner at both ends"}
_NUMBERING = {"": "Find out", NONE: "Its first name", NUMBERS: "A number", BULLETS: "A bullet"}


def _check_separator(text: str) -> None:
    if text not in SEPARATORS and (len(text) != 1 or text in '"\r\n\0'):
        raise ValidationError(f"Must be one character, or one of {', '.join(SEPARATORS)}.")


def _in_words(answers: dict[str, str]) -> str:
    return " ".join(f"`{value}`: {meaning}." for value, meaning in answers.items() if value)


def _column(description: str, label: str) -> dict[str, Any]:
    return option(description, Control(label, offers_columns=True))


def _count(description: str, label: str) -> fields.Integer:
    return fields.Integer(validate=validate.Range(0, 20), **option(description, Control(label)))


class FileSchema(Schema):
    """A file, and how to read it. A list is a repeated field."""

    file = fields.Raw(
        required=True,
        metadata={"type": "string", "format": "binary", "description": "Repeat it for a fault tree in several files."},
    )
    player = fields.String(
        **_column(
            "The column of players. Where the headings are the voters, say `the header`, and pick a row with `where` or"
            " add the rows up with `rows`.",
            "Players",
        )
    )
    coalition = fields.List(
        fields.String(),
        **_column(
            "The column of coalitions, or several columns with a name each. In a pattern such as `home_p*`, the `*`"
            " stands for any text.",
            "Coalitions",
        ),
    )
    against = fields.List(
        fields.String(), **_column("The column or columns of the opponents, as for `coalition`.", "Opponents")
    )
    value = fields.String(**_column("The column of values.", "Values"))
    minus = fields.String(
        **_column("A column that is taken off the value, such as the opponents' points.", "Taken off the values")
    )
    weight = fields.String(**_column("The column of weights: of the players, or of the values in a mean.", "Weights"))
    quota = fields.List(
        fields.String(),
        **option(
            "A number, or a share such as `65%`, `2/3` or `majority`. Each quota is one level, best first. A double"
            " majority is written like `65% of Population and 55% of members`.",
            Control(
                "Votes needed to win", ["vote", "unread table"], hint="76, 2/3 or majority", separator=";", is_wide=True
            ),
        ),
    )
    error = fields.String(
        **option(
            "By how much each value may be off: a number, a column, or `±` for what follows that sign in each value.",
            Control("Values may be off by", ["values"], hint="0.01", is_about="value"),
        )
    )
    per = fields.String(
        **_column(
            "For values that are totals, such as points: the column of their exposure, such as minutes. A coalition's"
            " rows are added up, and its total is divided by its exposure, which becomes its weight.",
            "Exposure",
        )
    )
    hours = fields.String(
        **option(
            "The time over which a fault tree's failure rates become chances.",
            Control("Hours of operation", ["fault_tree"], hint="8760"),
        )
    )
    common_causes = fields.Boolean(
        **option(
            "Rank the joint failures of a fault tree's common-cause groups too. Unless it is given, that is done"
            " wherever chances are needed.",
            Control("Count common causes", ["fault_tree"]),
        )
    )
    where = fields.List(
        fields.String(validate=validate.Length(max=1000)),
        validate=validate.Length(max=20),
        **option(
            "Keep the rows that meet each condition, such as `MIN>=100` or `team=Red`, with =, !=, <, <=, > or >=."
            " Dates are compared as dates.",
            Control("Only rows where", ["table"], hint="minutes>=100", separator=";", is_rare=True),
        ),
    )
    skip = fields.List(
        fields.String(validate=_LINE),
        **option(
            "Lines to leave out. `none` keeps the rows that look like totals. In JSON, Parquet and HTML, a row's number"
            " is its line.",
            Control("Lines to leave out", ["table", "unread"], hint="1 2", separator=" ", is_rare=True),
        ),
    )
    layout = fields.String(
        validate=Choice(_LAYOUT_NAMES),
        **option(
            f"What the file holds, if that is not to be found out. {_in_words(_LAYOUTS)}",
            Control("The file holds", ["unread", *_LAYOUT_NAMES], _LAYOUTS, is_rare=True, is_wide=True),
        ),
    )
    joiner = fields.String(
        validate=validate.Length(max=10),
        **option(
            "What stands between names; or `space`, `letters` or `none`.",
            Control("Between names stands", ["unread", "coalitions", "sets"], hint="+", is_rare=True),
        ),
    )
    decimal_mark = fields.String(
        validate=Choice([".", ","]),
        **option(
            "What stands before a number's decimals.",
            Control("Decimal mark", ["table"], {"": "Find out", ".": "Point", ",": "Comma"}, is_rare=True),
        ),
    )
    top = fields.String(
        **option(
            "The gate of a fault tree whose causes are ranked.", Control("Top event", ["fault_tree"], is_rare=True)
        )
    )
    sheet = fields.String(
        **option(
            "The sheet of a workbook, a named table of a JSON file, or the number of a document's table.",
            Control("Sheet", ["workbook"], is_rare=True),
        )
    )
    encoding = fields.String(
        validate=validate.Regexp(r"^[A-Za-z0-9_-]{1,30}$"),
        **option("Such as cp1250.", Control("Encoding", ["unread"], hint="cp1250", is_rare=True)),
    )
    order = fields.String(
        validate=Choice(ORDERS),
        **option(
            "The order of the coalitions in a bare list of values: `lexicographic` is 1, 2, 3, 12, 13, 23, 123, and"
            " `binary` is 1, 2, 12, 3, 13, 23, 123.",
            Control("The order of the list", answers=_ORDERS, is_wide=True),
        ),
    )
    ablation = fields.String(
        validate=Choice([CUMULATIVE, SEPARATE]),
        **option(
            "Whether a row `+ b` comes on top of the row above it.",
            Control("A row such as “+ b” adds to", answers=_ABLATIONS, is_wide=True),
        ),
    )
    separator = fields.String(
        validate=_check_separator,
        **option(
            f"What parts the cells of a text: one character, or one of {', '.join(SEPARATORS)}. `aligned` is two or"
            " more spaces, and by `position` each cell stands under its heading.",
            Control("Between cells stands", ["unread"], hint=";", is_rare=True),
        ),
    )
    block = fields.String(
        validate=validate.Regexp(r"^(?:[1-9][0-9]{0,5}|all)$", error="Must be a table's number, or all."),
        **option(
            "Which of the tables that are stacked in one sheet, from 1; or `all`, as one table. Titled sections count"
            " as tables if they list the same things again.",
            Control("Which of the stacked tables", ["unread"], hint="1", is_rare=True),
        ),
    )
    turn = fields.Boolean(
        **option(
            "Swap rows and columns first.",
            Control("Rows and columns", ["unread", "table"], {"": "As they are", "true": "Swap them"}, is_rare=True),
        )
    )
    bullets = fields.Boolean(
        **option("Take a bullet, such as `- `, off the start of each line first.", Control("Lines have bullets"))
    )
    header = fields.List(
        fields.String(validate=_LINE),
        **option(
            "The line of the headings, or the lines if there are several; or `none`.",
            Control("The headings are on line", ["unread", "table"], hint="1", separator=" ", is_rare=True),
        ),
    )
    gather = fields.List(
        fields.String(),
        **option(
            "Where there is a row for each member: the column that names its group. `coalition` holds the member."
            " A group that is named only once goes on through the blanks below.",
            Control("Group names", offers_columns=True),
        ),
    )
    rows = fields.String(
        validate=Choice(list(filter(None, _ROWS))),
        **option(
            "Where a voter has several rows: `count` them, or `sum` their weights.",
            Control("A player's rows", ["unread", "vote"], _ROWS, is_rare=True),
        ),
    )
    members = fields.String(
        validate=Choice(list(filter(None, _MEMBERS))),
        **option(
            f"How a cell writes its coalition. {_in_words(_MEMBERS)} Bits start from the left, the mask 6 is players 2"
            " and 3, and a path is the set of its steps.",
            Control("A coalition is written as", ["unread", "coalitions"], _MEMBERS, is_rare=True, is_wide=True),
        ),
    )
    whole = fields.List(
        fields.String(),
        validate=validate.Length(max=1000),
        **option(
            "Names that hold the joiner, and are not to be split.",
            Control("Names that stay whole", separator=",", is_wide=True),
        ),
    )
    mark = fields.List(
        fields.String(),
        **option(
            "What stands in a player's column where it is in. Anything else is then out.",
            Control("The mark for in", ["indicators"], separator=",", is_rare=True),
        ),
    )
    ids = fields.String(**_column("The column that lists the members' ids, which decide who is who; or `none`.", "Ids"))
    marks = fields.String(
        validate=Choice([USUAL, CROSSES, COEFFICIENTS]),
        **option(
            "What is in, where `mark` does not say: the `usual` 1, Yes or tick; `crosses`; or any of a model's"
            " `coefficients`. Beside `coalition`, it says that the cells hold marks and not names.",
            Control("A player is in at", answers=_MARKS),
        ),
    )
    totals = fields.List(
        fields.String(),
        **option(
            "The rows that are left out as totals: by a label in any cell; `usual` for a word such as Total in the"
            " first two columns; `unnamed` for a weight without a player; or such as `line 7`. `none` keeps all.",
            Control("Rows that are totals", hint="Total; line 7", separator=";"),
        ),
    )
    around = fields.String(
        validate=Choice([NONE, BRACKETS, JOINER]),
        **option(
            "What is taken off the names: `brackets` around a coalition, or a note in them after a label or a voter;"
            " the `joiner` at both ends of a cell; or `none`.",
            Control("Take off the names", answers=_AROUND),
        ),
    )
    nobody = fields.List(
        fields.String(),
        validate=validate.Length(max=100),
        **option("Words that stand for no player, such as NA or Baseline.", Control("Words for nobody", separator=",")),
    )
    everyone = fields.List(
        fields.String(),
        validate=validate.Length(max=100),
        **option(
            "Words that stand for all the players of the file, such as All.",
            Control("Words for everyone", separator=","),
        ),
    )
    other_mark = fields.List(
        fields.String(),
        **option(
            "The columns, if any, that have the other decimal mark than `decimal_mark`.",
            Control("Columns with the other mark", separator=";"),
        ),
    )
    titles = fields.List(
        fields.String(validate=_LINE),
        **option(
            "The lines of any titles above a list, or above a table without a header; or `none`.",
            Control("Titles are on line", separator=" "),
        ),
    )
    numbering = fields.String(
        validate=Choice([NONE, NUMBERS, BULLETS]),
        **option(
            "What begins each line of a list of sets: `numbers` such as `3.`, `bullets`, or `none`.",
            Control("Each set begins with", answers=_NUMBERING),
        ),
    )
    numbers_before = _count(
        "How many numbers stand before the names of each set, and are no players.", "Numbers before a set"
    )
    numbers_after = _count("How many numbers stand after them.", "Numbers after a set")
    gate = fields.String(**_column("In a table of gates: the column of names.", "Gates"))
    gate_type = fields.String(**_column("The column of the gates' types.", "Gate types"))
    inputs = fields.List(fields.String(), **_column("The column, or columns, of the gates' inputs.", "Gate inputs"))
    at_least = fields.String(
        **_column("The column that says how many inputs a gate of a type such as `vote` needs.", "Inputs needed")
    )
    parent = fields.String(**_column("In place of `inputs`: the column of the gate above each row.", "Gate parents"))
