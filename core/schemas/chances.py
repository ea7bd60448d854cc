"""The field `chances`: each player's chance of joining."""

from collections.abc import Collection
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from typing import Any

from coalrank.shapes import Premise
from core.model.errors import Refusal, closest, quote, some
from core.model.notes import premise
from core.schemas.changes import by_name
from core.schemas.fields import check_name, check_number

CHANCES = {"type": "object", "additionalProperties": {"type": "number", "minimum": 0, "maximum": 1}}


def read_chances(value: Any, path: str) -> dict[str, Decimal]:
    """A number from 0 to 1 for each name."""
    if not isinstance(value, dict):
        raise Refusal(f'Expected an object such as {{"pump": 0.01}}, but got {quote(value)}.', path)
    chances = {}
    for name, given in value.items():
        check_name(name, path)
        chances[str(name)] = chance = check_number(given, where := f"{path}.{quote(name)[1:-1]}")
        if not 0 <= chance <= 1:
            raise Refusal(f"{quote(name)} has the chance {chance}. A chance is from 0 to 1.", where)
    return chances


def chances_from_words(words: list[str]) -> Any:
    """From texts such as `pump=0.01`."""

    def number(text: Any) -> Any:
        try:
            return Decimal(text.strip()) if isinstance(text, str) else text
        except InvalidOperation:
            return text

    return {name: number(text) for name, text in by_name(words, "chances", "pump=0.01", at_last_sign=True).items()}


def independence_premise(chances: dict[str, Decimal], subject: str) -> Premise:
    """Say how the chances are used."""
    who = "event occurs" if subject == "fault_tree" else "player joins"
    return premise("chances", chances, f"Each {who} with its given chance, independently of the others.")


def joining_of(
    chances: dict[str, Decimal], names: list[str], others: Collection[str], subject: str = ""
) -> list[Fraction]:
    """Each player's chance. `others` are names that may have one too, though they are not ranked."""
    known = {*names, *others}
    for name in chances:
        if name not in known:
            raise Refusal(f"{quote(name)} is not one of the players.{closest(name, names)} Correct it.", "chances")
    if lacking := [name for name in names if name not in chances]:
        advice = "Give each one in `chances`."
        if subject == "fault_tree":
            advice += " If the model has them in another file, send that too."
        raise Refusal(f"There is no chance for {some(map(quote, lacking))}. {advice}", "chances")
    return [Fraction(chances[name]) for name in names]
