import socket
import threading
import time
from contextlib import suppress

from sqlalchemy import update

from core.jobs import deliveries, history, lifecycle, tables
from core.jobs.schema import open_database
from core.settings import Settings
from harness.client import until
from worker import webhooks


def trickle(listener):
    """Each byte comes well in time, and the answer as a whole never does."""
    with suppress(OSError), listener.accept()[0] as connection:
        for byte in b"HTTP/1.1 200 OK\r\nX-Slow: " + b"x" * 9999:
            connection.send(bytes([byte]))
            time.sleep(0.02)


def test_the_time_limit_is_for_the_whole_call_and_attempts_end(tmp_path, monkeypatch):
    monkeypatch.setattr(webhooks, "TIMEOUT_SECONDS", 0.6)
    settings = Settings(data_dir=tmp_path, webhook_hosts="127.0.0.1", webhook_secret="whsec_" + "A" * 32)
    database = open_database(settings)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=trickle, args=(listener,), daemon=True).start()
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        job, _ = lifecycle.submit(database, lifecycle.NewJob(0, "ranking", "{}", "short", webhook=url), 9)
        lifecycle.cancel(database, job.id)
        webhooks.Caller(settings, database).call_due()
        [event] = until(lambda: history.events_of(database, job)[2:], 30)
    assert (event["event"], "TimeoutError" in event["detail"]) == ("webhook_failed", True)

    # As if the process that made the last attempt had died.
    with database.writing() as connection:
        connection.execute(update(tables.deliveries).values(attempts=deliveries.MOST_ATTEMPTS, due_at=0))
        connection.commit()
    assert deliveries.claim_due(database, 9) == []
    assert history.events_of(database, job)[-1]["event"] == "webhook_abandoned"
