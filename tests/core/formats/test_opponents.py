"""Files whose rows have two sides, and the columns beside a value."""

from decimal import Decimal

import pytest

from tests.files import read, refusal, values

LISTS = "us,them,ours,theirs,mins\na+b,c+d,9,4,2\na+c,b+d,3,5,1\nb+c,a+d,6,6,4\na+b,c+d,1,2,6\n"
SIDES = {"coalition": "us", "against": "them", "value": "ours", "solutions": "least_squares", "repeats": "mean"}
SLOTS = "off_1,off_2,def_1,def_2,def_3,pts\na,b,c,d,,2\nc,d,a,b,e,0\na,e,b,c,,3\n"


def entries(data, **fields):
    found = read(data, **fields).body["values"]
    return [("".join(entry["coalition"]), "".join(entry["against"]), entry["value"]) for entry in found]


def test_against_is_read_like_the_coalition_and_minus_is_taken_off():
    assert entries(LISTS, **SIDES, minus="theirs") == [
        ("ab", "cd", 5),
        ("ac", "bd", -2),
        ("bc", "ad", 0),
        ("ab", "cd", -1),
    ]
    reading = read(LISTS, **SIDES, minus="theirs")
    assert 'from "us" against "them" and values from "ours" minus "theirs"' in reading.reads
    assert [role for _, role in reading.columns] == ["coalition", "against", "value", "minus", "not used"]


def test_minus_works_with_one_side_too():
    assert values("team,for,against\na+b,0.3,0.1\nb+c,1,2.5\n", value="for", minus="against") == {
        "a+b": Decimal("0.2"),
        "b+c": Decimal("-1.5"),
    }


def test_per_adds_up_the_rows_that_have_the_same_two_sides():
    rates = entries(LISTS + "a+b,c+e,8,0,2\n", **SIDES, minus="theirs", per="mins")
    assert rates == [("ab", "cd", Decimal("0.5")), ("ac", "bd", -2), ("bc", "ad", 0), ("ab", "ce", 4)]


def test_a_pattern_names_several_columns_and_the_recipe_spells_them_out():
    fields = {"coalition": "OFF_*", "against": "def_*", "value": "pts", "sides": "attack", "solutions": "least_squares"}
    assert entries(SLOTS, **fields) == [("ab", "cd", 2), ("cd", "abe", 0), ("ae", "bc", 3)]
    recipe = read(SLOTS, **fields).fields
    assert (recipe["against"], recipe["sides"]) == (["def_1", "def_2", "def_3"], "attack")


def test_a_heading_with_a_star_is_no_pattern():
    assert values("a*b,axb,v\np+q,r+s,1\nq,s,2\n", coalition="a*b") == {"p+q": 1, "q": 2}


@pytest.mark.parametrize(
    ("data", "fields", "words"),
    [
        (SLOTS, {"coalition": "off_*", "against": "away*"}, 'against: No column matches the pattern "away*"'),
        (SLOTS, {"coalition": "*f_1", "against": "def_*"}, '"def_1" is in both'),
        (LISTS + "a+b,b+d,1,1,1\n", SIDES, 'line 6: "b" is on both sides'),
        (LISTS, SIDES | {"minus": "ours"}, '"ours" would be taken off itself'),
        (LISTS + "a+b,,1,1,1\n", SIDES, 'against: Line 6: nobody stands under "them"'),
        (LISTS + "NA,c+d,1,1,1\n", SIDES, 'coalition: Line 6: nobody stands under "us"'),
        ("us,p,q,v\na+b,c,d,1\na+c,b,d,2\n", {"coalition": "us", "against": ["p", "q"]}, "both sides in one way"),
    ],
)
def test_a_fault_of_the_sides_is_refused_with_its_place(data, fields, words):
    assert words in refusal(data, **fields)["detail"]


def test_a_duration_counts_in_minutes_and_equal_rates_tie():
    data = "five,time,net\na+b,0:20,1\na+c,0:40,2\nb+c,1:00:30,121\nc+d,PT2M30S,10\n"
    assert values(data, value="net", per="time") == {"a+b": 3, "a+c": 3, "b+c": 2, "c+d": 4}
    assert list(values(data, value="net", where="time>=2:30")) == ["b+c", "c+d"]
    premises = [premise["text"] for note in read(data, value="net", per="time").notes for premise in note.premises]
    assert 'The durations under "time" are counted in minutes, so "0:20" is 0.33.' in premises


def test_a_row_without_an_exposure_is_left_out_with_a_warning():
    reading = read("five,mins,net\na+b,2,4\na+c,,9\nb+c,4,4\n", value="net", per="mins")
    assert [entry["value"] for entry in reading.body["values"]] == [2, 1]
    assert 'Skipped line 3: no value under "mins".' in reading.warnings


def test_a_margin_that_is_not_used_says_so():
    unused = 'Under "Seats", the margin after ± is not used, as in "23 ± 3".'
    assert unused in " ".join(read("Party,Seats\nOak,23 ± 3\nElm,20 ± 2\nAsh,9\n", quota="majority").warnings)
    scores = "set,score\na+b,3 ± 1\na,2 ± 1\n"
    assert any("set `error` to ±" in warning for warning in read(scores).warnings)
    assert not any("±" in warning for warning in read(scores, error="±").warnings)
