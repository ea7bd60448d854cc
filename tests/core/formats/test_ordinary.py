"""Files as people have them: copied from a page, a program or a note. The right readings are model-labelled."""

import json

import pytest

from core.answers.intake import receive
from core.answers.kinds import KINDS
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS
from tests.files import read, refusal, sets, values, weights

SEATS = {"Oak": 41, "Elm": 30, "Ash": 17}
ROWS = "".join(f"<tr><td>{name}<td>{seats}" for name, seats in SEATS.items())
RESULTS = """<!DOCTYPE html><title>Results</title><style>td { color: red }</style>
<table><tr><td>Menu<td><table class=results><caption>Result</caption>
<tr><th colspan=4>General election
<tr><th colspan=2 rowspan=2>Party<th colspan=2>Seats
<tr><th>2031<th>+/&minus;
<tr><td style="background:red"><td><a href="/oak">Oak</a><sup>[1]</sup><td><span style="display: none">9</span>41<td>+2
<tr><td><th>Elm<!-- was Alder --><td><b>30</b><td rowspan=2>0
<tr><td><td>Ash&nbsp;<td>17
<tr><th colspan=2>Total<td>88<td>
<tr><td colspan=4>Source: the clerk
</table></table>"""


@pytest.mark.parametrize(
    ("data", "fields"),
    [
        (f"<table><tr><th>Party<th>Seats{ROWS}</table>", {}),
        (ROWS, {}),
        (f"# Results\n\nAs counted:\n\n<table>{ROWS}</table>\n", {}),
        (RESULTS, {"weight": "Seats 2031"}),
        ("|Party|Party|Seats|\n|-|-|-|\n||Oak|41|\n||Elm|30|\n||Ash|17|\n|Total|Total|88|\n", {}),
        ("Party,Seats\nOak,41\nElm,30\nAsh,17\nSource: the clerk,Source: the clerk\n", {}),
        ("Party,Party,Seats,Seats\nParty,Party,Won,Change\n,Oak,41,2\n,Elm,30,-1\n,Ash,17,-1\n", {"weight": "Won"}),
        (json.dumps({"columns": ["party", "seats"], "index": [0, 1, 2], "data": list(SEATS.items())}), {}),
        (json.dumps({"note": "final", "weights": SEATS}), {}),
        ("* Oak: 41\n* Elm: 30\n* Ash: 17\n", {}),
        ("year,date,Oak,Elm,Ash,Fir,total\n2031,2031-05-12,41,30,17,NA,88\n", {}),
    ],
)
def test_a_vote_is_read_from_each_kind_of_table(data, fields):
    assert weights(data, **fields) == SEATS


def test_a_page_with_several_tables_offers_each():
    page = f"<table>{ROWS}</table><table><tr><td>Fir<td>5<tr><td>Yew<td>4</table>"
    assert [choice["fields"] for choice in refusal(page, quota="50%")["choices"]] == [{"sheet": "1"}, {"sheet": "2"}]
    assert weights(page, sheet="2") == {"Fir": 5, "Yew": 4}


def test_html_keeps_lists_and_powers_of_ten():
    page = "<table><tr><th>Set<th>Score<tr><td><ul><li>a<li>b</ul><td>2×10<sup>3</sup><tr><td>a<td>5</table>"
    assert values(page) == {"a+b": 2000, "a": 5}


@pytest.mark.parametrize(
    ("page", "words"),
    [
        ("<table><tr><td colspan=999999999>a<td>1</table>", "span too many"),
        (f"<table>{ROWS}<tr><td>{'<b>' * 3000}Fir<td>9</table>", "nested too deeply"),
    ],
    ids=["spans", "depth"],
)
def test_html_that_cannot_be_read_whole_is_refused(page, words):
    assert words in refusal(page, quota="50%")["detail"]


def test_each_election_of_a_wide_table_is_offered_the_latest_first():
    wide = "pollster,year,sample,Oak,Elm,Ash\nAcme,2027,900,20,NA,68\nApex,2031,1200,41,30,17\n"
    choices = [choice["fields"] for choice in refusal(wide, quota="50%")["choices"]]
    assert [weights(wide, **fields) for fields in choices[:2]] == [SEATS, {"Oak": 20, "Ash": 68}]
    assert 'ignoring "pollster", "sample"' in read(wide, quota="50%", **choices[0]).reads


GAME = {"a": 1, "b": 0, "a+b": 5}
LINE_UPS = {"name": "Lineups", "headers": ["GROUP", "NET"], "rowSet": [["a", 1], ["b", 0], ["a - b", 5]]}


@pytest.mark.parametrize(
    ("data", "fields"),
    [
        (json.dumps({"resource": "x", "resultSets": [LINE_UPS]}), {}),
        (json.dumps({"resultSets": [LINE_UPS | {"name": "Overall", "rowSet": [["all", 3]]}, LINE_UPS]}), {}),
        (json.dumps({"kind": "game", "players": ["a", "b"], "values": {"a": 1, "b": 0, "a,b": 5}}), {}),
        ("- v({a}) = 1,\n- v({b}) = 0,\n- v({a,b}) = 5.\n", {}),
        ("• a: 1\n• b: 0\n• a + b: 5\n", {}),
    ],
)
def test_a_game_is_read_from_each_kind_of_list(data, fields):
    assert values(data, **fields) == GAME


def test_a_joiner_within_brackets_or_before_a_suffix_is_part_of_the_name():
    data = "set\tscore\nsoil (clay, sand), Al Roe, Jr.\t3\nAl Roe, Jr., Bo Day, III\t2\nsoil (clay, sand)\t1\n"
    assert values(data) == {"Al Roe, Jr.+soil (clay, sand)": 3, "Al Roe, Jr.+Bo Day, III": 2, "soil (clay, sand)": 1}
    assert values("set\tscore\nI, II\t3\nI, III\t2\nI\t1\n") == {"I+II": 3, "I+III": 2, "I": 1}


def test_a_joiner_within_a_code_is_not_offered():
    assert sets("Cut set,Order\nE-11,1\nE-01,1\nE-07,1\n", layout="sets") == ["E-11", "E-01", "E-07"]


def test_a_noun_that_the_parts_of_an_ablation_share_is_dropped():
    data = "run,acc\nFull,9\nNo Tide Inputs,7\nNo Wind Inputs,8\nNo Salt Inputs,6\nTide Only,2\n"
    assert values(data) == {"Salt+Tide+Wind": 9, "Salt+Wind": 7, "Salt+Tide": 8, "Tide+Wind": 6, "Tide": 2}


def test_an_outcome_of_0_and_1_beside_marks_is_the_value():
    assert values("user id,a,b,Converted\n17,1,0,1\n12,0,1,0\n40,1,1,1\n") == {"a": 1, "b": 0, "a+b": 1}


def test_numbers_on_shirts_tell_namesakes_apart():
    line_ups = [("7 Li", "8 Roe"), ("4 Li", "8 Roe"), ("7 Li", "9 Poe"), ("4 Li", "9 Poe")]
    rows = [
        f"g{game},{name.replace(' ', ',')},{net}" for game, net in enumerate([3, -1, 5, 2]) for name in line_ups[game]
    ]
    data = "\n".join(["game,shirt,player,net", *rows])
    assert values(data) == {"Li (7)+Roe": 3, "Li (4)+Roe": -1, "Li (7)+Poe": 5, "Li (4)+Poe": 2}
    warnings = read(data, gather="game", coalition="player", value="net", repeats="mean").warnings
    assert any("set `ids` to that column" in warning for warning in warnings)


@pytest.mark.parametrize(
    "data",
    [
        "T, OR, a, G\nG, AND, b, c, d\n",
        "T OR a G\nG AND b c d\n",
        "gate,type,inputs\nT,OR,a,G\nG,AND,b,c,d\n",
    ],
)
def test_gates_may_have_rows_of_unequal_length(data):
    expected = read("gate,type,inputs\nT,OR,a G\nG,AND,b c d\n").body
    assert read(data).body == expected


def parts(data, **fields):
    form = {name: value if isinstance(value, list) else [value] for name, value in fields.items()}
    body = receive(KINDS["batch"], data.encode(), form, DEFAULT_LIMITS).reading.body
    return {request["label"]: request for request in body["requests"]}


def test_under_by_each_part_is_read_as_it_would_be_alone():
    rows = {"x": ["a+b,3", "a+c,2", "b+c,1", "a,0"], "y": ["a|b,1", "b|c,2", "a|c,5"], "z": ["a+b,1", "a,lots", "b,2"]}
    found = parts("\n".join(["g,set,v", *(f"{label},{row}" for label in rows for row in rows[label])]), by="g")
    for label in "xy":
        assert found[label]["values"] == read("\n".join(["set,v", *rows[label]])).body["values"]
    assert '"lots" is not a number' in found["z"]["unreadable"]


def test_a_part_that_is_unclear_by_itself_is_read_like_the_largest_and_says_so():
    found = parts("g,set,v\nx,a+b,3\nx,a,2\nx,b,1\ny,a,2\ny,b,1\n", by="g")
    assert [entry["coalition"] for entry in found["y"]["values"]] == [["a"], ["b"]]
    assert any(warning.startswith('This part was read like "x"') for warning in found["y"]["warnings"])


def test_by_works_with_a_column_for_each_party_and_with_where_on_its_own_column():
    wide = "year,Oak,Elm,Ash\n2023,1,2,4\n2027,5,9,2\n2031,41,30,17\n"
    found = parts(wide, by="year", quota="majority", where="year>2023")
    assert {label: list(part["levels"][0]["weights"].values()) for label, part in found.items()} == {
        "2027": [5, 9, 2],
        "2031": [41, 30, 17],
    }


@pytest.mark.parametrize("data", ["", "\n\n", "\ufeff"])
def test_an_empty_file_with_by_is_refused_as_empty(data):
    with pytest.raises(Refusal, match="empty"):
        parts(data, by="year", quota="majority")
