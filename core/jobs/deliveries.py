"""The webhook calls that are owed, and where they may go."""

import re
from dataclasses import dataclass
from urllib.parse import SplitResult, urlsplit

from sqlalchemy import Connection, delete, insert, select, update

from core.jobs.database import Database, now
from core.jobs.lifecycle import Job, record
from core.jobs.statistics import WEBHOOK, add_to_totals
from core.jobs.tables import deliveries, jobs
from core.model.errors import Refusal, UnknownJob, quote

MOST_ATTEMPTS = 8
BACK_OFF = 3
# A call that is not accounted for by then is taken as lost with its process, and made again.
CLAIM_SECONDS = 30

# No user name, backslash or space: URL parsers disagree about which host those lead to.
_PLAIN_URL = re.compile(r"https?://(?:[A-Za-z0-9._-]+|\[[0-9A-Fa-f:]+\])(?::[0-9]{1,5})?(?:[/?][!-\[\]-~]*)?")


@dataclass(frozen=True)
class Delivery:
    """One attempt to call a job's webhook."""

    job: Job
    attempt: int


def allowed_target(url: str, hosts: str) -> SplitResult:
    """`hosts` is the operator's list: names or addresses, each with or without a port."""
    if not hosts:
        raise Refusal("Webhooks are off. Leave it out, or ask the operator to set COALRANK_WEBHOOK_HOSTS.", "webhook")
    try:
        target = urlsplit(url if _PLAIN_URL.fullmatch(url) else "")
        port = target.port or {"http": 80, "https": 443}[target.scheme]
    except (ValueError, KeyError):
        raise Refusal("Must be a plain http or https URL, without a user name or spaces.", "webhook") from None
    host = re.sub(r":[0-9]+$", "", target.netloc.lower())
    if not {host, f"{host}:{port}"} & set(hosts.lower().replace(",", " ").split()):
        raise Refusal(
            f"The host {quote(target.netloc)} is not allowed. Ask the operator to add it to COALRANK_WEBHOOK_HOSTS.",
            "webhook",
        )
    return target


def claim_due(database: Database, most: int) -> list[Delivery]:
    """Take up to so many of the calls that are due, so that no other keeper makes them too."""
    due = deliveries.c.due_at <= now()
    with database.reading() as connection:
        found = connection.execute(
            select(jobs).join(deliveries).where(due).order_by(deliveries.c.due_at).limit(most)
        ).all()
    claimed = []
    for job in found:
        claim = update(deliveries).where(deliveries.c.job_id == job.id, due)
        claim = claim.values(attempts=deliveries.c.attempts + 1, due_at=now() + CLAIM_SECONDS)
        with database.writing() as connection:
            attempt = connection.execute(claim.returning(deliveries.c.attempts)).scalar()
            if attempt and attempt > MOST_ATTEMPTS:
                connection.execute(delete(deliveries).where(deliveries.c.job_id == job.id))
                _record(connection, job.id, "abandoned", "The last attempt was never accounted for.")
            elif attempt:
                claimed.append(Delivery(job, attempt))
            connection.commit()
    return claimed


def settle(database: Database, delivery: Delivery, outcome: str, *, delivered: bool, first_wait: float) -> None:
    """Record how an attempt went, and set the time of the next if one is to come."""
    job_id, detail = delivery.job.id, f"Attempt {delivery.attempt}: {outcome}."
    this_attempt = (deliveries.c.job_id == job_id) & (deliveries.c.attempts == delivery.attempt)
    wait = first_wait * BACK_OFF ** (delivery.attempt - 1)
    with database.writing() as connection:
        _lock(connection, job_id)
        if delivered or delivery.attempt >= MOST_ATTEMPTS:
            ending = "delivered" if delivered else "abandoned"
            changed = connection.execute(delete(deliveries).where(this_attempt))
        else:
            ending, detail = "failed", f"{detail} The next is in {wait:g} s."
            changed = connection.execute(update(deliveries).where(this_attempt).values(due_at=now() + wait))
        if changed.rowcount:
            _record(connection, job_id, ending, detail)
            connection.commit()


def redeliver(database: Database, job_id: str) -> None:
    """Owe an ended job's call again, at once and with all of its attempts."""
    with database.writing() as connection:
        if not _lock(connection, job_id):
            raise UnknownJob(job_id)
        connection.execute(delete(deliveries).filter_by(job_id=job_id))
        connection.execute(insert(deliveries).values(job_id=job_id, attempts=0, due_at=now()))
        record(connection, job_id, "webhook_requested", detail="The call is to be made again.")
        connection.commit()


def _lock(connection: Connection, job_id: str) -> bool:
    return connection.scalar(select(jobs.c.id).filter_by(id=job_id).with_for_update(key_share=True)) is not None


def _record(connection: Connection, job_id: str, outcome: str, detail: str) -> None:
    """Note how an attempt went, among the job's events and for the metrics."""
    record(connection, job_id, f"webhook_{outcome}", detail=detail)
    add_to_totals(connection, WEBHOOK, outcome, 0)
