import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.answers import answer
from core.formats.notation import parse_notation
from core.model.errors import Refusal


@pytest.mark.parametrize(
    ("text", "classes"),
    [
        ("12 > (1 ~ 2) > {}", [[["1", "2"]], [["1"], ["2"]], [[]]]),
        ("ab≻a∼b≻∅", [[["a", "b"]], [["a"], ["b"]], [[]]]),
        ("{Ann, Bo Li} >\n{Ann}", [[["Ann", "Bo Li"]], [["Ann"]]]),
        ("{1, 10} > {12}", [[["1", "10"]], [["12"]]]),
        ("{Farmers (FP)} > {Zoe\u0308}", [[["Farmers (FP)"]], [["Zoë"]]]),
        ("123 > {1, 2}", [[["1", "2", "3"]], [["1", "2"]]]),
    ],
)
def test_notation(text, classes):
    notation = parse_notation(text)
    assert (notation.classes, notation.warnings) == (classes, [])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("1 < 2", "< is not allowed"),
        ("1 >= 2", '"=" is not allowed'),
        ("{Ann, Bo > {Ann}", "brace"),
        ("{Ann > Bo}", "brace"),
        ("1 > 2 >", "dangling"),
        ("> 1", "a coalition is missing"),
        ("1 ~ ~ 2", "a coalition is missing"),
        ("1 2 > 1", "> or ~"),
        ("1,2 > 1", "outside braces"),
        ("(1 > 2)", "still open"),
        ("(1 ~ 2", "never closed"),
        ("1) > 2", "never opened"),
        ("{a,,b}", "missing between"),
        ("{12} > {1} > {2}", "one player or several"),
        ("{a b} > {a} > {b}", "one player or several"),
        ("Alice > Tom", "braces"),
        ("anna > bo", "braces"),
        ("{1, 10} > 12", "braces"),
        (" ", "empty"),
        ("1 >\n2 ?", "line 2, character 3"),
    ],
)
def test_refusals(text, words):
    with pytest.raises(Refusal) as refusal:
        parse_notation(text)
    assert words in str(refusal.value)


def test_declared_players_settle_a_name_that_spells_others():
    assert parse_notation("{12} > {1} > {2}", ["1", "2", "12"]).classes == [[["12"]], [["1"]], [["2"]]]


@pytest.mark.parametrize(("text", "words"), [("tom > al", '"tom" was read as 3 players'), ("{12} > {3}", "one player")])
def test_warnings(text, words):
    [warning] = parse_notation(text).warnings
    assert words in warning


@settings(max_examples=500)
@given(st.text("12aB {},()>~≻∅<\n", max_size=14) | st.text(max_size=8))
def test_any_text_gives_a_ranking_or_a_refusal(text):
    try:
        assert answer("ranking", {"notation": text})["classes"] >= 1
    except Refusal as refusal:
        assert refusal.field.startswith(("notation", "players"))
