"""The point values of a model's expressions, for one time of operation."""

from collections.abc import Iterator, Mapping
from decimal import Context, Decimal, localcontext
from functools import partial
from typing import NamedTuple

from core.failures.operators import OPERATORS, Operator
from core.failures.terms import ARITHMETIC, EXACT, LARGEST_EXPONENT, TRUTH, Fault, Term, number_in, require
from core.model.errors import quote

MOST_DEPTH = 50
MOST_TERMS = 100_000
# Both a chance that is worked out and its complement keep so many digits.
DIGITS = 16
HOURS_IN_A_YEAR = Decimal(8760)
UNREADABLE = "unreadable"
"""The tag of a term that stands for a chance which cannot be read. Its attribute `why` is the `Fault`."""

_MISSION_TIME = ("system-mission-time", "mission-time")
_MISSION_IN_YEARS = "a mission time in years"
_PLAIN_UNITS = ("", "bool", "int", "float", "demands")
_KINDS_OF_UNITS = {"hours": "time", "years": "time", "hours-1": "rate", "years-1": "rate", "fit": "rate"}
_IN_HOURS = {"years": HOURS_IN_A_YEAR, "years-1": ARITHMETIC.divide(1, HOURS_IN_A_YEAR), "fit": Decimal("1e-9")}


class _Value(NamedTuple):
    number: Decimal
    """Any time is in hours, and any rate is for each hour."""
    units: frozenset[str] = frozenset()
    """The units that numbers within it were converted from."""
    is_as_written: bool = False


class Evaluation:
    """Works out expressions, and keeps note of what their values rest on. Each definition is worked out once."""

    def __init__(self, parameters: Mapping[str, list[Term]], hours: Decimal | None) -> None:
        """`parameters` has the definitions under each full path, and under each public name."""
        self._parameters, self.hours = parameters, hours
        self._known: dict[Term, _Value] = {}
        self._open: list[Term] = []
        self._terms_left = MOST_TERMS
        self.has_used_hours = False
        self.deviates: set[str] = set()
        """The tags of those whose means were taken."""
        self.units: set[str] = set()
        """Those that were converted."""

    def chance(self, definition: Term) -> Decimal:
        """Work out the one expression within a definition. Raises a `Fault` unless that gives a number from 0 to 1."""
        if definition not in self._known:
            self._open.clear()
            with localcontext(ARITHMETIC):
                self._known[definition] = self._value(definition, 0)
        number, units, is_as_written = self._known[definition]
        if not 0 <= number <= 1:
            raise Fault(f"has {number:.6g} where a chance from 0 to 1 should be", definition.place)
        if is_as_written:
            return number
        if units == {_MISSION_IN_YEARS}:
            raise Fault("has a mission time in years, and no rate that says its unit", definition.place)
        return rounded(number)

    def _value(self, term: Term, depth: int) -> _Value:
        self._terms_left -= 1
        try:
            require(depth <= MOST_DEPTH, f"an expression that is deeper than the limit of {MOST_DEPTH}")
            require(
                self._terms_left >= 0, f"an expression with which the model passes the limit of {MOST_TERMS:,} terms"
            )
            return self._by_tag(term, depth + 1)
        except Fault as fault:
            fault.place = fault.place or term.place
            raise

    def _by_tag(self, term: Term, depth: int) -> _Value:
        tag, attributes = term.tag, term.attributes
        if tag in ("float", "int"):
            number = _Value(number_in(attributes.get("value", "")), is_as_written=True)
            return self._in_unit(number, attributes.get("unit", ""))
        if tag == "bool":
            require(attributes.get("value") in TRUTH, f"{quote(attributes.get('value'))} where true or false should be")
            return _Value(Decimal(TRUTH[attributes["value"]]))
        if tag in _MISSION_TIME:
            return self._mission_time(attributes.get("unit", ""))
        if tag == "parameter":
            return self._parameter(term, depth)
        if tag.startswith("define-") or tag in ("distribution", "factor"):
            require(bool(term.parts), "no value" if tag == "define-parameter" else "no chance")
            require(len(term.parts) == 1, f"{len(term.parts)} expressions where one should be")
            return self._value(term.parts[0], depth)
        require(tag != UNREADABLE, attributes.get("why", ""))
        require(tag in OPERATORS, f"<{tag[:80]}>, which is no expression that can be worked out here")
        return self._operation(term, OPERATORS[tag], depth)

    def _operation(self, term: Term, operator: Operator, depth: int) -> _Value:
        arguments, units = list(_arguments(term, operator.pairs)), set[str]()
        require(len(arguments) in operator.counts, f"<{term.tag}> with the wrong number of arguments, {len(arguments)}")
        if operator.is_mean:
            self.deviates.add(term.tag)

        def number_of(argument: Term) -> Decimal:
            value = self._value(argument, depth)
            units.update(value.units)
            return value.number

        given = [partial(number_of, one) if operator.is_lazy else number_of(one) for one in arguments]
        is_converted_twice = term.tag == "div" and "years-1" in units and HOURS_IN_A_YEAR in given[1:]
        require(not is_converted_twice, "a rate in years-1, which is converted to hours, and is divided by 8760 too")
        try:
            number = Decimal(operator.apply(*given))
        except (ArithmeticError, ValueError):
            number = Decimal("NaN")
        require(
            number.is_finite(), f"<{term.tag}> whose value is undefined, or above the limit of 1e{LARGEST_EXPONENT}"
        )
        return _Value(number, frozenset(units))

    def _mission_time(self, unit: str) -> _Value:
        if self.hours is None:
            raise Fault("has a chance that depends on the time", lacks_hours=True)
        require(unit in _PLAIN_UNITS or _KINDS_OF_UNITS.get(unit) == "time", f"a mission time in {quote(unit)}")
        self.has_used_hours = True
        if unit == "years":
            self.units.add(unit)
            return _Value(self.hours, frozenset({_MISSION_IN_YEARS}))
        return _Value(self.hours)

    def _parameter(self, reference: Term, depth: int) -> _Value:
        name = reference.attributes.get("name", "")
        found = self._parameters.get(f"{reference.scope}.{name}") or self._parameters.get(name)
        if not found:
            raise Fault(f"uses the parameter {quote(name)}, which is never defined")
        definition = found[0]
        if len(found) > 1:
            problem = f"uses the parameter {quote(name)}, which is already defined on line {definition.place}"
            raise Fault(problem, found[1].place)
        if definition in self._open:
            raise Fault(f"uses the parameter {quote(name)}, whose definition leads in a circle back to it")

        declared, used_in = definition.attributes.get("unit", ""), reference.attributes.get("unit", "")
        if definition not in self._known:
            self._known[definition] = self._defined(definition, name, depth)
        if declared not in _KINDS_OF_UNITS:
            return self._in_unit(self._known[definition], used_in)
        is_alike = _KINDS_OF_UNITS.get(used_in) in (None, _KINDS_OF_UNITS[declared])
        require(is_alike, f"the parameter {quote(name)} in {used_in}, which is defined in {declared}")
        return self._known[definition]

    def _defined(self, definition: Term, name: str, depth: int) -> _Value:
        self._open.append(definition)
        try:
            value = self._value(definition, depth)
            is_alias = definition.parts[0].tag == "parameter"
            if not (is_alias and value.units):
                value = self._in_unit(value, definition.attributes.get("unit", ""))
        except Fault as fault:
            if self._open[-1] is definition and str(fault).startswith("has "):
                fault.args = (f"uses the parameter {quote(name)}, which {fault}",)
            fault.place = fault.place or definition.place
            raise
        self._open.pop()
        return value

    def _in_unit(self, value: _Value, unit: str) -> _Value:
        """Convert a value that is said to be in this unit, unless its parts have been converted from just that."""
        if unit in _PLAIN_UNITS or value.units == {unit}:
            return value
        require(unit in _KINDS_OF_UNITS, f"the unit {quote(unit)}, which is none of the format's")
        is_mixed = bool(value.units) and unit in _IN_HOURS
        require(not is_mixed, f"a number in {unit} that is made from numbers in another unit")
        if unit not in _IN_HOURS:
            return value
        self.units.add(unit)
        return _Value(value.number * _IN_HOURS[unit], frozenset({unit}))


def _arguments(term: Term, pairs: str) -> Iterator[Term]:
    for part in term.parts:
        if part.tag == pairs:
            require(len(part.parts) == 2, f"<{pairs}> with {len(part.parts)} expressions, where two should be")
            yield from part.parts
        else:
            yield part


def rounded(chance: Decimal) -> Decimal:
    """Round a chance that was worked out, so that both it and its complement keep their first digits."""
    short = Context(prec=DIGITS, Emin=ARITHMETIC.Emin)
    return short.plus(chance) if 2 * chance < 1 else EXACT.subtract(1, short.plus(EXACT.subtract(1, chance)))
