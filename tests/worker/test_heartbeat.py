import subprocess
import sys

from harness.deployment import environment

STUCK = """
import subprocess, sys, time
from core.jobs import leases, lifecycle
from core.jobs.schema import open_database
from core.settings import load_settings
from worker.heartbeat import LOOK_SECONDS, Heartbeat

settings = load_settings()
database = open_database(settings)
job, _ = lifecycle.submit(database, lifecycle.NewJob(0, "ranking", "{{}}", "long"), 1)
lease = leases.claim(database, job.id, 0, 60, "long")

def stopping():
    {during_a_check}
    return False

Heartbeat(settings, database, lease, stopping, lambda reason: print(type(reason), reason, flush=True)).start()
{work}
time.sleep(600)
"""


def reason_for_ending(folder, job_seconds, during_a_check="pass", work="", **limits):
    command = [sys.executable, "-c", STUCK.format(during_a_check=during_a_check, work=work)]
    settings = environment(data_dir=folder, job_seconds=job_seconds, **limits)
    finished = subprocess.run(command, env=settings, capture_output=True, text=True, timeout=120)
    assert finished.returncode == 1
    return finished.stdout


def test_work_that_never_looks_at_its_watch_is_settled_and_its_process_ended(tmp_path):
    assert "COALRANK_JOB_SECONDS" in reason_for_ending(tmp_path, 0.1)


def test_a_cancellation_that_is_seen_while_the_limits_are_checked_is_not_forgotten(tmp_path):
    cancel_and_linger = "if lifecycle.cancel(database, job.id): time.sleep(4 * LOOK_SECONDS)"
    assert "Abandoned" in reason_for_ending(tmp_path, 20, cancel_and_linger)


def test_the_memory_of_a_child_process_counts(tmp_path):
    """The child ends when its input is closed, which is when the job's process does."""
    child = "held = b'x' * 2**27; input()"
    work = f"child = subprocess.Popen([sys.executable, '-c', {child!r}], stdin=subprocess.PIPE)"
    assert "COALRANK_JOB_MEMORY_BYTES" in reason_for_ending(tmp_path, 20, work=work, job_memory_bytes=2**26)
