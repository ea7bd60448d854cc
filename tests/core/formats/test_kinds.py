"""What people bring: each kind of file is read as its author meant it, or leads to that by a choice."""

import gzip
import io
import json
from dataclasses import replace
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pytest
from openpyxl import Workbook
from pyarrow import parquet

from core.answers import answer
from core.model.limits import DEFAULT_LIMITS, OverLimit
from tests.files import as_npz, ranked, read, refusal, sets, values, weights

GAME = {"p": 1, "q": 2, "p+q": 5}
RECORDS = [{"parts": ["p"], "f1": 1}, {"parts": ["q"], "f1": 2}, {"parts": ["q", "p"], "f1": 5}]


def as_parquet(records):
    data = io.BytesIO()
    parquet.write_table(pa.Table.from_pylist(records), data)
    return data.getvalue()


def one_column(*cells, number_format="General"):
    workbook, data = Workbook(), io.BytesIO()
    for row in [("holder", "stake"), *zip("xyz", cells, strict=True)]:
        workbook.active.append(row)
    for cell in workbook.active["B"][1:]:
        cell.number_format = number_format
    workbook.save(data)
    return data.getvalue()


@pytest.mark.parametrize(
    ("data", "fields"),
    [
        (",(Intercept),p,q,df,logLik,fit\n2,.1,0.3,NA,3,-7,1\n3,.2,NA,+,3,-6,2\n4,.1,0,+,4,-5,5", {"value": "fit"}),
        ('"","p","q","r2"\n"1 ( 1 )","*"," ",1\n"1 ( 2 )"," ","*",2\n"2 ( 1 )","*","*",5', {}),
        ('"","(Intercept)","p","q","r2"\n"1",TRUE,TRUE,FALSE,1\n"1",TRUE,FALSE,TRUE,2\n"2",TRUE,TRUE,TRUE,5', {}),
        ("model,r2\nlog(y) ~ p,1\nlog(y) ~ 1 + q,2\nlog(y)~q+p,5", {}),
        ("|Variant|F1|\n|-|-|\n|Full model|5|\n|w/o p|2|\n|w/o q|1|", {}),
        ("variant,f1\nTinyNet,5\nno_p,2\nno_q,1", {}),
        ("|Variant|F1|\n|-|-|\n|+ p|1|\n|+ q|2|\n|+ p + q|5|", {}),
        ("|Variant|F1|\n|-|-|\n|p only|1|\n|q only|2|\n|p + q|5|", {}),
        ("parts,f1\np,1\nq,2\nq + p,5\nTotal,8", {}),
        ("model,r2\ny ~ p,1\ny ~ q,2\ny ~ p + q,5\nTotal,8", {}),
        ("p,q,f1\n1,0,1\n0,1,2\n1,1,5\nTotal,2,8", {}),
        ("|p|q|F1|\n|-|-|-|\n|&check;|:x:|1|\n|$\\times$|:white_check_mark:|2|\n|✔️|$\\checkmark$|<b>5</b>|", {}),
        (
            "Words, and more.\n\n" * 300 + "|x|y|\n|-|-|\n|a|b|\n\nThen:\n\n|p|q|F1|\n|-|-|-|\n|✓||1|\n||✓|2|\n|✓|✓|5|",
            {},
        ),
        (
            "\\begin{table}\\caption{Parts}\n\\begin{tabular}{@{}cc|r@{}}\\toprule\n\\multicolumn{2}{c}{Parts} & Test"
            " \\\\\np & \\textit{q} & F1 $\\uparrow$ \\\\ \\midrule % best last\n\\ding{51} & \\ding{55} & 1 \\\\\n"
            " & \\cmark & $2$ \\\\\n\\cmark & \\cmark & \\textbf{5} $\\pm$ 1 \\\\ \\bottomrule\n\\end{tabular}",
            {},
        ),
        ("A game\nv(p) = 1\nv(q) = 2\nv(pq) = 5", {}),
        ("w({p}) = 1, w({q}) = 2; w(N) = 5", {}),
        ("c(1, 2, 5)", {"order": "binary", "players": ["p", "q"]}),
        ('mask,f1\n"[1, 0]",1\n"[0, 1]",2\n"[1, 1]",5', {"players": ["p", "q"]}),
        ("parts,f1\np,1\nq,2\npq,5", {"joiner": "letters"}),
        ("ids,f1\n/p/,1\n/q/,2\n/p/q/,5", {"joiner": "/"}),
        ("   p  q  f1\n7  1  0   1\n2  0  1   2\n4  1  1   5", {}),
        ("p,q,fold,f1\n1,0,0,1\n0,1,1,2\n1,1,1,5", {"players": ["p", "q"]}),
        ("parts,games,f1\np,9,1\nq,12,2\np+q,100,5\nq+r,8,7", {"where": "games >= 9", "value": "f1"}),
        ("parts,day,f1\np,2024-02-01,1\nq,2024-03-01,2\np+q,2025-01-01,5\nq,2023-12-31,7", {"where": "day>2024-01-01"}),
        ("parts,f1\np,1\nq,2\nq+r,9\np+q,5", {"skip": "4"}),
        ("parts,Score,Score\n,old,new\np,9,1\nq,8,2\np+q,7,5", {"value": "new"}),
        ("parts,Score,Score\np,9,1\nq,8,2\np+q,7,5", {"value": "column 3"}),
        (json.dumps(RECORDS), {}),
        ("\n".join(map(json.dumps, RECORDS)), {}),
        (json.dumps(dict(enumerate(RECORDS))), {}),
        (json.dumps({key: [record[key] for record in RECORDS] for key in RECORDS[0]}), {}),
        (json.dumps(GAME), {}),
        (as_parquet(RECORDS), {}),
        (gzip.compress(b"parts,f1\np,1\n", mtime=0) + gzip.compress(b"q,2\np+q,5", mtime=0), {}),
        (as_npz(coalitions=np.array([[1, 0], [0, 1], [1, 1]]), values=np.array([1, 2, 5])), {"players": ["p", "q"]}),
    ],
    ids=lambda value: repr(value)[:40] if isinstance(value, str) else None,
)
def test_one_game_in_many_hands(data, fields):
    assert values(data, **fields) == GAME


def test_the_two_orders_of_a_vector():
    text = "[1] 0 1 2 3 4\n[6] 5 6 7"
    assert list(values(text, order="lexicographic")) == ["", "1", "2", "3", "1+2", "1+3", "2+3", "1+2+3"]
    assert list(values(text, order="binary")) == ["", "1", "2", "1+2", "3", "1+3", "2+3", "1+2+3"]


def test_a_vector_as_a_row_of_a_spreadsheet():
    assert values('"1","2","3","4","5","6","9"', order="lexicographic")["1+2+3"] == 9
    for cell in ("NaN", "#DIV/0!", ""):
        detail = refusal(f"1,2,{cell},4,5,6,9", order="lexicographic")["detail"]
        assert f'list of numbers. Cell 3, "{cell}", is no number' in detail


def test_an_interaction_is_a_term_of_its_own():
    assert values("f,r2\ny ~ q*p,3\ny ~ p,2\ny ~ 1,0") == {"p+p:q+q": 3, "p": 2, "": 0}


@pytest.mark.parametrize(
    ("text", "fields"),
    [
        ("1. p, q\n2. p, r\n3. s", {}),
        ("Order 2:\n 1) p q\n 2) p r\nOrder 1:\n 1) s", {}),
        ("1 p q\n2 p r\n3 s", {}),
        ("p q 1e-3\np r 2e-4\ns 1e-5", {"layout": "sets"}),
        ("p*q\np*r\ns", {}),
        ("p*q + p*r + s", {}),
        ('[["p", "q"], ["p", "r"], ["s"]]', {}),
        ('"V1","V2","V3"\n"p","q",NA\n"p","r",NA\n"s",NA,NA', {}),
        ('"","x"\n"1","p--q"\n"2","p--r"\n"3","s"', {}),
        ("No,Order,Events\n1,2,p q\n2,2,p r\n3,1,s", {"layout": "sets"}),
        ("p,q,r,s\n1,1,0,0\n1,0,1,0\n0,0,0,1", {"layout": "sets"}),
    ],
)
def test_one_family_in_many_hands(text, fields):
    assert sets(text, **fields) == ["p+q", "p+r", "s"]


@pytest.mark.parametrize(
    ("data", "fields"),
    [
        ("Bloc,Seats\nx,30[b]\ny[a],20\nz,5†\nTotal seats,55", {}),
        ("Bloc,Seats\nx,30\ny,20\nSubtotal,50\nz,5\nTotal,55", {}),
        ("Bloc\tVotes\t\tSeats\n\tCount\t%\tWon\nx\t9\t45\t30\ny\t8\t40\t20\nz\t3\t15\t5", {"weight": "Won"}),
        (",x,y,z\nSeats,30,20,5", {}),
        ("year,bloc,seats\n1,x,9\n2,x,30\n2,y,20\n2,z,5", {"where": "year=2", "weight": "seats"}),
        (one_column(30, 20, 5, number_format='0"%"'), {}),
        (one_column(30, 20, 5, number_format="0.0\\%"), {}),
        (one_column(0.3, 0.2, 0.05, number_format="0%"), {}),
    ],
)
def test_one_vote_in_many_hands(data, fields):
    assert weights(data, **fields) == {"x": 30, "y": 20, "z": 5}


@pytest.mark.parametrize(
    ("quota", "order"), [("1/2", "x > y z"), ("majority", "x > y z"), ("2/3", "x > y z"), (">75%", "x y z")]
)
def test_quotas_in_words(quota, order):
    assert ranked("bloc,seats\nx,2\ny,1\nz,1", quota=quota) == order


@pytest.mark.parametrize(
    ("quota", "needed"), [("50%+1", 51), ("majority", 51), (">50%", 51), ("2/3", 68), (">=50%", 51)]
)
def test_a_share_is_the_least_whole_weight_that_meets_it(quota, needed):
    def minimal(quota):
        level = {"weights": {"a": needed - 1, "b": 1, "c": 101 - needed}, "quota": quota}
        return answer("ranking", {"levels": [level], "minimal": True})["minimal"]

    assert minimal(quota) == minimal(needed) != minimal(needed - 1)


def test_a_vote_in_brackets_and_rs_own_call():
    assert ranked("[5: 3, 2, 1, 1]") == ranked("[5; 3, 2, 1, 1]") == "1 > 2 > 3 4"
    assert ranked('pr <- as.PowerRelation("ab > b\n > a")') == "b > a"


def test_stints_add_up_or_are_weighted():
    text = "unit,time,net\np+q,1,8\nq+p,3,0\np+r,2,3"
    assert ranked(text, value="net", repeats="sum") == ranked(text, value="net", repeats="mean") == "p > q > r"
    assert ranked(text, value="net", repeats="mean", weight="time") == "p > r > q"


def test_ids_tell_namesakes_apart():
    assert values("ids,unit,net\n-1-2-,Li - Roe,3\n-3-4-,Li - Poe,1\n-2-4-,Roe - Poe,2") == {
        "Li (1)+Roe": 3,
        "Li (3)+Poe": 1,
        "Poe+Roe": 2,
    }


@pytest.mark.parametrize(
    ("heading", "fields", "order"),
    [
        *((heading, {}, "p > q") for heading in ("BIC", "val_loss", "Time ↓", "testError", "RMSE (m)")),
        *((heading, {}, "q > p") for heading in ("neg_log_loss", "Error ↑", "gloss")),
        ("AIC", {"higher_is_better": "true"}, "q > p"),
    ],
)
def test_a_heading_says_which_way_is_better(heading, fields, order):
    text = f"parts,{heading}\np,3\nq,4\np+q,9"
    assert ranked(text, **fields) == order
    assert f"{'lower' if order == 'p > q' else 'higher'} is better" in read(text, **fields).reads


SEATS = "bloc,seats\nx,30\ny,20\nz,5\n"


@pytest.mark.parametrize(
    ("text", "fields", "first", "order"),
    [
        (SEATS + "Sejm,55", {"quota": "30"}, {"skip": "5"}, "x > y z"),
        (SEATS + "議会,55\n欠員,2", {"quota": "30"}, {"skip": ["5", "6"]}, "x > y z"),
        (SEATS + "Total,55\nLead,10", {"quota": "30"}, {"skip": ["5", "6"]}, "x > y z"),
        ("bloc,seats\nHouse,55\nx,30\ny,20\nz,5", {"quota": "30"}, {"skip": "2"}, "x > y z"),
        (SEATS + "Needed for a majority,28", {"quota": "30"}, {"skip": "5"}, "x > y z"),
        (SEATS, {}, {"quota": "majority"}, "x > y z"),
        ("Blok,2021\nx,30\ny,20\nz,5", {"quota": "30"}, {"skip": "1"}, "x > y z"),
        ("unit,net\np|q,1\np|r,2\nq|r,6\nClub,3", {}, {"skip": "5"}, "r > q > p"),
        ("unit,net\np q,1\np r,2\nq r,6", {}, {"joiner": "space"}, "r > q > p"),
        ("unit,net\np|q,1\nq|p,7\nq|r,3", {}, {"repeats": "mean"}, "q > p > r"),
        ("unit,loss drop\np|q,1\nq|r,3", {}, {"higher_is_better": "true"}, "q > r > p"),
        ('set,chance\n"p, q",0.002\n"p, r",0.001\ns,0.00001', {}, {"layout": "sets"}, "s > p > q r"),
        ("p,q,r\n1,1,0\n1,0,1", {}, {"layout": "sets"}, "p > q r"),
        ("12\n13\n4\n235\n6", {}, {"joiner": "letters"}, "4 6 > 1 > 2 3 > 5"),
        ("c(1,2,3,4,5,6,7)", {}, {"layout": "vector", "order": "lexicographic"}, "3 > 2 > 1"),
        ("m,f1\nBaseline,1\n+ p,3\n+ q,4", {}, {"ablation": "cumulative"}, "p > q"),
        ("p,q,seed,f1\n1,0,0,1\n1,0,1,2\n0,1,1,9", {}, {"players": ["p", "q"], "repeats": "mean"}, "q > p"),
        ("|s|v|\n|-|-|\n|p+q|1|\n|p|2|\n\ntext\n\n|t|v|\n|-|-|\n|a+b|1|\n|a|2|", {}, {"sheet": "1"}, "p > q"),
    ],
)
def test_a_doubt_has_choices_that_each_give_a_job(text, fields, first, order):
    choices = refusal(text, **fields)["choices"]
    assert choices[0]["fields"] == first
    assert len(choices) <= 10
    likeliest, *_ = (ranked(text, **fields | choice["fields"]) for choice in choices)
    assert likeliest == order


@pytest.mark.parametrize(
    ("data", "fields", "words"),
    [
        ("Dear all, here is the list.\nPlease rank the parties.\nThanks", {}, "seems to be text"),
        ("model,AIC", {}, "header with no rows"),
        ("Red\nBlue\nGold", {}, "one name"),
        ("x,y,z\ny,x,z\nz,y,x", {}, "ballots"),
        ("# DATA TYPE: soi\n3: 1,2\n1: 2", {}, "ballots"),
        ('<?xml version="1.0"?>\n<sets><set>a b</set></sets>', {}, "XML"),
        ("<html><p>a b</p></html>", {}, "HTML"),
        ("\\documentclass{article}\na b\nb c", {}, "LaTeX"),
        ('{"a": {"b": 1}, "c": 2}', {}, "JSON of a shape"),
        ("1 2 0\n2 3 0", {}, "end each line"),
        ("p q\n/p r", {}, '"/p"'),
        ("graph {\n a -- b\n b -- c\n}", {}, "no name"),
        ("v(1) = 1\nv(2) = 1/2\nv(12) = 3", {}, "Line 2"),
        ("p,q,r,f1\n1,0,1,5\n1,#N/A,0,3\n0,1,0,2", {}, "#N/A"),
        (SEATS + "w,12\nTotal,55", {"quota": "30"}, "add up to 67"),
        (SEATS, {"quota": "30", "skip": "40"}, "no line 40"),
        (SEATS, {"quota": "30", "where": "seats>99"}, "No row"),
        (SEATS, {"quota": "30", "where": "bloc>x"}, "needs numbers"),
        (one_column(3, "=B2+1", 5), {"quota": "5"}, "Cell B3 holds a formula"),
        (gzip.compress(SEATS.encode(), mtime=0)[:-9], {}, "cut short"),
        (as_parquet(RECORDS)[:4] + as_parquet(RECORDS)[-50:], {}, "Parquet"),
        (b"%PDF-1.7 a b", {}, "PDF"),
    ],
)
def test_what_no_layout_accounts_for_is_refused_by_name(data, fields, words):
    assert words in refusal(data, **fields)["detail"]


@pytest.mark.parametrize(
    ("text", "quota", "words"),
    [
        ("holder,stake\nx,30%\ny,20%\nz,9%", "50%", "add up to 59"),
        (SEATS, "0.6", "write 60%"),
        (SEATS, ["30", "40"], "level 2"),
        (SEATS + "Others,7", "30", '"Others"'),
    ],
)
def test_a_question_that_is_probably_not_the_one_meant(text, quota, words):
    reading = read(text, quota=quota)
    assert sum(words in warning for warning in reading.warnings + answer("ranking", reading.body)["warnings"]) == 1


@pytest.mark.parametrize(
    ("text", "words"), [("{13, 234, 235} ≻ {12}", "13 ~ 234 ~ 235"), ("12 ≻ 2 ≻ Σ3", "set `completion` to last")]
)
def test_notation_that_is_probably_a_slip(text, words):
    assert any(words in warning for warning in answer("ranking", {"notation": text})["warnings"])


@pytest.mark.parametrize(
    "data", [gzip.compress(b"a b\n" * 2**19, mtime=0), as_parquet([{"parts": "p" * 900, "f1": Decimal(1)}] * 4000)]
)
def test_a_packed_file_is_refused_before_it_passes_the_limit(data):
    assert len(data) < 2**16
    with pytest.raises(OverLimit, match="MAX_BODY_BYTES"):
        read(data, replace(DEFAULT_LIMITS, max_body_bytes=2**20))
