"""Formulas and fault trees."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.answers import answer
from core.formats.formula import parse_formula
from core.model.errors import Refusal
from core.model.limits import DEFAULT_LIMITS
from tests.files import ranked, read, refusal

XML = """<?xml version="1.0"?>
<opsa-mef>
 <define-fault-tree name="Plant">
  <define-gate name="top"><label>Stop</label>
   <or><gate name="Loop.both"/><event name="hull"/>
    <atleast min="2"><basic-event name="s1"/><event name="s2"/><and><event name="s3"/><event name="on"/></and></atleast>
    <and><event name="idle"/><house-event name="off"/></and>
   </or>
  </define-gate>
  <define-component name="Loop" role="private">
   <define-gate name="both"><and><event name="hull"/><event name="fan"/></and></define-gate>
   <define-basic-event name="hull"><float value="0.1"/></define-basic-event>
  </define-component>
 </define-fault-tree>
 <model-data>
  <define-house-event name="on"><constant value="true"/></define-house-event>
  <define-house-event name="off"/>
 </model-data>
</opsa-mef>"""
GALILEO = """/* made up;
for tests */
toplevel "top"; // a remark
"top" or "both" hull
   "votes";
both and "Plant.Loop.hull" "fan";
"votes" vot2 "s1" "s2" "s3";
"""
FORMULA = "# made up\nTOP = hull OR 'Plant.Loop.hull' & fan\n | 2 of (s1, s2, s3)"


@pytest.mark.parametrize("text", [XML, GALILEO, GALILEO.replace("vot2", "2of3"), FORMULA])
def test_one_system_in_each_format(text):
    found = answer("ranking", read(text, minimal="true").body)["minimal"][0]["minimal"]
    assert sorted(map("+".join, found)) == ["fan+Plant.Loop.hull", "hull", "s1+s2", "s1+s3", "s2+s3"]


@pytest.mark.parametrize(("encoding", "name"), [("ISO-8859-2", "śmigło"), ("GBK", "风扇"), ("koi8-r", "насос")])
def test_xml_is_read_in_the_code_page_that_it_declares(encoding, name):
    text = XML.replace('"1.0"', f'"1.0" encoding="{encoding}"').replace("fan", name)
    for data in (text.encode(encoding), text.encode()):
        assert name in ranked(data).split()
        assert not any("encoding" in warning for warning in read(data).warnings)


def test_a_codec_that_is_not_for_files_is_refused():
    assert "There is no encoding" in refusal(FORMULA, encoding="PunyCode")["detail"]


def test_what_is_not_used_is_said():
    warnings = read(XML.replace("<model-data>", '<define-event-tree name="e"/><model-data>')).warnings
    assert [sum(words in one for one in warnings) for words in ("Probabilities", "Event trees")] == [1, 1]


def test_top_chooses_among_gates_and_what_is_above_it_may_be_anything():
    text = XML.replace(
        " </define-fault-tree>",
        '<define-gate name="odd"><not><gate name="top"/></not></define-gate></define-fault-tree>',
    )
    assert "monotonic" in refusal(text)["detail"]
    assert ranked(text, top="Plant.Loop.both") == "fan Plant.Loop.hull"
    two = XML.replace('<gate name="Loop.both"/>', "")
    assert [choice["fields"] for choice in refusal(two)["choices"]] == [{"top": "top"}, {"top": "Plant.Loop.both"}]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (XML.replace("</or>", "</and>"), "Line 8: the XML is broken"),
        (XML.replace('"Loop.both"', '"Loop.bath"'), 'Line 5: "Loop.bath" is used as a gate'),
        (XML.replace('<event name="fan"/>', '<not><event name="fan"/></not>'), '"fan" is negated here'),
        (XML.replace('<event name="fan"/>', '<gate name="top"/>'), 'line 4: The gates "top"'),
        (XML.replace('min="2"', 'min="4"'), "Line 6"),
        (XML.replace("<opsa-mef>", '<!DOCTYPE opsa-mef [<!ENTITY a "b">]><opsa-mef>'), "Line 2: XML entities"),
        (XML.replace("<model-data>", '<xi:include href="other.xml"/><model-data>'), "Line 15: includes"),
        (GALILEO + '"x" fdep "s1" "s2";', 'Line 8: "x" is a dynamic gate, `fdep`'),
        (GALILEO.replace("vot2", "2of4"), "Line 7"),
        (GALILEO.replace('"fan";', '"fan"'), "Line 6: a semicolon"),
        (GALILEO + '"hull" lambda=1;', '"fan" is used, and never defined'),
        ("a and\n(b or c", "At the end of the formula"),
        ("a and\nnot b", '"b" is negated here'),
        ("a and\nxor b", "line 2, character 1"),
        ("a or b c and d", "character 8"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_fault_is_refused_with_its_place(text, words):
    assert words in refusal(text)["detail"]


def test_and_binds_tighter_and_names_may_hold_signs():
    assert parse_formula('HGNC:1 Or x-1.b && "a and b" | 2', "", DEFAULT_LIMITS) == {
        "any": ["HGNC:1", {"all": ["x-1.b", "a and b"]}, "2"]
    }


def test_depth_in_a_file_is_no_depth_in_the_request():
    nested = '<and><event name="a"/><or><event name="b"/>' * 1500 + "</or></and>" * 1500
    assert ranked(f'<opsa-mef><define-gate name="t">{nested}</define-gate></opsa-mef>') == "a b"
    assert "MAX_NESTING" in refusal("(" * 5000 + "a or b" + ")" * 5000, layout="formula")["detail"]


@settings(max_examples=900)
@given(st.sampled_from([XML, GALILEO, FORMULA]), st.randoms(use_true_random=False))
def test_any_damage_gives_a_result_or_a_refusal(text, rng):
    pieces = re.findall(r"<[^>]*>|\w+|\s+|.", text)
    for _ in range(rng.randint(1, 3)):
        place = rng.randrange(len(pieces))
        pieces[place : place + rng.randint(0, 2)] = rng.choices([*pieces, "0", "(", '"', "&a;"], k=rng.randint(0, 2))
    try:
        assert answer("ranking", read("".join(pieces)).body)["players"]
    except Refusal as refused:
        assert str(refused)
