"""The point values of Open-PSA's expressions. The expected values are worked out from the format's formulas."""

import math
from decimal import Decimal

import numpy as np
import pytest
from scipy.linalg import expm

from core.failures.evaluation import MOST_DEPTH, MOST_TERMS
from core.failures.operators import OPERATORS
from tests.files import read, refusal
from tests.models import TIME, defined, model, parameter, used, xml

TRUE, FALSE = '<bool value="true"/>', '<bool value=" 0 "/>'
HOURS = 1000


def with_event(expression, *more):
    """The event is on line 3."""
    return model(defined("gate", "top", ("or", used("pump"))), defined("basic-event", "pump", expression), *more)


def reading_of(expression, *more):
    return read(with_event(expression, *more), solutions="birnbaum", hours=str(HOURS))


def chance_of(expression, *more):
    return reading_of(expression, *more).body["chances"]["pump"]


VALUES = [
    (("add", 0.1, 0.2, 0.3), 0.6),
    (("sub", 1, 0.25, 0.5), 0.25),
    (("mul", 0.5, 0.5, 2), 0.5),
    (("div", 1, 4, 2), 0.125),
    (("abs", ("neg", 0.3)), 0.3),
    (("min", 0.3, 0.2, 0.4), 0.2),
    (("max", 0.3, 0.2), 0.3),
    (("mean", 0.1, 0.2, 0.6), 0.3),
    (("mod", 7, 3), 1),
    (("pow", 0.25, 1.5), 0.125),
    (("sqrt", 0.25), 0.5),
    (("exp", -1), 1 / math.e),
    (("log", 2), math.log(2)),
    (("log10", 2), math.log10(2)),
    (("ceil", 0.2), 1),
    (("floor", 1.8), 1),
    (("sin", ("div", ("pi",), 6)), 0.5),
    (("cos", ("div", ("pi",), 3)), 0.5),
    (("tan", 0.5), math.sin(0.5) / math.cos(0.5)),
    (("asin", 0.5), math.pi / 6),
    (("acos", ("sqrt", 0.75)), math.pi / 6),
    (("atan", 1), math.pi / 4),
    (("sinh", ("log", 2)), 0.75),
    (("div", 1, ("cosh", ("log", 2))), 0.8),
    (("tanh", ("log", 2)), 0.6),
    (("ite", ("and", TRUE, ("not", FALSE), ("or", FALSE, ("eq", 2, 2.0))), 0.1, 0.2), 0.1),
    (("ite", ("or", ("df", 2, 2), ("lt", 2, 2), ("gt", 2, 2)), 0.1, 0.2), 0.2),
    (("ite", ("and", ("leq", 2, 2), ("geq", 2, 2), ("lt", 1, 2), ("gt", 2, 1), ("df", 1, 2)), 0.1, 0.2), 0.1),
    (("switch", ("case", FALSE, 0.1), ("case", TRUE, 0.2), ("case", TRUE, 0.3), 0.4), 0.2),
    (("switch", ("case", FALSE, 0.1), 0.4), 0.4),
    (("exponential", 1e-4, TIME), -math.expm1(-0.1)),
    (("sub", 1, ("exp", ("mul", -1e-15, TIME))), -math.expm1(-1e-12)),
    (("GLM", 0.2, 1e-3, 3e-3, TIME), 0.25 - (1e-3 - 0.2 * 4e-3) / 4e-3 * math.exp(-4)),
    (("Weibull", 2000, 1.5, 500, TIME), -math.expm1(-0.125)),
    (("Weibull", 2000, 1.5, 1500, TIME), 0),
    (("periodic-test", 1e-4, 300, 50, TIME), -math.expm1(-1e-4 * 50)),
    (("periodic-test", 1e-4, 300, 100, TIME), -math.expm1(-1e-4 * 300)),
    (("periodic-test", 1e-4, 300, 2000, TIME), -math.expm1(-0.1)),
    (("uniform-deviate", 0.1, 0.4), 0.25),
    (("normal-deviate", 0.1, 0.01), 0.1),
    (("lognormal-deviate", 0.001, 3, 0.95), 0.001),
    (("lognormal-deviate", -5, 2), math.exp(-3)),
    (("gamma-deviate", 2, 0.004), 0.008),
    (("beta-deviate", 2, 6), 0.25),
]
HISTOGRAM = ("histogram", 100, ("bin", 170, 0.1), ("bin", 200, 0.3)), (70 * 0.1 + 30 * 0.3) / 100


@pytest.mark.parametrize(
    ("expression", "value"),
    [*VALUES, HISTOGRAM, (("ite", FALSE, ("div", 1, 0), 0.5), 0.5), (("GLM", 0.2, 0, 0, TIME), 0.2)],
    ids=str,
)
def test_an_expression_has_its_point_value(expression, value):
    assert float(chance_of(expression)) == pytest.approx(value, rel=1e-14, abs=0)


def test_every_operator_has_such_a_case():
    written = "".join(xml(expression) for expression, _ in [*VALUES, HISTOGRAM])
    assert [tag for tag in OPERATORS if f"<{tag}>" not in written] == []


@pytest.mark.parametrize("repair_rate", [0.05, 1e-3, 0])
def test_a_tested_component_with_repair_follows_its_markov_chain(repair_rate):
    """Its states: it works, it has failed unnoticed, it is in repair. There are tests at 30, 130, … and 930 hours."""
    rates = np.array([[-1e-3, 1e-3, 0], [0, 0, 0], [repair_rate, 0, -repair_rate]])
    test = np.array([[1, 0, 0], [0, 0, 1], [0, 0, 1]])
    states = expm(30 * rates)[0] @ np.linalg.matrix_power(test @ expm(100 * rates), 9) @ test @ expm(70 * rates)
    assert float(chance_of(("periodic-test", 1e-3, repair_rate, 100, 30, TIME))) == pytest.approx(1 - states[0])


def test_a_written_number_keeps_every_digit_and_a_chance_near_1_keeps_its_complement():
    assert chance_of(Decimal("0.12345678901234567890123")) == Decimal("0.12345678901234567890123")
    assert float(1 - chance_of(("exponential", 0.2, TIME))) == pytest.approx(math.exp(-200), rel=1e-14, abs=0)


def in_unit(name, value, unit):
    return defined("parameter", name, value, more=f'unit="{unit}"')


@pytest.mark.parametrize(
    ("expression", "definitions", "failures"),
    [
        ((parameter("r"), TIME), [in_unit("r", 0.876, "years-1")], 0.1),
        ((parameter("r"), TIME), [in_unit("r", 2000, " fit ")], 0.002),
        ((1e-5, parameter("t")), [in_unit("t", 2, "years")], 0.1752),
        ((parameter("r"), '<system-mission-time unit="years"/>'), [in_unit("r", 0.876, "years-1")], 0.1),
        (('<parameter name="r" unit="years-1"/>', TIME), [in_unit("r", 0.876, "years-1")], 0.1),
        (('<parameter name="r" unit="years-1"/>', TIME), [defined("parameter", "r", 0.876)], 0.1),
        ((parameter("s"), TIME), [in_unit("r", 0.876, "years-1"), in_unit("s", parameter("r"), "hours-1")], 0.1),
        (
            (parameter("s"), TIME),
            [in_unit("r", 0.876, "years-1"), in_unit("s", ("mul", 2, parameter("r")), "years-1")],
            0.2,
        ),
    ],
)
def test_a_unit_is_converted_just_once(expression, definitions, failures):
    reading = reading_of(("exponential", *expression), *definitions)
    assert float(reading.body["chances"]["pump"]) == pytest.approx(-math.expm1(-failures), rel=1e-14)
    assert any("are converted" in premise["text"] for note in reading.notes for premise in note.premises)


def test_a_premise_says_so_just_where_a_mean_was_used():
    def says_so(expression):
        return any("at its mean" in one["text"] for note in reading_of(expression).notes for one in note.premises)

    assert says_so(("uniform-deviate", 0, 1))
    assert not says_so(("ite", TRUE, 0.5, ("uniform-deviate", 0, 1)))


def doubling(count):
    """Each parameter uses the one before twice, so that without memory the last takes 2^count steps."""
    later = [defined("parameter", f"p{n + 1}", ("mean", *[parameter(f"p{n}")] * 2)) for n in range(count)]
    return [defined("parameter", "p0", 0.5), *later]


def test_a_parameter_is_worked_out_once():
    assert chance_of(parameter("p15"), *doubling(15)) == Decimal("0.5")


def nested(depth):
    return "<abs>" * depth + xml(0.5) + "</abs>" * depth


CIRCLE = [defined("parameter", "x", parameter("y")), defined("parameter", "y", ("neg", parameter("x")))]
YEARLY = in_unit("r", 1, "years-1")


@pytest.mark.parametrize(
    ("expression", "definitions", "line", "says"),
    [
        (parameter("x"), [], 3, 'uses the parameter "x", which is never defined'),
        (parameter("x"), CIRCLE, 5, 'uses the parameter "x", whose definition leads in a circle'),
        (parameter("x"), [defined("parameter", "x", 0.1)] * 2, 5, "already defined on line 4"),
        (parameter("x"), [defined("parameter", "x", ("div", 1, 0))], 4, '"x", which has a division by zero'),
        (parameter("x"), [defined("parameter", "x")], 4, "has no value"),
        (("mod", 1, 0), [], 3, "a division by zero"),
        (("add", 0.7, 0.7), [], 3, "has 1.4 where a chance from 0 to 1 should be"),
        (-0.1, [], 3, "has -0.1 where a chance"),
        (("log", 0), [], 3, "undefined"),
        (("sqrt", -1), [], 3, "undefined"),
        (("asin", 2), [], 3, "undefined"),
        (("pow", 10, ("pow", 10, 200)), [], 3, "above the limit of 1e300"),
        ('<float value="1e999999999999"/>', [], 3, "at most 300 digits"),
        ('<float value="0,5"/>', [], 3, '"0,5" where a number should be'),
        (("exponential", -1, TIME), [], 3, "below 0"),
        (("Weibull", 1, 1, TIME), [], 3, "<Weibull> with the wrong number of arguments, 3"),
        (("periodic-test", 1, 0, 0, TIME), [], 3, "no time between them"),
        (("periodic-test", 1, 1, 1e-9, 0, TIME), [], 3, "more than 1,000,000,000 tests"),
        (("histogram", 1, ("bin", 0, 0.1)), [], 3, "bounds do not rise"),
        (('extern-function name="f"',), [], 3, "<extern-function>, which is no expression"),
        (nested(5000), [], 3, f"deeper than the limit of {MOST_DEPTH}"),
        (("mul", xml(1) * MOST_TERMS), [], 3, f"limit of {MOST_TERMS:,} terms"),
        (parameter("r"), [in_unit("r", 0.1, "days")], 4, 'the unit "days"'),
        ('<parameter name="r" unit="hours"/>', [YEARLY], 3, "in hours, which is defined in years-1"),
        (("div", parameter("r"), 8760), [YEARLY], 3, "divided by 8760 too"),
        (("exponential", 0.1, '<system-mission-time unit="years"/>'), [], 3, "no rate that says its unit"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_is_refused_with_its_line_and_its_name(expression, definitions, line, says):
    text = with_event(expression, *definitions)
    detail = refusal(text, solutions="birnbaum", hours="1000")["detail"]
    assert f'Line {line}: the event "pump"' in detail
    assert says in detail
    assert read(text, solutions="birnbaum", chances="pump=0.5").body["chances"] == {"pump": Decimal("0.5")}
