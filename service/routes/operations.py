"""Health and metrics. They need no key, and tell nothing about any one job."""

from flask import Response
from prometheus_client import generate_latest
from werkzeug.exceptions import ServiceUnavailable

from core.jobs.database import FULL_DISK, DiskFull
from core.jobs.statistics import statistics
from service.context import context
from service.metrics import Metrics
from service.openapi import Blueprint, reply
from service.schemas import HealthSchema

blueprint = Blueprint("operations", __name__, description="For the operator.")


@blueprint.get("/health/live")
@blueprint.operation("live", {200: reply("The API answers.", HealthSchema)}, keyed=False)
def live() -> dict[str, str]:
    """Whether the API answers"""
    return {"status": "live"}


@blueprint.get("/health/ready")
@blueprint.operation("ready", {200: reply("A job would run now.", HealthSchema)}, 503, keyed=False)
def ready() -> dict[str, str]:
    """Whether a job would run now

    The database and the broker answer, the disk has room, and both queues have a worker that has run a task.
    """
    with context().database.reading() as connection:
        connection.exec_driver_sql("SELECT 1")
        try:
            context().database.check_room(0, connection)
        except DiskFull:
            raise ServiceUnavailable(FULL_DISK) from None
    if context().broker.was_disk_full():
        raise ServiceUnavailable(FULL_DISK)
    unserved = context().broker.unserved_queues()
    if unserved is None:
        raise ServiceUnavailable("The broker does not answer. Jobs are accepted, and will run when it is back.")
    if unserved:
        raise ServiceUnavailable(
            f"No worker is warm for {' and '.join(unserved)} jobs. Wait, or start `coalrank worker`."
        )
    return {"status": "ready"}


@blueprint.get("/metrics")
@blueprint.operation(
    "metrics", {200: reply("Prometheus metrics.", {"type": "string"}, media_type="text/plain")}, 503, keyed=False
)
def metrics() -> Response:
    """Prometheus metrics of the whole service"""
    text = generate_latest(Metrics(statistics(context().database)))
    return Response(text, content_type="text/plain; version=0.0.4; charset=utf-8")
