"""Batches in this process, and tables that are parted by a column."""

import json

import pytest
from click.testing import CliRunner

import coalrank
from coalrank.command import main

HOUSES = "year,party,seats\n2027,A,3\n2027,B,1\n2031,A,20\n2027,C,1\n2031,B,20\n2031,C,20"


def orders(outcomes):
    return {outcome.label: outcome.order() if isinstance(outcome, coalrank.Result) else None for outcome in outcomes}


def test_each_request_overrides_the_defaults_and_fails_alone():
    requests = ["12 > 2 > 1", {"notation": "1 > 1"}, 7, {"notation": "1 > 2", "pair": [2, 1], "solutions": None}]
    ranked, twice, number, compared = coalrank.rank_many(requests, solutions=["l1"])
    assert ranked.json == coalrank.rank("12 > 2 > 1", solutions=["l1"]).json
    assert (twice.code, number.code) == ("invalid_request", "invalid_request")
    assert compared.json == coalrank.compare("1 > 2", pair=(2, 1)).json


def test_a_requests_own_label_overrides_the_default():
    requests = [{"notation": "1 > 2", "label": "own"}, {"notation": "1 > 2"}, {"notation": "1 > 1", "label": "bad"}]
    result = coalrank.batch(requests=requests, defaults={"label": "usual"})
    assert [outcome.label for outcome in result.results] == ["own", "usual", "bad"]


def test_each_majority_is_of_its_own_house():
    outcomes = coalrank.rank_many(HOUSES, by="year", quota="majority")
    assert orders(outcomes) == {"2027": [["A"], ["B", "C"]], "2031": [["A", "B", "C"]]}
    assert ["3 of 5" in " ".join(outcome.warnings) for outcome in outcomes] == [True, False]
    assert "31 of 60" in " ".join(outcomes[1].warnings)


def test_several_columns_make_one_label_and_where_comes_first():
    text = "land,year,set,v\nN,1,a,1\nN,1,b,2\nS,1,a,3\nS,1,a+b,1\nS,1,b,2\nN,2,a,5\nN,2,b,1"
    assert list(orders(coalrank.rank_many(text, by=["land", "year"]))) == ["N / 1", "S / 1", "N / 2"]
    assert orders(coalrank.rank_many(text, by="land", where="year=1", value="v")) == {
        "N": [["b"], ["a"]],
        "S": [["a"], ["b"]],
    }


def test_a_joiner_is_found_though_the_largest_part_has_none():
    text = "g,set,v\nx,a,3\nx,b,2\nx,c,1\ny,a+b,2\ny,b,1"
    outcomes = coalrank.rank_many(text, by="g", layout="coalitions")
    assert [outcome.json["players"] for outcome in outcomes] == [["a", "b", "c"], ["a", "b"]]


def test_a_part_with_a_fault_fails_alone_and_names_its_line():
    first, second = coalrank.rank_many(HOUSES.replace("2027,C,1", "2027,C,-1"), by="year", quota="majority")
    assert "Line 5" in first.detail and first.label == "2027"
    assert second.order() == [["A", "B", "C"]]


@pytest.mark.parametrize(
    ("text", "fields", "says"),
    [
        (HOUSES, {"by": "yaer", "quota": "50%"}, 'Did you mean "year"?'),
        (HOUSES + "\n,D,4", {"by": "year", "quota": "50%"}, "Line 8"),
        (HOUSES, {"quota": "50%"}, "by: Name the column"),
        (HOUSES, {"by": "year"}, "quota"),
        (None, {"requests": []}, "at least one"),
        (None, {"requests": [{}], "defaults": {"solution": ["l1"]}}, "defaults.solution"),
    ],
)
def test_what_concerns_all_of_them_is_refused_at_once(text, fields, says):
    with pytest.raises(coalrank.Refused, match=says.replace("?", "")):
        coalrank.batch(text, **fields)


def test_the_command_and_the_frame_put_the_label_first(tmp_path):
    (path := tmp_path / "houses.csv").write_text(HOUSES.replace("2027", "=1+1"))
    arguments = ["rank", str(path), "--by", "year", "--quota", "majority", "--solutions", "l1"]
    assert "2031            L(1): A ~ B ~ C" in CliRunner().invoke(main, arguments).output
    rows = CliRunner().invoke(main, [*arguments, "--format", "csv"]).stdout.splitlines()
    assert rows[:2] == ["\ufefflabel,player,l1", "'=1+1,A,1"]
    lines = CliRunner().invoke(main, [*arguments, "--format", "jsonl"]).stdout.splitlines()
    assert [json.loads(line)["label"] for line in lines] == ["=1+1", "2031"]
    frame = coalrank.rank(path, by="year", quota="majority").to_frame()
    assert list(frame.columns) == ["label", "player", "lexcel", "l1"] and len(frame) == 6
