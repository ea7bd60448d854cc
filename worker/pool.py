"""The Celery worker of one queue."""

import mmap
import os
import socket
from typing import Any

from celery import bootsteps, signals

from core.jobs.broker import TASK, Broker
from core.jobs.database import Database
from core.memory import settle_memory
from core.settings import Settings
from worker.shard import run_shard
from worker.warm_up import warm_up

# A process that has grown this large is replaced between jobs, to give the memory back.
RECYCLE_KIB = 2**20
# Celery ends a process that is so stuck that not even its heartbeat runs.
HARD_LIMIT_GRACE_SECONDS = 30


def serve_queue(settings: Settings, queue: str) -> None:
    database, broker = Database(settings), Broker(settings)
    # The pool is forked from here, so it shares this byte, and it starts with the kernels loaded.
    stopping = mmap.mmap(-1, 1)
    warm_up()
    settle_memory()

    app = broker.celery
    app.conf.update(
        broker_transport_options={**app.conf.broker_transport_options, "socket_timeout": 5, "max_retries": None},
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        # A busy process takes no further message, which an idle worker elsewhere could have had.
        task_acks_late=True,
        worker_prefetch_multiplier=1,
        worker_cancel_long_running_tasks_on_connection_loss=False,
        worker_enable_prefetch_count_reduction=False,
        worker_enable_remote_control=False,
        worker_max_memory_per_child=RECYCLE_KIB,
        task_time_limit=settings.limits.job_seconds + HARD_LIMIT_GRACE_SECONDS,
    )

    @app.task(name=TASK)
    def run(job_id: str, number: int) -> None:
        run_shard(settings, database, broker, job_id, number, lambda: bool(stopping[0]))

    class Presence(bootsteps.StartStopStep):
        """Tells the API that this queue is served, for as long as messages are being taken."""

        requires = ("celery.worker.consumer.tasks:Tasks",)
        timer: Any = None

        def start(self, consumer: Any) -> None:
            broker.announce_worker(queue)
            self.timer = consumer.timer.call_repeatedly(1, broker.announce_worker, (queue,))

        def stop(self, consumer: Any) -> None:
            if self.timer:
                self.timer.cancel()

    def on_shutdown(**details: Any) -> None:
        stopping[0] = 1

    app.steps["consumer"].add(Presence)
    signals.worker_shutting_down.connect(on_shutdown, weak=False)
    # A handler here keeps Celery from replacing the JSON logs with its own.
    signals.setup_logging.connect(lambda **details: None, weak=False)
    app.Worker(
        hostname=f"{queue}-{os.getpid()}@{socket.gethostname()}",
        queues=[queue],
        concurrency=settings.workers,
        quiet=True,
        redirect_stdouts=False,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    ).start()
