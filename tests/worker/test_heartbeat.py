import subprocess
import sys

from harness.deployment import environment

STUCK = """
import time
from core.jobs import leases, lifecycle
from core.jobs.schema import open_database
from core.settings import load_settings
from worker.heartbeat import Heartbeat

settings = load_settings()
database = open_database(settings)
job, _ = lifecycle.submit(database, lifecycle.NewJob(0, "ranking", "{}", "long"), 1)
lease = leases.claim(database, job.id, 0, 60)
Heartbeat(settings, database, lease, lambda: False, lambda reason: print(reason, flush=True)).start()
time.sleep(600)
"""


def test_work_that_never_looks_at_its_watch_is_settled_and_its_process_ended(tmp_path):
    settings = environment(data_dir=tmp_path, job_seconds=0.1)
    finished = subprocess.run([sys.executable, "-c", STUCK], env=settings, capture_output=True, text=True, timeout=120)
    assert finished.returncode == 1
    assert "COALRANK_JOB_SECONDS" in finished.stdout
