"""Files as people save them: each must give the same request as its clean twin, or be refused."""

import csv
import io
import zipfile
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.answers import answer
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS, OverLimit
from core.schemas.problems import problem_of
from tests.files import as_npz, as_text, as_workbook, read, values, weights

SAVED = {
    "plain": as_text,
    "semicolons": lambda rows: as_text([[cell.replace(".", ",") for cell in row] for row in rows], ";"),
    "semicolons with points": lambda rows: as_text(rows, ";"),
    "tabs": lambda rows: as_text(rows, "\t"),
    "all quoted": lambda rows: as_text(rows, quoting=csv.QUOTE_ALL),
    "padded": lambda rows: as_text([[f" {cell}\xa0" for cell in row] + ["", ""] for row in rows]),
    "old Mac lines": lambda rows: as_text(rows, lineterminator="\r"),
    "declared separator": lambda rows: "sep=;\n" + as_text(rows, ";"),
    "title": lambda rows: "Results, March\n\n" + as_text(rows),
    "title with a number": lambda rows: as_text([["Season", "2024"], [], *rows]),
    "padded title": lambda rows: as_text([["Trial"] + [""] * len(rows[0][1:]), *rows], ";"),
    "comment and footer": lambda rows: "# exported\n" + as_text(rows) + "\nSource: own count\n",
    "empty rows": lambda rows: as_text([part for row in rows for part in (row, [], [""] * len(row))]),
    "index": lambda rows: as_text([[str(number - 1) if number else "", *row] for number, row in enumerate(rows)]),
    "reversed": lambda rows: as_text([row[::-1] for row in rows]),
    "header again": lambda rows: as_text([*rows[:3], rows[0], *rows[3:]]),
    "fenced": lambda rows: f"```csv\n{as_text(rows)}```\n",
    "markdown": lambda rows: "\n".join(
        f"| {' | '.join(row)} |" for row in [rows[0], ["---"] * len(rows[0]), *rows[1:]]
    ),
    "decomposed": lambda rows: as_text(rows).replace("ë", "e\u0308"),
    "xlsx": lambda rows: as_workbook(
        [["Title"], [], *[[float(c) if c[-1:].isdigit() else c for c in row] for row in rows]]
    ),
    **{
        encoding: lambda rows, encoding=encoding: as_text(rows).encode(encoding)
        for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman")
    },
}
VALUES = {"NA+Zoë": Decimal("2.5"), "Zoë": Decimal("-1.25"), "Bo Li+NA": Decimal(10), "NA": Decimal("0.5")}
COALITIONS = [["Coalition", "Score"], *([name.replace("+", " + "), str(value)] for name, value in VALUES.items())]
INDICATORS = [
    ["Zoë", "NA", "Bo Li", "Score"],
    ["1", "1", "0", "2.5"],
    ["1", "0", "0", "-1.25"],
    ["0", "1", "1", "10"],
    ["0", "1", "0", "0.5"],
]
WEIGHTS = [["Party", "Seats"], ["Zoë, United", "41.5"], ["NA", "33"], ["None", "14"], ["Isles (I)", "3"]]


@pytest.mark.parametrize("save", SAVED.values(), ids=SAVED)
def test_a_table_is_the_same_however_it_is_saved(save):
    assert values(save(COALITIONS)) == values(save(INDICATORS)) == VALUES
    assert weights(save(WEIGHTS)) == {name: Decimal(seats) for name, seats in WEIGHTS[1:]}


@pytest.mark.parametrize(
    "cells",
    [
        ["('a', 'b c')", "('a',)", "()"],
        ['["a", "b c"]', '["a"]', "[]"],
        ["frozenset({'a', 'b c'})", "frozenset({'a'})", "frozenset()"],
        ["{'a', 'b c'}", "{'a'}", "set()"],
        ["['a' 'b c']", "['a']", "[]"],
        ["(np.str_('a'), np.str_('b c'))", "(np.str_('a'),)", "()"],
        ['c("a", "b c")', "a", "c()"],
        ["{a, b c}", "{a}", "{}"],
        ["a - b c", "a", ""],
        ["a – b c", "a", "∅"],
        ["a|b c", "a", ""],
        ["a+b c", "a", ""],
        ["a, b c", "a", ""],
        ["a;b c", "a", ""],
    ],
)
def test_ways_to_write_a_coalition(cells):
    rows = [["subset", "r2"], *zip(cells, ["3", "2", "1"], strict=True)]
    assert values(as_text(rows)) == values(as_text(rows, ";")) == {"a+b c": 3, "a": 2, "": 1}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('lineup,net\n"Doe, J. - Roe, A.",1\n"Doe, J. - Poe, E.",2', {"Doe, J.+Roe, A.": 1, "Doe, J.+Poe, E.": 2}),
        (
            "bloc,seats\nCDU – CSU|FDP,1\nCDU – CSU|SPD,2\nFDP|SPD,3",
            {"CDU – CSU+FDP": 1, "CDU – CSU+SPD": 2, "FDP+SPD": 3},
        ),
        ("stack,score\nC++ + Go,1\nC++,2", {"C+++Go": 1, "C++": 2}),
        ('set,v\n"(\'a, b\', ""O\'Hara"")",1\n"(\'a, b\',)",2', {"O'Hara+a, b": 1, "a, b": 2}),
        ('set,v\n"(0, 10)",1\n"(10,)",2', {"0+10": 1, "10": 2}),
        ("player_1,player_2,net\n007,None,1\n007,,2", {"007+None": 1, "007": 2}),
        ("Winning,Coalition\nYes,A+B\nno,A", {"A+B": 1, "A": 0}),
        ("a+b,3\na,2", {"a+b": 3, "a": 2}),
        ("team,y\na+b,3\na,2", {"a+b": 3, "a": 2}),
        ("firms,v\nTotal + Shell,3\nTotal,2", {"Shell+Total": 3, "Total": 2}),
        ("coalition   value\na + b       3\na           2", {"a+b": 3, "a": 2}),
        ("a,b,v\nTRUE,False,1.5\ntrue,TRUE,3", {"a": Decimal("1.5"), "a+b": 3}),
        ("a,b,v\n1.0e+00,0.0e+00,5\n1.0e+00,1.0e+00,3", {"a": 5, "a+b": 3}),
        ("a,b,v\nx,,5\nX,x,3", {"a": 5, "a+b": 3}),
        ("1,2,value\n1,0,5\n1,1,3", {"1": 5, "1+2": 3}),
        ("a,b,winning\n1,0,0\n1,1,1", {"a": 0, "a+b": 1}),
        ("Model|a|b|Acc\n-|-|-|-\nbase|✗|✗|70 ± 1\nours|✓|✓|**74** (+4)", {"": 70, "a+b": 74}),
    ],
)
def test_tables_that_could_be_misread(text, expected):
    assert values(text) == expected


@pytest.mark.parametrize(
    ("cells", "delimiter", "numbers"),
    [
        (["1,200", "900"], ",", "1200 900"),
        (["1,200", "900"], ";", "1.2 900"),
        (["1,200", "3.5"], ";", "1200 3.5"),
        (["1,200", "3,5"], ",", "1.2 3.5"),
        (["1.200", "1.000.000"], ",", "1200 1000000"),
        (["1,200", "1,000,000"], "\t", "1200 1000000"),
        (["0,125", "1,250"], "\t", "0.125 1.25"),
        (["1\u202f200,5", "1'300"], ";", "1200.5 1300"),
        (["−1.5", "+2"], ",", "-1.5 2"),
        (["12.5%", "3 %"], ",", "12.5 3"),
        (["$1,200.50", "(3)"], ",", "1200.5 -3"),
        (["1E-3", "４２"], ",", "0.001 42"),
    ],
)
def test_numbers(cells, delimiter, numbers):
    text = as_text([["coalition", "value"], *zip(["a + b", "a"], cells, strict=True)], delimiter)
    assert list(values(text).values()) == list(map(Decimal, numbers.split()))


@pytest.mark.parametrize(
    ("text", "fields", "expected"),
    [
        ("Party,2023\nRed,5\nBlue,3", {}, {"Red": 5, "Blue": 3}),
        ("Red Party 5\nBlue 3", {}, {"Red Party": 5, "Blue": 3}),
        ("player,weight\n007,5\n2,3", {}, {"007": 5, "2": 3}),
        ("#,name,code,seats\n1,Red,R,5\n2,Blue,B,3", {}, {"Red": 5, "Blue": 3}),
        ("party,votes,seats\nRed,900,5\nBlue,500,3", {"weight": "SEATS"}, {"Red": 5, "Blue": 3}),
        ("party,seats\nRed,5\nBlue,3\nTotal seats,8", {}, {"Red": 5, "Blue": 3}),
        ('"party","seats"\n"1","Red",5\n"2","Blue",3\n"3","Gold",1', {}, {"Red": 5, "Blue": 3, "Gold": 1}),
        ("party\tseats\nRed\t1,200\nBlue\t3", {"decimal_mark": "."}, {"Red": 1200, "Blue": 3}),
        ("партия,места\nЕдинство,5\nЯблоко,3".encode("cp1251"), {}, {"Единство": 5, "Яблоко": 3}),
        ("政党,議席\nみどり,5\n未来,3".encode("cp932"), {}, {"みどり": 5, "未来": 3}),
        ("정당,의석\n녹색당,5\n미래당,3".encode("cp949"), {"encoding": "cp949"}, {"녹색당": 5, "미래당": 3}),
    ],
)
def test_weights(text, fields, expected):
    assert weights(text, **fields) == expected


def test_each_quota_is_a_level():
    levels = read("party;seats\nRed;1.200,5\nBlue;3", quota=["1.000", "50,5", "66,7 %"]).body["levels"]
    assert [level["quota"] for level in levels] == [1000, Decimal("50.5"), "66.7%"]


@pytest.mark.parametrize(
    "data",
    [
        "# cut sets\na b\n\nb c d  #the long one\ne\n",
        "a,b\nb,c,d\ne",
        "a;b;\nb;c;d\ne;;",
        "a--b\nb--c--d\ne",
        "{a, b}\n{b, c, d}\n{e}",
        "{{a, b}, {b, c, d},\n{e}}",
        "['a', 'b']\n['b', 'c', 'd']\n['e']",
        '"a","b"\n"b","c","d"\n"e"',
        "Cut sets of e\na b\nb c d\ne",
        "Minimal cut sets\na\tb\nb\tc\td\ne",
        as_workbook([["a", "b"], ["b", "c", "d"], ["e"]]),
    ],
)
def test_sets(data):
    subject = {"subject": "fault_tree"} if "cut sets" in str(data).lower() else {}
    assert read(data).body == {"levels": [{"minimal": [["a", "b"], ["b", "c", "d"], ["e"]]}], **subject}


@pytest.mark.parametrize("text", ["1 3\n2 3 4", "1,3\n2,3,4", "{1,3}\n{2,3,4}", "[1, 3]\n[2, 3, 4]"])
def test_sets_of_numbered_players_are_not_a_table(text):
    assert read(text).body == {"levels": [{"minimal": [["1", "3"], ["2", "3", "4"]]}]}


@pytest.mark.parametrize(
    "text", ["12 > 2 > 1", "# ours\n12\n> 2\n> 1\n", "Power relation\n\n{1,2} ≻ {2} ≻ {1}", "{1,2} >\n{2} >\n{1}"]
)
def test_notation(text):
    assert answer("ranking", read(text).body)["solutions"]["l1"]["order"] == [["2"], ["1"]]


def test_sets_of_letters_that_look_like_marks():
    assert read("A,B\nA,F\nC,F\nB,N").body == {
        "levels": [{"minimal": [["A", "B"], ["A", "F"], ["C", "F"], ["B", "N"]]}]
    }


def test_an_unusual_joiner():
    assert "`joiner`" in read("team,net\nA-B,1\nA-C,2", layout="coalitions").warnings[-1]
    assert values("team,net\nA-B,1\nB-C,2", joiner="-") == {"A+B": 1, "B+C": 2}


def test_a_json_request_takes_options_from_the_form():
    reading = read('\ufeff{"notation": "1 > 2"}', solutions=["l2", "lp"], scores="true", label="x")
    assert reading.body == {"notation": "1 > 2", "solutions": ["l2", "lp"], "scores": True, "label": "x"}


def test_a_shapiq_game():
    game = as_npz(coalitions=np.array([[0, 0], [1, 0], [1, 1]], bool), values=np.array([0, 0.1, 0.3], np.float32))
    assert values(game) == {"": 0, "0": Decimal("0.1"), "0+1": Decimal("0.3")}


def test_what_was_guessed_or_skipped_is_said():
    warnings = read("Seats\n\nparty,seats\nRed,5\nGold,n/a\nBlé,3\nTotal,8".encode("cp1252"), quota="5").warnings
    for words in (
        'players from "party" and weights from "seats"',
        "cp1252",
        "line 1:",
        "line 5: no value",
        "line 7: a Total",
    ):
        assert sum(words in warning for warning in warnings) == 1, words


@pytest.mark.parametrize(
    ("data", "fields", "words"),
    [
        ("", {}, ["empty"]),
        ("\n , \n", {}, ["empty"]),
        ("coalition,value\n", {}, ["no rows"]),
        ("set,mae,r2\na+b,1,2\na,3,4", {}, ['"mae", "r2"', "`value`"]),
        ("set,mae\na+b,1\na,3", {"value": "r2"}, ['"r2"', '"mae"']),
        ("home,away,net\na+b,c+d,1\na,c,3", {}, ['"home", "away"', "`coalition`"]),
        ("set;v\na+b;1,5\na;2.5", {}, ["Line 3", "line 2", "decimal"]),
        ("set\tv\na+b\t1,200\na\t3", {}, ["Line 2", "`decimal_mark`"]),
        ("set,v\na+b,50%\na,0.4", {}, ["Line 2", "line 3", "percentage"]),
        (",set,v\n0,a+b,about 4\n1,a,2\n2,b,3", {}, ["Line 2", "about 4"]),
        ("set,v\na+b,1\na,inf\nb,3", {}, ["Line 3", "inf"]),
        ("set,v\na+b,1\na, b,2\nb,3", {}, ["Line 3", "quotes"]),
        ('set,v\na+b,1\n"a,2\nb,3\n', {}, ["Line 3", "quote"]),
        ("set,v\n\"('a', 'b')\",1\n\"('a', 'c'\",2\n\"('a',)\",3", {}, ["Line 3", "pair up"]),
        ("set,v\na+b,1\na|c,2\na,3\nb,4\nc,5", {}, ["`joiner`"]),
        ("coalition,v\nab,1\na,2\nb,3", {}, ['"ab"', "one player or several"]),
        ("set,v\na+b,1\nb+a,2", {}, ["line 3", "line 2", "`repeats`"]),
        ("set,v\na+b,1\nb+a+b,2", {}, ["line 3", '"b"']),
        ("set,v\na+b,1\na,2", {"weight": "v"}, ["least_squares"]),
        ("party,seats\nA,1\nB,2", {"weight": "seats"}, ["quota"]),
        ("set,result\na+b,good\na,bad", {}, ["`value`"]),
        ("a,b,v\n1,0,5\n1,,3\n0,0,2", {}, ["Line 3", '"b"']),
        ("a,b,c,v\n1,0,1,5\n1,2,0,3\n0,1,0,2", {"value": "v"}, ["Line 3", '"2"']),
        ("a,a,v\n1,0,5\n1,1,3", {}, ["own heading"]),
        ("party,seats\nRed,5\nBlue,3", {}, ["`quota`", "`layout`"]),
        ("party,seats\nRed,5\nRed,3", {"quota": "5"}, ["Line 3", "line 2"]),
        ("party,seats\nRed,5\nBlue,-3", {"quota": "5"}, ["Line 3", "negative"]),
        ("party,votes,seats\nRed,900,5\nBlue,500,3", {"quota": "5"}, ['"seats", "votes"', "`weight`"]),
        ("Fraktion,2021\nRed,5\nBlue,3", {"quota": "5"}, ["Line 1", "heading"]),
        ("party,seats\nRed,5", {"quota": "half"}, ['"half"']),
        ("Plant north\n\na b\nb c", {}, ["Line 1", "title"]),
        ("a,b\nb c\nc,a", {}, ["`joiner`"]),
        ("a,b\nb a d\nc,a", {}, ["`joiner`"]),
        ("a b\nc d\ne f\ng x+y", {}, ["`joiner`"]),
        ("report printer\na b", {}, ["Line 1", "title"]),
        ("a b\nb b", {}, ["line 2", "twice"]),
        ("1 > 2\n< 3", {}, ["line 2", "<"]),
        ("a b", {"layout": "sets", "quota": "1"}, ["`quota` means nothing"]),
        ('{"notation": "1", "label": "a"}', {"label": "b"}, ['"a"', '"b"']),
        ("{a, b}\n{b, c", {}, ["Line 2", "pair up"]),
        ("a b", {"vale": "x"}, ['Did you mean "value"']),
        ("a b", {"value": ["x", "y"]}, ["2 times"]),
        ("정당,의석\n녹색당,5".encode("cp949"), {"quota": "5"}, ["cp949", "gb18030", "`encoding`"]),
        ("party,seats\nGrüne,5\nZoë,3\n".encode() + b"\xe9,1", {"quota": "5"}, ["Line 4", "utf-8"]),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 255)), {}, ["file"]),
        (b"PK\x03\x04 cut short", {}, ["archive"]),
        (as_workbook(WEIGHTS, WEIGHTS), {"quota": "5"}, ['"s0", "s1"', "`sheet`"]),
        (as_npz(coalitions=np.array([[{}]]), values=np.zeros(1)), {}, ["cannot be read"]),
        (as_npz(coalitions=np.ones((2, 2)), values=np.zeros(3)), {}, ["a row of `coalitions`"]),
    ],
)
def test_a_refusal_names_the_place_and_the_way_out(data, fields, words):
    with pytest.raises(Refusal) as refusal:
        read(data, **fields)
    detail = problem_of(refusal.value)["detail"]
    assert [word for word in words if word not in detail] == [], detail


@pytest.mark.parametrize("member", ["xl/workbook.xml", "values.npy"])
def test_an_archive_is_refused_before_it_unpacks_past_the_limit(member):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(member, bytes(2**21))
    with pytest.raises(OverLimit, match="once unpacked"):
        read(data.getvalue(), replace(DEFAULT_LIMITS, max_body_bytes=2**20))


PIECES = [
    *"ab01 ,;|\t\n\n\"'{}()[]+-.%>#=",
    "✓",
    "Total",
    "value",
    "party",
    "2,5",
    " - ",
    "|---|\n",
    "\0",
    "é",
    "NA",
    "sep=",
    "²",
]
FIELDS = [
    {},
    {},
    {"quota": "1"},
    {"value": "value"},
    {"joiner": "space"},
    *({"layout": name} for name in ("coalitions", "indicators", "sets", "notation")),
]


@st.composite
def damaged_files(draw):
    data = draw(st.sampled_from(list(SAVED.values())))(draw(st.sampled_from([COALITIONS, INDICATORS, WEIGHTS])))
    data = data.encode() if isinstance(data, str) else data
    start = draw(st.integers(0, len(data)))
    return data[:start] + draw(st.sampled_from(PIECES)).encode() + data[start + draw(st.integers(0, 20)) :]


@settings(max_examples=1000)
@given(
    st.lists(st.sampled_from(PIECES), max_size=25).map("".join) | damaged_files() | st.binary(max_size=30),
    st.sampled_from(FIELDS),
)
def test_any_file_gives_a_ranking_or_a_refusal(data, fields):
    try:
        assert answer("ranking", read(data, **fields).body)["players"]
    except Refusal as refusal:
        assert problem_of(refusal)["detail"].encode()
