"""The list of solutions."""

from typing import Any

from core.solutions import SOLUTIONS
from service.openapi import Blueprint, reply
from service.schemas import SolutionsSchema

blueprint = Blueprint("solutions", __name__, url_prefix="/v1", description="The ways to rank.")


@blueprint.get("/solutions")
@blueprint.operation("list_solutions", {200: reply("Every solution.", SolutionsSchema)})
def list_solutions() -> dict[str, Any]:
    """Each solution's name, definition and source"""
    listed = [{**vars(solution.about), "is_order": solution.is_order} for solution in SOLUTIONS.values()]
    return SolutionsSchema().dump({"solutions": listed})
