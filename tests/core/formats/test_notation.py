import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import coalrank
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
        (r"$\{1,\,2\} \succ \{1\}\sim\emptyset$", [[["1", "2"]], [["1"], []]]),
        ("\\[ 12\\succ(1 \\sim 2) \\\\\n & \\succ \\varnothing \\]", [[["1", "2"]], [["1"], ["2"]], [[]]]),
        (r"\left\{ \text{Bo Li}, R\&D, x\_1 \right\} \succ \{\}", [[["Bo Li", "R&D", "x_1"]], [[]]]),
        (r"{a\sim, US$} > {C:\b}", [[[r"a\sim", "US$"]], [[r"C:\b"]]]),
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
        (r"1 \succ 2 \succeq 3", "character 11"),
        (r"1 \prec 2", "≺ is not allowed"),
        (r"1 \succ_R 2", '"_" is not allowed'),
        (r"\{\{1\}, \{2\}\} \succ 3", "not understood"),
        (r"\{\alpha\} \succ \{\emptyset\}", "not understood"),
        ("$1 > 2$", "outside braces"),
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


@pytest.mark.parametrize("title", ["", "Our ranking:\n"])
def test_latex_is_known_in_a_file_and_as_a_text(title):
    latex = r"$\{1,2,3\} \succ \{1,3\} \sim \{2,3\} \succ \{2\}$"
    for source in (f"{title}{latex}\n".encode(), latex):
        assert coalrank.rank(source).order() == [["3"], ["2"], ["1"]]


def test_a_table_with_a_sign_of_latex_in_a_name_stays_a_table():
    table = b"coalition,value\na $\\sim$ b+c,0.5\nc,0.25\n"
    assert coalrank.rank(table, joiner="+").order() == [["c"], ["a $\\sim$ b"]]
