"""The job store's figures as Prometheus metrics."""

from collections.abc import Iterator
from itertools import product

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from core.answers.kinds import KINDS
from core.jobs.broker import QUEUES
from core.jobs.statistics import BUCKET_SECONDS, RETRIED, WEBHOOK, WEBHOOK_OUTCOMES, Statistics
from core.jobs.tables import STATUSES, UNFINISHED


class Metrics(Collector):
    """Every series is there from the start, at zero, so that a rate or an alert on it always works."""

    def __init__(self, statistics: Statistics) -> None:
        self._statistics = statistics

    def collect(self) -> Iterator[Metric]:
        stored = {(kind, status): count for kind, status, count in self._statistics.jobs}
        jobs = GaugeMetricFamily("coalrank_jobs", "Stored jobs.", labels=["kind", "status"])
        for labels in product(KINDS, STATUSES):
            jobs.add_metric(labels, stored.get(labels, 0))
        yield jobs
        yield from self._queues()
        yield from self._totals()
        yield self._deliveries()

    def _queues(self) -> Iterator[Metric]:
        waiting = {queue: figures for queue, *figures in self._statistics.queues}
        depth = GaugeMetricFamily("coalrank_queue_depth", "Shards that wait for a worker.", labels=["queue"])
        age = GaugeMetricFamily("coalrank_queue_age_seconds", "The age of the oldest waiting job.", labels=["queue"])
        for queue in QUEUES:
            for family, figure in zip((depth, age), waiting.get(queue, (0, 0)), strict=True):
                family.add_metric([queue], figure)
        return iter((depth, age))

    def _totals(self) -> Iterator[Metric]:
        ended = CounterMetricFamily("coalrank_jobs_ended", "Jobs that have ended.", labels=["kind", "status"])
        retries = CounterMetricFamily(
            "coalrank_job_retries", "Shards run again after a worker was lost.", labels=["kind"]
        )
        durations = HistogramMetricFamily(
            "coalrank_job_duration_seconds", "From submission to success.", labels=["kind"]
        )
        for kind in KINDS:
            rows = [row for row in self._statistics.totals if row.kind == kind]
            for status in STATUSES[len(UNFINISHED) :]:
                ended.add_metric([kind, status], sum(row.number for row in rows if row.outcome == status))
            retries.add_metric([kind], sum(row.number for row in rows if row.outcome == RETRIED))
            succeeded = [row for row in rows if row.outcome == "succeeded"]
            buckets = [
                (str(bound), sum(row.number for row in succeeded if row.bucket <= place))
                for place, bound in enumerate([*BUCKET_SECONDS, "+Inf"])
            ]
            durations.add_metric([kind], buckets, sum(row.seconds for row in succeeded))
        return iter((ended, retries, durations))

    def _deliveries(self) -> Metric:
        about = "Attempts to call a webhook. One that failed is made again, and one that was abandoned is not."
        deliveries = CounterMetricFamily("coalrank_webhook_deliveries", about, labels=["outcome"])
        counts = {row.outcome: row.number for row in self._statistics.totals if row.kind == WEBHOOK}
        for outcome in WEBHOOK_OUTCOMES:
            deliveries.add_metric([outcome], counts.get(outcome, 0))
        return deliveries
