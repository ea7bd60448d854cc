"""What the service offers, and to whom: its solutions, its axioms, its kinds of job, and the key in use."""

from typing import Any

from flask import g

from coalrank.kinds import VIEWS
from coalrank.text import capital
from coalrank.titles import TITLES, axiom_title
from core.answers.kinds import KINDS
from core.axioms.definitions import AXIOMS
from core.jobs import keys
from core.solutions import SOLUTIONS
from service.context import context
from service.openapi import Blueprint, reply
from service.schemas import AxiomsSchema, KeySchema, KindsSchema, SolutionsSchema

blueprint = Blueprint("solutions", __name__, url_prefix="/v1", description="The ways to rank, and the options.")


@blueprint.get("/solutions")
@blueprint.operation("list_solutions", {200: reply("Every solution.", SolutionsSchema)})
def list_solutions() -> dict[str, Any]:
    """Each solution's name, definition and source"""
    listed = []
    for name, solution in SOLUTIONS.items():
        title = TITLES.get(name, solution.about.title)
        listed.append({**vars(solution.about), "title": capital(title), "is_order": solution.is_order})
    return SolutionsSchema().dump({"solutions": listed})


@blueprint.get("/axioms")
@blueprint.operation("list_axioms", {200: reply("Every axiom.", AxiomsSchema)})
def list_axioms() -> dict[str, Any]:
    """Each axiom that a check knows, and what it demands"""
    listed = [{"name": name, "title": axiom_title(name), "demands": axiom.demands} for name, axiom in AXIOMS.items()]
    return {"axioms": listed}


@blueprint.get("/key")
@blueprint.operation("get_key", {200: reply("The key that was sent.", KeySchema)})
def get_key() -> dict[str, Any]:
    """The name of the key that is in use"""
    return {"name": keys.name_of(context().database, g.owner)}


@blueprint.get("/kinds")
@blueprint.operation("list_kinds", {200: reply("Every kind of job.", KindsSchema)})
def list_kinds() -> dict[str, Any]:
    """Each kind of job, with its formats and options"""
    listed = [{"name": name, "formats": VIEWS[name].formats, "options": kind.options} for name, kind in KINDS.items()]
    return {"kinds": listed}
