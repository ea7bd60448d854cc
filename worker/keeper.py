"""The process that keeps the promise: it recovers lost work, calls webhooks and applies retention.

Any number may run at once, since each step is conditional in SQL or harmless when repeated.
"""

import logging
import signal
import threading
import time

from core.jobs import leases
from core.jobs.broker import QUEUES, RECOVERED, Broker
from core.jobs.database import Database, DatabaseDown
from core.jobs.lifecycle import forget_older
from core.settings import Settings
from worker.webhooks import Caller

log = logging.getLogger(__name__)

TICK_SECONDS = 0.25
RECONCILE_SECONDS = 1
OVERDUE_SECONDS = 2
BATCH = 200


def keep(settings: Settings) -> None:
    database, broker = Database(settings), Broker(settings)
    stop = threading.Event()
    signal.signal(signal.SIGTERM, lambda *details: stop.set())
    caller = Caller(settings, database)
    next_round = 0.0
    while not stop.wait(TICK_SECONDS):
        try:
            caller.call_due()
            if time.monotonic() > next_round:
                next_round = time.monotonic() + RECONCILE_SECONDS
                reconcile(database, broker)
                if settings.retention_days:
                    forget_older(database, settings.retention_days * 86_400)
        except DatabaseDown as error:
            log.warning("Waiting for the database: %s", error)
            stop.wait(1)


def reconcile(database: Database, broker: Broker) -> None:
    for job_id in leases.take_back_expired(database):
        broker.announce_end(job_id)
    for queue in QUEUES:
        # Only what the broker does not hold is sent, so a long queue does not fill with duplicates.
        waiting = leases.overdue(database, queue, OVERDUE_SECONDS, BATCH)
        if waiting and (missing := broker.missing(queue, waiting, depth=5 * BATCH)):
            log.info("Sending %d shards to the %s queue again", len(missing), queue)
            broker.send(queue, missing, RECOVERED)
