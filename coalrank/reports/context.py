"""What rankings and comparisons alike take from their premises and their warnings."""

from typing import Any

from coalrank.shapes import Context
from coalrank.terms import CHANGES, Terms
from coalrank.text import braced

NO_PREMISES = "This result was stored without its premises. The job's input has any changes that it rests on."


def in_force(result: Context, field: str) -> list[Any]:
    """List the values of the premises about one field."""
    return [premise["value"] for premise in result.get("premises", ()) if premise["field"] == field]


def terms_of(result: Context) -> Terms:
    """Find the nouns for the result's coalitions."""
    return Terms(result.get("subject", ""), in_force(result, "present"), bool(in_force(result, "apart")))


def after_changes(result: Context) -> str:
    """Give the words that mark a headline as a what-if's, with a space before them; or nothing."""
    return " after the changes" if any(in_force(result, field) for field in CHANGES) else ""


def left_out(result: Context) -> list[str]:
    """Say, for the headline, if a fault tree's common causes are left out. They may be what matters most."""
    return ["Common causes are left out."] if False in in_force(result, "common_causes") else []


def unsaid_warnings(result: Context) -> list[str]:
    """List the warnings that no premise repeats."""
    restated = set(result.get("restated", ()))
    return [warning for place, warning in enumerate(result["warnings"]) if place not in restated]


def notes_of(result: Context) -> list[str]:
    """List the warnings, and any advice on what to evaluate."""
    notes = unsaid_warnings(result)
    if "premises" not in result:
        notes.append(NO_PREMISES)
    if result.get("next"):
        notes.append(f"Evaluate next: {braced([*result['next'][0], *in_force(result, 'present')])}.")
    return notes
