"""Writes `coalrank/keywords.py` from the schemas of the requests. Run it with `python -m harness.keywords`."""

import subprocess
import sys
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from marshmallow import Schema, fields

from coalrank.shapes import Json
from core.answers.checks import CHECK
from core.answers.kinds import BATCH, SIMULATION
from core.answers.questions import COMPARISON, RANKING
from core.schemas.fields import NAME, Checked
from core.schemas.rules import RULE

TARGET = Path(__file__).parents[1] / "coalrank" / "keywords.py"

_HEAD = '''"""The keywords of the calls, for editors and type checkers. `python -m harness.keywords` writes this file.

A choice may also be any text, so that a variable or a later service's choice passes. None leaves a keyword out.
"""

from collections.abc import Hashable, Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any, Literal, TypedDict

from coalrank.ranking import OwnSolution

Name = Hashable
Number = float | Decimal | Fraction
Word = str | Number
'''
_PLAIN = {"string": "str", "boolean": "bool", "integer": "int", "number": "Number"}

Field = fields.Field[Any]


def source() -> str:
    """Write the module, as ruff would format it."""
    of_ranking = _fields_of(RANKING.request, RANKING.upload)
    of_batch = _fields_of(BATCH.request, BATCH.upload)
    of_ranking["by"] = of_batch["by"]
    of_comparison = _fields_of(COMPARISON.request, COMPARISON.upload)
    # A comparison takes one method that a ranking does not.
    of_ranking["method"] = of_ranking["method"] + of_comparison["method"]
    classes = [
        _class("RankingKeywords(TypedDict, total=False)", of_ranking),
        _class("ComparisonKeywords(RankingKeywords, total=False)", of_comparison, of_ranking),
        _class("BatchKeywords(ComparisonKeywords, total=False)", of_batch, [*of_ranking, *of_comparison]),
        _class("SimulationKeywords(TypedDict, total=False)", _fields_of(SIMULATION.request, None)),
        _class("CheckKeywords(TypedDict, total=False)", _fields_of(CHECK.request, None)),
    ]
    command = [sys.executable, "-m", "ruff", "format", "--stdin-filename", str(TARGET)]
    return subprocess.check_output(command, input="\n".join([_HEAD, *classes]), text=True, encoding="utf-8")


def _fields_of(request: Schema, upload: Schema | None) -> dict[str, list[tuple[Field, bool]]]:
    """Find each keyword's fields, and for each whether it is a form's."""
    found: dict[str, list[tuple[Field, bool]]] = {name: [(field, False)] for name, field in request.fields.items()}
    for name, field in upload.fields.items() if upload else ():
        if name == "file":
            continue
        found.setdefault(name, []).append((field, True))
        words = field.metadata.get("words")
        if words and words.alias:
            found[words.alias] = [(field, True)]
    return found


def _class(heading: str, keywords: dict[str, list[tuple[Field, bool]]], inherited: Iterable[str] = ()) -> str:
    lines = [f"class {heading}:"]
    for name, declared in keywords.items():
        if name in inherited:
            continue
        lines.append(f"    {name}: {_type(name, declared)}")
        if description := declared[0][0].metadata.get("description"):
            lines += textwrap.wrap(f'"""{description}"""', 120, initial_indent="    ", subsequent_indent="    ")
    return "\n".join(lines)


def _type(name: str, declared: list[tuple[Field, bool]]) -> str:
    choices = [choice for field, _ in declared for choice in _choices(field)]
    text = f"Literal[{', '.join(map(repr, dict.fromkeys(choices)))}] | str" if choices else "str"
    if name == "solutions":
        text += " | OwnSolution"
    first, is_in_form = declared[0]
    if is_in_form:
        one = " | Word" if isinstance(first, fields.List) else ""
        return f"{_of_field(first, text if choices else 'Word')}{one} | None"
    # Beside a file, whatever JSON has a shape for can also be given as the form's text.
    as_text = " | str" if isinstance(first, Checked) and len(declared) > 1 else ""
    return f"{_of_field(first, text)}{as_text} | None"


def _choices(field: Field) -> list[str]:
    validators = field.inner.validators if isinstance(field, fields.List) else field.validators
    return [choice for validator in validators for choice in getattr(validator, "choices", ())]


def _of_field(field: Field, text: str) -> str:
    if isinstance(field, Checked):
        return _of_shape(field.shape)
    if isinstance(field, fields.List):
        return f"Iterable[{text}]"
    if isinstance(field, fields.Boolean):
        return "bool"
    return "int" if isinstance(field, fields.Integer) else text


def _of_shape(shape: Json) -> str:
    """Turn a JSON Schema into the widest type that a call takes for it."""
    if shape == NAME:
        return "Name"
    if shape == RULE:
        return "Mapping[str, Any] | Name"
    if "$ref" in shape or "properties" in shape:
        return "Mapping[str, Any]"
    if members := shape.get("oneOf") or shape.get("anyOf"):
        return " | ".join(dict.fromkeys(map(_of_shape, members)))
    if shape["type"] == "array":
        return f"Iterable[{_of_shape(shape['items'])}]"
    if shape["type"] == "object":
        return f"Mapping[Any, {_of_shape(shape['additionalProperties'])}]"
    return _PLAIN[shape["type"]]


if __name__ == "__main__":
    TARGET.write_text(source(), encoding="utf-8")
