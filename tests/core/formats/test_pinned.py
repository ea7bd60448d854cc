"""A recipe that is sent back with another file reads it in just that way, or refuses it at the cell."""

import dataclasses
import random
from decimal import Decimal

import pytest

from core.answers.intake import receive
from core.answers.questions import RANKING
from core.formats import recipes
from core.formats.hints import Hints
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS
from core.schemas.uploads import UploadForm, with_fields
from tests.files import as_text, as_workbook, read, refusal, sets, values, weights

NUMBERS = ["1.200", "1,200", "2.5", "2,5", "1.000.000", "7", "12%", "", "n/a", "Yes"]
WORDS = ["Total", "Subtotal", "Total seats", "Average", "All", "Baseline", "NA", "", "0"]
LISTS = ["a+d", "a|b", "a - b", "{a, b}", "('a', 'e')", "+a+b+", "Total+a", "Baseline+a", "All+b", "w/o a", "y ~ a"]
MARKS = ["1", "0", "x", "✓", "×", "", "NA", "0.3", "+", "Total"]

# For each kind of file: its separator, its fields, its rows, and for each column what a changed row may hold there.
TABLES = {
    "names": (";", {}, "set;v|a+b;1.200|a;2.5|b+c;3.000|Baseline;4|All;5", [LISTS + WORDS, NUMBERS]),
    "tabs": ("\t", {}, "set;v|a+b;1.200|a;2,5|b+c;3|c;4|Total;9", [LISTS + WORDS, NUMBERS]),
    "a player called Total": (",", {}, "set;v|Total+a;1|Total;2|a;3|b+a;4", [LISTS + WORDS, NUMBERS]),
    "braces": (",", {}, "set;v|{a, b};1|{a};2|{b, c};3", [LISTS + WORDS, NUMBERS]),
    "outer joiners": (",", {}, "set;v|+a+b+;1|+a+;2|+b+c+;3", [LISTS + WORDS, NUMBERS]),
    "slots": (",", {}, "player_1;player_2;v|a;b;1|a;NA;2|b;c;3|c;NA;4", [WORDS, WORDS, NUMBERS]),
    "two sides": (
        ",",
        {"solutions": "least_squares", "repeats": "mean"},
        "home;away;home_pts;away_pts|a+b;c+d;3;1|a+c;b+d;1.5;2|b+c;a+d;0;4|a+d;b+e;2;2|c+e;a+b;1;0",
        [LISTS + WORDS, LISTS + WORDS, NUMBERS, NUMBERS],
    ),
    "suffixes": (
        "\t",
        {},
        "set;v|Al Roe, Jr., b;1|b, c;2|Al Roe, Jr.;3",
        [["Bo Day, Jr., c", "c (x, y), b", "Jr."], NUMBERS],
    ),
    "lists of marks": (",", {}, "set;v|[1, 0];1|[0, 1];2|[1, 1];3", [["[0, 0]", "[2, 1]", "[1]", "[a, b]"], NUMBERS]),
    "ids": (
        ",",
        {},
        "ids;set;v|1-2;Li - Roe;1|3-4;Li - Poe;2|2-4;Roe - Poe;3|1-4;Li - Poe;4|2-3;Roe - Li;5",
        [["1-3", "1", "2-4", ""], ["Li - Li", "Roe - Poe", "Li"], NUMBERS],
    ),
    "ablation": (
        ",",
        {"players": ["a", "b", "c"]},
        "model;v|Baseline;9|w/o a (frozen);2|w/o b;3|w/o c;4",
        [["w/o a (slow)", "+ a", "Full", "MyNet", "a only", "w/o d", "a + b"], NUMBERS],
    ),
    "marks": (",", {}, "a;b;v|1;0;1.5|0;1;2.5|1;1;4", [MARKS, MARKS, NUMBERS]),
    "crosses": (",", {}, "a;b;v|×;;1.5|;×;2.5|×;×;4", [MARKS, MARKS, NUMBERS]),
    "coefficients": (
        ",",
        {"value": "AIC"},
        "(Intercept);a;b;AIC|.1;0.3;NA;1|.2;NA;0;2|.1;0;1;4",
        [NUMBERS, MARKS, MARKS, NUMBERS],
    ),
    "vote": (
        ";",
        {"quota": "majority"},
        "party;seats|Hill[a];1.200|Vale;2.5|Moor;3.000|Fen;9",
        [["Hill", "Hill[b]", "Tor", *WORDS], NUMBERS],
    ),
    "sets in a column": (",", {"layout": "sets"}, "No;set|1;a b|2;a c|3;d", [NUMBERS, LISTS + WORDS]),
    "sets as marks": (",", {"layout": "sets"}, "a;b;c|1;1;0|1;0;1|0;1;1", [MARKS] * 3),
}
LINES = [
    "a d",
    "4. a d",
    "- a d",
    "4 a d",
    "4 a d 2",
    "a d 0.5",
    "a*d",
    "a, d",
    "{a, d}",
    "a d NA",
    "Minimal cut sets",
    '"a","d"',
]
TEXTS = {
    "sets": (["a b", "a c", "b c", "e"], LINES),
    "numbered sets": (["Cut sets", "1. a b", "2. a c", "3. e"], LINES),
    "sets between numbers": (["1 a b 2", "2 a c 2", "3 e 1"], LINES),
    "padded sets": (["a b c", "a e NA", "b e NA"], LINES),
    "equations": (
        ["v(1) = 1.200", "v(2) = 2.5", "v(12) = 3", "v(4) = 1", "v(N) = 4"],
        ["v(1,3) = 1", "v(3) = 2,5", "v(N1) = 1", "v(1 3) = 1", "A game", "v(13) = 1,200"],
    ),
}


def by_line(text, form):
    """What each line is read as: its players, and its number if it has one."""
    reading = receive(RANKING, text.encode(), with_fields({}, form), DEFAULT_LIMITS).reading
    [level] = reading.body.get("levels", [{}])
    if "weights" in level:
        entries = [({name}, weight) for name, weight in level["weights"].items()]
    elif "minimal" in level:
        entries = [(set(members), None) for members in level["minimal"]]
    else:
        entries = [(set(entry["coalition"]), entry["value"]) for entry in reading.body["values"]]
    return dict(zip(map(int, reading.lines), entries, strict=True))


def changed_files(kind):
    """Yield the file as it is, and then some with one line changed, each with the number of that line."""
    rng = random.Random(kind)
    if kind in TEXTS:
        lines, others = TEXTS[kind]
        yield "\n".join(lines), None
        for row in range(len(lines)):
            yield from (("\n".join([*lines[:row], other, *lines[row + 1 :]]), row + 1) for other in others)
        return
    separator, _, written, pools = TABLES[kind]
    rows = [row.split(";") for row in written.split("|")]
    yield as_text(rows, separator), None
    for _ in range(100):
        row = rng.randrange(1, len(rows))
        cells = [rng.choice([cell, rng.choice(pool)]) for cell, pool in zip(rows[row], pools, strict=True)]
        yield as_text([*rows[:row], cells, *rows[row + 1 :]], separator), row + 1


def players_in(entries):
    return set().union(*(players for players, _ in entries.values()))


def other_lines(entries, changed, without):
    return {line: (players - without, number) for line, (players, number) in entries.items() if line != changed}


def others_read_otherwise(kind, fields_of):
    """List the changed files in which another line is read differently. At least some must be read at all."""
    (text, _), *changed = changed_files(kind)
    form = fields_of(read(text, **(TABLES[kind][1] if kind in TABLES else {})).fields)
    form |= {"repeats": "merge"} if form["layout"] in ("coalitions", "indicators") else {}
    before, found, readable = by_line(text, form), [], 0
    for other_text, line in changed:
        try:
            after = by_line(other_text, form)
        except Refusal:
            continue
        readable += other_text != text
        # A word for everyone also stands for any player whom only the changed line names.
        unshared = players_in(before) ^ players_in(after) if "everyone" in form else set()
        if other_lines(before, line, unshared) != other_lines(after, line, unshared):
            found.append(other_text)
    assert readable > 0
    return found


@pytest.mark.parametrize("kind", [*TABLES, *TEXTS])
def test_under_a_recipe_changing_one_row_never_changes_how_another_is_read(kind):
    assert others_read_otherwise(kind, lambda fields: fields) == []


@pytest.mark.parametrize("kind", ["names", "tabs", "a player called Total", "vote", "equations"])
def test_under_mere_hints_it_may(kind):
    assert others_read_otherwise(kind, recipes.in_outline) != []


def test_a_number_keeps_its_decimal_mark():
    recipe = read("set;v\na+b;2.5\na;1.200").fields
    assert values("set;v\na+b;3\na;1.200", **recipe) == {"a+b": 3, "a": Decimal("1.2")}
    earlier = {name: recipe[name] for name in ("layout", "separator", "header", "coalition", "value", "joiner")}
    assert values("set;v\na+b;3\na;1.200", **earlier) == {"a+b": 3, "a": 1200}


def test_each_column_keeps_its_own_mark():
    fields = {"value": "points", "per": "minutes"}
    recipe = read("set;points;minutes\na+b;2.5;0,5\na;1;2", **fields).fields
    assert (recipe["decimal_mark"], recipe["other_mark"]) == (".", ["minutes"])
    assert values("set;points;minutes\na+b;1.200;1.200\na;1;2", **recipe) == {"a+b": Decimal("0.001"), "a": 0.5}


def test_a_column_of_ids_that_the_recipe_does_not_name_splits_nobody():
    recipe = read("set,v\nLi - Roe,1\nLi - Poe,2").fields
    with_ids = "set,v,ids\nLi - Roe,1,1-2\nLi - Poe,2,3-4"
    assert set(values(with_ids, **recipe)) == {"Li+Roe", "Li+Poe"}
    assert set(values(with_ids)) == {"Li (1)+Roe", "Li (3)+Poe"}


def test_a_usual_total_is_left_out_of_a_later_file_too():
    recipe = read("party,seats\nHill,5\nVale,3", quota="50%").fields
    assert weights("party,seats\nHill,6\nVale,3\nTotal,9", **recipe) == {"Hill": 6, "Vale": 3}


@pytest.mark.parametrize(("label", "named"), [("All parties", "All parties"), ("", "unnamed")])
def test_any_other_total_is_named_and_found_on_any_line(label, named):
    recipe = read(f"party,seats\nHill,5\nVale,3\n{label},8", quota="50%").fields
    assert recipe["totals"] == ["usual", named]
    assert weights(f"party,seats\nHill,6\nVale,3\nFen,1\n{label},10", **recipe) == {"Hill": 6, "Vale": 3, "Fen": 1}


def test_a_total_whose_label_a_voter_has_too_is_named_by_its_line():
    text = "region,party,seats\nAll,Vale,3\nN,Hill,5\nAll,Hill,8"
    reading = read(text, quota="50%", player="party", rows="sum")
    assert reading.fields["totals"] == ["usual", "line 4"]
    assert reading.body["levels"][0]["weights"] == {"Hill": 5, "Vale": 3}


def test_titles_above_a_table_without_a_header_are_in_the_recipe():
    recipe = read("Results\na+b,3\na,2\nb,1").fields
    assert (recipe["header"], recipe["titles"]) == (["none"], ["1"])


def test_a_recipe_names_the_sheet_and_the_column_of_groups():
    book = as_workbook([["notes"]], [["party", "bloc", "seats"], ["Hill", "L", 5], ["Vale", "L", 3], ["Fen", "R", 4]])
    recipe = read(book, quota="50%", groups="bloc").fields
    assert (recipe["sheet"], recipe["groups"]) == ("s1", "bloc")


def test_a_report_may_grow():
    report = "Report\n\nOrder 1:\n 1) a\n\nOrder 2:\n 1) b c\n{}\nSummary\nALL 2"
    assert sets(report.format(" 2) b d\n 3) c d\n"), **read(report.format("")).fields) == ["a", "b+c", "b+d", "c+d"]


GAME, VOTE = "set,v\na+b,3\na,2\nb,1", "party,seats\nHill,50\nVale,30\nFen,10"


@pytest.mark.parametrize(
    ("first", "later", "field", "line"),
    [
        (GAME, GAME + '\nc,"1,5"', "decimal_mark", 5),
        (GAME, GAME + "\nc,good", "value", 5),
        (GAME, GAME + "\n{c},4", "around", 5),
        (GAME, GAME + "\nc++a,4", "joiner", 5),
        (GAME, GAME + "\nBaseline,0", "nobody", 5),
        (GAME, GAME + "\nAll,4", "everyone", 5),
        (GAME, GAME + "\nAverage,2", "totals", 5),
        (GAME, (GAME + "\nZoë,4").encode("cp1252"), "encoding", 5),
        ((GAME + "\nZoë,4").encode("cp1252"), GAME + "\nZoë,4", "encoding", 5),
        ("ids,set,v\n1-2,a - b,1\n1-3,a - c,2", "ids,set,v\n1-2,a - b,1\n1-3,a,2", "ids", 3),
        (
            "ids,set,v\n1-2,a - b,1\n1-3,a - c,2",
            "ids,set,v\n1-2,a - b,1\n1-3,a - c,2\n2-3,b - c,3\n1-4,b - d,4",
            "ids",
            5,
        ),
        ("set,v\nFull,3\nw/o a,2\nw/o b,1", "set,v\nMyNet,3\nw/o a,2\nw/o b,1", "everyone", 2),
        ("set,v\ny ~ a,3\ny ~ a + b,2", "set,v\ny ~ a,3\na + b,2", "members", 3),
        ("a,b,v\n1,0,2.5\n1,1,3.5", "a,b,v\n1,0,2.5\n1,0.3,3.5", "marks", 3),
        ("a,b,v\nx,,2.5\nx,x,3.5", "a,b,v\nx,,2.5\nx,✓,3.5", "marks", 3),
        (VOTE, VOTE + "\nLandtag,90", "totals", 5),
        (VOTE, VOTE + "\nAll parties,90", "totals", 5),
        (VOTE, VOTE + "\nHill[b],4", "rows", 5),
        ("a b\nb c", "Minimal cut sets\na b\nb c", "titles", 1),
        ("a b\nb c", "1. a b\n2. b c", "numbering", 1),
        ("1. a b\n2. b c", "1. a b\nb c", "numbering", 2),
        ("a b\nb c", "a b 0.1\nb c 0.2", "numbers_after", 1),
        ("1 a b\n2 b c", "1 a b\nb c", "numbers_before", 2),
        ("12 > 2 > 1", "Our ranking\n12 > 2 > 1", "titles", 1),
    ],
)
def test_a_file_that_does_not_fit_is_refused_at_the_cell_with_the_field(first, later, field, line):
    recipe = read(first, **({"quota": "50%"} if first == VOTE else {})).fields
    assert refusal(later, **recipe)["detail"].startswith(f"{field}: Line {line}")


def test_the_refusal_offers_the_field_that_the_recipe_lacks():
    recipe = read(GAME).fields
    [choice] = refusal(GAME + "\nBaseline,0", **recipe)["choices"]
    assert choice["fields"] == {"nobody": ["Baseline"]}
    assert values(GAME + "\nBaseline,0", **recipe | choice["fields"]) == {"a+b": 3, "a": 2, "b": 1, "": 0}
    assert values(GAME + "\nBaseline,0", **recipe, players=["Baseline", "a", "b"])["Baseline"] == 0


def test_a_recipe_is_never_read_another_way():
    turned = "part,A,B,C\na,x,,x\nb,,x,x\nv,1.5,2,4"
    recipe = read("a,b,v\nx,,1.5\n,x,2\nx,x,4").fields
    assert values(turned, **recipes.in_outline(recipe)) == {"a": 1.5, "b": 2, "a+b": 4}
    assert "choices" not in refusal(turned, **recipe)


EXAMPLES = {
    recipes.FaultTree: 'toplevel "T";\n"T" and "a" "b";',
    recipes.Gates: "gate,type,k,inputs\ntop,OR,,a both\nboth,vote,2,b c d",
    recipes.Vector: ("1,2,3", {"order": "binary"}),
    recipes.SetColumn: ("No,set\n1,a b\n2,a c", {"layout": "sets"}),
    recipes.SetMatrix: ("a,b,c\n1,1,0\n1,0,1", {"layout": "sets"}),
    recipes.Equations: "v(1) = 1\nv(2) = 2\nv(12) = 4",
    recipes.Coalitions: GAME,
    recipes.Indicators: "a,b,v\n1,0,2.5\n1,1,3.5",
    recipes.Weights: (VOTE, {"quota": "50%"}),
    recipes.BracketedVote: "[5: 3, 2, 1]",
    recipes.Formula: "a and (b or c)",
    recipes.Notation: "12 > 2 > 1",
    recipes.SetLines: "a b\nb c",
}


@pytest.mark.parametrize("kind", recipes.KINDS, ids=lambda kind: kind.__name__)
def test_the_fields_of_a_reading_are_a_complete_and_frozen_recipe(kind):
    text, given = EXAMPLES[kind] if isinstance(EXAMPLES[kind], tuple) else (EXAMPLES[kind], {})
    fields = read(text, **given).fields
    hints = UploadForm(RANKING.upload, with_fields({}, fields)).hints
    assert hints.complete_kind is kind and fields["encoding"] == "utf-8"
    recipe = kind(**{name: value for name, value in hints.given.items() if name != "layout"})
    assert recipe.as_fields() == fields
    with pytest.raises(dataclasses.FrozenInstanceError):
        recipe.encoding = "cp1252"
    for name in kind.needed_names():
        assert Hints({other: hints.given[other] for other in hints.given.keys() - {name}}).complete_kind is not kind
