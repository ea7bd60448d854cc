"""Models in several files, common causes, and what must not be misread in either format."""

import gzip
from itertools import product
from pathlib import Path

import pytest

import coalrank
from core.answers import answer
from core.formats.containers.weighing import seconds_to_read
from core.model.limits import Limits
from tests.files import read, refusal
from tests.models import defined, group, model, parameter, together, used
from tests.reference import meets

EXAMPLES = Path(__file__).parents[3] / "examples"
TOP = defined("gate", "top", ("and", used("a", "b", "c")))


def chances_in(data, **fields):
    return {name: float(chance) for name, chance in read(data, solutions="birnbaum", **fields).body["chances"].items()}


def by_size(own, pair, triple):
    pairs = dict.fromkeys(["G[a b]", "G[a c]", "G[b c]"], pair) if pair else {}
    return dict.fromkeys("abc", own) | pairs | ({"G[a b c]": triple} if triple else {})


@pytest.mark.parametrize(
    ("name", "factors", "chances"),
    [
        ("beta-factor", [0.2], by_size(0.08, 0, 0.02)),
        ("beta-factor", {3: 0.2}, by_size(0.08, 0, 0.02)),
        ("beta-factor", [0], by_size(0.1, 0, 0)),
        ("MGL", [0.2, 0.1], by_size(0.08, 0.1 * 0.2 * 0.9 / 2, 0.002)),
        ("MGL", {3: 0.1, 2: 0.2}, by_size(0.08, 0.009, 0.002)),
        ("MGL", [0.2], by_size(0.08, 0.01, 0)),
        ("MGL", [0.2, 1], by_size(0.08, 0, 0.02)),
        ("alpha-factor", [0.7, 0.2, 0.1], by_size(0.07 / 1.4, 0.02 / 1.4, 0.03 / 1.4)),
        ("phi-factor", [0.7, 0.2, 0.1], by_size(0.07, 0.02, 0.01)),
    ],
)
def test_each_model_gives_its_joint_failures_their_chances(name, factors, chances):
    assert chances_in(model(TOP, group("G", name, "abc", 0.1, factors))) == pytest.approx(chances, rel=1e-15)


def test_a_joint_failure_fails_each_of_its_members_and_is_named_in_the_groups_order():
    text = model(defined("gate", "top", ("and", used("a", "b"))), group("G", "MGL", "dcba", 0.1, [0.2]))
    result = answer("ranking", read(text, common_causes="true", describe="true").body)
    assert result["players"] == ["a", "b", "G[b a]", "G[c a]", "G[c b]", "G[d a]", "G[d b]"]
    assert result["rules"][0]["alone"] == ["G[b a]"]
    assert result["rules"][0]["minimal"]["by_size"] == ["1", "9"]


def test_a_private_group_goes_by_its_full_path():
    inner = defined("component", "C", TOP, group("G", "beta-factor", "abc", 0.1, [0.2]), more='role="private"')
    assert set(chances_in(model(inner))) == {"T.C.a", "T.C.b", "T.C.c", "T.C.G[a b c]"}


BETA = model(TOP, group("G", "beta-factor", "abc", 0.1, [0.2]))


def test_the_headline_says_so_where_common_causes_are_left_out():
    def headline(text=BETA, **fields):
        return " ".join(coalrank.rank(text.encode(), describe=True, **fields).table().split("\n\n")[0].split())

    assert "Without common causes, there is no single point of failure." in headline()
    assert headline().endswith("Common causes are left out.")
    assert "G[a b c] is a single point of failure." in headline(common_causes=True)
    assert "left out" not in headline(common_causes=True) + headline(solutions=["birnbaum"])
    assert "0.001. Common causes are left out." in headline(solutions=["birnbaum"], common_causes=False)
    assert "ommon causes" not in headline(model(TOP, group("G", "beta-factor", "xy", 0.1, [0.2])))


@pytest.mark.parametrize(
    ("definition", "says"),
    [
        (group("G", "beta-factor", "abc", 0.1, [0.2, 0.1]), "2 factors, and the beta factor is one"),
        (group("G", "MGL", "abc", 0.1, [0.2, 0.1, 0.1]), "level 4, and its model and members allow 2 to 3"),
        (group("G", "MGL", "abc", 0.1, {1: 0.2}), "level 1"),
        (group("G", "MGL", "abc", 0.1, {3: 0.2}), "no factor for level 2"),
        (group("G", "MGL", "abc", 0.1, {2: 0.2, "02": 0.1}), "two factors for level 2"),
        (group("G", "MGL", "abc", 0.1, []), "no factors"),
        (group("G", "MGL", "abc", 0.1, [1.2]), "1.2 where a chance"),
        (group("G", "MGL", "abc", 1.5, [0.2]), "1.5 where a chance"),
        (group("G", "MGL", "abc", parameter("q"), [0.2]), '"q", which is never defined'),
        (group("G", "MGL", "a", 0.1, [0.2]), "fewer than two members"),
        (group("G", "alpha-factor", "abc", 0.1, [0, 0]), "all 0"),
        (group("G", "phi-factor", "abc", 0.1, [0.5, 0.2, 0.1]), "add up to 0.8"),
        (group("G", "gamma", "abc", 0.1, [0.2]), "none of beta-factor, MGL"),
    ],
    ids=lambda value: value[-30:],
)
def test_factors_that_do_not_fit_are_refused_with_the_groups_file_line_and_name(definition, says):
    files = together(tree=model(TOP), data=model(definition, container='define-fault-tree name="Data"'))
    detail = refusal(files, solutions="birnbaum")["detail"]
    assert 'Line 2 of "data.xml": the group "G"' in detail
    assert says in detail


def test_a_group_that_is_too_large_is_refused_by_a_named_limit_unless_its_model_keeps_it_small():
    members = [f"pump{number}" for number in range(400)]
    top = defined("gate", "top", ("and", used(*members)))
    problem = refusal(model(top, group("G", "MGL", members, 0.1, [0.5] * 399)), common_causes="true")
    assert 'the group "G" has 400 members' in problem["detail"]
    assert "COALRANK_MAX_PLAYERS" in problem["detail"]
    all_but_one = group("G", "MGL", members, 0.1, [1] * 398 + [0])
    assert "limit of 700 characters" in refusal(model(top, all_but_one), common_causes="true")["detail"]
    assert "G[all 400]" in chances_in(model(top, group("G", "beta-factor", members, 0.1, [0.5])))


DATA = model(*(defined("basic-event", name, 0.5) for name in "abc"), container="model-data")


def including(file):
    return model(TOP).replace("<opsa-mef>", f'<opsa-mef><xi:include href="{file}"/>')


def test_several_files_are_one_model_in_any_order_and_each_may_be_packed():
    halves = dict.fromkeys("abc", 0.5)
    assert chances_in(together(tree=model(TOP), data=DATA)) == halves
    assert chances_in(together(data=gzip.compress(DATA.encode("utf-16")), tree=model(TOP))) == halves


def test_an_include_is_never_followed_and_is_passed_over_once_its_file_is_sent(tmp_path):
    (tmp_path / "data.xml").write_text(DATA)
    tree = including(tmp_path / "data.xml")
    assert 'Send "data.xml" too' in refusal(tree)["detail"]
    assert 'Send "data.xml" too' in refusal(together(tree=tree, other=DATA))["detail"]
    assert chances_in(together(tree=tree, data=DATA)) == dict.fromkeys("abc", 0.5)


@pytest.mark.parametrize(
    ("files", "says"),
    [
        ({"data": DATA, "again": DATA}, 'Line 2 of "again.xml": "a" is already defined on line 2 of "data.xml"'),
        ({"data": DATA[:-3]}, 'Line 4 of "data.xml": the XML is broken'),
        ({"seats": "party,seats\nA,3\n"}, '"seats.xml" is not XML'),
        ({"report": "<report/>"}, 'Line 1 of "report.xml": <report> is no part of an Open-PSA model'),
        ({"data": model('<xi:include href="tree.xml"/>')}, "Write out here what this one stands for"),
        ({"data": '<!DOCTYPE a [<!ENTITY b "c">]><opsa-mef/>'}, 'Line 1 of "data.xml": XML entities'),
        ({"data": model(defined("gate", "a", ("not", used("x"))))}, 'line 2 of "data.xml": "x" is negated here'),
    ],
)
def test_a_fault_in_one_of_several_files_is_refused_with_that_files_name(files, says):
    assert says in refusal(together(tree=model(TOP), **files))["detail"]


def test_files_that_are_packed_twice_are_weighed_and_limited_together():
    blank = gzip.compress(b"<opsa-mef>" + b" " * 60_000 + b"</opsa-mef>")
    files = together(tree=model(TOP), one=blank, other=blank)
    assert "MAX_BODY_BYTES" in refusal(files, limits=Limits(max_body_bytes=100_000))["detail"]
    assert seconds_to_read(files, 1) > 100 * seconds_to_read(together(tree=model(TOP)), 1)


def test_python_takes_a_list_of_paths():
    result = coalrank.rank([EXAMPLES / "trains.xml", str(EXAMPLES / "trains-data.xml")], solutions=["criticality"])
    assert result.json["solutions"]["criticality"]["order"][0] == ["Pumps[PumpA PumpB]"]
    with pytest.raises(coalrank.Refused, match="in another file, send that too"):
        coalrank.rank([EXAMPLES / "trains.xml"], solutions=["criticality"])
    with pytest.raises(TypeError, match="For any other list"):
        coalrank.rank(["Ann", "Bo"])


def component(name, chance, role):
    parts = defined("gate", f"in{name}", used("pump")), defined("basic-event", "pump", chance)
    return defined("component", name, *parts, more=f'role="{role}"')


def two_pumps(role):
    top = defined("gate", "top", ("and", used("A.inA", "B.inB")))
    return model(top, component("A", 0.1, role), component("B", 0.5, role))


def test_attributes_are_trimmed():
    assert chances_in(two_pumps(" private ")) == {"T.A.pump": 0.1, "T.B.pump": 0.5}
    assert "`role` must be private or public" in refusal(two_pumps("Private"))["detail"]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (two_pumps("public"), 'Line 4: "pump" is already defined on line 3'),
        ('toplevel "T";\n"T" or "a";\n"a" prob=0.1;\n"a" prob=0.2;', 'Line 4: "a" is already defined on line 3'),
        (model(TOP, *(group(name, "MGL", "ab", 0.1, [0.1]) for name in "GH")), 'Line 4: "a" is already defined'),
        (model(TOP, group("G", "MGL", "ab", 0.1, [0.1]), defined("basic-event", "a", 0.3)), "another in the group"),
    ],
)
def test_an_event_that_is_defined_twice_is_refused_by_name(text, says):
    assert says in refusal(text, solutions="birnbaum")["detail"]


@pytest.mark.parametrize("inputs", ["a", "ab", "abc", "abcd", "abcde"])
def test_iff_is_associative(inputs):
    chances = [f"{name}=0.5" for name in inputs]
    body = read(model(defined("gate", "top", ("iff", used(*inputs)))), solutions="birnbaum", chances=chances).body
    for values in product([False, True], repeat=len(inputs)):
        expected = values[0]
        for value in values[1:]:
            expected = expected == value
        failed = {name for name, value in zip(inputs, values, strict=True) if value}
        assert meets(failed, body["levels"][0], body["gates"]) == expected


def test_a_galileo_comment_needs_no_space_before_it():
    text = "toplevel T;\nT or a/b c// and d\n/* e */f/* g */;\na/b prob=0.1// h\n;c prob=0.2;f prob=0.3;"
    assert chances_in(text) == {"a/b": 0.1, "c": 0.2, "f": 0.3}


@pytest.mark.parametrize(("value", "order"), [("false", [["a"], ["b", "c"]]), (" 1", [["b", "c"], ["a"]])])
def test_a_negated_house_event_is_a_constant(value, order):
    top = defined("gate", "top", ("or", ("and", ("not", used("winter")), used("a")), ("and", used("b", "c"))))
    text = model(top, defined("house-event", "winter", f'<constant value="{value}"/>'))
    assert answer("ranking", read(text).body)["solutions"]["l1"]["order"] == order


def test_importances_alone_are_offered_for_a_tree_with_negation_if_it_has_chances():
    tree = model(defined("gate", "top", ("and", used("a", "b"), ("not", used("c")))))
    completing, importances = {"completion": "monotone"}, {"solutions": ["criticality", "birnbaum"]}
    assert [choice["fields"] for choice in refusal(tree)["choices"]] == [completing]
    assert [choice["fields"] for choice in refusal(together(tree=tree, data=DATA))["choices"]] == [
        completing,
        importances,
    ]
