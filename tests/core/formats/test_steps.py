"""The steps of a recipe, and the proposers that find them."""

import datetime
import gzip
import io
import json

import numpy as np
import pyarrow as pa
import pytest
from pyarrow import parquet

from core.formats.containers.weighing import seconds_to_read
from tests.files import as_npz, as_workbook, ranked, read, refusal, sets, values, weights

THREE = {"a": 1, "b": 2, "a+b": 4}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("set,v\na,1\nb,2\na||b,4", THREE),
        ("set,score\nname,mean\na,1\nb,2\na+b,4", THREE),
        ("set,score\n,(%)\na,1\nb,2\na+b,4", THREE),
        ("{('a',): 1, ('b',): 2, ('a', 'b'): 4}", THREE),
        ('{"note": "x", "runs": [{"set": ["a"], "v": 1}, {"set": ["b"], "v": 2}, {"set": ["a", "b"], "v": 4}]}', THREE),
        ("config,auc\na_only,1\nb_only,2\nfull,4", THREE),
        ("method,auc\n(1) Base + a,1\n(2) Base + b,2\n(3) Base + a + b,4", THREE),
        ("model,auc\nFull (a+b+c),4\nw/o a (frozen),2\nw/o b,1", {"a+b+c": 4, "b+c": 2, "a+c": 1}),
        (
            "model,auc\nFull,4\nw/o loss (l1),2\nw/o loss (l2),1",
            {"loss (l1)+loss (l2)": 4, "loss (l2)": 2, "loss (l1)": 1},
        ),
        ('"","x"\n"1",1\n"2",2\n"12",4', {"1": 1, "2": 2, "1+2": 4}),
        ('"","coalition","v"\n"1","1",1\n"2","2",2\n"3","12",4', {"1": 1, "2": 2, "1+2": 4}),
        ("set,v\na-b,4\nb,2\na,1", THREE),
        ("size,features,auc\n1,1,1\n1,2,2\n2,1+2,4\n1,3,0", {"1": 1, "2": 2, "1+2": 4, "3": 0}),
        ("StdOrder,a,b,y\n2,1,-1,1\n1,-1,1,2\n4,1,1,4\n3,-1,-1,0", THREE | {"": 0}),
        ("mask,v\n1,1\n2,2\n3,4", {"1": 1, "2": 2, "1+2": 4}),
        ("bits,v\n10,1\n01,2\n11,4", {"1": 1, "2": 2, "1+2": 4}),
        ("a,b,y\nhigh,low,1\nlow,high,2\nhigh,high,4", THREE),
        ("part,A,B,C\na,x,,x\nb,,x,x\nscore,1.5,2,4", THREE | {"a": 1.5}),
        ("team,member,score\nT1,a,1\nT2,b,2\nT3,a,4\nT3,b,4", THREE),
    ],
)
def test_lists_that_need_no_question(text, expected):
    assert values(text) == expected


def test_paths_are_sets_whose_values_add_up():
    # {a, b} has 3 + 2, which puts it above c.
    assert ranked("path,sales\na,1\nb > b,2\na > b,3\nb > a > b,2\nc,4") == "b > a > c"


@pytest.mark.parametrize(
    "text",
    [
        "[['a'], ['b', 'c']]",
        "cut_sets = [('a',), {'c', 'b'}]",
        "cutset,event\n1,a\n2,b\n2,c\n3,b\n3,d",
        "Report\n======\nModel : x\n\nOrder 1:\n 1) a\n\nOrder 2:\n 1) b c\n\nSummary\nALL 2",
    ],
)
def test_sets(text):
    assert sets(text)[:2] == ["a", "b+c"]


NODES = [
    {"id": "top", "type": "or", "children": ["a", "both"]},
    {"id": "both", "type": "and", "children": ["b", "c"]},
]
NESTED = {"name": "top", "type": "OR", "children": ["a", {"name": "both", "type": "AND", "children": ["b", "c"]}]}


@pytest.mark.parametrize(
    "text",
    [
        "gate,type,inputs\ntop,OR,a both\nboth,AND,b c",
        "gate,type,in1,in2\ntop,OR,both,a\nboth,2/2,b,c",
        "gate,type,input\ntop,OR,a\ntop,OR,both\nboth,AND,b\nboth,AND,c",
        "name,type,parent\ntop,OR,\na,basic,top\nboth,AND,top\nb,basic,both\nc,basic,both",
        json.dumps({"top": "top", "nodes": NODES}),
        json.dumps({node["id"]: {"type": node["type"], "inputs": node["children"]} for node in NODES}),
        json.dumps(NESTED),
    ],
)
def test_a_table_of_gates(text):
    assert ranked(text) == "a > b c"


def test_a_gate_of_an_unknown_type_is_named():
    assert "PAND" in refusal("gate,type,inputs\ntop,OR,a g h\ng,PAND,b c\nh,AND,a d")["detail"]


def test_rows_are_counted_or_added_up():
    assert weights("name,party\nAl,Red\nBo,Blue\nCy,Red") == {"Red": 2, "Blue": 1}
    regions = "region,party,seats\nN,Red,3\nN,Blue,1\nS,Red,2\nS,Blue,9"
    assert [choice["fields"] for choice in refusal(regions, quota="50%")["choices"]] == [{"rows": "sum"}]
    assert weights(regions, rows="sum") == {"Red": 5, "Blue": 10}


def test_several_elections_are_never_offered_as_one():
    choices = refusal("year,party,seats\n2027,Red,3\n2027,Blue,1\n2031,Red,2\n2031,Blue,9", quota="50%")["choices"]
    assert [choice["fields"] for choice in choices] == [{"where": ["year=2031"]}, {"where": ["year=2027"]}]


def test_names_that_look_like_gaps_and_numbers():
    assert weights("name,votes\nNA,5\nNone,3\n007,2") == {"NA": 5, "None": 3, "007": 2}


def test_like_tables_are_a_question_and_never_an_average():
    text = "Coast\nset,v\na,1\nb,2\na+b,4\n\nInland\nset,v\na,9\nb,2\na+b,4"
    assert [choice["fields"] for choice in refusal(text)["choices"]] == [{"block": "1"}, {"block": "2"}]
    assert (values(text, block="1"), values(text, block="2")) == (THREE, THREE | {"a": 9})


def test_a_header_and_a_separator_can_be_given():
    assert values("x:y\n1:2\nset:3\na:1\nb:2\na+b:4", separator=":", header="3", value="3") == THREE


def test_a_name_that_holds_the_joiner():
    text = "trio,v\na-b-c,7\nb-c-d,2\nc-a-d,3\nd-Kerr-Lund-a,4"
    [choice] = refusal(text)["choices"]
    assert "Kerr-Lund+a+d" in values(text, **choice["fields"])


def test_the_id_is_the_player():
    text = "ids,names,v\n1-2,Zoë - Al,1\n1-3,Zoe - Al,2\n1-4,Zoë - Bo,3"
    assert set(values(text)) == {"Al (2)+Zoë", "Al (3)+Zoë", "Bo+Zoë"}


@pytest.mark.parametrize(
    ("text", "fields", "says"),
    [
        ("set,v\na,3\na+b,1\na+b+c,2", {}, "one nested chain"),
        ("five,MIN,net\na+b,400,1\nb+c,300,2\na+c,0.2,300", {"value": "net"}, "set `where` to MIN>=120"),
        (
            '<opsa-mef><define-gate name="g"><or><basic-event name="pump"/><basic-event name="pmup"/></or>'
            '</define-gate><define-basic-event name="pump"/></opsa-mef>',
            {},
            '"pmup": used and never defined',
        ),
    ],
)
def test_a_warning_names_what_is_in_doubt(text, fields, says):
    assert says in " ".join(read(text, **fields).warnings)


@pytest.mark.parametrize(
    ("text", "fields", "says"),
    [
        ('toplevel "T";\n"T" and "a" "b";\n"a" lambda=1 repl=2;\n"b" lambda=1;', {}, "`repl`"),
        ("cache,index,v\n1,0,2.5\n0,1,3.5\n1,1,4.5", {"players": ["cache", "indx"]}, 'Did you mean "index"?'),
        ("A,B,v\n1,0,2.5\n0,1,3.5", {"players": ["a", "b"]}, 'No column is called exactly "a", "b"'),
        ("1 #SUP: 4\n2 #SUP: 3\n1 2 #SUP: 3", {}, "after #"),
        ("set,score\na,1\na+b,2", {"value": "scroe"}, 'Did you mean "score"?'),
        ("bits,v\n10,1\n1,2\n11,4", {"members": "bits", "coalition": "bits"}, "leading zeros"),
        ("team,member,v\nT,a,1\nT,b,2", {"gather": "team", "coalition": "member", "value": "v"}, "both 1 and 2"),
    ],
)
def test_a_refusal_names_the_thing(text, fields, says):
    assert says in refusal(text, **fields)["detail"]


def as_parquet(**columns):
    data = io.BytesIO()
    parquet.write_table(pa.table(columns), data)
    return data.getvalue()


def test_cells_keep_their_types():
    narrow = as_parquet(holder=[b"A", b"B"], share=pa.array([33.3, 66.7], pa.float32()))
    assert {name: str(share) for name, share in weights(narrow).items()} == {"A": "33.3", "B": "66.7"}
    days = [datetime.datetime(2031, 5, day) for day in (11, 11, 12)]
    book = as_workbook([["day", "party", "seats"], *zip(days, "ABA", (1, 2, 3), strict=True)])
    assert weights(book, where="day=2031-05-11") == weights(book, where="day<12.5.2031") == {"A": 1, "B": 2}


def test_a_parquet_file_without_columns():
    assert "no columns" in refusal(as_parquet())["detail"]


def test_the_work_in_a_packed_file_is_seen_without_reading_it():
    heavy = [
        gzip.compress(b"[1]," * 3_000_000),
        as_npz(coalitions=np.ones((200_000, 56), bool), values=np.ones(200_000)),
        as_parquet(**{f"f{number}": np.zeros(2**17, bool) for number in range(19)}),
    ]
    light = [gzip.compress(b"set,v\na,1"), as_parquet(**{f"f{number}": np.zeros(2**14, bool) for number in range(15)})]
    assert [seconds_to_read(data, 2.5) > 2.5 for data in heavy + light] == [True] * 3 + [False] * 2
